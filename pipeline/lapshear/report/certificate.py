"""certificate.html: a page for each level, with its specimens, its statistics and its verdict."""

from typing import Any

import pandas as pd

from lapshear.analysis.experiments.acceptance import EQUIVALENCE_RULES, verdict
from lapshear.campaign import EXTRA, Campaign
from lapshear.mechanics.joint import BONDS
from lapshear.notation.rounding import rounded
from lapshear.report import acceptance
from lapshear.report.html import page
from lapshear.report.joints import name_of
from lapshear.report.levels import Level, coupon_size, level_names, with_errors
from lapshear.report.results import Results, of_series
from lapshear.report.sections.specimens import specimen_notes
from lapshear.report.summary import Summary
from lapshear.report.table import (
    FORCE,
    OVERLAP,
    WIDTH,
    Column,
    Table,
    frame_table,
    given,
    interval,
    mean,
    table_of,
    tenths,
    text_column,
    two_digits,
)
from lapshear.wording import Units

MOST_PAGES, MOST_SPECIMENS, _MOST_WARNINGS = 40, 60, 4
_MATERIALS = {"adhesive": "Adhesive", "adherend": "Adherend", "adherend_2": "Second adherend"}
_SECTION = ("thickness", "thickness_2", "bondline", "free_length", "gap", "tip_thickness")
_CHECKS_OF_ALLOWABLES = ("goodness-of-fit", "equal-variance")  # a certificate gives none


def stated_details(campaign: Campaign) -> dict[str, str]:
    """What campaign.yaml says of the test, as it was typed."""
    report = campaign.description.report
    return {
        "Laboratory": report.laboratory,
        "Customer": report.customer,
        "Standard": report.standard,
        "Test speed": report.test_speed,
    }


def certificate(results: Results, summary: Summary) -> bytes:
    campaign, levels = results.reduced.campaign, results.reduced.levels
    shown = with_errors(levels.head(MOST_PAGES))
    shown = shown.assign(name=level_names(shown, levels, results.units))
    return page(
        "certificate.html",
        results.units,
        summary=summary,
        campaign=campaign,
        stated=stated_details(campaign),
        levels=[_page(results, level) for level in shown.to_dict("records")],
        total=len(levels),
    )


def _page(results: Results, level: Level) -> dict[str, Any]:
    campaign, levels, units = results.reduced.campaign, results.reduced.levels, results.units
    rows = of_series(campaign.specimens, level["series"])
    # An excluded row may belong to no level, and then shows on each page of its series.
    rows = rows[(rows["level"] == level["level"]) | ~rows["level"].isin(levels["level"])]
    included, file = rows[rows["included"]], rows["file"].iloc[0]
    warnings = _warnings(results, level)
    area = "2 × overlap × width" if BONDS[included["joint"].iloc[0]] == 2 else "overlap × width"
    return {
        "name": level["name"],
        "facts": _joint(included, level, units),
        "own": _constant_columns(included),
        "specimens": _specimens(rows, units),
        "has_exclusions": len(included) < len(rows),
        "statistics": _statistics(results, included, level),
        "formula": f"Strength = force / ({area})",
        "warnings": warnings[:_MOST_WARNINGS],
        "more_warnings": max(len(warnings) - _MOST_WARNINGS, 0),
        "acceptance": _acceptance(results, level),
        "checksum": (file, campaign.checksums.get(file, "")),
    }


def _joint(rows: pd.DataFrame, level: Level, units: Units) -> dict[str, str]:
    kind = rows["joint"].iloc[0]
    facts = {
        "Joint": f"{kind}, gap filled" if rows["gap_filled"].iloc[0] else kind,
        "Overlap × width": coupon_size(level["overlap_mm"], level["width_mm"], units),
    }
    for key in _SECTION:
        if len(values := rows[f"{key}_mm"].dropna()):
            least, most = units.show(values.min(), "mm"), units.show(values.max(), "mm")
            span = f"{most:g}" if f"{least:g}" == f"{most:g}" else f"{least.number:g} to {most:g}"
            facts[name_of(key, kind).capitalize()] = span
    return facts


def _constant_columns(rows: pd.DataFrame) -> dict[str, str]:
    """The materials, and each column of the user's that is the same throughout, as typed."""
    headers = _MATERIALS | {"batch": "Batch"}
    headers |= {column: column.removeprefix(EXTRA) for column in rows if column.startswith(EXTRA)}
    return {
        header: rows[column].iloc[0]
        for column, header in headers.items()
        if rows[column].nunique() == 1 and rows[column].iloc[0]
    }


def _specimens(rows: pd.DataFrame, units: Units) -> Table:
    columns = {
        "specimen": text_column("Specimen"),
        "batch": text_column("Batch"),
        "overlap_mm": OVERLAP,
        "width_mm": WIDTH,
        "thickness_mm": Column("Thickness", "mm", given),
        "bondline_mm": Column("Bondline", "mm", given),
        "n": Column("Mean of", show=given),
        "force_N": FORCE,
        "tau_MPa": Column("Strength", "MPa", rounded),
        "failure_mode": text_column("Failure mode"),
        "note": text_column("Note"),
    }
    for key in ("batch", "thickness_mm", "bondline_mm"):
        if rows[key].nunique() < 2:  # then it stands at the top of the page
            del columns[key]
    rows = rows.assign(
        note=specimen_notes(rows).mask(rows["exclude"] != "", "excluded: " + rows["exclude"]),
        n=rows["n"].where(rows["n"] > 1),
    )
    return frame_table(rows, columns, units, MOST_SPECIMENS)


def _statistics(results: Results, rows: pd.DataFrame, level: Level) -> Table:
    """Where batches are judged apart, each has a row before that of them all."""
    count_is_known = not level["is_mean"] or level["n"] > 1
    whole = {**level, "n": level["n"] if count_is_known else None}
    batches = []
    if len(rows) > 1 and not level["is_mean"]:
        whole |= {"lowest": rows["tau_MPa"].min(), "highest": rows["tau_MPa"].max()}
        if results.reduced.acceptance and 1 < rows["batch"].nunique() <= MOST_SPECIMENS:
            batches = [_batch_statistics(batch) for _, batch in rows.groupby("batch", sort=False)]
            whole["batch"] = "all"
    columns = {
        "batch": text_column("Batch"),
        "n": Column("n"),
        "tau": Column("Mean", "MPa", mean),
        "interval": Column(f"Its {100 * results.reduced.confidence:g} % interval", "MPa", interval),
        "sd_tau_MPa": Column("SD", "MPa", two_digits),
        "cv": Column("CV", "%", tenths),
        "lowest": Column("Lowest", "MPa", rounded),
        "highest": Column("Highest", "MPa", rounded),
        "force": Column("Mean force", "N", mean),
    }
    return table_of([*batches, whole], columns, results.units)


def _batch_statistics(rows: pd.DataFrame) -> dict[str, Any]:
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


def _is_at(level: Level, series: str, overlap: float, width: float) -> bool:
    return (series, overlap, width) == (level["series"], level["overlap_mm"], level["width_mm"])


def _acceptance(results: Results, level: Level) -> dict[str, Any] | None:
    """The verdict on this level alone."""
    if (of_campaign := results.reduced.acceptance) is None:
        return None
    judged = [
        j for j in of_campaign.judgements if _is_at(level, j.series, j.overlap_mm, j.width_mm)
    ]
    unjudged = [one for one in of_campaign.unjudged if one.series == level["series"]]
    if not judged and not unjudged:
        return None
    say = results.units.say
    notes = [f"Not judged: {say(one.analysis)} {say(one.reason)}." for one in unjudged]
    notes += dict.fromkeys(say(one.note) for one in judged if one.note)
    if any(one.rule in EQUIVALENCE_RULES for one in judged):
        notes += map(say, of_campaign.notes)
    word, sentence = verdict(judged, unjudged, results.reduced.campaign.labels)
    table = acceptance.by_sample(judged, results.units)
    return {"verdict": word, "sentence": sentence, "table": table, "notes": notes}


def _warnings(results: Results, level: Level) -> list[str]:
    """This level's checks that failed or were set aside, then the campaign's own warnings."""
    checks = of_series(results.reduced.diagnostics, level["series"])
    of_level = [
        results.units.say(check["detail"])
        for check in checks.to_dict("records")
        if check["status"] in ("failed", "overridden")
        and check["diagnostic"] not in _CHECKS_OF_ALLOWABLES
        and _is_at(level, check["series"], check["overlap_mm"], check["width_mm"])
    ]
    problems = results.reduced.campaign.problems
    return of_level + [one.text(results.units) for one in problems if one.severity == "warning"]
