"""`recommend`."""

import math
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lapshear.analysis.results.recommendation import (
    NO_ANSWER,
    ONLY_VALIDATION,
    Recommendation,
    Sizing,
)
from lapshear.analysis.sizing import paper_overlap, paper_sizing, size
from lapshear.cli import options, subjects, terminal
from lapshear.report import wording
from lapshear.report.units import Units
from lapshear.wording import worded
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

    def sizing(self, found: Recommendation) -> Sizing | None:
        return size(found, self.load, self.width, 1.0, self.allow_yield) if self.load else None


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
    question = _Question(load and load * safety_factor, width, allow_yield)
    answers = worded([(found, question.sizing(found)) for found in subject.recommendations])
    if plot is not None:
        _plot(answers, width, plot, subject.units)
    if as_json:
        terminal.say_json([_record(found, sizing, question) for found, sizing in answers])
    else:
        terminal.say(subject.units.text(_text(answers, question)))


def _text(answers: list[tuple[Recommendation, Sizing | None]], question: _Question) -> str:
    """Each answer, then what stands behind it; last, what holds for all."""
    blocks = []
    checks = [
        f.series for f, _ in answers if f.design is None and f.no_design == worded(ONLY_VALIDATION)
    ]
    checks = checks if len(checks) < len(answers) else []
    for found, sizing in answers:
        if found.series in checks:
            continue
        first, *rest = wording.answer(found, sizing, question.width, question.allow_yield)
        blocks.append("\n  ".join([f"{found.series}: {first}", *rest]))
    if checks:
        blocks.append(f"For validation only, so without an answer: {'; '.join(checks)}.")
    found = answers[0][0]
    if mark := PROVENANCE.get(found.provenance):
        blocks.append(f"{mark}.")
    if found.design.from_tests if found.design else found.status != NO_ANSWER:
        blocks.append(wording.ALLOWABLE_CAUTION)
    return "\n\n".join(blocks)


def _record(found: Recommendation, sizing: Sizing | None, question: _Question) -> dict[str, Any]:
    load, width, allow_yield = question.load, question.width, question.allow_yield
    record = {key: value for key, value in vars(found).items() if key not in _INNER}
    record["paper_sizing"] = paper_sizing(found, load, allow_yield)[0]
    if width and found.lambda_p:
        record["paper_overlap_for_width_mm"] = paper_overlap(found, width, load, allow_yield)
    return record | (asdict(sizing) if sizing else {})


def _plot(
    answers: list[tuple[Recommendation, Sizing | None]],
    width: float | None,
    path: Path,
    units: Units,
) -> None:
    from lapshear.report.figures import sizing, style

    first = answers[0][0]
    stamp = PROVENANCE[first.provenance] if first.tests else "Calculated, not measured"
    draw = partial(sizing.load_against_overlap, answers, width)
    path.write_bytes(style.render(draw, stamp, path.suffix.lower()[1:], units))
    more = len(answers) > sizing.MOST_PANELS
    terminal.tell(f"Figure: {path}" + f" (the first {sizing.MOST_PANELS}; use --series)" * more)
