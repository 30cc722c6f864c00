"""Single specimens: their strengths side by side, and their load curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lapshear.report.figures.style import (
    COLOURS,
    GREY,
    labels,
    legend_below,
    panels,
    quantity_axes,
    quantity_axis,
)
from lapshear.wording import Units

MOST_FIGURES, MOST_PANELS, MOST_CURVES = 4, 12, 30  # of load curves
MOST_SAMPLES, MOST_BARS = 40, 20
_MEASURES = {"MPa": "Shear strength τ", "N": "Failure load"}
# Each rule's limit: its name, its line and its colour.
_LIMITS = {
    "mean_strength": ("least mean", "-", COLOURS[2]),
    "min_strength": ("least single value", ":", COLOURS[2]),
    "equivalence_mean": ("least mean by the baseline", "-", COLOURS[3]),
    "equivalence_minimum": ("least single value by the baseline", ":", COLOURS[3]),
}
_FAILS = COLOURS[1]


@dataclass(frozen=True)
class PlottedSample:
    """`values` may be a part of those behind `mean`. `limits` are by the rule's name."""

    name: str
    values: np.ndarray
    mean: float
    limits: dict[str, float]
    fails: bool = False


def samples(every: Sequence[PlottedSample], unit: str, units: Units) -> Figure:
    """A row of points for each sample, with its mean and its limits."""
    names = labels([one.name for one in every], 40)
    left = 0.35 + 0.062 * max(map(len, names))
    row = 0.34 if len(every) <= 8 else 0.2
    figure, (axes,) = panels(1, 1, height=0.3 + row * len(every), left=left, below=0.35)
    for i, one in enumerate(every):
        spread = np.linspace(-0.25, 0.25, len(one.values) + 2)[1:-1]
        marker, colour, name = (
            ("X", _FAILS, "of a sample that fails") if one.fails else ("o", COLOURS[0], "result")
        )
        axes.plot(
            one.values, i + spread, marker, color=colour, alpha=0.8, ms=4.5, mew=0, label=name
        )
        axes.plot([one.mean] * 2, [i - 0.3, i + 0.3], color="black", lw=2, label="mean")
        for rule, limit in one.limits.items():
            name, line, colour = _LIMITS[rule]
            axes.plot([limit] * 2, [i - 0.5, i + 0.5], line, color=colour, label=name)
    axes.set_yticks(range(len(every)), names)
    quantity_axis(axes.xaxis, _MEASURES[unit], unit, units)
    axes.set(ylim=(len(every) - 0.5, -0.5))
    # A tight scatter must not fill the frame, as if it were a large one.
    low, high = axes.get_xlim()
    axes.set_xlim(max(min(low, 0.7 * high), -0.02 * high), 1.02 * high)
    legend_below(figure, [axes], 4)
    return figure


def bars(names: Sequence[str], sample: PlottedSample, unit: str, units: Units) -> Figure:
    """The specimens of a single test."""
    figure, (axes,) = panels(1, 1, height=1.8, right=1.9)
    axes.bar(range(len(names)), sample.values, 0.55, color=COLOURS[5], alpha=0.7)
    axes.axhline(sample.mean, color="black", label="mean")
    for rule, limit in sample.limits.items():
        name, line, _ = _LIMITS[rule]
        axes.axhline(limit, ls=line, color=_FAILS, label=name)
    axes.set_xticks(range(len(names)), labels(names, max(4, 70 // len(names))))
    spare = max(5 - len(names), 0) / 2
    quantity_axis(axes.yaxis, _MEASURES[unit], unit, units)
    axes.set(xlabel="Specimen", xlim=(-0.6 - spare, len(names) - 0.4 + spare))
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(False, axis="x")
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    return figure


def curves(
    levels: Sequence[tuple[str, pd.DataFrame]], points: pd.DataFrame, units: Units
) -> Figure:
    """A panel for each named level, with its specimens' curves laid over each other."""
    columns = min(len(levels), 3)
    figure, axes = panels(len(levels), columns, height=1.2 if columns > 1 else 2.0)
    by_row = points.groupby("row")[["displacement_mm", "force_N"]]
    for one, (name, level) in zip(axes, levels, strict=True):
        shown = level.head(MOST_CURVES)
        lines = [by_row.get_group(row).to_numpy() for row in shown.index]
        colours = [COLOURS[0] if included else GREY for included in shown["included"]]
        one.add_collection(LineCollection(lines, colors=colours, linewidths=0.7, alpha=0.8))
        one.autoscale_view()
        one.set_title(name, size=7.5)
        one.set(ylim=(0, None))
        quantity_axes(one, units, ("Displacement", "mm"), ("Force", "N"))
    return figure
