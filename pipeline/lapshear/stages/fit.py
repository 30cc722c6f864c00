"""fit: trends, the point-stress law and the optimum overlap."""

from lapshear.analysis.fit import fit
from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.reduced import Reduced
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome
from lapshear.tables.csv import csv_files
from lapshear.tables.fits import fit_tables


def files_of(fits: Fits) -> dict[str, bytes]:
    return {"fits.json": store.dumps(fits, indent=1), **csv_files(fit_tables(fits))}


def run(project: Project, campaign: str) -> Outcome:
    reduced = store.load(Reduced, project.folder("reduce", campaign) / "reduced.json")
    fits = store.with_stored_digits(fit(reduced, project.settings.fit))
    return Outcome(files_of(fits))
