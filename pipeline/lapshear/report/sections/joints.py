"""The campaign's joint files."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from lapshear.analysis.results.joints import JointResult, Sweep
from lapshear.campaign import JointCase
from lapshear.report import joints
from lapshear.report.drawing import Drawing, drawing_picture
from lapshear.report.figures import joints as drawing
from lapshear.report.figures.style import CALCULATED, Figures, Picture, first_of
from lapshear.wording import Units

_MOST_BARS = 30
_PATH = "The load against the elongation between the grips, and the bond at the peak."
_TO_FAILURE = "Each point is a joint followed to its failure."
_ELASTIC = "Stresses and deflection under the same load, and the capacity."


def overview(results: Sequence[JointResult], figures: Figures) -> Picture | None:
    """A lone joint opens with its own stresses."""
    if len(results) == 1:
        return _stress_figure(results[0], figures)
    if alike := drawing.comparable(results):
        return figures.add("overview", partial(drawing.compared, alike), _TO_FAILURE, CALCULATED)
    if not any(one.capacity for one in results):
        return None
    caption = "Each joint's capacity." + first_of(_MOST_BARS, len(results), "joints")
    draw = partial(drawing.capacities, results[:_MOST_BARS])
    return figures.add("overview", draw, caption, CALCULATED)


def sections(
    results: Sequence[JointResult], cases: Sequence[JointCase], figures: Figures, leading: bool
) -> list[dict[str, Any]]:
    """Where the joints are `leading`, what their overview has drawn is not drawn again."""
    units = figures.units
    case_named = {case.name: case for case in cases}
    alone = leading and len(results) == 1
    in_overview = [one.sweeps[0] for one in drawing.comparable(results)] if leading else []

    def sweep_section(result: JointResult, sweep: Sweep) -> dict[str, Any]:
        drawn = any(sweep is one for one in in_overview)
        return {
            "title": joints.sweep_title(sweep, result.joint.kind),
            "table": joints.sweep_table(sweep, result.joint.kind, units),
            "figure": None if drawn else _sweep_figure(result, sweep, figures),
        }

    def section(result: JointResult) -> dict[str, Any]:
        common = _common_notes(results, result.model, units)
        return {
            "result": result,
            "description": joints.description(result, units),
            "model": joints.model_name(result, units),
            "failure": joints.failure_sentence(result, units),
            "capacity": joints.capacity_sentence(result, units),
            "drawing": _dimensioned(result, case_named[result.name], units),
            "figure": None if alone else _stress_figure(result, figures),
            "limits": joints.limits_table(result, units),
            "steps": None if result.failure else joints.steps_table(result, units),
            "notes": [note for note in map(units.say, result.notes) if note not in common],
            "sweeps": [sweep_section(result, sweep) for sweep in result.sweeps],
        }

    return list(map(section, results))


def model_ranges(results: Sequence[JointResult], units: Units) -> list[str]:
    """Each model's range, and what it assumes for all its joints, said once."""
    lines = []
    for one in results:
        notes = _common_notes(results, one.model, units)
        lines.append(" ".join([f"Range of {one.model}: {units.say(one.range)}.", *notes]))
    return list(dict.fromkeys(lines))


def _common_notes(results: Sequence[JointResult], model: str, units: Units) -> list[str]:
    first, *others = (list(map(units.say, one.notes)) for one in results if one.model == model)
    return [note for note in first if all(note in notes for notes in others)]


def _dimensioned(result: JointResult, case: JointCase, units: Units) -> Drawing:
    """Grips or pins are drawn where the model tells them apart, as its variant then says."""
    clamped = case.clamped if result.variant else None
    return drawing_picture(result.joint, units, clamped, case.load)


def _stress_figure(result: JointResult, figures: Figures) -> Picture:
    caption = _PATH if result.failure else joints.load_sentence(result, figures.units)
    return figures.add(result.name, partial(drawing.stresses, result), caption, CALCULATED)


def _sweep_figure(result: JointResult, sweep: Sweep, figures: Figures) -> Picture:
    draw = partial(drawing.sweep, sweep, result.joint.kind)
    caption = _TO_FAILURE if result.failure else _ELASTIC
    return figures.add(f"{result.name} {sweep.parameter}", draw, caption, CALCULATED)
