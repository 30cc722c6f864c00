"""Trends and laws. Their coefficients have mixed units, so each converts by a rule of its own."""

import math
from collections.abc import Sequence

from lapshear.analysis.results.cohesive import CohesiveLaw, Parameter
from lapshear.analysis.results.fits import PointStressLaw, SeriesFit, Trend
from lapshear.notation.rounding import rounded
from lapshear.report.grid import Columns, Grid, grid, probability, whole
from lapshear.report.units import Units
from lapshear.report.wording import SYMBOLS

_QUANTITIES = {"force_N": "F, N", "tau_MPa": "τ, MPa", "tau_red_MPa": "τred, MPa"}
_POWERS = ("", "·{}", "·{}²", "·{}³", "·{}⁴", "·{}⁵")


def trends(fit: SeriesFit, units: Units) -> Grid:
    length, per_mm = units.of("mm")

    def record(trend: Trend) -> dict[str, object]:
        quantity, factor = units.heading(_QUANTITIES[trend.quantity])
        powers = range(trend.degree, -1, -1)
        in_l = _polynomial(
            trend.coefficients, trend.standard_errors, [factor / per_mm**k for k in powers], "l"
        )
        in_lambda = _polynomial(
            trend.coefficients_lambda_p,
            trend.standard_errors_lambda_p,
            [factor] * len(powers),
            "λp",
        )
        doubt = f"\nNot credible: {trend.doubt}." * bool(trend.doubt)
        return vars(trend) | {"quantity": quantity, "l": f"{in_l}\n= {in_lambda}{doubt}"}

    columns: Columns = {
        "quantity": ("Trend", str),
        "l": (f"In the overlap l ({length}) and in λp, ± standard error", str),
        "r_squared": ("R²", lambda value: f"{value:.4f}"),
        "lack_of_fit_p": ("Lack of fit, p", probability),
    }
    return grid(map(record, fit.trends), columns)


def _polynomial(
    terms: Sequence[float], errors: Sequence[float] | None, factors: Sequence[float], symbol: str
) -> str:
    """The terms offset each other, so they keep more digits than their errors suggest."""
    parts = []
    for i, (term, factor) in enumerate(zip(terms, factors, strict=True)):
        error = "" if errors is None else f"\xa0±\xa0{rounded(errors[i] * factor, 2)}"
        value = f"{term * factor:.5g}{error}"
        value = f"({value})" if error or term < 0 else value
        parts.append(value + _POWERS[len(terms) - 1 - i].format(symbol))
    return " + ".join(parts)


def cohesive_laws(laws: Sequence[CohesiveLaw], most: int) -> Grid:
    records = [
        {"name": law.name, "error": law.error_pct, "levels": law.levels}
        | {one.name: _estimate(one) for one in law.parameters}
        for law in laws
    ]
    units = {one.name: one.unit for law in laws for one in law.parameters}
    columns: Columns = {
        "name": ("Law of", str),
        **{name: (f"{SYMBOLS[name]}, {unit}", _parameter) for name, unit in units.items()},
        "error": ("Mean error, %", whole),
        "levels": ("On levels", whole),
    }
    return grid(records, columns, most)


def _estimate(one: Parameter) -> tuple[float, str, float | None, float | None]:
    return one.value, one.status, one.low, one.high


def _parameter(cell: tuple[float, str, float, float]) -> str:
    value, status, low, high = cell
    if status == "lower-bound":
        return f"at least {rounded(low, 2, 'down')}\n{rounded(value, 2)} is used"
    if status == "fitted":
        return f"{rounded(value, 2)}, fitted\n{rounded(low, 2)} to {rounded(high, 2)}"
    return f"{rounded(value)}\n{status}"


def law_notes(laws: Sequence[CohesiveLaw]) -> list[str]:
    """What is assumed or left open. A note that holds for all the laws names none."""
    holders: dict[str, list[str]] = {}
    for law in laws:
        for note in dict.fromkeys([*law.notes, *(one.note for one in law.parameters)]):
            holders.setdefault(note, []).append(law.name)
    return [
        note if len(names) == len(laws) else f"{'; '.join(names)}: {note}"
        for note, names in holders.items()
        if note
    ]


def law_heading(units: Units) -> str:
    both = "inches" if units.is_us else "millimetres"
    return f"Point-stress law: characteristic length = C·overlapᵐ, both in {both}."


def law_sentence(law: PointStressLaw, units: Units) -> str:
    total = law.without_length + len(law.lengths_mm)
    without = (
        f" {law.without_length} of {total} rows have no characteristic length: their shear never "
        "crosses the strength."
    )
    text = f"{law.model}: {_constants(law, units.of('mm')[1])} {law.note}"
    return text.strip() + without * bool(law.without_length)


def _constants(law: PointStressLaw, per_mm: float) -> str:
    """With lengths times s, C becomes C·s^(1 − m), and its error takes a share of m's."""
    if law.coefficient is None or law.exponent is None:
        return "not identifiable."
    coefficient = law.coefficient * per_mm ** (1 - law.exponent)
    if law.covariance is None:
        return f"C = {coefficient:.4g}, m = {law.exponent:.4g} ({law.status})."
    (of_log, between), (_, of_exponent) = law.covariance
    shift = -math.log(per_mm)
    variance = max(of_log + 2 * shift * between + shift**2 * of_exponent, 0)
    return (
        f"C = {coefficient:.4g} ± {coefficient * math.sqrt(variance):.2g}, "
        f"m = {law.exponent:.4g} ± {math.sqrt(of_exponent):.2g} (standard errors)."
    )
