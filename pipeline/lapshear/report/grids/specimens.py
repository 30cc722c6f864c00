"""The specimen list, and the exclusions."""

import pandas as pd

from lapshear.notation.rounding import digits, rounded
from lapshear.report.grid import (
    Columns,
    Grid,
    grid,
    measured,
    precise,
    size,
    table_grid,
    typed,
    whole,
)

_REDUCED: Columns = {
    "sigma_red_MPa": ("σred, MPa", rounded),
    "tau_red_MPa": ("τred, MPa", rounded),
    "k": ("k", precise),
    "lambda_p": ("λp", digits),
}


def specimen_notes(table: pd.DataFrame) -> pd.Series:
    notes = table["role"].where(table["role"] == "validation", "")
    notes = notes.mask(table["is_mean"], "a mean, " + notes).str.removesuffix(", ")
    notes = notes.mask(table["outlier"], "outlier, kept").mask(table["force_N"] == 0, "fell apart")
    return notes.mask(~table["included"], "excluded")


def specimens(table: pd.DataFrame, by_overlap: bool, most: int) -> Grid:
    """The reduced stresses serve to compare overlaps."""
    if table.empty:
        return grid([], {})
    series = table["series"] if table["series"].nunique() > 1 else ""
    columns: Columns = {
        "specimen": ("Specimen", typed),
        "series": ("Series", str),
        "batch": ("Batch", typed),
        "overlap_mm": ("Overlap, mm", size),
        "width_mm": ("Width, mm", size),
        "force_N": ("Force, N", measured),
        "tau_MPa": ("τ, MPa", rounded),
        **(_REDUCED if by_overlap else {}),
        "failure_mode": ("Failure", typed),
        "note": ("Note", str),
    }
    return table_grid(table.assign(note=specimen_notes(table), series=series), columns, most)


def exclusions(table: pd.DataFrame, most: int) -> Grid:
    columns: Columns = {
        "specimen": ("Specimen", typed),
        "series": ("Series", str),
        "line": ("Line", whole),
        "force_N": ("Force, N", measured),
        "exclude": ("Reason", typed),
    }
    return table_grid(table[table["exclude"] != ""], columns, most)
