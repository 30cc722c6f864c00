"""The compiled part of the solver. numba compiles it on first use and keeps the result."""

import hashlib
import inspect
import sys

from numba import njit

from lapshear.cohesive.kernel import banded, beams, bond, control, data, law, newton, path
from lapshear.cohesive.kernel.data import Record, Request, Scratch, State, Structure


def _follow(
    joint: Structure, request: Request, states: tuple[State, ...], record: Record, room: Scratch
) -> int:
    return path.follow(joint, request, states, record, room)


# numba renews its cache only when this one file changes. A name made from all the sources keeps an
# upgrade from running old machine code.
_MODULES = (banded, beams, bond, control, data, law, newton, path, sys.modules[__name__])
_SOURCE = "".join(inspect.getsource(module) for module in _MODULES)
_follow.__qualname__ += hashlib.sha256(_SOURCE.encode()).hexdigest()[:16]
follow = njit(cache=True, nogil=True)(_follow)
