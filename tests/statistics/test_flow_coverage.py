"""The whole selection of a method keeps its 95 % only on some populations."""

import runpy
from pathlib import Path

import numpy as np
import pytest

SIMULATIONS = runpy.run_path(str(Path(__file__).with_name("basis_coverage.py")))
RUNS = 800


def assert_coverage(expected, population, batches, size, share=0.0, *, or_more=False):
    covered, _ = SIMULATIONS["flow_coverage"](population, batches, size, RUNS, share)
    margin = 3 * np.sqrt(expected * (1 - expected) / RUNS)
    assert covered > expected - margin
    assert or_more or covered < expected + margin


@pytest.mark.parametrize("design", [(1, 5), (3, 6)])
@pytest.mark.parametrize("population", ["normal", "lognormal"])
def test_b_basis_covers_as_claimed(population, design):
    assert_coverage(0.95, population, *design, or_more=True)


@pytest.mark.parametrize(
    ("population", "design", "share", "documented"),
    [
        ("weibull", (1, 5), 0.0, 0.90),
        ("weibull", (3, 6), 0.0, 0.88),
        ("normal", (1, 5), 0.5, 0.81),
        ("normal", (3, 6), 0.5, 0.85),
        ("normal", (5, 11), 0.5, 0.94),
    ],
)
def test_b_basis_falls_short_as_documented(population, design, share, documented):
    assert_coverage(documented, population, *design, share)


def test_pairwise_intervals_hold_together_with_unequal_scatter():
    assert SIMULATIONS["false_differences"](4, 6, 1000) == pytest.approx(0.05, abs=0.021)


@pytest.mark.parametrize("share", [0.0, 0.5, 0.9])
@pytest.mark.parametrize("sizes", [[11] * 5, [6] * 10])
def test_anova_covers_as_claimed_from_five_batches(sizes, share):
    assert SIMULATIONS["anova_coverage"](sizes, share, 2000) > 0.95 - 0.0146  # 3 standard errors


@pytest.mark.parametrize(
    ("sizes", "documented"), [([6] * 2, 0.89), ([6] * 3, 0.92), ([1, 4, 5, 9], 0.92)]
)
def test_anova_estimates_fall_short_as_documented(sizes, documented):
    assert SIMULATIONS["anova_coverage"](sizes, 0.5, 2000) == pytest.approx(documented, abs=0.02)
