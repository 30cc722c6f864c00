"""Joint files, the command and the Python API."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import lapshear
from campaigns import EXAMPLES, strict_json
from cohesive_joints import AV119, joint

SIZES = "overlap: 25\nwidth: 25\nthickness: 2.5\nbondline: 0.25\n"
GLUE = "modulus: 3050, shear_modulus: 1100, tensile_strength: 71.3, shear_strength: 41"
STEEL = "modulus: 206 GPa, poisson: 0.38, yield_strength: 206, tensile_strength: 334"


@pytest.fixture
def file(tmp_path):
    def write(glue=f"{GLUE}, GIc: 0.67", sheet=f"{STEEL}, ultimate_strain: 4.23 %", more=""):
        path = tmp_path / "lap.yaml"
        text = f"{SIZES}adhesive: {{{glue}}}\nadherend: {{{sheet}}}\n{more}\n"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def result(cli, *arguments):
    return strict_json(cli("joint", *arguments, "--json").out)


def test_a_toughness_makes_it_the_default(cli, file, tmp_path):
    found = result(cli, file(), "--clamped", "--plot", tmp_path / "path.svg")
    assert (found["model"], found["failure_mode"]) == ("cohesive", "bond fracture after yielding")
    assert found["failure_load_N"] == approx(438 * 25, rel=0.01)
    loads = [point["load_N"] for point in found["path"]]
    assert max(loads) == found["failure_load_N"] and loads[-1] < 0.6 * max(loads)
    assert found["capacity_N"] == approx(found["first_yield_N"])
    assert found["first_yield_N"] < found["first_damage_N"] < found["failure_load_N"]
    assert found["adherend_stress_MPa"] == approx(206, rel=2e-3) and found["in_range"]
    assert "25 thicknesses" in str(found["notes"]) and "2·G_Ic" in str(found["notes"])
    assert "damage" in (tmp_path / "path.svg").read_text(encoding="utf-8")
    assert found["failure_load_N"] == lapshear.failure(lapshear.load_joint(file()), True).load_N


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        (STEEL, "taken as 15 %"),
        ("modulus: 206 GPa, poisson: 0.3, yield_strength: 206", "no hardening"),
        ("modulus: 206 GPa, poisson: 0.3", "stays elastic"),
        ("modulus: 60 GPa, shear_modulus: 4 GPa", "Delamination"),
    ],
)
def test_what_is_assumed_is_said(cli, file, sheet, said):
    printed = cli("joint", file(sheet=sheet))
    assert said in printed.out + printed.err


def test_the_allowable_stress_sets_the_capacity(cli, file):
    found = result(cli, file(sheet=f"{STEEL}, allowable_stress: 120"))
    assert (found["governed_by"], found["adherend_stress_MPa"]) == (
        "adherend",
        approx(120, rel=3e-3),
    )
    assert found["capacity_N"] < found["first_yield_N"] < found["failure_load_N"]


@pytest.mark.parametrize("load", ["", "load: 1 kN"])
def test_a_sheet_that_the_temperature_alone_overstresses(cli, file, load):
    other = "adherend_2: {modulus: 70 GPa, allowable_stress: 5, expansion: 23e-6}"
    more = f"{other}\ntemperature_change: -60 K\n{load}"
    found = result(cli, file(sheet=f"{STEEL}, expansion: 12e-6", more=more))
    assert found["capacity_N"] == 0 < found["failure_load_N"]
    assert "temperature_change alone" in str(found["warnings"])


def test_no_stresses_are_given_under_a_load_that_breaks_it(cli, file):
    found = result(cli, file(), "--load", "20kN", "--sweep", "overlap=25,100")
    assert found["peak_shear_MPa"] is None and "breaks" in found["warnings"][0]
    assert max(step["load_N"] for step in found["steps"]) == approx(found["failure_load_N"])
    assert [row["failure_load_N"] < 20000 for row in found["sweep"]] == [True, True]


@pytest.mark.parametrize(
    "toughness", ["GIc: 670 J/m²", "toughness_1: 0.67 kJ/m2", "G_Ic: 3.826 lbf/in"]
)
def test_units_of_toughness(file, toughness):
    assert lapshear.load_joint(file(f"{GLUE}, {toughness}")).adhesive.toughness_1 == approx(
        0.67, rel=1e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        "23e-6",
        "0.000023 /K",
        "23e-6 1/K",
        "23 ppm/K",
        "23 µm/m/°C",
        "12.78 µin/in/°F",
        "2.3e-5 K^-1",
    ],
)
def test_units_of_expansion(file, text):
    found = lapshear.load_joint(file(sheet=f"{STEEL}, expansion: {text}"))
    assert found.adherend.expansion == approx(23e-6, rel=1e-3)


def test_a_curve_goes_before_the_strengths(cli, file):
    strain = np.geomspace(0.001, 0.0423, 12)
    stress = np.geomspace(206, 334, 12)
    curve = [[0, 0], *np.column_stack([strain, stress]).round(6).tolist(), [0.08, 300]]
    sheet = f"modulus: 206 GPa, poisson: 0.38, yield_strength: 500, stress_strain: {curve}"
    found = result(cli, file(sheet=sheet), "--clamped")
    assert found["failure_load_N"] == approx(438 * 25, rel=0.01)
    assert "stress_strain" in str(found["notes"])


def test_a_toughness_too_small_is_explained(cli, file):
    found = result(cli, file(f"{GLUE}, GIc: 0.05"))
    assert "too small" in str(found["notes"])
    assert found["failure_load_N"] < 0.6 * result(cli, file())["failure_load_N"]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"glue": f"{GLUE}, GIc: 670"}, "line 5: toughness_1 of adhesive looks like J/m²"),
        ({"glue": f"{GLUE}, GIc: -1"}, "above zero"),
        ({"glue": f"{GLUE}, GIc: 1, toughness_1: 2"}, "twice"),
        ({"glue": GLUE, "more": "model: cohesive"}, "needs adhesive toughness_1 or toughness_2"),
        ({"sheet": f"{STEEL}, ultimate_strain: 15"}, "percentage"),
        ({"sheet": f"{STEEL}, ultimate_strain: 0.05 %"}, "below tensile_strength / modulus"),
        ({"sheet": f"{STEEL}, expansion: 12"}, "12e-6"),
        ({"sheet": f"{STEEL}, stress_strain: [[0.01, 300], [0.002, 200]]"}, "does not rise"),
        ({"sheet": f"{STEEL}, stress_strain: [[0.1, 206], [4, 334]]"}, "per cent"),
        ({"sheet": f"{STEEL}, stress_strain: [[0, 206], [0.04, 334]]"}, "total"),
        ({"sheet": f"{STEEL}, stress_strain: [0.001, 206]"}, "pair"),
        ({"sheet": "modulus: 60 GPa, flexural_modulus: 50 GPa"}, "shear_modulus"),
        ({"more": "joint: double-lap"}, "needs thickness_2"),
        ({"more": "joint: single-strap"}, "needs gap"),
        ({"more": "temperature_change: -50\nadherend_2: {modulus: 70 GPa}"}, "expansion"),
        ({"more": "model: cohesive\nlinear: yes"}, "no linear form"),
        ({"more": "joint: double-lap\nthickness_2: 2\nmodel: fe"}, "do not cover the double-lap"),
    ],
)
def test_impossible_input(cli, file, parts, words):
    printed = cli("joint", file(**parts), status=1)
    assert words in printed.err and "lap.yaml" in printed.err


@pytest.mark.parametrize("model", ["goland-reissner", "volkersen", "fe"])
def test_an_elastic_model_names_what_it_leaves_unused(cli, file, model):
    laminate = "modulus: 60 GPa, poisson: 0.3, shear_modulus: 4 GPa, expansion: 1e-6"
    more = "temperature_change: -100 K\nfree_length: 60"
    found = result(cli, file(f"{GLUE}, poisson: 0.34, GIc: 1", laminate, more), "--model", model)
    assert all(
        w in str(found["warnings"]) for w in ("temperature_change", "adherend shear_modulus")
    )
    assert "toughness_1" in str(found["notes"]) and found["failure_load_N"] is None


@pytest.mark.parametrize("kind", ["double-lap", "double-strap", "bonded-strip"])
def test_the_new_kinds_without_a_toughness(cli, file, kind):
    second = "thickness_2: 1.5" * (kind != "bonded-strip")
    path = file(GLUE, more=f"joint: {kind}\n{second}")
    found = result(cli, path, "--sweep", "overlap=0.5,25")
    assert found["model"] == "volkersen"
    assert found["sweep"][0]["capacity_N"] == approx(41 * 0.5 * 25 * (1 + bool(second)), rel=0.01)


def test_a_bondline_sweep_warns(cli, file):
    assert "often weaken" in cli("joint", file(GLUE), "--sweep", "bondline=0.1,0.5").err


def test_a_thick_rubber_gets_a_model_in_its_range(cli, file):
    path = file("modulus: 6 MPa, poisson: 0.49, tensile_strength: 6, shear_strength: 4")
    path.write_text(path.read_text().replace("bondline: 0.25", "bondline: 2\nfree_length: 75"))
    found = result(cli, path)
    assert found["model"] == "fe-interface" and found["in_range"]
    assert "--model fe-interface" in cli("joint", path, "--model", "fe", status=1).err


def test_arrays_equal_the_joints_one_by_one():
    glue = replace(AV119, toughness_1=np.array([[0.3], [0.67]]))
    found = lapshear.failure(joint([12.5, 25, 40], adhesive=glue))
    assert found.load_N.shape == found.mode.shape == (2, 3)
    assert found.load_N[1, 1] == lapshear.failure(joint(25)).load_N
    assert (np.diff(found.load_N, axis=0) > 0).all() and (np.diff(found.load_N) > 0).all()
    by_poisson = replace(AV119, shear_modulus=None, poisson=np.array([0.3, 3050 / 2200 - 1]))
    assert lapshear.failure(joint(adhesive=by_poisson)).load_N[1] == approx(found.load_N[1, 1])
    assert lapshear.capacity(joint([12.5, 25])).load_N == approx(found.first_yield_N[1, :2])
    stresses = lapshear.stresses(joint([12.5, 25]), "10 kN")
    assert stresses.caveats.tolist() == ["the joint breaks below this load", ""]
    assert stresses.peak_shear_MPa[1] == approx(
        lapshear.stresses(joint(25), 1e4).peak_shear_MPa, rel=0.01
    )
    elastic = joint(adherend=lapshear.Material(modulus=206000, poisson=0.3))
    assert lapshear.capacity(elastic, criterion="hill").model == "goland-reissner"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"modulus": 2.5, "tensile_strength": 45}, "looks like GPa"),
        ({"modulus": 7e10}, "looks like Pa"),
        ({"yield_strength": 400, "tensile_strength": 300}, "above its tensile_strength"),
        ({"modulus": 1000, "shear_modulus": 2000}, "above its modulus"),
        ({"toughness_1": 450}, "J/m²"),
        ({"ultimate_strain": 15}, "percentage"),
        ({"modulus": "3 kN"}, "not a unit of stress"),
    ],
)
def test_python_refuses_what_a_file_would(values, words):
    with pytest.raises(lapshear.InputError, match=words):
        lapshear.Material(**values)


def test_python_believes_a_unit_and_knows_a_role():
    soft = lapshear.Material(modulus="2.5 MPa", tensile_strength=45)
    made = lapshear.Joint(overlap="1 in", width=25, adhesive=soft).changed(width="3 cm")
    assert (made.overlap, made.width, made.adhesive.modulus) == (25.4, 30, 2.5)
    with pytest.raises(lapshear.InputError, match="looks like GPa"):
        made.changed(adherend=lapshear.Material(modulus=210, yield_strength=355))


def test_the_example_of_three_adhesives(cli):
    folder = EXAMPLES / "three-adhesives" / "joints"
    loads = {
        name: [
            row["failure_load_N"] / 25
            for row in result(cli, folder / f"{name}.yaml", "--sweep", "overlap=12.5,50")["sweep"]
        ]
        for name in ("av138", "sikaforce-7752")
    }
    assert loads == {
        "av138": approx([187, 308], rel=0.04),
        "sikaforce-7752": approx([120, 483], rel=0.04),
    }
