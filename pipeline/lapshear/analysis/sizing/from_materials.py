"""A part that is sized from its materials alone, with no test behind it."""

from dataclasses import replace

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.calibration.laws import law_of_materials
from lapshear.analysis.joints.capacity import capacity_of
from lapshear.analysis.joints.model_selection import default_model, model_of
from lapshear.analysis.results.joints import Capacity
from lapshear.analysis.results.recommendation import LoadCurve, Recommendation
from lapshear.analysis.scatter import USUAL_CV
from lapshear.analysis.sizing.calculated_curve import (
    calculated_design,
    calculated_recommendation,
    cohesive_assumptions,
    cohesive_curve,
    cohesive_design,
    scatter_share,
    trial_overlaps,
)
from lapshear.campaign import JointCase
from lapshear.findings import assumption, caution
from lapshear.mechanics.adherend import global_yield_load
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused


def from_materials(case: JointCase, plateau_share: float, allow_yield: bool) -> Recommendation:
    """By the cohesive model where the adhesive has a toughness, and else by an elastic one."""
    if case.model == COHESIVE or (case.model is None and case.joint.adhesive.has_toughness):
        return _by_cohesive_model(case, plateau_share)
    return _by_elastic_model(case, plateau_share, allow_yield)


def _by_cohesive_model(case: JointCase, plateau_share: float) -> Recommendation:
    law = law_of_materials(case.joint)
    predicted = cohesive_curve(case, law)
    design = cohesive_design(case, predicted, law, from_coupons=False)
    design = replace(design, cautions=(*design.cautions, caution("size-untested")))
    notes = cohesive_assumptions(case, law)
    return calculated_recommendation(case, predicted, design, plateau_share, notes)


def _by_elastic_model(case: JointCase, plateau_share: float, allow_yield: bool) -> Recommendation:
    """The capacity that `joint` gives; with `allow_yield`, an adherend's surface may yield.

    A peak stress usually reaches the strength well before the joint fails. A soft bond has no such
    reserve, so the load also stays under a lower bound on the strength of the whole bond.
    """
    joint, overlaps = case.joint, trial_overlaps(case.joint)
    model = model_of(replace(case, model=case.model or default_model([case])))
    may_yield = allow_yield and all(
        material.yield_strength and not material.allowable_stress for material, _ in joint.parts
    )
    capacities = [capacity_of(model, joint.changed(overlap=x), each=may_yield) for x in overlaps]
    loads = np.array([_force(one, may_yield) for one in capacities]) / joint.width
    predicted = LoadCurve(
        model=model.name, overlaps_mm=tuple(overlaps.tolist()), loads=tuple(loads.tolist())
    )

    margin = np.exp(-allowance.Z * allowance.GIVEN) * scatter_share(USUAL_CV)
    whole_bond = margin * global_yield_load(joint.changed(overlap=overlaps))
    basis = assumption("basis-elastic", model=model.name, surface_may_yield=may_yield)
    design = replace(
        calculated_design(predicted, np.minimum(loads, whole_bond), basis),
        caveats=tuple(one.caveats for one in capacities),
        cautions=(
            *capacities[0].warnings,
            caution("size-is-elastic-estimate"),
            caution("size-untested"),
        ),
    )
    _, unused_inputs = unused(model.name, joint)
    return calculated_recommendation(case, predicted, design, plateau_share, unused_inputs)


def _force(capacity: Capacity, surface_may_yield: bool) -> float:
    if not surface_may_yield:
        return capacity.load_N
    return min(limit.load_N for limit in capacity.limits if limit.criterion != "adherend-stress")
