"""The answer in a few lines: the same on the page, in the index and in the terminal."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.analysis.results.joints import JointResult
from lapshear.analysis.results.reduced import ConditionStudy
from lapshear.notation.rounding import rounded, supported
from lapshear.report import wording
from lapshear.report.grids import joints
from lapshear.report.grids.strength import with_errors
from lapshear.report.headline import Results
from lapshear.report.summary import Line
from lapshear.report.units import Units
from lapshear.wording.grammar import count, sentences

MOST_LINES = 8
Level = Mapping[Any, Any]


def answer(results: Results) -> tuple[Line, ...]:
    """In the units that are shown. The verdict of acceptance stands apart, before these."""
    lines = _some(list(_of_tests(results)))
    if results.question in ("overlap", "conditions", "acceptance"):
        lines += across_series(results)
    lines += _some([_of_joint(one) for one in results.predicted.joints])
    return tuple(Line(results.units.text(one.name), results.units.text(one.text)) for one in lines)


def across_series(results: Results) -> list[Line]:
    """Which factor matters; or which of two series is the stronger, where all sizes agree."""
    reduced = results.reduced
    if reduced.effects:
        return [Line("", reduced.effects.sentence)]
    pairs = [pair for one in reduced.comparisons for pair in one.differences]
    if results.question != "overlap" or len(results.fits.series) != 2 or len(pairs) < 2:
        return []
    ranks = [
        (one.first, one.second) if (one.difference_MPa or 0) > 0 else (one.second, one.first)
        for one in pairs
        if one.differs
    ]
    if len(set(ranks)) != 1:
        return []
    where = "each" if len(ranks) == len(pairs) else len(ranks)
    text = "{} is stronger than {} at {} of the {} sizes that both were tested at."
    return [Line("", text.format(*ranks[0], where, len(pairs)))]


def _some(lines: list[Line]) -> list[Line]:
    if len(lines) <= MOST_LINES:
        return lines
    return [
        *lines[: MOST_LINES - 1],
        Line("", f"{len(lines) - MOST_LINES + 1} more follow in the report."),
    ]


def _of_tests(results: Results) -> Iterator[Line]:
    reduced, question = results.reduced, results.question
    levels = with_errors(reduced.levels)
    if question == "overlap":
        yield from (_of_series(results, fit, levels) for fit in results.fits.series)
    elif question == "conditions":
        lines = curve_lines(reduced.conditions[0])
        alone = [Line("", sentence) for sentence in sentences(lines[0].text)]
        yield from lines if lines[0].name else alone
    elif question == "effects" and reduced.effects:
        yield Line("", reduced.effects.sentence)
        if any(term.matters for term in reduced.effects.terms):
            ranked = levels.sort_values("mean_tau_MPa").to_dict("records")
            for name, level in (("Highest mean", ranked[-1]), ("Lowest mean", ranked[0])):
                yield Line(name, f"{level['series']}, {strength(level, results.units)}.")
    # A mean over batches that are judged apart would answer nothing.
    elif question != "joints" and not _has_judged_batches(results):
        if question == "comparison":
            yield from comparison_lines(results)
        if len(levels) < MOST_LINES or (question == "comparison" and not reduced.comparisons):
            for level in levels.sort_values("mean_tau_MPa", ascending=False).to_dict("records"):
                name = level["series"] if len(results.fits.series) > 1 else "Mean shear strength"
                yield Line(name, f"{strength(level, results.units)}{_scatter(level)}.")


def _has_judged_batches(results: Results) -> bool:
    return (
        results.question == "acceptance"
        and results.reduced.campaign.specimens["batch"].nunique() > 1
    )


def curve_lines(study: ConditionStudy) -> list[Line]:
    return [Line(curve.name, curve.sentence) for curve in study.curves]


def comparison_lines(results: Results) -> list[Line]:
    every = results.reduced.comparisons
    return [
        Line(f"{one.overlap_mm:g} × {one.width_mm:g} mm" * (len(every) > 1), one.sentence)
        for one in every
    ]


def headline_level(levels: pd.DataFrame, fit: SeriesFit) -> pd.Series:
    """Of a series' levels, that at the optimum, or else the strongest that was fitted."""
    ranked = levels.assign(
        fitted=levels["role"] == "calibration",
        best=levels["overlap_mm"] == fit.recommendation.overlap_mm,
        usual=levels["width_mm"] == fit.width_mm,
    )
    return ranked.sort_values(["fitted", "best", "usual", "mean_force_N"]).iloc[-1]


def _of_series(results: Results, fit: SeriesFit, levels: pd.DataFrame) -> Line:
    level = dict(headline_level(results.of(levels, fit.series), fit))
    verdict = f"{wording.verdict(fit.recommendation)}. " * (fit.series in results.overlap_studies)
    return Line(fit.series, f"{verdict}Mean strength {strength(level, results.units)}.")


def strength(level: Level, units: Units) -> str:
    """'19.6 MPa (6120 N) at 12.5 × 25 mm'."""
    return "{} ({}) at {:g} × {:g} mm".format(
        *means(level, units), level["overlap_mm"], level["width_mm"]
    )


def means(level: Level, units: Units) -> tuple[str, str]:
    """The stress and the force, converted before they are rounded."""

    def shown(key: str, unit: str) -> str:
        (value, error), (unit, factor) = level[key], units.of(unit)
        return f"{supported(value * factor, error * factor)} {unit}"

    return shown("tau", "MPa"), shown("force", "N")


def _scatter(level: Level) -> str:
    if level["is_mean"]:
        return ", a stated mean"
    tested = f", from {count(level['n'], 'specimen')}"
    apart = f", of which {level['fell_apart']} fell apart" * bool(level["fell_apart"])
    cv = "" if pd.isna(level["cv"]) else f"; CV {rounded(level['cv'], 2)} %"
    return tested + apart + cv


def _of_joint(result: JointResult) -> Line:
    parts = (joints.failure_sentence(result, brief=True), joints.capacity_sentence(result))
    return Line(f"{result.name} (calculated)", " ".join(filter(None, parts)))
