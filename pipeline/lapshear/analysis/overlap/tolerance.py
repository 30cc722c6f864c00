"""A tolerance factor that holds for normal and for Weibull scatter."""

from functools import lru_cache

import numpy as np

from lapshear.analysis.statistics import pooled_factor

CONTENT, CONFIDENCE = 0.90, 0.95
_DRAWS = 10_000
# With more, too few draws would lie past the quantile.
_MOST_RIVALS = 25
# Larger samples are simulated at this size, and their margin is scaled by the square-root law.
_MOST = 120
# The load that CONTENT of the joints exceed, in deviations below the mean.
_QUANTILE = -(np.log(-np.log(CONTENT)) + np.euler_gamma) * np.sqrt(6) / np.pi


@lru_cache(maxsize=1024)
def tolerance_factor(n: int, df: int, rivals: int = 1) -> float:
    """k of mean − k·s, for a mean of `n` specimens and an s with `df` degrees of freedom.

    The risk is shared among `rivals`: bounds of which the highest will be picked. They use one s,
    so they tend to fail together: in simulation, counting each further one as half is enough.
    """
    confidence = 1 - (1 - CONFIDENCE) / ((min(rivals, _MOST_RIVALS) + 1) / 2)
    return max(float(pooled_factor(n, df, CONTENT, confidence)), _weibull_factor(n, df, confidence))


def _weibull_factor(n: int, df: int, confidence: float) -> float:
    """By simulating the smallest-extreme-value distribution, Weibull's most skewed limit.

    A sample that misses the long lower tail has both a high mean and a small deviation, which is
    why the normal factor falls short.
    """
    shrink = max(1.0, df / _MOST)
    own = max(round(n / shrink), 1)
    others = max(round(df / shrink) - (own - 1), 0) + 1
    draws = -np.random.default_rng(0).gumbel(size=(_DRAWS, own + others))
    draws = (draws + np.euler_gamma) * np.sqrt(6) / np.pi
    level, rest = draws[:, :own], draws[:, own:]
    squares = own * level.var(axis=1) + others * rest.var(axis=1)
    deviation = np.sqrt(squares / (own + others - 2))
    factor = np.quantile((level.mean(axis=1) + _QUANTILE) / deviation, confidence)
    return float(_QUANTILE + (factor - _QUANTILE) * np.sqrt(own / n))
