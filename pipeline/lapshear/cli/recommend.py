"""`recommend`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lapshear.analysis.recommendation import Recommendation, Sizing
from lapshear.analysis.sizing import paper_overlap, paper_sizing, size
from lapshear.cli import check, options, terminal
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.report import wording
from lapshear.text import PROVENANCE

if TYPE_CHECKING:
    from lapshear.api.campaigns import Analysis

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
) -> None:
    """Give the optimum overlap, or the shortest for a load."""
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise typer.BadParameter("--plot takes a file that ends in .png, .svg or .pdf.")
    if path.suffix.lower() in (".yaml", ".yml") and path.stem.lower() != "campaign":
        if part or series:
            raise typer.BadParameter(
                "--for and --series need a campaign as PATH, not a joint file."
            )
        chosen, own_load = _of_joint(path, params, allow_yield)
    elif part is not None:
        chosen, own_load = _of_part(part, options.campaign_path(path), series, params)
    else:
        chosen, own_load = (
            _select(_of_campaign(options.campaign_path(path), params), series, path),
            None,
        )
    load = load or own_load
    if not math.isfinite(safety_factor) or (safety_factor != 1 and load is None):
        raise typer.BadParameter("--safety-factor takes a finite number, and needs --load.")
    question = _Question(load and load * safety_factor, width, allow_yield)
    answers = [(found, question.sizing(found)) for found in chosen]
    if plot is not None:
        _plot(answers, width, plot)
    if as_json:
        terminal.say_json([_record(found, sizing, question) for found, sizing in answers])
    else:
        terminal.say(_text(answers, question))


def _analysis(path: Path, params: Path | None) -> "Analysis":
    from lapshear.api.campaigns import analyse

    analysis = analyse(check.load(path), options.params_for(path, params))
    return replace(analysis, _progress=partial(terminal.progress, label="Fitting cohesive laws"))


def _of_campaign(path: Path, params: Path | None) -> list[Recommendation]:
    from lapshear.stages.stored import stored_recommendations

    if params is None and (stored := stored_recommendations(path)):
        terminal.warn(stored[1])
        return stored[0]
    return list(_analysis(path, params).recommendations.values())


def _of_joint(
    file: Path, params: Path | None, allow_yield: bool
) -> tuple[list[Recommendation], float | None]:
    from lapshear.analysis.sizing.parts import from_materials
    from lapshear.api.campaigns import settings_of
    from lapshear.api.sizing import case_of

    case, share = case_of(file), settings_of(options.params_for(file, params)).fit.plateau_share
    with _errors_of(file), terminal.working("Solving"):
        return [from_materials(case, share, allow_yield)], case.load


def _of_part(
    file: Path, path: Path, series: str | None, params: Path | None
) -> tuple[list[Recommendation], float | None]:
    from lapshear.api.sizing import case_of

    analysis = _analysis(path, params)
    case = case_of(file, path)
    tested = _select([fit.recommendation for fit in analysis._laws.series], series, path)
    with _errors_of(file), terminal.working("Solving"):
        return analysis._for_part(case, [one.series for one in tested]), case.load


@contextmanager
def _errors_of(file: Path) -> Iterator[None]:
    try:
        yield
    except LapshearError as error:
        raise InputError(Problem(str(file), str(error).rstrip("."))) from None


def _select(found: list[Recommendation], series: str | None, path: Path) -> list[Recommendation]:
    if not found:
        remedy = "To size a joint from its materials, name its file as PATH."
        raise InputError(Problem(str(path), "a recommendation needs test results", remedy))
    if series is None:
        return found
    exact = [one for one in found if one.series.casefold() == series.casefold()]
    if chosen := exact or [one for one in found if series.casefold() in one.series.casefold()]:
        return chosen
    remedy = f"Use one of: {'; '.join(one.series for one in found)}."
    raise InputError(Problem(str(path), "there is no such series", remedy, value=series))


def _text(answers: list[tuple[Recommendation, Sizing | None]], question: _Question) -> str:
    """Each answer, then what stands behind it; last, what holds for all."""
    blocks = []
    for found, sizing in answers:
        first, *rest = wording.answer(found, sizing, question.width, question.allow_yield)
        blocks.append("\n  ".join([f"{found.series}: {first}", *rest]))
    found = answers[0][0]
    if mark := PROVENANCE.get(found.provenance):
        blocks.append(f"{mark}.")
    if found.design is None or found.design.from_tests:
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
    answers: list[tuple[Recommendation, Sizing | None]], width: float | None, path: Path
) -> None:
    from lapshear.report.figures import sizing, style

    first = answers[0][0]
    stamp = PROVENANCE[first.provenance] if first.tests else "Calculated, not measured"
    draw = partial(sizing.load_against_overlap, answers, width)
    path.write_bytes(style.render(draw, stamp, path.suffix.lower()[1:]))
    more = len(answers) > sizing.MOST_PANELS
    terminal.tell(f"Figure: {path}" + f" (the first {sizing.MOST_PANELS}; use --series)" * more)
