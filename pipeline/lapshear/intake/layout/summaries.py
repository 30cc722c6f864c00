"""Rows of statistics among the specimens of a table, or among a machine's results."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lapshear.intake.account import Fate, Ledger, doubtful, noted, shown
from lapshear.intake.cells.sheets import cell_at
from lapshear.intake.layout.columns import read_numbers, scan_cells
from lapshear.intake.layout.means import closing_means
from lapshear.intake.layout.suspects import Places, Rows, Suspect, find_suspects, is_wordy
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import Evidence, marks_in
from lapshear.notation.summary_labels import Label, is_statistic, summary_label
from lapshear.notation.words import fold, word_set

_REMEDY = "If it is a specimen, give it an identifier like those of the others."
SUMMARY = noted("a summary row (a mean, a deviation or the like)", _REMEDY)
UNPROVED = doubtful("it looks like a summary row, but could be a specimen", _REMEDY)
MEAN = doubtful(
    "its force is the mean of the rows above it",
    "If it is a specimen, number the rows in a column 'Specimen'.",
)
COUNTED = Fate(
    "a row that may be a summary is read as a specimen",
    used=True,
    severity="warning",
    remedy="Delete it if it is one; else give it an identifier like those of the others.",
)

# The rows above a suspect that it is compared with, and the suspects on each side of it.
_LONGEST_SERIES, _LONGEST_RUN = 200, 8
# The longest table without identifiers that is searched for unmarked means.
_MOST_UNNAMED = 1000


def labelled_plainly(row: Suspect) -> bool:
    is_limit = fold(row.label) in word_set("values", "limit_labels")
    return (row.kind is Label.SURE or is_limit) and row.misplaced


def proved_by_its_force(row: Suspect) -> bool:
    """The force is the mean, the sum or the deviation of those above."""
    label = row.label if row.kind else "mean" * (row.misplaced and not row.label)
    return any(is_statistic(row.force, sample, label) for sample in row.samples)


def among_x_and_s(row: Suspect) -> bool:
    """The symbols of a mean and of its far smaller deviation, even with no specimens above."""
    forces = {fold(label): force for label, force in row.run}
    spread = forces.get("s", forces.get("σ", math.inf))
    return row.kind is not None and spread < forces.get("x", 0) / 2


def goes_on_from_a_summary(row: Suspect) -> bool:
    """Right below a summary: a symbol, an extreme of the forces above, or an incomplete stray."""
    extreme = bool(row.label) and _is_extreme(row)
    peers = [force for label, force in row.run if label != row.label and not summary_label(label)]
    stray = row.misplaced and row.force > 0 and not _alike(row.force, [*row.samples[-1], *peers])
    return row.follows_summary and not row.in_series and (bool(row.kind) or extreme or stray)


def labelled_as_a_quantity(row: Suspect) -> bool:
    """ "Bond area (mm²)" in place of an identifier."""
    return row.misplaced and row.label.endswith((")", "]")) and bool(split_heading(row.label).unit)


RULES: tuple[Callable[[Suspect], bool], ...] = (
    labelled_plainly,
    proved_by_its_force,
    among_x_and_s,
    goes_on_from_a_summary,
    labelled_as_a_quantity,
)


def skip_summaries(
    rows: Rows,
    lines: Sequence[int],
    places: Places,
    decimal: str | None,
    ledger: Ledger,
    summary: Fate = SUMMARY,
) -> set[int]:
    """The lines that are no specimens. They go into the account, as do those that are in doubt."""
    suspects = dict(find_suspects(rows, lines, places))
    unnamed = places.name is None and len(rows) <= _MOST_UNNAMED
    forces = _forces(rows, places.force, decimal) if suspects or unnamed else []
    fates = dict(_judged(rows, lines, places, suspects, forces))
    if unnamed and not fates:
        # Nothing but its force marks such a row, and a specimen's may be the mean by chance.
        fates = {at: MEAN if sure else COUNTED for at, sure in closing_means(forces)}
    for at, fate in fates.items():
        label = suspects[at].label if at in suspects else ""
        ledger.settle(
            lines[at], lines[at], summary if fate is SUMMARY else fate, label or shown(rows[at])
        )
    return {lines[at] for at, fate in fates.items() if not fate.used}


def _judged(
    rows: Rows,
    lines: Sequence[int],
    places: Places,
    suspects: dict[int, Suspect],
    forces: list[float],
) -> Iterator[tuple[int, Fate]]:
    skipped: set[int] = set()
    for at, row in suspects.items():
        beside = [i for i in (at - 1, at + 1) if i in suspects and abs(lines[i] - lines[at]) == 1]
        like = [
            i for i in beside if not suspects[i].label and suspects[i].misplaced >= row.misplaced
        ]
        peers = [i for i in like if _alike(forces[i], [forces[at]])]
        if not row.label and not skipped.issuperset(peers):
            continue  # One of several specimens without identifiers.
        kept = [i for i in range(max(0, at - _LONGEST_SERIES), at) if i not in skipped]
        start = max((i for i in kept if i - 1 in skipped), default=0)
        run = [*_run(at - 1, -1, suspects), *_run(at, 1, suspects)]
        row = replace(
            row,
            force=forces[at],
            follows_summary=at - 1 in skipped,
            samples=([forces[i] for i in kept if i >= start], [forces[i] for i in kept]),
            run=tuple((suspects[i].label, forces[i]) for i in run),
        )
        if any(rule(row) for rule in RULES):
            skipped.add(at)
            complete = all(cell_at(rows[at], i) for i in places.required)
            yield at, UNPROVED if complete and could_be_a_specimen(row) else SUMMARY
        elif at - 1 not in suspects and (row.kind is Label.SURE or _stands_out(rows, at, places)):
            yield at, COUNTED


def _stands_out(rows: Rows, at: int, places: Places) -> bool:
    """Named unlike the specimens, a row has a force but not the sizes of the one above it."""
    lacks = any(cell_at(rows[at - 1], i) and not cell_at(rows[at], i) for i in places.required)
    return lacks and bool(cell_at(rows[at], places.name) and cell_at(rows[at], places.force))


def could_be_a_specimen(row: Suspect) -> bool:
    """As a lone "Total Bond" whose force proves nothing, or a "REF" whose force is the mean."""
    if row.kind is None:
        proved = len(row.run) > 1 and (proved_by_its_force(row) or _is_extreme(row))
        return bool(row.label) and not proved and not labelled_as_a_quantity(row)
    alone = len({label for label, _ in row.run if summary_label(label)}) == 1
    return is_wordy(row.label) and alone and not proved_by_its_force(row)


def _is_extreme(row: Suspect) -> bool:
    return any(row.force in (min(sample), max(sample)) for sample in row.samples if sample)


def _alike(force: float, others: Sequence[float]) -> bool:
    return any(other / 2 < force < 2 * other for other in others)


def _run(at: int, step: int, suspects: dict[int, Suspect]) -> Iterator[int]:
    for near in range(at, at + _LONGEST_RUN * step, step):
        if near not in suspects:
            return
        yield near


def _forces(rows: Rows, at: int | None, decimal: str | None) -> list[float]:
    """As typed, without regard to units: they are compared with each other alone."""
    cells = [row[at] if at is not None and at < len(row) else "" for row in rows]
    scanned = {cell: n and replace(n, unit="") for cell, n in scan_cells(cells).items()}
    mark = decimal or min(marks_in(scanned.values()), default=".")
    read = read_numbers(scanned, "force", 1.0, Evidence(setting=mark))
    return [abs(value) if isinstance(value := read[cell], float) else math.nan for cell in cells]
