"""The unit of a table's column of numbers. A bare number is in N, mm or MPa if nothing objects."""

import math
import statistics
from collections.abc import Sequence

from lapshear.intake.cells.sheets import Cell, Formatted, exact, stored, text_of
from lapshear.intake.layout.columns import Scanned, is_nothing
from lapshear.intake.layout.stated import declared_unit, mentioned_unit
from lapshear.intake.tables.columns import Column
from lapshear.intake.tables.rows import Row
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.units import factor_of, find_unit, kind_of
from lapshear.notation.words import says


class UnitError(ValueError):
    """Has a message and a remedy."""


def set_unit(column: Column, unit: str = "") -> str:
    unit = unit if kind_of(unit) else {"force": "kN", "length": "in"}.get(column.kind, "psi")
    return f"Put the unit in the header, or set it like `units: {{{column.name}: {unit}}}`."


def cells_with_units(column: Column, rows: Sequence[Row]) -> list[Cell]:
    """With the unit of a column of units, and without that of a format left from elsewhere."""
    cells = [row.cells[column.index] for row in rows]
    if (at := column.unit_index) is not None:
        return [
            cell if is_nothing(text_of(cell)) else f"{exact(stored(cell))} {text_of(row.cells[at])}"
            for cell, row in zip(cells, rows, strict=True)
        ]
    formats = {cell.unit: cell.scale for cell in cells if isinstance(cell, Formatted)}
    if not formats or not (column.units or column.kind == "count"):
        return cells
    for unit, scale in formats.items():
        differs = kind_of(unit) == column.kind and find_unit(unit) != find_unit(column.units[0])
        if differs and scale == 1:
            message = f"'{column.header}' is in {column.units[0]}, but its cells show {unit}"
            raise UnitError(message, "Correct the header or the cells' number format.")
    return [c if isinstance(c, Formatted) and c.scale != 1 else stored(c) for c in cells]


def unit_of(column: Column, scanned: Scanned, captions: list[str], remarks: list[str]) -> str:
    """The unit of the column's bare numbers: "" if nothing states one. Raises UnitError.

    `captions` stand above the header. `remarks`, below it, may hold for some of the rows alone.
    """
    if column.kind == "count":
        return ""
    try:
        factors = {factor_of(unit, column.kind) for unit in column.units}
    except ValueError as error:
        raise UnitError(f"header '{column.header}': {error}", set_unit(column)) from None
    if len(factors) > 1:
        message = f"'{column.header}' is given two units, {' and '.join(column.units)}"
        raise UnitError(message, "Keep the right one.")
    if column.units or all(number.unit for number in scanned.values() if number):
        return column.units[0] if column.units else ""

    def concerns(key: str) -> bool:
        match = recognise_text(key)
        return match.column == column.name if match else not says(key, "travel")

    if unit := unit_in_some_cells(scanned, column.kind) or declared_unit(
        captions, column.kind, concerns
    ):
        return unit
    if mentioned := mentioned_unit(captions + remarks, column.kind):
        message = f"'{column.header}' has no unit, and the text around it speaks of {mentioned}"
        raise UnitError(message, set_unit(column, mentioned))
    return ""


def unit_in_some_cells(scanned: Scanned, kind: str) -> str:
    """Under "6.2 kN", 6.4 is in kN too, and 6400 is in N: the nearer reading holds."""
    sizes: dict[str, list[float]] = {}
    for number in scanned.values():
        if number and number.certain and (not number.unit or kind_of(number.unit) == kind):
            sizes.setdefault(number.unit, []).append(math.log(abs(number.certain)))
    bare = sizes.pop("", None)
    if not bare or len(sizes) != 1:
        return ""
    ((unit, typed),) = sizes.items()
    gap = statistics.median(bare) - statistics.median(typed)
    return unit if abs(gap) < abs(gap - math.log(factor_of(unit, kind))) else ""
