"""Newton's method for one step, with the load or one element's gauge prescribed."""

import numpy as np

from lapshear.cohesive.kernel.banded import solve_both
from lapshear.cohesive.kernel.beams import add_beams
from lapshear.cohesive.kernel.bond import add_springs
from lapshear.cohesive.kernel.data import (
    DIAGONAL,
    RETAKE,
    RIGID,
    THETA,
    Scratch,
    State,
    Structure,
    U,
    W,
    compiled,
    inlined,
)

BY_LOAD = np.int64(-1)  # numba would compile a function once more for a plain constant
# The sum of all unbalanced forces, over the load.
_TOLERANCE = 1e-3
_MOST_ITERATIONS = 12
_MOST_SEARCHES, _MOST_TRIALS = 12, 36


@compiled
def balance(
    joint: Structure, old: State, new: State, control: int, room: Scratch, progress: np.record
) -> int:
    """Corrects the guess in `new`, keeping its load or the gauge of the element `control`.

    Returns the number of corrections, or 0 where it found no equilibrium.
    """
    band, residual, change, level = room.band, room.residual, room.change, new.level[0]
    iteration = searches = 0
    before = downhill = short = long = share = 0.0
    for trials in range(_MOST_TRIALS + _MOST_SEARCHES):
        _clear(residual, band)
        add_beams(joint, old, new, residual, band)
        add_springs(joint, old, new, residual, band)
        error = _add_supports(joint.supports, joint.halved, new.displacement, level, residual, band)
        progress.assemblies += 1

        # Where fibres or springs switch between loading and unloading, a whole correction may
        # overshoot. Then it is cut, by bisection, to where the residual does no work along it.
        if downhill > 0 and not error < before and searches < _MOST_SEARCHES:
            slope = _dot(residual, change)
            if not (abs(slope) < downhill / 2 or (share == 1 and slope < 0)):
                short, long = (short, share) if slope > 0 else (share, long)
                better = (short + long) / 2 if short else long / 4
                add_multiple(new.displacement, new.displacement, better - share, change)
                share, searches = better, searches + 1
                continue
        if iteration and error <= _TOLERANCE * max(level.load, 1e-3 * joint.scale):
            return iteration
        diverged = iteration > 0 and not error < 1e4 * joint.scale
        if diverged or iteration == _MOST_ITERATIONS or trials > _MOST_TRIALS:
            break

        add_multiple(change, residual, -2.0, residual)
        new.tangent.fill(0.0)
        new.tangent[0, U] = -1.0
        level.stable = solve_both(band, change, new.tangent)
        more = 0.0
        if control != BY_LOAD:
            gauge, first, second = (
                old.gauges[control],
                joint.nodes[control, 0],
                joint.nodes[control, 1],
            )
            lacking = progress.gauge - new.gauges[control].value if progress.task == RETAKE else 0.0
            lacking -= rate(gauge, first, second, change)
            more = lacking / rate(gauge, first, second, new.tangent)
        add_multiple(change, change, more, new.tangent)
        add_multiple(new.displacement, new.displacement, 1.0, change)
        level.load += more
        residual[0, U] += more
        before, downhill = error, -_dot(residual, change)
        iteration, searches, short, long, share = iteration + 1, 1, 0.0, 1.0, 1.0
    return 0


@compiled
def _clear(residual: np.ndarray, band: np.ndarray) -> None:
    residual.fill(0.0)
    for block in band.flat:
        block.uu = block.uw = block.ut = block.wu = block.ww = block.wt = 0.0
        block.tu = block.tw = block.tt = 0.0


@compiled
def _add_supports(
    supports: np.ndarray,
    halved: bool,
    u: np.ndarray,
    level: np.record,
    residual: np.ndarray,
    band: np.ndarray,
) -> float:
    """Adds them and the load, and returns the residual's size."""
    residual[0, U] += level.load
    if halved:  # the last two nodes are each other's images: opposite in u and w, and equal in θ
        for node, image in ((len(u) - 2, len(u) - 1), (len(u) - 1, len(u) - 2)):
            residual[node, U] += RIGID * (u[node, U] + u[image, U])
            residual[node, W] += RIGID * (u[node, W] + u[image, W])
            residual[node, THETA] += RIGID * (u[node, THETA] - u[image, THETA])
            own, other = band[node, DIAGONAL], band[node, DIAGONAL + image - node]
            own.uu, own.ww, own.tt = own.uu + RIGID, own.ww + RIGID, own.tt + RIGID
            other.uu, other.ww, other.tt = other.uu + RIGID, other.ww + RIGID, other.tt - RIGID
    total = 0.0
    for node in range(len(u)):
        own = band[node, DIAGONAL]
        own.uu += supports[node, U]
        own.ww += supports[node, W]
        own.tt += supports[node, THETA]
        size = 0.0
        for i in range(3):
            residual[node, i] += supports[node, i] * u[node, i]
            size += abs(residual[node, i])
        total += size
    return total


@compiled
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i, U] * b[i, U] + a[i, W] * b[i, W] + a[i, THETA] * b[i, THETA]
    return total


@compiled
def add_multiple(result: np.ndarray, start: np.ndarray, factor: float, step: np.ndarray) -> None:
    for node in range(len(result)):
        for i in range(3):
            result[node, i] = start[node, i] + factor * step[node, i]


@inlined
def rate(gauge: np.record, first: int, second: int, motion: np.ndarray) -> float:
    """How far a small motion moves the gauge of the element between these nodes."""
    return (
        gauge.by_u * (motion[second, U] - motion[first, U])
        + gauge.by_w * (motion[second, W] - motion[first, W])
        + gauge.by_first * motion[first, THETA]
        + gauge.by_second * motion[second, THETA]
    )
