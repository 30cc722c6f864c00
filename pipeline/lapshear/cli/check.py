"""`check`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from lapshear.cli import loading, options, terminal
from lapshear.report.grid import Grid, grid, size, whole
from lapshear.wording.grammar import PROVENANCE, count

if TYPE_CHECKING:
    from lapshear.sources import Source

EXAMPLES = {
    "check": ("lapshear check data/raw/my-campaign", "lapshear check specimens.xlsx --json"),
}
# Files and lines that fared alike are listed one by one up to this many.
_FEW = 3
_LINES = re.compile(r"lines? \d[\d to]*$")


def check(path: options.CampaignPath, as_json: options.Json = False) -> None:
    """List a campaign's errors, what became of each file, and its grouping."""
    campaign = loading.load(options.campaign_path(path), notes=True)
    table, provenance = campaign.specimens, campaign.description.provenance
    if as_json:
        columns = ["specimen", "series", "overlap_mm", "width_mm", "force_N", "role", "exclude"]
        listed = table.reindex(columns=columns).assign(provenance=provenance)
        terminal.say_json(listed.to_dict("records"))
        return
    terminal.say_grid(_account(campaign.sources))
    terminal.say()
    if len(table):
        keys = ["series", "nominal_overlap_mm", "nominal_width_mm", "role"]
        levels = table[table["included"]].groupby(keys, sort=False).size().reset_index(name="rows")
        headers = (("Series", str), ("Overlap, mm", size), ("Width, mm", size), ("Role", str))
        columns_shown = dict(zip(keys, headers, strict=True)) | {"rows": ("Rows", whole)}
        terminal.say_grid(grid(levels.to_dict("records"), columns_shown))  # type: ignore[arg-type]
    found = {"row": len(table), "joint file": len(campaign.joints)}
    read = " and ".join(count(number, noun) for noun, number in found.items() if number)
    terminal.say(f"No errors in {read}. {PROVENANCE[provenance]}".strip())


def _account(sources: "tuple[Source, ...]") -> Grid:
    """Each file with its parts. Many files that differ only in their lines' numbers show as one."""
    by_file: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        by_file[source.file].append(source)
    alike: dict[object, list[str]] = defaultdict(list)
    for file, parts in by_file.items():
        shape = tuple((_LINES.sub("", s.part), s.reason) for s in parts)
        alike[shape].append(file)
    rows = []
    for files in alike.values():
        many = len(files) > _FEW
        for file in files[:1] if many else files:
            title = f"{file} and {len(files) - 1} like it" if many else file
            for at, source in enumerate(_gathered(by_file[file])):
                rows.append(vars(source) | {"file": "" if at else title})
    return grid(rows, {key: (key.capitalize(), str) for key in ("file", "part", "fate", "reason")})


def _gathered(sources: "list[Source]") -> "Iterator[Source]":
    """Lines that fared alike in many places, as those of stacked curves do, show once."""
    counts = Counter(source.reason for source in sources if _LINES.search(source.part))
    shown = set()
    for source in sources:
        if not _LINES.search(source.part) or counts[source.reason] <= _FEW:
            yield source
        elif source.reason not in shown:
            shown.add(source.reason)
            yield replace(source, part=f"{source.part}, and {counts[source.reason] - 1} more")
