"""Force, strength and k against the overlap."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.fits import SeriesFit, Trend
from lapshear.report.figures.style import COLOURS, GREY, label, legend_below, look, panels

OVERLAP = "Overlap, mm"


def overview(levels: pd.DataFrame, fits: tuple[SeriesFit, ...]) -> Figure:
    """Every series' mean load per width, with its recommended overlap ringed."""
    figure, (axes,) = panels(1, 1, height=max(2.2, 0.135 * len(fits)), right=2.4)
    for i, fit in enumerate(fits):
        rows = levels[levels["series"] == fit.series].sort_values("overlap_mm")
        x, y = rows["overlap_mm"], rows["mean_force_N"] / rows["width_mm"]
        used = rows["role"] == "calibration"
        axes.plot(x[used], y[used], label=label(fit.series), **look(i))
        axes.plot(x[~used], y[~used], ls="", mfc="white", **look(i))
        best = x == fit.recommendation.overlap_mm
        axes.plot(x[best & used], y[best & used], "o", ms=10, mfc="none", mec=look(i)["color"])
    if any(fit.recommendation.overlap_mm for fit in fits):
        axes.plot([], [], "o", ms=8, mfc="none", mec=GREY, label="recommended overlap")
    if (levels["role"] == "validation").any():
        axes.plot([], [], "o", mfc="white", mec=GREY, label="validation, not fitted")
    axes.set(xlabel=OVERLAP, ylabel="Mean load per width, N/mm", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1.05), labelspacing=0.3)
    return figure


def series_trends(rows: pd.DataFrame, fit: SeriesFit) -> Figure:
    trends = {trend.quantity: trend for trend in fit.trends}
    rows = rows.assign(force_N=rows["force_N"] * fit.width_mm / rows["nominal_width_mm"])
    has_k = bool(rows["k"].notna().any())
    figure, axes = panels(3 + has_k, 2, height=1.8, below=0.45)
    force, stress, residual = axes[:3]

    _quantity(force, rows, "force_N", trends, COLOURS[0], "results")
    if fit.saturation is not None:
        x = np.linspace(fit.overlaps_mm[0], fit.overlaps_mm[-1], 60)
        force.plot(x, fit.saturation.force(x), "--", color=COLOURS[2], label="saturating curve")
    _limits(force, fit)
    force.set(title="Failure load", ylabel=f"Force on {fit.width_mm:g} mm width, N")

    _quantity(stress, rows, "tau_MPa", trends, COLOURS[0], "results")
    if has_k:
        _quantity(stress, rows, "tau_red_MPa", trends, COLOURS[1], "τred")
        ordered = rows.sort_values("overlap_mm")
        axes[3].plot(ordered["overlap_mm"], ordered["k"], "o", color=COLOURS[0])
        axes[3].set(title="Share of bending", ylabel="k = τred / τ")
    stress.set(title="Shear strength τ" + " and reduced τred" * has_k, ylabel="Stress, MPa")

    fitted = rows[rows["role"] == "calibration"]
    misses = fitted["force_N"] - np.polyval(trends["force_N"].coefficients, fitted["overlap_mm"])
    residual.axhline(0, color=GREY, lw=0.8)
    residual.plot(fitted["overlap_mm"], misses, "o", color=COLOURS[0])
    reach = 1.15 * max(misses.abs().max(), 0.005 * fitted["force_N"].max())
    residual.set(title="Residuals of the force trend", ylabel="Residual, N", ylim=(-reach, reach))
    for one in axes:
        one.set(xlabel=OVERLAP, xlim=(0, 1.06 * rows["overlap_mm"].max()))
    # Bands from a few points can be vast, and must not squeeze the results.
    force.set_ylim(0, 1.3 * rows["force_N"].max())
    if (limit := fit.recommendation.yield_force_N) and limit < 3 * rows["force_N"].max():
        force.set_ylim(top=max(force.get_ylim()[1], 1.08 * limit))
    stress.set_ylim(0, 1.3 * rows[["tau_MPa", "tau_red_MPa"]].max(axis=None))
    legend_below(figure, axes, 4)
    return figure


def _quantity(
    axes: Axes, rows: pd.DataFrame, column: str, trends: dict[str, Trend], colour: str, name: str
) -> None:
    main, held = name == "results", rows["role"] == "validation"
    marker = "o" if main else "x"
    axes.plot(rows["overlap_mm"][~held], rows[column][~held], marker, color=colour, label=name)
    if held.any() and main:
        x, y = rows["overlap_mm"][held], rows[column][held]
        axes.plot(x, y, "s", color=colour, mfc="white", label="validation, not fitted")
    if (trend := trends.get(column)) is None:
        return
    x = np.linspace(rows["overlap_mm"][~held].min(), rows["overlap_mm"][~held].max(), 60)
    axes.plot(x, np.polyval(trend.coefficients, x), color=colour, label="trend" if main else None)
    if trend.bands is not None and main:
        x = np.array(trend.bands.overlap_mm)
        y = np.polyval(trend.coefficients, x)
        for band, alpha in (("confidence", 0.25), ("prediction", 0.1)):
            half = np.array(getattr(trend.bands, band))
            axes.fill_between(x, y - half, y + half, fc=colour, alpha=alpha, label=f"{band} band")


def _limits(axes: Axes, fit: SeriesFit) -> None:
    found = fit.recommendation
    if found.yield_force_N is not None:
        axes.axhline(found.yield_force_N, color=COLOURS[3], ls="-.", label="adherend yield force")
    if found.overlap_mm is not None:
        axes.axvline(found.overlap_mm, color="black", ls=":", label="recommended overlap")
    if (curve := found.design) is not None and curve.is_bound:
        x, y = np.array(curve.overlaps_mm), np.array(curve.loads) * fit.width_mm
        tested = x <= curve.tested_up_to_mm
        axes.plot(x[tested], y[tested], color=COLOURS[4], label="lower tolerance bound")
