"""`init` and `stage`."""

import signal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from lapshear.cli import terminal
from lapshear.errors import InputError, Problem
from lapshear.stages.graph import FIRST, LAST, STAGES
from lapshear.wording.grammar import count

if TYPE_CHECKING:
    from lapshear.stages.dvc_command import DvcCommand
    from lapshear.stages.project import Project
    from lapshear.stages.runner import StageRun
    from lapshear.stages.status import Failures

EXAMPLES = {"init": ("lapshear init lab",), "stage": ("lapshear stage fit",)}
_NAMES = [FIRST, *STAGES, LAST]
StageName = StrEnum("StageName", _NAMES)  # type: ignore[misc]


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")]) -> None:
    """Make a project, with a campaign to copy.

    A project of lapshear 0.1 is moved to today's form, and keeps your own stages and parameters.
    """
    from lapshear.stages import scaffold

    messages = {
        "made": f"Made {folder}. Put each campaign in a folder under {folder / 'data' / 'raw'}.",
        "moved": f"Moved {folder} to today's form. With git, commit the changes.",
        "kept": f"{folder} is a project already.",
    }
    terminal.say(messages[scaffold.init(folder)])
    terminal.say(
        f"Run `dvc repro` in it; the reports will be at {folder / 'reports' / 'index.html'}"
    )


def stage(
    name: Annotated[StageName, typer.Argument(metavar="NAME", help=", ".join(_NAMES))],
    force: Annotated[bool, typer.Option("--force", help="Redo unchanged campaigns too.")] = False,
) -> None:
    """Run one stage of the pipeline, as `dvc repro` does."""
    from lapshear.stages import fingerprint, scaffold, status

    project = _project_here(name)
    scaffold.adapt_to_this_machine(project.root)
    for file in status.keep_visible_to_dvc(project):
        terminal.tell(f"note: {file} hid lapshear's own files from DVC, and now exempts them.")
    if name == FIRST:
        terminal.say(fingerprint.run(project))
    elif name != LAST:
        _analyse(name.value, project, force)
    elif failed := status.failures(project, "report"):
        _fail(failed)
    else:
        terminal.say("No campaign had errors.")


def _project_here(stage: str) -> "Project":
    from lapshear.stages import scaffold
    from lapshear.stages.project import Project

    # The first step may run before DVC has pulled data/raw.
    if stage == FIRST and scaffold.has_stage(Path.cwd(), FIRST):
        return Project(Path.cwd())
    if project := Project.around(Path.cwd()):
        return project
    message = "this is no project: it needs data/raw/ and params.yaml"
    raise InputError(Problem(str(Path.cwd()), message, "Make one with `lapshear init DIR`."))


def _analyse(name: str, project: "Project", force: bool) -> None:
    from lapshear.stages import scaffold, status
    from lapshear.stages.dvc_command import running_command
    from lapshear.stages.runner import stages_to_renew_first

    dvc = running_command(project.root, project.folder(name))
    for earlier in stages_to_renew_first(name, project):
        terminal.tell(f"note: another release of lapshear ran {earlier}, so it is run again first.")
        terminal.warn(_run(earlier, project, False, dvc).warnings)
    run = _run(name, project, force or (dvc is not None and dvc.forces), dvc)
    terminal.warn(run.warnings)
    summary = f"{name}: {count(len(run.done), 'campaign')} done, {len(run.unchanged)} unchanged"
    if run.failed:
        summary += f", {len(run.failed)} with errors: {', '.join(run.failed)}"
    terminal.say(summary)
    if name == "report":
        terminal.say(f"Report: {project.folder('report') / 'index.html'}")
        if scaffold.upgrade.is_due(project.root):
            terminal.tell("note: to share this project, run `lapshear init .` in it once.")
    if not run.failed:
        return
    # DVC stops at a stage that fails, so the errors wait for the last one that it will run.
    if name == "report" and not scaffold.has_stage(project.root, LAST):
        status.mark_stages_with_work_left(project)  # A project of 0.1 has no first step to do it.
        _fail(run.failed)
    if dvc is None or dvc.ends_at(name):
        _fail(run.failed)


def _run(name: str, project: "Project", force: bool, dvc: "DvcCommand | None") -> "StageRun":
    """Stops at once on Ctrl-C, on SIGTERM, and when DVC is ended."""
    from lapshear.cli.progress import StageProgress
    from lapshear.stages.runner import run_stage

    def terminate(*_: object) -> NoReturn:
        raise SystemExit(128 + signal.SIGTERM)

    def tick(finished: int, total: int, names: list[str]) -> None:
        if dvc and dvc.has_ended():
            terminate()
        progress.show(finished, total, names)

    progress = StageProgress(name)
    usual_handler = signal.signal(signal.SIGTERM, terminate)
    try:
        return run_stage(name, project, tick, force)
    except (KeyboardInterrupt, SystemExit):
        progress.clear()
        terminal.tell(f"{name} was stopped. What it finished is saved: `dvc repro` goes on.")
        raise
    finally:
        progress.clear()
        signal.signal(signal.SIGTERM, usual_handler)


def _fail(failed: "Failures") -> NoReturn:
    summary = Problem("", f"no new results for {', '.join(failed)}", "Earlier reports are kept.")
    raise InputError([summary, *(error for errors in failed.values() for error in errors)])
