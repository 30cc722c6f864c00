"""The design curve: the load that a joint of each overlap can be designed for.

At the tested overlaps it is a lower tolerance bound. Past the longest, a model may carry it on.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import stats

from lapshear.analysis.overlap.series_data import SeriesData
from lapshear.analysis.overlap.trends import fine_overlaps
from lapshear.analysis.results.fits import Saturation, SeriesFit, Trend
from lapshear.analysis.results.recommendation import OPTIMUM, DesignCurve, LoadCurve, Recommendation
from lapshear.analysis.scatter import chance_gap
from lapshear.analysis.statistics import level_statistics, pooled_factor
from lapshear.analysis.statistics.basis_methods import B_SHARE, CONFIDENCE
from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution, decisive, phrase
from lapshear.mechanics import criteria
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.values import Array

# A model carries the curve on to this many times the longest tested overlap.
EXTRAPOLATION_REACH = 2.0
_SIGNIFICANCE = 0.05
_DRAWS = 10_000
# With more bounds sharing the risk, too few draws would lie past the quantile.
_MOST_BOUNDS = 25
# Larger samples are simulated at this size, and their margin is scaled by the square-root law.
_MOST_SIMULATED_DF = 120
# The load that B_SHARE of the joints exceed under Weibull scatter, in deviations below the mean.
_WEIBULL_QUANTILE = -(np.log(-np.log(B_SHARE)) + np.euler_gamma) * np.sqrt(6) / np.pi
# Joints that carry this share of the adherend's ultimate force have little left to gain.
_NEAR_ULTIMATE = 0.85


# At the tested overlaps. A "share" is a bound over its overlap's mean load.


def design_curve(
    data: SeriesData, trend: Trend | None, levels: pd.DataFrame, overrides: Mapping[str, str]
) -> DesignCurve:
    """Tolerance bounds at the tested overlaps or, without replicates, the mean.

    `levels` are the rows of levels.csv behind `data`. The mean is the lower of a credible trend and
    the line through the results, so that a polynomial's overshoot never carries a load.
    """
    shares = _bound_shares(data, levels, overrides)
    if shares is not None:
        overlaps, means, forces = data.overlaps, data.means, shares * data.means
        basis = assumption("basis-tolerance-bound")
    else:
        overlaps = fine_overlaps(data.overlaps)
        forces = np.interp(overlaps, data.overlaps, data.means)
        if trend is not None and not trend.doubt:
            forces = np.minimum(forces, np.polyval(trend.coefficients, overlaps))
        means, basis = np.maximum(forces, 0), caution("basis-mean-load")
    return DesignCurve(
        overlaps_mm=tuple(overlaps.tolist()),
        loads=tuple((np.maximum(forces, 0) / data.width).tolist()),
        means=tuple((means / data.width).tolist()),
        basis=basis,
        is_bound=shares is not None,
        tested_up_to_mm=float(overlaps[-1]),
    )


def _bound_shares(
    data: SeriesData, levels: pd.DataFrame, overrides: Mapping[str, str]
) -> Array | None:
    """None where there is too little scatter to go by."""
    if data.replicate_df >= 2 and data.pooled_cv:
        shares = np.minimum(pooled_shares(data), _b_basis_shares(data, levels))
        return np.minimum(shares, _batch_share(data, overrides))
    if data.provenance != "reconstructed" and _state_their_scatter(levels):
        return _shares_from_stated_scatter(data, levels)
    return None


def pooled_shares(data: SeriesData) -> Array:
    """Bounds about each overlap's own mean, with the scatter pooled as a share of the load.

    An overlap that scatters more than the pool keeps its own scatter.
    """
    factors = _tolerance_factors(data.counts, data.means, data.replicate_df, data.pooled_cv)
    return 1 - factors * np.maximum(data.pooled_cv, _cv_by_overlap(data))


def _cv_by_overlap(data: SeriesData) -> Array:
    squares = np.bincount(data.group, data.relative_deviations**2)
    return np.sqrt(squares / np.maximum(data.counts - 1, 1))


def _state_their_scatter(levels: pd.DataFrame) -> bool:
    """Whether every level states its count and deviation, though not each specimen."""
    return bool(((levels["n"] > 1) & (levels["cv_pct"] > 0)).all() and (levels["n"] - 1).sum() >= 2)


def _shares_from_stated_scatter(data: SeriesData, levels: pd.DataFrame) -> Array:
    df, cv = levels["n"] - 1, levels["cv_pct"] / 100
    pooled_cv = np.sqrt(df @ cv**2 / df.sum())
    loads = (levels["mean_force_N"] / levels["width_mm"]).to_numpy()
    factors = _tolerance_factors(levels["n"].to_numpy(), loads, int(df.sum()), pooled_cv)
    shares = (1 - factors * np.maximum(cv, pooled_cv)).groupby(levels["overlap_mm"]).min()
    return shares.reindex(data.overlaps).to_numpy()


def _b_basis_shares(data: SeriesData, levels: pd.DataFrame) -> Array:
    """A level's own B-basis value, where it is not normal or the overlaps scatter unequally."""
    usable = np.flatnonzero((data.counts >= 3) & (_cv_by_overlap(data) > 0))
    groups = [data.relative_deviations[data.group == i] for i in usable]
    with np.errstate(all="ignore"):
        unequal = len(groups) > 1 and stats.bartlett(*groups)[1] < _SIGNIFICANCE
    levels = levels[(levels["n"] >= 3) & (levels["cv_pct"] > 0)]
    if not unequal:
        levels = levels[levels["basis_method"] != "normal"]
    shares = (levels["b_basis_N"].fillna(0) / levels["mean_force_N"]).groupby(levels["overlap_mm"])
    return shares.min().reindex(data.overlaps, fill_value=1.0).to_numpy()


def _batch_share(data: SeriesData, overrides: Mapping[str, str]) -> float:
    """Batches run through all overlaps, so together those show what one level cannot."""
    n = data.counts[data.group]
    rows = n > 1
    unbiased = 1 + data.relative_deviations[rows] * np.sqrt(n[rows] / (n[rows] - 1))
    batch = np.array(data.batch)[rows].tolist()
    if len(data.counts) < 2 or len(set(batch)) < 2 or unbiased.min() <= 0:
        return 1.0
    whole = level_statistics(unbiased, batch=batch, overrides=overrides)
    differ = any(d.name == "batch-equivalence" and d.status == "failed" for d in whole.diagnostics)
    return (whole.b_basis or 0.0) if differ else 1.0


# A tolerance factor that holds for normal and for Weibull scatter


def _tolerance_factors(counts: np.ndarray, loads: Array, df: int, cv: float) -> Array:
    """On a plateau a size lands on whichever overlap was luckiest, so those share the risk."""
    gaps = np.array([chance_gap(cv, n, n) for n in counts])
    alike = (np.abs(loads - loads[:, np.newaxis]) <= (gaps * loads)[:, np.newaxis]).sum(axis=1)
    return np.array(
        [_tolerance_factor(int(n), df, int(m)) for n, m in zip(counts, alike, strict=True)]
    )


@lru_cache(maxsize=1024)
def _tolerance_factor(n: int, df: int, bounds: int) -> float:
    """k of mean − k·s, for a mean of `n` specimens and an s with `df` degrees of freedom.

    The risk is shared among the `bounds` of which the highest will be picked. They use one s, so
    they tend to fail together: in simulation, counting each further one as half is enough.
    """
    confidence = 1 - (1 - CONFIDENCE) / ((min(bounds, _MOST_BOUNDS) + 1) / 2)
    return max(float(pooled_factor(n, df, B_SHARE, confidence)), _weibull_factor(n, df, confidence))


def _weibull_factor(n: int, df: int, confidence: float) -> float:
    """By simulating the smallest-extreme-value distribution, Weibull's most skewed limit.

    A sample that misses the long lower tail has both a high mean and a small deviation, which is
    why the normal factor falls short.
    """
    shrink = max(1.0, df / _MOST_SIMULATED_DF)
    own = max(round(n / shrink), 1)
    others = max(round(df / shrink) - (own - 1), 0) + 1
    draws = -np.random.default_rng(0).gumbel(size=(_DRAWS, own + others))
    draws = (draws + np.euler_gamma) * np.sqrt(6) / np.pi
    level, rest = draws[:, :own], draws[:, own:]
    squares = own * level.var(axis=1) + others * rest.var(axis=1)
    deviation = np.sqrt(squares / (own + others - 2))
    factor = np.quantile((level.mean(axis=1) + _WEIBULL_QUANTILE) / deviation, confidence)
    return float(_WEIBULL_QUANTILE + (factor - _WEIBULL_QUANTILE) * np.sqrt(own / n))


# Past the longest tested overlap


def why_not_extrapolated(recommendation: Recommendation, data: SeriesData) -> Finding:
    """Why no model is asked about overlaps past the tested ones; NOTHING where one may be."""
    ultimate = recommendation.ultimate_force_N
    if recommendation.fall_pct:
        return decisive("longer-is-weaker")
    if recommendation.status == OPTIMUM:
        return decisive("longer-adds-nothing")
    if data.longest_broke_in_substrate:
        return decisive("longest-broke-in-substrate")
    if ultimate and data.means[-1] > _NEAR_ULTIMATE * ultimate:
        return decisive("longest-near-ultimate")
    return NOTHING


def extrapolated(
    curve: DesignCurve,
    fit: SeriesFit,
    data: SeriesData,
    cohesive: LoadCurve | None,
    longest_joint: Joint,
) -> DesignCurve:
    """By the low end of the cohesive model's interval, or else by the point-stress law."""
    if reason := why_not_extrapolated(fit.recommendation, data):
        return replace(curve, beyond=reason)
    overlaps = curve.tested_up_to_mm * np.linspace(1, EXTRAPOLATION_REACH, 101)
    most = curve.loads[-1] * _growth_of_tests(overlaps, data, fit.saturation)
    if cohesive is not None:
        loads = np.interp(overlaps, cohesive.overlaps_mm, cohesive.low)
        return _continued(curve, overlaps, loads, most, phrase("the-model", name=cohesive.model))

    law = next((law for law in fit.power_laws if law.status == "supplied" or law.covariance), None)
    if law is None or law.coefficient is None or law.exponent is None:
        return replace(curve, beyond=decisive("longer-needs-tests"))
    model, joints = CLOSED_FORMS[law.model], longest_joint.changed(overlap=overlaps)
    criterion = criteria.point_stress(law.coefficient * overlaps**law.exponent)
    loads = failure_load(model, joints, criterion)
    end, reason = _end_of_range(model.caveats(joints, loads), joints, loads)
    name = phrase("model-with-point-stress", name=law.model)
    return _continued(curve, overlaps[:end], loads[:end], most[:end], name, reason)


def _end_of_range(caveats: np.ndarray, joints: Joint, loads: Array) -> tuple[int, Finding]:
    """How many of a model's loads may be used, one at least, and why not the next."""
    outside = caveats.astype(bool)
    if (limit := known_section_load(joints, "tensile_strength", "allowable_stress")) is not None:
        outside |= loads > limit
    if not outside.any():
        return len(loads), NOTHING
    first = int(outside.argmax())
    return max(first, 1), caveats[first] or caution("adherend-at-its-limit")


def _growth_of_tests(overlaps: Array, data: SeriesData, saturation: Saturation | None) -> Array:
    """How the tests' own load goes on: by the saturating curve, or as between their last two."""
    if saturation is not None and len(data.overlaps) > 3:
        return saturation.force(overlaps) / saturation.force(overlaps[0])
    exponent = 1.0
    if len(data.overlaps) > 1:
        load_ratio = data.means[-1] / data.means[-2]
        exponent = np.log(load_ratio) / np.log(data.overlaps[-1] / data.overlaps[-2])
    return (overlaps / overlaps[0]) ** exponent


def _continued(
    curve: DesignCurve,
    overlaps: Array,
    loads: Array,
    most: Array,
    model: Finding,
    why_it_ends: Finding = NOTHING,
) -> DesignCurve:
    """The model's loads are lowered to meet the curve, and may not outgrow the tests' `most`."""
    last = curve.loads[-1]
    loads = np.minimum(np.maximum(loads * min(1, last / loads[0]), last), most)
    longest = Quantity(overlaps[-1], "mm")
    return replace(
        curve,
        overlaps_mm=(*curve.overlaps_mm, *overlaps[1:].tolist()),
        loads=(*curve.loads, *loads[1:].tolist()),
        model=model,
        beyond=decisive("extrapolation-ends", model=model, longest=longest, reason=why_it_ends),
    )
