"""Newton's method for one step, with the load or one element's gauge prescribed."""

import numpy as np

from lapshear.cohesive.kernel.banded import solve_both
from lapshear.cohesive.kernel.beams import add_beams
from lapshear.cohesive.kernel.bond import add_springs
from lapshear.cohesive.kernel.data import HALF_BAND, State, Structure, compiled

BY_LOAD = -1
# The sum of all unbalanced forces, over the load.
_TOLERANCE = 1e-3
_MOST_ITERATIONS = 16
# Later corrections are halved, which ends a cycle between loading and unloading.
_FULL_CORRECTIONS = 6


@compiled
def balance(joint: Structure, old: State, new: State, control: int) -> int:
    """Corrects the guess in `new`, keeping its load or the gauge of the element `control`.

    Returns the number of corrections, or 0 where it found no equilibrium.
    """
    size = len(joint.last)
    band, residual = np.empty((size, 2 * HALF_BAND + 1)), np.empty(size + 1)
    u, tangent, previous = new.displacement, new.tangent, np.inf
    for iteration in range(_MOST_ITERATIONS + 1):
        band.fill(0.0)
        residual.fill(0.0)
        add_beams(joint, old, new, residual, band)
        add_springs(joint, old, new, residual, band)
        residual[joint.pulled] += new.level[0]
        error = 0.0
        for i in range(size):
            error += abs(residual[i])
        if iteration and error <= _TOLERANCE * max(new.level[0], 1e-3 * joint.scale):
            return iteration
        if not error < 1e6 * joint.scale or (iteration > 2 and error > 10 * previous):
            break

        tangent.fill(0.0)
        tangent[joint.pulled] = -1.0
        solve_both(band, joint.last, residual, tangent)
        more = 0.0
        if control != BY_LOAD:
            more = rate(joint, old, control, residual) / rate(joint, old, control, tangent)
        share = 0.5 if iteration >= _FULL_CORRECTIONS and error > previous / 2 else 1.0
        for i in range(size):
            u[i] += share * (more * tangent[i] - residual[i])
        new.level[0] += share * more
        previous = error
    return 0


@compiled
def rate(joint: Structure, state: State, element: int, motion: np.ndarray) -> float:
    """How far a small motion moves an element's gauge."""
    total = 0.0
    for i in range(6):
        total += state.gradients[element, i] * motion[joint.unknowns[element, i]]
    return total
