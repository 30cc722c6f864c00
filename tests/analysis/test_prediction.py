import numpy as np
import pytest
from pytest import approx

from campaigns import CR1_AV119, EXAMPLES, write_campaign
from joints import CR1_LAP
from lapshear import analyse
from lapshear.analysis.overlap.point_stress import characteristic_lengths
from lapshear.analysis.prediction.measured import MeasuredLevels
from lapshear.analysis.prediction.methods import Method
from lapshear.analysis.prediction.recommended import recommend
from lapshear.mechanics import criteria
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import CLOSED_FORMS

GR = CLOSED_FORMS["goland-reissner"]
SIX = [(25, 12.5), (25, 25), (25, 50), (15, 12.5), (50, 50), (50, 100)]
TESTS = (EXAMPLES / "cr1-av119" / "specimens.csv").read_text()
EXAMPLE = (EXAMPLES / "cr1-av119" / "campaign.yaml").read_text(encoding="utf-8")
STRAPS = """
defaults: {joint: single-strap, adhesive: a, adherend: b, thickness: 2.9, bondline: 0.2, gap: 20,
           free_length: 80, width: 25}
materials:
  a: {modulus: 3000, poisson: 0.35, shear_modulus: 1110, tensile_strength: 70, shear_strength: 47}
  b: {modulus: 70000, poisson: 0.33, allowable_stress: 180}
"""


@pytest.fixture(scope="module")
def cr1():
    return analyse(EXAMPLES / "cr1-av119")


def rows(analysis, model, criterion=None, order=SIX):
    table = analysis.predictions.query("model == @model")
    if criterion:
        table = table[table["criterion"] == criterion]
    return table.set_index(["width_mm", "overlap_mm"]).loc[order]


def test_characteristic_lengths():
    widths, overlaps = np.array(SIX).T
    loads = np.array([8850, 10700, 15825, 4610, 31940, 36737]) / widths
    joints = CR1_LAP.changed(
        overlap=overlaps, width=widths, thickness=[2.5] * 6, bondline=[0.25] * 6
    )
    assert characteristic_lengths(GR, joints, loads) == approx(
        [0.6366, 0.5707, 1.2993, 0.0059, 1.3352, 0.9851], abs=6e-5
    )
    assert np.isnan(characteristic_lengths(GR, joints, loads / 3)).all()


def test_refitted_law_and_its_predictions(cr1):
    law = cr1._fits.series[0].power_laws[0]
    assert (law.coefficient, law.exponent) == approx((0.1486, 0.5146), rel=2e-3)
    _, covariance = np.polyfit(np.log(law.overlaps_mm), np.log(law.lengths_mm), 1, cov=True)
    assert law.exponent_se == approx(np.sqrt(covariance[0, 0]))
    found = rows(cr1, "goland-reissner", "point-stress")
    assert found["predicted_N"].tolist() == approx([8674, 11268, 15086, 5205, 30173, 42917], 2e-3)
    assert found["error_kind"].tolist() == ["calibration"] * 3 + ["prediction"] * 3
    assert found["in_range"].tolist() == [True, True, False, True, False, False]


def test_supplied_law_gives_the_papers_predictions(tmp_path):
    law = "point_stress: {coefficient: 0.1786, exponent: 0.505}"
    found = rows(analyse(write_campaign(tmp_path, TESTS, CR1_AV119 + law)), GR.name, "point-stress")
    assert found["predicted_N"].tolist() == approx([8850, 11625, 15800, 5310, 31600, 45450], 5e-3)


def test_recommended_prediction_on_the_validation_rows(cr1):
    found = rows(cr1, "recommended")[3:]
    assert found["error_pct"].abs().mean() <= 6
    assert set(found["method"]) == {"cohesive peak-load"}
    assert found["measured_N"].between(found["predicted_low_N"], found["predicted_high_N"]).all()


def test_validation_forces_change_no_prediction(tmp_path, cr1):
    other = TESTS.replace("4610", "3000").replace("31940", "20000").replace("36737", "25000")
    changed = analyse(write_campaign(tmp_path, other, EXAMPLE)).predictions
    assert changed["predicted_N"].tolist() == approx(cr1.predictions["predicted_N"].tolist())
    assert changed["method"].tolist() == cr1.predictions["method"].tolist()


def test_left_out_error_equals_that_of_a_validation_row(tmp_path, cr1):
    without = TESTS.replace("950,calibration", "950,validation")
    alone = rows(analyse(write_campaign(tmp_path, without, CR1_AV119)), GR.name, "point-stress")
    left_out = rows(cr1, GR.name, "point-stress")["held_out_N"].iloc[1]
    assert left_out == approx(alone["predicted_N"].iloc[1])


def test_a_known_law_is_recovered_and_substrate_failures_stay_out(tmp_path):
    overlaps = np.array([10.0, 15, 20, 30])
    law = criteria.point_stress(0.2 * overlaps**0.4)
    forces = failure_load(GR, CR1_LAP.changed(overlap=overlaps), law) * 25
    table = {
        "overlap": [*overlaps, 20, 40],
        "force": [*forces, 9500, 11000],
        "failure_mode": ["CF"] * 4 + ["SF"] * 2,
    }
    analysis = analyse(write_campaign(tmp_path, table, CR1_AV119))
    fit = analysis._fits.series[0]
    assert (fit.power_laws[0].coefficient, fit.power_laws[0].exponent) == approx((0.2, 0.4))
    assert "substrate-failures-in-trend" in [note.code for note in fit.recommendation.notes]
    assert (
        rows(analysis, GR.name, "hill", [(25, 40)])["error_kind"].item() == "test is a lower bound"
    )


def test_one_overlap_cannot_identify_the_law(tmp_path):
    table = "overlap,force\n12.4,8800\n12.5,8900\n12.6,8700\n"
    analysis = analyse(write_campaign(tmp_path, table, CR1_AV119))
    assert {law.status for law in analysis._fits.series[0].power_laws} == {"not identifiable"}
    assert "point-stress" not in set(analysis.predictions["criterion"])
    assert "recommended" in set(analysis.predictions["model"])


def test_a_ceiling_caps_the_recommended_prediction_where_it_is_lower():
    overlaps, loads = np.array([10.0, 80.0]), np.array([60.0, 112.0])
    joints = CR1_LAP.changed(
        overlap=overlaps,
        thickness=[2.5, 2.5],
        adherend=Material(modulus=70000, poisson=0.33, tensile_strength=40),
    )
    levels = MeasuredLevels(joints, overlaps, loads, loads, np.zeros(2), np.ones(2, dtype=bool))
    method = Method(GR.name, "hill", "adhesive", loads, GR.caveats(joints, loads))
    recommended = recommend([method], levels)
    assert recommended.prediction.loads.tolist() == [60, 40 * 2.5]
    assert recommended.is_capped.tolist() == [False, True]
    assert recommended.parts.tolist() == ["adhesive", "adherend"]
    assert recommended.criteria.tolist() == ["hill", "ultimate"]
    short, long = recommended.prediction.caveats
    assert not short and long.code == "uncapped-above-ultimate-force"


def test_strap_specimens_get_the_strap_model(tmp_path):
    analysis = analyse(write_campaign(tmp_path, "overlap,force\n40,3500\n", STRAPS))
    assert set(analysis.predictions["model"]) == {"recommended", "shahin-taheri", "adhesive"}
    hill = rows(analysis, "shahin-taheri", "hill", [(25, 40)])
    assert hill["predicted_N"].item() == approx(119.5 * 25, rel=2e-3)


def test_finite_elements_run_where_no_closed_form_applies(tmp_path):
    table = "overlap,force,thickness_2\n40,3500,4.35\n"
    analysis = analyse(write_campaign(tmp_path, table, STRAPS))
    assert set(analysis.predictions["model"]) == {"recommended", "fe", "adhesive"}
    # CalculiX gives peel 42.9 and shear 29.2 MPa at 125 N/mm, where Hill's index is 0.76.
    assert 135 < rows(analysis, "fe", "hill", [(25, 40)])["predicted_N"].item() / 25 < 165


def test_finite_elements_on_request_stand_beside_the_closed_forms(tmp_path):
    (tmp_path / "params.yaml").write_text("predict: {finite_elements: true}")
    folder = write_campaign(
        tmp_path / "c", "overlap,force,free_length\n12.5,8850,87.5\n", CR1_AV119
    )
    analysis = analyse(folder, tmp_path / "params.yaml")
    fe, closed = (rows(analysis, m, "hill", SIX[:1])["predicted_N"].item() for m in ("fe", GR.name))
    assert fe == approx(closed, rel=0.1) and fe != closed
