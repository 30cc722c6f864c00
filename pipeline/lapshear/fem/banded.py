"""Assembly and factorisation of a symmetric matrix in LAPACK's band storage."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cache

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs, dpbtrf, dpbtrs
from threadpoolctl import ThreadpoolController

from lapshear.fem.shapes import Indices
from lapshear.mechanics.joint import Array

Solver = Callable[[Array], Array]


class Band:
    """Adds up element matrices, given each block's equations (m, d); -1 drops a row and column."""

    def __init__(self, equations: Sequence[Indices]) -> None:
        self.size = max(int(block.max()) for block in equations) + 1
        self._sources, below, column = [], [], []
        for block in equations:
            i, j = block[:, :, None], block[:, None, :]
            source = np.flatnonzero((i >= j) & (j >= 0))
            self._sources.append(source)
            below.append((i - j).ravel()[source])
            column.append((j + 0 * i).ravel()[source])
        self.width = max(int(distance.max()) for distance in below) + 1
        self._target = np.concatenate(column) * self.width + np.concatenate(below)

    def assemble(self, matrices: Sequence[Array]) -> Array:
        """The lower band: entry (i, j) of the matrix is at [i - j, j]."""
        values = np.concatenate([K.take(s) for K, s in zip(matrices, self._sources, strict=True)])
        band = np.bincount(self._target, values, self.size * self.width)
        return np.asarray(band, dtype=float).reshape(self.size, self.width).T

    def factorise(self, matrices: Sequence[Array]) -> Solver:
        """By Cholesky, or by LU where the matrix is not positive definite."""
        factor, failed = dpbtrf(self.assemble(matrices), lower=1, overwrite_ab=1)
        if failed:
            return _lu(self.assemble(matrices))
        return lambda b: dpbtrs(factor, b, lower=1)[0]


def _lu(lower: Array) -> Solver:
    k, size = lower.shape[0] - 1, lower.shape[1]
    full = np.zeros((3 * k + 1, size), order="F")
    full[2 * k :] = lower
    for distance in range(1, k + 1):
        full[2 * k - distance, distance:] = lower[distance, :-distance]
    factor, pivots, singular = dgbtrf(full, k, k, overwrite_ab=1)
    if singular:
        raise np.linalg.LinAlgError("the stiffness matrix is singular")
    return lambda b: dgbtrs(factor, k, k, b, pivots)[0]


def one_thread() -> AbstractContextManager[object]:
    """On bands this narrow, BLAS threads cost more than they save, and change the rounding."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
