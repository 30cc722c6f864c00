"""What loggers write where they have no reading."""

import numpy as np

from lapshear.mechanics.values import Array

_USUAL = (
    *(999.0, 999.9, 999.99, 999.999, 9999.0, 9999.9, 9999.99, 9999.999, 32767.0, 32768.0),
    *(65535.0, 99999.0, 99999.9, 99999.99, 999999.0, 9999999.0, 99999999.0),
)
# Anything from this size up, such as 3.4e38, is no reading whatever stands around it.
_HUGE = 9.9e8


def blank_fillers(values: Array) -> list[tuple[int, float]]:
    """Set fillers to NaN in place. Gives the row and value of those that could be readings."""
    values[(values >= _HUGE) | (values <= -_HUGE)] = np.nan
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    candidates = np.zeros(values.size, dtype=bool)
    for filler in (*_USUAL, *(-filler for filler in _USUAL)):
        if low <= filler <= high:
            candidates |= values == filler
    rows = _out_of_line(values, np.flatnonzero(candidates))
    found = list(zip(rows.tolist(), values[rows].tolist(), strict=True))
    values[rows] = np.nan
    return found


def _out_of_line(values: Array, rows: np.ndarray) -> np.ndarray:
    """Those of `rows` that stand far from the other readings on both sides."""
    if not rows.size:
        return rows
    sound = np.isfinite(values)
    sound[rows] = False
    if not (places := np.flatnonzero(sound)).size:
        return rows
    after, sizes = np.searchsorted(places, rows), np.abs(values[rows])
    near = values[places[np.clip([after - 1, after], 0, places.size - 1)]]
    apart = (np.abs(near - values[rows]) > 0.2 * sizes).all(axis=0)
    if places.size >= 20:
        return rows[apart]
    beyond = (sizes > 3 * np.abs(values[places]).max()) | (values[rows] * near.sum(axis=0) < 0)
    return rows[apart & beyond]
