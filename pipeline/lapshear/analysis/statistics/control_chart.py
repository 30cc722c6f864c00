"""Shewhart's chart of lot means, with limits from how those means scatter.

Limits from the scatter within lots would be far too tight, since sound lots differ. These have the
false-alarm rate of three-sigma limits however few lots they rest on: by the beta distribution for a
lot that helped to set them, and by Student's t for any other (Tracy, Young and Mason 1992).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics.input_checks import has_scatter
from lapshear.mechanics.values import Array

FALSE_ALARMS = float(2 * special.ndtr(-3))
FEWEST = 4
RUN = 9  # lots in a row on one side of the centre (Nelson 1984)


@dataclass(frozen=True)
class Chart:
    """`variances` are those of each lot's mean, and `half_widths` those of its limits."""

    centre: float
    variances: Array
    half_widths: Array


def control_chart(
    means: Array,
    counts: Array,
    within: float,
    baseline: np.ndarray | None = None,
    trend: Array | None = None,
) -> Chart:
    """`within` is the variance of specimens in a lot. The `baseline` lots set the limits.

    Without those all lots do, but not one that is outside them: it would widen all others. Nor
    does a `trend` of the means.
    """
    sets_limits = np.full(len(means), True) if baseline is None else baseline
    level, fitted = (means, 1) if trend is None else (means - trend, 2)
    while True:
        # A lot of few specimens has the less certain mean.
        by_count = within / counts
        between = max(level[sets_limits].var(ddof=fitted) - by_count[sets_limits].mean(), 0)
        shares = between + by_count
        weights = sets_limits / shares
        offsets, df = level - np.average(level, weights=weights), sets_limits.sum() - fitted
        variances, leverage = shares * (weights @ offsets**2) / df, 1 / (shares * weights.sum())

        among = df * (1 - leverage) * special.betaincinv(0.5, (df - 1) / 2, 1 - FALSE_ALARMS)
        apart = (1 + leverage) * special.stdtrit(df, 1 - FALSE_ALARMS / 2) ** 2
        half_widths = np.sqrt(np.where(sets_limits, among, apart) * variances)
        excess = np.where(sets_limits, np.abs(offsets) - half_widths, 0)
        if baseline is not None or excess.max() <= 0 or sets_limits.sum() == FEWEST:
            break
        fewer = sets_limits & (np.arange(len(means)) != excess.argmax())
        if not has_scatter(level[fewer]):
            break
        sets_limits = fewer
    return Chart(float(np.average(means, weights=weights)), variances, half_widths)


def ends_of_runs(sides: np.ndarray) -> np.ndarray:
    """Whether each lot is the last of RUN on one side. `sides` are −1, 0 and 1."""
    return np.abs(np.convolve(sides, np.ones(RUN))[: len(sides)]) == RUN
