"""Reading a design curve at any overlap and width."""

import math
from bisect import bisect_right
from collections.abc import Sequence

from lapshear.analysis.results.recommendation import DesignCurve


def width_share(curve: DesignCurve, width: float) -> float:
    """The share of the curve that a width carries: a power law between the tested widths."""
    if not curve.width_shares:
        return 1.0
    widths, shares = (list(map(math.log, one)) for one in (curve.widths_mm, curve.width_shares))
    return math.exp(between(widths, shares, math.log(width)))


def between(xs: Sequence[float], ys: Sequence[float], at: float) -> float:
    """Straight between the points, and level outside them."""
    i = bisect_right(xs, at)
    if i in (0, len(xs)):
        return ys[0] if i == 0 else ys[-1]
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (at - xs[i - 1]) / (xs[i] - xs[i - 1])


def design_force(curve: DesignCurve, overlap: float, width: float) -> float:
    return between(curve.overlaps_mm, curve.loads, overlap) * width_share(curve, width) * width


def round_up(length: float) -> float:
    return math.ceil(length * 10 - 1e-9) / 10
