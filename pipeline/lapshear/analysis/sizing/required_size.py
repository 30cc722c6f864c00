"""The shortest overlap that carries a load and passes the last check, or else the least width."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lapshear.analysis.results.recommendation import DesignCurve, Recommendation, Sizing
from lapshear.analysis.sizing.load_limits import (
    LoadLimit,
    adherend_limits,
    exceeds,
    limits_from_tests,
    objection,
)
from lapshear.findings import NOTHING, Finding, Quantity, caution, decisive, phrase, sentences

# A width is extrapolated past this many times the widest tested, or that share of the narrowest.
_WIDTH_REACH = 2.0
# Widths within this ratio are one nominal width.
_SAME_WIDTH = 1.01
# Past this share of its top, a model's curve gains too little for the overlap that it costs.
_USEFUL_SHARE = 0.95
_MOST_STEPS = 400
_MOST_WIDENINGS = 100


@dataclass(frozen=True)
class _DesignCase:
    """A design load (N), and the joint that is to carry it. `curve` is its design curve."""

    recommendation: Recommendation
    curve: DesignCurve
    load: float
    allow_yield: bool

    def objection(self, overlap: float, width: float) -> Finding:
        return objection(self.recommendation, overlap, width, self.load, self.allow_yield)

    def adherend_limits(self, width: float) -> list[LoadLimit]:
        return adherend_limits(self.recommendation, width, self.allow_yield)

    def exceeded_adherend_limits(self, width: float) -> list[LoadLimit]:
        return [limit for limit in self.adherend_limits(width) if exceeds(self.load, limit.force)]


def size(
    recommendation: Recommendation,
    load: float,
    width: float | None = None,
    safety_factor: float = 1.0,
    allow_yield: bool = False,
) -> Sizing:
    """Sizes a joint for `load` × `safety_factor` (N). Lengths are rounded up to 0.1 mm."""
    width = width or recommendation.width_mm
    sizing = Sizing(design_load_N=load * safety_factor, design_width_mm=width)
    curve = recommendation.design
    if curve is None or max(curve.loads) <= 0:
        reason = recommendation.no_design if curve is None else phrase("scatter-too-large")
        return replace(sizing, warnings=(decisive("no-design-load", reason=reason),))

    case = _DesignCase(recommendation, curve, sizing.design_load_N, allow_yield)
    sizing = replace(sizing, basis=curve.basis)
    if overlap := _shortest_overlap(case, width):
        sizing = replace(sizing, required_overlap_mm=overlap)
    else:
        sizing = replace(sizing, warnings=(_why_no_overlap(case, width),))
        if (wider := _least_width(case, width)) is None:
            return sizing
        overlap, width = wider
        sizing = replace(sizing, required_width_mm=width, at_overlap_mm=overlap)
    extrapolations = _extrapolations(curve, overlap, width)
    warnings = (*sizing.warnings, *extrapolations, *_cautions(case, overlap, width))
    return replace(sizing, extrapolated=bool(extrapolations), warnings=warnings)


# Reading a design curve at any overlap and width


def width_share(curve: DesignCurve, width: float) -> float:
    """The share of the curve that a width carries: a power law between the tested widths."""
    if not curve.width_shares:
        return 1.0
    log_widths = [math.log(one) for one in curve.widths_mm]
    log_shares = [math.log(one) for one in curve.width_shares]
    return math.exp(_interpolate(log_widths, log_shares, math.log(width)))


def _design_force(curve: DesignCurve, overlap: float, width: float) -> float:
    return _interpolate(curve.overlaps_mm, curve.loads, overlap) * width_share(curve, width) * width


def _interpolate(xs: Sequence[float], ys: Sequence[float], at: float) -> float:
    """Straight between the points, and level outside them."""
    i = bisect_right(xs, at)
    if i == 0:
        return ys[0]
    if i == len(xs):
        return ys[-1]
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (at - xs[i - 1]) / (xs[i] - xs[i - 1])


def _round_up(length: float) -> float:
    return math.ceil(length * 10 - 1e-9) / 10


# The search


def _shortest_overlap(case: _DesignCase, width: float) -> float | None:
    if case.exceeded_adherend_limits(width):
        return None
    for overlap in _carrying_overlaps(case, width):
        if not case.objection(overlap, width):
            return overlap
    return None


def _carrying_overlaps(case: _DesignCase, width: float) -> Iterator[float]:
    """Overlaps at which the design curve reaches the load, from the shortest on."""
    curve, xs = case.curve, case.curve.overlaps_mm
    load = case.load / (width * width_share(curve, width)) * (1 - 1e-12)
    step = _round_up((xs[-1] - xs[0]) / _MOST_STEPS) or 0.1

    def carries(overlap: float) -> bool:
        return _interpolate(xs, curve.loads, overlap) >= load

    if curve.loads[0] >= load:
        yield xs[0]
    for (x0, y0), (x1, y1) in pairwise(zip(xs, curve.loads, strict=True)):
        if max(y0, y1) < load:
            continue
        x = _round_up(x0 if y0 >= load else x0 + (x1 - x0) * (load - y0) / (y1 - y0))
        while x < x1 and carries(x):
            yield x
            x = _round_up(x + step)
        if y1 >= load:
            # Rounding up must not leave the tested range, or the curve.
            x = _round_up(x1)
            may_round = x1 != curve.tested_up_to_mm and x <= xs[-1] and carries(x)
            yield x if may_round else x1


def _least_width(case: _DesignCase, width: float) -> tuple[float, float] | None:
    """(overlap, width). Load per width may drop with width, so it is widened until it holds."""
    for _ in range(_MOST_WIDENINGS):
        if (force := _joint_capacity(case, width)) <= 0:
            return None
        if force >= case.load * (1 - 1e-12) and (overlap := _shortest_overlap(case, width)):
            return overlap, width
        width = _round_up(max(width * case.load / force, width + 0.1))
    return None


def _joint_capacity(case: _DesignCase, width: float) -> float:
    """The most force that a width may carry, at the overlaps that were tested or are of use."""
    curve = case.curve
    if curve.from_tests:
        longest = curve.tested_up_to_mm
    else:
        enough = _USEFUL_SHARE * max(curve.loads)
        longest = min(x for x, y in zip(curve.overlaps_mm, curve.loads, strict=True) if y >= enough)
    adherends = [limit.force for limit in case.adherend_limits(width)]
    return min([_bond_capacity(case, width, longest), *adherends])


def _bond_capacity(case: _DesignCase, width: float, longest: float) -> float:
    """The most force that the curve and the tests allow, at overlaps up to `longest`."""
    curve = case.curve
    overlaps = [x for x in curve.overlaps_mm if x <= max(longest, curve.overlaps_mm[0])]
    strongest_first = sorted(((_design_force(curve, x, width), x) for x in overlaps), reverse=True)
    capacity = 0.0
    for force, overlap in strongest_first:
        if force <= capacity:
            break
        tests = [limit.force for limit in limits_from_tests(case.recommendation, overlap, width)]
        capacity = max(capacity, min([force, *tests]))
    return capacity


# What to say about a size


def _why_no_overlap(case: _DesignCase, width: float) -> Finding:
    if exceeded := case.exceeded_adherend_limits(width):
        limits = [limit.reason for limit in reversed(exceeded)]
        return decisive("adherend-too-narrow", width=Quantity(width, "mm"), limits=limits)
    curve = case.curve
    longest = curve.tested_up_to_mm if curve.from_tests else math.inf
    most, best = max((_design_force(curve, x, width), x) for x in curve.overlaps_mm if x <= longest)
    if most >= case.load:
        return decisive("tests-contradict-size", reason=case.objection(best, width))
    good_for = decisive(
        "bond-good-for",
        width=Quantity(width, "mm"),
        force=Quantity(_bond_capacity(case, width, longest), "N", "down"),
        from_tests=curve.from_tests,
    )
    return sentences([good_for, curve.beyond])


def _extrapolations(curve: DesignCurve, overlap: float, width: float) -> list[Finding]:
    findings = []
    if overlap > curve.tested_up_to_mm:
        longest = Quantity(curve.tested_up_to_mm, "mm")
        findings.append(caution("overlap-extrapolated", longest=longest, model=curve.model))
    if not curve.widths_mm:
        return findings
    narrowest, widest = curve.widths_mm[0], curve.widths_mm[-1]
    if width > widest * _width_reach(curve, curve.width_shares[-1]):
        findings.append(caution("width-extrapolated", nearest=Quantity(widest, "mm")))
    elif width < narrowest / _width_reach(curve, curve.width_shares[0]):
        findings.append(caution("width-extrapolated", nearest=Quantity(narrowest, "mm")))
    return findings


def _width_reach(curve: DesignCurve, share_at_end: float) -> float:
    """Where load per width drops towards an end of the tested widths, nothing past it is known."""
    return _SAME_WIDTH if share_at_end < max(curve.width_shares) else _WIDTH_REACH * _SAME_WIDTH


def _cautions(case: _DesignCase, overlap: float, width: float) -> list[Finding]:
    curve = case.curve
    cautions: list[Finding] = []
    if width_share(curve, width) < 1:
        cautions += curve.width_notes
    if curve.caveats and (reason := curve.caveats[bisect_right(curve.overlaps_mm, overlap) - 1]):
        cautions.append(caution("size-outside-model-range", model=curve.model, reason=reason))
    if overlap == curve.overlaps_mm[0]:
        cautions.append(caution("shorter-not-judged", from_tests=curve.from_tests))
    longest_fails = _design_force(curve, curve.overlaps_mm[-1], width) < case.load
    if case.recommendation.fall_pct and longest_fails:
        *_, last = _carrying_overlaps(case, width)
        longest = Quantity(max(last, overlap), "mm", "down")
        cautions.append(decisive("keep-overlap-under", longest=longest))
    if about_yield := _yield_caution(case, overlap, width):
        cautions.append(about_yield)
    return [*cautions, *curve.cautions]


def _yield_caution(case: _DesignCase, overlap: float, width: float) -> Finding:
    recommendation, curve = case.recommendation, case.curve
    yield_force = recommendation.yield_force_N
    if yield_force is None and recommendation.allowable_force_N is None:
        return caution("size-not-checked-for-yield")
    if yield_force and exceeds(case.load / width, yield_force / recommendation.width_mm):
        needed = _round_up(case.load * recommendation.width_mm / yield_force)
        return caution("yields-unless-wider", width=Quantity(needed, "mm", "up"))
    if curve.surface_yield:
        start = _interpolate(curve.overlaps_mm, curve.surface_yield, overlap) * width
        if case.load > start:
            return caution("surface-yields-under-load", force=Quantity(start, "N", "down"))
    return NOTHING
