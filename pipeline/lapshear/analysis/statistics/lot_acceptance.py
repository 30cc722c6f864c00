"""Whether a batch matches a baseline, by its mean and its minimum together (Vangel 2002).

A batch fails if its minimum is under mean − k1·s or its mean under mean − k2·s, with the
baseline's mean and deviation. Of a normal population's batches a share ALPHA fails, as many by one
rule as by the other. Vangel approximates the joint distribution; here it is found by inverting
the characteristic function of a sum of truncated normal values.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

ALPHA = 0.05
FEWEST = 3  # specimens in a baseline

_STEP = 0.1
_FREQUENCIES = np.arange(_STEP / 2, 40, _STEP)  # times √n
_FARTHEST = 30.0  # standard errors: the step resolves no more, and nothing changes past it


@dataclass(frozen=True)
class Limits:
    minimum: float
    mean: float


def acceptance_limits(mean: float, sd: float, n: int) -> Limits:
    """For a batch of `n` specimens, against a baseline of this mean and deviation."""
    k1, k2 = acceptance_factors(n)
    return Limits(mean - k1 * sd, mean - k2 * sd)


@lru_cache(maxsize=1024)
def acceptance_factors(n: int, alpha: float = ALPHA) -> tuple[float, float]:
    """k1 for the minimum and k2 for the mean."""

    def factors(each: float) -> tuple[float, float]:
        """At which either rule alone fails a share `each`."""
        k1 = -special.ndtri(-np.expm1(np.log1p(-each) / n))
        return float(k1), float(-special.ndtri(each) / np.sqrt(n))

    def excess(each: float) -> float:
        k1, k2 = factors(each)
        return float(1 - _passing(-k1, -k2, n) - alpha)

    return factors(alpha if n == 1 else optimize.brentq(excess, alpha / 2, alpha, xtol=1e-12))


@lru_cache(maxsize=1024)
def false_rejection(n: int, baseline_n: int) -> float:
    """The share of sound batches that fail, given that the baseline is a sample too.

    It tends to ALPHA as the baseline grows. Scatter between batches raises it further.
    """
    nodes, weights = special.roots_hermitenorm(8)
    weights = weights / weights.sum()
    df = baseline_n - 1
    mean = nodes[:, None] / np.sqrt(baseline_n)
    sd = np.sqrt(special.chdtri(df, special.ndtr(nodes)) / df)
    k1, k2 = acceptance_factors(n)
    return float(1 - weights @ _passing(mean - k1 * sd, mean - k2 * sd, n) @ weights)


def _passing(least: ArrayLike, least_mean: ArrayLike, n: int) -> np.ndarray:
    """P(minimum ≥ least and mean ≥ least_mean) for n standard normal values (Gil-Pelaez 1951)."""
    if n == 1:
        return special.ndtr(-np.maximum(least, least_mean))
    reach = _FARTHEST / np.sqrt(n)
    a = np.maximum(least, -10.0)[..., None]
    b = np.clip(least_mean, -reach, reach)[..., None]
    t = _FREQUENCIES / np.sqrt(n)
    # ∫ φ(x)·exp(it(x − b)) dx from a upwards
    one = np.exp(-(a**2) / 2 + 1j * t * (a - b)) * special.wofz((t + 1j * a) / np.sqrt(2)) / 2
    integral = ((one**n).imag / _FREQUENCIES).sum(axis=-1) * _STEP
    return special.ndtr(-a[..., 0]) ** n / 2 + integral / np.pi
