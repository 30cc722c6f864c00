"""Shear and peel along the middle of the bondline.

The nodal forces across a cut are f = ∫ N t ds. Solving that for the traction t gives stresses that
balance the load on any mesh, under any law, and need no extrapolation from integration points.
"""

import numpy as np

from lapshear.fem import shapes
from lapshear.fem.banded import Band
from lapshear.fem.shapes import BOTTOM, TOP, Indices
from lapshear.fem.solution import Solution
from lapshear.mechanics.joint import Array

SAMPLES_PER_ELEMENT = 8
# ∫ NᵀN ds over an element of unit length.
_OVERLAP_INTEGRALS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30


def bondline_stresses(solution: Solution) -> tuple[Array, Array, Array]:
    """x, shear and peel, in the axes of the deformed bondline."""
    mesh = solution.mesh
    layer = mesh.cells[:, mesh.adhesive_rows]
    layer = layer[layer[:, 0] >= 0]
    count = mesh.overlap_columns.stop - mesh.overlap_columns.start
    below = layer[:, (layer.shape[1] - 1) // 2]
    faces = mesh.edges(layer[:, 0], BOTTOM), mesh.edges(layer[:, -1], TOP)
    middle = (solution.positions[faces[0]] + solution.positions[faces[1]]) / 2
    length = np.hypot(*(middle[:, 2] - middle[:, 0]).T)
    traction = _tractions(solution.forces[below][:, TOP], length, len(layer) > count)

    xi = np.linspace(-1, 1, SAMPLES_PER_ELEMENT + 1)
    x = _along(shapes.line(xi), mesh.nodes[faces[0][:count], :1])[:, 0]
    tx, ty = _along(shapes.line(xi), traction[:count]).T
    dx, dy = _along(shapes.line_slopes(xi), middle[:count]).T
    ds = np.hypot(dx, dy)
    # The first adherend lies above the cut, and pulls along -x.
    return x, -(tx * dx + ty * dy) / ds, (ty * dx - tx * dy) / ds


def _tractions(forces: Array, length: Array, ends_at_symmetry: bool) -> Array:
    """Nodal tractions (m, 3, 2) from the nodal forces (m, 3, 2) on a row of edges."""
    points: Indices = 2 * np.arange(len(length))[:, None] + np.arange(3)
    traction = np.zeros((points.max() + 1, 2))
    for axis in (0, 1):
        # On a plane of symmetry there is no shear, and the x force is the support's reaction.
        size = len(traction) - (ends_at_symmetry and axis == 0)
        band = Band([np.where(points < size, points, -1)])
        solve = band.factorise([length[:, None, None] * _OVERLAP_INTEGRALS])
        force = np.bincount(points.ravel(), forces[..., axis].ravel()).astype(float)
        traction[:size, axis] = solve(force[:size])
    return traction[points]


def _along(functions: Array, nodal: Array) -> Array:
    """Values at the samples of one element after another, each shared end taken once."""
    values = functions @ nodal
    return np.concatenate([values[0, :1], *values[:, 1:]])
