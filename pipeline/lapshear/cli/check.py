"""`check`."""

from pathlib import Path
from typing import TYPE_CHECKING

from lapshear.cli import options, terminal
from lapshear.report.grid import grid, size, whole
from lapshear.text import PROVENANCE, count

if TYPE_CHECKING:
    from lapshear.inputs import Campaign

EXAMPLES = {
    "check": ("lapshear check data/raw/my-campaign", "lapshear check specimens.xlsx --json"),
}


def load(path: Path, notes: bool = False) -> "Campaign":
    from lapshear.api.campaigns import load_campaign

    with options.files_named_from_here(path), terminal.working("Reading"):
        campaign = load_campaign(path)
    terminal.warn(campaign.problems, notes)
    return campaign


def check(path: options.CampaignPath, as_json: options.Json = False) -> None:
    """List a campaign's errors and show its grouping."""
    campaign = load(options.campaign_path(path), notes=True)
    table, provenance = campaign.specimens, campaign.description.provenance
    if as_json:
        columns = ["specimen", "series", "overlap_mm", "width_mm", "force_N", "role", "exclude"]
        listed = table.reindex(columns=columns).assign(provenance=provenance)
        terminal.say_json(listed.to_dict("records"))
        return
    if len(table):
        keys = ["series", "nominal_overlap_mm", "nominal_width_mm", "role"]
        levels = table[table["included"]].groupby(keys, sort=False).size().reset_index(name="rows")
        headers = (("Series", str), ("Overlap, mm", size), ("Width, mm", size), ("Role", str))
        columns_shown = dict(zip(keys, headers, strict=True)) | {"rows": ("Rows", whole)}
        terminal.say_grid(grid(levels.to_dict("records"), columns_shown))  # type: ignore[arg-type]
    found = {"row": len(table), "joint file": len(campaign.joints)}
    read = " and ".join(count(number, noun) for noun, number in found.items() if number)
    terminal.say(f"No errors in {read}. {PROVENANCE[provenance]}".strip())
