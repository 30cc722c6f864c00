"""What the stages read of DVC: .dvcignore, and the command line. DVC itself does not run here."""

import json
import random
import subprocess
import sys

import pytest
from dvc.fs import localfs
from dvc.ignore import DvcIgnoreFilter

from campaigns import BARE, write_campaign
from labs import Lab
from lapshear.stages.checksums import files_in
from lapshear.stages.dvc_command import DvcCommand, running_command
from lapshear.stages.dvcignore import ignore_rule
from lapshear.stages.graph import STAGES, folder_of


def seen_by_dvc(root, folder):
    return sorted(DvcIgnoreFilter(localfs, str(root)).find(localfs, str(root / folder)))


def test_the_same_files_are_ignored_as_by_dvc(tmp_path):
    raw = tmp_path / "data/raw"
    for name in ("a/1.csv", "a/old/2.csv", "a/old/3.txt", "a/.m/4.csv", "old/1.csv", "b é/old"):
        (raw / name).parent.mkdir(parents=True, exist_ok=True)
        (raw / name).touch()
    patterns = [
        *("old", "old/", "/old", "*.csv", "!1.csv", "!old/", "data/raw/a", "raw/a/*", "**/old/*"),
        *("data/raw/*/old/", "!*.txt", ".*/", "[12].csv", "b é", "# old", "  a  ", "!raw/a/old"),
    ]
    rng = random.Random(0)
    for _ in range(300):
        chosen = [rng.sample(patterns, k) for k in (3, 2)]
        for folder, lines in zip((tmp_path, raw.parent), chosen, strict=True):
            (folder / ".dvcignore").write_text("\n".join(lines), encoding="utf-8")
        seen = seen_by_dvc(tmp_path, "data/raw")
        assert sorted(map(str, files_in(raw, ignore_rule(tmp_path)))) == seen, chosen


@pytest.mark.parametrize(
    ("file", "patterns"),
    [
        (".dvcignore", ".*"),
        (".dvcignore", "*.json\r\n*-done\r\n"),
        (".dvcignore", "!.lapshear-done\n**/.l*\n"),
        ("data/.dvcignore", ".*\n"),
        ("data/processed/.dvcignore", ".*\n"),
    ],
)
def test_no_pattern_hides_lapshears_own_files(cli, tmp_path, monkeypatch, file, patterns):
    lab = Lab.new(tmp_path)
    monkeypatch.chdir(tmp_path)
    own = [
        lab / folder_of(stage) / name
        for stage in STAGES
        for name in (".lapshear-done", "a/.lapshear.json")
    ]
    for path in own:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    (lab / file).write_bytes(patterns.encode())
    assert "now exempts them" in cli("stage", "status").err
    assert set(map(str, own)) <= {*seen_by_dvc(tmp_path, "data"), *seen_by_dvc(tmp_path, "reports")}
    assert (lab / file).read_bytes().startswith(patterns.encode())
    assert cli("stage", "status").err == ""


def test_the_marker_changes_with_the_results_and_with_nothing_else(cli, tmp_path, monkeypatch):
    def marker(*options, status=0):
        cli("stage", "ingest", *options, status=status)
        return (lab / "data/processed/ingest/.lapshear-done").read_bytes()

    lab = Lab.new(tmp_path, "a")
    monkeypatch.chdir(tmp_path)
    first = marker()
    assert marker("--force") == first
    write_campaign(lab / "data/raw/a", BARE.replace("6100", "6600"))
    second = marker()
    write_campaign(lab / "data/raw/a", BARE, "title: [")
    assert len({first, second, marker(status=1)}) == 3


@pytest.mark.parametrize(
    ("arguments", "forces", "ends_at_fit"),
    [
        ("repro", False, False),
        ("repro fit", False, True),
        ("repro -f", True, False),
        ("repro -fk", True, False),
        ("repro -kvf", True, False),
        ("repro -sf dvc.yaml:fit", True, True),
        ("repro --force fit", True, True),
        ("repro --force-d", True, False),
        ("repro --downstream fit", False, False),
        ("repro --down fit", False, False),
        ("repro -p fit", False, False),
        ("repro -kp fit", False, False),
        ("repro --all-p fit", False, False),
        ("repro --no-run-cache -q my-fit", False, False),
        ("--cd run -q repro -f", True, False),
        ("exp run -fn fit", True, False),
        ("experiments run -nf fit", False, True),
        ("exp run -Sfit.seed=2 --name fit", False, False),
        ("stage add --run -f -n fit run", False, False),
        ("my-script.py run -f", False, False),
    ],
)
def test_dvcs_options_are_understood(arguments, forces, ends_at_fit, capsys):
    dvc = DvcCommand(1, tuple(arguments.split()))
    assert (dvc.forces, dvc.ends_at("fit")) == (forces, ends_at_fit)
    assert capsys.readouterr().out == ""


def test_an_option_within_quotes_is_no_option(tmp_path, monkeypatch):
    arguments = ("exp", "run", "-m", "now without -f")
    command = [sys.executable, "-c", "print(); input()", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        lock = {"pid": process.pid, "cmd": " ".join(["/my tools/dvc", *arguments])}
        (tmp_path / ".dvc/tmp").mkdir(parents=True)
        (tmp_path / ".dvc/tmp/rwlock").write_text(json.dumps({"write": {str(tmp_path): lock}}))
        monkeypatch.setenv("DVC_STAGE", "fit")
        dvc = running_command(tmp_path, tmp_path)
        process.communicate(b"\n")
    assert dvc.arguments == arguments and not dvc.forces
    assert dvc.has_ended()
