"""A series' optimum overlap and what limits it."""

from dataclasses import replace

import numpy as np

from lapshear.analysis.overlap import advice, rule, shape
from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Saturation, Trend
from lapshear.analysis.results.recommendation import FALLING, PLATEAU, YIELD, Recommendation
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import BONDS, Joint
from lapshear.mechanics.values import Array
from lapshear.settings import FitSettings


def with_adherend_limits(found: Recommendation, joints: Joint) -> Recommendation:
    """Each limit is that of the weaker adherend, among those that have the strength."""

    def force(strength: str) -> float | None:
        load = known_section_load(joints, strength)
        return None if load is None else float(np.mean(load) * found.width_mm)

    return replace(
        found,
        yield_force_N=force("yield_strength"),
        ultimate_force_N=force("tensile_strength"),
        allowable_force_N=force("allowable_stress"),
    )


def recommend(
    found: Recommendation,
    kind: str,
    sample: Sample,
    curves: tuple[Trend, Saturation] | None,
    settings: FitSettings,
) -> Recommendation:
    """`found` with the optimum of the sample; `curves` is None with too few overlaps for one."""
    overlaps, share = sample.overlaps, settings.plateau_share
    means = rule.straight_between(overlaps, sample.means[np.newaxis])
    lost = shape.fall(sample)
    # Reconstructed points lie on a curve, so even a slight fall of theirs is no chance.
    falls = lost or sample.provenance == "reconstructed"
    peak = overlaps[sample.means.argmax()] if falls else np.inf
    found = replace(
        found,
        tests=tuple(replace(t, past_peak=bool(t.overlap_mm > peak)) for t in found.tests),
        next_overlaps_mm=advice.next_overlaps(overlaps, sample.width),
        fall_pct=lost and round(100 * lost, 1),
        notes=(*advice.fall_notes(sample, lost), *found.notes, *advice.sample_notes(sample)),
    )
    if curves is None:
        return with_yield(found, means, overlaps)

    trend, saturation = curves
    coefficients = np.array([trend.coefficients])
    by_name: dict[str, rule.Curves] = {
        rule.POLYNOMIAL: rule.polynomials(coefficients),
        rule.SATURATING: lambda x: saturation.force(x)[np.newaxis],
        rule.MEANS: means,
    }
    (other,) = rule.apply_rule(by_name[rule.SATURATING], overlaps, share)
    (straight,) = rule.apply_rule(means, overlaps, share)
    # The saturating curve cannot fall. Three overlaps leave it one shape, so there it only finds
    # the crossing of a plateau that the means show, which a straight line puts too late.
    few, misses = len(overlaps) <= 3, shape.misses_the_means(saturation.force(overlaps), sample)
    suits = not lost and (not few or (not misses and other < straight < rule.RISING))
    rival = rule.SATURATING if suits else rule.MEANS
    first = rival if trend.doubt else rule.POLYNOMIAL
    (overlap,), (from_means,) = rule.decide(
        sample, by_name[first], coefficients, sample.means[np.newaxis], share
    )
    if lost and overlap > peak:
        first, overlap = rule.MEANS, straight
    source = rule.MEANS if from_means else first
    found = replace(
        found,
        status="still-rising",
        read_from=source,
        saturating_overlap_mm=None if other == rule.RISING else float(other),
    )
    if overlap != rule.RISING:
        found = at_optimum(found, kind, by_name[source], overlaps, float(overlap), share)
        untested = () if overlap in overlaps else (float(overlap),)
        tests = tuple(replace(t, on_plateau=bool(t.overlap_mm >= overlap)) for t in found.tests)
        found = replace(found, next_overlaps_mm=untested, tests=tests)
        found = replace(found, limited_by=FALLING if lost else PLATEAU)
        # Where the shape is assumed, the interval also spans the straight line between the means.
        shapes = (first, rule.MEANS) if few and first == rule.SATURATING else (first,)
        draws = [rule.bootstrap(sample, coefficients[0], settings, one) for one in shapes]
        found = _with_interval(found, float(overlap), draws, settings)
    found = replace(found, notes=(*found.notes, *advice.curve_notes(found, trend, sample)))
    return with_yield(found, by_name[source], overlaps)


def at_optimum(
    found: Recommendation, kind: str, curve: rule.Curves, overlaps: Array, at: float, share: float
) -> Recommendation:
    force = float(curve(np.array([at]))[0, 0])
    return replace(
        found,
        status="optimum",
        overlap_mm=at,
        lambda_p=at / found.width_mm,
        force_N=force,
        tau_MPa=force / (BONDS[kind] * at * found.width_mm),
        crossing_mm=_reaches(curve, overlaps, share * curve(rule.dense(overlaps)).max()),
        limited_by=PLATEAU,
    )


def _reaches(curve: rule.Curves, overlaps: Array, load: float) -> float | None:
    """The first overlap in the tested range at which the curve reaches a load."""
    x = np.linspace(overlaps[0], overlaps[-1], 4001)
    above = curve(x)[0] >= load
    return round(float(x[np.argmax(above)]), 2) if above.any() else None


def with_yield(found: Recommendation, curve: rule.Curves, overlaps: Array) -> Recommendation:
    start = None if found.yield_force_N is None else _reaches(curve, overlaps, found.yield_force_N)
    found = replace(found, yield_overlap_mm=start)
    if start is None or (found.overlap_mm is not None and start > found.overlap_mm):
        return found
    if start > overlaps[0] or len(overlaps) == 1:
        return replace(found, limited_by=YIELD)
    note = f"The adherend yields before the bond fails even at {overlaps[0]:g} mm; shorter may do."
    return replace(found, limited_by=YIELD, notes=(note, *found.notes))


def _with_interval(
    found: Recommendation, optimum: float, draws: list[Array | None], settings: FitSettings
) -> Recommendation:
    if draws[0] is None:
        note = "No interval for the optimum: the points have no scatter of their own."
        return replace(found, notes=(*found.notes, note))
    tail = (1 - settings.confidence) / 2
    ends = np.quantile(np.array(draws), [tail, 1 - tail], axis=1, method="inverted_cdf")
    low, high = min(*ends[0], optimum), max(*ends[1], optimum)
    return replace(
        found,
        interval_low_mm=float(low),
        interval_high_mm=float(high) if np.isfinite(high) else None,
        confidence=settings.confidence,
    )
