"""Studies of strength against a condition, such as ageing time or test temperature.

This file chooses the factors that make an axis, the series that lie on each curve, and the baseline
of each curve. `retention` works out the curves.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lapshear.analysis.experiments.baseline import control_series, held_out_note, matching_series
from lapshear.analysis.experiments.factors import (
    designed_factors,
    is_determined_by,
    labels_among,
    series_label,
    value_label,
)
from lapshear.analysis.experiments.retention import retention_curve, share_left
from lapshear.analysis.experiments.samples import StudySample, series_of
from lapshear.analysis.reduction.coupon_sizes import size_note
from lapshear.analysis.reduction.failure_modes import ModeShares
from lapshear.analysis.results.reduced import ConditionStudy, Curve
from lapshear.campaign import Campaign, Factor
from lapshear.findings import (
    Finding,
    Quantity,
    Text,
    assumption,
    caution,
    decisive,
    phrase,
    sentences,
)

_TREND_POINTS = 3  # fewer values of a condition show a difference, but no trend
_NEAR_ROOM = 10.0  # degrees


@dataclass(frozen=True, kw_only=True)
class _Experiment:
    """What all the studies of a campaign start from."""

    samples: Sequence[StudySample]
    series: list[str]
    factors: list[Factor]
    free_factors: list[Factor]  # in which a curve may differ from the baseline that is named
    notes: list[Finding]
    confidence: float
    mode_shares: ModeShares


@dataclass(frozen=True)
class _CurveSamples:
    on_curve: list[StudySample]
    baseline: list[StudySample]  # may be among `on_curve`, or be a control that curves share


def study_conditions(
    campaign: Campaign, samples: Sequence[StudySample], confidence: float
) -> tuple[ConditionStudy, ...]:
    """The leading study, then any other that adds a view of its own."""
    series = series_of(samples)
    factors, notes = designed_factors(campaign, series)
    controls = control_series(campaign) & set(series)
    # The factors by which the named baseline differs from the rest.
    named = [f for f in factors if controls and labels_among(f, controls) < labels_among(f, series)]
    # A baseline that names several columns, or a whole series, holds for all the other rows.
    holds_for_all = len(campaign.baseline_columns) > 1 or campaign.baseline_columns == ("series",)
    experiment = _Experiment(
        samples=samples,
        series=series,
        factors=factors,
        free_factors=named if holds_for_all else [],
        notes=[*notes, held_out_note(campaign)],
        confidence=confidence,
        mode_shares=campaign.mode_shares,
    )

    def priority(factor: Factor) -> tuple[int, ...]:
        is_ageing = factor.kind in ("time", "cycles") and factor.is_environment
        is_numeric = factor.kind != "category"
        return (is_numeric, factor in named, is_ageing, len(labels_among(factor, series)))

    studies: list[ConditionStudy] = []
    for factor in sorted(factors, key=priority, reverse=True):
        has_trend = factor.kind != "category" and len(labels_among(factor, series)) >= _TREND_POINTS
        if not (has_trend or factor in named or factor.is_environment):
            continue
        if has_trend and len(studies) == 1:
            unexposed = _controls_of_one_duration(studies[0], factor)
            if unexposed:
                studies = [_study(experiment, factor, unexposed) or studies[0]]
                continue
        study = _study(experiment, factor, controls if factor in named else set())
        if study and (not studies or _adds_a_view(study, factor)):
            studies.append(study)
    return tuple(sorted(studies, key=_shows_a_trend, reverse=True))


def _shows_a_trend(study: ConditionStudy) -> bool:
    return any(len(curve.points) >= _TREND_POINTS for curve in study.curves)


def _controls_of_one_duration(study: ConditionStudy, severity: Factor) -> set[str]:
    """The controls of a study of one duration at several severities; empty for any other study.

    The severity, such as the ageing temperature, then makes the better axis.
    """
    if _shows_a_trend(study) or not severity.acts_before_test:
        return set()
    points = [point for curve in study.curves for point in curve.points]
    controls = {point.series for point in points if point.is_baseline}
    exposed = {point.series for point in points} - controls
    if labels_among(severity, controls) & labels_among(severity, exposed):
        return set()
    return controls


def _adds_a_view(study: ConditionStudy, factor: Factor) -> bool:
    """An ageing temperature does not: its retention would be against joints that are aged too."""
    if factor.kind == "category" or not _shows_a_trend(study):
        return False
    if factor.kind != "temperature":
        return True
    room = factor.room_temperature
    return all(
        any(abs((point.value or 0) - room) <= _NEAR_ROOM for point in curve.points)
        for curve in study.curves
    )


def _study(experiment: _Experiment, factor: Factor, controls: set[str]) -> ConditionStudy | None:
    """The curves along one factor; None where it gives none.

    Without `controls`, each curve takes the factor's default baseline.
    """
    axis, axis_notes = _as_axis(factor, experiment)
    others = splitting_factors(axis, experiment.factors, experiment.series)
    aliases = [one for one in experiment.factors if one not in others and one.column != axis.column]
    curves = _curve_samples(experiment, axis, others, controls)
    if not curves:
        return None

    notes = [*experiment.notes, *axis_notes]
    notes += [
        caution("factor-changes-with-axis", factor=alias.header, axis=axis.header)
        for alias in aliases
    ]
    used = set()
    for curve in curves:
        samples = [*curve.on_curve, *curve.baseline]
        used.update(series_of(samples))
        notes.append(size_note([one.overlap for one in samples], [one.width for one in samples]))
    if unused := {one.series: one.label for one in experiment.samples if one.series not in used}:
        notes.append(assumption("series-on-no-curve", series=list(unused.values())))

    names = _curve_names([curve.on_curve[0] for curve in curves], others)
    found = []
    for name, curve in zip(names, curves, strict=True):
        one, of_model = retention_curve(
            name,
            axis,
            curve.on_curve,
            curve.baseline,
            experiment.confidence,
            experiment.mode_shares,
        )
        found.append(one)
        notes += of_model
    return ConditionStudy(
        factor=axis.header,
        name=axis.name,
        kind=axis.kind,
        unit=axis.unit,
        curves=tuple(found),
        notes=tuple(dict.fromkeys(note for note in notes if note)),
        sentence=sentences(_of_all_curves(axis, found, len(used), len(experiment.series))),
        is_setting=axis.is_setting,
        is_complete=not unused,
    )


def _of_all_curves(
    axis: Factor, curves: Sequence[Curve], used: int, series: int
) -> Iterator[Finding]:
    """The worst of several curves, wherever it stands among them; and what they leave out."""
    shares = [(*share_left(axis.kind, curve.points), curve) for curve in curves]
    known = [(share, point, curve) for share, point, curve in shares if share is not None]
    if len(curves) > 1 and known and axis.is_environment:
        share_pct, point, curve = min(known, key=lambda one: one[0])
        yield decisive(
            "lowest-of-all-curves",
            curves=len(curves),
            curve=curve.name,
            at=point.label,
            share_pct=share_pct,
            low_pct=point.retention_low_pct,
            high_pct=point.retention_high_pct,
            first="" if curve.baseline else curve.points[0].label,
        )
    shifted = [
        one.name for one in curves if any(p.code == "mode-shift" for p in one.sentence.parts)
    ]
    if len(curves) > 1 and shifted:
        yield decisive("mode-shifts-on-curves", curves=shifted)
    if used < series:
        yield caution("curves-cover-a-part", used=used, series=series)


def _as_axis(factor: Factor, experiment: _Experiment) -> tuple[Factor, list[Finding]]:
    """The factor with the values that its labels imply, and a note on each that is assumed."""
    values = dict(factor.values)
    notes = []
    if factor.kind == "temperature" and not factor.unit:
        notes.append(assumption("temperature-taken-as-celsius", header=factor.header))
    for sample in experiment.samples:
        if sample.series in values:
            continue
        value = _implied_value(factor, sample.series, experiment.factors)
        if value is not None:
            values[sample.series] = value
            label = factor.labels[sample.series] or sample.label
            notes.append(
                assumption("label-taken-as", label=label, value=value_label(factor, value))
            )
    return replace(factor, values=values), notes


def _implied_value(factor: Factor, series: str, factors: Sequence[Factor]) -> float | None:
    """An unexposed control lies at zero time, and "RT" at the room's temperature."""
    if factor.kind in ("time", "cycles"):
        # Where the time is left empty, any other factor may say that the series is unexposed.
        telling = [factor] if factor.labels[series] else factors
        if any(series in one.unexposed for one in telling):
            return 0.0
    if factor.kind == "temperature" and series in factor.at_room:
        return factor.room_temperature
    return None


def splitting_factors(
    axis: Factor, factors: Sequence[Factor], series: Sequence[str]
) -> list[Factor]:
    """Those that tell one curve along the axis from another."""
    others = [other for other in factors if other.column != axis.column]
    others = [other for other in others if not _is_alias(other, axis, series)]
    labels = [
        one for one in others if axis.is_environment and _is_a_label(one, axis, others, series)
    ]
    return [other for other in others if other not in labels[-1:]]


def _is_a_label(
    factor: Factor, axis: Factor, others: Sequence[Factor], series: Sequence[str]
) -> bool:
    """Whether it only names the exposures, as "Group B" may the second time in each oven.

    They settle it, and with it most series would be alone on their curves.
    """
    exposures = [one for one in (axis, *others) if one.is_environment]
    if factor.role != "other" or factor.kind != "category":
        return False
    on_curve = Counter(tuple(one.labels[name] for one in others) for name in series)
    are_alone = 2 * sum(size == 1 for size in on_curve.values()) > len(series)
    return are_alone and is_determined_by(factor, exposures, series)


def _is_alias(factor: Factor, axis: Factor, series: Sequence[str]) -> bool:
    """Whether it is the axis by another name, as days are to hours."""
    could_be = factor.kind != "category" or factor.is_environment or factor.column == "batch"
    return (
        could_be
        and is_determined_by(factor, [axis], series)
        and is_determined_by(axis, [factor], series)
    )


def _curve_samples(
    experiment: _Experiment, axis: Factor, others: Sequence[Factor], controls: set[str]
) -> list[_CurveSamples]:
    """A curve for each size of coupon and each combination of the `others` that has enough."""
    by_plan: dict[int, dict[str, StudySample]] = {}
    by_curve: dict[tuple, list[StudySample]] = {}
    for sample in experiment.samples:
        by_plan.setdefault(sample.plan, {})[sample.series] = sample
        if axis.kind == "category" or sample.series in axis.values:
            key = (sample.plan, *(factor.labels[sample.series] for factor in others))
            by_curve.setdefault(key, []).append(sample)

    # How the others were exposed means nothing for a baseline that was not exposed at all.
    baseline_is_unexposed = bool(controls) or axis.kind in ("time", "cycles", "category")

    def may_differ(factor: Factor) -> bool:
        if factor in experiment.free_factors:
            return True
        return factor.acts_before_test and baseline_is_unexposed

    curves = []
    for on_curve in by_curve.values():
        same_size = by_plan[on_curve[0].plan]
        if controls:
            candidates = [name for name in same_size if name in controls]
        else:
            candidates = _default_baseline(axis, list(same_size), series_of(on_curve))
        names = matching_series(on_curve[0].series, candidates, others, may_differ)
        baseline = [same_size[name] for name in names]
        if baseline:
            is_a_curve = any(sample not in baseline for sample in on_curve)
        else:
            is_a_curve = axis.kind != "category" and len(on_curve) > 1
        if is_a_curve:
            curves.append(_CurveSamples(on_curve, baseline))
    return curves


def _default_baseline(axis: Factor, series: Sequence[str], on_curve: Sequence[str]) -> list[str]:
    """The series named a control, at the curve's temperature nearest the room's, or at zero."""
    if axis.kind == "category":
        control_labels = {axis.labels[name] for name in series if name in axis.controls}
        if len(control_labels) != 1:
            return []
        return [name for name in series if axis.labels[name] in control_labels]
    if axis.kind == "temperature":
        temperatures = sorted(axis.values[name] for name in on_curve)
        nearest = min(temperatures, key=lambda value: abs(value - axis.room_temperature))
        return [name for name in on_curve if axis.values[name] == nearest]
    return [name for name in series if axis.values.get(name) == 0]


def _curve_names(firsts: Sequence[StudySample], others: Sequence[Factor]) -> list[Text]:
    """What tells the curves apart, from the first sample of each."""
    series = series_of(firsts)
    varying = [factor for factor in others if len(labels_among(factor, series)) > 1]
    sizes_vary = len({sample.plan for sample in firsts}) > 1
    names: list[Text] = []
    for sample in firsts:
        parts = [series_label(f, sample.series) or phrase("factor-not-given") for f in varying]
        if sizes_vary:
            overlap, width = Quantity(sample.overlap, "mm"), Quantity(sample.width, "mm")
            parts.append(phrase("coupon-size", overlap=overlap, width=width))
        names.append(phrase("curve-name", parts=parts) if parts else "")
    return names
