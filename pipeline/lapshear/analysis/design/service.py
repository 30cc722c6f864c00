"""Service conditions: which of a campaign's series speak for them, and what ageing leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis import scatter
from lapshear.analysis.calibration.coupons import CouponSeries
from lapshear.analysis.design.evidence import Evidence, Resistance
from lapshear.analysis.design.from_law import scatter_share
from lapshear.analysis.design.likeness import likeness
from lapshear.analysis.statistics.fieller import Mean, ratio_interval
from lapshear.campaign import Campaign, ServiceCondition
from lapshear.errors import LapshearError
from lapshear.findings import Finding, Quantity, Text, assumption, decisive, phrase

_CONFIDENCE = 0.95


class UntestedServiceError(LapshearError):
    """No series speaks for the service conditions. Its finding says what to test."""


def unexposed_series(campaign: Campaign) -> set[str]:
    """The controls, for which the conditions of an exposure mean nothing."""
    series: set[str] = set()
    for factor in campaign.factors:
        series.update(factor.unexposed)
        if factor.kind in ("time", "cycles") and factor.acts_before_test:
            series.update(name for name, value in factor.values.items() if value == 0)
    return series


def without_tests(service: Sequence[ServiceCondition]) -> list[Finding]:
    """For the conditions that no column names, of which only a room's temperature can be met."""
    assumed = []
    for one in service:
        if one.column:
            continue
        if not one.is_room_temperature:
            untested = decisive(
                "service-not-tested", name=one.name, text=one.text, choices=one.choices
            )
            raise UntestedServiceError(untested)
        assumed.append(assumption("evidence-at-room-temperature"))
    return assumed


def series_around(
    service: Sequence[ServiceCondition], series: Sequence[str], campaign: Campaign
) -> list[str]:
    """The series at the service conditions, or at the tested ones on either side of each.

    A duration is settled last, since each oven may have its own times and all share the controls.
    """
    factors = {factor.column: factor for factor in campaign.factors}
    durations = [column for column, one in factors.items() if one.kind in ("time", "cycles")]
    controls = [name for name in series if name in unexposed_series(campaign)]

    def around(conditions: Sequence[ServiceCondition], among: Sequence[str]) -> list[str]:
        if not conditions:
            return list(among)
        first, *rest = conditions
        is_exposure = first.column in factors and factors[first.column].acts_before_test
        shared = controls if is_exposure and any(one.column in durations for one in rest) else []
        found = [around(rest, [*side, *shared]) for side in _sides(first, among)]
        return [name for side in found for name in side]

    named = [one for one in service if one.column]
    return list(
        dict.fromkeys(around(sorted(named, key=lambda one: one.column in durations), series))
    )


def _sides(condition: ServiceCondition, series: Sequence[str]) -> list[list[str]]:
    """The series at this condition; or else those at the nearest value below, and above."""
    name, text, value = condition.name, condition.text, condition.value
    tested = {one: condition.tested[one] for one in series if one in condition.tested}
    if value is None or not tested:
        if alike := [one for one in series if one in condition.alike]:
            return [alike]
        untested = decisive(
            "service-label-not-tested", name=name, text=text, choices=condition.choices
        )
        raise UntestedServiceError(untested)
    low, high = min(tested.values()), max(tested.values())
    if not low <= value <= high:
        ends = [Quantity(end, condition.unit) for end in dict.fromkeys((low, high))]
        raise UntestedServiceError(
            decisive("service-outside-tests", name=name, text=text, ends=ends)
        )
    below = max(one for one in tested.values() if one <= value)
    above = min(one for one in tested.values() if one >= value)
    return [
        [one for one in tested if tested[one] == side] for side in dict.fromkeys((below, above))
    ]


# Retention


@dataclass(frozen=True)
class Retention:
    """A condition's mean load over a reference's, its lower bound, and a share for more scatter."""

    mean: float
    low: float
    scatter_share: float


def retention(
    exposed: Sequence[CouponSeries], reference: Sequence[CouponSeries]
) -> Retention | None:
    """The least over the coupons that both were tested on; None where they share none."""
    found = []
    for own in exposed:
        for other in reference:
            if likeness(own.joints[0], other.joints[0]) < 1:
                continue
            more_scatter = scatter.likely_cv(own.levels) - scatter.likely_cv(other.levels)
            for top, bottom in _means_of_like_levels(own, other):
                low, _ = ratio_interval(top, bottom, _CONFIDENCE) or (0.0, math.inf)
                found.append(
                    Retention(top.value / bottom.value, low, scatter_share(max(more_scatter, 0)))
                )
    return min(found, key=lambda one: one.low, default=None)


def _means_of_like_levels(own: CouponSeries, other: CouponSeries) -> list[tuple[Mean, Mean]]:
    return [
        (_mean(own, i), _mean(other, j))
        for i, first in enumerate(own.joints)
        for j, second in enumerate(other.joints)
        if math.isclose(first.overlap, second.overlap, rel_tol=0.1) and other.is_calibration[j]
    ]


def _mean(series: CouponSeries, level: int) -> Mean:
    """Of the mean shear, with the series' pooled scatter."""
    counts, stress = scatter.counts(series.levels), series.levels["mean_tau_MPa"].iloc[level]
    error = stress * scatter.likely_cv(series.levels) / np.sqrt(counts[level])
    return Mean(float(stress), float(error), float((counts - 1).sum() + scatter.USUAL_DF))


@dataclass(frozen=True)
class Retained:
    """The evidence at a reference condition, times what the `condition` is sure to keep of it."""

    reference: Evidence
    retention: Retention
    condition: Text
    reference_condition: Text

    @property
    def overlaps(self) -> tuple[float, ...]:
        return self.reference.overlaps

    def mean(self, overlap: float) -> float:
        return self.reference.mean(overlap) * min(self.retention.mean, 1.0)

    def resistance(self, overlap: float, width: float) -> Resistance:
        """A short coupon that gains strength may have lost toughness, so no gain is counted."""
        kept = self.retention
        resistance = self.reference.resistance(overlap, width)
        name = phrase("step-retention", condition=self.condition, mean_pct=100 * kept.mean)
        resistance = resistance.times(name, min(kept.low, 1.0))
        resistance = resistance.times(phrase("step-more-scatter"), kept.scatter_share)
        note = assumption("retention-holds-for-part", reference=self.reference_condition)
        return replace(resistance, findings=(*resistance.findings, note))
