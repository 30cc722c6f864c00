"""ingest: a campaign's files become one table. Bad cells are passed on for `validate` to list."""

from lapshear.intake import read_campaign
from lapshear.stages import store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def run(project: Project, campaign: str) -> Outcome:
    return Outcome({"campaign.json": store.dumps(read_campaign(project.folder(RAW, campaign)))})
