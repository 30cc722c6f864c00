"""A campaign's evidence for a part: its tests of this very joint, and the laws of its coupons."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lapshear.analysis import scatter
from lapshear.analysis.calibration import prediction
from lapshear.analysis.calibration.allowance import ramp
from lapshear.analysis.calibration.campaign_laws import own_law
from lapshear.analysis.calibration.coupons import CouponSeries, by_bondline, observations_of
from lapshear.analysis.design import service
from lapshear.analysis.design.evidence import (
    Evidence,
    NoEvidence,
    Noted,
    Resistance,
    Weakest,
    between,
)
from lapshear.analysis.design.from_law import FromLaw, doubting_shear_strength, scatter_share
from lapshear.analysis.design.from_tests import FromTests, tests_of, under_tests
from lapshear.analysis.design.likeness import likeness
from lapshear.analysis.design.substrate import substrate_limits
from lapshear.analysis.overlap.widths import shares_by_width
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT, CohesiveLaw
from lapshear.analysis.results.design import COUPONS, TOUGHNESS
from lapshear.analysis.results.fits import SeriesFit
from lapshear.analysis.results.recommendation import WidthShares
from lapshear.campaign import Campaign
from lapshear.errors import LapshearError
from lapshear.findings import Finding, assumption, caution, decisive, phrase
from lapshear.mechanics.joint import Joint

# The series of one adhesive and one set of conditions.
Condition = Sequence[CouponSeries]


@dataclass(frozen=True, kw_only=True, eq=False)
class CampaignEvidence:
    """For one part. `series` are all of the campaign's, and `fits` has the fit of each."""

    part: Joint
    clamped: bool
    campaign: Campaign
    series: Sequence[CouponSeries]
    fits: dict[str, SeriesFit]
    _laws: dict[str, tuple[Evidence, FromLaw | None]] = field(default_factory=dict)

    def in_service(self, conditions: Sequence[Condition], family: Sequence[Condition]) -> Evidence:
        """The weakest of the tested `conditions` that lie around the service. `family` has all."""
        each = []
        for condition in conditions:
            evidence = self._at(condition, family)
            if len(family) > 1:
                note = assumption(
                    "service-by-tests", tested=condition[0].conditions_label, of=len(conditions)
                )
                evidence = Noted(evidence, [note])
            each.append(evidence)
        return each[0] if len(each) == 1 else Weakest(each)

    def _at(self, condition: Condition, family: Sequence[Condition]) -> Evidence:
        """By its own law if several coupons gave it one, and else by its retention."""
        if all((series.rows["force_N"] <= 0).any() for series in condition):
            return NoEvidence(decisive("no-design-load", reason=scatter.FELL_APART))
        has_own_law = _geometries(condition) > 1 and self._by_laws(condition)[1] is not None
        by_retention = None if has_own_law else self._by_retention(condition, family)
        general, model = by_retention or self._by_laws(condition)
        series = max(condition, key=self._likeness)
        if not (share := self._likeness(series)[0]):
            return general
        tests = tests_of(self.fits[series.name].recommendation)
        if not isinstance(tests, FromTests):  # they fell apart, or scatter too much for a bound
            return between(general, tests, share, phrase("step-nearly-tested"))
        if model is None and share < 1:
            return general
        tested = AsTested(tests, self.part, series.joints[0], general, model)
        return between(general, tested, share, phrase("step-nearly-tested"))

    def _likeness(self, series: CouponSeries) -> tuple[float, bool]:
        """Among like series, that with the part's own adherend comes first."""
        coupon = series.joints[0]
        has_curve = not self.fits[series.name].recommendation.is_validation_only
        return has_curve * likeness(self.part, coupon), coupon.adherend == self.part.adherend

    def _by_retention(
        self, condition: Condition, family: Sequence[Condition]
    ) -> tuple[Evidence, FromLaw | None] | None:
        """Against the best tested condition with a law and a like coupon; None if it is this."""
        controls = service.unexposed_series(self.campaign)
        sound = [one for one in family if not any((s.rows["force_N"] <= 0).any() for s in one)]

        def merit(one: Condition) -> tuple[int, bool, float]:
            strength = max(series.levels["mean_tau_MPa"].max() for series in one)
            return _geometries(one), one[0].name in controls, strength

        for reference in sorted(sound, key=merit, reverse=True):
            model = self._by_laws(reference)[1]
            if model is None:
                continue
            if reference is condition:
                return None
            if (kept := service.retention(condition, reference)) is not None:
                names = condition[0].conditions_label, reference[0].conditions_label
                return service.Retained(self._at(reference, [reference]), kept, *names), model
        return None

    # Laws

    def _by_laws(self, condition: Condition) -> tuple[Evidence, FromLaw | None]:
        """Between the laws of the bondlines on either side of the part's; and the nearer law."""
        usable = [series for series in condition if not series.why_no_law]
        groups = [g for g in by_bondline(usable) if any(s.is_calibration.any() for s in g)]
        if not groups:
            reason = condition[0].why_no_law or decisive("law-needs-toughness-or-tests")
            return NoEvidence(decisive("no-law-for-part", reason=reason)), None
        bondlines = [float(np.mean([series.bondline for series in group])) for group in groups]
        above = min(int(np.searchsorted(bondlines, self.part.bondline)), len(groups) - 1)
        if above == 0 or self.part.bondline >= bondlines[above]:
            return self._by_law(groups[above], condition)
        (thin, thin_law), (thick, thick_law) = (
            self._by_law(groups[i], condition) for i in (above - 1, above)
        )
        share = ramp(self.part.bondline, bondlines[above - 1], bondlines[above])
        evidence = between(thin, thick, share, phrase("step-between-bondlines"))
        return evidence, thick_law if share > 0.5 else thin_law

    def _by_law(
        self, group: list[CouponSeries], condition: Condition
    ) -> tuple[Evidence, FromLaw | None]:
        if group[0].name not in self._laws:
            self._laws[group[0].name] = self._fitted(group, condition)
        return self._laws[group[0].name]

    def _fitted(
        self, group: list[CouponSeries], condition: Condition
    ) -> tuple[Evidence, FromLaw | None]:
        clamped = self.campaign.description.clamped
        try:
            law, _ = own_law(group, 1, clamped)
        except LapshearError as error:
            return NoEvidence(decisive("no-law-for-part", reason=error.finding)), None
        assert law is not None
        if law.is_poor:
            return NoEvidence(decisive("law-too-poor-for-part", limit_pct=POOR_ERROR_PCT)), None

        like_conditions = [one for one in self.series if one.conditions == law.conditions]
        model = FromLaw(
            joint=self.part,
            clamped=self.clamped,
            law=law,
            source=TOUGHNESS if self.part.adhesive.has_toughness else COUPONS,
            coupons=[joint for series in group for joint in series.calibration_joints],
            coupons_clamped=clamped,
            tested_up_to=round(max(section.longest_mm for section in law.calibrated), 1),
            widths=self._width_shares(law, group),
            substrates=substrate_limits(self.part, like_conditions, scatter_share(law.cv)),
        )
        evidence = doubting_shear_strength(model, observations_of(group))
        return Noted(evidence, self._cautions(law, group, condition)), model

    def _width_shares(self, law: CohesiveLaw, group: Sequence[CouponSeries]) -> WidthShares:
        """A width carries less where its series found so, or a bond broke under its interval."""
        ratios = []
        for series in group:
            curve = self.fits[series.name].recommendation.design
            in_substrate = series.rows.groupby("level")["substrate"].any()
            for joint, level, n in zip(
                series.joints,
                series.levels.to_dict("records"),
                scatter.counts(series.levels),
                strict=True,
            ):
                ratio = 1.0 if curve is None else curve.widths.at(level["width_mm"])
                if not in_substrate[level["level"]]:  # such a failure is a limit of its own
                    mean = level["mean_force_N"] / joint.width
                    by_law = prediction.predict(law, joint, self.campaign.description.clamped, n)
                    if 0 < mean < by_law.low:
                        ratio = min(ratio, mean / by_law.load)
                ratios.append(ratio)
        levels = pd.concat([series.levels for series in group])
        return shares_by_width(levels, np.array(ratios), self.fits[group[0].name].width_mm)

    def _cautions(
        self, law: CohesiveLaw, group: Sequence[CouponSeries], condition: Condition
    ) -> list[Finding]:
        cautions = []
        for series in group:
            if loss_pct := self.fits[series.name].recommendation.fall_pct:
                cautions.append(caution("coupons-load-falls", loss_pct=loss_pct))
        if fell_apart := [one.name for one in condition if (one.rows["force_N"] <= 0).any()]:
            labels = [self.campaign.label(name) for name in fell_apart]
            cautions.append(caution("series-left-out-of-law", series=labels))
        for note in law.notes:
            # The lower bound allows for it, so it is no reason to doubt the answer.
            is_allowed_for = note.code == "toughness-lower-bound"
            cautions.append(assumption("as-assumption", note=note) if is_allowed_for else note)
        return cautions


def _geometries(condition: Condition) -> int:
    """How many coupons, other than in width, a law could be fitted to."""
    return sum(series.levels["overlap_mm"][series.is_calibration].nunique() for series in condition)


@dataclass(frozen=True)
class AsTested:
    """A part that is the tested joint. Outside the tested overlaps `general` may show more.

    The `model` allows for what still differs from the `coupon`, such as the grips.
    """

    tests: FromTests
    part: Joint
    coupon: Joint
    general: Evidence
    model: FromLaw | None

    @cached_property
    def overlaps(self) -> tuple[float, ...]:
        tested = self.tests.overlaps
        return (*tested, *(x for x in self.general.overlaps if x > tested[-1]))

    def mean(self, overlap: float) -> float:
        return self.general.mean(overlap) if self.general.overlaps else self.tests.mean(overlap)

    def resistance(self, overlap: float, width: float) -> Resistance:
        tested = self._by_tests(overlap, width)
        first, last = self.tests.overlaps[0], self.tests.overlaps[-1]
        if first <= overlap <= last or not tested.steps:
            return self._with_surfaces(tested, overlap, width)
        # Where the tests end under the law's bound, the law is lowered to meet them.
        end = first if overlap < first else last
        at_end = self.general.resistance(end, width).force
        share = min(self._by_tests(end, width).force / at_end, 1.0) if at_end else 1.0
        general = self.general.resistance(overlap, width).times(phrase("step-meets-tests"), share)
        general = under_tests(general, self.tests.recommendation, overlap, width)
        if general.force > tested.force:
            return general
        return self._with_surfaces(tested, overlap, width)

    def _by_tests(self, overlap: float, width: float) -> Resistance:
        name = phrase("step-as-drawn")
        if self.model is None:
            thinner = [own / tested for (_, own), (_, tested) in self._parts()]
            return self.tests.resistance(overlap, width).times(name, min([1.0, *thinner]))
        # The model sees the seam, which the tests alone cannot.
        tests = replace(self.tests, curve=replace(self.tests.curve, has_mismatch=False))
        nearest = min(max(overlap, tests.overlaps[0]), tests.curve.tested_up_to_mm)
        share = self.model.against_coupon(self.coupon, nearest)
        if self.part.mismatch_strain and overlap > nearest:  # a longer joint may then be weaker
            share *= min(self.model.mean(overlap) / (self.model.mean(nearest) or math.inf), 1.0)
        resistance = tests.resistance(overlap, width).times(name, min(share, 1.0))
        return self.model.along_seam(resistance, overlap, width)

    def _parts(self) -> zip:
        return zip(self.part.parts, self.coupon.parts, strict=True)

    def _with_surfaces(self, resistance: Resistance, overlap: float, width: float) -> Resistance:
        if self.model is None:
            return resistance
        surface_yield, surface_allowable = self.model.surface_limits(overlap)
        return replace(
            resistance,
            surface_yield=surface_yield * width,
            surface_allowable=surface_allowable * width,
        )
