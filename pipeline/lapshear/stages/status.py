"""A stage's ledger: the campaigns that it could not finish, and a seal that says it ran through.

DVC skips a stage whose files look as they did. It is wrong about a failure that deserves another
try, a linked folder, and a file that was saved while the stage ran. Breaking the seal changes the
stage's output, so DVC runs it.
"""

from lapshear.errors import Problem
from lapshear.stages import outputs, store
from lapshear.stages.graph import STAGES
from lapshear.stages.project import Project

Failures = dict[str, tuple[Problem, ...]]
_ERRORS = "errors.json"
_SEAL = ".lapshear-done"


def failures(project: Project, stage: str) -> Failures:
    """The errors of each campaign that failed in this stage or before it."""
    if not (path := project.folder(stage) / _ERRORS).is_file():
        return {}
    return store.restore(Failures, store.read(path)["campaigns"])


def close(project: Project, stage: str, failed: Failures) -> None:
    folder = project.folder(stage)
    if failed:
        document = {"campaigns": dict(sorted(failed.items()))}
        outputs.write(folder / _ERRORS, store.dumps(document, indent=1))
    else:
        (folder / _ERRORS).unlink(missing_ok=True)
    outputs.write(folder / _SEAL, b"Without this file, DVC runs the stage again.\n")


def reopen(project: Project, stage: str) -> None:
    (project.folder(stage) / _SEAL).unlink(missing_ok=True)


def reopen_unfinished(project: Project) -> None:
    """Has DVC run every stage that has work left, whatever dvc.lock says."""
    campaigns = project.campaigns()
    for stage in STAGES:
        if (project.folder(stage) / _SEAL).exists() and (
            (project.folder(stage) / _ERRORS).exists()
            or project.orphans(stage, campaigns)
            or not all(project.is_current(stage, name) for name in campaigns)
        ):
            reopen(project, stage)
