"""The shortest overlap that passes the check, or else the least width."""

from dataclasses import replace
from itertools import count, pairwise

from lapshear.analysis.design.check import (
    Design,
    Duty,
    adherend_limits,
    bond_resistance,
    check,
    exceeds,
    gravest_first,
    reached_at,
)
from lapshear.analysis.design.evidence import round_up
from lapshear.analysis.results.design import BOND, TESTS, WEAKEST_TEST, Verification
from lapshear.analysis.results.recommendation import Sizing
from lapshear.findings import NOTHING, Finding, Quantity, caution, decisive, sentences

# Past this share of its top, a model's curve gains too little for the overlap that it costs.
_USEFUL_SHARE = 0.95
# A resistance under this share of another is clearly the weaker.
_CLEARLY_WEAKER = 0.95
_MOST_WIDENINGS, _STRAIGHT_TRIES = 100, 4
# Where no evidence holds, the check says why at any overlap.
_ANY_OVERLAP = 25.0


def verify(design: Design, duty: Duty, overlap: float, width: float | None = None) -> Verification:
    """The check of a joint as drawn. One that fails is told the size that would pass."""
    found = check(design, duty, overlap, width or design.width)
    advice = _other_overlaps(design, duty, found)
    if not found.passes and found.steps:
        advice.insert(0, _size_that_passes(design, duty, found.width_mm))
    return replace(found, warnings=gravest_first(_before(found, advice)))


def size(design: Design, duty: Duty, width: float | None = None) -> Sizing:
    """Lengths are rounded up to 0.1 mm."""
    width = width or design.width
    sizing = Sizing(design_load_N=duty.design_load, design_width_mm=width)
    if found := _shortest_passing(design, duty, width):
        return _with_size(
            replace(sizing, required_overlap_mm=found.overlap_mm), design, duty, found
        )

    best = _strongest(design, duty, width)
    why_not = _why_no_overlap(design, duty, best)
    if found := _least_width(design, duty, width):
        sizing = replace(sizing, required_width_mm=found.width_mm, at_overlap_mm=found.overlap_mm)
        return _with_size(sizing, design, duty, found, why_not)
    return replace(
        sizing,
        basis=best.basis,
        warnings=gravest_first([why_not, *best.warnings]),
        governed_by=best.governed_by,
        evidence=best.evidence,
        assumptions=best.assumptions,
    )


def _with_size(
    sizing: Sizing, design: Design, duty: Duty, found: Verification, why_not: Finding = NOTHING
) -> Sizing:
    advice = [why_not, *_other_overlaps(design, duty, found)]
    if found.overlap_mm == design.evidence.overlaps[0]:
        advice.append(caution("shorter-not-judged", from_tests=found.evidence == TESTS))
    return replace(
        sizing,
        basis=found.basis,
        extrapolated=found.extrapolated,
        warnings=gravest_first(_before(found, advice)),
        design_resistance_N=found.design_resistance_N,
        governed_by=found.governed_by,
        evidence=found.evidence,
        out_of_range=found.out_of_range,
        assumptions=found.assumptions,
    )


def _before(found: Verification, advice: list[Finding]) -> list[Finding]:
    """The advice goes before the check's warnings, unless one says that its ground is unknown."""
    leading = [one for one in found.warnings if one.code == "no-test-at-temperature-change"]
    return [*leading, *advice, *found.warnings]


# The search


def _shortest_passing(design: Design, duty: Duty, width: float) -> Verification | None:
    """Every trial overlap is checked in turn, since a level load may rise again."""
    limits = adherend_limits(design, width, duty.allow_yield)
    if limits and exceeds(duty.design_load, limits[0].load_N):
        return None
    failing = None
    for overlap in design.evidence.overlaps:
        found = check(design, duty, overlap, width)
        if found.passes:
            return found if failing is None else _edge(design, duty, found, failing)
        failing = found
    return None


def _edge(design: Design, duty: Duty, passing: Verification, failing: Verification) -> Verification:
    """The passing overlap next to a failing one, in tenths of a millimetre.

    The reserve is first taken to be straight between them. Where it is not, they are bisected.
    """
    for tries in count():
        short, long = sorted((passing.overlap_mm, failing.overlap_mm))
        first, last = round_up(short + 1e-6), round(round_up(long) - 0.1, 1)
        if first > last:
            break
        high, low = passing.reserve_factor or 1.0, failing.reserve_factor or 0.0
        share = (1 - low) / (high - low) if tries < _STRAIGHT_TRIES else 0.5
        guess = failing.overlap_mm + share * (passing.overlap_mm - failing.overlap_mm)
        found = check(design, duty, min(max(round(guess, 1), first), last), passing.width_mm)
        if found.passes:
            passing = found
        else:
            failing = found
    return passing


def _useful_overlaps(design: Design, width: float) -> list[float]:
    """Those that were tested; or by a model, those up to where the bond gains little more."""
    overlaps = design.evidence.overlaps
    if design.tested_up_to is not None:
        return [overlap for overlap in overlaps if overlap <= design.tested_up_to]
    forces = [bond_resistance(design, overlap, width).force for overlap in overlaps]
    enough = [force >= _USEFUL_SHARE * max(forces) for force in forces]
    return list(overlaps[: enough.index(True) + 1]) if overlaps else []


def _strongest(design: Design, duty: Duty, width: float, useful: bool = False) -> Verification:
    only_tested = design.tested_up_to is not None
    overlaps = (
        _useful_overlaps(design, width) if useful or only_tested else design.evidence.overlaps
    )
    checks = [check(design, duty, overlap, width) for overlap in overlaps or [_ANY_OVERLAP]]
    return max(checks, key=lambda one: one.design_resistance_N or 0)


def _least_width(design: Design, duty: Duty, width: float) -> Verification | None:
    """Load per width may drop with the width, so the joint is widened for as long as that helps."""
    before = 0.0
    for _ in range(_MOST_WIDENINGS):
        force = _strongest(design, duty, width, useful=True).design_resistance_N or 0.0
        if force <= before:
            return None
        if not exceeds(duty.design_load, force):
            return _shortest_passing(design, duty, width)
        before, width = force, round_up(max(width * duty.design_load / force, width + 0.1))
    return None


# What to say


def _why_no_overlap(design: Design, duty: Duty, best: Verification) -> Finding:
    """Where there is no resistance at all, the check's own warnings say why."""
    width = Quantity(best.width_mm, "mm")
    exceeded = [
        reached_at(limit)
        for limit in adherend_limits(design, best.width_mm, duty.allow_yield)
        if exceeds(duty.design_load, limit.load_N)
    ]
    if not best.design_resistance_N:
        return NOTHING
    if exceeded:
        return decisive("adherend-too-narrow", width=width, limits=exceeded)
    last = best.steps[-1]
    if best.governed_by == WEAKEST_TEST and last.load_N / last.factor >= duty.design_load:
        return decisive("tests-contradict-size", reason=last.name)
    good_for = decisive(
        "bond-good-for",
        width=width,
        force=Quantity(best.design_resistance_N, "N", "down"),
        from_tests=design.tested_up_to is not None,
        limit="" if best.governed_by == BOND else best.governed_by,
    )
    return sentences([good_for, design.beyond])


def _size_that_passes(design: Design, duty: Duty, width: float) -> Finding:
    if found := _shortest_passing(design, duty, width):
        overlap = Quantity(found.overlap_mm, "mm", "up")
        return decisive("overlap-would-pass", overlap=overlap, extrapolated=found.extrapolated)
    if found := _least_width(design, duty, width):
        overlap, wider = (Quantity(one, "mm", "up") for one in (found.overlap_mm, found.width_mm))
        return decisive(
            "width-would-pass", width=wider, overlap=overlap, extrapolated=found.extrapolated
        )
    return NOTHING


def _other_overlaps(design: Design, duty: Duty, found: Verification) -> list[Finding]:
    """Where a longer overlap is weaker: how long this joint may be, or that it is past its best."""
    if not (design.may_weaken and design.evidence.overlaps and found.steps):
        return []
    overlap, width = found.overlap_mm, found.width_mm
    forces = {x: bond_resistance(design, x, width).force for x in design.evidence.overlaps}
    longer = [check(design, duty, x, width) for x in forces if x > overlap and found.passes]
    for shorter, other in pairwise([found, *longer]):
        if not other.passes:
            longest = _edge(design, duty, shorter, other).overlap_mm
            return [decisive("keep-overlap-under", longest=Quantity(longest, "mm", "down"))]
    best = max(forces, key=lambda x: forces[x])
    if any(x > best and force < _CLEARLY_WEAKER * forces[best] for x, force in forces.items()):
        return [caution("weaker-past-overlap", best=Quantity(best, "mm"))]
    return []
