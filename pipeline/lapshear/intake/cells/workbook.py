"""Excel and OpenDocument workbooks."""

import datetime
import io
import unicodedata
import zipfile
import zlib
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lapshear.errors import InputError, Problem
from lapshear.intake.cells.archive import inspect_archive
from lapshear.intake.cells.sheets import Cell, Flaw, Sheet

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, KeyError, EOFError, RuntimeError, ValueError)


def is_workbook(data: bytes) -> bool:
    """Judged by content: many machines write text and call it .xls."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    damaged = InputError(
        Problem(
            file,
            "cannot be opened as a workbook: it is damaged, has a password or is something else",
            "Save it again as XLSX or CSV, without a password.",
        )
    )
    try:
        flaws = inspect_archive(data, file) if data.startswith(_ZIP) else {}
    except _DAMAGE:
        raise damaged from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(
                book.get_sheet_by_name(about.name),
                flaws.get(about.name, {}),
                hidden=about.visible != SheetVisibleEnum.Visible,
            )
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust reader is no Exception.
        raise damaged from None


def _sheet(source: CalamineSheet, flaws: dict[tuple[int, int], Flaw], *, hidden: bool) -> Sheet:
    rows = [
        [cell if type(cell) is float else _cell(cell) for cell in row]
        for row in source.to_python(skip_empty_area=False)
    ]
    for (row, column), flaw in flaws.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = flaw
    # A cell merged downwards, such as one overlap for five specimens, holds for each of its rows.
    merged = source.merged_cell_ranges or []
    used = [any(cell != "" for cell in row) for row in rows] if merged else []
    for (top, left), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if used[row] and left < min(len(rows[row]), len(rows[top])):
                rows[row][left] = rows[top][left]
    return Sheet(rows, range(1, len(rows) + 1), source.name, hidden=hidden)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Flaw(str(value), "is a date or a time, as a spreadsheet makes of 12.5 or 1/2")
    return float(value)
