"""`verify`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lapshear.analysis.results.design import Verification
from lapshear.api.design import Question
from lapshear.cli import design_options, options, subjects, terminal
from lapshear.errors import InputError, Problem
from lapshear.report import design
from lapshear.wording import Units

if TYPE_CHECKING:
    from lapshear.analysis.results.note import CalculationNote
    from lapshear.campaign import Campaign

EXAMPLES = {
    "verify": (
        "lapshear verify bracket.yaml",
        "lapshear verify my-campaign --for bracket.yaml --out bracket-note",
        "lapshear verify bracket.yaml --overlap 30mm --load 8kN --safety-factor 1.5",
    )
}
_NOT_PASSED = 3


def verify(
    path: design_options.Subject,
    file: design_options.For = None,
    series: design_options.Series = None,
    overlap: Annotated[
        float | None,
        typer.Option(
            parser=options.quantity("length"), metavar="LENGTH", help="Default: the joint file's."
        ),
    ] = None,
    width: design_options.Width = None,
    load: options.Load = None,
    safety_factor: design_options.SafetyFactor = None,
    allow_yield: design_options.AllowYield = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the calculation note into this folder."),
    ] = None,
    plot: design_options.Plot = None,
    assumptions: design_options.Assumptions = False,
    params: options.Params = None,
    as_json: options.Json = False,
    system: options.UnitSystem = None,
) -> None:
    """Check whether a joint as drawn carries its load."""
    from lapshear.analysis.design.curves import calculation_note

    if file is None and not subjects.is_joint_file(path):
        raise typer.BadParameter("Name the joint to check: a joint file as PATH, or with --for.")
    if out is not None and out.exists() and not out.is_dir():
        raise InputError(Problem(str(out), "this is a file", "Name a folder for the note."))
    question = Question(load, width, safety_factor, allow_yield)
    parts, units = subjects.parts(path, file, series, params, system, sizing=overlap is not None)
    notes, found = [], []
    with subjects.solving(file or path):
        for part in parts:
            joint = part.case.joint.changed(overlap=overlap or part.case.joint.overlap)
            part = replace(part, case=replace(part.case, joint=joint))
            if out is None and plot is None:
                found.append(question.verify(part))
            else:
                duty = question.duty(part.case)
                notes.append(calculation_note(part, duty, joint.overlap, width or joint.width))
                found.append(notes[-1].verification)

    if plot is not None:
        _plot(notes, plot, units)
    if out is not None:
        given = [key for key, value in {**vars(question), "overlap": overlap}.items() if value]
        _write(notes, out, units, file or path, parts[0].campaign, given)
    if as_json:
        terminal.say_json(found)
    else:
        _show(found, units, assumptions)
    if not all(one.passes for one in found):
        raise typer.Exit(_NOT_PASSED)


def _show(found: Sequence[Verification], units: Units, in_full: bool) -> None:
    """Checks with one answer share it. Unless `in_full`, only the weakest shows its chain."""
    weakest = min(found, key=lambda one: one.reserve_factor or math.inf)
    by_answer: dict[str, list[Verification]] = {}
    for one in found:
        answer = [design.verdict(one), design.loads_compared(one, units)]
        lines = design.in_brief(answer, one.warnings, units, in_full)
        if one.steps:
            lines.append(design.evidence_in_words(one, units))
        by_answer.setdefault("\n  ".join(lines), []).append(one)

    for text, alike in by_answer.items():
        first = alike[0]
        terminal.say(f"{'; '.join(units.say(one.label) for one in alike)}: {text}\n")
        if first.steps and (in_full or weakest in alike):
            terminal.say_table(design.chain(first, units))
            terminal.say()
        if in_full and first.assumptions:
            terminal.say_table(design.assumptions_table(first.assumptions, units), wrap=True)
            terminal.say()
    warnings = [warning for one in found for warning in one.warnings]
    for line in design_options.closing_lines(warnings, found[0].provenance, units):
        terminal.say(line)


def _plot(notes: Sequence["CalculationNote"], path: Path, units: Units) -> None:
    from lapshear.report.calculation_note import stamp
    from lapshear.report.figures import sizing, style

    draw = partial(sizing.checked_joints, notes)
    path.write_bytes(style.render(draw, stamp(notes[0]), path.suffix.lower()[1:], units))
    terminal.tell(f"Figure: {path}")


def _write(
    notes: Sequence["CalculationNote"],
    out: Path,
    units: Units,
    file: Path,
    campaign: "Campaign | None",
    options: Sequence[str],
) -> None:
    from lapshear.report.calculation_note import SIGNATURE, Origin, note_page
    from lapshear.stages import outputs
    from lapshear.stages.checksums import checksum

    origin = Origin(
        joint_file=file.name, options=options, checksums={file.name: checksum(file) or ""}
    )
    if campaign is not None:
        origin = origin.with_campaign(campaign)
    path = out / f"{file.stem}-note.html"
    outputs.replace_own(path, note_page(notes, origin, units), SIGNATURE)
    terminal.tell(f"Calculation note: {path}")
