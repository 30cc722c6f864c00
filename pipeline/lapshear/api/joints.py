"""Stresses and capacity of a joint, or of a whole array of them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from lapshear.analysis.joints.capacity import capacity_of
from lapshear.analysis.joints.cohesive_model import CohesiveSolver
from lapshear.analysis.joints.model_selection import default_model, model_of
from lapshear.analysis.joints.stresses import stresses_of
from lapshear.analysis.results.joints import Capacity, Failure, Profile, State
from lapshear.api.descriptions import public
from lapshear.api.quantities import quantity
from lapshear.campaign import JointCase
from lapshear.errors import InputError, NotApplicableError, Problem
from lapshear.mechanics.criteria import BOND_CRITERIA
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.values import Value, require_positive
from lapshear.wording import worded


@dataclass(frozen=True, kw_only=True)
class JointStresses(State):
    """Peaks for each joint, `profile` along its bond, and why the model is out of range, or ""."""

    model: str
    profile: Profile
    caveats: Value
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def load_joint(path: str | Path) -> Joint:
    """The joint that a joint file describes."""
    from lapshear.intake import read_joint

    return public(read_joint(Path(path)).joint)


def _model(joint: Joint, name: str | None, clamped: bool) -> Model:
    case = JointCase(name="", joint=joint, clamped=clamped)
    return model_of(replace(case, model=name or default_model([case])))


def stresses(
    joint: Joint, load: Value, model: str | None = None, clamped: bool = False
) -> JointStresses:
    """The stresses under `load` (N, or "12 kN"), which broadcasts against the dimensions."""
    load = quantity("load", load, "force")
    require_positive("load", load)
    chosen, load = _model(joint, model, clamped), np.asarray(load, dtype=float)
    loaded: Any = worded(stresses_of(chosen, joint, load))
    return JointStresses(
        **vars(loaded.state),
        model=chosen.name,
        profile=loaded.profile,
        caveats=loaded.caveats,
        warnings=loaded.warnings,
        notes=loaded.notes,
    )


def capacity(
    joint: Joint, model: str | None = None, criterion: str | None = None, clamped: bool = False
) -> Capacity:
    """The least load at which the bond or an adherend reaches its limit.

    With `criterion` ("hill", "max-shear" or "max-peel") it is the load for that one alone.
    """
    named = {one.name: one for one in BOND_CRITERIA}
    if criterion is not None and criterion not in named:
        remedy = f"Use one of {', '.join(named)}."
        raise InputError(Problem("", "unknown criterion", remedy, value=criterion))
    if criterion is not None and model is None:  # these criteria are for an elastic bond
        elastic = replace(joint.adhesive, toughness_1=None, toughness_2=None)
        model = _model(joint.changed(adhesive=elastic), None, clamped).name
    chosen = _model(joint, model, clamped)
    if not isinstance(chosen.solve, CohesiveSolver):
        return worded(capacity_of(chosen, joint, only=named.get(criterion or "")))
    if criterion is not None:
        raise NotApplicableError(
            f"cohesive follows the bond to fracture, so it takes no {criterion}"
        )
    return worded(chosen.solve.failures(joint)[1])


def failure(joints: Joint, clamped: bool = False) -> Failure:
    """The peak load by the cohesive model. Dimensions and material properties may be arrays."""
    return worded(CohesiveSolver(clamped).failures(joints)[0])
