"""What one of the user's own columns is, by its header and the look of its cells."""

import re
from collections.abc import Callable
from dataclasses import replace
from enum import Enum

import pandas as pd

from lapshear.campaign import NOMINAL, OF_FILE
from lapshear.records.columns.column import Column
from lapshear.records.columns.quantities import degree, header_unit, hours
from lapshear.records.vocabulary import says, says_only, starts_with, units, without, words

_CLOCK_OR_DATE = re.compile(r"\d:\d\d|\d+[-./]\d+[-./]\d+|^\d\d?h\d\d$")
_SERIAL = re.compile(r"(\D*)\d{1,2}|[^\W\d]")
_IDENTIFIER = re.compile(r".*\d.*|\w{1,3}")
_AREA_UNIT = re.compile(rf"(?: in)? ({'|'.join(units('square_mm'))})$")
_BONDLINE_OVER_SPACER = (0.6, 1.6)
_MOST_SETTINGS = 24
_RESULT_UNITS = ("n", "kn", "lbf", "kgf", "mpa", "psi", "n mm 2", "n mm", "kn mm", "j", "mj")


class ColumnKind(Enum):
    """The value says what such a column is, in a message."""

    VALIDITY = "says which rows are valid"
    STATUS = "a judgement of the test"
    FRACTURE = "describes the fracture"
    VERDICT = "a judgement of the result"
    AREA = "a bond area"
    SPACER = "the nominal bondline"
    PANEL = "a panel or lot"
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


def area_unit(column: Column) -> str:
    match = _AREA_UNIT.search(words(column.header))
    return match[1] if match else ""


def is_validity(column: Column) -> bool:
    """Some cell must say yes or no, since "Use" may head anything."""
    named = any(says_only(column.title, name, "beside") for name in ("valid", "invalid"))
    return named and any(not without(text, "yes", "no", "invalid") for text in column.texts)


def is_status(column: Column) -> bool:
    """By its header, or as one of "valid" and "invalid" under any other."""
    if says_only(column.title, "status", "beside"):
        return True
    others = (text for text in column.texts if not starts_with(text, "invalid"))
    judged = all(says_only(text, "yes") for text in others)
    return judged and column.saying("invalid").any() and not says(column.title, "remarks")


def is_verdict(column: Column) -> bool:
    return says_only(column.title, "verdict", "beside") and not column.numbers


def is_fracture(column: Column) -> bool:
    return says(column.title, "fracture")


def is_area(column: Column) -> bool:
    """Not "Void area"; and "Surface" or "A" only with an area's unit."""
    title = _AREA_UNIT.sub("", words(column.title))
    if without(title, "area", "bond_area", "area_qualifiers") or not column.numbers:
        return False
    return bool(area_unit(column)) or (says(title, "result") and column.unit != "%")


def is_panel(column: Column) -> bool:
    """Its cells are identifiers: panels called "sanded" and "peel ply" are treatments."""
    if says_only(column.title, "panel", "beside"):
        return all(_IDENTIFIER.fullmatch(text) for text in column.texts)
    if not says_only(column.title, "plate", "beside") or header_unit(column.header):
        return False
    serials = [_SERIAL.fullmatch(text) for text in column.texts]
    return says(column.title, "counter") or (all(serials) and len({m[1] for m in serials if m}) < 2)


def is_position(column: Column) -> bool:
    """Of the specimen in its panel. "Defect position" is something that was set."""
    title, beside = column.title, ("beside", "panel", "plate")
    if says_only(title, "place", *beside):
        sides = all(says_only(text, "side") for text in column.texts)
        return sides or says(title, "panel", "plate") or _counts_up(column)
    if says_only(title, "piece", *beside):
        return _counts_up(column)
    return says_only(title, "position", *beside)


def _counts_up(column: Column) -> bool:
    """As 1, 2, 3, 1, 2, 3 does. A sample that names a series goes 1, 1, 1, 2, 2, 2."""
    steps = pd.to_numeric(column.cells, errors="coerce").diff()
    return bool((steps == 1).mean() > 0.5)


def _is_quantity(column: Column, word: str, by_unit: bool) -> bool:
    """A capital letter in the cells alone is no unit: 2K and 3D are names."""
    is_name = len(column.unit) == 1 and column.unit.isupper() and not header_unit(column.header)
    named = (by_unit and not is_name) or says(column.header, word)
    return named and not says(column.title, "result", "setting") and bool(column.numbers)


def is_temperature(column: Column) -> bool:
    return _is_quantity(column, "temperature", degree(column.unit) is not None)


def is_humidity(column: Column) -> bool:
    return _is_quantity(column, "humidity", says(column.unit, "humidity"))


def is_cycles(column: Column) -> bool:
    counted = _is_quantity(column, "cycles", says(column.unit, "cycles"))
    is_other = hours(column.unit) or (degree(column.unit) and column.unit != "k")
    return counted and not is_other and not says(column.title, "at_failure")


def is_test_duration(column: Column) -> bool:
    """A bare "Time (s)" or "Test time (min)", unless its values look chosen: 10, 30 and 60."""
    if not says_only(column.title, "time", "beside") and not says(column.title, "test_time"):
        return False
    if not column.numbers or (hours(column.unit) or 0) >= 1:
        return False
    numbers = sorted(quantity.number for quantity in column.numbers.values())
    replicated = 2 * len(numbers) <= (column.cells != "").sum()
    return not (replicated and numbers[-1] >= 3 * numbers[0])


def is_time(column: Column) -> bool:
    timed = _is_quantity(column, "time", hours(column.unit) is not None)
    return timed and not says(column.title, "at_failure", "bookkeeping")


def is_remarks(column: Column) -> bool:
    """Under any header, a column that says which specimens fell apart must not part them."""
    return says(column.title, "remarks") or bool(column.saying("fell_apart").any())


def is_bookkeeping(column: Column) -> bool:
    title = column.title
    if says(title, "bookkeeping") or title == "#":
        return True
    if says_only(title, "time", "beside"):
        return any(_CLOCK_OR_DATE.search(text) for text in column.texts)
    return says(title, "counter") and not says(title, "group", "setting", "amount")


def is_result(column: Column) -> bool:
    """By its words, or as forces, stresses or movements that differ from row to row."""
    if says(column.title, "setting"):
        return False
    response = says(column.title, "response") or words(column.unit) in _RESULT_UNITS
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
    size = units("mm").get(words(column.unit) or "mm", float("nan"))
    return column.cells.map({t: q.number * size for t, q in column.numbers.items()}).astype(float)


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
        spacers = [c for c in columns if is_spacer(c, table["bondline_mm"])]
        kinds |= dict.fromkeys(spacers[:1], ColumnKind.SPACER)
    return kinds


def kind_of_column(column: Column) -> ColumnKind:
    """What an export says of itself is a result, a judgement or bookkeeping, and never a factor."""
    if column.header.startswith(OF_FILE):
        kind = kind_of_column(replace(column, header=column.header.removeprefix(OF_FILE)))
        return kind if kind is ColumnKind.RESULT or kind in OUTCOMES else ColumnKind.BOOKKEEPING
    return next((kind for kind, rule in RULES if rule(column)), ColumnKind.UNKNOWN)
