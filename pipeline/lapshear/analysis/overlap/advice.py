"""What to say about an optimum, and what to test next."""

from lapshear.analysis.overlap import rule
from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Trend
from lapshear.analysis.results.recommendation import Recommendation
from lapshear.analysis.series import round_overlap
from lapshear.mechanics.values import Array

# Optima lie at one to three widths, so past this many a lone overlap is likely on its plateau.
_LONG = 3


def fall_notes(sample: Sample, lost: float | None) -> list[str]:
    if lost is None:
        return []
    peak, longest = sample.overlaps[sample.means.argmax()], sample.overlaps[-1]
    return [
        f"The load falls by {100 * lost:.0f} % from {peak:g} mm to {longest:g} mm. A sound joint "
        "does not: look for voids, uneven cure or misalignment in the long specimens."
    ]


def curve_notes(found: Recommendation, trend: Trend, sample: Sample) -> list[str]:
    notes = []
    if found.read_from != rule.POLYNOMIAL:
        why = trend.doubt or "it misses the plateau"
        notes.append(f"The polynomial is not credible: {why}. Read from the {found.read_from}.")
    elif trend.lack_of_fit_p is not None and trend.lack_of_fit_p < 0.05:
        notes.append(
            "The force trend shows lack of fit: it misses by more than replicates scatter."
        )
    if found.saturating_overlap_mm != found.overlap_mm and not found.fall_pct:
        other = found.saturating_overlap_mm
        verdict = "is still rising" if other is None else f"puts the optimum at {other:g} mm"
        notes.append(f"The saturating curve disagrees: it {verdict}.")
    if found.overlap_mm == sample.overlaps[0] and not found.fall_pct:
        notes.append("The shortest tested overlap is already on the plateau; shorter may do.")
    if found.overlap_mm is not None and found.overlap_mm not in sample.overlaps:
        notes.append("The tested overlaps lie far apart here, so this is the curve's own crossing.")
    return notes


def sample_notes(sample: Sample) -> list[str]:
    notes = []
    if sample.several_widths:
        notes.append(f"Forces of other widths are scaled to {sample.width:g} mm by load per width.")
    if sample.substrate_failures:
        notes.append(
            f"{sample.substrate_failures} specimens broke in the substrate. They count in the "
            "joint's trend, and are only a lower bound for the bond."
        )
    return notes


def next_overlaps(overlaps: Array, width: float) -> tuple[float, ...]:
    """Longer overlaps, to find the plateau; with few so far, others to shape the curve too."""
    wanted = [1.5 * overlaps[-1], 2 * overlaps[-1]]
    if len(overlaps) == 1:
        factors = (1 / 8, 1 / 4, 1 / 2) if overlaps[0] > _LONG * width else (1 / 2, 2, 3, 4)
        wanted = [factor * overlaps[0] for factor in factors]
    elif len(overlaps) == 2:
        wanted.append(overlaps.mean())
    return tuple(sorted({round_overlap(value) for value in wanted} - {0.0, *overlaps.tolist()}))
