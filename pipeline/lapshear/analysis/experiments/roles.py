"""What a factor stands for: a material, a dimension, or what a finished joint was exposed to."""

from collections.abc import Iterable

from lapshear.campaign import Factor


def is_material(factor: Factor) -> bool:
    return factor.is_material


def is_dimension(factor: Factor) -> bool:
    return factor.is_dimension


def is_environment(factor: Factor) -> bool:
    return factor.is_environment


def acts_before_test(factor: Factor) -> bool:
    return factor.acts_before_test


def labels_among(factor: Factor, series: Iterable[str]) -> set[str]:
    return {factor.labels[name] for name in series}


def bare_header(factor: Factor) -> str:
    return factor.name


def quantity(factor: Factor, value: float) -> str:
    unit = factor.unit or ("cycles" if factor.kind == "cycles" else "")
    number = f"{value + 0.0:.10g}"
    if not unit:
        return f"{number}°" if factor.kind == "temperature" else f"{bare_header(factor)} {number}"
    plural = factor.kind in ("time", "cycles") and len(unit) > 3
    return f"{number} {unit.removesuffix('s') if plural and value == 1 else unit}"


def shown(factor: Factor, series: str) -> str:
    """A series' value of the factor, as it reads in a sentence."""
    if series in factor.values:
        text = quantity(factor, factor.values[series])
        return f"{bare_header(factor).lower()} {text}" if is_dimension(factor) else text
    label = factor.labels[series]
    return f"{factor.name} {label}" if series in factor.needs_name else label
