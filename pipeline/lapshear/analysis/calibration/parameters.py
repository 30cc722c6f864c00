"""A law's parameters as they are reported: each with its status, its interval and a note."""

import numpy as np

from lapshear.analysis.calibration import loads
from lapshear.analysis.calibration.estimate import Estimate, interval
from lapshear.analysis.calibration.evidence import Evidence
from lapshear.analysis.calibration.surface import Surface
from lapshear.analysis.calibration.unknowns import SHEAR_SHARE, TOUGHNESS_RATIO, Unknowns
from lapshear.analysis.results.cohesive import LawValues, Parameter
from lapshear.analysis.series import round_overlap
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.material import Material

_UNITS = {
    "toughness_1": "N/mm",
    "toughness_2": "N/mm",
    "shear_strength": "MPa",
    "tensile_strength": "MPa",
}
_ASSUMED = {
    "toughness_1": f"G_Ic = G_IIc / {TOUGHNESS_RATIO:g} is assumed.",
    "toughness_2": f"G_IIc = {TOUGHNESS_RATIO:g}·G_Ic is assumed.",
    "shear_strength": "The shear strength is assumed from the tensile one.",
    "tensile_strength": "The tensile strength is assumed to equal the shear strength.",
}
# Overlaps to try, as multiples of the longest; and how much a doubled toughness must move the load.
_LONGER, _TELLING = (2, 3, 4, 6), 1.08
# A load that grows by less from one of those overlaps to the next has levelled off.
_LEVEL = 1.03


def given_parameters(adhesive: Material, values: LawValues) -> dict[str, Parameter]:
    """As if nothing were fitted: what the adhesive does not have is assumed."""
    return {
        name: Parameter(
            name=name,
            unit=unit,
            value=getattr(values, name),
            status="given" if name in adhesive.given else "assumed",
            note="" if name in adhesive.given else _ASSUMED[name],
        )
        for name, unit in _UNITS.items()
    }


def fitted_parameters(
    found: Estimate,
    surface: Surface,
    evidence: Evidence,
    unknowns: Unknowns,
    settling: float | None,
) -> dict[str, Parameter]:
    values = unknowns.values(found.point)
    parameters = given_parameters(unknowns.adhesive, values)
    ends = [interval(found, surface, axis) for axis in (0, 1)]
    low, high = (unknowns.values(point) for point in zip(*ends, strict=True))

    def describe(name: str, status: str, note: str, bounded: bool = True) -> None:
        parameters[name] = Parameter(
            name=name,
            unit=_UNITS[name],
            value=getattr(values, name),
            low=getattr(low, name),
            high=getattr(high, name) if bounded else None,
            status=status,
            note=note,
        )

    if unknowns.toughness.is_free:
        in_shear = all(joint.kind == "bonded-strip" for joint in evidence.joints)
        main, other = ("toughness_2", "toughness_1") if in_shear else ("toughness_1", "toughness_2")
        if found.is_lower_bound:
            describe(main, "lower-bound", _how_to_settle(settling), bounded=False)
        else:
            describe(main, "fitted", "")
        describe(other, "assumed", _ASSUMED[other], bounded=not found.is_lower_bound)
    if unknowns.strength.is_free:
        has_tensile = unknowns.adhesive.tensile_strength is not None
        guess = (
            f"{SHEAR_SHARE:g} of the tensile one" if has_tensile else "a little over the mean shear"
        )
        note = f"The tests do not determine the shear strength, so it is assumed to be {guess}."
        describe(
            "shear_strength", *(("fitted", "") if found.strength_is_fitted else ("assumed", note))
        )
        if not has_tensile:
            describe("tensile_strength", "assumed", _ASSUMED["tensile_strength"])
    return parameters


def _how_to_settle(overlap: float | None) -> str:
    remedy = (
        "No overlap would settle it with these adherends: test thicker or stronger ones."
        if overlap is None
        else f"A test at {overlap:g} mm overlap would settle it, or raise the bound."
    )
    return f"The tests bound the toughness only from below. {remedy}"


def settling_overlap(
    found: Estimate, surface: Surface, evidence: Evidence, unknowns: Unknowns, clamped: bool
) -> float | None:
    """The shortest overlap whose load tells a toughness well over the bound from twice as much.

    Where the adherend would give out first, it is one that would still raise the bound.
    """
    strongest = evidence.joints[int(evidence.log_loads.argmax())]
    ultimate = known_section_load(strongest, "tensile_strength")
    if ultimate is not None and _TELLING * np.exp(evidence.log_loads.max()) > ultimate:
        return None
    longest = max(j.overlap for j in evidence.joints)
    toughness, strength = found.point
    for tough in (toughness + np.log(2), toughness, interval(found, surface, 0)[0]):
        laws, before = [unknowns.values((tough + np.log(k), strength)) for k in (1, 2)], 0.0
        for overlap in (round_overlap(factor * longest) for factor in _LONGER):
            joint = strongest.changed(overlap=overlap)
            low, high = loads.several([(joint, law, loads.ROUGH) for law in laws], clamped)
            if high > _TELLING * low:
                return overlap
            if high < _LEVEL * before:  # longer joints tell no more, and are the slowest to solve
                break
            before = high
    return None
