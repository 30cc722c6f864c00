"""Each overlap study with its predictions, and the figures behind them."""

from functools import partial
from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.report import wording
from lapshear.report.album import Album, Picture, first_of
from lapshear.report.figures import predictions, specimens, style, trends
from lapshear.report.grids import fitted
from lapshear.report.grids import predictions as grids
from lapshear.report.grids.strength import level_names
from lapshear.report.headline import Results
from lapshear.report.summary import SeriesSummary, Summary
from lapshear.settings import ReportSettings

# Past these many series, the rest have their tables but no figures of their own.
MOST_DRAWN, MOST_WORKINGS = 24, 6
_TRENDS = "Results and trends against the overlap. The trends hold only over the tested overlaps."
_PREDICTIONS = "Predictions and tests. A fitted law is shown on its own calibration levels too."


def series(
    results: Results, summary: Summary, album: Album, settings: ReportSettings
) -> list[dict[str, Any]]:
    """Where a condition leads, the many small overlap studies get no figures."""
    drawn = MOST_DRAWN if results.question == "overlap" else 0
    summaries = {one.series: one for one in summary.series}
    return [
        _series(results, fit, summaries[name], album if i < drawn else None, settings)
        for i, (name, fit) in enumerate(results.overlap_studies.items())
    ]


def _rows(results: Results, fit: SeriesFit, settings: ReportSettings) -> pd.DataFrame:
    rows = results.of(results.reduced.campaign.specimens, fit.series)
    return style.thinned(rows[rows["included"]], settings.plot_points)


def _series(
    results: Results,
    fit: SeriesFit,
    summary: SeriesSummary,
    album: Album | None,
    settings: ReportSettings,
) -> dict[str, Any]:
    name, found, units = fit.series, fit.recommendation, results.units
    loads = results.of(results.predictions, name)
    figures = {}
    if album and fit.trends:
        draw = partial(trends.series_trends, _rows(results, fit, settings), fit)
        caption = _TRENDS + " That of the load is not credible." * bool(fit.trends[0].doubt)
        figures["trends"] = album.add(f"trends {name}", draw, caption)
    prediction = _prediction(results, loads, settings.table_rows)
    if album and prediction and prediction["has_loads"]:
        draw = partial(predictions.predictions, loads, fit)
        figures["predictions"] = album.add(f"predictions {name}", draw, _PREDICTIONS)
    return {
        "summary": summary,
        "details": [*wording.details(found), *wording.paper_lines(found)],
        "figures": figures,
        "trends": fitted.trends(fit, units),
        "laws": [fitted.law_sentence(law, units) for law in fit.power_laws],
        "prediction": prediction,
    }


def _prediction(results: Results, loads: pd.DataFrame, most: int) -> dict[str, Any] | None:
    """The adherend's own limits are no prediction of a bond."""
    if (loads["model"] == "adherend").all():
        return None
    scores, table = results.predicted.methods, grids.loads(loads, most)
    recommended = loads["method"][loads["model"] == "recommended"].unique()
    papers = grids.papers_methods(loads)
    return {
        "table": table,
        "has_loads": bool(papers or len(recommended)),
        "papers": bool(papers),
        "recommended": "; ".join(recommended),
        "remarks": grids.remarks(loads),
        "starred": any(cell.endswith(" *") for row in table.rows for cell in row),
        "methods": grids.methods(scores[scores["series"].isin(loads["series"])], loads, most),
    }


def single_overlaps(results: Results, most: int) -> dict[str, Any] | None:
    """The predictions for series of one overlap, together."""
    loads = results.predictions
    return _prediction(results, loads[~loads["series"].isin(list(results.overlap_studies))], most)


def workings(results: Results, album: Album, settings: ReportSettings) -> list[Picture]:
    fits = [fit for fit in results.overlap_studies.values() if fit.trends]
    fits = fits if results.question == "overlap" else []
    pictures: list[Picture] = []
    for fit in fits[:MOST_WORKINGS]:
        profiles = [one for one in results.predicted.profiles if one.series == fit.series]
        rows = _rows(results, fit, settings)
        draw = partial(predictions.workings, rows, fit, profiles, settings.plot_points)
        caption = (
            f"{fit.series}: what stands behind its trend{' and predictions' * bool(profiles)}."
        )
        if len(pictures) == MOST_WORKINGS - 1 < len(fits) - 1:
            caption += f" The other {len(fits) - MOST_WORKINGS} series are not drawn."
        pictures.append(album.add(f"workings {fit.series}", draw, caption))
    return pictures


def load_curves(results: Results, album: Album) -> list[Picture]:
    campaign, levels = results.reduced.campaign, results.reduced.levels
    points, table = campaign.curves.dropna(), campaign.specimens
    if points.empty:
        return []
    rows = table[table.index.isin(points["row"]) & table["level"].isin(levels["level"])]
    short = levels.assign(series=style.labels(levels["series"].tolist(), 16))
    names = dict(zip(levels["level"], level_names(short, levels), strict=True))
    every = [(names[level], own) for level, own in rows.groupby("level")]
    shown = every[: specimens.MOST_PANELS * specimens.MOST_FIGURES]
    caption = (
        "The load curves of each level; an excluded specimen's is grey. Crosshead travel includes "
        "the machine's own compliance." + first_of(len(shown), len(every), "levels")
    )
    return [
        album.add(
            "curves", partial(specimens.curves, shown[i:][: specimens.MOST_PANELS], points), caption
        )
        for i in range(0, len(shown), specimens.MOST_PANELS)
    ]
