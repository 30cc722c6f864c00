"""A project that release f55475b really made and analysed, after an upgrade in place."""

import io
import json
import shutil
import subprocess
import tarfile

import pytest
import yaml

from campaigns import BARE, CR1_AV119, ROOT, tree, write_campaign
from labs import MEAN, Lab, install, worked_on
from lapshear import __version__
from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.campaign import Campaign
from lapshear.report.summary import Summary
from lapshear.stages import store
from lapshear.stages.graph import STAGES

OWN_STAGE = """\
  # Our own.
  archive:
    cmd: cp reports/metrics.json kept-${archive.label}.json
    deps: [reports/metrics.json, "remote://lapshear"]
    outs:
    - kept-${archive.label}.json
"""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The project, and the folder where its lapshear is installed."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    command = ("git", "archive", "f55475b:pipeline")
    if (found := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip("this copy lacks the git history that holds release f55475b")
    source = tmp_path_factory.mktemp("site-packages")
    with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
        archive.extractall(source, filter="data")
    lab = Lab(tmp_path_factory.mktemp("lab")).using(source)
    lab.git("init")
    assert "0.1" in lab.run("lapshear", "--version")
    lab.run("lapshear", "init", ".")
    write_campaign(lab / "data/raw/a", BARE, CR1_AV119)
    lab.edit("params.yaml", "seed: 1", "seed: 7")
    lab.repro()
    lab.commit()
    return lab, source


@pytest.mark.parametrize("campaign", ["a", "template"])
def test_the_releases_outputs_open_whole(released, campaign):
    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    for kind, file in (
        (Campaign, "data/processed/ingest/{}/campaign.json"),
        (Campaign, "data/processed/validate/{}/campaign.json"),
        (Reduced, "data/processed/reduce/{}/reduced.json"),
        (Fits, "data/processed/fit/{}/fits.json"),
        (Predicted, "data/processed/predict/{}/predicted.json"),
        (Summary, "reports/{}/summary.json"),
    ):
        path = released[0] / file.format(campaign)
        assert holds(json.loads(store.dumps(store.load(kind, path))), json.loads(path.read_bytes()))


def test_it_works_after_an_upgrade_and_init_moves_it(released, tmp_path):
    lab, source = released[0].copy(tmp_path / "lab"), released[1]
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
