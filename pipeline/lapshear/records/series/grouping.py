"""Series and levels."""

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.findings import Finding
from lapshear.records import nominal
from lapshear.records.problems import plain_name
from lapshear.records.series.describing import series_labels, varying
from lapshear.records.series.dimensions import SECTION, planned, sizes
from lapshear.wording import say
from lapshear.wording.grammar import count

_KINDS = ("joint", "adhesive", "adherend", "adherend_2")


def group(
    table: pd.DataFrame, factors: dict[str, pd.Series]
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Finding]]:
    """The table with its series and levels, the keys of each series by its name, and the labels.

    `level` numbers the levels of the whole campaign; it is -1 in an excluded row that has none.
    `geometry` is shared by levels of like shape.
    """
    keys = table[list(_KINDS)].assign(**factors)
    keys["adherend_2"] = keys["adherend_2"].where(keys["adherend_2"] != keys["adherend"], "")
    keys["gap_filled"] = np.where(table["gap_filled"].astype(bool), "filled gap", "")
    family = _numbered(keys)
    for column, scatter in SECTION.items():
        found = sizes(table, column, family, scatter)
        # An empty cell belongs to its family's size where there is just one.
        by_family = found.groupby(family)
        only = by_family.transform("min").where(by_family.transform("nunique") == 1)
        # No tip thickness means no taper.
        keys[column] = found if column == "tip_thickness_mm" else found.fillna(only)

    series = _numbered(keys)
    labels = series_labels(keys[~series.duplicated()])
    names = [say(label) for label in labels]
    table = table.assign(
        series=np.array(names, dtype=object)[series],
        nominal_overlap_mm=sizes(table, "overlap_mm", series, nominal.PLAN),
        nominal_width_mm=sizes(table, "width_mm", series, nominal.PLAN),
        is_mean=table["force_sd_N"].notna() | (table["n"] > 1),
    )
    level_keys = [series, "nominal_width_mm", "nominal_overlap_mm", "role"]
    table["level"] = table.groupby(level_keys).ngroup().fillna(-1).astype(int)
    table["geometry"] = _geometries(table, keys)
    keys = _shared_sizes(table, keys[~series.duplicated()].set_axis(names))
    return table, keys, {say(label): label for label in labels if isinstance(label, Finding)}


def _numbered(keys: pd.DataFrame) -> pd.Series:
    return keys.groupby(list(keys), sort=False, dropna=False).ngroup()


def _shared_sizes(table: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """One value for a size that several series share, though each was named from its own rows.

    Bondlines of 0.19 and 0.21 mm under two adhesives are no second factor.
    """
    everything = pd.Series(0, table.index)
    for column, scatter in SECTION.items():
        if keys[column].nunique() > 1 and planned(table, column).isna().all():
            by_series = sizes(table, column, everything, scatter).groupby(table["series"])
            shared = keys.assign(
                **{column: by_series.first().reindex(keys.index).fillna(keys[column])}
            )
            fewer = shared[column].nunique() < keys[column].nunique()
            if fewer and by_series.nunique().max() == 1 and not shared.duplicated().any():
                keys = shared
    return keys


def _geometries(table: pd.DataFrame, keys: pd.DataFrame) -> pd.Series:
    """Numbers the shapes that levels of different series share, so that they can be compared."""
    shape = [table["nominal_overlap_mm"], table["nominal_width_mm"]]
    shape += [keys["thickness_mm"], keys["thickness_2_mm"]]
    alike = []
    for size in shape:
        distinct = size.dropna().drop_duplicates()
        labels = nominal.nominal_sizes(distinct, nominal.LABELS)
        alike.append(size.map(dict(zip(distinct, labels, strict=True))))
    return table.groupby([table["joint"], *alike], dropna=False).ngroup()


def summary(table: pd.DataFrame, keys: pd.DataFrame) -> Problem:
    by = ", ".join(map(plain_name, varying(keys)))
    levels = table.loc[table["included"], "level"].nunique()
    message = (
        f"Grouped into {table['series'].nunique()} series{f' by {by}' if by else ''}, and into "
        f"{count(levels, 'level')} by nominal overlap and width"
    )
    return Problem("", message, "Stresses use each row's measured dimensions.", severity="note")
