"""Load against overlap, with the design load and the size that is to carry it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.design import DATA_SHEET
from lapshear.analysis.results.note import CalculationNote
from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.notation.rounding import Side
from lapshear.report.figures.style import COLOURS, GREY, label, legend_below, panels, quantity_axes
from lapshear.report.figures.trends import OVERLAP, load_on
from lapshear.wording import Units

MOST_PANELS = 6
_OWN_TESTS = "tests: mean, to weakest"


@dataclass(frozen=True, kw_only=True)
class _Panel:
    """Curves at one width. The `load` at the `overlap` is a point, with a name and a text."""

    curves: Recommendation
    title: str
    width: float
    width_side: Side = "nearest"
    load: float | None = None
    overlap: float | None = None
    point: str = ""
    text: str = ""
    tests: str = _OWN_TESTS


def load_against_overlap(
    answers: Sequence[tuple[Recommendation, Sizing | None]], width: float | None, units: Units
) -> Figure:
    """A panel for each answer, at the width that it recommends."""
    return _figure([_of_answer(*answer, width, units) for answer in answers], units)


def checked_joints(notes: Sequence[CalculationNote], units: Units) -> Figure:
    """A panel for each check, with the joint as drawn."""
    return _figure([_of_check(note, units, titled=len(notes) > 1) for note in notes], units)


def _of_answer(
    optimum: Recommendation, sizing: Sizing | None, width: float | None, units: Units
) -> _Panel:
    title = units.name(optimum.series)
    if sizing is None:
        return _Panel(curves=optimum, title=title, width=width or optimum.width_mm)
    overlap, text = sizing.required_overlap_mm or sizing.at_overlap_mm, ""
    if overlap:
        text = f"an overlap of {units.show(overlap, 'mm', 'up'):.4g}"
        text += " (extrapolated)" if sizing.extrapolated else ""
    return _Panel(
        curves=optimum,
        title=title,
        width=sizing.required_width_mm or sizing.design_width_mm,
        width_side="up" if sizing.required_width_mm else "nearest",
        load=sizing.design_load_N,
        overlap=overlap,
        point="the size",
        text=text,
    )


def _of_check(note: CalculationNote, units: Units, titled: bool) -> _Panel:
    found = note.verification
    if note.is_as_tested:
        tests = _OWN_TESTS
    elif found.evidence == DATA_SHEET or not note.from_coupons:
        tests = "data sheet's coupon, per width"
    else:
        tests = "coupons, per width: mean, to weakest"
    return _Panel(
        curves=note.curves,
        title=units.say(found.label) if titled else "",
        width=found.width_mm,
        load=found.design_load_N,
        overlap=found.overlap_mm,
        point="as drawn",
        tests=tests,
    )


def _figure(each: Sequence[_Panel], units: Units) -> Figure:
    each = each[:MOST_PANELS]
    single = len(each) == 1
    figure, axes = panels(len(each), 1 if single else 2, height=2.7 if single else 2.1, below=0.5)
    for one, panel in zip(axes, each, strict=False):
        _draw(one, panel, units)
    legend_below(figure, axes, 4)
    return figure


def _draw(axes: Axes, panel: _Panel, units: Units) -> None:
    curves, to_kn = panel.curves, panel.width / 1000
    tops = [0.0, *_model(axes, curves, to_kn), *_tests(axes, panel, to_kn)]
    if curve := curves.design:
        loads = np.array(curve.loads) * curve.widths.at(panel.width) * to_kn
        axes.plot(curve.overlaps_mm, loads, color=COLOURS[1], lw=1.8, label="the bond's resistance")
    if panel.load:
        load = panel.load / 1000
        axes.axhline(load, color="black", lw=0.8, label="design load")
        tops.append(load)
        if panel.overlap:
            axes.plot(panel.overlap, load, "o", color="black", ms=6, zorder=5, label=panel.point)
            axes.text(0.98, 0.04, panel.text, transform=axes.transAxes, ha="right", weight="bold")
    elif curves.overlap_mm:
        axes.axvline(curves.overlap_mm, color="black", ls=":", label="optimum overlap")
    for force, name, style in (
        (curves.yield_force_N, "adherend yields", "-."),
        (curves.ultimate_force_N, "adherend breaks", "--"),
        (curves.allowable_force_N, "adherend's allowable", ":"),
    ):
        if force and (level := force / curves.width_mm * to_kn) < 1.15 * max(tops):
            axes.axhline(level, color=COLOURS[3], ls=style, lw=1, label=name)
    axes.set(title=label(panel.title, 60), ylim=(0, 1.2 * max(tops) or 1))
    axes.set(xlim=(0, _reach(axes, curves, panel.overlap)))
    quantity_axes(axes, units, OVERLAP, load_on(panel.width, units, "kN", panel.width_side))


def _reach(axes: Axes, curves: Recommendation, overlap: float | None) -> float:
    """A long plateau says nothing, so the axis stops well past all that matters."""
    longest = axes.get_xlim()[1]
    marks = [curves.overlap_mm or longest, overlap or 0, *(one.overlap_mm for one in curves.tests)]
    return min(longest, 1.5 * max(marks))


def _model(axes: Axes, curves: Recommendation, to_kn: float) -> list[float]:
    if (curve := curves.predicted) is None:
        return []
    x, loads = curve.overlaps_mm, np.array(curve.loads) * to_kn
    name = "mean failure load" if curves.read_from == "mean loads" else f"{curve.model} model"
    axes.plot(x, loads, color=COLOURS[0], label=name)
    if curve.low:
        low, high = np.array(curve.low) * to_kn, np.array(curve.high) * to_kn
        axes.fill_between(x, low, high, fc=COLOURS[0], alpha=0.15, label="its 95 % interval")
    return [float(loads.max())]


def _tests(axes: Axes, panel: _Panel, to_kn: float) -> list[float]:
    """Each size's mean, with a line down to its weakest specimen, scaled by load per width."""
    tests = panel.curves.tests
    widths = [test.width_mm for test in tests]
    usual = max(widths, key=widths.count, default=None)
    means = [test.mean_N / test.width_mm * to_kn for test in tests]
    for test, mean in zip(tests, means, strict=True):
        name = panel.tests if test.width_mm == usual else "tests of other widths"
        weakest = test.force_N / test.width_mm * to_kn
        axes.vlines(test.overlap_mm, weakest, mean, color=GREY, lw=1)
        face = GREY if test.width_mm == usual else "white"
        axes.plot(test.overlap_mm, mean, "s", color=GREY, mfc=face, ms=4.5, label=name)
    return means
