"""`check --explain` prints entries that, pasted into campaign.yaml, give the same specimens."""

import json
import shutil

import pytest
import yaml

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, listed, put, rows
from lapshear import load_campaign
from lapshear.errors import InputError
from lapshear.intake.campaign.explain import explain
from shared_files import SHARED, needs_shared

COMPARED = ["specimen", "series", "overlap_mm", "width_mm", "force_N", "exclude", "batch", "n"]


def specimens(folder):
    return load_campaign(folder).specimens.reindex(columns=COMPARED).round(6)


def paste(folder, text):
    path = folder / "campaign.yaml"
    path.write_text((path.read_text("utf-8") if path.exists() else "") + f"\n{text}\n", "utf-8")


def test_the_command_prints_yaml_alone(cli, tmp_path):
    put(
        tmp_path,
        {"campaign.yaml": GEOMETRY, "a.csv": "No,Dry (kN),Wet (N)\n" + listed("{i},{k},3{i}00")},
    )
    guessed = json.loads(cli("check", tmp_path, "--json").out)
    printed = cli("check", tmp_path, "--explain").out
    assert yaml.safe_load(printed)["read"][1] == {
        "file": "a.csv",
        "cells": "A2:C4",
        "columns": {"A": "specimen", "C": "force_N"},
        "set": {"Group": "Wet"},
    }
    paste(tmp_path, printed)
    assert json.loads(cli("check", tmp_path, "--json").out) == guessed
    assert cli("check", tmp_path, "--explain").out == printed


def test_a_refused_table_is_explained_too(cli, tmp_path):
    put(tmp_path, {"campaign.yaml": GEOMETRY, "a.csv": "No,Dry,Wet\n" + listed("{i},{f},3{i}00")})
    printed = cli("check", tmp_path, "--explain", status=1)
    assert "a.csv" in printed.err
    paste(tmp_path, printed.out)
    assert specimens(tmp_path)["force_N"].tolist() == [*PEAKS, 3100, 3200, 3300]


def test_exports_that_are_alike_share_an_entry(tmp_path):
    (entry,) = explain(put(tmp_path, {"campaign.yaml": GEOMETRY} | CURVES)).entries
    assert (entry.file, entry.holds, str(entry.cells)) == ("*.csv", "curve", "A2:C")


def test_an_export_that_no_entry_can_say_is_named(tmp_path):
    text = "Area,312.5,mm²\nTravel (mm),Stress (MPa)\n" + rows("{d},{s:.6f}")
    files = {
        "campaign.yaml": GEOMETRY.replace("12.5", "20"),
        "a.csv": text,
        "b.csv": HEAD + rows(peak=900),
    }
    assert "a.csv" in explain(put(tmp_path, files)).guessed


FOLDERS = ("cases/*", "tables", "measured", "exports")
SHARED_INPUTS = sorted(
    path
    for folder in FOLDERS
    for path in SHARED.glob(f"{folder}/*")
    if path.suffix not in (".md", ".yaml")
)


def as_campaign(path, folder):
    if path.is_dir():
        return shutil.copytree(path, folder / "c", copy_function=shutil.copyfile)
    shutil.copyfile(path, folder / path.name)
    return put(folder, {"campaign.yaml": GEOMETRY})


@needs_shared
@pytest.mark.parametrize("path", SHARED_INPUTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_shared_file(path, tmp_path):
    folder = as_campaign(path, tmp_path)
    try:
        guessed = specimens(folder)
    except InputError:
        pytest.skip("it is refused")
    explanation = explain(folder)
    assert explanation.entries or explanation.guessed or guessed.empty
    paste(folder, explanation)
    assert specimens(folder).equals(guessed)
