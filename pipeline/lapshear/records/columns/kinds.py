"""What one of the user's own columns is, by its header and the look of its cells."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from enum import Enum

import pandas as pd

from lapshear.campaign import NOMINAL, OF_FILE
from lapshear.notation.header_units import split_area_unit
from lapshear.notation.units import hours, size_of, temperature_scale
from lapshear.notation.words import is_one_of, says, says_only, starts_with, without
from lapshear.records.columns.column import Column

_CLOCK_OR_DATE = re.compile(r"\d:\d\d|\d+[-./]\d+[-./]\d+|^\d\d?h\d\d$")
_SERIAL = re.compile(r"(\D*)\d{1,2}|[^\W\d]")
_IDENTIFIER = re.compile(r".*\d.*|\w{1,3}")
# A bondline lies within these multiples of the spacer that set it.
_BONDLINE_OVER_SPACER = (0.6, 1.6)
_FEW_SETTINGS, _MOST_SETTINGS = 5, 24


class ColumnKind(Enum):
    """The value says what such a column is, in a message."""

    VALIDITY = "says which rows are valid"
    STATUS = "a judgement of the test"
    FRACTURE = "describes the fracture"
    VERDICT = "a judgement of the result"
    AREA = "a bond area"
    SPACER = "the nominal bondline"
    PANEL = "a panel or lot"
    BLOCK = "a block"
    POSITION = "a position"
    TEMPERATURE = "a temperature"
    HUMIDITY = "a humidity"
    TIME = "a time"
    CYCLES = "a count of cycles"
    REMARKS = "remarks"
    BOOKKEEPING = "bookkeeping"
    RESULT = "a result"
    UNKNOWN = ""


CONDITIONS = (ColumnKind.TEMPERATURE, ColumnKind.HUMIDITY, ColumnKind.TIME, ColumnKind.CYCLES)
# These follow from the force, so the force is bound to go with them.
OUTCOMES = (
    ColumnKind.VALIDITY,
    ColumnKind.STATUS,
    ColumnKind.VERDICT,
    ColumnKind.FRACTURE,
    ColumnKind.AREA,
)


def is_validity(column: Column) -> bool:
    """Some cell must say yes or no, since "Use" may head anything."""
    named = any(says_only(column.title, name, "beside") for name in ("valid", "invalid"))
    return named and any(
        not without(text, "approving", "refusing", "invalid") for text in column.texts
    )


def is_status(column: Column) -> bool:
    """By its header, or as one of "valid" and "invalid" under any other."""
    if says_only(column.title, "status", "beside"):
        return True
    others = (text for text in column.texts if not starts_with(text, "invalid"))
    judged = all(says_only(text, "approving") for text in others)
    return judged and column.saying("invalid").any() and not says(column.title, "remarks")


def is_verdict(column: Column) -> bool:
    return says_only(column.title, "verdict", "beside") and not column.numbers


def is_fracture(column: Column) -> bool:
    return says(column.title, "fracture")


def is_area(column: Column) -> bool:
    """Not "Void area"; and "Surface" or "A" only with an area's unit."""
    title, _ = split_area_unit(column.title)
    if without(title, "area", "bond_area", "area_qualifiers") or not column.numbers:
        return False
    _, unit = split_area_unit(column.header)
    return unit is not None or (says(title, "result") and column.unit != "%")


def is_panel(column: Column) -> bool:
    """Its cells are identifiers: panels called "sanded" and "peel ply" are treatments."""
    if says_only(column.title, "panel", "beside"):
        return all(_IDENTIFIER.fullmatch(text) for text in column.texts)
    if not says_only(column.title, "plate", "beside") or column.header_unit:
        return False
    serials = [_SERIAL.fullmatch(text) for text in column.texts]
    prefixes = {serial[1] for serial in serials if serial}
    return says(column.title, "counter") or (all(serials) and len(prefixes) < 2)


def is_block(column: Column) -> bool:
    is_named = says_only(column.title, "block", "beside")
    return is_named and all(_IDENTIFIER.fullmatch(text) for text in column.texts)


def is_position(column: Column) -> bool:
    """Of the specimen in its panel. "Defect position" is something that was set."""
    title = column.title
    beside = ("beside", "panel", "plate")
    if says_only(title, "place", *beside):
        sides = all(says_only(text, "side") for text in column.texts)
        return sides or says(title, "panel", "plate") or _counts_up(column)
    if says_only(title, "piece", *beside):
        return _counts_up(column)
    return says_only(title, "position", *beside)


def _counts_up(column: Column) -> bool:
    """As 1, 2, 3, 1, 2, 3 does. A sample that names a series goes 1, 1, 1, 2, 2, 2."""
    steps = column.cells.map(column.bare_numbers).astype(float).diff()
    return bool((steps == 1).mean() > 0.5)


def _is_quantity(column: Column, word: str, by_unit: bool) -> bool:
    """A capital letter in the cells alone is no unit: 2K and 3D are names."""
    is_name = len(column.unit) == 1 and column.unit.isupper() and not column.header_unit
    named = (by_unit and not is_name) or says(column.header, word)
    return named and not says(column.title, "result", "setting") and bool(column.numbers)


def is_temperature(column: Column) -> bool:
    return _is_quantity(column, "temperature", temperature_scale(column.unit) is not None)


def is_humidity(column: Column) -> bool:
    return _is_quantity(column, "humidity", says(column.unit, "humidity"))


def is_cycles(column: Column) -> bool:
    counted = _is_quantity(column, "cycles", says(column.unit, "cycles"))
    is_other = hours(column.unit) or (temperature_scale(column.unit) and column.unit != "k")
    return counted and not is_other and not says(column.title, "at_failure")


def is_test_duration(column: Column) -> bool:
    """A bare "Time (s)" or "Test time (min)", unless its values look chosen: 10, 30 and 60."""
    if not says_only(column.title, "duration", "beside") and not says(column.title, "test_time"):
        return False
    if not column.numbers or (hours(column.unit) or 0) >= 1:
        return False
    numbers = sorted(reading.number for reading in column.numbers.values())
    replicated = 2 * len(numbers) <= (column.cells != "").sum()
    span = 1.5 if len(numbers) <= _FEW_SETTINGS else 3
    return not (replicated and numbers[-1] >= span * numbers[0])


def is_time(column: Column) -> bool:
    timed = _is_quantity(column, "duration", hours(column.unit) is not None)
    return timed and not says(column.title, "at_failure", "bookkeeping")


def is_remarks(column: Column) -> bool:
    """Under any header, a column that says which specimens fell apart must not part them."""
    return says(column.title, "remarks") or bool(column.saying("fell_apart").any())


def is_bookkeeping(column: Column) -> bool:
    title = column.title
    if says(title, "bookkeeping") or title == "#":
        return True
    if says_only(title, "duration", "beside"):
        return any(_CLOCK_OR_DATE.search(text) for text in column.texts)
    return says(title, "counter") and not says(title, "group", "setting", "amount")


def is_result(column: Column) -> bool:
    """By its words, or as forces, stresses or movements that differ from row to row."""
    if says(column.title, "setting"):
        return False
    response = says(column.title, "response") or is_one_of(column.unit, "response_units")
    varied = response and 2 * len(column.texts) > min(len(column.cells), _MOST_SETTINGS)
    return varied or says(column.title, "result", "average", "at_failure")


# The first rule that holds gives the kind.
RULES: tuple[tuple[ColumnKind, Callable[[Column], bool]], ...] = (
    (ColumnKind.VALIDITY, is_validity),
    (ColumnKind.STATUS, is_status),
    (ColumnKind.VERDICT, is_verdict),
    (ColumnKind.FRACTURE, is_fracture),
    (ColumnKind.AREA, is_area),
    (ColumnKind.PANEL, is_panel),
    (ColumnKind.BLOCK, is_block),
    (ColumnKind.POSITION, is_position),
    (ColumnKind.CYCLES, is_cycles),
    (ColumnKind.TEMPERATURE, is_temperature),
    (ColumnKind.RESULT, is_test_duration),
    (ColumnKind.TIME, is_time),
    (ColumnKind.HUMIDITY, is_humidity),
    (ColumnKind.REMARKS, is_remarks),
    (ColumnKind.BOOKKEEPING, is_bookkeeping),
    (ColumnKind.RESULT, is_result),
)


def spacer_sizes(column: Column) -> pd.Series:
    """Its cells in mm; NaN where they are no lengths."""
    mm = size_of(column.unit or "mm", "length") or math.nan
    sizes = {text: reading.number * mm for text, reading in column.numbers.items()}
    return column.cells.map(sizes).astype(float)


def is_spacer(column: Column, bondlines: pd.Series) -> bool:
    """Spacers, wires or beads of several sizes, each of which gave a bondline of about its own."""
    if not says(column.title, "spacer", "nominal"):
        return False
    sizes = spacer_sizes(column)
    ratios = (bondlines / sizes).groupby(sizes).median()
    replicated = 1 < len(ratios) <= len(sizes) / 2 and sizes.notna().all()
    return bool(replicated and ratios.between(*_BONDLINE_OVER_SPACER).all())


def find_kinds(columns: list[Column], table: pd.DataFrame) -> dict[Column, ColumnKind]:
    kinds = {column: kind_of_column(column) for column in columns}
    if NOMINAL + "bondline_mm" not in table:
        spacers = (column for column in columns if is_spacer(column, table["bondline_mm"]))
        if spacer := next(spacers, None):
            kinds[spacer] = ColumnKind.SPACER
    return kinds


def kind_of_column(column: Column) -> ColumnKind:
    """What an export says of itself is a result, a judgement or bookkeeping, and never a factor."""
    if column.header.startswith(OF_FILE):
        kind = kind_of_column(replace(column, header=column.header.removeprefix(OF_FILE)))
        return kind if kind is ColumnKind.RESULT or kind in OUTCOMES else ColumnKind.BOOKKEEPING
    return next((kind for kind, rule in RULES if rule(column)), ColumnKind.UNKNOWN)
