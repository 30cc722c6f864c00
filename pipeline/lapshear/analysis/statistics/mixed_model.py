"""The linear mixed model of an experiment: fixed means of its cells, and random groups.

A cell is one combination of the factors. Batches, panels and blocks each add a variance, which is
estimated by restricted maximum likelihood (REML). statsmodels' generalised least squares gives the
means, and Satterthwaite's approximation the degrees of freedom, as in lmerTest (Kuznetsova,
Brockhoff and Christensen 2017). Both are exact in a balanced design. Whether groups are crossed or
nested needs no saying: it follows from their labels.

Specimens of one cell that share all their groups form a unit. The model needs only each unit's
mean and sum of squares, so it takes no longer for more specimens.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import optimize, special

from lapshear.analysis.statistics.fieller import Mean
from lapshear.analysis.statistics.input_checks import ROUNDING
from lapshear.mechanics.values import Array

# More units than this would take minutes. Each then counts as one value.
MOST_UNITS = 1200
_MOST_STEPS, _CONVERGED = 200, 1e-9
_NEGLIGIBLE = 1e-9
# A step may overshoot, and a variance of single specimens must not be lost to that.
_FASTEST_FALL = 0.99

Groups = Mapping[Hashable, np.ndarray]  # by a name for each grouping, the code of each row's group


def codes_of(*labels: np.ndarray) -> np.ndarray:
    """0, 1, ... for the combinations of some rows of whole numbers."""
    return np.unique(np.column_stack(labels), axis=0, return_inverse=True)[1].ravel()


def sums(codes: np.ndarray, values: Array) -> Array:
    return np.bincount(codes, values).astype(float)


@dataclass(frozen=True, kw_only=True)
class Units:
    """Each has the mean of `counts` specimens, and their sum of `squares` about it."""

    means: Array
    counts: Array
    squares: Array
    cell: np.ndarray
    groups: Groups = field(default_factory=dict)

    def merged(self) -> "Units":
        """With one unit for all that share a cell and all their groups."""
        unit = codes_of(self.cell, *self.groups.values())
        first = np.unique(unit, return_index=True)[1]
        counts = sums(unit, self.counts)
        means = np.bincount(unit, self.counts * self.means) / counts
        squares = sums(unit, self.squares + self.counts * (self.means - means[unit]) ** 2)
        groups = {name: codes_of(codes[first]) for name, codes in self.groups.items()}
        return Units(
            means=means, counts=counts, squares=squares, cell=self.cell[first], groups=groups
        )

    def as_single_values(self) -> "Units":
        """Each unit's mean as one specimen of no group. That is right for nested groups."""
        ones = np.ones(len(self.means))
        return Units(means=self.means, counts=ones, squares=0 * ones, cell=self.cell).merged()

    @property
    def cell_counts(self) -> Array:
        return sums(self.cell, self.counts)

    @property
    def cell_means(self) -> Array:
        return np.bincount(self.cell, self.counts * self.means) / self.cell_counts

    @property
    def total_squares(self) -> float:
        mean = np.average(self.means, weights=self.counts)
        return float(self.squares.sum() + self.counts @ (self.means - mean) ** 2)


@dataclass(frozen=True)
class FTest:
    f: float
    df: int
    error_df: float

    @property
    def p_value(self) -> float:
        return float(special.fdtrc(self.df, self.error_df, self.f))


@dataclass(frozen=True, kw_only=True)
class MixedModel:
    """`design` has a row for each cell. `variances` are those of the groupings that were fitted.

    A grouping is `confounded` where the fixed means leave nothing of it to estimate. With
    `loadings` L, the variance of a contrast c grows with variance j by the sum of (L·c)² over the
    rows that j `owns`. `uncertainty` is the covariance of the variances themselves.
    """

    design: Array
    coefficients: Array
    covariance: Array
    variances: dict[Hashable, float]
    residual_variance: float
    confounded: tuple[Hashable, ...] = ()
    log_likelihood: float = 0.0
    loadings: Array
    owns: Array
    uncertainty: Array

    @cached_property
    def means(self) -> Array:
        return self.design @ self.coefficients

    def estimate(self, weights: Array) -> Mean:
        """Of a weighted sum of the cells' means."""
        contrast = weights @ self.design
        variance = float(contrast @ self.covariance @ contrast)
        return Mean(float(contrast @ self.coefficients), variance**0.5, self._df(contrast))

    def between(self, first: Array, second: Array) -> float:
        """The covariance of two weighted sums."""
        return float(first @ self.design @ self.covariance @ self.design.T @ second)

    def test(self, weights: Array) -> FTest:
        """Whether some independent weighted sums, one to a row, are all zero."""
        contrasts = weights @ self.design
        variances, directions = np.linalg.eigh(contrasts @ self.covariance @ contrasts.T)
        contrasts = directions.T @ contrasts
        f = float(np.mean((contrasts @ self.coefficients) ** 2 / variances))
        df = np.array([self._df(contrast) for contrast in contrasts])
        if df.min() <= 2:
            return FTest(f, len(df), float(df.min()))
        # F then has the mean of its squared t values (Fai and Cornelius 1996).
        return FTest(f, len(df), float(2 + 1 / np.mean(1 / (df - 2))))

    def _df(self, contrast: Array) -> float:
        gradient = self.owns @ (self.loadings @ contrast) ** 2
        variance = contrast @ self.covariance @ contrast
        return max(float(2 * variance**2 / (gradient @ self.uncertainty @ gradient)), 1.0)


def error_df(units: Units, design: Array) -> int:
    """What the fixed means and all the groups leave for the scatter of single specimens."""
    columns = np.column_stack([design[units.cell], *map(_indicators, units.groups.values())])
    return int(units.counts.sum()) - int(np.linalg.matrix_rank(columns))


def fit(units: Units, design: Array, own_scatter: bool = False) -> MixedModel | None:
    """`design` has independent columns. None where single specimens do not scatter.

    With `own_scatter`, the specimens of each cell have a variance of their own.
    """
    scale = units.total_squares / units.counts.sum()
    if scale <= (ROUNDING * np.abs(units.means).max()) ** 2:
        return None
    likelihood, confounded = _Likelihood(units, design, own_scatter).identifiable()
    floor = np.where(likelihood.is_residual, ROUNDING * scale, 0.0)
    point = likelihood.at(np.full(len(floor), scale))
    for _ in range(_MOST_STEPS):
        # Fisher's scoring, to the nearest variances that are not negative.
        size = np.sqrt(np.diag(point.expected))
        root = np.linalg.cholesky(point.expected / np.outer(size, size)).T * size
        goal = point.variances + np.linalg.solve(root, np.linalg.solve(root.T, point.score))
        step = floor + optimize.nnls(root / size, root @ (goal - floor))[0] / size - point.variances
        step = np.maximum(
            step, -point.variances * np.where(likelihood.is_residual, _FASTEST_FALL, 1)
        )
        before, point = point, likelihood.at(point.variances + step)
        while point.value < before.value - _CONVERGED and np.abs(step * size).max() > _CONVERGED:
            step /= 2
            point = likelihood.at(before.variances + step)
        if (point.variances < 2 * floor).any():
            return None
        if np.abs(step * size).max() < _CONVERGED:
            break

    # A variance of zero is taken as known, so its grouping's degrees of freedom join the rest.
    free = np.ix_(*[point.variances > 2 * floor] * 2)
    is_a_maximum = np.linalg.eigvalsh(point.observed[free]).min() > 0
    uncertainty = np.zeros_like(point.observed)
    uncertainty[free] = np.linalg.inv((point.observed if is_a_maximum else point.expected)[free])
    variances = point.variances.tolist()
    return MixedModel(
        design=design,
        coefficients=point.coefficients,
        covariance=point.covariance,
        variances=dict(zip(likelihood.units.groups, variances, strict=False)),
        residual_variance=float(point.variances[likelihood.is_residual].mean()),
        confounded=confounded,
        log_likelihood=point.value,
        loadings=point.loadings,
        owns=likelihood.owns,
        uncertainty=uncertainty,
    )


def fit_with_further_groups(
    units: Units,
    design: Array,
    candidates: Sequence[tuple[Hashable, np.ndarray, float]],
    own_scatter: bool = False,
) -> MixedModel | None:
    """Each candidate is a grouping of the units: its name, its codes and a significance level.

    They are tried in turn, and each is kept if the likelihood ratio shows it at its level.
    """
    model = fit(units, design, own_scatter)
    for name, codes, level in candidates if model else ():
        more = replace(units, groups={**units.groups, name: codes})
        larger = fit(more, design, own_scatter)
        if model and larger and larger.variances.get(name):
            ratio = 2 * (larger.log_likelihood - model.log_likelihood)
            if special.chdtrc(1, max(ratio, 0)) / 2 < level:  # a variance cannot be under zero
                units, model = more, larger
    return model


def with_known_scatter(units: Units, design: Array, variance: float, df: float) -> MixedModel:
    """For units without groups, whose variance was estimated in another way."""
    point = _Likelihood(units, design, own_scatter=False).at(np.array([variance]))
    return MixedModel(
        design=design,
        coefficients=point.coefficients,
        covariance=point.covariance,
        variances={},
        residual_variance=variance,
        loadings=point.loadings,
        owns=np.ones((1, len(units.means))),
        uncertainty=np.array([[2 * variance**2 / df]]),
    )


# The restricted likelihood


@dataclass(frozen=True, kw_only=True)
class _Point:
    """ln L at some variances, with its gradient and its expected and observed information."""

    variances: Array
    value: float
    score: Array
    expected: Array
    observed: Array
    coefficients: Array
    covariance: Array
    loadings: Array


class _Likelihood:
    """The units' means have the covariance V = Z·diag(θ)·Zᵀ, where each θ `owns` some columns of Z.

    The groupings' variances come first, then those of single specimens.
    """

    def __init__(self, units: Units, design: Array, own_scatter: bool) -> None:
        self.units, self.design, self.own_scatter = units, design, own_scatter
        blocks = [_indicators(codes) for codes in units.groups.values()]
        residual = len(blocks) + units.cell * own_scatter
        owner = np.concatenate([*(np.full(z.shape[1], j) for j, z in enumerate(blocks)), residual])
        self.z = np.column_stack([*blocks, np.diag(units.counts**-0.5)])
        self.owns = _indicators(owner).T
        self.is_residual = np.arange(len(self.owns)) >= len(blocks)
        self.squares = np.bincount(residual, units.squares)
        self.df = np.bincount(residual, units.counts - 1)

    def at(self, variances: Array) -> _Point:
        # Slow to import, and most campaigns have neither batches nor crossed factors.
        from statsmodels.regression.linear_model import GLS

        x, z, owns = self.design[self.units.cell], self.z, self.owns
        model = GLS(self.units.means, x, sigma=(z * (variances @ owns)) @ z.T, hasconst=True)
        found = model.fit()
        covariance, white_z = found.normalized_cov_params, model.whiten(z)
        z_x = white_z.T @ model.wexog
        loadings = z_x @ covariance
        # Zᵀ·P·Z and Zᵀ·P·y, with P = V⁻¹ less its projection on the fixed means.
        z_p_z, z_p_y = white_z.T @ white_z - loadings @ z_x.T, white_z.T @ found.wresid
        within = np.where(self.is_residual, variances, 1.0)
        df, squares = self.df, self.squares / within
        whitening = np.diag(np.atleast_2d(model.cholsigmainv))
        log_determinants = -2 * np.log(whitening).sum() - np.linalg.slogdet(covariance)[1]
        expected = owns @ z_p_z**2 @ owns.T / 2 + np.diag(df / within**2) / 2
        average = (owns * z_p_y) @ z_p_z @ (owns * z_p_y).T + np.diag(squares / within**2)
        return _Point(
            variances=variances,
            value=-float(log_determinants + found.ssr + df @ np.log(within) + squares.sum()) / 2,
            score=(owns @ (z_p_y**2 - np.diag(z_p_z)) + (squares - df) / within) / 2,
            expected=expected,
            observed=average - expected,
            coefficients=found.params,
            covariance=covariance,
            loadings=loadings,
        )

    def identifiable(self) -> tuple["_Likelihood", tuple[Hashable, ...]]:
        """Without the groupings that cannot be told from the rest; and the confounded ones."""
        names = list(self.units.groups)
        if not names:
            return self, ()
        information = self.at(self.is_residual.astype(float)).expected
        size = np.sqrt(np.maximum(np.diag(information), 0))
        confounded = [j for j in range(len(names)) if size[j] < 1e-6]
        kept = np.flatnonzero(self.is_residual).tolist()
        for j in (j for j in range(len(names)) if j not in confounded):
            trial = [*kept, j]
            scaled = information[np.ix_(trial, trial)] / np.outer(size[trial], size[trial])
            if np.linalg.eigvalsh(scaled).min() > _NEGLIGIBLE:
                kept = trial
        groups = {name: self.units.groups[name] for j, name in enumerate(names) if j in kept}
        likelihood = _Likelihood(replace(self.units, groups=groups), self.design, self.own_scatter)
        return likelihood, tuple(names[j] for j in confounded)


def _indicators(codes: np.ndarray) -> Array:
    return (codes[:, None] == np.arange(codes.max() + 1)).astype(float)
