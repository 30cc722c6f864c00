"""Details of an XLSX workbook. Its sheets are searched, which is far quicker than parsing."""

import html
import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree
from zipfile import ZipFile

from lapshear.intake.files.addresses import column_number
from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import Address, SheetDetails, ShownUnit

_FAR = re.compile(rb' r="(?:[A-Z]{2,3}[0-9]|[A-Z][0-9]{5})')
_NEEDS_A_LOOK = re.compile(rb't="e"|[<:]f[ >]|hidden="[1t]| ht="0"')
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:row\b(?P<row>[^>]*)>|c\b(?P<cell>[^>]*?)(?:/>|>(?P<body>.*?)</(?:\w+:)?c>))",
    re.DOTALL,
)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)")
_REFERENCE = re.compile(rb'\br="([A-Z]{0,3})([0-9]+)"')
_STYLE = re.compile(rb'\bs="([0-9]+)"')
_HIDDEN_ROW = re.compile(rb'\bhidden="(?:1|true)"|\bht="0"')
_HIDDEN_COLUMNS = re.compile(
    rb'col(?= [^>]*\bhidden="(?:1|true)")(?=[^>]* min="([0-9]{1,5})")[^>]* max="([0-9]{1,5})"'
)


@dataclass(frozen=True)
class _Book:
    """By a style's number: its unit, and whether it strikes out. `is_stale`: to be recalculated."""

    units: dict[int, ShownUnit]
    struck: set[int]
    is_stale: bool


def read_details(archive: ZipFile, file: str) -> tuple[list[SheetDetails], bytes | None]:
    """Those of each sheet; and, if it has stray cells, the workbook without them."""
    # The names of a package's parts are compared without case (ECMA-376, part 2).
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in names:
        return [], None
    links = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    root = ElementTree.fromstring(archive.read(names["xl/workbook.xml"]))
    styles = archive.read(names["xl/styles.xml"]) if "xl/styles.xml" in names else b"<none/>"
    book = _book(root, ElementTree.fromstring(styles))
    sheets = []
    mended = {}
    for entry in root.iterfind(".//{*}sheet"):
        key = next((value for name, value in entry.items() if name.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("/xl", targets.get(key, "")))
        part = names.get(path.lstrip("/").lower())
        xml = archive.read(part) if part else b""
        sheets.append(sheet := _sheet(xml, book, file))
        if part and sheet.strays:
            mended[part] = _without_strays(xml, sheet.strays)
    return sheets, _repacked(archive, mended) if mended else None


def _book(workbook: ElementTree.Element, styles: ElementTree.Element) -> _Book:
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    striking = {
        str(at)
        for at, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(mark.get("val", "1") in ("1", "true") for mark in font.iterfind("{*}strike"))
    }
    units = {}
    struck = set()
    for at, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        if unit := details.unit_of_format(codes.get(style.get("numFmtId"), "")):
            units[at] = unit
        if style.get("fontId") in striking:
            struck.add(at)
    flags = (calculation.get("fullCalcOnLoad") for calculation in workbook.iterfind("{*}calcPr"))
    return _Book(units, struck, is_stale=any(flag in ("1", "true") for flag in flags))


def _sheet(xml: bytes, book: _Book, file: str) -> SheetDetails:
    sheet = SheetDetails()
    for first, last in _HIDDEN_COLUMNS.findall(xml, 0, xml.find(b"sheetData")):
        sheet.hidden_columns.update(range(int(first) - 1, int(last)))
    if not (book.units or book.struck or _NEEDS_A_LOOK.search(xml) or _FAR.search(xml)):
        return sheet
    filled = []
    for place, cell in _rows_and_cells(xml):
        if cell["row"] is not None:
            if _HIDDEN_ROW.search(cell["row"]):
                sheet.hidden_rows.add(place[0])
        elif cell["body"]:
            filled.append(place)
            _add_cell(sheet, place, cell["cell"], cell["body"], book)
    sheet.leave_out_strays(filled, file)
    return sheet


def _rows_and_cells(xml: bytes) -> Iterator[tuple[Address, re.Match[bytes]]]:
    """A row or a cell that has no reference `r` follows the one before it."""
    row = column = -1
    for match in _ROW_OR_CELL.finditer(xml):
        is_row = match["row"] is not None
        if reference := _REFERENCE.search(match["row"] if is_row else match["cell"]):
            row, column = int(reference[2]) - 1, column_number(reference[1].decode()) - 1
        elif is_row:
            row, column = row + 1, -1
        else:
            column += 1
        yield (row, column), match


def _add_cell(
    sheet: SheetDetails, place: Address, attributes: bytes, body: bytes, book: _Book
) -> None:
    value = match[1] if (match := _VALUE.search(body)) else b""
    style = int(match[1]) if (match := _STYLE.search(attributes)) else 0
    # A program that computes nothing stores 0 or nothing, and asks for a recalculation.
    is_empty = not value and b't="str"' not in attributes
    is_uncomputed = is_empty or (book.is_stale and value == b"0")
    if b't="e"' in attributes:
        sheet.faulty_cells[place] = details.error_cell(value.decode(errors="replace"))
    elif is_uncomputed and (formula := _FORMULA.search(body)):
        typed = html.unescape(formula[1].decode(errors="replace"))
        sheet.faulty_cells[place] = details.uncomputed_cell(typed)
    elif style in book.units:
        sheet.units[place] = book.units[style]
    if style in book.struck:
        sheet.struck.add(place)


def _without_strays(xml: bytes, strays: set[Address]) -> bytes:
    kept = []
    start = 0
    for place, cell in _rows_and_cells(xml):
        if place in strays:
            kept.append(xml[start : cell.start()])
            start = cell.end()
    return b"".join([*kept, xml[start:]])


def _repacked(archive: ZipFile, mended: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with ZipFile(data, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, mended.get(name) or archive.read(name))
    return data.getvalue()
