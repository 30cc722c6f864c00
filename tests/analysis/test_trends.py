import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

from campaigns import EXAMPLES, replicated, write_campaign
from lapshear import analyse
from lapshear.analysis.design import paper_sizing

CUBICS = {
    "Bm / steel": ((-0.1434, 7.8297, 101.45, 1976.5), 9000, 8970, 34.9),
    "A30 / steel": ((0.0293, -6.5462, 404.3, 463.33), 9000, 7851, 32.2),
    "Bm / duralumin": ((-0.0356, -2.0329, 352.27, 19.667), 11250, 8332, 33.1),
    "A30 / duralumin": ((-0.1773, 10.359, 57.696, 1755.7), 11250, 8863, 34.9),
}
TEN = np.arange(5, 55, 5)


@pytest.fixture(scope="module")
def muller():
    return analyse(EXAMPLES / "muller-herak")


def only_fit(folder, table, description=""):
    (fit,) = analyse(write_campaign(folder, table, description))._fits.series
    return fit


def test_muller_herak_k(muller):
    k = muller.specimens.groupby("overlap_mm")["k"].mean()
    assert (k[5], k[35]) == approx((1.11054, 1.00238), rel=1e-5)


def test_muller_herak_optimum(muller):
    assert [fit.series for fit in muller._fits.series] == list(CUBICS)
    for fit in muller._fits.series:
        cubic, yield_force, force, crossing = CUBICS[fit.series]
        found = fit.recommendation
        assert fit.trends[0].coefficients == approx(cubic, rel=1e-5)
        assert (found.status, found.overlap_mm, found.lambda_p) == ("optimum", 35, 1.4)
        assert (found.yield_force_N, found.force_N, found.crossing_mm) == approx(
            (yield_force, force, crossing), rel=2e-3
        )
        assert found.interval_low_mm is None


def test_reconstructed_points_get_no_allowable(muller):
    assert muller.levels["b_basis_N"].isna().all()


def test_equations_33_and_34(muller):
    found = muller.recommendations["Bm / steel"]
    paper, _ = paper_sizing(found)
    assert 9000 / (paper.width_mm**2 * 1.4) == approx(found.tau_MPa)
    assert 1.4 * 9000 / paper.overlap_mm**2 == approx(found.tau_MPa)


def test_cr1_av119_is_still_rising_and_yields_first():
    (found,) = analyse(EXAMPLES / "cr1-av119").recommendations.values()
    assert (found.status, found.overlap_mm, found.lambda_p) == ("still-rising", None, None)
    assert found.limited_by == "adherend yield" and 25 < found.yield_overlap_mm < 50
    assert min(found.next_overlaps_mm) > 50


def test_trend_errors_bands_and_lack_of_fit_against_plain_algebra(tmp_path):
    table = replicated(lambda x: 9000 * np.tanh(x / 12), TEN)
    trend = only_fit(tmp_path, table).trends[0]
    x, y = table["overlap"], table["force"]
    coefficients, covariance = np.polyfit(x, y, 3, cov=True)
    assert trend.coefficients == approx(coefficients)
    assert trend.standard_errors == approx(np.sqrt(np.diag(covariance)))
    assert trend.coefficients_lambda_p == approx(np.polyfit(x / 25, y, 3))
    total = ((y - np.polyval(coefficients, x)) ** 2).sum()
    pure = (y.reshape(10, 5).var(axis=1) * 5).sum()
    assert trend.lack_of_fit_p == approx(stats.f.sf((total - pure) / 6 / (pure / 40), 6, 40))
    row = 5.0 ** np.arange(3, -1, -1)
    variance = row @ covariance @ row + total / 46
    assert trend.bands.prediction[0] == approx(stats.t.ppf(0.975, 46) * np.sqrt(variance))


@pytest.mark.parametrize(("overlaps", "degree"), [(2, 1), (3, 1), (4, 2), (5, 3)])
def test_degree_leaves_an_overlap_to_test_it(tmp_path, overlaps, degree):
    fit = only_fit(tmp_path, replicated(lambda x: 900 * np.sqrt(x), TEN[:overlaps]))
    assert fit.trends[0].degree == degree
    assert (fit.recommendation.status == "too-few-overlaps") == (overlaps < 3)


@pytest.mark.parametrize(
    ("curve", "overlaps", "expected"),
    [
        (lambda x: 200 * x, TEN, [None]),
        (lambda x: 1200 * np.sqrt(x), TEN, [None]),
        (lambda x: 1200 * np.sqrt(x), [12.5, 25, 50, 100], [None]),
        (lambda x: 9000 * np.tanh(x / 15), TEN, [25, 30, 35]),
        (lambda x: np.minimum(500 * x, 8000), TEN, [20, 25]),
        (lambda x: np.minimum(800 * x, 8000), TEN, [10, 15, 20]),
        (lambda x: np.minimum(400 * x, 8000), [12.5, 25, 50], [25]),
        (lambda x: 8000 + 0 * x, TEN, [5]),
    ],
)
def test_a_plateau_has_an_optimum_and_a_rising_load_has_none(tmp_path, curve, overlaps, expected):
    for seed in range(4):
        found = only_fit(tmp_path, replicated(curve, overlaps, cv=0.02, seed=seed)).recommendation
        assert found.overlap_mm in expected


def test_the_saturating_curve_recovers_its_own_parameters(tmp_path):
    table = replicated(lambda x: 9000 * (x / 20) / np.sqrt(1 + (x / 20) ** 2), TEN, n=1, cv=0)
    found = only_fit(tmp_path, table).saturation
    assert (found.plateau_N, found.knee_mm, found.sharpness) == approx((9000, 20, 2), rel=1e-4)


def test_with_three_overlaps_the_saturating_curve_keeps_its_sharpness(tmp_path):
    def curve(x):
        return 9000 * (x / 20) / (1 + (x / 20) ** 3) ** (1 / 3)

    exact = only_fit(tmp_path, replicated(curve, [10, 25, 60], n=1, cv=0)).saturation
    assert (exact.plateau_N, exact.knee_mm) == approx((9000, 20), rel=1e-6)
    kinked = only_fit(tmp_path, replicated(lambda x: np.minimum(400 * x, 8000), [10, 25, 60]))
    assert kinked.saturation.sharpness == approx(3, rel=1e-12)


@pytest.mark.parametrize("curve", [lambda x: 200 * x, lambda x: 8000 + 0 * x])
def test_the_saturating_curve_follows_a_load_that_does_not_determine_it(tmp_path, curve):
    saturation = only_fit(tmp_path, replicated(curve, TEN, n=1, cv=0)).saturation
    assert saturation.force(TEN) == approx(curve(TEN), rel=1e-4)


def test_disagreement_of_the_two_curves_is_said(muller):
    notes = [" ".join(one.notes) for one in muller.recommendations.values()]
    differ = [one.saturating_overlap_mm != 35 for one in muller.recommendations.values()]
    assert any(differ) and ["disagrees" in text for text in notes] == differ


def test_other_widths_are_scaled_by_load_per_width(tmp_path):
    table = {"overlap": [10, 20, 30, 40], "width": [25, 25, 50, 25]}
    table["force"] = [10 * x * b for x, b in zip(*table.values(), strict=True)]
    assert only_fit(tmp_path, table).trends[0].coefficients == approx((0, 250, 0), abs=1e-6)


def test_validation_and_excluded_rows_move_no_fit(tmp_path):
    head = "overlap,width,force,role,exclude\n10,25,4000,,\n20,25,6000,,\n30,25,7000,,\n"
    more = head + "40,25,20000,validation,\n20,25,3000,,slipped\n"
    first, second = only_fit(tmp_path, more), only_fit(tmp_path, head)
    assert (first.trends, first.saturation) == (second.trends, second.saturation)
    assert first.recommendation.design == second.recommendation.design


@pytest.mark.parametrize(
    ("curve", "overlaps", "doubt", "expected"),
    [
        (
            lambda x: np.minimum(900 * x, 40000),
            [30, 50, 70, 90, 120, 350],
            {"polynomial-negative", "polynomial-swings"},
            50,
        ),
        (
            lambda x: np.minimum(750 * x, 110000),
            [70, 90, 110, 130, 150, 350],
            {"polynomial-swings"},
            150,
        ),
    ],
)
def test_a_polynomial_that_is_not_credible_gives_way(tmp_path, curve, overlaps, doubt, expected):
    fit = only_fit(tmp_path, replicated(curve, overlaps, n=1, cv=0.005))
    found = fit.recommendation
    assert fit.trends[0].doubt.code in doubt
    assert "polynomial-not-credible" in [note.code for note in found.notes]
    assert (found.overlap_mm, found.read_from) == (expected, "saturating curve")
    assert min(found.design.loads) * 25 > 0.98 * curve(overlaps[0])


def test_between_far_apart_overlaps_the_crossing_is_given_and_worth_testing(tmp_path):
    def curve(x):
        return 9000 * (x / 30) / (1 + (x / 30) ** 3) ** (1 / 3)

    found = only_fit(tmp_path, replicated(curve, [10, 20, 30, 40, 200], cv=0.005)).recommendation
    assert found.overlap_mm == approx(brentq(lambda x: curve(x) - 0.95 * curve(200), 30, 99), abs=4)
    assert found.next_overlaps_mm == (found.overlap_mm,)
    assert found.interval_low_mm <= found.overlap_mm <= found.interval_high_mm < 70


def test_a_double_lap_has_two_bonds(tmp_path):
    table = replicated(lambda x: 9000 * np.tanh(x / 15), TEN, cv=0.01)
    found = only_fit(tmp_path, table, "defaults: {joint: double-lap}").recommendation
    assert found.tau_MPa == approx(found.force_N / (2 * 25 * found.overlap_mm))


def test_three_overlaps_far_apart_give_the_crossing_and_own_up_to_its_doubt(tmp_path):
    table = replicated(lambda x: 9000 * np.tanh(x / 18), [12.5, 25, 100], cv=0.02)
    found, crossing = only_fit(tmp_path, table).recommendation, 18 * np.arctanh(0.95)
    assert found.overlap_mm == approx(crossing, rel=0.2)
    assert found.interval_high_mm > 60  # as the straight line between the last two has it


def test_a_lone_long_overlap_asks_for_shorter_ones(tmp_path):
    found = only_fit(tmp_path, "overlap,width,force\n350,50,40000\n").recommendation
    assert len(found.next_overlaps_mm) == 3 and max(found.next_overlaps_mm) < 350
