"""Equivalence, the modified CV, pooling and ratios, each against something independent."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lapshear.analysis.statistics import compare_groups, level_statistics
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.fieller import Mean, ratio_interval
from lapshear.analysis.statistics.lot_acceptance import acceptance_limits, false_rejection
from lapshear.analysis.statistics.modified_cv import modified_cv, widened
from lapshear.analysis.statistics.pooling import pool_conditions
from lapshear.wording import say
from shared_files import SHARED, needs_shared

SIMULATIONS = runpy.run_path(str(Path(__file__).with_name("study_coverage.py")))


def ideal(mean, sd, n):
    z = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return mean + sd * z / z.std(ddof=1)


@pytest.mark.parametrize(("cv", "expected"), [(0.01, 0.06), (0.04, 0.06), (0.06, 0.07), (0.1, 0.1)])
def test_modified_cv(cv, expected):
    assert modified_cv(cv) == approx(expected)


@pytest.mark.parametrize(
    ("sd", "minimum", "mean"),
    [(6.415, 123.725, 137.197), (141.31 * modified_cv(6.415 / 141.31), 117.024, 135.630)],
)
def test_equivalence_limits_are_those_that_cmstatr_lists(sd, minimum, mean):
    limits = acceptance_limits(141.310, sd, 9)
    # The listed factors are Vangel's approximation, which cmstatr meets to 0.05 %.
    assert (141.31 - limits.minimum, 141.31 - limits.mean) == approx(
        (141.31 - minimum, 141.31 - mean), rel=5e-4
    )


@pytest.mark.parametrize("n", [1, 2, 5, 30])
def test_a_known_baseline_rejects_one_sound_batch_in_twenty(n):
    assert SIMULATIONS["rejection_rate"](n, None, 40_000) == approx(0.05, abs=0.0033)  # 3 errors


@pytest.mark.parametrize(("n", "baseline_n"), [(1, 6), (2, 6), (5, 18), (9, 18), (30, 54)])
def test_a_sampled_baseline_rejects_as_often_as_is_stated(n, baseline_n):
    stated = false_rejection(n, baseline_n)
    margin = 3 * np.sqrt(stated * (1 - stated) / 20_000)
    assert SIMULATIONS["rejection_rate"](n, baseline_n, 20_000) == approx(stated, abs=margin)


@pytest.mark.parametrize("design", SIMULATIONS["DESIGNS"][1:4])
def test_retention_intervals_cover(design):
    assert SIMULATIONS["retention_coverage"](*design, 2000) == approx(0.95, abs=0.015)  # 3 errors


def test_a_ratio_to_an_exact_mean_has_students_interval():
    low, high = ratio_interval(Mean(16, 0.5, 4), Mean(20, 1e-9, 4), 0.9)
    assert (20 * low, 20 * high) == approx(stats.t.interval(0.9, 4, 16, 0.5))


def test_no_interval_against_a_baseline_that_may_be_zero():
    assert ratio_interval(Mean(16, 0.5, 4), Mean(20, 9, 2), 0.95) is None


@needs_shared
def test_pooled_b_basis_of_the_handbooks_example():
    data = json.loads((SHARED / "reference" / "basis_cases.json").read_text("utf-8"))["datasets"]
    found = pool_conditions([np.array(data[f"cmh1_{c}"]["x"]) for c in ("CTD", "RTD", "ETD")])
    assert (found.method, found.doubts) == ("deviation", ())
    assert found.b_basis == approx((108.70, 88.52, 80.68), rel=5e-4)  # as for its other values


@pytest.mark.parametrize(("sds", "method"), [((1, 1), "deviation"), ((1.5, 0.3), "CV")])
def test_pooling_takes_whichever_scatter_is_alike(sds, method):
    found = pool_conditions([ideal(30, sds[0], 20), ideal(6, sds[1], 20)])
    k = stats.nct.ppf(0.95, 38, stats.norm.ppf(0.9) * np.sqrt(20)) / np.sqrt(20)
    assert (found.method, found.doubts) == (method, ())
    assert found.b_basis == approx((30 - k * sds[0], 6 - k * sds[1]))


def test_pooling_doubts_unlike_scatter():
    doubts = pool_conditions([ideal(30, 0.3, 20), ideal(28, 3, 20)]).doubts
    assert doubts[0].code == "pooled-scatter-differs"


def test_modified_basis_of_a_tight_sample():
    assert level_statistics(ideal(5000, 100, 18)).b_modified_cv == approx(
        5000 * (1 - 1.974 * 0.06), rel=1e-4
    )


@pytest.mark.parametrize(("step", "given"), [(70, True), (600, False)])
def test_modified_cv_pools_only_batches_that_differ_by_little(step, given):
    x = np.concatenate([ideal(5000 + i * step, 30, 6) for i in range(3)])
    found = level_statistics(x, batch=list("aaaaaabbbbbbcccccc"))
    assert (found.basis_method, found.b_modified_cv is not None) == ("anova", given)


def test_widening_keeps_the_batch_means_and_reaches_the_modified_cv():
    batches = Batches(np.r_[ideal(5000, 30, 6), ideal(5100, 90, 7)], np.repeat([0, 1], [6, 7]))
    wide = widened(batches)
    assert wide.means == approx(batches.means)
    assert wide.x.std(ddof=1) / wide.x.mean() == approx(0.06)


@pytest.mark.parametrize(
    ("sizes", "estimate"),
    [((16, 1, 1), True), ((14, 2, 2), True), ((10, 4, 4), False), ((2,) * 9, False)],
)
def test_token_batches_make_an_estimate(sizes, estimate):
    labels = np.random.default_rng(0).permutation(np.repeat(range(len(sizes)), sizes))
    found = level_statistics(ideal(5000, 200, 18), batch=list(map(str, labels)))
    assert found.b_is_estimate == estimate == ("too small to count" in say(found.basis_note))


def test_a_failed_check_of_the_method_makes_an_estimate_until_it_is_overridden():
    x = np.concatenate([ideal(5000 + 150 * i, 20 + 130 * (i == 2), 8) for i in range(5)])
    batch = [str(i // 8) for i in range(40)]
    found = level_statistics(x, batch=batch)
    assert (found.basis_method, found.b_is_estimate) == ("anova", True)
    assert "scatter alike" in say(found.basis_note)
    assert not level_statistics(x, batch=batch, overrides={"equal-variance": "ok"}).b_is_estimate


def test_a_small_weak_batch_is_named_though_the_rank_test_misses_it():
    x = np.r_[ideal(5000, 100, 3), ideal(4000, 100, 3)]
    check = level_statistics(x, batch=list("aaabbb")).diagnostics[1]
    assert check.status == "failed" and "batch b is 20 % weaker" in say(check.detail)


def test_an_outlier_of_rounding_is_flagged_without_a_warning():
    found = level_statistics(np.array([5000, 5000, 5000, 5000, 5010]))
    assert (found.outliers, found.diagnostics[0].status) == ((4,), "passed")


def test_welchs_anova_is_that_of_statsmodels():
    from statsmodels.stats.oneway import anova_oneway

    groups = {"a": ideal(20, 1, 5), "b": ideal(21, 3, 8), "c": ideal(23, 2, 3)}
    found, expected = compare_groups(groups), anova_oneway(list(groups.values()))
    assert (found.f_statistic, found.p_value) == approx((expected.statistic, expected.pvalue))
