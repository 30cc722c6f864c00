"""Analysis of variance for crossed factors, by statsmodels' least squares.

A term's sum of squares is of type II: what it adds to the terms that do not contain it. Its
degrees of freedom are the rank that it adds, so unbalanced and empty cells need no special case.
The fits are to the cells' means, weighted by their counts, and take no longer for more specimens.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy import special

from lapshear.analysis.statistics.input_checks import ROUNDING

HIGHEST_ORDER = 3
FEWEST_ERROR_DF = 2
MOST_COLUMNS = 600  # of a design matrix; more would take minutes, and nobody could read the result

Term = tuple[int, ...]  # the indices of its factors


@dataclass(frozen=True)
class TermTest:
    factors: Term
    df: int  # 0 where the design cannot tell this term from the others
    share: float  # of the total sum of squares
    f: float
    p_value: float


@dataclass(frozen=True)
class Anova:
    terms: tuple[TermTest, ...]
    error_share: float
    error_df: int
    order: int  # of the highest interactions that were fitted; 1 for none


def factorial_anova(y: np.ndarray, codes: np.ndarray) -> Anova | None:
    """`codes` has a row of whole numbers for each value of y, and a column for each factor.

    Interactions are fitted up to the order that leaves scatter to test them against. None where
    even the main effects leave none.
    """
    # Imported here because it is slow to load, and most campaigns have no crossed factors.
    from statsmodels.regression.linear_model import WLS

    cells, cell, counts = np.unique(codes, axis=0, return_inverse=True, return_counts=True)
    means = np.bincount(cell.ravel(), y) / counts
    within, total = ((y - means[cell.ravel()]) ** 2).sum(), ((y - y.mean()) ** 2).sum()

    @cache
    def labels(term: Term) -> np.ndarray:
        return np.unique(cells[:, term], axis=0, return_inverse=True)[1].ravel()

    @cache
    def fit(terms: frozenset[Term]) -> tuple[float, int]:
        """The residual sum of squares, and its degrees of freedom."""
        columns = [labels(t)[:, None] == np.arange(labels(t).max() + 1) for t in sorted(terms)]
        design = _independent(np.column_stack([np.ones(len(cells)), *columns]))
        return within + WLS(means, design, weights=counts).fit().ssr, y.size - design.shape[1]

    for order in range(min(codes.shape[1], HIGHEST_ORDER), 0, -1):
        terms = [t for k in range(order) for t in combinations(range(codes.shape[1]), k + 1)]
        if sum(labels(term).max() + 1 for term in terms) > MOST_COLUMNS:
            continue
        error, error_df = fit(frozenset(terms))
        if error_df >= FEWEST_ERROR_DF:
            break
    else:
        return None
    if error <= ROUNDING**2 * (y @ y):
        return None

    def test(term: Term) -> TermTest:
        others = frozenset(other for other in terms if not set(term) <= set(other))
        (without, more_df), (with_term, fewer_df) = fit(others), fit(others | {term})
        df, squares = more_df - fewer_df, max(0.0, without - with_term)
        if not df:
            return TermTest(term, 0, 0.0, 0.0, 1.0)
        f = float(squares / df / (error / error_df))
        return TermTest(term, df, float(squares / total), f, float(special.fdtrc(df, error_df, f)))

    return Anova(tuple(map(test, terms)), float(error / total), error_df, order)


def _independent(design: np.ndarray) -> np.ndarray:
    """Independent columns that span the same space."""
    u, singular, _ = np.linalg.svd(design, full_matrices=False)
    return u[:, singular > 1e-9 * singular[0]]
