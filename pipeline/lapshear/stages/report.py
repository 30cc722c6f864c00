"""report: a campaign's pages, figures and workbook."""

from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.report.campaign_page import report_files
from lapshear.report.results import Results
from lapshear.report.summary import summarise
from lapshear.settings import ReportSettings
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def files_of(results: Results, settings: ReportSettings) -> dict[str, bytes]:
    summary = summarise(results)
    return {"summary.json": store.dumps(summary), **report_files(results, summary, settings)}


def run(project: Project, campaign: str) -> Outcome:
    results = Results(
        store.load(Reduced, project.folder("reduce", campaign) / "reduced.json"),
        store.load(Fits, project.folder("fit", campaign) / "fits.json"),
        store.load(Predicted, project.folder("predict", campaign) / "predicted.json"),
    )
    return Outcome(files_of(results, project.settings.report))
