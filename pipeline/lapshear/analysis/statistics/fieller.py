"""The ratio of two means, with Fieller's interval."""

import math
from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Mean:
    value: float
    error: float | None  # its standard error; None where the scatter is unknown
    df: float


def ratio_interval(
    top: Mean, bottom: Mean, confidence: float, covariance: float = 0.0, df: float | None = None
) -> tuple[float, float] | None:
    """For means that are not negative, the lower one positive.

    Without `df`, the means are independent and the degrees of freedom are Welch's. None where a
    scatter is unknown, or `bottom` cannot be told from zero.
    """
    if top.error is None or bottom.error is None:
        return None
    a, b = top.value, bottom.value
    own, carried = top.error**2, (a / b * bottom.error) ** 2
    df = df or (own + carried) ** 2 / (own**2 / top.df + carried**2 / bottom.df)
    t = float(special.stdtrit(df, (1 + confidence) / 2))
    # The ends are the roots r of (a − r·b)² = t²·(error_a² − 2·r·covariance + r²·error_b²).
    leading = b**2 - (t * bottom.error) ** 2
    if leading <= 0:
        return None
    middle = a * b - t**2 * covariance
    half = math.sqrt(max(middle**2 - leading * (a**2 - t**2 * own), 0.0))
    return max(0.0, (middle - half) / leading), (middle + half) / leading
