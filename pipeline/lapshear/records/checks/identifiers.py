"""A specimen entered twice would count twice."""

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows


def repeated_identifiers(table: pd.DataFrame, kinds: dict[Column, ColumnKind]) -> list[Problem]:
    """Errors for identifiers that repeat within a series.

    Numbering may restart in each level, batch or panel. That shows as most of a series' identifiers
    repeating; a stray repeat is an error.
    """
    rows = table[table["included"]]
    in_series = ["series", "specimen"]
    restarts = (
        rows.duplicated(in_series, keep=False).groupby(rows["series"]).transform("mean") > 0.5
    )
    places = [
        column.key
        for column, kind in kinds.items()
        if kind in (ColumnKind.PANEL, ColumnKind.POSITION)
    ]
    repeated = rows.duplicated([*in_series, "level", "batch", *places])
    repeated |= rows.duplicated(in_series) & ~restarts
    return at_rows(
        rows[repeated],
        "the specimen identifier is repeated in its series",
        "Rename or remove one of the rows, or add the column that tells them apart.",
        lambda row: row["specimen"],
        "error",
    )
