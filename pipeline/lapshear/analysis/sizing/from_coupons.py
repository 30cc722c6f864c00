"""A real part, sized with the law that was fitted to a campaign's coupons."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.analysis.calibration import allowance
from lapshear.analysis.calibration.campaign_laws import nearest_bondline
from lapshear.analysis.calibration.coupons import SAME_BONDLINE, CouponSeries, coupon_series
from lapshear.analysis.overlap.widths import WidthShares, shares_by_width
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT, CohesiveLaw
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.recommendation import (
    NO_ANSWER,
    DesignCurve,
    LoadCurve,
    Recommendation,
)
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.sizing.calculated_curve import (
    calculated_recommendation,
    cohesive_assumptions,
    cohesive_curve,
    cohesive_design,
    scatter_share,
)
from lapshear.analysis.sizing.required_size import width_share
from lapshear.campaign import Campaign, JointCase
from lapshear.errors import InputError, Problem
from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution, decisive
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import COHESIVE

# What a material is called that has no name of its own.
_NAMELESS = ("", "adhesive")
# From this share of its ultimate force on, an adherend broke as the model expects.
_EXPECTED_BREAK = 0.85


def for_part(
    case: JointCase, reduced: Reduced, fits: Fits, series: Collection[str], plateau_share: float
) -> list[Recommendation]:
    """One for each adhesive and set of factors in `series`, by the nearest bondline's law."""
    campaign = reduced.campaign
    fit_of = {fit.series: fit for fit in fits.series}
    law_of = {fit.series: fit.cohesive.law for fit in fits.series if fit.cohesive is not None}
    usable = [one for one in coupon_series(reduced)[0] if one.name in law_of]
    wanted = {law_of[one.name] for one in usable if one.name in series}
    laws = [law for law in fits.laws if law.name in wanted]
    if not laws:
        why = next(n.reason for n in fits.not_run if n.analysis == COHESIVE and n.series in series)
        raise InputError(Problem.of(decisive("no-law-for-part", reason=why)))

    recommendations = []
    for law in _laws_for(case.joint, laws, campaign.description.materials):
        coupons = [one for one in usable if law_of[one.name] == law.name]
        coupon_fits = [fit_of[one.name] for one in coupons]
        by_law = _by_law(case, law, coupons, coupon_fits, campaign, plateau_share)
        recommendations.append(replace(by_law, provenance=fits.provenance))
    return recommendations


def _by_law(
    case: JointCase,
    law: CohesiveLaw,
    coupons: Sequence[CouponSeries],
    fits: Sequence[SeriesFit],
    campaign: Campaign,
    plateau_share: float,
) -> Recommendation:
    """`coupons` are the law's series, and `fits` has the fit of each."""
    part, taken_from_coupons = _completed(case.joint, coupons, law)
    if reason := _why_unusable(law, coupons):
        return Recommendation(
            series=law.name, status=NO_ANSWER, provenance="", width_mm=part.width, no_design=reason
        )
    given_adhesive = case.joint.adhesive
    case = replace(case, joint=part, title=law.name)

    predicted = cohesive_curve(case, law, at_least=2 * _longest_tested(law))
    design = _design_curve(case, predicted, law, coupons, fits)
    cautions = (
        *_adhesive_cautions(given_adhesive, part.adhesive, law),
        *design.cautions,
        *_coupon_cautions(part, law, fits, campaign),
    )
    notes = (*taken_from_coupons, *cohesive_assumptions(case, law))
    recommendation = calculated_recommendation(
        case, predicted, replace(design, cautions=cautions), plateau_share, notes
    )

    alike = [fit for one, fit in zip(coupons, fits, strict=True) if _has_section_of(part, one)]
    tests = tuple(test for fit in alike for test in fit.recommendation.tests)
    return replace(recommendation, tests=tests)


# The laws that apply, and the part as they see it


def _laws_for(
    part: Joint, laws: list[CohesiveLaw], materials: dict[str, Material]
) -> list[CohesiveLaw]:
    """Of the part's adhesive: for each set of factors the nearest bondline's, or else all."""
    families: dict[tuple[str, str], list[CohesiveLaw]] = {}
    for law in _laws_of_adhesive(part.adhesive, laws, materials):
        families.setdefault((law.adhesive, law.conditions), []).append(law)
    if part.bondline is None:
        return [law for family in families.values() for law in family]
    return [nearest_bondline(family, part.bondline) for family in families.values()]


def _laws_of_adhesive(
    adhesive: Material, laws: list[CohesiveLaw], materials: dict[str, Material]
) -> list[CohesiveLaw]:
    """By its name, or else by its properties. One without a name is taken to be the tested one."""
    if named := [law for law in laws if law.adhesive.casefold() == adhesive.name.casefold()]:
        return named
    if alike := [law for law in laws if not _differing(adhesive, materials[law.adhesive])]:
        return alike
    if adhesive.name in _NAMELESS:
        return laws
    tested = " or ".join(dict.fromkeys(law.adhesive for law in laws))
    remedy = f"Name {tested} as the joint's adhesive, or leave it out."
    raise InputError(
        Problem("", "the campaign has no law for this adhesive", remedy, value=adhesive.name)
    )


def _differing(given: Material, tested: Material) -> list[str]:
    """The given properties that are not the tested material's."""
    return [name for name in given.given if getattr(given, name) != getattr(tested, name)]


def _why_unusable(law: CohesiveLaw, coupons: Sequence[CouponSeries]) -> Finding:
    """Why nothing may be read from this law, not even an optimum; NOTHING where it may."""
    if any((series.rows["force_N"] <= 0).any() for series in coupons):
        return FELL_APART
    if law.is_poor:
        return decisive("law-too-poor-for-part", limit_pct=POOR_ERROR_PCT)
    return NOTHING


def _completed(
    part: Joint, coupons: Sequence[CouponSeries], law: CohesiveLaw
) -> tuple[Joint, list[Finding]]:
    """The part with the coupons' adhesive, and with what else it leaves out if they agree on it."""
    joints = [series.joints[0] for series in coupons]
    part = part.changed(adhesive=joints[0].adhesive)
    notes = []
    if part.bondline is None:
        part = part.changed(bondline=law.bondline_mm)
        notes.append(assumption("bondline-from-coupons", bondline=Quantity(law.bondline_mm, "mm")))
    if not part.adherend.given and len({joint.adherend for joint in joints}) == 1:
        part = part.changed(adherend=joints[0].adherend)
        notes.append(assumption("adherend-from-coupons", name=part.adherend.name))
    return part, notes


def _has_section_of(part: Joint, series: CouponSeries) -> bool:
    same_bondline = abs(np.log(part.bondline / series.bondline)) <= np.log(SAME_BONDLINE)
    return same_bondline and not allowance.differences(allowance.section_of(series.joints), part)


def _longest_tested(law: CohesiveLaw) -> float:
    return max((section.longest_mm for section in law.calibrated), default=0.0)


# The design curve: the model's bound, lowered for what the coupons showed and the model cannot


def _design_curve(
    case: JointCase,
    predicted: LoadCurve,
    law: CohesiveLaw,
    coupons: Sequence[CouponSeries],
    fits: Sequence[SeriesFit],
) -> DesignCurve:
    design = cohesive_design(case, predicted, law, from_coupons=True)
    if longest := round(_longest_tested(law), 1):
        design = replace(design, tested_up_to_mm=longest)
    limits = [_substrate_limit(case.joint, series) for series in coupons]
    if known := [limit for limit in limits if limit is not None]:
        margin = float(np.exp(-allowance.Z * allowance.LEAST)) * scatter_share(law.cv)
        design = replace(
            design,
            loads=tuple(np.minimum(design.loads, margin * min(known)).tolist()),
            cautions=(*design.cautions, caution("part-held-under-substrate-failure")),
        )
    return _width_shares(coupons, fits).applied_to(design)


def _substrate_limit(part: Joint, series: CouponSeries) -> float | None:
    """The part's load per width, where the longest coupons broke in the same substrate.

    None where its known strength explains that. A section breaks in proportion to its thickness,
    and delaminates by its root.
    """
    rows, coupon = series.rows, series.joints[0]
    longest = rows[rows["nominal_overlap_mm"] == rows["nominal_overlap_mm"].max()]
    broke = longest[longest["substrate"]]
    if broke.empty or "adherend" in allowance.differences(allowance.section_of([coupon]), part):
        return None
    load = float((broke["force_N"] / broke["width_mm"]).mean())
    ultimate = known_section_load(coupon, "tensile_strength")
    if ultimate is not None and load >= _EXPECTED_BREAK * ultimate:
        return None
    thickness_ratio = min(
        own / tested for (_, own), (_, tested) in zip(part.parts, coupon.parts, strict=False)
    )
    return load * min(thickness_ratio, thickness_ratio**0.5)


def _width_shares(coupons: Sequence[CouponSeries], fits: Sequence[SeriesFit]) -> WidthShares:
    """A width carries less where its series found so, or a level fell under its interval."""
    ratios = []
    for series, fit in zip(coupons, fits, strict=True):
        assert fit.cohesive is not None
        own_curve = fit.recommendation.design
        means = series.levels["mean_force_N"] / [joint.width for joint in series.joints]
        for mean, width, predicted in zip(
            means, series.levels["width_mm"], fit.cohesive.levels, strict=True
        ):
            ratio = 1.0 if own_curve is None else width_share(own_curve, width)
            if predicted.load and predicted.low and 0 < mean < predicted.low:
                ratio = min(ratio, mean / predicted.load)
            ratios.append(ratio)
    levels = pd.concat([series.levels for series in coupons])
    return shares_by_width(levels, np.array(ratios), usual_width=fits[0].width_mm)


# What to bear in mind


def _adhesive_cautions(given: Material, tested: Material, law: CohesiveLaw) -> list[Finding]:
    if properties := _differing(given, tested):
        return [caution("part-adhesive-replaced", adhesive=law.adhesive, properties=properties)]
    return []


def _coupon_cautions(
    part: Joint, law: CohesiveLaw, fits: Sequence[SeriesFit], campaign: Campaign
) -> list[Finding]:
    cautions = []
    if differences := [name for name in allowance.uncalibrated(law, part) if name != "overlap"]:
        cautions.append(caution("part-unlike-coupons", differences=differences))
    for fit in fits:
        if fit.recommendation.fall_pct:
            cautions.append(caution("coupons-load-falls", loss_pct=fit.recommendation.fall_pct))
    cautions += law.notes
    table = campaign.specimens
    of_adhesive = table[table["included"] & (table["adhesive"] == law.adhesive)]
    fell_apart = of_adhesive["series"][of_adhesive["force_N"] <= 0].unique()
    if len(fell_apart):
        labels = [campaign.label(name) for name in fell_apart]
        cautions.append(caution("series-left-out-of-law", series=labels))
    return cautions
