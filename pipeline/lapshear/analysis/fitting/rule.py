"""The rule that finds the optimum overlap, for many curves at once, and its bootstrap."""

from collections.abc import Callable

import numpy as np

from lapshear.analysis.fitting.sample import Sample
from lapshear.analysis.fitting.saturation import nearest_on_grid
from lapshear.mechanics.joint import Array
from lapshear.settings import FitSettings

RISING = -1
# Over the last quarter of the range, a load that grows faster than overlap^0.25 is still rising.
_STEEP = 0.25


def dense(overlaps: Array) -> Array:
    """Points that span the tested overlaps and include them."""
    return np.union1d(np.linspace(overlaps[0], overlaps[-1], 120), overlaps)


def apply_rule(curves: Callable[[Array], Array], overlaps: Array, share: float) -> np.ndarray:
    """For each curve, the index of the shortest overlap that reaches `share` of its top, or RISING.

    `curves` gives one row of loads for each curve.
    """
    tested = curves(overlaps)
    target = np.minimum(share * curves(dense(overlaps)).max(axis=1), tested.max(axis=1))
    index = np.argmax(tested >= target[:, np.newaxis], axis=1)
    earlier = max(0.75 * overlaps[-1], overlaps[0])
    steep = tested[:, -1] > curves(np.array([earlier]))[:, 0] * (overlaps[-1] / earlier) ** _STEEP
    at_top = tested[:, -1] >= target
    return np.where((index == len(overlaps) - 1) | (steep & at_top), RISING, index)


def polynomials(coefficients: Array) -> Callable[[Array], Array]:
    return lambda x: coefficients @ np.vander(x, coefficients.shape[1]).T


def straight_between(overlaps: Array, loads: Array) -> Callable[[Array], Array]:
    def curves(x: Array) -> Array:
        return loads @ np.array([np.interp(x, overlaps, unit) for unit in np.eye(len(overlaps))])

    return curves


def decide(
    sample: Sample, coefficients: Array, means: Array, share: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's optimum, and whether it was read from the means instead of the trend.

    A line through three overlaps, or a cubic that turns up at the end of a plateau, is still
    rising where the data are not. So where the trend finds no optimum, yet a saturating curve
    fits better, the rule is applied to the mean loads.
    """
    overlaps, trend = sample.overlaps, polynomials(coefficients)
    index = apply_rule(trend, overlaps, share)
    from_means = apply_rule(straight_between(overlaps, means), overlaps, share)
    doubtful = (index == RISING) & (from_means != RISING)
    if doubtful.any():
        some = means[doubtful]
        curves = (nearest_on_grid(sample, some).force(overlaps), trend(overlaps)[doubtful])
        saturating, polynomial = ((curve - some) ** 2 @ sample.counts for curve in curves)
        doubtful[doubtful] = saturating < polynomial
    return np.where(doubtful, from_means, index), doubtful


def bootstrap(sample: Sample, coefficients: Array, settings: FitSettings) -> Array | None:
    """The optimum of redrawn campaigns, infinite where still rising; None without any scatter.

    Each overlap's mean is redrawn with scatter in proportion to its load: that of the replicates
    or, without them, that about the trend. The scatter's own uncertainty is drawn too.
    """
    cv, df = sample.pooled_cv, sample.replicates
    if not cv:
        df = len(sample.force) - len(coefficients)
        misses = (sample.force - np.polyval(coefficients, sample.overlap)) / sample.force
        cv = float(np.sqrt((misses**2).sum() / df))
    if sample.provenance == "reconstructed" or cv < 1e-9:
        return None
    rng, count = np.random.default_rng(settings.seed), settings.bootstrap_samples
    scatter = cv * np.sqrt(df / rng.chisquare(df, (count, 1)))
    root = np.sqrt(sample.counts)
    shifts = rng.standard_normal((count, len(root))) * scatter * sample.means / root
    longest = sample.overlaps[-1]
    design = np.vander(sample.overlaps / longest, len(coefficients)) * root[:, np.newaxis]
    to_mm = longest ** -np.arange(len(coefficients) - 1, -1, -1.0)
    redrawn = coefficients + (shifts * root) @ np.linalg.pinv(design).T * to_mm
    index, _ = decide(sample, redrawn, sample.means + shifts, settings.plateau_share)
    return np.where(index == RISING, np.inf, sample.overlaps[index])
