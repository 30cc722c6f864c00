"""The optimum overlap and the size for a load, as `recommend` and the report give them.

Standard library only, so that a stored answer is given at once.
"""

from lapshear.analysis.design import paper_overlap, paper_sizing
from lapshear.analysis.results.recommendation import (
    FALLING,
    NO_ANSWER,
    YIELD,
    Recommendation,
    Sizing,
)
from lapshear.report.design import about_this_answer, size_in_words
from lapshear.wording import Units

ALLOWABLE_CAUTION = (
    "A lap-shear strength or allowable belongs to the tested joint, not to the adhesive: it does "
    "not carry over to other adherends, thicknesses or overlaps."
)
_PAPERS_RULE = "Müller and Herák's Eqs. 33 and 34"


def answer(
    optimum: Recommendation,
    sizing: Sizing | None,
    units: Units,
    width: float | None,
    allow_yield: bool,
) -> list[str]:
    """All that `recommend` says of one tested series. The first line is the answer."""
    if sizing is None:
        lines = [verdict(optimum, units, allow_yield), *details(optimum, units, width, allow_yield)]
        if text := interval(optimum, units):
            lines.append(f"{text}.")
        return lines + paper_lines(optimum, units, width, None, allow_yield)
    lines = [size_in_words(sizing, units), *map(units.say, about_this_answer(sizing.warnings))]
    if sizing.basis:
        lines.append(f"Sized on the {units.say(sizing.basis)}.")
    if yields_first(optimum, allow_yield):
        overlap = _yield_overlap(optimum, units)
        lines.append(f"The mean load reaches the yield force at {overlap} overlap.")
    elif optimum.status == "optimum":
        lines.append(f"The load is at its best from {_best_overlap(optimum, units)}.")
    return lines + paper_lines(optimum, units, width, sizing.design_load_N, allow_yield)


def optimum_of_part(
    optimum: Recommendation, units: Units, width: float | None, allow_yield: bool
) -> list[str]:
    """The answer first. Its warnings are in the recommendation's `notes`."""
    if optimum.status == NO_ANSWER:
        return ["No answer."]
    first = verdict(optimum, units, allow_yield)
    if any(note.code == "overlap-extrapolated" for note in optimum.notes):
        first += " (EXTRAPOLATION)"
    return [first, *_forces(optimum, units, width, allow_yield)]


def verdict(optimum: Recommendation, units: Units, allow_yield: bool = False) -> str:
    """The one overlap to use: where the adherend yields, if that comes before the optimum."""
    if yields_first(optimum, allow_yield):
        return f"{_yield_overlap(optimum, units)}, where the adherend starts to yield"
    if optimum.status == "still-rising":
        return "No optimum: the load is still rising at the longest overlap"
    if optimum.status == "too-few-overlaps":
        return "No optimum: it needs tests at three or more overlaps"
    return _best_overlap(optimum, units)


def yields_first(optimum: Recommendation, allow_yield: bool = False) -> bool:
    """Tests at one overlap do not show where that starts."""
    one_overlap = len({test.overlap_mm for test in optimum.tests}) == 1
    return optimum.limited_by == YIELD and not allow_yield and not one_overlap


def limit(optimum: Recommendation, units: Units) -> str:
    if optimum.limited_by == YIELD and optimum.yield_overlap_mm is not None:
        return f"Limited by adherend yield, from {units.show(optimum.yield_overlap_mm, 'mm'):.1f}"
    if optimum.limited_by == FALLING:
        return "Limited by the falling load"
    return "Limited by the plateau" if optimum.limited_by else ""


def interval(optimum: Recommendation, units: Units) -> str:
    low, high = optimum.interval_low_mm, optimum.interval_high_mm
    if low is None or optimum.confidence is None:
        return ""
    end = "beyond the tested range" if high is None else f"{units.show(high, 'mm'):g}"
    span = end if high == low else f"from {units.show(low, 'mm'):g} to {end}"
    of = " of the bond's own optimum" if optimum.limited_by == YIELD else ""
    return f"{100 * optimum.confidence:g} % bootstrap interval{of}: {span}"


def details(
    optimum: Recommendation, units: Units, width: float | None = None, allow_yield: bool = False
) -> list[str]:
    """What stands behind the verdict, with forces scaled to `width`."""
    return [
        *_forces(optimum, units, width, allow_yield),
        *map(units.say, optimum.notes),
        *_tests_to_make(optimum, units, allow_yield),
    ]


def paper_lines(
    optimum: Recommendation,
    units: Units,
    width: float | None = None,
    load: float | None = None,
    allow_yield: bool = False,
) -> list[str]:
    """The paper's sizes, for comparison. One that fails the last check is not shown."""
    sizes = []
    paper, objection = paper_sizing(optimum, load, allow_yield)
    if paper:
        sizes.append(
            f"For comparison, {_PAPERS_RULE} size a bond for {units.show(paper.force_N, 'N')} as "
            f"{units.show(paper.width_mm, 'mm')} wide by {units.show(paper.overlap_mm, 'mm')} long."
        )
    overlap = paper_overlap(optimum, width, load, allow_yield) if width else None
    if overlap and width != optimum.width_mm:
        shown = units.show(overlap, "mm")
        sizes.append(
            f"Keeping the ratio of overlap to width, as Müller and Herák do, would give {shown}."
        )
    if sizes:
        caution = "That rests on the mean load and on one tested width: it is no design size."
        return [" ".join([*sizes, caution])]
    if objection and load:
        return [
            f"The size by {_PAPERS_RULE} is not given, as it would fail: {units.say(objection)}."
        ]
    return []


def _forces(
    optimum: Recommendation, units: Units, width: float | None, allow_yield: bool
) -> list[str]:
    """The load at the optimum, and the adherend's yield force."""
    lines = []
    width = width or optimum.width_mm
    wider = width / optimum.width_mm
    if optimum.force_N is not None:
        share = 1.0
        if optimum.design:
            share = optimum.design.widths.at(width) / optimum.design.widths.at(optimum.width_mm)
        force = units.show(optimum.force_N * wider * share, "N")
        tau = units.show((optimum.tau_MPa or 0) * share, "MPa")
        text = f"Mean load there: {force:rounded} on {units.show(width, 'mm'):g} width (τ = {tau})."
        if yields_first(optimum, allow_yield):
            text = f"The bond's own optimum is {_best_overlap(optimum, units)}. {text}"
        lines.append(text)
    if optimum.yield_force_N is not None:
        reached = "which the mean load does not reach"
        if optimum.yield_overlap_mm is not None:
            reached = f"reached at {units.show(optimum.yield_overlap_mm, 'mm'):.1f}"
        text = f"Adherend yield force: {units.show(optimum.yield_force_N * wider, 'N')}, {reached}."
        if yields_first(optimum, allow_yield):
            text += " Longer buys nothing for design."
        lines.append(text)
    return lines


def _tests_to_make(optimum: Recommendation, units: Units, allow_yield: bool) -> list[str]:
    if not optimum.next_overlaps_mm or yields_first(optimum, allow_yield):
        return []
    overlaps = ", ".join(f"{units.show(one, 'mm'):g}" for one in optimum.next_overlaps_mm)
    return [f"Test next: {overlaps}."]


def _yield_overlap(optimum: Recommendation, units: Units) -> str:
    assert optimum.yield_overlap_mm is not None
    return f"{units.show(optimum.yield_overlap_mm, 'mm'):digits 2}"


def _best_overlap(optimum: Recommendation, units: Units) -> str:
    assert optimum.overlap_mm is not None
    text = f"{units.show(optimum.overlap_mm, 'mm'):g} ({optimum.lambda_p:.3g} × the width)"
    if optimum.fall_pct:
        text += f"; past it the load falls by about {optimum.fall_pct:.0f} %"
    return text
