"""`accept`."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from lapshear.cli import loading, options, terminal
from lapshear.errors import InputError, Problem
from lapshear.wording.grammar import PROVENANCE

if TYPE_CHECKING:
    from lapshear.campaign import Campaign

EXAMPLES = {"accept": ("lapshear accept my-campaign", "lapshear accept my-campaign --json")}
REJECTED = 3  # the exit status


def accept(
    path: options.CampaignPath, system: options.UnitSystem = None, as_json: options.Json = False
) -> None:
    """Judge each batch by the specification and the baseline. Exit status 3 if any fails."""
    from lapshear.analysis.reduce import accept_batches
    from lapshear.report import acceptance

    path = options.campaign_path(path)
    campaign = loading.load(path, system)
    units = loading.units_of(campaign)
    with terminal.working("Judging"):
        (judged, histories), provenance = accept_batches(campaign), campaign.description.provenance
    if judged is None:
        raise InputError(_nothing_to_judge(path, campaign))
    if as_json:
        sizes = {"overlap_mm": None, "width_mm": None} if campaign.measured else {}
        terminal.say_json(
            [vars(one) | sizes | {"provenance": provenance} for one in judged.judgements]
        )
    else:
        if mark := PROVENANCE[provenance]:
            terminal.say(f"{mark}.")
        terminal.say(units.say(judged.sentence))
        for one in (one for one in histories if one.is_alarming):
            name = f"{units.name(one.series)}: " if len(histories) > 1 else ""
            terminal.say(f"{name}{units.say(one.sentence)}")
        terminal.say()
        terminal.say_table(acceptance.by_rule(judged.judgements, units))
        for note in acceptance.notes(judged, units):
            terminal.say(note)
    remedy = "Supply that, or take the rule out of campaign.yaml."
    gaps = [
        f"{units.name(one.series)}: {units.say(one.analysis)} {units.say(one.reason)}. {remedy}"
        for one in judged.unjudged
    ]
    if judged.verdict == "incomplete":
        terminal.fail(gaps)
    for gap in gaps:
        terminal.tell(f"warning: {gap}")
    if judged.verdict == "fail":
        raise typer.Exit(REJECTED)


def _nothing_to_judge(path: Path, campaign: "Campaign") -> Problem:
    remedy = (
        "In campaign.yaml, add limits such as `specification: {mean_strength: ... MPa}`, or name "
        "the qualified batches, as in `baseline: {batch: [...]}`, and test another."
    )
    why = "it has no specification, and no batch to set against baseline batches"
    if not len(campaign.specimens):
        why, remedy = "it has no test results", "Add a table of specimens."
    return Problem(str(path), f"there is nothing to judge: {why}", remedy)
