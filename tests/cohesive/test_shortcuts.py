"""Each shortcut of the solver against the whole model, over the seeded joints."""

import numpy as np
import pytest
from pytest import approx

from cohesive_joints import from_practice, joint
from lapshear.cohesive import completed
from lapshear.cohesive.solution import ALL_SHORTCUTS, WHOLE_MODEL, Shortcuts, solve

EACH = {
    "symmetry": Shortcuts(moving_mesh=False, leaps=False),
    "moving mesh": Shortcuts(symmetry=False, leaps=False),
    "leaps": Shortcuts(symmetry=False),
    "all": ALL_SHORTCUTS,
}


def seeded(seed):
    one, clamped = from_practice(seed)
    return completed(one)[0], clamped
