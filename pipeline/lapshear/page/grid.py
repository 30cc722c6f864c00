"""A window on the user's own sheet, with each cell marked by what became of it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from lapshear.errors import Problem
from lapshear.intake.account import HEADER
from lapshear.intake.entries import IGNORE, LOADS, Entry
from lapshear.intake.files.addresses import letters
from lapshear.intake.files.cells import Sheet, cell_at, is_blank
from lapshear.page.inspection import Inspection
from lapshear.page.menus import Menu, menu_for
from lapshear.sources import Place, Source
from lapshear.wording.grammar import capitalised

ROWS, COLUMNS = 100, 40
_LONGEST_CELL = 80


@dataclass(frozen=True)
class GridCell:
    """`mark` is "load", "used", "header", "excluded", "wrong", "skipped", or "" if it is empty."""

    name: str
    text: str
    mark: str


@dataclass(frozen=True)
class GridRow:
    line: int
    cells: list[GridCell]
    reasons: list[tuple[str, str]]
    menu: Menu | None


@dataclass(frozen=True)
class GridColumn:
    letter: str
    reason: str
    menu: Menu | None


@dataclass(frozen=True)
class Grid:
    """`height` and `width` are those of the whole sheet."""

    columns: list[GridColumn]
    rows: list[GridRow]
    top: int
    left: int
    height: int
    width: int


@dataclass
class _Marks:
    """What the entries, the account and the messages say of one sheet."""

    entries: Sequence[Entry]
    sources: list[Source]
    problems: dict[int, list[Problem]] = field(default_factory=lambda: defaultdict(list))
    excluded: dict[int, str] = field(default_factory=dict)

    def of_line(self, line: int) -> Source | None:
        return next((source for source in self.sources if line in source.lines), None)

    def of_column(self, column: int) -> str:
        def is_its(place: Place) -> bool:
            first = place.column or 0
            return not place.in_line and first <= column <= (place.last_column or first)

        own = [source for source in self.sources if source.place and is_its(source.place)]
        return "" if any(one.fate == "used" for one in own) else next((s.reason for s in own), "")

    def exclusion(self, entry: Entry, row: int, column: int) -> str:
        """`row` and `column` are the entry's."""
        reason = entry.exclude.get((row, None)) or entry.exclude.get((row, column))
        by_cell = "" if entry.transposed else self.excluded.get(row, "")
        return reason or str(entry.set.get("exclude", "")) or by_cell

    def of_cell(self, line: int, column: int, text: str) -> tuple[str, str]:
        """Its mark, and the reason if it is excluded."""
        marks = {}
        for entry in self.entries:
            row, at = (column, line) if entry.transposed else (line, column)
            meaning = entry.columns.get(at)
            if not meaning or meaning.name == IGNORE:
                continue
            if entry.span.has_row(row) and row not in entry.skip:
                reason = self.exclusion(entry, row, at)
                marks["excluded" if reason else "load" if meaning.name in LOADS else "used"] = (
                    reason
                )
        errors = (one for one in self.problems.get(line, ()) if one.severity == "error")
        if marks and any(_is_about(error, text, "load" in marks) for error in errors):
            return "wrong", ""
        mark = next((mark for mark in ("load", "used", "excluded") if mark in marks), "skipped")
        return mark if text else "", marks.get(mark, "")


def _is_about(error: Problem, text: str, is_load: bool) -> bool:
    """An error quotes its cell. One that does not is about an empty cell, or the force."""
    if error.value is None:
        return not text or (is_load and "force" in error.message)
    return bool(text) and (
        error.value == text[:120] or (is_load and "force" in error.message and text in error.value)
    )


def grid_of(
    sheet: Sheet, file: str, entries: Sequence[Entry], found: Inspection, top: int, left: int
) -> Grid:
    height, width = max(sheet.lines[-1:], default=0), max(map(len, sheet.rows), default=0)
    top, left = max(min(top, height), 1), max(min(left, width), 1)
    columns = range(left, min(left + COLUMNS, width + 1))
    marks = _marks(sheet, file, entries, found, range(top, top + ROWS))
    upright = [entry for entry in entries if not entry.transposed]
    turned = [entry for entry in entries if entry.transposed]
    headers = {entry.cells.top - 1 for entry in upright}
    rows = []
    for at in range(bisect_left(sheet.lines, top), bisect_left(sheet.lines, top + ROWS)):
        line, row = sheet.lines[at], sheet.rows[at]
        source = marks.of_line(line)
        cells = []
        reasons: dict[str, str] = {}
        for column in columns:
            text = cell_at(row, column - 1)
            mark, why = marks.of_cell(line, column, text)
            is_header = source.reason == HEADER.reason if source else line in headers
            is_header = is_header or any(column == entry.cells.left - 1 for entry in turned)
            mark = "header" if mark == "skipped" and is_header else mark
            cells.append(GridCell(f"{letters(column)}{line}", text[:_LONGEST_CELL], mark))
            reasons |= {f"Excluded: {why}": "excluded"} if why else {}
        reasons |= {capitalised(one.message): one.severity for one in marks.problems.get(line, ())}
        if not reasons and source and source.fate == "skipped" and not is_blank(row):
            reasons[f"Skipped: {source.reason}"] = "note"
        menu = menu_for(line, turned) if turned and not is_blank(row) else None
        rows.append(GridRow(line, cells, list(reasons.items()), menu))
    heads = [
        GridColumn(letters(at), marks.of_column(at), menu_for(at, upright) if upright else None)
        for at in columns
    ]
    return Grid(heads, rows, top, left, height, width)


def _marks(
    sheet: Sheet, file: str, entries: Sequence[Entry], found: Inspection, lines: range
) -> _Marks:
    own = (one for one in found.sources if one.file == file and one.place)
    marks = _Marks(entries, [one for one in own if one.place and one.place.sheet == sheet.name])
    sheets = {
        one.place.sheet for one in found.sources if one.file == file and one.place and one.lines
    }
    is_alone = len(sheets) < 2 and bool(entries)
    for problem in found.problems:
        is_its = is_alone or str(Place(sheet=sheet.name)) in problem.message
        if problem.file == file and problem.line in lines and is_its:
            marks.problems[problem.line or 0].append(problem)
    campaign = found.campaign or found.read
    if campaign is not None and len(campaign.specimens) and is_alone:
        table = campaign.specimens
        table = table[(table["file"] == file) & table["line"].between(lines.start, lines.stop)]
        for line, reasons in table.groupby("line")["exclude"]:
            if all(reasons) and all(entry.holds == "table" for entry in entries):
                marks.excluded[int(str(line))] = reasons.iloc[0]
    return marks
