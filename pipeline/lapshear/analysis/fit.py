"""Trends, the laws and the optimum overlap of each series, from calibration rows."""

from dataclasses import replace

import pandas as pd

from lapshear.analysis.calibration import Calibration, Progress, calibrate
from lapshear.analysis.overlap import point_stress as power_law
from lapshear.analysis.overlap import shape
from lapshear.analysis.overlap.design import design_curve
from lapshear.analysis.overlap.extension import REACH, extended, why_no_longer
from lapshear.analysis.overlap.optimum import recommend, with_adherend_limits
from lapshear.analysis.overlap.qualified import qualified
from lapshear.analysis.overlap.sample import Sample, sample_of
from lapshear.analysis.overlap.saturation import fit_saturation
from lapshear.analysis.overlap.trend import fit_trend
from lapshear.analysis.overlap.widths import breakages, compare_widths
from lapshear.analysis.results.fits import Fits, SeriesFit, Trend
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.recommendation import Recommendation
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.series import each_series, joints_of, pick, without_scatter_in_balance
from lapshear.campaign import Description
from lapshear.settings import FitSettings


def fit(
    reduced: Reduced, settings: FitSettings, always: bool = False, progress: Progress = iter
) -> Fits:
    """With `always`, a cohesive law is fitted even to a single geometry."""
    reduced = qualified(reduced)
    description, calibration = reduced.campaign.description, calibrate(reduced, always, progress)
    levels, series, not_run = reduced.levels.groupby("series"), [], list(calibration.not_run)
    for name, rows in each_series(reduced.campaign):
        laws, why_not = power_law.calibrate(rows, description)
        one = replace(_untrended(name, rows, description, calibration), power_laws=laws)
        if ((rows["role"] == "calibration") & (rows["force_N"] > 0)).any():
            one = _trended(one, rows, levels.get_group(name), description, calibration, settings)
        series.append(one)
        if why_not:
            not_run.append(NotRun(name, "point-stress law", why_not))
        if not one.trends:
            needs = "tests at two or more overlaps" if one.overlaps_mm else "calibration loads"
            not_run.append(NotRun(name, "trends", f"needs {needs}"))
    return Fits(
        description.provenance,
        tuple(series),
        tuple(not_run),
        calibration.laws,
        description.report.units,
    )


def _untrended(
    name: str, rows: pd.DataFrame, description: Description, calibration: Calibration
) -> SeriesFit:
    """All that can be said of a series without fitting a curve to it."""
    used = rows[rows["role"] == "calibration"]
    width = float((used if len(used) else rows)["nominal_width_mm"].mode().iloc[0])
    found = Recommendation(
        series=name,
        status="too-few-overlaps",
        provenance=description.provenance,
        width_mm=width,
        tests=breakages(rows),
        predicted=calibration.curve_of(name),
    )
    if used.empty:
        found = replace(found, notes=("Every row is for validation, and those are never fitted.",))
    elif zeros := int((rows["force_N"] <= 0).sum()):
        note = f"{zeros} of {len(rows)} specimens fell apart without load: no size is safe."
        found = replace(found, no_design=FELL_APART, notes=(note,))
    joints = joints_of(rows, description.materials, by="nominal_overlap_mm")
    return SeriesFit(
        series=name,
        width_mm=width,
        power_laws=(),
        recommendation=with_adherend_limits(found, joints),
        cohesive=calibration.fits.get(name),
    )


def _trended(
    start: SeriesFit,
    every_row: pd.DataFrame,
    levels: pd.DataFrame,
    description: Description,
    calibration: Calibration,
    settings: FitSettings,
) -> SeriesFit:
    widths = compare_widths(levels, start.width_mm)
    rows = every_row[every_row["level"].isin(widths.pooled) & (every_row["role"] == "calibration")]
    sample = sample_of(rows, start.width_mm, description.provenance)
    if not sample.means.any():
        return start
    trends = _trends(rows, sample, settings) if len(sample.overlaps) >= 2 else ()
    saturation = fit_saturation(sample) if len(sample.overlaps) >= 3 else None
    found = replace(start.recommendation, notes=(*start.recommendation.notes, *widths.notes))
    curves = (trends[0], saturation) if saturation else None
    found = recommend(found, rows["joint"].iloc[0], sample, curves, settings)
    law, model = calibration.law_of(start.series), None
    if law is not None and not law.is_poor and not why_no_longer(found, sample):
        model = calibration.curve_of(start.series, REACH * sample.overlaps[-1])
        found = replace(found, predicted=model)
    overlaps = tuple(sample.overlaps.tolist())
    fit = replace(
        start, overlaps_mm=overlaps, trends=trends, saturation=saturation, recommendation=found
    )
    if (every_row["force_N"] <= 0).any():
        return fit
    pooled = levels[levels["level"].isin(widths.pooled)]
    curve = replace(
        design_curve(sample, trends[0] if trends else None, pooled, description.overrides),
        widths_mm=widths.tested,
        width_shares=widths.shares,
        width_notes=widths.warnings,
    )
    joints = joints_of(rows, description.materials, by="nominal_overlap_mm")
    curve = extended(curve, fit, sample, model, pick(without_scatter_in_balance(joints), -1))
    return replace(fit, recommendation=replace(found, design=curve))


def _trends(rows: pd.DataFrame, sample: Sample, settings: FitSettings) -> tuple[Trend, ...]:
    wanted = [
        ("force_N", sample.force, settings.force_degree),
        ("tau_MPa", rows["tau_MPa"].to_numpy(), settings.stress_degree),
    ]
    if rows["tau_red_MPa"].notna().all():
        wanted.append(("tau_red_MPa", rows["tau_red_MPa"].to_numpy(), settings.stress_degree))
    force, *stresses = (fit_trend(*one, sample, settings.confidence) for one in wanted)
    return replace(force, doubt=shape.doubt(force, sample)), *stresses
