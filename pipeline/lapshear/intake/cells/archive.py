"""What must be seen in a zipped workbook before it is opened: its size, and cells without values.

The workbook library gives errors and uncomputed formulas as empty cells, which a default would
then fill, and it allocates the whole rectangle up to the farthest cell.
"""

import html
import io
import re
import zipfile
from xml.etree import ElementTree

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Flaw

Flaws = dict[tuple[int, int], Flaw]

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})([0-9]+)"[^>]*(?<!/)>')
_FAR = re.compile(rb' r="(?:[A-Z]{2,3}[0-9]|[A-Z][0-9]{6})')
_SPECIAL = re.compile(
    rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*(<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*)</(?:\w+:)?f>))?\s*"
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})([0-9]+)"')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_REPEATS = re.compile(rb'-repeated="([0-9]{1,12})"')


def inspect_archive(data: bytes, file: str) -> dict[str, Flaws]:
    """Refuse a workbook past the limits; give the flawed cells of each sheet by row and column."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            size = limits.UNPACKED_BYTES / limits.MEGABYTE
            message = f"unpacks to more than the limit of {size:g} MB"
            raise InputError(Problem(file, message, "Save the sheet that is needed as CSV."))
        names = archive.namelist()
        if "content.xml" in names:
            _check_extent(_ods_extent(archive.read("content.xml")), file)
        if "xl/workbook.xml" not in names:
            return {}
        flaws = {}
        for sheet, part in _sheet_parts(archive).items():
            if part in names:
                xml = archive.read(part)
                _check_extent(_xlsx_extent(xml), file)
                flaws[sheet] = _flaws(xml)
        return flaws


def _check_extent(cells: int, file: str) -> None:
    if cells > limits.SHEET_CELLS:
        message = f"has a sheet that spans more than the limit of {limits.SHEET_CELLS:,} cells"
        remedy = "Delete stray cells far from the table, or save the sheet as CSV."
        raise InputError(Problem(file, message, remedy))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = targets.get(key, "")
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _xlsx_extent(xml: bytes) -> int:
    """Rows times columns, or 0 for a sheet that stays within column Z and 99,999 rows."""
    if not _FAR.search(xml):
        return 0
    columns, rows = {b"A"}, 0
    for cell in _FILLED.finditer(xml):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows * max(map(_column, columns))


def _ods_extent(xml: bytes) -> int:
    largest = row = column = height = width = 0
    for part in _ODS_PART.finditer(xml):
        repeats = int(found[1]) if (found := _REPEATS.search(part[2])) else 1
        if part[1] == b"table":
            row = height = width = 0
        elif part[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in part[2]:
                height, width = row, max(width, column)
                largest = max(largest, height * width)
    return largest


def _flaws(xml: bytes) -> Flaws:
    flaws: Flaws = {}
    if not re.search(rb't="e"|[<:]f[ >]', xml):
        return flaws
    for cell in _SPECIAL.finditer(xml):
        attributes, has_formula, formula, value = cell.groups(b"")
        if b't="e"' in attributes:
            flaw = Flaw(value.decode(errors="replace") or "#ERROR", "is a spreadsheet error")
        elif has_formula and not value and b't="str"' not in attributes:
            reason = "is a formula that no spreadsheet program has computed and saved"
            flaw = Flaw("=" + html.unescape(formula.decode(errors="replace")), reason)
        else:
            continue
        if address := _ADDRESS.search(attributes):
            flaws[int(address[2]) - 1, _column(address[1]) - 1] = flaw
    return flaws
