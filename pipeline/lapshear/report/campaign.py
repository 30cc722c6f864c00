"""A campaign's report, with its figures, its certificate and its workbook."""

from typing import Any

from lapshear.report import record
from lapshear.report.album import Album
from lapshear.report.answer import across_series
from lapshear.report.cautions import untold_checks
from lapshear.report.certificate import certificate, stated
from lapshear.report.grids import fitted, specimens, strength
from lapshear.report.grids.checks import check_tally, findings
from lapshear.report.grids.joints import summary_grid
from lapshear.report.headline import Results
from lapshear.report.html import page
from lapshear.report.sections import joints, opening, overlaps, studies
from lapshear.report.summary import Summary
from lapshear.report.workbook import workbook
from lapshear.settings import ReportSettings
from lapshear.wording.grammar import PROVENANCE


def report_files(results: Results, summary: Summary, settings: ReportSettings) -> dict[str, bytes]:
    campaign, analysed = results.reduced.campaign, results.predicted.joints
    album = Album(PROVENANCE[campaign.description.provenance], results.units)
    not_run, most = record.not_run_lines(results), settings.table_rows
    text = page(
        "campaign.html",
        results.units,
        summary=summary,
        campaign=campaign,
        scope=opening.scope(results),
        stated={name: text for name, text in stated(campaign).items() if text},
        overview=opening.figure(results, album, settings),
        tests=_tests(results, summary, album, settings) if results.fits.series else None,
        joint_summary=summary_grid(analysed),
        joints=joints.each(analysed, album, leading=results.question == "joints"),
        not_run=not_run,
        notes=[str(problem) for problem in campaign.problems if problem.severity == "note"],
        assumptions=results.predicted.assumptions,
        joint_models=joints.models(analysed),
        materials=record.materials(campaign),
        account=record.account(campaign),
        most=most,
    )
    files = {
        "report.html": text,
        "results.xlsx": workbook(record.sheets(results, summary, not_run)),
    }
    if results.fits.series:
        files["certificate.html"] = certificate(results, summary)
    return files | album.files


def _tests(
    results: Results, summary: Summary, album: Album, settings: ReportSettings
) -> dict[str, Any]:
    reduced, most = results.reduced, settings.table_rows
    levels, checks, rows = reduced.levels, reduced.diagnostics, reduced.campaign.specimens
    return {
        "answers": opening.overlap_rows(results, summary) if results.question == "overlap" else [],
        "across": across_series(results),
        "has_incoming": rows["held_out"].any(),
        "confidence": f"{100 * reduced.confidence:g} %",
        "acceptance": studies.acceptance(results, most),
        "strengths": strength.strengths(levels, reduced.confidence, most),
        "conditions": studies.conditions(results, album, most),
        "effects": studies.effects(results, album),
        "comparisons": studies.comparisons(results, most),
        "allowables": strength.allowables(levels, most),
        "series": overlaps.series(results, summary, album, settings),
        "most_drawn": overlaps.MOST_DRAWN,
        "law_heading": fitted.law_heading(results.units),
        "single_overlaps": overlaps.single_overlaps(results, most),
        "cohesive_laws": fitted.cohesive_laws(results.fits.laws, most),
        "law_notes": fitted.law_notes(results.fits.laws),
        "model_warnings": results.predicted.warnings,
        "shows_predictions": _has_own_law(results),
        "tally": check_tally(checks),
        "findings": findings(untold_checks(results), levels, most),
        "unchecked": findings(checks[checks["status"] == "not run"], levels, most),
        "specimens": specimens.specimens(rows, bool(results.overlap_studies), most),
        "exclusions": specimens.exclusions(rows, most),
        "appendix": [
            *overlaps.workings(results, album, settings),
            *overlaps.load_curves(results, album),
        ],
        "plot_points": settings.plot_points if len(rows) > settings.plot_points else 0,
    }


def _has_own_law(results: Results) -> bool:
    """Whether a prediction at a single overlap says anything of these tests.

    A data sheet's toughness does, but knows nothing of how a joint was treated or aged.
    """
    studied = results.reduced.conditions or results.reduced.effects
    return any(law.is_fitted or not studied for law in results.fits.laws)
