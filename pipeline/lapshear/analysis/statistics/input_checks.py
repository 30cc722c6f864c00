"""What the methods ask of their input: finite values, and scatter that is more than rounding."""

import numpy as np
from numpy.typing import ArrayLike

# Relative differences below this come from converting units, not from a load cell.
ROUNDING = 1e-9


def as_sample(values: ArrayLike, what: str) -> np.ndarray:
    """One finite float a specimen; `what` names the values in the error."""
    x = np.asarray(values, dtype=float)
    if x.ndim != 1:
        raise ValueError(f"{what} must hold one value a specimen, not an array of shape {x.shape}")
    if not np.isfinite(x).all():
        raise ValueError(f"{what} must be finite, but holds {x[~np.isfinite(x)][0]}")
    return x


def require_probability(value: float, what: str) -> None:
    if not 0 < value < 1:
        raise ValueError(f"{what} must lie between 0 and 1 (0.95 for 95 %), not {value}")


def differ(low: float, high: float) -> bool:
    """Whether `high` exceeds `low` by more than rounding."""
    return bool(high - low > ROUNDING * max(abs(low), abs(high)))


def has_scatter(x: np.ndarray) -> bool:
    return x.size > 1 and differ(x.min(), x.max())
