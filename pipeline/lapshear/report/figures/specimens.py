"""Single specimens: their forces side by side, and their load curves."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lapshear.report.figures.style import COLOURS, GREY, label, look, panels

MOST_PANELS, MOST_CURVES = 12, 30


def forces(groups: list[pd.DataFrame]) -> Figure:
    """A panel for each geometry, a row of points for each series, and a bar at its mean."""
    names = list(dict.fromkeys(name for rows in groups for name in rows["series"]))
    many = len(names) > 8
    columns, row = min(len(groups), 4 if many else 3), 0.14 if many else 0.22
    figure, axes = panels(len(groups), columns, height=0.3 + row * len(names), left=2.0, gap=0.35)
    for index, (one, rows) in enumerate(zip(axes, groups, strict=True)):
        for name, force in rows.groupby("series")["force_N"]:
            i = names.index(name)
            spread = np.linspace(-0.22, 0.22, len(force) + 2)[1:-1]
            one.plot(force, i + spread, ls="", alpha=0.8, **look(i))
            one.plot([force.mean()] * 2, [i - 0.35, i + 0.35], color="black", lw=1)
        shown = [label(name, 30) if index % columns == 0 else "" for name in names]
        one.set_yticks(range(len(names)), shown)
        one.locator_params(axis="x", nbins=2 if columns > 2 else 4)
        one.set(title=_level(rows), xlabel="Force, N", ylim=(len(names) - 0.5, -0.5))
    return figure


def curves(rows: pd.DataFrame, points: pd.DataFrame) -> Figure:
    """A panel for each level, with its specimens' curves laid over each other."""
    levels = [level for _, level in rows.groupby("level")][:MOST_PANELS]
    figure, axes = panels(len(levels), min(len(levels), 3), height=1.4)
    by_row = points.groupby("row")[["displacement_mm", "force_N"]]
    for one, level in zip(axes, levels, strict=True):
        shown = level.head(MOST_CURVES)
        lines = [by_row.get_group(row).to_numpy() for row in shown.index]
        colours = [COLOURS[0] if included else GREY for included in shown["included"]]
        one.add_collection(LineCollection(lines, colors=colours, linewidths=0.7, alpha=0.8))
        one.autoscale_view()
        one.set(title=_level(level), xlabel="Displacement, mm", ylabel="Force, N", ylim=(0, None))
    return figure


def _level(rows: pd.DataFrame) -> str:
    return f"{rows['nominal_overlap_mm'].iloc[0]:g} × {rows['nominal_width_mm'].iloc[0]:g} mm"
