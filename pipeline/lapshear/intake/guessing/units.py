"""The unit of a column's bare numbers, from its header, its cells or the text around the table.

They are N, mm or MPa only if nothing there objects.
"""

import math
import statistics

from lapshear.intake.entries import BLANK
from lapshear.intake.guessing.columns import PER_WIDTH, Column
from lapshear.intake.layout.captions import declared_unit, mentioned_unit
from lapshear.intake.layout.cell_values import Scanned
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.units import USUAL, factor_of, is_load_per_width, kind_of
from lapshear.notation.words import says


class UnitError(ValueError):
    """A column's unit is unknown or in doubt."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message = message
        self.remedy = remedy


def how_to_set_unit(column: Column, mentioned: str = "") -> str:
    """It names a unit only if the file does."""
    if kind_of(mentioned) == column.kind:
        return f"If that is its unit, set `units: {{{column.name}: {mentioned}}}` in campaign.yaml."
    return (
        f"Put the unit in the header, or in campaign.yaml as `units: {{{column.name}: {BLANK}}}`: "
        f"{USUAL[column.kind]}."
    )


def stated_unit(column: Column) -> str:
    """That of the header, or "". Raises UnitError."""
    if column.kind == "count":
        return ""
    if column.kind != "length" and any(map(is_load_per_width, column.units)):
        raise UnitError(f"'{column.header}' is a load per width, not a force or stress", PER_WIDTH)
    try:
        factors = {factor_of(unit, column.kind) for unit in column.units}
    except ValueError as error:
        raise UnitError(f"header '{column.header}': {error}", how_to_set_unit(column)) from None
    if len(factors) > 1:
        message = f"'{column.header}' is given two units, {' and '.join(column.units)}"
        raise UnitError(message, "Keep the right one.")
    return column.units[0] if column.units else ""


def unit_from_around(
    column: Column, cells: Scanned, captions: list[str], remarks: list[str]
) -> str:
    """For a header without a unit: "" if nothing states one. Raises UnitError.

    `captions` stand above the header. `remarks`, below it, may hold for some of the rows alone.
    """
    if column.kind == "count" or all(number.unit for number in cells.values() if number):
        return ""

    def concerns(key: str) -> bool:
        match = recognise_text(key)
        return match.column == column.name if match else not says(key, "travel")

    if unit := unit_in_some_cells(cells, column.kind):
        return unit
    if unit := declared_unit(captions, column.kind, concerns):
        return unit
    if mentioned := mentioned_unit(captions + remarks, column.kind):
        message = f"'{column.header}' has no unit, and the text around it speaks of {mentioned}"
        raise UnitError(message, how_to_set_unit(column, mentioned))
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
