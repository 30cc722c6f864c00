"""Quantiles of the studentized range, for many degrees of freedom at once.

Games-Howell needs one quantile a pair, and scipy's takes a tenth of a second or more each. Here
P(Q ≤ q) = E[W(q·s)] is summed on a grid, where W is the distribution function of the range of k
standard normal values and s² is χ²/df. The quantile is then interpolated in 1/√df.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import interpolate, optimize, special

_WIDEST = 16.0  # no range of normal values is wider, to double precision


def studentized_range_quantile(confidence: float, k: int, df: np.ndarray) -> np.ndarray:
    """For k ≥ 2 groups and any df ≥ 1, whole or not."""
    return np.exp(_log_quantile(confidence, k)(1 / np.sqrt(df)))


@lru_cache(maxsize=256)
def _log_quantile(confidence: float, k: int) -> Chebyshev:
    w = np.linspace(0, _WIDEST, 641)
    z = np.linspace(-9, 9, 241)
    inside = special.ndtr(z + w[:, None]) - special.ndtr(z)  # z is the lowest of the k values
    cdf = inside ** (k - 1) @ np.exp(-(z**2) / 2)
    range_cdf = interpolate.CubicSpline(w, cdf / cdf[-1])

    def solve(df: float) -> float:
        width = 1 / np.sqrt(2 * df)  # about the standard deviation of ln s
        log_s = np.arange(-8 * width - 25 / df, 8 * width, min(width / 2, 0.04))
        weight = np.exp(df * (log_s - np.expm1(2 * log_s) / 2))
        weight /= weight.sum()

        def excess(log_q: float) -> float:
            return weight @ range_cdf(np.minimum(np.exp(log_q + log_s), _WIDEST)) - confidence

        return optimize.brentq(excess, -30, 30, xtol=1e-10)

    return Chebyshev.interpolate(np.vectorize(lambda v: solve(v**-2), [float]), 24, domain=[0, 1])
