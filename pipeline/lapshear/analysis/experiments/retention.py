"""One curve of a condition study: its points, their retention, and what the curve shows.

Retention is a point's mean strength in per cent of the baseline's. A numeric curve is followed
outwards from the baseline, so it has two branches where values were tested on both sides of that.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scipy import special

from lapshear.analysis.experiments.factors import series_label, value_label
from lapshear.analysis.experiments.mode_shift import mode_shift
from lapshear.analysis.experiments.model import SeriesMeans, series_means
from lapshear.analysis.experiments.samples import StudySample
from lapshear.analysis.reduction.failure_modes import ModeShares
from lapshear.analysis.results.reduced import RETENTION_MARKS, Crossing, Curve, Point
from lapshear.analysis.statistics.fieller import Mean
from lapshear.analysis.statistics.input_checks import ROUNDING
from lapshear.campaign import Factor
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    Text,
    assumption,
    decisive,
    phrase,
    sentences,
)
from lapshear.notation.rounding import magnitude


def retention_curve(
    name: Text,
    axis: Factor,
    on_curve: Sequence[StudySample],
    baseline: Sequence[StudySample],
    confidence: float,
    shares_of: ModeShares,
) -> tuple[Curve, Sequence[Finding]]:
    """The curve, and notes on its model. A control that several curves share stands on each."""
    is_numeric = axis.kind != "category"
    shared = [sample for sample in baseline if sample not in on_curve]
    samples = _in_order(axis, on_curve, shared)
    means = series_means([*on_curve, *shared], relative=True)
    points = [_point(axis, sample, means.mean([sample]), confidence) for sample in samples]
    base = means.mean(baseline) if baseline else None
    if base is not None and base.value > 0:
        points = [
            _with_retention(point, sample, baseline, means, confidence)
            for point, sample in zip(points, samples, strict=True)
        ]

    baseline_name = _baseline_name(axis, baseline, is_shared=bool(shared))
    findings = []
    crossings = []
    strongest = max(points, key=lambda point: point.mean_tau_MPa)
    only_ages = (
        axis.kind in ("time", "cycles") and strongest.retention_pct and strongest.is_baseline
    )
    if is_numeric and not only_ages:
        findings.append(_highest(points, samples, means, confidence))
    if base is None:
        findings += _without_baseline(axis, points)
    elif base.value == 0:
        findings.append(decisive("baseline-fell-apart", baseline=baseline_name))
    elif is_numeric:
        branches = _branches(points, axis.values.get(baseline[0].series))
        crossings = [one for branch in branches for one in _crossings(branch)]
        at_zero = axis.kind in ("time", "cycles") and axis.values.get(baseline[0].series) == 0
        against = phrase(
            "against-baseline",
            baseline=value_label(axis, 0) if at_zero else baseline_name,
            strength=Quantity(base.value, "MPa"),
        )
        findings.append(_trend(axis, branches[0], against))
        if len(branches) == 2:
            findings.append(_trend(axis, branches[1], phrase("towards-lower-values")))
    else:
        findings.append(_by_category(points, baseline_name, base))
    reference = baseline or samples[:1]
    if shift := mode_shift(reference, [[sample] for sample in samples], shares_of):
        start = _label(axis, reference[0]) if reference[0] in samples else baseline_name
        findings.append(shift.finding(start, points[shift.index].label))
    curve = Curve(
        name=name,
        overlap_mm=on_curve[0].overlap,
        width_mm=on_curve[0].width,
        baseline=baseline_name,
        baseline_tau_MPa=None if base is None else base.value,
        points=tuple(points),
        crossings=tuple(crossings),
        sentence=sentences(findings),
    )
    return curve, means.notes


# The points


def _in_order(
    axis: Factor, on_curve: Sequence[StudySample], shared: Sequence[StudySample]
) -> list[StudySample]:
    """On a numeric axis, a shared control needs a value, and one that the curve lacks."""
    if axis.kind == "category":
        return [*shared, *on_curve]
    taken = {axis.values[sample.series] for sample in on_curve}
    placed = [s for s in shared if s.series in axis.values and axis.values[s.series] not in taken]
    return sorted([*placed, *on_curve], key=lambda sample: axis.values[sample.series])


def _label(axis: Factor, sample: StudySample) -> Text:
    if sample.series in axis.values:
        return value_label(axis, axis.values[sample.series])
    return series_label(axis, sample.series) or sample.label


def _point(axis: Factor, sample: StudySample, mean: Mean, confidence: float) -> Point:
    low = high = None
    if mean.error is not None:
        half = float(mean.error * special.stdtrit(mean.df, (1 + confidence) / 2))
        low, high = max(0.0, mean.value - half), mean.value + half
    return Point(
        series=sample.series,
        label=_label(axis, sample),
        value=axis.values.get(sample.series),
        n=sample.tau.n,
        mean_tau_MPa=mean.value,
        sd_tau_MPa=sample.tau.sd,
        mean_low_MPa=low,
        mean_high_MPa=high,
    )


def _baseline_name(axis: Factor, baseline: Sequence[StudySample], is_shared: bool) -> Text:
    """By its value on the axis; but a shared control differs in more, and is named in full."""
    names = [sample.label if is_shared else _label(axis, sample) for sample in baseline]
    if len(names) > 1:
        return phrase("baseline-of-several", names=names)
    return names[0] if names else ""


def _with_retention(
    point: Point,
    sample: StudySample,
    baseline: Sequence[StudySample],
    means: SeriesMeans,
    confidence: float,
) -> Point:
    """A series that is a part of the baseline is not independent of it, and has no interval."""
    is_baseline = sample in baseline
    if is_baseline:
        interval = (1.0, 1.0) if len(baseline) == 1 else None
    else:
        interval = means.ratio_interval([sample], baseline, confidence)
    return replace(
        point,
        is_baseline=is_baseline,
        retention_pct=100 * (point.mean_tau_MPa / means.mean(baseline).value),
        retention_low_pct=100 * interval[0] if interval else None,
        retention_high_pct=100 * interval[1] if interval else None,
    )


# The falls through the marks


def _branches(points: Sequence[Point], start: float | None) -> list[list[Point]]:
    """The points from the value `start` upwards, and from there downwards, where there are any."""
    if start is None:
        return [list(points)]
    upwards = [point for point in points if (point.value or 0) >= start]
    downwards = [point for point in reversed(points) if (point.value or 0) <= start]
    branches = [branch for branch in (upwards, downwards) if branch and branch[-1].value != start]
    return branches or [upwards]


def _crossings(branch: Sequence[Point]) -> list[Crossing]:
    """The first fall through each mark, on the straight line between two tested values."""
    line = [(point.value or 0, point.retention_pct or 0) for point in branch]
    crossings = []
    for mark in RETENTION_MARKS:
        for (x0, y0), (x1, y1) in pairwise(line):
            if y0 >= mark > y1:
                crossings.append(Crossing(mark, x0 + (x1 - x0) * (y0 - mark) / (y0 - y1), x0, x1))
                break
    return crossings


def _falls(axis: Factor, branch: Sequence[Point], reverse: bool = False) -> Finding:
    """Where the branch falls through the marks; nothing where it does not."""
    marks_by_place: dict[Finding, list[float]] = {}
    for crossing in _crossings(branch)[:: -1 if reverse else 1]:
        low, high = sorted((crossing.last_above, crossing.first_below))
        near = None
        if len(branch) > 2:  # two points show no trend to estimate from
            near = value_label(axis, _rounded_to_step(crossing.value, high - low))
        place = phrase(
            "crossing-place", low=value_label(axis, low), high=value_label(axis, high), near=near
        )
        marks_by_place.setdefault(place, []).append(crossing.retention_pct)
    if not marks_by_place:
        return NOTHING
    falls = [(marks, place) for place, marks in marks_by_place.items()]
    return phrase("falls-through-marks", falls=falls)


def _rounded_to_step(estimate: float, step: float) -> float:
    """To the second digit of the step between the two tested values around it."""
    if not step:
        return round(estimate, 1)
    # A step of 0.3 − 0.2 falls short of 0.1 in floating point.
    return round(estimate, 1 - magnitude(step * (1 + ROUNDING)))


# What the curve shows


def _highest(
    points: Sequence[Point], samples: Sequence[StudySample], means: SeriesMeans, confidence: float
) -> Finding:
    """With the values that cannot be told from it, at a confidence that holds for all of them."""
    best = max(range(len(points)), key=lambda i: points[i].mean_tau_MPa)
    if not points[best].mean_tau_MPa:
        return decisive("curve-fell-apart")
    others = [i for i in range(len(points)) if i != best]
    each_confidence = 1 - (1 - confidence) / max(len(others), 1)  # Bonferroni
    within_scatter = []
    for i in others:
        interval = means.ratio_interval([samples[i]], [samples[best]], each_confidence)
        if interval is not None and interval[1] >= 1:
            within_scatter.append(points[i].label)
    at, strength = points[best].label, Quantity(points[best].mean_tau_MPa, "MPa")
    if len(within_scatter) == len(others):
        return decisive("strength-within-scatter", at=at, strength=strength)
    return decisive("strength-highest", at=at, strength=strength, within_scatter=within_scatter)


def _without_baseline(axis: Factor, points: Sequence[Point]) -> list[Finding]:
    """A choice of design, such as the bondline, is set against its best value.

    The strength rises towards that, as it does with the time of a cure, and falls past it.
    """
    weakest = min(points, key=lambda point: point.mean_tau_MPa)
    strength = Quantity(weakest.mean_tau_MPa, "MPa")
    lowest = decisive("strength-lowest", at=weakest.label, strength=strength)
    if axis.is_environment:
        if (share_pct := share_left(axis.kind, points)[0]) is not None:
            lowest = decisive(
                "strength-lowest-against-first",
                at=weakest.label,
                strength=strength,
                share_pct=share_pct,
                first=points[0].label,
            )
        return [lowest, assumption("retention-needs-baseline")]
    best = max(points, key=lambda point: point.mean_tau_MPa)
    top = best.mean_tau_MPa or 1.0
    shares = [replace(point, retention_pct=100 * point.mean_tau_MPa / top) for point in points]
    findings = []
    for branch in reversed(_branches(shares, best.value)):
        is_rising = (branch[-1].value or 0) < (best.value or 0)
        if not (marks := _falls(axis, branch, reverse=is_rising)):
            continue
        if is_rising:
            findings.append(decisive("strength-rises-to-best", marks=marks))
        else:
            findings.append(decisive("strength-falls-from-best", branches=[marks]))
    return [*findings, lowest]


def share_left(kind: str, points: Sequence[Point]) -> tuple[float | None, Point]:
    """The lowest mean in per cent of the baseline's, and its point.

    Without a baseline it is of the first time's; None if that is the lowest, or the axis no time.
    """
    weakest = min(points, key=lambda point: (point.is_baseline, point.mean_tau_MPa))
    if weakest.retention_pct is not None or kind not in ("time", "cycles") or weakest is points[0]:
        return weakest.retention_pct, weakest
    return 100 * weakest.mean_tau_MPa / points[0].mean_tau_MPa, weakest


def _trend(axis: Factor, branch: Sequence[Point], start: Finding) -> Finding:
    """What the mean does along one branch. `start` says which branch that is."""
    last = branch[-1]
    end = phrase("retention-at-end", retention=_retention(last), at=last.label)
    if falls := _falls(axis, branch):
        return decisive("retention-falls", start=start, falls=falls, end=end)
    mark = RETENTION_MARKS[0]
    if min(point.retention_pct or 0 for point in branch) < mark:
        return decisive("retention-starts-low", start=start, end=end)
    intervals_too = all((point.retention_low_pct or mark) >= mark for point in branch)
    stays = phrase("stays-above-mark", mark_pct=mark, intervals_too=intervals_too)
    lowest = min(branch[1:] or branch, key=lambda point: point.retention_pct or 0)
    if lowest is last:
        return decisive("retention-holds", start=start, stays=stays, end=end)
    return decisive(
        "retention-holds-after-dip",
        start=start,
        stays=stays,
        last=last.label,
        lowest=_retention(lowest),
        at=lowest.label,
    )


def _by_category(points: Sequence[Point], baseline_name: Text, base: Mean) -> Finding:
    """The retention of each named condition, from the weakest up."""
    exposed = [point for point in points if not point.is_baseline]
    conditions = [
        phrase("retention-of-condition", condition=point.label, retention=_retention(point))
        for point in sorted(exposed, key=lambda point: point.mean_tau_MPa)
    ]
    return decisive(
        "retention-by-condition",
        baseline=baseline_name,
        strength=Quantity(base.value, "MPa"),
        conditions=conditions,
    )


def _retention(point: Point) -> Finding:
    if point.retention_low_pct is None:
        return phrase("retention", pct=point.retention_pct)
    return phrase(
        "retention-with-interval",
        pct=point.retention_pct,
        low_pct=point.retention_low_pct,
        high_pct=point.retention_high_pct,
    )
