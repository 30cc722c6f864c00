"""Rows of statistics among the specimens of a table, or among a machine's results."""

import math
import re
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from lapshear.intake.account import Fate, doubtful, excerpt, noted
from lapshear.intake.files.cells import Cell, cell_at
from lapshear.intake.layout.cell_values import read_numbers, scan_cells
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import Evidence, marks_in
from lapshear.notation.summary_labels import Label, is_statistic, summary_label
from lapshear.notation.words import fold, stem, tokens, word_set

Rows = Sequence[Sequence[Cell]]
_DIGIT = re.compile(r"\d")
_REMEDY = "If it is a specimen, give it an identifier like those of the others."
SUMMARY = noted("a summary row (a mean, a deviation or the like)", _REMEDY)
SKIPPED_IN_DOUBT = doubtful("it looks like a summary row, but could be a specimen", _REMEDY)
MEAN = doubtful(
    "its force is the mean of the rows above it",
    "If it is a specimen, number the rows in a column 'Specimen'.",
)
READ_IN_DOUBT = Fate(
    "a row that may be a summary is read as a specimen",
    used=True,
    severity="warning",
    remedy="If it is one, label it 'Mean' in the first column; else name it like the specimens.",
)

# The rows above a candidate that it is compared with, and the candidates on each side of it.
_LONGEST_SERIES, _LONGEST_RUN = 200, 8
# The longest table without identifiers that is searched for unmarked means.
_MOST_UNNAMED = 1000
_FEWEST_IN_A_MEAN = 3
# The last digit is worth this share of the deviation at most. A specimen then hits the mean of
# those above it by chance less than once in a hundred.
_FINE = 0.02


# --- Rows whose labels or gaps suggest that they are no specimens ---


@dataclass(frozen=True)
class KeyColumns:
    """The columns of the identifier, of the force, of all numbers, and of those required."""

    name: int | None
    force: int | None
    numbers: Sequence[int]
    required: Sequence[int]
    has_sizes: bool = False


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A row that is labelled like a statistic, or lacks the kind of identifier that others have."""

    label: str = ""
    kind: Label | None = None
    # It has no sizes or lacks a required cell, or its label stands for an identifier or a number.
    misplaced: bool = False
    # A neighbour has the same label.
    in_series: bool = False
    force: float = math.nan
    follows_summary: bool = False
    # The forces above it: those since the last summary, and all.
    samples: tuple[Sequence[float], ...] = ()
    # The label and force of each of the consecutive candidates that it is one of.
    run: tuple[tuple[str, float], ...] = ()


def find_candidates(
    rows: Rows, lines: Sequence[int], keys: KeyColumns
) -> Iterator[tuple[int, Candidate]]:
    label_columns = sorted({0, 1, *keys.required[:2], keys.name or 0})
    numbered = bool(rows) and bool(_DIGIT.search(cell_at(rows[0], keys.name)))
    stands_apart = False
    for at, row in enumerate(rows):
        follows_one = stands_apart
        column = next((i for i in label_columns if _is_label(row, i)), None)
        if column is None and "" in row:
            column = _label_of_incomplete_row(row, keys)
        if column is not None and _is_lettered(rows, at, column):
            column = None
        if column is not None:
            stands_apart = _label_counts(rows, at, column, keys)
        elif at == 0:
            stands_apart = False
        elif keys.name is None:
            after_gap = lines[at] > lines[at - 1] + 1
            stands_apart = follows_one or after_gap or _lacks_cells(row, keys)
        elif not cell_at(row, keys.name):
            stands_apart = True
        else:
            stands_apart = numbered and _is_oddly_named(rows, at, keys.name, follows_one)
        if stands_apart:
            yield at, _candidate(rows, at, column, keys)


def _label_of_incomplete_row(row: Sequence[Cell], keys: KeyColumns) -> int | None:
    """Where the identifier is missing, "Mean" may stand in any column."""
    if cell_at(row, keys.name) or (keys.name is None and not _lacks_cells(row, keys)):
        return None
    texts = ((at, cell) for at, cell in enumerate(row) if isinstance(cell, str))
    return next((at for at, t in texts if summary_label(t) is Label.SURE and not is_wordy(t)), None)


def _label_counts(rows: Rows, at: int, column: int, keys: KeyColumns) -> bool:
    """Beside an identifier, "x" is a bad cell and "media" a kind of blasting."""
    if column == keys.name or not cell_at(rows[at], keys.name):
        return True
    sure = summary_label(cell_at(rows[at], column)) is Label.SURE
    return sure and column in keys.numbers and not _in_a_series(rows, at, keys.name)


def _is_oddly_named(rows: Rows, at: int, column: int, follows_candidate: bool) -> bool:
    """Among specimens whose identifiers have numbers."""
    name = cell_at(rows[at], column)
    if not _DIGIT.search(name) or name.endswith((")", "]")):
        return True
    return follows_candidate and not _in_a_series(rows, at, column)


def _candidate(rows: Rows, at: int, label_column: int | None, keys: KeyColumns) -> Candidate:
    lacks_cells = _lacks_cells(rows[at], keys)
    if label_column is None:
        name = cell_at(rows[at], keys.name)
        return Candidate(label=name, misplaced=lacks_cells or (bool(name) and not keys.has_sizes))
    label = cell_at(rows[at], label_column)
    in_numbers = label_column in keys.numbers
    is_formula = len(stem(label)) > 1 and not is_wordy(label)  # as "Mean - 2 SD"
    in_series = not in_numbers and not is_formula and _in_a_series(rows, at, label_column)
    return Candidate(
        label=label,
        kind=Label.POSSIBLE if in_series else summary_label(label),
        misplaced=lacks_cells or in_numbers or label_column == keys.name,
        in_series=in_series,
    )


def _lacks_cells(row: Sequence[Cell], keys: KeyColumns) -> bool:
    return not all(cell_at(row, i) for i in keys.required)


def _is_label(row: Sequence[Cell], at: int) -> bool:
    return at < len(row) and isinstance(cell := row[at], str) and bool(summary_label(cell))


def _is_lettered(rows: Rows, at: int, column: int) -> bool:
    """Whether a neighbour has the letter before or after, as "r" has beside a specimen "s"."""
    own = cell_at(rows[at], column)
    near = [(step, rows[at + step]) for step in (-1, 1) if 0 <= at + step < len(rows)]
    return len(own) == 1 and any(cell_at(r, column) == chr(ord(own) + step) for step, r in near)


def _in_a_series(rows: Rows, at: int, column: int | None) -> bool:
    """Whether a neighbour is labelled alike, but for a number."""
    near = [rows[i] for i in (at - 1, at + 1) if 0 <= i < len(rows)]
    return any(stem(cell_at(row, column)) == stem(cell_at(rows[at], column)) for row in near)


def is_wordy(label: str) -> bool:
    """Whether it has a word that is no statistic's, as "Total Bond" has."""
    return not all(summary_label(word) or len(word) < 2 for word in tokens(label))


# --- Which of those are summaries: any one rule suffices ---


def labelled_plainly(row: Candidate) -> bool:
    is_limit = fold(row.label) in word_set("values", "limit_labels")
    return (row.kind is Label.SURE or is_limit) and row.misplaced


def proved_by_its_force(row: Candidate) -> bool:
    """The force is the mean, the sum or the deviation of those above."""
    if row.in_series and not row.misplaced:
        return False
    if row.kind:
        label = row.label
    elif row.misplaced and not row.label:
        label = "mean"
    else:
        label = ""
    return any(is_statistic(row.force, sample, label) for sample in row.samples)


def among_x_and_s(row: Candidate) -> bool:
    """The symbols of a mean and of its far smaller deviation, even with no specimens above."""
    forces = {fold(label): force for label, force in row.run}
    spread = forces.get("s", forces.get("σ", math.inf))
    return row.kind is not None and spread < forces.get("x", 0) / 2


def goes_on_from_a_summary(row: Candidate) -> bool:
    """Right below a summary: a symbol, an extreme of the forces above, or an incomplete stray."""
    extreme = bool(row.label) and _is_extreme(row)
    peers = [force for label, force in row.run if label != row.label and not summary_label(label)]
    stray = row.misplaced and row.force > 0 and not _alike(row.force, [*row.samples[-1], *peers])
    return row.follows_summary and not row.in_series and (bool(row.kind) or extreme or stray)


def labelled_as_a_quantity(row: Candidate) -> bool:
    """ "Bond area (mm²)" in place of an identifier."""
    return row.misplaced and row.label.endswith((")", "]")) and bool(split_heading(row.label).unit)


RULES: tuple[Callable[[Candidate], bool], ...] = (
    labelled_plainly,
    proved_by_its_force,
    among_x_and_s,
    goes_on_from_a_summary,
    labelled_as_a_quantity,
)


def find_summaries(
    rows: Rows, lines: Sequence[int], keys: KeyColumns, decimal: str | None
) -> dict[int, tuple[Fate, str]]:
    """The fate and the label of each line that is no specimen, or that is read as one in doubt."""
    candidates = dict(find_candidates(rows, lines, keys))
    unnamed = keys.name is None and len(rows) <= _MOST_UNNAMED
    forces = _forces(rows, keys.force, decimal) if candidates or unnamed else []
    fates = dict(_judged(rows, lines, keys, candidates, forces))
    if unnamed and not fates:
        # Nothing but its force marks such a row, and a specimen's may be the mean by chance.
        fates = {at: MEAN if sure else READ_IN_DOUBT for at, sure in closing_means(forces)}
    labels = {at: candidate.label for at, candidate in candidates.items()}
    return {lines[at]: (fate, labels.get(at) or excerpt(rows[at])) for at, fate in fates.items()}


def _judged(
    rows: Rows,
    lines: Sequence[int],
    keys: KeyColumns,
    candidates: dict[int, Candidate],
    forces: list[float],
) -> Iterator[tuple[int, Fate]]:
    """From the top down, since a summary is made of the specimens since the one before it."""
    skipped: set[int] = set()
    for at, row in candidates.items():
        if not row.label and not skipped.issuperset(_unnamed_peers(at, lines, candidates, forces)):
            continue  # One of several specimens without identifiers.
        row = _with_forces(at, candidates, forces, skipped)
        if any(rule(row) for rule in RULES):
            skipped.add(at)
            complete = not _lacks_cells(rows[at], keys)
            yield at, SKIPPED_IN_DOUBT if complete and could_be_a_specimen(row) else SUMMARY
        elif at - 1 not in candidates and (row.kind is Label.SURE or _stands_out(rows, at, keys)):
            yield at, READ_IN_DOUBT


def _unnamed_peers(
    at: int, lines: Sequence[int], candidates: dict[int, Candidate], forces: list[float]
) -> list[int]:
    """The rows on the next lines that have no label either, and a force of the same size."""
    beside = [i for i in (at - 1, at + 1) if i in candidates and abs(lines[i] - lines[at]) == 1]
    if candidates[at].misplaced:
        beside = [i for i in beside if candidates[i].misplaced]
    return [i for i in beside if not candidates[i].label and _alike(forces[i], [forces[at]])]


def _with_forces(
    at: int, candidates: dict[int, Candidate], forces: list[float], skipped: set[int]
) -> Candidate:
    """The candidate with its own force and those around it, for the rules to compare."""
    above = [i for i in range(max(0, at - _LONGEST_SERIES), at) if i not in skipped]
    series_start = max((i for i in above if i - 1 in skipped), default=0)
    run = [*_run(at - 1, -1, candidates), *_run(at, 1, candidates)]
    return replace(
        candidates[at],
        force=forces[at],
        follows_summary=at - 1 in skipped,
        samples=([forces[i] for i in above if i >= series_start], [forces[i] for i in above]),
        run=tuple((candidates[i].label, forces[i]) for i in run),
    )


def _stands_out(rows: Rows, at: int, keys: KeyColumns) -> bool:
    """Named unlike the specimens, a row has a force but not the sizes of the one above it."""
    lacks = any(cell_at(rows[at - 1], i) and not cell_at(rows[at], i) for i in keys.required)
    return lacks and bool(cell_at(rows[at], keys.name) and cell_at(rows[at], keys.force))


def could_be_a_specimen(row: Candidate) -> bool:
    """As a lone "Total Bond" whose force proves nothing, or a "REF" whose force is the mean."""
    if row.kind is None:
        proved = len(row.run) > 1 and (proved_by_its_force(row) or _is_extreme(row))
        return bool(row.label) and not proved and not labelled_as_a_quantity(row)
    alone = len({label for label, _ in row.run if summary_label(label)}) == 1
    return is_wordy(row.label) and alone and not proved_by_its_force(row)


def _is_extreme(row: Candidate) -> bool:
    return any(row.force in (min(sample), max(sample)) for sample in row.samples if sample)


def _alike(force: float, others: Sequence[float]) -> bool:
    return any(other / 2 < force < 2 * other for other in others)


def _run(at: int, step: int, candidates: dict[int, Candidate]) -> Iterator[int]:
    for near in range(at, at + _LONGEST_RUN * step, step):
        if near not in candidates:
            return
        yield near


def _forces(rows: Rows, at: int | None, decimal: str | None) -> list[float]:
    """As typed, without regard to units: they are compared with each other alone."""
    cells = [row[at] if at is not None and at < len(row) else "" for row in rows]
    scanned = {
        cell: replace(number, unit="") if number else None
        for cell, number in scan_cells(cells).items()
    }
    mark = decimal or min(marks_in(scanned.values()), default=".")
    read = read_numbers(scanned, "force", 1.0, Evidence(setting=mark))
    return [abs(value) if isinstance(value := read[cell], float) else math.nan for cell in cells]


# --- Means that nothing marks, among rows without identifiers ---


def closing_means(forces: Sequence[float]) -> list[tuple[int, bool]]:
    """The rows that close each group down to the last with its mean, and whether that is sure.

    It is sure if there are several, or if the mean has more digits than its specimens.
    """
    means = []
    start = 0
    finer = False
    for at, force in enumerate(forces):
        group = [value for value in forces[start:at] if math.isfinite(value)]
        if len(group) >= _FEWEST_IN_A_MEAN and _is_mean(force, group):
            means.append(at)
            start = at + 1
            finer = _last_digit([force]) < _last_digit(group) / 2
    return [(at, finer or len(means) > 1) for at in means] if start == len(forces) else []


def _is_mean(force: float, group: list[float]) -> bool:
    gap = abs(force - sum(group) / len(group))
    if not gap <= _FINE * (max(group) - min(group)):
        return False
    digit = _last_digit([*group, force])
    return gap <= 0.501 * digit < 0.501 * _FINE * statistics.stdev(group)


def _last_digit(values: Sequence[float]) -> float:
    """What the last digit is worth that any of the values needs."""
    decimals = (n for n in range(-3, 6) if all(round(value, n) == value for value in values))
    return 10.0 ** -next(decimals, 6)
