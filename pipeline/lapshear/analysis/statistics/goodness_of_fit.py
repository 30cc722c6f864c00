"""Anderson-Darling tests of fit, as observed significance levels (OSL) by CMH-17's formulas."""

import numpy as np
from scipy import special

from lapshear.analysis.statistics.weibull import WeibullFit

ALPHA = 0.05
FEWEST = 5  # the normal test is undefined for three values, and passes any four


def _anderson_darling(log_cdf: np.ndarray, log_survival: np.ndarray) -> float:
    """A², from ln F and ln(1 − F) at the sorted values."""
    n = log_cdf.size
    return float(-n - np.arange(1, 2 * n, 2) @ (log_cdf + log_survival[::-1]) / n)


def normal_osl(x: np.ndarray) -> float:
    n = x.size
    z = (np.sort(x) - x.mean()) / x.std(ddof=1)
    ad = (1 + 4 / n - 25 / n**2) * _anderson_darling(special.log_ndtr(z), special.log_ndtr(-z))
    return float(special.expit(0.48 - 0.78 * np.log(ad) - 4.58 * ad))


def lognormal_osl(x: np.ndarray) -> float:
    return normal_osl(np.log(x))


def weibull_osl(fit: WeibullFit) -> float:
    hazard = np.exp(np.maximum(np.sort(fit.residuals), -700))
    ad = (1 + 0.2 / np.sqrt(hazard.size)) * _anderson_darling(np.log(-np.expm1(-hazard)), -hazard)
    return float(special.expit(0.10 - 1.24 * np.log(ad) - 4.48 * ad))
