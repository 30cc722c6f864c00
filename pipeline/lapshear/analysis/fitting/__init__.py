"""Trends, the point-stress law and the optimum overlap of each series, from calibration rows."""

from dataclasses import replace

import pandas as pd

from lapshear.analysis.fitting.design import design_curve, extended
from lapshear.analysis.fitting.optimum import recommend
from lapshear.analysis.fitting.power_law import calibrate
from lapshear.analysis.fitting.sample import Sample, sample_of
from lapshear.analysis.fitting.saturation import fit_saturation
from lapshear.analysis.fitting.trend import fit_trend
from lapshear.analysis.recommendation import Recommendation
from lapshear.analysis.results.fits import Fits, SeriesFit, Trend
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series, joints_of, pick, without_scatter_in_balance
from lapshear.inputs import Description
from lapshear.mechanics.adherend import known_section_load
from lapshear.settings import FitSettings


def fit(reduced: Reduced, settings: FitSettings) -> Fits:
    description, not_run = reduced.campaign.description, list[NotRun]()
    series = tuple(
        _fit_series(name, rows, description, settings, not_run)
        for name, rows in each_series(reduced.campaign)
    )
    return Fits(description.provenance, series, tuple(not_run))


def _fit_series(
    name: str,
    every_row: pd.DataFrame,
    description: Description,
    settings: FitSettings,
    not_run: list[NotRun],
) -> SeriesFit:
    laws, why_not = calibrate(every_row, description)
    if why_not:
        not_run.append(NotRun(name, "point-stress law", why_not))
    rows = every_row[every_row["role"] == "calibration"]
    if rows.empty:
        not_run.append(NotRun(name, "trends", "needs calibration rows"))
        width = float(every_row["nominal_width_mm"].iloc[0])
        found = Recommendation(
            series=name,
            status="too-few-overlaps",
            provenance=description.provenance,
            width_mm=width,
            notes=("Every row is for validation, and those are never fitted.",),
        )
        return SeriesFit(series=name, width_mm=width, power_laws=laws, recommendation=found)

    sample = sample_of(rows, description.provenance)
    trends = _trends(name, rows, sample, settings, not_run)
    saturation = fit_saturation(sample) if len(sample.overlaps) >= 3 else None
    joints = joints_of(rows, description.materials, by="nominal_overlap_mm")
    limit = known_section_load(joints, "yield_strength")
    yield_force = None if limit is None else float(limit.mean() * sample.width)
    force_trend = trends[0] if trends else None
    found = recommend(name, sample, force_trend, saturation, yield_force, settings)
    curve = design_curve(sample, force_trend, description.overrides)
    curve = extended(curve, found.status, pick(without_scatter_in_balance(joints), -1), laws)
    return SeriesFit(
        series=name,
        width_mm=sample.width,
        overlaps_mm=tuple(sample.overlaps.tolist()),
        trends=trends,
        saturation=saturation,
        power_laws=laws,
        recommendation=replace(found, design=curve),
    )


def _trends(
    name: str, rows: pd.DataFrame, sample: Sample, settings: FitSettings, not_run: list[NotRun]
) -> tuple[Trend, ...]:
    if len(sample.overlaps) < 2:
        not_run.append(NotRun(name, "trends", "needs tests at two or more overlaps"))
        return ()
    wanted = [
        ("force_N", sample.force, settings.force_degree),
        ("tau_MPa", rows["tau_MPa"].to_numpy(), settings.stress_degree),
    ]
    if rows["tau_red_MPa"].notna().all():
        wanted.append(("tau_red_MPa", rows["tau_red_MPa"].to_numpy(), settings.stress_degree))
    return tuple(fit_trend(*one, sample, settings.confidence) for one in wanted)
