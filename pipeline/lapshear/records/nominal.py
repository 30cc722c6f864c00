"""Finds the nominal sizes behind measured dimensions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.mechanics.joint import Array


@dataclass(frozen=True)
class Scatter:
    """How far a dimension strays. Each limit is the larger of a length (mm) and a share of it.

    A `gap` between neighbouring values always parts two sizes. Two tight groups of three or more
    are parted from `shift` between their means. No size is wider than `span`.
    """

    gap: tuple[float, float]
    shift: tuple[float, float]
    span: tuple[float, float]


PLAN = Scatter(gap=(0.9, 0.045), shift=(0.45, 0.025), span=(2.0, 0.15))
SHEET = Scatter(gap=(0.04, 0.06), shift=(0.04, 0.045), span=(0.12, 0.2))
LAYER = Scatter(gap=(0.045, 0.35), shift=(0.04, 0.2), span=(0.2, 1.0))
LOOSE = Scatter(gap=(1.0, 0.2), shift=(0.45, 0.1), span=(2.0, 0.5))
# Among nominal sizes, which were each estimated from one series.
LABELS = Scatter(gap=(0.03, 0.025), shift=(0.03, 0.025), span=(0.05, 0.04))


def _limit(rule: tuple[float, float], size: Array | float) -> Array:
    """The length never counts for more than 40 % of the size: 0.5 and 1 mm are two sizes."""
    return np.maximum(np.minimum(rule[0], 0.4 * size), rule[1] * size)


def _cut(values: Array, scatter: Scatter) -> int | None:
    """Where sorted values part into two sizes, if they do."""
    gaps, middles = np.diff(values), (values[1:] + values[:-1]) / 2
    if not gaps.any():
        return None
    clear = np.flatnonzero(gaps > _limit(scatter.gap, middles))
    if clear.size:
        return int(clear[clear.size // 2]) + 1
    if values.size >= 6:
        at = int(np.argmax(gaps[2:-2])) + 3
        low, high = values[:at], values[at:]
        spread = np.sqrt((low.var() * low.size + high.var() * high.size) / (values.size - 2))
        apart = high.mean() - low.mean() > _limit(scatter.shift, middles[at - 1])
        if apart and gaps[at - 1] > 4 * spread:
            return at
    first, last = np.quantile(values, [0.05, 0.95])
    if last - first > _limit(scatter.span, (first + last) / 2):
        central = np.abs(middles - (first + last) / 2) <= (last - first) / 3
        return int(np.argmax(np.where(central, gaps, gaps * 1e-3))) + 1
    return None


def _label(values: Array) -> float:
    """The value that most rows share, else the roundest one that their scatter allows."""
    median = float(np.median(values))
    if np.mean(values == median) > 0.5:
        return float(f"{median:.10g}")
    error = 3 * values.std(ddof=1) / np.sqrt(values.size)
    allowed = min(max(error, values.std() / 2), max(0.015 * median, values.std()))
    for step in (5, 1, 0.5, 0.1, 0.05, 0.01):
        size = round(round(median / step) * step, 2)
        if size > 0 and abs(size - values.mean()) <= allowed:
            return size
    return float(f"{median:.4g}")


def nominal_sizes(measured: pd.Series, scatter: Scatter) -> pd.Series:
    """Each value's nominal size; NaN stays NaN."""
    known = measured.dropna().sort_values(kind="stable")
    values, sizes = known.to_numpy(), np.empty(len(known))
    pending = [(0, len(values))] if len(values) else []
    while pending:
        start, stop = pending.pop()
        at = _cut(values[start:stop], scatter)
        if at is None:
            sizes[start:stop] = _label(values[start:stop])
        else:
            pending += [(start, start + at), (start + at, stop)]
    return pd.Series(sizes, known.index).reindex(measured.index)
