"""A table's file as sheets of cells, and which of them hold the specimens."""

from collections.abc import Sequence

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Sheet, cell_at, is_blank, split_text
from lapshear.intake.files.delimited_text import find_delimiter, unwrapped
from lapshear.intake.files.encodings import decode
from lapshear.intake.files.workbooks.reader import is_workbook, read_workbook
from lapshear.intake.layout.headers import number_columns
from lapshear.intake.tables.header_row import LOADS, HeaderRow, find_header
from lapshear.notation.numbers import is_number
from lapshear.notation.summary_labels import summary_label
from lapshear.notation.words import category_key, nearest, quoted


class SeveralSheetsError(InputError):
    """A workbook holds more than one specimen table."""


def read_sheets(data: bytes, file: str, settings: Settings) -> tuple[list[Sheet], list[Problem]]:
    """The sheets of a file, and a note on its code page if that was guessed."""
    if is_workbook(data):
        sheets = [_split_if_one_column(sheet, file) for sheet in read_workbook(data, file)]
        notes = []
    else:
        text = decode(data, file, settings.encoding)
        sheets = [_from_text(text.content, file)]
        message = f"is not in the UTF-8 encoding and was read as {text.guess}"
        remedy = "If its text looks wrong, set `encoding` in campaign.yaml."
        notes = [Problem(file, message, remedy, severity="note")] if text.guess else []
    return sheets, notes


def _from_text(text: str, file: str, name: str = "") -> Sheet:
    data = unwrapped(text.encode())
    most = limits.TABLE_ROWS + limits.HEADER_ROWS + 1
    return split_text(data.decode(), find_delimiter(data), file, most, name)


def _split_if_one_column(sheet: Sheet, file: str) -> Sheet:
    """A CSV file that was opened with the wrong separator stands in the first column alone."""
    cells = [row[0] for row in sheet.rows if len(row) == 1 and isinstance(row[0], str)]
    if sheet.hidden or len(cells) < len(sheet.rows) or any(map(is_number, cells)):
        return sheet
    uncut = sum(bool({";", ","} & set(cell)) and '"' not in cell for cell in cells)
    return _from_text("\n".join(cells), file, sheet.name) if 2 * uncut > len(cells) else sheet


def choose_sheets(sheets: list[Sheet], file: str, settings: Settings) -> list[Sheet]:
    """Those that `sheet` names; else the one with most of the required columns."""
    if settings.sheets and any(sheet.name for sheet in sheets):
        return [_named_sheet(sheets, name, file) for name in dict.fromkeys(settings.sheets)]
    filled = [sheet for sheet in sheets if not all(map(is_blank, sheet.rows))]
    if not filled:
        raise InputError(Problem(file, "is empty", "Add a header row and a row a specimen."))
    visible = [sheet for sheet in filled if not sheet.hidden] or filled
    # Sheets with nothing under the header, and then those of statistics, give way to any other.
    headed = [(sheet, find_header(sheet, settings)) for sheet in visible]
    headed = [(s, header) for s, header in headed if header.index + 1 < len(s.rows)] or headed
    tables = [
        sheet for sheet, header in headed if header.columns & LOADS and not header.of_statistics
    ]
    headed = [
        (s, header) for s, header in headed if not holds_statistics(s, header, tables)
    ] or headed
    best, header = max(headed, key=lambda pair: (pair[1].essentials, pair[1].score))
    rivals = [sheet.name for sheet, other in headed if other.essentials == header.essentials]
    if len(rivals) > 1 and header.essentials:
        every = ", ".join(map(quoted, rivals))
        remedy = (
            f"Set `sheet: {quoted(rivals[0])}` in campaign.yaml, or `sheet: [{every}]` for all."
        )
        message = f"several sheets hold a specimen table: {', '.join(rivals)}"
        raise SeveralSheetsError(Problem(file, message, remedy))
    return [best]


def holds_statistics(sheet: Sheet, header: HeaderRow, others: Sequence[Sheet]) -> bool:
    """Whether its rows are all labelled so, or its header is, beside a longer sheet."""
    rows = [row for row in sheet.rows[header.index + 1 :] if number_columns(row)]
    if header.of_statistics and any(len(sheet.rows) < len(other.rows) for other in others):
        return True
    return bool(rows) and all(summary_label(cell_at(row, 0).split("[")[0]) for row in rows)


def fate_of_other_sheet(sheet: Sheet, read: list[Sheet], settings: Settings) -> Fate:
    if settings.sheets:
        return Fate("`sheet` does not name it")
    header = find_header(sheet, settings)
    if holds_statistics(sheet, header, read):
        return noted("it holds statistics", "Set `sheet` in campaign.yaml to read it.")
    if not header.columns & LOADS or not any(map(number_columns, sheet.rows)):
        return Fate("it holds no forces")
    own = quoted(read[0].name)
    remedy = (
        f"Set `sheet: {own}` in campaign.yaml if that is right, or "
        f"`sheet: [{own}, {quoted(sheet.name)}]` to read both."
    )
    why = (
        "is hidden" if sheet.hidden else f"has fewer of the required columns than '{read[0].name}'"
    )
    return doubtful(f"it holds forces, but {why}", remedy)


def _named_sheet(sheets: list[Sheet], name: str, file: str) -> Sheet:
    for sheet in sheets:
        if category_key(sheet.name) == category_key(name):
            return sheet
    if name.isdecimal() and len(name) < 5 and 0 < int(name) <= len(sheets):
        return sheets[int(name) - 1]
    remedy = nearest(name, [sheet.name for sheet in sheets])
    raise InputError(Problem(file, "has no such sheet as `sheet` names", remedy, value=name))
