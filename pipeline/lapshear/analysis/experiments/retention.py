"""One curve of a condition study: its points, and their retention against the baseline."""

from collections.abc import Sequence
from dataclasses import replace

from scipy import special

from lapshear.analysis.experiments import course, roles
from lapshear.analysis.experiments.axes import Axis
from lapshear.analysis.experiments.cells import Cell, joined
from lapshear.analysis.experiments.nesting import cell_means
from lapshear.analysis.results.reduced import Curve, Point
from lapshear.analysis.statistics.ratio import Mean, ratio_interval
from lapshear.notation.rounding import digits
from lapshear.wording.grammar import listing


def curve_of(
    name: str, axis: Axis, members: Sequence[Cell], baseline: Sequence[Cell], confidence: float
) -> Curve:
    """A control that several curves share stands on each of them."""
    taken = {axis.place(cell.series) for cell in members}
    borrowed = [cell for cell in baseline if cell not in members]
    on_axis = [
        c for c in borrowed if not axis.numeric or axis.place(c.series) not in {*taken, None}
    ]
    cells = sorted([*on_axis, *members], key=lambda cell: axis.place(cell.series) or 0)
    means = cell_means([*members, *borrowed])
    base = means[baseline[0]] if baseline else None
    if len(baseline) > 1:
        base = joined([cell.tau for cell in baseline]).estimate
    against = listing([c.series if borrowed else _label(axis, c) for c in baseline] or [""])
    points = [_point(axis, cell, means[cell], confidence) for cell in cells]
    if base and base.value > 0:
        points = [
            _with_retention(point, means[cell], baseline, base, confidence)
            for point, cell in zip(points, cells, strict=True)
        ]
    sentences, crossings = [], []
    if axis.numeric:
        sentences.append(course.highest(points, [means[cell] for cell in cells], confidence))
    if base is None:
        sentences.append(course.without_baseline(axis, points))
    elif base.value == 0:
        sentences.append(f"There is no retention, as the baseline ({against}) fell apart.")
    elif axis.numeric:
        arms = course.arms_from(points, axis.place(baseline[0].series))
        crossings = [one for arm in arms for one in course.crossings_of(arm)]
        openings = [f"Against {against}", "Towards lower values"]
        sentences += [
            f"{o} it {course.course_of(axis, a)}." for o, a in zip(openings, arms, strict=False)
        ]
    else:
        others = sorted((p for p in points if not p.is_baseline), key=lambda p: p.mean_tau_MPa)
        kept = listing([f"{point.label} has {course.retained(point)}" for point in others], 6)
        sentences.append(f"Against {against} ({digits(base.value)} MPa), {kept}.")
    return Curve(
        name=name,
        overlap_mm=float(members[0].overlap),
        width_mm=float(members[0].width),
        baseline=against,
        baseline_tau_MPa=base.value if base else None,
        points=tuple(points),
        crossings=tuple(crossings),
        sentence=" ".join(sentences),
    )


def _label(axis: Axis, cell: Cell) -> str:
    place = axis.place(cell.series)
    if place is None:
        return roles.shown(axis.factor, cell.series) or cell.series
    return roles.quantity(axis.factor, place)


def _point(axis: Axis, cell: Cell, mean: Mean, confidence: float) -> Point:
    half = mean.error and float(mean.error * special.stdtrit(mean.df, (1 + confidence) / 2))
    return Point(
        series=cell.series,
        label=_label(axis, cell),
        value=axis.place(cell.series),
        n=cell.tau.n,
        mean_tau_MPa=mean.value,
        sd_tau_MPa=cell.tau.sd,
        mean_low_MPa=half and max(0.0, mean.value - half),
        mean_high_MPa=half and mean.value + half,
    )


def _with_retention(
    point: Point, mean: Mean, baseline: Sequence[Cell], base: Mean, confidence: float
) -> Point:
    """A series that is a part of the baseline is not independent of it, and has no interval."""
    is_baseline = any(cell.series == point.series for cell in baseline)
    if is_baseline:
        interval = (1.0, 1.0) if len(baseline) == 1 else None
    else:
        interval = ratio_interval(mean, base, confidence)
    return replace(
        point,
        is_baseline=is_baseline,
        retention_pct=100 * (point.mean_tau_MPa / base.value),
        retention_low_pct=100 * interval[0] if interval else None,
        retention_high_pct=100 * interval[1] if interval else None,
    )
