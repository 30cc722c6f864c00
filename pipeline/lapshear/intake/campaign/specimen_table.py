"""Complete a table of specimens: defaults, one spelling a category, and the columns of Campaign."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL, NUMBER_COLUMNS, TEXT_COLUMNS, Description
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import BLANK
from lapshear.intake.layout.cell_values import unify
from lapshear.intake.tables.reader import Table
from lapshear.mechanics.joint import BONDS, bond_area
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import kinds, recognise_text
from lapshear.notation.numbers import normalise_numbers
from lapshear.notation.words import fold

_SUFFIXES = {"length": "_mm", "force": "_N"}


def final_name(name: str) -> str:
    """A column's name past intake: overlap_mm for overlap."""
    if name == "strength":
        return "stated_strength_MPa"
    return name + _SUFFIXES.get(kinds().get(name.removeprefix(NOMINAL), ""), "")


def is_unreadable(table: pd.DataFrame, name: str) -> pd.Series:
    """The rows whose cell of this column has an error already."""
    marked = {text: name in text.split() for text in table["unreadable"].unique()}
    return table["unreadable"].map(marked).astype(bool)


def with_file(table: Table, file: str) -> Table:
    return replace(table, frame=table.frame.assign(file=file))


def joined(tables: list[Table]) -> Table:
    return Table(
        frame=pd.concat([table.frame for table in tables], ignore_index=True),
        account=sum((table.account for table in tables), Account()),
        headers={name: text for table in tables for name, text in table.headers.items()},
        captions=tuple(text for table in tables for text in table.captions),
        entries=tuple(entry for table in tables for entry in table.entries),
    )


def with_defaults(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Every column present, and absent or empty cells filled from `defaults`."""
    table = table.copy()
    for name, kind in kinds().items():
        if name not in table:
            table[name] = "" if kind == "text" else np.nan
    defaults: dict[str, float | str] = {}
    for name, value in settings.defaults.items():
        if name not in kinds():
            name = _extra_column(table, name) or EXTRA + name
            value = normalise_numbers([str(value)], settings.decimal)[0]
            if name not in table:
                table[name] = ""
        defaults[name] = value
    for name in table:
        if kinds().get(name) == "text" or name.startswith(EXTRA):
            table[name] = table[name].fillna("").astype("str")
    for name, value in defaults.items():
        empty = table[name] == "" if isinstance(value, str) else table[name].isna()
        table.loc[empty & ~is_unreadable(table, name), name] = value
    table.loc[table["role"] == "", "role"] = "calibration"
    return table


def as_specimens(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The table as `Campaign.specimens` describes it."""
    table = table.reset_index(drop=True)
    unnamed = table["specimen"] == ""
    table.loc[unnamed, "specimen"] = (table.index[unnamed] + 1).astype("str")
    extra = [name for name in table if name.startswith(EXTRA)]
    _unify_spellings(table, ["adhesive"], settings.definitions)
    _unify_spellings(table, ["adherend", "adherend_2"], settings.definitions)
    for name in ("batch", *extra):
        _unify_spellings(table, [name])
    table["gap_filled"] = table["gap_filled"] == "true"
    renamed = {t: " ".join(map(final_name, t.split())) for t in table["unreadable"].unique()}
    table["unreadable"] = table["unreadable"].map(renamed)
    numbers = [*NUMBER_COLUMNS, *(final_name(name) for name in table if name.startswith(NOMINAL))]
    order = ["file", "line", *TEXT_COLUMNS, *numbers, "gap_filled", "unreadable", *extra]
    types = dict.fromkeys(order, "str") | dict.fromkeys(numbers, "float64")
    types |= {"line": "int64", "gap_filled": "bool"}
    return table.rename(columns=final_name).reindex(columns=order).astype(types)


def _unify_spellings(table: pd.DataFrame, names: list[str], known: Iterable[str] = ()) -> None:
    """Gives each category in these columns one spelling."""
    spellings = unify([text for name in names for text in table[name].tolist()], known)
    if any(text != spelling for text, spelling in spellings.items()):
        for name in names:
            table[name] = table[name].map(spellings)


def description_of(table: pd.DataFrame, settings: Settings) -> Description:
    """The description, with each factor spelt as the column that it names."""
    if settings.description.factors is None:
        return settings.description
    factors = []
    for factor in settings.description.factors:
        if column := _extra_column(table, factor):
            factor = column.removeprefix(EXTRA)
        elif match := recognise_text(factor):
            factor = match.column
        factors.append(factor)
    return replace(settings.description, factors=tuple(factors))


def _extra_column(table: pd.DataFrame, name: str) -> str | None:
    headers = [column.removeprefix(EXTRA) for column in table if column.startswith(EXTRA)]
    exact = [header for header in headers if fold(header) == fold(name)]
    without_unit = [header for header in headers if fold(split_heading(header).name) == fold(name)]
    return next((EXTRA + header for header in exact + without_unit), None)


def bond_areas(table: pd.DataFrame) -> pd.Series:
    return bond_area(table["joint"], table["overlap"], table["width"])


def check_sizes(table: Table) -> None:
    """Overlap and width may both be absent, if there are only forces or only strengths."""
    frame = table.frame
    sizes = ("overlap", "width")
    absent = [name for name in sizes if name not in table.headers and frame[name].isna().all()]
    has_both_loads = {"force", "strength"} <= table.headers.keys()
    if len(frame) and (len(absent) == 1 or (absent and has_both_loads)):
        given = ", ".join(f"{name}: {BLANK} mm" for name in absent)
        remedy = f"Name the column in `read`, or give `defaults: {{{given}}}` in campaign.yaml."
        message = f"no {' and no '.join(absent)} is given"
        raise InputError(Problem(frame.at[0, "file"], message, remedy))


def as_unit_joints(table: pd.DataFrame, headers: Collection[str]) -> str:
    """Where the table has no column for a size; the result is `Campaign.measured`."""
    sizes = ["overlap", "width"]
    if not len(table) or set(sizes) & set(headers) or table[sizes].notna().any(axis=None):
        return ""
    table[sizes] = 1.0
    if "strength" not in headers:
        return "N"
    table["force"], table["force_sd"] = table["strength"], table["strength_sd"]
    table["strength"] = np.nan
    table.loc[is_unreadable(table, "strength"), "unreadable"] += " force"
    return "MPa"


def force_from_strength(table: pd.DataFrame) -> list[Problem]:
    """Fill in strength × bond area where there is no force."""
    area = bond_areas(table)
    table["force_sd"] = table["force_sd"].fillna(table["strength_sd"] * area)
    lacking = table["force"].isna() & ~is_unreadable(table, "force")
    derived = lacking & table["strength"].notna()
    table.loc[derived, "force"] = (table["strength"] * area)[derived]
    table.loc[derived, "strength"] = np.nan
    # The cause has an error of its own: a missing force would only repeat it.
    spoilt = table["force"].isna() & lacking & (derived | is_unreadable(table, "strength"))
    table.loc[spoilt & (table["unreadable"] != ""), "unreadable"] += " force"
    if not derived.any():
        return []
    message = f"the force of {derived.sum()} specimen(s) is their strength × overlap × width"
    if (table["joint"].map(BONDS)[derived] == 2).any():
        message += " × 2 bonds"
    remedy = "Add a force column to use measured forces."
    return [Problem(table.at[0, "file"], message, remedy, severity="note")]
