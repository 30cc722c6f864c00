"""Numbers, or arrays with one for each joint."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapshear.errors import InputError, Problem

Array = NDArray[np.float64]
# A number, an array of numbers (one joint each), or None where it is not known.
Value = Any


def require_positive(name: str, value: Value, limits: tuple[float, float] = (1e-9, 1e12)) -> None:
    """Refuse a number, or any entry of an array, that is not within `limits`."""
    if isinstance(value, float) and limits[0] <= value <= limits[1]:
        return  # a search makes thousands of single joints
    values = np.atleast_1d(np.asarray(value, dtype=float))
    bad = values[~((values >= limits[0]) & (values <= limits[1]))]
    if bad.size:
        remedy = f"Give a number from {limits[0]:g} to {limits[1]:g}."
        raise InputError(Problem("", f"{name} is out of range", remedy, value=f"{bad[0]:g}"))
