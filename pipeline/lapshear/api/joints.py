"""Stresses and capacity of a joint, or of a whole array of them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lapshear.analysis.joints.choice import default_model, model_of
from lapshear.analysis.joints.response import capacity_of, state_of
from lapshear.analysis.joints.results import Capacity, Profile, State
from lapshear.errors import InputError, Problem
from lapshear.inputs import JointCase
from lapshear.mechanics.criteria import BOND_CRITERIA
from lapshear.mechanics.joint import Joint, Value, require_positive
from lapshear.mechanics.model import Model


@dataclass(frozen=True, kw_only=True)
class JointStresses(State):
    """Peaks for each joint, `profile` along its bond, and why the model is out of range, or ""."""

    model: str
    profile: Profile
    caveats: Value


def load_joint(path: str | Path) -> Joint:
    """The joint that a joint file describes."""
    from lapshear.intake import read_joint

    return read_joint(Path(path)).joint


def _model(joint: Joint, name: str | None) -> Model:
    name = name or default_model([JointCase(name="", joint=joint)])
    return model_of(JointCase(name="", joint=joint, model=name))


def stresses(joint: Joint, load: Value, model: str | None = None) -> JointStresses:
    """The stresses under `load` (N), which broadcasts against the joint's dimensions."""
    require_positive("load", load)
    chosen, load = _model(joint, model), np.asarray(load, dtype=float)
    found = chosen.stresses(joint, load / joint.width)
    return JointStresses(
        **vars(state_of(joint, load, found)),
        model=chosen.name,
        profile=Profile(found.x, found.shear, found.peel),
        caveats=chosen.caveats(joint, load / joint.width)[()],
    )


def capacity(joint: Joint, model: str | None = None, criterion: str | None = None) -> Capacity:
    """The least load at which the bond or an adherend reaches its limit.

    With `criterion` ("hill", "max-shear" or "max-peel") it is the load for that one alone.
    """
    named = {one.name: one for one in BOND_CRITERIA}
    if criterion is not None and criterion not in named:
        remedy = f"Use one of {', '.join(named)}."
        raise InputError(Problem("", "unknown criterion", remedy, value=criterion))
    return capacity_of(_model(joint, model), joint, only=named.get(criterion or ""))
