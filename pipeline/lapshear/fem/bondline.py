"""Shear and peel along the middle of the bondline.

The nodal forces across a cut are f = ∫ N t ds. Solving that for the traction t gives stresses that
balance the load on any mesh, under any law, and need no extrapolation from integration points.
t is sought as a quadratic spline with a continuous slope: with the elements' own shape functions
it would ripple between corner and mid-side nodes, and overstate the peaks.
"""

import numpy as np

from lapshear.fem import shapes
from lapshear.fem.banded import Band
from lapshear.fem.shapes import BOTTOM, TOP, Indices
from lapshear.fem.solution import Solution
from lapshear.mechanics.values import Array

SAMPLES_PER_ELEMENT = 8
# ∫ NᵀN ds over an element of unit length.
_PRODUCT_INTEGRALS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30


def bondline_stresses(solution: Solution) -> tuple[Array, Array, Array]:
    """x, shear and peel, in the axes of the deformed bondline."""
    mesh = solution.mesh
    layer = mesh.cells[:, mesh.adhesive_rows]
    # Solid adhesive is cut on across a filled gap, as its axial force would load a cut's end.
    springs = layer.shape[1] == 1
    layer = layer[mesh.overlap_columns] if springs else layer[layer[:, 0] >= 0]
    count = mesh.overlap_columns.stop - mesh.overlap_columns.start
    # The rows on either side of the middle; an interface element is both at once.
    below, above = layer[:, (layer.shape[1] - 1) // 2], layer[:, layer.shape[1] // 2]
    forces = (solution.forces[below][:, TOP] - solution.forces[above][:, BOTTOM]) / 2
    faces = mesh.edges(layer[:, 0], BOTTOM), mesh.edges(layer[:, -1], TOP)
    middle = (solution.positions[faces[0]] + solution.positions[faces[1]]) / 2
    length = np.hypot(*(middle[:, 2] - middle[:, 0]).T)
    traction = _tractions(forces, length, len(layer) > count)

    xi = np.linspace(-1, 1, SAMPLES_PER_ELEMENT + 1)
    x = _along(shapes.line(xi), mesh.nodes[faces[0][:count], :1])[:, 0]
    tx, ty = _along(shapes.line(xi), traction[:count]).T
    dx, dy = _along(shapes.line_slopes(xi), (middle / length[:, None, None])[:count]).T
    ds = np.hypot(dx, dy)
    # The first adherend lies above the cut, and pulls along -x.
    return x, -(tx * dx + ty * dy) / ds, (ty * dx - tx * dy) / ds


def _tractions(forces: Array, length: Array, ends_at_symmetry: bool) -> Array:
    """Nodal tractions (m, 3, 2) from the nodal forces (m, 3, 2) on a row of edges."""
    spline = _spline_at_nodes(length)
    own: Indices = np.arange(len(length))[:, None] + np.arange(3)
    integrals = length[:, None, None] * (spline.mT @ _PRODUCT_INTEGRALS @ spline)
    work = spline.mT @ forces
    coefficients = np.zeros((len(length) + 2, 2))
    for axis in (0, 1):
        # On a plane of symmetry there is no shear, and the x force is the support's reaction.
        size = len(coefficients) - (ends_at_symmetry and axis == 0)
        factors = Band([np.where(own < size, own, -1)]).factorise([integrals])
        total = np.bincount(own.ravel(), work[..., axis].ravel()).astype(float)
        coefficients[:size, axis] = factors.solve(total[:size])
    return spline @ coefficients[own]


def _spline_at_nodes(length: Array) -> Array:
    """The three quadratic B-splines that reach each edge, at its nodes: (m, node, spline)."""
    padded = np.pad(length, 1)
    before, after = length / (length + padded[:-2]), length / (length + padded[2:])
    zero = np.zeros_like(length)
    start = np.stack([before, 1 - before, zero], axis=1)
    end = np.stack([zero, 1 - after, after], axis=1)
    return np.stack([start, (start + end) / 4 + [0, 0.5, 0], end], axis=1)


def _along(functions: Array, nodal: Array) -> Array:
    """Values at the samples of one element after another, the mean at each shared end."""
    values = functions @ nodal
    values[:-1, -1] = (values[:-1, -1] + values[1:, 0]) / 2
    return np.concatenate([values[0, :1], *values[:, 1:]])
