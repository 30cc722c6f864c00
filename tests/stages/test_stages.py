"""The stages in this process, without DVC."""

import multiprocessing
import os
import shutil
import sys
from pathlib import Path

import pytest

from campaigns import BARE, EXAMPLES, replicated, strict_json, tree, write_campaign
from labs import MEAN, Lab, export, install
from lapshear import analyse
from lapshear.cli import progress
from lapshear.stages import ingest, outputs, status
from lapshear.stages.checksums import fingerprint
from lapshear.stages.graph import STAGES
from lapshear.stages.project import Project
from lapshear.stages.stored import stored_recommendations


@pytest.fixture
def lab(tmp_path, monkeypatch):
    made = Lab.new(tmp_path / "lab", "a")
    monkeypatch.chdir(made.root)
    return made


def staged_files(lab):
    files = tree(lab / "reports/a")
    for stage in ("reduce", "fit", "predict"):
        files |= tree(lab / "data/processed" / stage / "a")
    return files


def test_the_stages_write_what_run_does(lab, cli, tmp_path):
    for stage in STAGES:
        cli("stage", stage)
    cli("run", "a", "--out", tmp_path / "out")
    direct, staged = tree(tmp_path / "out"), staged_files(lab)
    assert [name for name in direct if direct[name] != staged[name]] == [".lapshear.json"]


def test_the_api_writes_the_same_bytes_for_an_overlap_study(lab, cli, tmp_path):
    table = replicated(lambda overlap: 2000 * overlap**0.4, [12.7, 25.4, 38.1, 50.8])
    folder = write_campaign(lab / "data/raw/a", table)
    for stage in STAGES:
        cli("stage", stage)
    direct = tree(analyse(folder).write(tmp_path / "out").parent)
    del direct[".lapshear.json"]
    staged = staged_files(lab)
    assert [name for name in direct if direct[name] != staged[name]] == []
    assert staged.keys() - direct.keys() == {".lapshear.json", "reduced.json", "predicted.json"}


def test_by_hand_a_stage_fails_for_a_bad_campaign_and_saves_the_others(lab, cli):
    write_campaign(lab / "data/raw/b", BARE + "12.5,25,slipped\n")
    cli("stage", "ingest")
    for stage in [*list(STAGES)[1:], "status"]:
        assert "data/raw/b/specimens.csv, line 7" in cli("stage", stage, status=1).err
    assert lab.mean("a") == MEAN
    assert strict_json((lab / "reports/metrics.json").read_text())["b"] == {"errors": 1}


def test_recommend_answers_from_stored_fits_but_never_from_stale_ones(lab, cli):
    shutil.rmtree(lab / "data/raw/a")
    folder = shutil.copytree(EXAMPLES / "muller-herak", lab / "data/raw/m")
    for stage in ("ingest", "validate", "reduce", "fit"):
        cli("stage", stage)
    command = (sys.executable, "-X", "importtime", "-m", "lapshear", "recommend", "m")
    assert "numpy" not in lab.run(*command, "--load", "7kN")
    question = ("recommend", "m", "--load", "7kN")
    anew = (*question, "--params", "params.yaml")
    assert cli(*question).out == cli(*anew).out
    assert cli(*question, "--json").out == cli(*anew, "--json").out
    for change in (
        ("params.yaml", "seed: 1", "seed: 2"),
        ("data/raw/m/specimens.csv", "Bm,steel,25,", "Bm,steel,25,1"),
        ("data/processed/fit/m/fits.json", '"series": [', '"series":  ['),
        (".dvcignore", ".DS_Store", "campaign.yaml"),
    ):
        assert stored_recommendations(folder)
        lab.edit(*change)
        assert stored_recommendations(folder) is None
        lab.edit(change[0], change[2], change[1])


def test_an_ignored_file_is_not_read_and_changes_nothing(lab, cli):
    cli("stage", "ingest")
    before = tree(lab / "data/processed")
    for name in (".DS_Store", "~$specimens.xlsx"):
        (lab / "data/raw/a" / name).write_text("litter")
    cli("stage", "ingest", "--force")
    assert tree(lab / "data/processed") == before

    (lab / "data/raw/a/specimens.tsv").write_text(BARE.replace(",", "\t"))
    (lab / "data/raw/loose.csv").touch()
    (lab / ".dvcignore").write_text("*.tsv\nloose.*\n.DS_Store\n~$*")
    assert cli("stage", "ingest", "--force").err == ""
    assert list(ingest.read(Path("data/../data/raw/a")).checksums) == ["specimens.csv"]
    assert list(ingest.read(Path("data/raw/a/specimens.tsv")).checksums) == ["specimens.tsv"]


def test_an_ignored_file_that_the_campaign_names_is_refused(lab, cli):
    folder = write_campaign(lab / "data/raw/a", "overlap,width,curve\n12.5,25,old/1.csv\n")
    (folder / "old").mkdir()
    (folder / "old/1.csv").write_text(export(6000))
    cli("stage", "ingest")
    (lab / ".dvcignore").write_text("old/")
    assert ".dvcignore hides it" in cli("stage", "ingest", status=1).err


def test_workers_can_be_spawned_as_on_windows_and_macos(lab, cli, monkeypatch):
    monkeypatch.setattr(multiprocessing, "Process", multiprocessing.get_context("spawn").Process)
    cli("stage", "ingest")
    assert Project(lab.root).is_current("ingest", "a")


def test_the_first_step_needs_no_raw_data(lab, cli):
    shutil.rmtree(lab / "data")
    cli("stage", "fingerprint")
    assert fingerprint()[:16] in (lab / "data/processed/fingerprint.txt").read_text()


def test_a_file_saved_while_it_is_read_gives_no_result(lab, cli, monkeypatch):
    def run(project, campaign, sound=ingest.run):
        write_campaign(lab / "data/raw/a", BARE.replace("6100", "6600"))
        return sound(project, campaign)

    monkeypatch.setattr(ingest, "run", run)
    assert "changed while ingest read them" in cli("stage", "ingest", status=1).err
    assert not (lab / "data/processed/ingest/a").exists()


def test_a_link_that_leads_nowhere_is_an_error_and_no_removal(lab, cli, tmp_path):
    cli("stage", "ingest")
    (lab / "data/raw/a").rename(tmp_path / "share")
    (lab / "data/raw/a").symlink_to(tmp_path / "unmounted")
    cli("stage", "ingest", status=1)
    assert list(status.failures(Project(lab.root), "ingest")) == ["a"]
    assert (lab / "data/processed/ingest/a/campaign.json").is_file()


def test_a_campaign_renamed_by_case_keeps_results_where_case_does_not_count(lab, cli):
    cli("stage", "ingest")
    results = lab / "data/processed/ingest"
    (results / "a/mine.txt").touch()
    (results / "A").symlink_to("a")  # Two names for one folder, as on such a file system.
    (lab / "data/raw/a").rename(lab / "data/raw/A")
    cli("stage", "ingest")
    assert Project(lab.root).is_current("ingest", "A")


def test_results_are_made_in_a_folder_with_the_usual_rights(tmp_path, monkeypatch):
    modes, replace = set(), os.replace

    def watched(source, target):
        modes.add(source.parent.stat().st_mode)
        replace(source, target)

    monkeypatch.setattr(os, "replace", watched)
    outputs.publish(tmp_path / "out", {"a.txt": b"a"})
    assert modes == {(tmp_path / "out").stat().st_mode}


@pytest.mark.parametrize("step", range(5))
def test_an_interrupt_at_any_move_leaves_the_earlier_results(tmp_path, monkeypatch, step):
    outputs.publish(tmp_path, {"a.txt": b"a", "b/b.txt": b"b"}, "old")
    before, moves, replace = tree(tmp_path), iter(range(99)), os.replace

    def interrupted(source, target):
        replace(source, target)
        if next(moves) == step:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        outputs.publish(tmp_path, {"a.txt": b"new"}, "new")
    assert tree(tmp_path) == before


def test_the_fingerprint_follows_the_source_and_nothing_else(tmp_path):
    package = install(tmp_path) / "lapshear"
    for name in ("__pycache__/x.nbc", "gone/x.pyc", "fem/x.nbi", ".DS_Store", "text.py~"):
        (package / name).parent.mkdir(exist_ok=True)
        (package / name).write_text("litter")
    for path in package.rglob("*.toml"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert fingerprint(package) == fingerprint()
    path.write_bytes(path.read_bytes() + b"# changed")
    assert fingerprint.__wrapped__(package) != fingerprint()


def test_a_long_stage_says_in_a_log_what_it_works_on(monkeypatch, capsys):
    monkeypatch.setattr(progress.time, "monotonic", iter([0, 5, 21, 22]).__next__)
    shown = progress.StageProgress("fit")
    for _ in range(3):
        shown.show(2, 4, ["a", "b"])
    monkeypatch.undo()
    assert capsys.readouterr().err == "fit: 2 of 4 after 21 s, working on a, b\n"
