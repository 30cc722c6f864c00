"""`recommend`."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from lapshear.analysis.recommendation import Recommendation, Sizing, paper_sizing, size
from lapshear.cli import check, options, terminal
from lapshear.errors import InputError, Problem
from lapshear.report import wording
from lapshear.text import PROVENANCE

EXAMPLES = {
    "recommend": (
        "lapshear recommend muller-herak",
        "lapshear recommend my-campaign --load 8kN --width 40mm --safety-factor 1.5",
    )
}


def recommend(
    path: options.CampaignPath,
    series: Annotated[str | None, typer.Option(help="A series' name, or a part of it.")] = None,
    width: Annotated[
        float | None,
        typer.Option(
            parser=options.quantity("length"), metavar="LENGTH", help="Default: as tested."
        ),
    ] = None,
    load: options.Load = None,
    safety_factor: Annotated[float, typer.Option(min=1, help="Multiplies the load.")] = 1.0,
    params: options.Params = None,
    as_json: options.Json = False,
) -> None:
    """Give the optimum overlap, or the shortest for a load."""
    if not math.isfinite(safety_factor) or (safety_factor != 1 and load is None):
        raise typer.BadParameter("--safety-factor takes a finite number, and needs --load.")
    chosen = _select(_recommendations(options.campaign_path(path), params), series, path)
    sized = [(one, size(one, load, width, safety_factor) if load else None) for one in chosen]
    if as_json:
        terminal.say_json([_record(found, sizing, width) for found, sizing in sized])
        return
    if mark := PROVENANCE[chosen[0].provenance]:
        terminal.say(f"{mark}.\n")
    for found, sizing in sized:
        terminal.say(f"{found.series}: {wording.verdict(found)}")
        lines = [f"{interval}."] if (interval := wording.interval(found)) else []
        for line in [*lines, *wording.details(found, width, load and load * safety_factor)]:
            terminal.say(f"  {line}")
        if sizing:
            terminal.say("\n  ".join(wording.sizing_lines(sizing)))
        terminal.say()
    terminal.say(wording.ALLOWABLE_CAUTION)


def _recommendations(path: Path, params: Path | None) -> list[Recommendation]:
    from lapshear.stages.stored import stored_recommendations

    if params is None and (stored := stored_recommendations(path)):
        terminal.warn(stored[1])
        return stored[0]
    from lapshear.api.campaigns import analyse

    analysis = analyse(check.load(path), options.params_for(path, params))
    with terminal.working("Fitting"):
        return list(analysis.recommendations.values())


def _select(found: list[Recommendation], series: str | None, path: Path) -> list[Recommendation]:
    if not found:
        remedy = "For a joint file, use `lapshear joint FILE --sweep overlap`."
        raise InputError(Problem(str(path), "a recommendation needs test results", remedy))
    if series is None:
        return found
    exact = [one for one in found if one.series.casefold() == series.casefold()]
    if chosen := exact or [one for one in found if series.casefold() in one.series.casefold()]:
        return chosen
    remedy = f"Use one of: {'; '.join(one.series for one in found)}."
    raise InputError(Problem(str(path), "there is no such series", remedy, value=series))


def _record(found: Recommendation, sizing: Sizing | None, width: float | None) -> dict[str, Any]:
    record = {key: value for key, value in vars(found).items() if key != "design"}
    record["paper_sizing"] = paper_sizing(found, sizing.design_load_N if sizing else None)
    if width and found.lambda_p:
        record["paper_overlap_for_width_mm"] = found.lambda_p * width
    return record | (asdict(sizing) if sizing else {})
