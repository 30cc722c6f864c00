"""reduce: stresses for each specimen and statistics for each level."""

from lapshear.analysis.reduce import reduce
from lapshear.campaign import Campaign
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome
from lapshear.tables.csv import csv_files
from lapshear.tables.reduced import reduced_tables
from lapshear.wording import Units


def run(project: Project, campaign: str) -> Outcome:
    checked = store.load(Campaign, project.folder("validate", campaign) / "campaign.json")
    reduced = store.with_stored_digits(reduce(checked, project.settings.reduce))
    files = csv_files(reduced_tables(reduced))
    return Outcome(
        {"reduced.json": store.dumps(reduced, units=Units(measured=checked.measured)), **files}
    )
