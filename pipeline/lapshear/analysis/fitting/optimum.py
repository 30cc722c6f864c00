"""A series' optimum overlap, what limits it, and what to say about it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lapshear.analysis.fitting import rule
from lapshear.analysis.fitting.sample import Sample
from lapshear.analysis.recommendation import Recommendation
from lapshear.analysis.results.fits import Saturation, Trend
from lapshear.mechanics.joint import Array
from lapshear.settings import FitSettings


def recommend(
    name: str,
    sample: Sample,
    trend: Trend | None,
    saturation: Saturation | None,
    yield_force: float | None,
    settings: FitSettings,
) -> Recommendation:
    overlaps, share = sample.overlaps, settings.plateau_share
    means = rule.straight_between(overlaps, sample.means[np.newaxis])
    found = Recommendation(
        series=name,
        status="too-few-overlaps",
        provenance=sample.provenance,
        width_mm=sample.width,
        yield_force_N=yield_force,
        next_overlaps_mm=_next_overlaps(overlaps),
        notes=_sample_notes(sample),
    )
    if trend is None or saturation is None:
        return _with_yield(found, means, overlaps)

    coefficients = np.array([trend.coefficients])
    indices, from_means = rule.decide(sample, coefficients, sample.means[np.newaxis], share)
    curve = means if from_means[0] else rule.polynomials(coefficients)
    other = rule.apply_rule(lambda x: saturation.force(x)[np.newaxis], overlaps, share)[0]
    found = replace(
        found,
        status="still-rising",
        saturating_overlap_mm=None if other == rule.RISING else float(overlaps[other]),
    )
    if indices[0] != rule.RISING:
        overlap = float(overlaps[indices[0]])
        force = float(curve(np.array([overlap]))[0, 0])
        found = replace(
            found,
            status="optimum",
            overlap_mm=overlap,
            lambda_p=overlap / sample.width,
            force_N=force,
            tau_MPa=force / (overlap * sample.width),
            crossing_mm=_reaches(curve, overlaps, share * curve(rule.dense(overlaps)).max()),
            limited_by="plateau",
            next_overlaps_mm=(),
        )
        draws = rule.bootstrap(sample, coefficients[0], settings)
        found = _with_interval(found, overlap, draws, settings)
    found = replace(found, notes=(*_curve_notes(found, trend, sample, from_means[0]), *found.notes))
    return _with_yield(found, curve, overlaps)


def _reaches(curve: Callable[[Array], Array], overlaps: Array, load: float) -> float | None:
    """The first overlap in the tested range at which the curve reaches a load."""
    x = np.linspace(overlaps[0], overlaps[-1], 4001)
    above = curve(x)[0] >= load
    return round(float(x[np.argmax(above)]), 2) if above.any() else None


def _with_yield(
    found: Recommendation, curve: Callable[[Array], Array], overlaps: Array
) -> Recommendation:
    start = None if found.yield_force_N is None else _reaches(curve, overlaps, found.yield_force_N)
    found = replace(found, yield_overlap_mm=start)
    if start is None or (found.overlap_mm is not None and start > found.overlap_mm):
        return found
    where = f"from {start:.1f} mm" if start > overlaps[0] else f"even at {overlaps[0]:g} mm"
    note = f"The adherend yields before the bond fails {where}: longer buys nothing for design."
    return replace(found, limited_by="adherend yield", notes=(note, *found.notes))


def _with_interval(
    found: Recommendation, optimum: float, draws: Array | None, settings: FitSettings
) -> Recommendation:
    if draws is None:
        note = "No interval for the optimum: the points have no scatter of their own."
        return replace(found, notes=(*found.notes, note))
    tail = (1 - settings.confidence) / 2
    ends = np.quantile(draws, [tail, 1 - tail], method="inverted_cdf")
    low, high = min(ends[0], optimum), max(ends[1], optimum)
    return replace(
        found,
        interval_low_mm=float(low),
        interval_high_mm=float(high) if np.isfinite(high) else None,
        confidence=settings.confidence,
    )


def _curve_notes(
    found: Recommendation, trend: Trend, sample: Sample, from_means: bool
) -> list[str]:
    notes = []
    if from_means:
        notes.append("The polynomial misses the plateau, so the optimum is read from the means.")
    if found.saturating_overlap_mm != found.overlap_mm:
        other = found.saturating_overlap_mm
        verdict = "is still rising" if other is None else f"puts the optimum at {other:g} mm"
        notes.append(f"The saturating curve disagrees: it {verdict}.")
    if trend.lack_of_fit_p is not None and trend.lack_of_fit_p < 0.05:
        notes.append(
            "The force trend shows lack of fit: it misses by more than replicates scatter."
        )
    if found.overlap_mm == sample.overlaps[0]:
        notes.append("The shortest tested overlap is already on the plateau; shorter may do.")
    return notes


def _sample_notes(sample: Sample) -> tuple[str, ...]:
    notes = []
    if sample.several_widths:
        notes.append(f"Forces of other widths are scaled to {sample.width:g} mm by load per width.")
    if sample.substrate_failures:
        notes.append(
            f"{sample.substrate_failures} specimens broke in the substrate. They count in the "
            "joint's trend, are a lower bound for the bond, and stay out of adhesive calibration."
        )
    return tuple(notes)


def _next_overlaps(overlaps: Array) -> tuple[float, ...]:
    """Longer overlaps, to find the plateau; with few so far, others to shape the curve too."""
    wanted = [1.5 * overlaps[-1], 2 * overlaps[-1]]
    if len(overlaps) == 1:
        wanted = [overlaps[0] / 2, 2 * overlaps[0], 3 * overlaps[0], 4 * overlaps[0]]
    elif len(overlaps) == 2:
        wanted.append(overlaps.mean())
    steps = [5.0 if value > 15 else 2.5 if value > 5 else 0.5 for value in wanted]
    rounded = {float(round(value / step) * step) for value, step in zip(wanted, steps, strict=True)}
    return tuple(sorted(rounded - {0.0, *overlaps.tolist()}))
