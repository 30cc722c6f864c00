"""`check`."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import loading, options, terminal
from lapshear.report.table import Table, table_of, text_column
from lapshear.sources import SOURCE_COLUMNS, Source
from lapshear.wording.grammar import PROVENANCE, count

EXAMPLES = {
    "check": (
        "lapshear check data/raw/my-campaign",
        "lapshear check data/raw/my-campaign --explain",
        "lapshear check specimens.xlsx --json",
    ),
}
# Files and lines that fared alike are listed one by one up to this many.
_FEW = 3


Explain = Annotated[
    bool,
    typer.Option(
        "--explain", help="Print which cells were read as what, as `read` for campaign.yaml."
    ),
]


def check(
    path: options.CampaignPath, as_json: options.Json = False, explain: Explain = False
) -> None:
    """Show how a campaign is read, and what is wrong with it."""
    from lapshear.report.grouping import grouping_table
    from lapshear.tables.without_sizes import as_measured

    if explain:
        if as_json:
            raise typer.BadParameter("--explain prints YAML, so leave --json out.")
        _explain(options.campaign_path(path))
        return
    campaign = loading.load(options.campaign_path(path), notes=True)
    table, provenance = campaign.specimens, campaign.description.provenance
    if as_json:
        columns = ["specimen", "series", "overlap_mm", "width_mm", "force_N", "role", "exclude"]
        tau = table["force_N"] / table["area_mm2"] if len(table) else None
        listed = table.reindex(columns=columns).assign(provenance=provenance, tau_MPa=tau)
        terminal.say_json(as_measured(listed, campaign.measured).to_dict("records"))
        return
    terminal.say_table(_account(campaign.sources))
    terminal.say()
    if len(table):
        terminal.say_table(grouping_table(campaign))
    found = {"row": len(table), "joint file": len(campaign.joints)}
    read = " and ".join(count(number, noun) for noun, number in found.items() if number)
    terminal.say(f"No errors in {read}. {PROVENANCE[provenance]}".strip())


def _explain(path: Path) -> None:
    """The entries come first, since they are of most use where the campaign has errors."""
    from lapshear.intake.campaign.explain import explain
    from lapshear.stages.ingest import ignored_around

    with options.files_named_from_here(path), terminal.working("Reading"):
        explanation = explain(path, ignored_around(path))
    for line in str(explanation).splitlines():
        terminal.say(line)
    loading.load(path)


def _account(sources: tuple[Source, ...]) -> Table:
    """Each file with its parts. Many files that differ only in their lines' numbers show as one."""
    by_file: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        by_file[source.file].append(source)
    alike: dict[object, list[str]] = defaultdict(list)
    for file, parts in by_file.items():
        alike[tuple(map(_without_line_numbers, parts))].append(file)
    titles = {}
    for files in alike.values():
        if len(files) > _FEW:
            titles[files[0]] = f"{files[0]} and {len(files) - 1} like it"
        else:
            titles |= {file: file for file in files}
    rows = [
        vars(source) | {"file": "" if at else title}
        for file, title in titles.items()
        for at, source in enumerate(_gathered(by_file[file]))
    ]
    return table_of(rows, {key: text_column(key.capitalize()) for key in SOURCE_COLUMNS})


def _without_line_numbers(source: Source) -> object:
    if source.place and source.lines:
        return "lines", source.place.sheet, source.reason
    return source.part, source.reason


def _gathered(sources: list[Source]) -> Iterator[Source]:
    """Lines that fared alike in many places, as those of stacked curves do, show once."""
    counts = Counter(source.reason for source in sources if source.lines)
    shown = set()
    for source in sources:
        if not source.lines or counts[source.reason] <= _FEW:
            yield source
        elif source.reason not in shown:
            shown.add(source.reason)
            yield replace(source, part=f"{source.part}, and {counts[source.reason] - 1} more")
