"""The whole analysis of a joint file: stresses, capacity, sweeps and the change with the mesh."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace

import numpy as np

from lapshear.analysis.joints.capacity import capacity_of
from lapshear.analysis.joints.cohesive_model import CohesiveSolver
from lapshear.analysis.joints.fe_model import FeSolver
from lapshear.analysis.joints.model_selection import default_model, model_of
from lapshear.analysis.joints.stresses import state_of
from lapshear.analysis.results.joints import (
    Capacity,
    Failure,
    JointResult,
    Picture,
    Profile,
    State,
    Sweep,
    SweepPoint,
)
from lapshear.campaign import JointCase
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution, decisive, phrase
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.model import BALANCE_TOLERANCE, Model
from lapshear.mechanics.models import COHESIVE, FE_NAMES
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Value, require_positive

LONG_ADHERENDS = assumption("adherends-taken-as-long")
_STEPS = 10
Progress = Callable[[list], Iterable]


class NoLoadError(MissingInputError):
    """There is no load to give stresses at: none was given, and the capacity lacks `names`."""

    @property
    def finding(self) -> Finding:
        return decisive("needs-load-or-capacity", names=self.names)


@dataclass(frozen=True)
class _Strength:
    """A joint's capacity, or why it has none. Only the cohesive model gives a `failure`."""

    capacity: Capacity | None = None
    failure: Failure | None = None
    why_not: Finding = NOTHING


def analyse_joint(case: JointCase, refinement: int = 0, progress: Progress = iter) -> JointResult:
    """`progress` wraps the list of each sweep's points, to show how far it has come."""
    if case.load is not None:
        require_positive("load", case.load)
    swept = [_varied(case, name, value) for name, values in case.sweep.items() for value in values]
    case = replace(case, model=case.model or default_model([case, *swept], refinement))
    model, joint = model_of(case, refinement), case.joint
    strength = _strength(model, joint, case.load, detailed=True)
    capacity, failure = strength.capacity, strength.failure
    load: Value = capacity.load_N if capacity and case.load is None else case.load

    steps = _load_steps(model, joint, min(load, failure.load_N) if failure else load)
    stresses = model.stresses(joint, load / joint.width)
    state = state_of(joint, load, stresses)
    warnings, notes = _warnings_and_notes(case, model, strength)
    point = SweepPoint(0, state, capacity, NOTHING, failure)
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
        warnings=(*warnings, *_warnings_at_load(model, joint, load, stresses, strength)),
        notes=(*_assumptions(model, joint), *notes),
        details=_details(model, joint, load, stresses),
        profile=Profile(stresses.x, stresses.shear, stresses.peel),
        steps=steps,
        sweeps=tuple(_sweep(case, name, load, refinement, progress) for name in case.sweep),
        picture=_picture(model, joint, load),
        mesh_change_pct=_mesh_change(case, refinement, point) if refinement else None,
        failure=failure,
    )


def _strength(model: Model, joint: Joint, load: float | None, detailed: bool) -> _Strength:
    """Without a load there is nothing to give but the capacity, so its lack is an error."""
    if isinstance(model.solve, CohesiveSolver):
        solve = model.solve.failure_with_path if detailed else model.solve.failures
        failure, capacity = solve(joint)
        return _Strength(capacity, failure)
    try:
        return _Strength(capacity_of(model, joint, load / joint.width if load else 10.0, detailed))
    except MissingInputError as error:
        if load is None:
            raise NoLoadError(error.names) from None
        return _Strength(why_not=decisive("capacity-needs-inputs", names=error.names))
    except ConvergenceError as error:
        if load is None:
            raise
        return _Strength(why_not=decisive("capacity-not-found", reason=error.finding))


def _load_steps(model: Model, joint: Joint, highest: float) -> tuple[State, ...]:
    """The states at equal steps of the load, up to `highest`."""
    loads = [highest * step / _STEPS for step in range(1, _STEPS)] + [highest]
    per_width = [load / joint.width for load in loads]
    if isinstance(model.solve, CohesiveSolver):
        stresses = model.solve.at_loads(joint, per_width)
    else:
        stresses = [model.stresses(joint, load) for load in per_width]
    return tuple(state_of(joint, load, one) for load, one in zip(loads, stresses, strict=True))


# Sweeps, and the change with the mesh


def _varied(case: JointCase, name: str, value: float | bool) -> JointCase:
    if name == "linear":
        return replace(case, linear=bool(value))
    if name in ("gap", "gap_filled") and case.joint.kind not in STRAP_KINDS:
        raise NotApplicableError(decisive("no-gap-to-sweep", kind=case.joint.kind, parameter=name))
    return replace(case, joint=case.joint.changed(**{name: value}))


def _sweep(case: JointCase, name: str, load: float, refinement: int, progress: Progress) -> Sweep:
    points = [
        _sweep_point(value, _varied(case, name, value), load, refinement)
        for value in progress(list(case.sweep[name]))
    ]
    return Sweep(name, tuple(points))


def _sweep_point(value: float | bool, case: JointCase, load: float, refinement: int) -> SweepPoint:
    model, joint = model_of(case, refinement), case.joint
    state = state_of(joint, load, model.stresses(joint, load / joint.width))
    strength = _strength(model, joint, load, detailed=False)
    if strength.failure:
        caveats = strength.failure.caveats
    else:
        higher = max(load, strength.capacity.load_N) if strength.capacity else load
        caveats = model.caveats(joint, higher / joint.width).item()
    return SweepPoint(value, state, strength.capacity, caveats, strength.failure)


def _mesh_change(case: JointCase, refinement: int, fine: SweepPoint) -> dict[str, float]:
    """By how many per cent the last refinement moved each figure."""
    coarse = _sweep_point(0, case, fine.state.load_N, refinement - 1)
    before, after = _mesh_figures(coarse), _mesh_figures(fine)
    return {
        name: 100 * (after[name] / old - 1) for name, old in before.items() if old and after[name]
    }


def _mesh_figures(point: SweepPoint) -> dict[str, Value]:
    figures = asdict(point.state)
    del figures["load_N"]  # it is given
    figures["capacity_N"] = point.capacity.load_N if point.capacity else None
    figures["failure_load_N"] = point.failure.load_N if point.failure else None
    return figures


# What is said beside the numbers


def _variant(case: JointCase, model: Model) -> Finding:
    """The options that a numerical model ran with."""
    ends = phrase("clamped-or-pinned", clamped=case.clamped)
    if isinstance(model.solve, FeSolver):
        return phrase(
            "fe-variant",
            linear=case.linear,
            plane_stress=case.plane_stress,
            ends=ends,
            nodes=model.solve.of(case.joint).node_count,
        )
    if model.name == COHESIVE and case.joint.kind != "bonded-strip":
        return ends
    return NOTHING


def _warnings_and_notes(
    case: JointCase, model: Model, strength: _Strength
) -> tuple[tuple[Finding, ...], tuple[Finding, ...]]:
    """Those that hold at any load."""
    if strength.capacity:
        warnings, notes = strength.capacity.warnings, strength.capacity.notes
    else:
        ignored, notes = unused(model.name, case.joint)
        warnings = (strength.why_not, *model.warnings, *ignored)
    if "bondline" in case.sweep:
        warnings = (*warnings, caution("bondline-effect-not-modelled"))
    return warnings, notes


def _warnings_at_load(
    model: Model, joint: Joint, load: float, stresses: Stresses, strength: _Strength
) -> list[Finding]:
    capacity, failure = strength.capacity, strength.failure
    warnings = []
    if failure and load > failure.load_N:
        warnings.append(decisive("load-above-failure-load", ratio=load / failure.load_N))
    elif capacity and not capacity.load_N:
        warnings.append(decisive("temperature-alone-passes-limit"))
    elif failure and capacity and load > capacity.load_N and not _has_allowable_stress(joint):
        start = Quantity(capacity.load_N, "N", "down")
        warnings.append(caution("surface-yields-under-load", force=start))
    elif capacity and load > capacity.load_N:
        warnings.append(decisive("load-above-capacity", ratio=load / capacity.load_N))
    if stresses.filler_stress is not None:
        warnings.append(caution("filler-taken-as-sound"))
    if not model.yields and _surface_yields(joint, stresses):
        warnings.append(caution("surface-past-yield"))
    return warnings


def _has_allowable_stress(joint: Joint) -> bool:
    return any(material.allowable_stress is not None for material, _ in joint.parts)


def _surface_yields(joint: Joint, stresses: Stresses) -> bool:
    """At a capacity that yield governs, the stress is at the limit and not past it."""
    pairs = (
        (stresses.adherend_stress, joint.adherend.yield_strength),
        (stresses.adherend_2_stress, joint.second_adherend.yield_strength),
    )
    return any(
        stress is not None and limit is not None and stress > 1.0001 * limit
        for stress, limit in pairs
    )


def _assumptions(model: Model, joint: Joint) -> list[Finding]:
    notes = []
    if joint.free_length is None and model.name == "goland-reissner":
        notes.append(LONG_ADHERENDS)
    if joint.adhesive.shear_modulus is None and model.name not in ("fe", COHESIVE):
        notes.append(assumption("shear-modulus-from-modulus", assumed_poisson=None))
    takes_mean = model.name not in ("volkersen", COHESIVE, *FE_NAMES)
    if takes_mean and joint.second_thickness != joint.thickness:
        notes.append(assumption("thicknesses-averaged", tolerance_pct=100 * BALANCE_TOLERANCE))
    return notes


# Further figures of the state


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


def _picture(model: Model, joint: Joint, load: float) -> Picture | None:
    if not isinstance(model.solve, FeSolver):
        return None
    field = model.solve.of(joint).field(load / joint.width)
    parts = (field.nodes[field.elements], field.displacement[field.elements], field.von_mises)
    return Picture(*(np.round(part, 5) for part in parts))
