"""The fitted laws: the cohesive law, and the power law of the point-stress criterion."""

import math
from collections.abc import Sequence

from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.fits import PointStressLaw
from lapshear.notation.rounding import rounded
from lapshear.report.table import Column, Table, series_column, table_of, whole
from lapshear.wording import Units

_NAMES = {
    "toughness_1": "Peel toughness",
    "toughness_2": "Shear toughness",
    "shear_strength": "Shear strength",
    "tensile_strength": "Tensile strength",
}
SYMBOLS = {
    "toughness_1": "G_Ic",
    "toughness_2": "G_IIc",
    "shear_strength": "τf",
    "tensile_strength": "σf",
}


def cohesive_table(laws: Sequence[CohesiveLaw], units: Units, most: int) -> Table:
    records = [
        {"name": law.name, "error": law.error_pct, "levels": law.levels}
        | {one.name: (one.value, one.status, one.low, one.high) for one in law.parameters}
        for law in laws
    ]
    unit_of = {one.name: one.unit for law in laws for one in law.parameters}
    columns = {
        "name": series_column(units, "Law of"),
        **{
            name: Column(f"{_NAMES[name]} {SYMBOLS[name]}", unit, _parameter)
            for name, unit in unit_of.items()
        },
        "error": Column("Mean error", "%", whole),
        "levels": Column("On levels", show=whole),
    }
    return table_of(records, columns, units, most)


def _parameter(cell: tuple[float, str, float, float]) -> str:
    value, status, low, high = cell
    if status == "lower-bound":
        return f"at least {rounded(low, 2, 'down')}\n{rounded(value, 2)} is used"
    if status == "fitted":
        return f"{rounded(value, 2)}, fitted\n{rounded(low, 2)} to {rounded(high, 2)}"
    return f"{rounded(value)}\n{status}"


def cohesive_notes(laws: Sequence[CohesiveLaw], units: Units) -> list[str]:
    """What is assumed or left open. A note that holds for all the laws names none."""
    holds_for: dict[str, list[str]] = {}
    for law in laws:
        notes = [*law.notes, *(one.note for one in law.parameters)]
        for note in dict.fromkeys(units.say(note) for note in notes if note):
            holds_for.setdefault(note, []).append(units.name(law.name))
    return [
        note if len(names) == len(laws) else f"{'; '.join(names)}: {note}"
        for note, names in holds_for.items()
    ]


def point_stress_heading(units: Units) -> str:
    lengths = "inches" if units.is_us else "millimetres"
    return f"Point-stress law: characteristic length = C·overlapᵐ, both in {lengths}."


def point_stress_sentence(law: PointStressLaw, units: Units) -> str:
    text = f"{law.model}: {_constants(law, units)}"
    if law.note:
        text += f" {units.say(law.note)}"
    if law.without_length:
        total = law.without_length + len(law.lengths_mm)
        text += (
            f" {law.without_length} of {total} rows have no characteristic length: their shear "
            "never crosses the strength."
        )
    return text


def _constants(law: PointStressLaw, units: Units) -> str:
    """With lengths times s, C becomes C·s^(1 − m), and its error takes a share of m's."""
    if law.coefficient is None or law.exponent is None:
        return "not identifiable."
    _, scale = units.of("mm")
    coefficient = law.coefficient * scale ** (1 - law.exponent)
    if law.covariance is None:
        return f"C = {coefficient:.4g}, m = {law.exponent:.4g} ({law.status})."
    (of_log, between), (_, of_exponent) = law.covariance
    shift = -math.log(scale)
    variance = max(of_log + 2 * shift * between + shift**2 * of_exponent, 0)
    return (
        f"C = {coefficient:.4g} ± {coefficient * math.sqrt(variance):.2g}, "
        f"m = {law.exponent:.4g} ± {math.sqrt(of_exponent):.2g} (standard errors)."
    )
