"""B-basis values with the scatter pooled over the conditions in which one joint was tested."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.experiments.cells import designed_factors
from lapshear.analysis.experiments.roles import is_environment
from lapshear.analysis.statistics import LevelStatistics
from lapshear.analysis.statistics.basis import FEWEST
from lapshear.analysis.statistics.pooling import pool_conditions
from lapshear.analysis.statistics.sample import has_scatter
from lapshear.campaign import Campaign
from lapshear.wording.grammar import listing


@dataclass(frozen=True, kw_only=True)
class Member:
    """A level's specimens, as far as they count in its allowable."""

    series: str
    geometry: int
    force: np.ndarray
    area: float
    ways: dict[str, float]  # of failing, with their shares of the specimens
    statistics: LevelStatistics


@dataclass(frozen=True)
class PooledValue:
    b_basis_MPa: float | None
    is_estimate: bool
    note: str


def pooled_values(campaign: Campaign, members: dict[int, Member]) -> dict[int, PooledValue]:
    """By the keys of `members`, for those that have another condition to be pooled with."""
    factors, _ = designed_factors(campaign, list({one.series for one in members.values()}))
    of_joint = [factor for factor in factors if not is_environment(factor)]
    families: dict[tuple, list[int]] = {}
    for key, one in members.items():
        if one.force.size >= FEWEST and one.force.all() and has_scatter(one.force):
            joint = (one.geometry, *(factor.labels[one.series] for factor in of_joint))
            families.setdefault(joint, []).append(key)
    values: dict[int, PooledValue] = {}
    for keys in families.values():
        if len(factors) > len(of_joint) and len({members[key].series for key in keys}) > 1:
            values.update(zip(keys, _pool([members[key] for key in keys]), strict=True))
    return values


def _pool(members: Sequence[Member]) -> Iterator[PooledValue]:
    found = pool_conditions([one.force / one.area for one in members])
    doubts = list(found.doubts)
    if len({way for one in members for way, share in one.ways.items() if share > 0.5}) > 1:
        doubts.append("the conditions fail in different ways")
    if any(one.statistics.batches_differ for one in members):
        doubts.append("the batches of a condition differ")
    for one, bound in zip(members, found.b_basis, strict=True):
        own = ["a check of this level fails"] * bool(one.statistics.doubts)
        own += ["this level has too few specimens or batches"] * (not one.statistics.well_sampled)
        note = f"The {found.method} is pooled over {len(members)} conditions."
        if bound <= 0:
            yield PooledValue(None, False, f"{note} The bound is at or below zero.")
        elif reasons := [*doubts, *own]:
            yield PooledValue(bound, True, f"{note} Estimate only: {listing(reasons, 6)}.")
        else:
            yield PooledValue(bound, False, note)
