"""Welch's ANOVA and Games-Howell intervals, against scipy."""

import numpy as np
import pytest
from scipy import stats

from lapshear.analysis.experiments.comparisons import summary
from lapshear.analysis.statistics import compare_groups
from lapshear.analysis.statistics.games_howell import studentized_range_quantile
from lapshear.wording import say

SCATTER = np.array([-150.0, -60, 0, 70, 140])


def sentence_on(groups, confidence=0.95):
    return say(summary(groups, compare_groups(groups, confidence), confidence, "N"))


def test_two_groups_are_welchs_t_test():
    a, b = 5000 + SCATTER, 5900 + 3 * SCATTER[:3]
    result, welch = compare_groups({"a": a, "b": b}, 0.9), stats.ttest_ind(a, b, equal_var=False)
    (pair,) = result.pairs
    assert (result.f_statistic, result.p_value) == pytest.approx((welch.statistic**2, welch.pvalue))
    assert (pair.first, pair.second, pair.differs) == ("a", "b", True)
    assert pair.difference == pytest.approx(a.mean() - b.mean())
    assert (pair.low, pair.high) == pytest.approx(tuple(welch.confidence_interval(0.9)))
    sentence = sentence_on({"a": a, "b": b}, 0.9)
    assert f"b is stronger than a, by {-pair.high:.0f} to {-pair.low:.0f} N" in sentence


def test_each_interval_ends_at_scipys_studentized_range():
    groups = {"a": 5000 + SCATTER, "b": 5100 + 4 * SCATTER[:2], "c": 6000 + 2 * SCATTER[1:]}
    for pair in compare_groups(groups).pairs:
        welch = stats.ttest_ind(groups[pair.first], groups[pair.second], equal_var=False)
        q = np.sqrt(2) * (pair.high - pair.difference) * welch.statistic / pair.difference
        assert stats.studentized_range.cdf(q, 3, welch.df) == pytest.approx(0.95, abs=1e-7)
        assert pair.differs == (not pair.low <= 0 <= pair.high)


@pytest.mark.parametrize(("k", "confidence"), [(2, 0.8), (5, 0.99), (30, 0.95), (500, 0.95)])
def test_studentized_range_matches_scipy(k, confidence):
    df = np.array([1, 1.4, 3.7, 18, 4000])
    q = studentized_range_quantile(confidence, k, df)
    assert stats.studentized_range.cdf(q, k, df) == pytest.approx(confidence, abs=1e-6)


def test_sentence_names_what_differs_and_what_does_not():
    means = {"aged": 4000, "ground": 5000, "etched": 5050}
    sentence = sentence_on({name: mean + SCATTER for name, mean in means.items()})
    assert "etched is stronger than aged; ground is stronger than aged" in sentence
    assert "etched cannot be told apart from ground" in sentence
    assert "chance" not in sentence


def test_no_difference_is_not_called_equality():
    groups = {"a": 5000 + SCATTER, "b": 5000 + SCATTER}
    result, sentence = compare_groups(groups), sentence_on(groups)
    assert result.p_value == pytest.approx(1)
    assert "cannot be told apart" in sentence
    assert "does not show that they are equal" in sentence


def test_sentence_stays_short_and_cautious_with_thirty_groups():
    groups = {f"series {i}": 5000 + 60 * i + SCATTER for i in range(30)}
    result, sentence = compare_groups(groups), sentence_on(groups)
    assert f"{sum(pair.differs for pair in result.pairs)} of the 435 pairs" in sentence
    assert "may be chance" in sentence
    assert len(sentence) < 400


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("usable", [0, 1, 2])
def test_groups_without_scatter_are_left_out_by_name(usable):
    groups = {f"g{i}": 5000 + SCATTER for i in range(usable)}
    every = {"lone": np.array([4000.0]), "flat": np.full(4, 4000.0)} | groups
    result, sentence = compare_groups(every), sentence_on(every)
    assert (result.names, result.left_out) == (tuple(groups), ("lone", "flat"))
    assert (result.p_value is None) == (not result.pairs) == (usable < 2)
    assert "one specimen: lone" in sentence
    assert "no scatter: flat" in sentence


def test_missing_force_names_its_group():
    with pytest.raises(ValueError, match="'b' must be finite"):
        compare_groups({"a": SCATTER, "b": np.array([1, np.nan])})
