"""Equilibrium at any load: Newton's method from the nearest known state, with cut-backs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.errors import ConvergenceError
from lapshear.fem.banded import Factors
from lapshear.fem.structure import Structure
from lapshear.findings import Finding, Quantity, decisive
from lapshear.mechanics.values import Array

# Errors are the size of a correction over that of the displacement, in the energy norm.
TOLERANCE = 1e-6
REUSE_BELOW = 0.5
SLOWEST_CONTRACTION = 0.05
DIVERGED_ABOVE = 1e3
MAX_ITERATIONS = 25
MAX_CUT_BACKS = 8


@dataclass(frozen=True)
class State:
    """An equilibrium: the load P, the displacements u, and du/dP."""

    load: float
    u: Array
    rate: Array


class LoadPath:
    """The equilibria found so far.

    `nominal` is a rough stress in each block for a unit load. It gives the first tangent the
    stiffening of the pull, without which a slender joint's first step overshoots many times.
    """

    def __init__(self, structure: Structure, nominal: Sequence[Array]) -> None:
        self._structure = structure
        self._nominal = nominal
        self._states: dict[float, State] = {}

    def displacements(self, load: float) -> Array:
        if load == 0:
            return np.zeros_like(self._structure.load)
        if load not in self._states and not self._reach(load, self._nearest(load)):
            self._climb(load)
        return self._states[load].u

    def _nearest(self, load: float) -> State | None:
        """The closest state within a factor of two; from further off, a fresh start is quicker."""
        near = [state for state in self._states.values() if load / 2 <= state.load <= 2 * load]
        return min(near, key=lambda state: abs(np.log(state.load / load)), default=None)

    def _climb(self, load: float) -> None:
        """Step up from the highest state below `load`; a failure quarters the step."""
        reached = max((known for known in self._states if known < load), default=0.0)
        step, cut_backs = (load - reached) / 2, 0
        while reached < load:
            target = min(reached + step, load)
            if self._reach(target, self._states.get(reached)):
                reached, step = target, 1.5 * step
                continue
            step, cut_backs = (target - reached) / 4, cut_backs + 1
            if cut_backs > MAX_CUT_BACKS:
                raise ConvergenceError(_not_converged(load, reached))

    def _reach(self, load: float, start: State | None) -> bool:
        if start is None:
            u = np.zeros_like(self._structure.load)
            stresses = [load * stress for stress in self._nominal]
        else:
            step = (load - start.load) * start.rate
            u = start.u + step
            stresses = self._structure.stresses_after(self._structure.respond(start.u), step)
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                state = iterate(self._structure, load, u, stresses)
        except (FloatingPointError, np.linalg.LinAlgError):
            return False
        if state is not None:
            self._states[load] = state
        return state is not None


def iterate(structure: Structure, load: float, u: Array, stresses: Sequence[Array]) -> State | None:
    """Newton's method from `u`; None unless it converges to a stable equilibrium.

    The geometric stiffness takes the stresses that the last step predicted, not those of the
    displacements it reached: a straight step along a rotation stretches a thin sheet, and that
    passing stress would spoil the tangent. The residual is exact, and so is the solution.
    """
    force = load * structure.load
    tangent: Factors | None = None
    error = np.inf
    for _ in range(MAX_ITERATIONS):
        responses = structure.respond(u)
        residual = force - structure.internal_force(responses)
        # A factorisation costs several iterations, so the last one serves while it does well.
        wanted = max(SLOWEST_CONTRACTION * error, TOLERANCE)
        if tangent is not None and tangent.definite and error < REUSE_BELOW:
            step, error = _correction(tangent, residual, u, force)
        if tangent is None or error >= wanted:
            tangent = structure.factorise(responses, stresses)
            step, error = _correction(tangent, residual, u, force)
        u = u + step
        if error < TOLERANCE:
            sound = tangent.definite and not structure.is_inside_out(responses)
            return State(load, u, tangent.solve(structure.load)) if sound else None
        if not error < DIVERGED_ABOVE:
            return None
        stresses = structure.stresses_after(responses, step)
    return None


def _correction(tangent: Factors, residual: Array, u: Array, force: Array) -> tuple[Array, float]:
    step = tangent.solve(residual)
    return step, float(np.sqrt(abs(step @ residual) / abs((u + step) @ force)))


def _not_converged(load: float, reached: float) -> Finding:
    if reached == 0:
        return decisive("fe-converges-at-no-load", load=Quantity(load, "N/mm"))
    return decisive(
        "fe-not-converged", load=Quantity(load, "N/mm"), reached=Quantity(reached, "N/mm")
    )
