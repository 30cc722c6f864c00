"""The tests' failure loads as smooth functions of the law, from solutions on a coarse lattice.

Every fit, interval and left-out fit is read from this one surface, so none costs further solutions.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.interpolate import PchipInterpolator

from lapshear.analysis.calibration import loads
from lapshear.analysis.calibration.evidence import Evidence
from lapshear.analysis.calibration.unknowns import Point, Unknowns
from lapshear.errors import ConvergenceError
from lapshear.mechanics.values import Array

# The spacing of the fine grid, in the parameters' logarithms.
_FINE = 0.025
# Loads that a step of toughness moves by less than this no longer depend on it.
_NO_EFFECT = 0.01


@dataclass(frozen=True)
class Surface:
    """`log_loads[i, j, k]` is for toughness node i, strength node j and test k."""

    nodes: tuple[Array, Array]
    log_loads: Array

    def at(self, toughness: Array, strength: Array) -> Array:
        """On the grid of these values. Monotone cubics do not overshoot where a load levels off."""
        values = self.log_loads
        for axis, wanted in enumerate((toughness, strength)):
            if len(self.nodes[axis]) > 1:
                values = PchipInterpolator(self.nodes[axis], values, axis=axis)(wanted)
        return values

    def at_point(self, point: Point) -> Array:
        return self.at(np.array(point[:1]), np.array(point[1:]))[0, 0]

    @cached_property
    def grid(self) -> tuple[Array, Array]:
        """Finer values of both parameters, which include the nodes."""

        def finer(nodes: Array) -> Array:
            between = round((nodes[1] - nodes[0]) / _FINE) if len(nodes) > 1 else 0
            return np.linspace(nodes[0], nodes[-1], between * (len(nodes) - 1) + 1)

        return finer(self.nodes[0]), finer(self.nodes[1])

    @cached_property
    def on_grid(self) -> Array:
        return self.at(*self.grid)

    def is_saturated(self, strengths: Array) -> bool:
        """Whether more toughness would change nothing at these strengths."""
        before, last = self.at(self.nodes[0][-2:], strengths)
        return bool(np.abs(last - before).max(initial=0) < _NO_EFFECT)

    def through(self, point: Point, log_loads: Array) -> "Surface":
        """Shifted to agree with real solutions at one point."""
        return replace(
            self, log_loads=self.log_loads + np.nan_to_num(log_loads - self.at_point(point))
        )


def solved(evidence: Evidence, unknowns: Unknowns, point: Point, clamped: bool) -> Array:
    values = unknowns.values(point)
    return np.log(loads.several([(joint, values, 1.0) for joint in evidence.joints], clamped))


def surface_on(
    nodes: tuple[Array, Array], evidence: Evidence, unknowns: Unknowns, clamped: bool
) -> Surface:
    """A node without a peak is bridged from its neighbours, never taken for a load."""
    laws = [unknowns.values(point) for point in product(*nodes)]
    jobs = [(joint, law, loads.ROUGH) for law in laws for joint in evidence.joints]
    values = np.log(loads.several(jobs, clamped)).reshape(*map(len, nodes), -1)
    along = 0 if len(nodes[0]) > 1 else 1
    return Surface(nodes, np.apply_along_axis(_bridged, along, values))


def _bridged(line: Array) -> Array:
    known = np.flatnonzero(np.isfinite(line))
    if 2 * len(known) <= len(line):
        raise ConvergenceError("the solver found no peak for some of these joints")
    return np.interp(np.arange(len(line)), known, line[known])
