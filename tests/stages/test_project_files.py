"""`init`, dvc.yaml and params.yaml."""

from dataclasses import fields

import pytest
import yaml

from campaigns import ROOT, tree
from lapshear.errors import InputError
from lapshear.settings import Settings
from lapshear.stages.graph import FINGERPRINT, STAGES, folder_of
from lapshear.stages.params import default_text, read_settings


def test_init_keeps_what_is_there(cli, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    (tmp_path / ".gitignore").write_text("*.bak")
    cli("init", tmp_path)
    assert (tmp_path / "README.md").read_text() == "mine"
    assert {"*.bak", "/reports"} <= set((tmp_path / ".gitignore").read_text().split())
    (tmp_path / "dvc.yaml").write_text("stages: {}")
    assert "in the way" in cli("init", tmp_path, status=1).err


def test_the_repository_has_the_pipeline_of_any_project(cli, tmp_path):
    cli("init", tmp_path)
    for name in ("dvc.yaml", ".dvc/plots/series.json"):
        assert (ROOT / name).read_bytes() == (tmp_path / name).read_bytes()
    keys = [
        {k: list(v) for k, v in yaml.safe_load(text).items()}
        for text in (default_text(), (ROOT / "params.yaml").read_text())
    ]
    assert keys[0] == keys[1]


def test_dvc_yaml_declares_what_the_keys_cover():
    stages = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
    for name, reads in STAGES.items():
        assert stages[name]["deps"] == [*map(folder_of, reads), FINGERPRINT]
        assert stages[name]["outs"] == [{folder_of(name): {"persist": True}}]
    declared = {name: stage["params"] for name, stage in stages.items() if "params" in stage}
    assert declared == {section.name: [section.name] for section in fields(Settings)}


def old_pipeline(indent="  ", newline="\n", more=""):
    stage = "{0}{1}:\n{0}{0}cmd: lapshear stage {1}\n\n{0}{0}deps:\n{0}{0}- remote://lapshear\n"
    text = "stages:\n" + "".join(stage.format(indent, name) for name in STAGES) + more
    return text.replace("\n", newline).encode()


@pytest.mark.parametrize(("indent", "newline"), [("  ", "\n"), ("    ", "\r\n")])
def test_moving_a_project_follows_the_files_own_layout(cli, tmp_path, indent, newline):
    (tmp_path / ".dvc").mkdir()
    storage = "['remote \"lapshear\"']\n    url = /mnt/share/lapshear\n"
    (tmp_path / ".dvc/config").write_text(storage)
    more = f"{indent}mine: {{cmd: echo é}}  # not remote://lapshear\n"
    (tmp_path / "dvc.yaml").write_bytes(old_pipeline(indent, newline, more))
    cli("init", tmp_path)
    moved = (tmp_path / "dvc.yaml").read_bytes()
    assert list(yaml.safe_load(moved)["stages"]) == ["fingerprint", *STAGES, "status", "mine"]
    assert moved.endswith(more.replace("\n", newline).encode())
    assert moved.count(b"\n") == moved.count(newline.encode())
    assert (tmp_path / ".dvc/config").read_text() == storage


def test_moving_changes_nothing_where_a_name_is_taken(cli, tmp_path):
    (tmp_path / "dvc.yaml").write_bytes(old_pipeline(more="  status: {cmd: echo}\n"))
    before = tree(tmp_path)
    assert "Rename yours" in cli("init", tmp_path, status=1).err
    assert tree(tmp_path) == before


@pytest.mark.parametrize(
    "text", ["", "fit:\n", "export: {dpi: 300}", "customer: ACME", "train: {seed: 2, rate: 0.1}"]
)
def test_missing_parameters_keep_their_defaults_and_the_users_own_are_left(tmp_path, text):
    (tmp_path / "params.yaml").write_text(text)
    assert read_settings(tmp_path / "params.yaml") == Settings()


@pytest.mark.parametrize(
    "text", ["seed: 2", "fitting: {seed: 2}", "Fit: {seed: 2, sed: 3}", "fit: {seed: 2, seed: 3}"]
)
def test_a_parameter_in_the_wrong_place_is_refused(tmp_path, text):
    (tmp_path / "params.yaml").write_text(text)
    with pytest.raises(InputError, match="line 1"):
        read_settings(tmp_path / "params.yaml")


def test_a_key_that_a_stage_names_is_the_users(tmp_path):
    (tmp_path / "params.yaml").write_text("seed: 2")
    (tmp_path / "dvc.yaml").write_text("stages: {mine: {cmd: echo, params: [seed]}}")
    assert read_settings(tmp_path / "params.yaml") == Settings()
