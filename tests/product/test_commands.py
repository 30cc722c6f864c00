import os
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

import lapshear
from campaigns import BARE, EXAMPLES, strict_json, write_campaign

PLAIN = EXAMPLES / "sandu-straps" / "joints" / "plain.yaml"


def variant(tmp_path, old, new):
    path = tmp_path / "joint.yaml"
    path.write_text(PLAIN.read_text().replace(old, new))
    return path


def test_check_lists_the_specimens(cli, tmp_path):
    write_campaign(tmp_path, "specimen,overlap,width,Force (kN)\n007,12.5,25,6.2\n")
    (row,) = strict_json(cli("check", tmp_path / "specimens.csv", "--json").out)
    assert (row["specimen"], row["overlap_mm"], row["width_mm"]) == ("007", 12.5, 25)
    assert row["force_N"] == approx(6200) and row["series"]


def test_recommend(cli):
    found = strict_json(cli("recommend", EXAMPLES / "muller-herak", "--json").out)
    assert [(r["status"], r["overlap_mm"], r["lambda_p"]) for r in found] == [
        ("optimum", 35, 1.4)
    ] * 4
    sizing = ("--series", "a30 / steel", "--width", "5cm", "--load", "20kN")
    (found,) = strict_json(cli("recommend", EXAMPLES / "muller-herak", *sizing, "--json").out)
    assert found["required_overlap_mm"] is None and 60 < found["required_width_mm"] < 63
    text = cli("recommend", EXAMPLES / "muller-herak", *sizing).out
    assert all(
        words in text for words in ("not measured", "Eqs. 33 and 34", "is not given", "no overlap")
    )


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("check", "no-such-folder"), 1, "no-such-folder"),
        (("recommend", EXAMPLES / "cr1-av119", "--series", "x9"), 1, "AV119 / CR1"),
        (("recommend", EXAMPLES / "sandu-straps"), 1, "needs test results"),
        (("recommend", EXAMPLES / "cr1-av119", "--load", "8mm"), 2, "not a unit of force"),
        (("recommend", EXAMPLES / "cr1-av119", "--load", "-3"), 2, "above zero"),
        (("recommend", EXAMPLES / "cr1-av119", "--safety-factor", "2"), 2, "--load"),
        (("joint", PLAIN, "--model", "magic"), 2, "volkersen"),
        (("joint", PLAIN, "--model", "volkersen"), 1, "single-lap"),
        (("joint", PLAIN, "--model", "shahin-taheri", "--linear"), 1, "fe"),
        (("joint", PLAIN, "--sweep", "colour=1,2"), 2, "overlap"),
        (("joint", PLAIN, "--sweep", "taper=1,5"), 1, "tip_thickness"),
        (("joint", PLAIN, "--plot", "no-such-folder/a.png"), 1, "no-such-folder"),
        (("stage", "polish"), 2, "ingest"),
    ],
)
def test_refusals_say_why(cli, arguments, status, words):
    printed = cli(*arguments, status=status)
    assert words in printed.err and not printed.out


def test_joint(cli):
    found = strict_json(cli("joint", PLAIN, "--json").out)
    expected = {
        "peak_shear_MPa": 38.02,
        "peak_peel_MPa": 57.95,
        "hill_index": 1.340,
        "adherend_stress_MPa": 113.0,
        "strap_stress_MPa": 237.2,
        "deflection_mm": 1.370,
        "capacity_N": 101.6 * 25,
    }
    assert {key: found[key] for key in expected} == approx(expected, rel=2e-3)
    assert found["governed_by"] == "strap"
    assert "119.5" in cli("joint", PLAIN).out


def test_without_a_load_the_stresses_are_those_at_the_capacity(cli, tmp_path):
    found = strict_json(cli("joint", variant(tmp_path, "load: 3625 N", ""), "--json").out)
    assert found["at_capacity"] and found["strap_stress_MPa"] == approx(180)


def test_a_short_gap_gets_a_warning_and_a_thick_strap_finite_elements(cli, tmp_path):
    assert "gap is short" in cli("joint", variant(tmp_path, "gap: 20", "gap: 2")).err
    thick = variant(tmp_path, "load: 3625 N", "load: 3125 N\nthickness_2: 4.35")
    assert "Use the model fe" in cli("joint", thick, "--model", "shahin-taheri", status=1).err
    found = strict_json(cli("joint", thick, "--json").out)
    assert found["model"] == "fe"
    assert (found["deflection_mm"], found["strap_centre_stress_MPa"]) == approx(
        (0.837, 147.5), 0.01
    )
    at_capacity = strict_json(cli("joint", thick, "--load", found["capacity_N"], "--json").out)
    assert max(at_capacity["hill_index"], at_capacity["strap_stress_MPa"] / 180) == approx(1, 1e-3)


def test_refinement_export_and_picture(cli, tmp_path):
    deck, plot = tmp_path / "joint.inp", tmp_path / "joint.png"
    more = ("--refine", 1, "--export-inp", deck, "--plot", plot, "--json")
    found = strict_json(cli("joint", PLAIN, *more).out)
    assert 0 < abs(found["mesh_change_pct"]["peak_peel_MPa"]) < 3
    assert "*ELEMENT" in deck.read_text().upper() and plot.read_bytes().startswith(b"\x89PNG")
    assert [step["load_N"] for step in found["steps"]] == approx(np.arange(1, 11) * 362.5)


def test_a_sweep_equals_the_joints_one_by_one(cli, tmp_path):
    plot = tmp_path / "sweep.svg"
    found = cli("joint", PLAIN, "--sweep", "overlap=20:40:10", "--plot", plot, "--json")
    points = strict_json(found.out)["sweep"]
    joints = lapshear.load_joint(PLAIN).changed(overlap=[20, 30, 40])
    assert [point["capacity_N"] for point in points] == approx(lapshear.capacity(joints).load_N)
    assert [p["peak_peel_MPa"] for p in points] == approx(
        lapshear.stresses(joints, 3625).peak_peel_MPa
    )
    assert "Capacity, N" in plot.read_text(encoding="utf-8")


def test_a_missing_input_is_named(cli, tmp_path):
    assert "needs bondline" in cli("joint", variant(tmp_path, "bondline: 0.2", ""), status=1).err
    printed = cli("joint", variant(tmp_path, ", allowable_stress: 180", ""), "--json")
    assert "allowable_stress" in printed.err
    assert strict_json(printed.out)["capacity_N"] == approx(119.5 * 25, rel=2e-3)


@pytest.mark.parametrize(
    ("old", "new"),
    [("2.9", "1e200 mm"), ("0.2\n", "1e-12 mm\n"), ("3625 N", "1e300 N"), ("70000", "1e300 MPa")],
)
def test_absurd_numbers_are_refused(cli, tmp_path, old, new):
    assert "joint.yaml" in cli("joint", variant(tmp_path, old, new), status=1).err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a file name")
def test_a_file_name_in_a_legacy_code_page(cli, tmp_path):
    table = tmp_path / os.fsdecode(b"pr\xfcf.csv")
    table.write_text(BARE)
    cli("run", table, "--out", tmp_path / "out")
    assert "pr\ufffdf" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_curve(cli, tmp_path):
    rows = "".join(f"{i / 100},{min(i, 50) / 10 * (i < 52)}\n" for i in range(55))
    (tmp_path / "one.csv").write_text("Displacement (mm),Force (kN)\n" + rows)
    (found,) = strict_json(cli("curve", tmp_path / "one.csv", "--json").out)
    assert (found["peak_force_N"], found["stiffness_N_per_mm"]) == approx((5000, 10000))


def test_bad_parameters_are_listed_with_their_lines(cli, tmp_path):
    params = tmp_path / "params.yaml"
    params.write_text("fit:\n  plateau_shar: 0.9\n  seed: 1.5\nreport: 3\n")
    campaign = write_campaign(tmp_path / "c", BARE)
    text = cli("recommend", campaign, "--params", params, status=1).err
    assert all(words in text for words in ("line 2", "plateau_share", "line 3", "line 4"))


def test_public_names():
    assert all(getattr(lapshear, name) for name in lapshear.__all__)
    with pytest.raises(lapshear.InputError, match="overlap"):
        lapshear.Joint(overlap=[10, -1], width=25)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_is_shown_what_it_waits_for():
    import pty

    reader, screen = pty.openpty()
    command = [sys.executable, "-m", "lapshear", "joint", PLAIN, "--model", "fe", "--json"]
    process = subprocess.Popen(
        [*command, "--sweep", "overlap=20,30,40"],
        stdout=subprocess.DEVNULL,
        stderr=screen,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(screen)
    shown = b""
    with suppress(OSError):  # Linux ends a closed terminal with an error
        while more := os.read(reader, 4096):
            shown += more
    os.close(reader)
    assert process.wait() == 0 and b"Solving" in shown and b"of 3 done" in shown
