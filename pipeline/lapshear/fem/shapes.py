"""Quadratic shape functions on the line and on the eight-node square."""

import numpy as np
from numpy.typing import NDArray

from lapshear.mechanics.values import Array

Indices = NDArray[np.intp]

# (ξ, η) of the nodes: the corners anticlockwise, then the mid-sides, as in CalculiX and Abaqus.
NODES = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)])
BOTTOM, TOP, LEFT, RIGHT = [0, 4, 1], [3, 6, 2], [0, 7, 3], [1, 5, 2]

# The 2 × 2 Gauss rule, of unit weights. The full 3 × 3 rule locks as ν nears 0.5.
GAUSS_POINTS = NODES[:4] / np.sqrt(3)
# Bilinear extrapolation from those points to the nodes, (8, 4).
GAUSS_TO_NODES = np.prod(1 + 3 * NODES[:, None] * GAUSS_POINTS, axis=-1) / 4

LINE_POINTS, LINE_WEIGHTS = np.sqrt(0.6) * np.array([-1.0, 0, 1]), np.array([5, 8, 5]) / 9


def line(xi: Array) -> Array:
    """N of the nodes at ξ = -1, 0 and 1, (points, 3)."""
    return np.stack([xi * (xi - 1) / 2, 1 - xi**2, xi * (xi + 1) / 2], axis=-1)


def line_slopes(xi: Array) -> Array:
    """dN/dξ, (points, 3)."""
    return np.stack([xi - 0.5, -2 * xi, xi + 0.5], axis=-1)


def square_slopes(points: Array) -> Array:
    """∂N/∂ξ and ∂N/∂η of the serendipity element, (points, 2, 8)."""
    xi, eta = points[:, :1], points[:, 1:]
    a, b = NODES.T
    by_xi = np.select(
        [a == 0, b == 0],
        [-xi * (1 + b * eta), a * (1 - eta**2) / 2],
        a * (1 + b * eta) * (2 * a * xi + b * eta) / 4,
    )
    by_eta = np.select(
        [a == 0, b == 0],
        [b * (1 - xi**2) / 2, -eta * (1 + a * xi)],
        b * (1 + a * xi) * (2 * b * eta + a * xi) / 4,
    )
    return np.stack([by_xi, by_eta], axis=1)
