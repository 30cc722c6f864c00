"""certificate.html: a page for each level, with its specimens, its statistics and its verdict."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lapshear.analysis.experiments.acceptance import verdict
from lapshear.campaign import EXTRA, Campaign
from lapshear.notation.rounding import rounded
from lapshear.report.grid import (
    Columns,
    Grid,
    grid,
    mean,
    measured,
    size,
    span,
    table_grid,
    tenths,
    typed,
)
from lapshear.report.grids import acceptance, strength
from lapshear.report.grids.joints import name_of
from lapshear.report.grids.specimens import specimen_notes
from lapshear.report.headline import Results
from lapshear.report.html import page
from lapshear.report.summary import Summary
from lapshear.wording import worded

MOST_PAGES, MOST_SPECIMENS, _MOST_WARNINGS = 40, 60, 4
_MATERIALS = {"adhesive": "Adhesive", "adherend": "Adherend", "adherend_2": "Second adherend"}
_SECTION = ("thickness", "thickness_2", "bondline", "free_length", "gap", "tip_thickness")
_OF_ALLOWABLES = ("goodness-of-fit", "equal-variance")  # a certificate gives none
Level = Mapping[Any, Any]


def stated(campaign: Campaign) -> dict[str, str]:
    """What campaign.yaml says of the test, as it was typed."""
    told = campaign.description.report
    return {
        "Laboratory": told.laboratory,
        "Customer": told.customer,
        "Standard": told.standard,
        "Test speed": told.test_speed,
    }


def certificate(results: Results, summary: Summary) -> bytes:
    campaign, levels = results.reduced.campaign, results.reduced.levels
    shown = strength.with_errors(levels.head(MOST_PAGES))
    shown = shown.assign(name=strength.level_names(shown, levels))
    return page(
        "certificate.html",
        results.units,
        summary=summary,
        campaign=campaign,
        stated=stated(campaign),
        levels=[_level(results, level) for level in shown.to_dict("records")],
        total=len(levels),
    )


def _level(results: Results, level: Level) -> dict[str, Any]:
    campaign, levels = results.reduced.campaign, results.reduced.levels
    rows = results.of(campaign.specimens, level["series"])
    # An excluded row may belong to no level, and then shows on each page of its series.
    rows = rows[(rows["level"] == level["level"]) | ~rows["level"].isin(levels["level"])]
    kept, warnings = rows[rows["included"]], _warnings(results, level)
    file = rows["file"].iloc[0]
    return {
        "name": level["name"],
        "facts": _facts(kept, level),
        "own": _own_facts(kept),
        "specimens": _specimens(rows),
        "has_exclusions": len(kept) < len(rows),
        "statistics": _statistics(
            kept, level, results.reduced.confidence, bool(results.acceptance)
        ),
        "formula": f"Strength = force / ({'2 × ' * _has_two_bonds(kept)}overlap × width)",
        "warnings": warnings[:_MOST_WARNINGS],
        "more_warnings": max(len(warnings) - _MOST_WARNINGS, 0),
        "acceptance": _acceptance(results, level),
        "checksum": (file, campaign.checksums.get(file, "")),
    }


def _has_two_bonds(rows: pd.DataFrame) -> bool:
    return bool((rows["area_mm2"] > 1.5 * rows["overlap_mm"] * rows["width_mm"]).all())


def _facts(rows: pd.DataFrame, level: Level) -> dict[str, str]:
    kind = rows["joint"].iloc[0]
    facts = {
        "Joint": kind + ", gap filled" * bool(rows["gap_filled"].iloc[0]),
        "Overlap × width": f"{level['overlap_mm']:g} × {level['width_mm']:g} mm",
    }
    for key in _SECTION:
        if len(values := rows[f"{key}_mm"].dropna()):
            ends = dict.fromkeys(f"{value:g}" for value in (values.min(), values.max()))
            facts[name_of(key, kind).capitalize()] = f"{' to '.join(ends)} mm"
    return facts


def _own_facts(rows: pd.DataFrame) -> dict[str, str]:
    """The materials, and each column of the user's that is the same throughout, as typed."""
    headers = _MATERIALS | {"batch": "Batch"}
    headers |= {column: column.removeprefix(EXTRA) for column in rows if column.startswith(EXTRA)}
    return {
        header: rows[column].iloc[0]
        for column, header in headers.items()
        if rows[column].nunique() == 1 and rows[column].iloc[0]
    }


def _specimens(rows: pd.DataFrame) -> Grid:
    notes = specimen_notes(rows)
    table = rows.assign(
        note=notes.mask(rows["exclude"] != "", "excluded: " + rows["exclude"]),
        batch=rows["batch"] if rows["batch"].nunique() > 1 else "",
        n=rows["n"].where(rows["n"] > 1),
        **{f"{k}_mm": None for k in _SECTION if rows[f"{k}_mm"].nunique() < 2},
    )
    columns: Columns = {
        "specimen": ("Specimen", typed),
        "batch": ("Batch", typed),
        "overlap_mm": ("Overlap, mm", size),
        "width_mm": ("Width, mm", size),
        "thickness_mm": ("Thickness, mm", size),
        "bondline_mm": ("Bondline, mm", size),
        "n": ("Mean of", size),
        "force_N": ("Force, N", measured),
        "tau_MPa": ("Strength, MPa", rounded),
        "failure_mode": ("Failure mode", typed),
        "note": ("Note", typed),
    }
    return table_grid(table, columns, MOST_SPECIMENS)


def _statistics(rows: pd.DataFrame, level: Level, confidence: float, by_batch: bool) -> Grid:
    """Where batches are judged apart, each has a row before that of them all."""
    counted = not level["is_mean"] or level["n"] > 1
    records = [{**level, "n": level["n"] if counted else None}]
    if len(rows) > 1 and not level["is_mean"]:
        records[0] |= {"lowest": rows["tau_MPa"].min(), "highest": rows["tau_MPa"].max()}
        if by_batch and 1 < rows["batch"].nunique() <= MOST_SPECIMENS:
            batches = [_of_batch(own) for _, own in rows.groupby("batch", sort=False)]
            records = [*batches, records[0] | {"batch": "all"}]
    columns: Columns = {
        "batch": ("Batch", typed),
        "n": ("n", format),
        "tau": ("Mean, MPa", mean),
        "interval": (f"Its {100 * confidence:g} % interval, MPa", span),
        "sd_tau_MPa": ("SD, MPa", lambda value: rounded(value, 2)),
        "cv": ("CV, %", tenths),
        "lowest": ("Lowest, MPa", rounded),
        "highest": ("Highest, MPa", rounded),
        "force": ("Mean force, N", mean),
    }
    return grid(records, columns)


def _of_batch(rows: pd.DataFrame) -> dict[str, Any]:
    tau, forces = rows["tau_MPa"], rows["force_N"]
    return {
        "batch": rows["batch"].iloc[0] or "not recorded",
        "n": len(rows),
        "tau": (tau.mean(), tau.sem()),
        "sd_tau_MPa": tau.std(),
        "cv": 100 * tau.std() / tau.mean() if tau.mean() else None,
        "lowest": tau.min(),
        "highest": tau.max(),
        "force": (forces.mean(), forces.sem()),
    }


def _is_of(level: Level, series: str, overlap: float, width: float) -> bool:
    return (series, overlap, width) == (level["series"], level["overlap_mm"], level["width_mm"])


def _acceptance(results: Results, level: Level) -> dict[str, Any] | None:
    """The verdict on this level alone."""
    if (found := results.acceptance) is None:
        return None
    own = [j for j in found.judgements if _is_of(level, j.series, j.overlap_mm, j.width_mm)]
    unjudged = [one for one in found.unjudged if one.series == level["series"]]
    if not own and not unjudged:
        return None
    word, sentence = worded(verdict(own, unjudged))
    return {
        "verdict": word,
        "sentence": sentence,
        "table": acceptance.by_sample(own),
        "notes": [
            *(f"Not judged: {one.analysis} {one.reason}." for one in unjudged),
            *dict.fromkeys(one.note for one in own if one.note),
            *(found.notes if any(one.rule.startswith("equivalence") for one in own) else ()),
        ],
    }


def _warnings(results: Results, level: Level) -> list[str]:
    """This level's checks that failed or were set aside, then the campaign's own warnings."""
    checks = results.of(results.reduced.diagnostics, level["series"])
    own = [
        check["detail"]
        for check in checks.to_dict("records")
        if check["status"] in ("failed", "overridden")
        and check["diagnostic"] not in _OF_ALLOWABLES
        and _is_of(level, check["series"], check["overlap_mm"], check["width_mm"])
    ]
    problems = results.reduced.campaign.problems
    return own + [str(one) for one in problems if one.severity == "warning"]
