"""What a curve does: where it is highest and where it falls through its marks, also in words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lapshear.analysis.experiments import roles
from lapshear.analysis.experiments.axes import Axis
from lapshear.analysis.results.reduced import Crossing, Point
from lapshear.analysis.statistics.ratio import Mean, ratio_interval
from lapshear.notation.rounding import digits
from lapshear.wording.grammar import listing

MARKS = (80.0, 50.0)  # per cent of the baseline


def highest(points: Sequence[Point], means: Sequence[Mean], confidence: float) -> str:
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


def without_baseline(axis: Axis, points: Sequence[Point]) -> str:
    """A choice of design, such as the bondline, is set against its best value."""
    lowest, best = (pick(points, key=lambda point: point.mean_tau_MPa) for pick in (min, max))
    text = f"It is lowest at {lowest.label} ({digits(lowest.mean_tau_MPa)} MPa)."
    if roles.is_environment(axis.factor):
        return f"{text} Retention needs like specimens at zero, or a `baseline` in campaign.yaml."
    top = best.mean_tau_MPa or 1.0
    shares = [replace(point, retention_pct=100 * point.mean_tau_MPa / top) for point in points]
    if falls := [fall for arm in arms_from(shares, best.value) if (fall := _falls(axis, arm))]:
        return f"Against that it falls {', and '.join(falls)}. {text}"
    return text


def arms_from(points: Sequence[Point], start: float | None) -> list[list[Point]]:
    """The points from the baseline's value upwards, and from there downwards."""
    if start is None:
        return [list(points)]
    upwards = [point for point in points if (point.value or 0) >= start]
    downwards = [point for point in reversed(points) if (point.value or 0) <= start]
    return [arm for arm in (upwards, downwards) if arm and arm[-1].value != start] or [upwards]


def crossings_of(arm: Sequence[Point]) -> list[Crossing]:
    """The first fall through each mark, on the straight line between two tested values."""
    course = [(point.value or 0, point.retention_pct or 0) for point in arm]
    found = []
    for mark in MARKS:
        for (x0, y0), (x1, y1) in pairwise(course):
            if y0 >= mark > y1:
                found.append(Crossing(mark, x0 + (x1 - x0) * (y0 - mark) / (y0 - y1), x0, x1))
                break
    return found


def retained(point: Point) -> str:
    text = f"{point.retention_pct:.0f} %"
    if point.retention_low_pct is None:
        return text
    return f"{text} ({point.retention_low_pct:.0f} to {point.retention_high_pct:.0f} %)"


def course_of(axis: Axis, arm: Sequence[Point]) -> str:
    """What the mean does along one arm, as the predicate of a sentence."""
    last = f"{arm[-1].label}, where the tests end"
    end = f"{retained(arm[-1])} at {last}"
    if falls := _falls(axis, arm):
        return f"falls {falls}, and is {end}"
    lowest = min(arm[1:] or arm, key=lambda point: point.retention_pct or 0)
    if min(point.retention_pct or 0 for point in arm) < MARKS[0]:
        return f"is {end}"
    sure = all((point.retention_low_pct or MARKS[0]) >= MARKS[0] for point in arm)
    stays = f"stays above {MARKS[0]:g} %{'' if sure else ' on average'}"
    if lowest is arm[-1]:
        return f"{stays}, and is {end}"
    return f"{stays} as far as {last}; its lowest is {retained(lowest)} at {lowest.label}"


def _falls(axis: Axis, arm: Sequence[Point]) -> str:
    places: dict[str, list[str]] = {}
    for one in crossings_of(arm):
        places.setdefault(_where(axis, one, len(arm) > 2), []).append(f"{one.retention_pct:g} %")
    return " and ".join(f"through {listing(marks)} {where}" for where, marks in places.items())


def _where(axis: Axis, crossing: Crossing, with_estimate: bool) -> str:
    """Two points show no course to estimate from. An estimate is rounded to suit its step."""
    low, high = sorted((crossing.last_above, crossing.first_below))
    places = 1 - int(f"{high - low:e}".partition("e")[2])
    near, low_text, high_text = (
        roles.quantity(axis.factor, value) for value in (round(crossing.value, places), low, high)
    )
    return f"between {low_text} and {high_text}" + f" (near {near})" * with_estimate
