"""A machine's tables of results, and its pages, in a campaign that has no table."""

import re

import pytest

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, SERIES, listed, outcome, put, rows
from lapshear import load_campaign


def results(header, cells, shift=0):
    lines = (f"{i};{cells[i // 6]};{force + shift}\n" for i, force in enumerate(SERIES))
    return f"Provino;{header};Carico massimo (N)\n" + "".join(lines)


def load(folder, files, settings=""):
    return load_campaign(put(folder, files | {"campaign.yaml": GEOMETRY + settings}))


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Trattamento", "abc"), ("Ageing (h)", [0, 500, 1000]), ("Adhesive", ["EP", "PU", "MS"])],
)
def test_a_column_beside_the_peaks_parts_the_series(header, cells, tmp_path):
    read = load(tmp_path, {f"raw/{day}.csv": results(header, cells, day) for day in (1, 2)})
    assert read.specimens.groupby("series").size().tolist() == [12, 12, 12]


def test_its_fate_is_in_the_account_and_it_can_be_ignored(tmp_path):
    files = {"raw/a.csv": results("Surface", "abc")}
    fates = {source.part: source.reason for source in load(tmp_path, files).sources}
    assert fates["column 'Surface'"] == "a factor"
    assert load(tmp_path, files, "columns: {Surface: ignore}").specimens["series"].nunique() == 1


def test_what_is_the_same_throughout_a_file_parts_nothing(tmp_path):
    files = {f"raw/{day}.csv": results("Method", [f"m{day}"] * 3, day) for day in (1, 2)}
    assert load(tmp_path, files).specimens["series"].nunique() == 1


@pytest.mark.parametrize(("which", "overlaps"), [(0, {10, 20, 30}), (1, {12.5})])
def test_overlaps_that_differ_from_the_default(which, overlaps, tmp_path):
    text = results("Overlap (mm)", [10, 20, 30]).replace("Carico massimo", "Fmax")
    (warning,) = outcome(put(tmp_path, {"raw/a.csv": text, "campaign.yaml": GEOMETRY}))[1]
    read = load(tmp_path, {}, re.findall(r"`(\w+: [^`]+)`", warning)[which])
    assert set(read.specimens["overlap_mm"]) == overlaps
    assert not [problem for problem in read.problems if "differs" in problem.message]


def test_a_column_of_the_campaigns_leaves_the_account_of_a_curve_alone(tmp_path):
    files = {name: text.replace("Time (s)", "Time") for name, text in CURVES.items()}
    settings = "defaults: {overlap: 12.5, width: 25, Time: 5}\nfactors: [Time]"
    read = load_campaign(put(tmp_path, files | {"campaign.yaml": settings}))
    assert {source.reason for source in read.sources if source.part == "column 'Time'"} == {"time"}


def test_settings_between_names_and_units(tmp_path):
    text = "Name,Max_Force,Max_Stroke\nParameters,Entire area,Entire area\nUnit,kN,mm\n"
    files = {"specimens.csv": text + listed("1 _ {i},{k},1.{i}"), "campaign.yaml": GEOMETRY}
    assert outcome(put(tmp_path, files)) == (PEAKS, [])


def test_numbered_pages_are_one_test(export):
    parts = (slice(20), slice(20, 38), slice(38, None))
    text = "".join(f"Page {n}\n{HEAD}{rows(part=part)}\n" for n, part in enumerate(parts, 1))
    assert [(curve.peak_force, curve.problems) for curve in export(text)] == [(PEAKS[0], ())]


@pytest.mark.parametrize(
    "above", ["[Units]\nLoad=kN\nTravel=mm\n", "Units: kN, mm\nZero 0.312 N\n"]
)
def test_sections_and_settings_above_a_curve(above, export):
    (curve,) = export(above + "Time,Travel,Load\n" + rows("{t},{d},{k:.5f}"))
    assert (curve.peak_force, curve.problems) == (pytest.approx(PEAKS[0]), ())
