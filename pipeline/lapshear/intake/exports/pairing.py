"""Curves and stated peaks brought together: one named Curve a specimen."""

from collections import Counter
from dataclasses import replace

from lapshear.intake.exports.curve import Curve
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.results import Result
from lapshear.intake.notation.words import fold

# A stated peak further than this from the curve's is worth a warning.
_AGREEMENT = 0.01


def as_curves(results: list[Result], options: Options) -> list[Curve]:
    curves = []
    # A workbook may repeat its results on a second sheet.
    for result in {(r.names or r.line, r.force): r for r in results}.values():
        name = result.names[0] if result.names else ""
        lacking = options.warning(f"specimen {name} has no force: aborted?", line=result.line)
        problems = result.problems if result.force else (lacking,)
        curves.append(
            Curve(name=name, peak_force=result.force, problems=problems, aborted=not result.force)
        )
    return curves


def with_results(curves: list[Curve], results: list[Result], options: Options) -> list[Curve]:
    """Check each curve against its stated peak, and add the results that have no curve."""
    by_name = {fold(name): result for result in reversed(results) for name in result.names}
    paired = [by_name.get(fold(curve.name)) if curve.name else None for curve in curves]
    if None in paired and len(results) == len(curves):
        paired = list(results)
    checked = []
    for curve, result in zip(curves, paired, strict=True):
        if result and result.force and abs(curve.peak_force / result.force - 1) > _AGREEMENT:
            message = (
                f"the stated peak of {result.force:g} N differs from the curve's "
                f"{curve.peak_force:g} N, which is used"
            )
            remedy = "Check that the export holds every reading."
            warning = options.warning(message, remedy, result.line)
            curve = replace(curve, problems=(*curve.problems, warning))
        if result and result.names and (not curve.name or curve.name in result.names):
            curve = replace(curve, name=result.names[0])
        checked.append(curve)
    if None in paired:
        return checked
    used = {(result.names, result.force) for result in paired if result}
    rest = [r for r in results if r.names and r.force and (r.names, r.force) not in used]
    return checked + as_curves(rest, options)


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
