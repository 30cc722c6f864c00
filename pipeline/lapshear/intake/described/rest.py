"""What the entries leave unread. Any line, column or sheet that could hold loads gets a warning."""

import statistics
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from lapshear.errors import Problem
from lapshear.intake.account import HEADER, TEXT, Fate, doubtful, excerpt, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import IGNORE, LOADS, how_to_ignore
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.guessing.columns import are_near
from lapshear.intake.guessing.sheets import holds_loads
from lapshear.intake.guessing.stated_sizes import StatedSize, stated_sizes
from lapshear.intake.layout.captions import is_row_of_numbers
from lapshear.intake.layout.headers import counts_from_one
from lapshear.intake.layout.summary_rows import SUMMARY
from lapshear.intake.tables.reader import Part
from lapshear.notation.header_units import bare_unit, split_heading
from lapshear.notation.numbers import scan
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.units import find_unit, is_value, kind_of
from lapshear.notation.words import tidy

SKIPPED = Fate("it is marked as no specimen")
IGNORED = Fate("it is marked to be ignored")
OUTSIDE = doubtful(
    "it has a number among the loads, and lies outside `cells`",
    "If it counts, widen `cells`. If not, list it under `skip`.",
)
UNNAMED = noted("`read` does not name it", "Name it under `columns`, or call it `ignore` there.")
UNNAMED_LOADS = doubtful(
    "it could hold loads, and `read` does not name it",
    "If they are specimens, name it under `columns` or give it an entry. If not, call it `ignore`.",
)
_SAMPLE_ROWS = 50
_HEADER_LINES = 3


def account_for_rest(parts: Sequence[Part], settings: Settings) -> tuple[Problem, ...]:
    """Of one sheet. The fates go into its account; the doubts about what is read are returned."""
    problems: list[Problem] = []
    for turned in {part.entry.transposed for part in parts}:
        _record_lines([part for part in parts if part.entry.transposed == turned], parts)
    for part in parts:
        _record_columns(part, parts)
        problems += [*_bare_units(part), *_longer_rows(part), *_struck_out(part)]
        problems += _other_sizes(part, settings)
    return tuple(dict.fromkeys(problems))


def _takes(part: Part, line: int, column: int, transposed: bool) -> bool:
    """Whether an entry names a cell, if only to ignore it."""
    if part.entry.transposed != transposed:
        line, column = column, line
    return part.entry.span.has_row(line) and column in part.entry.columns


def _record_lines(parts: list[Part], every: Sequence[Part]) -> None:
    sheet, account, transposed = parts[0].sheet, parts[0].account, parts[0].entry.transposed
    skipped = {line for part in parts for line in part.entry.skip}
    loads = {column for part in parts for column in part.entry.named(*LOADS)}
    headers = {part.header_line for part in parts}
    are_curves = all(part.entry.holds == "curve" for part in parts)
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        if line in skipped:
            account.record(line, line, SKIPPED)
            continue
        left = [at for at in loads if not any(_takes(p, line, at, transposed) for p in every)]
        if not (left := [at for at in sorted(left) if is_value(cell_at(row, at - 1))]):
            if (
                line in headers
                and not is_blank(row)
                and not any(p.entry.span.has_row(line) for p in parts)
            ):
                account.record(line, line, HEADER)
        elif line in headers and counts_from_one(row):
            account.record(line, line, HEADER)
        elif stated_sizes(row, line) or (are_curves and not is_row_of_numbers(row)):
            account.record(line, line, TEXT)
        else:
            is_summary = any(summary_label(text_of(cell)) is Label.SURE for cell in row)
            fate = noted(SUMMARY.reason) if is_summary else OUTSIDE
            for at in left:
                account.record_cell(line, at - 1, fate, excerpt(row))


def _above(part: Part, column: int) -> list[str]:
    """What heads a column, the nearest cell first."""
    top, lines = part.entry.span.top, part.sheet.lines
    rows = part.sheet.rows[bisect_left(lines, top - _HEADER_LINES) : bisect_left(lines, top)]
    texts = (cell_at(row, column - 1) for row in reversed(rows))
    return [text for text in texts if text and not is_value(text)]


def headers_above(part: Part) -> dict[int, str]:
    """For the account: the nearest text above each column that is more than a unit."""
    width = max((len(row) for _, row in islice(part.rows(), _SAMPLE_ROWS)), default=0)
    names = {
        column: (text for text in _above(part, column) if not find_unit(bare_unit(text)))
        for column in range(1, width + 1)
    }
    return {column: next(texts, "") for column, texts in names.items()}


def unit_above(part: Part, column: int, cells: list[str]) -> str:
    in_cells = (number.unit for cell in cells[:1] if (number := scan(cell)))
    texts = _above(part, column)
    above = (unit for text in texts for unit in (bare_unit(text), split_heading(text).unit_text))
    return next((unit for unit in (*in_cells, *above) if find_unit(unit)), "")


def _cells(rows: list[tuple[int, list[Cell]]], column: int) -> list[str]:
    return [cell for _, row in rows if (cell := cell_at(row, column - 1))]


def _typical(cells: list[str]) -> float:
    """Zero unless most are numbers."""
    sizes = [abs(number.readings[0]) for c in cells if is_value(c) and (number := scan(c))]
    return statistics.median(sizes) if 2 * len(sizes) > len(cells) else 0.0


def _record_columns(part: Part, every: Sequence[Part]) -> None:
    entry = part.entry
    rows = list(part.rows())
    loads = [_typical(_cells(rows[:_SAMPLE_ROWS], column)) for column in entry.named(*LOADS)]
    for column in range(1, max((len(row) for _, row in rows), default=0) + 1):
        if column in entry.named(IGNORE):
            part.record_column(column, IGNORED)
        if column in entry.columns:
            continue
        filled = (pair for pair in rows if cell_at(pair[1], column - 1))
        free = (
            p for p in filled if not any(_takes(o, p[0], column, entry.transposed) for o in every)
        )
        if cells := _cells(list(islice(free, _SAMPLE_ROWS)), column):
            unit, typical = unit_above(part, column, cells), _typical(cells)
            is_alike = any(are_near(typical, load) for load in loads)
            is_alike = is_alike and not unit and len(set(cells)) > 1
            # Beside a curve, whatever climbs looks like a force for a while.
            is_alike = is_alike and entry.holds != "curve"
            is_load = typical and (kind_of(unit) in ("force", "stress") or is_alike)
            other = Fate(UNNAMED.reason) if entry.holds == "curve" else UNNAMED
            is_load = is_load and not counts_from_one(cells)
            part.record_column(column, UNNAMED_LOADS if is_load else other)


def _warning(part: Part, message: str, remedy: str, line: int, column: int) -> Problem:
    line = column if part.entry.transposed else line
    return Problem(part.account.file, message, remedy, line, severity="warning")


def _bare_units(part: Part) -> Iterator[Problem]:
    """A column without a unit is in N, mm or MPa, though the sheet may say otherwise."""
    for column, meaning in part.entry.columns.items():
        if meaning.kind == "text" or meaning.unit or part.entry.named("unit"):
            continue
        unit = find_unit(text := unit_above(part, column, []))
        if unit and (unit.kind != meaning.kind or unit.factor != 1):
            name = part.entry.column_name(column)
            message = f"`read` gives no unit for {name}, and the sheet heads it with {text}"
            remedy = "Give the unit under `columns`. Without one it is N, mm or MPa."
            yield _warning(part, message, remedy, part.header_line, column)


def _longer_rows(part: Part) -> Iterator[Problem]:
    """Between commas, a decimal comma pushes the cells behind it into other columns."""
    if part.sheet.delimiter != "," or part.entry.holds == "curve":
        return
    rows = [(line, row) for line, row in part.rows() if not is_blank(row)]
    usual = max(Counter(len(row) for _, row in rows).most_common(1), default=(0, 0))[0]
    usual = max(usual, *part.entry.columns)
    longer = (line for line, row in rows if any(is_value(text_of(cell)) for cell in row[usual:]))
    for line in islice(longer, 1):
        message = "the row has more cells than the others"
        yield _warning(part, message, "Quote any number that has a decimal comma.", line, line)


def _struck_out(part: Part) -> Iterator[Problem]:
    entry = part.entry
    telling = entry.named("specimen", *LOADS)
    struck = {line: index + 1 for line, index in sorted(part.sheet.struck) if index + 1 in telling}
    for line, row in part.rows() if struck else ():
        column = struck.get(line)
        is_excluded = (line, None) in entry.exclude or (line, column) in entry.exclude
        is_excluded |= any(cell_at(row, at - 1) for at in entry.named("exclude"))
        if column and cell_at(row, column - 1) and not is_excluded:
            message = f"cell {entry.cell_name(line, column)} is struck out, and was read"
            remedy = "If it does not count, give the reason under `exclude`."
            yield _warning(part, message, remedy, line, column)


def _other_sizes(part: Part, settings: Settings) -> Iterator[Problem]:
    """`set` settles a size. `defaults` may have been written before the sheet was."""
    stated: dict[str, StatedSize] = {}
    for line, row in islice(
        zip(part.sheet.lines, part.sheet.rows, strict=True), limits.HEADER_ROWS
    ):
        if (
            line < part.entry.cells.top
            and part.entry.holds == "table"
            and not part.entry.transposed
        ):
            stated |= stated_sizes(row, line)
    for name, size in stated.items():
        default = settings.defaults.get(name)
        is_settled = name in part.entry.set or part.entry.named(name)
        if default and not is_settled and size.differs_from(float(default)):
            message = f"the stated {name} differs from that in `defaults`, which is used"
            yield _warning(part, message, "Give the right one under `set`.", size.line, size.line)


def text_around(sheet: Sheet, parts: Sequence[Part]) -> list[str]:
    """The first lines outside the entries' cells, but for the headers."""
    near = (part.entry.cells for part in parts)
    taken = [range(cells.top - 1, (cells.bottom or sheet.lines[-1]) + 1) for cells in near]
    pairs = islice(zip(sheet.lines, sheet.rows, strict=True), limits.HEADER_ROWS)
    rows = (row for line, row in pairs if not any(line in lines for lines in taken))
    return [tidy(" ".join(map(text_of, row))) for row in rows if not is_blank(row)]


def fate_of_unnamed_sheet(sheet: Sheet, file: str, reason: str | None, settings: Settings) -> Fate:
    if reason:
        return Fate(f"{IGNORED.reason}: {reason}")
    has_numbers = any(map(is_row_of_numbers, sheet.rows))
    if not has_numbers and not holds_loads(sheet, settings):
        return Fate(UNNAMED.reason)
    remedy = f"Give it an entry, or leave it out with {how_to_ignore(file, sheet.name)}."
    return doubtful("it holds numbers, and `read` does not name it", remedy)
