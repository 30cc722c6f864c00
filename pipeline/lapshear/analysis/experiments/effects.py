"""Which of two or more crossed factors matter, by their shares of the variance of strength."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from lapshear.analysis.experiments.baseline import held_out_note
from lapshear.analysis.experiments.factors import designed_factors, series_label
from lapshear.analysis.experiments.samples import (
    StudySample,
    confounding_note,
    dependence_note,
    series_of,
)
from lapshear.analysis.reduction.specimens import concatenated
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import CellMean, Effect, Effects
from lapshear.analysis.statistics import levene
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.factorial_anova import FEWEST_ERROR_DF, Anova, factorial_anova
from lapshear.campaign import Campaign
from lapshear.findings import Finding, Quantity, Text, assumption, caution, decisive, phrase

_MOST_DESIGN_SIZES = 3  # more overlaps than this, beside one factor, make an overlap study
_UNBALANCED = 0.05  # by how much the shares of the variance may miss their sum without a note
_UNEQUAL_SCATTER = 0.01  # Levene's p-value
_ABOUT_EQUAL = 0.85  # the second largest share of the variance, over the largest
_MOST_INTERACTIONS = 2  # that the summary names


@dataclass(frozen=True)
class _DesignFactor:
    """A factor of the campaign, or the coupons' overlap or width, with an entry for each sample."""

    header: str
    name: str  # without its unit
    labels: list[Text]
    values: list[float | None]

    @property
    def level_count(self) -> int:
        return len(set(self.labels))

    @property
    def codes(self) -> list[int]:
        """The labels as 0, 1, ... in order of appearance."""
        code_of = {label: i for i, label in enumerate(dict.fromkeys(self.labels))}
        return [code_of[label] for label in self.labels]

    def determines(self, other: "_DesignFactor") -> bool:
        return self.level_count == len(set(zip(self.labels, other.labels, strict=True)))


def study_effects(
    campaign: Campaign, samples: Sequence[StudySample], confidence: float
) -> Effects | NotRun | None:
    """None where the campaign has fewer than two factors."""
    factors, notes = _design_factors(campaign, samples)
    if len(factors) < 2:
        return None
    has_means = any(sample.tau.is_mean.any() for sample in samples)
    if has_means or campaign.description.provenance == "reconstructed":
        return _not_run(decisive("effects-need-specimens"))
    factors, confounded = _crossed(factors)
    if len(factors) < 2:
        return _not_run(decisive("effects-need-crossed-factors", confounded=confounded))

    tau = np.concatenate([sample.tau.values for sample in samples])
    sample_codes = np.column_stack([factor.codes for factor in factors])
    codes = np.repeat(sample_codes, [sample.tau.n for sample in samples], axis=0)
    anova = factorial_anova(tau, codes)
    if anova is None:
        return _not_run(decisive("effects-need-replicates"))
    tests = sorted((test for test in anova.terms if test.df), key=lambda test: -test.share)
    if not tests:
        return _not_run(decisive("effects-need-separable-factors"))

    terms = []
    for test in tests:
        headers = tuple(factors[i].header for i in test.factors)
        effect = Effect(
            term=":".join(headers),
            factors=headers,
            p_value=test.p_value,
            variance_pct=100 * test.share,
            df=test.df,
            f=test.f,
            matters=test.p_value < 1 - confidence,
        )
        terms.append(effect)
    main_shares = {test.factors[0]: test.share for test in anova.terms if len(test.factors) == 1}
    ranked = [factors[i] for i in sorted(main_shares, key=lambda i: -main_shares[i])]
    notes += [caution("factors-confounded", confounded=one) for one in confounded]
    notes += _design_notes(anova, factors, tau, codes)
    notes += [held_out_note(campaign), confounding_note(samples), dependence_note(samples)]
    return Effects(
        factors=tuple(factor.header for factor in ranked),
        names=tuple(factor.name for factor in ranked),
        terms=tuple(terms),
        scatter_pct=100 * anova.error_share,
        cells=tuple(_cell_means(samples, ranked)),
        sentence=_summary(terms, {factor.header: factor.name for factor in factors}),
        notes=tuple(note for note in notes if note),
    )


def _not_run(reason: Finding) -> NotRun:
    return NotRun("", phrase("effects-analysis"), reason)


def _design_factors(
    campaign: Campaign, samples: Sequence[StudySample]
) -> tuple[list[_DesignFactor], list[Finding]]:
    """The series' factors, and the coupon's size beside two of them or crossed with one."""
    designed, notes = designed_factors(campaign, series_of(samples))
    factors = [
        _DesignFactor(
            header=factor.header,
            name=factor.name,
            labels=[series_label(factor, sample.series) for sample in samples],
            values=[factor.values.get(sample.series) for sample in samples],
        )
        for factor in designed
    ]
    sizes = list(_size_factors(campaign, samples))
    if len(factors) == 1:
        few_sizes = len({sample.plan for sample in samples}) <= _MOST_DESIGN_SIZES
        with_sizes = few_sizes and not any(factors[0].determines(size) for size in sizes)
    else:
        with_sizes = len(factors) > 1
    return (factors + sizes if with_sizes else factors), notes


def _size_factors(campaign: Campaign, samples: Sequence[StudySample]) -> Iterator[_DesignFactor]:
    """Overlap and width, where they vary. Coupons of like size all take the first one's."""
    first_of_plan = {sample.plan: sample for sample in reversed(samples)}
    coupons = [first_of_plan[sample.plan] for sample in samples]
    for name, column, sizes in (
        ("overlap", "overlap_mm", [coupon.overlap for coupon in coupons]),
        ("width", "width_mm", [coupon.width for coupon in coupons]),
    ):
        if len(set(sizes)) > 1:
            yield _DesignFactor(
                header=campaign.headers.get(column, name),
                name=name,
                labels=[phrase("coupon-dimension", size=Quantity(size, "mm")) for size in sizes],
                values=list(sizes),
            )


def _crossed(factors: Sequence[_DesignFactor]) -> tuple[list[_DesignFactor], list[Finding]]:
    """Without each factor that another determines, and a phrase on each of those."""
    kept = list(factors)
    confounded = []
    for factor in reversed(factors):
        finer = [other for other in kept if other is not factor and other.determines(factor)]
        if finer:
            kept.remove(factor)
            confounded.append(phrase("factor-determined", by=finer[0].name, factor=factor.name))
    return kept, confounded


def _cell_means(
    samples: Sequence[StudySample], factors: Sequence[_DesignFactor]
) -> Iterator[CellMean]:
    cells: dict[tuple[Text, ...], list[int]] = {}  # the indices of each one's samples
    for i in range(len(samples)):
        cells.setdefault(tuple(factor.labels[i] for factor in factors), []).append(i)
    for labels, indices in cells.items():
        tau = concatenated([samples[i].tau for i in indices])
        yield CellMean(
            labels=labels,
            values=tuple(factor.values[indices[0]] for factor in factors),
            n=tau.n,
            mean_tau_MPa=tau.mean,
            sd_tau_MPa=tau.sd,
        )


def _design_notes(
    anova: Anova, factors: Sequence[_DesignFactor], tau: np.ndarray, codes: np.ndarray
) -> Iterator[Finding]:
    """Where the design falls short of a full, balanced factorial with like scatter."""
    cells = Batches(tau, np.unique(codes, axis=0, return_inverse=True)[1].ravel())
    possible = prod(factor.level_count for factor in factors)
    if cells.count < possible:
        yield assumption("combinations-missing", tested=cells.count, possible=possible)
    if lost := [[factors[i].name for i in test.factors] for test in anova.terms if not test.df]:
        yield caution("terms-not-separable", terms=lost)
    if anova.order < len(factors):
        lacks_replicates = tau.size - cells.count < FEWEST_ERROR_DF
        yield assumption(
            "interactions-as-scatter", order=anova.order, lacks_replicates=lacks_replicates
        )
    total = anova.error_share + sum(test.share for test in anova.terms)
    if abs(1 - total) > _UNBALANCED:
        yield assumption("design-unbalanced", total_pct=100 * total)
    large = cells.at_least(levene.FEWEST)
    if large.count > 1 and (result := levene.levene(large)):
        _, p_value = result
        if p_value < _UNEQUAL_SCATTER:
            yield caution("combinations-scatter-differently")


def _summary(terms: Sequence[Effect], name_of: dict[str, str]) -> Finding:
    """Which terms matter. `terms` run from the largest share down; `name_of` is by header."""
    mains = [term for term in terms if term.matters and len(term.factors) == 1]
    interactions = [term for term in terms if term.matters and len(term.factors) > 1]
    with_effect = {header for term in mains + interactions for header in term.factors}
    without_effect = [
        name_of[term.factors[0]]
        for term in terms
        if len(term.factors) == 1 and term.factors[0] not in with_effect
    ]
    if not with_effect:
        return decisive("no-factor-matters", factors=without_effect)

    clauses = []
    if mains:
        shares = [(name_of[term.factors[0]], term.variance_pct) for term in mains]
        if len(mains) > 1 and mains[1].variance_pct > _ABOUT_EQUAL * mains[0].variance_pct:
            clauses.append(phrase("factors-matter-equally", shares_pct=shares))
        else:
            clauses.append(phrase("factors-matter", shares_pct=shares, leads=mains[0] is terms[0]))
    for term in interactions[:_MOST_INTERACTIONS]:
        clause = phrase(
            "factors-interact",
            factors=[name_of[header] for header in term.factors],
            share_pct=term.variance_pct,
            is_first_share=not clauses,
        )
        if term is terms[0]:
            clauses.insert(0, clause)
        else:
            clauses.append(clause)
    if without_effect:
        clauses.append(phrase("factors-without-effect", factors=without_effect))
    elif not interactions and len(mains) < len(terms):
        clauses.append(phrase("no-interaction"))
    return decisive("effects-of-factors", clauses=clauses)
