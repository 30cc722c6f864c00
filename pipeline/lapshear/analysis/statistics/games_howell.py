"""Which groups differ in their means, without assuming that they scatter alike.

Welch's ANOVA tests all groups together, and Games and Howell's intervals each pair.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import interpolate, optimize, special

from lapshear.analysis.statistics.input_checks import as_sample, has_scatter, require_probability

_WIDEST = 16.0  # no range of normal values is wider, to double precision


@dataclass(frozen=True)
class Pair:
    """first − second, with an interval that holds for all pairs at once (Games-Howell)."""

    first: str
    second: str
    difference: float
    low: float
    high: float
    differs: bool


@dataclass(frozen=True)
class GroupComparison:
    names: tuple[str, ...]  # the groups that have scatter, in the order given
    left_out: tuple[str, ...]  # the other groups
    f_statistic: float | None = None  # Welch's ANOVA; None with fewer than two `names`
    p_value: float | None = None
    pairs: tuple[Pair, ...] = ()


def compare_groups(groups: Mapping[str, np.ndarray], confidence: float = 0.95) -> GroupComparison:
    """Welch's ANOVA and all pairwise differences of individual specimens' values."""
    require_probability(confidence, "confidence")
    samples = {name: as_sample(values, f"group {name!r}") for name, values in groups.items()}
    kept = {name: x for name, x in samples.items() if has_scatter(x)}
    names = tuple(kept)
    left_out = tuple(name for name in samples if name not in kept)
    if len(names) < 2:
        return GroupComparison(names, left_out)

    n = np.array([x.size for x in kept.values()])
    means = np.array([x.mean() for x in kept.values()])
    variances = np.array([x.var(ddof=1) for x in kept.values()])
    f_statistic, p_value = _welch(means, variances, n)
    pairs = _games_howell(names, means, variances, n, confidence)
    return GroupComparison(names, left_out, f_statistic, p_value, pairs)


def _welch(means: np.ndarray, variances: np.ndarray, n: np.ndarray) -> tuple[float, float]:
    """F and its p-value (Welch 1951). statsmodels has it too, but takes a second to load."""
    k, weights = means.size, n / variances
    between = weights @ (means - np.average(means, weights=weights)) ** 2 / (k - 1)
    excess = ((1 - weights / weights.sum()) ** 2 / (n - 1)).sum() / (k**2 - 1)
    f = float(between / (1 + 2 * (k - 2) * excess))
    return f, float(special.fdtrc(k - 1, 1 / (3 * excess), f))


def _games_howell(
    names: Sequence[str], means: np.ndarray, variances: np.ndarray, n: np.ndarray, confidence: float
) -> tuple[Pair, ...]:
    i, j = np.triu_indices(len(names), 1)
    v = variances / n
    df = (v[i] + v[j]) ** 2 / (v[i] ** 2 / (n[i] - 1) + v[j] ** 2 / (n[j] - 1))
    halves = studentized_range_quantile(confidence, len(names), df) * np.sqrt((v[i] + v[j]) / 2)
    return tuple(
        Pair(names[int(a)], names[int(b)], d, d - half, d + half, abs(d) > half)
        for a, b, d, half in zip(i, j, (means[i] - means[j]).tolist(), halves.tolist(), strict=True)
    )


def studentized_range_quantile(confidence: float, k: int, df: np.ndarray) -> np.ndarray:
    """For k ≥ 2 groups and any df ≥ 1, whole or not.

    Games-Howell needs one quantile a pair, and scipy's takes a tenth of a second or more each. Here
    P(Q ≤ q) = E[W(q·s)] is summed on a grid, where W is the distribution function of the range of k
    standard normal values and s² is χ²/df. The quantile is then interpolated in 1/√df.
    """
    return np.exp(_log_quantile(confidence, k)(1 / np.sqrt(df)))


@lru_cache(maxsize=256)
def _log_quantile(confidence: float, k: int) -> Chebyshev:
    w = np.linspace(0, _WIDEST, 641)
    z = np.linspace(-9, 9, 241)
    inside = special.ndtr(z + w[:, None]) - special.ndtr(z)  # z is the lowest of the k values
    cdf = inside ** (k - 1) @ np.exp(-(z**2) / 2)
    range_cdf = interpolate.CubicSpline(w, cdf / cdf[-1])

    def solve(df: float) -> float:
        width = 1 / np.sqrt(2 * df)  # about the standard deviation of ln s
        log_s = np.arange(-8 * width - 25 / df, 8 * width, min(width / 2, 0.04))
        weight = np.exp(df * (log_s - np.expm1(2 * log_s) / 2))
        weight /= weight.sum()

        def excess(log_q: float) -> float:
            return weight @ range_cdf(np.minimum(np.exp(log_q + log_s), _WIDEST)) - confidence

        return optimize.brentq(excess, -30, 30, xtol=1e-10)

    return Chebyshev.interpolate(np.vectorize(lambda v: solve(v**-2), [float]), 24, domain=[0, 1])
