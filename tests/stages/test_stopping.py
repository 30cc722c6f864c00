"""Signals, killed workers and faults, under real DVC, with an ingest that misbehaves on request."""

import os
import signal
import time

import psutil
import pytest

from labs import MEAN, Lab, install, worked_on

MISBEHAVIOUR = """

def run(project, campaign, sound=run):
    import os, time

    if (project.root / "misbehave").exists():
        if campaign == "killed":
            os.kill(os.getpid(), 9)
        if campaign == "faulty":
            return 1 / 0
        if campaign.startswith("slow"):
            time.sleep(600)
    return sound(project, campaign)
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = install(tmp_path_factory.mktemp("source"))
    with (folder / "lapshear/stages/ingest.py").open("a") as file:
        file.write(MISBEHAVIOUR)
    return folder


def eventually(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_killed_worker_or_a_fault_costs_one_campaign_and_is_tried_again(source, tmp_path):
    lab = Lab.new(tmp_path, "faulty", "killed", "sound").using(source)
    (lab / "misbehave").touch()
    text = lab.repro(fails=True)
    assert "data/raw/killed: the process that ran ingest was killed" in text
    assert "data/raw/faulty: ingest failed unexpectedly with ZeroDivisionError" in text
    assert lab.mean("sound") == MEAN and "killed: no report yet" in lab.index

    (lab / "misbehave").unlink()
    assert worked_on(lab.repro("ingest")) == {"ingest": 2}


STOPS = {
    "Ctrl-C": lambda dvc, stage: os.killpg(dvc.pid, signal.SIGINT),
    "SIGTERM to the stage": lambda dvc, stage: stage.terminate(),
    "SIGKILL to the stage": lambda dvc, stage: stage.kill(),
    "SIGTERM to DVC": lambda dvc, stage: dvc.terminate(),
}


@pytest.mark.parametrize("stop", STOPS)
def test_stopping_keeps_what_is_finished_and_leaves_no_process(source, tmp_path, stop):
    lab = Lab.new(tmp_path, "quick", "slow 1", "slow 2", "slow 3").using(source)
    (lab / "misbehave").touch()
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    dvc = lab.start("dvc", "repro", start_new_session=True)
    signal.signal(signal.SIGINT, usual)
    try:
        saved = lab / "data/processed/ingest/quick"
        eventually(lambda: [path.name for path in saved.glob(".lapshear*")] == [".lapshear.json"])
        family = psutil.Process(dvc.pid).children(recursive=True)
        STOPS[stop](dvc, next(p for p in family if p.cmdline()[-2:] == ["stage", "ingest"]))
        text = dvc.communicate(timeout=120)[0]
        assert dvc.returncode and "Traceback" not in text
        eventually(lambda: not any(map(is_alive, family)))
    except BaseException:
        os.killpg(dvc.pid, signal.SIGKILL)
        raise
    if stop == "Ctrl-C":
        (lab / "misbehave").unlink()
        assert "3 campaigns done, 1 unchanged" in lab.repro("ingest")
