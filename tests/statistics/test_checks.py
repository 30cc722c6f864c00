"""The tests behind the diagnostics, against scipy, a plain loop, or their false-alarm rate."""

import numpy as np
import pytest
from scipy import stats

from lapshear.analysis.statistics import goodness_of_fit
from lapshear.analysis.statistics.batch_variability import k_sample_anderson_darling
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.levene import levene
from lapshear.analysis.statistics.outliers import find_outliers
from lapshear.analysis.statistics.weibull import fit_weibull


def shuffled_batches(sizes, step):
    rng = np.random.default_rng(3)
    code = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    x = np.round(rng.normal(5000 + 40 * code, 200) / step) * step
    return Batches(x, code), [x[code == i] for i in range(len(sizes))]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("step", [0.001, 150])
@pytest.mark.parametrize("sizes", [[4, 5], [1, 6, 3, 8], [20_000, 30_000, 7]])
def test_k_sample_statistic_matches_scipy_with_and_without_ties(sizes, step):
    batches, groups = shuffled_batches(sizes, step)
    ours, theirs = k_sample_anderson_darling(batches), stats.anderson_ksamp(groups)
    assert (ours.statistic - len(sizes) + 1) / ours.sigma == pytest.approx(theirs.statistic)
    assert ours.p_value == pytest.approx(theirs.pvalue, rel=0.05)


@pytest.mark.parametrize("step", [0.001, 150])
def test_levene_matches_scipy(step):
    batches, groups = shuffled_batches([3, 6, 7], step)
    assert levene(batches) == pytest.approx(tuple(stats.levene(*groups, center="median")))


def outliers_by_loop(x):
    left = list(range(x.size))
    while (n := len(left)) > 2:
        residual = np.abs(stats.zscore(x[left], ddof=1))
        t = stats.t.isf(0.025 / n, n - 2)
        if residual.max() <= (n - 1) * t / np.sqrt(n * (n - 2 + t**2)):
            break
        left.pop(residual.argmax())
    return ~np.isin(np.arange(x.size), left)


def test_outliers_match_a_plain_loop_in_every_batch():
    rng = np.random.default_rng(4)
    code = rng.permutation(np.repeat(np.arange(40), np.arange(1, 41)))
    x = 5000 + 50 * rng.standard_cauchy(code.size)
    x[0] = 1e15
    flagged = find_outliers(Batches(x, code))
    assert flagged.sum() > 40
    for i in range(40):
        assert (flagged[code == i] == outliers_by_loop(x[code == i])).all()


@pytest.mark.parametrize(
    ("rejects", "population", "alpha"),
    [
        (lambda x: goodness_of_fit.normal_osl(x) <= 0.05, stats.norm(50, 4), 0.05),
        (lambda x: goodness_of_fit.lognormal_osl(x) <= 0.05, stats.lognorm(0.5), 0.05),
        (lambda x: goodness_of_fit.weibull_osl(fit_weibull(x)) <= 0.05, stats.weibull_min(9), 0.05),
        (lambda x: find_outliers(Batches(x, np.zeros(18, int))).any(), stats.norm(), 0.05),
        (
            lambda x: k_sample_anderson_darling(Batches(x, np.arange(18) % 3)).differ,
            stats.norm(),
            0.025,
        ),
    ],
    ids=["normal", "lognormal", "weibull", "outliers", "batches"],
)
def test_false_alarms_come_at_the_stated_rate(rejects, population, alpha):
    samples = population.rvs((2000, 18), random_state=np.random.default_rng(5))
    rate = np.mean([rejects(x) for x in samples])
    assert rate == pytest.approx(alpha, abs=3 * np.sqrt(alpha * (1 - alpha) / 2000))
