"""The last check before every size: the adherends hold, and no test says otherwise."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.analysis.results.recommendation import Breakage, Recommendation
from lapshear.findings import NOTHING, Finding, Quantity, decisive, phrase

# A load that passes a limit by less than this share only differs from it by rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LoadLimit:
    """The most force (N) that an adherend or a test allows, and what happens there."""

    force: float
    reason: Finding


def exceeds(load: float, limit: float) -> bool:
    return load > limit * (1 + _ROUNDING)


def objection(
    recommendation: Recommendation,
    overlap: float,
    width: float,
    load: float,
    allow_yield: bool = False,
) -> Finding:
    """Why this size must not be given for this load; NOTHING where nothing speaks against it."""
    for limit in adherend_limits(recommendation, width, allow_yield):
        if exceeds(load, limit.force):
            return decisive("adherend-limit-exceeded", limit=limit.reason)
    for limit in limits_from_tests(recommendation, overlap, width):
        if exceeds(load, limit.force):
            return limit.reason
    return NOTHING


def adherend_limits(
    recommendation: Recommendation, width: float, allow_yield: bool
) -> list[LoadLimit]:
    """The gravest comes first."""

    def on_width(force: float) -> Quantity:
        return Quantity(force * (width / recommendation.width_mm), "N", "down")

    limits = []
    if recommendation.ultimate_force_N is not None:
        force = on_width(recommendation.ultimate_force_N)
        limits.append(LoadLimit(force.value, phrase("breaks-at", force=force)))
    if recommendation.yield_force_N is not None and not allow_yield:
        force = on_width(recommendation.yield_force_N)
        limits.append(LoadLimit(force.value, phrase("yields-at", force=force)))
    if recommendation.allowable_force_N is not None:
        force = on_width(recommendation.allowable_force_N)
        limits.append(LoadLimit(force.value, phrase("reaches-allowable-at", force=force)))
    return limits


def limits_from_tests(
    recommendation: Recommendation, overlap: float, width: float
) -> list[LoadLimit]:
    """A joint carries no more than a wider one did, nor more per width than those like it.

    Like it are the series' usual width, and the nearest tested width that is not wider.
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
        limits.append(LoadLimit(force, reason))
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
