"""Shewhart's chart of lot means, with limits from how those means scatter.

Limits from the scatter within lots would be far too tight, since sound lots differ. These have the
false-alarm rate of three-sigma limits however few lots they rest on: by the beta distribution for a
lot that helped to set them, and by Student's t for any other (Tracy, Young and Mason 1992).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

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
    means: Array, counts: Array, within: float, is_reference: np.ndarray, trend: Array | None = None
) -> Chart:
    """`within` is the variance of specimens in a lot. The reference lots set the limits.

    One of them that is outside its limits would widen all others, and is taken out. So is a
    `trend` of the means.
    """
    level = means if trend is None else means - trend
    while True:
        k, centre = int(is_reference.sum()), float(means[is_reference].mean())
        spread = float(level[is_reference].var(ddof=1 if trend is None else 2))
        # A lot of few specimens has the less certain mean.
        by_count = within * (1 / counts - (1 / counts[is_reference]).mean())
        variances = spread + np.maximum(by_count, -spread / 2)
        among = (k - 1) / np.sqrt(k) * np.sqrt(special.betaincinv(0.5, k / 2 - 1, 1 - FALSE_ALARMS))
        apart = np.sqrt(1 + 1 / k) * special.stdtrit(k - 1, 1 - FALSE_ALARMS / 2)
        half_widths = np.where(is_reference, among, apart) * np.sqrt(variances)
        excess = np.where(is_reference, np.abs(level - level[is_reference].mean()) - half_widths, 0)
        if excess.max() <= 0 or k == FEWEST:
            return Chart(centre, variances, half_widths)
        is_reference = is_reference & (np.arange(len(means)) != excess.argmax())


def ends_of_runs(sides: np.ndarray) -> np.ndarray:
    """Whether each lot is the last of RUN on one side. `sides` are −1, 0 and 1."""
    return np.abs(np.convolve(sides, np.ones(RUN))[: len(sides)]) == RUN
