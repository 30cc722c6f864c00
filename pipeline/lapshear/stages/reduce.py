"""reduce: stresses for each specimen and statistics for each level."""

from lapshear.analysis.reducing import reduce
from lapshear.inputs import Campaign
from lapshear.report import tables
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def run(project: Project, campaign: str) -> Outcome:
    checked = store.load(Campaign, project.folder("validate", campaign) / "campaign.json")
    reduced = reduce(checked, project.settings.reduce)
    files = tables.csv_files(tables.reduced_tables(reduced))
    return Outcome({"reduced.json": store.dumps(reduced), **files})
