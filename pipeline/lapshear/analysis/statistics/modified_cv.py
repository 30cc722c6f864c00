"""The modified coefficient of variation of CMH-17.

A qualification is made in a short time by few hands, and scatters less than production will.
"""

import numpy as np

from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.normal import normal_factor


def modified_cv(cv: float) -> float:
    """6 % up to a CV of 4 %, unchanged from 8 %, and a straight line between; as fractions."""
    return max(0.06, cv / 2 + 0.04, cv)


def modified_sd(x: np.ndarray) -> float:
    return float(modified_cv(x.std(ddof=1) / x.mean()) * x.mean())


def modified_bound(x: np.ndarray, p: float, confidence: float) -> float:
    return float(x.mean() - normal_factor(x.size, p, confidence) * modified_sd(x))


def widened(batches: Batches) -> Batches:
    """Positive values spread about their batches' means until the whole has the modified CV.

    Each batch is first given its own modified CV. Batches that differ by little beside that
    scatter may then be pooled.
    """
    x, code, means = batches.x, batches.code, batches.means
    residual = x - means[code]
    cv = np.sqrt(np.bincount(code, residual**2) / np.maximum(batches.sizes - 1, 1)) / means
    residual *= np.array([modified_cv(one) / one if one else 1.0 for one in cv])[code]
    wanted = (x.size - 1) * modified_sd(x) ** 2 - batches.sizes @ (means - x.mean()) ** 2
    if (squares := residual @ residual) > 0:
        residual *= np.sqrt(max(wanted, 0) / squares)
    return Batches(means[code] + residual, code, batches.names)
