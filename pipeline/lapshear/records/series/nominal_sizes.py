"""The nominal sizes behind measured dimensions: from a column that states them, or by clustering.

The measurements are sorted, and cut in two wherever one size would hardly scatter so.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import comb

import numpy as np
import pandas as pd

from lapshear.campaign import NOMINAL
from lapshear.mechanics.values import Array
from lapshear.notation.words import says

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


PLAN = Scatter((1.7, 0.045), (0.9, 0.045), (0.45, 0.025), (2.0, 0.15), step=0.5)  # overlap, width
SHEET = Scatter((0.1, 0.11), (0.04, 0.06), (0.04, 0.045), (0.12, 0.2), step=0.05)
# Bondlines and the tips of tapers.
LAYER = Scatter((0.09, 0.6), (0.045, 0.25), (0.04, 0.2), (0.2, 1.0), step=0.05, far=0.3)
# Gaps and free lengths.
LOOSE = Scatter((1.5, 0.3), (1.0, 0.2), (0.45, 0.1), (2.0, 0.5), step=0.5)
# Among nominal sizes, which were each estimated from one series.
ESTIMATES = Scatter((0.03, 0.025), (0.03, 0.025), (0.03, 0.025), (0.05, 0.04), step=0.5)
# The dimensions that part series.
CROSS_SECTION = {
    "thickness_mm": SHEET,
    "thickness_2_mm": SHEET,
    "bondline_mm": LAYER,
    "tip_thickness_mm": LAYER,
    "gap_mm": LOOSE,
}

# Sizes that were each typed as a block of rows.
_SMALLEST_BLOCK = 4
_MOST_IN_BLOCKS = 300
_CHANCE = 0.01
_BLOCKS_APART = 3.5  # deviations between the means, as a steady drift has when it is cut in two


def _limit(rule: Limit, size: Array | float) -> Array:
    """The length never counts for more than 30 % of the size: 0.5 and 1 mm are two sizes."""
    return np.maximum(np.minimum(rule[0], 0.3 * size), rule[1] * size)


def _pooled_deviation(low: Array, high: Array) -> float:
    return np.sqrt((low.var() * low.size + high.var() * high.size) / (low.size + high.size - 2))


def _cut_at_gap(values: Array, scatter: Scatter) -> int | None:
    gaps = np.diff(values)
    middles = (values[1:] + values[:-1]) / 2
    if (certain := np.flatnonzero(gaps > _limit(scatter.certain, middles))).size:
        return int(certain[certain.size // 2]) + 1
    cuts = np.flatnonzero(gaps > _limit(scatter.gap, middles)) + 1
    steps = values / scatter.step
    typed = np.allclose(steps, steps.round(), rtol=0, atol=1e-6)
    for at, (low, high) in zip(cuts, pairwise(np.split(values, cuts)), strict=True):
        fewest = min(low.size, high.size)
        # Two rounded readings often agree by chance, so their spread counts for at least a digit.
        tight = False
        if fewest >= 2:
            spread = max(_pooled_deviation(low, high), scatter.step / 5)
            tight = gaps[at - 1] > (3 if fewest > 2 else 8) * spread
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
    widest_gap = int(np.argmax(np.diff(values)[2:-2])) + 3
    best_fit = int(np.argmax(between)) + 3
    for at in (widest_gap, best_fit):
        low, high = values[:at], values[at:]
        gap = high[0] - low[-1]
        shift = high.mean() - low.mean()
        spread = _pooled_deviation(low, high)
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
        if shift > max(least, _BLOCKS_APART * _pooled_deviation(low, high)):
            return at
    return None


def _cut_too_wide(values: Array, scatter: Scatter) -> int | None:
    """Values that run on without a gap are cut at the widest one near their middle."""
    first, last = np.quantile(values, [0.05, 0.95])
    if last - first <= _limit(scatter.span, (first + last) / 2):
        return None
    gaps = np.diff(values)
    middles = (values[1:] + values[:-1]) / 2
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


def _round_size(values: Array) -> float:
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
    measured: pd.Series, scatter: Scatter, label: Callable[[Array], float] = _round_size
) -> pd.Series:
    """Each value's nominal size; NaN stays NaN."""
    known = measured.dropna().sort_values(kind="stable")
    values = known.to_numpy()
    sizes = np.empty(len(known))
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


def stated_nominal(table: pd.DataFrame, column: str) -> pd.Series:
    """The sizes of the table's nominal column, NaN where it has none."""
    given = table.get(NOMINAL + column, pd.Series(np.nan, table.index))
    return given.where(given > 0).round(9)


def with_stated_nominals(table: pd.DataFrame, headers: dict[str, str]) -> pd.DataFrame:
    """A dimension that was not measured is the nominal one. One headed as nominal is as typed."""
    for column in ("overlap_mm", "width_mm", *CROSS_SECTION):
        if NOMINAL + column not in table and says(headers.get(column, ""), "nominal"):
            table = table.assign(**{NOMINAL + column: table[column]})
    columns = [key.removeprefix(NOMINAL) for key in table if key.startswith(NOMINAL)]
    return table.assign(**{c: table[c].fillna(stated_nominal(table, c)) for c in columns})


def nominal_dimension(
    table: pd.DataFrame, column: str, groups: pd.Series, scatter: Scatter
) -> pd.Series:
    """From the nominal column where there is one, else from the measurements of each group."""
    measured = table[column]
    given = stated_nominal(table, column)
    if column == "thickness_2_mm":
        given = given.mask(measured.isna(), stated_nominal(table, "thickness_mm"))
        measured = measured.fillna(table["thickness_mm"])
    if (measured.isna() | given.notna()).all():
        return given
    estimated = measured.groupby(groups).transform(nominal_sizes, scatter)
    # A row without a nominal size takes that of the rows which measure like it, if they agree.
    alike = given.groupby([groups, estimated])
    return given.fillna(alike.transform("min").where(alike.transform("nunique") == 1)).fillna(
        estimated
    )
