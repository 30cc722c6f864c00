"""predict: failure loads by every method, and the analysis of joint files."""

from lapshear.analysis.predicting import predict
from lapshear.analysis.results import Fits, Reduced
from lapshear.report import tables
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def run(project: Project, campaign: str) -> Outcome:
    reduced = store.load(Reduced, project.folder("reduce", campaign) / "reduced.json")
    fits = store.load(Fits, project.folder("fit", campaign) / "fits.json")
    predicted = predict(reduced, fits, project.settings.predict)
    files = tables.csv_files(tables.predicted_tables(predicted, fits.provenance))
    return Outcome({"predicted.json": store.dumps(predicted), **files})
