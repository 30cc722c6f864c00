"""ingest: a campaign's files become one table. Bad cells are passed on for `validate` to list."""

from collections.abc import Callable
from pathlib import Path

from lapshear.campaign import Campaign
from lapshear.errors import InputError, Problem
from lapshear.intake import read_campaign
from lapshear.stages import store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project
from lapshear.stages.runner import Outcome


def read(path: Path) -> Campaign:
    """As the pipeline reads it. What the pipeline leaves out, yet is asked for, is read whole."""
    project = _project_that_reads(path)
    return _read(project, path) if project else read_campaign(path)


def ignored_around(path: Path) -> Callable[[Path], bool] | None:
    """Tells the files that `read` leaves out of this campaign."""
    project = _project_that_reads(path)
    return project.ignored if project else None


def _project_that_reads(path: Path) -> Project | None:
    project = Project.around(path)
    return project if project and not project.ignored(path) and project.holds_raw(path) else None


def _read(project: Project, path: Path) -> Campaign:
    campaign = read_campaign(path, ignored=project.ignored)
    folder = path if path.is_dir() else path.parent
    # No key covers such a file, so a change to it would pass unseen.
    if hidden := [name for name in campaign.checksums if project.ignored(folder / name)]:
        message = "the campaign names this file, but .dvcignore hides it"
        remedy = "Take it out of .dvcignore."
        raise InputError(Problem(name, message, remedy) for name in hidden)
    return campaign


def run(project: Project, campaign: str) -> Outcome:
    return Outcome({"campaign.json": store.dumps(_read(project, project.folder(RAW, campaign)))})
