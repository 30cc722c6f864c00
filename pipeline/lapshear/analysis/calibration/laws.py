"""One cohesive law as it is reported: its parameters, its errors on the coupons, and its notes.

It is fitted to the coupons, given and set against them, or given with no test at all.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lapshear import cohesive
from lapshear.analysis.calibration import allowance, solver
from lapshear.analysis.calibration.coupons import CouponSeries, Observations
from lapshear.analysis.calibration.fitting import SHEAR_SHARE, STRENGTH, TOUGHNESS, LawFit, fit_law
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT, CohesiveLaw, LawValues, Parameter
from lapshear.analysis.scatter import USUAL_CV
from lapshear.analysis.series import round_overlap
from lapshear.cohesive.assumptions import TOUGHNESS_RATIO
from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution, decisive
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array

# The law fitted without each (series, nominal overlap).
HeldOutLaws = dict[tuple[str, float], LawValues]
_UNITS = {
    "toughness_1": "N/mm",
    "toughness_2": "N/mm",
    "shear_strength": "MPa",
    "tensile_strength": "MPa",
}
_HOW_ASSUMED = {
    "toughness_1": assumption("law-toughness-1-assumed", ratio=TOUGHNESS_RATIO),
    "toughness_2": assumption("law-toughness-2-assumed", ratio=TOUGHNESS_RATIO),
    "shear_strength": assumption("law-shear-strength-assumed"),
    "tensile_strength": assumption("law-tensile-strength-assumed"),
}
# A miss at the shortest overlap, where strength counts most, that casts doubt on a given strength.
_WRONG_STRENGTH = 0.15
# Overlaps that might settle a toughness, as multiples of the longest tested.
_LONGER = (2, 3, 4, 6)
# One does if a doubled toughness raises its load in this ratio.
_CLEAR_GAIN = 1.08
# A load that grows by less from one of those overlaps to the next has levelled off.
_LEVELLED_OFF = 1.03


# The three kinds of law


def law_of_materials(joint: Joint) -> CohesiveLaw:
    """The adhesive's own law, which no test has checked.

    Most of the allowance for that is on the law, so it fades where the adherend governs.
    """
    # A bondline this thin stores no energy, so no strength is lowered to suit the toughness.
    completed = cohesive.completed(joint.changed(bondline=1e-4))[0].adhesive
    values = LawValues(
        float(completed.tensile_strength),
        float(completed.shear_strength),
        float(completed.toughness_1),
        float(completed.toughness_2),
    )
    factor = float(np.exp(allowance.Z * np.sqrt(allowance.GIVEN**2 - allowance.FITTED**2)))
    return CohesiveLaw(
        name=joint.adhesive.name,
        adhesive=joint.adhesive.name,
        bondline_mm=joint.bondline,
        conditions="",
        series=(),
        values=values,
        parameters=tuple(_given_parameters(joint.adhesive, values).values()),
        spread=((scaled(values, 1 / factor), scaled(values, factor)),),
        model_error=allowance.FITTED,
        cv=USUAL_CV,
        calibrated=(),
        levels=0,
    )


def scaled(values: LawValues, factor: float) -> LawValues:
    """The law that carries `factor` times the load between straight, elastic adherends."""
    return LawValues(
        tensile_strength=factor * values.tensile_strength,
        shear_strength=factor * values.shear_strength,
        toughness_1=factor**2 * values.toughness_1,
        toughness_2=factor**2 * values.toughness_2,
    )


def given_law(joint: Joint, observed: Observations, clamped: bool) -> CohesiveLaw:
    """The law of the joint's adhesive, with the error that it shows on the coupons."""
    law = law_of_materials(joint)
    misses = _misses(observed, law.values, clamped)
    error_pct = _mean_error_pct(misses, observed)
    law = replace(law, error_pct=error_pct, fault_pct=error_pct)
    if (used := observed.informative(misses)).any():
        error = allowance.model_error(misses[used], observed.variance[used], 0, allowance.GIVEN)
        law = replace(law, spread=(), model_error=error)
    return replace(law, cv=observed.cv, notes=_notes(law, observed, clamped))


def fitted_law(
    observed: Observations, clamped: bool, with_advice: bool = True
) -> tuple[CohesiveLaw, HeldOutLaws]:
    """`with_advice`, it looks for the test that would settle a toughness with no upper bound."""
    fit = fit_law(observed, clamped)
    space = fit.space
    settling_overlap = None
    if fit.best.is_lower_bound and with_advice:
        settling_overlap = _settling_overlap(fit, observed, clamped)
    error_pct, fault_pct = _held_out_errors_pct(fit, observed, clamped)
    law = CohesiveLaw(
        name=space.adhesive.name,
        adhesive=space.adhesive.name,
        bondline_mm=0.0,
        conditions="",
        series=(),
        values=space.law_at(fit.best.point),
        parameters=_fitted_parameters(fit, observed, settling_overlap),
        spread=tuple(tuple(map(space.law_at, ends)) for ends in fit.spread()),
        model_error=fit.best.model_error,
        cv=observed.cv,
        calibrated=(),
        levels=0,
        is_fitted=True,
        error_pct=error_pct,
        fault_pct=fault_pct,
        settling_overlap_mm=settling_overlap,
    )
    held_out = {observed.geometries[i]: space.law_at(one.point) for i, one in fit.left_out.items()}
    return replace(law, notes=_notes(law, observed, clamped)), held_out


def with_series(law: CohesiveLaw, group: Sequence[CouponSeries]) -> CohesiveLaw:
    """With the series of a campaign that the law was set against."""
    tested = [series.calibration_joints for series in group]
    return replace(
        law,
        bondline_mm=float(np.mean([series.bondline for series in group])),
        conditions=group[0].conditions,
        series=tuple(series.name for series in group),
        calibrated=tuple(allowance.section_of(joints) for joints in tested if joints),
        levels=sum(map(len, tested)),
    )


def _notes(law: CohesiveLaw, observed: Observations, clamped: bool) -> tuple[Finding, ...]:
    notes = [one.note for one in law.parameters if one.status == "lower-bound"]
    if law.is_poor:
        given = {one.name for one in law.parameters if one.status == "given"}
        is_given = "toughness_1" in given or "toughness_2" in given
        notes.append(
            decisive("law-misses-tests", limit_pct=POOR_ERROR_PCT, toughness_is_given=is_given)
        )
    if observed.joints and observed.joints[0].adhesive.shear_strength is not None:
        shortest = int(np.argmin([joint.overlap for joint in observed.joints]))
        miss = np.expm1(_misses(observed, law.values, clamped)[shortest])
        if abs(miss) > _WRONG_STRENGTH:
            notes.append(caution("given-shear-strength-doubtful", miss_pct=100 * miss))
    return tuple(notes)


# A law's errors on the coupons


def _misses(observed: Observations, law: LawValues, clamped: bool) -> Array:
    loads = solver.loads([(joint, law, 1.0) for joint in observed.joints], clamped)
    return observed.misses(np.log(loads))


def _held_out_errors_pct(
    fit: LawFit, observed: Observations, clamped: bool
) -> tuple[float | None, float | None]:
    """The mean error on geometries left out of the fit, and the part that is the model's fault."""
    if not fit.left_out:
        return None, None
    estimates = [fit.left_out[i] for i in observed.geometry]
    jobs = [
        (joint, fit.space.law_at(estimate.point), 1.0)
        for joint, estimate in zip(observed.joints, estimates, strict=True)
    ]
    held_out = observed.misses(np.log(solver.loads(jobs, clamped)))
    fitted = _misses(observed, fit.space.law_at(fit.best.point), clamped)
    # A geometry that alone shows the toughness or the strength cannot be predicted without itself.
    lacks_toughness = np.array([one.is_lower_bound for one in estimates]) & (held_out < 0)
    lacks_strength = np.array([not one.strength_is_fitted for one in estimates])
    is_excused = lacks_toughness | (lacks_strength & fit.best.strength_is_fitted)
    faults = np.where(is_excused, fitted, held_out)
    return _mean_error_pct(held_out, observed), _mean_error_pct(faults, observed)


def _mean_error_pct(misses: Array, observed: Observations) -> float | None:
    """None with fewer than two informative misses."""
    misses = misses[observed.informative(misses)]
    return float(100 * np.abs(np.expm1(misses)).mean()) if len(misses) > 1 else None


# The parameters, each with its status, its interval and a note


def _given_parameters(adhesive: Material, values: LawValues) -> dict[str, Parameter]:
    """As if nothing were fitted: what the adhesive does not have is assumed."""
    return {
        name: Parameter(
            name=name,
            unit=unit,
            value=getattr(values, name),
            status="given" if name in adhesive.given else "assumed",
            note=NOTHING if name in adhesive.given else _HOW_ASSUMED[name],
        )
        for name, unit in _UNITS.items()
    }


def _fitted_parameters(
    fit: LawFit, observed: Observations, settling_overlap: float | None
) -> tuple[Parameter, ...]:
    space, best = fit.space, fit.best
    parameters = _given_parameters(space.adhesive, space.law_at(best.point))
    toughness, strength = fit.interval(TOUGHNESS), fit.interval(STRENGTH)
    low = space.law_at((toughness[0], strength[0]))
    high = space.law_at((toughness[1], strength[1]))

    def describe(name: str, status: str, note: Finding = NOTHING, has_high: bool = True) -> None:
        parameters[name] = replace(
            parameters[name],
            low=getattr(low, name),
            high=getattr(high, name) if has_high else None,
            status=status,
            note=note,
        )

    if space.toughness.is_free:
        in_shear = all(joint.kind == "bonded-strip" for joint in observed.joints)
        main, other = ("toughness_2", "toughness_1") if in_shear else ("toughness_1", "toughness_2")
        if best.is_lower_bound:
            overlap = None if settling_overlap is None else Quantity(settling_overlap, "mm")
            note = caution("toughness-lower-bound", settling_overlap=overlap)
            describe(main, "lower-bound", note, has_high=False)
        else:
            describe(main, "fitted")
        describe(other, "assumed", _HOW_ASSUMED[other], has_high=not best.is_lower_bound)
    if space.strength.is_free:
        has_tensile = space.adhesive.tensile_strength is not None
        if best.strength_is_fitted:
            describe("shear_strength", "fitted")
        elif has_tensile:
            note = assumption("shear-strength-guessed-from-tensile", share=SHEAR_SHARE)
            describe("shear_strength", "assumed", note)
        else:
            describe("shear_strength", "assumed", assumption("shear-strength-guessed-from-tests"))
        if not has_tensile:
            describe("tensile_strength", "assumed", _HOW_ASSUMED["tensile_strength"])
    return tuple(parameters.values())


def _settling_overlap(fit: LawFit, observed: Observations, clamped: bool) -> float | None:
    """The shortest overlap whose load tells a toughness well over the bound from twice as much.

    Where the adherend would give out first, it is one that would still raise the bound.
    """
    strongest = observed.joints[int(observed.log_loads.argmax())]
    ultimate = known_section_load(strongest, "tensile_strength")
    if ultimate is not None and _CLEAR_GAIN * np.exp(observed.log_loads.max()) > ultimate:
        return None
    longest = max(joint.overlap for joint in observed.joints)
    best, strength = fit.best.point
    for toughness in (best + np.log(2), best, fit.interval(TOUGHNESS)[0]):
        laws = [fit.space.law_at((one, strength)) for one in (toughness, toughness + np.log(2))]
        before = 0.0
        for factor in _LONGER:
            overlap = round_overlap(factor * longest)
            joint = strongest.changed(overlap=overlap)
            load, if_doubled = solver.loads([(joint, law, solver.ROUGH) for law in laws], clamped)
            if if_doubled > _CLEAR_GAIN * load:
                return overlap
            if if_doubled < _LEVELLED_OFF * before:
                break  # longer joints tell no more, and are the slowest to solve
            before = if_doubled
    return None
