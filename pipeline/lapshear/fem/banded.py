"""Assembly and factorisation of a symmetric matrix in LAPACK's band storage."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs, dpbtrf, dpbtrs
from threadpoolctl import ThreadpoolController

from lapshear.errors import NotApplicableError
from lapshear.fem.shapes import Indices
from lapshear.findings import decisive
from lapshear.mechanics.values import Array

MOST_ENTRIES = 10**8  # 800 MB


@dataclass(frozen=True)
class Factors:
    """A factorised matrix, and whether it is positive definite."""

    solve: Callable[[Array], Array]
    definite: bool


class Band:
    """Adds up element matrices, given each block's equations (m, d); -1 drops a row and column."""

    def __init__(self, equations: Sequence[Indices]) -> None:
        self.size = max(int(block.max()) for block in equations) + 1
        self.width = 1 + max(
            int((block.max(axis=1) - np.where(block < 0, self.size, block).min(axis=1)).max())
            for block in equations
        )
        if self.size * self.width > MOST_ENTRIES:
            raise NotApplicableError(decisive("mesh-too-large", unknowns=self.size))
        # For each block: which entries of its matrices count, and where in the band they go.
        self._places = []
        for block in equations:
            i, j = block[:, :, None], block[:, None, :]
            source = np.flatnonzero((i >= j) & (j >= 0))
            self._places.append((source, (i + j * (self.width - 1)).take(source)))

    def assemble(self, matrices: Sequence[Array]) -> Array:
        """The lower band: entry (i, j) of the matrix is at [i - j, j]."""
        band = np.zeros(self.size * self.width)
        for K, (source, target) in zip(matrices, self._places, strict=True):
            np.add.at(band, target, K.take(source))
        return band.reshape(self.size, self.width).T

    def factorise(self, matrices: Sequence[Array]) -> Factors:
        """By Cholesky, or by LU where the matrix is not positive definite."""
        factor, failed = dpbtrf(self.assemble(matrices), lower=1, overwrite_ab=1)
        if failed:
            return _lu(self.assemble(matrices))
        return Factors(lambda b: dpbtrs(factor, b, lower=1)[0], definite=True)


def _lu(lower: Array) -> Factors:
    k, size = lower.shape[0] - 1, lower.shape[1]
    full = np.zeros((3 * k + 1, size), order="F")
    full[2 * k :] = lower
    for distance in range(1, k + 1):
        full[2 * k - distance, distance:] = lower[distance, :-distance]
    factor, pivots, singular = dgbtrf(full, k, k, overwrite_ab=1)
    if singular:
        raise np.linalg.LinAlgError("the stiffness matrix is singular")
    return Factors(lambda b: dgbtrs(factor, k, k, b, pivots)[0], definite=False)


def one_thread() -> AbstractContextManager[object]:
    """On bands this narrow, BLAS threads cost more than they save, and change the rounding."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
