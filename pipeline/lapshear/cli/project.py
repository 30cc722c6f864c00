"""`init` and `stage`."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import terminal
from lapshear.errors import InputError, Problem
from lapshear.stages.graph import STAGES
from lapshear.text import count

EXAMPLES = {"init": ("lapshear init lab",), "stage": ("lapshear stage fit",)}
StageName = StrEnum("StageName", list(STAGES))  # type: ignore[misc]


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")]) -> None:
    """Make a DVC project with a template campaign.

    In an existing project, it only renews the link to this installation.
    """
    from lapshear.stages import scaffold

    if scaffold.create(folder):
        terminal.say(
            f"Made {folder}. Put each campaign in a folder under {folder / 'data' / 'raw'}."
        )
    else:
        terminal.say(f"{folder} is a project already, and is now linked to this lapshear.")
    terminal.say(
        f"Run `dvc repro` in it; the reports will be at {folder / 'reports' / 'index.html'}"
    )


def stage(
    name: Annotated[StageName, typer.Argument(metavar="NAME", help=", ".join(STAGES))],
) -> None:
    """Run one stage of the project around here. `dvc repro` calls this."""
    from lapshear.stages import scaffold
    from lapshear.stages.project import Project
    from lapshear.stages.runner import run_stage

    if (project := Project.around(Path.cwd())) is None:
        message = "this is no project: it needs data/raw/ and params.yaml"
        raise InputError(Problem(str(Path.cwd()), message, "Make one with `lapshear init DIR`."))
    if scaffold.uses_installed_code(project.root):
        scaffold.link(project.root)
    done = run_stage(name.value, project, partial(terminal.progress, label=name.value))
    terminal.warn(done.warnings)
    terminal.say(
        f"{name.value}: {count(len(done.made), 'campaign')} done, {len(done.kept)} unchanged"
    )
    if name.value == "report":
        terminal.say(f"Report: {project.folder('report') / 'index.html'}")
