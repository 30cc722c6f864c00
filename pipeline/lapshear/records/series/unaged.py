"""Specimens that were never aged are one baseline, whatever oven or medium their rows name."""

import pandas as pd

from lapshear.campaign import Campaign
from lapshear.errors import Problem
from lapshear.mechanics.joint import bond_area
from lapshear.notation.header_units import without_brackets
from lapshear.notation.words import says, words
from lapshear.records.checks.pooled_columns import between_groups
from lapshear.records.columns.conditions import values_of
from lapshear.records.columns.factors import ColumnUse
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind

_DURATIONS = (ColumnKind.TIME, ColumnKind.CYCLES)
_JOINT = ["joint", "adhesive", "adherend", "adherend_2"]
# Unaged specimens that differ by this p-value were probably tested at those temperatures.
_DIFFER = 0.01


def with_one_baseline(
    campaign: Campaign, factors: dict[str, pd.Series], uses: list[ColumnUse]
) -> tuple[dict[str, pd.Series], list[Problem]]:
    """Each factor's cells, emptied where they name an exposure that a specimen never had.

    A column that campaign.yaml's `baseline` names is left as it is.
    """
    table = campaign.specimens
    exposures = [
        use
        for use in uses
        if use.is_factor and not says(use.column.header, "making", "during_test")
    ]
    durations = [use for use in exposures if use.kind in _DURATIONS]
    if not durations:
        return factors, []
    at_zero = [use.column.cells.map(values_of(use.column, use.kind)) == 0 for use in durations]
    unaged = pd.concat(at_zero, axis=1).all(axis=1)
    named = {words(without_brackets(name)) for name in campaign.description.baseline}
    places = [
        use
        for use in exposures
        if use.kind not in _DURATIONS
        and words(use.column.title) not in named
        and (use.kind in CONDITIONS or says(use.column.header, "ageing"))
    ]
    keys = {use.column.key for use in places}
    others = table[_JOINT].assign(**{key: factors[key] for key in factors if key not in keys})
    family = others.groupby(list(others), dropna=False).ngroup()[unaged]

    factors, problems = dict(factors), []
    for use in places:
        cells, name = factors[use.column.key], use.column.name
        if not cells[unaged].groupby(family).nunique().gt(1).any():
            continue
        if says(use.column.header, "ageing") or not _differ(table[unaged], family, cells[unaged]):
            factors[use.column.key] = cells.mask(unaged, "")
            message = f"The unaged specimens are one baseline, whatever '{name}' says of them"
            remedy = "If it is a condition of the test, put 'Test' in its header."
            problems.append(Problem("", message, remedy, severity="note"))
        else:
            message = f"the unaged specimens differ by '{name}', so they are not one baseline"
            remedy = "Put 'Ageing' in its header to join them, or 'Test' to keep them apart."
            problems.append(Problem(table["file"].iloc[0], message, remedy, severity="warning"))
    return factors, problems


def _differ(rows: pd.DataFrame, family: pd.Series, cells: pd.Series) -> bool:
    area = bond_area(rows["joint"], rows["overlap_mm"], rows["width_mm"])
    tau = (rows["force_N"] / area)[rows["included"]].dropna()
    family = family[tau.index]
    shares = (tau / tau.groupby(family).transform("mean") - 1).fillna(0)
    return between_groups(shares, family, cells[tau.index]).p_value < _DIFFER
