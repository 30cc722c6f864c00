"""Specimens that were never aged are one baseline, whatever oven or medium their rows name."""

from collections.abc import Sequence

import pandas as pd

from lapshear.campaign import Campaign, Factor
from lapshear.errors import Problem
from lapshear.notation.words import says
from lapshear.records.checks.pooled_columns import between_groups

# Unaged specimens that differ by this p-value were probably tested at those temperatures.
_DIFFER = 0.01


def unaged_series(campaign: Campaign) -> tuple[tuple[tuple[str, ...], ...], list[Problem]]:
    """Each set of series that differ only in an exposure which they never had.

    A column that campaign.yaml's `baseline` names tells them apart all the same.
    """
    exposures = [factor for factor in campaign.factors if factor.acts_before_test]
    durations = [factor for factor in exposures if factor.kind in ("time", "cycles")]
    rows = campaign.specimens[campaign.specimens["included"]]
    unaged = [
        name
        for name in rows["series"].unique()
        if durations and all(one.values.get(name) == 0 for one in durations)
    ]
    places = [
        factor
        for factor in exposures
        if factor not in durations
        and factor.column not in campaign.baseline_columns
        and (factor.kind != "category" or says(factor.header, "ageing"))
    ]
    sets = _alike(unaged, [factor for factor in campaign.factors if factor not in places])
    varying = [f for f in places if any(len({f.labels[name] for name in one}) > 1 for one in sets)]
    if not varying:
        return (), []
    names = " and ".join(f"'{factor.header}'" for factor in varying)
    if not all(says(factor.header, "ageing") for factor in varying) and _differ(rows, sets):
        message = f"the unaged specimens differ by {names}, so they are not one baseline"
        remedy = "Put 'Ageing' in the header to join them, or 'Test' to keep them apart."
        return (), [Problem(rows["file"].iloc[0], message, remedy, severity="warning")]
    message = f"The unaged specimens are one baseline, whatever {names} says of them"
    remedy = "If it is a condition of the test, put 'Test' in its header."
    return sets, [Problem("", message, remedy, severity="note")]


def _alike(series: Sequence[str], factors: Sequence[Factor]) -> tuple[tuple[str, ...], ...]:
    sets: dict[tuple[str, ...], list[str]] = {}
    for name in series:
        sets.setdefault(tuple(factor.labels[name] for factor in factors), []).append(name)
    return tuple(tuple(one) for one in sets.values() if len(one) > 1)


def _differ(rows: pd.DataFrame, sets: Sequence[Sequence[str]]) -> bool:
    set_of = {name: i for i, one in enumerate(sets) for name in one}
    rows = rows[rows["series"].isin(set_of)]
    alike = rows.groupby([rows["series"].map(set_of), "geometry"]).ngroup()
    tau = rows["force_N"] / rows["area_mm2"]
    shares = (tau / tau.groupby(alike).transform("mean") - 1).fillna(0)
    return between_groups(shares, alike, rows["series"]).p_value < _DIFFER
