"""Gaussian elimination inside the band. Softening makes the stiffness unsymmetric and indefinite.

It does not pivot, which would widen the band: the residual, not this solution, accepts a step.
"""

import numpy as np

from lapshear.cohesive.kernel.data import HALF_BAND, compiled


@compiled
def solve_both(band: np.ndarray, last: np.ndarray, a: np.ndarray, b: np.ndarray) -> bool:
    """Overwrites `a` and `b` with their solutions, and says whether every pivot was positive.

    Entry (i, j) is band[i, HALF_BAND + j − i].
    """
    size, stable = len(last), True
    for k in range(size):
        inverse, width = 1 / band[k, HALF_BAND], last[k] - k
        band[k, HALF_BAND], stable = inverse, stable and inverse > 0
        for below in range(1, width + 1):
            i = np.uint64(k + below)  # an unsigned index is not checked for counting from the end
            factor = band[i, np.uint64(HALF_BAND - below)] * inverse
            if factor != 0:
                for j in range(HALF_BAND + 1, HALF_BAND + width + 1):
                    band[i, np.uint64(j - below)] -= factor * band[k, np.uint64(j)]
                a[i] -= factor * a[k]
                b[i] -= factor * b[k]
    for k in range(size - 1, -1, -1):
        row, first, second = np.uint64(k), a[k], b[k]
        for right in range(1, last[k] - k + 1):
            entry = band[row, np.uint64(HALF_BAND + right)]
            first -= entry * a[np.uint64(k + right)]
            second -= entry * b[np.uint64(k + right)]
        a[row], b[row] = first * band[row, HALF_BAND], second * band[row, HALF_BAND]
    return stable
