"""The two-parameter Weibull distribution: its fit, and Lawless's exact conditional bound.

ln x has the smallest-extreme-value distribution, with location u = ln(scale) and spread
b = 1/shape. Given the residuals a = (ln x − û)/b̂, the ratio z = b̂/b has the density

    h(z) ∝ z^(n−2) · exp(z·Σa) / (Σ exp(z·a))^n,

and exp(û − t·b̂) lies below the quantile that a share p exceeds with probability

    ∫ h(z) · P(n, −ln p · exp(t·z) · Σ exp(z·a)) dz,

where P is the regularised lower incomplete gamma function.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

_BLOCK = 2**16  # array elements held at once while summing over specimens


@dataclass(frozen=True, eq=False)
class WeibullFit:
    location: float  # û
    spread: float  # b̂
    residuals: np.ndarray  # a

    def bound(self, p: float, confidence: float) -> float:
        z, weight, log_sum = self._quadrature
        n = self.residuals.size
        offset = np.log(-np.log(p)) + log_sum

        def excess(t: float) -> float:
            argument = np.exp(np.minimum(offset + t * z, 700))
            return weight @ special.gammainc(n, argument) - confidence

        # At each node P reaches the confidence at a known t; the mixture's root lies among those.
        roots = (np.log(special.gammaincinv(n, confidence)) - offset) / z
        low, high = roots.min() - 1, roots.max() + 1
        near = 10 * (1 + abs(roots[weight.argmax()]))
        if near < high and excess(near) > 0:
            high = near
        t = optimize.brentq(excess, low, high, xtol=1e-10)
        return float(np.exp(self.location - t * self.spread))

    @cached_property
    def _quadrature(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Nodes z evenly spaced in ln z, their weights h(z)·dz, and ln Σ exp(z·a)."""
        a = self.residuals
        n, top = a.size, a.max()
        width = 1 / np.sqrt(n + np.exp(a) @ a**2)  # about the standard deviation of ln z
        # Towards zero the density falls only as z^(n−1), so small samples need a long left tail.
        log_z = np.arange(-9 * width - 20 / (n - 1), 9 * width, width / 7)
        z = np.exp(log_z)
        below_top, rows = a - top, max(1, _BLOCK // n)
        sums = [
            np.exp(np.outer(z[i : i + rows], below_top)).sum(axis=1) for i in range(0, z.size, rows)
        ]
        log_sum = z * top + np.log(np.concatenate(sums))
        log_weight = (n - 1) * log_z + z * a.sum() - n * log_sum
        weight = np.exp(log_weight - log_weight.max())
        return z, weight / weight.sum(), log_sum


def fit_weibull(x: np.ndarray) -> WeibullFit:
    """Maximum likelihood, for positive values that are not all equal."""
    log_x = np.log(x)
    top = log_x.max()
    unit = (top - log_x).mean()
    y = (log_x - top) / unit  # at most 0, with mean −1: nothing overflows at any shape

    def score(spread: float) -> float:
        weight = np.exp(y / spread)
        return weight @ y / weight.sum() + 1 - spread

    # The weighted mean of y lies between −spread·ln n and 0, which brackets the root.
    spread = optimize.brentq(score, 0.5 / (1 + np.log(x.size)), 1.5, xtol=1e-13)
    location = spread * np.log(np.exp(y / spread).mean())
    return WeibullFit(float(top + unit * location), float(unit * spread), (y - location) / spread)
