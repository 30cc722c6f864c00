"""The handbook's worked cases and factor tables, as the cmstatr project lists them."""

import json

import numpy as np
import pytest
from scipy import stats

from lapshear.analysis.statistics import (
    goodness_of_fit,
    level_statistics,
    nonparametric,
    normal_factor,
)
from lapshear.analysis.statistics.batch_variability import k_sample_anderson_darling
from lapshear.analysis.statistics.batches import Batches, batch_codes
from lapshear.analysis.statistics.levene import levene
from lapshear.analysis.statistics.normal import lognormal_bound, normal_bound
from lapshear.analysis.statistics.outliers import critical_residual, find_outliers, normed_residuals
from lapshear.analysis.statistics.random_effects import anova_bound
from lapshear.analysis.statistics.weibull import fit_weibull
from shared_files import SHARED, needs_shared

pytestmark = needs_shared
FILE = SHARED / "reference" / "basis_cases.json"
REFERENCE = json.loads(FILE.read_text("utf-8")) if SHARED.is_dir() else {"cases": []}


def specimens(given):
    if "groups" in given:
        groups = [REFERENCE["datasets"][name]["x"] for name in given["groups"]]
        code = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        return Batches(np.concatenate(groups), code)
    data = REFERENCE["datasets"][given["data"]]
    x = np.array(data["x"])[: given.get("first_n")]
    labels = np.array(data.get("batch", [1] * x.size))
    keep = labels == given["batch"] if "batch" in given else slice(None)
    return Batches(x[keep], batch_codes(labels[keep].astype(str), x[keep].size))


def calculate(method, given):
    batches = specimens(given)
    x, level = batches.x, (given.get("p"), given.get("conf"))
    match method:
        case "basis_normal":
            return {"basis": normal_bound(x, *level)}
        case "basis_lognormal":
            return {"basis": lognormal_bound(x, *level)}
        case "basis_weibull":
            return {"basis": fit_weibull(x).bound(*level)}
        case "basis_hk_optimum_order":
            r = nonparametric.optimum_order(x.size, *level)
            return {"basis": nonparametric.hanson_koopmans_bound(x, r, *level)}
        case "basis_hk_woodward_frawley":
            return {"basis": nonparametric.hanson_koopmans_bound(x, x.size, *level)}
        case "basis_nonparametric_rank":
            return {"basis": nonparametric.rank_bound(x, *level)}
        case "basis_anova":
            return {"basis": anova_bound(batches, *level)}
        case "mnr":
            return {
                "mnr": normed_residuals(batches).item(),
                "critical": critical_residual(x.size),
                "n_outliers": find_outliers(batches).sum(),
            }
        case "ad_ksample":
            test = k_sample_anderson_darling(batches)
            return {
                "A2akN_over_k_minus_1": test.adk,
                "reject": test.differ,
                "A2akN": test.statistic,
                "sigma": test.sigma,
                "p_value": test.p_value,
            }
        case "ad_osl_normal":
            return {"osl": goodness_of_fit.normal_osl(x)}
        case "ad_osl_lognormal":
            return {"osl": goodness_of_fit.lognormal_osl(x)}
        case "ad_osl_weibull":
            return {"osl": goodness_of_fit.weibull_osl(fit_weibull(x))}
        case "levene_median":
            return {"F": levene(batches)[0]}
    raise AssertionError(f"no calculation for {method}")


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: case["id"])
def test_case(case):
    result = calculate(case["method"], case["input"])
    for key, expected in case["expected"].items():
        tolerance = {"rel": case["rel_tol"]}
        if case["method"] == "ad_osl_lognormal":
            tolerance = {"abs": case["rel_tol"]}  # one is printed to only three digits
        if key == "p_value":
            tolerance = {"rel": 0.03}  # the listed sources differ by that much
        assert result[key] == pytest.approx(expected, **tolerance)


def table(name):
    entry = REFERENCE["factor_tables"][name]
    return entry, (entry["p"], entry["conf"])


@pytest.mark.parametrize("name", ["k_normal_B", "k_normal_A"])
def test_normal_factors(name):
    entry, level = table(name)
    for n, k in entry["rows"]:
        assert normal_factor(n, *level) == pytest.approx(k, rel=entry["rel_tol"])


def test_hanson_koopmans_a_factors():
    entry, level = table("hk_A")
    for n, k in entry["rows"]:
        factor = nonparametric.hanson_koopmans_factor(n, n, *level)
        assert factor == pytest.approx(k, abs=entry["abs_tol"])


def test_hanson_koopmans_b_factors_to_the_last_printed_digit():
    entry, level = table("hk_B")
    for n, r, k in entry["rows"]:
        assert nonparametric.hanson_koopmans_factor(n, r, *level) == pytest.approx(k, abs=0.001)


def test_hanson_koopmans_b_orders_differ_from_the_table_only_where_two_are_equally_good():
    entry, level = table("hk_B")
    z = np.linspace(-8, 8, 801)

    def expected_bound(n, r):
        """In standard deviations from the mean of a normal population."""
        first, upper = (
            np.trapezoid(z * stats.beta.pdf(stats.norm.cdf(z), i, n - i + 1) * stats.norm.pdf(z), z)
            for i in (1, r)
        )
        return upper + nonparametric.hanson_koopmans_factor(n, r, *level) * (first - upper)

    listed = {n: r for n, r, _ in entry["rows"]}
    ours = {n: nonparametric.optimum_order(n, *level) for n in listed}
    disputed = [n for n in listed if ours[n] != listed[n]]
    assert disputed == [17, 20, 23, 24, 28]  # as docs/statistics.md says
    for n in disputed:
        assert abs(ours[n] - listed[n]) == 1
        assert 0 < expected_bound(n, ours[n]) - expected_bound(n, listed[n]) < 0.001


@pytest.mark.parametrize("name", ["rank_B", "rank_A"])
def test_ranks_step_up_at_the_listed_sizes(name):
    entry, level = table(name)
    for n, r in entry["rows"]:
        assert nonparametric.bounding_rank(n, *level) == r
        assert nonparametric.bounding_rank(n - 1, *level) == r - 1


@pytest.mark.parametrize(
    ("method", "b_case", "a_case"),
    [
        ("normal", "normal_B", "normal_A"),
        ("hanson-koopmans", "hk_B_cmh1_ETW", "hk_A_cmh1_ETW"),
        ("anova", "anova_B", "anova_A"),
    ],
)
def test_whole_flow_picks_the_method_of_the_worked_example(method, b_case, a_case):
    cases = {case["id"]: case for case in REFERENCE["cases"]}
    batches = specimens(cases[b_case]["input"])
    result = level_statistics(batches.x, batch=[str(code) for code in batches.code])
    assert result.basis_method == method
    for value, case in [(result.b_basis, cases[b_case]), (result.a_basis, cases[a_case])]:
        assert value == pytest.approx(case["expected"]["basis"], rel=case["rel_tol"])
