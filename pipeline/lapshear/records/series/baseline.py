"""The rows that campaign.yaml names as the baseline."""

import math

import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL, Campaign, Factor
from lapshear.errors import Problem
from lapshear.notation.header_units import condition_unit, without_brackets
from lapshear.notation.numbers import Number
from lapshear.notation.units import hours, size_of, temperature_scale
from lapshear.notation.words import category_key, words
from lapshear.records.columns.column import Reading, number_in, read_numbers
from lapshear.records.problems import plain_name

_FILE = "campaign.yaml"
_BUILT_IN = (
    *("batch", "adhesive", "adherend", "adherend_2", "joint", "series", "specimen", "role"),
    *("overlap_mm", "width_mm", "thickness_mm", "thickness_2_mm", "bondline_mm", "gap_mm"),
)
_MOST_LISTED = 12


def baseline_rows(campaign: Campaign) -> tuple[pd.Series, list[Problem]]:
    """Whether each row has one of the named values in every named column."""
    table = campaign.specimens
    wanted = campaign.description.baseline
    chosen = pd.Series(bool(wanted), table.index)
    problems = []
    for header, values in wanted.items():
        if (column := _column(header, campaign)) is None:
            known = ", ".join(_headers(campaign).values())
            message = "`baseline` names a column that the table does not have"
            problems.append(Problem(_FILE, message, f"Use one of: {known}.", value=header))
            continue
        matching, unmatched = _rows_with(values, header, column, campaign)
        chosen &= matching
        problems += unmatched
    if wanted and not problems and not (chosen & table["included"]).any():
        message = "no row that is included has all the values that `baseline` names"
        problems.append(Problem(_FILE, message, "Name fewer columns, or other values."))
    return chosen, problems


def baseline_columns(campaign: Campaign) -> tuple[str, ...]:
    """The column that each key names. "Series" and "Batch" always mean the product's own."""
    columns = [
        words(key) if words(key) in ("series", "batch") else _column(key, campaign)
        for key in campaign.description.baseline
    ]
    return tuple(column for column in columns if column)


def _headers(campaign: Campaign) -> dict[str, str]:
    """The columns that hold anything, with their headers."""
    table = campaign.specimens
    columns = [*_BUILT_IN, *(column for column in table if column.startswith(EXTRA))]
    return {
        column: campaign.headers.get(column, plain_name(column))
        for column in columns
        if (table[column].notna() & (table[column] != "")).any()
    }


def _column(name: str, campaign: Campaign) -> str | None:
    """By its header, then by that without a unit, then by the product's name for it."""
    headers = _headers(campaign)
    typed = {header: column for column, header in headers.items()}
    for column, header in campaign.headers.items():
        if NOMINAL in column:
            typed[header] = column.removeprefix(NOMINAL)
    spellings = (
        {words(plain_name(column)): column for column in headers}
        | {words(without_brackets(header)): column for header, column in typed.items()}
        | {words(header): column for header, column in typed.items()}
    )
    built_in = {words(plain_name(column)): column for column in headers if column in _BUILT_IN}
    return spellings.get(words(name)) or built_in.get(words(without_brackets(name)))


def _rows_with(
    values: tuple[str, ...], header: str, column: str, campaign: Campaign
) -> tuple[pd.Series, list[Problem]]:
    """The rows that have one of the values, and an error for each value that names none."""
    factor = next((factor for factor in campaign.factors if factor.column == column), None)
    cells = _nominal_cells(campaign.specimens, column, factor)
    distinct = list(cells.unique())
    is_dimension = column.endswith("_mm")
    unit = "mm" if is_dimension else ""
    if factor:
        unit = factor.unit
    readings = read_numbers(distinct, campaign.headers.get(column, header))
    matching, problems = [], []
    for value in values:
        # Case and spacing do not count.
        same = [cell for cell in distinct if category_key(cell) == category_key(value)]
        if number := number_in(value):
            mm = size_of(number.unit or condition_unit(header), "length") if is_dimension else None
            same += _same_number(number, mm, readings, unit)
        matching += same
        if not same:
            listed = ", ".join([cell for cell in distinct if cell][:_MOST_LISTED])
            message = f"`baseline` names a value of {header} that no row has"
            problems.append(Problem(_FILE, message, f"Use one of: {listed}.", value=value))
    return cells.isin(matching), problems


def _nominal_cells(table: pd.DataFrame, column: str, factor: Factor | None) -> pd.Series:
    if factor:
        return table["series"].map(factor.labels)
    cells = table.get(f"nominal_{column}", table[column])
    if not column.endswith("_mm"):
        return cells
    return cells.map(lambda size: "" if math.isnan(size) else f"{size:g}")


def _same_number(
    number: Number, mm: float | None, readings: dict[str, Reading], unit: str
) -> list[str]:
    """The cells with this number: 0, 0.0 and 0 h are one value of a column whose `unit` is h.

    A dimension may be typed in another unit, of `mm` millimetres. "1,000" names whichever of 1 and
    1000 the column has, and nothing if it has both.
    """
    cells_by_value: dict[float, list[str]] = {}
    for value in set(number.readings):
        for cell, reading in readings.items():
            same_unit = _is_same_unit(number.unit, reading.unit or unit)
            as_typed = reading.number == value and same_unit
            converted = mm is not None and reading.number == float(f"{value * mm:g}")
            if as_typed or converted:
                cells_by_value.setdefault(value, []).append(cell)
    return cells_by_value.popitem()[1] if len(cells_by_value) == 1 else []


def _is_same_unit(typed: str, unit: str) -> bool:
    if scale := temperature_scale(typed):
        return scale == temperature_scale(unit)
    if size := hours(typed):
        return size == hours(unit)
    return words(typed) in ("", words(unit))
