"""One level, from forces to allowables, notes and diagnostics."""

import re
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lapshear.analysis.statistics import DIAGNOSTICS, level_statistics
from lapshear.wording import say, worded

NORMAL = stats.norm(5000, 200)


def ideal(population, n):
    return population.ppf((np.arange(n) + 0.5) / n)


def dealt(n, batches):
    return [f"B{i % batches}" for i in range(n)]


def shifted_batches(batches, size, step=400):
    x = np.concatenate([ideal(NORMAL, size) + step * i for i in range(batches)])
    return x, [f"B{i}" for i in range(batches) for _ in range(size)]


def two_clusters(n):
    return np.concatenate([ideal(stats.norm(mean, 20), n // 2) for mean in (4000, 5000)])


def check(result, name):
    return worded(result.diagnostics[DIAGNOSTICS.index(name)])


def note_codes(result):
    return [part.code for part in result.basis_note.parts]


def normal_basis(x, p):
    root = np.sqrt(x.size)
    k = stats.nct.ppf(0.95, x.size - 1, stats.norm.ppf(p) * root) / root
    return x.mean() - k * x.std(ddof=1)


@pytest.mark.parametrize("n", [3, 4, 5, 30])
def test_normal_level_matches_scipy_and_confidence_moves_only_the_mean(n):
    x = ideal(NORMAL, n)
    result = level_statistics(x, confidence=0.8)
    interval = stats.ttest_1samp(x, 0).confidence_interval(0.8)
    assert (result.mean_low, result.mean_high) == pytest.approx(tuple(interval))
    assert result.basis_method == "normal"
    assert result.b_basis == pytest.approx(normal_basis(x, 0.9))
    assert result.a_basis == pytest.approx(normal_basis(x, 0.99))
    assert check(result, "sample-size").status == ("failed" if n < 5 else "passed")
    assert check(result, "goodness-of-fit").status == ("not run" if n < 5 else "passed")


@pytest.mark.parametrize(
    ("population", "method"),
    [(stats.weibull_min(20, scale=5000), "weibull"), (stats.lognorm(0.5, scale=5000), "lognormal")],
)
def test_skewed_forces_get_their_own_distribution(population, method):
    result = level_statistics(ideal(population, 200))
    assert result.basis_method == method
    assert population.ppf(0.05) < result.b_basis < population.ppf(0.1)
    assert population.ppf(0.003) < result.a_basis < population.ppf(0.01)
    assert check(result, "goodness-of-fit").status == "passed"


@pytest.mark.parametrize(("n", "method"), [(28, "hanson-koopmans"), (30, "ranks"), (300, "ranks")])
def test_no_fit_leaves_order_statistics(n, method):
    x = two_clusters(n)
    result = level_statistics(x)
    assert result.basis_method == method
    assert check(result, "goodness-of-fit").status == "failed"
    assert (result.b_basis in x) == (method == "ranks")
    assert (result.a_basis == x.min()) == (n == 300)
    assert ("a-basis-by-hanson-koopmans" in note_codes(result)) == (n == 30)


@pytest.mark.parametrize("x", [two_clusters(20), ideal(stats.weibull_min(20), 200)])
def test_overriding_the_fit_keeps_the_normal_distribution(x):
    result = level_statistics(x, overrides={"goodness-of-fit": "agreed with the customer"})
    assert (result.basis_method, result.b_basis) == ("normal", pytest.approx(normal_basis(x, 0.9)))
    assert check(result, "goodness-of-fit").status == "overridden"
    assert "agreed with the customer" in check(result, "goodness-of-fit").detail


def test_batches_that_differ_lower_the_basis_and_widen_the_interval():
    x, batch = shifted_batches(3, 6)
    result = level_statistics(x, batch=batch)
    assert (result.basis_method, check(result, "batch-equivalence").status) == ("anova", "failed")
    assert result.b_basis < normal_basis(x, 0.9)
    interval = stats.ttest_1samp(x.reshape(3, 6).mean(axis=1), 0).confidence_interval()
    assert (result.mean_low, result.mean_high) == pytest.approx(tuple(interval))


def test_overriding_equivalence_pools_the_batches():
    x, batch = shifted_batches(3, 6)
    result = level_statistics(x, batch=batch, overrides={"batch-equivalence": "one mix"})
    plain = level_statistics(x)
    assert (result.b_basis, result.mean_low) == (plain.b_basis, plain.mean_low)
    assert check(result, "batch-equivalence").status == "overridden"


def test_overrides_leave_other_outcomes_alone():
    x = ideal(NORMAL, 8)
    assert level_statistics(x, overrides=dict.fromkeys(DIAGNOSTICS, "why")) == level_statistics(x)


def test_unlabelled_specimens_can_lower_an_anova_value_but_not_raise_it():
    x, batch = shifted_batches(4, 6, step=300)
    alone = level_statistics(x, batch=batch).b_basis
    typical, weak = (
        level_statistics(np.append(x, [force] * 3), batch=[*batch, "", "", ""])
        for force in (x.mean(), 3500)
    )
    assert weak.b_basis < typical.b_basis == alone
    assert "3 specimens without a batch" in check(weak, "batch-equivalence").detail


@pytest.mark.parametrize(
    ("n", "batches", "estimates"),
    [
        (17, 3, (True, True)),
        (18, 2, (True, True)),
        (18, 3, (False, True)),
        (54, 5, (False, True)),
        (55, 4, (False, True)),
        (55, 5, (False, False)),
        (55, 0, (True, True)),
    ],
)
def test_too_few_specimens_or_batches_make_an_estimate(n, batches, estimates):
    result = level_statistics(ideal(NORMAL, n), batch=dealt(n, batches) if batches else [""] * n)
    assert (result.b_is_estimate, result.a_is_estimate) == estimates
    assert ("estimate" in say(result.basis_note).lower()) == any(estimates)


@pytest.mark.parametrize("batches", [4, 5])
def test_anova_is_an_estimate_below_five_batches(batches):
    x, batch = shifted_batches(batches, 6, step=300)
    result = level_statistics(x, batch=batch)
    assert (result.basis_method, result.b_is_estimate) == ("anova", batches < 5)


@pytest.mark.parametrize(
    ("force", "why"),
    [
        ([5000], "3 specimens"),
        ([5000, 5100], "3 specimens"),
        ([5000] * 6, "all equal"),
        ([0.1 + 0.2, 0.3, 0.3], "all equal"),
        ([1000, 3000, 5000], "at or below zero"),
        ([5000] * 7 + [5100], "lowest forces are equal"),
    ],
)
def test_no_allowable_says_why(force, why):
    result = level_statistics(np.array(force))
    assert (result.b_basis, result.a_basis, result.basis_method) == (None, None, "")
    assert why in say(result.basis_note)


def test_a_basis_alone_can_be_unusable():
    result = level_statistics(np.array([4400, 5000, 5600]))
    assert result.b_basis > 0
    assert result.a_basis is None
    assert "no-a-basis-above-zero" in note_codes(result)


def test_constant_forces_claim_no_exact_mean():
    result = level_statistics(np.full(5, 5000.0))
    assert (result.mean_low, result.mean_high) == (None, None)


def test_outlier_is_flagged_and_still_counts():
    x = np.insert(ideal(NORMAL, 12), 4, 3000)
    result = level_statistics(x, overrides={"outliers": "no fault found"})
    assert (result.outliers, check(result, "outliers").status) == ((4,), "overridden")
    assert result.b_basis < 3000


def test_outlier_within_a_batch_is_indexed_among_all_specimens():
    x = np.array([5100, 4000, 4010, 4020, 4030, 4500, 5000, 5500, 6000, 4800])
    assert level_statistics(x).outliers == ()
    assert level_statistics(x, batch=["", *"aaaaabbbb"]).outliers == (5,)


@pytest.mark.parametrize("batch", ["aaaaaa", "abcdef", "aaaaab", "aaabbb", "aabbcc"])
def test_batches_too_small_to_differ_do_not_pass(batch):
    result = level_statistics(np.array([4900, 4910, 4920, 5000, 5010, 5020]), batch=list(batch))
    assert check(result, "batch-equivalence").status == "not run"
    assert check(result, "equal-variance").status == "not run"


def test_one_specimen_batch_is_named():
    result = level_statistics(ideal(NORMAL, 13), batch=list("abababcababab"))
    assert "1 batch of one specimen" in check(result, "batch-equivalence").detail
    assert "leaving out 1 batch" in check(result, "equal-variance").detail


@pytest.mark.parametrize(("sd", "status"), [(200, "passed"), (20, "failed")])
def test_equal_variance(sd, status):
    x = np.concatenate([ideal(NORMAL, 8), ideal(stats.norm(5000, sd), 8)])
    assert (
        check(level_statistics(x, batch=["a"] * 8 + ["b"] * 8), "equal-variance").status == status
    )


@pytest.mark.parametrize(
    ("modes", "status"),
    [
        ({}, "not run"),
        ({"cohesive": 1, "interface": 0}, "passed"),
        ({"interface": 0.2, "cohesive": 0.8}, "failed"),
    ],
)
def test_mixed_failure_modes(modes, status):
    result = level_statistics(ideal(NORMAL, 5), modes=modes)
    assert check(result, "mixed-failure-modes").status == status


@pytest.mark.parametrize(("limit", "status"), [(None, "not run"), (52, "passed"), (51, "failed")])
def test_one_specimen_past_yield_fails(limit, status):
    result = level_statistics(np.array([48, 50, 52]), yield_force=limit)
    assert check(result, "adherend-yield").status == status


@pytest.mark.parametrize(
    ("force", "options", "message"),
    [
        ([], {}, "at least one"),
        ([1, np.nan], {}, "finite"),
        ([[1, 2]], {}, "shape"),
        ([1, 2], {"batch": ["a"]}, "one label a specimen"),
        ([1, 2], {"batch": ["a", np.nan]}, "text"),
        ([1, 2], {"yield_force": np.nan}, "positive"),
        ([1, 2], {"confidence": 95}, "between 0 and 1"),
        ([1, 2], {"overrides": {"outlier": "why"}}, "choose from outliers"),
    ],
)
def test_bad_input_is_refused(force, options, message):
    with pytest.raises(ValueError, match=message):
        level_statistics(np.array(force), **options)


FORCES = st.sampled_from([5000.0, 5000.0, 5010.0, 4000.0, 0.0]) | st.floats(1e-3, 1e9)


@pytest.mark.filterwarnings("error")
@settings(max_examples=200)
@given(st.lists(st.tuples(FORCES, st.sampled_from(["", *"abc"])), min_size=1, max_size=40))
def test_any_level_gives_numbers_or_messages(rows):
    force, batch = zip(*rows, strict=True)
    result = level_statistics(np.array(force), batch=batch)
    assert tuple(diagnostic.name for diagnostic in result.diagnostics) == DIAGNOSTICS
    assert not re.search(r"\b(nan|inf)\b", repr((result, worded(result))))
    if result.a_basis is None:
        assert result.basis_note
    else:
        assert 0 < result.a_basis <= result.b_basis


def test_large_level_takes_memory_in_proportion():
    n = 100_000
    x = np.random.default_rng(6).permutation(ideal(stats.weibull_min(20, scale=5000), n))
    batch = dealt(n, 500)
    tracemalloc.start()
    result = level_statistics(x, batch=batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.basis_method == "weibull"
    assert peak < 40 * x.nbytes


def test_a_note_on_too_few_specimens_can_follow_a_doubt_or_stand_alone():
    x = ideal(NORMAL, 8)
    doubted = level_statistics(x, modes={"cohesive": 0.5, "interface": 0.5})
    assert note_codes(doubted) == ["estimate-by-failed-checks", "estimate-only"]
    following, alone = doubted.basis_note.parts[1], level_statistics(x).basis_note
    assert following.values == {**alone.values, "follows": True}
    assert say(following).startswith("Besides, the handbook")
    assert say(alone).startswith("Estimate only: the handbook")
