"""The series that share a law, and the tests that it is set against."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis import scatter
from lapshear.analysis.series import joints_of, pick
from lapshear.campaign import EXTRA, Campaign
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

# Bondlines within this ratio are one bondline, measured on different specimens.
SAME_BONDLINE = 1.18


@dataclass(frozen=True, kw_only=True)
class Member:
    """A series, with a joint for each of its `levels`. `conditions` are its factors, as text."""

    name: str
    rows: pd.DataFrame
    levels: pd.DataFrame
    joints: tuple[Joint, ...]
    conditions: str

    @property
    def family(self) -> tuple[str, str]:
        return self.rows["adhesive"].iloc[0], self.conditions

    @property
    def bondline(self) -> float:
        used = self.calibrates if self.calibrates.any() else slice(None)
        return float(np.array([joint.bondline for joint in self.joints])[used].mean())

    @property
    def calibrates(self) -> np.ndarray:
        return (self.levels["role"] == "calibration").to_numpy()


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """An entry for each calibration level's bond failures, and one for its substrate failures.

    The latter are `censored`: the bond carried at least that much. `noise` is the variance of
    `log_loads` from scatter. `geometry` indexes `geometries`: (series, nominal overlap).
    """

    joints: tuple[Joint, ...]
    log_loads: Array
    noise: Array
    censored: np.ndarray
    geometry: np.ndarray
    geometries: tuple[tuple[str, float], ...]
    cv: float

    def misses(self, log_loads: Array) -> Array:
        """ln(model / test) along the last axis; a model above a lower bound misses nothing."""
        misses = log_loads - self.log_loads
        return np.where(self.censored, np.minimum(misses, 0), misses)

    def telling(self, misses: Array) -> np.ndarray:
        """Which misses say anything of the model: not those that only clear a lower bound."""
        return np.isfinite(misses) & (~self.censored | (misses < 0))


def member_of(name: str, rows: pd.DataFrame, levels: pd.DataFrame, campaign: Campaign) -> Member:
    description = campaign.description
    joints = joints_of(rows, description.materials, "level", description.temperature_change)
    own = [f for f in campaign.factors if f.column.startswith(EXTRA) or f.column == "batch"]
    return Member(
        name=name,
        rows=rows,
        levels=levels,
        joints=tuple(pick(joints, i) for i in range(len(levels))),
        conditions=", ".join(f"{f.header} {f.labels[name] or 'not given'}" for f in own),
    )


def by_bondline(family: Sequence[Member]) -> list[list[Member]]:
    groups: list[list[Member]] = []
    for member in sorted(family, key=lambda member: member.bondline):
        if not groups or member.bondline > SAME_BONDLINE * groups[-1][0].bondline:
            groups.append([])
        groups[-1].append(member)
    return groups


def evidence_of(members: Sequence[Member]) -> Evidence:
    levels = pd.concat([member.levels[member.calibrates] for member in members])
    cv = scatter.likely_cv(levels)
    joints, loads, counts, censored, places = [], [], [], [], []
    for member in members:
        rows, totals = member.rows, scatter.counts(member.levels)
        for i in np.flatnonzero(member.calibrates):
            level = member.levels.iloc[i]
            own = rows[(rows["level"] == level["level"]) & (rows["role"] == "calibration")]
            for in_substrate, some in own.groupby("substrate"):
                weights = some["n"].fillna(1)
                joints.append(member.joints[i])
                loads.append(some["force_N"] @ weights / (some["width_mm"] @ weights))
                counts.append(totals[i] * weights.sum() / level["n"])
                censored.append(bool(in_substrate))
                places.append((member.name, float(level["overlap_mm"])))
    geometries = tuple(dict.fromkeys(places))
    return Evidence(
        joints=tuple(joints),
        log_loads=np.log(np.array(loads, dtype=float)),
        noise=cv**2 / np.array(counts, dtype=float),
        censored=np.array(censored, dtype=bool),
        geometry=np.array([geometries.index(place) for place in places], dtype=int),
        geometries=geometries,
        cv=cv,
    )
