"""How the joint is held and pulled. Node n has the degrees of freedom 2n (x) and 2n + 1 (y)."""

from dataclasses import dataclass

import numpy as np

from lapshear.fem.mesh import Mesh
from lapshear.fem.shapes import LEFT, RIGHT, Indices
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Supports:
    """`fixed` degrees of freedom stay at zero, and the `tied` ones move as one.

    `load` holds the force on every degree of freedom for a pull of 1 N/mm.
    """

    fixed: Indices
    tied: Indices
    load: Array

    def equations(self) -> Indices:
        """The equation of each degree of freedom; -1 where it is fixed."""
        own = np.ones(len(self.load), dtype=bool)
        own[self.fixed] = own[self.tied[1:]] = False
        equation = np.where(own, np.cumsum(own) - 1, -1)
        equation[self.tied] = equation[self.tied[:1]]
        return equation


def hold(mesh: Mesh, *, symmetric: bool, clamped: bool) -> Supports:
    """Pull the first adherend's end along -x, with a pin or a sliding grip at mid-thickness.

    The far end is a plane of symmetry, a fixed grip or a fixed pin.
    """
    near = mesh.edges(mesh.cells[0], LEFT)
    far = mesh.edges(mesh.cells[-1], RIGHT)
    far_nodes = np.unique(far[far >= 0])
    load = -_even_pull(mesh, near)
    fixed = [2 * _middle(mesh, near) + 1]
    if not symmetric:
        fixed.append(2 * _middle(mesh, far) + 1)
    if symmetric or clamped:
        fixed.extend(2 * far_nodes)
    else:
        # The pin's pull is spread over the end face, so that no node carries it alone.
        fixed.append(2 * _middle(mesh, far))
        load += _even_pull(mesh, far)
    tied = 2 * np.unique(near) if clamped else np.array([], dtype=np.intp)
    return Supports(np.array(fixed), tied, load)


def _middle(mesh: Mesh, edges: Indices) -> int:
    nodes = np.unique(edges)
    y = mesh.nodes[nodes, 1]
    return nodes[np.argmin(np.abs(y - (y[0] + y[-1]) / 2))]


def _even_pull(mesh: Mesh, edges: Indices) -> Array:
    """Consistent nodal forces of a uniform traction along +x that sums to one."""
    height = mesh.nodes[edges[:, 2], 1] - mesh.nodes[edges[:, 0], 1]
    forces = np.outer(height / height.sum(), [1 / 6, 4 / 6, 1 / 6])
    return np.bincount(2 * edges.ravel(), forces.ravel(), mesh.nodes.size).astype(float)
