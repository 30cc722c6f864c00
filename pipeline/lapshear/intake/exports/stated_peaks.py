"""Curves and stated peaks brought together: one named Curve a specimen."""

from collections import Counter
from dataclasses import replace

from lapshear.errors import Problem
from lapshear.findings import Quantity, caution
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.exports.curve import Curve
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.result_tables import REPEAT, StatedForce
from lapshear.intake.layout.captions import is_measured
from lapshear.notation.words import fold

CHECK = used("a stated peak, which its curve is checked against")
LESSER = Fate("a force on a curve that is not its peak")
UNMATCHED = doubtful(
    "a stated force that matches none of the file's curves",
    "If it is a specimen, export its curve too, or list all specimens in a table.",
)
# A stated peak further than this from the curve's is worth a warning.
_AGREEMENT = 0.01


def _record(result: StatedForce, fate: Fate) -> None:
    result.account.record(result.line, result.line, fate)


def _without_repeats(results: list[StatedForce]) -> list[StatedForce]:
    """A workbook may repeat its results on a second sheet."""
    first: dict[tuple[object, float], StatedForce] = {}
    kept = []
    for result in results:
        if first.setdefault((result.names, result.force), result).table == result.table:
            kept.append(result)
        else:
            _record(result, REPEAT)
    return kept


def as_curves(results: list[StatedForce], options: Options) -> list[Curve]:
    """Stated forces as specimens without arrays."""
    curves = []
    results = _without_repeats(results)
    for result in results:
        _record(result, used("stated peaks"))
        name = result.names[0] if result.names else ""
        lacking = options.warning(f"specimen {name} has no force: aborted?", line=result.line)
        # Outside a table, "Max force: 50 kN" is likelier the machine's size than a result.
        unsure = result.table is None and (len(results) > 1 or not is_measured(f"{result.force:g}"))
        curve = Curve(
            name=name,
            peak_force=result.force,
            problems=result.problems if result.force else (lacking,),
            aborted=not result.force,
            loose=not result.is_peak or unsure,
            further=result.further,
            per_area=result.per_area,
            entry=result.entry,
        )
        curves.append(curve)
    return curves


def with_results(curves: list[Curve], results: list[StatedForce], options: Options) -> list[Curve]:
    """Check each curve against its stated peak, and add the results that have no curve."""
    highest = (1 + _AGREEMENT) * max(curve.peak_force for curve in curves)
    rows = Counter(result.table for result in results)
    for result in results:
        if result.is_peak:
            continue
        fitting = rows[result.table] <= len(curves) and result.force <= highest
        _record(result, LESSER if fitting else UNMATCHED)
    results = _without_repeats([result for result in results if result.is_peak])
    by_name = {fold(name): result for result in reversed(results) for name in result.names}
    paired = [by_name.get(fold(curve.name)) if curve.name else None for curve in curves]
    if None in paired and len(results) == len(curves):
        paired = list(results)
    checked = [_checked(*pair, options) for pair in zip(curves, paired, strict=True)]
    rest = [result for result in results if not any(result is other for other in paired)]
    without_curve = [
        result for result in rest if result.names and result.force and None not in paired
    ]
    for result in rest:
        if any(_agrees(curve, result) for curve in curves):
            _record(result, REPEAT)
        else:
            _record(result, UNMATCHED if result.force else LESSER)
    return checked + as_curves(without_curve, options)


def _agrees(curve: Curve, result: StatedForce) -> bool:
    return abs(curve.peak_force - result.force) <= _AGREEMENT * result.force


def _checked(curve: Curve, result: StatedForce | None, options: Options) -> Curve:
    if result is None:
        return curve
    _record(result, CHECK)
    if result.force and not _agrees(curve, result):
        stated, peak = Quantity(result.force, "N"), Quantity(curve.peak_force, "N")
        finding = caution("stated-peak-differs", stated=stated, peak=peak)
        remedy = "Check that the export holds every reading."
        warning = Problem.of(finding, options.file, remedy, result.line)
        curve = replace(curve, problems=(*curve.problems, warning))
    unnamed = not curve.name or curve.name in result.names
    return replace(curve, name=result.names[0]) if result.names and unnamed else curve


def named(curves: list[Curve], stem: str) -> list[Curve]:
    """A lone specimen without a name takes the file's, and one of several its number."""
    counts = Counter(curve.name for curve in curves)
    renamed = []
    for number, curve in enumerate(curves, 1):
        if not curve.name or counts[curve.name] > 1:
            name = f"{curve.name} {number}".strip() if len(curves) > 1 else stem
            curve = replace(curve, name=name)
        renamed.append(curve)
    return renamed
