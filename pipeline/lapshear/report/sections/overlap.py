"""Each series that was tested at several overlaps: its optimum, trends and predictions."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit, Trend
from lapshear.notation.rounding import rounded
from lapshear.report import recommendation
from lapshear.report.figures import predictions as prediction_figures
from lapshear.report.figures import trends as trend_figures
from lapshear.report.figures.style import Figures, Picture, thinned
from lapshear.report.results import Results, of_series
from lapshear.report.sections import laws, predictions
from lapshear.report.table import Column, Table, probability, table_of, text_column
from lapshear.settings import ReportSettings
from lapshear.wording import Units

# Past these many series, the rest have their tables but no figures of their own.
MOST_DRAWN, MOST_SUPPORTED = 24, 6
_TRENDS = "Results and trends against the overlap. The trends hold only over the tested overlaps."
_PREDICTIONS = "Predictions and tests. A fitted law is shown on its own calibration levels too."
_SYMBOLS = {"force_N": ("F", "N"), "tau_MPa": ("τ", "MPa"), "tau_red_MPa": ("τred", "MPa")}
_POWERS = ("", "·{}", "·{}²", "·{}³", "·{}⁴", "·{}⁵")


def sections(results: Results, figures: Figures, settings: ReportSettings) -> list[dict[str, Any]]:
    """Where a condition leads, the many small overlap studies get no figures."""
    drawn = MOST_DRAWN if results.question == "overlap" else 0
    return [
        _section(results, fit, figures if i < drawn else None, settings)
        for i, fit in enumerate(results.overlap_studies.values())
    ]


def supporting_figures(
    results: Results, figures: Figures, settings: ReportSettings
) -> list[Picture]:
    """For the appendix: residuals, the share of bending, the power law and the bond's stresses."""
    if results.question != "overlap":
        return []
    fits = [fit for fit in results.overlap_studies.values() if fit.trends]
    pictures = []
    for number, fit in enumerate(fits[:MOST_SUPPORTED], 1):
        profiles = [one for one in results.predicted.profiles if one.series == fit.series]
        rows = _plotted_rows(results, fit, settings)
        draw = partial(prediction_figures.supporting, rows, fit, profiles, settings.plot_points)
        what = "trend and predictions" if profiles else "trend"
        caption = f"{results.units.name(fit.series)}: what stands behind its {what}."
        if number == MOST_SUPPORTED < len(fits):
            caption += f" The other {len(fits) - MOST_SUPPORTED} series are not drawn."
        pictures.append(figures.add(f"workings {fit.series}", draw, caption))
    return pictures


def _section(
    results: Results, fit: SeriesFit, figures: Figures | None, settings: ReportSettings
) -> dict[str, Any]:
    optimum, units = fit.recommendation, results.units
    loads = of_series(results.predictions, fit.series)
    prediction = predictions.section(results, loads, settings.table_rows)
    pictures = {}
    if figures and fit.trends:
        draw = partial(trend_figures.series_trends, _plotted_rows(results, fit, settings), fit)
        caption = f"{_TRENDS} That of the load is not credible." if fit.trends[0].doubt else _TRENDS
        caption += " A band that would fill the plot is left out: it needs more tests."
        pictures["trends"] = figures.add(f"trends {fit.series}", draw, caption)
    if figures and prediction and prediction["has_loads"]:
        papers = predictions.papers_methods(loads)
        draw = partial(prediction_figures.predictions, loads, papers, fit)
        pictures["predictions"] = figures.add(f"predictions {fit.series}", draw, _PREDICTIONS)
    return {
        "name": units.name(fit.series),
        "verdict": recommendation.verdict(optimum, units),
        "details": recommendation.details(optimum, units)
        + recommendation.paper_lines(optimum, units),
        "figures": pictures,
        "trends": trends_table(fit, units),
        "laws": [laws.point_stress_sentence(law, units) for law in fit.power_laws],
        "prediction": prediction,
    }


def _plotted_rows(results: Results, fit: SeriesFit, settings: ReportSettings) -> pd.DataFrame:
    rows = of_series(results.reduced.campaign.specimens, fit.series)
    return thinned(rows[rows["included"]], settings.plot_points)


def trends_table(fit: SeriesFit, units: Units) -> Table:
    length, _ = units.of("mm")
    columns = {
        "quantity": text_column("Trend"),
        "polynomial": text_column(
            f"In the overlap l ({length}) and in λp = l / width, ± standard error"
        ),
        "r_squared": Column("R²", show="{:.4f}".format),
        "lack_of_fit_p": Column("Lack of fit", "p", probability),
    }
    return table_of((_trend_record(trend, units) for trend in fit.trends), columns)


def _trend_record(trend: Trend, units: Units) -> dict[str, object]:
    """Each coefficient has a unit of its own, and so its own factor."""
    symbol, unit = _SYMBOLS[trend.quantity]
    unit, factor = units.of(unit)
    _, per_mm = units.of("mm")
    factors = [factor / per_mm**power for power in range(trend.degree, -1, -1)]
    in_overlap = _polynomial(trend.coefficients, trend.standard_errors, factors, "l")
    in_lambda = _polynomial(
        trend.coefficients_lambda_p, trend.standard_errors_lambda_p, [factor] * len(factors), "λp"
    )
    text = f"{in_overlap}\n= {in_lambda}"
    if trend.doubt:
        text += f"\nNot credible: {units.say(trend.doubt)}."
    return vars(trend) | {"quantity": f"{symbol}, {unit}", "polynomial": text}


def _polynomial(
    terms: Sequence[float], errors: Sequence[float] | None, factors: Sequence[float], symbol: str
) -> str:
    """The terms offset each other, so they keep more digits than their errors suggest."""
    parts = []
    for i, (term, factor) in enumerate(zip(terms, factors, strict=True)):
        value = f"{term * factor:.5g}"
        if errors is not None:
            value = f"({value}\xa0±\xa0{rounded(errors[i] * factor, 2)})"
        elif term < 0:
            value = f"({value})"
        parts.append(value + _POWERS[len(terms) - 1 - i].format(symbol))
    return " + ".join(parts)
