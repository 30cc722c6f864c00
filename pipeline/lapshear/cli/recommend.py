"""`recommend`."""

import math
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lapshear.analysis.results.recommendation import (
    NO_ANSWER,
    Recommendation,
    Sizing,
)
from lapshear.analysis.sizing import paper_overlap, paper_sizing, size
from lapshear.cli import options, subjects, terminal
from lapshear.report import recommendation
from lapshear.wording import Units
from lapshear.wording.grammar import PROVENANCE

EXAMPLES = {
    "recommend": (
        "lapshear recommend muller-herak",
        "lapshear recommend my-campaign --load 8kN --width 40mm --safety-factor 1.5",
        "lapshear recommend my-campaign --for bracket.yaml --load 12kN --plot size.png",
        "lapshear recommend bracket.yaml --load 12kN",
    )
}
_PATH = "A campaign folder, a bare table, in a project a campaign's name, or a joint file."
# What a recommendation holds for sizing and drawing, and the JSON leaves out.
_INNER = ("design", "no_design", "tests", "predicted")


@dataclass(frozen=True)
class _Question:
    """`load` includes the safety factor."""

    load: float | None
    width: float | None
    allow_yield: bool

    def sizing(self, optimum: Recommendation) -> Sizing | None:
        return size(optimum, self.load, self.width, 1.0, self.allow_yield) if self.load else None


def recommend(
    path: Annotated[Path, typer.Argument(metavar="PATH", help=_PATH)],
    part: Annotated[
        Path | None,
        typer.Option(
            "--for", metavar="JOINT.yaml", help="Size this joint with the campaign's law."
        ),
    ] = None,
    series: Annotated[str | None, typer.Option(help="A series' name, or a part of it.")] = None,
    width: Annotated[
        float | None,
        typer.Option(
            parser=options.quantity("length"),
            metavar="LENGTH",
            help="Default: as tested, or the joint file's.",
        ),
    ] = None,
    load: options.Load = None,
    safety_factor: Annotated[float, typer.Option(min=1, help="Multiplies the load.")] = 1.0,
    allow_yield: Annotated[
        bool, typer.Option("--allow-yield", help="Size past the adherend's yield force.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Save load against overlap as .png, .svg or .pdf.")
    ] = None,
    params: options.Params = None,
    as_json: options.Json = False,
    system: options.UnitSystem = None,
) -> None:
    """Give the optimum overlap, or the shortest for a load."""
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise typer.BadParameter("--plot takes a file that ends in .png, .svg or .pdf.")
    if not subjects.is_joint_file(path):
        path = options.campaign_path(path)
        read = subjects.campaign if part is None else partial(subjects.part, part)
        subject = read(path, series, params, system)
    elif part or series:
        raise typer.BadParameter("--for and --series need a campaign as PATH, not a joint file.")
    else:
        subject = subjects.joint(path, allow_yield, params, system)
    load = load or subject.load
    if not math.isfinite(safety_factor) or (safety_factor != 1 and load is None):
        raise typer.BadParameter("--safety-factor takes a finite number, and needs --load.")
    question = _Question(load * safety_factor if load else None, width, allow_yield)
    answers = [(optimum, question.sizing(optimum)) for optimum in subject.recommendations]
    if plot is not None:
        _plot(answers, width, plot, subject.units)
    if as_json:
        terminal.say_json([_record(optimum, sizing, question) for optimum, sizing in answers])
    else:
        terminal.say(_text(answers, question, subject.units))


def _text(
    answers: list[tuple[Recommendation, Sizing | None]], question: _Question, units: Units
) -> str:
    """Each answer, then what stands behind it; last, what holds for all."""
    blocks, unanswered = [], []
    all_for_validation = all(optimum.is_validation_only for optimum, _ in answers)
    for optimum, sizing in answers:
        if optimum.is_validation_only and not all_for_validation:
            unanswered.append(units.name(optimum.series))
            continue
        lines = recommendation.answer(optimum, sizing, units, question.width, question.allow_yield)
        blocks.append(f"{units.name(optimum.series)}: " + "\n  ".join(lines))
    if unanswered:
        blocks.append(f"For validation only, so without an answer: {'; '.join(unanswered)}.")
    first, _ = answers[0]
    if mark := PROVENANCE.get(first.provenance):
        blocks.append(f"{mark}.")
    from_tests = first.design.from_tests if first.design else first.status != NO_ANSWER
    if from_tests:
        blocks.append(recommendation.ALLOWABLE_CAUTION)
    return "\n\n".join(blocks)


def _record(optimum: Recommendation, sizing: Sizing | None, question: _Question) -> dict[str, Any]:
    load, width, allow_yield = question.load, question.width, question.allow_yield
    record = {key: value for key, value in vars(optimum).items() if key not in _INNER}
    record["paper_sizing"] = paper_sizing(optimum, load, allow_yield)[0]
    if width and optimum.lambda_p:
        record["paper_overlap_for_width_mm"] = paper_overlap(optimum, width, load, allow_yield)
    return record | (vars(sizing) if sizing else {})


def _plot(
    answers: list[tuple[Recommendation, Sizing | None]],
    width: float | None,
    path: Path,
    units: Units,
) -> None:
    from lapshear.report.figures import sizing, style

    first = answers[0][0]
    stamp = PROVENANCE[first.provenance] if first.tests else style.CALCULATED
    draw = partial(sizing.load_against_overlap, answers, width)
    path.write_bytes(style.render(draw, stamp, path.suffix.lower()[1:], units))
    if len(answers) > sizing.MOST_PANELS:
        terminal.tell(f"Figure: {path} (the first {sizing.MOST_PANELS}; use --series)")
    else:
        terminal.tell(f"Figure: {path}")
