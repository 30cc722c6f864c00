"""predict: failure loads by every method, and the analysis of joint files."""

from lapshear.analysis.predict import predict
from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.reduced import Reduced
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome
from lapshear.tables.csv import csv_files
from lapshear.tables.predicted import predicted_tables


def run(project: Project, campaign: str) -> Outcome:
    reduced = store.load(Reduced, project.folder("reduce", campaign) / "reduced.json")
    fits = store.load(Fits, project.folder("fit", campaign) / "fits.json")
    predicted = store.with_stored_digits(predict(reduced, fits, project.settings.predict))
    files = csv_files(predicted_tables(predicted, fits.provenance))
    return Outcome({"predicted.json": store.dumps(predicted), **files})
