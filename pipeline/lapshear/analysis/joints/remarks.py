"""What is said beside a joint's results."""

from lapshear.analysis.joints.cohesive_model import CohesiveSolver
from lapshear.analysis.joints.fe_model import FeSolver
from lapshear.analysis.results.joints import Capacity, Failure
from lapshear.campaign import JointCase
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import COHESIVE, FE_NAMES
from lapshear.mechanics.stresses import Stresses

LONG_ADHERENDS = "With no free_length, the adherends are taken as long."
THICK_BONDLINES = (
    "Real joints often weaken as the bondline thickens, which no model here shows: the adhesive's "
    "strength and toughness are kept. Test the thickness that you will use."
)


def variant(case: JointCase, model: Model) -> str:
    ends = "clamped" if case.clamped else "pinned"
    if isinstance(model.solve, CohesiveSolver):
        return ends * (case.joint.kind != "bonded-strip")
    if not isinstance(model.solve, FeSolver):
        return ""
    return ", ".join(
        (
            "linear" if case.linear else "nonlinear",
            "plane stress" if case.plane_stress else "plane strain",
            ends,
            f"{model.solve.of(case.joint).node_count} nodes",
        )
    )


def warnings_at(
    model: Model,
    joint: Joint,
    load: float,
    stresses: Stresses,
    capacity: Capacity | None,
    failure: Failure | None,
) -> list[str]:
    warnings = []
    if failure and load > failure.load_N:
        warnings.append(
            f"The joint breaks: the load is {load / failure.load_N:.3g} times its failure load."
        )
    elif capacity and not capacity.load_N:
        warnings.append("The temperature_change alone takes an adherend past its limit.")
    elif capacity and load > capacity.load_N:
        warnings.append(f"The load is {load / capacity.load_N:.3g} times the capacity.")
    if stresses.filler_stress is not None:
        warnings.append("The filler is taken as sound; once it cracks, the gap acts as open.")
    parts = (
        (joint.adherend, stresses.adherend_stress),
        (joint.second_adherend, stresses.adherend_2_stress),
    )
    limits = [(material.yield_strength, stress) for material, stress in parts if stress is not None]
    if not model.yields and any(
        limit is not None and stress > 1.0001 * limit for limit, stress in limits
    ):
        warnings.append("With bending, an adherend's surface is past yield; the model is elastic.")
    return warnings


def assumptions(model: Model, joint: Joint) -> tuple[str, ...]:
    notes = []
    if joint.free_length is None and model.name == "goland-reissner":
        notes.append(LONG_ADHERENDS)
    if joint.adhesive.shear_modulus is None and model.name not in ("fe", COHESIVE):
        notes.append("The adhesive's shear modulus is E / 2(1 + ν).")
    averaged = model.name not in ("volkersen", COHESIVE, *FE_NAMES)
    if averaged and joint.second_thickness != joint.thickness:
        notes.append("The thicknesses are within 5 %, so the model takes their mean.")
    return tuple(notes)
