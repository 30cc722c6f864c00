"""Labels that some rows leave empty."""

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind
from lapshear.records.problems import at_rows, plain_name

_MATERIALS = ("adhesive", "adherend")
_LABELS = (ColumnKind.UNKNOWN, ColumnKind.PANEL, *CONDITIONS)


def fill_labels(
    table: pd.DataFrame, kinds: dict[Column, ColumnKind]
) -> tuple[pd.DataFrame, list[Problem]]:
    """Fills down a label that stands once at the top of each group, as merged cells leave it.

    Otherwise the empty rows of all groups would be pooled into one series.
    """
    own = [column.key for column, kind in kinds.items() if kind in _LABELS]
    table, problems = table.copy(), []
    for column in (*_MATERIALS, "batch", *own):
        given, name = table[column] != "", plain_name(column)
        heads_groups = given.iloc[0] and not (given & given.shift(-1, fill_value=True)).any()
        if heads_groups and (column in _MATERIALS or table[column][given].nunique() > 1):
            message = f"{name} is given once for each group of rows, and is filled down"
            problems += at_rows(table[~given].head(1), message, "If that is wrong, fill every row.")
            table[column] = table[column].where(given).ffill()
        elif column in _MATERIALS and given.any():
            message = f"{name} is empty, so the row is in a series apart"
            problems += at_rows(table[~given & table["included"]], message, "Fill it in.")
    return table, problems
