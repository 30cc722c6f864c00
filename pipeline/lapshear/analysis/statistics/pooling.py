"""B-basis values whose scatter is pooled over several conditions of one joint (CMH-17)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lapshear.analysis.statistics import goodness_of_fit, levene
from lapshear.analysis.statistics.basis_methods import B_SHARE, CONFIDENCE
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.normal import pooled_factor
from lapshear.findings import Finding, phrase


@dataclass(frozen=True)
class Pooled:
    method: Literal["deviation", "CV"]
    b_basis: tuple[float, ...]  # of each condition, as calculated: they may be negative
    doubts: tuple[Finding, ...]  # the checks that fail or cannot run


def pool_conditions(samples: Sequence[np.ndarray]) -> Pooled:
    """Two or more samples, each of three or more positive values with scatter.

    The deviation is pooled, unless it differs between the conditions and the CV differs less.
    """
    code = np.repeat(np.arange(len(samples)), [x.size for x in samples])
    raw = Batches(np.concatenate(samples), code)
    factor = pooled_factor(raw.sizes, raw.x.size - raw.count, B_SHARE, CONFIDENCE)

    p_value = _levene_p_value(raw)
    if p_value is not None and p_value < levene.ALPHA:
        relative = Batches(raw.x / raw.means[code], code)
        p_relative = _levene_p_value(relative)
        if p_relative is not None and p_relative > p_value:
            bounds = raw.means - factor * raw.means * _pooled_deviation(relative)
            return Pooled("CV", tuple(bounds.tolist()), _doubts(relative, p_relative))
    bounds = raw.means - factor * _pooled_deviation(raw)
    return Pooled("deviation", tuple(bounds.tolist()), _doubts(raw, p_value))


def _pooled_deviation(conditions: Batches) -> float:
    _, within = conditions.mean_squares
    return float(np.sqrt(within))


def _levene_p_value(conditions: Batches) -> float | None:
    """None where the test could never reject."""
    test = levene.levene(conditions) if conditions.sizes.max() > levene.FEWEST else None
    return None if test is None else test[1]


def _doubts(conditions: Batches, levene_p_value: float | None) -> tuple[Finding, ...]:
    doubts = []
    if levene_p_value is None:
        doubts.append(phrase("pooled-scatter-untested"))
    elif levene_p_value < levene.ALPHA:
        doubts.append(phrase("pooled-scatter-differs", p_value=levene_p_value))
    residuals = conditions.x - conditions.means[conditions.code]
    if goodness_of_fit.normal_osl(residuals) <= goodness_of_fit.ALPHA:
        doubts.append(phrase("pooled-scatter-not-normal"))
    return tuple(doubts)
