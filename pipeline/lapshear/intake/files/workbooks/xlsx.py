"""Details of an XLSX workbook. Its sheets are searched, which is far quicker than parsing."""

import html
import re
from xml.etree import ElementTree
from zipfile import ZipFile

from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import SheetDetails, ShownUnit

_FAR = re.compile(rb' r="(?:[A-Z]{2,3}[0-9]|[A-Z][0-9]{6})')
_ERROR_OR_FORMULA = re.compile(rb't="e"|[<:]f[ >]')
_CELL = re.compile(
    rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*(<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*)</(?:\w+:)?f>))?\s*"
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})([0-9]+)"')
_STYLE = re.compile(rb'\bs="([0-9]+)"')
_HIDDEN_ROW = re.compile(rb'row(?= [^>]*\b(?:hidden="(?:1|true)"|ht="0"))[^>]* r="([0-9]+)"')
_HIDDEN_COLUMNS = re.compile(
    rb'col(?= [^>]*\bhidden="(?:1|true)")(?=[^>]* min="([0-9]{1,5})")[^>]* max="([0-9]{1,5})"'
)


def read_details(archive: ZipFile, file: str) -> list[SheetDetails]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    units = _units_by_style(archive)
    sheets = []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = targets.get(key, "")
        part = target[1:] if target.startswith("/") else f"xl/{target}"
        sheets.append(
            _sheet(archive.read(part) if part in archive.namelist() else b"", units, file)
        )
    return sheets


def _units_by_style(archive: ZipFile) -> dict[int, ShownUnit]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
    styles = (codes.get(style.get("numFmtId"), "") for style in root.iterfind("{*}cellXfs/*"))
    return {at: unit for at, code in enumerate(styles) if (unit := details.unit_of_format(code))}


def _sheet(xml: bytes, units: dict[int, ShownUnit], file: str) -> SheetDetails:
    sheet = SheetDetails(hidden_rows={int(row) - 1 for row in _HIDDEN_ROW.findall(xml)})
    for first, last in _HIDDEN_COLUMNS.findall(xml, 0, xml.find(b"sheetData")):
        sheet.hidden_columns.update(range(int(first) - 1, int(last)))
    if not (units or _ERROR_OR_FORMULA.search(xml) or _FAR.search(xml)):
        return sheet
    height = width = 0
    for cell in _CELL.finditer(xml):
        attributes, has_formula, formula, value = cell.groups(b"")
        if not (address := _ADDRESS.search(attributes)):
            continue
        row, column = place = int(address[2]) - 1, _column(address[1]) - 1
        height, width = max(height, row + 1), max(width, column + 1)
        if b't="e"' in attributes:
            sheet.faulty_cells[place] = details.error_cell(value.decode(errors="replace"))
        elif has_formula and not value and b't="str"' not in attributes:
            typed = html.unescape(formula.decode(errors="replace"))
            sheet.faulty_cells[place] = details.uncomputed_cell(typed)
        elif units and (style := _STYLE.search(attributes)) and int(style[1]) in units:
            sheet.units[place] = units[int(style[1])]
    details.check_extent(height * width, file)
    return sheet


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
