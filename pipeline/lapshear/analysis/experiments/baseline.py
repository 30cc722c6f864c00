"""What campaign.yaml's `baseline` stands for, and which of its series another is set against."""

from collections.abc import Callable, Sequence

import pandas as pd

from lapshear.campaign import Campaign, Factor


def named_rows(campaign: Campaign) -> pd.Series:
    table = campaign.specimens
    return table["baseline"] if "baseline" in table else pd.Series(False, table.index)


def qualified_rows(campaign: Campaign) -> pd.Series | None:
    """The rows that other batches must match; None where the baseline is a condition or absent.

    They are the named batches, or whatever else picks some of a level's specimens, such as a date.
    """
    table, named = campaign.specimens, named_rows(campaign)
    if "batch" in campaign.baseline_columns:
        return table["batch"].isin(table["batch"][named].unique())
    included = table["included"]
    splits_a_level = named.any() and named[included].groupby(table["level"]).nunique().max() > 1
    return named if splits_a_level else None


def held_out(campaign: Campaign) -> pd.Series:
    table, qualified = campaign.specimens, qualified_rows(campaign)
    if qualified is None:
        return pd.Series(False, table.index)
    return ~qualified & (qualified & table["included"]).groupby(table["level"]).transform("any")


def control_series(campaign: Campaign) -> set[str]:
    """The series that the baseline names as a condition; none where it names batches alone."""
    others = set(campaign.baseline_columns) - {"batch"}
    table = campaign.specimens
    return set(table["series"][named_rows(campaign) & table["included"]]) if others else set()


def counterparts(
    series: str,
    candidates: Sequence[str],
    factors: Sequence[Factor],
    may_differ: Callable[[Factor], bool],
) -> list[str]:
    """The candidates that are like `series` in every factor.

    A factor that `may_differ` is passed over where no candidate has the series' value of it.
    """
    found = list(candidates)
    for factor in sorted(factors, key=may_differ):
        alike = [one for one in found if factor.labels[one] == factor.labels[series]]
        if alike or not may_differ(factor):
            found = alike
    return found
