import pytest

from lapshear.campaign import Minimum, PowerLaw, Presentation
from lapshear.errors import InputError
from lapshear.intake import read_joint

TABLE = "overlap,width,force\n12.5,25,6210\n"
JOINT = "overlap: 40\nwidth: 25\n"


def test_a_full_campaign_file(campaign):
    read = campaign(
        TABLE,
        "title: 007\nProvenance: Published\nsource: No\n"
        "defaults: {adhesive: av119, adherend: 1.0330, thickness: 1,5 mm, bondline: 0,25}\n"
        "materials:\n"
        "  AV119: &glue {modulus: 3.05 GPa, poisson: 0.34, shear_failure_strain: 12 %}\n"
        "  other: {<<: *glue, modulus: 1e3}\n"
        "  1.0330: {modulus: 206 GPa, yield strength: 30 ksi}\n"
        "point_stress: {coefficient: 0.1786, exponent: 0.505}\noverrides: {outliers: checked}\n",
    )
    about, row = read.description, read.specimens.iloc[0]
    assert (about.title, about.provenance, about.source) == ("007", "published", "No")
    assert (row["thickness_mm"], row["bondline_mm"], row["adherend"]) == (1.5, 0.25, "1.0330")
    glue, other = about.materials["AV119"], about.materials["other"]
    assert (glue.name, glue.modulus, glue.shear_failure_strain) == ("AV119", 3050, 0.12)
    assert (other.modulus, other.poisson) == (1000, 0.34)
    assert about.materials["1.0330"].yield_strength == pytest.approx(206.8427)
    assert about.point_stress == PowerLaw(0.1786, 0.505)
    assert about.overrides == {"outliers": "checked"}
    assert not read.problems


def test_all_errors_come_at_once_with_their_lines(campaign):
    settings = (
        "titel: x\nprovenance: publisht\ndefaults: {thicknes: 2}\nsource: a\nsource: b\n"
        "materials:\n  steel:\n    modulus: 206\n    poisson: 0.6\n"
        "    yield_strength: 400\n    tensile_strength: 334\n"
    )
    with pytest.raises(InputError) as caught:
        campaign(TABLE, settings)
    problems = caught.value.problems
    assert [problem.line for problem in problems] == [1, 2, 3, 5, 8, 9, 10]
    for problem, hint in zip(problems, ["'title'", "'published'", "'thickness'"], strict=False):
        assert hint in problem.remedy
    assert "206 GPa" in problems[4].remedy


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("adhesive: {modulus: 3.05}", "looks like GPa"),
        ("adhesive: {modulus: 3000, shear_modulus: 1.1}", "shear_modulus of adhesive looks like"),
        ("adherend: {modulus: 70}", "looks like GPa"),
        ("adherend: {modulus: 70.000}", "looks like GPa"),
        ("adherend: {modulus: 2.1e11}", "looks like Pa"),
        ("adherend: {modulus: 70000 GPa}", "any material"),
        ("adhesive: {shear_failure_strain: 30}", "percentage"),
        ("adhesive: AV118\nmaterials: {AV119: {}}", "not defined"),
        ("load: 3.6", "looks like kN"),
        ("load: 3,625 N", "could be 3.625 or 3625"),
        ("load: 8 mm", "not a unit of force"),
        ("load: .inf", "not a finite number"),
        ("bondline: 200", "does not look like millimetres"),
        ("thickness: -2", "out of range"),
        ("thickness: 2\ntip_thickness: 3", "line 4: tip_thickness is greater"),
        ("model: volkerson", "volkersen"),
        ("linear: maybe", "unknown value"),
        ("sweep: {bondline: [0,1, 0,2]}", "decimal comma"),
        ("sweep: {overlap: [2, 3, 4 cm]}", "only the last"),
        ("sweep: {load: [1]}", "unknown key"),
        ("sweep:\n\toverlap: [10]", "tab"),
        ("title: " + "[" * 2000, "nested deeper"),
        ("title: &a [*a]", "not defined above"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}x]\n" for n in range(9)),
            "aliases",
        ),
        ("---\ntitle: x", "several YAML documents"),
    ],
    ids=lambda value: value[:30],
)
def test_joint_files_that_cannot_be_meant(write, text, message):
    with pytest.raises(InputError, match=message):
        read_joint(write("j.yaml", JOINT + text))


@pytest.mark.parametrize(
    "material", ["{modulus: 3 MPa, tensile_strength: 70}", "{modulus: 3, tensile_strength: 2.5}"]
)
def test_a_soft_sealant_is_believed(write, material):
    joint = read_joint(write("j.yaml", f"{JOINT}adhesive: {material}")).joint
    assert joint.adhesive.modulus == 3


def test_the_table_tells_that_a_material_is_an_adherend(campaign):
    table = "overlap,width,force,adherend\n12.5,25,6210,alu\n"
    (problem,) = campaign(table, "materials:\n  alu: {modulus: 70}").problems
    assert (problem.file, problem.line, problem.severity) == ("campaign.yaml", 2, "error")


def test_a_full_joint_file(write):
    text = (
        "title: Lasche, geätzt\njoint: Single Strap\noverlap: 4 cm\nwidth: 25\ngap: 20\n"
        "thickness: 2,9\nload: 3,625 kN\ngap_filled: Yes\nmodel: fe-interface\nclamped: true\n"
        "adherend: ALU\nadherend_2: steel\nsweep: {overlap: [20,30,40], linear: [no, yes]}\n"
        "materials: {alu: {modulus: 70 GPa}, steel: {modulus: 210000}}\n"
    )
    case = read_joint(write("strap.yaml", text, "cp1252"))
    joint = case.joint
    assert (case.name, case.title, case.load) == ("strap", "Lasche, geätzt", 3625)
    assert (case.model, case.clamped, case.linear) == ("fe-interface", True, False)
    assert case.sweep == {"overlap": (20, 30, 40), "linear": (False, True)}
    assert (joint.kind, joint.gap_filled) == ("single-strap", True)
    assert joint.dimensions == {"overlap": 40, "width": 25, "thickness": 2.9, "gap": 20}
    assert (joint.adherend.modulus, joint.adherend_2.modulus) == (70000, 210000)


def test_a_joint_needs_overlap_and_width(write):
    with pytest.raises(InputError, match=r"(?s)overlap is missing.*width is missing"):
        read_joint(write("j.yaml", ""))


def test_specification_baseline_and_report(campaign):
    about = campaign(
        TABLE,
        "specification: {mean_strength: 2600 psi, min_strength: 5.5 kN, max_cv: 10 %,\n"
        "  cohesive_share: 80}\nbaseline: {batch: [Q1, 007], Time (h): 0}\nclamped: no\n"
        "report: {units: US, laboratory: Lab 2, test_speed: 1.3 mm/min}\n",
    ).description
    limits = about.specification
    assert limits.mean_strength == Minimum(pytest.approx(17.926, abs=1e-3), "MPa")
    assert limits.min_strength == Minimum(5500, "N")
    assert (limits.max_cv, limits.cohesive_share) == (10, 80)
    assert about.baseline == {"batch": ("Q1", "007"), "Time (h)": ("0",)}
    assert about.report == Presentation(units="us", laboratory="Lab 2", test_speed="1.3 mm/min")
    assert not about.clamped and campaign(TABLE, "title: x").description.clamped


@pytest.mark.parametrize(
    ("text", "kelvin"),
    [("-100", -100), ("−97,5 K", -97.5), ("40 °C", 40), ("-180 °F", -100), ("0", 0)],
)
def test_temperature_change(campaign, text, kelvin):
    about = campaign(TABLE, f"temperature_change: {text}").description
    assert about.temperature_change == pytest.approx(kelvin)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("specification: {mean_strength: 18}", "neither a stress nor a force"),
        ("specification: {min_strength: 18 mm}", "neither a stress nor a force"),
        ("specification: {min_strength: -18 MPa}", "out of range"),
        ("specification: {max_cv: 0.1}", "fraction or a percentage"),
        ("specification: {max_cv: low}", "not a percentage"),
        ("specification: {cohesive_share: 120 %}", "out of range"),
        ("specification: {mean: 18 MPa}", "unknown key"),
        ("baseline: Q1", "does not name a column"),
        ("baseline: {batch: []}", "no value"),
        ("clamped: firmly", "unknown value"),
        ("report: {units: cgs}", "unknown units"),
        ("temperature_change: cold", "not a temperature difference"),
        ("temperature_change: 20 %", "not a temperature difference"),
        ("temperature_change: -5000", "out of range"),
    ],
)
def test_bad_requirements(campaign, text, message):
    with pytest.raises(InputError, match=message) as caught:
        campaign(TABLE, text)
    assert [problem.line for problem in caught.value.problems] == [1]
