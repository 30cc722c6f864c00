"""The tables of acceptance, for the terminal, the report and the certificate."""

from collections.abc import Sequence

from lapshear.analysis.results.reduced import Acceptance, Judgement
from lapshear.report.table import (
    OVERLAP,
    WIDTH,
    Column,
    Failed,
    Table,
    series_column,
    table_of,
    text_column,
    whole,
)
from lapshear.wording import Units
from lapshear.wording.grammar import told_apart

RULES = {
    "mean_strength": "Mean",
    "min_strength": "Lowest",
    "max_cv": "CV",
    "cohesive_share": "Cohesive share",
    "equivalence_mean": "Mean against the baseline",
    "equivalence_minimum": "Lowest against the baseline",
}


def notes(acceptance: Acceptance, units: Units) -> list[str]:
    every = [*(one.note for one in acceptance.judgements), *acceptance.notes]
    return list(dict.fromkeys(units.say(note) for note in every if note))


def by_rule(judgements: Sequence[Judgement], units: Units) -> Table:
    """A row for each sample and rule."""
    records = []
    for one in judgements:
        value, limit = _value_and_limit(one, units)
        unit, _ = units.of(one.unit)
        texts = {"value": f"{value} {unit}", "limit": f"{limit} {unit}", "result": _result([one])}
        records.append(vars(one) | texts)
    columns = {
        **_sample_columns(judgements, units),
        "rule": text_column("Rule"),
        "value": Column("Value"),
        "limit": Column("Limit"),
        "result": text_column("Result"),
    }
    return table_of(records, columns, units)


def by_sample(judgements: Sequence[Judgement], units: Units, most: int | None = None) -> Table:
    """A row for each sample, and in each rule's column its value beside the limit."""
    samples = list(of_each_sample(judgements).values())
    if most is not None and len(samples) > most:
        samples.sort(key=lambda rules: not fails(rules))
    records = [
        vars(rules[0])
        | {one.rule: _against_limit(one, units) for one in rules}
        | {"result": _result(rules)}
        for rules in samples
    ]
    unit_of = {one.rule: one.unit for one in judgements}
    columns = {
        **_sample_columns(judgements, units),
        **{rule: Column(name, unit_of[rule]) for rule, name in RULES.items() if rule in unit_of},
        "result": text_column("Result"),
    }
    return table_of(records, columns, units, most)


def of_each_sample(judgements: Sequence[Judgement]) -> dict[tuple, list[Judgement]]:
    """By series, overlap, width and batch."""
    samples: dict[tuple, list[Judgement]] = {}
    for one in judgements:
        samples.setdefault((one.series, one.overlap_mm, one.width_mm, one.batch), []).append(one)
    return samples


def fails(judgements: Sequence[Judgement]) -> bool:
    return any(one.result == "fail" for one in judgements)


def _value_and_limit(one: Judgement, units: Units) -> tuple[str, str]:
    """Converted before they are rounded, so that a limit reads as it was typed."""
    _, factor = units.of(one.unit)
    return told_apart(one.value * factor, one.limit * factor)


def _against_limit(one: Judgement, units: Units) -> str:
    value, limit = _value_and_limit(one, units)
    if one.result == "pass":
        return f"{value} {'≤' if one.rule == 'max_cv' else '≥'} {limit}"
    return Failed(f"✗ {value} {'>' if one.value > one.limit else '<'} {limit}")


def _result(judgements: Sequence[Judgement]) -> str:
    return Failed("FAIL") if fails(judgements) else "pass"


def _sample_columns(judgements: Sequence[Judgement], units: Units) -> dict[str, Column]:
    """A column of the level that is the same in every row is left out."""
    of_level = {"series": series_column(units), "overlap_mm": OVERLAP, "width_mm": WIDTH}
    varying = {
        key: column
        for key, column in of_level.items()
        if len({getattr(one, key) for one in judgements}) > 1
    }
    return varying | {"batch": text_column("Batch"), "n": Column("n", show=whole)}
