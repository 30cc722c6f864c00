"""Series set against each other, on stress, where their coupons are of nearly the same size."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from lapshear.analysis.experiments.model import SeriesMeans, series_means
from lapshear.analysis.experiments.samples import study_samples
from lapshear.analysis.reduction.coupon_sizes import size_note
from lapshear.analysis.results.reduced import Comparison, Difference
from lapshear.analysis.statistics import GroupComparison, Pair, compare_groups
from lapshear.analysis.statistics.games_howell import studentized_range_quantile
from lapshear.campaign import Campaign
from lapshear.findings import (
    Finding,
    Quantity,
    Text,
    Weight,
    caution,
    decisive,
    of_weight,
    phrase,
    sentences,
)

_FEW_SERIES = 4  # up to this many, every pair is named; beyond, those of the leading series
_AMPLE_SPECIMENS = 20  # in a series, for Games-Howell's intervals among any number of series
Groups = Mapping[str, np.ndarray]  # each series' values
Label = Callable[[str], Text]  # `Campaign.label`


def compare_series(campaign: Campaign, confidence: float) -> tuple[Comparison, ...]:
    """A comparison for each geometry that two series have, each with two or more specimens."""
    table = campaign.specimens
    if campaign.description.provenance == "reconstructed":
        return ()
    order = {name: i for i, name in enumerate(table["series"].unique())}
    specimens = table[table["included"] & ~table["is_mean"] & ~table["held_out"]]
    return tuple(
        _compare(rows, order, confidence, campaign)
        for _, rows in specimens.groupby("geometry")
        if (rows["series"].value_counts() > 1).sum() > 1
    )


def _compare(
    rows: pd.DataFrame, order: Mapping[str, int], confidence: float, campaign: Campaign
) -> Comparison:
    rows_of_series = rows.groupby("series").indices
    names = sorted(map(str, rows_of_series), key=lambda name: order[name])

    def by_series(column: str) -> Groups:
        values = rows[column].to_numpy()
        return {name: values[rows_of_series[name]] for name in names}

    tau = by_series("tau_MPa")
    result, error_df = compare_groups(tau, confidence), None
    notes: tuple[Finding, ...] = ()
    of_force = compare_groups(
        {name: by_series("force_N")[name] for name in result.names}, confidence
    )
    if campaign.groupings:
        samples = sorted(
            study_samples(campaign, rows.assign(plan=0)), key=lambda s: order[s.series]
        )
        means = series_means(samples)
        notes = tuple(means.notes)
        if means.model is not None:
            result, error_df = _by_model(means, result, confidence)
            areas = {name: values.mean() for name, values in by_series("area_mm2").items()}
            of_force, _ = _by_model(
                replace(means, scales=[areas[name] for name in result.names]), result, confidence
            )
    overlaps, widths = rows["nominal_overlap_mm"], rows["nominal_width_mm"]
    findings = summary(tau, result, confidence, "MPa", campaign.label, error_df)
    cautions = of_weight(notes, Weight.CAUTION)
    return Comparison(
        geometry=int(rows["geometry"].iloc[0]),
        overlap_mm=float(overlaps.mode().iloc[0]),
        width_mm=float(widths.mode().iloc[0]),
        welch_f=result.f_statistic,
        welch_p=result.p_value,
        sentence=sentences([findings, *cautions, size_note(overlaps, widths)]),
        differences=tuple(_differences(result, of_force, by_series("force_N"))),
        error_df=error_df,
        notes=of_weight(notes, Weight.ASSUMPTION),
    )


def _by_model(
    means: SeriesMeans, plain: GroupComparison, confidence: float
) -> tuple[GroupComparison, float]:
    """The mixed model's F test with its error's degrees of freedom, and Tukey's intervals."""
    assert means.model
    names, each = plain.names, np.diag(means.scales)
    test, pairs = means.model.test(each[1:] - each[0]), []
    for i, j in combinations(range(len(names)), 2):
        difference = means.model.estimate(each[i] - each[j])
        factor = studentized_range_quantile(confidence, len(names), np.array(difference.df))
        value, half = difference.value, float(factor / np.sqrt(2) * difference.error)
        pairs.append(Pair(names[i], names[j], value, value - half, value + half, abs(value) > half))
    return replace(
        plain, f_statistic=test.f, p_value=test.p_value, pairs=tuple(pairs)
    ), test.error_df


def _differences(
    of_stress: GroupComparison, of_force: GroupComparison, force: Groups
) -> Iterator[Difference]:
    """Each pair's difference in stress, with that in force beside it."""
    in_force = {(pair.first, pair.second): pair for pair in of_force.pairs}
    means = {name: float(values.mean()) for name, values in force.items()}
    for pair in of_stress.pairs:
        same = in_force.get((pair.first, pair.second))
        yield Difference(
            first=pair.first,
            second=pair.second,
            difference_N=same.difference if same else means[pair.first] - means[pair.second],
            low_N=same.low if same else None,
            high_N=same.high if same else None,
            differs=pair.differs,
            difference_MPa=pair.difference,
            low_MPa=pair.low,
            high_MPa=pair.high,
        )


def summary(
    groups: Groups,
    result: GroupComparison,
    confidence: float,
    unit: str,
    label: Label = str,
    error_df: float | None = None,
) -> Finding:
    """What the comparison of `groups`, whose values are in `unit`, shows.

    `error_df` is that of a mixed model's test.
    """
    left_out = _left_out({name: groups[name] for name in result.left_out}, label)
    if result.p_value is None:
        return sentences([decisive("no-comparison"), *left_out])

    first = result.names[0]
    behind_first = {pair.second: pair.difference for pair in result.pairs if pair.first == first}
    ranked = sorted(result.names, key=lambda name: behind_first.get(name, 0.0))
    any_pair_differs = any(pair.differs for pair in result.pairs)
    overall_difference = result.p_value < 1 - confidence
    test = phrase("welch-anova", p_value=result.p_value)
    if error_df is not None:
        test = phrase("mixed-anova", p_value=result.p_value, df=len(ranked) - 1, error_df=error_df)
    confidence_pct = 100 * confidence
    if not any_pair_differs and overall_difference:
        answer = decisive("no-pair-differs", confidence_pct=confidence_pct, test=test)
    elif not any_pair_differs:
        series = [label(name) for name in ranked]
        answer = decisive("series-alike", confidence_pct=confidence_pct, series=series, test=test)
    elif len(result.pairs) == 1:
        (pair,) = result.pairs
        low, high = sorted((abs(pair.low), abs(pair.high)))
        answer = decisive(
            "two-series-differ",
            confidence_pct=confidence_pct,
            stronger=label(ranked[0]),
            weaker=label(ranked[1]),
            low=Quantity(low, unit),
            high=Quantity(high, unit),
            test=test,
        )
    else:
        if not overall_difference:
            test = phrase("no-overall-difference", test=test)
        ranking = list(_ranking(ranked, result, label))
        answer = decisive("series-differ", confidence_pct=confidence_pct, pairs=ranking, test=test)

    findings = [answer, *left_out]
    # By simulation, Games-Howell keeps near its confidence only from about this group size.
    enough_specimens = min(len(ranked), _AMPLE_SPECIMENS)
    has_few = min(groups[name].size for name in ranked) < enough_specimens
    if any_pair_differs and has_few and error_df is None:
        findings.append(caution("difference-may-be-chance"))
    return sentences(findings)


def _ranking(ranked: list[str], result: GroupComparison, label: Label) -> Iterator[Finding]:
    """Which series are stronger than which. `ranked` runs from the highest mean to the lowest."""
    differing = {frozenset((pair.first, pair.second)) for pair in result.pairs if pair.differs}
    stronger_than, alike_to = [], []
    for i, name in enumerate(ranked):
        below = ranked[i + 1 :]
        if weaker := [other for other in below if frozenset((name, other)) in differing]:
            stronger_than.append((name, weaker))
        if alike := [other for other in below if frozenset((name, other)) not in differing]:
            alike_to.append((name, alike))

    if len(ranked) > _FEW_SERIES:
        yield phrase(
            "pairs-told-apart",
            differing=len(differing),
            pairs=len(result.pairs),
            highest=label(ranked[0]),
        )
        stronger_than = stronger_than[:1]
        alike_to = [(name, alike) for name, alike in alike_to if name == ranked[0]]
    for name, others in stronger_than:
        yield phrase("series-stronger-than", series=label(name), others=list(map(label, others)))
    for name, others in alike_to:
        yield phrase("series-alike-to", series=label(name), others=list(map(label, others)))


def _left_out(groups: Groups, label: Label) -> list[Finding]:
    """A note for each reason why series have no scatter to compare them by."""
    by_reason: dict[Finding, list[Text]] = {}
    for name, values in groups.items():
        if not values.size:
            reason = phrase("having-no-specimens")
        elif not values.any():
            reason = phrase("having-fallen-apart")
        elif values.size == 1:
            reason = phrase("having-one-specimen")
        else:
            reason = phrase("having-no-scatter")
        by_reason.setdefault(reason, []).append(label(name))
    return [
        caution("series-not-compared", reason=reason, series=series)
        for reason, series in by_reason.items()
    ]
