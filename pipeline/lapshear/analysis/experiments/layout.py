"""The layout of an experiment: its factors and cells, and the model that it can support."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import prod

import numpy as np

from lapshear.analysis.experiments.factors import designed_factors, series_label, value_label
from lapshear.analysis.experiments.model import fit_model, units_of, within_reach
from lapshear.analysis.experiments.samples import StudySample, series_of
from lapshear.analysis.statistics import lenth
from lapshear.analysis.statistics.factorial_design import (
    Design,
    Term,
    Variable,
    with_estimable_terms,
)
from lapshear.analysis.statistics.input_checks import ROUNDING
from lapshear.analysis.statistics.mixed_model import (
    MOST_UNITS,
    MixedModel,
    Units,
    codes_of,
    error_df,
    with_known_scatter,
)
from lapshear.campaign import Campaign, Factor
from lapshear.findings import Finding, Quantity, Text, assumption, caution, decisive, phrase
from lapshear.notation.rounding import magnitude

_MOST_DESIGN_SIZES = 3  # more overlaps than this, beside one factor, make an overlap study
_FEWEST_ERROR_DF = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignFactor:
    """A factor of the campaign, or the coupons' overlap or width.

    `levels` run by their `numbers` if all have one, and else from the control on as they were
    tested. `codes` has each cell's level. `twins` are the factors that change together with it.
    """

    header: str
    name: str  # without its unit
    levels: list[Text]
    numbers: list[float] | None
    codes: np.ndarray
    source: Factor | None = None
    twins: tuple[str, ...] = ()

    @property
    def is_setting(self) -> bool:
        return self.source is not None and self.source.is_setting

    def determines(self, other: "DesignFactor") -> bool:
        return codes_of(self.codes, other.codes).max() == self.codes.max()


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """`cells` has each sample's combination of the factors. `is_of_aged` leaves out controls."""

    samples: Sequence[StudySample]
    cells: list[int]
    factors: list[DesignFactor]
    notes: list[Finding]
    is_of_aged: bool

    def term_header(self, term: Term) -> str:
        headers = [self.factors[i].header for i in term]
        return ":".join(headers) if len(set(term)) == len(term) else f"{headers[0]}²"

    def term_names(self, term: Term) -> list[str]:
        return [self.factors[i].name for i in term]

    @property
    def graded(self) -> list[int]:
        """The settings that are numbers, with enough values for a parabola."""
        return [
            i for i, one in enumerate(self.factors) if one.is_setting and len(one.numbers or ()) > 2
        ]


def experiment_of(
    campaign: Campaign, samples: Sequence[StudySample]
) -> Experiment | Finding | None:
    """A finding says why there is none, where the user may have meant one."""
    aged = _without_controls(campaign, samples)
    factors, notes = _factors(campaign, aged)
    is_lone = len(factors) == 1 and len({sample.plan for sample in aged}) == 1
    if len(factors) < 2 and not (is_lone and campaign.groupings and len(aged) == len(samples)):
        return None
    if campaign.description.provenance == "reconstructed":
        return None if is_lone else decisive("effects-need-specimens")
    factors, together = _distinct(factors)
    if len(factors) < 2 and not is_lone:
        return decisive("effects-need-crossed-factors", confounded=together)
    cells = codes_of(*(factor.codes for factor in factors))
    first = np.unique(cells, return_index=True)[1]
    return Experiment(
        samples=aged,
        cells=cells.tolist(),
        factors=[replace(factor, codes=factor.codes[first]) for factor in factors],
        notes=[*notes, *(caution("factors-confounded", confounded=one) for one in together)],
        is_of_aged=len(aged) < len(samples),
    )


def _without_controls(campaign: Campaign, samples: Sequence[StudySample]) -> Sequence[StudySample]:
    """Unaged specimens have no oven or medium, so they lie outside a design of exposures."""
    exposures = [factor for factor in campaign.factors if factor.acts_before_test]
    durations = [factor for factor in exposures if factor.kind in ("time", "cycles")]

    def is_control(series: str) -> bool:
        return any(series in one.unexposed for one in exposures) or (
            bool(durations) and all(one.values.get(series) == 0 for one in durations)
        )

    controls = {name for name in series_of(samples) if is_control(name)}
    aged = [sample for sample in samples if sample.series not in controls]
    for factor in exposures:
        of_controls = {factor.labels[name] for name in controls}
        is_crossed = {factor.labels[sample.series] for sample in aged} <= of_controls
        if factor not in durations and durations and controls and aged and not is_crossed:
            return aged
    return samples


def _factors(
    campaign: Campaign, samples: Sequence[StudySample]
) -> tuple[list[DesignFactor], list[Finding]]:
    """The series' factors, and the coupon's size beside two of them or crossed with one.

    Their codes are still by sample.
    """
    designed, notes = designed_factors(campaign, series_of(samples))
    factors = []
    for factor in designed:
        labels = [series_label(factor, sample.series) for sample in samples]
        numbers = [factor.values.get(sample.series) for sample in samples]
        is_control = [sample.series in factor.controls for sample in samples]
        one = _factor(factor.header, factor.name, labels, numbers, is_control)
        factors.append(replace(one, source=factor))
    sizes = list(_size_factors(campaign, samples))
    if len(factors) == 1:
        few_sizes = len({sample.plan for sample in samples}) <= _MOST_DESIGN_SIZES
        with_sizes = few_sizes and not any(factors[0].determines(size) for size in sizes)
    else:
        with_sizes = len(factors) > 1
    return (factors + sizes if with_sizes else factors), notes


def _factor(
    header: str,
    name: str,
    labels: Sequence[Text],
    numbers: Sequence[float | None],
    is_control: Sequence[bool] = (),
) -> DesignFactor:
    number_of = {label: x for label, x in zip(labels, numbers, strict=True) if x is not None}
    controls = {label for label, one in zip(labels, is_control, strict=False) if one}
    levels = sorted(dict.fromkeys(labels), key=lambda label: label not in controls)
    if are_numbers := len(number_of) == len(levels):
        levels.sort(key=number_of.__getitem__)
    code_of = {label: code for code, label in enumerate(levels)}
    return DesignFactor(
        header=header,
        name=name,
        levels=levels,
        numbers=[number_of[label] for label in levels] if are_numbers else None,
        codes=np.array([code_of[label] for label in labels]),
    )


def _size_factors(campaign: Campaign, samples: Sequence[StudySample]) -> Iterator[DesignFactor]:
    """Overlap and width, where they vary. Coupons of like size all take the first one's."""
    first_of_plan = {sample.plan: sample for sample in reversed(samples)}
    coupons = [first_of_plan[sample.plan] for sample in samples]
    for name, column, sizes in (
        ("overlap", "overlap_mm", [coupon.overlap for coupon in coupons]),
        ("width", "width_mm", [coupon.width for coupon in coupons]),
    ):
        if len(set(sizes)) > 1:
            labels = [phrase("coupon-dimension", size=Quantity(size, "mm")) for size in sizes]
            yield _factor(campaign.headers.get(column, name), name, labels, sizes)


def _distinct(factors: Sequence[DesignFactor]) -> tuple[list[DesignFactor], list[Finding]]:
    """Of factors that change together, the first stands for all; and a phrase on each other one.

    A column that only names the combinations of several others, as "Run A" does, is no factor.
    """
    kept: list[DesignFactor] = []
    together = []
    for factor in factors:
        others = [other for other in factors if other is not factor]
        coarser = [one for one in others if factor.determines(one) and not one.determines(factor)]
        if (
            len(coarser) > 1
            and codes_of(*(one.codes for one in coarser)).max() == factor.codes.max()
        ):
            continue
        twins = (
            i for i, one in enumerate(kept) if one.determines(factor) and factor.determines(one)
        )
        if (i := next(twins, None)) is None:
            kept.append(factor)
        else:
            kept[i] = replace(kept[i], twins=(*kept[i].twins, factor.header))
            together.append(phrase("factor-determined", by=kept[i].name, factor=factor.name))
    return kept, together


# The model


@dataclass(frozen=True, kw_only=True)
class Fitted:
    experiment: Experiment
    units: Units
    design: Design
    model: MixedModel
    notes: list[Finding]
    is_by_lenth: bool = False

    @property
    def has_continuous(self) -> bool:
        return any(variable.is_continuous for variable in self.design.variables)

    def label(self, i: int, value: float) -> Text:
        """Of a variable's value."""
        factor = self.experiment.factors[i]
        if self.design.variables[i].is_continuous and factor.source:
            span = float(np.ptp(self.design.variables[i].values))
            return value_label(factor.source, round(float(value), 2 - magnitude(span)))
        return factor.levels[int(value)]

    def corners(self, i: int) -> tuple[float, float]:
        """A variable's low and high value: on each side of the middle, that of the most cells."""
        values, cells = np.unique(self.design.variables[i].values, return_counts=True)
        half = len(values) // 2
        low, high = values[:half][cells[:half].argmax()], values[::-1][cells[::-1][:half].argmax()]
        return float(low), float(high)


def fitted(experiment: Experiment, as_surface: bool = False) -> Fitted | Finding:
    """Or why there is no model. Numbers are levels in an orthogonal design, unless `as_surface`."""
    factors, graded = experiment.factors, experiment.graded
    units, notes = within_reach(units_of(experiment.samples, experiment.cells))
    is_continuous = len(graded) > 1 and (as_surface or not _is_orthogonal(factors))
    variables = [Variable(factor.codes) for factor in factors]
    for i in graded if is_continuous else ():
        variables[i] = Variable(np.array(factors[i].numbers)[factors[i].codes], is_continuous=True)
    if staggered := _staggered(factors, variables):
        return decisive("effects-need-crossed-factors", confounded=staggered)
    if len(units.cell_counts) > MOST_UNITS:
        return decisive("effects-need-replicates")
    spreads = [
        np.ptp(np.bincount(one.codes, units.cell_means) / np.bincount(one.codes)) for one in factors
    ]
    design = with_estimable_terms(Design(variables, units.cell_counts), spreads)
    if not design.terms:
        return decisive("effects-need-replicates")

    # Without replicates, the scatter comes from the smaller effects or the highest interactions.
    contrasts = len(design.counts) - 1
    is_unreplicated = design.counts.max() == 1 and contrasts >= lenth.FEWEST_CONTRASTS
    may_use_lenth = (
        is_unreplicated and error_df(units, np.eye(len(design.counts))[:, :1]) == contrasts
    )
    has_two_levels = all(len(factor.levels) == 2 for factor in factors)
    if not (may_use_lenth and has_two_levels and error_df(units, design.matrix) < contrasts / 3):
        for lower in map(design.up_to, range(design.order, 0, -1)):
            if error_df(units, lower.matrix) >= _FEWEST_ERROR_DF:
                model = fit_model(units, lower.matrix, {one.name: one.codes for one in factors})
                if model is None:
                    return decisive("effects-need-replicates")
                return Fitted(
                    experiment=experiment, units=units, design=lower, model=model, notes=notes
                )
    if not may_use_lenth:
        return decisive("effects-need-replicates")
    error, df = lenth.pseudo_standard_error(design.contrasts() @ units.cell_means)
    if error <= ROUNDING * units.means.max():
        return decisive("effects-need-replicates")
    return Fitted(
        experiment=experiment,
        units=units,
        design=design,
        model=with_known_scatter(replace(units, groups={}), design.matrix, error**2, df),
        notes=[assumption("scatter-by-lenth")],
        is_by_lenth=True,
    )


def _is_orthogonal(factors: Sequence[DesignFactor]) -> bool:
    """Whether each pair of factors has all its combinations, each in equally many cells."""
    for pair in combinations(factors, 2):
        cells = np.bincount(codes_of(*(one.codes for one in pair)))
        if len(cells) < prod(len(one.levels) for one in pair) or np.ptp(cells):
            return False
    return True


def _staggered(factors: Sequence[DesignFactor], variables: Sequence[Variable]) -> list[Finding]:
    """Pairs that are neither crossed nor nested, as ovens are that each have their own times."""
    as_levels = [
        one for one, variable in zip(factors, variables, strict=True) if not variable.is_continuous
    ]
    return [
        phrase("factor-has-own-values", by=few.name, factor=many.name)
        for few, many in combinations(sorted(as_levels, key=lambda one: len(one.levels)), 2)
        if len(many.levels)
        <= codes_of(few.codes, many.codes).max()
        < len(few.levels) * len(many.levels) / 2
        or (many.determines(few) and many.numbers and not many.is_setting)
    ]
