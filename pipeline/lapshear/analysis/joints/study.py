"""The whole analysis of a joint file."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace

import numpy as np

from lapshear.analysis.joints import results
from lapshear.analysis.joints.choice import default_model, model_of
from lapshear.analysis.joints.response import capacity_of, state_of
from lapshear.analysis.joints.results import Capacity, JointResult, State
from lapshear.analysis.models import FeSolver
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.inputs import JointCase
from lapshear.mechanics.joint import Joint, Value, require_positive
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import FE_NAMES
from lapshear.mechanics.stresses import Stresses

_STEPS = 10
LONG_ADHERENDS = "With no free_length, the adherends are taken as long."
Progress = Callable[[list], Iterable]


def analyse_joint(case: JointCase, refinement: int = 0, progress: Progress = iter) -> JointResult:
    """`progress` wraps the list of each sweep's points, to show how far it has come."""
    if case.load is not None:
        require_positive("load", case.load)
    variants = {
        name: [(value, _varied(case, name, value)) for value in values]
        for name, values in case.sweep.items()
    }
    every = [case, *(varied for points in variants.values() for _, varied in points)]
    case = replace(case, model=case.model or default_model(every, refinement))
    model, joint = model_of(case, refinement), case.joint
    capacity, why_not = _capacity(model, joint, case.load, each=True)
    load: Value = capacity.load_N if capacity and case.load is None else case.load

    loads = [load * step / _STEPS for step in range(1, _STEPS)]
    steps = [state_of(joint, each, model.stresses(joint, each / joint.width)) for each in loads]
    stresses = model.stresses(joint, load / joint.width)
    state = state_of(joint, load, stresses)
    warnings = capacity.warnings if capacity else (f"No capacity: {why_not}.", *model.warnings)
    return JointResult(
        name=case.name,
        title=case.title or case.name,
        joint=joint,
        model=model.name,
        variant=_variant(case, model),
        range=model.range,
        state=state,
        at_capacity=case.load is None,
        capacity=capacity,
        caveats=model.caveats(joint, load / joint.width).item(),
        warnings=(*warnings, *_warnings(joint, load, stresses, capacity)),
        notes=_notes(model, joint),
        details=_details(model, joint, load, stresses),
        profile=results.Profile(stresses.x, stresses.shear, stresses.peel),
        steps=(*steps, state),
        sweeps=tuple(
            results.Sweep(
                name,
                tuple(
                    _sweep_point(value, replace(varied, model=case.model), load, refinement)
                    for value, varied in progress(points)
                ),
            )
            for name, points in variants.items()
        ),
        picture=_picture(model, joint, load),
        mesh_change_pct=_mesh_change(case, refinement, state, capacity) if refinement else None,
    )


def _varied(case: JointCase, name: str, value: float | bool) -> JointCase:
    if name == "linear":
        return replace(case, linear=bool(value))
    if name in ("gap", "gap_filled") and case.joint.kind != "single-strap":
        raise NotApplicableError(f"a single lap has no {name} to sweep")
    return replace(case, joint=case.joint.changed(**{name: value}))


def _capacity(
    model: Model, joint: Joint, load: float | None, each: bool
) -> tuple[Capacity | None, str]:
    """The capacity, or why there is none. Without a load there is nothing else to give."""
    try:
        return capacity_of(model, joint, load / joint.width if load else 10.0, each), ""
    except MissingInputError as error:
        if load is None:
            names = ", ".join(error.names)
            raise MissingInputError([f"a load, or for the capacity {names}"]) from None
        return None, f"it {error}"
    except ConvergenceError as error:
        if load is None:
            raise
        return None, str(error).rstrip(".")


def _sweep_point(
    value: float | bool, case: JointCase, load: float, refinement: int
) -> results.SweepPoint:
    model, joint = model_of(case, refinement), case.joint
    state = state_of(joint, load, model.stresses(joint, load / joint.width))
    capacity, _ = _capacity(model, joint, load, each=False)
    higher = max(load, capacity.load_N if capacity else 0)
    return results.SweepPoint(
        value, state, capacity, model.caveats(joint, higher / joint.width).item()
    )


def _mesh_change(
    case: JointCase, refinement: int, state: State, capacity: Capacity | None
) -> dict[str, float]:
    coarse = _sweep_point(0, case, state.load_N, refinement - 1)
    before, after = (
        asdict(one) | {"load_N": 0.0, "capacity_N": limit.load_N if limit else 0.0}
        for one, limit in ((coarse.state, coarse.capacity), (state, capacity))
    )
    return {name: 100 * (after[name] / value - 1) for name, value in before.items() if value}


def _variant(case: JointCase, model: Model) -> str:
    if not isinstance(model.solve, FeSolver):
        return ""
    return ", ".join(
        (
            "linear" if case.linear else "nonlinear",
            "plane stress" if case.plane_stress else "plane strain",
            "clamped" if case.clamped else "pinned",
            f"{model.solve.of(case.joint).node_count} nodes",
        )
    )


def _warnings(
    joint: Joint, load: float, stresses: Stresses, capacity: Capacity | None
) -> list[str]:
    warnings = []
    if capacity and load > capacity.load_N:
        warnings.append(f"The load is {load / capacity.load_N:.3g} times the capacity.")
    if stresses.filler_stress is not None:
        warnings.append("The filler is taken as sound; once it cracks, the gap acts as open.")
    parts = (
        (joint.adherend, stresses.adherend_stress),
        (joint.second_adherend, stresses.adherend_2_stress),
    )
    limits = [(material.yield_strength, stress) for material, stress in parts]
    if any(limit is not None and stress > 1.0001 * limit for limit, stress in limits):
        warnings.append("With bending, an adherend's surface is past yield; the model is elastic.")
    return warnings


def _notes(model: Model, joint: Joint) -> tuple[str, ...]:
    notes = []
    if joint.free_length is None and model.name == "goland-reissner":
        notes.append(LONG_ADHERENDS)
    if joint.adhesive.shear_modulus is None and model.name != "fe":
        notes.append("The adhesive's shear modulus is E / 2(1 + ν).")
    averaged = model.name not in ("volkersen", *FE_NAMES)
    if averaged and joint.second_thickness != joint.thickness:
        notes.append("The thicknesses are within 5 %, so the model takes their mean.")
    if joint.kind == "single-lap" and (joint.gap is not None or joint.gap_filled):
        notes.append("A single lap has no gap, so the one given is not used.")
    return tuple(notes)


def _details(model: Model, joint: Joint, load: float, stresses: Stresses) -> dict[str, float]:
    ends = ("outer", "inner") if joint.kind == "single-strap" else ("first", "second")
    details = {}
    for label, values in (
        ("moment_N_mm_per_mm", stresses.end_moments),
        ("shear_force_N_per_mm", stresses.end_shear_forces),
    ):
        for end, value in zip(ends, values or (), strict=False):
            details[f"{end}_end_{label}"] = float(value)
    if joint.kind == "single-strap" and stresses.peel is not None:
        inner = stresses.x >= joint.overlap / 2
        details["inner_half_peak_shear_MPa"] = float(np.abs(stresses.shear[inner]).max())
        details["inner_half_peak_peel_MPa"] = float(stresses.peel[inner].max())
    if joint.kind == "single-strap" and isinstance(model.solve, FeSolver):
        details["strap_centre_stress_MPa"] = model.solve.of(joint).centre_stress(load / joint.width)
    return details


def _picture(model: Model, joint: Joint, load: float) -> results.Picture | None:
    if not isinstance(model.solve, FeSolver):
        return None
    field = model.solve.of(joint).field(load / joint.width)
    parts = (field.nodes[field.elements], field.displacement[field.elements], field.von_mises)
    return results.Picture(*(np.round(part, 5) for part in parts))
