"""How a level is named, and how its mean is given, wherever it is shown."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.notation.rounding import supported
from lapshear.report.table import OVERLAP, WIDTH, Column, series_column
from lapshear.wording import Units

# A row of the table of levels, with the columns of `with_errors`.
Level = Mapping[Any, Any]
LEVEL_KEYS = ["series", "overlap_mm", "width_mm"]
_ONE_SIZE = 1.01  # nominal sizes within this ratio differ only as they were measured


def coupon_size(overlap: float, width: float, units: Units) -> str:
    """'12.5 × 25 mm'."""
    return f"{units.show(overlap, 'mm').number:g} × {units.show(width, 'mm'):g}"


def size_varies(levels: pd.DataFrame, column: str) -> bool:
    return bool(levels[column].max() > _ONE_SIZE * levels[column].min())


def level_columns(levels: pd.DataFrame, units: Units) -> dict[str, Column]:
    """Those that tell the levels apart."""
    columns = {"series": series_column(units)} if levels["series"].nunique() > 1 else {}
    for key, column in (("overlap_mm", OVERLAP), ("width_mm", WIDTH)):
        if size_varies(levels, key):
            columns[key] = column
    return columns


def level_names(
    rows: pd.DataFrame,
    levels: pd.DataFrame,
    units: Units,
    series_name: Callable[[str], str] | None = None,
) -> list[str]:
    """What tells each row's level from the others; "" for the only one."""
    series_count = levels["series"].nunique()
    several_sizes = len(levels.drop_duplicates(LEVEL_KEYS)) > series_count
    names = []
    for series, overlap, width in rows[LEVEL_KEYS].to_numpy():
        parts = [(series_name or units.name)(series)] if series_count > 1 else []
        if several_sizes:
            parts.append(coupon_size(overlap, width, units))
        names.append(" at ".join(parts))
    return names


def headline_level(levels: pd.DataFrame, fit: SeriesFit) -> pd.Series:
    """Of a series' levels, that at the optimum, or else the strongest that was fitted."""
    ranked = levels.assign(
        fitted=levels["role"] == "calibration",
        best=levels["overlap_mm"] == fit.recommendation.overlap_mm,
        usual=levels["width_mm"] == fit.width_mm,
    )
    return ranked.sort_values(["fitted", "best", "usual", "mean_force_N"]).iloc[-1]


def with_errors(levels: pd.DataFrame) -> pd.DataFrame:
    """Adds `force` and `tau`, each a mean with its standard error; and τ's `interval` and `cv`."""
    tau, sd = levels["mean_tau_MPa"], levels["sd_tau_MPa"]
    # A stated mean is shown as it was stated, so it gets no error.
    root_n = np.sqrt(levels["n"].astype(float)).where(~levels["is_mean"].astype(bool))
    half_width = (levels["mean_high_N"] - levels["mean_force_N"]) * sd / levels["sd_force_N"]
    return levels.assign(
        force=list(zip(levels["mean_force_N"], levels["sd_force_N"] / root_n, strict=True)),
        tau=list(zip(tau, sd / root_n, strict=True)),
        interval=list(zip((tau - half_width).clip(lower=0), tau + half_width, strict=True)),
        cv=100 * sd / tau.where(tau > 0),
    )


def means(level: Level, units: Units) -> tuple[str, str]:
    """The stress and the force, to the digits that their standard errors support."""

    def shown(key: str, unit: str) -> str:
        value, error = level[key]
        unit, factor = units.of(unit)
        return f"{supported(value * factor, error * factor)} {unit}"

    return shown("tau", "MPa"), shown("force", "N")


def strength(level: Level, units: Units) -> str:
    """'19.6 MPa (6120 N) at 12.5 × 25 mm'."""
    tau, force = means(level, units)
    if units.measured:
        return tau
    return f"{tau} ({force}) at {coupon_size(level['overlap_mm'], level['width_mm'], units)}"
