"""The specimen list, the exclusions, and the specimens' load curves."""

from functools import partial

import pandas as pd

from lapshear.notation.rounding import digits, rounded
from lapshear.report.figures import specimens as drawing
from lapshear.report.figures.style import Figures, Picture, first_of, labels
from lapshear.report.levels import level_names
from lapshear.report.results import Results
from lapshear.report.table import (
    FORCE,
    OVERLAP,
    WIDTH,
    Column,
    Table,
    four_digits,
    frame_table,
    series_column,
    text_column,
    whole,
)
from lapshear.wording import Units

_REDUCED_STRESSES = {
    "sigma_red_MPa": Column("σred", "MPa", rounded),
    "tau_red_MPa": Column("τred", "MPa", rounded),
    "k": Column("k", show=four_digits),
    "lambda_p": Column("Overlap / width", show=digits),
}


def specimen_notes(rows: pd.DataFrame) -> pd.Series:
    """The first that holds."""
    validation = rows["role"] == "validation"
    return pd.Series("", rows.index).case_when(
        [
            (~rows["included"], "excluded"),
            (rows["force_N"] == 0, "fell apart"),
            (rows["outlier"], "outlier, kept"),
            (rows["is_mean"] & validation, "a mean, validation"),
            (rows["is_mean"], "a mean"),
            (validation, "validation"),
        ]
    )


def specimen_list(rows: pd.DataFrame, by_overlap: bool, units: Units, most: int) -> Table:
    """The reduced stresses serve to compare overlaps."""
    columns = {
        "specimen": text_column("Specimen"),
        "series": series_column(units),
        "batch": text_column("Batch"),
        "overlap_mm": OVERLAP,
        "width_mm": WIDTH,
        "force_N": FORCE,
        "tau_MPa": Column(units.strength if units.measured else "τ", "MPa", rounded),
        **(_REDUCED_STRESSES if by_overlap else {}),
        "failure_mode": text_column("Failure"),
        "note": text_column("Note"),
    }
    if rows["series"].nunique() < 2:
        del columns["series"]
    return frame_table(rows.assign(note=specimen_notes(rows)), columns, units, most)


def exclusions(rows: pd.DataFrame, units: Units, most: int) -> Table:
    columns = {
        "specimen": text_column("Specimen"),
        "series": series_column(units),
        "line": Column("Line", show=whole),
        "force_N": FORCE,
        "exclude": text_column("Reason"),
    }
    return frame_table(rows[rows["exclude"] != ""], columns, units, most)


def load_curves(results: Results, figures: Figures) -> list[Picture]:
    campaign, levels, units = results.reduced.campaign, results.reduced.levels, results.units
    points, rows = campaign.curves.dropna(), campaign.specimens
    if points.empty:
        return []
    rows = rows[rows.index.isin(points["row"]) & rows["level"].isin(levels["level"])]
    short = labels(list(map(units.name, levels["series"])), 16)
    short_names = dict(zip(levels["series"], short, strict=True))
    names = level_names(levels, levels, units, short_names.__getitem__)
    titles = dict(zip(levels["level"], names, strict=True))
    panels = [(titles[level], specimens) for level, specimens in rows.groupby("level")]
    shown = panels[: drawing.MOST_PANELS * drawing.MOST_FIGURES]
    caption = (
        "The load curves of each level; an excluded specimen's is grey. Crosshead travel includes "
        "the machine's own compliance." + first_of(len(shown), len(panels), "levels")
    )
    return [
        figures.add(
            "curves", partial(drawing.curves, shown[i : i + drawing.MOST_PANELS], points), caption
        )
        for i in range(0, len(shown), drawing.MOST_PANELS)
    ]
