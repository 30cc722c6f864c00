"""The load that a joint of each tested overlap can be designed for."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from lapshear.analysis.overlap.rule import dense
from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.overlap.tolerance import tolerance_factor
from lapshear.analysis.results.fits import Trend
from lapshear.analysis.results.recommendation import TOLERANCE_BOUND, DesignCurve
from lapshear.analysis.scatter import chance_gap
from lapshear.analysis.statistics import level_statistics
from lapshear.mechanics.values import Array

_SIGNIFICANT = 0.05


def design_curve(
    sample: Sample, trend: Trend | None, levels: pd.DataFrame, overrides: Mapping[str, str]
) -> DesignCurve:
    """Tolerance bounds at the tested overlaps or, without replicates, the mean.

    `levels` are the sample's rows of levels.csv. The mean is the lower of a credible trend and the
    line through the results, so that a polynomial's overshoot never carries a load.
    """
    overlaps = sample.overlaps
    if sample.replicates >= 2 and sample.pooled_cv:
        shares = np.minimum(pooled_shares(sample), _basis_shares(sample, levels))
        forces = np.minimum(shares, _batch_share(sample, overrides)) * sample.means
        basis = TOLERANCE_BOUND
    elif sample.provenance != "reconstructed" and _are_summaries(levels):
        forces, basis = _summary_shares(sample, levels) * sample.means, TOLERANCE_BOUND
    else:
        overlaps = dense(overlaps)
        forces = np.interp(overlaps, sample.overlaps, sample.means)
        if trend is not None and not trend.doubt:
            forces = np.minimum(forces, np.polyval(trend.coefficients, overlaps))
        basis = "mean load, which half the joints fall short of (too few replicates for a bound)"
    return DesignCurve(
        overlaps_mm=tuple(overlaps.tolist()),
        loads=tuple((np.maximum(forces, 0) / sample.width).tolist()),
        basis=basis,
        tested_up_to_mm=float(overlaps[-1]),
    )


def _own_cv(sample: Sample) -> Array:
    squares = np.bincount(sample.group, sample.relative**2)
    return np.sqrt(squares / np.maximum(sample.counts - 1, 1))


def pooled_shares(sample: Sample) -> Array:
    """Bounds about each overlap's own mean, with the scatter pooled as a share of the load.

    An overlap that scatters more than the pool keeps its own scatter.
    """
    factors = _factors(sample.counts, sample.means, sample.replicates, sample.pooled_cv)
    return 1 - factors * np.maximum(sample.pooled_cv, _own_cv(sample))


def _factors(counts: np.ndarray, loads: Array, df: int, cv: float) -> Array:
    """On a plateau a size lands on whichever overlap was luckiest, so those share the risk."""
    gaps = np.array([chance_gap(cv, n, n) for n in counts])
    rivals = (np.abs(loads - loads[:, np.newaxis]) <= (gaps * loads)[:, np.newaxis]).sum(axis=1)
    return np.array(
        [tolerance_factor(int(n), df, int(m)) for n, m in zip(counts, rivals, strict=True)]
    )


def _are_summaries(levels: pd.DataFrame) -> bool:
    """Whether every level states its count and deviation, though not each specimen."""
    return bool(((levels["n"] > 1) & (levels["cv_pct"] > 0)).all() and (levels["n"] - 1).sum() >= 2)


def _summary_shares(sample: Sample, levels: pd.DataFrame) -> Array:
    df, cv = levels["n"] - 1, levels["cv_pct"] / 100
    pooled = np.sqrt(df @ cv**2 / df.sum())
    loads = (levels["mean_force_N"] / levels["width_mm"]).to_numpy()
    factors = _factors(levels["n"].to_numpy(), loads, int(df.sum()), pooled)
    shares = (1 - factors * np.maximum(cv, pooled)).groupby(levels["overlap_mm"]).min()
    return shares.reindex(sample.overlaps).to_numpy()


def _basis_shares(sample: Sample, levels: pd.DataFrame) -> Array:
    """A level's own B-basis value, where it is not normal or the overlaps scatter unequally."""
    usable = np.flatnonzero((sample.counts >= 3) & (_own_cv(sample) > 0))
    groups = [sample.relative[sample.group == i] for i in usable]
    with np.errstate(all="ignore"):
        unequal = len(groups) > 1 and stats.bartlett(*groups)[1] < _SIGNIFICANT
    levels = levels[(levels["n"] >= 3) & (levels["cv_pct"] > 0)]
    levels = levels[unequal | (levels["basis_method"] != "normal")]
    own = (levels["b_basis_N"].fillna(0) / levels["mean_force_N"]).groupby(levels["overlap_mm"])
    return own.min().reindex(sample.overlaps, fill_value=1.0).to_numpy()


def _batch_share(sample: Sample, overrides: Mapping[str, str]) -> float:
    """Batches run through all overlaps, so together those show what one level cannot."""
    n = sample.counts[sample.group]
    rows = n > 1
    unbiased = 1 + sample.relative[rows] * np.sqrt(n[rows] / (n[rows] - 1))
    batch = np.array(sample.batch)[rows].tolist()
    if len(sample.counts) < 2 or len(set(batch)) < 2 or unbiased.min() <= 0:
        return 1.0
    whole = level_statistics(unbiased, batch=batch, overrides=overrides)
    differ = any(d.name == "batch-equivalence" and d.status == "failed" for d in whole.diagnostics)
    return (whole.b_basis or 0.0) if differ else 1.0
