"""The stages from reduce to report for one campaign, without a project."""

from lapshear.analysis.calibration import Progress
from lapshear.analysis.fit import fit
from lapshear.analysis.predict import predict
from lapshear.analysis.reduce import reduce
from lapshear.campaign import Campaign
from lapshear.report.headline import Results
from lapshear.settings import Settings
from lapshear.stages import fit as fit_stage
from lapshear.stages import report as report_stage
from lapshear.stages.store import as_stored
from lapshear.tables.csv import csv_files
from lapshear.tables.predicted import predicted_tables
from lapshear.tables.reduced import reduced_tables


def result_files(
    campaign: Campaign, settings: Settings, progress: Progress = iter
) -> dict[str, bytes]:
    """The very bytes that `dvc repro` writes, since each step gets what the last would store."""
    reduced = reduce(campaign, settings.reduce)
    files = csv_files(reduced_tables(reduced))
    reduced = as_stored(reduced)

    fits = fit(reduced, settings.fit, progress=progress)
    files |= fit_stage.files_of(fits)
    fits = as_stored(fits)

    predicted = predict(reduced, fits, settings.predict)
    files |= csv_files(predicted_tables(predicted, fits.provenance))
    results = Results(reduced, fits, as_stored(predicted))
    return files | report_stage.files_of(results, settings.report)
