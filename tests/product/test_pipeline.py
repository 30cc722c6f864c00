"""Real DVC, as one person and a team use it. tests/stages/ has the quick cases."""

import hashlib
import json
import shutil
import sys

import pytest
from pytest import approx

from campaigns import BARE, ROOT, strict_json, tree, write_campaign
from labs import MEAN, Lab, export, install, worked_on
from lapshear.stages.graph import STAGES

EVERY_STAGE_ONCE = dict.fromkeys(STAGES, 1)


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    lab = Lab.new(tmp_path_factory.mktemp("analysed"), "a")
    assert worked_on(lab.repro()) == EVERY_STAGE_ONCE
    return lab


@pytest.fixture
def lab(analysed, tmp_path):
    return analysed.copy(tmp_path / "Prüf labor")


def test_only_what_changed_is_redone_unless_forced(lab):
    first = tree(lab / "reports") | tree(lab / "data") | {"lock": (lab / "dvc.lock").read_bytes()}
    assert worked_on(lab.repro()) == {}
    lab.edit("params.yaml", "table_rows: 300", "table_rows: 2")
    assert worked_on(lab.repro()) == {"report": 1}
    lab.edit("params.yaml", "table_rows: 2", "table_rows: 300")
    assert worked_on(lab.repro("--force")) == EVERY_STAGE_ONCE
    assert worked_on(lab.repro("-fk", "validate")) == {"ingest": 1, "validate": 1}
    last = tree(lab / "reports") | tree(lab / "data") | {"lock": (lab / "dvc.lock").read_bytes()}
    assert last == first


def test_a_bad_campaign_keeps_its_report_and_stops_no_other(lab):
    good = tree(lab / "reports/a")
    write_campaign(lab / "data/raw/a", BARE + "12.5,25,slipped\n-1,25,6000\n")
    write_campaign(lab / "data/raw/série 2", BARE)
    (lab / "data/raw/série 2/notes.yaml").write_text("oven: 2")
    text = lab.repro(fails=True)
    assert text.count("error: data/raw/a/specimens.csv, line") == 2
    assert "warning: data/raw/série 2/notes.yaml" in text
    assert tree(lab / "reports/a") == good and lab.mean("série 2") == MEAN
    assert "a: out of date" in lab.index and "specimens.csv, line 7" in lab.index
    assert "s%C3%A9rie%202/report.html" in lab.index

    again = lab.repro(fails=True)
    assert "line 7" in again and not any(worked_on(again).values())
    assert "line 7" in lab.repro("validate", fails=True)

    write_campaign(lab / "data/raw/a", BARE)
    with (lab / ".dvcignore").open("a", encoding="utf-8") as file:
        file.write("série 2/\n")
    lab.repro()
    assert "out of date" not in lab.index and tree(lab / "reports/a") == good
    assert not [*lab.root.glob("reports/s*"), *lab.root.glob("data/processed/*/s*")]


@pytest.mark.parametrize("link", ["symlink", "hardlink"])
def test_linked_files_are_never_stale_and_the_cache_is_never_written_to(lab, link):
    def stored_mean():
        lines = (lab / "data/processed/reduce/a/specimens.csv").read_text().splitlines()
        column = lines[0].split(",").index("force_N")
        return sum(float(line.split(",")[column]) for line in lines[1:]) / 2

    def add(peak):
        (folder / ".machine/1.csv").unlink(missing_ok=True)
        (folder / ".machine/1.csv").write_text(export(peak))
        lab.run("dvc", "add", "data/raw/a")
        assert "warning" not in lab.repro("reduce")
        assert stored_mean() == approx((peak + 6000) / 2)

    table = "specimen,overlap,width,curve\nA,12.5,25,.machine/1.csv\nB,12.5,25,machine/2.csv\n"
    folder = write_campaign(lab / "data/raw/a", table)
    for name in (".machine", "machine"):
        (folder / name).mkdir()
    (folder / "machine/2.csv").write_text(export(6000))
    lab.git("init")
    lab.run("lapshear", "init", ".")
    lab.run("dvc", "config", "cache.type", link)
    add(6200)
    assert (path := folder / "machine/2.csv").is_symlink() or path.stat().st_nlink > 1
    lab.commit()
    add(6400)
    add(6600)

    lab.git("checkout", ".")
    lab.run("dvc", "checkout")
    assert stored_mean() == approx(6100)
    lab.run("lapshear", "stage", "reduce", "--force")  # DVC has not unlinked its files for this.
    for name, data in tree(lab / ".dvc/cache/files/md5").items():
        assert hashlib.md5(data).hexdigest() == name.replace("/", "").removesuffix(".dir")


def test_a_change_that_dvc_cannot_see_reaches_the_results(lab, tmp_path):
    share = write_campaign(tmp_path / "share", BARE)
    (lab / "data/raw/b").symlink_to(share)
    lab.repro("ingest")
    write_campaign(share, BARE.replace("6100", "6600"))
    lab.repro()
    assert lab.mean("b") == MEAN + 100 and '"b/report.html"' in lab.index


def test_it_does_so_whatever_dvcignore_hides(lab, tmp_path):
    share = write_campaign(tmp_path / "share", BARE)
    (lab / "data/raw/b").symlink_to(share)
    with (lab / ".dvcignore").open("a") as file:
        file.write(".*\n*.json\n")
    assert "now exempts them" in lab.repro("validate")
    write_campaign(share, BARE.replace("6100", "6600"))
    assert worked_on(lab.repro("validate")) == {"ingest": 1, "validate": 1}
    assert worked_on(lab.repro("validate")) == {}


def test_an_experiment_can_be_forced(lab):
    lab.git("init")
    lab.git("config", "user.name", "lapshear")
    lab.git("config", "user.email", "test@lapshear.invalid")
    lab.run("lapshear", "init", ".")
    lab.commit()
    assert worked_on(lab.run("dvc", "exp", "run", "-kf", "ingest")) == {"ingest": 1}


def test_two_people_share_a_project(lab, tmp_path):
    source = install(tmp_path / "José" / "site-packages")
    (source / "lapshear/__pycache__").mkdir()
    (source / "lapshear/__pycache__/kernel.nbi").write_text("compiled here")
    page = source / "lapshear/errors.py"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))

    lab.git("init")
    lab.run("lapshear", "init", ".")
    lab.run("dvc", "remote", "add", "--default", "store", tmp_path / "store")
    lab.run("dvc", "add", "data/raw/a")
    lab.repro()
    lab.commit()
    lab.run("dvc", "push")
    lab.run("git", "grep", "--fixed-strings", ROOT, fails=True)

    lab.git("clone", ".", tmp_path / "clone")
    clone = Lab(tmp_path / "clone").using(source)
    clone.run("dvc", "config", "--local", "cache.type", "symlink")
    clone.run("dvc", "pull")
    assert worked_on(clone.repro()) == {}
    assert clone.git("status", "--porcelain") == ""
    assert tree(clone / "reports") == tree(lab / "reports")
    assert "lapshear" not in clone.run("dvc", "remote", "list").split()
    asked = clone.run(sys.executable, "-X", "importtime", "-m", "lapshear", "recommend", "a")
    assert "numpy" not in asked

    (source / "lapshear/_version.py").write_text('__version__ = "9.9"\n')
    clone.edit("data/raw/a/specimens.csv", "6100", "6600")
    clone.repro()
    assert "lapshear 9.9" in clone.index
    changes = strict_json(clone.run("dvc", "metrics", "diff", "--json"))["reports/metrics.json"]
    assert [c["diff"] for key, c in changes.items() if key.endswith("mean_force_N")] == [100]
    clone.run("dvc", "plots", "show")
    assert "a: " in (clone / "dvc_plots/index.html").read_text()


def test_a_clone_needs_only_repro_and_gives_the_same_lock(lab, tmp_path):
    lab.git("init")
    lab.commit()
    lab.git("clone", ".", tmp_path / "clone")
    clone = Lab(tmp_path / "clone")
    assert worked_on(clone.repro()) == EVERY_STAGE_ONCE
    assert clone.git("status", "--porcelain") == ""

    shutil.rmtree(clone / "data/raw/a")
    clone.repro()
    assert json.loads((clone / "reports/metrics.json").read_bytes()) == {}


def test_the_pipeline_leaves_a_clone_of_this_repository_clean(tmp_path):
    lab = Lab(tmp_path)
    (lab / ".dvc").mkdir()
    for name in (".gitignore", ".dvc/.gitignore", ".dvc/config", "dvc.yaml", "params.yaml"):
        shutil.copy(ROOT / name, lab / name)
    write_campaign(lab / "data/raw/a", BARE)
    lab.git("init")
    lab.commit()
    assert worked_on(lab.repro("ingest")) == {"ingest": 1}
    assert (lab / "dvc.lock").is_file() and lab.git("status", "--porcelain") == ""
