"""`run`."""

from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import options, terminal
from lapshear.cli.check import load
from lapshear.errors import InputError, Problem
from lapshear.text import PROVENANCE

EXAMPLES = {"run": ("lapshear run specimens.csv --out results",)}


def run(
    path: options.CampaignPath,
    out: Annotated[Path, typer.Option(help="The folder for the report, tables and figures.")],
    params: options.Params = None,
) -> None:
    """Analyse one campaign and write its report, without DVC."""
    from lapshear.api.campaigns import analyse
    from lapshear.report.wording import verdict

    path = options.campaign_path(path)
    _refuse_raw_data(path, out)
    analysis = analyse(load(path), options.params_for(path, params))
    with terminal.working("Analysing"):
        report = analysis.write(out)
    if mark := PROVENANCE[analysis.campaign.description.provenance]:
        terminal.say(f"{mark}.")
    for name, found in analysis.recommendations.items():
        terminal.say(f"{name}: {verdict(found)}")
    terminal.say(f"Report: {report}")


def _refuse_raw_data(path: Path, out: Path) -> None:
    from lapshear.stages.graph import RAW
    from lapshear.stages.project import Project

    project = Project.around(out.resolve())
    in_raw = project is not None and out.resolve().is_relative_to(project.folder(RAW))
    if in_raw or out.resolve() == path.resolve():
        message = "results are never written among raw data"
        raise InputError(Problem(str(out), message, "Choose another folder for --out."))
