"""Series and levels."""

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.inputs import EXTRA, Factor
from lapshear.records import nominal
from lapshear.records.describing import describe
from lapshear.records.factors import find_factors
from lapshear.records.rows import at_rows, plain_name

_KINDS = ("joint", "adhesive", "adherend", "adherend_2")
_SECTION = {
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


def group(
    table: pd.DataFrame, named: tuple[str, ...] | None, headers: dict[str, str]
) -> tuple[pd.DataFrame, tuple[Factor, ...], list[Problem]]:
    """The table with its series and levels, and notes on how they were found.

    `level` numbers the levels of the whole campaign; it is -1 in an excluded row that has none.
    `geometry` is shared by levels of like shape.
    """
    factors, problems = find_factors(table, named)
    keys = table[[*_KINDS, *factors]].copy()
    keys["adherend_2"] = keys["adherend_2"].where(keys["adherend_2"] != keys["adherend"], "")
    keys["gap_filled"] = np.where(table["gap_filled"].astype(bool), "filled gap", "")
    family = keys.groupby(list(keys), sort=False).ngroup()
    sections = table[list(_SECTION)].copy()
    sections["thickness_2_mm"] = sections["thickness_2_mm"].fillna(sections["thickness_mm"])
    for column, scatter in _SECTION.items():
        sizes = _sizes(sections[column], family, scatter)
        # An empty cell belongs to its family's size where there is just one.
        by_family = sizes.groupby(family)
        only = by_family.transform("min").where(by_family.transform("nunique") == 1)
        # No tip thickness means no taper.
        keys[column] = sizes if column == "tip_thickness_mm" else sizes.fillna(only)

    series = keys.groupby(list(keys), sort=False, dropna=False).ngroup()
    names = _series_names(keys[~series.duplicated()])
    table = table.assign(
        series=np.array(names, dtype=object)[series],
        nominal_overlap_mm=_sizes(table["overlap_mm"], series, nominal.PLAN),
        nominal_width_mm=_sizes(table["width_mm"], series, nominal.PLAN),
        is_mean=table["force_sd_N"].notna() | (table["n"] > 1),
    )
    level_keys = [series, "nominal_width_mm", "nominal_overlap_mm", "role"]
    table["level"] = table.groupby(level_keys).ngroup().fillna(-1).astype(int)
    table["geometry"] = _geometries(table, keys)
    problems += [_summary(table, keys), *_wide_groups(table), *_empty_dimensions(table)]
    return table, describe(keys[~series.duplicated()].set_axis(names), headers), problems


def _geometries(table: pd.DataFrame, keys: pd.DataFrame) -> pd.Series:
    """Numbers the shapes that levels of different series share, so that they can be compared."""
    sizes = [table["nominal_overlap_mm"], table["nominal_width_mm"]]
    sizes += [keys["thickness_mm"], keys["thickness_2_mm"]]
    alike = []
    for size in sizes:
        distinct = size.dropna().drop_duplicates()
        labels = nominal.nominal_sizes(distinct, nominal.LABELS)
        alike.append(size.map(dict(zip(distinct, labels, strict=True))))
    return table.groupby([table["joint"], *alike], dropna=False).ngroup()


def _empty_dimensions(table: pd.DataFrame) -> list[Problem]:
    rows, problems = table[table["included"]], []
    for column in ("thickness_mm", "bondline_mm", "free_length_mm", "gap_mm"):
        given = rows[column].notna()
        problems += at_rows(
            rows[~given & given.groupby(rows["series"]).transform("any")],
            f"{plain_name(column)} is empty, though other rows of the series give it",
            "Fill it in; until then the stress models use the series' mean.",
        )
    return problems


def _sizes(measured: pd.Series, groups: pd.Series, scatter: nominal.Scatter) -> pd.Series:
    if measured.isna().all():
        return measured
    return measured.groupby(groups).transform(nominal.nominal_sizes, scatter)


def _series_names(keys: pd.DataFrame) -> list[str]:
    """What tells the series apart; a lone series is named for its materials."""
    shown = [c for c in keys if keys[c].nunique(dropna=False) > 1] or _KINDS[1:]
    names = []
    for row in keys.to_dict("records"):
        if row["thickness_2_mm"] == row["thickness_mm"]:
            row["thickness_2_mm"] = np.nan
        parts = [_name_part(column, row[column]) for column in shown]
        name = " / ".join(part for part in parts if part)
        names.append(name or ("all" if len(keys) == 1 else "not given"))
    repeat = pd.Series(names).groupby(names).cumcount()
    return [f"{name} ({k + 1})" if k else name for name, k in zip(names, repeat, strict=True)]


def _name_part(column: str, value: str | float) -> str:
    if not isinstance(value, str):
        return "" if np.isnan(value) else f"{plain_name(column)} {value:g} mm"
    needs_header = column.startswith(EXTRA) or column == "batch"
    bare = value.lstrip("-+").replace(".", "", 1).isdigit() or value.lower() in ("yes", "no")
    return f"{column.removeprefix(EXTRA)} {value}" if needs_header and bare else value


def _summary(table: pd.DataFrame, keys: pd.DataFrame) -> Problem:
    varying = [c for c in keys if keys[c].nunique(dropna=False) > 1]
    if keys["thickness_2_mm"].equals(keys["thickness_mm"]):
        varying = [column for column in varying if column != "thickness_2_mm"]
    by = ", ".join(plain_name(column.removeprefix(EXTRA)) for column in varying)
    levels = table.loc[table["included"], "level"].nunique()
    message = (
        f"Grouped into {table['series'].nunique()} series{f' by {by}' if by else ''}, and into "
        f"{levels} level{'' if levels == 1 else 's'} by nominal overlap and width"
    )
    return Problem("", message, "Stresses use each row's measured dimensions.", severity="note")


def _wide_groups(table: pd.DataFrame) -> list[Problem]:
    """Dimensions that scatter so much that their group may hold more than one size."""
    rows, problems = table[table["included"]], []
    for column, unit, least, share in _USUAL_SCATTER:
        values = rows.groupby(unit)[column]
        wide = values.transform("std") > np.maximum(least, share * values.transform("mean"))
        ends = {end: values.transform(end) for end in ("min", "max")}
        problems += at_rows(
            rows.assign(**ends)[wide].drop_duplicates(unit),
            f"the values of {plain_name(column)} in this row's {unit} differ widely",
            "They count as one size; if they are not, add a column that tells them apart.",
            lambda row: f"{row['min']:g} to {row['max']:g} mm",
        )
    return problems
