"""B-basis values with the scatter pooled over the conditions in which one joint was tested."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.experiments.factors import designed_factors
from lapshear.analysis.statistics import LevelStatistics
from lapshear.analysis.statistics.basis_methods import FEWEST
from lapshear.analysis.statistics.input_checks import has_scatter
from lapshear.analysis.statistics.pooling import pool_conditions
from lapshear.campaign import Campaign
from lapshear.findings import Finding, assumption, caution, decisive, phrase, sentences


@dataclass(frozen=True, kw_only=True)
class BasisSpecimens:
    """The specimens that a level's allowables rest on."""

    series: str
    geometry: int
    force: np.ndarray
    area: float
    ways_of_failing: dict[str, float]
    statistics: LevelStatistics


@dataclass(frozen=True)
class PooledBasis:
    b_basis_N: float | None
    b_basis_MPa: float | None
    is_estimate: bool
    note: Finding


def pooled_basis_values(
    campaign: Campaign, levels: Mapping[int, BasisSpecimens]
) -> dict[int, PooledBasis]:
    """By the keys of `levels`, for those that have another condition to be pooled with."""
    factors, _ = designed_factors(campaign, list({level.series for level in levels.values()}))
    if not any(factor.is_environment for factor in factors):
        return {}
    of_the_joint = [factor for factor in factors if not factor.is_environment]
    keys_by_joint: dict[tuple, list[int]] = {}
    for key, level in levels.items():
        if level.force.size >= FEWEST and level.force.all() and has_scatter(level.force):
            joint = (level.geometry, *(factor.labels[level.series] for factor in of_the_joint))
            keys_by_joint.setdefault(joint, []).append(key)
    values: dict[int, PooledBasis] = {}
    for keys in keys_by_joint.values():
        conditions = [levels[key] for key in keys]
        if len({level.series for level in conditions}) > 1:
            values.update(zip(keys, _pool(conditions), strict=True))
    return values


def _pool(conditions: Sequence[BasisSpecimens]) -> Iterator[PooledBasis]:
    pooled = pool_conditions([level.force / level.area for level in conditions])
    method = assumption("pooled-over-conditions", method=pooled.method, conditions=len(conditions))
    shared_doubts = [*pooled.doubts, *_doubts_across(conditions)]
    for level, bound in zip(conditions, pooled.b_basis, strict=True):
        if bound <= 0:
            note = sentences([method, decisive("pooled-bound-not-above-zero")])
            yield PooledBasis(None, None, False, note)
        elif doubts := [*shared_doubts, *_doubts_within(level.statistics)]:
            note = sentences([method, caution("pooled-estimate", doubts=doubts)])
            yield PooledBasis(bound * level.area, bound, True, note)
        else:
            yield PooledBasis(bound * level.area, bound, False, method)


def _doubts_across(conditions: Sequence[BasisSpecimens]) -> Iterator[Finding]:
    main_ways = {
        way for level in conditions for way, share in level.ways_of_failing.items() if share > 0.5
    }
    if len(main_ways) > 1:
        yield phrase("pooled-modes-differ")
    if any(level.statistics.batches_differ for level in conditions):
        yield phrase("pooled-batches-differ")


def _doubts_within(level: LevelStatistics) -> Iterator[Finding]:
    if level.doubts:
        yield phrase("pooled-level-fails-check")
    if not level.well_sampled:
        yield phrase("pooled-level-too-small")
