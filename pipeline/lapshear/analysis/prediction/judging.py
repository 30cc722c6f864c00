"""How well each method does, and the prediction that lapshear stands behind."""

from dataclasses import dataclass

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.prediction.methods import Method
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.mechanics.adherend import first_known, global_yield_load, known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.values import Array

# An error on the unsafe side counts this many times in the choice of a method.
UNSAFE_WEIGHT = 2.0
_CEILINGS = {
    "tensile_strength": "ultimate",
    "yield_strength": "gross-yield",
    "allowable_stress": "allowable-stress",
}


@dataclass(frozen=True)
class Evidence:
    """Each level's mean load per width among specimens that failed in the bond (NaN if none).

    `noise` is the variance of its logarithm, from the specimens' scatter.
    """

    bond_loads: Array
    calibration: np.ndarray
    overlaps: Array
    noise: Array

    @property
    def judges(self) -> np.ndarray:
        """The levels that may choose a method."""
        return self.calibration & np.isfinite(self.bond_loads)

    def errors(self, loads: Array, calibration: bool) -> Array:
        """Per cent, positive on the unsafe side, over the levels of one role."""
        used = (self.calibration == calibration) & np.isfinite(self.bond_loads)
        return 100 * (loads[used] / self.bond_loads[used] - 1)

    def unseen_errors(self, method: Method) -> Array:
        """On calibration levels; a fitted law is judged only on overlaps that it did not see."""
        if method.law == "fitted" and method.held_out is not None:
            return self.errors(method.held_out, calibration=True)
        return self.errors(method.loads, calibration=True)


@dataclass(frozen=True)
class Choice:
    """`is_best` says that the tests chose the method, and that it predicts them well enough."""

    method: Method
    is_best: bool
    caveat: str = ""


def choose(methods: list[Method], evidence: Evidence) -> Choice | None:
    """The bond method with the least weighted error on the calibration levels.

    Fewer than two levels choose nothing: then it is the cohesive model, or else the most cautious
    method. Global yield serves only where nothing else runs.
    """
    bond = [m for m in methods if m.part == "adhesive" and np.isfinite(m.loads).all()]
    candidates = [method for method in bond if not method.bound] or bond

    def score(method: Method) -> float:
        errors = evidence.unseen_errors(method)
        weighted = np.mean(np.where(errors > 0, UNSAFE_WEIGHT * errors, -errors))
        return float(np.nan_to_num(weighted, nan=np.inf))

    if not candidates:
        return None
    if evidence.judges.sum() >= 2:
        method = min(candidates, key=score)
    elif cohesive := [method for method in candidates if method.model == COHESIVE]:
        method = cohesive[0]
    else:
        method = min(candidates, key=lambda method: float(method.loads.mean()))
    unseen = [evidence.unseen_errors(method), evidence.errors(method.loads, calibration=False)]
    if any(errors.size and np.abs(errors).mean() > POOR_ERROR_PCT for errors in unseen):
        return Choice(method, False, f"it misses the tests by over {POOR_ERROR_PCT:g} %")
    return Choice(method, is_best=bool(evidence.judges.sum() >= 2))


def interval_of(method: Method, evidence: Evidence) -> tuple[Array, Array] | None:
    """The method's own 95 % interval, or else one from its misses on the calibration levels."""
    misses, judges = np.log1p(evidence.unseen_errors(method) / 100), evidence.judges
    if method.interval is not None or len(misses) < 2 or np.isnan(misses).any():
        return method.interval
    error = allowance.model_error(misses, evidence.noise[judges], 0, allowance.FITTED)
    tested = evidence.overlaps[judges]
    further = allowance.for_overlap(evidence.overlaps, tested.min(), tested.max())
    factor = np.exp(allowance.Z * np.sqrt(error**2 + further**2 + evidence.noise))
    return method.loads / factor, method.loads * factor


def ceilings(joints: Joint) -> list[tuple[str, str, Array]]:
    """(part, criterion, load per width) for what no prediction may exceed."""
    found = []
    if joints.adhesive.shear_strength is not None:
        found.append(("adhesive", "global-yield", global_yield_load(joints)))
    if (load := known_section_load(joints, *_CEILINGS)) is not None:
        parts = [material for material, _ in joints.parts]
        known = (s for s in _CEILINGS if any(first_known(part, (s,)) for part in parts))
        found.append(("adherend", _CEILINGS[next(known)], load))
    return found
