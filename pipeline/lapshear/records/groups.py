"""Batches, panels and blocks, which group specimens at random; and the order of the lots."""

import re
from dataclasses import replace

import numpy as np

from lapshear.campaign import Campaign, Grouping
from lapshear.errors import Problem
from lapshear.notation.dates import readings_of_dates
from lapshear.notation.header_units import without_brackets
from lapshear.notation.words import says, says_only, stem, words
from lapshear.records.columns.column import Column
from lapshear.records.columns.factors import ColumnUse
from lapshear.records.columns.kinds import ColumnKind

# The fewest lots for a control chart. Fewer numbered ones are rarely meant as a history.
FEWEST_DATED, FEWEST_NUMBERED = 4, 6
_BUILT_IN = ("batch", "adhesive", "adherend", "bondline_mm", "thickness_mm")


def listed_blocks(
    campaign: Campaign, kinds: dict[Column, ColumnKind]
) -> tuple[dict[Column, ColumnKind], list[tuple[str, ...]], list[Problem]]:
    """The kinds with `blocks` marked, each block's columns, and an error for each unknown name.

    In "Day:Oven", the whole plots of a split plot, the columns keep their own kinds.
    """
    headers = {key: campaign.headers.get(key, key.removesuffix("_mm")) for key in _BUILT_IN}
    headers |= {column.key: column.name for column in kinds}
    known = {words(key.removesuffix("_mm")): key for key in _BUILT_IN}
    known |= {words(without_brackets(header)): key for key, header in headers.items()}
    known |= {words(header): key for key, header in headers.items()}
    as_factors = {known.get(words(name)) for name in campaign.description.factors or ()}
    blocks, problems = [], []
    for name in campaign.description.blocks:
        parts = [name] if words(name) in known else name.split(":")
        keys = tuple(known.get(words(part), "") for part in parts)
        if not all(keys):
            remedy = f"Use {', '.join([*(column.name for column in kinds), 'batch'])}."
            message = "`blocks` names a column that the table does not have"
            problems.append(Problem("campaign.yaml", message, remedy, value=name))
        elif len(keys) == 1 and (keys[0] in as_factors or keys[0] in _BUILT_IN[1:]):
            message = "`blocks` names a column that is a factor"
            problems.append(
                Problem("campaign.yaml", message, "Make it one or the other.", value=name)
            )
        else:
            blocks.append(keys)
    kinds = {one: ColumnKind.BLOCK if (one.key,) in blocks else kind for one, kind in kinds.items()}
    return kinds, blocks, problems


def groupings(
    campaign: Campaign, uses: list[ColumnUse], blocks: list[tuple[str, ...]]
) -> tuple[Grouping, ...]:
    """Each that has two groups or more, and is no factor."""
    table, factors = campaign.specimens, {(factor.column,) for factor in campaign.factors}
    headers = {"batch": "Batch", **campaign.headers}
    if panel := next((use for use in uses if use.is_batch), None):
        headers["batch"] = panel.column.header
    own = [(use.column.key,) for use in uses if use.is_grouping and not use.is_batch]
    return tuple(
        Grouping(":".join(headers.get(key, key) for key in keys), keys)
        for keys in dict.fromkeys([("batch",), *own, *blocks])
        if keys not in factors and len(table[list(keys)].drop_duplicates()) > 1
    )


def with_lot_order(
    campaign: Campaign, uses: list[ColumnUse]
) -> tuple[Campaign, list[ColumnUse], list[Problem]]:
    """The specimens gain `lot_date` and `lot_place`, which counts the lots in order; "" or NaN.

    A date of making goes before any other. Without dates, numbered lots go by their numbers.
    """
    table = campaign.specimens.assign(lot_date="", lot_place=np.nan)
    lots = table["batch"][table["batch"] != ""]
    if lots.nunique() < FEWEST_DATED:
        return replace(campaign, specimens=table), uses, []
    problems = []
    candidates = (use for use in uses if not use.is_factor and len(use.column.texts) > 1)
    for use in sorted(candidates, key=lambda use: not says(use.column.header, "date_of_making")):
        cells = use.column.cells[lots.index]
        readings = readings_of_dates(use.column.texts)
        firsts = [cells.map(one).dropna().groupby(lots).min() for one in readings]
        if not firsts or firsts[0].nunique() < FEWEST_DATED:
            continue
        places = [one.rank(method="first") for one in firsts]
        if len(firsts) > 1:
            message = f"the dates in '{use.column.name}' could have the day or the month first"
            remedy = "Write them as 2024-01-31, to see the lots' drift in a year."
            problems.append(Problem(table["file"].iloc[0], message, remedy, severity="warning"))
            if not places[0].equals(places[1]):
                continue
        else:
            table["lot_date"] = table["batch"].map(firsts[0].map(str)).fillna("").astype("str")
        table["lot_place"] = table["batch"].map(places[0]).astype(float)
        uses = [replace(one, dates_lots=True) if one is use else one for one in uses]
        return replace(campaign, specimens=table, lots_dated_by=use.column.header), uses, problems

    are_panels = any(
        use.is_batch and not says_only(use.column.title, "lot", "beside") for use in uses
    )
    if not are_panels:
        table["lot_place"] = (
            table["batch"].map(_places_by_number(list(lots.unique()))).astype(float)
        )
    return replace(campaign, specimens=table), uses, problems


def _places_by_number(labels: list[str]) -> dict[str, int]:
    """Empty unless the labels differ only in their numbers."""
    numbers = {label: tuple(map(int, re.findall(r"\d+", label))) for label in labels}
    are_serial = len({stem(label) for label in labels}) == 1 and all(numbers.values())
    if not are_serial or len(set(numbers.values())) < max(len(numbers), FEWEST_NUMBERED):
        return {}
    return {label: i for i, label in enumerate(sorted(numbers, key=numbers.__getitem__), 1)}
