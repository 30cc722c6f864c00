"""Levels of other widths, and validation levels, set against the series' usual width."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from lapshear.analysis.results.recommendation import Breakage
from lapshear.analysis.scatter import chance_gap, counts, likely_cv
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Widths:
    """`pooled` are the calibration levels that share a trend by load per width.

    Joints of each tested width carry their share of that trend, 1 unless a level shows less.
    """

    pooled: tuple[int, ...]
    tested: tuple[float, ...]
    shares: tuple[float, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def compare_widths(levels: pd.DataFrame, usual: float) -> Widths:
    """A level disagrees if its load per width is off the usual width's by more than chance."""
    overlap, width = levels["overlap_mm"].to_numpy(), levels["width_mm"].to_numpy()
    load, n = levels["mean_force_N"].to_numpy() / width, counts(levels)
    calibration = (levels["role"] == "calibration").to_numpy()
    main = np.flatnonzero(calibration & (width == usual))
    main = main[np.argsort(overlap[main])]
    least, most = _expected(overlap, overlap[main], load[main])
    cv = likely_cv(levels)
    gap = np.array([chance_gap(cv, one, n[main].mean()) for one in n])
    weak, strong = load < least * (1 - gap), load > most * (1 + gap)
    ratios = np.divide(load, least, out=np.ones_like(load), where=weak)
    apart = np.isin(width, width[calibration & (weak | strong)])
    tested, shares, warnings = shares_by_width(levels, ratios, usual)
    notes = warnings + tuple(
        f"Joints {one:g} mm wide differ in load per width, so they stay out of the trend."
        for one in np.unique(width[apart])
    )
    pooled = tuple(levels["level"][calibration & ~apart].tolist())
    return Widths(pooled, tested, shares, warnings, notes)


def _expected(at: Array, overlaps: Array, loads: Array) -> tuple[Array, Array]:
    """The least and the most that a curve through these loads may be, if it bends one way."""
    least = np.interp(at, [0, *overlaps], [0, *loads])
    index = np.searchsorted(overlaps, at, side="right")
    before, after = np.maximum(index - 1, 0), np.minimum(index, len(loads) - 1)
    in_proportion = loads[before] * np.maximum(at / overlaps[before], 1)
    neighbours = np.where(index < len(loads), np.maximum(loads[before], loads[after]), np.inf)
    return least, np.minimum(in_proportion, neighbours)


def shares_by_width(
    levels: pd.DataFrame, ratios: Array, usual: float
) -> tuple[tuple[float, ...], tuple[float, ...], tuple[str, ...]]:
    """The widths, the least ratio of each, and a sentence for each that is under 1.

    What holds for the usual width holds for all.
    """
    worst = levels.assign(ratio=ratios).sort_values("ratio", kind="stable")
    worst = worst.drop_duplicates("width_mm").sort_values("width_mm")
    base = worst["ratio"][worst["width_mm"] == usual].min()
    notes = tuple(
        f"Width matters: at {x:g} mm overlap, joints {b:g} mm wide carried "
        f"{100 * (1 - ratio):.0f} % less load per width than those {usual:g} mm wide lead one to "
        "expect. Sizes allow for it."
        if b != usual
        else f"The tests at {x:g} mm overlap broke {100 * (1 - ratio):.0f} % under what was "
        "expected. Every size allows for it."
        for x, b, ratio in worst[["overlap_mm", "width_mm", "ratio"]].to_numpy().tolist()
        if ratio < 1
    )
    shares = np.fmin(worst["ratio"], base)
    return tuple(worst["width_mm"].tolist()), tuple(shares.tolist()), notes


def breakages(rows: pd.DataFrame) -> tuple[Breakage, ...]:
    """Each tested size's weakest specimen.

    From 46 specimens on it is the one whose rank is their B-basis value, as the weakest of very
    many says less about the joint than about how many were tested.
    """
    found = []
    for (width, overlap), forces in rows.groupby(["nominal_width_mm", "nominal_overlap_mm"])[
        "force_N"
    ]:
        rank = max(int(stats.binom.ppf(0.05, len(forces), 0.10)), 1)
        force = float(np.partition(forces.to_numpy(), rank - 1)[rank - 1])
        found.append(Breakage(float(overlap), float(width), force, float(forces.mean())))
    return tuple(found)
