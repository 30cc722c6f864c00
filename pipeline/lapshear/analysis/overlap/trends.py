"""Trends against the overlap: polynomials, the saturating curve, and whether to believe them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from lapshear.analysis.overlap.series_data import SeriesData
from lapshear.analysis.results.fits import Bands, Saturation, Trend
from lapshear.analysis.scatter import USUAL_CV, chance_gap
from lapshear.findings import NOTHING, Finding, caution
from lapshear.mechanics.values import Array
from lapshear.settings import FitSettings

_BAND_POINTS = 41
_SHARPNESSES = (0.7, 1, 1.4, 2, 3, 4.5, 7, 12, 30)
# Three overlaps can test only two parameters. This sharpness is close to shear lag's tanh.
_FIXED_SHARPNESS = 3
# A curve may stray from the tests by this share of the top load.
_LEEWAY = 0.05
# A smaller drop from the peak is the waviness of a plateau.
_LEAST_FALL = 0.10


def fine_overlaps(overlaps: Array) -> Array:
    """Close points that span the tested overlaps and include them."""
    return np.union1d(np.geomspace(overlaps[0], overlaps[-1], 200)[1:-1], overlaps)


# Polynomials, by ordinary least squares


def fit_trends(rows: pd.DataFrame, data: SeriesData, settings: FitSettings) -> tuple[Trend, ...]:
    """The force's polynomial, then those of the stresses. `rows` are the ones behind `data`."""
    force = _fit_polynomial("force_N", data.force, settings.force_degree, data, settings.confidence)
    trends = [replace(force, doubt=_why_not_credible(force, data))]
    stresses = ["tau_MPa", "tau_red_MPa"] if rows["tau_red_MPa"].notna().all() else ["tau_MPa"]
    for name in stresses:
        values = rows[name].to_numpy()
        trends.append(
            _fit_polynomial(name, values, settings.stress_degree, data, settings.confidence)
        )
    return tuple(trends)


def _fit_polynomial(
    quantity: str, values: Array, degree: int, data: SeriesData, confidence: float
) -> Trend:
    """The degree is lowered until one overlap is spare to test it; two overlaps give a line."""
    from statsmodels.regression.linear_model import OLS  # slow to import, and only `fit` needs it

    degree = max(1, min(degree, len(data.overlaps) - 2))
    longest = data.overlaps[-1]
    result = OLS(values, np.vander(data.overlap / longest, degree + 1)).fit()
    powers = np.arange(degree, -1, -1)
    to_mm = longest ** -powers.astype(float)
    to_lambda = (data.width / longest) ** powers
    trend = Trend(
        quantity=quantity,
        degree=degree,
        n=len(values),
        coefficients=tuple((result.params * to_mm).tolist()),
        coefficients_lambda_p=tuple((result.params * to_lambda).tolist()),
    )
    if result.df_resid < 1 or np.ptp(values) <= 1e-12 * values.max():
        return trend

    grid = np.linspace(data.overlaps[0], longest, _BAND_POINTS)
    at_grid = result.get_prediction(np.vander(grid / longest, degree + 1))
    t = special.stdtrit(result.df_resid, (1 + confidence) / 2)
    covariance = result.cov_params() * np.outer(to_mm, to_mm)
    f, p = _lack_of_fit(result.resid, degree + 1, data)
    return replace(
        trend,
        standard_errors=tuple((result.bse * to_mm).tolist()),
        standard_errors_lambda_p=tuple((result.bse * to_lambda).tolist()),
        covariance=tuple(map(tuple, covariance.tolist())),
        r_squared=float(result.rsquared),
        lack_of_fit_f=f,
        lack_of_fit_p=p,
        bands=Bands(
            overlap_mm=tuple(grid.tolist()),
            confidence=tuple((t * at_grid.se_mean).tolist()),
            prediction=tuple((t * at_grid.se_obs).tolist()),
        ),
    )


def _lack_of_fit(
    residuals: Array, terms: int, data: SeriesData
) -> tuple[float | None, float | None]:
    """F and p of the trend's misses at the overlaps against the scatter of their replicates."""
    spare = len(data.overlaps) - terms
    misses = data.mean_of(residuals)
    pure_error = ((residuals - misses[data.group]) ** 2).sum()
    if spare < 1 or not data.pooled_cv or pure_error <= 1e-12 * (residuals**2).sum():
        return None, None
    f = (data.counts * misses**2).sum() / spare / (pure_error / data.replicate_df)
    return float(f), float(special.fdtrc(spare, data.replicate_df, f))


# The saturating curve, which rises to a plateau and, unlike a cubic, cannot invent a peak


def fit_saturation(data: SeriesData) -> Saturation:
    """Least squares in the parameters' logarithms, from the best curve of a grid."""
    from lmfit import Parameters, minimize  # slow to import, and it takes three overlaps to need it

    guess = saturation_on_grid(data, data.means[np.newaxis])
    top, sharpnesses = data.means.max(), _sharpnesses(data)
    start = Parameters()
    for name, value, low, high in (
        ("log_plateau", guess.plateau_N, top / 1e6, top * 1e3),
        ("log_knee", guess.knee_mm, *_knee_range(data)),
        ("log_sharpness", guess.sharpness, sharpnesses[0], sharpnesses[-1]),
    ):
        # The margin keeps a guess on the grid's edge inside its bounds, and those apart.
        bounds = {"min": np.log(low) - 1e-9, "max": np.log(high) + 1e-9}
        start.add(name, np.log(value).item(), vary=low < high, **bounds)
    weights = np.sqrt(data.counts) / top

    def curve(logarithms: Parameters) -> Saturation:
        return Saturation(*np.exp([one.value for one in logarithms.values()]).tolist())

    def residuals(logarithms: Parameters) -> Array:
        return (curve(logarithms).force(data.overlaps) - data.means) * weights

    # lmfit always adds standard errors, which a straight or level load leaves undefined.
    with np.errstate(invalid="ignore", divide="ignore"):
        return curve(minimize(residuals, start, method="least_squares").params)


def saturation_on_grid(data: SeriesData, means: Array) -> Saturation:
    """For each row of `means`, the best of a grid of curves; its parameters are columns."""
    knees, sharpnesses = np.meshgrid(np.geomspace(*_knee_range(data), 160), _sharpnesses(data))
    knees, sharpnesses = knees.reshape(-1, 1), sharpnesses.reshape(-1, 1)
    shapes = Saturation(1.0, knees, sharpnesses).force(data.overlaps)
    norms = shapes**2 @ data.counts
    products = (means * data.counts) @ shapes.T
    best = np.argmax(products**2 / norms, axis=1)
    plateau = products[np.arange(len(means)), best] / norms[best]
    return Saturation(plateau[:, np.newaxis], knees[best], sharpnesses[best])


def _knee_range(data: SeriesData) -> tuple[float, float]:
    return data.overlaps[0] / 20, data.overlaps[-1] * 20


def _sharpnesses(data: SeriesData) -> tuple[float, ...]:
    return _SHARPNESSES if len(data.overlaps) > 3 else (_FIXED_SHARPNESS,)


# Whether a curve can be believed, and whether the load falls


def _why_not_credible(force_trend: Trend, data: SeriesData) -> Finding:
    x, overlaps = fine_overlaps(data.overlaps), data.overlaps
    curve = np.polyval(force_trend.coefficients, x)
    if curve.min() < 0:
        return caution("polynomial-negative")
    at_tests = np.polyval(force_trend.coefficients, overlaps)
    right = np.clip(np.searchsorted(overlaps, x), 1, len(overlaps) - 1)
    neighbours = np.array([at_tests[right - 1], at_tests[right]])
    swing = np.abs(curve - np.clip(curve, neighbours.min(axis=0), neighbours.max(axis=0)))
    if (swing > _LEEWAY * data.means.max()).any():
        return caution("polynomial-swings")
    return caution("polynomial-misses-means") if misses_the_means(at_tests, data) else NOTHING


def misses_the_means(forces: np.ndarray, data: SeriesData) -> bool:
    """Whether a curve's forces at the tested overlaps are off by more than leeway and chance."""
    chance = np.array([chance_gap(_cv(data), n, np.inf) for n in data.counts]) * data.means
    return bool((np.abs(forces - data.means) > _LEEWAY * data.means.max() + chance).any())


def fall_from_peak(data: SeriesData) -> float | None:
    """The share of the top mean load that is lost at the longest overlap, if that is no chance."""
    top = int(data.means.argmax())
    fall = float(1 - data.means[-1] / data.means[top])
    chance = chance_gap(_cv(data), data.counts[top], data.counts[-1])
    return fall if fall > max(_LEAST_FALL, chance) else None


def _cv(data: SeriesData) -> float:
    return data.pooled_cv if data.replicate_df >= 2 else USUAL_CV
