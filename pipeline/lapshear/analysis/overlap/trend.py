"""Polynomial trends against the overlap, by ordinary least squares."""

from dataclasses import replace

import numpy as np
from scipy import special
from statsmodels.regression.linear_model import OLS

from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Bands, Trend
from lapshear.mechanics.values import Array

_BAND_POINTS = 41


def fit_trend(
    quantity: str, values: Array, degree: int, sample: Sample, confidence: float
) -> Trend:
    """The degree is lowered until one overlap is spare to test it; two overlaps give a line."""
    degree = max(1, min(degree, len(sample.overlaps) - 2))
    longest, powers = sample.overlaps[-1], np.arange(degree, -1, -1)
    result = OLS(values, np.vander(sample.overlap / longest, degree + 1)).fit()
    to_mm, to_lambda = longest ** -powers.astype(float), (sample.width / longest) ** powers
    trend = Trend(
        quantity=quantity,
        degree=degree,
        n=len(values),
        coefficients=tuple((result.params * to_mm).tolist()),
        coefficients_lambda_p=tuple((result.params * to_lambda).tolist()),
    )
    if result.df_resid < 1 or np.ptp(values) <= 1e-12 * values.max():
        return trend

    grid = np.linspace(sample.overlaps[0], longest, _BAND_POINTS)
    at_grid = result.get_prediction(np.vander(grid / longest, degree + 1))
    t = special.stdtrit(result.df_resid, (1 + confidence) / 2)
    covariance = result.cov_params() * np.outer(to_mm, to_mm)
    f, p = _lack_of_fit(result.resid, degree + 1, sample)
    return replace(
        trend,
        standard_errors=tuple((result.bse * to_mm).tolist()),
        standard_errors_lambda_p=tuple((result.bse * to_lambda).tolist()),
        covariance=tuple(map(tuple, covariance.tolist())),
        r_squared=float(result.rsquared),
        lack_of_fit_f=f,
        lack_of_fit_p=p,
        bands=Bands(*(tuple(a.tolist()) for a in (grid, t * at_grid.se_mean, t * at_grid.se_obs))),
    )


def _lack_of_fit(residuals: Array, terms: int, sample: Sample) -> tuple[float | None, float | None]:
    """F and p of the trend's misses at the overlaps against the scatter of their replicates."""
    spare, misses = len(sample.overlaps) - terms, sample.mean_of(residuals)
    pure = ((residuals - misses[sample.group]) ** 2).sum()
    if spare < 1 or not sample.pooled_cv or pure <= 1e-12 * (residuals**2).sum():
        return None, None
    f = (sample.counts * misses**2).sum() / spare / (pure / sample.replicates)
    return float(f), float(special.fdtrc(spare, sample.replicates, f))
