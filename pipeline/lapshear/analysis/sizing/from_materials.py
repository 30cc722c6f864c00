"""A joint that was not tested: its load against the overlap by a model, as sizing needs it."""

from dataclasses import replace

import numpy as np
from scipy import special

from lapshear.analysis.calibration import allowance, loads
from lapshear.analysis.calibration.law import law_of_materials
from lapshear.analysis.calibration.prediction import load_curve, predict
from lapshear.analysis.joints.capacity import capacity_of
from lapshear.analysis.joints.cohesive_model import beam_limits
from lapshear.analysis.joints.model_selection import default_model, model_of
from lapshear.analysis.overlap import rule
from lapshear.analysis.overlap.optimum import at_optimum, with_adherend_limits, with_yield
from lapshear.analysis.overlap.tolerance import CONTENT
from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.recommendation import DesignCurve, LoadCurve, Recommendation
from lapshear.analysis.scatter import USUAL_CV
from lapshear.campaign import JointCase
from lapshear.errors import ConvergenceError
from lapshear.mechanics.adherend import global_yield_load
from lapshear.mechanics.joint import SINGLE_KINDS, Joint
from lapshear.mechanics.model import reasons
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Array

CALCULATED = "calculated"
# The overlaps that are tried run from 3 thicknesses, but 5 mm, to 100 thicknesses, but 100 mm.
_SHORTEST, _LONGEST = (3, 5.0), (100, 100.0)
# A strip does not bend, and may use this many times more.
_STRIP_REACH = 3
_POINTS = 16
# A load that moves by less than this share from one overlap to the next has levelled off.
_LEVEL = 0.015
_UNTESTED = "No test stands behind this size. Test coupons, and size the part from them with --for."
_ALLOWABLE = ", and on the allowable stress"
_ELASTIC = "This is an elastic estimate, often far too cautious. Give toughness_1 for a closer one."


def overlaps_for(joint: Joint, at_least: float = 0.0) -> Array:
    joint.require("thickness")
    first, last = (max(share * joint.thickness, least) for share, least in (_SHORTEST, _LONGEST))
    last *= _STRIP_REACH if joint.kind == "bonded-strip" else 1
    return np.unique(np.geomspace(first, max(last, at_least), _POINTS).round(1))


def from_materials(case: JointCase, share: float, allow_yield: bool) -> Recommendation:
    """By the cohesive model where the adhesive has a toughness, and else by an elastic one."""
    joint = case.joint
    if case.model == COHESIVE or (case.model is None and joint.adhesive.has_toughness):
        law = law_of_materials(joint)
        predicted = cohesive_curve(case, law)
        design = lower_bound(case, predicted, law, "the given toughness")
        design = replace(design, cautions=(*design.cautions, _UNTESTED))
        return recommendation(case, predicted, design, share, assumptions(case, law))
    predicted, design = _elastic(case, allow_yield)
    return recommendation(case, predicted, design, share, unused(predicted.model, joint)[1])


def cohesive_curve(case: JointCase, law: CohesiveLaw, at_least: float = 0.0) -> LoadCurve:
    """It ends where the load has levelled off, since long joints are the slowest to solve."""
    joints, before = [], np.zeros(2)
    for overlap in overlaps_for(case.joint, at_least).tolist():
        joints.append(case.joint.changed(overlap=overlap))
        found = predict(law, joints[-1], case.clamped)
        if (np.abs([found.load, found.low] - before) < _LEVEL * before).all():
            break
        before = np.array([found.load, found.low])
    if (curve := load_curve(law, joints, case.clamped)) is None:
        raise ConvergenceError(loads.peak(joints[-1], law.values, case.clamped).why_not.item())
    return curve


def lower_bound(
    case: JointCase, predicted: LoadCurve, law: CohesiveLaw, source: str
) -> DesignCurve:
    """Single joints scatter about their mean, so it lies under the mean's interval.

    An `allowable_stress` holds at the adherend's surface, with bending, as it does for `joint`.
    """
    joint, basis = case.joint, f"cohesive model's lower bound for 90 % of joints, from {source}"
    bound = np.array(predicted.low) * scatter_share(law.cv)
    peaks = [
        loads.peak(joint.changed(overlap=x), law.values, case.clamped)
        for x in predicted.overlaps_mm
    ]
    for i, (material, _) in enumerate(joint.parts):
        if material.allowable_stress is not None:
            bound = np.fmin(bound, [float(peak.at_limit[i]) for peak in peaks])
            basis = f"{basis.removesuffix(_ALLOWABLE)}{_ALLOWABLE}"
    joints = joint.changed(overlap=np.array(predicted.overlaps_mm))
    return replace(
        _design(predicted, bound, basis),
        surface_yield=tuple(float(np.fmin(peak.first_yield, peak.load)) for peak in peaks),
        caveats=tuple(reasons(beam_limits(joints, 0), joints.shape)),
        cautions=unused(COHESIVE, joint)[0],
    )


def assumptions(case: JointCase, law: CohesiveLaw) -> tuple[str, ...]:
    ends = "clamped" if case.clamped else "pinned; say `clamped: true` if they cannot turn"
    bends = case.joint.kind in SINGLE_KINDS
    assumed = [one.note for one in law.parameters if one.status == "assumed"]
    return (
        *[f"The ends are {ends}."] * bends,
        *assumed,
        *loads.assumptions(case.joint, law.values),
        *unused(COHESIVE, case.joint)[1],
    )


def recommendation(
    case: JointCase, predicted: LoadCurve, design: DesignCurve, share: float, notes: tuple[str, ...]
) -> Recommendation:
    joint, overlaps = case.joint, np.array(predicted.overlaps_mm)
    found = Recommendation(
        series=case.title or case.name,
        status="still-rising",
        provenance=CALCULATED,
        width_mm=joint.width,
        read_from=f"{predicted.model} model",
        notes=notes,
        design=design,
        predicted=predicted,
    )
    found = with_adherend_limits(found, joint)
    forces = rule.straight_between(overlaps, joint.width * np.array([predicted.loads]))
    whole_mm = np.arange(np.ceil(overlaps[0]), overlaps[-1])
    (optimum,) = rule.apply_rule(forces, whole_mm, share)
    if optimum != rule.RISING:
        found = at_optimum(found, joint.kind, forces, overlaps, float(optimum), share)
    return with_yield(found, forces, overlaps)


def _design(predicted: LoadCurve, loads: Array, basis: str) -> DesignCurve:
    longest = predicted.overlaps_mm[-1]
    return DesignCurve(
        overlaps_mm=predicted.overlaps_mm,
        loads=tuple(loads.tolist()),
        basis=basis,
        tested_up_to_mm=longest,
        model=f"the {predicted.model} model",
        beyond=f"Overlaps up to {longest:g} mm were calculated.",
        from_tests=False,
    )


def scatter_share(cv: float) -> float:
    return float(np.exp(-special.ndtri(CONTENT) * cv))


def _elastic(case: JointCase, allow_yield: bool) -> tuple[LoadCurve, DesignCurve]:
    """The capacity that `joint` gives; with `allow_yield`, an adherend's surface may yield.

    A peak stress usually reaches the strength well before the joint fails. A soft bond has no such
    reserve, so the load also stays under a lower bound on the strength of the whole bond.
    """
    joint, overlaps = case.joint, overlaps_for(case.joint)
    model = model_of(replace(case, model=case.model or default_model([case])))
    may_yield = allow_yield and all(
        material.yield_strength and not material.allowable_stress for material, _ in joint.parts
    )
    found = [capacity_of(model, joint.changed(overlap=x), each=may_yield) for x in overlaps]
    forces = [
        min(limit.load_N for limit in one.limits if limit.criterion != "adherend-stress")
        if may_yield
        else one.load_N
        for one in found
    ]
    capacities = np.array(forces) / joint.width
    predicted = LoadCurve(
        model=model.name, overlaps_mm=tuple(overlaps.tolist()), loads=tuple(capacities.tolist())
    )
    margin = np.exp(-allowance.Z * allowance.GIVEN) * scatter_share(USUAL_CV)
    whole_bond = margin * global_yield_load(joint.changed(overlap=overlaps))
    limit = "the bond" if may_yield else "the bond or an adherend's surface"
    basis = f"load at which {limit} first reaches its strength, by {model.name}"
    design = _design(predicted, np.minimum(capacities, whole_bond), basis)
    return predicted, replace(
        design,
        caveats=tuple(one.caveats for one in found),
        cautions=(*found[0].warnings, _ELASTIC, _UNTESTED),
    )
