"""`recommend`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from lapshear.analysis.design import paper_overlap, paper_sizing
from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.api.design import Question
from lapshear.cli import design_options, options, subjects, terminal
from lapshear.findings import Finding, Weight, of_weight
from lapshear.report import design, recommendation
from lapshear.wording import Units
from lapshear.wording.grammar import PROVENANCE

if TYPE_CHECKING:
    from lapshear.analysis.design.parts import Part

EXAMPLES = {
    "recommend": (
        "lapshear recommend muller-herak",
        "lapshear recommend my-campaign --load 8kN --width 40mm --safety-factor 1.5",
        "lapshear recommend my-campaign --for bracket.yaml --load 12kN --plot size.png",
        "lapshear recommend bracket.yaml --load 12kN",
    )
}
# What a recommendation holds for sizing and drawing, and the JSON leaves out.
_INNER = ("design", "no_design", "tests", "predicted")
Answer = tuple[Recommendation, Sizing | None]


def recommend(
    path: design_options.Subject,
    file: design_options.For = None,
    series: design_options.Series = None,
    width: design_options.Width = None,
    load: options.Load = None,
    safety_factor: design_options.SafetyFactor = None,
    allow_yield: design_options.AllowYield = False,
    plot: design_options.Plot = None,
    assumptions: design_options.Assumptions = False,
    params: options.Params = None,
    as_json: options.Json = False,
    system: options.UnitSystem = None,
) -> None:
    """Find the overlap to use.

    Without a load, it is the overlap past which a joint gains little. With a load, it is the
    shortest that passes the design check.
    """
    question = Question(load, width, safety_factor, allow_yield)
    if file is None and not subjects.is_joint_file(path):
        found, units = subjects.tested_series(path, series, params, system)
        _require_load(question, load)
        answers = [(one, question.size_series(one) if load else None) for one in found]
        if plot is not None:
            _plot(answers, width, plot, units, PROVENANCE[found[0].provenance])
        if as_json:
            terminal.say_json([_record(*answer, question) for answer in answers])
        else:
            terminal.say(_text_of_series(answers, question, units))
        return

    parts, units = subjects.parts(path, file, series, params, system, sizing=True)
    load = load or parts[0].case.load
    _require_load(question, load)
    with subjects.solving(file or path):
        sizings = [question.size(part) if load else None for part in parts]
        # A size is often found long before the whole curve is.
        needs_curves = as_json or plot is not None or not load
        optima = _optima(parts, options.params_for(path, params)) if needs_curves else []
    if plot is not None:
        _plot_parts(parts, optima, sizings, width, plot, units)
    if as_json:
        terminal.say_json([_record(*one, question) for one in zip(optima, sizings, strict=True)])
    else:
        _show_parts(parts, optima, sizings, question, units, assumptions)


def _require_load(question: Question, load: float | None) -> None:
    if question.safety_factor not in (None, 1) and load is None:
        raise typer.BadParameter("--safety-factor needs --load.")


def _optima(parts: Sequence["Part"], params: Path | None) -> list[Recommendation]:
    from lapshear.analysis.design.curves import optimum_of
    from lapshear.api.campaigns import settings_of

    return [optimum_of(part, settings_of(params).fit.plateau_share) for part in parts]


def _text_of_series(answers: list[Answer], question: Question, units: Units) -> str:
    """Each answer, then what stands behind it; last, what holds for all."""
    blocks, unanswered = [], []
    all_for_validation = all(optimum.is_validation_only for optimum, _ in answers)
    for optimum, sizing in answers:
        if optimum.is_validation_only and not all_for_validation:
            unanswered.append(units.name(optimum.series))
            continue
        lines = recommendation.answer(optimum, sizing, units, question.width, question.allow_yield)
        blocks.append(f"{units.name(optimum.series)}: " + "\n  ".join(lines))
    if unanswered:
        blocks.append(f"For validation only, so without an answer: {'; '.join(unanswered)}.")
    warnings = [one for _, sizing in answers if sizing for one in sizing.warnings]
    closing = design_options.closing_lines(warnings, answers[0][0].provenance, units)
    return "\n\n".join([*blocks, "\n".join([*closing, recommendation.ALLOWABLE_CAUTION])])


def _show_parts(
    parts: Sequence["Part"],
    optima: Sequence[Recommendation],
    sizings: Sequence[Sizing | None],
    question: Question,
    units: Units,
    in_full: bool,
) -> None:
    warnings: list[Finding] = []
    for i, (part, sizing) in enumerate(zip(parts, sizings, strict=True)):
        if sizing is None:
            findings = optima[i].notes
            answer = recommendation.optimum_of_part(
                optima[i], units, question.width, question.allow_yield
            )
        else:
            findings = (*sizing.warnings, *sizing.assumptions)
            answer = [design.size_in_words(sizing, units)]
        lines = design.in_brief(answer, findings, units, in_full)
        if sizing is not None and sizing.basis:
            evidence = design.evidence_in_words(sizing, units)
            lines.append(f"Governed by: {sizing.governed_by}. {evidence}")
        if sizing is not None and part.case.has_overlap:
            lines.append(_drawn_overlap(part, question, units))
        if i:
            terminal.say()
        terminal.say(f"{units.name(part.design.name)}: " + "\n  ".join(lines))
        if in_full:
            assumed = of_weight(findings, Weight.ASSUMPTION)
            terminal.say_table(design.assumptions_table(assumed, units), wrap=True)
        warnings += findings
    for line in design_options.closing_lines(warnings, parts[0].design.provenance, units):
        terminal.say(line)


def _drawn_overlap(part: "Part", question: Question, units: Units) -> str:
    from lapshear.analysis.design.check import check

    overlap, width = part.case.joint.overlap, question.width or part.design.width
    found = check(part.design, question.duty(part.case), overlap, width)
    outcome = "passes" if found.passes else "does not pass"
    reserve = f" (reserve factor {design.reserve(found)})" if found.steps else ""
    return f"The file's own overlap, {units.show(overlap, 'mm'):.4g}, {outcome}{reserve}."


def _record(optimum: Recommendation, sizing: Sizing | None, question: Question) -> dict[str, Any]:
    load = sizing.design_load_N if sizing else None
    width, allow_yield = question.width, question.allow_yield
    record = {key: value for key, value in vars(optimum).items() if key not in _INNER}
    record["paper_sizing"] = paper_sizing(optimum, load, allow_yield)[0]
    if width and optimum.lambda_p:
        record["paper_overlap_for_width_mm"] = paper_overlap(optimum, width, load, allow_yield)
    return record | (vars(sizing) if sizing else {})


def _plot_parts(
    parts: Sequence["Part"],
    optima: Sequence[Recommendation],
    sizings: Sequence[Sizing | None],
    width: float | None,
    path: Path,
    units: Units,
) -> None:
    from lapshear.analysis.design.curves import with_resistance
    from lapshear.report.figures.style import CALCULATED

    answers = []
    for part, optimum, sizing in zip(parts, optima, sizings, strict=True):
        shown = (sizing and sizing.required_width_mm) or width or part.design.width
        if not part.is_as_tested:
            optimum = replace(optimum, tests=())
        answers.append((with_resistance(optimum, part, shown), sizing))
    _plot(answers, width, path, units, PROVENANCE.get(parts[0].design.provenance) or CALCULATED)


def _plot(answers: list[Answer], width: float | None, path: Path, units: Units, stamp: str) -> None:
    from lapshear.report.figures import sizing, style

    draw = partial(sizing.load_against_overlap, answers, width)
    path.write_bytes(style.render(draw, stamp, path.suffix.lower()[1:], units))
    if len(answers) > sizing.MOST_PANELS:
        terminal.tell(f"Figure: {path} (the first {sizing.MOST_PANELS}; use --series)")
    else:
        terminal.tell(f"Figure: {path}")
