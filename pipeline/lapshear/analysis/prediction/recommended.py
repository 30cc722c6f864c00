"""The recommended prediction: the method that fits the tests best, under the joint's ceilings."""

from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.prediction.measured import MeasuredLevels
from lapshear.analysis.prediction.methods import Method
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.findings import Finding, caution, clauses
from lapshear.mechanics.adherend import global_yield_load, known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import ABOVE_ULTIMATE_FORCE
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.values import Array

# It stands in the place of a model's name.
RECOMMENDED = "recommended"
# An error on the unsafe side counts this many times in the choice of a method.
UNSAFE_WEIGHT = 2.0
# An adherend's whole section is held to the first of these strengths that it has.
_SECTION_CRITERIA = {
    "tensile_strength": "ultimate",
    "yield_strength": "gross-yield",
    "allowable_stress": "allowable-stress",
}


@dataclass(frozen=True)
class RecommendedPrediction:
    """The `chosen` method, and the `prediction` that is left of it under the ceilings.

    `is_best` says that the tests chose the method, and that it predicts them well enough. For each
    level, `is_capped` says whether a ceiling governs, and `parts` and `criteria` name what does.
    """

    chosen: Method
    is_best: bool
    prediction: Method
    is_capped: np.ndarray
    parts: np.ndarray
    criteria: np.ndarray


def recommend(methods: list[Method], levels: MeasuredLevels) -> RecommendedPrediction | None:
    """None where no method gives the bond's failure load at every level."""
    chosen = _choose(methods, levels)
    if chosen is None:
        return None
    ceilings = _ceilings(levels.joints)
    limits = [(chosen.part, chosen.criterion, chosen.loads), *ceilings]
    parts, criteria, loads = (np.array(column) for column in zip(*limits, strict=True))
    governing = loads.argmin(axis=0)
    is_capped = governing > 0

    fits_poorly = _fits_poorly(chosen, levels)
    at_every_level = []
    if "adherend" not in parts:
        at_every_level.append(caution("adherend-strength-unknown"))
    if fits_poorly:
        at_every_level.append(caution("method-misses-tests", error_pct=POOR_ERROR_PCT))
    caveats = [clauses([own, *at_every_level]) for own in _own_caveats(chosen)]

    prediction = replace(
        chosen,
        model=RECOMMENDED,
        caveats=np.array(caveats, dtype=object),
        interval=_interval(chosen, levels),
    )
    return RecommendedPrediction(
        chosen=chosen,
        is_best=levels.enough_to_choose and not fits_poorly,
        prediction=_under(prediction, ceiling=loads[1:].min(axis=0, initial=np.inf)),
        is_capped=is_capped,
        parts=np.where(is_capped, parts[governing], chosen.failing_parts),
        criteria=criteria[governing],
    )


def _choose(methods: list[Method], levels: MeasuredLevels) -> Method | None:
    """The bond method with the least weighted error on the calibration levels.

    Fewer than two levels choose nothing: then it is the cohesive model, or else the most cautious
    method. Global yield serves only where nothing else runs.
    """
    bond = [m for m in methods if m.part == "adhesive" and np.isfinite(m.loads).all()]
    candidates = [method for method in bond if not method.is_upper_bound] or bond
    if not candidates:
        return None
    if levels.enough_to_choose:
        return min(candidates, key=lambda method: _weighted_error(method, levels))
    if cohesive := [method for method in candidates if method.model == COHESIVE]:
        return cohesive[0]
    return min(candidates, key=lambda method: float(method.loads.mean()))


def _weighted_error(method: Method, levels: MeasuredLevels) -> float:
    errors = levels.errors_pct(method.unseen_loads, calibration=True)
    weighted = np.mean(np.where(errors > 0, UNSAFE_WEIGHT * errors, -errors))
    return float(np.nan_to_num(weighted, nan=np.inf))


def _fits_poorly(method: Method, levels: MeasuredLevels) -> bool:
    """At the calibration levels, or at the validation ones."""
    both = (
        levels.errors_pct(method.unseen_loads, calibration=True),
        levels.errors_pct(method.loads, calibration=False),
    )
    return any(errors.size and np.abs(errors).mean() > POOR_ERROR_PCT for errors in both)


def _interval(method: Method, levels: MeasuredLevels) -> tuple[Array, Array] | None:
    """The method's own 95 % interval, or else one from its misses on the calibration levels."""
    misses = np.log1p(levels.errors_pct(method.unseen_loads, calibration=True) / 100)
    if method.interval is not None or len(misses) < 2 or np.isnan(misses).any():
        return method.interval
    error = allowance.model_error(misses, levels.variance[levels.can_choose], 0, allowance.FITTED)
    tested = levels.overlaps[levels.can_choose]
    extrapolation = allowance.for_overlap(levels.overlaps, tested.min(), tested.max())
    factor = np.exp(allowance.Z * np.sqrt(error**2 + extrapolation**2 + levels.variance))
    return method.loads / factor, method.loads * factor


def _ceilings(joints: Joint) -> list[tuple[str, str, Array]]:
    """(part, criterion, load per width) for what no prediction may exceed."""
    ceilings = []
    if joints.adhesive.shear_strength is not None:
        ceilings.append(("adhesive", "global-yield", global_yield_load(joints)))
    for strength, criterion in _SECTION_CRITERIA.items():
        if any(getattr(material, strength) is not None for material, _ in joints.parts):
            ceilings.append(("adherend", criterion, known_section_load(joints, *_SECTION_CRITERIA)))
            break
    return ceilings


def _under(method: Method, ceiling: Array) -> Method:
    """Where its load is lowered to the ceiling, its interval is lowered in proportion."""
    loads = np.minimum(method.loads, ceiling)
    held_out, interval = method.held_out, method.interval
    if held_out is not None:
        held_out = np.minimum(held_out, ceiling)
    if interval is not None:
        share = loads / method.loads
        interval = share * interval[0], share * interval[1]
    return replace(method, loads=loads, held_out=held_out, interval=interval)


def _own_caveats(method: Method) -> list[Finding]:
    """Each level's, as they apply once the load is capped."""
    if method.is_upper_bound:
        return [caution("only-an-upper-bound") for _ in method.caveats]
    uncapped = {ABOVE_ULTIMATE_FORCE: caution("uncapped-above-ultimate-force")}
    return [clauses(uncapped.get(one, one) for one in level.parts) for level in method.caveats]
