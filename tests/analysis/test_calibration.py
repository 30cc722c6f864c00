"""The cohesive law, fitted to campaigns whose law is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis.known_laws import LAW, analysed, coverage, parameters, specimens, true_force
from lapshear import InputError, analyse
from lapshear.wording import Units, say
from shared_files import SHARED, needs_shared

STRIP, LAP, LENGTHS = "bonded-strip", "single-lap", [15, 30, 60, 120]


def cohesive(analysis, model="cohesive"):
    return analysis.predictions.query("model == @model").reset_index(drop=True)


def spans(rows):
    return (rows["predicted_high_N"] / rows["predicted_low_N"]).to_numpy()


@pytest.mark.parametrize(
    ("kind", "overlaps", "fitted"),
    [
        (STRIP, [8, 30, 120], "toughness_2"),
        (LAP, [3, 12, 25], "toughness_1"),
        ("double-lap", [6, 20, 50], "toughness_1"),
    ],
)
def test_a_known_law_is_recovered(kind, overlaps, fitted):
    known = {"shear_strength": 22, "toughness_1": 0.3, "toughness_2": 0.6}
    analysis = analysed(specimens(kind, overlaps, law=known))
    law = parameters(analysis)
    assert law["value"][list(known)].tolist() == approx(list(known.values()), rel=0.03)
    assert law["status"][[fitted, "shear_strength", "tensile_strength"]].tolist() == [
        "fitted",
        "fitted",
        "given",
    ]
    assert set(cohesive(analysis, "recommended")["method"]) == {"cohesive peak-load"}


def test_the_intervals_cover_and_are_not_idly_wide():
    runs = 15
    found = coverage(STRIP, runs, model_error=0.05)
    assert found[list(LAW)].min() >= stats.binom.ppf(0.01, runs, 0.95) / runs
    assert found["loads"] >= stats.binom.ppf(0.01, 3 * runs, 0.95) / (3 * runs)
    assert found["ratio"] < 1.45


def test_the_fit_is_the_least_squares_of_real_solutions():
    table = specimens(STRIP, LENGTHS, np.random.default_rng(3), cv=0.1)
    means = table.groupby("overlap")["force"].mean().to_numpy()

    def squares(toughness):
        return (
            np.log(true_force(STRIP, LENGTHS, LAW | {"toughness_2": toughness}) / means) ** 2
        ).sum()

    # The least of a parabola, since the mesh puts steps of 0.1 % into each load.
    near = optimize.minimize_scalar(squares, bounds=(1, 4)).x * np.linspace(0.92, 1.08, 9)
    a, b, _ = np.polyfit(near, list(map(squares, near)), 2)
    direct = -b / (2 * a)
    found = parameters(analysed(table, shear_strength=22))
    assert found["value"]["toughness_2"] == approx(direct, rel=0.015)
    assert (found["value"]["shear_strength"], found["status"]["shear_strength"]) == (22, "given")


def test_a_left_out_load_is_that_of_a_real_refit():
    table = specimens(STRIP, LENGTHS, np.random.default_rng(1), cv=0.08)
    left_out = cohesive(analysed(table))["held_out_N"]
    for i, overlap in enumerate(LENGTHS):
        without = table.assign(
            role=np.where(table["overlap"] == overlap, "validation", "calibration")
        )
        assert left_out[i] == approx(cohesive(analysed(without))["predicted_N"][i], rel=0.025)


def test_short_bonds_bound_the_toughness_only_from_below_and_the_advice_settles_it():
    short, long = specimens(STRIP, [8, 12, 20]), specimens(STRIP, [200], role="validation")
    analysis = analysed(short, long)
    found, (law,) = parameters(analysis).loc["toughness_2"], analysis._fits.laws
    assert found["status"] == "lower-bound" and np.isnan(found["high"]) and found["low"] < 2
    far = cohesive(analysis).iloc[-1]
    assert far["predicted_low_N"] < far["predicted_N"] < far["measured_N"] < far["predicted_high_N"]
    assert f"{law.settling_overlap_mm:g} mm" in found["note"]
    settled = parameters(analysed(short, specimens(STRIP, [law.settling_overlap_mm])))
    assert settled["low"]["toughness_2"] > 1.5 * found["low"]


def test_long_bonds_leave_the_strength_assumed():
    found = parameters(analysed(specimens(STRIP, [150, 300])))
    assert (found["status"]["shear_strength"], found["value"]["shear_strength"]) == (
        "assumed",
        approx(24),
    )
    assert found["value"]["toughness_2"] == approx(2, rel=0.02)


def test_substrate_failures_are_lower_bounds():
    bond = specimens(STRIP, LENGTHS).assign(failure_mode="CF")
    early = specimens(STRIP, [200]).assign(failure_mode="SF", force=lambda t: 0.6 * t["force"])
    assert parameters(analysed(bond, early))["value"]["toughness_2"] == approx(2, rel=0.02)
    only = parameters(analysed(bond.assign(failure_mode="SF"), shear_strength=22)).loc[
        "toughness_2"
    ]
    assert only["status"] == "lower-bound" and 1 < only["low"] < 2


def test_one_law_spans_sections_and_kinds_but_not_bondlines_or_factors():
    shared = [
        specimens(STRIP, [15, 120]),
        specimens(STRIP, [120], thickness=3, width=50),
        specimens("double-lap", [20]),
    ]
    tougher = LAW | {"toughness_1": 2.0, "toughness_2": 4.0}
    tables = [table.assign(surface="blasted") for table in shared]
    tables.append(specimens(STRIP, [15, 120], law=tougher, bondline=1).assign(surface="blasted"))
    tables.append(specimens(STRIP, [15, 120], law=tougher).assign(surface="primed"))
    fits = analysed(*tables)._fits
    laws = fits.laws
    assert [len(law.series) for law in laws] == [3, 1, 1]
    assert [law.values.toughness_2 for law in laws] == approx([2, 4, 4], rel=0.03)
    assert len({law.name for law in laws}) == 3
    shown = {name: say(label) for name, label in fits.labels.items()}
    assert all(label == name.replace("surface ", "") for name, label in shown.items())
    assert all("surface " in law.name and "surface " not in shown[law.name] for law in laws)
    assert [Units("us", fits.labels).name(law.name) for law in laws] == [
        "glue, blasted, bondline 0.0118 in",
        "glue, blasted, bondline 0.0394 in",
        "glue, primed",
    ]


def test_the_interval_is_wider_for_what_was_not_calibrated():
    others = [
        specimens(STRIP, [120], role="validation", **one)
        for one in ({}, {"thickness": 3}, {"bondline": 1})
    ]
    rows = cohesive(analysed(specimens(STRIP, LENGTHS), *others)).query("role == 'validation'")
    same, thicker, other_bondline = spans(rows)
    assert same < 1.35 and min(thicker, other_bondline) > 1.15 * same


def test_a_given_toughness_is_kept_and_predicts_without_a_fit():
    analysis = analysed(specimens(STRIP, [60]), shear_strength=22, toughness_2=2)
    assert parameters(analysis)["status"].to_dict() == {
        "toughness_1": "assumed",
        "toughness_2": "given",
        "shear_strength": "given",
        "tensile_strength": "given",
    }
    (row,) = cohesive(analysis).to_dict("records")
    assert row["error_kind"] == "prediction" and row["error_pct"] == approx(0, abs=0.01)


def test_one_level_fits_no_law_and_chooses_no_method():
    analysis = analysed(specimens(LAP, [12]), shear_strength=22)
    assert analysis.cohesive_laws.empty and not analysis._predicted.methods["chosen"].any()
    weaker = analysed(specimens(LAP, [12]).eval("force = force / 2"), shear_strength=22)
    assert cohesive(weaker, "recommended")["method"].equals(
        cohesive(analysis, "recommended")["method"]
    )


def test_a_method_that_misses_by_over_a_quarter_is_not_the_best():
    table = specimens(STRIP, LENGTHS)
    table["force"] *= np.repeat([0.5, 1.2, 0.5, 1.2], 4)
    analysis = analysed(table, shear_strength=22)
    assert not analysis._predicted.methods["chosen"].any()
    assert cohesive(analysis, "recommended")["caveats"].str.contains("over 25 %").all()


def test_the_grips_and_the_temperature_reach_the_solver():
    table = specimens(LAP, [20]).assign(adhesive="a", adherend="b", adherend_2="c", free_length=15)
    materials = {
        "a": {"modulus": 2000, "shear_strength": 22, "toughness_1": 0.3},
        "b": {"modulus": 70000, "expansion": 23e-6},
        "c": {"modulus": 200000, "expansion": 12e-6},
    }
    plain, pinned, cold = (
        cohesive(analyse(table, description={"materials": materials} | more))["predicted_N"][0]
        for more in ({}, {"clamped": False}, {"temperature_change": -150})
    )
    assert abs(pinned / plain - 1) > 0.02 and abs(cold / plain - 1) > 0.02


def test_methods_that_do_not_cover_a_kind_say_so():
    not_run = analysed(specimens("double-lap", [12]), shear_strength=22)._predicted.not_run
    reasons = [say(one.reason) for one in not_run if "goland-reissner" in say(one.analysis)]
    assert any("double-lap" in reason for reason in reasons)


def test_a_description_goes_with_a_frame_alone(tmp_path):
    with pytest.raises(InputError, match="DataFrame"):
        analyse(tmp_path, description={})


@needs_shared
@pytest.mark.parametrize(
    ("name", "error", "optimum"), [("stiff", 10, (45, 75)), ("ductile", 18, (130, 210))]
)
def test_measured_cfrp_strips(name, error, optimum):
    tests = pd.read_csv(SHARED / "measured" / "cfrp-strips.csv").query("adhesive == @name")
    glue = {"modulus": tests["adhesive_E_MPa"].iloc[0], "poisson": 0.3}
    glue["tensile_strength"] = tests["adhesive_tensile_strength_MPa"].iloc[0]
    near = tests["adhesive_t_mm"].between(0.85, 1.15)
    table = {
        "overlap": tests["bond_length_mm"],
        "bondline": tests["adhesive_t_mm"],
        "force": 1000 * tests["failure_load_kN"],
        "role": np.where(near, "calibration", "validation"),
    }
    defaults = {"joint": STRIP, "adhesive": name, "adherend": "cfrp", "thickness": 1.4, "width": 50}
    materials = {name: glue, "cfrp": {"modulus": 164000}}
    analysis = analyse(
        pd.DataFrame(table), description={"defaults": defaults, "materials": materials}
    )
    rows = cohesive(analysis, "recommended")
    assert (
        rows["held_out_error_pct"].count() == 6 and rows["held_out_error_pct"].abs().mean() <= error
    )
    assert rows["measured_N"].between(rows["predicted_low_N"], rows["predicted_high_N"]).all()
    (found,) = (one for one in analysis.recommendations.values() if one.status == "optimum")
    assert optimum[0] <= found.overlap_mm <= optimum[1]


@pytest.mark.parametrize(("given", "spare"), [({}, 1), ({"shear_strength": 22}, 2)])
def test_each_fitted_parameter_uses_up_a_level(given, spare):
    """Without a miss, the 8 % that counts like two levels is diluted by the spare ones alone."""
    (law,) = analysed(specimens(STRIP, [15, 40, 120]), **given)._fits.laws
    assert law.model_error == approx(0.08 * np.sqrt(2 / (2 + spare)), rel=0.03)


def test_a_law_is_not_blamed_for_a_level_that_alone_shows_its_toughness():
    (law,) = analysed(specimens(STRIP, [15, 60]))._fits.laws
    assert law.error_pct > 25 and not law.is_poor


def test_an_overlap_is_named_wherever_a_test_could_raise_the_bound():
    """These joints break at under half of the sheet's yield force."""
    analysis = analysed(specimens("single-lap", [6, 9, 12]))
    (law,) = analysis._fits.laws
    assert parameters(analysis)["status"]["toughness_1"] == "lower-bound"
    assert law.settling_overlap_mm > 12
