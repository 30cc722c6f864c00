"""A real part, sized from its materials or from coupons."""

import numpy as np
import pytest
import yaml
from pytest import approx

import lapshear
from analysis.known_laws import GLUE, LAW, SHEETS, analysed, specimens, true_force
from campaigns import strict_json, write_campaign
from lapshear import size_joint

STRIP, LENGTHS = "bonded-strip", [15, 30, 60, 120]
PART = {"joint": STRIP, "width": 40, "thickness": 3, "bondline": 0.3, "adherend": SHEETS[STRIP]}
LAP = {"width": 50, "thickness": 2, "bondline": 0.2, "adhesive": GLUE | {"shear_strength": 22}}
LAP["adherend"] = {"modulus": 70000, "poisson": 0.33, "yield_strength": 260}


def joint_file(folder, keys):
    (folder / "part.yaml").write_text(yaml.safe_dump(keys))
    return folder / "part.yaml"


def campaign(folder, table):
    description = {"defaults": {"adhesive": "glue", "adherend": "cfrp"}}
    description["materials"] = {"glue": GLUE, "cfrp": SHEETS[STRIP]}
    return write_campaign(folder / "coupons", table, yaml.safe_dump(description))


def test_coupons_size_a_thicker_part_safely_and_without_waste(cli, tmp_path):
    coupons = campaign(tmp_path, specimens(STRIP, LENGTHS, np.random.default_rng(0)))
    part = joint_file(tmp_path, PART | {"adhesive": "glue", "adherend": "cfrp", "load": "30 kN"})
    plot = tmp_path / "size.svg"
    (found,) = strict_json(cli("recommend", coupons, "--for", part, "--json", "--plot", plot).out)
    carried = true_force(STRIP, found["required_overlap_mm"], thickness=3, width=40)
    assert 1.15 < carried / 30000 < 1.6 and "thickness" in " ".join(found["warnings"])
    assert f"{found['required_overlap_mm']:g} mm" in plot.read_text(encoding="utf-8")
    (plain,) = strict_json(cli("recommend", coupons, "--load", "10kN", "--json").out)
    assert found.keys() == plain.keys()
    (same,) = lapshear.analyse(coupons).size("30 kN", joint=part).values()
    assert same.required_overlap_mm == found["required_overlap_mm"]


def test_a_part_is_safe_as_often_as_claimed(tmp_path):
    rng, part = np.random.default_rng(0), joint_file(tmp_path, PART)
    for load in rng.uniform(10000, 70000, 5):
        (found,) = analysed(specimens(STRIP, LENGTHS, rng)).size(load, joint=part).values()
        overlap = found.required_overlap_mm or found.at_overlap_mm
        mean = true_force(STRIP, overlap, thickness=3, width=found.required_width_mm or 40)
        assert load < mean * (1 - 1.282 * 0.05)


def test_one_level_of_coupons_is_fitted_for_a_part(tmp_path):
    analysis = analysed(specimens(STRIP, [120]), shear_strength=22)
    (found,) = analysis.size(20000, joint=joint_file(tmp_path, PART)).values()
    assert analysis.cohesive_laws.empty
    assert true_force(STRIP, found.required_overlap_mm, thickness=3, width=40) > 20000


def test_weak_wide_coupons_lower_a_wide_part(tmp_path):
    wide = specimens(STRIP, [60], width=100, role="validation").eval("force = 0.6 * force")
    part = joint_file(tmp_path, PART | {"width": 100})
    (found,) = analysed(specimens(STRIP, LENGTHS), wide).size(90000, joint=part).values()
    assert found.required_overlap_mm is None and "Width matters" in " ".join(found.warnings)
    (found,) = analysed(specimens(STRIP, LENGTHS)).size(90000, joint=part).values()
    assert found.required_overlap_mm is not None


def test_a_law_that_misses_its_coupons_sizes_nothing(tmp_path):
    table = specimens(STRIP, LENGTHS)
    table["force"] *= np.repeat([0.5, 1.2, 0.5, 1.2], 4)
    (found,) = analysed(table).size(1000, joint=joint_file(tmp_path, PART)).values()
    assert (found.required_overlap_mm, found.required_width_mm) == (None, None)
    assert "over 25 %" in found.warnings[0]


def test_coupons_that_fell_apart_are_named_beside_the_others_law(tmp_path):
    lost = specimens(STRIP, [30], thickness=1).assign(force=[0, 9000, 9500, 0])
    analysis = analysed(specimens(STRIP, LENGTHS), lost)
    (found,) = analysis.size(20000, joint=joint_file(tmp_path, PART)).values()
    assert "fell apart, and are not in this law: thickness 1 mm" in " ".join(found.warnings)


def test_another_adhesive_is_refused(cli, tmp_path):
    part = joint_file(tmp_path, PART | {"adhesive": "x9", "materials": {"x9": {"modulus": 900}}})
    coupons = campaign(tmp_path, specimens(STRIP, LENGTHS))
    assert "no law for this adhesive" in cli("recommend", coupons, "--for", part, status=1).err


def test_materials_with_a_toughness_size_on_a_lower_bound(tmp_path):
    found = size_joint(joint_file(tmp_path, PART | {"adhesive": GLUE | LAW}), "30 kN")
    carried = true_force(STRIP, found.required_overlap_mm, thickness=3, width=40)
    assert carried / 30000 == approx(1 / 0.72, rel=0.08)


def test_a_part_neither_yields_nor_breaks(tmp_path):
    sheet = SHEETS[STRIP] | {"yield_strength": 100, "tensile_strength": 300}
    part = joint_file(tmp_path, PART | {"adhesive": GLUE | LAW, "adherend": sheet})
    assert size_joint(part, 13500).required_width_mm == 45
    assert size_joint(part, 13500, allow_yield=True).required_overlap_mm is not None
    assert 40000 / size_joint(part, 40000, allow_yield=True).required_width_mm < 900


@pytest.mark.parametrize("more", [("--series", "a"), ("--plot", "a.gif"), ("--safety-factor", 2)])
def test_flags_that_do_not_apply_are_refused(cli, tmp_path, more):
    assert more[0] in cli("recommend", joint_file(tmp_path, LAP), *more, status=2).err


def test_coupons_that_break_in_the_substrate_cap_every_size(tmp_path):
    """The bond would carry more at a longer overlap, but the strip has no known strength."""
    table = specimens(STRIP, [8, 12, 20]).assign(failure_mode="substrate")
    analysis, broke = analysed(table), table["force"].max() / 25
    (found,) = analysis.size(1.05 * 25 * broke).values()
    assert found.required_overlap_mm is None and "substrate" in " ".join(found.warnings)
    part = joint_file(tmp_path, PART | {"thickness": 1})
    (found,) = analysis.size(50000, joint=part).values()
    assert 50000 / found.required_width_mm < broke / 1.5 and "substrate" in " ".join(found.warnings)


def test_a_part_is_widened_no_more_than_its_own_bound_needs(tmp_path):
    analysis, part = analysed(specimens(STRIP, LENGTHS)), joint_file(tmp_path, PART)
    (wider,) = analysis.size(200000, joint=part).values()
    (narrower,) = analysis.size(200000, 0.93 * wider.required_width_mm, joint=part).values()
    assert narrower.required_overlap_mm is None


def test_a_law_that_misses_its_coupons_gives_no_optimum_either(cli, tmp_path):
    table = specimens(STRIP, LENGTHS).eval("force = force * (120 / overlap) ** 1.5")
    asked = ("recommend", campaign(tmp_path, table), "--for", joint_file(tmp_path, PART))
    assert cli(*asked, "--plot", tmp_path / "none.svg").out.startswith("glue: No answer")
    assert strict_json(cli(*asked, "--json").out)[0]["overlap_mm"] is None


def test_an_optimum_past_the_coupons_is_marked(cli, tmp_path):
    coupons = campaign(tmp_path, specimens(STRIP, [15, 30]))
    text = cli("recommend", coupons, "--for", joint_file(tmp_path, PART)).out
    assert "EXTRAPOLATION" in text.splitlines()[0]


def test_no_longer_joint_is_solved_once_the_adherend_governs():
    analysis = analysed(specimens("single-lap", [10, 20]).eval("force = 930 * overlap"))
    (found,), (law,) = analysis.recommendations.values(), analysis._fits.laws
    assert max(found.predicted.overlaps_mm) == 20 and "adherend" in found.design.beyond
    assert law.settling_overlap_mm is None
