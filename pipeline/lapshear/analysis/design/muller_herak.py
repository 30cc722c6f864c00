"""Müller and Herák's (2010) sizes, which keep the optimum's λ_p. They are for comparison."""

import math

from lapshear.analysis.design.check import adherend_limits, exceeds, reached_at
from lapshear.analysis.design.from_tests import design_of_series, limits_from_tests
from lapshear.analysis.results.recommendation import FALLING, PaperSizing, Recommendation
from lapshear.findings import NOTHING, Finding, decisive

# The trend behind τ passes through reconstructed points only to within their rounding.
_ROUNDING = 1e-4


def paper_sizing(
    recommendation: Recommendation, force: float | None = None, allow_yield: bool = False
) -> tuple[PaperSizing | None, Finding]:
    """Eqs. 33 and 34 for a force, or else for the yield force; or None and what speaks against."""
    force = force or recommendation.yield_force_N
    lambda_p, optimum_force = recommendation.lambda_p, recommendation.force_N
    if force is None or not lambda_p or not optimum_force or not _is_tested(recommendation):
        return None, NOTHING
    # b = √(F / (λp·τ)) for one bond. In this form it holds for two as well.
    width = recommendation.width_mm * math.sqrt(force / optimum_force)
    overlap = lambda_p * width
    if reason := _objection(recommendation, overlap, width, force * (1 - _ROUNDING), allow_yield):
        return None, reason
    return PaperSizing(force, width, overlap), NOTHING


def paper_overlap(
    recommendation: Recommendation,
    width: float,
    load: float | None = None,
    allow_yield: bool = False,
) -> float | None:
    """λ_p times another width; None where that overlap fails the check or is past the peak."""
    if recommendation.lambda_p is None or not _is_tested(recommendation):
        return None
    if recommendation.limited_by == FALLING and width > recommendation.width_mm:
        return None
    overlap = recommendation.lambda_p * width
    return None if _objection(recommendation, overlap, width, load or 0, allow_yield) else overlap


def _objection(
    recommendation: Recommendation, overlap: float, width: float, load: float, allow_yield: bool
) -> Finding:
    """The gravest reason against a size; NOTHING where there is none."""
    for limit in reversed(adherend_limits(design_of_series(recommendation), width, allow_yield)):
        if exceeds(load, limit.load_N):
            return decisive("adherend-limit-exceeded", limit=reached_at(limit))
    tests = limits_from_tests(recommendation, overlap, width)
    return next((test for force, test in tests if exceeds(load, force)), NOTHING)


def _is_tested(recommendation: Recommendation) -> bool:
    """The rule carries a tested strength over, so it has no place beside a model's curve."""
    return recommendation.design is not None and recommendation.design.from_tests
