"""The rule that finds the optimum overlap, for many curves at once, and its bootstrap."""

from collections.abc import Callable

import numpy as np

from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.overlap.saturation import nearest_on_grid
from lapshear.mechanics.values import Array
from lapshear.settings import FitSettings

# Gives one row of loads for each curve, at some overlaps.
Curves = Callable[[Array], Array]
POLYNOMIAL, SATURATING, MEANS = "polynomial", "saturating curve", "mean loads"
RISING = np.inf
# Over the last quarter of the range, a load that grows faster than overlap^0.25 is still rising.
_STEEP = 0.25
# Between the last two overlaps, one that grows slower than overlap^0.15 has levelled off.
_LEVEL = 0.15
# Neighbouring overlaps in this ratio lie far apart; the longer is given if it is near the crossing.
_FAR_APART, _NEAR = 1.75, 1.15


def dense(overlaps: Array) -> Array:
    """Points that span the tested overlaps and include them."""
    return np.union1d(np.geomspace(overlaps[0], overlaps[-1], 200)[1:-1], overlaps)


def apply_rule(curves: Curves, overlaps: Array, share: float) -> Array:
    """For each curve, the shortest tested overlap that reaches `share` of its top, or RISING.

    Where that lies far past the crossing, it is the crossing itself, rounded up to a millimetre.
    """
    x, tested = dense(overlaps), curves(overlaps)
    between = curves(x)
    target = np.minimum(share * between.max(axis=1), tested.max(axis=1))[:, np.newaxis]
    index = np.argmax(tested >= target, axis=1)
    crossing = np.ceil(x[np.argmax(between >= target * (1 - 1e-12), axis=1)])
    found, before = overlaps[index], overlaps[np.maximum(index - 1, 0)]
    far = (found > _FAR_APART * before) & (found > _NEAR * crossing)

    def outgrows(start: float, exponent: float) -> np.ndarray:
        return tested[:, -1] > curves(np.array([start]))[:, 0] * (overlaps[-1] / start) ** exponent

    steep = outgrows(max(0.75 * overlaps[-1], overlaps[0]), _STEEP) & (tested >= target)[:, -1]
    no_plateau = (found == overlaps[-1]) & (~far | outgrows(overlaps[-2], _LEVEL))
    return np.where(steep | no_plateau, RISING, np.where(far, crossing, found))


def polynomials(coefficients: Array) -> Curves:
    return lambda x: coefficients @ np.vander(x, coefficients.shape[1]).T


def straight_between(overlaps: Array, loads: Array) -> Curves:
    def curves(x: Array) -> Array:
        return loads @ np.array([np.interp(x, overlaps, unit) for unit in np.eye(len(overlaps))])

    return curves


def decide(
    sample: Sample, curves: Curves, coefficients: Array, means: Array, share: float
) -> tuple[Array, np.ndarray]:
    """Each row's optimum, and whether it was read from the means instead of its curve.

    A cubic that turns up at the end of a plateau is still rising where the data are not. So where
    the curve finds no optimum, yet a saturating curve fits better than the polynomial, the rule is
    applied to the mean loads.
    """
    overlaps = sample.overlaps
    found = apply_rule(curves, overlaps, share)
    from_means = apply_rule(straight_between(overlaps, means), overlaps, share)
    doubtful = (found == RISING) & (from_means != RISING)
    if doubtful.any():
        some, trend = means[doubtful], polynomials(coefficients[doubtful])
        rivals = (nearest_on_grid(sample, some).force(overlaps), trend(overlaps))
        saturating, polynomial = ((curve - some) ** 2 @ sample.counts for curve in rivals)
        doubtful[doubtful] = saturating < polynomial
    return np.where(doubtful, from_means, found), doubtful


def bootstrap(
    sample: Sample, coefficients: Array, settings: FitSettings, source: str = POLYNOMIAL
) -> Array | None:
    """The optimum of redrawn campaigns, read from the same kind of curve; None without scatter.

    Each overlap's mean is redrawn with scatter in proportion to its load: that of the replicates
    or, without them, that about the trend. The scatter's own uncertainty is drawn too.
    """
    cv, df = sample.pooled_cv, sample.replicates
    if not cv:
        df = len(sample.force) - len(coefficients)
        misses = sample.force - np.polyval(coefficients, sample.overlap)
        misses /= np.where(sample.force > 0, sample.force, sample.force.max())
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
    means = sample.means + shifts
    if source == SATURATING:
        curves: Curves = nearest_on_grid(sample, means).force
    else:
        curves = (
            straight_between(sample.overlaps, means) if source == MEANS else polynomials(redrawn)
        )
    return decide(sample, curves, redrawn, means, settings.plateau_share)[0]
