"""Coupons of nearly the same size, whose stresses can be set against each other."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution

# Takes in 12.5 × 25 × 1.5 mm and its inch-sized twin, and jigs that differ by a millimetre.
NEARLY = 0.10
_HARDLY = 0.015  # nominal sizes that were found from measurements differ by this much
NOMINAL_SIZE = ["nominal_overlap_mm", "nominal_width_mm"]
THICKNESSES = ["thickness_mm", "thickness_2_mm"]


def like_sizes(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Two columns that number the classes of like coupons.

    Those of one `plan` are alike in kind of joint, overlap and width. Those of one `geometry` are
    alike in the sheets' thickness too.
    """
    sheets = table[THICKNESSES].groupby(table["series"]).transform("median")
    sheets["thickness_2_mm"] = sheets["thickness_2_mm"].fillna(sheets["thickness_mm"])
    plan = table[NOMINAL_SIZE]
    return {"plan": _classes(table, plan), "geometry": _classes(table, plan.join(sheets))}


def size_difference(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """By what share the larger exceeds the smaller, in the dimension that differs most.

    The last axis holds the dimensions. One that is not known makes no difference.
    """
    return np.expm1(np.nan_to_num(np.abs(np.log(first / second))).max(axis=-1))


def _classes(table: pd.DataFrame, dimensions: pd.DataFrame) -> pd.Series:
    """Joins the nearest sizes first, and never two that one series has: those differ by design."""
    keys = [table["joint"], *(dimensions[name] for name in dimensions)]
    size_of_row = dimensions.groupby(keys, dropna=False).ngroup()
    if table["series"].nunique() < 2:
        return size_of_row
    sizes = dimensions.groupby(size_of_row).first().to_numpy()
    kinds = table["joint"].groupby(size_of_row).first().to_numpy()
    series_by_size = table["series"].where(table["included"]).groupby(size_of_row).unique()

    near_pairs = []
    for i in range(len(sizes)):
        difference = size_difference(sizes[i], sizes[:i])
        near = np.flatnonzero((difference <= NEARLY) & (kinds[:i] == kinds[i]))
        near_pairs += [(difference[j], j, i) for j in near.tolist()]

    class_of_size = np.arange(len(sizes))
    series_in_class = [set(names[pd.notna(names)]) for names in series_by_size]
    for _, i, j in sorted(near_pairs):
        a, b = class_of_size[i], class_of_size[j]
        if a == b or not series_in_class[a].isdisjoint(series_in_class[b]):
            continue
        in_a, in_b = class_of_size == a, class_of_size == b
        if size_difference(sizes[in_a, None], sizes[in_b]).max() <= NEARLY:
            class_of_size[in_b] = a
            series_in_class[a] |= series_in_class[b]
    return pd.Series(np.unique(class_of_size, return_inverse=True)[1][size_of_row], table.index)


def size_note(overlaps: Collection[float], widths: Collection[float]) -> Finding:
    """On nominal sizes that differ; nothing where they hardly do."""
    overlap, width = _range(overlaps), _range(widths)
    if overlap is None and width is None:
        return NOTHING
    # At worst the force does not grow with the overlap at all.
    excess = max(overlaps) / min(overlaps) - 1
    if excess > 2 * _HARDLY:
        return caution("coupon-overlaps-differ", overlap=overlap, width=width, by_pct=100 * excess)
    return assumption("coupon-sizes-differ", overlap=overlap, width=width)


def _range(sizes: Collection[float]) -> tuple[Quantity, Quantity] | None:
    if max(sizes) <= (1 + _HARDLY) * min(sizes):
        return None
    return Quantity(min(sizes), "mm"), Quantity(max(sizes), "mm")
