"""The best evidence: tests of this very joint. Standard library only."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lapshear.analysis.design.check import Design
from lapshear.analysis.design.evidence import (
    SAME_WIDTH,
    Evidence,
    NoEvidence,
    Resistance,
    at_width,
    round_up,
    unknown,
)
from lapshear.analysis.results.design import MISMATCH, TESTS, WEAKEST_TEST, Step
from lapshear.analysis.results.recommendation import (
    Breakage,
    DesignCurve,
    Recommendation,
    interpolate,
)
from lapshear.findings import Finding, Quantity, Text, caution, decisive, phrase

# A search tries the tested overlaps, and this many more.
_TRIAL_OVERLAPS = 24


def design_of_series(recommendation: Recommendation, label: Text = "") -> Design:
    """The joint that a series tested."""
    curve, width = recommendation.design, recommendation.width_mm

    def per_width(force: float | None) -> float | None:
        return None if force is None else force / width

    design = Design(
        name=recommendation.series,
        label=label or recommendation.series,
        provenance=recommendation.provenance,
        width=width,
        evidence=tests_of(recommendation),
        yield_load=per_width(recommendation.yield_force_N),
        ultimate_load=per_width(recommendation.ultimate_force_N),
        allowable_load=per_width(recommendation.allowable_force_N),
        may_weaken=bool(recommendation.fall_pct),
    )
    if curve is None:
        return design
    return replace(design, tested_up_to=curve.tested_up_to_mm, beyond=curve.beyond)


def tests_of(recommendation: Recommendation) -> Evidence:
    curve = recommendation.design
    if curve is None or max(curve.loads) <= 0:
        reason = recommendation.no_design if curve is None else phrase("scatter-too-large")
        return NoEvidence(decisive("no-design-load", reason=reason))
    return FromTests(recommendation, curve)


@dataclass(frozen=True)
class FromTests:
    """The series' design curve, lowered where a single test speaks against it."""

    recommendation: Recommendation
    curve: DesignCurve

    @cached_property
    def overlaps(self) -> tuple[float, ...]:
        first, last = self.curve.overlaps_mm[0], self.curve.overlaps_mm[-1]
        even = (first + (last - first) * i / _TRIAL_OVERLAPS for i in range(1, _TRIAL_OVERLAPS))
        tested = (test.overlap_mm for test in self.recommendation.tests)
        inner = {x for x in (*map(round_up, even), *tested) if first < x < last}
        return tuple(sorted({first, self.curve.tested_up_to_mm, last, *inner}))

    def mean(self, overlap: float) -> float:
        """Outside the tested overlaps, the nearest one's."""
        means = self.curve.means or self.curve.loads
        return interpolate(self.curve.overlaps_mm[: len(means)], means, overlap)

    def resistance(self, overlap: float, width: float) -> Resistance:
        curve = self.curve
        if self.recommendation.fall_pct and overlap > curve.overlaps_mm[-1]:
            longest = Quantity(curve.tested_up_to_mm, "mm")
            return unknown(decisive("past-falling-tests", longest=longest))
        if curve.has_mismatch and width > SAME_WIDTH * max(curve.widths_mm):
            widest = Quantity(max(curve.widths_mm), "mm")
            return unknown(decisive("seam-longer-than-tested", widest=widest), MISMATCH)
        resistance = at_width(self._bound(overlap, width), curve.widths, width)
        return under_tests(resistance, self.recommendation, overlap, width)

    def _bound(self, overlap: float, width: float) -> Resistance:
        curve = self.curve
        shortest, longest = curve.overlaps_mm[0], curve.tested_up_to_mm
        nearest = min(max(overlap, shortest), longest)
        mean, bound = self.mean(nearest), interpolate(curve.overlaps_mm, curve.loads, nearest)
        first = Step(
            phrase("step-mean-of-tests", overlap=Quantity(nearest, "mm")), 1.0, mean * width
        )
        resistance = Resistance(evidence=TESTS, basis=curve.basis, steps=(first,))
        if not bound:
            no_load = decisive("no-design-load", reason=phrase("scatter-too-large"))
            return resistance.times(phrase("step-tolerance-bound"), 0.0).noting(no_load)
        resistance = resistance.times(phrase("step-tolerance-bound"), bound / mean)
        if not curve.is_bound:
            resistance = resistance.noting(caution("resistance-is-a-mean"))

        if overlap < shortest:  # the force never grows faster than the overlap
            resistance = resistance.times(phrase("step-shorter-than-tested"), overlap / shortest)
            mark = caution("overlap-under-tested", shortest=Quantity(shortest, "mm"))
            return resistance.extrapolating(mark)
        if overlap > longest:
            gain = interpolate(curve.overlaps_mm, curve.loads, overlap) / bound
            resistance = resistance.times(phrase("step-longer-than-tested"), gain)
            mark = caution(
                "overlap-extrapolated", longest=Quantity(longest, "mm"), model=curve.model
            )
            return resistance.extrapolating(mark)
        return resistance


def under_tests(
    resistance: Resistance, recommendation: Recommendation, overlap: float, width: float
) -> Resistance:
    """No joint is designed for a load that one of its tests speaks against."""
    limits = limits_from_tests(recommendation, overlap, width)
    force, test = min(limits, key=lambda limit: limit[0], default=(math.inf, None))
    return resistance if test is None else resistance.limited(test, force, WEAKEST_TEST)


def limits_from_tests(
    recommendation: Recommendation, overlap: float, width: float
) -> list[tuple[float, Finding]]:
    """A joint carries no more than a wider one did, nor more per width than those like it.

    Like it are the series' usual width, and the nearest tested width that is not wider. Each limit
    is a force, and the test that sets it.
    """
    widths = sorted({test.width_mm for test in recommendation.tests})
    if not widths:
        return []
    nearest = widths[max(bisect_right(widths, width) - 1, 0)]
    limits = []
    for tested in widths:
        is_like = tested in (nearest, recommendation.width_mm)
        if tested < width and not is_like:
            continue
        tests = [test for test in recommendation.tests if test.width_mm == tested]
        force, test = _most_at_overlap(sorted(tests, key=lambda test: test.overlap_mm), overlap)
        if is_like:
            force *= width / tested
        reason = decisive(
            "test-broke-under-load",
            width=Quantity(test.width_mm, "mm"),
            overlap=Quantity(test.overlap_mm, "mm"),
            force=Quantity(test.force_N, "N"),
        )
        limits.append((force, reason))
    return limits


def _most_at_overlap(tests: Sequence[Breakage], overlap: float) -> tuple[float, Breakage]:
    """The force that tests of one width allow at an overlap, and the test that says so."""
    first_longer = bisect_right([test.overlap_mm for test in tests], overlap)
    # No more than any longer joint carried, unless the load is known to fall there.
    limits = [(test.force_N, test) for test in tests[first_longer:] if not test.past_peak]
    # Between tests, and past a plateau, no more than the stronger neighbour.
    if first_longer < len(tests) or tests[-1].on_plateau:
        neighbours = tests[max(first_longer - 1, 0) : first_longer + 1]
        stronger = max(neighbours, key=lambda test: test.force_N)
        limits.append((stronger.force_N, stronger))
    # The force never grows faster than the overlap.
    if first_longer > 0:
        shorter = tests[first_longer - 1]
        limits.append((shorter.force_N * overlap / shorter.overlap_mm, shorter))
    return min(limits, key=lambda limit: limit[0])
