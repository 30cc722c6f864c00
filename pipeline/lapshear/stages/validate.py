"""validate: every error at once, or the rows grouped into series and levels."""

from lapshear.campaign import Campaign
from lapshear.records import validate
from lapshear.stages import store
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def run(project: Project, campaign: str) -> Outcome:
    checked = validate(store.load(Campaign, project.folder("ingest", campaign) / "campaign.json"))
    problems = store.dumps({"problems": checked.problems}, indent=1)
    files = {"campaign.json": store.dumps(checked), "problems.json": problems}
    return Outcome(files, checked.problems)
