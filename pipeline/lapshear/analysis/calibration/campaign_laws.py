"""A campaign's cohesive laws: one for each adhesive, bondline and set of factors."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis import scatter
from lapshear.analysis.calibration import prediction, solver
from lapshear.analysis.calibration.coupons import (
    CouponSeries,
    by_bondline,
    coupon_series,
    observations_of,
)
from lapshear.analysis.calibration.laws import HeldOutLaws, fitted_law, given_law, with_series
from lapshear.analysis.results.cohesive import CohesiveFit, CohesiveLaw, LevelPrediction
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.recommendation import LoadCurve
from lapshear.analysis.results.reduced import Reduced
from lapshear.errors import LapshearError
from lapshear.findings import Finding, Quantity, Text, assumption, decisive, phrase
from lapshear.mechanics.models import COHESIVE

# Wraps a list of jobs to show how far they have come.
Progress = Callable[[Sequence], Iterable]


@dataclass(frozen=True)
class Calibration:
    """`fits` and `coupons` are by series. `labels` has the laws' names that hold a dimension."""

    laws: tuple[CohesiveLaw, ...]
    labels: dict[str, Finding]
    fits: dict[str, CohesiveFit]
    coupons: dict[str, CouponSeries]
    not_run: tuple[NotRun, ...]
    clamped: bool

    def law_of(self, series: str) -> CohesiveLaw | None:
        if series not in self.fits:
            return None
        return next(law for law in self.laws if law.name == self.fits[series].law)

    def curve_of(self, series: str, up_to: float = 0.0) -> LoadCurve | None:
        """Through the series' levels, and on to the overlap `up_to` if that is longer."""
        if (law := self.law_of(series)) is None:
            return None
        coupons = self.coupons[series]
        tested = dict(zip(coupons.levels["overlap_mm"], coupons.joints, strict=True))
        joints = [tested[overlap] for overlap in sorted(tested)]
        longest = joints[-1].overlap
        if up_to > max(tested):
            joints.append(joints[-1].changed(overlap=up_to))
        return prediction.load_curve(law, joints, self.clamped, rough_past=longest)


def calibrate(reduced: Reduced, progress: Progress = iter) -> Calibration:
    """Fits where there are two geometries or validation rows.

    A family is the series of one adhesive and set of factors, and a group those of one bondline in
    it. A group with validation rows alone takes the law of its family's nearest bondline.
    """
    clamped = reduced.campaign.description.clamped
    every = coupon_series(reduced)
    why_not = {series.name: reason for series in every if (reason := series.why_no_law)}
    usable = [series for series in every if series.name not in why_not]
    families: dict[tuple[str, str], list[CouponSeries]] = {}
    for series in usable:
        families.setdefault((series.adhesive, series.conditions), []).append(series)
    jobs = [(group, family) for family in families.values() for group in by_bondline(family)]
    jobs.sort(key=lambda job: _is_validation_only(job[0]))  # last, when there are laws to take

    laws: list[CohesiveLaw] = []
    labels, fits = {}, {}
    for group, family in progress(jobs) if jobs else ():
        has_validation = not all(series.is_calibration.all() for series in family)
        try:
            law, held_out = own_law(group, 1 if has_validation else 2, clamped)
            if law is None:
                law = _law_of_another_bondline(group, family, laws)
            else:
                bondline = law.bondline_mm if len(by_bondline(family)) > 1 else None
                name, label = law_name(
                    law.adhesive, law.conditions, group[0].conditions_label, bondline
                )
                law = replace(law, name=name)
                laws.append(law)
                if label is not None:
                    labels[name] = label
            for series in group:
                fits[series.name] = _predictions(series, law, held_out, clamped)
        except LapshearError as error:
            why_not |= {series.name: error.finding for series in group if series.name not in fits}
    return Calibration(
        laws=tuple(laws),
        labels=labels,
        fits=fits,
        coupons={series.name: series for series in usable},
        not_run=tuple(NotRun(name, COHESIVE, reason) for name, reason in why_not.items()),
        clamped=clamped,
    )


def _is_validation_only(group: list[CouponSeries]) -> bool:
    return not any(series.is_calibration.any() for series in group)


def own_law(
    group: list[CouponSeries], fewest_geometries: int, clamped: bool
) -> tuple[CohesiveLaw | None, HeldOutLaws]:
    """Fitted where something is unknown and there are tests enough; or else as given, if it is."""
    adhesive, observations = group[0].joints[0].adhesive, observations_of(group)
    is_complete = adhesive.has_toughness and adhesive.shear_strength is not None
    if not is_complete and len(observations.geometries) >= fewest_geometries:
        law, held_out = fitted_law(observations, clamped)
        return with_series(law, group), held_out
    if adhesive.has_toughness:
        return with_series(given_law(group[0].joints[0], observations, clamped), group), {}
    return None, {}


def _law_of_another_bondline(
    group: list[CouponSeries], family: list[CouponSeries], laws: list[CohesiveLaw]
) -> CohesiveLaw:
    names = {series.name for series in family}
    related = [law for law in laws if law.series[0] in names]
    if not related or not _is_validation_only(group):
        raise LapshearError(decisive("law-needs-toughness-or-tests"))
    return min(related, key=lambda law: abs(np.log(law.bondline_mm / group[0].bondline)))


def law_name(
    adhesive: str, conditions: str, conditions_label: Text, bondline: float | None
) -> tuple[str, Finding | None]:
    """An identifier, which is always in mm; and a label, if it is shown in other words."""
    dimension = "" if bondline is None else f"bondline {bondline:.2g} mm"
    name = ", ".join(part for part in (adhesive, conditions, dimension) if part)
    if not (conditions or dimension):
        return name, None
    size = "" if bondline is None else phrase("law-bondline", size=Quantity(bondline, "mm"))
    parts = [part for part in (adhesive, conditions_label, size) if part]
    return name, phrase("series-as-said", parts=parts, number=1)


def _predictions(
    series: CouponSeries, law: CohesiveLaw, held_out: HeldOutLaws, clamped: bool
) -> CohesiveFit:
    levels = []
    for joint, overlap, n, is_calibration in zip(
        series.joints,
        series.levels["overlap_mm"],
        scatter.counts(series.levels),
        series.is_calibration,
        strict=True,
    ):
        predicted = prediction.predict(law, joint, clamped, n)
        held_out_load = None
        if is_calibration and (series.name, overlap) in held_out:
            held_out_load = _finite(solver.load(joint, held_out[series.name, overlap], clamped))
        levels.append(
            LevelPrediction(
                load=_finite(predicted.load),
                low=_finite(predicted.low),
                high=_finite(predicted.high),
                held_out=held_out_load,
                mode=str(solver.peak(joint, law.values, clamped).mode),
            )
        )
    ends = assumption("specimens-clamped") if clamped else assumption("specimens-pinned")
    assumed = (ends, *solver.completed(series.joints[0], law.values)[1])
    return CohesiveFit(law=law.name, levels=tuple(levels), assumptions=assumed)


def _finite(value: float) -> float | None:
    return value if np.isfinite(value) else None
