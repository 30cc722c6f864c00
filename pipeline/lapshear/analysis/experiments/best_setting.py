"""The setting of the highest predicted strength: of the levels, or on a quadratic surface."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, product
from math import prod

import numpy as np
from scipy import optimize, spatial, special

from lapshear.analysis.experiments.layout import Fitted, fitted
from lapshear.analysis.experiments.model import fit_model
from lapshear.analysis.results.reduced import BestSetting, Chosen, Surface
from lapshear.analysis.statistics.factorial_design import Setting, Term
from lapshear.analysis.statistics.mixed_model import error_df
from lapshear.findings import Finding, Quantity, caution, decisive, phrase
from lapshear.mechanics.values import Array

_MOST_SETTINGS = 2000  # that are all predicted; of more, only the tested ones
_MOST_SURFACES = 16  # combinations of the other factors, each of which has an optimum
_LACK_OF_FIT = 0.01
_GRID, _STARTS = 25, 3


def find(
    found: Fitted, mattering: Sequence[Term], confidence: float
) -> tuple[BestSetting | None, Surface | None, list[Finding]]:
    """Only a setting that matters is chosen. The prediction is averaged over all other factors."""
    factors = found.experiment.factors
    with_effect = sorted({i for term in mattering for i in term})
    chosen = [i for i in with_effect if factors[i].is_setting]
    if not chosen or len(factors) < 2:
        return None, None, []
    surface, notes = _quadratic(found) if set(chosen) & set(found.experiment.graded) else (None, [])
    if surface is None:
        setting, is_at_edge, drawn = _best_of_levels(found, chosen), False, None
    else:
        found, graded = surface, found.experiment.graded
        setting, is_at_edge = _optimum(found, [i for i in chosen if i not in graded])
        drawn = _drawn(found, setting, [i for term in mattering for i in term if i in graded])
    if setting is None:
        return None, None, notes

    mean = found.model.estimate(found.design.weights([setting])[0])
    half = float(special.stdtrit(mean.df, (1 + confidence) / 2) * mean.error)
    variables = found.design.variables
    is_tested = np.all(
        [np.isclose(variables[i].values, x) for i, x in setting.items()], axis=0
    ).any()
    values = [_chosen(found, i, setting[i]) for i in sorted(setting)]
    sentence = decisive(
        "best-setting",
        values=[phrase("factor-at", name=one.name, label=one.label) for one in values],
        strength=Quantity(mean.value, "MPa"),
        low=Quantity(mean.value - half, "MPa"),
        high=Quantity(mean.value + half, "MPa"),
        averaged_over=[factors[i].name for i in with_effect if i not in setting],
        is_tested=bool(is_tested),
        is_at_edge=is_at_edge,
        misfit=bool(surface and notes),
    )
    best = BestSetting(tuple(values), mean.value, mean.value - half, mean.value + half, sentence)
    return best, drawn, notes


def _chosen(found: Fitted, i: int, value: float) -> Chosen:
    factor, label = found.experiment.factors[i], found.label(i, value)
    if found.design.variables[i].is_continuous:
        return Chosen(factor.header, factor.name, label, float(f"{value:.6g}"))
    if factor.numbers:
        return Chosen(factor.header, factor.name, label, factor.numbers[int(value)])
    as_typed = label.values.get("label", label) if isinstance(label, Finding) else label
    return Chosen(factor.header, factor.name, as_typed, None)


def _best_of_levels(found: Fitted, chosen: Sequence[int]) -> Setting | None:
    """An untested combination counts only in an array, where the whole model predicts it."""
    variables = [found.design.variables[i] for i in chosen]
    tested = np.unique(np.column_stack([one.values for one in variables]), axis=0)
    every = tested.tolist()
    if not found.has_continuous and prod(len(one.levels) for one in variables) <= _MOST_SETTINGS:
        every = list(product(*(one.levels.tolist() for one in variables)))
    for candidates in (every, tested.tolist()):
        settings = [dict(zip(chosen, one, strict=True)) for one in candidates]
        if candidates is not every or found.design.predicts(settings):
            break
    means = found.design.weights(settings) @ found.model.means
    return None if np.isnan(means).all() else settings[int(np.nanargmax(means))]


# A quadratic surface


def _quadratic(found: Fitted) -> tuple[Fitted | None, list[Finding]]:
    """One that misses the means gives way to the levels, where the design has a model of those."""
    graded = found.experiment.graded
    surface = found if found.has_continuous or len(graded) < 2 else fitted(found.experiment, True)
    squares = set(combinations_with_replacement(graded, 2))
    if isinstance(surface, Finding) or len(graded) < 2 or not squares <= set(surface.design.terms):
        return None, []
    cells, remainder = np.eye(len(surface.design.counts)), surface.design.remainder()
    if len(remainder) and error_df(surface.units, cells) > 1:
        of_cells = fit_model(surface.units, cells)
        if of_cells and (p_value := of_cells.test(remainder).p_value) < _LACK_OF_FIT:
            return surface if surface is found else None, [
                caution("surface-misfit", p_value=p_value)
            ]
    return surface, []


def _scaled(found: Fitted, indices: Sequence[int]) -> tuple[Array, Array, Array]:
    """The tested points from −1 to 1, with the middle and the half range of each factor."""
    points = np.unique(np.column_stack([found.design.variables[i].values for i in indices]), axis=0)
    middle, half = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0) / 2
    return (points - middle) / half, middle, half


def _optimum(found: Fitted, others: Sequence[int]) -> tuple[Setting, bool]:
    """Inside the convex hull of the tested points; and whether it lies at the edge of that."""
    graded = found.experiment.graded
    points, middle, half = _scaled(found, graded)
    faces = np.unique(spatial.ConvexHull(points).equations.round(9), axis=0)
    inside = optimize.LinearConstraint(faces[:, :-1], ub=-faces[:, -1])
    predict = found.design.predictor(found.model.means / found.model.means.max())
    fixed: list[Setting] = [
        dict(zip(others, levels, strict=True))
        for levels in product(*(found.design.variables[i].levels.tolist() for i in others))
    ]

    def setting(x: Array, rest: Setting) -> Setting:
        return {**rest, **dict(zip(graded, (middle + half * x).tolist(), strict=True))}

    def loss(x: Array, rest: Setting) -> float:
        return -predict(setting(x, rest))

    fixed.sort(key=lambda rest: min(loss(x, rest) for x in points))
    reached = []
    for rest in fixed[:_MOST_SURFACES]:
        for start in sorted(points, key=lambda x: loss(x, rest))[:_STARTS]:
            end = optimize.minimize(loss, start, (rest,), "SLSQP", constraints=inside, tol=1e-12).x
            is_inside = (faces @ np.append(end, 1)).max() < 1e-6
            reached.append((end if is_inside else start, rest))
    x, rest = min(reached, key=lambda one: loss(*one))
    return setting(x.round(6), rest), bool((faces @ np.append(x, 1)).max() > -1e-4)


def _drawn(found: Fitted, optimum: Setting, by_importance: Sequence[int]) -> Surface:
    """Over the two factors that matter most, with the rest at the optimum."""
    pair = sorted(list(dict.fromkeys([*by_importance, *found.experiment.graded]))[:2])
    scaled, middle, half = _scaled(found, pair)
    points = middle + half * scaled
    x, y = np.linspace(middle - half, middle + half, _GRID).T.tolist()
    predict: Callable[[Setting], float] = found.design.predictor(found.model.means)
    factors = [found.experiment.factors[i] for i in pair]
    return Surface(
        names=tuple(one.name for one in factors),
        units=tuple(one.source.unit if one.source else "" for one in factors),
        x=tuple(x),
        y=tuple(y),
        tau_MPa=tuple(tuple(predict({**optimum, pair[0]: a, pair[1]: b}) for a in x) for b in y),
        tested=tuple(map(tuple, points.tolist())),
        outline=tuple(map(tuple, points[spatial.ConvexHull(scaled).vertices].tolist())),
        optimum=tuple(optimum[i] for i in pair),
    )
