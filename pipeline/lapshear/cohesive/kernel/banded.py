"""The stiffness as five diagonals of 3 by 3 blocks, and Gaussian elimination node by node.

Softening makes it unsymmetric and indefinite. The elimination does not pivot, which would widen the
band: the residual, not this solution, accepts a step.
"""

import numpy as np

from lapshear.cohesive.kernel.data import DIAGONAL, THETA, U, W, compiled, inlined

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]
# By an element's four motions: the second node's u and w less the first's, and each node's θ.
Four = tuple[float, float, float, float]


@inlined
def add_element(
    forces: np.ndarray,
    band: np.ndarray,
    first: int,
    second: int,
    force: Four,
    stiffness: tuple[Four, Four, Four, Four],
) -> None:
    """Adds the forces and the stiffness of an element's four motions to those of its nodes."""
    forces[first, U] -= force[0]
    forces[first, W] -= force[1]
    forces[first, THETA] += force[2]
    forces[second, U] += force[0]
    forces[second, W] += force[1]
    forces[second, THETA] += force[3]
    (uu, uw, ua, ub), (wu, ww, wa, wb), (au, aw, aa, ab), (bu, bw, ba, bb) = stiffness
    apart = np.int64(second) - np.int64(first)
    _add(band[first, DIAGONAL], ((uu, uw, -ua), (wu, ww, -wa), (-au, -aw, aa)))
    _add(band[first, DIAGONAL + apart], ((-uu, -uw, -ub), (-wu, -ww, -wb), (au, aw, ab)))
    _add(band[second, DIAGONAL - apart], ((-uu, -uw, ua), (-wu, -ww, wa), (-bu, -bw, ba)))
    _add(band[second, DIAGONAL], ((uu, uw, ub), (wu, ww, wb), (bu, bw, bb)))


@compiled
def solve_both(band: np.ndarray, a: np.ndarray, b: np.ndarray) -> bool:
    """Overwrites `a` and `b` with their solutions, and says whether every pivot was positive."""
    size, stable = len(band), True
    for k in range(size):
        inverse, positive = _inverse(_read(band[k, DIAGONAL]))
        stable &= positive
        near = _product(inverse, _read(band[k, DIAGONAL + 1]))
        far = _product(inverse, _read(band[k, DIAGONAL + 2]))
        own_a, own_b = _times(inverse, _row(a, k)), _times(inverse, _row(b, k))
        _write(band[k, DIAGONAL + 1], near)
        _write(band[k, DIAGONAL + 2], far)
        a[k, U], a[k, W], a[k, THETA] = own_a
        b[k, U], b[k, W], b[k, THETA] = own_b
        for below in range(1, min(3, size - k)):
            factor = _negative(_read(band[k + below, DIAGONAL - below]))
            _add(band[k + below, DIAGONAL + 1 - below], _product(factor, near))
            _add(band[k + below, DIAGONAL + 2 - below], _product(factor, far))
            _add_to_row(a, k + below, _times(factor, own_a))
            _add_to_row(b, k + below, _times(factor, own_b))
    for k in range(size - 2, -1, -1):
        for right in range(1, min(3, size - k)):
            factor = _negative(_read(band[k, DIAGONAL + right]))
            _add_to_row(a, k, _times(factor, _row(a, k + right)))
            _add_to_row(b, k, _times(factor, _row(b, k + right)))
    return stable


@inlined
def _inverse(matrix: Matrix) -> tuple[Matrix, bool]:
    """By cofactors; and whether the leading minors are positive, as the pivots then are."""
    (a, b, c), (d, e, f), (g, h, i) = matrix
    first, second, third, minor = e * i - f * h, f * g - d * i, d * h - e * g, a * e - b * d
    over = 1 / (a * first + b * second + c * third)
    inverse = (
        (first * over, (c * h - b * i) * over, (b * f - c * e) * over),
        (second * over, (a * i - c * g) * over, (c * d - a * f) * over),
        (third * over, (b * g - a * h) * over, minor * over),
    )
    return inverse, (a > 0) & (minor > 0) & (over > 0)


@inlined
def _times(matrix: Matrix, vector: Vector) -> Vector:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    x, y, z = vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


@inlined
def _product(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c), (d, e, f), (g, h, i) = right
    transposed = (a, d, g), (b, e, h), (c, f, i)
    return _times(transposed, left[0]), _times(transposed, left[1]), _times(transposed, left[2])


@inlined
def _negative(matrix: Matrix) -> Matrix:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    return (-a, -b, -c), (-d, -e, -f), (-g, -h, -i)


@inlined
def _read(at: np.record) -> Matrix:
    return (at.uu, at.uw, at.ut), (at.wu, at.ww, at.wt), (at.tu, at.tw, at.tt)


@inlined
def _write(at: np.record, matrix: Matrix) -> None:
    (at.uu, at.uw, at.ut), (at.wu, at.ww, at.wt), (at.tu, at.tw, at.tt) = matrix


@inlined
def _add(at: np.record, matrix: Matrix) -> None:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    at.uu, at.uw, at.ut = at.uu + a, at.uw + b, at.ut + c
    at.wu, at.ww, at.wt = at.wu + d, at.ww + e, at.wt + f
    at.tu, at.tw, at.tt = at.tu + g, at.tw + h, at.tt + i


@inlined
def _row(values: np.ndarray, node: int) -> Vector:
    return values[node, U], values[node, W], values[node, THETA]


@inlined
def _add_to_row(values: np.ndarray, node: int, vector: Vector) -> None:
    values[node, U] += vector[0]
    values[node, W] += vector[1]
    values[node, THETA] += vector[2]


@inlined
def combined(a: float, x: Four, b: float, y: Four, c: float, z: Four) -> Four:
    """a·x + b·y + c·z"""
    return (
        a * x[0] + b * y[0] + c * z[0],
        a * x[1] + b * y[1] + c * z[1],
        a * x[2] + b * y[2] + c * z[2],
        a * x[3] + b * y[3] + c * z[3],
    )
