"""What tells the series apart: their names and their factors."""

import pandas as pd

from lapshear.inputs import EXTRA, Factor, FactorKind
from lapshear.records.quantities import in_brackets, split_quantity, words
from lapshear.records.rows import plain_name


def describe(keys: pd.DataFrame, headers: dict[str, str]) -> tuple[Factor, ...]:
    """`keys` has a row for each series, indexed by its name."""
    varying = [column for column in keys if keys[column].nunique(dropna=False) > 1]
    if keys["thickness_2_mm"].equals(keys["thickness_mm"]):
        varying = [column for column in varying if column != "thickness_2_mm"]
    return tuple(_factor(c, headers.get(c, plain_name(c)), keys[c]) for c in varying)


def _factor(column: str, header: str, cells: pd.Series) -> Factor:
    kind: FactorKind = "category"
    labels, values, unit = cells.to_dict(), {}, ""
    if column.startswith(EXTRA):
        found = {name: split_quantity(text) for name, text in labels.items() if text}
        if all(found.values()):
            values, unit = {name: q[0] for name, q in found.items() if q}, in_brackets(header)
            kind = next((k for k in ("time", "cycles") if k in words(header)), "other")
            kind = "temperature" if "temp" in words(header) else kind
    elif column.endswith("_mm"):
        kind, unit = "bondline" if column == "bondline_mm" else "other", "mm"
        values = cells.dropna().to_dict()
        labels = {name: f"{values[name]:g}" if name in values else "" for name in labels}
    return Factor(column=column, header=header, kind=kind, unit=unit, labels=labels, values=values)
