"""Further columns that state the bond's size another way must agree with what τ rests on."""

import pandas as pd

from lapshear.campaign import Campaign
from lapshear.errors import Problem
from lapshear.mechanics.joint import BONDS, STRAP_KINDS
from lapshear.records.columns.column import Column
from lapshear.records.problems import at_rows, ignoring, quoted
from lapshear.records.vocabulary import says_only, units, words

# A length within this factor of the overlap is too short to be the specimen's own.
_LIKE_AN_OVERLAP = 3.0
_SAME_LENGTH = 1.1


def contradictions(campaign: Campaign, columns: list[Column]) -> list[Problem]:
    rows, problems = campaign.specimens[campaign.specimens["included"]], []
    for column in columns:
        if says_only(column.title, "bond_count", "counting"):
            problems += _count_of_bonds(rows, column)
        elif says_only(column.title, "bare_length") and "overlap_mm" not in campaign.headers:
            problems += _bare_length(rows, column)
    return problems


def _count_of_bonds(rows: pd.DataFrame, column: Column) -> list[Problem]:
    """A strap joint has bonds on both sides of its gap, which may be counted together."""
    count, bonds = column.numbers_in(rows), rows["joint"].map(BONDS)
    agrees = (count == bonds) | (rows["joint"].isin(STRAP_KINDS) & (count == 2 * bonds))
    message = f"'{column.name}' disagrees with the number of bonds that `joint` gives"
    remedy = (
        "Set `defaults: {joint: double-lap}`, or give each row's kind in a `joint` column. "
        f"If `joint` is right, set {ignoring(column.name)}."
    )
    wrong = rows[count.notna() & ~agrees].head(1)
    return at_rows(wrong, message, remedy, lambda row: row[column.key], "error")


def _bare_length(rows: pd.DataFrame, column: Column) -> list[Problem]:
    size = units("mm").get(words(column.unit), 1.0)
    ratio = size * column.numbers_in(rows) / rows["overlap_mm"]
    differs = ~ratio.between(1 / _SAME_LENGTH, _SAME_LENGTH) & (ratio < _LIKE_AN_OVERLAP)
    message = f"'{column.name}' may be the overlap, but that of `defaults` is used"
    as_overlap = f"`columns: {{{quoted(column.name)}: overlap}}`"
    remedy = f"If it is, set {as_overlap}; if not, {ignoring(column.name)}."
    return at_rows(rows[differs].head(1), message, remedy, lambda row: row[column.key])
