"""Each row's nominal dimensions, and the doubts that its measured ones leave."""

import numpy as np
import pandas as pd

from lapshear.campaign import NOMINAL
from lapshear.errors import Problem
from lapshear.records import nominal
from lapshear.records.problems import at_rows, plain_name, quantity
from lapshear.records.vocabulary import says

# The dimensions that part series.
SECTION = {
    "thickness_mm": nominal.SHEET,
    "thickness_2_mm": nominal.SHEET,
    "bondline_mm": nominal.LAYER,
    "tip_thickness_mm": nominal.LAYER,
    "gap_mm": nominal.LOOSE,
}
# A column, its kind of group, and the deviation within one (mm, share) above which that is doubted.
_USUAL_SCATTER = (
    ("overlap_mm", "level", 0.5, 0.03),
    ("width_mm", "level", 0.5, 0.03),
    ("thickness_mm", "series", 0.02, 0.03),
    ("bondline_mm", "series", 0.03, 0.18),
)
# A measured size is far from its nominal one past this many of those deviations.
_FAR = 5
_USUAL_MM = {
    "overlap_mm": (1.5, 1500),
    "width_mm": (3, 1500),
    "thickness_mm": (0.1, 60),
    "thickness_2_mm": (0.1, 60),
    "bondline_mm": (0.01, 12),
}
# A value is lone with no other within this ratio. It is suspect where few values are lone.
_NEIGHBOUR, _FEW_LONE = 1.12, 0.25


def planned(table: pd.DataFrame, column: str) -> pd.Series:
    """The sizes of the table's nominal column, NaN where it has none."""
    given = table.get(NOMINAL + column, pd.Series(np.nan, table.index))
    return given.where(given > 0).round(9)


def with_planned(table: pd.DataFrame, headers: dict[str, str]) -> pd.DataFrame:
    """A dimension that was not measured is the nominal one. One headed as nominal is as typed."""
    for column in ("overlap_mm", "width_mm", *SECTION):
        if NOMINAL + column not in table and says(headers.get(column, ""), "nominal"):
            table = table.assign(**{NOMINAL + column: table[column]})
    columns = [key.removeprefix(NOMINAL) for key in table if key.startswith(NOMINAL)]
    return table.assign(**{c: table[c].fillna(planned(table, c)) for c in columns})


def sizes(
    table: pd.DataFrame, column: str, groups: pd.Series, scatter: nominal.Scatter
) -> pd.Series:
    """From the nominal column where there is one, else from the measurements of each group."""
    measured, given = table[column], planned(table, column)
    if column == "thickness_2_mm":
        given = given.mask(measured.isna(), planned(table, "thickness_mm"))
        measured = measured.fillna(table["thickness_mm"])
    if (measured.isna() | given.notna()).all():
        return given
    found = measured.groupby(groups).transform(nominal.nominal_sizes, scatter)
    # A row without a nominal size takes that of the rows which measure like it, if they agree.
    alike = given.groupby([groups, found])
    return given.fillna(alike.transform("min").where(alike.transform("nunique") == 1)).fillna(found)


def dimension_doubts(table: pd.DataFrame) -> list[Problem]:
    rows = table[table["included"]]
    return [
        *(problem for limits in _USUAL_SCATTER for problem in _scattered(rows, *limits)),
        *_empty(rows),
        *(problem for column in _USUAL_MM for problem in _mistyped(rows, column)),
    ]


def _empty(rows: pd.DataFrame) -> list[Problem]:
    problems = []
    for column in ("thickness_mm", "bondline_mm", "free_length_mm", "gap_mm"):
        given = rows[column].notna()
        problems += at_rows(
            rows[~given & given.groupby(rows["series"]).transform("any")],
            f"{plain_name(column)} is empty, though other rows of the series give it",
            "Fill it in; until then the stress models use the series' mean.",
        )
    return problems


def _scattered(
    rows: pd.DataFrame, column: str, unit: str, least: float, share: float
) -> list[Problem]:
    """Groups that may hold more than one size, and rows that are far from their nominal one."""
    name, given = plain_name(column), planned(rows, column)
    values = rows[column].where(given.isna()).groupby(rows[unit])
    wide = values.transform("std") > np.maximum(least, share * values.transform("mean"))
    ends = {end: values.transform(end) for end in ("min", "max")}
    smaller = np.minimum(rows[column], given)
    far = (rows[column] - given).abs() > _FAR * np.maximum(least, share * smaller)
    return at_rows(
        rows.assign(**ends)[wide].drop_duplicates(unit),
        f"the values of {name} in this row's {unit} differ widely",
        f"They count as one size; if they are not, add a column 'Nominal {name} (mm)'.",
        lambda row: f"{row['min']:g} to {row['max']:g} mm",
    ) + at_rows(
        rows.assign(planned=given)[far],
        f"{name} is far from the nominal one that the row is grouped by",
        "Check both.",
        lambda row: f"{row[column]:g} mm against {row['planned']:g} mm",
    )


def _mistyped(rows: pd.DataFrame, column: str) -> list[Problem]:
    if column == "thickness_2_mm":
        rows = rows[rows["joint"] != "bonded-strip"]  # its base may be a beam or a block
    rows = rows[rows[column].notna()]
    if rows.empty:
        return []
    name, unusual = plain_name(column), ~rows[column].between(*_USUAL_MM[column])
    odd = rows[unusual].drop_duplicates(column)
    return at_rows(
        odd, f"{name} is unusual for a specimen", "Check its unit.", quantity(column)
    ) + at_rows(
        rows[_strays(rows, column) & ~unusual],
        f"{name} is unlike any other row's, and may be mistyped",
        "Check it; the row is in a group of its own.",
        quantity(column),
    )


def _strays(rows: pd.DataFrame, column: str) -> pd.Series:
    """Values far from all others and alone in their level, where most rows have replicates."""
    values = rows[column]
    ordered = np.sort(values.to_numpy())
    above, below = (np.searchsorted(ordered, values * r) for r in (_NEIGHBOUR, 1 / _NEIGHBOUR))
    alone = rows.groupby("level")["level"].transform("size") == 1
    if len(rows) < 4 or alone.mean() > _FEW_LONE:
        return alone & False
    stray = alone & (above - below == 1) & ~rows["is_mean"]
    if column == "bondline_mm":
        stray &= np.abs(np.log(values / values.median())) > np.log(3)
    return stray
