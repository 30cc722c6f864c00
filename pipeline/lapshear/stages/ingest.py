"""ingest: a campaign's files become one table. Bad cells are passed on for `validate` to list."""

from dataclasses import replace

from lapshear.intake import read_campaign
from lapshear.stages import store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def run(project: Project, campaign: str) -> Outcome:
    found = read_campaign(project.folder(RAW, campaign))
    # A linked folder goes by the link's name, as its results do.
    return Outcome({"campaign.json": store.dumps(replace(found, name=campaign))})
