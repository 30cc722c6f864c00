"""A campaign, read for a command."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lapshear.cli import options, terminal
from lapshear.wording import Units

if TYPE_CHECKING:
    from lapshear.campaign import Campaign


def load(path: Path, system: options.System | None = None, notes: bool = False) -> "Campaign":
    """Tells its warnings. `system` takes the place of the units in its campaign.yaml."""
    from lapshear.api.campaigns import load_campaign

    with options.files_named_from_here(path), terminal.working("Reading"):
        campaign = load_campaign(path)
    if system is not None:
        report = replace(campaign.description.report, units=system.value)
        campaign = replace(campaign, description=replace(campaign.description, report=report))
    terminal.warn(campaign.problems, notes, units_of(campaign))
    return campaign


def units_of(campaign: "Campaign") -> Units:
    return Units(campaign.description.report.units, campaign.labels, campaign.measured)
