"""The warnings that whoever signs must see."""

from collections.abc import Iterator

import pandas as pd

from lapshear.analysis.results.cohesive import POOR_ERROR_PCT
from lapshear.report.levels import level_names
from lapshear.report.results import Results
from lapshear.wording import Units
from lapshear.wording.grammar import count, listing

# Up to this many levels that fail one check get a warning each.
_MOST_WARNED_SINGLY = 2


def warnings(results: Results, units: Units) -> list[str]:
    problems = results.reduced.campaign.problems
    of_models = results.predicted.warnings if results.overlap_studies else ()
    return [
        *(one.text(units) for one in problems if one.severity == "warning"),
        *_of_checks(results, units),
        *_of_optima(results, units),
        *_of_predictions(results, units),
        *map(units.say, of_models),
        *_of_joints(results, units),
    ]


def checks_without_a_warning(results: Results) -> pd.DataFrame:
    """Those that failed or were overridden, and that no warning gives in full."""
    checks = results.reduced.diagnostics
    warned = _deserves_a_warning(results)
    few = warned.groupby(checks["diagnostic"]).transform("sum") <= _MOST_WARNED_SINGLY
    return checks[checks["status"].isin(["failed", "overridden"]) & ~(warned & few)]


def _deserves_a_warning(results: Results) -> pd.Series:
    """Unequal variances matter to one method alone, whose allowable says so.

    A model of the whole experiment needs no full set of specimens at each level.
    """
    checks, harmless = results.reduced.diagnostics, ["equal-variance"]
    if results.question in ("effects", "life"):
        harmless.append("sample-size")
    return (checks["status"] == "failed") & ~checks["diagnostic"].isin(harmless)


def _of_checks(results: Results, units: Units) -> Iterator[str]:
    levels, checks = results.reduced.levels, results.reduced.diagnostics
    failed = checks[_deserves_a_warning(results)]
    failed = failed.assign(level=level_names(failed, levels, units))
    for name, rows in failed.groupby("diagnostic", sort=False):
        lines = [
            f"{level}: {detail}" if level else detail
            for level, detail in zip(rows["level"], map(units.say, rows["detail"]), strict=True)
        ]
        if len(lines) <= _MOST_WARNED_SINGLY:
            yield from lines
        else:
            where = f"{len(rows)} of {count(len(levels), 'level')}"
            yield f"{lines[0]} The same check fails at {where}: see '{name}' under Checks."


def _of_optima(results: Results, units: Units) -> Iterator[str]:
    falling, disputed = [], []
    for fit in results.overlap_studies.values():
        optimum = fit.recommendation
        if optimum.fall_pct:
            falling.append(units.name(fit.series))
        elif optimum.saturating_overlap_mm != optimum.overlap_mm:
            disputed.append(units.name(fit.series))
    if falling:
        yield (
            f"The load of {listing(falling)} falls as the overlap grows, which a sound joint's "
            "does not: examine the long specimens."
        )
    if disputed:
        yield f"The trend and the saturating curve disagree on the optimum of {listing(disputed)}."


def _of_predictions(results: Results, units: Units) -> Iterator[str]:
    """At one overlap nothing rests on a prediction, and its caveats stand beside it."""

    def recommended(table: pd.DataFrame) -> pd.DataFrame:
        studied = table["series"].isin(list(results.overlap_studies))
        return table[studied & (table["model"] == "recommended")]

    scores = recommended(results.predicted.methods)
    errors = scores[["mean_abs_error_pct", "validation_mean_abs_error_pct"]].max(axis=1)
    poor = scores["series"][errors > POOR_ERROR_PCT].tolist()
    rows = recommended(results.predictions)
    if caveats := [one for one in rows["caveats"][~rows["series"].isin(poor)] if one]:
        reasons = dict.fromkeys(units.say(part) for one in caveats for part in one.parts)
        where = count(len(caveats), "level")
        yield f"The recommended prediction is out of range at {where}: {'; '.join(reasons)}."
    if poor:
        yield (
            f"No method predicts {listing(list(map(units.name, poor)))} to within "
            f"{POOR_ERROR_PCT:g} %: size joints from the tests, not from the prediction."
        )


def _of_joints(results: Results, units: Units) -> Iterator[str]:
    """A warning that several joints share is given once."""
    joints: dict[str, list[str]] = {}
    for one in results.predicted.joints:
        for warning in one.warnings:
            joints.setdefault(units.say(warning), []).append(one.name)
    yield from (f"{', '.join(names)}: {warning}" for warning, names in joints.items())
    for entry in results.predicted.not_run:
        if not entry.series:
            yield f"The {units.say(entry.analysis)} has no result: {units.say(entry.reason)}."
