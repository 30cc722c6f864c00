"""The terms that a design can estimate, those that it aliases, and the hypothesis of each.

Everything here follows from which cells were tested, so full factorials, fractions, orthogonal
arrays and central composite designs need no cases of their own. A term is a subspace of the cells'
means, and its degrees of freedom are the rank that it adds.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations, combinations_with_replacement
from math import prod

import numpy as np

from lapshear.mechanics.values import Array

HIGHEST_ORDER = 3
MOST_COLUMNS = 1500  # of a design matrix; more would take minutes, and nobody could read the result
_INDEPENDENT = 1e-8

Term = tuple[int, ...]  # the indices of its factors; one stands twice in its square
Setting = Mapping[int, float]  # by a factor's index: its level, or its number if it is continuous


@dataclass(frozen=True, eq=False)
class Variable:
    """A factor's value in each cell: a level 0, 1, ..., or a number if it `is_continuous`."""

    values: np.ndarray
    is_continuous: bool = False

    @cached_property
    def levels(self) -> np.ndarray:
        return np.unique(self.values)

    def columns(self, values: np.ndarray, power: int = 1) -> Array:
        """A number is scaled to run from −1 to 1. A level has a column of its own."""
        if not self.is_continuous:
            return (values[:, None] == self.levels).astype(float)
        low, high = self.levels[[0, -1]]
        return ((2 * values[:, None] - low - high) / (high - low)) ** power

    def determines(self, other: "Variable") -> bool:
        pairs = set(zip(self.values.tolist(), other.values.tolist(), strict=True))
        return not (self.is_continuous or other.is_continuous) and len(pairs) == len(self.levels)


@dataclass(frozen=True, eq=False)
class Design:
    """`counts` has each cell's specimens. `terms` are fitted, from the lowest order up."""

    variables: Sequence[Variable]
    counts: Array
    terms: tuple[Term, ...] = ()

    @property
    def order(self) -> int:
        return max(map(len, self.terms))

    def up_to(self, order: int) -> "Design":
        return replace(self, terms=tuple(term for term in self.terms if len(term) <= order))

    @cached_property
    def matrix(self) -> Array:
        """Independent columns that span the terms."""
        return _basis(self._columns(self.terms))

    def hypothesis(self, term: Term) -> Array:
        """Weights on the cells' means, a row for each degree of freedom that the term has.

        They are of type II: what the term adds to all that do not contain it. The squares of the
        weighted sums add up to its sum of squares.
        """
        others = [one for one in self.terms if one != term and not self._contains(one, term)]
        return self._added(self._columns([term]), self._columns(others))

    def remainder(self) -> Array:
        """Likewise for the differences between cells that no term takes up."""
        return self._added(np.eye(len(self.counts)), self.matrix)

    def contrasts(self) -> Array:
        """Likewise for all differences between cells: each term's after those before it."""
        parts = [
            self._added(self._columns([term]), self._columns(self.terms[:i]))
            for i, term in enumerate(self.terms)
        ]
        return np.vstack([*parts, self.remainder()])

    def weights(self, settings: Sequence[Setting]) -> Array:
        """For each setting, the weights on the cells' means that predict its mean.

        Factors that it leaves out are averaged over their levels. Where an empty cell keeps the
        model from predicting a setting, its highest terms are dropped; NaN where even that fails.
        """
        for order in range(self.order, 0, -1):
            weights = self.up_to(order)._weights(settings)
            if not np.isnan(weights).any():
                break
        return weights

    def predicts(self, settings: Sequence[Setting]) -> bool:
        """Whether the whole model predicts them all."""
        return not np.isnan(self._weights(settings)).any()

    def predictor(self, means: Array) -> Callable[[Setting], float]:
        """The mean at any setting, from the cells' fitted `means`."""
        coefficients = np.linalg.lstsq(self._columns(self.terms), means, rcond=_INDEPENDENT)[0]
        return lambda setting: float(self._row(self.terms, setting) @ coefficients)

    def aliases(self, term: Term) -> list[Term]:
        """The terms outside the model that the tested cells cannot tell from some of this one."""
        own = self._own(term)
        others = (one for one in self._candidates() if one not in self.terms)
        return [one for one in others if _rank(own, self._own(one)) < _width(own, self._own(one))]

    def is_partly_aliased(self) -> bool:
        """Whether an interaction that is left out would bias a main effect without equalling it."""
        mains = self.up_to(1)
        named = {alias for term in self.terms for alias in self.aliases(term)}
        left_out = set(self._candidates(2)) - set(self.terms) - named
        return any(np.abs(self._own(t).T @ mains.matrix).max(initial=0) > 0.1 for t in left_out)

    # Subspaces

    def _columns(self, terms: Sequence[Term]) -> Array:
        """The constant, and each term's."""
        parts = [np.ones((len(self.counts), 1))]
        for term in terms:
            factors = [(self.variables[i], power) for i, power in Counter(term).items()]
            parts.append(reduce(_products, [one.columns(one.values, k) for one, k in factors]))
        return np.column_stack(parts)

    def _row(self, terms: Sequence[Term], setting: Setting) -> Array:
        def own(i: int, power: int) -> Array:
            variable = self.variables[i]
            values = np.array([setting[i]]) if i in setting else variable.levels
            return variable.columns(values, power).mean(axis=0, keepdims=True)

        parts = [reduce(_products, [own(*one) for one in Counter(t).items()]) for t in terms]
        return np.concatenate([[1.0], *(part[0] for part in parts)])

    def _weights(self, settings: Sequence[Setting]) -> Array:
        root, tested = np.sqrt(self.counts), self._columns(self.terms)
        wanted = np.array([self._row(self.terms, setting) for setting in settings])
        weights = wanted @ np.linalg.pinv(root[:, None] * tested, rcond=_INDEPENDENT) * root
        can_predict = np.abs(weights @ tested - wanted).max(axis=1) < 1e-6
        return np.where(can_predict[:, None], weights, np.nan)

    def _added(self, columns: Array, before: Array) -> Array:
        root = np.sqrt(self.counts)[:, None]
        return (root * _beyond(root * columns, root * before)).T

    def _contains(self, term: Term, other: Term) -> bool:
        """A factor also contains one that it is nested in, as a product does its maker."""
        if len(other) == 1 and other[0] not in term:
            return any(self.variables[i].determines(self.variables[other[0]]) for i in term)
        return Counter(other) < Counter(term)

    @cached_property
    def _owned(self) -> dict[Term, Array]:
        return {}

    def _own(self, term: Term) -> Array:
        """What a term adds to its own margins, whatever the counts."""
        if term not in self._owned:
            margins = [one for k in range(1, len(term)) for one in combinations(term, k)]
            self._owned[term] = _beyond(self._columns([term]), self._columns(margins))
        return self._owned[term]

    def _candidates(self, order: int | None = None) -> Iterator[Term]:
        """Those of one order, or of all that are few enough to look at."""
        continuous = {i for i, one in enumerate(self.variables) if one.is_continuous}
        widths = [1 if one.is_continuous else len(one.levels) for one in self.variables]
        columns = 0
        for k in range(1, (2 if continuous else HIGHEST_ORDER) + 1):
            terms = [
                term
                for term in combinations_with_replacement(range(len(widths)), k)
                if len(set(term)) == k or term[0] in continuous
            ]
            columns += sum(prod(widths[i] for i in term) for term in terms)
            if columns > MOST_COLUMNS:
                return
            if order in (None, k):
                yield from terms


def with_estimable_terms(design: Design, importance: Sequence[float]) -> Design:
    """The main effects, and each order of interactions whose terms can be told apart.

    An interaction that is aliased with a lower term is left out. Of those that are aliased with
    each other, the one whose factors have the most `importance` stands for all.
    """
    terms = list(design._candidates(1))
    for order in range(2, HIGHEST_ORDER + 1):
        lower = design._columns(terms)
        admitted: dict[Term, Array] = {}
        candidates = list(design._candidates(order))
        for term in sorted(candidates, key=lambda t: -prod(importance[i] for i in t)):
            has_margins = all(margin in terms for margin in combinations(term, order - 1))
            added = _beyond(own := design._own(term), lower)
            is_new = has_margins and 0 < added.shape[1] == own.shape[1]
            if is_new and all(_rank(added, one) > added.shape[1] for one in admitted.values()):
                admitted[term] = added
        if not admitted or _rank(*admitted.values()) < _width(*admitted.values()):
            break
        terms += sorted(admitted)
    return replace(design, terms=tuple(terms))


def _products(first: Array, second: Array) -> Array:
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


def _basis(columns: Array) -> Array:
    """Orthonormal columns with the same span."""
    u, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return u[:, singular > _INDEPENDENT]


def _beyond(columns: Array, before: Array) -> Array:
    basis = _basis(before)
    return _basis(columns - basis @ (basis.T @ columns))


def _rank(*parts: Array) -> int:
    return _basis(np.column_stack(parts)).shape[1]


def _width(*parts: Array) -> int:
    return sum(part.shape[1] for part in parts)
