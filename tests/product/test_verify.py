"""`lapshear verify`, the calculation note, and the design checks of a campaign's joint files."""

import json

import pandas as pd
import pytest
from pytest import approx

from campaigns import EXAMPLES, strict_json, write_campaign
from labs import Lab, worked_on
from pages import needs_printer, printed, words

SECTION = "thickness: 2 mm\nbondline: 0.2 mm\n"
SHEET = "{modulus: 70 GPa, poisson: 0.33, yield_strength: 260, tensile_strength: 310}"
DRAWN = "overlap: 30 mm\nwidth: 40 mm\nload: 3 kN\nsafety_factor: 1.5\n"
BRACKET = (
    f"{DRAWN}{SECTION}adherend: {SHEET}\n"
    "adhesive: {modulus: 2.5 GPa, poisson: 0.35, lap_shear_strength: 24 MPa}\n"
)
COUPONS = "overlap,width,force\n" + "".join(
    f"{overlap},25,{force * share:.0f}\n"
    for overlap, force in ((12.5, 5600), (25, 7700))
    for share in (0.96, 0.99, 1.0, 1.02, 1.03)
)
DESCRIPTION = (
    "defaults: {thickness: 1.6 mm, bondline: 0.2 mm, adhesive: glue, adherend: AL}\n"
    f"materials: {{glue: {{modulus: 2.5 GPa, poisson: 0.35}}, AL: {SHEET}}}\n"
)


@pytest.fixture
def bracket(tmp_path):
    path = tmp_path / "bracket.yaml"
    path.write_text(BRACKET, encoding="utf-8")
    return path


def test_the_json_has_the_chain_and_the_status_has_the_verdict(cli, bracket):
    (found,) = strict_json(cli("verify", bracket, "--json").out)
    assert found["passes"] and (found["evidence"], found["governed_by"]) == ("data sheet", "bond")
    assert found["design_load_N"] == 4500
    assert found["reserve_factor"] == approx(found["design_resistance_N"] / 4500)
    load = found["steps"][0]["load_N"]
    for step in found["steps"]:
        load *= step["factor"]
        assert step["name"] and step["load_N"] == approx(load)
    assert load == approx(found["design_resistance_N"])
    assert any("Sustained and cyclic" in one for one in found["warnings"])

    just_over = f"{1.01 * load / 1.5}N"
    text = cli("verify", bracket, "--load", just_over, status=3).out
    assert "FAIL" in text and "would pass" in text


def test_recommend_gives_the_overlap_at_which_verify_turns(cli, bracket):
    (found,) = strict_json(cli("recommend", bracket, "--json").out)
    overlap = found["required_overlap_mm"]
    assert "PASS" in cli("verify", bracket, "--overlap", overlap).out
    assert "FAIL" in cli("verify", bracket, "--overlap", overlap - 0.1, status=3).out


def test_assumptions_come_on_request(cli, bracket):
    brief, full = (cli("verify", bracket, *more).out for more in ((), ["--assumptions"]))
    assert "12.5 mm" not in brief and "12.5 mm" in " ".join(full.split())


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("load: 3 kN\n", "", "no load"),
        ("overlap: 30 mm\n", "", "overlap"),
        ("safety_factor: 1.5", "safety_factor: 0.5", "line 4"),
        ("safety_factor: 1.5", "reductions: {creep: 2}", "line 4"),
        ("safety_factor: 1.5", "service: hot", "line 4"),
        ("24 MPa", "24 mm", "24 mm"),
    ],
)
def test_bad_keys_are_errors(cli, bracket, old, new, said):
    bracket.write_text(BRACKET.replace(old, new), encoding="utf-8")
    assert said in cli("verify", bracket, status=1).err


def test_an_untested_service_cannot_be_shown_to_pass(cli, bracket):
    bracket.write_text(BRACKET + "service: {Temperature: 80 °C}\n", encoding="utf-8")
    (found,) = strict_json(cli("verify", bracket, "--json", status=3).out)
    assert found["design_resistance_N"] is None and "80 °C" in found["warnings"][0]


def test_conditions_are_shown_as_a_person_says_them_and_stored_by_their_headers(cli, tmp_path):
    part = tmp_path / "part.yaml"
    part.write_text("overlap: 12.5 mm\nwidth: 25 mm\nload: 1 kN\nservice: {Exposure (h): 700}\n")
    asked = (EXAMPLES / "synthetic-ageing", "--for", part)
    for command in ("verify", "recommend"):
        text = cli(command, *asked).out
        assert "epoxy, abraded:" in text and "abraded, 1000 h." in text
        stored = [one["series"] for one in strict_json(cli(command, *asked, "--json").out)]
        assert stored == ["epoxy, Treatment anodised", "epoxy, Treatment abraded"]


def test_a_note_replaces_a_note_and_no_other_file(cli, bracket, tmp_path):
    note = tmp_path / "out" / "bracket-note.html"
    cli("verify", bracket, "--out", note.parent, "--plot", tmp_path / "load.svg")
    assert "PASS" in words(note) and "<svg" in (tmp_path / "load.svg").read_text()
    cli("verify", bracket, "--out", note.parent, "--load", "30kN", "--units", "us", status=3)
    assert "FAIL" in words(note) and "lbf" in words(note)

    note.write_text("my own page")
    assert note.name in cli("verify", bracket, "--out", note.parent, status=1).err
    assert note.read_text() == "my own page"


@needs_printer
def test_the_note_prints_with_its_verdict_first_and_a_line_to_sign(cli, bracket, tmp_path):
    cli("verify", bracket, "--out", tmp_path)
    sheets = printed(tmp_path / "bracket-note.html", tmp_path)
    assert len(sheets) <= 3 and "PASS" in sheets[0] and "Checked by" in sheets[-1]


def test_the_pipeline_checks_a_campaigns_joints_as_the_command_does(cli, tmp_path):
    lab = Lab.new(tmp_path)
    campaign = lab / "data/raw/a"
    write_campaign(campaign, COUPONS, DESCRIPTION)
    (campaign / "joints").mkdir()
    part = campaign / "joints/part.yaml"
    part.write_text(f"{DRAWN}{SECTION}adhesive: glue\nadherend: AL\n", encoding="utf-8")
    lab.repro()

    (found,) = strict_json(cli("verify", campaign, "--for", part, "--json").out)
    (row,) = pd.read_csv(lab / "data/processed/predict/a/verifications.csv").to_dict("records")
    assert row["evidence"] == found["evidence"] == "law fitted to coupons"
    assert row["design_resistance_N"] == approx(found["design_resistance_N"], rel=1e-4)
    assert 'href="notes/part.html"' in (lab / "reports/a/report.html").read_text(encoding="utf-8")
    assert "PASS" in words(lab / "reports/a/notes/part.html") and "PASS" in lab.index
    assert "PASS" in json.dumps(json.loads((lab / "reports/a/summary.json").read_text()))

    lab.edit("data/raw/a/joints/part.yaml", "load: 3 kN", "load: 30 kN")
    assert worked_on(lab.repro())["report"] == 1
    assert "FAIL" in words(lab / "reports/a/notes/part.html")
