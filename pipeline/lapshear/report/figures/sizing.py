"""Load against overlap, with the design load and the size that carries it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.analysis.sizing import width_share
from lapshear.notation.rounding import Side
from lapshear.report.figures.style import COLOURS, GREY, label, legend_below, panels, quantity_axes
from lapshear.report.figures.trends import OVERLAP, load_on
from lapshear.wording import Units

MOST_PANELS = 6


def load_against_overlap(
    answers: Sequence[tuple[Recommendation, Sizing | None]], width: float | None, units: Units
) -> Figure:
    """A panel for each answer, at the width that it recommends."""
    answers = answers[:MOST_PANELS]
    single = len(answers) == 1
    figure, axes = panels(
        len(answers), 1 if single else 2, height=3.0 if single else 2.1, below=0.5
    )
    for one, (optimum, sizing) in zip(axes, answers, strict=False):
        if sizing:
            _panel(one, optimum, sizing, sizing.required_width_mm or sizing.design_width_mm, units)
        else:
            _panel(one, optimum, None, width or optimum.width_mm, units)
    legend_below(figure, axes, 4)
    return figure


def _panel(
    axes: Axes, optimum: Recommendation, sizing: Sizing | None, width: float, units: Units
) -> None:
    to_kn = width / 1000
    overlap = (sizing.required_overlap_mm or sizing.at_overlap_mm) if sizing else None
    tops = [0.0, *_model(axes, optimum, to_kn), *_tests(axes, optimum, to_kn)]
    if curve := optimum.design:
        loads = np.array(curve.loads) * width_share(curve, width) * to_kn
        axes.plot(curve.overlaps_mm, loads, color=COLOURS[1], lw=1.8, label="load to design with")
    if sizing:
        load = sizing.design_load_N / 1000
        axes.axhline(load, color="black", lw=0.8, label="design load")
        tops.append(load)
    if sizing and overlap:
        axes.plot(overlap, load, "o", color="black", ms=6, zorder=5, label="the size")
        text = f"an overlap of {units.show(overlap, 'mm', 'up'):.4g}"
        if sizing.extrapolated:
            text += " (extrapolated)"
        axes.text(0.98, 0.04, text, transform=axes.transAxes, ha="right", weight="bold")
    elif not sizing and optimum.overlap_mm:
        axes.axvline(optimum.overlap_mm, color="black", ls=":", label="optimum overlap")
    for force, name, style in (
        (optimum.yield_force_N, "adherend yields", "-."),
        (optimum.ultimate_force_N, "adherend breaks", "--"),
        (optimum.allowable_force_N, "adherend's allowable", ":"),
    ):
        if force and (level := force / optimum.width_mm * to_kn) < 1.15 * max(tops):
            axes.axhline(level, color=COLOURS[3], ls=style, lw=1, label=name)
    axes.set(title=label(units.name(optimum.series), 60), ylim=(0, 1.2 * max(tops) or 1))
    axes.set(xlim=(0, _reach(axes, optimum, overlap)))
    side: Side = "up" if sizing and sizing.required_width_mm else "nearest"
    quantity_axes(axes, units, OVERLAP, load_on(width, units, "kN", side))


def _reach(axes: Axes, optimum: Recommendation, overlap: float | None) -> float:
    """A long plateau says nothing, so the axis stops well past all that matters."""
    longest = axes.get_xlim()[1]
    marks = [
        optimum.overlap_mm or longest,
        overlap or 0,
        *(test.overlap_mm for test in optimum.tests),
    ]
    return min(longest, 1.5 * max(marks))


def _model(axes: Axes, optimum: Recommendation, to_kn: float) -> list[float]:
    if (curve := optimum.predicted) is None:
        return []
    x, loads = curve.overlaps_mm, np.array(curve.loads) * to_kn
    axes.plot(x, loads, color=COLOURS[0], label=f"{curve.model} model")
    if curve.low:
        low, high = np.array(curve.low) * to_kn, np.array(curve.high) * to_kn
        axes.fill_between(x, low, high, fc=COLOURS[0], alpha=0.15, label="its 95 % interval")
    return [float(loads.max())]


def _tests(axes: Axes, optimum: Recommendation, to_kn: float) -> list[float]:
    """Each size's mean, with a line down to its weakest specimen, scaled by load per width."""
    widths = [test.width_mm for test in optimum.tests]
    usual = max(widths, key=widths.count, default=None)
    means = [test.mean_N / test.width_mm * to_kn for test in optimum.tests]
    for test, mean in zip(optimum.tests, means, strict=True):
        name = "tests: mean, to weakest" if test.width_mm == usual else "tests of other widths"
        weakest = test.force_N / test.width_mm * to_kn
        axes.vlines(test.overlap_mm, weakest, mean, color=GREY, lw=1)
        face = GREY if test.width_mm == usual else "white"
        axes.plot(test.overlap_mm, mean, "s", color=GREY, mfc=face, ms=4.5, label=name)
    return means
