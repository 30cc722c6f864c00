"""Bounds that allow for scatter between batches: the one-way random-effects model.

Each needs two batches, and more values than batches.
"""

import numpy as np

from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.normal import normal_factor


def _effective_size(batches: Batches) -> float:
    """n′, which is the batch size where all are equal."""
    n = batches.x.size
    return float((n - batches.sizes @ batches.sizes / n) / (batches.count - 1))


def anova_bound(batches: Batches, p: float, confidence: float) -> float:
    """mean − T·S, where T runs from the factor for all specimens to that for the batches."""
    between, within = batches.mean_squares
    size = _effective_size(batches)
    s = np.sqrt(between / size + (size - 1) / size * within)
    k0 = normal_factor(batches.x.size, p, confidence)
    k1 = normal_factor(batches.count, p, confidence)
    # w = √(u / (u + n′ − 1)) with u = max(1, MSB/MSE), written so that MSE may be zero.
    larger = max(between, within)
    w = np.sqrt(larger / (larger + (size - 1) * within))
    t = (k0 - k1 / np.sqrt(size) + (k1 - k0) * w) / (1 - 1 / np.sqrt(size))
    return float(batches.x.mean() - t * s)


def mean_error(batches: Batches) -> float:
    """Standard error of the mean of all values, on one degree of freedom fewer than batches."""
    between, within = batches.mean_squares
    n = batches.x.size
    batch_variance = max(0.0, between - within) / _effective_size(batches)
    return float(np.sqrt(batch_variance * (batches.sizes @ batches.sizes) / n**2 + within / n))
