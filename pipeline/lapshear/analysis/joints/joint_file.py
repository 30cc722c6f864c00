"""The whole analysis of a joint file."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace

import numpy as np

from lapshear.analysis.joints import remarks
from lapshear.analysis.joints.capacity import capacity_of
from lapshear.analysis.joints.cohesive_model import CohesiveSolver
from lapshear.analysis.joints.fe_model import FeSolver
from lapshear.analysis.joints.model_selection import default_model, model_of
from lapshear.analysis.joints.stresses import state_of
from lapshear.analysis.results import joints as results
from lapshear.analysis.results.joints import Capacity, Failure, JointResult
from lapshear.campaign import JointCase
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Value, require_positive

_STEPS = 10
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
    failure, capacity, why_not = _limits(model, joint, case.load, detailed=True)
    load: Value = capacity.load_N if capacity and case.load is None else case.load

    highest = min(load, failure.load_N) if failure else load
    loads = [highest * step / _STEPS for step in range(1, _STEPS + (highest < load))]
    steps = [state_of(joint, each, model.stresses(joint, each / joint.width)) for each in loads]
    stresses = model.stresses(joint, load / joint.width)
    state = state_of(joint, load, stresses)
    warnings, notes = unused(model.name, joint)
    warnings = (f"No capacity: {why_not}.", *model.warnings, *warnings)
    if capacity:
        warnings, notes = capacity.warnings, capacity.notes
    if "bondline" in case.sweep:
        warnings = (*warnings, remarks.THICK_BONDLINES)
    point = results.SweepPoint(0, state, capacity, "", failure)
    return JointResult(
        name=case.name,
        title=case.title or case.name,
        joint=joint,
        model=model.name,
        variant=remarks.variant(case, model),
        range=model.range,
        state=state,
        at_capacity=case.load is None,
        capacity=capacity,
        caveats=model.caveats(joint, load / joint.width).item(),
        warnings=(*warnings, *remarks.warnings_at(model, joint, load, stresses, capacity, failure)),
        notes=(*remarks.assumptions(model, joint), *notes),
        details=_details(model, joint, load, stresses),
        profile=results.Profile(stresses.x, stresses.shear, stresses.peel),
        steps=(*steps, *[state] * (highest == load)),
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
        mesh_change_pct=_mesh_change(case, refinement, point) if refinement else None,
        failure=failure,
    )


def _varied(case: JointCase, name: str, value: float | bool) -> JointCase:
    if name == "linear":
        return replace(case, linear=bool(value))
    if name in ("gap", "gap_filled") and case.joint.kind not in STRAP_KINDS:
        raise NotApplicableError(f"a {case.joint.kind} joint has no {name} to sweep")
    return replace(case, joint=case.joint.changed(**{name: value}))


def _limits(
    model: Model, joint: Joint, load: float | None, detailed: bool
) -> tuple[Failure | None, Capacity | None, str]:
    """The capacity, or why there is none. Without a load there is nothing else to give."""
    if isinstance(model.solve, CohesiveSolver):
        return *(model.solve.followed if detailed else model.solve.failures)(joint), ""
    try:
        return None, capacity_of(model, joint, load / joint.width if load else 10.0, detailed), ""
    except MissingInputError as error:
        if load is None:
            names = ", ".join(error.names)
            raise MissingInputError([f"a load, or for the capacity {names}"]) from None
        return None, None, f"it {error}"
    except ConvergenceError as error:
        if load is None:
            raise
        return None, None, str(error).rstrip(".")


def _sweep_point(
    value: float | bool, case: JointCase, load: float, refinement: int
) -> results.SweepPoint:
    model, joint = model_of(case, refinement), case.joint
    state = state_of(joint, load, model.stresses(joint, load / joint.width))
    failure, capacity, _ = _limits(model, joint, load, detailed=False)
    higher = max(load, capacity.load_N if capacity else 0)
    caveats = failure.caveats if failure else model.caveats(joint, higher / joint.width).item()
    return results.SweepPoint(value, state, capacity, caveats, failure)


def _mesh_change(case: JointCase, refinement: int, fine: results.SweepPoint) -> dict[str, float]:
    def figures(point: results.SweepPoint) -> dict[str, Value]:
        loads = {"load_N": None, "capacity_N": point.capacity, "failure_load_N": point.failure}
        return asdict(point.state) | {name: one and one.load_N for name, one in loads.items()}

    before, after = figures(_sweep_point(0, case, fine.state.load_N, refinement - 1)), figures(fine)
    return {
        name: 100 * (after[name] / old - 1) for name, old in before.items() if old and after[name]
    }


def _details(model: Model, joint: Joint, load: float, stresses: Stresses) -> dict[str, float]:
    ends = ("outer", "inner") if joint.kind == "single-strap" else ("first", "second")
    details = {}
    for label, values in (
        ("moment_N_mm_per_mm", stresses.end_moments),
        ("shear_force_N_per_mm", stresses.end_shear_forces),
    ):
        for end, value in zip(ends, values or (), strict=False):
            details[f"{end}_end_{label}"] = float(value)
    if (
        joint.kind == "single-strap"
        and stresses.peel is not None
        and np.isfinite(stresses.peak_peel)
    ):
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
