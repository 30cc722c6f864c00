"""The optimum overlap and the size for a load, as `recommend` and the report give them.

Standard library only, so that a stored answer is given at once.
"""

from lapshear.analysis.results.recommendation import (
    FALLING,
    NO_ANSWER,
    YIELD,
    Recommendation,
    Sizing,
)
from lapshear.analysis.sizing import paper_overlap, paper_sizing, width_share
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
    """All that `recommend` says of one series or joint. The first line is the answer."""
    if optimum.design is not None and not optimum.design.from_tests:
        if sizing:
            lines = sizing_lines(sizing, units)
        else:
            lines = _calculated_optimum(optimum, units, width, allow_yield)
        if optimum.notes:
            lines.append(" ".join(map(units.say, optimum.notes)))
        return lines
    if sizing is None:
        lines = [verdict(optimum, units, allow_yield), *details(optimum, units, width, allow_yield)]
        if text := interval(optimum, units):
            lines.append(f"{text}.")
        return lines + paper_lines(optimum, units, width, None, allow_yield)
    lines = sizing_lines(sizing, units)
    if yields_first(optimum, allow_yield):
        overlap = _yield_overlap(optimum, units)
        lines.append(f"The mean load reaches the yield force at {overlap} overlap.")
    elif optimum.status == "optimum":
        lines.append(f"The load is at its best from {_best_overlap(optimum, units)}.")
    return lines + paper_lines(optimum, units, width, sizing.design_load_N, allow_yield)


def sizing_lines(sizing: Sizing, units: Units) -> list[str]:
    """The answer first."""
    load, width = units.show(sizing.design_load_N, "N"), units.show(sizing.design_width_mm, "mm")
    mark = " (EXTRAPOLATION)" if sizing.extrapolated else ""
    if sizing.required_overlap_mm is not None:
        size = f"an overlap of {units.show(sizing.required_overlap_mm, 'mm', 'up'):.4g}{mark}"
    elif sizing.required_width_mm is not None and sizing.at_overlap_mm is not None:
        wider = units.show(sizing.required_width_mm, "mm", "up")
        overlap = units.show(sizing.at_overlap_mm, "mm", "up")
        size = f"no overlap carries it. A width of {wider:g} would, at {overlap:.4g} overlap{mark}"
    else:
        size = "no answer"
    lines = [f"For {load} on {width:g} width: {size}.", *map(units.say, sizing.warnings)]
    if sizing.basis:
        lines.append(f"Sized on the {units.say(sizing.basis)}.")
    return lines


def verdict(optimum: Recommendation, units: Units, allow_yield: bool = False) -> str:
    """The one overlap to use: where the adherend yields, if that comes before the optimum."""
    if optimum.status == NO_ANSWER:
        return f"No answer: {units.say(optimum.no_design)}"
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
        sizes.append(f"Keeping λp at this width, as they do, would give {shown}.")
    if sizes:
        caution = "That rests on the mean load and on one tested width: it is no design size."
        return [" ".join([*sizes, caution])]
    if objection and load:
        return [
            f"The size by {_PAPERS_RULE} is not given, as it would fail: {units.say(objection)}."
        ]
    return []


def _calculated_optimum(
    optimum: Recommendation, units: Units, width: float | None, allow_yield: bool
) -> list[str]:
    assert optimum.design is not None
    first, longest = verdict(optimum, units, allow_yield), optimum.design.tested_up_to_mm
    overlap = optimum.yield_overlap_mm if yields_first(optimum, allow_yield) else optimum.overlap_mm
    if overlap is not None and overlap > longest:
        first += f" (EXTRAPOLATION: the longest tested overlap is {units.show(longest, 'mm'):g})"
    return [
        first,
        *_forces(optimum, units, width, allow_yield),
        *_tests_to_make(optimum, units, allow_yield),
        *map(units.say, optimum.design.cautions),
    ]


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
            share = width_share(optimum.design, width) / width_share(
                optimum.design, optimum.width_mm
            )
        force = units.show(optimum.force_N * wider * share, "N")
        tau = units.show((optimum.tau_MPa or 0) * share, "MPa")
        name = "Mean load" if _is_failure_load(optimum) else "Capacity"
        text = f"{name} there: {force:rounded} on {units.show(width, 'mm'):g} width (τ = {tau})."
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


def _is_failure_load(optimum: Recommendation) -> bool:
    """An elastic model gives only a capacity, and has no interval."""
    if optimum.design is None or optimum.design.from_tests:
        return True
    return optimum.predicted is not None and bool(optimum.predicted.low)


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
    text = f"{units.show(optimum.overlap_mm, 'mm'):g} (λp = {optimum.lambda_p:.3g})"
    if optimum.fall_pct:
        text += f"; past it the load falls by about {optimum.fall_pct:.0f} %"
    return text
