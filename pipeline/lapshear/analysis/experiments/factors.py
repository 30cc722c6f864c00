"""A campaign's factors as studies use them: which vary by design, and their values as labels."""

from collections.abc import Iterable, Sequence

from lapshear.campaign import Campaign, Factor
from lapshear.findings import Finding, Quantity, Text, caution, phrase

# The largest value of a dimension over its smallest, past which it may affect the strength.
_NOTABLE_RATIO = 1.25


def labels_among(factor: Factor, series: Iterable[str]) -> set[str]:
    return {factor.labels[name] for name in series}


def is_determined_by(factor: Factor, others: Sequence[Factor], series: Sequence[str]) -> bool:
    """Whether series that agree in all of `others` always agree in `factor` too."""
    labels: dict[tuple[str, ...], set[str]] = {}
    for name in series:
        combination = tuple(other.labels[name] for other in others)
        labels.setdefault(combination, set()).add(factor.labels[name])
    return all(len(seen) == 1 for seen in labels.values())


def _are_crossed(first: Factor, second: Factor, series: Sequence[str]) -> bool:
    pairs = {(first.labels[name], second.labels[name]) for name in series}
    return len(pairs) == len(labels_among(first, series)) * len(labels_among(second, series))


def designed_factors(
    campaign: Campaign, series: Sequence[str]
) -> tuple[list[Factor], list[Finding]]:
    """The factors that vary among the series, and a note on each dimension that is left out.

    A dimension that only goes with other factors, as a sheet's thickness does with its metal, is
    no factor of its own. One that is crossed with each of them is, though a fraction settles it.
    """
    varying = [factor for factor in campaign.factors if len(labels_among(factor, series)) > 1]
    kept = list(varying)
    notes = []
    for factor in reversed(varying):
        others = [other for other in kept if other is not factor]
        if not (factor.is_dimension and is_determined_by(factor, others, series)):
            continue
        if others and all(_are_crossed(factor, other, series) for other in others):
            continue
        kept = others
        sizes = [factor.values[name] for name in series if name in factor.values]
        like_one_is_kept = any(o.is_dimension and o.kind == factor.kind for o in others)
        if sizes and max(sizes) > _NOTABLE_RATIO * min(sizes) and not like_one_is_kept:
            low, high = Quantity(min(sizes), "mm"), Quantity(max(sizes), "mm")
            notes.append(caution("dimension-changes-too", name=factor.name, low=low, high=high))
    return kept, notes


def value_label(factor: Factor, value: float) -> Finding:
    """A number of this factor with its unit, such as 500 h."""
    value += 0.0  # turns a negative zero into zero
    if factor.unit and factor.kind in ("time", "cycles"):
        return phrase("factor-duration", value=Quantity(value, factor.unit))
    if factor.unit:
        return phrase("factor-quantity", value=Quantity(value, factor.unit))
    if factor.kind == "cycles":
        return phrase("factor-cycles", value=value)
    if factor.kind == "temperature":
        return phrase("factor-degrees", value=value)
    return phrase("factor-number", name=factor.name, value=value)


def series_label(factor: Factor, series: str) -> Text:
    """A series' value of the factor, so that it can stand alone; "" where it has none."""
    if series in factor.values:
        value = value_label(factor, factor.values[series])
        if factor.is_dimension:
            return phrase("factor-dimension", name=factor.name, value=value)
        return value
    if series in factor.needs_name:
        return phrase("factor-category", name=factor.name, label=factor.labels[series])
    return factor.labels[series]
