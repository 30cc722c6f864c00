"""Whether batches scatter alike: Levene's test about the medians."""

import numpy as np
from scipy import special

from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.input_checks import ROUNDING

ALPHA = 0.05
FEWEST = 3  # in a batch: two values always lie equally far from their median


def levene(batches: Batches) -> tuple[float, float] | None:
    """F and its p-value; None where the distances from the median vary within no batch."""
    ordered, starts, sizes = batches.x[batches.order], batches.starts, batches.sizes
    medians = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    between, within = Batches(np.abs(batches.x - medians[batches.code]), batches.code).mean_squares
    if np.sqrt(within) <= ROUNDING * np.abs(ordered).max():
        return None
    f = between / within
    return f, float(special.fdtrc(batches.count - 1, ordered.size - batches.count, f))
