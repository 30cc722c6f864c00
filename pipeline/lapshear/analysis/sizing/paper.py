"""Müller and Herák's (2010) sizes, which keep the optimum's λ_p. They too face the last check."""

import math

from lapshear.analysis.results.recommendation import FALLING, PaperSizing, Recommendation
from lapshear.analysis.sizing.check import objection

# The trend behind τ passes through reconstructed points only to within their rounding.
_ROUNDING = 1e-4


def paper_sizing(
    found: Recommendation, force: float | None = None, allow_yield: bool = False
) -> tuple[PaperSizing | None, str]:
    """Eqs. 33 and 34 for a force, or else for the yield force; or None and what speaks against."""
    force = force or found.yield_force_N
    if force is None or not found.lambda_p or not found.force_N or not _tested(found):
        return None, ""
    # b = √(F / (λp·τ)) for one bond. In this form it holds for two as well.
    width = found.width_mm * math.sqrt(force / found.force_N)
    overlap = found.lambda_p * width
    against = objection(found, overlap, width, force * (1 - _ROUNDING), allow_yield)
    return (None if against else PaperSizing(force, width, overlap)), against


def paper_overlap(
    found: Recommendation, width: float, load: float | None = None, allow_yield: bool = False
) -> float | None:
    """λ_p times another width; None where that overlap fails the check or is past the peak."""
    if found.lambda_p is None or not _tested(found):
        return None
    overlap = found.lambda_p * width
    past_peak = found.limited_by == FALLING and width > found.width_mm
    return (
        None if past_peak or objection(found, overlap, width, load or 0, allow_yield) else overlap
    )


def _tested(found: Recommendation) -> bool:
    """The rule carries a tested strength over, so it has no place beside a model's curve."""
    return found.design is not None and found.design.from_tests
