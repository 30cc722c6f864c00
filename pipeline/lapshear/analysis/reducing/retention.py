"""One curve of a condition study: retention, where it falls through its marks, and its sentence."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scipy import special

from lapshear.analysis.reducing import roles
from lapshear.analysis.reducing.axes import Axis
from lapshear.analysis.reducing.cells import Cell, joined
from lapshear.analysis.results.reduced import Crossing, Curve, Point
from lapshear.analysis.statistics.ratio import Mean, ratio_interval
from lapshear.analysis.statistics.wording import listing
from lapshear.text import digits

MARKS = (80.0, 50.0)  # per cent of the baseline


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
    base = joined([cell.tau for cell in baseline]).estimate if baseline else None
    against = listing([c.series if borrowed else _label(axis, c) for c in baseline] or [""])
    points = [_point(axis, cell, confidence) for cell in cells]
    if base and base.value > 0:
        points = [
            _with_retention(point, cell, baseline, base, confidence)
            for point, cell in zip(points, cells, strict=True)
        ]
    sentences, crossings = [], []
    if axis.numeric:
        sentences.append(_highest(points, [cell.tau.estimate for cell in cells], confidence))
    if base is None:
        sentences.append(_without_baseline(axis, points))
    elif base.value == 0:
        sentences.append(f"There is no retention, as the baseline ({against}) fell apart.")
    elif axis.numeric:
        arms = _arms(points, axis.place(baseline[0].series))
        crossings = [one for arm in arms for one in _crossings(arm)]
        openings = [f"Against {against}", "Towards lower values"]
        sentences += [f"{o} it {_course(axis, a)}." for o, a in zip(openings, arms, strict=False)]
    else:
        others = sorted((p for p in points if not p.is_baseline), key=lambda p: p.mean_tau_MPa)
        kept = listing([f"{point.label} keeps {_retained(point)}" for point in others], 6)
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


def _point(axis: Axis, cell: Cell, confidence: float) -> Point:
    mean = cell.tau.estimate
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
    point: Point, cell: Cell, baseline: Sequence[Cell], base: Mean, confidence: float
) -> Point:
    """A series that is a part of the baseline is not independent of it, and has no interval."""
    if cell in baseline:
        interval = (1.0, 1.0) if len(baseline) == 1 else None
    else:
        interval = ratio_interval(cell.tau.estimate, base, confidence)
    return replace(
        point,
        is_baseline=cell in baseline,
        retention_pct=100 * (point.mean_tau_MPa / base.value),
        retention_low_pct=100 * interval[0] if interval else None,
        retention_high_pct=100 * interval[1] if interval else None,
    )


def _highest(points: Sequence[Point], means: Sequence[Mean], confidence: float) -> str:
    """With the values that cannot be told from it, at a confidence that holds for all of them."""
    best = max(range(len(points)), key=lambda i: means[i].value)
    if not means[best].value:
        return "All specimens fell apart."
    each = 1 - (1 - confidence) / max(len(points) - 1, 1)
    rivals = [
        point.label
        for i, point in enumerate(points)
        if i != best and (span := ratio_interval(means[i], means[best], each)) and span[1] >= 1
    ]
    text = f"Strength is highest at {points[best].label} ({digits(means[best].value)} MPa)"
    if len(rivals) == len(points) - 1:
        return f"{text}, but the differences are within the scatter."
    return f"{text}, with {listing(rivals)} within the scatter of that." if rivals else f"{text}."


def _without_baseline(axis: Axis, points: Sequence[Point]) -> str:
    lowest = min(points, key=lambda point: point.mean_tau_MPa)
    text = f"It is lowest at {lowest.label} ({digits(lowest.mean_tau_MPa)} MPa)."
    if roles.is_environment(axis.factor):
        text += " Retention needs like specimens at zero, or a `baseline` in campaign.yaml."
    return text


def _arms(points: Sequence[Point], start: float | None) -> list[list[Point]]:
    """The points from the baseline's value upwards, and from there downwards."""
    if start is None:
        return [list(points)]
    upwards = [point for point in points if (point.value or 0) >= start]
    downwards = [point for point in reversed(points) if (point.value or 0) <= start]
    return [arm for arm in (upwards, downwards) if arm and arm[-1].value != start] or [upwards]


def _crossings(arm: Sequence[Point]) -> list[Crossing]:
    """The first fall through each mark, on the straight line between two tested values."""
    course = [(point.value or 0, point.retention_pct or 0) for point in arm]
    found = []
    for mark in MARKS:
        for (x0, y0), (x1, y1) in pairwise(course):
            if y0 >= mark > y1:
                found.append(Crossing(mark, x0 + (x1 - x0) * (y0 - mark) / (y0 - y1), x0, x1))
                break
    return found


def _retained(point: Point) -> str:
    text = f"{point.retention_pct:.0f} %"
    if point.retention_low_pct is None:
        return text
    return f"{text} ({point.retention_low_pct:.0f} to {point.retention_high_pct:.0f} %)"


def _course(axis: Axis, arm: Sequence[Point]) -> str:
    """What the mean does along one arm, as the predicate of a sentence."""
    last = f"{arm[-1].label}, where the tests end"
    end = f"{_retained(arm[-1])} at {last}"
    falls = [f"through {one.retention_pct:g} % {_where(axis, one)}" for one in _crossings(arm)]
    if falls:
        return f"falls {' and '.join(falls)}, and is {end}"
    lowest = min(arm[1:] or arm, key=lambda point: point.retention_pct or 0)
    if min(point.retention_pct or 0 for point in arm) < MARKS[0]:
        return f"is {end}"
    sure = all((point.retention_low_pct or MARKS[0]) >= MARKS[0] for point in arm)
    stays = f"stays above {MARKS[0]:g} %{'' if sure else ' on average'}"
    if lowest is arm[-1]:
        return f"{stays}, and is {end}"
    return f"{stays} as far as {last}; its lowest is {_retained(lowest)} at {lowest.label}"


def _where(axis: Axis, crossing: Crossing) -> str:
    """The estimate is rounded to about a tenth of the step in which it lies."""
    low, high = sorted((crossing.last_above, crossing.first_below))
    places = 1 - int(f"{(high - low) / 2:e}".partition("e")[2])
    near, low_text, high_text = (
        roles.quantity(axis.factor, value) for value in (round(crossing.value, places), low, high)
    )
    return f"between {low_text} and {high_text} (near {near})"
