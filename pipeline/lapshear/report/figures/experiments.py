"""Strength and retention against a condition, and the interaction of factors."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lapshear.analysis.results.reduced import (
    RETENTION_MARKS,
    CellMean,
    ConditionStudy,
    Curve,
    Effects,
    Point,
)
from lapshear.findings import Text
from lapshear.notation.header_units import split_heading
from lapshear.notation.units import kind_of
from lapshear.report.figures.style import (
    GREY,
    label,
    labels,
    legend_below,
    look,
    panels,
    quantity_axis,
    wrapped,
)
from lapshear.wording import Units

MOST_CURVES, MOST_LINES, MOST_PANELS = 8, 8, 3
_WIDE = 50  # the largest value over the least, from which an axis is logarithmic
_LETTERS_ACROSS = 105  # that fit across a figure
_MEAN = ("mean_tau_MPa", "mean_low_MPa", "mean_high_MPa")
_RETENTION = ("retention_pct", "retention_low_pct", "retention_high_pct")


def conditions(study: ConditionStudy, units: Units) -> Figure:
    """One curve reads on both scales. Several have baselines of their own, and so two panels."""
    curves = study.curves[:MOST_CURVES]
    alone = len(curves) == 1
    count = 2 if not alone and any(curve.baseline_tau_MPa for curve in curves) else 1
    longest_name = max(len(label(units.say(curve.name), 48)) for curve in curves)
    legend_columns = min(4, max(1, 100 // (8 + longest_name)))
    below = 0.2 if study.kind == "category" else 0.0
    if not alone:
        below += 0.16 * math.ceil(len(curves) / legend_columns)
    figure, axes = panels(count, count, height=2.2, right=0.7 if alone else 0.15, below=below)
    for one, fields in zip(axes, (_MEAN, _RETENTION), strict=False):
        _curves(one, study, curves, fields, units)
    quantity_axis(axes[0].yaxis, units.strength, "MPa", units)
    if count == 2:
        axes[1].set(ylabel="Retention, %", yticks=_retention_ticks(axes[1].get_ylim()[1]))
        _retention_marks(axes[1], 1.0)
    elif base := curves[0].baseline_tau_MPa:
        scales = (lambda tau: 100 * tau / base, lambda share: share * base / 100)
        second = axes[0].secondary_yaxis("right", functions=scales)
        ticks = _retention_ticks(100 * axes[0].get_ylim()[1] / base)
        second.set(ylabel="Retention, %", yticks=ticks)
        _retention_marks(axes[0], base / 100)
    if not alone:
        legend_below(figure, axes, legend_columns)
    return figure


def _retention_ticks(top: float) -> list[float]:
    """With the marks among them, unless retention rises far past the baseline."""
    if top > 250:
        return list(np.arange(0, top, 100 * (1 + top // 600)))
    return [tick for tick in (0, *RETENTION_MARKS, 100, 150, 200) if tick <= top]


def _retention_marks(axes: Axes, per_cent: float) -> None:
    axes.grid(False, axis="y")
    for mark in (100, *RETENTION_MARKS):
        axes.axhline(mark * per_cent, color=GREY, lw=0.6, ls="-" if mark == 100 else "--", zorder=1)


def _curves(
    axes: Axes,
    study: ConditionStudy,
    curves: Sequence[Curve],
    fields: tuple[str, str, str],
    units: Units,
) -> None:
    points = [point for curve in curves for point in curve.points]
    names = labels([units.say(curve.name) for curve in curves], 48)
    by_category = study.kind == "category"
    baseline_first = sorted(points, key=lambda point: not point.is_baseline)
    categories = list(dict.fromkeys(point.label for point in baseline_first))
    line = "-"
    if by_category:
        line = ":" if len(curves) > 1 else ""

    def position(point: Point) -> float:
        return categories.index(point.label) if by_category else point.value or 0

    for i, curve in enumerate(curves):
        ordered = sorted(curve.points, key=position)
        x = np.array([position(point) for point in ordered], float)
        if by_category:
            x += 0.06 * (i - (len(curves) - 1) / 2)
        y, low, high = (np.array([getattr(p, field) for p in ordered], float) for field in fields)
        style: dict = look(i) | {"label": names[i], "ls": line}
        axes.plot(x, y, ms=4.5, clip_on=False, **style)
        axes.vlines(x, low, high, color=style["color"], lw=1)
    # An interval from two specimens can be vast, and must not squeeze the means.
    top = max(getattr(point, fields[0]) or 0 for point in points)
    axes.set_ylim(0, min(1.04 * axes.get_ylim()[1], 1.4 * top) or 1)
    _condition_axis(axes, study, units)
    if by_category:
        category_ticks(axes, list(map(units.say, categories)))
    else:
        _number_ticks(axes, sorted({point.value or 0 for point in points}), study.kind)


def _condition_axis(axes: Axes, study: ConditionStudy, units: Units) -> None:
    """A header may name another unit than that of the values, as one in inches does."""
    name = label(without_unit(study.name) if study.unit else study.factor, 50)
    if name.islower():
        name = name.capitalize()
    header_is_the_unit = name.casefold() == study.unit.casefold()
    quantity_axis(axes.xaxis, name, "" if header_is_the_unit else study.unit, units)


def without_unit(name: str) -> str:
    """A factor's name may still end in a length, as "bondline_mm" does."""
    heading = split_heading(name)
    return heading.name if kind_of(heading.unit_text) == "length" else name


def _number_ticks(axes: Axes, values: list[float], kind: str) -> None:
    axes.locator_params(axis="x", nbins=10 if axes.get_position().width > 0.5 else 5)
    positive = [value for value in values if value > 0]
    if kind not in ("time", "cycles") or len(positive) < 3 or positive[-1] < _WIDE * positive[0]:
        return
    axes.set_xscale("symlog", linthresh=positive[0], linscale=0.6)
    ticks = list(10 ** np.arange(np.ceil(np.log10(positive[0])), np.log10(positive[-1]) + 0.01))
    left = 0.7 * positive[0]
    if values[0] == 0:
        ticks, left = [0, *ticks], -0.15 * positive[0]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xlim(left, 1.4 * values[-1])


def category_ticks(axes: Axes, names: Sequence[str]) -> None:
    letters = max(int(_LETTERS_ACROSS * axes.get_position().width / len(names)), 4)
    shown = [wrapped(text, letters) for text in labels(names, 2 * letters)]
    axes.set_xticks(range(len(names)), shown)
    axes.set_xlim(-0.5, len(names) - 0.5)


def interaction(effects: Effects, has_panels: bool, units: Units) -> Figure:
    """The two factors that matter most, perhaps with a panel for each value of a third."""
    names = list(map(without_unit, effects.names))
    values = [_in_order(effects.cells, i) for i in range(len(names))]
    along, across = sorted((0, 1), key=lambda i: -len(values[i]))
    third = values[2] if has_panels else [""]
    lines = values[across][:MOST_LINES]
    legend = labels([units.say(line) or "not given" for line in lines])
    below = 0.35 + 0.16 * math.ceil(len(lines) / 3)
    figure, axes = panels(len(third), len(third), height=1.9, gap=0.55, below=below)
    top, letters = 1.2 * max(cell.mean_tau_MPa for cell in effects.cells), 100 // len(third)
    for one, panel in zip(axes, third, strict=True):
        cells = [cell for cell in effects.cells if not has_panels or cell.labels[2] == panel]
        for i, line in enumerate(lines):
            on_line = [cell for cell in cells if cell.labels[across] == line]
            points = [_mean([c for c in on_line if c.labels[along] == x]) for x in values[along]]
            y, error = np.array(points).T
            one.plot(y, ms=4.5, label=legend[i], **look(i))
            one.vlines(range(len(y)), y - error, y + error, color=look(i)["color"], lw=1)
        category_ticks(one, list(map(units.say, values[along])))
        one.set(xlabel=label(names[along], letters), ylim=(0, top or 1))
        quantity_axis(one.yaxis, units.strength if one is axes[0] else "", "MPa", units)
        if has_panels:
            one.set_title(label(_panel_title(names[2], units.say(panel) or "not given"), letters))
    legend_below(figure, axes, 3, title=label(names[across]))
    return figure


def _panel_title(name: str, value: str) -> str:
    return value if value.casefold().startswith(name.casefold()) else f"{name}: {value}"


def _mean(cells: Sequence[CellMean]) -> tuple[float, float]:
    """With the standard deviation, where it is of one cell."""
    if not cells:
        return np.nan, np.nan
    deviation = cells[0].sd_tau_MPa if len(cells) == 1 else None
    return float(np.mean([cell.mean_tau_MPa for cell in cells])), deviation or np.nan


def _in_order(cells: Sequence[CellMean], factor: int) -> list[Text]:
    """A factor's labels: by number where all have one, and otherwise as they were tested."""
    numbers = {cell.labels[factor]: cell.values[factor] for cell in cells}
    if None not in numbers.values():
        return sorted(numbers, key=lambda text: numbers[text] or 0)
    # The user's own numbered names, such as P2 and P10.
    typed, number = [text for text in numbers if isinstance(text, str)], re.compile(r"-?\d+\.?\d*")
    if len(typed) == len(numbers) and len({number.sub("#", text) for text in typed}) == 1:
        return [*sorted(typed, key=lambda text: list(map(float, number.findall(text))))]
    return list(numbers)
