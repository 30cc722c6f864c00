"""A report's record: analyses not run, materials, sources, and the workbook's sheets."""

from collections import defaultdict
from dataclasses import asdict, replace

import pandas as pd

from lapshear.analysis.results.not_run import NotRun
from lapshear.campaign import Campaign
from lapshear.report import wording
from lapshear.report.grid import Columns, Grid, grid, size, typed
from lapshear.report.grids.joints import ROLES
from lapshear.report.headline import Results
from lapshear.report.summary import Summary
from lapshear.sources import Source
from lapshear.tables.fits import fit_tables
from lapshear.tables.predicted import predicted_tables
from lapshear.tables.reduced import reduced_tables
from lapshear.wording.grammar import count, listing

_MOST_NAMED, _MOST_REASONS = 4, 8
_PROPERTIES = {
    "modulus": "E, MPa",
    "poisson": "ν",
    "shear_modulus": "G, MPa",
    "flexural_modulus": "Flexural modulus, MPa",
    "tensile_strength": "Tensile, MPa",
    "shear_strength": "Shear, MPa",
    "yield_strength": "Yield, MPa",
    "allowable_stress": "Allowable, MPa",
    "ultimate_strain": "Ultimate strain",
    "shear_failure_strain": "Shear failure strain",
    "toughness_1": "G_Ic, N/mm",
    "toughness_2": "G_IIc, N/mm",
    "expansion": "Expansion per kelvin",
}


def not_run_lines(results: Results) -> list[dict[str, str]]:
    """One line for each reason, naming the analyses that it stops."""
    entries = [*results.reduced.not_run, *results.fits.not_run, *results.predicted.not_run]
    for name, own in results.reduced.levels.groupby("series", sort=False):
        if (own["k"].isna() & (own["mean_force_N"] > 0)).any():
            reason = "needs thickness and bondline, on a plain single lap"
            entries.append(NotRun(str(name), "reduced stresses σred, τred and k", reason))
        if not (own["n"][~own["is_mean"]] >= 3).any():
            reason = "needs three or more single specimens at one level"
            entries.append(NotRun(str(name), "B- and A-basis values", reason))
    if len(results.fits.series) > 1 and not results.reduced.comparisons:
        entries.append(
            NotRun("", "comparison of series", "needs two series with replicates at like geometry")
        )
    lines = []
    table = pd.DataFrame(map(asdict, entries), columns=["series", "analysis", "reason"])
    for reason, rows in table.groupby("reason", sort=False):
        names = [name for name in rows["series"].unique() if name]
        where = listing(names) if 0 < len(names) < len(results.fits.series) else ""
        what = ", ".join(rows["analysis"].unique())
        lines.append({"analysis": what, "series": where, "reason": str(reason)})
    return lines


def materials(campaign: Campaign) -> Grid:
    """Those that have a name and a property."""
    in_joints = [
        # One that is written in place is named after its role, which other joints have too.
        replace(material, name=f"{material.name} of {case.name}")
        if material.name in ROLES
        else material
        for case in campaign.joints
        for material in (case.joint.adhesive, case.joint.adherend, case.joint.second_adherend)
    ]
    used = dict.fromkeys([*campaign.description.materials.values(), *in_joints])
    columns: Columns = {key: (text, size) for key, text in _PROPERTIES.items()}
    return grid(
        (asdict(one) for one in used if one.name and any(getattr(one, key) for key in columns)),
        {"name": ("Material", typed), **columns},
    )


def account(campaign: Campaign) -> list[str]:
    """The sources summed up: the files that were used, and all that was skipped, by reason."""
    used = list(dict.fromkeys(one.file for one in campaign.sources if one.fate == "used"))
    skipped: dict[str, list[Source]] = defaultdict(list)
    for one in campaign.sources:
        if one.fate == "skipped":
            skipped[one.reason].append(one)
    lines = [f"Read {count(len(used), 'file')}: {listing(used, _MOST_NAMED)}."] if used else []
    lines += [
        f"Skipped {_named(parts)}: {reason}."
        for reason, parts in list(skipped.items())[:_MOST_REASONS]
    ]
    if rest := sum(map(len, list(skipped.values())[_MOST_REASONS:])):
        lines.append(f"Skipped {count(rest, 'more part')}, for other reasons.")
    return lines + ["Nothing was skipped."] * bool(used and not skipped)


def _named(parts: list[Source]) -> str:
    if len(parts) > _MOST_NAMED and all(one.part for one in parts):
        files = list(dict.fromkeys(one.file for one in parts))
        return f"{len(parts)} parts of {files[0] if len(files) == 1 else count(len(files), 'file')}"
    names = [f"{one.part} of {one.file}" if one.part else one.file for one in parts]
    return listing(names, _MOST_NAMED)


def sheets(
    results: Results, summary: Summary, not_run: list[dict[str, str]]
) -> dict[str, pd.DataFrame]:
    campaign = results.reduced.campaign
    about = [
        ("title", summary.title),
        ("provenance", summary.provenance),
        ("source", campaign.description.source),
        ("caution", wording.ALLOWABLE_CAUTION),
        *([("verdict", summary.acceptance_sentence)] if summary.acceptance else []),
        *(("answer", str(line)) for line in summary.answer),
        *(("warning", warning) for warning in summary.warnings),
        *(("not run", f"{line['analysis']}: {line['reason']}") for line in not_run),
        *((f"SHA-256 of {name}", checksum) for name, checksum in campaign.checksums.items()),
    ]
    return {
        **reduced_tables(results.reduced),
        **fit_tables(results.fits),
        **predicted_tables(results.predicted, summary.provenance),
        "about": pd.DataFrame(about, columns=["item", "value"]),
    }
