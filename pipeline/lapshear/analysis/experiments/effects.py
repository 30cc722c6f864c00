"""Which factors matter and by how much, from one model of the design."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod

import numpy as np
from scipy import special

from lapshear.analysis.experiments import best_setting
from lapshear.analysis.experiments.baseline import held_out_note
from lapshear.analysis.experiments.layout import Experiment, Fitted, experiment_of, fitted
from lapshear.analysis.experiments.model import has_bare_means, model_notes, scatters_unequally
from lapshear.analysis.experiments.samples import StudySample
from lapshear.analysis.reduction.specimens import concatenated
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import CellMean, Effect, Effects, LevelMean
from lapshear.analysis.statistics.factorial_design import Setting, Term
from lapshear.analysis.statistics.games_howell import studentized_range_quantile
from lapshear.campaign import Campaign
from lapshear.findings import Finding, Quantity, assumption, caution, decisive, phrase, sentences

_UNBALANCED = 0.05  # by how much the shares of the variance may miss their sum without a note
_ABOUT_EQUAL = 0.85  # the second largest share of the variance, over the largest
_MOST_INTERACTIONS, _MOST_SIZES = 2, 3  # that the summary names


def study_effects(
    campaign: Campaign, samples: Sequence[StudySample], confidence: float
) -> Effects | NotRun | None:
    """A lone factor has effects only beside random groups; its comparison says all else."""
    experiment = experiment_of(campaign, samples)
    if experiment is None:
        return None
    if isinstance(experiment, Finding):
        return _not_run(experiment)
    found, is_lone = fitted(experiment), len(experiment.factors) == 1
    if isinstance(found, Finding):
        return None if is_lone else _not_run(found)
    if is_lone and not found.model.variances:
        return None

    tested = {term: _effect(found, term, confidence) for term in found.design.terms}
    effects = {term: one for term, one in tested.items() if one is not None}
    if not effects:
        return _not_run(decisive("effects-need-separable-factors"))
    effects = dict(sorted(effects.items(), key=lambda item: -item[1].variance_pct))
    order = list(
        dict.fromkeys([*(t[0] for t in effects if len(t) == 1), *range(len(experiment.factors))])
    )
    ranked = [experiment.factors[i] for i in order]
    mattering = [term for term, one in effects.items() if one.matters]
    best, surface, remarks = best_setting.find(found, mattering, confidence)
    scatter_pct = _scatter_pct(found)
    notes = [*experiment.notes, *found.notes, *model_notes(found.model), *remarks]
    notes += _design_notes(found, effects, scatter_pct)
    return Effects(
        factors=tuple(factor.header for factor in ranked),
        names=tuple(factor.name for factor in ranked),
        terms=tuple(effects.values()),
        scatter_pct=scatter_pct,
        cells=tuple(_cell_means(experiment, order)),
        sentence=_summary(found, effects),
        notes=tuple(note for note in (*notes, held_out_note(campaign)) if note),
        sizes=tuple(_sizes(experiment, effects)),
        main_effects=tuple(tuple(_level_means(found, i, confidence)) for i in order),
        best=best,
        surface=surface,
    )


def _not_run(reason: Finding) -> NotRun:
    return NotRun("", phrase("effects-analysis"), reason)


# Each term's test and size


def _effect(found: Fitted, term: Term, confidence: float) -> Effect | None:
    """None where the design leaves the term no degree of freedom."""
    experiment, hypothesis = found.experiment, found.design.hypothesis(term)
    if not len(hypothesis):
        return None
    test, units = found.model.test(hypothesis), found.units
    aliases, twins = found.design.aliases(term), _twins(experiment, term)
    effect = Effect(
        term=experiment.term_header(term),
        factors=tuple(experiment.factors[i].header for i in term),
        p_value=test.p_value,
        variance_pct=float(
            100 * ((hypothesis @ units.cell_means) ** 2).sum() / units.total_squares
        ),
        df=test.df,
        f=test.f,
        matters=test.p_value < 1 - confidence,
        error_df=test.error_df,
        aliased_with=", ".join([*twins, *map(experiment.term_header, aliases)]),
        aliases=_named(experiment, twins, aliases),
    )
    if len(term) > 1 and test.df > 1:  # no one number says how large that is
        return effect
    signs, settings, meaning, among = _contrast(found, term)
    weights = np.array(signs) @ found.design.weights(settings)
    if np.isnan(weights).any() or not np.abs(weights @ found.model.design).max() > 1e-9:
        return effect
    size = found.model.estimate(weights)
    factor = studentized_range_quantile(confidence, among, np.array(size.df)) / np.sqrt(2)
    half = float(factor * size.error)
    return replace(
        effect,
        effect_MPa=size.value,
        low_MPa=size.value - half,
        high_MPa=size.value + half,
        effect_of=meaning,
    )


def _twins(experiment: Experiment, term: Term) -> tuple[str, ...]:
    return experiment.factors[term[0]].twins if len(term) == 1 else ()


def _named(
    experiment: Experiment, twins: Sequence[str], terms: Sequence[Term]
) -> tuple[Finding, ...]:
    every = [*([twin] for twin in twins), *map(experiment.term_names, terms)]
    return tuple(phrase("term", factors=names) for names in every)


def _contrast(found: Fitted, term: Term) -> tuple[list[float], list[Setting], Finding, int]:
    """The settings whose signed sum is a term's effect, and what that means.

    Last is the number of levels that its two were chosen among, which widens the interval.
    """
    factors, variables = found.experiment.factors, found.design.variables
    if len(term) == 1 and not variables[term[0]].is_continuous:
        (i,) = term
        levels = variables[i].levels
        ends = levels[[0, -1]]
        if len(levels) > 2:
            means = found.design.weights([{i: level} for level in levels]) @ found.model.means
            ends = levels[np.argsort(np.nan_to_num(means))[[0, -1]]]
            if factors[i].numbers is not None:
                ends = np.sort(ends)
        meaning = phrase(
            "effect-from-to", low=found.label(i, ends[0]), high=found.label(i, ends[1])
        )
        return [-1, 1], [{i: end} for end in ends], meaning, len(levels)

    corners = {i: found.corners(i) for i in term}
    if len(corners) < len(term):
        ((i, (low, high)),) = corners.items()
        meaning = phrase("effect-of-curvature", low=found.label(i, low), high=found.label(i, high))
        return [0.5, 0.5, -1], [{i: low}, {i: high}, {i: (low + high) / 2}], meaning, 2
    signs: list[float] = []
    settings: list[Setting] = []
    for sides in np.ndindex((2,) * len(term)):
        signs.append(prod(2 * side - 1 for side in sides) / 2 ** (len(term) - 1))
        settings.append({i: corners[i][side] for i, side in zip(term, sides, strict=True)})
    if len(term) > 1:
        return signs, settings, phrase("effect-of-interaction"), 2
    first, last = (found.label(term[0], end) for end in corners[term[0]])
    return signs, settings, phrase("effect-from-to", low=first, high=last), 2


def _scatter_pct(found: Fitted) -> float:
    units, contrasts = found.units, found.design.remainder()
    means = units.cell_means
    within = units.squares.sum() + units.counts @ (units.means - means[units.cell]) ** 2
    return float(100 * (within + ((contrasts @ means) ** 2).sum()) / units.total_squares)


def _level_means(found: Fitted, i: int, confidence: float) -> Iterator[LevelMean]:
    """Averaged over the other factors, for the plot of main effects."""
    factor, levels = found.experiment.factors[i], found.design.variables[i].levels
    every = found.design.weights([{i: level} for level in levels])
    for code, weights in enumerate(every):
        if not np.isnan(weights).any():
            mean = found.model.estimate(weights)
            half = float(special.stdtrit(mean.df, (1 + confidence) / 2) * mean.error)
            value = None if factor.numbers is None else factor.numbers[code]
            yield LevelMean(
                factor.levels[code], value, mean.value, mean.value - half, mean.value + half
            )


def _cell_means(experiment: Experiment, order: Sequence[int]) -> Iterator[CellMean]:
    members: dict[int, list[StudySample]] = {}
    for sample, cell in zip(experiment.samples, experiment.cells, strict=True):
        members.setdefault(cell, []).append(sample)
    factors = [experiment.factors[i] for i in order]
    for cell, samples in members.items():
        tau = concatenated([sample.tau for sample in samples])
        yield CellMean(
            labels=tuple(one.levels[one.codes[cell]] for one in factors),
            values=tuple(one.numbers[one.codes[cell]] if one.numbers else None for one in factors),
            n=tau.n,
            mean_tau_MPa=tau.mean,
            sd_tau_MPa=tau.sd,
        )


# What to say


def _design_notes(
    found: Fitted, effects: dict[Term, Effect], scatter_pct: float
) -> Iterator[Finding]:
    """Where the design falls short of a full, balanced factorial with like scatter."""
    experiment, design = found.experiment, found.design
    possible = prod(len(factor.levels) for factor in experiment.factors)
    if len(design.counts) < possible and not found.has_continuous:
        yield assumption("combinations-missing", tested=len(design.counts), possible=possible)
    if lost := [experiment.term_names(term) for term in design.terms if term not in effects]:
        yield caution("terms-not-separable", terms=lost)
    if design.is_partly_aliased():
        yield caution("main-effects-partly-aliased")
    if found.has_continuous:
        yield assumption("model-is-quadratic")
    elif len(design.remainder()) and not found.is_by_lenth:
        lacks_replicates = bool(design.counts.max() == 1)
        yield assumption(
            "interactions-as-scatter", order=design.order, lacks_replicates=lacks_replicates
        )
    total_pct = scatter_pct + sum(one.variance_pct for one in effects.values())
    if abs(100 - total_pct) > 100 * _UNBALANCED:
        yield assumption("design-unbalanced", total_pct=total_pct)
    if has_bare_means(experiment.samples):
        yield assumption("means-as-single-values")
    if scatters_unequally(found.units):
        yield caution("combinations-scatter-differently")


def _sizes(experiment: Experiment, effects: dict[Term, Effect]) -> Iterator[Finding]:
    """Of the largest main effects that matter."""
    mattering = {term: one for term, one in effects.items() if one.matters}
    mains = [term for term, one in mattering.items() if len(term) == 1 and one.effect_of]
    for term in mains[:_MOST_SIZES]:
        one = effects[term]
        assert one.effect_MPa is not None and one.low_MPa is not None and one.high_MPa is not None
        yield decisive(
            "size-of-effect",
            factor=experiment.factors[term[0]].name,
            between=one.effect_of,
            size=Quantity(one.effect_MPa, "MPa"),
            low=Quantity(one.low_MPa, "MPa"),
            high=Quantity(one.high_MPa, "MPa"),
            p_value=one.p_value,
            on_average=any(term[0] in other and len(set(other)) > 1 for other in mattering),
        )


def _summary(found: Fitted, effects: dict[Term, Effect]) -> Finding:
    """Which terms matter. `effects` run from the largest share down."""
    experiment, leading = found.experiment, next(iter(effects))
    names = [factor.name for factor in experiment.factors]
    mattering = [term for term, one in effects.items() if one.matters]
    mains = [term for term in mattering if len(term) == 1]
    interactions = [term for term in mattering if len(set(term)) > 1]
    with_effect = {i for term in mattering for i in term}
    without_effect = [names[t[0]] for t in effects if len(t) == 1 and t[0] not in with_effect]
    if not with_effect:
        return _among(experiment, decisive("no-factor-matters", factors=without_effect))

    clauses = []
    if mains:
        shares = [(names[term[0]], effects[term].variance_pct) for term in mains]
        if len(mains) > 1 and shares[1][1] > _ABOUT_EQUAL * shares[0][1]:
            clauses.append(phrase("factors-matter-equally", shares_pct=shares))
        else:
            clauses.append(phrase("factors-matter", shares_pct=shares, leads=mains[0] == leading))
    for term in interactions[:_MOST_INTERACTIONS]:
        clause = phrase(
            "factors-interact",
            factors=experiment.term_names(term),
            share_pct=effects[term].variance_pct,
            is_first_share=not clauses,
        )
        clauses.insert(0 if term == leading else len(clauses), clause)
    if curved := [term for term in mattering if len(set(term)) < len(term)]:
        is_unclear = any(effects[term].aliased_with for term in curved)
        factors = [] if is_unclear else [names[term[0]] for term in curved]
        clauses.append(phrase("strength-curves", factors=factors))
    if without_effect:
        clauses.append(phrase("factors-without-effect", factors=without_effect))
    elif not interactions and any(len(set(term)) > 1 for term in effects):
        clauses.append(phrase("no-interaction"))
    if groups := list(found.model.variances):
        clauses.append(phrase("groups-allowed-for", groups=groups))
    summary = _among(experiment, decisive("effects-of-factors", clauses=clauses))
    return sentences([summary, *list(_aliased(found, mattering))[:_MOST_INTERACTIONS]])


def _aliased(found: Fitted, mattering: Sequence[Term]) -> Iterator[Finding]:
    """Where another term may be at work: one of the same order, or of two factors that matter."""
    experiment, mains = found.experiment, {term[0] for term in mattering if len(term) == 1}
    for term in (term for term in mattering if len(set(term)) == len(term)):
        likely = [
            one
            for one in found.design.aliases(term)
            if len(one) == len(term) or (len(one) == 2 and set(one) <= mains)
        ]
        if rivals := _named(experiment, _twins(experiment, term), likely):
            yield caution("term-aliased", term=_named(experiment, (), [term])[0], rivals=rivals)


def _among(experiment: Experiment, summary: Finding) -> Finding:
    return decisive("among-aged", summary=summary) if experiment.is_of_aged else summary
