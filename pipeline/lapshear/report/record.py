"""A report's record: analyses not run, materials, and the workbook's sheets."""

from dataclasses import asdict

import pandas as pd

from lapshear.analysis.results.not_run import NotRun
from lapshear.report import wording
from lapshear.report.grid import Grid, grid, size
from lapshear.report.headline import Results
from lapshear.report.summary import Summary
from lapshear.tables.fits import fit_tables
from lapshear.tables.predicted import predicted_tables
from lapshear.tables.reduced import reduced_tables


def not_run_lines(results: Results) -> list[dict[str, str]]:
    """One line for each reason, naming the analyses that it stops."""
    entries = [*results.fits.not_run, *results.predicted.not_run]
    levels = results.reduced.levels
    for fit in results.fits.series:
        own = results.of(levels, fit.series)
        if own["k"].isna().any():
            reason = "needs thickness and bondline, on a plain single lap"
            entries.insert(0, NotRun(fit.series, "reduced stresses σred, τred and k", reason))
        if not (own["n"][~own["is_mean"]] >= 3).any():
            reason = "needs three or more single specimens at one level"
            entries.append(NotRun(fit.series, "B- and A-basis values", reason))
    if results.fits.series and not results.reduced.comparisons:
        reason = "needs two series with replicates at like geometry"
        entries.append(NotRun("", "comparison of series", reason))
    lines = []
    table = pd.DataFrame(map(asdict, entries), columns=["series", "analysis", "reason"])
    for reason, rows in table.groupby("reason", sort=False):
        names = [name for name in rows["series"].unique() if name]
        some = 0 < len(names) < len(results.fits.series)
        where = "; ".join(names[:5]) + " …" * (len(names) > 5) if some else ""
        what = ", ".join(rows["analysis"].unique())
        lines.append({"analysis": what, "series": where, "reason": str(reason)})
    return lines


def materials(results: Results) -> Grid:
    columns = {
        "modulus": "E, MPa",
        "poisson": "ν",
        "shear_modulus": "G, MPa",
        "tensile_strength": "Tensile, MPa",
        "shear_strength": "Shear, MPa",
        "yield_strength": "Yield, MPa",
        "allowable_stress": "Allowable, MPa",
        "shear_failure_strain": "Shear failure strain",
    }
    campaign = results.reduced.campaign
    in_joints = [
        material
        for case in campaign.joints
        for material in (case.joint.adhesive, case.joint.adherend, case.joint.second_adherend)
    ]
    used = dict.fromkeys([*campaign.description.materials.values(), *in_joints])
    return grid(
        (asdict(material) for material in used if material.name),
        {"name": ("Material", str), **{key: (text, size) for key, text in columns.items()}},
    )


def sheets(
    results: Results, summary: Summary, not_run: list[dict[str, str]]
) -> dict[str, pd.DataFrame]:
    campaign = results.reduced.campaign
    about = [
        ("title", summary.title),
        ("provenance", summary.provenance),
        ("source", campaign.description.source),
        ("caution", wording.ALLOWABLE_CAUTION),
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
