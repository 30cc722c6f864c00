"""Lower tolerance bounds of normal and lognormal populations.

Throughout this package a share `p` of the population exceeds the bound, with the given
`confidence`: B-basis is (0.90, 0.95) and A-basis (0.99, 0.95).
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lapshear.analysis.statistics.input_checks import require_probability


@lru_cache(maxsize=4096)
def normal_factor(n: float, p: float, confidence: float) -> float:
    """The one-sided factor k of mean − k·s, from the non-central t distribution."""
    if not 2 <= n < np.inf:
        raise ValueError(f"a tolerance factor needs at least 2 specimens, not {n}")
    require_probability(p, "p")
    require_probability(confidence, "confidence")
    return float(pooled_factor(n, n - 1, p, confidence))


def pooled_factor(n: ArrayLike, df: float, p: float, confidence: float) -> np.ndarray:
    """k for means of `n` specimens each, where s has `df` degrees of freedom."""
    root = np.sqrt(n)
    return special.nctdtrit(df, special.ndtri(p) * root, confidence) / root


def normal_bound(x: np.ndarray, p: float, confidence: float) -> float:
    return float(x.mean() - normal_factor(x.size, p, confidence) * x.std(ddof=1))


def lognormal_bound(x: np.ndarray, p: float, confidence: float) -> float:
    return float(np.exp(normal_bound(np.log(x), p, confidence)))
