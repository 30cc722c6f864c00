"""A workbook as sheets of cells: the library's values, and the details that it leaves out."""

import io
import zipfile
from dataclasses import replace

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, NumberWithUnit, Sheet, as_cell
from lapshear.intake.files.workbooks import markup, ods, xls, xlsx
from lapshear.intake.files.workbooks.details import Address, SheetDetails

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Judged by content: many machines write text and call it .xls."""
    return data.startswith((_ZIP, _COMPOUND_FILE)) or markup.is_markup(data)


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    try:
        return _read(data, file)
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException:  # A panic in the Rust reader is no Exception.
        message = "cannot be opened as a workbook: it is damaged, has a password or is none"
        remedy = "Save it again as XLSX or CSV, without a password."
        raise InputError(Problem(file, message, remedy)) from None


def _read(data: bytes, file: str) -> list[Sheet]:
    if data.startswith(_COMPOUND_FILE):
        details, mended = xls.read_details(data, file)
        return _from_library(mended or data, details)
    if not data.startswith(_ZIP):
        return markup.read_markup(data, file)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            size = limits.UNPACKED_BYTES / limits.MEGABYTE
            message = f"unpacks to more than the limit of {size:g} MB"
            raise InputError(Problem(file, message, "Save the sheet that is needed as CSV."))
        if "content.xml" in archive.namelist():
            sheets = ods.read_sheets(archive, file)
            return [_sheet(one.name, one.hidden, one.rows, one.details) for one in sheets]
        details, mended = xlsx.read_details(archive, file)
    return _from_library(mended or data, details)


def _from_library(data: bytes, details: list[SheetDetails]) -> list[Sheet]:
    """`details` are those of each sheet, in the workbook's order, as far as they are known."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for at, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        source = book.get_sheet_by_name(about.name)
        rows = [
            [cell if type(cell) is float else as_cell(cell) for cell in row]
            for row in source.to_python(skip_empty_area=False)
        ]
        own = details[at] if at < len(details) else SheetDetails()
        own = replace(own, merged=source.merged_cell_ranges or [])
        sheets.append(_sheet(about.name, about.visible != SheetVisibleEnum.Visible, rows, own))
    return sheets


def _sheet(name: str, hidden: bool, rows: list[list[Cell]], details: SheetDetails) -> Sheet:
    for (row, column), unit in details.units.items():
        if row < len(rows) and column < len(rows[row]):
            cell = rows[row][column]
            rows[row][column] = cell if isinstance(cell, str) else NumberWithUnit(cell, *unit)
    for (row, column), faulty in details.faulty_cells.items():
        if (row, column) not in details.strays:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = faulty
    if details.merged:
        _fill_merged(rows, details.merged)
    return Sheet(
        rows,
        range(1, len(rows) + 1),
        name,
        hidden=hidden,
        hidden_rows=frozenset(row + 1 for row in details.hidden_rows),
        hidden_columns=frozenset(details.hidden_columns),
        struck=frozenset((row + 1, column) for row, column in details.struck),
        strays=tuple(sorted((row + 1, column) for row, column in details.strays)),
    )


def _fill_merged(rows: list[list[Cell]], merged: list[tuple[Address, Address]]) -> None:
    """A cell merged downwards, as one overlap for five specimens is, holds for each of its rows."""
    filled = [any(cell != "" for cell in row) for row in rows]
    for (top, left), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if filled[row] and left < min(len(rows[row]), len(rows[top])):
                rows[row][left] = rows[top][left]
