"""A part that was not tested: its load against the overlap by a model, and the optimum on that."""

from dataclasses import replace

import numpy as np
from scipy import special

from lapshear.analysis.calibration import solver
from lapshear.analysis.calibration.prediction import load_curve, predict
from lapshear.analysis.joints.cohesive_model import beam_limits
from lapshear.analysis.overlap.design_curve import CONTENT
from lapshear.analysis.overlap.optimum import (
    NO_OPTIMUM,
    at_optimum,
    plateau_overlaps,
    straight_between,
    with_adherend_limits,
    with_yield_overlap,
)
from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.recommendation import (
    STILL_RISING,
    DesignCurve,
    LoadCurve,
    Recommendation,
)
from lapshear.campaign import JointCase
from lapshear.errors import ConvergenceError
from lapshear.findings import Finding, Quantity, assumption, decisive, phrase
from lapshear.mechanics.joint import SINGLE_KINDS, Joint
from lapshear.mechanics.model import reasons
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Array

# The provenance of a recommendation that no test stands behind.
CALCULATED = "calculated"
# A strip does not bend, and may use this many times more overlap.
_STRIP_REACH = 3
_POINTS = 16
# A load that moves by less than this share from one overlap to the next has levelled off.
_LEVELLED_OFF = 0.015


def trial_overlaps(joint: Joint, at_least: float = 0.0) -> Array:
    """The overlaps at which a part is calculated. They reach `at_least`."""
    joint.require("thickness")
    shortest = max(3 * joint.thickness, 5.0)
    longest = max(100 * joint.thickness, 100.0)
    if joint.kind == "bonded-strip":
        longest *= _STRIP_REACH
    return np.unique(np.geomspace(shortest, max(longest, at_least), _POINTS).round(1))


def scatter_share(cv: float) -> float:
    """The share of the mean load that CONTENT of single joints exceed."""
    return float(np.exp(-special.ndtri(CONTENT) * cv))


def calculated_design(predicted: LoadCurve, loads: Array, basis: Finding) -> DesignCurve:
    """The design curve with these loads at the predicted curve's overlaps."""
    longest = predicted.overlaps_mm[-1]
    return DesignCurve(
        overlaps_mm=predicted.overlaps_mm,
        loads=tuple(loads.tolist()),
        basis=basis,
        tested_up_to_mm=longest,
        model=phrase("the-model", name=predicted.model),
        beyond=decisive("calculated-up-to", longest=Quantity(longest, "mm")),
        from_tests=False,
    )


def calculated_recommendation(
    case: JointCase,
    predicted: LoadCurve,
    design: DesignCurve,
    plateau_share: float,
    notes: tuple[Finding, ...],
) -> Recommendation:
    """The optimum is found as for tests, as if every whole millimetre had been tested."""
    joint, overlaps = case.joint, np.array(predicted.overlaps_mm)
    recommendation = Recommendation(
        series=case.title or case.name,
        status=STILL_RISING,
        provenance=CALCULATED,
        width_mm=joint.width,
        read_from=f"{predicted.model} model",
        notes=notes,
        design=design,
        predicted=predicted,
    )
    recommendation = with_adherend_limits(recommendation, joint)
    forces = straight_between(overlaps, joint.width * np.array([predicted.loads]))
    whole_mm = np.arange(np.ceil(overlaps[0]), overlaps[-1])
    (optimum,) = plateau_overlaps(forces, whole_mm, plateau_share)
    if optimum != NO_OPTIMUM:
        recommendation = at_optimum(
            recommendation, joint.kind, forces, overlaps, float(optimum), plateau_share
        )
    return with_yield_overlap(recommendation, forces, overlaps)


# By the cohesive model


def cohesive_curve(case: JointCase, law: CohesiveLaw, at_least: float = 0.0) -> LoadCurve:
    """It ends where the load has levelled off, since long joints are the slowest to solve."""
    joints = []
    before = np.zeros(2)
    for overlap in trial_overlaps(case.joint, at_least).tolist():
        joints.append(case.joint.changed(overlap=overlap))
        predicted = predict(law, joints[-1], case.clamped)
        mean_and_low = np.array([predicted.load, predicted.low])
        if (np.abs(mean_and_low - before) < _LEVELLED_OFF * before).all():
            break
        before = mean_and_low
    if (curve := load_curve(law, joints, case.clamped)) is None:
        raise ConvergenceError(solver.peak(joints[-1], law.values, case.clamped).why_not.item())
    return curve


def cohesive_design(
    case: JointCase, predicted: LoadCurve, law: CohesiveLaw, from_coupons: bool
) -> DesignCurve:
    """Single joints scatter about their mean, so this bound lies under the mean's interval.

    An `allowable_stress` holds at the adherend's surface, with bending, as it does for `joint`.
    """
    joint = case.joint
    bound = np.array(predicted.low) * scatter_share(law.cv)
    peaks = [
        solver.peak(joint.changed(overlap=overlap), law.values, case.clamped)
        for overlap in predicted.overlaps_mm
    ]
    with_allowable = False
    for i, (material, _) in enumerate(joint.parts):
        if material.allowable_stress is not None:
            bound = np.fmin(bound, [float(peak.at_limit[i]) for peak in peaks])
            with_allowable = True
    basis = assumption("basis-cohesive", from_coupons=from_coupons, with_allowable=with_allowable)
    joints = joint.changed(overlap=np.array(predicted.overlaps_mm))
    unused_cautions, _ = unused(COHESIVE, joint)
    return replace(
        calculated_design(predicted, bound, basis),
        surface_yield=tuple(float(np.fmin(peak.first_yield, peak.load)) for peak in peaks),
        caveats=tuple(reasons(beam_limits(joints, 0), joints.shape)),
        cautions=unused_cautions,
    )


def cohesive_assumptions(case: JointCase, law: CohesiveLaw) -> tuple[Finding, ...]:
    assumed = []
    if case.joint.kind in SINGLE_KINDS:  # which alone bend
        assumed.append(assumption("part-clamped") if case.clamped else assumption("part-pinned"))
    assumed += [one.note for one in law.parameters if one.status == "assumed"]
    assumed += solver.assumptions(case.joint, law.values)
    _, unused_inputs = unused(COHESIVE, case.joint)
    return (*assumed, *unused_inputs)
