"""An OpenDocument workbook. Only its filled cells are visited, however far apart they lie."""

import operator
import re
from dataclasses import dataclass
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, FaultyCell, as_cell, date_cell
from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import Address, SheetDetails, ShownUnit

_CONDITION = re.compile(r"value\(\)\s*(<=|>=|!=|<|>|=)\s*(-?[0-9.]+)")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


@dataclass(frozen=True)
class OdsSheet:
    name: str
    hidden: bool
    rows: list[list[Cell]]
    details: SheetDetails


def read_sheets(archive: ZipFile, file: str) -> list[OdsSheet]:
    parts = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    roots = [ElementTree.fromstring(archive.read(name)) for name in parts]
    styles = _Styles(roots)
    tables = roots[-1].iterfind(".//{*}spreadsheet/{*}table")
    return [_sheet(table, styles, file) for table in tables]


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces. LibreOffice's own value-type comes last, and tells an error."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


class _Styles:
    """The properties of each style, inherited ones included, and the number formats."""

    def __init__(self, roots: list[Element]) -> None:
        self.properties: dict[str, dict[str, str]] = {}
        self.units: dict[str, ShownUnit | None] = {}
        self.maps: dict[str, list[dict[str, str]]] = {}
        for style in (style for root in roots for style in root.iterfind(".//{*}style")):
            own = _attributes(style)
            for part in style:
                own = _attributes(part) | own
            inherited = self.properties.get(own.get("parent-style-name", ""), {})
            self.properties[own.get("name", "")] = inherited | own
        for root, tag in product(roots, ("number-style", "text-style")):
            for style in root.iterfind(f".//{{*}}{tag}"):
                name = _attributes(style)["name"]
                self.units[name] = _shown_unit(style)
                self.maps[name] = [_attributes(one) for one in style.iterfind("{*}map")]

    def has(self, style: str, key: str, default: str = "") -> str:
        return self.properties.get(style, {}).get(key, default)

    def unit(self, style: str, value: float) -> ShownUnit | None:
        """A format of several sections maps a value to the one whose condition it meets."""
        name = self.has(style, "data-style-name")
        for section in self.maps.get(name, ()):
            condition = _CONDITION.fullmatch(section.get("condition", ""))
            if condition and _COMPARISONS[condition[1]](value, float(condition[2])):
                return self.units.get(section.get("apply-style-name", ""))
        return self.units.get(name)


def _shown_unit(style: Element) -> ShownUnit | None:
    parts = list(style)
    for at, part in enumerate(parts):
        if part.tag.endswith(("}number", "}scientific-number")):
            after = "".join(later.text or "" for later in parts[at:] if later.tag.endswith("}text"))
            unit = details.unit_of_format("0" + "".join(f"\\{letter}" for letter in after))
            scale = float(_attributes(part).get("display-factor", 1)) or 1.0
            return (scale, unit[1]) if unit else None
    return None


def _sheet(table: Element, styles: _Styles, file: str) -> OdsSheet:
    sheet = SheetDetails()
    values: dict[Address, Cell] = {}
    column_styles = _column_styles(table, sheet)
    top = 0
    for row in table.iterfind(".//{*}table-row"):
        of_row = _attributes(row)
        left = 0
        rows = range(top, top + int(of_row.get("number-rows-repeated", 1)))
        top = rows.stop
        for cell in row:
            own = _attributes(cell)
            columns = range(left, left + int(own.get("number-columns-repeated", 1)))
            left = columns.stop
            if (value := _value(cell, own)) == "":
                continue
            details.check_extent(len(values) + len(rows) * len(columns), file)
            if of_row.get("visibility", "visible") != "visible":
                sheet.hidden_rows.update(rows)
            for place in product(rows, columns):
                values[place] = value
                style = own.get("style-name") or of_row.get("default-cell-style-name")
                style = style or column_styles.get(place[1], "")
                if isinstance(value, float) and (unit := styles.unit(style, value)):
                    sheet.units[place] = unit
                if styles.has(style, "text-line-through-style", "none") != "none":
                    sheet.struck.add(place)
                if (span := int(own.get("number-rows-spanned", 1))) > 1:
                    sheet.merged.append((place, (place[0] + span - 1, place[1])))
    height, width = sheet.leave_out_strays(list(values), file)
    cells = [[values.get((row, column), "") for column in range(width)] for row in range(height)]
    about = _attributes(table)
    hidden = styles.has(about.get("style-name", ""), "display") == "false"
    return OdsSheet(about.get("name", ""), hidden, cells, sheet)


def _column_styles(table: Element, sheet: SheetDetails) -> dict[int, str]:
    styles: dict[int, str] = {}
    for column in map(_attributes, table.iterfind(".//{*}table-column")):
        for _ in range(min(int(column.get("number-columns-repeated", 1)), limits.COLUMNS)):
            if column.get("visibility", "visible") != "visible":
                sheet.hidden_columns.add(len(styles))
            styles[len(styles)] = column.get("default-cell-style-name", "")
    return styles


def _value(cell: Element, own: dict[str, str]) -> Cell:
    if not own.keys() & {"value-type", "formula"} and len(cell) == 0:
        return ""
    text = "\n".join(map(_text, cell.iterfind("{*}p"))).strip()
    if faulty := _faulty_cell(cell, own, text):
        return faulty
    if "value" in own and own.get("value-type") != "string":
        return float(own["value"])
    if "date-value" in own:
        return date_cell(own["date-value"].replace("T", " ").removesuffix(" 00:00:00"))
    if "time-value" in own:
        return date_cell(":".join(re.findall(r"[0-9.]+", own["time-value"])))
    return as_cell(own.get("boolean-value") or own.get("string-value") or text)


def _text(element: Element) -> str:
    if element.tag.endswith(("}s", "}tab", "}line-break")):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _faulty_cell(cell: Element, own: dict[str, str], text: str) -> FaultyCell | None:
    if own.get("value-type") == "error" or ("formula" in own and text.startswith(("#", "Err:"))):
        return details.error_cell(text)
    if "formula" in own and "value-type" not in own and len(cell) == 0:
        return details.uncomputed_cell(own["formula"].partition("=")[2])
    return None
