"""The answer in a few lines: the same on the page, in the index and in the terminal."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.analysis.results.joints import JointResult
from lapshear.analysis.results.life import Life
from lapshear.analysis.results.lots import LotHistory
from lapshear.analysis.results.reduced import ConditionStudy
from lapshear.findings import Finding, Weight, of_weight
from lapshear.notation.rounding import rounded
from lapshear.report import design, joints
from lapshear.report.levels import (
    Level,
    coupon_size,
    headline_level,
    level_names,
    strength,
    with_errors,
)
from lapshear.report.recommendation import verdict
from lapshear.report.results import Results, of_series
from lapshear.wording import Units
from lapshear.wording.grammar import count

MOST_LINES = 8


@dataclass(frozen=True)
class Line:
    """A sentence of the answer, and what it is about; `name` may be ""."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.name}: {self.text}" if self.name else self.text


def answer(results: Results) -> tuple[Line, ...]:
    """The verdict of acceptance stands apart, before these."""
    return (*without_design_checks(results), *_shortened(_of_design_checks(results)))


def without_design_checks(results: Results) -> tuple[Line, ...]:
    lines = _shortened(list(_of_tests(results)))
    lines += across_series(results) + _advice(results)
    lines += _shortened(_of_joints(results))
    return tuple(lines)


def across_series(results: Results) -> list[Line]:
    """What stands beside the answer to any question."""
    reduced, question = results.reduced, results.question
    lines = _of_factors(results) if question in ("overlap", "conditions", "acceptance") else []
    if reduced.mode_shift and question in ("effects", "comparison", "acceptance"):
        lines.append(Line("", results.units.say(reduced.mode_shift)))
    histories = [one for one in reduced.lots if one.is_alarming or one is results.leading_lots]
    return lines + _shortened([line for one in histories for line in lot_lines(results, one)])


def lot_lines(results: Results, history: LotHistory) -> list[Line]:
    place = pd.DataFrame([vars(history)])
    (name,) = level_names(place, results.reduced.levels, results.units)
    return [Line(name, results.units.say(history.sentence))]


def life_lines(life: Life, units: Units, named: bool = True) -> list[Line]:
    name = units.say(life.name) if named else ""
    return [Line(name, units.say(part)) for part in life.sentence.parts]


def _advice(results: Results) -> list[Line]:
    """What a little more input would add."""
    lines = (
        [Line("", results.units.say(results.reduced.life_hint))]
        if results.reduced.life_hint
        else []
    )
    for one in results.reduced.not_run:
        if one.reason.code == "life-needs-ageing":
            lines.append(Line("", f"No life is given: it {results.units.say(one.reason)}."))
    if measured := results.units.measured:
        lacking = "forces" if measured == "MPa" else "strengths in MPa"
        text = (
            "With the overlap and width, as columns or under `defaults`, you would also get "
            f"{lacking}, predicted loads and the overlap to use."
        )
        if len(results.series) > 1:
            text = f"All specimens are taken to be of one size. {text}"
        lines.append(Line("", text))
    return lines


def _of_factors(results: Results) -> list[Line]:
    """Which factor matters; or which of two series is the stronger, where all sizes agree."""
    reduced, units = results.reduced, results.units
    if reduced.effects and results.has_crossed_factors:
        return [Line("", units.say(reduced.effects.sentence))]
    pairs = [pair for one in reduced.comparisons for pair in one.differences]
    if results.question != "overlap" or len(results.series) != 2 or len(pairs) < 2:
        return []
    rankings = [
        (pair.first, pair.second) if (pair.difference_MPa or 0) > 0 else (pair.second, pair.first)
        for pair in pairs
        if pair.differs
    ]
    if len(set(rankings)) != 1:
        return []
    stronger, weaker = map(units.name, rankings[0])
    where = "each" if len(rankings) == len(pairs) else len(rankings)
    sizes = f"{where} of the {len(pairs)} sizes that both were tested at"
    return [Line("", f"{stronger} is stronger than {weaker} at {sizes}.")]


def curve_lines(study: ConditionStudy, units: Units) -> list[Line]:
    """What holds for several curves is said of the first."""
    lines = []
    said: set[Finding] = set()
    for curve in study.curves:
        parts = [one for one in curve.sentence.parts if one not in said]
        said.update(of_weight(parts, Weight.ASSUMPTION))
        lines.append(Line(units.say(curve.name), " ".join(map(units.say, parts))))
    return lines


def comparison_lines(results: Results) -> list[Line]:
    comparisons, units = results.reduced.comparisons, results.units
    return [
        Line(
            coupon_size(one.overlap_mm, one.width_mm, units) if len(comparisons) > 1 else "",
            units.say(one.sentence),
        )
        for one in comparisons
    ]


def _shortened(lines: list[Line]) -> list[Line]:
    if len(lines) <= MOST_LINES:
        return lines
    kept = lines[: MOST_LINES - 1]
    return [*kept, Line("", f"{len(lines) - len(kept)} more follow in the report.")]


def _of_tests(results: Results) -> Iterator[Line]:
    reduced, question, units = results.reduced, results.question, results.units
    levels = with_errors(reduced.levels)
    if question == "overlap":
        yield from (_of_series(results, fit, levels) for fit in results.fits.series)
    elif question == "life" and len(reduced.lives) == 1:
        yield from life_lines(reduced.lives[0], units)
    elif question == "life":
        for life in reduced.lives:  # each is told in full further down
            parts = [one for one in life.sentence.parts if one.code != "activation-energy"]
            yield Line(units.say(life.name), " ".join(map(units.say, parts)))
    elif question == "conditions":
        study = reduced.conditions[0]
        if study.sentence:
            yield Line("", units.say(study.sentence))
        if study.curves[0].name:
            yield from curve_lines(study, units)
        else:
            yield from (Line("", units.say(part)) for part in study.curves[0].sentence.parts)
    elif question == "effects" and reduced.effects:
        yield Line("", units.say(reduced.effects.sentence))
        yield from (Line("", units.say(size)) for size in reduced.effects.sizes)
        if reduced.effects.best:
            yield Line("", units.say(reduced.effects.best.sentence))
        elif any(term.matters for term in reduced.effects.terms):
            ranked = levels.sort_values("mean_tau_MPa").to_dict("records")
            for name, level in (("Highest mean", ranked[-1]), ("Lowest mean", ranked[0])):
                yield Line(name, f"{units.name(level['series'])}, {strength(level, units)}.")
    elif question != "joints" and not _judges_batches_apart(results):
        if question == "comparison":
            yield from comparison_lines(results)
        if len(levels) < MOST_LINES or (question == "comparison" and not reduced.comparisons):
            yield from _of_levels(results, levels)


def _judges_batches_apart(results: Results) -> bool:
    """A mean over such batches would answer nothing."""
    batches = results.reduced.campaign.specimens["batch"]
    return results.question == "acceptance" and batches.nunique() > 1


def _of_series(results: Results, fit: SeriesFit, levels: pd.DataFrame) -> Line:
    units = results.units
    level = dict(headline_level(of_series(levels, fit.series), fit))
    text = f"Mean strength {strength(level, units)}."
    if fit.series in results.overlap_studies:
        text = f"{verdict(fit.recommendation, units)}. {text}"
    return Line(units.name(fit.series), text)


def _of_levels(results: Results, levels: pd.DataFrame) -> Iterator[Line]:
    units, several = results.units, len(results.series) > 1
    mean_name = "Mean failure load" if units.measured == "N" else "Mean shear strength"
    for level in levels.sort_values("mean_tau_MPa", ascending=False).to_dict("records"):
        name = units.name(level["series"]) if several else mean_name
        yield Line(name, f"{strength(level, units)}, {_scatter(level)}.")


def _scatter(level: Level) -> str:
    if level["is_mean"]:
        return "a stated mean"
    text = f"from {count(level['n'], 'specimen')}"
    if level["fell_apart"]:
        text += f", of which {level['fell_apart']} fell apart"
    if pd.notna(level["cv"]):
        text += f"; CV {rounded(level['cv'], 2)} %"
    return text


def _of_design_checks(results: Results) -> list[Line]:
    notes, units = results.predicted.checks, results.units
    return [
        Line(f"Design check of {name}", " ".join(design.in_short(note.verification, units)))
        for name, note in zip(design.check_names(notes, units), notes, strict=True)
    ]


def _of_joints(results: Results) -> list[Line]:
    """A joint from a data sheet has no capacity, and its design check says all there is."""
    checked = {note.case.name for note in results.predicted.checks}
    joints = (one for one in results.predicted.joints if one.capacity or one.name not in checked)
    return [_of_joint(one, results.units) for one in joints]


def _of_joint(result: JointResult, units: Units) -> Line:
    failure = joints.failure_sentence(result, units, brief=True)
    capacity = joints.capacity_sentence(result, units)
    return Line(f"{result.name} (calculated)", f"{failure} {capacity}".lstrip())
