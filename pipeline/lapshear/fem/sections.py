"""Forces and moments on the cross-sections between columns of elements, per unit width."""

from dataclasses import dataclass

import numpy as np

from lapshear.fem.shapes import BOTTOM, LEFT, RIGHT, TOP, Indices, line
from lapshear.fem.solution import Solution
from lapshear.mechanics.joint import Array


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

    def peak_stress(self, overlap: float, tip: float) -> float:
        """The largest stress; inside the overlap, the top of a parabola through three sections.

        The tip is left out: it carries no section force, only its share of the bond's.
        """
        body = ~np.isclose(self.x, tip, rtol=1e-12, atol=0)
        x, stress = self.x[body], self.stress[body]
        i = int(stress.argmax())
        if not (0 < x[i] < overlap * (1 - 1e-12) and 0 < i < len(x) - 1):
            return float(stress[i])
        left, right = np.diff(x[i - 1 : i + 2])
        rise, fall = (stress[i] - stress[i - 1]) / left, (stress[i] - stress[i + 1]) / right
        slope = (rise * right - fall * left) / (left + right)
        return float(stress[i] + slope**2 * (left + right) / (4 * (rise + fall)))

    def moment_at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.M))


def sections(solution: Solution, rows: slice, columns: slice) -> Sections:
    """The sections of the body that fills these cells, from its elements' nodal forces.

    A node on a bonded face also carries bond traction, in proportion to its element's length. The
    columns on either side of a section are weighted so that this share cancels.
    """
    mesh = solution.mesh
    cells = mesh.cells[columns, rows]
    x, h, *left = _resultants(solution, cells, LEFT)
    x_right, h_right, *right = _resultants(solution, cells, RIGHT)
    bonded = (x_right - x) * (mesh.cells[columns, mesh.adhesive_rows.start] >= 0)
    both = bonded[:-1] + bonded[1:]
    share = np.divide(bonded[1:], both, out=np.full(len(both), 0.5), where=both > 0)
    N, M = (
        np.concatenate([-start[:1], share * end[:-1] - (1 - share) * start[1:], end[-1:]])
        for start, end in zip(left, right, strict=True)
    )
    return Sections(np.append(x, x_right[-1]), np.append(h, h_right[-1]), N, M)


def _resultants(solution: Solution, cells: Indices, side: list[int]) -> tuple[Array, ...]:
    """x, h, and the normal force and the moment about its middle, on one side of each column."""
    nodes = solution.mesh.elements[cells][..., side]
    force = solution.forces[cells][..., side, :]
    low, high = nodes[:, 0, 0], nodes[:, -1, -1]
    x, y = solution.mesh.nodes.T
    at = solution.positions
    up = at[high] - at[low]
    arm = at[nodes] - ((at[high] + at[low]) / 2)[:, None, None]
    Fx, Fy = force.sum(axis=(1, 2)).T
    N = (Fx * up[:, 1] - Fy * up[:, 0]) / np.hypot(*up.T)
    M = (arm[..., 0] * force[..., 1] - arm[..., 1] * force[..., 0]).sum(axis=(1, 2))
    return x[low], y[high] - y[low], N, M


def largest_deflection(solution: Solution, rows: slice, columns: slice) -> float:
    """The largest |v| of the body that fills these cells, as the mean of its two faces."""
    mesh, v = solution.mesh, solution.displacement[:, 1]
    cells = mesh.cells[columns, rows]
    nodal = (v[mesh.edges(cells[:, 0], BOTTOM)] + v[mesh.edges(cells[:, -1], TOP)]) / 2
    return float(np.abs(nodal @ line(np.linspace(-1, 1, 17)).T).max())
