"""Newton's method for one step, with the load or one element's gauge prescribed."""

import numpy as np

from lapshear.cohesive.kernel.banded import solve_both
from lapshear.cohesive.kernel.beams import add_beams
from lapshear.cohesive.kernel.bond import add_springs
from lapshear.cohesive.kernel.data import Scratch, State, Structure, compiled

BY_LOAD = -1
# The sum of all unbalanced forces, over the load.
_TOLERANCE = 1e-3
_MOST_ITERATIONS = 12
_MOST_SEARCHES, _MOST_TRIALS = 12, 36


@compiled
def balance(joint: Structure, old: State, new: State, control: int, room: Scratch) -> int:
    """Corrects the guess in `new`, keeping its load or the gauge of the element `control`.

    Returns the number of corrections, or 0 where it found no equilibrium.
    """
    size = len(joint.last)
    band, residual, start, change = room.band, room.residual, room.start, room.change
    trials, error = 0, _unbalanced(joint, old, new, residual, band)
    for iteration in range(1, _MOST_ITERATIONS + 1):
        for i in range(size + 1):
            start[i], change[i], new.tangent[i] = residual[i], -residual[i], 0.0
        new.tangent[joint.pulled] = -1.0
        new.stable[0] = solve_both(band, joint.last, change, new.tangent)
        more = 0.0
        if control != BY_LOAD:
            more = -rate(joint, old, control, change) / rate(joint, old, control, new.tangent)
        for i in range(size):
            change[i] += more * new.tangent[i]
        new.level[0] += more
        start[joint.pulled] += more

        # Where fibres or springs switch between loading and unloading, a whole correction may
        # overshoot. Then it is cut, by bisection, to where the residual does no work along it.
        before, downhill = error, -_dot(start, change)
        short, long, at, share = 0.0, 1.0, 0.0, 1.0
        for _ in range(_MOST_SEARCHES):
            for i in range(size):
                new.displacement[i] += (share - at) * change[i]
            error, at = _unbalanced(joint, old, new, residual, band), share
            slope, trials = _dot(residual, change), trials + 1
            if (
                error < before
                or downhill <= 0
                or abs(slope) < downhill / 2
                or (at == 1 and slope < 0)
            ):
                break
            short, long = (short, at) if slope > 0 else (at, long)
            share = (short + long) / 2 if short else long / 4
        if error <= _TOLERANCE * max(new.level[0], 1e-3 * joint.scale):
            return iteration
        if trials > _MOST_TRIALS or not error < 1e4 * joint.scale:
            break
    return 0


@compiled
def _unbalanced(
    joint: Structure, old: State, new: State, residual: np.ndarray, band: np.ndarray
) -> float:
    """Assembles the residual and the stiffness, and returns the residual's size."""
    band.fill(0.0)
    residual.fill(0.0)
    add_beams(joint, old, new, residual, band)
    add_springs(joint, old, new, residual, band)
    residual[joint.pulled] += new.level[0]
    total = 0.0
    for force in residual:
        total += abs(force)
    return total


@compiled
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@compiled
def rate(joint: Structure, state: State, element: int, motion: np.ndarray) -> float:
    """How far a small motion moves an element's gauge."""
    total = 0.0
    for i in range(6):
        total += state.gradients[element, i] * motion[joint.unknowns[element, i]]
    return total
