"""Lower tolerance bounds from order statistics: a rank, or Hanson and Koopmans's extrapolation.

The latter is x(r) · (x(1)/x(r))^k. It holds wherever the distribution function of ln x is
log-concave, and is exact where x is uniform from zero.
"""

from functools import lru_cache

import numpy as np
from scipy import optimize, special

from lapshear.analysis.statistics.input_checks import differ

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@lru_cache(maxsize=4096)
def bounding_rank(n: int, p: float, confidence: float) -> int:
    """The highest rank (1 is the weakest) that is itself a bound, or 0 if n is too small."""
    # x(r) is a bound when at least r of the n values fall below the quantile.
    return int(np.searchsorted(special.bdtr(np.arange(n + 1), n, 1 - p), 1 - confidence))


@lru_cache(maxsize=4096)
def hanson_koopmans_factor(n: int, r: int, p: float, confidence: float) -> float:
    """k, for an n too small for `bounding_rank`.

    In a uniform sample U(r) is Beta(r, n − r + 1) and U(1)/U(r) is an independent Beta(1, r − 1).
    The bound fails where U(r) > q = 1 − p and that ratio exceeds (q/U(r))^(1/k).
    """
    q = 1 - p
    u = q + p * (_NODES + 1) / 2
    log_density = (r - 1) * np.log(u) + (n - r) * np.log1p(-u) - special.betaln(r, n - r + 1)
    weight = _WEIGHTS * p / 2 * np.exp(log_density)

    def excess(k: float) -> float:
        return weight @ (1 - (q / u) ** (1 / k)) ** (r - 1) - (1 - confidence)

    return float(optimize.brentq(excess, 0.5, 1e4))


@lru_cache(maxsize=256)
def optimum_order(n: int, p: float, confidence: float) -> int:
    """The r whose bound is on average nearest the quantile of a normal population."""
    z = np.linspace(-8, 8, 321)
    ranks = np.arange(1, n + 1)[:, None]
    density = np.exp(
        (ranks - 1) * special.log_ndtr(z) + (n - ranks) * special.log_ndtr(-z) - z**2 / 2
    )
    expected = density @ z / density.sum(axis=1)

    def bias(r: int) -> float:
        k = hanson_koopmans_factor(n, r, p, confidence)
        return abs(k * expected[0] + (1 - k) * expected[r - 1] + special.ndtri(p))

    return min(range(2, n + 1), key=bias)


def hanson_koopmans_bound(x: np.ndarray, r: int, p: float, confidence: float) -> float | None:
    """None where x(1) and x(r) tie, leaving no slope to extrapolate; 0 if x(1) is not positive."""
    lowest, upper = np.sort(x)[[0, r - 1]]
    if not differ(lowest, upper):
        return None
    if lowest <= 0:
        return 0.0
    return float(upper * (lowest / upper) ** hanson_koopmans_factor(x.size, r, p, confidence))


def rank_bound(x: np.ndarray, p: float, confidence: float) -> float | None:
    """None where there are too few values: under 29 for B-basis, under 299 for A-basis."""
    r = bounding_rank(x.size, p, confidence)
    return float(np.partition(x, r - 1)[r - 1]) if r else None
