"""Solves for the load at which a criterion is reached: stress is not in proportion to load."""

from collections.abc import Callable

import numpy as np

from lapshear.errors import ConvergenceError
from lapshear.findings import decisive
from lapshear.mechanics.criteria import Criterion
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.values import Value

_MAX_STEPS = 200
_LOG_CEILING = np.log(1e8)  # N/mm: far beyond any joint


def failure_load(model: Model, joint: Joint, criterion: Criterion, start: Value = 1.0) -> Value:
    """The load per width at which `criterion` equals 1, for a joint or a whole array of them.

    It is infinite where the criterion is never reached: Hart-Smith's end moment, and with it his
    peel, levels off as the load grows.
    """
    x = criterion.points(joint)

    def utilisation(load: Value) -> Value:
        return criterion.utilisation(joint, model.solve(joint, load, x))

    return _solve(utilisation, np.broadcast_to(start, joint.shape), model.tolerance)


def _solve(utilisation: Callable[[Value], Value], start: Value, tolerance: float) -> Value:
    """Secant steps on log utilisation against log load, bisecting where they leave the bracket.

    That curve is almost straight, so a handful of evaluations do, which matters where each is a
    finite-element solution.
    """

    def residual(u: Value) -> Value:
        return np.log(np.maximum(utilisation(np.exp(u)), 1e-30))

    u = np.log(start)
    f = residual(u)
    low, high, slope = np.full_like(f, -np.inf), np.full_like(f, np.inf), np.ones_like(f)
    for step in range(_MAX_STEPS):
        done = np.abs(f) <= tolerance
        low, high = np.where(f < 0, u, low), np.where(f > 0, u, high)
        never = low >= _LOG_CEILING
        done |= never | (high - low <= tolerance / 100)
        if np.all(done):
            return np.where(never, np.inf, np.exp(u))[()]
        trial = np.minimum(u - np.clip(f / slope, -7, 7), _LOG_CEILING)
        bracketed = np.isfinite(low) & np.isfinite(high)
        bisect = bracketed & ((trial <= low) | (trial >= high) | (step > 10 and step % 2 == 0))
        middle = (np.where(bracketed, low, u) + np.where(bracketed, high, u)) / 2
        trial = np.where(done, u, np.where(bisect, middle, trial))
        f_trial = residual(trial)
        slope = np.clip((f_trial - f) / np.where(trial == u, 1.0, trial - u), 1e-3, 1e6)
        u, f = trial, f_trial
    raise ConvergenceError(decisive("failure-load-not-found"))
