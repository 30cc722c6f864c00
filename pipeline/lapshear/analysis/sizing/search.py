"""The shortest overlap that carries a load and passes the last check, or else the least width."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from lapshear.analysis.results.recommendation import DesignCurve, Recommendation, Sizing
from lapshear.analysis.sizing.check import Ceiling, adherend_ceilings, objection, tested_ceilings
from lapshear.analysis.sizing.curve import between, design_force, round_up, width_share
from lapshear.notation.rounding import digits
from lapshear.wording import say

# A width more than this many times the widest tested, or below that share of the narrowest.
_WIDTH_REACH = 2.0
# Widths within this ratio are one nominal width.
_NOMINAL = 1.01
# Past this share of its top, a model's curve gains too little for the overlap that it costs.
_OF_USE = 0.95
_MOST_STEPS = 400
_MOST_WIDENINGS = 100


@dataclass(frozen=True)
class _Duty:
    found: Recommendation
    curve: DesignCurve
    load: float
    allow_yield: bool


def size(
    found: Recommendation,
    load: float,
    width: float | None = None,
    safety_factor: float = 1.0,
    allow_yield: bool = False,
) -> Sizing:
    """Sizes a joint for `load` × `safety_factor` (N). Lengths are rounded up to 0.1 mm."""
    width, load, curve = width or found.width_mm, load * safety_factor, found.design
    sizing = Sizing(design_load_N=load, design_width_mm=width)
    if curve is None or max(curve.loads) <= 0:
        why = found.no_design if curve is None else "the scatter is too large"
        return replace(sizing, warnings=(f"The data give no load to design with: {why}.",))

    duty = _Duty(found, curve, load, allow_yield)
    sizing = replace(sizing, basis=curve.basis)
    if overlap := _shortest(duty, width):
        sizing = replace(sizing, required_overlap_mm=overlap)
    else:
        sizing = replace(sizing, warnings=(_why_not(duty, width),))
        if (wider := _least_width(duty, width)) is None:
            return sizing
        overlap, width = wider
        sizing = replace(sizing, required_width_mm=width, at_overlap_mm=overlap)
    beyond = tuple(_extrapolations(duty, overlap, width))
    warnings = (*sizing.warnings, *beyond, *_cautions(duty, overlap, width), *curve.cautions)
    return replace(sizing, extrapolated=bool(beyond), warnings=warnings)


def _shortest(duty: _Duty, width: float) -> float | None:
    if any(duty.load > c.force * (1 + 1e-9) for c in _adherends(duty, width)):
        return None
    carrying = _carrying(duty.curve, duty.load / (width * width_share(duty.curve, width)))
    passing = (
        x for x in carrying if not objection(duty.found, x, width, duty.load, duty.allow_yield)
    )
    return next(passing, None)


def _adherends(duty: _Duty, width: float) -> list[Ceiling]:
    return list(adherend_ceilings(duty.found, width, duty.allow_yield))


def _carrying(curve: DesignCurve, load: float) -> Iterator[float]:
    """Overlaps at which the curve reaches a load per width, from the shortest on."""
    xs, load = curve.overlaps_mm, load * (1 - 1e-12)
    step = round_up((xs[-1] - xs[0]) / _MOST_STEPS) or 0.1
    if curve.loads[0] >= load:
        yield xs[0]
    for (x0, y0), (x1, y1) in pairwise(zip(xs, curve.loads, strict=True)):
        if max(y0, y1) < load:
            continue
        x = round_up(x0 if y0 >= load else x0 + (x1 - x0) * (load - y0) / (y1 - y0))
        while x < x1 and between(xs, curve.loads, x) >= load:
            yield x
            x = round_up(x + step)
        if y1 >= load:
            x = round_up(x1)
            holds = x1 != curve.tested_up_to_mm and x <= xs[-1]
            yield x if holds and between(xs, curve.loads, x) >= load else x1


def _bond(duty: _Duty, width: float, reach: float) -> float:
    """The most force that the curve and the tests allow, at overlaps up to `reach`."""
    found, curve, bond = duty.found, duty.curve, 0.0
    overlaps = [x for x in curve.overlaps_mm if x <= max(reach, curve.overlaps_mm[0])]
    for force, x in sorted(((design_force(curve, x, width), x) for x in overlaps), reverse=True):
        if force <= bond:
            break
        bond = max(bond, min([force, *(one.force for one in tested_ceilings(found, x, width))]))
    return bond


def _strongest(duty: _Duty, width: float) -> float:
    """The most force that a width may carry, at the overlaps that were tested or are of use."""
    curve, reach = duty.curve, duty.curve.tested_up_to_mm
    if not curve.from_tests:
        enough = _OF_USE * max(curve.loads)
        reach = next(x for x, y in zip(curve.overlaps_mm, curve.loads, strict=True) if y >= enough)
    return min([_bond(duty, width, reach), *(one.force for one in _adherends(duty, width))])


def _least_width(duty: _Duty, width: float) -> tuple[float, float] | None:
    """(overlap, width). Load per width may drop with width, so it is widened until it holds."""
    for _ in range(_MOST_WIDENINGS):
        if (force := _strongest(duty, width)) <= 0:
            return None
        if force >= duty.load * (1 - 1e-12) and (overlap := _shortest(duty, width)):
            return overlap, width
        width = round_up(max(width * duty.load / force, width + 0.1))
    return None


def _why_not(duty: _Duty, width: float) -> str:
    if passed := [c for c in _adherends(duty, width) if duty.load > c.force * (1 + 1e-9)]:
        reasons = " and ".join(ceiling.reason for ceiling in reversed(passed))
        return f"On {width:g} mm width {reasons.replace('and the adherend', 'and')}."
    found, curve = duty.found, duty.curve
    reach = curve.tested_up_to_mm if curve.from_tests else math.inf
    most, best = max((design_force(curve, x, width), x) for x in curve.overlaps_mm if x <= reach)
    if most >= duty.load:
        against = objection(found, best, width, duty.load, duty.allow_yield)
        return f"The tests speak against it: {against}."
    what = "the tested overlaps are" if curve.from_tests else "the bond is"
    good_for = f"On {width:g} mm width {what} good for {digits(_bond(duty, width, reach))} N."
    return f"{good_for} {curve.beyond}".rstrip()


def _extrapolations(duty: _Duty, overlap: float, width: float) -> Iterator[str]:
    curve = duty.curve
    if overlap > curve.tested_up_to_mm:
        longest = f"{curve.tested_up_to_mm:g} mm"
        yield f"Extrapolated past the longest tested overlap, {longest}, by {curve.model}. Test it."
    if not curve.widths_mm:
        return
    end = -1 if width > curve.widths_mm[-1] else 0
    nearest = curve.widths_mm[end]
    # Where the load per width is dropping at this end, the tests vouch for nothing past it.
    reach = 1.0 if curve.width_shares[end] < max(curve.width_shares) else _WIDTH_REACH
    reach *= _NOMINAL
    if (width > nearest * reach) if end else (width < nearest / reach):
        yield f"Extrapolated in width: the nearest tested is {nearest:g} mm. Test this width."


def _cautions(duty: _Duty, overlap: float, width: float) -> Iterator[str]:
    found, curve = duty.found, duty.curve
    if width_share(curve, width) < 1:
        yield from curve.width_notes
    if curve.caveats and (why := curve.caveats[bisect_right(curve.overlaps_mm, overlap) - 1]):
        yield f"Here {curve.model} is outside its range: {say(why)}."
    if overlap == curve.overlaps_mm[0]:
        which = "tested" if curve.from_tests else "calculated"
        yield f"This is the shortest {which} overlap; shorter ones are not judged."
    if found.fall_pct and design_force(curve, curve.overlaps_mm[-1], width) < duty.load:
        *_, longest = _carrying(curve, duty.load / (width * width_share(curve, width)))
        yield f"Keep the overlap under {max(longest, overlap):g} mm: longer joints are weaker."
    if found.yield_force_N is None and found.allowable_force_N is None:
        yield "Adherend yield is not checked: that needs thickness and yield_strength."
    elif found.yield_force_N and duty.load / width > found.yield_force_N / found.width_mm * (
        1 + 1e-9
    ):
        needed = round_up(duty.load * found.width_mm / found.yield_force_N)
        yield f"The adherend yields under this load, unless it is {needed:g} mm wide."
    elif curve.surface_yield:
        start = between(curve.overlaps_mm, curve.surface_yield, overlap) * width
        if duty.load > start:
            yield (
                f"Bending yields the adherend's surface beside the overlap from {digits(start)} N. "
                "The section holds, but the joint may keep a set."
            )
