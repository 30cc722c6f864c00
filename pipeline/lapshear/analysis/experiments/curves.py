"""The curves along one axis: which series lie on each, and what each is measured against."""

from collections.abc import Sequence

from lapshear.analysis.experiments import roles
from lapshear.analysis.experiments.axes import Axis
from lapshear.analysis.experiments.baseline import counterparts
from lapshear.analysis.experiments.cells import Cell, follows
from lapshear.analysis.experiments.retention import curve_of
from lapshear.analysis.reduction.sizes import size_note
from lapshear.analysis.results.reduced import ConditionStudy, Curve
from lapshear.campaign import Factor
from lapshear.wording.grammar import listing


def study_along(
    axis: Axis,
    factors: Sequence[Factor],
    cells: Sequence[Cell],
    controls: set[str],
    shared: Sequence[Factor],
    notes: Sequence[str],
    confidence: float,
) -> ConditionStudy | None:
    series = list(dict.fromkeys(cell.series for cell in cells))
    others = [factor for factor in factors if factor.column != axis.factor.column]
    twins = [factor for factor in others if _is_twin(factor, axis.factor, series)]
    others = [factor for factor in others if factor not in twins]
    plans: dict[int, dict[str, Cell]] = {}
    groups: dict[tuple, list[Cell]] = {}
    for cell in cells:
        plans.setdefault(cell.plan, {})[cell.series] = cell
        if axis.holds(cell.series):
            key = (cell.plan, *(factor.labels[cell.series] for factor in others))
            groups.setdefault(key, []).append(cell)

    def may_differ(factor: Factor) -> bool:
        unexposed = axis.factor.kind in ("time", "cycles", "category")
        return factor in shared or (
            roles.acts_before_test(factor) and (unexposed or bool(controls))
        )

    found: list[tuple[list[Cell], list[Cell]]] = []
    for members in groups.values():
        plan, names = plans[members[0].plan], [cell.series for cell in members]
        candidates = [name for name in plan if name in controls]
        if not controls:
            candidates = axis.default_baseline(list(plan), names)
        baseline = [plan[name] for name in counterparts(names[0], candidates, others, may_differ)]
        enough = len({*members, *baseline}) > 1 and (axis.numeric or baseline)
        if enough and not set(members) <= set(baseline):
            found.append((members, baseline))
    if not found:
        return None

    names = _curve_names([members[0] for members, _ in found], others)
    curves: list[Curve] = [
        curve_of(name, axis, members, baseline, confidence)
        for name, (members, baseline) in zip(names, found, strict=True)
    ]
    used = {cell for members, baseline in found for cell in (*members, *baseline)}
    notes = [*notes, *axis.notes]
    notes += [f"{f.header} changes together with {axis.factor.header}." for f in twins]
    for members, baseline in found:
        both = [*members, *baseline]
        notes.append(size_note([cell.overlap for cell in both], [cell.width for cell in both]))
    if left := [name for name in series if name not in {cell.series for cell in used}]:
        notes.append(f"On no curve, for want of a like series at another value: {listing(left)}.")
    return ConditionStudy(
        factor=axis.factor.header,
        kind=axis.factor.kind,
        unit=axis.factor.unit,
        curves=tuple(curves),
        notes=tuple(dict.fromkeys(filter(None, notes))),
    )


def _is_twin(factor: Factor, axis: Factor, series: Sequence[str]) -> bool:
    """Whether it is the axis by another name, as days are to hours."""
    could_be = factor.kind != "category" or roles.is_environment(factor) or factor.column == "batch"
    return could_be and follows(factor, [axis], series) and follows(axis, [factor], series)


def _curve_names(firsts: Sequence[Cell], others: Sequence[Factor]) -> list[str]:
    """What tells the curves apart."""
    varying = [
        f for f in others if len(roles.labels_among(f, [cell.series for cell in firsts])) > 1
    ]
    sized = len({cell.plan for cell in firsts}) > 1
    return [
        " / ".join(
            [roles.shown(factor, cell.series) or "not given" for factor in varying]
            + [f"{cell.overlap:g} × {cell.width:g} mm"] * sized
        )
        for cell in firsts
    ]
