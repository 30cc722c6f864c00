"""Projects that earlier releases really made and analysed, after an upgrade."""

import io
import json
import shutil
import subprocess
import sys
import tarfile

import pytest
import yaml

from campaigns import BARE, CR1_AV119, EXAMPLES, ROOT, tree, write_campaign
from labs import MEAN, Lab, install, worked_on
from lapshear import __version__
from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.campaign import Campaign
from lapshear.report.summary import Summary
from lapshear.stages import store
from lapshear.stages.graph import STAGES
from lapshear.stages.stored import stored_recommendations

OWN_STAGE = """\
  # Our own.
  archive:
    cmd: cp reports/metrics.json kept-${archive.label}.json
    deps: [reports/metrics.json, "remote://lapshear"]
    outs:
    - kept-${archive.label}.json
"""


def released_project(commit, version, tmp_path_factory, examples=()):
    """The project, and the folder where its lapshear is installed."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    command = ("git", "archive", f"{commit}:pipeline")
    if (archived := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip(f"this copy lacks the git history that holds release {commit}")
    source = tmp_path_factory.mktemp("site-packages")
    with tarfile.open(fileobj=io.BytesIO(archived.stdout)) as archive:
        archive.extractall(source, filter="data")
    lab = Lab(tmp_path_factory.mktemp("lab")).using(source)
    lab.git("init")
    assert version in lab.run("lapshear", "--version")
    lab.run("lapshear", "init", ".")
    write_campaign(lab / "data/raw/a", BARE, CR1_AV119)
    for name in examples:
        shutil.copytree(EXAMPLES / name, lab / "data/raw" / name)
    lab.edit("params.yaml", "seed: 1", "seed: 7")
    lab.repro()
    lab.commit()
    return lab, source


@pytest.fixture(scope="module")
def f55475b(tmp_path_factory):
    return released_project("f55475b", "0.1", tmp_path_factory)


@pytest.fixture(scope="module", name="3fb3c24")
def _3fb3c24(tmp_path_factory):
    return released_project("3fb3c24", "0.2", tmp_path_factory, ["synthetic-ageing"])


@pytest.fixture(params=["f55475b", "3fb3c24"])
def lab(request, tmp_path):
    """A copy of each release's project, with today's lapshear installed elsewhere."""
    released, _ = request.getfixturevalue(request.param)
    return Lab(released.copy(tmp_path / "lab").root)


def test_the_releases_outputs_open_whole(lab):
    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    for campaign in (lab / "data/raw").iterdir():
        for kind, file in (
            (Campaign, "data/processed/ingest/{}/campaign.json"),
            (Campaign, "data/processed/validate/{}/campaign.json"),
            (Reduced, "data/processed/reduce/{}/reduced.json"),
            (Fits, "data/processed/fit/{}/fits.json"),
            (Predicted, "data/processed/predict/{}/predicted.json"),
            (Summary, "reports/{}/summary.json"),
        ):
            path = lab / file.format(campaign.name)
            again = json.loads(store.dumps(store.load(kind, path)))
            assert holds(again, json.loads(path.read_bytes())), path


def test_a_stage_by_hand_renews_the_releases_results_first(lab, cli, monkeypatch):
    monkeypatch.chdir(lab.root)
    assert "ran predict, so it is run again" in cli("stage", "report").err
    assert lab.mean("a") == MEAN and f"lapshear {__version__}" in lab.index
    assert "findings" in json.loads((lab / "data/processed/fit/a/fits.json").read_bytes())
    again = cli("stage", "report")
    assert "0 campaigns done" in again.out and "run again" not in again.err


def test_repro_renews_everything_and_recommend_answers_from_it(lab, cli, monkeypatch):
    monkeypatch.chdir(lab.root)
    questions = [("template", "--load", "7kN", "--units", units) for units in ("si", "us")]
    assert stored_recommendations(lab / "data/raw/template") is None
    computed = [cli("recommend", *question).out for question in questions]
    assert " mm" in computed[0] and "lbf" in computed[1]

    with (lab / ".dvcignore").open("a") as file:
        file.write(".*\n")
    if "remote://lapshear" in (lab / "dvc.yaml").read_text():
        lab.run("lapshear", "init", ".")
    campaigns = len(list((lab / "data/raw").iterdir()))
    assert worked_on(lab.repro()) == dict.fromkeys(STAGES, campaigns)
    assert lab.mean("a") == MEAN and f"lapshear {__version__}" in lab.index
    assert "!.lapshear-done" in (lab / ".dvcignore").read_text()
    assert worked_on(lab.repro()) == {}

    assert [cli("recommend", *question).out for question in questions] == computed
    command = (sys.executable, "-X", "importtime", "-m", "lapshear", "recommend")
    assert "numpy" not in lab.run(*command, *questions[1])


def test_0_1_works_after_an_upgrade_in_place_and_init_moves_it(f55475b, tmp_path):
    released, source = f55475b
    lab = released.copy(tmp_path / "lab")
    shutil.rmtree(source / "lapshear")
    install(source)
    write_campaign(lab / "data/raw/a", BARE.replace("6100", "6600"))
    lab.edit("data/raw/template/specimens.csv", "6120", "slipped")
    good = tree(lab / "reports/template")
    assert "specimens.csv, line 2" in lab.repro(fails=True)
    assert lab.mean("a") == MEAN + 100 and tree(lab / "reports/template") == good
    assert f"lapshear {__version__}" in lab.index and "template: out of date" in lab.index
    assert "specimens.csv, line 2" in lab.repro(fails=True)

    shutil.rmtree(lab / "data/raw/template")
    lab.edit("dvc.yaml", "metrics:\n", OWN_STAGE + "metrics:\n")
    lab.edit("params.yaml", "fit:\n", "archive: {label: q3}\nfit:\n")
    params = (lab / "params.yaml").read_bytes()
    assert "Moved" in lab.run("lapshear", "init", ".")
    assert "already" in lab.run("lapshear", "init", ".")
    assert (lab / "params.yaml").read_bytes() == params
    moved = (lab / "dvc.yaml").read_text()
    assert OWN_STAGE.replace("remote://lapshear", "data/processed/fingerprint.txt") in moved
    pipeline = yaml.safe_load(moved)
    del pipeline["stages"]["archive"]
    assert pipeline == yaml.safe_load((ROOT / "dvc.yaml").read_text())
    assert "lapshear" not in lab.run("dvc", "remote", "list")
    assert worked_on(lab.repro()) == dict.fromkeys(STAGES, 0)
    assert (lab / "kept-q3.json").read_bytes() == (lab / "reports/metrics.json").read_bytes()
    assert "mean_force_N" in lab.run("dvc", "metrics", "diff")
