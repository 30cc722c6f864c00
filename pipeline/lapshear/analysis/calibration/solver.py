"""Failure loads by a cohesive law: the one place where calibration meets the solver."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache

import numpy as np

from lapshear import cohesive
from lapshear.analysis.results.cohesive import LawValues
from lapshear.findings import Finding
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array
from lapshear.threads import thread_count

# A fineness for loads that are not themselves reported: within 1 %, and 2 to 3 times quicker.
ROUGH = 0.6
# Any law will do to find out what else a joint lacks.
_ANY_LAW = LawValues(tensile_strength=1.0, shear_strength=1.0, toughness_1=1.0, toughness_2=1.0)


def _with_law(joint: Joint, values: LawValues) -> Joint:
    """The data sheet is dropped, so that its number does not part joints that are solved alike."""
    properties = {**vars(joint.adhesive), **vars(values)}
    properties.update(lap_shear_strength=None, lap_shear_coupon=None)
    return joint.changed(adhesive=Material(**properties))


def require_section(joint: Joint) -> None:
    """Raises a LapshearError where the model lacks anything but the law."""
    cohesive.completed(_with_law(joint, _ANY_LAW))


def completed(joint: Joint, values: LawValues) -> tuple[Joint, tuple[Finding, ...]]:
    """The joint with the law and all else that the model reads, and what was assumed for it."""
    return cohesive.completed(_with_law(joint, values))


@lru_cache(maxsize=4096)
def peak(joint: Joint, values: LawValues, clamped: bool, fineness: float = 1.0) -> cohesive.Peaks:
    """Of one joint. The model is plane, so joints that differ only in width are solved once."""
    return _peak(_with_law(joint.changed(width=1.0), values), clamped, fineness)


def load(joint: Joint, values: LawValues, clamped: bool, fineness: float = 1.0) -> float:
    """Per width; NaN where no peak was found."""
    return float(peak(joint, values, clamped, fineness).load)


def loads(jobs: Sequence[tuple[Joint, LawValues, float]], clamped: bool) -> Array:
    """The loads of (joint, law, fineness), solved side by side."""
    with ThreadPoolExecutor(thread_count()) as pool:
        return np.array(list(pool.map(lambda job: load(job[0], job[1], clamped, job[2]), jobs)))


@lru_cache(maxsize=4096)
def _peak(joint: Joint, clamped: bool, fineness: float) -> cohesive.Peaks:
    return cohesive.peaks(joint, clamped, fineness)
