"""How often the whole selection of a method gives a safe B-basis value.

`python tests/statistics/basis_coverage.py` prints the tables of docs/statistics.md.
"""

import numpy as np
from scipy import stats

from lapshear.analysis.statistics import compare_groups, level_statistics
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.random_effects import anova_bound

MEAN, SD = 5000.0, 400.0
POPULATIONS = {
    "normal": stats.norm(MEAN, SD),
    "lognormal": stats.lognorm(0.08, scale=MEAN),
    "weibull": stats.weibull_min(15, scale=MEAN),
}


def flow_coverage(population, batches, size, runs, batch_share=0.0):
    """The share of B-basis values at or below the 10 % quantile, and the share that fails below
    the value in the worst campaign of twenty (10 % if the claim held).

    `batch_share` of a normal population's variance lies between batches. Levels that get no
    allowable count as safe.
    """
    rng = np.random.default_rng(1)
    distribution = POPULATIONS[population]
    x = distribution.rvs((runs, batches, size), random_state=rng)
    if batch_share:
        shift = rng.normal(0, SD * np.sqrt(batch_share), (runs, batches, 1))
        x = MEAN + np.sqrt(1 - batch_share) * (x - MEAN) + shift
    labels = [str(i) for i in range(batches) for _ in range(size)]
    values = [level_statistics(run.ravel(), batch=labels).b_basis or 0.0 for run in x]
    failing = distribution.cdf(values)
    return np.mean(failing <= 0.1), np.quantile(failing, 0.95)


def anova_coverage(sizes, batch_share, runs):
    """The same for the ANOVA method alone, applied whether or not the batches seem to differ."""
    rng = np.random.default_rng(2)
    code = np.repeat(np.arange(len(sizes)), sizes)
    x = np.sqrt(batch_share) * rng.normal(size=(runs, len(sizes)))[:, code]
    x += np.sqrt(1 - batch_share) * rng.normal(size=x.shape)
    bounds = np.array([anova_bound(Batches(run, code), 0.9, 0.95) for run in x])
    return np.mean(bounds <= stats.norm.ppf(0.1))


def false_differences(groups, size, runs):
    """How often any pair differs, among groups of one mean whose scatter spans a factor of 3."""
    rng = np.random.default_rng(1)
    x = rng.normal(MEAN, np.linspace(100, 300, groups)[:, None], (runs, groups, size))
    results = (compare_groups({str(i): group for i, group in enumerate(run)}) for run in x)
    return np.mean([any(pair.differs for pair in result.pairs) for result in results])


if __name__ == "__main__":
    rows = [(name, 0.0) for name in POPULATIONS] + [("normal", 0.25), ("normal", 0.5)]
    for name, share in rows:
        designs = [(1, 3), (1, 5), (1, 10), (3, 6), (5, 11)]
        cells = [flow_coverage(name, *design, 4000, share) for design in designs]
        print(name, share, *(f"{100 * c:.1f} ({100 * worst:.0f})" for c, worst in cells), sep=" | ")
    for sizes in ([6] * 2, [6] * 3, [1, 4, 5, 9], [11] * 5, [6] * 10):
        cells = [anova_coverage(sizes, share, 20_000) for share in (0, 0.25, 0.5, 0.9, 1)]
        print(sizes, *(f"{100 * cell:.1f}" for cell in cells), sep=" | ")
    for groups in (3, 10, 30):
        cells = [false_differences(groups, size, 2000) for size in (2, 3, 5, 10, 20)]
        print(groups, *(f"{100 * cell:.1f}" for cell in cells), sep=" | ")
