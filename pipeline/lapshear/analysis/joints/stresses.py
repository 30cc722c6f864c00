"""The stresses in a joint under a load: for one joint or an array of them."""

from dataclasses import dataclass

import numpy as np

from lapshear.analysis.results.joints import Profile, State, plain
from lapshear.cohesive import completed
from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.findings import Finding, decisive
from lapshear.mechanics import criteria
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Value


@dataclass(frozen=True)
class LoadedJoint:
    """`caveats` says why the model is out of range at this load: one for each joint."""

    state: State
    profile: Profile
    caveats: Finding | Value
    warnings: tuple[Finding, ...]
    notes: tuple[Finding, ...]


def stresses_of(model: Model, joint: Joint, load: Value) -> LoadedJoint:
    """`load` is in N, and broadcasts against the joint's dimensions."""
    stresses = model.stresses(joint, load / joint.width)
    caveats = model.caveats(joint, load / joint.width)
    warnings, notes = unused(model.name, joint)
    if model.name == COHESIVE:
        notes = (*completed(joint)[1], *notes)
        broken = np.array(decisive("breaks-below-load"), dtype=object)
        caveats = np.where(np.isnan(stresses.peak_shear), broken, caveats)
    return LoadedJoint(
        state=state_of(joint, load, stresses),
        profile=Profile(stresses.x, stresses.shear, stresses.peel),
        caveats=plain(caveats),
        warnings=(*model.warnings, *warnings),
        notes=notes,
    )


def state_of(joint: Joint, load: Value, stresses: Stresses) -> State:
    """The peaks of the `stresses` that `load` causes."""
    try:
        hill = criteria.hill_index(joint, stresses)
    except (MissingInputError, NotApplicableError):
        hill = None
    first, second = stresses.adherend_stress, stresses.adherend_2_stress
    strap = joint.kind in STRAP_KINDS
    values = {
        "load_N": load,
        "peak_shear_MPa": stresses.peak_shear,
        "peak_peel_MPa": stresses.peak_peel,
        "von_mises_MPa": stresses.peak_von_mises,
        "hill_index": hill,
        "adherend_stress_MPa": first if strap or second is None else np.maximum(first, second),
        "strap_stress_MPa": second if strap else None,
        "filler_stress_MPa": stresses.filler_stress,
        "deflection_mm": stresses.deflection,
        "moment_factor": stresses.moment_factor,
        "shear_strain": stresses.shear_strain,
    }
    return State(**{name: plain(value) for name, value in values.items()})
