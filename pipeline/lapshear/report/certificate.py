"""Test certificates: specimens, statistics and verdict, for whoever receives the joints.

Where lots are judged or followed, each lot has one. Otherwise each level has. Warnings about the
files and the methods are the analyst's, and stay in the report.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy import special

from lapshear.analysis.experiments.acceptance import verdict
from lapshear.analysis.reduction.specimens import forces, stresses
from lapshear.analysis.results.not_run import NotRun
from lapshear.campaign import EXTRA, Campaign
from lapshear.findings import Finding
from lapshear.mechanics.joint import BONDS
from lapshear.notation.rounding import rounded
from lapshear.notation.words import unaccented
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

# Past these, the workbook has the rest. A certificate lists all its specimens, or none.
MOST_CERTIFICATES, MOST_LEVELS, MOST_SPECIMENS = 500, 40, 500
_MATERIALS = {"adhesive": "Adhesive", "adherend": "Adherend", "adherend_2": "Second adherend"}
_SECTION = ("thickness", "thickness_2", "bondline", "free_length", "gap", "tip_thickness")
# The checks that say something about the joints, and not about an allowable.
_CHECKS_OF_JOINTS = ("mixed-failure-modes", "adherend-yield")


@dataclass(frozen=True)
class _Certificate:
    """`lot` is None for that of a level. It has a sheet for each of the lot's levels."""

    number: str
    lot: str | None
    sheets: list[dict[str, Any]]


def stated_details(campaign: Campaign) -> dict[str, str]:
    """What campaign.yaml says of the test, as it was typed."""
    report = campaign.description.report
    return {
        "Laboratory": report.laboratory,
        "Customer": report.customer,
        "Standard": report.standard,
        "Test speed": report.test_speed,
    }


def certificate_files(results: Results, summary: Summary) -> dict[str, bytes]:
    """certificate.html has them all, and certificates/ has each lot's alone."""
    campaign = results.reduced.campaign

    def html(certificates: list[_Certificate], total: int = 0) -> bytes:
        return page(
            "certificate.html",
            results.units,
            summary=summary,
            campaign=campaign,
            stated=stated_details(campaign),
            certificates=certificates,
            total=total,
        )

    if not (lots := certified_lots(results)):
        every = list(_of_levels(results))
        return {"certificate.html": html(every, len(results.reduced.levels))}
    every = list(_of_lots(results, lots[:MOST_CERTIFICATES]))
    files = {
        lot_file(i, lot): html([one])
        for i, (lot, one) in enumerate(zip(lots, every, strict=False), 1)
    }
    return {"certificate.html": html(every, len(lots)), **files}


def certified_lots(results: Results) -> list[str]:
    """In the table's order, so that rows added at its end leave the numbers as they are."""
    reduced = results.reduced
    rows = reduced.campaign.specimens
    lots = list(rows["batch"][rows["included"]].unique())
    return lots if any(lots) and (reduced.acceptance or reduced.lots) else []


def lot_file(number: int, lot: str) -> str:
    slug = re.sub(r"[^A-Za-z0-9]+", "-", unaccented(lot)).strip("-")[:40]
    return f"certificates/{number:03d}{slug and '-' + slug}.html"


def _number(results: Results, i: int) -> str:
    return f"{results.reduced.campaign.name}-{i:03d}"


def _levels(results: Results) -> list[Level]:
    levels = results.reduced.levels
    names = level_names(levels, levels, results.units)
    return list(with_errors(levels).assign(name=names).to_dict("records"))


def _at_level(rows: pd.DataFrame, level: Level, results: Results) -> pd.DataFrame:
    """An excluded row may belong to no level, and then shows on each sheet of its series."""
    rows = of_series(rows, level["series"])
    return rows[
        (rows["level"] == level["level"]) | ~rows["level"].isin(results.reduced.levels["level"])
    ]


def _of_levels(results: Results) -> Iterator[_Certificate]:
    for i, level in enumerate(_levels(results)[:MOST_LEVELS], 1):
        rows = _at_level(results.reduced.campaign.specimens, level, results)
        yield _Certificate(_number(results, i), None, [_sheet(results, level, rows, None)])


def _of_lots(results: Results, lots: list[str]) -> Iterator[_Certificate]:
    by_lot, levels = results.reduced.campaign.specimens.groupby("batch"), _levels(results)
    for i, lot in enumerate(lots, 1):
        rows = by_lot.get_group(lot)
        tested = set(rows["level"][rows["included"]])
        sheets = [
            _sheet(results, level, _at_level(rows, level, results), lot)
            for level in levels
            if level["level"] in tested
        ]
        yield _Certificate(_number(results, i), lot or "not recorded", sheets)


def _sheet(results: Results, level: Level, rows: pd.DataFrame, lot: str | None) -> dict[str, Any]:
    campaign, units = results.reduced.campaign, results.units
    included, file = rows[rows["included"]], rows["file"].iloc[0]
    area = "2 × overlap × width" if BONDS[included["joint"].iloc[0]] == 2 else "overlap × width"
    formula = f"Strength = force / ({area}), from each specimen's own size."
    return {
        "name": level["name"],
        "facts": _joint(included, level, units),
        "own": _constant_columns(included),
        "specimens": _specimens(rows, units),
        "unlisted": len(rows) if len(rows) > MOST_SPECIMENS else 0,
        "has_exclusions": len(included) < len(rows),
        "statistics": _statistics(results, included, level, is_whole=lot is None),
        "formula": "" if units.measured else formula,
        "remarks": _remarks(results, level) if lot is None else [],
        "acceptance": _acceptance(results, level, lot),
        "checksum": (file, campaign.checksums.get(file, "")),
    }


def _joint(rows: pd.DataFrame, level: Level, units: Units) -> dict[str, str]:
    kind = rows["joint"].iloc[0]
    facts = {
        "Joint": f"{kind}, gap filled" if rows["gap_filled"].iloc[0] else kind,
        "Overlap × width": coupon_size(level["overlap_mm"], level["width_mm"], units),
    }
    if units.measured:
        facts.clear()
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
    if len(rows) > MOST_SPECIMENS:
        return Table()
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


def _statistics(results: Results, rows: pd.DataFrame, level: Level, is_whole: bool) -> Table:
    """A whole level's interval allows for its batches."""
    confidence, tau, force = results.reduced.confidence, stresses(rows), forces(rows)
    record = dict(level)
    if not is_whole:
        of_tau = tau.mean_with_error
        error = None if tau.is_mean.any() else of_tau.error
        half = error and error * special.stdtrit(of_tau.df, (1 + confidence) / 2)
        record = {
            "tau": (tau.mean, error),
            "force": (force.mean, error and force.mean_with_error.error),
            "interval": half and (max(tau.mean - half, 0), tau.mean + half),
            "sd_tau_MPa": tau.sd,
            "cv": 100 * tau.sd / tau.mean if tau.sd is not None and tau.mean else None,
        }
    record["n"] = tau.n if tau.n > 1 or not tau.is_mean.any() else None
    if len(rows) > 1 and not tau.is_mean.any():
        record |= {"lowest": tau.values.min(), "highest": tau.values.max()}
    columns = {
        "n": Column("n"),
        "tau": Column("Mean", "MPa", mean),
        "interval": Column(f"Its {100 * confidence:g} % interval", "MPa", interval),
        "sd_tau_MPa": Column("SD", "MPa", two_digits),
        "cv": Column("CV", "%", tenths),
        "lowest": Column("Lowest", "MPa", rounded),
        "highest": Column("Highest", "MPa", rounded),
        "force": Column("Mean force", "N", mean, is_force=True),
    }
    return table_of([record], columns, results.units)


def _is_at(level: Level, series: str, overlap: float, width: float) -> bool:
    return (series, overlap, width) == (level["series"], level["overlap_mm"], level["width_mm"])


def _acceptance(results: Results, level: Level, lot: str | None) -> dict[str, Any] | None:
    """The verdict on this sheet alone."""
    if (of_campaign := results.reduced.acceptance) is None:
        return None
    judged = [
        one
        for one in of_campaign.judgements
        if lot in (None, one.batch) and _is_at(level, one.series, one.overlap_mm, one.width_mm)
    ]
    unjudged = [
        one
        for one in of_campaign.unjudged
        if one.series == level["series"] and lot in (None, _batch_of(one))
    ]
    if not judged and not unjudged:
        return None
    say = results.units.say
    notes = [f"Not judged: {say(one.analysis)} {say(one.reason)}." for one in unjudged]
    notes += dict.fromkeys(say(one.note) for one in judged if one.note)
    word, sentence = verdict(judged, unjudged, results.reduced.campaign.labels)
    table = acceptance.by_sample(judged, results.units)
    return {"verdict": word, "sentence": sentence, "table": table, "notes": notes}


def _batch_of(rule: NotRun) -> str:
    return rule.analysis.values.get("batch", "") if isinstance(rule.analysis, Finding) else ""


def _remarks(results: Results, level: Level) -> list[str]:
    checks = of_series(results.reduced.diagnostics, level["series"])
    return [
        results.units.say(check["detail"])
        for check in checks.to_dict("records")
        if check["status"] in ("failed", "overridden")
        and check["diagnostic"] in _CHECKS_OF_JOINTS
        and _is_at(level, check["series"], check["overlap_mm"], check["width_mm"])
    ]
