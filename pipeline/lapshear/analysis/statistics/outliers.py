"""The maximum normed residual (MNR) test, repeated until it flags nothing more."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.input_checks import differ

ALPHA = 0.05
FEWEST = 3


@lru_cache(maxsize=4096)
def critical_residual(n: int) -> float:
    t = special.stdtrit(n - 2, ALPHA / (2 * n))
    return (n - 1) / math.sqrt(n) * math.sqrt(t**2 / (n - 2 + t**2))


def normed_residuals(batches: Batches) -> np.ndarray:
    """Each batch's largest |x − mean| / s, and 0 where it has no s."""
    residual = np.abs(batches.x - batches.means[batches.code])
    sd = np.sqrt(np.bincount(batches.code, residual**2) / np.maximum(batches.sizes - 1, 1))
    largest = np.maximum.reduceat(residual[batches.order], batches.starts)
    return np.divide(largest, sd, out=np.zeros_like(sd), where=sd > 0)


def find_outliers(batches: Batches) -> np.ndarray:
    """A mask of the values that are outliers within their own batch."""
    flagged = np.zeros(batches.x.size, dtype=bool)
    critical = [critical_residual(n) if n >= FEWEST else np.inf for n in batches.sizes.tolist()]
    for i in np.flatnonzero(normed_residuals(batches) > critical):
        members = batches.order[batches.starts[i] :][: batches.sizes[i]]
        low, high = _inliers(batches.x[members])
        flagged[members[:low]] = flagged[members[high:]] = True
    return flagged


def _inliers(ordered: np.ndarray) -> tuple[int, int]:
    """The slice of the sorted values that is left when the test passes."""
    low, high = 0, ordered.size
    y = ordered - ordered[high // 2]
    sums, squares = _outward_sums(y), _outward_sums(y**2)
    while (n := high - low) >= FEWEST and differ(ordered[low], ordered[high - 1]):
        mean = (sums[high] - sums[low]) / n
        variance = (squares[high] - squares[low] - n * mean**2) / (n - 1)
        under, over = mean - y[low], y[high - 1] - mean
        if max(under, over) ** 2 <= critical_residual(n) ** 2 * variance:
            break
        low, high = (low + 1, high) if under >= over else (low, high - 1)
    return low, high


def _outward_sums(y: np.ndarray) -> np.ndarray:
    """S with S[j] − S[i] = Σ y[i:j], summed from the middle: a wild end value spoils no other."""
    middle = y.size // 2
    return np.concatenate([-np.cumsum(y[:middle][::-1])[::-1], [0], np.cumsum(y[middle:])])
