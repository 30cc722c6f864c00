"""Whether the batches of a level share one distribution, so that they can be pooled.

The main test is Scholz and Stephens's k-sample Anderson-Darling test. scipy's `anderson_ksamp`
gives the same statistic, but takes time in proportion to batches times specimens, and warns
whenever the p-value leaves its table.

That test works on ranks, so it can miss one small batch however weak that is. A t-test of the
weakest batch against the others covers this.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics.batches import Batches

ALPHA = 0.025
FEWEST = 4  # the statistic's variance is undefined below this
WEAKEST_ALPHA = 0.01  # of the t-test, for all batches together
FAR_BELOW = 0.10  # the least shortfall of a batch that stands apart

# Upper percentage points of the standardised statistic: b0 + b1/√m + b2/m, with m = k − 1.
_LEVELS = np.array([0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001])
_B0 = np.array([0.675, 1.281, 1.645, 1.96, 2.326, 2.573, 3.085])
_B1 = np.array([-0.245, 0.25, 0.678, 1.149, 1.822, 2.364, 3.615])
_B2 = np.array([-0.105, -0.305, -0.362, -0.391, -0.396, -0.345, -0.154])


@dataclass(frozen=True)
class KSampleTest:
    statistic: float  # A²akN, the form that allows ties
    sigma: float  # its standard deviation where the batches are alike
    adk: float  # the handbook's scaling, A²akN / (k − 1)
    critical: float  # of adk, at ALPHA
    p_value: float  # held to the table's range, 0.001 to 0.25

    @property
    def differ(self) -> bool:
        return self.adk > self.critical


def k_sample_anderson_darling(batches: Batches) -> KSampleTest:
    """Needs scatter, two batches, FEWEST values, and more values than batches."""
    m = batches.count - 1
    statistic, sigma = _statistic(batches), _sigma(batches.sizes)
    points = m + sigma * (_B0 + _B1 / np.sqrt(m) + _B2 / m)
    p_value = np.exp(np.interp(statistic, points, np.log(_LEVELS)))
    critical = points[_LEVELS == ALPHA].item()
    return KSampleTest(statistic, sigma, statistic / m, critical / m, float(p_value))


def can_tell_apart(batches: Batches) -> bool:
    """Whether the test would reject if these values fell into batches that did not overlap.

    It works on ranks, so it cannot with two batches of three, however far apart they lie.
    """
    ascending = np.sort(batches.sizes)
    sizes = np.concatenate([ascending[::2], ascending[1::2][::-1]])  # the smallest at the ends
    code, ordered = np.repeat(np.arange(sizes.size), sizes), np.sort(batches.x)
    return any(k_sample_anderson_darling(Batches(x, code)).differ for x in (ordered, ordered[::-1]))


def _statistic(batches: Batches) -> float:
    """(N−1)/N² · Σj lj · Σi (N·Mij − ni·Bj)²/ni / (Bj·(N − Bj) − N·lj/4).

    lj values equal the j-th distinct one. Bj counts the values below it, and half of those equal
    to it; Mij does the same within batch i. As Σi Mij = Bj, the inner sum is
    N²·Σi Mij²/ni − N·Bj², and Σi Mij²/ni can be accumulated along j.
    """
    n, sizes = batches.x.size, batches.sizes
    _, j, ties = np.unique(batches.x, return_inverse=True, return_counts=True)
    b = np.cumsum(ties) - ties / 2
    cells, equal = np.unique(batches.code * ties.size + j, return_counts=True)
    i, j = np.divmod(cells, ties.size)
    below = np.cumsum(equal) - equal - batches.starts[i]
    whole_step = np.bincount(j, ((below + equal) ** 2 - below**2) / sizes[i])
    half_step = np.bincount(j, ((below + equal / 2) ** 2 - below**2) / sizes[i])
    squares = np.cumsum(whole_step) - whole_step + half_step
    terms = ties * (n * squares - b**2) / (b * (n - b) - n * ties / 4)
    return max(0.0, float((n - 1) / n * terms.sum()))


def _sigma(sizes: np.ndarray) -> float:
    n, k = float(sizes.sum()), sizes.size
    big_h = (1 / sizes).sum()
    harmonic = np.cumsum(1 / np.arange(1, n))
    h = harmonic[-1]
    g = ((h - harmonic[:-1]) / (n - np.arange(1, n - 1))).sum()
    a = (4 * g - 6) * (k - 1) + (10 - 6 * g) * big_h
    b = (2 * g - 4) * k**2 + 8 * h * k + (2 * g - 14 * h - 4) * big_h - 8 * h + 4 * g - 6
    c = (6 * h + 2 * g - 2) * k**2 + (4 * h - 4 * g + 6) * k + (2 * h - 6) * big_h + 4 * h
    d = (2 * h + 6) * k**2 - 4 * h * k
    return float(np.sqrt((a * n**3 + b * n**2 + c * n + d) / ((n - 1) * (n - 2) * (n - 3))))


@dataclass(frozen=True)
class WeakestBatch:
    code: int
    shortfall: float  # of its mean, as a share of the others' mean
    stands_apart: bool


def weakest_batch(batches: Batches) -> WeakestBatch:
    """Needs two batches, scatter, and values that are not negative."""
    code = int(batches.means.argmin())
    own, others = batches.x[batches.code == code], batches.x[batches.code != code]
    gap = others.mean() - own.mean()
    df = max(batches.x.size - 2, 1)
    # The others' scatter includes that between their batches.
    variance = (own.var() * own.size + others.var() * others.size) / df
    error = np.sqrt(variance * (1 / own.size + 1 / others.size))
    critical = special.stdtrit(df, 1 - WEAKEST_ALPHA / batches.count)
    shortfall = float(gap / others.mean())
    # A batch of one weak specimen is left to the outlier test.
    stands_apart = own.size > 1 and shortfall > FAR_BELOW and gap > critical * error
    return WeakestBatch(code, shortfall, bool(stands_apart))
