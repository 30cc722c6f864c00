"""Force, strength and k against the overlap."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.fits import SeriesFit, Trend
from lapshear.analysis.results.recommendation import YIELD
from lapshear.notation.rounding import Side
from lapshear.report.figures.style import (
    COLOURS,
    GREY,
    labels,
    legend_below,
    look,
    panels,
    quantity_axes,
)
from lapshear.wording import Units

OVERLAP = ("Overlap", "mm")
# A band that reaches further from its trend than this share would fill the plot, and say nothing.
_WIDEST_BAND = 0.5
_RING: dict = {"marker": "o", "ms": 10, "mfc": "none"}
_STAR: dict = {"marker": "*", "ms": 10}


def load_on(width: float, units: Units, unit: str = "N", side: Side = "nearest") -> tuple[str, str]:
    """The name and the unit of an axis of loads."""
    return f"Load on {units.show(width, 'mm', side):g} width", unit


def overview(levels: pd.DataFrame, fits: Sequence[SeriesFit], units: Units) -> Figure:
    """Every series' mean load, with its optimum ringed. Other widths scale by load per width."""
    width = float(levels["width_mm"].mode().iloc[0])
    keys: dict[str, dict] = {}
    names = labels([units.name(fit.series) for fit in fits])
    beside = 0.6 + 0.055 * max(27, *map(len, names))
    figure, (axes,) = panels(1, 1, height=max(2.1, 0.135 * (len(fits) + 3)), right=beside)
    quantity_axes(axes, units, OVERLAP, load_on(width, units))
    axes.locator_params(nbins=8)
    for i, fit in enumerate(fits):
        rows = levels[levels["series"] == fit.series].sort_values("overlap_mm")
        optimum = fit.recommendation
        x, colour, scale = rows["overlap_mm"], look(i)["color"], width / rows["width_mm"]
        y, deviation = rows["mean_force_N"] * scale, rows["sd_force_N"] * scale
        used = (rows["role"] == "calibration") & (rows["width_mm"] == fit.width_mm)
        axes.plot(x[used], y[used], label=names[i], **look(i))
        axes.vlines(x, y - deviation, y + deviation, color=colour, lw=1)
        if not used.all():
            axes.plot(x[~used], y[~used], ls="", mfc="white", **look(i))
            keys["validation, or another width"] = {"marker": "o", "mfc": "white"}
        if optimum.overlap_mm is not None and used.any():
            load = np.interp(optimum.overlap_mm, x[used], y[used])
            axes.plot(optimum.overlap_mm, load, mec=colour, **_RING)
            keys["optimum overlap"] = _RING
        if optimum.limited_by == YIELD and optimum.yield_overlap_mm and optimum.yield_force_N:
            load = optimum.yield_force_N * width / optimum.width_mm
            axes.plot(optimum.yield_overlap_mm, load, color=colour, **_STAR)
            keys["the adherend yields"] = _STAR
    for name, style in keys.items():
        axes.plot([], [], ls="", color=GREY, label=name, **style)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.set_ylim(top=1.05 * axes.get_ylim()[1])
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1.05), labelspacing=0.3)
    return figure


def series_trends(rows: pd.DataFrame, fit: SeriesFit, units: Units) -> Figure:
    trends, rows = {trend.quantity: trend for trend in fit.trends}, _scaled(rows, fit)
    has_k = bool(rows["k"].notna().any())
    figure, (force, stress) = panels(2, 2, height=1.8, below=0.4)

    _quantity(force, rows, "force_N", trends, COLOURS[0], "results")
    if fit.saturation is not None:
        x = np.linspace(fit.overlaps_mm[0], fit.overlaps_mm[-1], 60)
        force.plot(x, fit.saturation.force(x), "--", color=COLOURS[2], label="saturating curve")
    _limits(force, fit)
    force.set(title="Failure load")
    quantity_axes(force, units, OVERLAP, load_on(fit.width_mm, units))

    _quantity(stress, rows, "tau_MPa", trends, COLOURS[0], "results")
    if has_k:
        _quantity(stress, rows, "tau_red_MPa", trends, COLOURS[1], "τred")
    stress.set(title="Shear strength τ and reduced τred" if has_k else "Shear strength τ")
    quantity_axes(stress, units, OVERLAP, ("Stress", "MPa"))
    for one in (force, stress):
        one.set(xlim=(0, 1.06 * rows["overlap_mm"].max()))
    force.set_ylim(0, 1.3 * rows["force_N"].max())
    if (limit := fit.recommendation.yield_force_N) and limit < 2 * rows["force_N"].max():
        force.set_ylim(top=max(force.get_ylim()[1], 1.08 * limit))
    stress.set_ylim(0, 1.3 * rows[["tau_MPa", "tau_red_MPa"]].max(axis=None))
    legend_below(figure, [force, stress], 5)
    return figure


def _scaled(rows: pd.DataFrame, fit: SeriesFit) -> pd.DataFrame:
    return rows.assign(force_N=rows["force_N"] * fit.width_mm / rows["nominal_width_mm"])


def residuals(axes: Axes, rows: pd.DataFrame, fit: SeriesFit, units: Units) -> None:
    fitted = _scaled(rows[rows["role"] == "calibration"], fit)
    misses = fitted["force_N"] - np.polyval(fit.trends[0].coefficients, fitted["overlap_mm"])
    axes.axhline(0, color=GREY, lw=0.8)
    axes.plot(fitted["overlap_mm"], misses, "o", color=COLOURS[0])
    reach = 1.15 * max(misses.abs().max(), 0.005 * fitted["force_N"].max())
    axes.set(title="Residuals of the force trend", xlim=(0, None), ylim=(-reach, reach))
    quantity_axes(axes, units, OVERLAP, ("Residual", "N"))


def bending(axes: Axes, rows: pd.DataFrame, units: Units) -> None:
    axes.plot(rows["overlap_mm"], rows["k"], "o", color=COLOURS[0])
    axes.set(title="Share of bending", xlim=(0, None))
    quantity_axes(axes, units, OVERLAP, ("k = τred / τ", ""))


def _quantity(
    axes: Axes, rows: pd.DataFrame, column: str, trends: dict[str, Trend], colour: str, name: str
) -> None:
    main = column != "tau_red_MPa"  # that is drawn beside τ, and without bands
    held = rows["role"] == "validation"
    marker = "o" if main else "x"
    axes.plot(rows["overlap_mm"][~held], rows[column][~held], marker, color=colour, label=name)
    if held.any() and main:
        x, y = rows["overlap_mm"][held], rows[column][held]
        axes.plot(x, y, "s", color=colour, mfc="white", label="validation, not fitted")
    if (trend := trends.get(column)) is None or trend.doubt:
        return
    x = np.linspace(rows["overlap_mm"][~held].min(), rows["overlap_mm"][~held].max(), 60)
    axes.plot(x, np.polyval(trend.coefficients, x), color=colour, label="trend" if main else None)
    if trend.bands is not None and main:
        x = np.array(trend.bands.overlap_mm)
        y = np.polyval(trend.coefficients, x)
        for band, alpha in (("confidence", 0.25), ("prediction", 0.1)):
            half = np.array(getattr(trend.bands, band))
            if np.any(half > _WIDEST_BAND * np.abs(y)):
                continue
            axes.fill_between(x, y - half, y + half, fc=colour, alpha=alpha, label=f"{band} band")


def _limits(axes: Axes, fit: SeriesFit) -> None:
    optimum = fit.recommendation
    if optimum.yield_force_N is not None:
        axes.axhline(optimum.yield_force_N, color=COLOURS[3], ls="-.", label="adherend yield force")
    if optimum.overlap_mm is not None:
        axes.axvline(optimum.overlap_mm, color="black", ls=":", label="optimum overlap")
    if (curve := optimum.design) is not None and curve.is_bound and curve.from_tests:
        x, y = np.array(curve.overlaps_mm), np.array(curve.loads) * fit.width_mm
        tested = x <= curve.tested_up_to_mm
        axes.plot(x[tested], y[tested], color=COLOURS[4], label="lower tolerance bound")
