"""The first screen: what was tested, the answer, and the one figure that fits the question."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.analysis.results.reduced import Judgement
from lapshear.report import acceptance, recommendation
from lapshear.report.figures import specimens, trends
from lapshear.report.figures.style import Figures, Picture, first_of, thinned
from lapshear.report.levels import (
    LEVEL_KEYS,
    coupon_size,
    headline_level,
    level_names,
    means,
    size_varies,
    with_errors,
)
from lapshear.report.results import Results, of_series
from lapshear.report.sections import experiments, joints, over_time
from lapshear.report.summary import Summary
from lapshear.settings import ReportSettings
from lapshear.wording.grammar import count

MOST_SERIES = 40  # in the figure of loads against the overlap
_COLUMNS = {"MPa": "tau_MPa", "N": "force_N"}
_NOMINAL_LEVEL = ["series", "nominal_overlap_mm", "nominal_width_mm"]


def scope(results: Results) -> str:
    """'40 specimens in 8 series: single-lap joints, overlap 12.5 mm, width 25 mm.'"""
    rows, levels = results.reduced.campaign.specimens, results.reduced.levels
    if rows.empty:
        return ""
    are_specimens = not rows["is_mean"].any() and levels["provenance"].iloc[0] != "reconstructed"
    text = count(len(rows), "specimen" if are_specimens else "row")
    if excluded := int((~rows["included"]).sum()):
        text += f" ({excluded} excluded)"
    if len(results.series) > 1:
        text += f" in {len(results.series)} series"
    parts = [f"{' and '.join(rows['joint'].unique())} joints"]
    if results.units.measured:
        parts = ["joints of unstated size"]
    for role in ("adhesive", "adherend"):
        names = rows[role].unique()
        if len(names) == 1 and names[0] not in ("", role):
            parts.append(f"{role} {names[0]}")
    for name in () if results.units.measured else ("overlap", "width"):
        if not size_varies(levels, f"{name}_mm"):
            usual = levels[f"{name}_mm"].mode().iloc[0]
            parts.append(f"{name} {results.units.show(usual, 'mm'):g}")
    return f"{text}: {', '.join(parts)}."


def overlap_answers(results: Results, summary: Summary) -> list[dict[str, object]]:
    """The answer of an overlap study, as a row for each series."""
    levels, units = with_errors(results.reduced.levels), results.units
    rows = []
    for fit, series in zip(results.fits.series, summary.series, strict=True):
        optimum, studied = fit.recommendation, fit.series in results.overlap_studies
        yields_first = recommendation.yields_first(optimum)
        has_optimum = optimum.status == "optimum"
        verdict_names_the_limit = yields_first or (has_optimum and bool(optimum.fall_pct))
        row = vars(series) | {
            "series": units.name(fit.series),
            "verdict": recommendation.verdict(optimum, units) if studied else "",
            "has_answer": studied and (yields_first or has_optimum),
            "interval": recommendation.interval(optimum, units),
            "limit": "",
            "means": means(dict(headline_level(of_series(levels, fit.series), fit)), units),
            "size": coupon_size(series.overlap_mm, series.width_mm, units),
            "basis": "",
            "is_poor": (series.prediction_error_pct or 0) > POOR_ERROR_PCT,
        }
        if studied and not verdict_names_the_limit:
            row["limit"] = recommendation.limit(optimum, units)
        if series.b_basis_N:
            row["basis"] = f"{units.show(series.b_basis_N, 'N', 'down'):rounded}"
        rows.append(row)
    return rows


def figure(results: Results, figures: Figures, settings: ReportSettings) -> Picture | None:
    reduced = results.reduced
    if results.question == "joints":
        return joints.overview(results.predicted.joints, figures)
    if results.question == "life":
        return over_time.life_figure(reduced.lives[0], results, figures, "overview")
    if results.leading_lots:
        return over_time.lots_figure(results.leading_lots, results, figures, "overview")
    if results.question == "conditions":
        study = reduced.conditions[0]
        return experiments.condition_figure(study, reduced.confidence, figures, "overview")
    if results.question == "effects" and reduced.effects:
        return experiments.leading_figure(results, figures)
    if results.question == "overlap":
        return _loads_against_overlap(results, figures)
    return _each_specimen(results, figures, settings)


def _loads_against_overlap(results: Results, figures: Figures) -> Picture:
    levels, fits = results.reduced.levels, results.fits.series
    caption = "Mean failure load against the overlap."
    if levels["sd_force_N"].notna().any():
        caption += " Bars are ± 1 SD."
    if levels["width_mm"].nunique() > 1:
        caption += " Widths scale by load per width."
    caption += first_of(MOST_SERIES, len(fits), "series")
    return figures.add("overview", partial(trends.overview, levels, fits[:MOST_SERIES]), caption)


def _each_specimen(results: Results, figures: Figures, settings: ReportSettings) -> Picture | None:
    """By sample. Forces are drawn where the limits are forces."""
    reduced = results.reduced
    rows = reduced.campaign.specimens[reduced.campaign.specimens["included"]]
    if len(rows) < 2:
        return None
    judgements = reduced.acceptance.judgements if reduced.acceptance else ()
    judged_in = {one.unit for one in judgements}
    unit = results.units.measured or ("N" if "N" in judged_in and "MPa" not in judged_in else "MPa")
    samples = list(_samples(results, rows, judgements, unit, settings.plot_points))
    each = "row" if rows["is_mean"].any() else "specimen"
    caption = f"Each {each}'s {'strength' if unit == 'MPa' else 'failure load'}"
    caption += ", the mean and the limits." if judgements else " and the mean."
    if len(samples) == 1 and len(samples[0].values) == len(rows) <= specimens.MOST_BARS:
        draw = partial(specimens.bars, rows["specimen"].tolist(), samples[0], unit)
        return figures.add("overview", draw, caption)
    if not judgements and len(reduced.levels) > 1:
        samples.sort(key=lambda one: -one.mean)
    elif len(samples) > specimens.MOST_SAMPLES:
        samples.sort(key=lambda one: not one.fails)
    caption += first_of(specimens.MOST_SAMPLES, len(samples), "samples")
    draw = partial(specimens.samples, samples[: specimens.MOST_SAMPLES], unit)
    return figures.add("overview", draw, caption)


def _samples(
    results: Results, rows: pd.DataFrame, judgements: tuple[Judgement, ...], unit: str, most: int
) -> Iterator[specimens.PlottedSample]:
    """Batches stand apart where they are judged, or where there is nothing else to set apart."""
    levels, column = results.reduced.levels, _COLUMNS[unit]
    by_batch = bool(judgements) or (len(levels) == 1 and rows["batch"].nunique() <= len(rows) / 2)
    groups = (rows if by_batch else rows.assign(batch="")).groupby(
        [*_NOMINAL_LEVEL, "batch"], sort=False
    )
    firsts = groups.head(1)[_NOMINAL_LEVEL].set_axis(LEVEL_KEYS, axis=1)
    rules = acceptance.of_each_sample(judgements)
    for level, (key, sample) in zip(
        level_names(firsts, levels, results.units), groups, strict=True
    ):
        series, *_, batch = key
        names = [level] if level else []
        if batch:
            names.append(
                f"batch {batch} (baseline)" if sample["baseline"].all() else f"batch {batch}"
            )
        judged, counts = rules.get(key, []), sample["n"].fillna(1)
        yield specimens.PlottedSample(
            name=", ".join(names) or results.units.name(str(series)),
            values=thinned(sample, max(most // groups.ngroups, 10))[column].to_numpy(),
            mean=float((sample[column] * counts).sum() / counts.sum()),
            limits={one.rule: one.limit for one in judged if one.unit == unit},
            fails=acceptance.fails(judged),
        )
