"""Predicted against measured loads, and what stands behind the trends and the predictions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.fits import PointStressLaw, SeriesFit
from lapshear.analysis.results.predicted import LevelProfile
from lapshear.mechanics.models import COHESIVE
from lapshear.report.figures import trends
from lapshear.report.figures.style import COLOURS, GREY, legend_below, panels, quantity_axes
from lapshear.wording import Units

_MODELS = ("goland-reissner", "volkersen", "hart-smith", "fe", "shahin-taheri")
_PAPERS: tuple[dict, ...] = (
    {"marker": "^", "color": COLOURS[1]},
    {"marker": "v", "color": COLOURS[2]},
)
_BAND = 0.1  # about the line of agreement


def _colour(model: str) -> str:
    return COLOURS[_MODELS.index(model) if model in _MODELS else 0]


def predictions(
    table: pd.DataFrame, papers: dict[str, pd.DataFrame], fit: SeriesFit, units: Units
) -> Figure:
    """The recommended prediction and the papers' methods, by overlap and against the tests."""
    figure, (along, parity) = panels(2, 2, height=1.9, below=0.4)
    own = table[table["model"] == "recommended"]
    tests = table.drop_duplicates(["overlap_mm", "width_mm", "role"])

    def scaled(rows: pd.DataFrame, column: str) -> pd.Series:
        return rows[column] * fit.width_mm / rows["width_mm"]

    _model_curve(
        along, fit, banded=own["method"].isin(table["method"][table["model"] == COHESIVE]).any()
    )
    for (name, rows), style in zip(papers.items(), _PAPERS, strict=False):
        along.plot(rows["overlap_mm"], scaled(rows, "predicted_N"), ls="", mfc="none", **style)
        parity.plot(rows["measured_N"], rows["predicted_N"], ls="", mfc="none", label=name, **style)
    if len(own):
        x, ends = own["overlap_mm"], ("predicted_low_N", "predicted_high_N")
        name = "recommended, with its 95 % interval"
        along.plot(x, scaled(own, "predicted_N"), "o", color=COLOURS[0], ms=4.5)
        along.vlines(x, *(scaled(own, end) for end in ends), color=COLOURS[0], lw=1)
        parity.plot(
            own["measured_N"], own["predicted_N"], "o", color=COLOURS[0], ms=4.5, label=name
        )
        parity.vlines(own["measured_N"], *(own[end] for end in ends), color=COLOURS[0], lw=1)
    measured = scaled(tests, "measured_N")
    along.plot(tests["overlap_mm"], measured, "_", color="black", ms=11, mew=1.6, label="test mean")

    highest = np.nan_to_num(own["predicted_N"].max())
    top = 1.25 * max(tests["measured_N"].max(), highest) or 1
    parity.plot([0, top], [0, top], color=GREY, lw=0.8)
    low, high = ([0, top * (1 + side * _BAND)] for side in (-1, 1))
    parity.fill_between([0, top], low, high, fc="#ececec", label=f"within {100 * _BAND:g} %")
    parity.set(title="Above the line is unsafe", xlim=(0, top), ylim=(0, top))
    quantity_axes(parity, units, ("Test", "N"), ("Predicted", "N"))
    along.set(title="Failure load")
    quantity_axes(along, units, trends.OVERLAP, trends.load_on(fit.width_mm, units))
    reach = 1.3 * max(measured.max(), np.nan_to_num(scaled(own, "predicted_N").max()))
    along.set(xlim=(0, 1.1 * tests["overlap_mm"].max()), ylim=(0, reach or 1))
    legend_below(figure, [along, parity], 3)
    return figure


def _model_curve(axes: Axes, fit: SeriesFit, banded: bool) -> None:
    if (curve := fit.recommendation.predicted) is None:
        return
    x, width = curve.overlaps_mm, fit.width_mm
    axes.plot(x, np.array(curve.loads) * width, color=COLOURS[5], label=f"{curve.model} model")
    if curve.low and banded:
        low, high = np.array([curve.low, curve.high]) * width
        axes.fill_between(x, low, high, fc=COLOURS[5], alpha=0.18)


def supporting(
    rows: pd.DataFrame, fit: SeriesFit, profiles: list[LevelProfile], most: int, units: Units
) -> Figure:
    """The trend's residuals, the share of bending, the power law, and the bond's stresses."""
    laws = [law for law in fit.power_laws if law.lengths_mm]
    peel = [one for one in profiles if one.profile.peel_MPa is not None]
    has_k = bool(rows["k"].notna().any())
    count = 1 + sum(map(bool, (has_k, laws, profiles, peel)))
    figure, axes = panels(count, 3 if count > 2 else 2, height=1.3, below=0.2 if profiles else 0)
    free = iter(axes)
    trends.residuals(next(free), rows, fit, units)
    if has_k:
        trends.bending(next(free), rows, units)
    if laws:
        _power_laws(next(free), laws, most, units)
    for chosen, name in ((profiles, "shear"), (peel, "peel")):
        if chosen:
            _along_the_bond(next(free), chosen, name, units)
    if profiles:
        legend_below(figure, axes, 5)
    return figure


def _power_laws(axes: Axes, laws: list[PointStressLaw], most: int, units: Units) -> None:
    for law in laws:
        step = 1 + len(law.overlaps_mm) // most
        axes.plot(law.overlaps_mm[::step], law.lengths_mm[::step], "o", color=_colour(law.model))
        if law.coefficient is not None and law.exponent is not None:
            x = np.linspace(min(law.overlaps_mm), max(law.overlaps_mm), 40)
            axes.plot(x, law.coefficient * x**law.exponent, color=_colour(law.model))
    axes.set(title="Point-stress power law", xlim=(0, None), ylim=(0, None))
    quantity_axes(axes, units, trends.OVERLAP, ("Char. length", "mm"))


def _along_the_bond(axes: Axes, profiles: list[LevelProfile], name: str, units: Units) -> None:
    shortest = min(one.overlap_mm for one in profiles)
    for one in profiles:
        x, line = one.profile.x_mm, "-" if one.overlap_mm == shortest else "--"
        y = getattr(one.profile, f"{name}_MPa")
        axes.plot(100 * x / x[-1], y, line, color=_colour(one.model), lw=1)
        axes.plot([], [], color=_colour(one.model), lw=3, label=one.model)
        axes.plot([], [], line, color=GREY, label=f"{units.show(one.overlap_mm, 'mm'):g} overlap")
    axes.set(title=f"{name.capitalize()} at the mean load")
    quantity_axes(axes, units, ("Along the overlap", "%"), ("Stress", "MPa"))
