"""The control chart of a series' lots."""

from datetime import date

import numpy as np
from matplotlib import dates
from matplotlib.figure import Figure

from lapshear.analysis.results.lots import LotHistory
from lapshear.report.figures.style import COLOURS, GREY, labels, legend_below, panels, quantity_axis
from lapshear.wording import Units

_MOST_NAMED = 10


def control_chart(history: LotHistory, units: Units) -> Figure:
    figure, (axes,) = panels(1, 1, height=2.2, below=0.3)
    lots = history.lots
    if lots[0].date:
        x = dates.date2num([date.fromisoformat(lot.date) for lot in lots])
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(maxticks=9))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    else:
        x, step = np.arange(len(lots)), -(-len(lots) // _MOST_NAMED)
        axes.set_xticks(x[::step], labels([lot.batch for lot in lots[::step]], 10))
        axes.set_xlabel("Lot")
    means, signals = np.array([(lot.mean_tau_MPa, bool(lot.signal)) for lot in lots]).T
    axes.plot(x, means, "o-", color=COLOURS[0], lw=0.8, ms=4, label="lot mean")
    if signals.any():
        axes.plot(x[signals > 0], means[signals > 0], "X", color=COLOURS[1], ms=7, label="signal")
    axes.axhline(history.centre_MPa, color=GREY, lw=0.8, label="centre")
    for limits in zip(*((lot.lower_limit_MPa, lot.upper_limit_MPa) for lot in lots), strict=True):
        axes.step(x, limits, where="mid", color=GREY, ls="--", lw=0.8, label="control limits")
    if history.is_drifting:
        axes.plot(x, [lot.fitted_MPa for lot in lots], color="black", lw=1.3, label="drift")
    if history.least_mean_MPa is not None:
        axes.axhline(history.least_mean_MPa, color=COLOURS[2], label="specification")
    quantity_axis(axes.yaxis, units.strength, "MPa", units)
    legend_below(figure, [axes], 6)
    return figure
