"""Levels of other widths, and validation levels, set against the series' usual width."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.results.recommendation import WidthShares
from lapshear.analysis.scatter import chance_gap, counts, likely_cv
from lapshear.findings import Finding, Quantity, assumption, caution
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class WidthComparison:
    """`pooled_levels` are the calibration levels that share a trend by load per width."""

    pooled_levels: tuple[int, ...]
    shares: WidthShares
    notes: tuple[Finding, ...]


def compare_widths(levels: pd.DataFrame, usual_width: float) -> WidthComparison:
    """A level disagrees if its load per width is off the usual width's by more than chance."""
    overlap, width = levels["overlap_mm"].to_numpy(), levels["width_mm"].to_numpy()
    load = levels["mean_force_N"].to_numpy() / width
    is_calibration = (levels["role"] == "calibration").to_numpy()
    usual = np.flatnonzero(is_calibration & (width == usual_width))
    usual = usual[np.argsort(overlap[usual])]
    least, most = _expected_range(overlap, overlap[usual], load[usual])

    cv, n = likely_cv(levels), counts(levels)
    gap = np.array([chance_gap(cv, one, n[usual].mean()) for one in n])
    weak, strong = load < least * (1 - gap), load > most * (1 + gap)
    ratios = np.divide(load, least, out=np.ones_like(load), where=weak)
    shares = shares_by_width(levels, ratios, usual_width)

    left_out = np.unique(width[is_calibration & (weak | strong)])
    notes = [assumption("width-out-of-trend", width=Quantity(one, "mm")) for one in left_out]
    pooled = levels["level"][is_calibration & ~np.isin(width, left_out)]
    return WidthComparison(tuple(pooled.tolist()), shares, (*shares.warnings, *notes))


def _expected_range(at: Array, overlaps: Array, loads: Array) -> tuple[Array, Array]:
    """The least and the most that a curve through these loads may be, if it bends one way."""
    least = np.interp(at, [0, *overlaps], [0, *loads])
    index = np.searchsorted(overlaps, at, side="right")
    before, after = np.maximum(index - 1, 0), np.minimum(index, len(loads) - 1)
    in_proportion = loads[before] * np.maximum(at / overlaps[before], 1)
    neighbours = np.where(index < len(loads), np.maximum(loads[before], loads[after]), np.inf)
    return least, np.minimum(in_proportion, neighbours)


def shares_by_width(levels: pd.DataFrame, ratios: Array, usual_width: float) -> WidthShares:
    """Each width's least ratio of load to expectation. The usual width's holds for all."""
    worst = levels.assign(ratio=ratios).sort_values("ratio", kind="stable")
    worst = worst.drop_duplicates("width_mm").sort_values("width_mm")
    of_usual_width = worst["ratio"][worst["width_mm"] == usual_width].min()
    shares = np.fmin(worst["ratio"], of_usual_width)
    weak = worst.loc[worst["ratio"] < 1, ["overlap_mm", "width_mm", "ratio"]].to_numpy().tolist()
    warnings = [_weak_level(overlap, width, ratio, usual_width) for overlap, width, ratio in weak]
    return WidthShares(tuple(worst["width_mm"].tolist()), tuple(shares.tolist()), tuple(warnings))


def _weak_level(overlap: float, width: float, ratio: float, usual_width: float) -> Finding:
    loss_pct = 100 * (1 - ratio)
    if width == usual_width:
        return caution("level-under-expected", overlap=Quantity(overlap, "mm"), loss_pct=loss_pct)
    return caution(
        "width-carries-less",
        overlap=Quantity(overlap, "mm"),
        width=Quantity(width, "mm"),
        usual_width=Quantity(usual_width, "mm"),
        loss_pct=loss_pct,
    )
