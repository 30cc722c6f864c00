"""A workbook as sheets of cells: the library's values, and the details that it leaves out."""

import io
import zipfile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, NumberWithUnit, Sheet, as_cell
from lapshear.intake.files.workbooks import ods, xls, xlsx
from lapshear.intake.files.workbooks.details import Address, SheetDetails

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Judged by content: many machines write text and call it .xls."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    try:
        details = dict(enumerate(_details(data, file)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(
                book.get_sheet_by_name(about.name), details.get(at, SheetDetails()), about.visible
            )
            for at, about in enumerate(book.sheets_metadata)
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException:  # A panic in the Rust reader is no Exception.
        message = "cannot be opened as a workbook: it is damaged, has a password or is none"
        remedy = "Save it again as XLSX or CSV, without a password."
        raise InputError(Problem(file, message, remedy)) from None


def _details(data: bytes, file: str) -> list[SheetDetails]:
    """Those of each sheet, in the workbook's order. Refuses a workbook past the limits."""
    if data.startswith(_COMPOUND_FILE):
        return xls.read_details(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            size = limits.UNPACKED_BYTES / limits.MEGABYTE
            message = f"unpacks to more than the limit of {size:g} MB"
            raise InputError(Problem(file, message, "Save the sheet that is needed as CSV."))
        if "content.xml" in archive.namelist():
            return ods.read_details(archive, file)
        return xlsx.read_details(archive, file) if "xl/workbook.xml" in archive.namelist() else []


def _sheet(source: CalamineSheet, details: SheetDetails, visible: SheetVisibleEnum) -> Sheet:
    rows = [
        [cell if type(cell) is float else as_cell(cell) for cell in row]
        for row in source.to_python(skip_empty_area=False)
    ]
    for (row, column), unit in details.units.items():
        if row < len(rows) and column < len(rows[row]):
            cell = rows[row][column]
            rows[row][column] = cell if isinstance(cell, str) else NumberWithUnit(cell, *unit)
    for (row, column), faulty in details.faulty_cells.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = faulty
    if merged := source.merged_cell_ranges or details.merged:
        _fill_merged(rows, merged)
    return Sheet(
        rows,
        range(1, len(rows) + 1),
        source.name,
        hidden=visible != SheetVisibleEnum.Visible,
        hidden_rows=frozenset(row + 1 for row in details.hidden_rows),
        hidden_columns=frozenset(details.hidden_columns),
    )


def _fill_merged(rows: list[list[Cell]], merged: list[tuple[Address, Address]]) -> None:
    """A cell merged downwards, as one overlap for five specimens is, holds for each of its rows."""
    filled = [any(cell != "" for cell in row) for row in rows]
    for (top, left), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if filled[row] and left < min(len(rows[row]), len(rows[top])):
                rows[row][left] = rows[top][left]
