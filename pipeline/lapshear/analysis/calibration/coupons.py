"""The coupons that a law is set against: their series, and the loads that were observed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lapshear.analysis import scatter
from lapshear.analysis.calibration import solver
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series, joints_of, pick
from lapshear.campaign import EXTRA, Campaign, Factor
from lapshear.errors import LapshearError
from lapshear.findings import NOTHING, Finding, Text, phrase
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array

# Bondlines within this ratio are one bondline, measured on different specimens.
SAME_BONDLINE = 1.18


@dataclass(frozen=True, kw_only=True, eq=False)
class CouponSeries:
    """A series, with a joint for each of its `levels`.

    `conditions` identifies its factors, and `conditions_label` shows them.
    """

    name: str
    rows: pd.DataFrame
    levels: pd.DataFrame
    joints: tuple[Joint, ...]
    conditions: str
    conditions_label: Text

    @property
    def adhesive(self) -> str:
        return self.rows["adhesive"].iloc[0]

    @property
    def is_calibration(self) -> np.ndarray:
        """For each level."""
        return (self.levels["role"] == "calibration").to_numpy()

    @property
    def calibration_joints(self) -> list[Joint]:
        return [self.joints[i] for i in np.flatnonzero(self.is_calibration)]

    @property
    def why_no_law(self) -> Finding:
        """Why the cohesive model cannot take the series; NOTHING where it can."""
        try:
            solver.require_section(self.joints[0])
        except LapshearError as error:
            return error.finding
        fell_apart = (self.rows["force_N"][self.rows["role"] == "calibration"] <= 0).any()
        return scatter.FELL_APART if fell_apart else NOTHING

    @property
    def bondline(self) -> float:
        """The mean of the calibration levels or, without any, of all."""
        return float(np.mean([joint.bondline for joint in self.calibration_joints or self.joints]))


@dataclass(frozen=True, kw_only=True)
class Observations:
    """An entry for each calibration level's bond failures, and one for its substrate failures.

    The latter are `censored`: the bond carried at least that much. `log_loads` are ln(mean load per
    width), and `variance` is theirs from scatter. `geometry` is each entry's index into
    `geometries`, which are (series, nominal overlap).
    """

    joints: tuple[Joint, ...]
    log_loads: Array
    variance: Array
    censored: np.ndarray
    geometry: np.ndarray
    geometries: tuple[tuple[str, float], ...]
    cv: float

    def with_adhesive(self, adhesive: Material) -> "Observations":
        return replace(self, joints=tuple(one.changed(adhesive=adhesive) for one in self.joints))

    def misses(self, log_loads: Array) -> Array:
        """ln(model / test) along the last axis; a model above a lower bound misses nothing."""
        misses = log_loads - self.log_loads
        return np.where(self.censored, np.minimum(misses, 0), misses)

    def informative(self, misses: Array) -> np.ndarray:
        """Which misses say anything of the model: not those that only clear a lower bound."""
        return np.isfinite(misses) & (~self.censored | (misses < 0))


def coupon_series(reduced: Reduced) -> list[CouponSeries]:
    campaign, description = reduced.campaign, reduced.campaign.description
    levels = reduced.levels.groupby("series", sort=False)
    factors = own_factors(campaign)
    found = []
    for name, rows in each_series(campaign):
        own_levels = levels.get_group(name)
        joints = joints_of(rows, description.materials, "level", description.temperature_change)
        series = CouponSeries(
            name=name,
            rows=rows,
            levels=own_levels,
            joints=tuple(pick(joints, i) for i in range(len(own_levels))),
            conditions=conditions_of(name, factors),
            conditions_label=label_of_conditions(name, factors),
        )
        found.append(series)
    return found


def own_factors(campaign: Campaign) -> list[Factor]:
    """The batch and the user's own factors: all that may change the bond but not the section."""
    return [f for f in campaign.factors if f.column.startswith(EXTRA) or f.column == "batch"]


def conditions_of(series: str, factors: Sequence[Factor]) -> str:
    """An identifier for the series' values of these factors, in the user's own words."""
    return ", ".join(f"{f.header} {f.labels[series] or 'not given'}" for f in factors)


def label_of_conditions(series: str, factors: Sequence[Factor]) -> Text:
    """The same as a person says them: "abraded, 1000 h"."""
    parts = [f.as_said[series] or phrase("condition-not-given", name=f.header) for f in factors]
    return phrase("series-as-said", parts=parts, number=1) if parts else ""


def by_bondline(family: Sequence[CouponSeries]) -> list[list[CouponSeries]]:
    groups: list[list[CouponSeries]] = []
    for series in sorted(family, key=lambda series: series.bondline):
        if not groups or series.bondline > SAME_BONDLINE * groups[-1][0].bondline:
            groups.append([])
        groups[-1].append(series)
    return groups


def observations_of(group: Sequence[CouponSeries]) -> Observations:
    cv = scatter.likely_cv(pd.concat([series.levels[series.is_calibration] for series in group]))
    joints, loads, counts, censored, geometry_of_each = [], [], [], [], []
    for series in group:
        rows = series.rows[series.rows["role"] == "calibration"]
        level_counts = scatter.counts(series.levels)
        for i in np.flatnonzero(series.is_calibration):
            level = series.levels.iloc[i]
            for in_substrate, alike in rows[rows["level"] == level["level"]].groupby("substrate"):
                weights = alike["n"].fillna(1)
                joints.append(series.joints[i])
                loads.append(alike["force_N"] @ weights / (alike["width_mm"] @ weights))
                counts.append(level_counts[i] * weights.sum() / level["n"])
                censored.append(bool(in_substrate))
                geometry_of_each.append((series.name, float(level["overlap_mm"])))
    geometries = tuple(dict.fromkeys(geometry_of_each))
    return Observations(
        joints=tuple(joints),
        log_loads=np.log(np.array(loads, dtype=float)),
        variance=cv**2 / np.array(counts, dtype=float),
        censored=np.array(censored, dtype=bool),
        geometry=np.array([geometries.index(one) for one in geometry_of_each], dtype=int),
        geometries=geometries,
        cv=cv,
    )
