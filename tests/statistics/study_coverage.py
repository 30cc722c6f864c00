"""How often retention intervals cover, and how often equivalence rejects a sound batch.

`python tests/statistics/study_coverage.py` prints those tables of docs/statistics.md.
"""

import numpy as np

from lapshear.analysis.statistics.fieller import Mean, ratio_interval
from lapshear.analysis.statistics.lot_acceptance import acceptance_factors, false_rejection

# Specimens and CV of the baseline, the same of the aged series, and the true retention.
DESIGNS = [
    (3, 0.05, 3, 0.05, 0.8),
    (5, 0.05, 5, 0.05, 0.8),
    (5, 0.04, 5, 0.25, 0.4),
    (5, 0.15, 5, 0.15, 0.8),
    (10, 0.05, 3, 0.15, 0.6),
    (3, 0.10, 10, 0.05, 0.9),
]


def retention_coverage(base_n, base_cv, n, cv, retention, runs):
    """The share of 95 % intervals that hold the true ratio. One that is not given is a miss."""
    rng = np.random.default_rng(2)

    def mean(true, cv, n):
        x = true * rng.normal(1, cv, n)
        return Mean(x.mean(), x.std(ddof=1) / np.sqrt(n), n - 1)

    spans = [
        ratio_interval(mean(retention, cv, n), mean(1, base_cv, base_n), 0.95) for _ in range(runs)
    ]
    return np.mean([span is not None and span[0] <= retention <= span[1] for span in spans])


def rejection_rate(n, baseline_n, runs, batch_share=0.0):
    """Of sound batches. The baseline has batches of six; without `baseline_n` it is exact."""
    rng = np.random.default_rng(3)

    def batches(count, size):
        between = np.sqrt(batch_share) * rng.normal(size=(runs, count, 1))
        within = np.sqrt(1 - batch_share) * rng.normal(size=(runs, count, size))
        return (between + within).reshape(runs, -1)

    mean, sd = 0.0, 1.0
    if baseline_n:
        base = batches(baseline_n // 6, 6)
        mean, sd = base.mean(axis=1), base.std(axis=1, ddof=1)
    x, (k1, k2) = batches(1, n), acceptance_factors(n)
    return np.mean((x.min(axis=1) < mean - k1 * sd) | (x.mean(axis=1) < mean - k2 * sd))


if __name__ == "__main__":
    for design in DESIGNS:
        print(design, f"{100 * retention_coverage(*design, 20_000):.1f}")
    for n in (3, 5, 9):
        cells = [f"{100 * rejection_rate(n, None, 100_000):.1f}"]
        cells += [
            f"{100 * rejection_rate(n, m, 100_000):.1f} ({100 * false_rejection(n, m):.1f})"
            for m in (54, 18, 6)
        ]
        cells.append(f"{100 * rejection_rate(n, 18, 100_000, 0.25):.1f}")
        print(f"| {n} | {' | '.join(cells)} |")
