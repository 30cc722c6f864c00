"""The warnings that whoever signs must see."""

from collections.abc import Iterator

import pandas as pd

from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.report.grids.strength import level_names
from lapshear.report.headline import Results
from lapshear.wording.grammar import count, listing

_TOLD_SINGLY = 2  # levels that fail one check


def warnings(results: Results) -> list[str]:
    problems = results.reduced.campaign.problems
    return [
        *(str(one) for one in problems if one.severity == "warning"),
        *_failed_checks(results),
        *_of_overlap_studies(results),
        *(results.predicted.warnings if results.overlap_studies else ()),
        *_of_joints(results),
    ]


def _worth_a_warning(checks: pd.DataFrame) -> pd.Series:
    """Unequal variances matter to one method alone, whose allowable says so."""
    return (checks["status"] == "failed") & (checks["diagnostic"] != "equal-variance")


def untold_checks(results: Results) -> pd.DataFrame:
    """Those that failed or were overridden, and that no warning gives in full."""
    checks = results.reduced.diagnostics
    warned = _worth_a_warning(checks)
    told = warned & (warned.groupby(checks["diagnostic"]).transform("sum") <= _TOLD_SINGLY)
    return checks[checks["status"].isin(["failed", "overridden"]) & ~told]


def _failed_checks(results: Results) -> Iterator[str]:
    levels, checks = results.reduced.levels, results.reduced.diagnostics
    failed = checks[_worth_a_warning(checks)]
    failed = failed.assign(place=level_names(failed, levels))
    for name, rows in failed.groupby("diagnostic", sort=False):
        told = [
            f"{place}: {detail}" if place else detail
            for place, detail in zip(rows["place"], rows["detail"], strict=True)
        ]
        if len(told) <= _TOLD_SINGLY:
            yield from told
        else:
            where = f"{len(rows)} of {count(len(levels), 'level')}"
            yield f"The check {name} fails at {where}; see Checks. At {told[0]}"


def _of_overlap_studies(results: Results) -> Iterator[str]:
    """At one overlap nothing rests on a prediction, and its caveats stand beside it."""

    def recommended(table: pd.DataFrame) -> pd.DataFrame:
        studied = table["series"].isin(list(results.overlap_studies))
        return table[studied & (table["model"] == "recommended")]

    found = [fit.recommendation for fit in results.overlap_studies.values()]
    if falling := [one.series for one in found if one.fall_pct]:
        yield (
            f"The load of {listing(falling)} falls as the overlap grows, which a sound joint's "
            "does not: examine the long specimens."
        )
    if doubtful := [
        one.series
        for one in found
        if one.saturating_overlap_mm != one.overlap_mm and not one.fall_pct
    ]:
        yield f"The trend and the saturating curve disagree on the optimum of {listing(doubtful)}."
    scores = recommended(results.predicted.methods)
    errors = scores[["mean_abs_error_pct", "validation_mean_abs_error_pct"]].max(axis=1)
    poor = scores["series"][errors > POOR_ERROR_PCT].tolist()
    rows = recommended(results.predictions)
    rows = rows[~rows["series"].isin(poor)]
    if len(caveats := rows["caveats"][rows["caveats"] != ""]):
        reasons = "; ".join(dict.fromkeys("; ".join(caveats).split("; ")))
        where = count(len(caveats), "level")
        yield f"The recommended prediction is out of range at {where}: {reasons}."
    if poor:
        yield (
            f"No method predicts {listing(poor)} to within {POOR_ERROR_PCT:g} %: "
            "size joints from the tests, not from the prediction."
        )


def _of_joints(results: Results) -> Iterator[str]:
    joints: dict[str, list[str]] = {}
    for one in results.predicted.joints:
        for warning in one.warnings:
            joints.setdefault(warning, []).append(one.name)
    yield from (f"{', '.join(names)}: {warning}" for warning, names in joints.items())
    for entry in results.predicted.not_run:
        if not entry.series:
            yield f"The {entry.analysis} has no result: {entry.reason}."
