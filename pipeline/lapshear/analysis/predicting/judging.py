"""How well each method does, and the prediction that lapshear stands behind."""

from dataclasses import dataclass

import numpy as np

from lapshear.analysis.predicting.methods import Method
from lapshear.mechanics.adherend import first_known, global_yield_load, known_section_load
from lapshear.mechanics.joint import Array, Joint

# An error on the unsafe side counts this many times in the choice of a method.
UNSAFE_WEIGHT = 2.0
_CEILINGS = {
    "tensile_strength": "ultimate",
    "yield_strength": "gross-yield",
    "allowable_stress": "allowable-stress",
}


@dataclass(frozen=True)
class Evidence:
    """Each level's mean load per width among specimens that failed in the bond (NaN if none)."""

    bond_loads: Array
    calibration: np.ndarray

    def errors(self, loads: Array, calibration: bool) -> Array:
        """Per cent, positive on the unsafe side, over the levels of one role."""
        used = (self.calibration == calibration) & np.isfinite(self.bond_loads)
        return 100 * (loads[used] / self.bond_loads[used] - 1)

    def unseen_errors(self, method: Method) -> Array:
        """On calibration levels; a fitted law is judged only on overlaps that it did not see."""
        if method.law == "fitted" and method.held_out is not None:
            return self.errors(method.held_out, calibration=True)
        return self.errors(method.loads, calibration=True)


def choose(methods: list[Method], evidence: Evidence) -> Method | None:
    """The bond method with the least weighted error on the calibration levels.

    Without such levels it is the most cautious. Global yield serves only where nothing else runs.
    """
    bond = [m for m in methods if m.part == "adhesive" and np.isfinite(m.loads).all()]
    candidates = [method for method in bond if not method.bound] or bond

    def score(method: Method) -> float:
        errors = evidence.unseen_errors(method)
        if not errors.size:
            return float(method.loads.mean())
        weighted = np.mean(np.where(errors > 0, UNSAFE_WEIGHT * errors, -errors))
        return float(np.nan_to_num(weighted, nan=np.inf))

    return min(candidates, key=score, default=None)


def ceilings(joints: Joint) -> list[tuple[str, str, Array]]:
    """(part, criterion, load per width) for what no prediction may exceed."""
    found = []
    if joints.adhesive.shear_strength is not None:
        found.append(("adhesive", "global-yield", global_yield_load(joints)))
    if (load := known_section_load(joints, *_CEILINGS)) is not None:
        parts = (joints.adherend, joints.second_adherend)
        known = (s for s in _CEILINGS if any(first_known(part, (s,)) for part in parts))
        found.append(("adherend", _CEILINGS[next(known)], load))
    return found
