"""What the user's words mean, as the typed columns and fields that `analysis` reads."""

from collections.abc import Callable
from dataclasses import replace

from lapshear.campaign import ROOM_CELSIUS, Campaign, Factor, FactorRole
from lapshear.mechanics.joint import bond_area
from lapshear.notation.header_units import without_brackets
from lapshear.notation.units import CELSIUS, hours, temperature_scale
from lapshear.notation.words import is_one_of, says, says_only
from lapshear.records.series.baseline import baseline_columns
from lapshear.records.series.grouping import is_bare_label

_MATERIALS = ("adhesive", "adherend", "adherend_2", "joint", "gap_filled")
_WARMEST_ROOM, _LONGEST_PROCESS = 30.0, 48.0  # °C and h


def with_typed_columns(campaign: Campaign) -> Campaign:
    """A grouped campaign with `area_mm2`, `baseline_columns` and typed factors."""
    table = campaign.specimens
    area = bond_area(table["joint"], table["overlap_mm"], table["width_mm"])
    return replace(
        campaign,
        specimens=table.assign(area_mm2=1.0 if campaign.measured else area),
        factors=_with_settings([_typed(factor) for factor in campaign.factors]),
        baseline_columns=baseline_columns(campaign),
    )


def _typed(factor: Factor) -> Factor:
    def series_labelled(test: Callable[[str], bool]) -> tuple[str, ...]:
        return tuple(series for series, label in factor.labels.items() if test(label))

    scale = temperature_scale(factor.unit) or CELSIUS
    return replace(
        factor,
        in_base_unit=_in_base_unit(factor),
        role=_role(factor),
        name=without_brackets(factor.header) or factor.header,
        unexposed=series_labelled(lambda label: is_one_of(label, "unexposed")),
        at_room=series_labelled(_is_room),
        controls=series_labelled(lambda label: is_one_of(label, "control") or _is_room(label)),
        room_temperature=scale.from_celsius(ROOM_CELSIUS),
        needs_name=series_labelled(is_bare_label),
    )


def _in_base_unit(factor: Factor) -> dict[str, float]:
    if factor.kind == "temperature":
        scale = temperature_scale(factor.unit) or CELSIUS
        return {series: scale.to_celsius(value) for series, value in factor.values.items()}
    if factor.kind == "time" and (size := hours(factor.unit)):
        return {series: size * value for series, value in factor.values.items()}
    return {}


def _with_settings(factors: list[Factor]) -> tuple[Factor, ...]:
    """A bare "Temperature" or "Time" is a setting of the process, unless one looks like ageing."""
    conditions = [factor for factor in factors if factor.is_environment]
    is_process = not any(map(_is_clearly_a_condition, conditions))
    return tuple(replace(one, is_setting=is_process or not one.is_environment) for one in factors)


def _is_clearly_a_condition(factor: Factor) -> bool:
    """By its words, or by a value that no process has: none of it, the room's, or days on end."""
    if says(factor.header, "environment", "during_test") or factor.kind == "cycles":
        return True
    if factor.controls or not factor.values:
        return True
    low, high = min(factor.values.values()), max(factor.values.values())
    if factor.kind == "temperature":
        return (temperature_scale(factor.unit) or CELSIUS).to_celsius(low) <= _WARMEST_ROOM
    return low == 0 or high * (hours(factor.unit) or 1) > _LONGEST_PROCESS


def _is_room(label: str) -> bool:
    return says_only(label, "room", "temperature")


def _role(factor: Factor) -> FactorRole:
    if factor.column in _MATERIALS:
        return "material"
    if factor.column.endswith("_mm"):
        return "dimension"
    header = factor.header
    is_condition = factor.kind in ("time", "cycles", "temperature") or says(header, "environment")
    if not is_condition or says(header, "making"):
        return "other"
    return "test condition" if says(header, "during_test") else "exposure"
