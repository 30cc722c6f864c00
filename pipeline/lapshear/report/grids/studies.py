"""Retention, the effects of the factors, and the differences between series."""

from lapshear.analysis.results.reduced import Comparison, ConditionStudy, Effects, Point
from lapshear.notation.rounding import rounded
from lapshear.report.grid import Columns, Grid, grid, probability, size, whole

_VALUES_ACROSS = 9


def retention(study: ConditionStudy, most: int) -> list[Grid]:
    """A row for each curve and a column for each value, in as many tables as that takes."""
    curves = [curve for curve in study.curves if curve.baseline_tau_MPa]
    points = sorted((p for curve in curves for p in curve.points), key=lambda p: p.value or 0)
    labels = list(dict.fromkeys(point.label for point in points))
    records = [
        {0: curve.name, 1: curve.baseline} | {p.label: _retained(p) for p in curve.points}
        for curve in curves
    ]
    start: dict = {0: ("", str), 1: ("Against", str)}
    return [
        grid(records, start | {name: (name, format) for name in labels[i:][:_VALUES_ACROSS]}, most)
        for i in range(0, len(labels), _VALUES_ACROSS)
    ]


def _retained(point: Point) -> str:
    if point.retention_pct is None:
        return ""
    text = f"{point.retention_pct:.0f} %"
    if point.retention_low_pct is None or point.is_baseline:
        return text
    return f"{text}\n{point.retention_low_pct:.0f} to {point.retention_high_pct:.0f}"


def effects(found: Effects) -> Grid:
    records = [
        vars(one)
        | {"term": one.term.replace(":", " × ") if one.term not in found.factors else one.term}
        | {"finding": "matters" if one.matters else "not told from the scatter"}
        for one in found.terms
    ]
    columns: Columns = {
        "term": ("Factor or interaction", str),
        "variance_pct": ("Share of the variance, %", _share),
        "df": ("df", whole),
        "f": ("F", rounded),
        "p_value": ("p", probability),
        "finding": ("Finding", str),
    }
    return grid([*records, {"term": "Scatter", "variance_pct": found.scatter_pct}], columns)


def _share(value: float) -> str:
    return "< 1" if value < 1 else whole(value)


def differences(comparisons: tuple[Comparison, ...], most: int) -> Grid:
    records = [
        vars(pair)
        | ({"overlap": one.overlap_mm, "width": one.width_mm} if len(comparisons) > 1 else {})
        | {"pair": f"{pair.first} − {pair.second}", "span": (pair.low_MPa, pair.high_MPa)}
        | {"finding": "differ" if pair.differs else "cannot be told apart"}
        for one in comparisons
        for pair in one.differences
    ]
    columns: Columns = {
        "overlap": ("Overlap, mm", size),
        "width": ("Width, mm", size),
        "pair": ("Pair", str),
        "difference_MPa": ("Difference, MPa", lambda value: rounded(value, 2)),
        "span": (
            "Simultaneous interval, MPa",
            lambda ends: " to ".join(rounded(e, 2) for e in ends),
        ),
        "finding": ("Finding", str),
    }
    return grid(records, columns, most)
