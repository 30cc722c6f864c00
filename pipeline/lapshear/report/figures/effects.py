"""The main effects of the factors, and a response surface."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from lapshear.analysis.results.reduced import Effects, Surface
from lapshear.report.figures.experiments import category_ticks, without_unit
from lapshear.report.figures.style import COLOURS, label, panels, quantity_axis
from lapshear.wording import Units

MOST_FACTORS, _ACROSS = 12, 4


def main_effects(effects: Effects, units: Units) -> Figure:
    """A panel for each factor, on one scale. One that matters is in colour."""
    shown = [
        one
        for one in zip(effects.factors, effects.names, effects.main_effects, strict=True)
        if one[2]
    ]
    shown = shown[:MOST_FACTORS]
    rows = -(-len(shown) // _ACROSS)
    columns = -(-len(shown) // rows)
    figure, axes = panels(len(shown), columns, height=1.8 if rows == 1 else 1.3, gap=0.2, below=0.1)
    mattering = {header for term in effects.terms if term.matters for header in term.factors}
    ends = [end for *_, means in shown for one in means for end in (one.low_MPa, one.high_MPa)]
    margin = 0.08 * (max(ends) - min(ends))
    for i, (one, (header, name, means)) in enumerate(zip(axes, shown, strict=True)):
        colour = COLOURS[0] if header in mattering else "#8a939c"
        x = np.arange(len(means))
        one.plot(x, [mean.mean_tau_MPa for mean in means], "o-", color=colour, ms=4.5)
        one.vlines(x, [m.low_MPa for m in means], [m.high_MPa for m in means], color=colour, lw=1)
        category_ticks(
            one, [units.say(mean.label).removeprefix(f"{name} ") or "not given" for mean in means]
        )
        one.set(
            xlabel=label(without_unit(name), 100 // columns),
            ylim=(min(ends) - margin, max(ends) + margin),
        )
        quantity_axis(one.yaxis, "" if i % columns else units.strength, "MPa", units)
        one.tick_params(labelleft=not i % columns)
    return figure


def contours(surface: Surface, units: Units) -> Figure:
    """Only inside the tested region."""
    figure, (axes,) = panels(1, 1, height=2.8, left=1.6, right=2.0)
    unit, factor = units.of("MPa")
    strength = factor * np.array(surface.tau_MPa)
    region = Polygon(surface.outline, fill=False, lw=0.8, ec="#666666")
    axes.add_patch(region)
    inside = region.get_path().contains_points(
        np.dstack(np.meshgrid(surface.x, surface.y)).reshape(-1, 2)
    )
    shown = strength.ravel()[inside] if inside.any() else strength
    levels = np.array(MaxNLocator(9).tick_values(shown.min(), shown.max()))
    filled = axes.contourf(
        surface.x, surface.y, strength, levels, cmap="Blues", alpha=0.6, extend="both"
    )
    lines = axes.contour(surface.x, surface.y, strength, levels, colors="#1c2530", linewidths=0.4)
    for drawn in (filled, lines):
        drawn.set_clip_path(region)
    axes.plot(
        *np.transpose(surface.tested), "o", color="black", ms=4, label="tested", clip_on=False
    )
    axes.plot(
        *surface.optimum, "*", color=COLOURS[1], ms=13, mec="white", label="best", clip_on=False
    )
    for axis, name, own in zip((axes.xaxis, axes.yaxis), surface.names, surface.units, strict=True):
        quantity_axis(axis, label(without_unit(name), 50), own, units)
    axes.use_sticky_edges = False
    axes.margins(0.05)
    axes.grid(False)
    box = axes.get_position()
    bar = figure.colorbar(filled, figure.add_axes((box.x1 + 0.02, box.y0, 0.018, box.height)))
    bar.set_label(f"{units.strength}, {unit}")
    figure.legend(loc="upper right", bbox_to_anchor=(0.98, box.y1))
    return figure
