import numpy as np
import pytest
from pytest import approx

from campaigns import BARE, CR1_AV119, EXAMPLES, write_campaign
from lapshear import InputError, analyse
from lapshear.wording import say


def test_reduced_stresses_by_the_papers_equation_5(tmp_path):
    table = "overlap,width,force,thickness,thickness_2,bondline\n10,20,3000,1,2,0.3\n"
    (row,) = analyse(write_campaign(tmp_path, table)).specimens.to_dict("records")
    sigma = 3000 * np.sqrt(9 * 1.8**2 / (20**2 * 10**4) + 4 / (20**2 * 10**2))
    found = [row[name] for name in ("tau_MPa", "sigma_red_MPa", "tau_red_MPa", "k", "lambda_p")]
    assert found == approx([15, sigma, sigma / 2, sigma / 30, 0.5])


def test_level_statistics(tmp_path):
    (level,) = analyse(write_campaign(tmp_path, BARE)).levels.to_dict("records")
    sd = np.std([6100, 6300, 6250, 5900, 6050], ddof=1)
    assert (level["n"], level["mean_force_N"], level["sd_force_N"]) == approx((5, 6120, sd))
    assert level["b_basis_N"] == approx(6120 - 3.408 * sd, rel=1e-4)
    assert level["b_is_estimate"] and level["basis_method"] == "normal"


def test_published_means_get_no_allowable():
    levels = analyse(EXAMPLES / "cr1-av119").levels
    assert levels["b_basis_N"].isna().all() and levels["basis_note"].str.contains("means").all()


def test_means_with_counts_pool_like_their_specimens(tmp_path):
    a, b = np.array([6000.0, 6200, 6100]), np.array([6500.0, 6900])
    table = {"overlap": 10, "width": 25, "force": [a.mean(), b.mean()], "n": [3, 2]}
    table["force_sd"] = [a.std(ddof=1), b.std(ddof=1)]
    (level,) = analyse(write_campaign(tmp_path, table)).levels.to_dict("records")
    both = np.r_[a, b]
    assert (level["mean_force_N"], level["sd_force_N"]) == approx((both.mean(), both.std(ddof=1)))


def test_an_outlier_is_flagged_and_kept_and_its_check_can_be_overridden(tmp_path):
    description = CR1_AV119 + "overrides: {outliers: the bond was inspected}"
    analysis = analyse(write_campaign(tmp_path, BARE + "12.5,25,3000\n", description))
    assert analysis.specimens["outlier"].tolist() == [False] * 5 + [True]
    assert analysis.levels["mean_force_N"][0] == approx(5600)
    status = analysis._reduced.diagnostics.set_index("diagnostic")["status"]
    assert (status["outliers"], status["adherend-yield"]) == ("overridden", "passed")


def test_an_unknown_override_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 1.*Did you mean 'outliers'"):
        analyse(write_campaign(tmp_path, BARE, "overrides: {outlyers: why}"))


def test_series_are_compared_at_like_geometry_only(tmp_path):
    table = {
        "adhesive": ["a"] * 5 + ["b"] * 5 + ["c"] * 5,
        "overlap": [12.5] * 5 + [12.6] * 5 + [25] * 5,
        "width": 25,
        "force": np.r_[6000:6250:50, 4000:4250:50, 8000:8250:50],
    }
    (found,) = analyse(write_campaign(tmp_path, table))._reduced.comparisons
    assert [(d.first, d.second, d.difference_N) for d in found.differences] == [("a", "b", 2000)]


def test_an_override_on_published_means_keeps_the_users_words(tmp_path):
    table = {"overlap": 25, "width": 25, "force": [90_000], "force_sd": [300], "n": [5]}
    description = CR1_AV119 + "overrides: {adherend-yield: each specimen was inspected}"
    checks = analyse(write_campaign(tmp_path, table, description))._reduced.diagnostics
    detail = say(checks.set_index("diagnostic")["detail"]["adherend-yield"])
    assert detail.startswith("The load went past")
    assert detail.endswith("(overridden: each specimen was inspected).")
