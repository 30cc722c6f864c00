"""Whether a stage has work left: its failed campaigns, and the marker that tells DVC it is done.

DVC skips a stage whose files look as they did. It is wrong about a failure that deserves another
try, a linked folder, and a file that was saved while the stage ran. Removing the marker changes the
stage's output, so DVC runs it.
"""

from pathlib import Path

from lapshear.errors import Problem
from lapshear.stages import dvcignore, outputs, store
from lapshear.stages.checksums import checksum, digest
from lapshear.stages.graph import STAGES
from lapshear.stages.project import Project

# The errors of each campaign that failed.
Failures = dict[str, tuple[Problem, ...]]
_ERRORS = "errors.json"
_MARKER = ".lapshear-done"


def failures(project: Project, stage: str) -> Failures:
    """Of this stage, and of those before it."""
    path = project.folder(stage) / _ERRORS
    if not path.is_file():
        return {}
    return store.restore(Failures, store.read(path)["campaigns"])


def mark_done(project: Project, stage: str, failed: Failures) -> None:
    """The marker changes with any result, so DVC runs the next stage whatever else is hidden."""
    folder = project.folder(stage)
    if failed:
        document = {"campaigns": dict(sorted(failed.items()))}
        outputs.write(folder / _ERRORS, store.dumps(document, indent=1))
    else:
        (folder / _ERRORS).unlink(missing_ok=True)
    manifests = [folder / name / outputs.MANIFEST for name in project.campaigns()]
    results = digest([checksum(path) for path in (folder / _ERRORS, *manifests)])
    text = f"Without this file, DVC runs the stage again.\nResults: {results}\n"
    outputs.write(folder / _MARKER, text.encode())


def mark_unfinished(project: Project, stage: str) -> None:
    (project.folder(stage) / _MARKER).unlink(missing_ok=True)


def mark_stages_with_work_left(project: Project) -> None:
    """Has DVC run them, whatever dvc.lock says."""
    campaigns = project.campaigns()
    for stage in STAGES:
        if (project.folder(stage) / _MARKER).exists() and _has_work_left(project, stage, campaigns):
            mark_unfinished(project, stage)


def _has_work_left(project: Project, stage: str, campaigns: list[str]) -> bool:
    return (
        (project.folder(stage) / _ERRORS).exists()
        or bool(project.results_without_campaign(stage, campaigns))
        or not all(project.is_current(stage, name) for name in campaigns)
    )


def keep_visible_to_dvc(project: Project) -> list[Path]:
    """Exempts lapshear's own files from patterns such as `.*`. Gives each .dvcignore it changed.

    With a hidden marker, results would stay stale. Hidden manifests would not be pushed, so whoever
    pulls the results would have to compute them again.
    """
    folders = [project.folder(stage) for stage in STAGES]
    markers = [folder / _MARKER for folder in folders]
    manifests = [folder / "any campaign" / outputs.MANIFEST for folder in folders]
    return dvcignore.exempt(project.root, [*markers, *manifests])
