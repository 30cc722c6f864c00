"""The marks of an OpenDocument workbook."""

from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Flaw
from lapshear.intake.cells.workbooks import marks
from lapshear.intake.cells.workbooks.marks import Marks, ShownUnit


def read_marks(archive: ZipFile, file: str) -> list[Marks]:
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
            unit = marks.unit_of_format("0" + "".join(f"\\{letter}" for letter in after))
            scale = float(_attributes(number).get("display-factor", 1)) or 1.0
            formats[_attributes(style)["name"]] = unit and (scale, unit[1])
    units: dict[str, ShownUnit | None] = {}
    for own in (_attributes(style) for root in roots for style in root.iterfind(".//{*}style")):
        inherited = units.get(own.get("parent-style-name", ""))
        units[own.get("name", "")] = formats.get(own.get("data-style-name", ""), inherited)
    return units


def _sheet(table: Element, units: dict[str, ShownUnit | None], file: str) -> Marks:
    found, top, width = Marks(), 0, 0
    styles: dict[int, str] = {}
    for own in map(_attributes, table.iterfind(".//{*}table-column")):
        for _ in range(min(int(own.get("number-columns-repeated", 1)), limits.COLUMNS)):
            if own.get("visibility", "visible") != "visible":
                found.hidden_columns.add(len(styles))
            styles[len(styles)] = own.get("default-cell-style-name", "")
    for row in table.iterfind(".//{*}table-row"):
        about, left = _attributes(row), 0
        rows = range(top, top := top + int(about.get("number-rows-repeated", 1)))
        for cell in row:
            own = _attributes(cell)
            columns = range(left, left := left + int(own.get("number-columns-repeated", 1)))
            if not own.keys() & {"value-type", "formula"}:
                continue
            marks.check_extent(top * (width := max(width, left)), file)
            if about.get("visibility", "visible") != "visible":
                found.hidden_rows.update(rows)
            flaw, span = _flaw(cell, own), int(own.get("number-rows-spanned", 1))
            style = own.get("style-name") or about.get("default-cell-style-name")
            for place in product(rows, columns):
                if flaw:
                    found.flaws[place] = flaw
                elif unit := units.get(style or styles.get(place[1], "")):
                    found.units[place] = unit
                if span > 1:
                    found.merged.append((place, (place[0] + span - 1, place[1])))
    return found


def _flaw(cell: Element, own: dict[str, str]) -> Flaw | None:
    text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext()).strip()
    if own.get("value-type") == "error" or ("formula" in own and text.startswith(("#", "Err:"))):
        return marks.error_cell(text)
    if "formula" in own and "value-type" not in own and len(cell) == 0:
        return marks.uncomputed_cell(own["formula"].partition("=")[2])
    return None
