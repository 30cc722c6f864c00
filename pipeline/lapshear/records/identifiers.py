"""A specimen entered twice would count twice."""

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.rows import at_rows


def repeated_identifiers(table: pd.DataFrame) -> list[Problem]:
    """Errors for identifiers that repeat within a series.

    Numbering may restart in each level or batch. That shows as most of a series' identifiers
    repeating; a stray repeat is an error.
    """
    rows = table[table["included"]]
    in_series = ["series", "specimen"]
    restarts = (
        rows.duplicated(in_series, keep=False).groupby(rows["series"]).transform("mean") > 0.5
    )
    repeated = rows.duplicated([*in_series, "level", "batch"])
    repeated |= rows.duplicated(in_series) & ~restarts
    return at_rows(
        rows[repeated],
        "the specimen identifier is repeated in its series",
        "Rename or remove one of the rows, or add the column that tells them apart.",
        lambda row: row["specimen"],
        "error",
    )
