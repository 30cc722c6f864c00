"""A campaign's report, with its figures, its certificate and its workbook."""

from typing import Any

import pandas as pd

from lapshear.report.answer import across_series, without_design_checks
from lapshear.report.cautions import checks_without_a_warning, warnings
from lapshear.report.certificate import (
    MOST_CERTIFICATES,
    certificate_files,
    certified_lots,
    lot_file,
    stated_details,
)
from lapshear.report.figures.style import Figures
from lapshear.report.html import page
from lapshear.report.joints import summary_table
from lapshear.report.recommendation import ALLOWABLE_CAUTION
from lapshear.report.results import Results
from lapshear.report.sections import (
    basis,
    checks,
    design_checks,
    experiments,
    geometry,
    joints,
    laws,
    opening,
    over_time,
    overlap,
    predictions,
    specimens,
    strength,
)
from lapshear.report.summary import Summary
from lapshear.report.workbook import workbook
from lapshear.settings import ReportSettings
from lapshear.tables.fits import fit_tables
from lapshear.tables.predicted import predicted_tables
from lapshear.tables.reduced import reduced_tables
from lapshear.wording.grammar import PROVENANCE


def report_files(results: Results, summary: Summary, settings: ReportSettings) -> dict[str, bytes]:
    campaign, units, analysed = results.reduced.campaign, results.units, results.predicted.joints
    figures = Figures(PROVENANCE[campaign.description.provenance], units)
    not_run, warned = basis.not_run(results), warnings(results, units)
    report = page(
        "campaign.html",
        units,
        summary=summary,
        campaign=campaign,
        warnings=warned,
        scope=opening.scope(results),
        stated={name: text for name, text in stated_details(campaign).items() if text},
        overview=opening.figure(results, figures, settings),
        tests=_tests(results, figures, settings) if results.series else None,
        answers=opening.overlap_answers(results, summary) if results.question == "overlap" else [],
        answer=without_design_checks(results),
        design_checks=design_checks.rows(results.predicted.checks, units),
        joint_summary=summary_table(analysed, units),
        joints=joints.sections(
            analysed, campaign.joints, figures, leading=results.question == "joints"
        ),
        not_run=not_run,
        notes=[one.text(units) for one in campaign.problems if one.severity == "note"],
        assumptions=list(dict.fromkeys(map(units.say, results.predicted.assumptions))),
        joint_models=joints.model_ranges(analysed, units),
        materials=basis.materials(campaign, units),
        sources=basis.sources(campaign),
        most=settings.table_rows,
    )
    files = {
        "report.html": report,
        "results.xlsx": workbook(_sheets(results, summary, warned, not_run)),
    }
    if results.series:
        files |= certificate_files(results, summary)
    return (
        files | design_checks.note_files(results.predicted.checks, campaign, units) | figures.files
    )


def _tests(results: Results, figures: Figures, settings: ReportSettings) -> dict[str, Any]:
    """The sections on the tests. Figures are numbered in this order."""
    reduced, units, most = results.reduced, results.units, settings.table_rows
    levels, diagnostics, rows = reduced.levels, reduced.diagnostics, reduced.campaign.specimens
    unchecked = diagnostics[diagnostics["status"] == "not run"]
    return {
        "across": across_series(results),
        "has_incoming": rows["held_out"].any(),
        "confidence": f"{100 * reduced.confidence:g} %",
        "acceptance": experiments.acceptance(results, most),
        "strengths": strength.strengths(levels, reduced.confidence, units, most),
        "drawings": [] if units.measured else geometry.specimen_drawings(reduced.campaign, units),
        "lives": over_time.lives(results, figures),
        "lots": over_time.lots(results, figures, most),
        "certificates": [
            (lot or "not recorded", lot_file(i, lot))
            for i, lot in enumerate(certified_lots(results)[:MOST_CERTIFICATES], 1)
        ],
        "conditions": experiments.conditions(results, figures, most),
        "effects": experiments.effects(results, figures),
        "comparisons": experiments.comparisons(results, most),
        "allowables": strength.allowables(levels, units, most),
        "series": overlap.sections(results, figures, settings),
        "most_drawn": overlap.MOST_DRAWN,
        "law_heading": laws.point_stress_heading(units),
        "single_overlaps": predictions.at_single_overlaps(results, most),
        "cohesive_laws": laws.cohesive_table(results.fits.laws, units, most),
        "law_notes": laws.cohesive_notes(results.fits.laws, units),
        "model_warnings": list(map(units.say, results.predicted.warnings)),
        "shows_predictions": predictions.concern_these_tests(results),
        "tally": checks.tally(diagnostics),
        "failed_checks": checks.table(checks_without_a_warning(results), levels, units, most),
        "unchecked": checks.table(unchecked, levels, units, most),
        "specimens": specimens.specimen_list(rows, bool(results.overlap_studies), units, most),
        "exclusions": specimens.exclusions(rows, units, most),
        "appendix": [
            *overlap.supporting_figures(results, figures, settings),
            *specimens.load_curves(results, figures),
        ],
        "plot_points": settings.plot_points if len(rows) > settings.plot_points else 0,
    }


def _sheets(
    results: Results, summary: Summary, warned: list[str], not_run: list[basis.NotRunLine]
) -> dict[str, pd.DataFrame]:
    campaign = results.reduced.campaign
    about = [
        ("title", summary.title),
        ("provenance", summary.provenance),
        ("source", campaign.description.source),
        ("caution", ALLOWABLE_CAUTION),
    ]
    if summary.acceptance:
        about.append(("verdict", summary.acceptance_sentence))
    about += [("answer", str(line)) for line in summary.answer]
    about += [("warning", warning) for warning in warned]
    about += [("not run", f"{line.analyses}: {line.reason}") for line in not_run]
    about += [(f"SHA-256 of {name}", checksum) for name, checksum in campaign.checksums.items()]
    return {
        **reduced_tables(results.reduced),
        **fit_tables(results.fits),
        **predicted_tables(results.predicted, summary.provenance),
        "about": pd.DataFrame(about, columns=["item", "value"]),
    }
