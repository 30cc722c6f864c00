"""Rows into series and levels, the names of the series, and the factors that tell them apart.

Throughout, `keys` has a column for everything that may part two series.
"""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL, Campaign, Factor, FactorKind
from lapshear.errors import Problem
from lapshear.findings import Finding, Quantity, Text, assumption, phrase
from lapshear.notation.header_units import without_brackets
from lapshear.notation.numbers import is_number
from lapshear.notation.words import says, words
from lapshear.records.columns.column import Column
from lapshear.records.columns.conditions import values_of
from lapshear.records.columns.factors import OPTIONAL_FACTORS, ColumnUse
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind
from lapshear.records.problems import plain_name
from lapshear.records.series.nominal_sizes import (
    CROSS_SECTION,
    ESTIMATES,
    LOOSE,
    PLAN,
    nominal_dimension,
    nominal_sizes,
    stated_nominal,
)
from lapshear.wording import say

_MATERIALS = ("adhesive", "adherend", "adherend_2")
_FACTOR_KINDS: dict[ColumnKind, FactorKind] = {
    ColumnKind.TIME: "time",
    ColumnKind.CYCLES: "cycles",
    ColumnKind.TEMPERATURE: "temperature",
}


def factor_cells(
    table: pd.DataFrame, uses: list[ColumnUse], listed: tuple[str, ...]
) -> dict[str, pd.Series]:
    """Each row's nominal value of each factor, in the order that `factors` lists them."""
    cells = {use.column.key: use.nominal for use in uses if use.is_factor}
    order = [words(name) for name in listed]
    for key in (OPTIONAL_FACTORS[name] for name in order if name in OPTIONAL_FACTORS):
        cells[key] = nominal_sizes(table[key], LOOSE) if key.endswith("_mm") else table[key]
    places = {name: place for place, name in enumerate(order)}
    return dict(sorted(cells.items(), key=lambda item: places.get(words(plain_name(item[0])), 0)))


def group(campaign: Campaign, factors: dict[str, pd.Series], uses: list[ColumnUse]) -> Campaign:
    """The campaign with its `factors` and `labels`, and with each row's series and level.

    `level` numbers the levels of the whole campaign; it is -1 in an excluded row that has none.
    `geometry` is shared by levels of like shape.
    """
    table = campaign.specimens
    keys = _keys(table, factors)
    series = _numbered(keys)
    series_keys = keys[~series.duplicated()]
    names = [say(label) for label in _series_labels(series_keys, {})]
    conditions = _conditions(uses, series_keys)
    labels = _series_labels(series_keys, conditions)
    table = table.assign(
        series=np.array(names, dtype=object)[series],
        nominal_overlap_mm=nominal_dimension(table, "overlap_mm", series, PLAN),
        nominal_width_mm=nominal_dimension(table, "width_mm", series, PLAN),
        is_mean=table["force_sd_N"].notna() | (table["n"] > 1),
    )
    level_keys = [series, "nominal_width_mm", "nominal_overlap_mm", "role"]
    table["level"] = table.groupby(level_keys).ngroup().fillna(-1).astype(int)
    table["geometry"] = _geometries(table, keys)
    named_keys = _shared_sizes(table, series_keys.set_axis(names))
    return replace(
        campaign,
        specimens=table,
        factors=tuple(
            replace(one, as_said=_as_said(named_keys[one.column], conditions.get(one.column)))
            for one in _factors(named_keys, uses, campaign.headers)
        ),
        labels={
            n: label for n, label in zip(names, labels, strict=True) if isinstance(label, Finding)
        },
    )


def grouping_note(campaign: Campaign) -> Problem:
    table = campaign.specimens
    finding = assumption(
        "grouped-into-series",
        series=table["series"].nunique(),
        factors=[plain_name(factor.column) for factor in campaign.factors],
        levels=table.loc[table["included"], "level"].nunique(),
    )
    return Problem.of(finding, remedy="Stresses use each row's measured dimensions.")


def _keys(table: pd.DataFrame, factors: dict[str, pd.Series]) -> pd.DataFrame:
    """For each row. Nominal sizes are found within each family of like materials and factors."""
    keys = table[["joint", *_MATERIALS]].assign(**factors)
    keys["adherend_2"] = keys["adherend_2"].where(keys["adherend_2"] != keys["adherend"], "")
    keys["gap_filled"] = np.where(table["gap_filled"].astype(bool), "filled gap", "")
    family = _numbered(keys)
    for column, scatter in CROSS_SECTION.items():
        sizes = nominal_dimension(table, column, family, scatter)
        # An empty cell belongs to its family's size where there is just one.
        by_family = sizes.groupby(family)
        only = by_family.transform("min").where(by_family.transform("nunique") == 1)
        # No tip thickness means no taper.
        keys[column] = sizes if column == "tip_thickness_mm" else sizes.fillna(only)
    return keys


def _numbered(keys: pd.DataFrame) -> pd.Series:
    return keys.groupby(list(keys), sort=False, dropna=False).ngroup()


def _shared_sizes(table: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """One value for a size that several series share, though each was named from its own rows.

    Bondlines of 0.19 and 0.21 mm under two adhesives are no second factor.
    """
    everything = pd.Series(0, table.index)
    for column, scatter in CROSS_SECTION.items():
        if keys[column].nunique() > 1 and stated_nominal(table, column).isna().all():
            by_series = nominal_dimension(table, column, everything, scatter).groupby(
                table["series"]
            )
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
        labels = nominal_sizes(distinct, ESTIMATES)
        alike.append(size.map(dict(zip(distinct, labels, strict=True))))
    return table.groupby([table["joint"], *alike], dropna=False).ngroup()


def _varying(keys: pd.DataFrame) -> list[str]:
    columns = [column for column in keys if keys[column].nunique(dropna=False) > 1]
    if keys["thickness_2_mm"].equals(keys["thickness_mm"]):
        return [column for column in columns if column != "thickness_2_mm"]
    return columns


def _conditions(uses: list[ColumnUse], keys: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """For each of the user's columns that has a unit: the words before its number, and the unit.

    "1000 h" needs none, unless another column is a time too.
    """
    varying = _varying(keys)
    own = [use for use in uses if use.is_factor and use.column.unit and use.column.key in varying]
    kinds = Counter(use.kind for use in own)
    speaks_for_itself = {
        kind for kind in (ColumnKind.TIME, ColumnKind.TEMPERATURE) if kinds[kind] == 1
    }
    return {
        use.column.key: ("" if use.kind in speaks_for_itself else name, use.column.unit)
        for use in own
        if (name := without_brackets(use.column.header)) != use.column.header
        or use.kind in speaks_for_itself
    }


def _series_labels(keys: pd.DataFrame, conditions: dict[str, tuple[str, str]]) -> list[Text]:
    """What tells each series apart: a plain name, or a phrase where it holds a dimension.

    A lone series is named for its materials. Series that would share a name are numbered. Without
    `conditions` this is the name in the tables, "abraded / Exposure (h) 1000". With them it is what
    a person says, "abraded, 1000 h".
    """
    shown = _varying(keys) or _MATERIALS
    labels: list[Text] = []
    seen: Counter[str] = Counter()
    for row in keys.to_dict("records"):
        if row["thickness_2_mm"] == row["thickness_mm"]:
            row["thickness_2_mm"] = np.nan
        every = (_name_part(column, row[column], conditions.get(column)) for column in shown)
        parts = [part for part in every if part]
        parts = parts or ["all" if len(keys) == 1 else "not given"]
        name = say(phrase("series-name", parts=parts, number=1))
        seen[name] += 1
        if conditions:
            labels.append(phrase("series-as-said", parts=parts, number=seen[name]))
            continue
        label = phrase("series-name", parts=parts, number=seen[name])
        has_dimension = any(isinstance(part, Finding) for part in parts)
        labels.append(label if has_dimension else say(label))
    return labels


def _name_part(column: str, value: str | float, condition: tuple[str, str] | None) -> Text:
    if not isinstance(value, str):
        if np.isnan(value):
            return ""
        return phrase("series-dimension", name=plain_name(column), size=Quantity(value, "mm"))
    if condition and is_number(value):
        return f"{condition[0]} {value} {condition[1]}".strip()
    needs_header = column.startswith(EXTRA) or column == "batch"
    return f"{plain_name(column)} {value}" if needs_header and is_bare_label(value) else value


def _as_said(cells: pd.Series, condition: tuple[str, str] | None) -> dict[str, Text]:
    column = str(cells.name)
    return {str(series): _name_part(column, value, condition) for series, value in cells.items()}


def is_bare_label(label: str) -> bool:
    """Whether it means nothing without its column's name, as "2" and "yes" do."""
    return label.lstrip("-+−").replace(".", "", 1).isdigit() or label.lower() in ("yes", "no")


def _factors(
    keys: pd.DataFrame, uses: list[ColumnUse], headers: dict[str, str]
) -> tuple[Factor, ...]:
    """`keys` is indexed by the series' names."""
    own = {use.column.key: use for use in uses}
    return tuple(
        _own_factor(own[key], keys[key])
        if key in own
        else _built_in_factor(key, keys[key], headers)
        for key in _varying(keys)
    )


def _built_in_factor(key: str, cells: pd.Series, headers: dict[str, str]) -> Factor:
    header = headers.get(NOMINAL + key) or headers.get(key, plain_name(key))
    if not key.endswith("_mm"):
        return Factor(column=key, header=header, labels=cells.to_dict())
    values = cells.dropna().to_dict()
    labels = {name: f"{values[name]:g}" if name in values else "" for name in cells.index}
    kind: FactorKind = "bondline" if key == "bondline_mm" else "other"
    return Factor(column=key, header=header, kind=kind, unit="mm", labels=labels, values=values)


def _own_factor(use: ColumnUse, cells: pd.Series) -> Factor:
    column = Column(use.column.key, use.column.header, cells)
    labels = cells.to_dict()
    numbers = values_of(column, use.kind)
    if not numbers or (use.kind not in CONDITIONS and not _is_amount(use, column, numbers)):
        return Factor(column=column.key, header=column.header, labels=labels)
    return Factor(
        column=column.key,
        header=column.header,
        kind=_FACTOR_KINDS.get(use.kind, "other"),
        unit="" if use.kind is ColumnKind.CYCLES else column.unit,
        labels=labels,
        values={name: numbers[text] for name, text in labels.items() if text in numbers},
    )


def _is_amount(use: ColumnUse, column: Column, numbers: dict[str, float]) -> bool:
    """Numbers that only name something, as in "Group 1" or "Operator 2", are categories."""
    if len(numbers) < len(column.texts):
        return False
    if column.unit or says(column.title, "amount", "setting"):
        return True
    counts_from_one = says(column.title, "group", "counter") and min(numbers.values()) > 0
    return use.kind is ColumnKind.UNKNOWN and not counts_from_one
