"""B-basis values whose scatter is pooled over several conditions of one joint (CMH-17)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.statistics import goodness, levene
from lapshear.analysis.statistics.basis import B_SHARE, CONFIDENCE
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.normal import pooled_factor
from lapshear.wording.grammar import p_text


@dataclass(frozen=True)
class Pooled:
    method: str  # "deviation" or "CV"
    b_basis: tuple[float, ...]  # of each condition, as calculated: they may be negative
    doubts: tuple[str, ...]  # the checks that fail or cannot run, as clauses


def pool_conditions(samples: Sequence[np.ndarray]) -> Pooled:
    """Two or more samples, each of three or more positive values with scatter.

    The deviation is pooled, unless it differs between the conditions and the CV differs less.
    """
    code = np.repeat(np.arange(len(samples)), [x.size for x in samples])
    raw = Batches(np.concatenate(samples), code)
    relative = Batches(raw.x / raw.means[code], code)
    method, groups, scale, p = "deviation", raw, np.ones(raw.count), _alike(raw)
    if p is not None and p < levene.ALPHA and (p_relative := _alike(relative) or 0) > p:
        method, groups, scale, p = "CV", relative, raw.means, p_relative

    doubts = []
    if p is None:
        doubts.append("the conditions have too few distinct forces to compare their scatter")
    elif p < levene.ALPHA:
        doubts.append(f"the conditions scatter differently (Levene's test, {p_text(p)})")
    if goodness.normal_osl(groups.x - groups.means[code]) <= goodness.ALPHA:
        doubts.append("the pooled scatter is not normal")
    factor = pooled_factor(raw.sizes, raw.x.size - raw.count, B_SHARE, CONFIDENCE)
    bounds = raw.means - factor * scale * np.sqrt(groups.mean_squares[1])
    return Pooled(method, tuple(bounds.tolist()), tuple(doubts))


def _alike(groups: Batches) -> float | None:
    """Levene's p-value; None where the test could never reject."""
    test = levene.levene(groups) if groups.sizes.max() > levene.FEWEST else None
    return None if test is None else test[1]
