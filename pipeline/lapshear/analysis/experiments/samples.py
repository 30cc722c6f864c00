"""The samples that studies work on: the specimens of one series on one size of coupon."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.reduction.specimens import Strengths, stresses
from lapshear.campaign import Campaign
from lapshear.findings import Text

NO_GROUP = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class StudySample:
    series: str
    label: Text  # how a finding names the series
    plan: int  # its class of like overlap and width
    overlap: float
    width: float
    tau: Strengths
    groups: dict[str, np.ndarray]  # by a grouping's header, each row's group or NO_GROUP
    modes: np.ndarray  # each row's key in `Campaign.mode_shares`


def study_samples(campaign: Campaign, rows: pd.DataFrame | None = None) -> list[StudySample]:
    """In the table's order. Without `rows`, of all that are neither excluded nor held out."""
    table = campaign.specimens
    table = table[table["included"] & ~table["held_out"]] if rows is None else rows
    tau, modes = stresses(table), table["mode"].to_numpy()
    groups = {one.header: _groups(table[list(one.columns)]) for one in campaign.groupings}
    keys = table[["series", "plan", "nominal_overlap_mm", "nominal_width_mm"]].to_numpy()
    samples = []
    for own in sorted(table.groupby(["series", "plan"]).indices.values(), key=lambda own: own[0]):
        series, plan, overlap, width = keys[own[0]]
        sample = StudySample(
            series=series,
            label=campaign.label(series),
            plan=plan,
            overlap=float(overlap),
            width=float(width),
            tau=tau.take(own),
            groups={header: codes[own] for header, codes in groups.items()},
            modes=modes[own],
        )
        samples.append(sample)
    return samples


def _groups(cells: pd.DataFrame) -> np.ndarray:
    codes = cells.groupby(list(cells), dropna=False).ngroup()
    return codes.mask((cells == "").all(axis=1), NO_GROUP).to_numpy()


def series_of(samples: Iterable[StudySample]) -> list[str]:
    """Each once, in order."""
    return list(dict.fromkeys(sample.series for sample in samples))
