"""The one model behind comparisons, retention and effects: fixed series, and random groups.

Batches, panels and blocks are crossed or nested as their labels are. Where one runs through several
series, further errors may hide in it, and each is fitted if the data show it.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy import special

from lapshear.analysis.experiments.samples import NO_GROUP, StudySample
from lapshear.analysis.reduction.specimens import concatenated
from lapshear.analysis.statistics import mixed_model
from lapshear.analysis.statistics.fieller import Mean, ratio_interval
from lapshear.analysis.statistics.mixed_model import MOST_UNITS, MixedModel, Units, codes_of
from lapshear.findings import Finding, Quantity, assumption, caution, phrase
from lapshear.mechanics.values import Array

# The levels at which the data must show an error that no column names: that of a group's specimens
# in one series, which were mostly made together; that of whole plots; and unequal scatter.
_LEVEL_WITHIN_SERIES, _LEVEL_OF_WHOLE_PLOTS, _LEVEL_OF_UNEQUAL_SCATTER = 0.05, 0.01, 0.001
_ADJUSTED = 0.005  # a mean that the model moves by this share is said to be adjusted


def units_of(samples: Sequence[StudySample], cells: Sequence[int], relative: bool = False) -> Units:
    """`cells` has each sample's cell. `relative` takes each value as a share of its sample's mean.

    Published means count as their specimens if all give a deviation, and else as one value each.
    Specimens without a group are one group in each sample.
    """
    tau = concatenated([sample.tau for sample in samples])
    sizes = [sample.tau.values.size for sample in samples]
    sample_of = np.repeat(np.arange(len(samples)), sizes)
    scale = np.array([one.tau.mean if relative else 1.0 for one in samples])[sample_of]
    counts = np.ones(len(sample_of)) if has_bare_means(samples) else tau.counts
    groups: dict[Hashable, np.ndarray] = {}
    for header in samples[0].groups:
        codes = np.concatenate([sample.groups[header] for sample in samples])
        if len(np.unique(codes)) > 1:
            groups[header] = np.where(codes == NO_GROUP, NO_GROUP - sample_of, codes)
    return Units(
        means=tau.values / scale,
        counts=counts,
        squares=(counts - 1) * (np.nan_to_num(tau.stated_sd) / scale) ** 2,
        cell=np.asarray(cells)[sample_of],
        groups=groups,
    ).merged()


def has_bare_means(samples: Sequence[StudySample]) -> bool:
    tau = concatenated([sample.tau for sample in samples])
    return bool((tau.is_mean & (np.isnan(tau.stated_sd) | (tau.counts == 1))).any())


def within_reach(units: Units) -> tuple[Units, list[Finding]]:
    if len(units.means) <= MOST_UNITS or not units.groups:
        return units, []
    return units.as_single_values(), [assumption("groups-as-single-values", groups=[*units.groups])]


def fit_model(
    units: Units, design: Array, factors: Mapping[str, np.ndarray] | None = None
) -> MixedModel | None:
    """`factors` has the level of each in each cell. None where nothing scatters."""
    own_scatter = bool(units.groups) and scatters_unequally(units)
    if len(units.groups) == 1:
        units = _crossed_or_nested(units, design, own_scatter)
    candidates = list(_further_errors(units, factors or {}))
    return mixed_model.fit_with_further_groups(units, design, candidates, own_scatter)


def _crossed_or_nested(units: Units, design: Array, own_scatter: bool) -> Units:
    """The lot "1" of one supplier may be another lot than that of the next. The likelier counts."""
    ((header, codes),) = units.groups.items()
    apart = codes_of(codes, units.cell)
    if apart.max() == codes.max():
        return units
    name = phrase("group-within", group=header, within=phrase("each-series"))
    nested = replace(units, groups={name: apart})
    as_crossed, as_nested = (mixed_model.fit(one, design, own_scatter) for one in (units, nested))
    is_nested = (
        as_crossed and as_nested and as_nested.log_likelihood > as_crossed.log_likelihood + 1e-6
    )
    return nested if is_nested else units


def _further_errors(
    units: Units, factors: Mapping[str, np.ndarray]
) -> Iterator[tuple[Finding, np.ndarray, float]]:
    """Only those that part a grouping's groups anew."""
    tried = [*units.groups.values(), units.cell]

    def each(
        name: Finding, level: float, *parts: np.ndarray
    ) -> Iterator[tuple[Finding, np.ndarray, float]]:
        codes = codes_of(*parts)
        if not any(codes_of(codes, one).max() == codes.max() == one.max() for one in tried):
            tried.append(codes)
            yield name, codes, level

    for (first, one), (second, other) in combinations(units.groups.items(), 2):
        name = phrase("group-within", group=second, within=first)
        yield from each(name, _LEVEL_OF_WHOLE_PLOTS, one, other)
    for header, codes in units.groups.items():
        name = phrase("group-within", group=header, within=phrase("each-series"))
        yield from each(name, _LEVEL_WITHIN_SERIES, codes, units.cell)
        for factor, levels in factors.items():
            name = phrase("group-within", group=header, within=factor)
            yield from each(name, _LEVEL_OF_WHOLE_PLOTS, codes, levels[units.cell])


def scatters_unequally(units: Units) -> bool:
    """Bartlett's test on the cells' scatter within their units; False unless each has some."""
    df, squares = np.bincount(units.cell, units.counts - 1), np.bincount(units.cell, units.squares)
    if len(df) < 2 or df.min() < 2 or squares.min() <= 1e-12 * squares.max():
        return False
    statistic = df.sum() * np.log(squares.sum() / df.sum()) - df @ np.log(squares / df)
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (len(df) - 1))
    return bool(special.chdtrc(len(df) - 1, statistic / correction) < _LEVEL_OF_UNEQUAL_SCATTER)


def model_notes(model: MixedModel | None, with_sizes: bool = True) -> list[Finding]:
    """What is random in the model, and what it cannot tell from the series."""
    if model is None:
        return []
    notes = [caution("group-confounded-with-series", group=name) for name in model.confounded]
    if model.variances:
        sizes = [Quantity(variance**0.5, "MPa") for variance in model.variances.values()]
        sizes.append(Quantity(model.residual_variance**0.5, "MPa"))
        groups = list(model.variances)
        notes.append(
            assumption("groups-are-random", groups=groups, sds=sizes if with_sizes else ())
        )
    return notes


@dataclass(frozen=True)
class SeriesMeans:
    """The means of some samples, with their errors.

    Without a `model` they are independent, and each has its own scatter. The model is of the
    `modelled` samples, which are those that scatter, and of their values over `scales`.
    """

    samples: Sequence[StudySample]
    model: MixedModel | None = None
    modelled: Sequence[StudySample] = ()
    scales: Sequence[float] = ()
    notes: Sequence[Finding] = ()

    def mean(self, of: Sequence[StudySample]) -> Mean:
        """Of one sample, or of several together."""
        weights = self._weights(of)
        if self.model is None or weights is None:
            return concatenated([sample.tau for sample in of]).mean_with_error
        return self.model.estimate(weights)

    def ratio_interval(
        self, top: Sequence[StudySample], bottom: Sequence[StudySample], confidence: float
    ) -> tuple[float, float] | None:
        """What both share, such as a batch that runs through them, cancels."""
        means, over, under = (
            (self.mean(top), self.mean(bottom)),
            self._weights(top),
            self._weights(bottom),
        )
        if self.model is None or over is None or under is None:
            return ratio_interval(*means, confidence)
        df = self.model.estimate(over - means[0].value / means[1].value * under).df
        return ratio_interval(*means, confidence, self.model.between(over, under), df)

    def _weights(self, of: Sequence[StudySample]) -> Array | None:
        if not all(sample in self.modelled for sample in of):
            return None
        counts = np.array([sample.tau.n * (sample in of) for sample in self.modelled])
        return counts / counts.sum() * self.scales


def series_means(samples: Sequence[StudySample], relative: bool = False) -> SeriesMeans:
    """With `relative`, errors are in proportion to a mean, as suits a strength that falls."""
    modelled = [
        sample for sample in samples if sample.tau.mean and sample.tau.mean_with_error.error
    ]
    if len(modelled) < 2 or not samples[0].groups or has_bare_means(modelled):
        return SeriesMeans(samples)
    units = units_of(modelled, range(len(modelled)), relative)
    if not units.groups or len(modelled) > MOST_UNITS:
        return SeriesMeans(samples)
    units, notes = within_reach(units)
    model = fit_model(units, np.eye(len(modelled)))
    if model is None or not (model.variances or notes):
        return SeriesMeans(samples, notes=model_notes(model))
    scales = [sample.tau.mean if relative else 1.0 for sample in modelled]
    notes += model_notes(model, with_sizes=not relative)
    if np.abs(model.means / units.cell_means - 1).max() > _ADJUSTED:
        notes.append(assumption("means-adjusted-for-groups"))
    return SeriesMeans(samples, model, modelled, scales, notes)
