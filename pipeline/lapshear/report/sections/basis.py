"""What a report rests on: the materials, the analyses that were not run, and the sources."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lapshear.campaign import Campaign
from lapshear.report.joints import MATERIAL_ROLES
from lapshear.report.results import Results
from lapshear.report.table import Column, Table, given, table_of, text_column
from lapshear.sources import Source
from lapshear.wording import Units
from lapshear.wording.grammar import count, listing

_MOST_NAMED, _MOST_REASONS = 4, 8
PROPERTIES = {
    "modulus": Column("E", "MPa", given),
    "poisson": Column("ν", show=given),
    "shear_modulus": Column("G", "MPa", given),
    "flexural_modulus": Column("Flexural modulus", "MPa", given),
    "tensile_strength": Column("Tensile", "MPa", given),
    "shear_strength": Column("Shear", "MPa", given),
    "lap_shear_strength": Column("Lap shear", "MPa", given),
    "yield_strength": Column("Yield", "MPa", given),
    "allowable_stress": Column("Allowable", "MPa", given),
    "ultimate_strain": Column("Ultimate strain", show=given),
    "shear_failure_strain": Column("Shear failure strain", show=given),
    "toughness_1": Column("G_Ic", "N/mm", given),
    "toughness_2": Column("G_IIc", "N/mm", given),
    "expansion": Column("Expansion per kelvin", show=given),
}


@dataclass(frozen=True)
class NotRunLine:
    """`series` is "" where the reason holds for all."""

    analyses: str
    series: str
    reason: str


def not_run(results: Results) -> list[NotRunLine]:
    """One line for each reason, naming the analyses that it stops."""
    by_reason: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for series, analysis, reason in _not_run(results):
        by_reason[reason].append((series, analysis))
    lines = []
    for reason, entries in by_reason.items():
        names = list(dict.fromkeys(results.units.name(series) for series, _ in entries if series))
        analyses = ", ".join(dict.fromkeys(analysis for _, analysis in entries))
        some = 0 < len(names) < len(results.series)
        lines.append(NotRunLine(analyses, listing(names) if some else "", reason))
    return lines


def _not_run(results: Results) -> Iterator[tuple[str, str, str]]:
    """(series, analysis, reason), with the empty columns of the report's own tables."""
    say = results.units.say
    for one in (*results.reduced.not_run, *results.fits.not_run, *results.predicted.not_run):
        yield one.series, say(one.analysis), say(one.reason)
    for series, levels in results.reduced.levels.groupby("series", sort=False):
        if (levels["k"].isna() & (levels["mean_force_N"] > 0)).any():
            reason = "needs thickness and bondline, on a plain single lap"
            yield str(series), "reduced stresses σred, τred and k", reason
        if not (levels["n"][~levels["is_mean"]] >= 3).any():
            reason = "needs three or more single specimens at one level"
            yield str(series), "B- and A-basis values", reason
    if len(results.series) > 1 and not results.reduced.comparisons:
        yield "", "comparison of series", "needs two series with replicates at like geometry"


def materials(campaign: Campaign, units: Units) -> Table:
    """Those that have a name and a property."""
    used = list(campaign.description.materials.values())
    for case in campaign.joints:
        for one in (case.joint.adhesive, case.joint.adherend, case.joint.second_adherend):
            named_for_its_role = one.name in MATERIAL_ROLES
            used.append(
                replace(one, name=f"{one.name} of {case.name}") if named_for_its_role else one
            )
    records = [
        vars(one)
        for one in dict.fromkeys(used)
        if one.name and any(getattr(one, key) for key in PROPERTIES)
    ]
    return table_of(records, {"name": text_column("Material"), **PROPERTIES}, units)


def sources(campaign: Campaign) -> list[str]:
    """The files that were used, and all that was skipped, by reason."""
    used = list(dict.fromkeys(one.file for one in campaign.sources if one.fate == "used"))
    skipped: dict[str, list[Source]] = defaultdict(list)
    for one in campaign.sources:
        if one.fate == "skipped":
            skipped[one.reason].append(one)
    lines = [f"Read {count(len(used), 'file')}: {listing(used, _MOST_NAMED)}."] if used else []
    for reason, parts in list(skipped.items())[:_MOST_REASONS]:
        lines.append(f"Skipped {_named(parts)}: {reason}.")
    if rest := sum(map(len, list(skipped.values())[_MOST_REASONS:])):
        lines.append(f"Skipped {count(rest, 'more part')}, for other reasons.")
    if used and not skipped:
        lines.append("Nothing was skipped.")
    return lines


def _named(parts: list[Source]) -> str:
    if len(parts) > _MOST_NAMED and all(one.part for one in parts):
        files = list(dict.fromkeys(one.file for one in parts))
        return f"{len(parts)} parts of {files[0] if len(files) == 1 else count(len(files), 'file')}"
    names = [f"{one.part} of {one.file}" if one.part else one.file for one in parts]
    return listing(names, _MOST_NAMED)
