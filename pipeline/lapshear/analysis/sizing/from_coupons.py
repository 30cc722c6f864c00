"""A real part, sized with the law that was fitted to a campaign's coupons."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.analysis.calibration import allowance, members_of, nearest_bondline
from lapshear.analysis.calibration.evidence import SAME_BONDLINE, Member
from lapshear.analysis.overlap.widths import shares_by_width
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT, CohesiveLaw
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.recommendation import NO_ANSWER, DesignCurve, Recommendation
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.sizing import from_materials as parts
from lapshear.analysis.sizing import substrate, width_share
from lapshear.campaign import JointCase
from lapshear.errors import InputError, Problem
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import COHESIVE

# What a material is called that has no name of its own.
_NAMELESS = ("", "adhesive")


def for_part(
    case: JointCase, reduced: Reduced, fits: Fits, series: Collection[str], share: float
) -> list[Recommendation]:
    """One for each adhesive and set of factors in `series`, by the nearest bondline's law."""
    by_name = {fit.series: fit for fit in fits.series}
    members = [m for m in members_of(reduced)[0] if by_name[m.name].cohesive is not None]
    law_names = {m.name: by_name[m.name].cohesive.law for m in members}  # type: ignore[union-attr]
    wanted = {law for name, law in law_names.items() if name in series}
    laws = [law for law in fits.laws if law.name in wanted]
    if not laws:
        why = next(n.reason for n in fits.not_run if n.analysis == COHESIVE and n.series in series)
        raise InputError(
            Problem("", f"the campaign has no cohesive law to size a part with: {why}")
        )
    materials = reduced.campaign.description.materials
    families: dict[tuple[str, str], list[CohesiveLaw]] = {}
    for law in _of_adhesive(case.joint.adhesive, laws, materials):
        families.setdefault((law.adhesive, law.conditions), []).append(law)
    bondline, found = case.joint.bondline, []
    for family in families.values():
        for law in family if bondline is None else [nearest_bondline(family, bondline)]:
            tested = [(m, by_name[m.name]) for m in members if law_names[m.name] == law.name]
            found.append(
                replace(_part(case, law, tested, share, reduced), provenance=fits.provenance)
            )
    return found


def _of_adhesive(
    adhesive: Material, laws: list[CohesiveLaw], materials: dict[str, Material]
) -> list[CohesiveLaw]:
    """By its name, or else by its properties. One without a name is taken to be the tested one."""
    named = [law for law in laws if law.adhesive.casefold() == adhesive.name.casefold()]
    alike = [law for law in laws if not _unlike(adhesive, materials[law.adhesive])]
    if found := named or alike or (laws if adhesive.name in _NAMELESS else []):
        return found
    tested = " or ".join(dict.fromkeys(law.adhesive for law in laws))
    remedy = f"Name {tested} as the joint's adhesive, or leave it out."
    raise InputError(
        Problem("", "the campaign has no law for this adhesive", remedy, None, adhesive.name)
    )


def _unlike(given: Material, tested: Material) -> list[str]:
    return [name for name in given.given if getattr(given, name) != getattr(tested, name)]


def _part(
    case: JointCase,
    law: CohesiveLaw,
    tested: list[tuple[Member, SeriesFit]],
    share: float,
    reduced: Reduced,
) -> Recommendation:
    members = [member for member, _ in tested]
    joint, taken = _filled_in(case.joint, members, law)
    if why := _unusable(law, members):
        return Recommendation(
            series=law.name, status=NO_ANSWER, provenance="", width_mm=joint.width, no_design=why
        )
    other = _unlike(case.joint.adhesive, joint.adhesive)
    case = replace(case, joint=joint, title=law.name)
    longest = max((one.longest_mm for one in law.calibrated), default=0.0)
    predicted = parts.cohesive_curve(case, law, at_least=2 * longest)
    design = parts.lower_bound(case, predicted, law, "the coupons")
    design = replace(design, tested_up_to_mm=round(longest, 1) or design.tested_up_to_mm)
    margin = float(np.exp(-allowance.Z * allowance.LEAST)) * parts.scatter_share(law.cv)
    design = _with_widths(substrate.capped(design, joint, members, margin), tested)
    falling = [
        f"The coupons' load falls by {fit.recommendation.fall_pct:.0f} % at long overlaps, which "
        "the model does not follow."
        for _, fit in tested
        if fit.recommendation.fall_pct
    ]
    replaced = (
        f"This holds for {law.adhesive}, as tested. The joint's adhesive differs from it in "
        f"{', '.join(other)}; those values are not used."
    )
    cautions = (
        *[replaced] * bool(other),
        *design.cautions,
        *_uncalibrated(law, joint),
        *falling,
        *law.notes,
        *_left_out(law, reduced),
    )
    notes = (*taken, *parts.assumptions(case, law))
    found = parts.recommendation(case, predicted, replace(design, cautions=cautions), share, notes)
    like = [fit for member, fit in tested if _is_like(joint, member)]
    return replace(found, tests=tuple(test for fit in like for test in fit.recommendation.tests))


def _unusable(law: CohesiveLaw, members: Sequence[Member]) -> str:
    """Why nothing may be read from this law, not even an optimum; "" where it may."""
    if any((member.rows["force_N"] <= 0).any() for member in members):
        return FELL_APART
    if law.is_poor:
        return (
            f"the cohesive model misses the coupons by over {POOR_ERROR_PCT:g} %. Check the "
            "materials, or test joints like the part and size it from those, without --for"
        )
    return ""


def _left_out(law: CohesiveLaw, reduced: Reduced) -> list[str]:
    table = reduced.campaign.specimens
    apart = table[table["included"] & (table["adhesive"] == law.adhesive) & (table["force_N"] <= 0)]
    names = "; ".join(apart["series"].unique())
    return [f"Specimens of this adhesive fell apart, and are not in this law: {names}."] * bool(
        names
    )


def _filled_in(joint: Joint, members: list[Member], law: CohesiveLaw) -> tuple[Joint, list[str]]:
    """The part with the coupons' adhesive, and with what else it leaves out if they agree on it."""
    coupons, notes = [member.joints[0] for member in members], []
    joint = joint.changed(adhesive=coupons[0].adhesive)
    if joint.bondline is None:
        joint = joint.changed(bondline=law.bondline_mm)
        notes.append(f"The bondline is the coupons', {law.bondline_mm:.2g} mm.")
    if not joint.adherend.given and len({coupon.adherend for coupon in coupons}) == 1:
        joint = joint.changed(adherend=coupons[0].adherend)
        notes.append(f"The adherend is the coupons', {joint.adherend.name}.")
    return joint, notes


def _is_like(joint: Joint, member: Member) -> bool:
    same_bondline = abs(np.log(joint.bondline / member.bondline)) <= np.log(SAME_BONDLINE)
    return same_bondline and not allowance.differences(allowance.section_of(member.joints), joint)


def _uncalibrated(law: CohesiveLaw, joint: Joint) -> list[str]:
    unlike = [name for name in allowance.uncalibrated(law, joint) if name != "overlap"]
    sentence = f"Not as in the coupons: {', '.join(unlike)}. The bound is lowered for that."
    return [sentence] if unlike else []


def _with_widths(design: DesignCurve, tested: Sequence[tuple[Member, SeriesFit]]) -> DesignCurve:
    """A width carries less where its series found so, or a level fell under its interval."""
    ratios = []
    for member, fit in tested:
        assert fit.cohesive is not None
        own = fit.recommendation.design
        means = member.levels["mean_force_N"] / [joint.width for joint in member.joints]
        for mean, width, level in zip(
            means, member.levels["width_mm"], fit.cohesive.levels, strict=True
        ):
            short = mean / level.load if level.load and 0 < mean < (level.low or 0) else 1.0
            ratios.append(min(short, width_share(own, width) if own else 1.0))
    levels = pd.concat([member.levels for member, _ in tested])
    widths, shares, warnings = shares_by_width(levels, np.array(ratios), tested[0][1].width_mm)
    return replace(design, widths_mm=widths, width_shares=shares, width_notes=warnings)
