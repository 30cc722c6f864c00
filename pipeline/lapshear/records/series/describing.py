"""What tells the series apart: their names and their factors.

`keys` has a row for each series, and a column for everything that may part two of them.
"""

from collections import Counter

import numpy as np
import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL, Factor, FactorKind
from lapshear.findings import Finding, Quantity, Text, phrase
from lapshear.records.columns.column import Column
from lapshear.records.columns.conditions import values_of
from lapshear.records.columns.factors import ColumnUse
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind
from lapshear.records.problems import plain_name
from lapshear.records.vocabulary import says
from lapshear.wording import say

_MATERIALS = ("adhesive", "adherend", "adherend_2")
_KINDS: dict[ColumnKind, FactorKind] = {
    ColumnKind.TIME: "time",
    ColumnKind.CYCLES: "cycles",
    ColumnKind.TEMPERATURE: "temperature",
}


def varying(keys: pd.DataFrame) -> list[str]:
    columns = [column for column in keys if keys[column].nunique(dropna=False) > 1]
    if keys["thickness_2_mm"].equals(keys["thickness_mm"]):
        return [column for column in columns if column != "thickness_2_mm"]
    return columns


def series_labels(keys: pd.DataFrame) -> list[Text]:
    """What tells each series apart: a plain name, or a phrase where it holds a dimension.

    A lone series is named for its materials. Series that would share a name are numbered.
    """
    shown = varying(keys) or _MATERIALS
    labels: list[Text] = []
    seen: Counter[str] = Counter()
    for row in keys.to_dict("records"):
        if row["thickness_2_mm"] == row["thickness_mm"]:
            row["thickness_2_mm"] = np.nan
        parts = [part for column in shown if (part := _name_part(column, row[column]))]
        parts = parts or ["all" if len(keys) == 1 else "not given"]
        name = say(phrase("series-name", parts=parts, number=1))
        seen[name] += 1
        label = phrase("series-name", parts=parts, number=seen[name])
        has_dimension = any(isinstance(part, Finding) for part in parts)
        labels.append(label if has_dimension else say(label))
    return labels


def _name_part(column: str, value: str | float) -> Text:
    if not isinstance(value, str):
        if np.isnan(value):
            return ""
        return phrase("series-dimension", name=plain_name(column), size=Quantity(value, "mm"))
    needs_header = column.startswith(EXTRA) or column == "batch"
    bare = value.lstrip("-+−").replace(".", "", 1).isdigit() or value.lower() in ("yes", "no")
    return f"{plain_name(column)} {value}" if needs_header and bare else value


def describe(
    keys: pd.DataFrame, uses: list[ColumnUse], headers: dict[str, str]
) -> tuple[Factor, ...]:
    """`keys` is indexed by the series' names."""
    own = {use.column.key: use for use in uses}
    return tuple(
        _own(own[key], keys[key]) if key in own else _built_in(key, keys[key], headers)
        for key in varying(keys)
    )


def _built_in(key: str, cells: pd.Series, headers: dict[str, str]) -> Factor:
    header = headers.get(NOMINAL + key) or headers.get(key, plain_name(key))
    if not key.endswith("_mm"):
        return Factor(column=key, header=header, labels=cells.to_dict())
    values = cells.dropna().to_dict()
    labels = {name: f"{values[name]:g}" if name in values else "" for name in cells.index}
    kind: FactorKind = "bondline" if key == "bondline_mm" else "other"
    return Factor(column=key, header=header, kind=kind, unit="mm", labels=labels, values=values)


def _own(use: ColumnUse, cells: pd.Series) -> Factor:
    column, labels = Column(use.column.key, use.column.header, cells), cells.to_dict()
    numbers = values_of(column, use.kind)
    if not numbers or (use.kind not in CONDITIONS and not _is_amount(use, column, numbers)):
        return Factor(column=column.key, header=column.header, labels=labels)
    return Factor(
        column=column.key,
        header=column.header,
        kind=_KINDS.get(use.kind, "other"),
        unit="" if use.kind is ColumnKind.CYCLES else column.unit,
        labels=labels,
        values={name: numbers[text] for name, text in labels.items() if text in numbers},
    )


def _is_amount(use: ColumnUse, column: Column, numbers: dict[str, float]) -> bool:
    """Numbers that only name something, as in "Group 1" or "Operator 2", are categories."""
    if len(numbers) < len(column.texts):
        return False
    if column.unit or says(column.title, "amount", "setting"):
        return True
    counts_from_one = says(column.title, "group", "counter") and min(numbers.values()) > 0
    return use.kind is ColumnKind.UNKNOWN and not counts_from_one
