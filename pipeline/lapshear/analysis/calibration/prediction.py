"""What a law predicts, with a 95 % interval from its parameters, the scatter and the allowance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lapshear.analysis.calibration import allowance, solver
from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.recommendation import LoadCurve
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import COHESIVE

# The largest ratio of neighbouring overlaps on a curve.
_WIDEST_STEP = 1.45


@dataclass(frozen=True)
class Prediction:
    """Loads per width; NaN where the solver found no peak."""

    load: float
    low: float
    high: float


def predict(
    law: CohesiveLaw, joint: Joint, clamped: bool, n: float = np.inf, fineness: float = 1.0
) -> Prediction:
    """For the mean of `n` specimens of one joint."""
    others = [(joint, values, solver.ROUGH) for ends in law.spread for values in ends]
    load, *at_ends = solver.loads([(joint, law.values, fineness), *others], clamped).tolist()
    added = allowance.uncalibrated(law, joint).values()
    variance = law.model_error**2 + sum(one**2 for one in added) + law.cv**2 / n
    # The squared distances, in ln(load), to the interval's two ends.
    down = up = allowance.Z**2 * variance
    for shifts in np.log(np.reshape(at_ends, (-1, 2)) / load):
        # An end without a peak is taken to lie as far off as the other.
        if np.isnan(shifts).any():
            shifts = np.fmax.reduce(np.abs(shifts)) * np.array([-1, 1])
        down = down + np.minimum(shifts.min(), 0) ** 2
        up = up + np.maximum(shifts.max(), 0) ** 2
    high = load * np.exp(np.sqrt(up))
    # However tough the bond, the adherend gives out; its own strength is uncertain too.
    if (ultimate := known_section_load(joint, "tensile_strength")) is not None:
        high = np.minimum(high, max(ultimate, load) * np.exp(allowance.Z * np.sqrt(variance)))
    return Prediction(load, float(load * np.exp(-np.sqrt(down))), float(high))


def load_curve(
    law: CohesiveLaw, joints: Sequence[Joint], clamped: bool, rough_past: float = np.inf
) -> LoadCurve | None:
    """Through joints of rising overlap; None if most have no peak.

    Points are added where they lie far apart. Those borrow their neighbours' interval, as a share.
    """

    def fineness(overlap: float) -> float:
        return solver.ROUGH if overlap > rough_past else 1.0

    given = {j.overlap: predict(law, j, clamped, fineness=fineness(j.overlap)) for j in joints}
    solved = {x: one for x, one in given.items() if np.isfinite(one.low)}
    if 2 * len(solved) <= len(joints):
        return None
    curve = {x: one.load for x, one in solved.items()}
    between = {}
    for short, long in pairwise(joints):
        steps = int(np.ceil(np.log(long.overlap / short.overlap) / np.log(_WIDEST_STEP)))
        for x in np.geomspace(short.overlap, long.overlap, steps + 1)[1:-1].round(2).tolist():
            between[x] = (long.changed(overlap=x), law.values, fineness(x))
    curve |= zip(between, solver.loads(list(between.values()), clamped).tolist(), strict=True)
    overlaps = sorted(x for x, load in curve.items() if np.isfinite(load))
    means = np.array([curve[x] for x in overlaps])

    def end(shares: list[float]) -> tuple[float, ...]:
        return tuple((means * np.interp(overlaps, list(solved), shares)).tolist())

    return LoadCurve(
        model=COHESIVE,
        overlaps_mm=tuple(overlaps),
        loads=tuple(means.tolist()),
        low=end([one.low / one.load for one in solved.values()]),
        high=end([one.high / one.load for one in solved.values()]),
    )
