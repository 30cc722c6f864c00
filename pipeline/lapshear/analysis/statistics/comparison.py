"""Which groups differ in their means, without assuming that they scatter alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics.sample import as_sample, has_scatter, require_probability
from lapshear.analysis.statistics.studentized import studentized_range_quantile
from lapshear.notation.rounding import digits
from lapshear.wording.grammar import listing, p_text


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
    f_statistic: float | None  # Welch's ANOVA; None with fewer than two such groups
    p_value: float | None
    pairs: tuple[Pair, ...]
    sentence: str
    left_out: tuple[str, ...] = ()


def compare_groups(
    groups: Mapping[str, np.ndarray], confidence: float = 0.95, unit: str = "N"
) -> GroupComparison:
    """Welch's ANOVA and all pairwise differences of individual specimens' values, in `unit`."""
    require_probability(confidence, "confidence")
    samples = {name: as_sample(values, f"group {name!r}") for name, values in groups.items()}
    kept = {name: x for name, x in samples.items() if has_scatter(x)}
    left_out = {name: x for name, x in samples.items() if name not in kept}
    names = tuple(kept)
    if len(names) < 2:
        sentence = "No comparison: that takes two groups with scatter." + _omissions(left_out)
        return GroupComparison(names, None, None, (), sentence, tuple(left_out))

    n = np.array([x.size for x in kept.values()])
    means = np.array([x.mean() for x in kept.values()])
    variances = np.array([x.var(ddof=1) for x in kept.values()])
    f_statistic, p_value = _welch(means, variances, n)
    pairs = _games_howell(names, means, variances, n, confidence)
    ranked = [names[i] for i in np.argsort(-means, kind="stable")]
    sentence = _summary(ranked, pairs, p_value, confidence, unit) + _omissions(left_out)
    # By simulation, Games-Howell keeps near its confidence only from about this group size.
    if n.min() < min(len(names), 20) and any(pair.differs for pair in pairs):
        sentence += (
            " With so few specimens for this many groups, a narrow difference may be chance."
        )
    return GroupComparison(names, f_statistic, p_value, pairs, sentence, tuple(left_out))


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


def _summary(
    ranked: list[str], pairs: Sequence[Pair], p_value: float, confidence: float, unit: str
) -> str:
    """`ranked` runs from the highest mean to the lowest."""
    opening = f"At {100 * confidence:g} % confidence"
    welch = f"Welch's ANOVA, {p_text(p_value)}"
    differing = {frozenset((pair.first, pair.second)) for pair in pairs if pair.differs}
    if not differing:
        if p_value < 1 - confidence:
            return (
                f"{opening} the groups are not all alike ({welch}), but no pair can be told apart."
            )
        return (
            f"{opening} {listing(ranked)} cannot be told apart ({welch}), "
            "which does not show that they are equal."
        )
    if len(pairs) == 1:
        low, high = sorted((abs(pairs[0].low), abs(pairs[0].high)))
        return (
            f"{opening} {ranked[0]} is stronger than {ranked[1]}, "
            f"by {digits(low, 2)} to {digits(high, 2)} {unit} ({welch})."
        )

    def weaker(name: str, differs: bool) -> list[str]:
        below = ranked[ranked.index(name) + 1 :]
        return [other for other in below if (frozenset((name, other)) in differing) == differs]

    # Up to four groups every pair is named; beyond that, the pairs of the leading groups.
    few = len(ranked) <= 4
    winners = [name for name in ranked if weaker(name, True)][: 3 if few else 1]
    clauses = [f"{name} is stronger than {listing(weaker(name, True))}" for name in winners]
    clauses += [
        f"{name} cannot be told apart from {listing(alike)}"
        for name in (ranked if few else ranked[:1])
        if (alike := weaker(name, False))
    ]
    if not few:
        share = f"{len(differing)} of the {len(pairs)} pairs can be told apart"
        clauses.insert(0, f"{share}, and {ranked[0]} has the highest mean")
    if p_value >= 1 - confidence:
        welch += ", finds no overall difference, so the evidence is weak"
    return f"{opening} {'; '.join(clauses)} ({welch})."


def _omissions(left_out: Mapping[str, np.ndarray]) -> str:
    reasons: dict[str, list[str]] = {}
    for name, x in left_out.items():
        reason = {0: "no specimens", 1: "one specimen"}.get(x.size, "no scatter")
        if x.size and not x.any():
            reason = "fallen apart"
        reasons.setdefault(reason, []).append(name)
    return "".join(f" Left out for having {why}: {listing(who)}." for why, who in reasons.items())
