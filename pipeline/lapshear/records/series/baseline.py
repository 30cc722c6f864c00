"""The rows that campaign.yaml names as the baseline."""

import math

import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL, Campaign, Factor
from lapshear.errors import Problem
from lapshear.records.columns.quantities import header_unit, split_quantity, without_brackets
from lapshear.records.problems import plain_name
from lapshear.records.vocabulary import units, words

_FILE = "campaign.yaml"
_BUILT_IN = (
    *("batch", "adhesive", "adherend", "adherend_2", "joint", "series", "specimen", "role"),
    *("overlap_mm", "width_mm", "thickness_mm", "thickness_2_mm", "bondline_mm", "gap_mm"),
)
_MOST_LISTED = 12


def baseline_rows(campaign: Campaign) -> tuple[pd.Series, list[Problem]]:
    """Whether each row has one of the named values in every named column."""
    table, wanted = campaign.specimens, campaign.description.baseline
    chosen, problems = pd.Series(bool(wanted), table.index), []
    for header, values in wanted.items():
        if (column := _column(header, campaign)) is None:
            known = ", ".join(_headers(campaign).values())
            message = "`baseline` names a column that the table does not have"
            problems.append(Problem(_FILE, message, f"Use one of: {known}.", value=header))
            continue
        factor = next((f for f in campaign.factors if f.column == column), None)
        cells, unit = _nominal_cells(table, column, factor), _unit(column, factor)
        distinct, matching = list(cells.unique()), []
        for value in values:
            spellings = [value, *_in_mm(value, header)] if column.endswith("_mm") else [value]
            found = [cell for cell in distinct if any(_same(cell, s, unit) for s in spellings)]
            matching += found
            if not found:
                listed = ", ".join([cell for cell in distinct if cell][:_MOST_LISTED])
                message = f"`baseline` names a value of {header} that no row has"
                problems.append(Problem(_FILE, message, f"Use one of: {listed}.", value=value))
        chosen &= cells.isin(matching)
    if wanted and not problems and not (chosen & table["included"]).any():
        message = "no row that is included has all the values that `baseline` names"
        problems.append(Problem(_FILE, message, "Name fewer columns, or other values."))
    return chosen, problems


def baseline_columns(campaign: Campaign) -> tuple[str, ...]:
    """The column that each key names. "Series" and "Batch" always mean the product's own."""
    columns = [
        words(key) if words(key) in ("series", "batch") else _column(key, campaign)
        for key in campaign.description.baseline
    ]
    return tuple(column for column in columns if column)


def _headers(campaign: Campaign) -> dict[str, str]:
    """The columns that hold anything, with their headers."""
    table = campaign.specimens
    columns = [*_BUILT_IN, *(column for column in table if column.startswith(EXTRA))]
    return {
        column: campaign.headers.get(column, plain_name(column))
        for column in columns
        if (table[column].notna() & (table[column] != "")).any()
    }


def _column(name: str, campaign: Campaign) -> str | None:
    """By its header, then by that without a unit, then by the product's name for it."""
    headers = _headers(campaign)
    typed = {header: column for column, header in headers.items()}
    typed |= {h: c.removeprefix(NOMINAL) for c, h in campaign.headers.items() if NOMINAL in c}
    spellings = (
        {words(plain_name(column)): column for column in headers}
        | {words(without_brackets(header)): column for header, column in typed.items()}
        | {words(header): column for header, column in typed.items()}
    )
    built_in = {words(plain_name(column)): column for column in headers if column in _BUILT_IN}
    return spellings.get(words(name)) or built_in.get(words(without_brackets(name)))


def _nominal_cells(table: pd.DataFrame, column: str, factor: Factor | None) -> pd.Series:
    if factor:
        return table["series"].map(factor.labels)
    cells = table.get(f"nominal_{column}", table[column])
    if not column.endswith("_mm"):
        return cells
    return cells.map(lambda size: "" if math.isnan(size) else f"{size:g}")


def _unit(column: str, factor: Factor | None) -> str:
    return factor.unit if factor else "mm" if column.endswith("_mm") else ""


def _in_mm(value: str, header: str) -> list[str]:
    """A dimension that is typed in another unit, its own or its header's."""
    quantity = split_quantity(value)
    size = quantity and units("mm").get(words(quantity.unit or header_unit(header)))
    return [f"{quantity.number * size:g}"] if quantity and size else []


def _same(cell: str, value: str, unit: str) -> bool:
    """Case and spacing do not count, and 0, 0.0 and 0 h are one value of a column in hours."""
    if "".join(cell.casefold().split()) == "".join(value.casefold().split()):
        return True
    have, want = split_quantity(cell), split_quantity(value)
    if have is None or want is None or have[0] != want[0]:
        return False
    return words(want[1]) in ("", words(have[1] or unit))
