import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from campaigns import CR1_AV119, EXAMPLES, replicated, size, write_campaign
from lapshear import analyse
from lapshear.analysis.overlap import optimum
from lapshear.analysis.overlap.design_curve import design_curve, pooled_shares
from lapshear.analysis.overlap.series_data import SeriesData
from lapshear.analysis.results.recommendation import DesignCurve, Recommendation
from lapshear.findings import NOTHING
from lapshear.settings import FitSettings

OVERLAPS = np.array([10.0, 20, 30, 40, 50])
NO_LEVELS = pd.DataFrame(
    columns=["n", "cv_pct", "basis_method", "b_basis_N", "mean_force_N", "overlap_mm"], dtype=float
)


def mean_force(x):
    return 10000 * np.tanh(x / 20)


def drawn(rng, n, deviation, overlaps=OVERLAPS):
    group = np.repeat(np.arange(len(overlaps)), n)
    x = overlaps[group]
    force = rng.normal(mean_force(x), deviation(x))
    known = {"overlaps": overlaps, "width": 25, "provenance": "measured"}
    return SeriesData(overlap=x, force=force, group=group, batch=[""] * len(x), **known)


def typical_bound(n, deviation):
    """The median of mean·(1 − k·CV), with k from its definition by brute force.

    With Weibull's most skewed limit, k puts the highest bound among the overlaps that cannot be
    told apart under the tenth percentile, 95 times in 100.
    """
    rng, shape = np.random.default_rng(1), (20000, len(OVERLAPS), n)
    skewed = stats.gumbel_l.rvs(size=shape, random_state=rng)
    pooled = np.sqrt(skewed.var(axis=2, ddof=1).mean(axis=1))
    highest = np.maximum.accumulate(skewed.mean(axis=2), axis=1)
    k = np.quantile((highest - stats.gumbel_l.ppf(0.1)) / pooled[:, None], 0.95, axis=0)
    forces = rng.normal(mean_force(OVERLAPS)[:, None], deviation(OVERLAPS)[:, None], shape)
    own, means = stats.variation(forces, axis=2, ddof=1), forces.mean(axis=2)
    cv = np.sqrt((own**2).mean(axis=1, keepdims=True))
    apart = np.abs(means[:, None] / means[..., None] - 1) / (cv[..., None] * np.sqrt(2 / n))
    return np.median(means * (1 - k[(apart <= 2.5).sum(axis=2) - 1] * np.maximum(own, cv)), axis=0)


@pytest.mark.parametrize("n", [3, 8])
@pytest.mark.parametrize(
    "deviation",
    [
        lambda x: 0.06 * mean_force(x),
        lambda x: 0.08 * mean_force(x) ** 2 / 10000,
        lambda x: 400 + 0 * x,
    ],
    ids=["in proportion to load", "growing faster than load", "constant"],
)
def test_the_design_overlap_is_safe_as_often_as_claimed(n, deviation):
    """Safe means that 90 % of joints of that overlap carry the load; 95 % must be."""
    rng, runs, loads = np.random.default_rng(n), 200, (4500, 6500, 7800, 8800)
    sizes = np.full((runs, len(loads)), np.nan)
    for row in sizes:
        curve = design_curve(drawn(rng, n, deviation), None, NO_LEVELS, {})
        found = Recommendation(series="", status="", provenance="", width_mm=25, design=curve)
        row[:] = [size(found, load).required_overlap_mm or np.nan for load in loads]

    def spare(overlaps):
        return stats.norm.ppf(0.1, mean_force(overlaps), deviation(overlaps)) / loads

    assert (spare(sizes) < 1).sum(axis=0).max() <= stats.binom.ppf(0.99, runs, 0.05)
    # It answers, and spares what the tolerance factor asks for and no more.
    assert np.isfinite(sizes[:, :2]).mean() > 0.95
    expected = spare(np.interp(loads, typical_bound(n, deviation), OVERLAPS))
    assert np.nanmedian(spare(sizes)[:, :2], axis=0) == approx(expected[:2], rel=0.02)


@pytest.mark.parametrize(
    ("n", "overlaps"),
    [(5, [20.0]), (12, [20.0]), (5, OVERLAPS), (5, 100 + OVERLAPS)],
    ids=["one level", "one large level", "rising", "a plateau"],
)
@pytest.mark.parametrize("shape", [10, 30])
def test_the_design_overlap_is_safe_as_often_as_claimed_with_weibull_scatter(n, overlaps, shape):
    """The loads are the hardest: each is just too much for 90 % of one tested overlap's joints."""
    rng, runs, overlaps = np.random.default_rng(shape), 600, np.array(overlaps)
    group, share = np.repeat(np.arange(len(overlaps)), n), stats.weibull_min(shape).ppf(0.1)
    known = {"overlaps": overlaps, "width": 25, "provenance": "measured", "batch": []}
    loads, unsafe = 1.0001 * share * mean_force(overlaps), np.zeros(len(overlaps))
    for force in mean_force(overlaps)[group] * rng.weibull(shape, (runs, len(group))):
        sample = SeriesData(overlap=overlaps[group], force=force, group=group, **known)
        bounds = tuple(pooled_shares(sample) * sample.means / 25)
        curve = DesignCurve(
            overlaps_mm=tuple(overlaps), loads=bounds, basis=NOTHING, tested_up_to_mm=overlaps[-1]
        )
        found = Recommendation(series="", status="", provenance="", width_mm=25, design=curve)
        for i, load in enumerate(loads):
            x = size(found, load).required_overlap_mm
            unsafe[i] += x is not None and share * mean_force(x) < load
    assert unsafe.max() <= stats.binom.ppf(0.99, runs, 0.05)


def test_at_one_overlap_the_bound_is_a_little_under_the_b_basis_value(tmp_path):
    analysis = analyse(write_campaign(tmp_path, replicated(mean_force, [20], n=8)))
    basis = analysis.levels["b_basis_N"][0]
    assert analysis.size(basis * 0.97)["all"].required_overlap_mm == 20
    refused = analysis.size(basis * 2)["all"]
    assert refused.required_overlap_mm is None and 50 < refused.required_width_mm < 51.5


def test_a_table_of_means_with_counts_gives_the_bound_of_its_specimens(tmp_path):
    single = pd.DataFrame(replicated(mean_force, OVERLAPS, n=3))
    summary = single.groupby(["overlap", "width"])["force"].agg(
        force="mean", force_sd="std", n="size"
    )
    first, second = (
        analyse(t).recommendations["all"].design for t in (single, summary.reset_index())
    )
    assert second.is_bound and second.loads == approx(first.loads)


def test_batches_that_differ_lower_the_bound(tmp_path):
    table = replicated(mean_force, OVERLAPS, n=6, cv=0.01)
    table["force"] *= np.tile([0.94, 1, 1.06], 10)
    pooled = analyse(write_campaign(tmp_path, table)).recommendations["all"].design
    table["batch"] = np.tile(["a", "b", "c"], 10)
    apart = analyse(write_campaign(tmp_path, table)).recommendations["all"].design
    assert np.all(np.array(apart.loads) < pooled.loads)


def test_without_replicates_the_mean_is_used_and_named():
    analysis = analyse(EXAMPLES / "muller-herak")
    found = analysis.size(7000)["Bm / steel"]
    assert "mean" in found.basis
    cubic = np.polyval((-0.1434, 7.8297, 101.45, 1976.5), found.required_overlap_mm)
    assert 7000 <= cubic < 7050
    scaled = analysis.size(7000, width=50, safety_factor=2)["Bm / steel"]
    assert scaled.required_overlap_mm == found.required_overlap_mm
    assert analysis.size(9600)["Bm / steel"].required_overlap_mm is None


def test_only_a_calibrated_model_answers_beyond_the_tests_and_it_stops_at_yield(tmp_path):
    table = "overlap,width,force\n10,25,7900\n15,25,9300\n20,25,10300\n"
    assert analyse(write_campaign(tmp_path, table)).size(11500)["all"].required_overlap_mm is None
    analysis = analyse(write_campaign(tmp_path, table, CR1_AV119))
    (found,) = analysis.size(11500).values()
    assert found.extrapolated and 20 < found.required_overlap_mm < 40
    (found,) = analysis.size(13000).values()
    assert found.required_overlap_mm is None and "yield" in " ".join(found.warnings)


def test_the_model_does_not_outgrow_tests_that_are_levelling_off(tmp_path):
    table = replicated(lambda x: 10800 * np.tanh(x / 20), [10, 20, 25, 30], cv=0.01)
    found = analyse(write_campaign(tmp_path, table, CR1_AV119)).recommendations["AV119 / CR1"]
    assert found.status == "still-rising" and max(found.predicted.loads) * 25 > 12000
    assert found.design.overlaps_mm[-1] == 60 and max(found.design.loads) * 25 < 11000


def test_the_bootstrap_interval_covers_the_optimum_and_is_seeded():
    overlaps, settings = np.arange(5.0, 65, 5), FitSettings(bootstrap_samples=200)
    true_cubic = np.polyfit(overlaps, mean_force(overlaps), 3)[np.newaxis]
    true = optimum.plateau_overlaps(optimum.polynomials(true_cubic), overlaps, 0.95)[0]
    rng, covered, runs = np.random.default_rng(0), 0, 100
    for _ in range(runs):
        sample = drawn(rng, 4, lambda x: 0.05 * mean_force(x), overlaps)
        cubic = np.polyfit(sample.overlap, sample.force, 3)
        draws = optimum.bootstrap(sample, cubic, settings)
        low, high = np.quantile(draws, [0.025, 0.975], method="inverted_cdf")
        covered += low <= true <= high
    assert covered >= stats.binom.ppf(0.01, runs, 0.95)
    assert np.array_equal(draws, optimum.bootstrap(sample, cubic, settings))
