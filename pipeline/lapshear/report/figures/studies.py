"""Strength and retention against a condition, and the interaction of factors."""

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
from lapshear.report.figures.style import GREY, label, labels, legend_below, look, panels, wrapped

MOST_CURVES, MOST_LINES, MOST_PANELS = 8, 8, 3
_STRENGTH = "Shear strength τ, MPa"
_HEADER_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$|[_ ](mm|in|um|µm)$")
_WIDE = 50  # the largest value over the least, from which an axis is logarithmic
_LETTERS_ACROSS = 105  # that fit across a figure
_MEAN = ("mean_tau_MPa", "mean_low_MPa", "mean_high_MPa")
_RETENTION = ("retention_pct", "retention_low_pct", "retention_high_pct")


def conditions(study: ConditionStudy) -> Figure:
    """One curve reads on both scales. Several have baselines of their own, and so two panels."""
    curves = study.curves[:MOST_CURVES]
    retained = any(curve.baseline_tau_MPa for curve in curves)
    alone = len(curves) == 1
    count = 2 if retained and not alone else 1
    columns = min(4, max(1, 100 // (8 + max(len(label(c.name, 48)) for c in curves))))
    below = 0.2 * (study.kind == "category") + 0.16 * -(-len(curves) // columns) * (not alone)
    figure, axes = panels(count, count, height=2.2, right=0.7 if alone else 0.15, below=below)
    for one, fields in zip(axes, (_MEAN, _RETENTION), strict=False):
        _curves(one, study, curves, fields)
    axes[0].set_ylabel(_STRENGTH)
    if count == 2:
        axes[1].set(ylabel="Retention, %", yticks=_ticks(axes[1].get_ylim()[1]))
        _marks(axes[1], 1.0)
    elif base := curves[0].baseline_tau_MPa:
        scales = (lambda tau: 100 * tau / base, lambda share: share * base / 100)
        second = axes[0].secondary_yaxis("right", functions=scales)
        second.set(ylabel="Retention, %", yticks=_ticks(100 * axes[0].get_ylim()[1] / base))
        _marks(axes[0], base / 100)
    if not alone:
        legend_below(figure, axes, columns)
    return figure


def _ticks(top: float) -> list[float]:
    """Of retention, with its marks among them unless it rises far past the baseline."""
    if top > 250:
        return list(np.arange(0, top, 100 * (1 + top // 600)))
    return [tick for tick in (0, *RETENTION_MARKS, 100, 150, 200) if tick <= top]


def _marks(axes: Axes, per_cent: float) -> None:
    axes.grid(False, axis="y")
    for mark in (100, *RETENTION_MARKS):
        axes.axhline(mark * per_cent, color=GREY, lw=0.6, ls="-" if mark == 100 else "--", zorder=1)


def _curves(
    axes: Axes, study: ConditionStudy, curves: Sequence[Curve], fields: tuple[str, str, str]
) -> None:
    points = [point for curve in curves for point in curve.points]
    places = list(dict.fromkeys(p.label for p in sorted(points, key=lambda p: not p.is_baseline)))
    category, names = study.kind == "category", labels([curve.name for curve in curves], 48)
    line = "-" if not category else ":" if len(curves) > 1 else ""

    def place(point: Point) -> float:
        return places.index(point.label) if category else point.value or 0

    for i, curve in enumerate(curves):
        ordered = sorted(curve.points, key=place)
        x = np.array([place(point) for point in ordered], float)
        y, low, high = (np.array([getattr(p, field) for p in ordered], float) for field in fields)
        aside = 0.06 * (i - (len(curves) - 1) / 2) * category
        style: dict = look(i) | {"label": names[i], "ls": line}
        axes.plot(x + aside, y, ms=4.5, clip_on=False, **style)
        axes.vlines(x + aside, low, high, color=style["color"], lw=1)
    # An interval from two specimens can be vast, and must not squeeze the means.
    top = max(getattr(point, fields[0]) or 0 for point in points)
    axes.set_ylim(0, min(1.04 * axes.get_ylim()[1], 1.4 * top) or 1)
    axes.set_xlabel(_axis_name(study))
    if category:
        _categories(axes, places)
    else:
        _spread(axes, sorted({point.value or 0 for point in points}), study.kind)


def _axis_name(study: ConditionStudy) -> str:
    """A header may name another unit than that of the values, as one in inches does."""
    name = _HEADER_UNIT.sub("", study.factor)
    name = label((name if study.unit else study.factor) or study.factor, 50)
    name = name[:1].upper() + name[1:] if name.islower() else name
    return f"{name}, {study.unit}" if study.unit and not name.endswith(study.unit) else name


def _spread(axes: Axes, values: list[float], kind: str) -> None:
    axes.locator_params(axis="x", nbins=10 if axes.get_position().width > 0.5 else 5)
    positive = [value for value in values if value > 0]
    if kind in ("time", "cycles") and len(positive) > 2 and positive[-1] >= _WIDE * positive[0]:
        axes.set_xscale("symlog", linthresh=positive[0], linscale=0.6)
        decades = np.arange(np.ceil(np.log10(positive[0])), np.log10(positive[-1]) + 0.01)
        ticks = [0] * (values[0] == 0) + list(10**decades)
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set_xlim(
            -0.15 * positive[0] if values[0] == 0 else 0.7 * positive[0], 1.4 * values[-1]
        )


def _categories(axes: Axes, names: Sequence[str]) -> None:
    letters = max(int(_LETTERS_ACROSS * axes.get_position().width / len(names)), 4)
    shown = [wrapped(text, letters) for text in labels(names, 2 * letters)]
    axes.set_xticks(range(len(names)), shown)
    axes.set_xlim(-0.5, len(names) - 0.5)


def interaction(found: Effects) -> Figure:
    """The two factors that matter most, with a panel for each value of a third."""
    values = [_ordered([cell.labels[i] for cell in found.cells]) for i in range(len(found.factors))]
    along, across = sorted((0, 1), key=lambda i: -len(values[i]))
    third = values[2] if len(values) > 2 and len(values[2]) <= MOST_PANELS else [""]
    lines = values[across][:MOST_LINES]
    names = labels([line or "not given" for line in lines])
    below = 0.35 + 0.16 * -(-len(lines) // 3)
    figure, axes = panels(len(third), len(third), height=1.9, gap=0.55, below=below)
    for one, panel in zip(axes, third, strict=True):
        cells = [cell for cell in found.cells if not panel or cell.labels[2] == panel]
        for i, line in enumerate(lines):
            own = [cell for cell in cells if cell.labels[across] == line]
            points = [_mean([c for c in own if c.labels[along] == x]) for x in values[along]]
            y, error = np.array(points).T
            one.plot(y, ms=4.5, label=names[i], **look(i))
            one.vlines(range(len(y)), y - error, y + error, color=look(i)["color"], lw=1)
        _categories(one, values[along])
        top = 1.2 * max(cell.mean_tau_MPa for cell in found.cells)
        title = label(_titled(found.factors[2], panel), 100 // len(third)) if panel else ""
        one.set(
            title=title,
            xlabel=label(_HEADER_UNIT.sub("", found.factors[along]), 100 // len(third)),
            ylim=(0, top or 1),
        )
    axes[0].set_ylabel(_STRENGTH)
    legend_below(figure, axes, 3, title=label(_HEADER_UNIT.sub("", found.factors[across])))
    return figure


def _titled(header: str, value: str) -> str:
    name = _HEADER_UNIT.sub("", header)
    return value if value.casefold().startswith(name.casefold()) else f"{name}: {value}"


def _mean(cells: Sequence[CellMean]) -> tuple[float, float]:
    """With the standard deviation, where it is of one cell."""
    if not cells:
        return np.nan, np.nan
    deviation = cells[0].sd_tau_MPa if len(cells) == 1 else None
    return float(np.mean([cell.mean_tau_MPa for cell in cells])), deviation or np.nan


def _ordered(labels: Sequence[str]) -> list[str]:
    """By number where they differ in nothing else, and otherwise as they were tested."""
    distinct, number = list(dict.fromkeys(labels)), re.compile(r"-?\d+\.?\d*")
    if len({number.sub("#", text) for text in distinct}) > 1:
        return distinct
    return sorted(distinct, key=lambda text: list(map(float, number.findall(text))))
