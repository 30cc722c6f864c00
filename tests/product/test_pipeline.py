"""Real `dvc repro` runs, in a project that `lapshear init` made."""

import re
import shutil
import sys

import pytest
import yaml

from campaigns import BARE, EXAMPLES, ROOT, shell, strict_json, tree, write_campaign
from lapshear.stages.graph import STAGES
from lapshear.stages.params import default_text
from lapshear.stages.scaffold import dvc_yaml

GIT = ("git", "-c", "user.name=lapshear", "-c", "user.email=test@lapshear.invalid")


def repro(lab, status=0):
    done = shell("dvc", "repro", cwd=lab, status=status)
    return re.findall(r"Running stage '(\w+)'", done.stdout), done


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def test_a_projects_life(tmp_path):
    lab = tmp_path / "Prüf labor"
    raw, reports = lab / "data" / "raw", lab / "reports"
    shell("lapshear", "init", lab)
    assert repro(lab)[0] == list(STAGES)
    assert repro(lab)[0] == []
    first = tree(reports) | tree(lab / "data")

    write_campaign(raw / "série 2", BARE)
    assert "report: 1 campaign done, 1 unchanged" in repro(lab)[1].stdout
    assert "s%C3%A9rie%202/report.html" in (reports / "index.html").read_text(encoding="utf-8")
    shell("lapshear", "run", "template", "--out", tmp_path / "out", cwd=lab)
    direct, staged = tree(tmp_path / "out"), tree(reports / "template")
    for stage in ("reduce", "fit", "predict"):
        staged |= tree(lab / "data" / "processed" / stage / "template")
    assert [name for name in direct if direct[name] != staged[name]] == [".lapshear.json"]

    good = tree(reports)
    write_campaign(raw / "série 2", BARE + "12.5,25,slipped\n-1,25,6000\n")
    bad = tree(raw)
    failed = shell("lapshear", "check", "série 2", cwd=lab, status=1).stderr
    assert "line 7" in failed and "line 8" in failed
    assert "data/raw/série 2/specimens.csv, line 7" in repro(lab, status=255)[1].stderr
    shell("lapshear", "stage", "validate", cwd=lab, status=1)
    assert tree(reports) == good and tree(raw) == bad

    shutil.rmtree(raw / "série 2")
    repro(lab)
    assert tree(reports) | tree(lab / "data") == first
    assert not list(lab.glob("[dr]*/**/série 2"))

    edit(lab / "params.yaml", "table_rows: 300", "table_rows: 5")
    assert repro(lab)[0] == ["report"]
    assert "8 more rows" in (reports / "template" / "report.html").read_text(encoding="utf-8")


def test_metrics_and_plots_in_a_git_repository_and_its_clone(tmp_path):
    lab, clone = tmp_path / "lab", tmp_path / "clone"
    shell("lapshear", "init", lab)
    shell(*GIT, "init", cwd=lab)
    repro(lab)
    shell(*GIT, "add", "--all", cwd=lab)
    shell(*GIT, "commit", "--message", "First tests", cwd=lab)
    shell(*GIT, "grep", "--fixed-strings", ROOT, cwd=lab, status=1)

    shell(*GIT, "clone", lab, clone)
    edit(lab / "data" / "raw" / "template" / "specimens.csv", "10230", "10530")
    repro(lab)
    changes = strict_json(shell("dvc", "metrics", "diff", "--json", cwd=lab).stdout)
    force = changes["reports/metrics.json"]["template.series.epoxy / steel.mean_force_N"]
    assert force["diff"] == pytest.approx(100, abs=1)
    shell("dvc", "plots", "show", cwd=lab)
    assert "template: epoxy / steel (synthetic)" in (lab / "dvc_plots" / "index.html").read_text()

    repro(clone)
    assert (clone / "reports" / "template" / "report.html").is_file()


def test_recommend_answers_from_stored_fits_but_never_from_stale_ones(tmp_path):
    shell("lapshear", "init", tmp_path)
    shutil.rmtree(tmp_path / "data" / "raw" / "template")
    table = shutil.copytree(EXAMPLES / "muller-herak", tmp_path / "data/raw/m") / "specimens.csv"
    for stage in ("ingest", "validate", "reduce", "fit"):
        shell("lapshear", "stage", stage, cwd=tmp_path)

    def answer():
        command = (
            "-X",
            "importtime",
            "-m",
            "lapshear",
            "recommend",
            "m",
            "--load",
            "7kN",
            "--json",
        )
        done = shell(sys.executable, *command, cwd=tmp_path)
        return strict_json(done.stdout), "numpy" in done.stderr

    stored, fitted = answer()
    assert not fitted and stored[0]["overlap_mm"] == 35
    edit(tmp_path / "params.yaml", "seed: 1", "seed: 2")
    assert answer() == (stored, True)
    edit(tmp_path / "params.yaml", "seed: 2", "seed: 1")
    edit(table, "Bm,steel,25,", "Bm,steel,25,1")
    assert answer()[0][0]["overlap_mm"] != 35


def test_init_keeps_what_is_there(cli, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    (tmp_path / ".gitignore").write_text("*.bak")
    cli("init", tmp_path)
    assert (tmp_path / "README.md").read_text() == "mine"
    assert {"*.bak", "/reports"} <= set((tmp_path / ".gitignore").read_text().split())
    (tmp_path / "dvc.yaml").write_text("stages: {}")
    assert "in the way" in cli("init", tmp_path, status=1).err


def test_the_repositorys_pipeline_is_the_one_that_the_stages_declare():
    assert (ROOT / "dvc.yaml").read_text() == dvc_yaml("pipeline/lapshear")
    keys = [
        {k: list(v) for k, v in yaml.safe_load(text).items()}
        for text in (default_text(), (ROOT / "params.yaml").read_text())
    ]
    assert keys[0] == keys[1]
