"""A joint file, made ready for the check: from its materials, or against a campaign."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis.calibration import solver
from lapshear.analysis.calibration.campaign_laws import law_name
from lapshear.analysis.calibration.coupons import (
    CouponSeries,
    by_bondline,
    conditions_of,
    coupon_series,
    label_of_conditions,
    own_factors,
)
from lapshear.analysis.design import service
from lapshear.analysis.design.check import Design
from lapshear.analysis.design.evidence import Evidence, NoEvidence
from lapshear.analysis.design.from_campaign import CampaignEvidence, Condition
from lapshear.analysis.design.from_materials import data_sheet_test, from_materials
from lapshear.analysis.design.likeness import likeness
from lapshear.analysis.design.substrate import substrate_limits
from lapshear.analysis.overlap.series_data import without_incoming_batches
from lapshear.analysis.results.design import SERVICE
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.recommendation import Breakage
from lapshear.analysis.results.reduced import Reduced
from lapshear.campaign import ROOM_CELSIUS, Campaign, JointCase
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.findings import NOTHING, Finding, Quantity, Text, assumption, caution, decisive
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import SINGLE_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused

# The provenance of an answer that no test stands behind.
CALCULATED = "calculated"
# What a material is called that has no name of its own.
_NAMELESS = ("", "adhesive")
# A joint this many kelvin from the tests' temperature may have another adhesive strength.
_OTHER_TEMPERATURE = 15.0
_SECTION = ("thickness", "thickness_2", "tip_thickness", "gap", "free_length")


class OtherAdhesiveError(InputError):
    """The campaign did not test the part's adhesive."""


@dataclass(frozen=True, kw_only=True)
class Part:
    """A joint as it is checked, with what it took from the coupons named in `from_coupons`.

    `tests` are those that its evidence rests on, and `is_as_tested` says that they are of this
    very joint. Without `has_model` there is nothing but those.
    """

    design: Design
    case: JointCase
    campaign: Campaign | None = None
    from_coupons: tuple[str, ...] = ()
    tests: tuple[Breakage, ...] = ()
    is_as_tested: bool = False
    has_model: bool = True


def part_from_materials(case: JointCase) -> Part:
    case, notes = _at_service_temperature(case)
    try:
        notes += service.without_tests(case.service)
        evidence = from_materials(case.joint, case.clamped)
    except service.UntestedServiceError as error:
        evidence = NoEvidence(error.finding, SERVICE)
    if not case.service and (case.joint.temperature_change or 0) > _OTHER_TEMPERATURE:
        change = Quantity(case.joint.temperature_change, "K")
        notes.append(caution("properties-at-temperature-change", change=change))
    name = case.title or case.name
    design = _design(case, name, name, CALCULATED, evidence, notes)
    return Part(design=design, case=case, tests=data_sheet_test(case.joint.adhesive))


def parts_from_campaign(
    case: JointCase, reduced: Reduced, fits: Fits, chosen: Collection[str] | None = None
) -> list[Part]:
    """One for each set of conditions that `service` leaves open, among the `chosen` series.

    A part without a bondline also has one for each tested bondline.
    """
    reduced = without_incoming_batches(reduced)
    campaign, every = reduced.campaign, coupon_series(reduced)
    fit_of = {fit.series: fit for fit in fits.series}
    parts = []
    for family in _families(case, _of_adhesive(case.joint.adhesive, every), campaign):
        for bondline in _bondlines(case.joint, family.series, chosen):
            parts.append(_part(case, family, bondline, campaign, every, fit_of))

    sources = [part.design.evidence for part in parts]
    reasons = [one.reason if isinstance(one, NoEvidence) else NOTHING for one in sources]
    if parts and all(reason.code == "no-law-for-part" for reason in reasons):
        raise LapshearError(decisive("campaign-without-law", reason=reasons[0].values["reason"]))
    return parts


def parts_in_campaign(case: JointCase, reduced: Reduced, fits: Fits) -> list[Part]:
    """For a file in the campaign's `joints`: from its materials, if no test is of its adhesive."""
    if not fits.series:
        return [part_from_materials(case)]
    try:
        return parts_from_campaign(case, reduced, fits)
    except OtherAdhesiveError:
        return [part_from_materials(case)]


def _design(
    case: JointCase,
    name: str,
    label: Text,
    provenance: str,
    evidence: Evidence,
    findings: Sequence[Finding],
) -> Design:
    joint = case.joint
    return Design(
        name=name,
        label=label,
        provenance=provenance,
        width=joint.width,
        evidence=evidence,
        yield_load=known_section_load(joint, "yield_strength"),
        ultimate_load=known_section_load(joint, "tensile_strength"),
        allowable_load=known_section_load(joint, "allowable_stress"),
        reductions=tuple((one.name, one.factor) for one in case.reductions),
        covers_sustained=any(one.covers_sustained for one in case.reductions),
        covers_cyclic=any(one.covers_cyclic for one in case.reductions),
        findings=(*findings, *_keys_in_words(case)),
        may_weaken=bool(joint.temperature_change and joint.adherend_2),
    )


def _keys_in_words(case: JointCase) -> list[Finding]:
    """How the file's keys were taken, and which of them the check does not read."""
    findings = []
    if case.joint.kind in SINGLE_KINDS:  # which alone bend
        findings.append(assumption("part-clamped") if case.clamped else assumption("part-pinned"))
    options = {
        "model": case.model not in (None, COHESIVE),
        "linear": case.linear,
        "plane_stress": case.plane_stress,
    }
    if keys := [key for key, is_given in options.items() if is_given]:
        findings.append(caution("keys-for-joint-command", keys=keys))
    if case.sweep:
        findings.append(assumption("keys-for-joint-command", keys=["sweep"]))
    joint = case.joint.changed(adhesive=replace(case.joint.adhesive, lap_shear_strength=None))
    cautions, assumptions = unused(COHESIVE, joint)
    return [*findings, *cautions, *assumptions]


def _at_service_temperature(case: JointCase) -> tuple[JointCase, list[Finding]]:
    """Unlike adherends meet a mismatch in service, even where the file states none."""
    joint = case.joint
    celsius = [one.celsius for one in case.service if not one.is_room_temperature]
    changes = [one - ROOM_CELSIUS for one in celsius if one is not None]
    if joint.adherend_2 is None or joint.temperature_change is not None or not changes:
        return case, []
    change = max(changes, key=abs)
    note = assumption("stress-free-at-room-temperature", change=Quantity(change, "K"))
    return replace(case, joint=joint.changed(temperature_change=change)), [note]


# The series that speak for a part


@dataclass(frozen=True)
class _Family:
    """Series of one adhesive that differ only in their section and in the service conditions."""

    adhesive: str
    conditions: str
    conditions_label: Text
    series: list[CouponSeries]


def _of_adhesive(adhesive: Material, every: Sequence[CouponSeries]) -> list[CouponSeries]:
    """By its name, or else by its properties. One without a name is taken to be the tested one."""
    if named := [one for one in every if one.adhesive.casefold() == adhesive.name.casefold()]:
        return named
    if alike := [one for one in every if not _differing(adhesive, one.joints[0].adhesive)]:
        return alike
    if adhesive.name in _NAMELESS:
        return list(every)
    tested = " or ".join(dict.fromkeys(one.adhesive for one in every if one.adhesive))
    remedy = (
        f"Name {tested} as the joint's adhesive, or leave it out." if tested else "Leave it out."
    )
    message = "the campaign has no law for this adhesive"
    raise OtherAdhesiveError(Problem("", message, remedy, value=adhesive.name))


def _differing(given: Material, tested: Material) -> list[str]:
    """The given properties that are not the tested material's."""
    return [name for name in given.given if getattr(given, name) != getattr(tested, name)]


def _families(case: JointCase, series: list[CouponSeries], campaign: Campaign) -> list[_Family]:
    """Where `service` names an exposure, the controls belong to each family that was exposed."""
    named = {one.column for one in case.service}
    factors = own_factors(campaign)
    left_open = [factor for factor in factors if factor.column not in named]
    families: dict[tuple[str, str], list[CouponSeries]] = {}
    for one in series:
        families.setdefault((one.adhesive, conditions_of(one.name, left_open)), []).append(one)
    labels = {key: label_of_conditions(ones[0].name, left_open) for key, ones in families.items()}
    if not any(factor.acts_before_test for factor in factors if factor.column in named):
        return [_Family(*key, labels[key], members) for key, members in families.items()]

    unexposed = service.unexposed_series(campaign)
    making = [factor for factor in left_open if not factor.acts_before_test]

    def controls_of(member: CouponSeries) -> list[CouponSeries]:
        made = member.adhesive, conditions_of(member.name, making)
        controls = (one for one in series if one.name in unexposed)
        return [one for one in controls if (one.adhesive, conditions_of(one.name, making)) == made]

    exposed = {key: ones for key, ones in families.items() if {o.name for o in ones} - unexposed}
    return [
        _Family(*key, labels[key], list(dict.fromkeys([*members, *controls_of(members[0])])))
        for key, members in (exposed or families).items()
    ]


def _bondlines(
    part: Joint, series: Sequence[CouponSeries], chosen: Collection[str] | None
) -> list[float | None]:
    """Those to answer for; none where no series is chosen."""
    wanted = [one for one in series if chosen is None or one.name in chosen]
    groups = _bondline_groups(series)
    if part.bondline is not None or not groups:
        return [part.bondline] if wanted else []
    groups = [group for group in groups if set(group) & set(wanted)] or (groups if wanted else [])
    return [float(np.mean([one.bondline for one in group])) for group in groups]


def _bondline_groups(series: Sequence[CouponSeries]) -> list[list[CouponSeries]]:
    return by_bondline(
        [one for one in series if one.joints[0].bondline and one.is_calibration.any()]
    )


def _part(
    case: JointCase,
    family: _Family,
    bondline: float | None,
    campaign: Campaign,
    every: Sequence[CouponSeries],
    fit_of: dict[str, SeriesFit],
) -> Part:
    given = case.joint
    joint, taken = _completed(given, [series.joints[0] for series in family.series], bondline)
    case, notes = _at_service_temperature(replace(case, joint=joint))
    conditions: dict[str, list[CouponSeries]] = {}
    for series in family.series:
        conditions.setdefault(series.conditions, []).append(series)

    around: list[Condition] = []
    try:
        notes += service.without_tests(case.service)
        names = service.series_around(case.service, [one.name for one in family.series], campaign)
        around = [one for one in conditions.values() if any(s.name in names for s in one)]
        if not any(likeness(case.joint, s.joints[0]) == 1 for one in around for s in one):
            _require_section(case.joint, family.series)
        sources = CampaignEvidence(
            part=case.joint, clamped=case.clamped, campaign=campaign, series=every, fits=fit_of
        )
        evidence = sources.in_service(around, list(conditions.values()))
    except service.UntestedServiceError as error:
        evidence = NoEvidence(error.finding, SERVICE)

    notes += _against_coupons(given, case, taken, campaign, family.adhesive)
    several = len(_bondline_groups(family.series)) > 1
    name, label = law_name(
        family.adhesive, family.conditions, family.conditions_label, bondline if several else None
    )
    name = name or case.title or case.name
    design = _design(case, name, label or name, campaign.description.provenance, evidence, notes)

    tested = [series for one in around for series in one]
    alike = [series for series in tested if likeness(case.joint, series.joints[0]) == 1]
    optima = [fit_of[series.name].recommendation for series in alike or tested]
    if alike and any(one.fall_pct for one in optima):
        design = replace(design, may_weaken=True)
    if alike or substrate_limits(case.joint, tested, 1.0):  # the tests would show a delamination
        design = _without(design, "delamination-not-checked")
    has_model = not all(series.why_no_law for series in tested)
    if not has_model:  # which alone tells grips from pins
        design = _without(design, "part-clamped", "part-pinned")
    if alike and not has_model and (curve := optima[0].design):
        design = replace(design, tested_up_to=curve.tested_up_to_mm, beyond=curve.beyond)
    return Part(
        design=design,
        case=case,
        campaign=campaign,
        has_model=has_model,
        from_coupons=taken,
        tests=tuple(test for one in optima for test in one.tests),
        is_as_tested=bool(alike),
    )


def _without(design: Design, *codes: str) -> Design:
    return replace(design, findings=tuple(one for one in design.findings if one.code not in codes))


def _require_section(part: Joint, series: Sequence[CouponSeries]) -> None:
    """Where the campaign could give a law, it is the part that must have all the model needs."""
    if not all(one.why_no_law for one in series):
        solver.require_section(part)


def _completed(
    part: Joint, coupons: Sequence[Joint], bondline: float | None
) -> tuple[Joint, tuple[str, ...]]:
    """The part with the coupons' adhesive, and with what else it leaves out if they agree on it.

    A part without a thickness is the coupon, as far as it does not say otherwise.
    """
    first = coupons[0]
    taken: dict[str, object] = {"adhesive": first.adhesive}
    if part.bondline is None and bondline is not None:
        taken["bondline"] = bondline
    if not part.adherend.given and len({one.adherend for one in coupons}) == 1:
        taken["adherend"] = first.adherend
    agree = all(likeness(one.changed(bondline=first.bondline), first) == 1 for one in coupons)
    if part.thickness is None and part.kind == first.kind and agree:
        for name in (*_SECTION, "adherend_2", "temperature_change"):
            if getattr(part, name) is None and getattr(first, name) is not None:
                taken[name] = getattr(first, name)
        if first.kind in SINGLE_KINDS and first.thickness_2 == first.thickness:
            taken.pop("thickness_2", None)
    return part.changed(**taken), tuple(taken)


def _against_coupons(
    given: Joint, case: JointCase, taken: Sequence[str], campaign: Campaign, adhesive: str
) -> list[Finding]:
    joint, findings = case.joint, []
    warmer = (joint.temperature_change or 0) - (campaign.description.temperature_change or 0)
    is_tested_there = any(one.celsius is not None for one in case.service)
    if joint.temperature_change and abs(warmer) > _OTHER_TEMPERATURE and not is_tested_there:
        change = Quantity(abs(warmer), "K")
        findings.append(decisive("no-test-at-temperature-change", change=change, warmer=warmer > 0))
    if properties := _differing(given.adhesive, joint.adhesive):
        findings.append(caution("part-adhesive-replaced", adhesive=adhesive, properties=properties))
    if names := [name for name in taken if name != "adhesive"]:
        findings.append(assumption("taken-from-coupons", names=names))
    if joint.adhesive.lap_shear_strength is not None:
        findings.append(assumption("lap-shear-strength-not-used"))
    return findings
