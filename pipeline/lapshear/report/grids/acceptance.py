"""Acceptance in the units that are shown, so that a limit reads as it was typed."""

from collections.abc import Sequence
from dataclasses import replace

from lapshear.analysis.experiments.acceptance import verdict
from lapshear.analysis.results.reduced import Acceptance, Judgement
from lapshear.report.grid import Columns, Grid, grid, size, typed, whole
from lapshear.report.units import Units
from lapshear.wording import worded
from lapshear.wording.grammar import told_apart

RULES = {
    "mean_strength": "Mean",
    "min_strength": "Lowest",
    "max_cv": "CV",
    "cohesive_share": "Cohesive share",
    "equivalence_mean": "Mean against the baseline",
    "equivalence_minimum": "Lowest against the baseline",
}
_PLACES: Columns = {
    "series": ("Series", str),
    "overlap_mm": ("Overlap, mm", size),
    "width_mm": ("Width, mm", size),
}


def shown(found: Acceptance, units: Units) -> Acceptance:
    """The verdict is worded anew: a limit that was rounded first would convert to another."""
    judgements = tuple(_converted(one, units) for one in found.judgements)
    word, sentence = worded(verdict(judgements, found.unjudged))
    return replace(found, verdict=word, sentence=units.text(sentence), judgements=judgements)


def _converted(one: Judgement, units: Units) -> Judgement:
    unit, factor = units.of(one.unit)
    return replace(one, unit=unit, value=one.value * factor, limit=one.limit * factor)


def notes(found: Acceptance) -> list[str]:
    every = [*(one.note for one in found.judgements), *found.notes]
    return list(dict.fromkeys(filter(None, every)))


def by_rule(judgements: Sequence[Judgement]) -> Grid:
    """A row for each sample and rule."""
    records = []
    for one in judgements:
        value, limit = told_apart(one.value, one.limit)
        texts = {"value": f"{value} {one.unit}", "limit": f"{limit} {one.unit}"}
        records.append(vars(one) | texts | {"result": _result([one])})
    columns: Columns = {
        "rule": ("Rule", str),
        "value": ("Value", format),
        "limit": ("Limit", format),
        "result": ("Result", str),
    }
    return grid(records, {**_sample_columns(judgements), **columns})


def by_sample(judgements: Sequence[Judgement], most: int | None = None) -> Grid:
    """A row for each sample, and in each rule's column its value beside the limit."""
    samples: dict[tuple, list[Judgement]] = {}
    for one in judgements:
        samples.setdefault((one.series, one.overlap_mm, one.width_mm, one.batch), []).append(one)
    records = [
        vars(rules[0]) | {one.rule: _against(one) for one in rules} | {"result": _result(rules)}
        for rules in samples.values()
    ]
    if most is not None and len(records) > most:
        records.sort(key=lambda record: record["result"] == "pass")
    units = {one.rule: one.unit for one in judgements}
    rules = {rule: (f"{RULES[rule]}, {units[rule]}", format) for rule in RULES if rule in units}
    return grid(records, {**_sample_columns(judgements), **rules, "result": ("Result", str)}, most)


def _against(one: Judgement) -> str:
    value, limit = told_apart(one.value, one.limit)
    met = "≤" if one.rule == "max_cv" else "≥"
    missed = ">" if one.value > one.limit else "<"
    return f"{value} {met} {limit}" if one.result == "pass" else f"✗ {value} {missed} {limit}"


def _result(rules: Sequence[Judgement]) -> str:
    return "FAIL" if any(one.result == "fail" for one in rules) else "pass"


def _sample_columns(judgements: Sequence[Judgement]) -> Columns:
    """A column that says where they are from, and is the same in every row, is left out."""
    varying = {
        key: spec for key, spec in _PLACES.items() if len({getattr(j, key) for j in judgements}) > 1
    }
    return varying | {"batch": ("Batch", typed), "n": ("n", whole)}
