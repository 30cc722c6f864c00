"""Strength against ageing time with the fitted curves, and the Arrhenius plot."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from lapshear.analysis.results.life import Estimate, Life
from lapshear.analysis.statistics.degradation import ZERO_CELSIUS, Curve
from lapshear.report.figures.style import GREY, legend_below, look, panels, quantity_axis
from lapshear.wording import Units


def degradation(life: Life, units: Units) -> Figure:
    """Without a fit, the means alone."""
    curve = None
    if (own := life.curve) is not None:
        share = life.question.retention_pct / 100
        curve = Curve(own.initial_MPa, own.shape, own.energy_eV, own.log_life, own.celsius, share)
    figure, axes = panels(2 if curve else 1, 2 if curve else 1, height=2.3, gap=0.85, below=0.45)
    ovens = sorted({mean.celsius for mean in life.means if mean.hours})
    _against_time(axes[0], life, ovens, curve, units)
    if curve:
        _arrhenius(axes[1], life, ovens, curve)
    legend_below(figure, axes, 5)
    return figure


def _against_time(
    axes: Axes, life: Life, ovens: list[float], curve: Curve | None, units: Units
) -> None:
    unaged = [mean.mean_tau_MPa for mean in life.means if not mean.hours]
    if unaged:
        axes.plot([0], unaged, "o", color="black", ms=4.5, label="unaged", clip_on=False)
    for i, oven in enumerate(ovens):
        means = [mean for mean in life.means if mean.hours and mean.celsius == oven]
        hours = [mean.hours for mean in means]
        style: dict = look(i) | {"ms": 4.5, "ls": "" if curve else "-", "label": f"{oven:.4g} °C"}
        axes.plot(hours, [mean.mean_tau_MPa for mean in means], **style)
        if curve:
            smooth = 1.05 * max(hours) * np.linspace(0, 1, 60) ** 2
            axes.plot(smooth, curve.mean(oven, smooth), color=style["color"], lw=1)
    if curve:
        name = f"{life.question.retention_pct:g} % of the initial"
        axes.axhline(curve.share * curve.initial, color=GREY, lw=0.8, ls="--", label=name)
    axes.set(xlabel="Ageing time, h", ylim=(0, 1.05 * axes.get_ylim()[1]))
    quantity_axis(axes.yaxis, units.strength, "MPa", units)


def _arrhenius(axes: Axes, life: Life, ovens: list[float], curve: Curve) -> None:
    """The axis is straight in 1/T, so hot is on the left. What is extrapolated is dashed."""
    question, index = life.question, life.thermal_index_C
    assert index

    def x(celsius: object) -> np.ndarray:
        return 1000 / (np.asarray(celsius) + ZERO_CELSIUS)

    def line(ends: list[float], **style: object) -> None:
        hours = np.exp(curve.log_life_at(np.array(ends)))
        axes.plot(x(ends), hours, color="black", lw=1, **style)  # type: ignore[arg-type]

    marks = [*ovens, *_known(index)]
    for i, oven in enumerate(ovens):
        axes.plot(x(oven), life.own_lives_h[i], ms=4.5, zorder=3, **look(i))
    level = [question.service_time_h] * len(_known(index))
    axes.plot(x(_known(index)), level, color=GREY, lw=2.5, alpha=0.5, solid_capstyle="butt")
    axes.plot(
        x(index.value), level[0], "D", color="black", mfc="white", ms=5, label="thermal index"
    )
    if life.life_h and (celsius := question.service_temperature_C) is not None:
        hours = _known(life.life_h)
        axes.plot(
            x([celsius] * len(hours)), hours, color=GREY, lw=2.5, alpha=0.5, solid_capstyle="butt"
        )
        axes.plot(x(celsius), life.life_h.value, "*", color="black", ms=9, label="life in service")
        marks.append(celsius)
    line([min(marks), max(marks)], ls="--", label="extrapolated")
    line([ovens[0], ovens[-1]])
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(min(marks), max(marks))
    ticks = [tick for tick in ticks if min(marks) - 2 <= tick <= max(marks) + 2]
    axes.set_xticks(x(ticks), [f"{tick:g}" for tick in ticks])
    axes.set(yscale="log", xlabel="Temperature, °C, on a scale of 1/T")
    axes.set_ylabel(f"Time to {question.retention_pct:g} %, h")
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda h, _: f"{h:,.10g}" if h < 1e7 else f"{h:.0e}")
    )
    axes.yaxis.set_minor_formatter(NullFormatter())


def _known(estimate: Estimate) -> list[float]:
    return [one for one in (estimate.low, estimate.value, estimate.high) if one is not None]
