"""A design check or a size as sentences and tables, for the terminal and the pages.

Standard library only, so that a stored answer is given at once.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from lapshear.analysis.results.design import TESTS, Verification
from lapshear.analysis.results.recommendation import Sizing
from lapshear.findings import Finding, Weight, of_weight
from lapshear.report.table import Column, Table, text_column
from lapshear.wording import Units
from lapshear.wording.grammar import capitalised

if TYPE_CHECKING:
    from lapshear.analysis.results.note import CalculationNote

# Of the cautions, the terminal gives this many beside the answer.
_MOST_CAUTIONS = 2
# Findings that the answer opens with, since all of it depends on them.
_LEADING = ("no-test-at-temperature-change",)
# Findings that hold for every answer alike, and are said once at the end.
_CLOSING = ("loads-not-covered",)


def outcome(found: Verification) -> str:
    """ "pass", "fail", or "incomplete" where nothing shows what the joint carries."""
    if found.design_resistance_N is None:
        return "incomplete"
    return "pass" if found.passes else "fail"


def verdict(found: Verification) -> str:
    if found.reserve_factor is None:
        return "NO PASS: nothing shows what this joint carries."
    word = "PASS" if found.passes else "FAIL"
    marks = _marks(found.extrapolated, found.out_of_range)
    return f"{word}, reserve factor {reserve(found)}{marks}. Governed by: {found.governed_by}."


def reserve(found: Verification) -> str:
    return "" if found.reserve_factor is None else rounded_down(found.reserve_factor)


def rounded_down(reserve_factor: float) -> str:
    """So that a joint that fails never shows 1.00."""
    return f"{math.floor(100 * reserve_factor + 1e-7) / 100:.2f}"


def loads_compared(found: Verification, units: Units) -> str:
    text = f"Design load {units.show(found.design_load_N, 'N')}"
    if found.safety_factor != 1:
        text += f" ({units.show(found.load_N, 'N')} × {found.safety_factor:g})"
    if found.design_resistance_N is not None:
        text += f", design resistance {units.show(found.design_resistance_N, 'N', 'down')}"
    overlap, width = units.show(found.overlap_mm, "mm"), units.show(found.width_mm, "mm")
    return f"{text}, at {overlap:.4g} overlap and {width:.4g} width."


def evidence_in_words(found: Verification | Sizing, units: Units) -> str:
    """With the tested conditions that stand for the service."""
    service = [one for one in found.assumptions if one.code == "service-by-tests"]
    return " ".join([f"Evidence: {found.evidence}.", *map(units.say, service)])


def chain(found: Verification, units: Units) -> Table:
    """From the mean failure load to the design resistance, one factor a line."""
    if found.design_resistance_N is None:
        return Table()

    def force(load: float) -> str:
        return str(units.show(load, "N", "down").number)

    rows: list[tuple[str, str, str]] = []
    for step in found.steps:
        name = units.say(step.name)
        factor = f"× {step.factor:.3f}" if rows else ""
        rows.append((capitalised(name), factor, force(step.load_N)))
    rows.append(("Design resistance", "", force(found.design_resistance_N)))
    columns = (text_column("Step"), Column("Factor"), Column("Load", units.of("N")[0]))
    return Table(columns, tuple(rows))


def size_in_words(sizing: Sizing, units: Units) -> str:
    load, width = units.show(sizing.design_load_N, "N"), units.show(sizing.design_width_mm, "mm")
    marks = _marks(sizing.extrapolated, sizing.out_of_range)
    # A lower bound from a model says only what cannot be shown, not what cannot be.
    is_certain = sizing.evidence == TESTS or any(
        one.code == "adherend-too-narrow" for one in sizing.warnings
    )
    none = "no overlap carries it" if is_certain else "no overlap can be shown to carry it"
    if sizing.required_overlap_mm is not None:
        size = f"an overlap of {units.show(sizing.required_overlap_mm, 'mm', 'up'):.4g}{marks}"
    elif sizing.required_width_mm is not None and sizing.at_overlap_mm is not None:
        wider = units.show(sizing.required_width_mm, "mm", "up")
        overlap = units.show(sizing.at_overlap_mm, "mm", "up")
        size = f"{none}. A width of {wider:g} would, at {overlap:.4g} overlap{marks}"
    else:
        size = "no size"
    return f"For {load} on {width:g} width: {size}."


def _marks(extrapolated: bool, out_of_range: bool) -> str:
    marks = []
    if extrapolated:
        marks.append("EXTRAPOLATION")
    if out_of_range:
        marks.append("OUTSIDE THE MODEL'S RANGE")
    return f" ({', '.join(marks)})" if marks else ""


# Which findings stand where


def leading(warnings: Iterable[Finding]) -> list[Finding]:
    return [one for one in warnings if one.code in _LEADING]


def closing(warnings: Iterable[Finding]) -> list[Finding]:
    return list(dict.fromkeys(one for one in warnings if one.code in _CLOSING))


def about_this_answer(warnings: Iterable[Finding]) -> list[Finding]:
    return [one for one in warnings if one.code not in (*_LEADING, *_CLOSING)]


def in_brief(
    answer: Sequence[str], findings: Sequence[Finding], units: Units, in_full: bool = False
) -> list[str]:
    """The answer and what to do about it. Unless `in_full`, lesser cautions are only counted."""
    own = about_this_answer(findings)
    cautions = of_weight(own, Weight.CAUTION)
    shown = (
        cautions if in_full or len(cautions) == _MOST_CAUTIONS + 1 else cautions[:_MOST_CAUTIONS]
    )
    lines = [*map(units.say, leading(findings)), *answer]
    lines += map(units.say, (*of_weight(own, Weight.DECISIVE), *shown))
    if hidden := len(cautions) - len(shown):
        lines.append(f"{hidden} more warnings: see --assumptions.")
    return lines


def in_short(found: Verification, units: Units) -> list[str]:
    """For a report that leaves the rest to the calculation note."""
    reasons = of_weight(about_this_answer(found.warnings), Weight.DECISIVE)
    lines = [*map(units.say, leading(found.warnings)), verdict(found), loads_compared(found, units)]
    if found.steps:
        lines.append(evidence_in_words(found, units))
    return [*lines, *map(units.say, reasons)]


def check_names(notes: Sequence["CalculationNote"], units: Units) -> list[str]:
    """A joint that is checked for several conditions is named with each."""
    checks = Counter(note.case.name for note in notes)
    return [
        f"{note.case.name}, {units.say(note.verification.label)}"
        if checks[note.case.name] > 1
        else note.case.name
        for note in notes
    ]


def assumptions_table(assumptions: Sequence[Finding], units: Units) -> Table:
    rows = [(str(i), units.say(one)) for i, one in enumerate(assumptions, 1)]
    return Table((Column("No."), text_column("Assumption")), tuple(rows))
