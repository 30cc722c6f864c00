"""What campaign.yaml's `baseline` stands for: qualified batches, or a control condition."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from lapshear.campaign import Campaign, Factor
from lapshear.findings import NOTHING, Finding, assumption, phrase

_LISTS_OF_SERIES = ("unexposed", "at_room", "controls", "needs_name")


def _named_rows(campaign: Campaign) -> pd.Series:
    table = campaign.specimens
    return table["baseline"] if "baseline" in table else pd.Series(False, table.index)


def qualified_rows(campaign: Campaign) -> pd.Series | None:
    """The rows that other batches must match; None where the baseline is a condition or absent.

    They are the named batches, or whatever else picks some of a level's specimens, such as a date.
    """
    table, named = campaign.specimens, _named_rows(campaign)
    if "batch" in campaign.baseline_columns:
        return table["batch"].isin(table["batch"][named].unique())
    included = table["included"]
    splits_a_level = named.any() and named[included].groupby(table["level"]).nunique().max() > 1
    return named if splits_a_level else None


def held_out(campaign: Campaign) -> pd.Series:
    """The rows that are not qualified, in a level that has some that are."""
    table, qualified = campaign.specimens, qualified_rows(campaign)
    if qualified is None:
        return pd.Series(False, table.index)
    return ~qualified & (qualified & table["included"]).groupby(table["level"]).transform("any")


def held_out_note(campaign: Campaign) -> Finding:
    table = campaign.specimens
    batches = table["batch"][table["included"] & table["held_out"]].unique()
    return assumption("batches-held-out", batches=batches) if len(batches) else NOTHING


def with_unaged_as_one(campaign: Campaign) -> Campaign:
    """Each set of unaged series as one series, named for all, with no value where they differ."""
    if not campaign.unaged:
        return campaign
    sets = {" and ".join(members): members for members in campaign.unaged}
    name_of = {member: name for name, members in sets.items() for member in members}

    def extended(factor: Factor) -> Factor:
        alike = {
            name: members[0]
            for name, members in sets.items()
            if len({factor.labels[member] for member in members}) == 1
        }

        def shared(by_series: dict) -> dict:
            return by_series | {
                n: by_series[first] for n, first in alike.items() if first in by_series
            }

        return replace(
            factor,
            labels=dict.fromkeys(sets, "") | shared(factor.labels),
            as_said=dict.fromkeys(sets, "") | shared(factor.as_said),
            values=shared(factor.values),
            in_base_unit=shared(factor.in_base_unit),
            **{
                name: tuple(shared(dict.fromkeys(getattr(factor, name))))
                for name in _LISTS_OF_SERIES
            },  # type: ignore[arg-type]
        )

    table = campaign.specimens
    labels = {
        name: phrase("baseline-of-several", names=list(map(campaign.label, members)))
        for name, members in sets.items()
    }
    return replace(
        campaign,
        specimens=table.assign(series=table["series"].replace(name_of)),
        factors=tuple(map(extended, campaign.factors)),
        labels=campaign.labels | labels,
    )


def control_series(campaign: Campaign) -> set[str]:
    """The series that the baseline names as a condition; none where it names batches alone."""
    if set(campaign.baseline_columns) <= {"batch"}:
        return set()
    table = campaign.specimens
    return set(table["series"][_named_rows(campaign) & table["included"]])


def matching_series(
    series: str,
    candidates: Sequence[str],
    factors: Sequence[Factor],
    may_differ: Callable[[Factor], bool],
) -> list[str]:
    """The candidates for a baseline that are like `series` in every factor.

    A factor that `may_differ` is passed over where no candidate has the series' value of it.
    """
    matches = list(candidates)
    for factor in sorted(factors, key=may_differ):  # those that must match come first
        alike = [name for name in matches if factor.labels[name] == factor.labels[series]]
        if alike or not may_differ(factor):
            matches = alike
    return matches
