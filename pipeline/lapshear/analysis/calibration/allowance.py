"""The allowance for the model's own error. All are standard deviations of ln(load).

docs/calibration.md gives the reason for each figure. None is fitted to any test.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from lapshear.analysis.calibration.coupons import SAME_BONDLINE
from lapshear.analysis.results.cohesive import Calibrated, CohesiveLaw
from lapshear.mechanics.adherend import first_known
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array, Value

Z = float(special.ndtri(0.975))
# The least allowance, on joints like the tested ones.
LEAST = 0.05
# What is expected of a fitted law and of a given one, before any test shows their error.
FITTED, GIVEN = 0.08, 0.15
# That expectation counts like this many spare levels.
_PRIOR_DF = 2
# Added for what was not calibrated.
KIND, _ADHEREND = 0.20, 0.10
# The same, for each doubling or halving. Another thickness counts as one doubling at least.
_THICKNESS, _BONDLINE, _OVERLAP = 0.10, 0.15, 0.05
# Thicknesses, moduli and strengths within the first ratio are the same. The allowance for another
# grows from there to the second, so that a load never jumps with an input.
_SAME, _OTHER = 1.03, 1.1


def model_error(misses: Array, scatter_variance: Array, fitted: int, expected: float) -> float:
    """From the misses that scatter does not explain; few of them count for more, by Student's t."""
    spare = max(len(misses) - fitted, 0)
    excess = max(misses @ misses - spare * scatter_variance.mean(), 0) if len(misses) else 0.0
    widening = special.stdtrit(spare + _PRIOR_DF, 0.975) / Z
    variance = (excess * widening**2 + _PRIOR_DF * expected**2) / (spare + _PRIOR_DF)
    return max(LEAST, float(np.sqrt(variance)))


def section_of(joints: Sequence[Joint]) -> Calibrated:
    """Of joints that differ only in overlap, width and scatter."""
    first = joints[0]
    properties = [
        (material.modulus, first_known(material, ("yield_strength", "tensile_strength")) or 0.0)
        for material, _ in first.parts
    ]
    thicknesses = np.mean([[thickness for _, thickness in joint.parts] for joint in joints], axis=0)
    kind: str = first.kind
    if first.tip_thickness is not None:
        kind += " tapered"
    if first.gap_filled:
        kind += " filled"
    return Calibrated(
        kind=kind,
        adherends=tuple(float(value) for pair in properties for value in pair),
        thicknesses_mm=tuple(thicknesses.tolist()),
        shortest_mm=min(joint.overlap for joint in joints),
        longest_mm=max(joint.overlap for joint in joints),
    )


def differences(tested: Calibrated, joint: Joint) -> dict[str, float]:
    """The allowance for each way in which a joint's section differs from a tested one."""
    own = section_of([joint])
    allowances = {}
    if own.kind != tested.kind:
        allowances["kind"] = KIND
    if share := ramp(largest_ratio(own.adherends, tested.adherends), _SAME, _OTHER):
        allowances["adherend"] = share * _ADHEREND
    ratio = largest_ratio(own.thicknesses_mm, tested.thicknesses_mm)
    if share := ramp(ratio, _SAME, _OTHER):
        allowances["thickness"] = share * _THICKNESS * max(1, np.log2(ratio))
    return allowances


def ramp(ratio: float, start: float, end: float) -> float:
    """0 up to the ratio `start` and 1 from `end` on; between them, straight in the logarithm."""
    return float(np.interp(np.log(ratio), np.log([start, end]), [0, 1]))


def for_overlap(overlap: Value, shortest: float, longest: float) -> Value:
    """The allowance for an overlap outside the tested ones."""
    return _OVERLAP * np.abs(np.log2(overlap / np.clip(overlap, shortest, longest)))


def uncalibrated(law: CohesiveLaw, joint: Joint) -> dict[str, float]:
    """The added allowances for a joint, counted from the tested section that is most like it."""
    by_section = []
    for tested in law.calibrated:
        allowances = differences(tested, joint)
        if (ratio := largest_ratio([joint.bondline], [law.bondline_mm])) > SAME_BONDLINE:
            allowances["bondline"] = _BONDLINE * np.log2(ratio)
        if outside := for_overlap(joint.overlap, tested.shortest_mm, tested.longest_mm):
            allowances["overlap"] = outside
        by_section.append(allowances)
    return min(by_section, key=lambda one: np.hypot.reduce([0, *one.values()]), default={})


def largest_ratio(first: Sequence[float], second: Sequence[float]) -> float:
    """The largest ratio of two like entries, either way round."""
    pairs = zip(first, second, strict=False)
    return max(max(a, b) / max(min(a, b), 1e-9) if a != b else 1.0 for a, b in pairs)
