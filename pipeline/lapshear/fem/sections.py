"""Forces and moments on cross-sections, per unit width, and the deflection of a body."""

from dataclasses import dataclass

import numpy as np

from lapshear.fem.shapes import BOTTOM, GAUSS_POINTS, LEFT, RIGHT, TOP, line
from lapshear.fem.solution import Solution
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Sections:
    """Thickness h, axial force N and moment M at each x; M > 0 stretches the lower face."""

    x: Array
    h: Array
    N: Array
    M: Array

    @property
    def stress(self) -> Array:
        return np.abs(self.N) / self.h + 6 * np.abs(self.M) / self.h**2


def end_sections(solution: Solution, rows: slice, columns: slice) -> Sections:
    """The two ends of the body that fills these cells, exactly, from the nodal forces on them."""
    mesh, at = solution.mesh, solution.positions
    first, last = mesh.cells[columns, rows][[0, -1]]
    nodes = np.stack([mesh.edges(first, LEFT), mesh.edges(last, RIGHT)])
    force = np.stack([-solution.forces[first][:, LEFT], solution.forces[last][:, RIGHT]])
    low, high = nodes[:, 0, 0], nodes[:, -1, -1]
    up = at[high] - at[low]
    arm = at[nodes] - ((at[high] + at[low]) / 2)[:, None, None]
    Fx, Fy = force.sum(axis=(1, 2)).T
    N = (Fx * up[:, 1] - Fy * up[:, 0]) / np.hypot(*up.T)
    M = (arm[..., 0] * force[..., 1] - arm[..., 1] * force[..., 0]).sum(axis=(1, 2))
    x, y = mesh.nodes.T
    return Sections(x[low], y[high] - y[low], N, M)


def inner_sections(solution: Solution, rows: slice, columns: slice) -> Sections:
    """Two sections in each column, through its Gauss points, from the stress at those points.

    Nodal forces would not do under a bond: they hold a share of its traction.
    """
    cells = solution.mesh.cells[columns, rows]
    nodes = solution.mesh.nodes[solution.mesh.elements[cells]]
    N_xi = line(GAUSS_POINTS[:2, 0])
    # From here on the axes are column, row and section.
    x, bottom = np.moveaxis(N_xi @ nodes[:, :, BOTTOM], -1, 0)
    top = (N_xi @ nodes[:, :, TOP])[..., 1]
    lower, upper = solution.axial_stress[cells][..., :2], solution.axial_stress[cells][..., :1:-1]
    depth, middle = top - bottom, (top[:, -1:] + bottom[:, :1]) / 2
    force = depth * (lower + upper) / 2
    own_moment = depth**2 * (lower - upper) / (4 * np.sqrt(3))
    moment = own_moment + force * (middle - (top + bottom) / 2)
    x, h, N, M = x[:, 0], depth.sum(axis=1), force.sum(axis=1), moment.sum(axis=1)
    return Sections(x.ravel(), h.ravel(), N.ravel(), _without_zigzag(x, M).ravel())


def _without_zigzag(x: Array, M: Array) -> Array:
    """Keep each column's mean moment, and no more slope than the columns on either side bear out.

    In a column far longer than it is thick, the mean is sound but the slope is not.
    """
    centre, mean = x.mean(axis=1), M.mean(axis=1)
    own, around = (M[:, 1] - M[:, 0]) / (x[:, 1] - x[:, 0]), np.gradient(mean, centre)
    slope = np.clip(own, np.minimum(around, 0), np.maximum(around, 0))
    return mean[:, None] + slope[:, None] * (x - centre[:, None])


def largest_stress(ends: Sections, inner: Sections, tip: float) -> float:
    """The largest |N|/h + 6|M|/h², but not within a thickness of the tip: that is no beam."""
    beam_like = np.abs(inner.x - tip) >= inner.h
    return float(np.append(ends.stress, inner.stress[beam_like]).max())


def largest_deflection(solution: Solution, rows: slice, columns: slice) -> float:
    """The largest |v| of the body that fills these cells, as the mean of its two faces."""
    mesh, v = solution.mesh, solution.displacement[:, 1]
    cells = mesh.cells[columns, rows]
    nodal = (v[mesh.edges(cells[:, 0], BOTTOM)] + v[mesh.edges(cells[:, -1], TOP)]) / 2
    return float(np.abs(nodal @ line(np.linspace(-1, 1, 17)).T).max())
