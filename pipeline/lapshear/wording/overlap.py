"""Trends, the optimum overlap, and the load to design with."""

from lapshear.wording import Words
from lapshear.wording.quantities import Shown


def _extrapolation_ends(model: str, longest: Shown, reason: str) -> str:
    ending = f"; it ends there: {reason}." if reason else "."
    return f"By {model}, no overlap up to {longest:.4g} will do{ending}"


SENTENCES: dict[str, Words] = {
    # The series' data
    "validation-only": "every row is for validation",
    "validation-rows-not-fitted": "Every row is for validation, and those are never fitted.",
    "no-size-is-safe": (
        "{fell_apart} of {specimens} specimens fell apart without load: no size is safe."
    ),
    "substrate-failures-in-trend": (
        "{count} specimens broke in the substrate. They count in the joint's trend, and are only a "
        "lower bound for the bond."
    ),
    # Widths
    "forces-scaled-to-width": "Forces of other widths are scaled to {width:g} by load per width.",
    "width-out-of-trend": (
        "Joints {width:g} wide differ in load per width, so they stay out of the trend."
    ),
    "width-carries-less": (
        "Width matters: at {overlap:g} overlap, joints {width:g} wide carried {loss_pct:.0f} % "
        "less load per width than those {usual_width:g} wide lead one to expect. Sizes allow for "
        "it."
    ),
    "level-under-expected": (
        "The tests at {overlap:g} overlap broke {loss_pct:.0f} % under what was expected. Every "
        "size allows for it."
    ),
    # Trends
    "trends-need-loads": "needs calibration loads",
    "trends-need-overlaps": "needs tests at two or more overlaps",
    "polynomial-negative": "it is negative within the tested range",
    "polynomial-swings": "it swings between the tested overlaps",
    "polynomial-misses-means": "it misses the mean loads",
    "polynomial-misses-plateau": "it misses the plateau",
    "polynomial-not-credible": (
        "The polynomial is not credible: {reason}. Read from the {read_from}."
    ),
    "trend-lacks-fit": (
        "The force trend shows lack of fit: it misses by more than replicates scatter."
    ),
    # The optimum
    "load-falls": (
        "The load falls by {loss_pct:.0f} % from {peak:g} to {longest:g}. A sound joint does not: "
        "look for voids, uneven cure or misalignment in the long specimens."
    ),
    "saturating-curve-still-rising": "The saturating curve disagrees: it is still rising.",
    "saturating-curve-disagrees": (
        "The saturating curve disagrees: it puts the optimum at {optimum:g}."
    ),
    "plateau-from-shortest-overlap": (
        "The shortest tested overlap is already on the plateau; shorter may do."
    ),
    "optimum-between-tests": (
        "The tested overlaps lie far apart here, so this is the curve's own crossing."
    ),
    "optimum-without-interval": (
        "No interval for the optimum: the points have no scatter of their own."
    ),
    "yields-at-shortest-overlap": (
        "The adherend yields before the bond fails even at {overlap:g}; shorter may do."
    ),
    # What the design curve is
    "basis-tolerance-bound": "lower tolerance bound (90 % of joints, 95 % confidence)",
    "basis-mean-load": (
        "mean load, which half the joints fall short of (too few replicates for a bound)"
    ),
    # The design curve past the longest tested overlap
    "longer-is-weaker": "Longer overlaps are weaker.",
    "longer-adds-nothing": "The load has levelled off, so a longer overlap adds nothing.",
    "longest-broke-in-substrate": "The longest joints broke in the substrate, not in the bond.",
    "longest-near-ultimate": (
        "The longest joints nearly broke the adherend, so a longer overlap adds little."
    ),
    "longer-needs-tests": "Longer overlaps need tests, or a model that fits them.",
    "the-model": "the {name} model",
    "model-with-point-stress": "{name} with the point-stress law",
    "extrapolation-ends": _extrapolation_ends,
    "adherend-at-its-limit": "the adherend is at its limit",
    # The point-stress law
    "point-stress-without-model": "no closed form covers this joint",
    "point-stress-needs-overlaps": "It needs characteristic lengths at two or more overlaps.",
    "point-stress-without-uncertainty": "Its uncertainty is not identifiable: no point is spare.",
}
