import pytest

from campaigns import CR1_AV119, write_campaign
from lapshear import load_campaign

DOUBLE = {"Fmax (N)": [15625] * 4}  # 25 MPa on two bonds of 12.5 × 25 mm


def strengths(campaign):
    return (campaign.specimens["force_N"] / campaign.specimens["area_mm2"]).tolist()


@pytest.mark.parametrize(
    ("columns", "settings", "above"),
    [
        ({}, "title: Double-lap shear of an epoxy\n", ""),
        ({}, "report: {standard: ASTM D3528}\n", ""),
        ({}, "", "Zweischnittige Zugscherproben\n"),
        ({"Specimen type": "Double lap"}, "", ""),
        ({"Geometry": "double strap, type B"}, "", ""),
        ({"Method": "ASTM D 3528-96", "Type": "Double lap"}, "", ""),
        ({"Notes": ["double lap", "", "", ""]}, "", ""),
        ({"Bond area (mm²)": 625}, "", ""),
        ({"No. of bonds": 2}, "", ""),
        ({"Shear planes": 2}, "", ""),
        ({"Shear area": 0.97}, "", ""),
        ({"Klebfläche": "6,25 cm²"}, "", ""),
        ({"Shear strength (MPa)": 25}, "", ""),
    ],
)
def test_a_double_joint_asks_for_joint_and_the_remedy_works(lab, columns, settings, above):
    (error,) = lab.errors(DOUBLE | columns, settings, above=above)
    assert "`joint`" in error.message
    campaign = lab.read(DOUBLE | columns, settings + lab.offered(error)[0], above=above)
    assert strengths(campaign) == [25] * 4 and not lab.warnings(campaign)


def test_a_column_of_kinds_can_be_named_as_the_joint(lab):
    table = {"Fmax (N)": [7812.5, 15625] * 2, "Type": ["Single lap", "Double lap"] * 2}
    (error,) = lab.errors(table)
    assert strengths(lab.read(table, *lab.offered(error))) == [25] * 4
    (error,) = lab.errors(table, "defaults: {joint: double-lap}")
    assert "one bond" in error.message


def test_areas_of_both_kinds_ask_for_a_joint_column(lab):
    table = {"Fmax (N)": [7812.5, 15625] * 2, "Bond area": [312.5, 625] * 2}
    (error,) = lab.errors(table)
    assert "`joint` column" in error.remedy
    assert strengths(lab.read(table | {"joint": ["single-lap", "double-lap"] * 2})) == [25] * 4


def test_a_title_yields_to_a_joint_that_is_given(lab):
    title = "title: Single laps for the double lap programme\n"
    (error,) = lab.errors(DOUBLE, title)
    assert not lab.warnings(lab.read(DOUBLE, title + lab.offered(error)[1]))
    campaign = lab.read(DOUBLE, "title: Double lap\ndefaults: {joint: single-lap}")
    assert "title" in lab.warnings(campaign)[0].message


def test_an_abbreviation_gives_a_warning_that_either_answer_ends(lab):
    table = DOUBLE | {"Specimen": [f"DLS-{n}" for n in range(4)]}
    (warning,) = lab.warnings(lab.read(table))
    assert [lab.warnings(lab.read(table, text)) for text in lab.offered(warning)] == [[], []]


@pytest.mark.parametrize(
    ("columns", "joint"),
    [
        ({"Bond area": 322.6}, "single-lap"),
        ({"Area (mm2)": 40}, "single-lap"),
        ({"Void area (mm2)": 625}, "single-lap"),
        ({"Tape": "double sided"}, "single-lap"),
        ({"Bond area": 625}, "single-strap"),
        ({"Bond area": 312.5}, "double-lap"),
    ],
)
def test_what_agrees(lab, columns, joint):
    assert not lab.warnings(lab.read(DOUBLE | columns, f"defaults: {{joint: {joint}}}"))


def test_an_area_that_fits_no_joint(lab):
    table = DOUBLE | {"Bond area (mm2)": 156}
    (error,) = lab.errors(table)
    assert "0.50 times" in error.value and not lab.warnings(lab.read(table, *lab.offered(error)))
    stray = lab.read(DOUBLE | {"Bond area (mm2)": [312.5, 3125, 312.5, 312.5]})
    assert [warning.line for warning in lab.warnings(stray)] == [3]


@pytest.mark.parametrize(
    ("joint", "thickness_2", "breaks"),
    [("double-lap", 1.25, False), ("double-strap", 0.8, True), ("bonded-strip", 150, False)],
)
def test_the_parts_of_each_joint_must_carry_the_force(lab, joint, thickness_2, breaks):
    """CR1 of 25 mm width carries 8350 N for each mm of thickness."""
    table = {"Fmax (N)": [20000] * 3, "joint": joint, "thickness_2": thickness_2}
    messages = [warning.message for warning in lab.warnings(lab.read(table, CR1_AV119))]
    assert messages == ["the force is above the adherend's ultimate force"] * 3 * breaks


@pytest.mark.parametrize(("length", "warned"), [(25, True), (12.6, False), (100, False)])
def test_a_bare_length_beside_a_default_overlap(lab, tmp_path, length, warned):
    table = {"Length (mm)": [length] * 3, "Width (mm)": 25, "Fmax (N)": [7000, 7100, 6900]}
    settings = "defaults: {overlap: 12.5 mm}\n"
    found = lab.warnings(load_campaign(write_campaign(tmp_path, table, settings)))
    assert len(found) == warned
    for setting, overlap in zip(lab.offered(found[0]) if found else (), (25, 12.5), strict=False):
        campaign = load_campaign(write_campaign(tmp_path, table, settings + setting))
        assert set(campaign.specimens["overlap_mm"]) == {overlap} and not lab.warnings(campaign)
