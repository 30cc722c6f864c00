"""Finds the nominal sizes behind measured dimensions."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import comb

import numpy as np
import pandas as pd

from lapshear.mechanics.values import Array

Limit = tuple[float, float]  # the larger of a length in mm and a share of the size


@dataclass(frozen=True)
class Scatter:
    """How far a dimension strays from its nominal size.

    Neighbouring values are two sizes past a `certain` gap. Past a `gap` they are too, if they are
    tight groups, `far` apart (mm), or look typed: multiples of `step`. Tight groups of three or
    more are parted from a `shift` between their means. No size is wider than `span`.
    """

    certain: Limit
    gap: Limit
    shift: Limit
    span: Limit
    step: float
    far: float = np.inf


PLAN = Scatter((1.7, 0.045), (0.9, 0.045), (0.45, 0.025), (2.0, 0.15), step=0.5)
SHEET = Scatter((0.1, 0.11), (0.04, 0.06), (0.04, 0.045), (0.12, 0.2), step=0.05)
LAYER = Scatter((0.09, 0.6), (0.045, 0.25), (0.04, 0.2), (0.2, 1.0), step=0.05, far=0.3)
LOOSE = Scatter((1.5, 0.3), (1.0, 0.2), (0.45, 0.1), (2.0, 0.5), step=0.5)
# Among nominal sizes, which were each estimated from one series.
LABELS = Scatter((0.03, 0.025), (0.03, 0.025), (0.03, 0.025), (0.05, 0.04), step=0.5)
# Blocks of rows. A steady drift, cut in two, has means 3.5 deviations apart.
_SMALLEST_BLOCK, _MOST_IN_BLOCKS, _CHANCE, _BLOCKS_APART = 4, 300, 0.01, 3.5


def _limit(rule: Limit, size: Array | float) -> Array:
    """The length never counts for more than 30 % of the size: 0.5 and 1 mm are two sizes."""
    return np.maximum(np.minimum(rule[0], 0.3 * size), rule[1] * size)


def _spread(low: Array, high: Array) -> float:
    """The pooled deviation within two groups."""
    return np.sqrt((low.var() * low.size + high.var() * high.size) / (low.size + high.size - 2))


def _cut_at_gap(values: Array, scatter: Scatter) -> int | None:
    gaps, middles = np.diff(values), (values[1:] + values[:-1]) / 2
    if (certain := np.flatnonzero(gaps > _limit(scatter.certain, middles))).size:
        return int(certain[certain.size // 2]) + 1
    cuts = np.flatnonzero(gaps > _limit(scatter.gap, middles)) + 1
    steps = values / scatter.step
    typed = np.allclose(steps, steps.round(), rtol=0, atol=1e-6)
    for at, (low, high) in zip(cuts, pairwise(np.split(values, cuts)), strict=True):
        fewest = min(low.size, high.size)
        # Two rounded readings often agree by chance, so their spread counts for at least a digit.
        tight = fewest >= 2 and (
            gaps[at - 1] > (3 if fewest > 2 else 8) * max(_spread(low, high), scatter.step / 5)
        )
        if typed or tight or gaps[at - 1] > scatter.far:
            return int(at)
    return None


def _cut_between_groups(values: Array, scatter: Scatter) -> int | None:
    """At the widest gap or the best two-group fit, if one scattering size would hardly give it."""
    n = values.size
    if n < 6:
        return None
    below = np.arange(3, n - 2)
    between = np.cumsum(values - values.mean())[2:-3] ** 2 / (below * (n - below))
    for at in (int(np.argmax(np.diff(values)[2:-2])) + 3, int(np.argmax(between)) + 3):
        low, high = values[:at], values[at:]
        gap, shift, spread = high[0] - low[-1], high.mean() - low.mean(), _spread(low, high)
        clear = gap > 4 * spread or (gap > 0 and shift > (3.8 + 22 / n) * spread)
        if clear and shift > _limit(scatter.shift, (high[0] + low[-1]) / 2):
            return at
    return None


def _blocks(rows: Array) -> list[int]:
    """Where sorted values part into groups that were also typed in one block of rows each.

    `rows` are their places in the table. A block counts if chance would hardly give it.
    """
    n = rows.size
    if n > _MOST_IN_BLOCKS:
        return []
    order = np.argsort(rows)
    cuts = []
    for at in range(_SMALLEST_BLOCK, n - _SMALLEST_BLOCK + 1):
        changes = np.count_nonzero(np.diff(order < at))
        arrangements = {1: 2, 2: n}.get(int(changes))
        if arrangements and arrangements < _CHANCE * comb(n, at):
            cuts.append(at)
    return cuts


def _cut_between_blocks(values: Array, rows: Array, scatter: Scatter) -> int | None:
    """The order of the rows parts sizes that nearly touch, unless it is that of the values."""
    if (np.diff(rows) > 0).all() or (np.diff(values[np.argsort(rows)]) <= 0).all():
        return None
    cuts = [at for at in _blocks(rows) if values[at] > values[at - 1]]
    for at, (low, high) in zip(cuts, pairwise(np.split(values, cuts)), strict=True):
        shift = high.mean() - low.mean()
        if min(low.size, high.size) < _SMALLEST_BLOCK:
            continue
        least = _limit(scatter.shift, (high[0] + low[-1]) / 2)
        if shift > max(least, _BLOCKS_APART * _spread(low, high)):
            return at
    return None


def _cut_too_wide(values: Array, scatter: Scatter) -> int | None:
    first, last = np.quantile(values, [0.05, 0.95])
    if last - first <= _limit(scatter.span, (first + last) / 2):
        return None
    gaps, middles = np.diff(values), (values[1:] + values[:-1]) / 2
    central = np.abs(middles - (first + last) / 2) <= (last - first) / 3
    return int(np.argmax(np.where(central, gaps, gaps * 1e-3))) + 1


def _cut(values: Array, rows: Array, scatter: Scatter) -> int | None:
    """Where sorted values part into two sizes, if they do."""
    if values[0] == values[-1]:
        return None
    return (
        _cut_at_gap(values, scatter)
        or _cut_between_groups(values, scatter)
        or _cut_between_blocks(values, rows, scatter)
        or _cut_too_wide(values, scatter)
    )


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


def nominal_sizes(
    measured: pd.Series, scatter: Scatter, label: Callable[[Array], float] = _label
) -> pd.Series:
    """Each value's nominal size; NaN stays NaN."""
    known = measured.dropna().sort_values(kind="stable")
    values, sizes = known.to_numpy(), np.empty(len(known))
    rows = known.index.to_numpy()
    pending = [(0, len(values))] if len(values) else []
    while pending:
        start, stop = pending.pop()
        at = _cut(values[start:stop], rows[start:stop], scatter)
        if at is None:
            sizes[start:stop] = label(values[start:stop])
        else:
            pending += [(start, start + at), (start + at, stop)]
    return pd.Series(sizes, known.index).reindex(measured.index)
