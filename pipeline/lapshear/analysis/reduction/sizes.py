"""Coupons of nearly the same size, whose stresses can be set against each other."""

import numpy as np
import pandas as pd

# Takes in 12.5 × 25 × 1.5 mm and its inch-sized twin, and jigs that differ by a millimetre.
NEARLY = 0.10
_HARDLY = 0.015  # nominal sizes that were found from measurements differ by this much
_PLAN = ["nominal_overlap_mm", "nominal_width_mm"]
_SHEETS = ["thickness_mm", "thickness_2_mm"]


def like_sizes(table: pd.DataFrame) -> dict[str, pd.Series]:
    """`plan` numbers joints of like kind, overlap and width; `geometry` of like sheets too."""
    sheets = table[_SHEETS].groupby(table["series"]).transform("median")
    sheets["thickness_2_mm"] = sheets["thickness_2_mm"].fillna(sheets["thickness_mm"])
    plan = table[_PLAN]
    return {"plan": _classes(table, plan), "geometry": _classes(table, plan.join(sheets))}


def distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """By what share the larger exceeds the smaller, in the dimension that differs most.

    The last axis holds the dimensions. One that is not known makes no difference.
    """
    return np.expm1(np.nan_to_num(np.abs(np.log(first / second))).max(axis=-1))


def _classes(table: pd.DataFrame, sizes: pd.DataFrame) -> pd.Series:
    """Joins the nearest sizes first, and never two that one series has: those differ by design."""
    size = sizes.groupby([table["joint"], *map(sizes.get, sizes)], dropna=False).ngroup()
    if table["series"].nunique() < 2:
        return size
    values = sizes.groupby(size).first().to_numpy()
    kinds = table["joint"].groupby(size).first().to_numpy()
    series = table["series"].where(table["included"]).groupby(size).unique()
    owners = [set(names[pd.notna(names)]) for names in series]
    pairs = []
    for i in range(len(values)):
        apart = distance(values[i], values[:i])
        near = np.flatnonzero((apart <= NEARLY) & (kinds[:i] == kinds[i]))
        pairs += [(apart[j], j, i) for j in near.tolist()]
    label = np.arange(len(values))
    for _, i, j in sorted(pairs):
        a, b = label[i], label[j]
        if a == b or not owners[a].isdisjoint(owners[b]):
            continue
        if distance(values[label == a, None], values[label == b]).max() <= NEARLY:
            label[label == b] = a
            owners[a] |= owners[b]
    return pd.Series(np.unique(label, return_inverse=True)[1][size], table.index)


def size_note(overlaps: pd.Series | list[float], widths: pd.Series | list[float]) -> str:
    """A sentence on nominal sizes that differ; "" where they hardly do."""
    spans = [
        f"{name} {min(sizes):g} to {max(sizes):g} mm"
        for name, sizes in (("overlap", overlaps), ("width", widths))
        if max(sizes) > (1 + _HARDLY) * min(sizes)
    ]
    if not spans:
        return ""
    text = f"Stresses are compared across coupons that differ a little ({', '.join(spans)})"
    # At worst the force does not grow with the overlap at all.
    if (excess := max(overlaps) / min(overlaps) - 1) > 2 * _HARDLY:
        text += f"; the shorter overlap alone may raise the stress by up to {100 * excess:.0f} %"
    return f"{text}."
