"""Predicted against measured loads, the power law, and stresses along the bond."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.fits import PointStressLaw
from lapshear.analysis.results.predicted import LevelProfile
from lapshear.report.figures.style import COLOURS, GREY, MARKERS, legend_below, panels

_MODELS = ("goland-reissner", "volkersen", "hart-smith", "fe", "hart-smith-plastic")
_CRITERIA = ("point-stress", "hill", "max-shear", "max-peel", "first-yield", "shear-strain")
_BOUNDS = {"global-yield": "+", "gross-yield": "x", "ultimate": "1"}


def _colour(model: str) -> str:
    return COLOURS[_MODELS.index(model) if model in _MODELS else 0]


def predictions(
    table: pd.DataFrame, laws: list[PointStressLaw], profiles: list[LevelProfile], most: int
) -> Figure:
    peel = [one for one in profiles if one.profile.peel_MPa is not None]
    count = 1 + bool(laws) + bool(profiles) + bool(peel)
    figure, axes = panels(count, 2, height=1.9, below=0.7)
    free = iter(axes)
    _parity(next(free), table)
    if laws:
        _power_laws(next(free), laws, most)
    for chosen, name in ((profiles, "shear"), (peel, "peel")):
        if chosen:
            _along_the_bond(next(free), chosen, name)
    legend_below(figure, axes, 5)
    return figure


def _parity(axes: Axes, table: pd.DataFrame) -> None:
    """Colour is the model and the marker the criterion. Far-off bounds fall outside the frame."""
    top = 1.9 * table["measured_N"].max()
    axes.plot([0, top], [0, top], color=GREY, lw=0.8)
    others = table[table["model"] != "recommended"]
    for model in others["model"][~others["criterion"].isin(_BOUNDS)].unique():
        axes.plot([], [], color=_colour(model), lw=3, label=model)
    for (model, criterion), rows in others.groupby(["model", "criterion"], sort=False):
        index = _CRITERIA.index(criterion) if criterion in _CRITERIA else -1
        marker = _BOUNDS.get(str(criterion), MARKERS[index])
        colour = GREY if criterion in _BOUNDS else _colour(str(model))
        axes.plot(rows["measured_N"], rows["predicted_N"], marker, color=colour, alpha=0.8)
        axes.plot([], [], marker, color=GREY, label=criterion)
    rows = table[table["model"] == "recommended"]
    if len(rows):
        x, y = rows["measured_N"], rows["predicted_N"]
        axes.plot(x, y, "o", ms=8, mfc="none", mec="black", label="recommended")
    top = max(top, 1.05 * np.nan_to_num(rows["predicted_N"].max()))
    axes.set(title="Above the line is unsafe", xlabel="Test, N", ylabel="Predicted, N")
    axes.set(xlim=(0, 1.12 * table["measured_N"].max()), ylim=(0, top))


def _power_laws(axes: Axes, laws: list[PointStressLaw], most: int) -> None:
    for law in laws:
        step = 1 + len(law.overlaps_mm) // most
        axes.plot(law.overlaps_mm[::step], law.lengths_mm[::step], "o", color=_colour(law.model))
        if law.coefficient is not None and law.exponent is not None:
            x = np.linspace(min(law.overlaps_mm), max(law.overlaps_mm), 40)
            axes.plot(x, law.coefficient * x**law.exponent, color=_colour(law.model))
    axes.set(title="Point-stress power law", xlabel="Overlap, mm", xlim=(0, None))
    axes.set(ylabel="Characteristic length, mm", ylim=(0, None))


def _along_the_bond(axes: Axes, profiles: list[LevelProfile], name: str) -> None:
    shortest = min(one.overlap_mm for one in profiles)
    for one in profiles:
        x, line = one.profile.x_mm, "-" if one.overlap_mm == shortest else "--"
        y = getattr(one.profile, f"{name}_MPa")
        axes.plot(100 * x / x[-1], y, line, color=_colour(one.model), lw=1)
        axes.plot([], [], line, color=GREY, label=f"{one.overlap_mm:g} mm overlap")
    axes.set(title=f"{name.capitalize()} at the mean failure load", ylabel="Stress, MPa")
    axes.set_xlabel("Along the bond, % of the overlap")
