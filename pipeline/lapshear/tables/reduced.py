"""The tables of the reduce step."""

import math
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import pandas as pd

from lapshear.analysis.results.life import Estimate
from lapshear.analysis.results.lots import Drift, Lot
from lapshear.analysis.results.reduced import Difference, Effect, Judgement, Reduced
from lapshear.campaign import EXTRA, Campaign, LifeQuestion
from lapshear.schemas import LEVELS, SPECIMENS, file_columns
from lapshear.sources import SOURCE_COLUMNS, Source
from lapshear.tables.csv import marked
from lapshear.tables.without_sizes import as_measured
from lapshear.wording import Units, worded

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


def _names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


def _frame(kind: type, records: Iterable[Any]) -> pd.DataFrame:
    """A column for each field of the dataclass, with or without rows."""
    return pd.DataFrame(map(vars, records), columns=_names(kind))


def comparisons(reduced: Reduced) -> pd.DataFrame:
    shared = ("overlap_mm", "width_mm", "welch_f", "welch_p")
    rows = [
        {name: getattr(one, name) for name in (*shared, "error_df")} | vars(difference)
        for one in reduced.comparisons
        for difference in one.differences
    ]
    table = pd.DataFrame(rows, columns=[*shared, *_names(Difference), "error_df"])
    return table.astype({"error_df": float})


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
    table = pd.DataFrame(rows, columns=_CONDITION_COLUMNS)
    table = table.astype({name: float for name in table if name.endswith(("_pct", "_MPa"))})
    return table.drop_duplicates(["factor", "series", "overlap_mm", "width_mm"], ignore_index=True)


def effects(reduced: Reduced) -> pd.DataFrame:
    table = _frame(Effect, reduced.effects.terms if reduced.effects else ()).drop(
        columns=["factors", "aliases"]
    )
    return table.astype({name: float for name in table if name.endswith("_MPa")})


def best_setting(reduced: Reduced) -> pd.DataFrame:
    best = reduced.effects.best if reduced.effects else None
    rows = [
        vars(best) | {"factor": one.factor, "value": one.label if one.value is None else one.value}
        for one in (best.values if best else ())
    ]
    return pd.DataFrame(rows, columns=["factor", "value", "predicted_MPa", "low_MPa", "high_MPa"])


def life(reduced: Reduced) -> pd.DataFrame:
    """A joint without a life has its rows too: empty, and with the reason in `note`."""
    rows = []
    for one in reduced.lives:
        for quantity in ("thermal_index_C", "life_h", "activation_energy_eV"):
            if quantity != "life_h" or one.question.service_temperature_C is not None:
                estimate = getattr(one, quantity) or Estimate(math.nan, None, None)
                named = {"series": one.name or "all", "quantity": quantity}
                rows.append(named | vars(estimate) | vars(one.question) | {"note": one.sentence})
    columns = ["series", "quantity", *_names(Estimate), *_names(LifeQuestion), "note"]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[2:-1], float))


def lots(reduced: Reduced) -> pd.DataFrame:
    rows = [vars(history) | vars(lot) for history in reduced.lots for lot in history.lots]
    return pd.DataFrame(
        rows, columns=["series", *_names(Lot), "centre_MPa", "overlap_mm", "width_mm"]
    )


def drift(reduced: Reduced) -> pd.DataFrame:
    rows = [vars(history) | vars(history.drift) for history in reduced.lots]
    table = pd.DataFrame(rows, columns=["series", *_names(Drift), "overlap_mm", "width_mm"])
    return table.astype({name: float for name in _names(Drift) if name != "reaches_limit"})


_TABLES = {
    "specimens": lambda reduced: specimens(reduced.campaign),
    "levels": lambda reduced: reduced.levels[file_columns(LEVELS)],
    "sources": lambda reduced: _frame(Source, reduced.campaign.sources)[list(SOURCE_COLUMNS)],
    "diagnostics": lambda reduced: reduced.diagnostics,
    **{one.__name__: one for one in (comparisons, acceptance, conditions, effects, best_setting)},
    **{one.__name__: one for one in (life, lots, drift)},
}
_ALWAYS_WRITTEN = ("specimens", "levels", "sources")


def table_named(name: str, reduced: Reduced) -> pd.DataFrame:
    """As in its CSV file: in words, and with nothing that was not measured."""
    measured = reduced.campaign.measured
    return as_measured(worded(_TABLES[name](reduced), Units(measured=measured)), measured)


def reduced_tables(reduced: Reduced) -> dict[str, pd.DataFrame]:
    optional = {name: table_named(name, reduced) for name in _TABLES}
    always = {name: optional.pop(name) for name in _ALWAYS_WRITTEN}
    return always | marked(optional, reduced.campaign.description.provenance)
