"""The outcome of acceptance, in a word and in a sentence."""

from collections.abc import Sequence
from typing import Literal

from lapshear.analysis.experiments.rules import EQUIVALENCE
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import Judgement
from lapshear.notation.rounding import digits
from lapshear.wording.grammar import count, listing

_SUBJECTS = {
    "mean_strength": "mean",
    "min_strength": "lowest",
    "max_cv": "CV",
    "cohesive_share": "cohesive share",
    "equivalence_mean": "mean",
    "equivalence_minimum": "lowest",
}
_MOST_NAMED, _MOST_EXPLAINED = 3, 2


def verdict(
    judgements: Sequence[Judgement], unjudged: Sequence[NotRun]
) -> tuple[Literal["pass", "fail", "incomplete"], str]:
    groups: dict[str, list[Judgement]] = {}
    several_series = len({one.series for one in judgements}) > 1
    several_sizes = len({(j.series, j.overlap_mm, j.width_mm) for j in judgements}) > len(
        {one.series for one in judgements}
    )
    for one in judgements:
        groups.setdefault(_name(one, several_series, several_sizes), []).append(one)
    failing = {
        name: failed
        for name, rows in groups.items()
        if (failed := [one for one in rows if one.result == "fail"])
    }
    gaps = ""
    if unjudged:
        gaps = f" Not judged: {listing([one.analysis for one in unjudged], _MOST_NAMED)}."
    if failing:
        return "fail", _failures(failing, len(groups)) + gaps
    if unjudged:
        return "incomplete", (
            "No verdict, though no rule fails." if groups else "No verdict."
        ) + gaps
    return "pass", _passes(groups)


def _name(one: Judgement, with_series: bool, with_size: bool) -> str:
    place = [one.series] * with_series + [f"{one.overlap_mm:g} × {one.width_mm:g} mm"] * with_size
    if not one.batch:
        return " at ".join(place) or "the sample"
    return f"batch {one.batch}" + (f" ({', '.join(place)})" if place else "")


def _failures(failing: dict[str, list[Judgement]], total: int) -> str:
    if len(failing) > _MOST_EXPLAINED:
        how_many = "all" if len(failing) == total else f"{len(failing)} of the"
        return f"Fail: {how_many} {total} samples, namely {listing(list(failing))}."
    clauses = [f"{name} {_shortfalls(failed)}" for name, failed in failing.items()]
    rest = total - len(failing)
    others = f" The other {'sample passes' if rest == 1 else f'{rest} samples pass'}." * bool(rest)
    return f"Fail: {'; '.join(clauses)}.{others}"


def _shortfalls(failed: Sequence[Judgement]) -> str:
    parts = []
    for phrase, of_baseline in (
        ("misses the specification", False),
        ("is not equivalent to the baseline", True),
    ):
        if found := [_shortfall(one) for one in failed if (one.rule in EQUIVALENCE) == of_baseline]:
            parts.append(f"{phrase} ({', '.join(found)})")
    return " and ".join(parts)


def _shortfall(one: Judgement) -> str:
    value, limit = told_apart(one.value, one.limit)
    side = "over" if one.value > one.limit else "under"
    return f"{_SUBJECTS[one.rule]} {value} {one.unit} {side} {limit} {one.unit}"


def told_apart(value: float, limit: float) -> tuple[str, str]:
    """To three digits, or to as many more as it takes to show that they differ."""
    places = next((k for k in range(3, 7) if digits(value, k) != digits(limit, k)), 3)
    return digits(value, places), digits(limit, places)


def _passes(groups: dict[str, list[Judgement]]) -> str:
    clauses = []
    for one, many, of_baseline in (
        ("meets the specification", "meet the specification", False),
        ("is equivalent to the baseline", "are equivalent to the baseline", True),
    ):
        names = [
            name
            for name, rows in groups.items()
            if any((row.rule in EQUIVALENCE) == of_baseline for row in rows)
        ]
        if names:
            who = listing(names) if len(names) <= _MOST_NAMED else count(len(names), "sample")
            everyone = "all " if _MOST_NAMED < len(names) == len(groups) else ""
            clauses.append(f"{everyone}{who} {one if len(names) == 1 else many}")
    return f"Pass: {', and '.join(clauses)}."
