"""The first screen: what was tested, and the one figure that fits the question."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.analysis.results.reduced import Judgement
from lapshear.notation.rounding import rounded
from lapshear.report import wording
from lapshear.report.album import Album, Picture, first_of
from lapshear.report.answer import headline_level, means
from lapshear.report.figures import specimens, style, trends
from lapshear.report.grids.strength import level_names, place_columns, with_errors
from lapshear.report.headline import Results
from lapshear.report.sections import joints, studies
from lapshear.report.summary import Summary
from lapshear.settings import ReportSettings
from lapshear.wording.grammar import count

MOST_SERIES = 40  # in the figure of loads against the overlap
_COLUMNS = {"MPa": "tau_MPa", "N": "force_N"}
_SIZE = ["series", "nominal_overlap_mm", "nominal_width_mm"]


def scope(results: Results) -> str:
    """'40 specimens in 8 series: single-lap joints, 12.5 × 25 mm (overlap × width).'"""
    table, levels = results.reduced.campaign.specimens, results.reduced.levels
    if table.empty:
        return ""
    single = not table["is_mean"].any() and levels["provenance"].iloc[0] != "reconstructed"
    text = count(len(table), "specimen" if single else "row")
    if excluded := int((~table["included"]).sum()):
        text += f" ({excluded} excluded)"
    if len(results.fits.series) > 1:
        text += f" in {len(results.fits.series)} series"
    parts = [f"{' and '.join(table['joint'].unique())} joints"]
    parts += [
        f"{role} {names[0]}"
        for role in ("adhesive", "adherend")
        if len(names := table[role].unique()) == 1 and names[0] not in ("", role)
    ]
    sizes = {"overlap": levels["overlap_mm"], "width": levels["width_mm"]}
    parts += [
        f"{name} {values.mode().iloc[0]:g} mm"
        for name, values in sizes.items()
        if f"{name}_mm" not in place_columns(levels)
    ]
    return f"{text}: {', '.join(parts)}."


def overlap_rows(results: Results, summary: Summary) -> list[dict[str, object]]:
    """The answer of an overlap study, as a row for each series."""
    rows, levels, units = [], with_errors(results.reduced.levels), results.units
    unit, factor = units.of("N")
    for fit, one in zip(results.fits.series, summary.series, strict=True):
        level = dict(headline_level(results.of(levels, fit.series), fit))
        basis = one.b_basis_N and f"{rounded(one.b_basis_N * factor, side='down')} {unit}"
        has_answer = one.verdict and wording.verdict(fit.recommendation)[0].isdigit()
        rows.append(
            vars(one)
            | {"means": means(level, units), "basis": basis, "has_answer": has_answer}
            | {"is_poor": (one.prediction_error_pct or 0) > POOR_ERROR_PCT}
            | {"size": f"{one.overlap_mm:g} × {one.width_mm:g} mm"}
        )
    return rows


def figure(results: Results, album: Album, settings: ReportSettings) -> Picture | None:
    reduced, name = results.reduced, "overview"
    if results.question == "joints":
        return joints.overview(results.predicted.joints, album)
    if results.question == "conditions":
        return studies.condition_figure(reduced.conditions[0], reduced.confidence, album, name)
    if results.question == "effects" and reduced.effects:
        return studies.interaction_figure(reduced.effects, album, name)
    if results.question == "overlap":
        every = results.fits.series
        caption = "Mean failure load against the overlap."
        caption += " Bars are ± 1 SD." * bool(reduced.levels["sd_force_N"].notna().any())
        caption += " Widths scale by load per width." * (reduced.levels["width_mm"].nunique() > 1)
        caption += first_of(MOST_SERIES, len(every), "series")
        return album.add(
            name, partial(trends.overview, reduced.levels, every[:MOST_SERIES]), caption
        )
    return strengths_figure(results, album, settings, name)


def strengths_figure(
    results: Results, album: Album, settings: ReportSettings, name: str
) -> Picture | None:
    """Each specimen, by sample. Forces are drawn where the limits are forces."""
    reduced, table = results.reduced, results.reduced.campaign.specimens
    rows, judgements = (
        table[table["included"]],
        reduced.acceptance.judgements if reduced.acceptance else (),
    )
    if len(rows) < 2:
        return None
    judged_in = {one.unit for one in judgements}
    unit = "N" if "N" in judged_in and "MPa" not in judged_in else "MPa"
    every = list(_samples(rows, reduced.levels, judgements, unit, settings.plot_points))
    what = "Each specimen's " + ("strength" if unit == "MPa" else "failure load")
    what = what.replace("specimen", "row") if rows["is_mean"].any() else what
    caption = what + (", the mean and the limits." if judgements else " and the mean.")
    if len(every) == 1 and len(every[0].values) == len(rows) <= specimens.MOST_BARS:
        return album.add(
            name, partial(specimens.bars, rows["specimen"].tolist(), every[0], unit), caption
        )
    if not judgements and len(reduced.levels) > 1:
        every.sort(key=lambda one: -one.mean)
    elif len(every) > specimens.MOST_SAMPLES:
        every.sort(key=lambda one: not one.fails)
    caption += first_of(specimens.MOST_SAMPLES, len(every), "samples")
    return album.add(
        name, partial(specimens.samples, every[: specimens.MOST_SAMPLES], unit), caption
    )


def _samples(
    rows: pd.DataFrame,
    levels: pd.DataFrame,
    judgements: tuple[Judgement, ...],
    unit: str,
    most: int,
) -> Iterator[specimens.Sample]:
    """Batches stand apart where they are judged, or where there is nothing else to set apart."""
    by_batch = bool(judgements) or (len(levels) == 1 and rows["batch"].nunique() <= len(rows) / 2)
    rules: dict[tuple, list[Judgement]] = {}
    for one in judgements:
        rules.setdefault((one.series, one.overlap_mm, one.width_mm, one.batch), []).append(one)
    rows = rows if by_batch else rows.assign(batch="")
    groups = rows.groupby([*_SIZE, "batch"], sort=False)
    firsts = groups.head(1)[_SIZE].set_axis(["series", "overlap_mm", "width_mm"], axis=1)
    for place, (key, own) in zip(level_names(firsts, levels), groups, strict=True):
        judged, values = rules.get(key, []), own[_COLUMNS[unit]]
        batch = f"batch {key[-1]}" * bool(key[-1]) + " (baseline)" * bool(
            key[-1] and own["baseline"].all()
        )
        yield specimens.Sample(
            name=", ".join(filter(None, (place, batch))) or str(key[0]),
            values=style.thinned(own, max(most // groups.ngroups, 10))[_COLUMNS[unit]].to_numpy(),
            mean=float((values * own["n"].fillna(1)).sum() / own["n"].fillna(1).sum()),
            limits={one.rule: one.limit for one in judged if one.unit == unit},
            fails=any(one.result == "fail" for one in judged),
        )
