"""Projects for tests, and real DVC and git to run in them."""

import json
import re
import shutil
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path

from campaigns import BARE, ENV, write_campaign
from lapshear.stages import scaffold
from lapshear.stages.checksums import PACKAGE

GIT = ("git", "-c", "user.name=lapshear", "-c", "user.email=test@lapshear.invalid")
# The mean of BARE is 6120 N.
MEAN = 6120


@dataclass(frozen=True)
class Lab:
    root: Path
    env: dict = field(default_factory=lambda: ENV)

    @classmethod
    def new(cls, root, *campaigns):
        scaffold.init(root)
        shutil.rmtree(root / "data/raw/template")
        for name in campaigns:
            write_campaign(root / "data/raw" / name, BARE)
        return cls(root)

    def __truediv__(self, path):
        return self.root / path

    def copy(self, root):
        return replace(self, root=shutil.copytree(self.root, root, symlinks=True))

    def using(self, source):
        """The same project, with another installation of lapshear."""
        return replace(self, env=self.env | {"PYTHONPATH": str(source)})

    def start(self, *command, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        words = list(map(str, command))
        return subprocess.Popen(words, cwd=self.root, env=self.env, **pipes, **options)

    def run(self, *command, fails=False):
        process = self.start(*command)
        text = process.communicate(timeout=900)[0]
        assert "Traceback" not in text and bool(process.returncode) == fails, text
        return text

    def repro(self, *options, fails=False):
        return self.run("dvc", "repro", *options, fails=fails)

    def git(self, *words):
        return self.run(*GIT, *words)

    def commit(self):
        self.git("add", "--all")
        self.git("commit", "--message", "Add tests")

    def edit(self, path, old, new):
        """Saves as an editor does, so never through a link."""
        text = (self / path).read_text(encoding="utf-8")
        assert old in text
        (self / path).unlink()
        (self / path).write_text(text.replace(old, new), encoding="utf-8")

    def mean(self, campaign):
        summary = json.loads((self / "reports" / campaign / "summary.json").read_bytes())
        return summary["series"][0]["mean_force_N"]

    @property
    def index(self):
        return (self / "reports/index.html").read_text(encoding="utf-8")


def worked_on(text):
    """How many campaigns each stage that ran has made."""
    return {stage: int(n) for stage, n in re.findall(r"^(\w+): (\d+) campaigns? done", text, re.M)}


def install(folder):
    """A copy of the package, for `Lab.using`."""
    shutil.copytree(PACKAGE, folder / "lapshear", ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def export(peak):
    rows = (f"{i / 100},{peak * min(i / 40, (50 - i) / 10):.1f}" for i in range(51))
    return "Displacement (mm),Force (N)\n" + "\n".join(rows) + "\n"
