"""The stresses in a joint under a load: for one joint or an array of them."""

import numpy as np

from lapshear.analysis.results.joints import State, plain
from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.mechanics import criteria
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Value


def state_of(joint: Joint, load: Value, stresses: Stresses) -> State:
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
