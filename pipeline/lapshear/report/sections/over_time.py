"""Service life, and lots over time."""

from functools import partial
from typing import Any

from lapshear.analysis.results.life import Life
from lapshear.analysis.results.lots import LotHistory
from lapshear.notation.rounding import rounded
from lapshear.report.answer import life_lines, lot_lines
from lapshear.report.figures.life import degradation
from lapshear.report.figures.lots import control_chart
from lapshear.report.figures.style import Figures, Picture
from lapshear.report.results import Results
from lapshear.report.table import Column, Failed, table_of, text_column, whole
from lapshear.wording import Units

_MOST_DRAWN = 8


def lives(results: Results, figures: Figures) -> list[dict[str, Any]]:
    """The first screen has the first figure already, and a lone life's sentences."""
    every, units = results.reduced.lives, results.units
    return [
        {
            "name": units.say(life.name),
            "lines": life_lines(life, units, named=False) if len(every) > 1 else [],
            "figure": life_figure(life, results, figures, "life") if 0 < i < _MOST_DRAWN else None,
            "method": _method(life, results.reduced.confidence, units),
        }
        for i, life in enumerate(every)
    ]


def life_figure(life: Life, results: Results, figures: Figures, name: str) -> Picture:
    caption = "Mean strength against the ageing time."
    if life.curve:
        caption = (
            "Left: the mean strengths, and the fitted curve of each oven. Right: the Arrhenius "
            "line of the same fit, with each oven's own life. "
            f"Grey bars are {100 * results.reduced.confidence:g} % intervals."
        )
    whose = results.units.say(life.name)
    return figures.add(
        name, partial(degradation, life), f"{whose}. {caption}" if whose else caption
    )


def _method(life: Life, confidence: float, units: Units) -> str:
    if life.curve is None:
        return ""
    initial, specimen, shared = (
        units.show(one or 0, "MPa")
        for one in (life.curve.initial_MPa, life.specimen_sd_MPa, life.shared_sd_MPa)
    )
    sets = f"by {shared:rounded 2} more" if life.shared_sd_MPa else "no more than that explains"
    return (
        "Strength is fitted as y₀ / (1 + (t/τ)^γ), with ln τ linear in 1/T, by maximum likelihood: "
        f"y₀ = {initial} and γ = {life.curve.shape:.3g}. Single specimens scatter by "
        f"{specimen:rounded 2}, and whole sets of one temperature and time {sets}. "
        f"Intervals are {100 * confidence:g} % profile intervals. They are for the mean strength "
        "under heat alone, and hold only if the model does."
    )


def lots(results: Results, figures: Figures, most: int) -> list[dict[str, Any]]:
    units, sections = results.units, []
    for i, history in enumerate(results.reduced.lots):
        is_on_first_screen = history is results.leading_lots
        records = [vars(lot) | {"signal": Failed(lot.signal)} for lot in history.lots]
        columns = {
            "batch": text_column("Lot"),
            "date": text_column("Date"),
            "n": Column("n", show=whole),
            "mean_tau_MPa": Column("Mean", "MPa", rounded),
            "lower_limit_MPa": Column("Lower limit", "MPa", rounded),
            "upper_limit_MPa": Column("Upper limit", "MPa", rounded),
            "signal": text_column("Signal"),
        }
        is_drawn = i < _MOST_DRAWN and not is_on_first_screen
        sections.append(
            {
                "lines": lot_lines(results, history),
                "figure": lots_figure(history, results, figures, "lots") if is_drawn else None,
                "table": table_of(records, columns, units, most),
                "notes": list(map(units.say, history.notes)),
            }
        )
    return sections[:most]


def lots_figure(history: LotHistory, results: Results, figures: Figures, name: str) -> Picture:
    caption = "Control chart of the lots' means. Its limits allow for the scatter between lots."
    return figures.add(name, partial(control_chart, history), caption)
