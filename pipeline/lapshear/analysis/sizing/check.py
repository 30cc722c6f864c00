"""The last check before every size: the adherends hold, and no test says otherwise."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lapshear.analysis.results.recommendation import Breakage, Recommendation
from lapshear.notation.rounding import digits

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Ceiling:
    """The most force (N) that one consideration allows, and what to say of a load above it."""

    force: float
    reason: str


def objection(
    found: Recommendation, overlap: float, width: float, load: float, allow_yield: bool = False
) -> str:
    """Why this size must not be given for this load; "" where nothing speaks against it."""
    ceilings = (
        *adherend_ceilings(found, width, allow_yield),
        *tested_ceilings(found, overlap, width),
    )
    return next((one.reason for one in ceilings if load > one.force * (1 + _ROUNDING)), "")


def adherend_ceilings(found: Recommendation, width: float, allow_yield: bool) -> Iterator[Ceiling]:
    """The gravest comes first."""
    for force, what in (
        (found.ultimate_force_N, "breaks"),
        (None if allow_yield else found.yield_force_N, "yields"),
        (found.allowable_force_N, "reaches its allowable stress"),
    ):
        if force is not None:
            force *= width / found.width_mm
            yield Ceiling(force, f"the adherend {what} at {digits(force)} N")


def tested_ceilings(found: Recommendation, overlap: float, width: float) -> Iterator[Ceiling]:
    """A joint carries no more than a wider one did, nor more a unit width than those like it.

    Like it are the series' usual width and the nearest that is not wider.
    """
    widths = sorted({test.width_mm for test in found.tests})
    nearest = widths[max(bisect_right(widths, width) - 1, 0)] if widths else None
    for tested in widths:
        tests = sorted((t for t in found.tests if t.width_mm == tested), key=lambda t: t.overlap_mm)
        force, test = _most(tests, overlap)
        if tested in (nearest, found.width_mm):
            force *= width / tested
        elif tested < width:
            continue
        size = f"{test.width_mm:g} mm wide with {test.overlap_mm:g} mm overlap"
        yield Ceiling(force, f"a test {size} broke at {digits(test.force_N)} N")


def _most(tests: Sequence[Breakage], overlap: float) -> tuple[float, Breakage]:
    """What tests of one width allow at an overlap, and the test that says so.

    That is no more than any longer joint carried, unless the load is known to fall there. The force
    never grows faster than the overlap, and past a plateau not at all.
    """
    index = bisect_right([test.overlap_mm for test in tests], overlap)
    limits = [(test.force_N, test) for test in tests[index:] if not test.past_peak]
    if index < len(tests) or tests[-1].on_plateau:
        stronger = max(tests[max(index - 1, 0) : index + 1], key=lambda test: test.force_N)
        limits.append((stronger.force_N, stronger))
    if index:
        shorter = tests[index - 1]
        limits.append((shorter.force_N * overlap / shorter.overlap_mm, shorter))
    return min(limits, key=lambda limit: limit[0])
