"""Strength against a condition: which of a campaign's factors make an axis."""

from collections.abc import Sequence

from lapshear.analysis.experiments import roles
from lapshear.analysis.experiments.axes import axis_of
from lapshear.analysis.experiments.baseline import control_series
from lapshear.analysis.experiments.cells import Cell, designed_factors, held_out_note
from lapshear.analysis.experiments.curves import study_along
from lapshear.analysis.experiments.nesting import confounding_note
from lapshear.analysis.results.reduced import ConditionStudy
from lapshear.campaign import Campaign, Factor

_SHAPE = 3  # values of a condition: fewer show a difference, but no course
_NEAR_ROOM = 10.0  # degrees


def study_conditions(
    campaign: Campaign, cells: Sequence[Cell], confidence: float
) -> tuple[ConditionStudy, ...]:
    """The leading study, then any other that adds a view of its own."""
    series = list(dict.fromkeys(cell.series for cell in cells))
    factors, notes = designed_factors(campaign, series)
    notes += [held_out_note(campaign), confounding_note(cells)]
    controls = control_series(campaign) & set(series)
    # The factors by which the named baseline differs from the rest.
    named = [
        f
        for f in factors
        if controls and roles.labels_among(f, controls) < roles.labels_among(f, series)
    ]
    # A baseline that names several columns, or a whole series, holds for all the other rows.
    keys = campaign.baseline_columns
    shared = named if len(keys) > 1 or keys == ("series",) else []

    def rank(factor: Factor) -> tuple[int, ...]:
        ageing = factor.kind in ("time", "cycles") and roles.is_environment(factor)
        numeric = factor.kind != "category"
        return (numeric, factor in named, ageing, len(roles.labels_among(factor, series)))

    def along(factor: Factor, controls: set[str]) -> ConditionStudy | None:
        axis = axis_of(factor, factors, series)
        return study_along(axis, factors, cells, controls, shared, notes, confidence)

    studies: list[ConditionStudy] = []
    for factor in sorted(factors, key=rank, reverse=True):
        has_course = factor.kind != "category" and len(roles.labels_among(factor, series)) >= _SHAPE
        if not (has_course or factor in named or roles.is_environment(factor)):
            continue
        if len(studies) == 1 and has_course and (unexposed := _one_exposure(studies[0], factor)):
            studies = [along(factor, unexposed) or studies[0]]
            continue
        study = along(factor, controls if factor in named else set())
        if study and (not studies or _adds_a_view(study, factor)):
            studies.append(study)
    return tuple(sorted(studies, key=lambda study: _longest(study) < _SHAPE))


def _longest(study: ConditionStudy) -> int:
    return max(len(curve.points) for curve in study.curves)


def _one_exposure(study: ConditionStudy, severity: Factor) -> set[str]:
    """The controls of one duration at several severities, which then make the better axis."""
    points = [point for curve in study.curves for point in curve.points]
    controls = {point.series for point in points if point.is_baseline}
    exposed = {point.series for point in points} - controls
    apart = roles.labels_among(severity, controls).isdisjoint(roles.labels_among(severity, exposed))
    suits = _longest(study) < _SHAPE and roles.acts_before_test(severity) and apart
    return controls if suits else set()


def _adds_a_view(study: ConditionStudy, factor: Factor) -> bool:
    """An ageing temperature does not: its retention would be against joints that are aged too."""
    if factor.kind == "category" or _longest(study) < _SHAPE:
        return False
    if factor.kind != "temperature":
        return True
    room = factor.room_temperature
    return all(
        any(abs((point.value or 0) - room) <= _NEAR_ROOM for point in curve.points)
        for curve in study.curves
    )
