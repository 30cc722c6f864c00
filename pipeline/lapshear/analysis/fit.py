"""The fit step: each series' trends, laws, optimum overlap and design curve."""

from dataclasses import replace

import pandas as pd

from lapshear.analysis.calibration import Calibration, Progress, calibrate
from lapshear.analysis.overlap.design_curve import (
    EXTRAPOLATION_REACH,
    design_curve,
    extrapolated,
    why_not_extrapolated,
)
from lapshear.analysis.overlap.optimum import with_adherend_limits, with_optimum
from lapshear.analysis.overlap.point_stress import point_stress_laws
from lapshear.analysis.overlap.series_data import breakages, series_data, without_incoming_batches
from lapshear.analysis.overlap.trends import fit_saturation, fit_trends
from lapshear.analysis.overlap.widths import compare_widths
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.recommendation import TOO_FEW_OVERLAPS, Recommendation
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.series import each_series, joints_of, pick, without_scatter_in_balance
from lapshear.campaign import Description
from lapshear.findings import decisive, phrase
from lapshear.settings import FitSettings


def fit(reduced: Reduced, settings: FitSettings, progress: Progress = iter) -> Fits:
    """From calibration rows."""
    description = reduced.campaign.description
    if reduced.campaign.measured:
        return Fits(
            provenance=description.provenance,
            series=(),
            not_run=(NotRun("", phrase("analyses-of-sizes"), decisive("rule-needs-sizes")),),
            units=description.report.units,
            labels=reduced.campaign.labels,
        )
    reduced = without_incoming_batches(reduced)
    calibration = calibrate(reduced, progress)
    levels = reduced.levels.groupby("series")
    series, not_run = [], list(calibration.not_run)
    for name, rows in each_series(reduced.campaign):
        laws, why_no_law = point_stress_laws(rows, description)
        if why_no_law:
            not_run.append(NotRun(name, "point-stress law", why_no_law))
        one = replace(_without_curves(name, rows, description, calibration), power_laws=laws)
        if ((rows["role"] == "calibration") & (rows["force_N"] > 0)).any():
            own_levels = levels.get_group(name)
            one = _with_curves(one, rows, own_levels, description, calibration, settings)
        if not one.overlaps_mm:
            not_run.append(NotRun(name, "trends", decisive("trends-need-loads")))
        elif not one.trends:
            not_run.append(NotRun(name, "trends", decisive("trends-need-overlaps")))
        series.append(one)
    return Fits(
        provenance=description.provenance,
        series=tuple(series),
        not_run=tuple(not_run),
        laws=calibration.laws,
        units=description.report.units,
        labels=reduced.campaign.labels | calibration.labels,
    )


def _without_curves(
    name: str, rows: pd.DataFrame, description: Description, calibration: Calibration
) -> SeriesFit:
    """All that can be said of a series without fitting a curve to it."""
    used = rows[rows["role"] == "calibration"]
    width = float((used if len(used) else rows)["nominal_width_mm"].mode().iloc[0])
    recommendation = Recommendation(
        series=name,
        status=TOO_FEW_OVERLAPS,
        provenance=description.provenance,
        width_mm=width,
        tests=breakages(rows),
        predicted=calibration.curve_of(name),
    )
    if used.empty:
        recommendation = replace(recommendation, notes=(decisive("validation-rows-not-fitted"),))
    elif zeros := int((rows["force_N"] <= 0).sum()):
        note = decisive("no-size-is-safe", fell_apart=zeros, specimens=len(rows))
        recommendation = replace(recommendation, no_design=FELL_APART, notes=(note,))
    joints = joints_of(rows, description.materials, by="nominal_overlap_mm")
    return SeriesFit(
        series=name,
        width_mm=width,
        power_laws=(),
        recommendation=with_adherend_limits(recommendation, joints),
        cohesive=calibration.fits.get(name),
    )


def _with_curves(
    fit: SeriesFit,
    all_rows: pd.DataFrame,
    levels: pd.DataFrame,
    description: Description,
    calibration: Calibration,
    settings: FitSettings,
) -> SeriesFit:
    """With the trends, the optimum and, unless a specimen fell apart, the design curve."""
    widths = compare_widths(levels, fit.width_mm)
    is_pooled = all_rows["level"].isin(widths.pooled_levels)
    rows = all_rows[is_pooled & (all_rows["role"] == "calibration")]
    data = series_data(rows, fit.width_mm, description.provenance)
    if not data.means.any():
        return fit
    trends = fit_trends(rows, data, settings) if len(data.overlaps) >= 2 else ()
    saturation = fit_saturation(data) if len(data.overlaps) >= 3 else None
    recommendation = with_optimum(
        replace(fit.recommendation, notes=(*fit.recommendation.notes, *widths.notes)),
        kind=rows["joint"].iloc[0],
        data=data,
        fitted=(trends[0], saturation) if saturation else None,
        settings=settings,
    )

    cohesive = None
    law = calibration.law_of(fit.series)
    if law is not None and not law.is_poor and not why_not_extrapolated(recommendation, data):
        cohesive = calibration.curve_of(fit.series, EXTRAPOLATION_REACH * data.overlaps[-1])
        recommendation = replace(recommendation, predicted=cohesive)
    fit = replace(
        fit,
        overlaps_mm=tuple(data.overlaps.tolist()),
        trends=trends,
        saturation=saturation,
        recommendation=recommendation,
    )
    if (all_rows["force_N"] <= 0).any():
        return fit

    pooled_levels = levels[levels["level"].isin(widths.pooled_levels)]
    curve = design_curve(data, trends[0] if trends else None, pooled_levels, description.overrides)
    joints = joints_of(rows, description.materials, by="nominal_overlap_mm")
    longest_joint = pick(without_scatter_in_balance(joints), -1)
    curve = extrapolated(curve.with_widths(widths.shares), fit, data, cohesive, longest_joint)
    if description.temperature_change and joints.adherend_2 is not None:
        curve = replace(curve, has_mismatch=True)
    return replace(fit, recommendation=replace(recommendation, design=curve))
