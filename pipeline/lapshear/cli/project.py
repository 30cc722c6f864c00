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
    from lapshear.stages.dvc import Caller
    from lapshear.stages.project import Project
    from lapshear.stages.runner import StageRun
    from lapshear.stages.status import Failures

EXAMPLES = {"init": ("lapshear init lab",), "stage": ("lapshear stage fit",)}
_NAMES = [FIRST, *STAGES, LAST]
StageName = StrEnum("StageName", _NAMES)  # type: ignore[misc]


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")]) -> None:
    """Make a DVC project with a template campaign.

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
    """Run one stage of the project around here. `dvc repro` calls this."""
    from lapshear.stages import fingerprint, scaffold, status
    from lapshear.stages.project import Project

    # The first step may run before DVC has pulled data/raw.
    is_root = name == FIRST and scaffold.runs(Path.cwd(), FIRST)
    if (project := Project(Path.cwd()) if is_root else Project.around(Path.cwd())) is None:
        message = "this is no project: it needs data/raw/ and params.yaml"
        raise InputError(Problem(str(Path.cwd()), message, "Make one with `lapshear init DIR`."))
    scaffold.adapt(project.root)
    if name == FIRST:
        terminal.say(fingerprint.run(project))
    elif name != LAST:
        _analyse(name.value, project, force)
    elif failed := status.failures(project, "report"):
        _fail(failed)
    else:
        terminal.say("No campaign had errors.")


def _analyse(name: str, project: "Project", force: bool) -> None:
    from lapshear.stages import dvc, scaffold, status

    caller = dvc.caller(project.root, project.folder(name))
    done = _run(name, project, force or bool(caller and caller.forces), caller)
    terminal.warn(done.warnings)
    failures = f", {len(done.failed)} with errors: {', '.join(done.failed)}" if done.failed else ""
    terminal.say(
        f"{name}: {count(len(done.made), 'campaign')} done, {len(done.kept)} unchanged{failures}"
    )
    if name == "report":
        terminal.say(f"Report: {project.folder('report') / 'index.html'}")
        if scaffold.upgrade.is_due(project.root):
            terminal.tell("note: to share this project, run `lapshear init .` in it once.")
    # DVC stops at a stage that fails, so the errors wait for the last one that it will run.
    ends_pipeline = name == "report" and not scaffold.runs(project.root, LAST)
    if done.failed and (caller is None or caller.ends_at(name) or ends_pipeline):
        if ends_pipeline:  # Then there is no first step to do this next time.
            status.reopen_unfinished(project)
        _fail(done.failed)


def _run(name: str, project: "Project", force: bool, caller: "Caller | None") -> "StageRun":
    """Stops at once on Ctrl-C, on SIGTERM, and when DVC is ended."""
    from lapshear.cli.progress import StageProgress
    from lapshear.stages.runner import run_stage

    def terminate(*_: object) -> NoReturn:
        raise SystemExit(128 + signal.SIGTERM)

    def tick(finished: int, total: int, names: list[str]) -> None:
        if caller and caller.is_gone():
            terminate()
        progress.show(finished, total, names)

    progress, usual = StageProgress(name), signal.signal(signal.SIGTERM, terminate)
    try:
        return run_stage(name, project, tick, force)
    except (KeyboardInterrupt, SystemExit):
        progress.clear()
        terminal.tell(f"{name} was stopped. What it finished is saved: `dvc repro` goes on.")
        raise
    finally:
        progress.clear()
        signal.signal(signal.SIGTERM, usual)


def _fail(failed: "Failures") -> NoReturn:
    summary = Problem("", f"no new results for {', '.join(failed)}", "Earlier reports are kept.")
    raise InputError([summary, *(error for errors in failed.values() for error in errors)])
