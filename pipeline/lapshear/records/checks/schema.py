"""The ranges that a specimen's numbers must lie in."""

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from lapshear.errors import Problem
from lapshear.mechanics.joint import DIMENSIONS, LENGTH_LIMITS
from lapshear.records.problems import at_rows, plain_name, with_unit

_EXCLUDE = "Correct the cell, or give a reason in an `exclude` column."


def _between(low: float, high: float, unit: str) -> pa.Check:
    """Explicit bounds, since infinity passes a plain test for a positive number."""
    error = f"must lie between {low:g} and {high:g} {unit}"
    return pa.Check(lambda s: (s <= 0) | s.between(low, high), error=error)


_LENGTH = [pa.Check(lambda s: s > 0, error="must be above zero"), _between(*LENGTH_LIMITS, "mm")]
_FORCE = [pa.Check(lambda s: s >= 0, error="must not be negative"), _between(1e-6, 1e9, "N")]
SPECIMENS = pa.DataFrameSchema(
    {
        **{
            f"{name}_mm": pa.Column(float, _LENGTH, nullable=name not in ("overlap", "width"))
            for name in DIMENSIONS
        },
        "force_N": pa.Column(float, _FORCE),
        "force_sd_N": pa.Column(
            float,
            pa.Check(lambda s: s.between(0, 1e9), error="must be zero or more"),
            nullable=True,
        ),
        "n": pa.Column(
            float,
            pa.Check(lambda s: s.between(1, 1e9) & (s % 1 == 0), error="must be a whole count"),
            nullable=True,
        ),
    }
)


def range_errors(specimens: pd.DataFrame) -> tuple[list[Problem], pd.DataFrame]:
    """Every cell that breaks the schema, and the table with those cells emptied.

    An excluded row may hold anything: it is kept for the record, and its bad cells are emptied.
    """
    table = specimens.copy()
    errors: list[Problem] = []
    try:
        SPECIMENS.validate(table[list(SPECIMENS.columns)], lazy=True)
    except SchemaErrors as failure:
        for (column, check), cases in failure.failure_cases.groupby(["column", "check"]):
            index = cases["index"].astype(int)
            rows = specimens.loc[index][table.loc[index, "included"]]
            errors += _describe(rows, str(column), str(check))
            table.loc[index, column] = np.nan
    thinner = table[["thickness_mm", "thickness_2_mm"]].min(axis=1)
    blunt = table["tip_thickness_mm"] > thinner
    message = "tip_thickness is greater than the thickness that it tapers from"
    rows = table[blunt & table["included"]]
    errors += at_rows(rows, message, _EXCLUDE, with_unit("tip_thickness_mm"), "error")
    table.loc[blunt, "tip_thickness_mm"] = np.nan
    if not table["included"].any():
        errors.append(Problem(table["file"].iloc[0], "every row is excluded", "Keep at least one."))
    elif table["fell_apart"].equals(table["included"]):
        remedy = "Check that the right column is read as the force."
        errors.append(Problem(table["file"].iloc[0], "every force is zero", remedy))
    return errors, table


def _describe(rows: pd.DataFrame, column: str, check: str) -> list[Problem]:
    name = plain_name(column)
    if check != "not_nullable":
        return at_rows(rows, f"{name} {check}", _EXCLUDE, with_unit(column), "error")
    reported = rows["unreadable"].str.split().map(lambda names: column in names or name in names)
    rows = rows[~reported.astype(bool)]
    message = f"{name} is empty"
    if column == "force_N":
        remedy = "Give it, or 0 if the specimen fell apart, or a reason in an `exclude` column."
        return at_rows(rows, message, remedy, None, "error")
    remedy = "Give its nominal size, so that the specimen that fell apart counts in its level."
    return [
        *at_rows(rows[~rows["fell_apart"]], message, _EXCLUDE, None, "error"),
        *at_rows(rows[rows["fell_apart"]], message, remedy, None, "error"),
    ]
