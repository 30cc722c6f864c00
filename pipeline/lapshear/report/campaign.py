"""A campaign's page, with its figures and its workbook."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from lapshear.analysis.joints.results import JointResult
from lapshear.analysis.results.fits import SeriesFit
from lapshear.report import joint_tables, record, series_tables, wording
from lapshear.report.figures import joints, predictions, specimens, style, trends
from lapshear.report.headline import Results
from lapshear.report.html import page
from lapshear.report.summary import Summary
from lapshear.report.units import SI
from lapshear.report.workbook import workbook
from lapshear.settings import ReportSettings
from lapshear.text import PROVENANCE

# Past this many series, the rest have their tables but no figures of their own.
_MOST_SERIES_DRAWN = 40


@dataclass
class _Album:
    """Draws figures for the page and keeps each as a file."""

    stamp: str
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, name: str, draw: Callable[[], Figure], stamp: str | None = None) -> bytes:
        slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
        picture = style.render(draw, self.stamp if stamp is None else stamp)
        self.files[f"figures/{len(self.files) + 1:02d}-{slug}.svg"] = picture
        return picture


def report_files(results: Results, summary: Summary, settings: ReportSettings) -> dict[str, bytes]:
    reduced, campaign = results.reduced, results.reduced.campaign
    album, most = _Album(PROVENANCE[campaign.description.provenance]), settings.table_rows
    overview = None
    if reduced.levels["overlap_mm"].nunique() > 1:
        drawn = results.fits.series[:_MOST_SERIES_DRAWN]
        overview = album.add("overview", partial(trends.overview, reduced.levels, drawn))
    not_run = record.not_run_lines(results)
    text = page(
        "campaign.html",
        summary=summary,
        campaign=campaign,
        overview=overview,
        not_run=not_run,
        forces=_forces(results, album, settings),
        comparisons=reduced.comparisons[:most],
        differences=series_tables.differences(reduced.comparisons, min(most, 60)),
        series=[
            _series(results, fit, album if i < _MOST_SERIES_DRAWN else None, settings)
            for i, fit in enumerate(results.fits.series)
        ],
        joint_summary=joint_tables.summary_grid(results.predicted.joints),
        joints=[_joint(one, album) for one in results.predicted.joints],
        specimens=series_tables.specimens(campaign.specimens, most),
        exclusions=series_tables.exclusions(campaign.specimens, most),
        notes=[str(problem) for problem in campaign.problems if problem.severity == "note"],
        assumptions=results.predicted.assumptions,
        materials=record.materials(results),
        plot_points=settings.plot_points if len(campaign.specimens) > settings.plot_points else 0,
        most=most,
    )
    book = workbook(record.sheets(results, summary, not_run))
    return {"report.html": text, "results.xlsx": book, **album.files}


def _series(
    results: Results, fit: SeriesFit, album: _Album | None, settings: ReportSettings
) -> dict[str, Any]:
    reduced, predicted, name = results.reduced, results.predicted, fit.series
    every_row, levels = (results.of(t, name) for t in (reduced.campaign.specimens, reduced.levels))
    loads, most = results.of(predicted.predictions, name), settings.table_rows
    figures = {}
    if album and fit.trends:
        rows = style.thinned(every_row[every_row["included"]], settings.plot_points)
        figures["trends"] = album.add(f"trends {name}", partial(trends.series_trends, rows, fit))
    if album and len(loads):
        laws = [law for law in fit.power_laws if law.lengths_mm]
        profiles = [profile for profile in predicted.profiles if profile.series == name]
        draw = partial(predictions.predictions, loads, laws, profiles, settings.plot_points)
        figures["predictions"] = album.add(f"predictions {name}", draw)
    points = reduced.campaign.curves.dropna()
    with_curve = every_row[every_row.index.isin(points["row"]) & (every_row["level"] >= 0)]
    if album and len(with_curve):
        figures["curves"] = album.add(
            f"curves {name}", partial(specimens.curves, with_curve, points)
        )
    noted = levels[levels["basis_note"] != ""]
    return {
        "name": name,
        "verdict": wording.verdict(fit.recommendation),
        "details": wording.details(fit.recommendation),
        "figures": figures,
        "levels": series_tables.levels(levels, most),
        "basis_notes": series_tables.grouped_by_level(noted, ["basis_note"], len(levels)),
        "diagnostics": series_tables.diagnostics(
            results.of(reduced.diagnostics, name), len(levels), most
        ),
        "trends": series_tables.trends(fit),
        "laws": [series_tables.law_sentence(law) for law in fit.power_laws],
        "recommended": len(loads) and series_tables.recommended(loads, most),
        "methods": len(loads) and series_tables.methods(results.of(predicted.methods, name), loads),
    }


def _forces(results: Results, album: _Album, settings: ReportSettings) -> bytes | None:
    """The compared specimens or, where no trend shows them, all of them."""
    reduced, table = results.reduced, results.reduced.campaign.specimens
    if not results.fits.series:
        return None
    table = table[table["included"]]
    shapes = [comparison.geometry for comparison in reduced.comparisons]
    if not shapes and not any(fit.trends for fit in results.fits.series):
        shapes = sorted(table["geometry"].unique())
    table = table[table["series"].isin(table["series"].unique()[:_MOST_SERIES_DRAWN])]
    groups = [table[table["geometry"] == shape] for shape in shapes[: specimens.MOST_PANELS]]
    groups = [style.thinned(rows, settings.plot_points) for rows in groups if len(rows)]
    return album.add("forces", partial(specimens.forces, groups)) if groups else None


def _joint(result: JointResult, album: _Album) -> dict[str, Any]:
    return {
        "result": result,
        "description": joint_tables.description(result, SI),
        "failure": joint_tables.failure_sentence(result),
        "capacity": joint_tables.capacity_sentence(result),
        "load": joint_tables.load_sentence(result),
        "figure": album.add(result.name, partial(joints.stresses, result), joints.STAMP),
        "limits": joint_tables.limits_grid(result),
        "steps": joint_tables.steps_grid(result),
        "sweeps": [
            (
                sweep.parameter,
                joint_tables.sweep_grid(sweep, result.joint.kind),
                album.add(
                    f"{result.name} {sweep.parameter}",
                    partial(joints.sweep, sweep, result.joint.kind),
                    joints.STAMP,
                ),
            )
            for sweep in result.sweeps
        ],
    }
