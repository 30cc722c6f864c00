"""A table's file as sheets of cells."""

from itertools import zip_longest

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Sheet, split_text
from lapshear.intake.files.delimited_text import find_delimiter, unwrapped
from lapshear.intake.files.encodings import decode
from lapshear.intake.files.workbooks.details import check_extent
from lapshear.intake.files.workbooks.reader import is_workbook, read_workbook
from lapshear.notation.numbers import is_number
from lapshear.notation.words import category_key, nearest


def read_sheets(
    data: bytes, file: str, encoding: str | None, delimiter: str | None = None
) -> tuple[list[Sheet], list[Problem]]:
    """The sheets of a file, and a note on its code page if that was guessed."""
    if is_workbook(data):
        return [_split_if_one_column(one, file, delimiter) for one in read_workbook(data, file)], []
    text = decode(data, file, encoding)
    message = f"is not in the UTF-8 encoding and was read as {text.guess}"
    remedy = "If its text looks wrong, set `encoding` in campaign.yaml."
    notes = [Problem(file, message, remedy, severity="note")] if text.guess else []
    return [_from_text(text.content, file, delimiter)], notes


def _from_text(text: str, file: str, delimiter: str | None, name: str = "") -> Sheet:
    data = unwrapped(text.encode())
    most = limits.TABLE_ROWS + limits.HEADER_ROWS + 2
    return split_text(data.decode(), delimiter or find_delimiter(data), file, most, name)


def _split_if_one_column(sheet: Sheet, file: str, delimiter: str | None) -> Sheet:
    """A CSV file that was opened with the wrong separator stands in the first column alone."""
    cells = [row[0] for row in sheet.rows if len(row) == 1 and isinstance(row[0], str)]
    if sheet.hidden or len(cells) < len(sheet.rows) or any(map(is_number, cells)):
        return sheet
    uncut = sum(bool({";", ","} & set(cell)) and '"' not in cell for cell in cells)
    if 2 * uncut <= len(cells):
        return sheet
    return _from_text("\n".join(cells), file, delimiter, sheet.name)


def named_sheet(sheets: list[Sheet], name: str, file: str) -> Sheet:
    """By its name or its number; the first for no name."""
    if not sheets:
        raise InputError(Problem(file, "is empty", "Add a header row and a row a specimen."))
    for sheet in sheets:
        if not name or category_key(sheet.name) == category_key(name):
            return sheet
    if name.isdecimal() and len(name) < 5 and 0 < int(name) <= len(sheets):
        return sheets[int(name) - 1]
    names = [sheet.name for sheet in sheets if sheet.name]
    remedy = nearest(name, names) if names else "A text file has none: leave `sheet` out."
    raise InputError(Problem(file, "has no such sheet as `sheet` names", remedy, value=name))


def check_length(rows: int, file: str) -> None:
    if rows > limits.TABLE_ROWS:
        message = f"has more than the limit of {limits.TABLE_ROWS:,} rows"
        raise InputError(Problem(file, message, "Split it into several campaigns."))


def transposed(sheet: Sheet, file: str) -> Sheet:
    """With its columns as lines, and its lines as columns."""
    check_extent(len(sheet.rows) * max(map(len, sheet.rows), default=0), file)
    by_line = dict(zip(sheet.lines, sheet.rows, strict=True))
    every = [by_line.get(line, []) for line in range(1, max(by_line, default=0) + 1)]
    rows = [list(column) for column in zip_longest(*every, fillvalue="")]
    struck = frozenset((index + 1, line - 1) for line, index in sheet.struck)
    return Sheet(rows, range(1, len(rows) + 1), sheet.name, struck=struck)
