"""`accept`."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from lapshear.cli import check, options, terminal
from lapshear.errors import InputError, Problem
from lapshear.report.grid import Grid, grid, size, whole
from lapshear.text import PROVENANCE

if TYPE_CHECKING:
    from lapshear.analysis.results.reduced import Acceptance
    from lapshear.inputs import Campaign

EXAMPLES = {"accept": ("lapshear accept my-campaign", "lapshear accept my-campaign --json")}
REJECTED = 3  # the exit status


def accept(path: options.CampaignPath, as_json: options.Json = False) -> None:
    """Judge each batch by the specification and the baseline. Exit status 3 if any fails."""
    from lapshear.analysis.reducing import accept_batches

    path = options.campaign_path(path)
    campaign = check.load(path)
    found, provenance = accept_batches(campaign), campaign.description.provenance
    if found is None:
        raise InputError(_nothing_to_judge(path, campaign))
    if as_json:
        terminal.say_json([vars(one) | {"provenance": provenance} for one in found.judgements])
    else:
        if mark := PROVENANCE[provenance]:
            terminal.say(f"{mark}.")
        terminal.say(f"{found.sentence}\n")
        terminal.say_grid(_rules(found))
        for note in dict.fromkeys([*(one.note for one in found.judgements), *found.notes]):
            if note:
                terminal.say(note)
    remedy = "Supply that, or take the rule out of campaign.yaml."
    gaps = [f"{one.series}: {one.analysis} {one.reason}. {remedy}" for one in found.unjudged]
    if found.verdict == "incomplete":
        terminal.fail(gaps)
    for gap in gaps:
        terminal.tell(f"warning: {gap}")
    if found.verdict == "fail":
        raise typer.Exit(REJECTED)


def _nothing_to_judge(path: Path, campaign: "Campaign") -> Problem:
    remedy = (
        "In campaign.yaml, add limits such as `specification: {mean_strength: 18 MPa}`, or name "
        "the qualified batches, as in `baseline: {batch: [Q1, Q2, Q3]}`, and test another."
    )
    why = "it has no specification, and no batch to set against baseline batches"
    if not len(campaign.specimens):
        why, remedy = "it has no test results", "Add a table of specimens."
    return Problem(str(path), f"there is nothing to judge: {why}", remedy)


def _rules(found: "Acceptance") -> Grid:
    """A column that is the same in every row and says where they are from is left out."""
    from lapshear.analysis.reducing.verdict import told_apart

    records = []
    for one in found.judgements:
        value, limit = told_apart(one.value, one.limit)
        shown = {"value": f"{value} {one.unit}", "limit": f"{limit} {one.unit}"}
        records.append(vars(one) | shown | {"result": "FAIL" if one.result == "fail" else "pass"})
    places = {
        "series": ("Series", str),
        "overlap_mm": ("Overlap, mm", size),
        "width_mm": ("Width, mm", size),
    }
    columns: dict = {
        key: spec for key, spec in places.items() if len({r[key] for r in records}) > 1
    }
    columns |= {"batch": ("Batch", str), "n": ("n", whole), "rule": ("Rule", str)}
    columns |= {"value": ("Value", format), "limit": ("Limit", format), "result": ("Result", str)}
    return grid(records, columns)
