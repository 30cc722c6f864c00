"""Which of two or more crossed factors matter, by their shares of the variance of strength."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd

from lapshear.analysis.experiments import roles
from lapshear.analysis.experiments.cells import Cell, designed_factors, held_out_note, joined
from lapshear.analysis.experiments.effects_wording import effects_sentence
from lapshear.analysis.experiments.nesting import confounding_note, dependence_note
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import CellMean, Effect, Effects
from lapshear.analysis.statistics import levene
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.factorial import Anova, factorial_anova
from lapshear.campaign import Campaign
from lapshear.wording.grammar import listing

_ANALYSIS = "effects of the factors"
_MOST_DESIGN_SIZES = 3  # more overlaps than this, beside one factor, make an overlap study
_SHARED_WORTH_SAYING = 0.05  # of the variance
_UNEQUAL_SCATTER = 0.01  # Levene's p-value


@dataclass(frozen=True)
class _Column:
    header: str
    name: str  # in a sentence
    labels: list[str]  # of each cell

    def settles(self, other: "_Column") -> bool:
        return len(set(self.labels)) == len({*zip(self.labels, other.labels, strict=True)})


def study_effects(
    campaign: Campaign, cells: Sequence[Cell], confidence: float
) -> Effects | NotRun | None:
    """None where the campaign has fewer than two factors."""
    columns, notes = _columns(campaign, cells)
    if len(columns) < 2:
        return None
    if campaign.description.provenance == "reconstructed" or any(
        c.tau.is_mean.any() for c in cells
    ):
        return NotRun("", _ANALYSIS, "needs the forces of single specimens")
    columns, tied = _crossed(columns)
    if len(columns) < 2:
        return NotRun("", _ANALYSIS, f"needs factors that are crossed, but {listing(tied)}")
    notes += [f"Not told apart, as {clause}." for clause in tied]

    codes = np.column_stack([pd.factorize(np.array(c.labels))[0] for c in columns])
    y = np.concatenate([cell.tau.values for cell in cells])
    rows = np.repeat(codes, [cell.tau.n for cell in cells], axis=0)
    anova = factorial_anova(y, rows)
    if anova is None:
        reason = "needs replicates that scatter, and at most a few hundred values of the factors"
        return NotRun("", _ANALYSIS, reason)
    tests = sorted((one for one in anova.terms if one.df), key=lambda one: -one.share)
    if not tests:
        return NotRun("", _ANALYSIS, "needs factors that are crossed, but these change together")
    terms = [
        Effect(
            term=":".join(columns[i].header for i in one.factors),
            p_value=one.p_value,
            variance_pct=100 * one.share,
            df=one.df,
            f=one.f,
            matters=one.p_value < 1 - confidence,
        )
        for one in tests
    ]
    mains = {one.factors[0]: one.share for one in anova.terms if len(one.factors) == 1}
    ranked = [columns[i] for i in sorted(mains, key=lambda i: -mains[i])]
    names = [[columns[i].name for i in one.factors] for one in tests]
    notes += _design_notes(anova, columns, y, rows)
    notes += [held_out_note(campaign), confounding_note(cells), dependence_note(cells)]
    return Effects(
        factors=tuple(column.header for column in ranked),
        terms=tuple(terms),
        scatter_pct=100 * anova.error_share,
        cells=_cell_means(cells, ranked),
        sentence=effects_sentence(terms, names),
        notes=tuple(filter(None, notes)),
    )


def _columns(campaign: Campaign, cells: Sequence[Cell]) -> tuple[list[_Column], list[str]]:
    """The series' factors, and the coupon's size where that varies."""
    factors, notes = designed_factors(campaign, list({cell.series for cell in cells}))
    columns = [
        _Column(f.header, roles.bare_header(f), [roles.shown(f, cell.series) for cell in cells])
        for f in factors
    ]
    plans = {cell.plan: cell for cell in reversed(cells)}
    sizes = []
    for name in ("overlap", "width"):
        labels = [f"{getattr(plans[cell.plan], name):g} mm" for cell in cells]
        if len(set(labels)) > 1:
            sizes.append(_Column(campaign.headers.get(f"{name}_mm", name), name, labels))
    by_design = len(columns) == 1 and len(plans) <= _MOST_DESIGN_SIZES
    crossed = by_design and not any(columns[0].settles(size) for size in sizes)
    return columns + (sizes if len(columns) > 1 or crossed else []), notes


def _crossed(columns: list[_Column]) -> tuple[list[_Column], list[str]]:
    """Without each column that another settles, and a clause on each of those."""
    kept, clauses = list(columns), []
    for column in reversed(columns):
        if finer := next((c for c in kept if c is not column and c.settles(column)), None):
            kept.remove(column)
            clauses.append(f"each {finer.name} has only one {column.name}")
    return kept, clauses


def _cell_means(cells: Sequence[Cell], columns: Sequence[_Column]) -> tuple[CellMean, ...]:
    groups: dict[tuple[str, ...], list[Cell]] = {}
    for i, cell in enumerate(cells):
        groups.setdefault(tuple(column.labels[i] for column in columns), []).append(cell)
    samples = {labels: joined([cell.tau for cell in group]) for labels, group in groups.items()}
    return tuple(
        CellMean(labels=labels, n=tau.n, mean_tau_MPa=tau.mean, sd_tau_MPa=tau.sd)
        for labels, tau in samples.items()
    )


def _design_notes(
    anova: Anova, columns: Sequence[_Column], y: np.ndarray, rows: np.ndarray
) -> list[str]:
    notes = []
    groups = Batches(y, np.unique(rows, axis=0, return_inverse=True)[1].ravel())
    possible = prod(len(set(column.labels)) for column in columns)
    if groups.count < possible:
        notes.append(f"{groups.count} of the {possible} combinations were tested.")
    if lost := [":".join(columns[i].name for i in t.factors) for t in anova.terms if not t.df]:
        notes.append(f"The tested combinations cannot tell {listing(lost)} from the other terms.")
    if anova.order < len(columns):
        which = (
            "Interactions" if anova.order == 1 else f"Interactions of over {anova.order} factors"
        )
        why = ", for want of replicates" if y.size - groups.count < 2 else ""
        notes.append(f"{which} count as scatter{why}.")
    explained = anova.error_share + sum(term.share for term in anova.terms)
    if abs(1 - explained) > _SHARED_WORTH_SAYING:
        notes.append(
            "The design is unbalanced, so each share is what a term adds to the others; "
            f"with the scatter they come to {100 * explained:.0f} %."
        )
    large = groups.at_least(levene.FEWEST)
    if large.count > 1 and (test := levene.levene(large)) and test[1] < _UNEQUAL_SCATTER:
        notes.append("The combinations scatter differently, so the p-values are approximate.")
    return notes
