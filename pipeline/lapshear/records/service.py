"""A joint file's `service`, set against the columns of a campaign."""

import math
from dataclasses import replace

import pandas as pd

from lapshear.campaign import ROOM_CELSIUS, Campaign, Factor, JointCase, ServiceCondition
from lapshear.errors import InputError, Problem
from lapshear.notation.header_units import without_brackets
from lapshear.notation.units import CELSIUS, temperature_scale
from lapshear.notation.words import category_key, fold, is_one_of, says, says_only, without
from lapshear.records.columns.column import Column, own_columns
from lapshear.records.columns.conditions import in_unit, numbers_of
from lapshear.records.columns.kinds import is_temperature

# The temperatures of a room, in °C. They count as one condition.
_ROOM = (15.0, 30.0)
# A condition this near a tested one is that one: in kelvin, and as a share of any other number.
_SAME_KELVIN, _SAME_SHARE = 1.0, 0.01


def with_service(case: JointCase, file: str, campaign: Campaign | None = None) -> JointCase:
    """With each service condition in the campaign's own terms. `file` names the joint in errors."""
    conditions = [_with_temperature(one) for one in case.service]
    if conditions and campaign is not None and len(campaign.specimens):
        conditions = [_in_campaign(one, file, campaign) for one in conditions]
    return replace(case, service=tuple(conditions))


def _as_column(condition: ServiceCondition, header: str = "") -> Column:
    return Column("", header or condition.name, pd.Series([condition.text]))


def _with_temperature(condition: ServiceCondition, unit: str = "") -> ServiceCondition:
    """`unit` holds for a bare number."""
    typed, celsius = _as_column(condition), None
    if is_temperature(typed) and (scale := temperature_scale(typed.unit or unit or "°C")):
        celsius = scale.to_celsius(numbers_of(typed)[condition.text])
    elif says(condition.name, "temperature") and _names_the_room(condition.text):
        celsius = ROOM_CELSIUS
    return replace(condition, celsius=celsius, is_room_temperature=_is_room(celsius))


def _names_the_room(label: str) -> bool:
    return says_only(label, "room", "temperature")


def _is_room(celsius: float | None) -> bool:
    return celsius is not None and _ROOM[0] <= celsius <= _ROOM[1]


def _in_campaign(condition: ServiceCondition, file: str, campaign: Campaign) -> ServiceCondition:
    columns = own_columns(campaign.specimens, campaign.headers)
    factors = {factor.column: factor for factor in campaign.factors}
    column = _column_named(condition.name, columns)
    if column is None:
        return replace(condition, choices=tuple(one.title for one in columns if one.key in factors))

    factor = factors.get(column.key) or _as_factor(column, campaign.specimens)
    condition = replace(_with_temperature(condition, factor.unit), column=column.key)
    tested = _numbers_by_series(factor, condition.celsius is not None)
    if (value := _value(condition, factor, tested, file)) is not None:
        return replace(condition, unit=factor.unit, value=value, tested=tested)
    wanted = category_key(condition.text)
    return replace(
        condition,
        alike=tuple(name for name, text in factor.labels.items() if category_key(text) == wanted),
        choices=tuple(dict.fromkeys(filter(None, factor.labels.values()))),
    )


def _column_named(name: str, columns: list[Column]) -> Column | None:
    """By its header, with or without the unit. "Temperature" also names "Test temperature"."""
    title = without_brackets(name) or name
    by_header = [one for one in columns if fold(name) in (fold(one.header), fold(one.name))]
    by_title = [one for one in columns if fold(title) == fold(one.title)]
    during_test = [one for one in columns if fold(title) == fold(without(one.title, "during_test"))]
    return next(iter(by_header or by_title or during_test), None)


def _as_factor(column: Column, table: pd.DataFrame) -> Factor:
    """A column that tells no series apart: each series has its mean number, or its only word."""
    series = table["series"]
    means = column.cells.map(numbers_of(column)).astype(float).groupby(series).mean()
    cells = column.cells.groupby(series)
    labels = cells.first().where(cells.nunique() == 1, "")
    return Factor(
        column=column.key,
        header=column.header,
        unit=column.unit,
        labels=labels.to_dict(),
        values=means.dropna().to_dict(),
    )


def _numbers_by_series(factor: Factor, is_a_temperature: bool) -> dict[str, float]:
    """With what "RT" stands for among temperatures, and "unaged" or nothing among durations."""
    numbers = dict(factor.values)
    for series, label in factor.labels.items():
        if is_a_temperature and _names_the_room(label):
            numbers[series] = (temperature_scale(factor.unit) or CELSIUS).from_celsius(ROOM_CELSIUS)
        elif factor.kind in ("time", "cycles") and (not label or is_one_of(label, "no_time")):
            numbers.setdefault(series, 0.0)
    return numbers


def _value(
    condition: ServiceCondition, factor: Factor, tested: dict[str, float], file: str
) -> float | None:
    """In the column's unit, and a tested value itself where it is as good as that.

    None where the condition is a word, or the column has no numbers.
    """
    if not tested:
        return None
    if (celsius := condition.celsius) is not None:
        scale = temperature_scale(factor.unit) or CELSIUS
        value = scale.from_celsius(celsius)
        nearest = min(tested.values(), key=lambda one: abs(one - value))
        in_one_room = _is_room(celsius) and _is_room(scale.to_celsius(nearest))
        is_same = in_one_room or abs(nearest - value) * scale.degree <= _SAME_KELVIN
        return nearest if is_same else value

    typed = _as_column(condition)
    if (reading := typed.numbers.get(condition.text)) is None:
        return None
    number = in_unit(reading._replace(unit=reading.unit or typed.header_unit), factor.unit)
    if number is None or reading.is_guess:
        unit = f"in {factor.unit}" if factor.unit else "without a unit"
        message = f"{condition.name} in service cannot be set against the column {factor.header}"
        remedy = f"Give it {unit}, as the column has it, and without a thousands separator."
        raise InputError(Problem(file, message, remedy, condition.line or None, condition.text))
    alike = (one for one in tested.values() if math.isclose(one, number, rel_tol=_SAME_SHARE))
    return next(alike, number)
