"""The tables of the reduce step."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import pandas as pd

from lapshear.analysis.results.reduced import Difference, Effect, Judgement, Reduced
from lapshear.campaign import EXTRA, Campaign
from lapshear.schemas import LEVELS, SPECIMENS, file_columns
from lapshear.sources import SOURCE_COLUMNS, Source
from lapshear.tables.csv import marked
from lapshear.wording import worded

_CONDITION_COLUMNS = (
    *("series", "factor", "value", "mean_tau_MPa", "retention_pct", "retention_low_pct"),
    *("retention_high_pct", "unit", "curve", "baseline", "overlap_mm", "width_mm", "n"),
    *("sd_tau_MPa", "mean_low_MPa", "mean_high_MPa"),
)


def specimens(campaign: Campaign) -> pd.DataFrame:
    """The fixed columns, then whichever others the campaign fills, then the user's own."""
    table = campaign.specimens.assign(provenance=campaign.description.provenance)
    fixed, optional = file_columns(SPECIMENS), file_columns(SPECIMENS, "if filled")
    filled = [column for column in optional if _is_filled(table[column])]
    own = [column for column in table if column.startswith(EXTRA)]
    taken = {*fixed, *optional}
    names = {c: c.removeprefix(EXTRA) for c in own if c.removeprefix(EXTRA) not in taken}
    return table.reindex(columns=[*fixed, *filled, *own]).rename(columns=names)


def _is_filled(cells: pd.Series) -> bool:
    return bool(cells.any() if cells.dtype == bool else (cells.notna() & (cells != "")).any())


def levels(reduced: Reduced) -> pd.DataFrame:
    return worded(reduced.levels[file_columns(LEVELS)])


def _frame(kind: type, records: Iterable[Any]) -> pd.DataFrame:
    """A column for each field of the dataclass, with or without rows."""
    return worded(pd.DataFrame(map(vars, records), columns=[field.name for field in fields(kind)]))


def comparisons(reduced: Reduced) -> pd.DataFrame:
    shared = ("overlap_mm", "width_mm", "welch_f", "welch_p")
    rows = [
        {name: getattr(one, name) for name in shared} | vars(difference)
        for one in reduced.comparisons
        for difference in one.differences
    ]
    return pd.DataFrame(rows, columns=[*shared, *(field.name for field in fields(Difference))])


def acceptance(reduced: Reduced) -> pd.DataFrame:
    found = reduced.acceptance
    return _frame(Judgement, found.judgements if found else ()).astype({"limit_modified_cv": float})


def conditions(reduced: Reduced) -> pd.DataFrame:
    """A control that several curves share has one row."""
    rows = [
        vars(point)
        | {"factor": study.factor, "unit": study.unit, "curve": curve.name}
        | {"value": point.label if point.value is None else point.value}
        | {name: getattr(curve, name) for name in ("overlap_mm", "width_mm", "baseline")}
        for study in reduced.conditions
        for curve in study.curves
        for point in curve.points
    ]
    table = worded(pd.DataFrame(rows, columns=_CONDITION_COLUMNS))
    table = table.astype({name: float for name in table if name.endswith(("_pct", "_MPa"))})
    return table.drop_duplicates(["factor", "series", "overlap_mm", "width_mm"], ignore_index=True)


def effects(reduced: Reduced) -> pd.DataFrame:
    return _frame(Effect, reduced.effects.terms if reduced.effects else ()).drop(columns="factors")


def reduced_tables(reduced: Reduced) -> dict[str, pd.DataFrame]:
    optional = {
        "diagnostics": reduced.diagnostics,
        "comparisons": comparisons(reduced),
        "acceptance": acceptance(reduced),
        "conditions": conditions(reduced),
        "effects": effects(reduced),
    }
    return {
        "specimens": specimens(reduced.campaign),
        "levels": levels(reduced),
        "sources": _frame(Source, reduced.campaign.sources)[list(SOURCE_COLUMNS)],
        **marked(optional, reduced.campaign.description.provenance),
    }
