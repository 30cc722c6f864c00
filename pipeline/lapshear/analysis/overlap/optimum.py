"""The optimum overlap: the shortest that reaches the load's plateau, and what limits it.

The rule works on many curves at once, so that the bootstrap can apply it to every redrawn campaign.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lapshear.analysis.overlap.series_data import SeriesData
from lapshear.analysis.overlap.trends import (
    fall_from_peak,
    fine_overlaps,
    misses_the_means,
    saturation_on_grid,
)
from lapshear.analysis.results.fits import Saturation, Trend
from lapshear.analysis.results.recommendation import (
    FALLING,
    OPTIMUM,
    PLATEAU,
    STILL_RISING,
    YIELD,
    Recommendation,
)
from lapshear.analysis.series import round_overlap
from lapshear.findings import Finding, Quantity, assumption, caution, decisive
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint, bond_area
from lapshear.mechanics.values import Array
from lapshear.settings import FitSettings

# Gives one row of forces for each curve, at some overlaps.
Curves = Callable[[Array], Array]
# The values of Recommendation.read_from.
POLYNOMIAL, SATURATING, MEANS = "polynomial", "saturating curve", "mean loads"
# What the rule gives for a load that is still rising.
NO_OPTIMUM = np.inf
# Over the last quarter of the range, a load that grows faster than overlap^0.25 is still rising.
_STEEP_EXPONENT = 0.25
# Between the last two overlaps, one that grows slower than overlap^0.15 has levelled off.
_LEVEL_EXPONENT = 0.15
# Neighbouring overlaps in this ratio lie far apart; the longer is given if it is near the crossing.
_FAR_APART, _NEAR = 1.75, 1.15
# Optima lie at one to three widths, so past this many a lone overlap is likely on its plateau.
_LONG_IN_WIDTHS = 3


# The rule


def polynomials(coefficients: Array) -> Curves:
    return lambda x: coefficients @ np.vander(x, coefficients.shape[1]).T


def straight_between(overlaps: Array, forces: Array) -> Curves:
    def curves(x: Array) -> Array:
        return forces @ np.array([np.interp(x, overlaps, unit) for unit in np.eye(len(overlaps))])

    return curves


def plateau_overlaps(curves: Curves, overlaps: Array, share: float) -> Array:
    """For each curve, the shortest tested overlap that reaches `share` of its top, or NO_OPTIMUM.

    Where that lies far past the crossing, it is the crossing itself, rounded up to a millimetre.
    """
    x = fine_overlaps(overlaps)
    at_tests, between = curves(overlaps), curves(x)
    target = np.minimum(share * between.max(axis=1), at_tests.max(axis=1))[:, np.newaxis]
    reached = at_tests >= target
    index = np.argmax(reached, axis=1)
    first, before = overlaps[index], overlaps[np.maximum(index - 1, 0)]
    crossing = np.ceil(x[np.argmax(between >= target * (1 - 1e-12), axis=1)])
    far_past = (first > _FAR_APART * before) & (first > _NEAR * crossing)

    def outgrows(start: float, exponent: float) -> np.ndarray:
        at_start = curves(np.array([start]))[:, 0]
        return at_tests[:, -1] > at_start * (overlaps[-1] / start) ** exponent

    steep = outgrows(max(0.75 * overlaps[-1], overlaps[0]), _STEEP_EXPONENT) & reached[:, -1]
    no_plateau = (first == overlaps[-1]) & (~far_past | outgrows(overlaps[-2], _LEVEL_EXPONENT))
    return np.where(steep | no_plateau, NO_OPTIMUM, np.where(far_past, crossing, first))


def _optima(
    data: SeriesData, curves: Curves, coefficients: Array, means: Array, share: float
) -> tuple[Array, np.ndarray]:
    """Each row's optimum, and whether it was read from the means instead of its curve.

    A cubic that turns up at the end of a plateau is still rising where the data are not. So where
    the curve finds no optimum, yet a saturating curve fits better than the polynomial, the rule is
    applied to the mean loads.
    """
    overlaps = data.overlaps
    by_curve = plateau_overlaps(curves, overlaps, share)
    by_means = plateau_overlaps(straight_between(overlaps, means), overlaps, share)
    use_means = (by_curve == NO_OPTIMUM) & (by_means != NO_OPTIMUM)
    if (rows := np.flatnonzero(use_means)).size:
        saturating_misses = saturation_on_grid(data, means[rows]).force(overlaps) - means[rows]
        polynomial_misses = polynomials(coefficients[rows])(overlaps) - means[rows]
        use_means[rows] = saturating_misses**2 @ data.counts < polynomial_misses**2 @ data.counts
    return np.where(use_means, by_means, by_curve), use_means


# A tested series' optimum


def with_optimum(
    recommendation: Recommendation,
    kind: str,
    data: SeriesData,
    fitted: tuple[Trend, Saturation] | None,
    settings: FitSettings,
) -> Recommendation:
    """`fitted` are the force's two curves; None with too few overlaps for an optimum."""
    fall = fall_from_peak(data)
    peak = _peak_overlap(data, fall)
    recommendation = replace(
        recommendation,
        tests=tuple(replace(t, past_peak=bool(t.overlap_mm > peak)) for t in recommendation.tests),
        next_overlaps_mm=_overlaps_to_test(data.overlaps, data.width),
        fall_pct=None if fall is None else round(100 * fall, 1),
        notes=(*_fall_notes(data, fall), *recommendation.notes, *_data_notes(data)),
    )
    curves = {MEANS: straight_between(data.overlaps, data.means[np.newaxis])}
    if fitted is None:
        return with_yield_overlap(recommendation, curves[MEANS], data.overlaps)

    trend, saturation = fitted
    coefficients, share = np.array([trend.coefficients]), settings.plateau_share
    curves[POLYNOMIAL] = polynomials(coefficients)
    curves[SATURATING] = lambda x: saturation.force(x)[np.newaxis]
    by_curve = {name: plateau_overlaps(curves[name], data.overlaps, share)[0] for name in curves}

    chosen = _instead_of_polynomial(data, saturation, by_curve) if trend.doubt else POLYNOMIAL
    (overlap,), (by_means,) = _optima(
        data, curves[chosen], coefficients, data.means[np.newaxis], share
    )
    if fall and overlap > peak:
        chosen, overlap = MEANS, by_curve[MEANS]
    read_from = MEANS if by_means else chosen
    saturating = by_curve[SATURATING]
    recommendation = replace(
        recommendation,
        status=STILL_RISING,
        read_from=read_from,
        saturating_overlap_mm=None if saturating == NO_OPTIMUM else float(saturating),
    )
    if overlap != NO_OPTIMUM:
        overlap = float(overlap)
        tests = recommendation.tests
        recommendation = replace(
            at_optimum(recommendation, kind, curves[read_from], data.overlaps, overlap, share),
            next_overlaps_mm=() if overlap in data.overlaps else (overlap,),
            tests=tuple(replace(t, on_plateau=t.overlap_mm >= overlap) for t in tests),
            limited_by=FALLING if fall else PLATEAU,
        )
        recommendation = _with_interval(
            recommendation, overlap, data, coefficients[0], chosen, settings
        )
    notes = (*recommendation.notes, *_curve_notes(recommendation, trend, data))
    recommendation = replace(recommendation, notes=notes)
    return with_yield_overlap(recommendation, curves[read_from], data.overlaps)


def _peak_overlap(data: SeriesData, fall: float | None) -> float:
    """The overlap past which joints are known to be weaker; infinite where none is."""
    # Reconstructed points lie on a curve, so even a slight fall of theirs is no chance.
    if fall or data.provenance == "reconstructed":
        return data.overlaps[data.means.argmax()]
    return np.inf


def _instead_of_polynomial(
    data: SeriesData, saturation: Saturation, optimum_by: dict[str, float]
) -> str:
    """The curve to read where the polynomial is not credible."""
    if fall_from_peak(data):  # which the saturating curve cannot follow
        return MEANS
    if len(data.overlaps) > 3:
        return SATURATING
    # Three overlaps leave it one shape, so it only serves to find the crossing of a plateau that
    # the means show, which a straight line puts too late.
    fits = not misses_the_means(saturation.force(data.overlaps), data)
    finds_it_sooner = optimum_by[SATURATING] < optimum_by[MEANS] < NO_OPTIMUM
    return SATURATING if fits and finds_it_sooner else MEANS


def _overlaps_to_test(overlaps: Array, width: float) -> tuple[float, ...]:
    """Longer overlaps, to find the plateau; with few so far, others to shape the curve too."""
    wanted = [1.5 * overlaps[-1], 2 * overlaps[-1]]
    if len(overlaps) == 1:
        is_long = overlaps[0] > _LONG_IN_WIDTHS * width
        factors = (1 / 8, 1 / 4, 1 / 2) if is_long else (1 / 2, 2, 3, 4)
        wanted = [factor * overlaps[0] for factor in factors]
    elif len(overlaps) == 2:
        wanted.append(overlaps.mean())
    return tuple(sorted({round_overlap(value) for value in wanted} - {0.0, *overlaps.tolist()}))


# The load at the optimum and the adherend's limits, for a tested or a calculated curve


def at_optimum(
    recommendation: Recommendation,
    kind: str,
    curve: Curves,
    overlaps: Array,
    optimum: float,
    share: float,
) -> Recommendation:
    width = recommendation.width_mm
    force = float(curve(np.array([optimum]))[0, 0])
    top = curve(fine_overlaps(overlaps)).max()
    return replace(
        recommendation,
        status=OPTIMUM,
        overlap_mm=optimum,
        lambda_p=optimum / width,
        force_N=force,
        tau_MPa=force / float(bond_area(kind, optimum, width)),
        crossing_mm=_first_reaching(curve, overlaps, share * top),
        limited_by=PLATEAU,
    )


def with_adherend_limits(recommendation: Recommendation, joints: Joint) -> Recommendation:
    """Each limit is that of the weaker adherend, among those that have the strength."""

    def force(strength: str) -> float | None:
        load = known_section_load(joints, strength)
        return None if load is None else float(np.mean(load) * recommendation.width_mm)

    return replace(
        recommendation,
        yield_force_N=force("yield_strength"),
        ultimate_force_N=force("tensile_strength"),
        allowable_force_N=force("allowable_stress"),
    )


def with_yield_overlap(
    recommendation: Recommendation, curve: Curves, overlaps: Array
) -> Recommendation:
    """Where the curve reaches the yield force. That is the limit, unless the optimum is shorter."""
    force, optimum = recommendation.yield_force_N, recommendation.overlap_mm
    start = None if force is None else _first_reaching(curve, overlaps, force)
    recommendation = replace(recommendation, yield_overlap_mm=start)
    if start is None or (optimum is not None and start > optimum):
        return recommendation
    notes = recommendation.notes
    if start <= overlaps[0] and len(overlaps) > 1:
        notes = (caution("yields-at-shortest-overlap", overlap=Quantity(overlaps[0], "mm")), *notes)
    return replace(recommendation, limited_by=YIELD, notes=notes)


def _first_reaching(curve: Curves, overlaps: Array, force: float) -> float | None:
    """The first overlap in the tested range at which the curve reaches a force."""
    x = np.linspace(overlaps[0], overlaps[-1], 4001)
    above = curve(x)[0] >= force
    return round(float(x[np.argmax(above)]), 2) if above.any() else None


# The optimum's interval


def bootstrap(
    data: SeriesData, coefficients: Array, settings: FitSettings, read_from: str = POLYNOMIAL
) -> Array | None:
    """The optimum of redrawn campaigns, read from the same kind of curve; None without scatter.

    Each overlap's mean is redrawn with scatter in proportion to its load. The scatter's own
    uncertainty is drawn too.
    """
    cv, df = _scatter(data, coefficients)
    if data.provenance == "reconstructed" or cv < 1e-9:
        return None
    rng, count = np.random.default_rng(settings.seed), settings.bootstrap_samples
    cvs = cv * np.sqrt(df / rng.chisquare(df, (count, 1)))
    root_n = np.sqrt(data.counts)
    shifts = rng.standard_normal((count, len(root_n))) * cvs * data.means / root_n
    means = data.means + shifts

    # Least squares is linear in the means, so refitting the shifts refits the polynomial.
    longest = data.overlaps[-1]
    design = np.vander(data.overlaps / longest, len(coefficients)) * root_n[:, np.newaxis]
    to_mm = longest ** -np.arange(len(coefficients) - 1, -1, -1.0)
    refitted = coefficients + (shifts * root_n) @ np.linalg.pinv(design).T * to_mm

    curves: Curves
    if read_from == SATURATING:
        curves = saturation_on_grid(data, means).force
    elif read_from == MEANS:
        curves = straight_between(data.overlaps, means)
    else:
        curves = polynomials(refitted)
    return _optima(data, curves, refitted, means, settings.plateau_share)[0]


def _scatter(data: SeriesData, coefficients: Array) -> tuple[float, int]:
    """The CV and its degrees of freedom: of the replicates or, without them, about the trend."""
    if data.pooled_cv:
        return data.pooled_cv, data.replicate_df
    df = len(data.force) - len(coefficients)
    misses = data.force - np.polyval(coefficients, data.overlap)
    misses /= np.where(data.force > 0, data.force, data.force.max())
    return float(np.sqrt((misses**2).sum() / df)), df


def _with_interval(
    recommendation: Recommendation,
    optimum: float,
    data: SeriesData,
    coefficients: Array,
    read_from: str,
    settings: FitSettings,
) -> Recommendation:
    draws = [bootstrap(data, coefficients, settings, read_from)]
    if draws[0] is None:
        notes = (*recommendation.notes, assumption("optimum-without-interval"))
        return replace(recommendation, notes=notes)
    # Where the shape is assumed, the interval also spans the straight line between the means.
    if read_from == SATURATING and len(data.overlaps) <= 3:
        draws.append(bootstrap(data, coefficients, settings, MEANS))
    tail = (1 - settings.confidence) / 2
    lows, highs = np.quantile(np.array(draws), [tail, 1 - tail], axis=1, method="inverted_cdf")
    high = max(*highs, optimum)
    return replace(
        recommendation,
        interval_low_mm=float(min(*lows, optimum)),
        interval_high_mm=float(high) if np.isfinite(high) else None,
        confidence=settings.confidence,
    )


# What to bear in mind about an optimum


def _fall_notes(data: SeriesData, fall: float | None) -> list[Finding]:
    if fall is None:
        return []
    peak = Quantity(data.overlaps[data.means.argmax()], "mm")
    longest = Quantity(data.overlaps[-1], "mm")
    return [decisive("load-falls", loss_pct=100 * fall, peak=peak, longest=longest)]


def _data_notes(data: SeriesData) -> list[Finding]:
    notes = []
    if data.several_widths:
        notes.append(assumption("forces-scaled-to-width", width=Quantity(data.width, "mm")))
    if data.substrate_failures:
        notes.append(caution("substrate-failures-in-trend", count=data.substrate_failures))
    return notes


def _curve_notes(recommendation: Recommendation, trend: Trend, data: SeriesData) -> list[Finding]:
    optimum, saturating = recommendation.overlap_mm, recommendation.saturating_overlap_mm
    notes = []
    if recommendation.read_from != POLYNOMIAL:
        reason = trend.doubt or caution("polynomial-misses-plateau")
        notes.append(
            caution("polynomial-not-credible", reason=reason, read_from=recommendation.read_from)
        )
    elif trend.lack_of_fit_p is not None and trend.lack_of_fit_p < 0.05:
        notes.append(caution("trend-lacks-fit"))
    if not recommendation.fall_pct:
        if saturating is None and optimum is not None:
            notes.append(caution("saturating-curve-still-rising"))
        elif saturating is not None and saturating != optimum:
            notes.append(caution("saturating-curve-disagrees", optimum=Quantity(saturating, "mm")))
        if optimum == data.overlaps[0]:
            notes.append(caution("plateau-from-shortest-overlap"))
    if optimum is not None and optimum not in data.overlaps:
        notes.append(caution("optimum-between-tests"))
    return notes
