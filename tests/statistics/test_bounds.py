"""Each tolerance bound against scipy, a closed form, or its own claim in simulation."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from lapshear.analysis.statistics import nonparametric, normal_factor
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.normal import lognormal_bound, normal_bound
from lapshear.analysis.statistics.random_effects import anova_bound, mean_error
from lapshear.analysis.statistics.weibull import fit_weibull


def weibull_bound(x, p, confidence):
    return fit_weibull(x).bound(p, confidence)


def hanson_koopmans_bound(x, p, confidence):
    r = nonparametric.optimum_order(x.size, p, confidence) if p == 0.9 else x.size
    return nonparametric.hanson_koopmans_bound(x, r, p, confidence)


def coverage(bound, population, n, p, runs):
    samples = population.rvs((runs, n), random_state=np.random.default_rng(n))
    return np.mean(np.array([bound(x, p, 0.95) for x in samples]) <= population.ppf(1 - p))


def three_errors(runs):
    return 3 * np.sqrt(0.95 * 0.05 / runs)


@pytest.mark.parametrize(("n", "p"), [(3, 0.9), (18, 0.9), (5, 0.99)])
@pytest.mark.parametrize(
    ("bound", "population", "runs"),
    [
        (normal_bound, stats.norm(5000, 400), 4000),
        (lognormal_bound, stats.lognorm(0.3, scale=5000), 4000),
        (weibull_bound, stats.weibull_min(12, scale=5000), 1000),
        (hanson_koopmans_bound, stats.uniform(0, 5000), 4000),
    ],
)
def test_bound_is_exact_on_its_own_distribution(bound, population, runs, n, p):
    assert coverage(bound, population, n, p, runs) == pytest.approx(0.95, abs=three_errors(runs))


@pytest.mark.parametrize("n", [5, 18, 28])
@pytest.mark.parametrize(
    "population", [stats.norm(5000, 400), stats.weibull_min(12), stats.lognorm(0.3)]
)
def test_hanson_koopmans_is_safe_on_other_distributions(population, n):
    assert coverage(hanson_koopmans_bound, population, n, 0.9, 2000) > 0.95 - three_errors(2000)


@pytest.mark.parametrize("n", [29, 46, 100])
def test_ranks_are_safe_on_a_heavy_tail(n):
    covered = coverage(nonparametric.rank_bound, stats.cauchy(), n, 0.9, 3000)
    assert covered > 0.95 - three_errors(3000)


@pytest.mark.parametrize("n", [3, 28, 29, 298, 299, 5000, 100_000])
@pytest.mark.parametrize("p", [0.9, 0.99])
def test_rank_is_the_highest_that_keeps_the_confidence(n, p):
    r = nonparametric.bounding_rank(n, p, 0.95)
    assert stats.beta.cdf(1 - p, r + 1, n - r) < 0.95
    assert r == 0 or stats.beta.cdf(1 - p, r, n - r + 1) >= 0.95


def test_hanson_koopmans_joins_the_lowest_rank():
    assert 1 < nonparametric.hanson_koopmans_factor(298, 298, 0.99, 0.95) < 1.001


def test_normal_factor_of_the_median_is_students_t():
    assert normal_factor(7, 0.5, 0.9) == pytest.approx(stats.t.ppf(0.9, 6) / np.sqrt(7))


@pytest.mark.parametrize("n", [100_000, 1_000_000])
def test_normal_factor_meets_its_large_sample_limit(n):
    z = stats.norm.ppf(0.99)
    limit = z + stats.norm.ppf(0.95) * np.sqrt((1 + z**2 / 2) / n)
    assert normal_factor(n, 0.99, 0.95) == pytest.approx(limit, abs=10 / n)


@pytest.mark.parametrize("arguments", [(1, 0.9, 0.95), (5, 90, 0.95), (5, 0.9, np.nan)])
def test_normal_factor_refuses_what_has_no_answer(arguments):
    with pytest.raises(ValueError, match="not"):
        normal_factor(*arguments)


def test_weibull_fit_matches_scipy():
    x = 5 * np.random.default_rng(0).weibull(9, 25)
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    fit = fit_weibull(x)
    assert (1 / fit.spread, np.exp(fit.location)) == pytest.approx((shape, scale), rel=1e-4)


@pytest.mark.parametrize("p", [0.9, 0.99])
@pytest.mark.parametrize("x", [[47, 50, 52], [20, 48, 49, 50, 51, 52], [50] * 11 + [90]])
def test_weibull_bound_has_its_confidence_by_adaptive_quadrature(x, p):
    fit = fit_weibull(np.array(x, dtype=float))
    a, n = fit.residuals, len(x)
    t = (fit.location - np.log(fit.bound(p, 0.95))) / fit.spread

    def density(z):
        return z ** (n - 2) * np.exp(z * a.sum() - n * np.log(np.exp(z * a).mean()))

    def safe(z):
        argument = -np.log(p) * np.exp(np.minimum(z * (a + t), 500)).sum()
        return density(z) * special.gammainc(n, argument)

    part, whole = (
        integrate.quad(f, 0, 20, points=[0.1, 0.5, 1, 2], epsabs=0)[0] for f in (safe, density)
    )
    assert part / whole == pytest.approx(0.95, abs=1e-7)


def test_weibull_bound_closes_on_the_quantile():
    population = stats.weibull_min(20, scale=5000)
    x = population.ppf((np.arange(50_000) + 0.5) / 50_000)
    assert 0.998 < weibull_bound(x, 0.9, 0.95) / population.ppf(0.1) < 1


def test_anova_without_scatter_in_batches_treats_each_as_one_specimen():
    means = np.array([4800.0, 5000, 5100, 5350])
    batches = Batches(np.repeat(means, 3), np.repeat(np.arange(4), 3))
    assert anova_bound(batches, 0.9, 0.95) == pytest.approx(normal_bound(means, 0.9, 0.95))
    assert mean_error(batches) == pytest.approx(stats.sem(means))
