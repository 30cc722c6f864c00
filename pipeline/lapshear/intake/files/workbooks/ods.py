"""Details of an OpenDocument workbook."""

from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from lapshear.intake.files import limits
from lapshear.intake.files.cells import FaultyCell
from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import SheetDetails, ShownUnit


def read_details(archive: ZipFile, file: str) -> list[SheetDetails]:
    parts = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    roots = [ElementTree.fromstring(archive.read(name)) for name in parts]
    units = _units_by_style(roots)
    return [
        _sheet(table, units, file) for table in roots[-1].iterfind(".//{*}spreadsheet/{*}table")
    ]


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces. LibreOffice's own value-type comes last, and tells an error."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _units_by_style(roots: list[Element]) -> dict[str, ShownUnit | None]:
    formats: dict[str, ShownUnit | None] = {}
    for style in (style for root in roots for style in root.iterfind(".//{*}number-style")):
        if (number := style.find("{*}number")) is not None:
            after = "".join(part.text or "" for part in list(style)[list(style).index(number) :])
            unit = details.unit_of_format("0" + "".join(f"\\{letter}" for letter in after))
            scale = float(_attributes(number).get("display-factor", 1)) or 1.0
            formats[_attributes(style)["name"]] = (scale, unit[1]) if unit else None
    units: dict[str, ShownUnit | None] = {}
    for own in (_attributes(style) for root in roots for style in root.iterfind(".//{*}style")):
        inherited = units.get(own.get("parent-style-name", ""))
        units[own.get("name", "")] = formats.get(own.get("data-style-name", ""), inherited)
    return units


def _sheet(table: Element, units: dict[str, ShownUnit | None], file: str) -> SheetDetails:
    sheet = SheetDetails()
    top = 0
    width = 0
    styles: dict[int, str] = {}
    for attributes in map(_attributes, table.iterfind(".//{*}table-column")):
        for _ in range(min(int(attributes.get("number-columns-repeated", 1)), limits.COLUMNS)):
            if attributes.get("visibility", "visible") != "visible":
                sheet.hidden_columns.add(len(styles))
            styles[len(styles)] = attributes.get("default-cell-style-name", "")
    for row in table.iterfind(".//{*}table-row"):
        of_row = _attributes(row)
        left = 0
        rows = range(top, top + int(of_row.get("number-rows-repeated", 1)))
        top = rows.stop
        for cell in row:
            attributes = _attributes(cell)
            columns = range(left, left + int(attributes.get("number-columns-repeated", 1)))
            left = columns.stop
            if not attributes.keys() & {"value-type", "formula"}:
                continue
            width = max(width, left)
            details.check_extent(top * width, file)
            if of_row.get("visibility", "visible") != "visible":
                sheet.hidden_rows.update(rows)
            faulty = _faulty_cell(cell, attributes)
            span = int(attributes.get("number-rows-spanned", 1))
            style = attributes.get("style-name") or of_row.get("default-cell-style-name")
            for place in product(rows, columns):
                if faulty:
                    sheet.faulty_cells[place] = faulty
                elif unit := units.get(style or styles.get(place[1], "")):
                    sheet.units[place] = unit
                if span > 1:
                    sheet.merged.append((place, (place[0] + span - 1, place[1])))
    return sheet


def _faulty_cell(cell: Element, own: dict[str, str]) -> FaultyCell | None:
    text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext()).strip()
    if own.get("value-type") == "error" or ("formula" in own and text.startswith(("#", "Err:"))):
        return details.error_cell(text)
    if "formula" in own and "value-type" not in own and len(cell) == 0:
        return details.uncomputed_cell(own["formula"].partition("=")[2])
    return None
