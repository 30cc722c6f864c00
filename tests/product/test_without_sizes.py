"""A table of strengths alone, or of forces alone."""

import re

import pandas as pd
import pytest
from pytest import approx

from campaigns import strict_json, write_campaign
from labs import Lab
from pages import words

VALUES = {"wipe": (17.1, 18.0, 17.4, 18.3, 17.7), "blast": (21.3, 22.0, 20.8, 21.7, 26.9)}


def table(header):
    rows = [f"{surface},{value}" for surface, values in VALUES.items() for value in values]
    return "\n".join([f"Surface,{header}", *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "known", "unknown", "foreign"),
    [
        ("Strength (MPa)", "tau_MPa", "force_N", "N|lbf"),
        ("Force (N)", "force_N", "tau_MPa", "MPa|psi"),
    ],
)
@pytest.mark.parametrize("units", ["si", "us"])
def test_nothing_that_was_not_measured_is_printed(
    cli, tmp_path, header, known, unknown, foreign, units
):
    folder, out = write_campaign(tmp_path / "c", table(header)), tmp_path / "out"
    first = strict_json(cli("check", folder, "--json").out)[0]
    assert (first[known], first[unknown], first["overlap_mm"]) == (17.1, None, None)

    said = cli("run", folder, "--out", out, "--units", units).out
    assert "blast is stronger than wipe" in said and "With the overlap and width" in said
    for text in (said, words(out / "report.html"), words(out / "certificate.html")):
        assert not re.findall(rf"(?:\d|,) ({foreign}|mm|in)\b(?! \w)", text)
    levels = pd.read_csv(out / "levels.csv")
    assert levels[f"mean_{known}"].tolist() == approx([17.7, 22.54])
    assert levels[[f"mean_{unknown}", "overlap_mm", "area_mm2"]].isna().all(axis=None)
    summary = strict_json((out / "summary.json").read_text("utf-8"))
    assert (summary["series"][0]["overlap_mm"], summary["series"][0]["n"]) == (None, 5)


def test_what_needs_sizes_says_so(cli, tmp_path):
    folder = write_campaign(tmp_path, table("Force (kN)"), "specification: {mean_strength: 18 MPa}")
    assert "overlap and width" in cli("recommend", folder, "--load", "5kN", status=1).err
    assert "overlap and width" in cli("accept", folder, status=1).err


@pytest.mark.parametrize("more", ["Overlap (mm)", "LO (mm)"])
def test_a_table_that_may_hold_a_size_is_still_asked_for_both(cli, tmp_path, more):
    folder = write_campaign(tmp_path, f"Force (N),{more}\n6100,12.5\n9000,25\n")
    assert "no column for width" in cli("check", folder, status=1).err


def test_small_forces_in_lbf_are_not_taken_for_kilonewtons(cli, tmp_path):
    folder = write_campaign(tmp_path, "overlap,width,Load (lbf)\n12.5,25,4.1\n12.5,25,4.4\n")
    assert "kN" not in cli("check", folder).err


def test_the_pipeline_carries_it(tmp_path):
    lab = Lab.new(tmp_path)
    write_campaign(lab / "data/raw/a", table("Force (N)"))
    lab.repro()
    assert lab.mean("a") == approx(17.7) and "blast is stronger" in lab.index
    stored = strict_json((lab / "data/processed/reduce/a/reduced.json").read_text("utf-8"))
    assert " N " in stored["comparisons"][0]["sentence"]
    assert "overlap and width" in lab.run("lapshear", "recommend", "a", fails=True)
