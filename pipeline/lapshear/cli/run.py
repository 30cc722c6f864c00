"""`run`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import loading, options, terminal
from lapshear.errors import InputError, Problem
from lapshear.wording.grammar import PROVENANCE, count

EXAMPLES = {"run": ("lapshear run specimens.csv --out results",)}


def run(
    path: options.CampaignPath,
    out: Annotated[Path, typer.Option(help="The folder for the report, tables and figures.")],
    params: options.Params = None,
    system: options.UnitSystem = None,
) -> None:
    """Analyse one campaign and write its report, without DVC."""
    from lapshear.api.campaigns import analyse
    from lapshear.report.summary import Summary
    from lapshear.stages import store

    path = options.campaign_path(path)
    _refuse_raw_data(path, out)
    analysis = analyse(loading.load(path, system), options.params_for(path, params))
    progress = partial(terminal.progress, label="Fitting cohesive laws")
    analysis = replace(analysis, _progress=progress)
    with terminal.working("Analysing"):
        report = analysis.write(out)
    summary = store.load(Summary, out / "summary.json")
    if mark := PROVENANCE[summary.provenance]:
        terminal.say(f"{mark}.")
    for line in filter(None, (summary.acceptance_sentence, *summary.answer)):
        terminal.say(str(line))
    if summary.warnings:
        terminal.say(f"The report has {count(len(summary.warnings), 'warning')}.")
    terminal.say(f"Report: {report}")


def _refuse_raw_data(path: Path, out: Path) -> None:
    from lapshear.stages.graph import RAW
    from lapshear.stages.project import Project

    project = Project.around(out.resolve())
    in_raw = project is not None and out.resolve().is_relative_to(project.folder(RAW))
    if in_raw or out.resolve() == path.resolve():
        message = "results are never written among raw data"
        raise InputError(Problem(str(out), message, "Choose another folder for --out."))
