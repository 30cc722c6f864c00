"""The design check, on faults of kinds that once gave an unsafe size or none."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lapshear
from analysis.known_laws import LAW, analysed, specimens, true_force
from lapshear import Joint, Material
from lapshear.cohesive import peaks
from lapshear.mechanics import seam

ALUMINIUM = Material(
    modulus=71e3, poisson=0.33, yield_strength=300, tensile_strength=420, expansion=23e-6
)
STEEL = Material(
    modulus=205e3, poisson=0.3, yield_strength=400, tensile_strength=550, expansion=12e-6
)
STRONG = Material(modulus=2800, poisson=0.35, tensile_strength=52, shear_strength=41)
LAP = Joint(overlap=15, width=25, thickness=1.8, bondline=0.2, adhesive=STRONG, adherend=ALUMINIUM)
STRIP = "bonded-strip"


def with_glue(joint, **properties):
    return joint.changed(adhesive=replace(joint.adhesive, **properties))


def resistance(joint, **more):
    return lapshear.verify(joint, 1000, **more).design_resistance_N


def said(found):
    return " ".join(found.warnings)


# The check and its chain


def test_the_chain_leads_from_the_mean_failure_load_to_the_resistance():
    joint = with_glue(LAP, toughness_1=0.6)
    found = lapshear.verify(joint, "2 kN", 1.5, reductions={"creep": 0.8, "fatigue": "90 %"})
    loads, factors = np.array([(step.load_N, step.factor) for step in found.steps]).T
    assert loads[0] == approx(lapshear.failure(joint).load_N, rel=1e-3)
    assert loads == approx(loads[0] * factors.cumprod()) and list(factors[-2:]) == [0.8, 0.9]
    assert (found.design_load_N, found.design_resistance_N) == (3000, loads[-1])
    assert found.reserve_factor == approx(loads[-1] / 3000)
    assert found.passes == (loads[-1] >= 3000) and "not covered" not in said(found)


def test_loads_that_no_reduction_names_are_said_not_to_be_covered():
    joint = with_glue(LAP, toughness_1=0.6)
    assert "Sustained and cyclic load are not covered" in said(lapshear.verify(joint, 1000))
    for name, left in (("long-term load", "Cyclic load"), ("vibration", "Sustained load")):
        assert f"{left} is not covered" in said(
            lapshear.verify(joint, 1000, reductions={name: 0.5})
        )


def test_a_reduction_is_on_the_bond_and_not_on_the_adherend():
    joint = with_glue(LAP, toughness_1=5).changed(overlap=80, thickness=1)
    found = lapshear.verify(joint, 1000, reductions={"workmanship": 0.99})
    assert found.governed_by == "adherend yield" and found.design_resistance_N == approx(300 * 25)


@pytest.mark.parametrize(
    ("known", "step"),
    [
        ({"toughness_1": 0.5}, "given toughness"),
        ({"toughness_1": 0.5, "lap_shear_strength": 22}, "given toughness"),
        ({"lap_shear_strength": 22}, "data sheet"),
        ({}, "assumed brittle toughness"),
    ],
)
def test_the_answer_names_its_step_of_evidence(known, step):
    assert lapshear.verify(with_glue(LAP, **known), 1000).evidence == step


# Fracture is in every size


@pytest.mark.parametrize("change", [{}, {"thickness_2": 2.0}, {"bondline": 1.0}])
def test_without_a_toughness_a_brittle_epoxy_carries_the_size(change):
    joint = LAP.changed(**change)
    overlap = lapshear.size_joint(joint, 2200).required_overlap_mm
    brittle = with_glue(joint, toughness_1=0.1, toughness_2=0.1).changed(overlap=overlap)
    assert lapshear.failure(brittle).load_N > 2200 / 0.936


def test_sheets_that_differ_a_little_carry_much_the_same():
    assert resistance(LAP.changed(thickness_2=1.85)) == approx(resistance(LAP), rel=0.03)


def test_a_thick_bondline_is_not_taken_to_be_stronger():
    assert resistance(LAP.changed(bondline=1)) <= resistance(LAP)


def test_a_rubber_is_not_taken_to_be_brittle():
    rubber = Material(modulus=5, poisson=0.48, tensile_strength=6, shear_strength=4)
    joint = LAP.changed(adhesive=rubber, bondline=3)
    assert "G_Ic is taken as 1.4 N/mm" in said(lapshear.verify(joint, 500))
    assert resistance(joint) > 3 * resistance(with_glue(joint, toughness_1=0.1))


def test_the_search_goes_on_past_a_level_load():
    """A short, thick lap turns little, so its load levels off before it rises again."""
    joint = with_glue(LAP, toughness_1=0.22, toughness_2=0.44).changed(thickness=3.2)
    early = [resistance(joint.changed(overlap=overlap)) for overlap in (10, 12)]
    assert early[1] < 1.03 * early[0]
    assert 25 < lapshear.size_joint(joint, 1.4 * early[1]).required_overlap_mm < 100


# A data sheet


def test_a_data_sheets_coupon_is_predicted_to_carry_its_strength():
    coupon = {"overlap": 12.7, "thickness": "1.6 mm", "bondline": 0.2, "adherend": ALUMINIUM}
    glue = Material(
        modulus=2500, poisson=0.35, lap_shear_strength="15 MPa", lap_shear_coupon=coupon
    )
    joint = LAP.changed(overlap=12.7, thickness=1.6, free_length=50, adhesive=glue)
    found = lapshear.verify(joint, 1000, clamped=True)
    # One coupon bounds the toughness from below, and the least that fits about as well is taken.
    assert 0.92 < found.steps[0].load_N / (15 * 12.7 * 25) <= 1


def test_an_unknown_coupon_counts_as_the_usual_one_that_gives_less():
    def by_coupon(coupon):
        return resistance(with_glue(LAP, lap_shear_strength=16, lap_shear_coupon=coupon))

    assert by_coupon(None) < 0.9 * by_coupon({"adherend": ALUMINIUM})
    assert by_coupon(None) == approx(by_coupon({"adherend": STEEL}), rel=0.1)


def test_a_strength_that_would_break_the_coupon_gives_no_pass():
    found = lapshear.verify(with_glue(LAP, lap_shear_strength=70), 100)
    assert not found.passes and "would break a coupon" in found.warnings[0]


def test_a_shear_strength_that_is_the_coupons_mean_shear_is_not_relied_on():
    law = {"shear_strength": 28, "toughness_1": 0.12, "toughness_2": 0.24}
    table = specimens("single-lap", [12.5], law=law)
    mean_shear = round(table["force"].mean() / (12.5 * 25), 1)
    part = Joint(overlap=50, width=25)
    (found,) = analysed(table, shear_strength=mean_shear).verify(part, 1000, clamped=True).values()
    assert found.design_resistance_N < 0.936 * true_force("single-lap", 50, law)
    assert "may be a lap-shear strength" in said(found)


# Thermal mismatch

UNLIKE = with_glue(LAP, toughness_1=0.4, toughness_2=0.8).changed(
    kind="double-lap", thickness=4, thickness_2=2, adherend_2=STEEL
)


@pytest.mark.parametrize("change", [-150, 150])
def test_a_mismatch_lowers_the_resistance_under_the_true_load(change):
    joint = UNLIKE.changed(temperature_change=change)
    assert 0 < resistance(joint) <= resistance(UNLIKE)
    assert resistance(joint) < 0.936 * lapshear.failure(joint).load_N


def test_a_service_temperature_that_nothing_was_tested_at_gives_no_pass():
    found = lapshear.verify(UNLIKE, 100, service={"Temperature": "80 °C"})
    assert (found.passes, found.design_resistance_N) == (False, None)
    assert found.warnings[0].startswith("No test was made at Temperature 80 °C")
    assert lapshear.verify(UNLIKE, 100, service={"Temperature": "72 °F"}).passes


def test_a_long_seam_takes_the_energy_of_two_bars():
    """G = S·Δε²/2 for a long seam between sheets that end with the overlap."""
    joint = UNLIKE.changed(width=2000, temperature_change=-100, free_length=1e-4)
    in_series = 1 / (1 / (71e3 * 2) + 1 / (205e3 * 2))
    assert seam.energy_release_rate(joint, 1000, 40) == approx(in_series * 11e-4**2 / 2, rel=1e-4)


def test_a_seam_debonds_where_the_same_joint_turned_by_a_right_angle_does():
    """The cohesive model sees the mismatch along the overlap, so it checks the seam's equation."""
    joint = UNLIKE.changed(width=100, temperature_change=-100, free_length=1e-4)
    critical = -100 * np.sqrt(0.8 / seam.energy_release_rate(joint, 1037, 41))
    turned = UNLIKE.changed(overlap=100, temperature_change=critical * np.array([0.85, 1.15]))
    assert list(np.isnan(peaks(turned).load)) == [False, True]


def test_a_long_seam_is_weaker_than_a_short_one_and_may_not_pass_at_all():
    joint = UNLIKE.changed(overlap=6, temperature_change=-200)
    narrow, wide = (lapshear.verify(joint, 100, width=width) for width in (5, 800))
    assert narrow.passes and wide.design_resistance_N == 0
    assert wide.governed_by == "thermal mismatch" and "800 mm seam" in said(wide)


def test_it_warns_where_a_longer_overlap_is_weaker():
    joint = UNLIKE.changed(temperature_change=-260, width=5, bondline=1)
    found = lapshear.size_joint(joint, 0.99 * resistance(joint.changed(overlap=25)))
    (limit,) = (one for one in found.warnings if one.startswith("Keep the overlap under"))
    longest = float(limit.split()[4])
    passes = [
        lapshear.verify(joint.changed(overlap=overlap), found.design_load_N).passes
        for overlap in (longest, 1.1 * longest)
    ]
    assert passes == [True, False]


def test_a_warmer_part_is_told_first_that_no_test_was_made_there():
    analysis = analysed(specimens("single-lap", [8, 16]))
    part = Joint(overlap=12, width=25, temperature_change=90)
    for found in (analysis.size(5000, joint=part), analysis.verify(part, 5000)):
        assert found["glue"].warnings[0].startswith("No test was made 90 K warmer")


# A substrate's failure


def delaminating(**given):
    table = specimens(STRIP, [40], np.random.default_rng(0), n=6, cv=0.02)
    return analysed(table.eval("force = 0.6 * force").assign(failure_mode="substrate"), **given)


@pytest.mark.parametrize("base", [{}, {"thickness_2": 10, "adherend_2": STEEL}])
def test_a_substrate_limits_every_joint_that_has_it(base):
    analysis = delaminating()
    broke = analysis.specimens["force_N"].mean()
    (found,) = analysis.size(broke, joint=Joint(kind=STRIP, overlap=1, width=25, **base)).values()
    assert found.required_overlap_mm is None and found.required_width_mm > 25


def test_a_substrate_is_charged_once():
    analysis = delaminating(**LAW)
    broke = analysis.specimens["force_N"].mean()
    for thickness, least in ((1.5, 0.85), (2.5, 0.75)):
        part = Joint(kind=STRIP, overlap=40, width=25, thickness=thickness)
        (found,) = analysis.verify(part, 1000).values()
        assert least < found.design_resistance_N / broke < np.sqrt(thickness / 1.5)


# Service conditions

WEAK = {name: value * (0.5 if name == "shear_strength" else 0.25) for name, value in LAW.items()}
THICKER = Joint(kind=STRIP, overlap=50, width=25, thickness=3)


def at(celsius, overlaps, law=LAW, seed=0):
    table = specimens(STRIP, overlaps, np.random.default_rng(seed), cv=0.03, law=law)
    return table.assign(**{"Temperature (°C)": celsius})


def in_service(analysis, temperature, part=THICKER):
    (found,) = analysis.verify(part, 1000, service={"Temperature": temperature}).values()
    return found


@pytest.fixture(scope="module")
def hot_and_cold():
    return analysed(at(-40, [30], seed=1), at(23, [15, 30, 60, 120]), at(80, [30], WEAK, seed=2))


def test_one_hot_coupon_gives_the_lower_bound_of_its_retention(hot_and_cold):
    room, hot = (in_service(hot_and_cold, one) for one in ("23 °C", "80 °C"))
    (step,) = (step for step in hot.steps if step.name.startswith("Retention"))
    assert 0.44 < step.factor < 0.5 and hot.steps[0].load_N == room.steps[0].load_N
    assert hot.design_resistance_N < 0.936 * true_force(STRIP, 50, WEAK, thickness=3)


def test_hot_coupons_of_several_overlaps_give_their_own_law():
    analysis = analysed(at(23, [15, 60]), at(80, [15, 30, 120], WEAK))
    found = in_service(analysis, "176 °F")
    assert found.steps[0].load_N == approx(true_force(STRIP, 50, WEAK, thickness=3), rel=0.05)
    assert not any("Retention" in step.name for step in found.steps)


def test_a_law_given_for_the_room_leaves_hot_coupons_their_retention():
    analysis = analysed(at(23, [30]), at(80, [15, 30, 120], WEAK), **LAW)
    found = in_service(analysis, "80 °C")
    assert any("Retention" in step.name for step in found.steps)
    assert 0.55 < found.design_resistance_N / true_force(STRIP, 50, WEAK, thickness=3) < 0.936


def test_between_tested_conditions_the_weaker_counts(hot_and_cold):
    warm, hot = (in_service(hot_and_cold, one) for one in ("40 °C", "80 °C"))
    assert warm.design_resistance_N == hot.design_resistance_N
    assert in_service(hot_and_cold, "0 °C").design_resistance_N > 1.5 * hot.design_resistance_N


@pytest.mark.parametrize("temperature", ["90 °C", "-55 °C"])
def test_outside_tested_conditions_there_is_no_pass_but_what_to_test(hot_and_cold, temperature):
    found = in_service(hot_and_cold, temperature)
    assert not found.passes and found.reserve_factor is None
    assert found.warnings[0].endswith(f"Test coupons at {temperature}.")
    service = {"Temperature": temperature}
    (size,) = hot_and_cold.size(1000, joint=THICKER, service=service).values()
    assert (size.required_overlap_mm, size.required_width_mm) == (None, None)


def test_without_a_service_each_tested_condition_gets_its_answer(hot_and_cold):
    assert len(hot_and_cold.verify(THICKER, 1000)) == 3


def test_a_condition_that_the_campaign_lacks_is_not_ignored(hot_and_cold):
    service = {"Temperature": "23 °C", "Humidity": "85 %"}
    (found,) = hot_and_cold.verify(THICKER, 1000, service=service).values()
    assert not found.passes and "Humidity" in found.warnings[0]


def aged(means):
    """Like coupons after (oven, hours), in a campaign that gives no law."""
    rng = np.random.default_rng(0)
    rows = [
        {"Ageing temperature (°C)": oven, "Ageing time (h)": hours, "force": force}
        for (oven, hours), mean in means.items()
        for force in rng.normal(mean, 0.02 * mean, 6)
    ]
    return lapshear.analyse(pd.DataFrame(rows).assign(overlap=12.5, width=25))


@pytest.mark.parametrize(
    ("oven", "time", "mean"),
    [(50, "10 days", 5500), (50, "1000 h", 5000), (70, "300 h", 4000), (60, "100 h", 4000)],
)
def test_ageing_goes_by_the_weakest_series_around_it(oven, time, mean):
    analysis = aged({(23, 0): 6000, (50, 500): 5500, (50, 1000): 5000, (70, 500): 4000})
    service = {"Ageing temperature": f"{oven} °C", "Ageing time": time}
    (found,) = analysis.verify(Joint(overlap=12.5, width=25), 100, service=service).values()
    assert found.steps[0].load_N == approx(mean, rel=0.02)


def test_a_time_that_only_the_cooler_oven_reached_gives_no_pass():
    analysis = aged({(23, 0): 6000, (50, 1000): 5000, (70, 500): 4000})
    service = {"Ageing temperature": "60 °C", "Ageing time": "800 h"}
    (found,) = analysis.verify(Joint(overlap=12.5, width=25), 100, service=service).values()
    assert not found.passes and "800 h" in found.warnings[0]


def test_coupons_that_fell_apart_in_service_give_no_pass():
    analysis = aged({(23, 0): 6000, (50, 500): 5500, (50, 1000): 0})
    service = {"Ageing temperature": "50 °C", "Ageing time": "700 h"}
    (found,) = analysis.verify(Joint(overlap=12.5, width=25), 100, service=service).values()
    assert not found.passes and "fell apart" in said(found)


# The model's range


def test_a_joint_outside_the_models_range_says_so_beside_its_number():
    found = lapshear.verify(with_glue(LAP, toughness_1=0.5).changed(thickness=6, overlap=8), 100)
    assert found.out_of_range and "outside its range" in said(found)
