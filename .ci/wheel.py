"""Tries lapshear as a lab gets it, on the lowest versions that pyproject.toml allows.

First a wheel in a clean environment, with the manual's guides, and then an upgrade from git. pip
chooses the indirect dependencies.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import venv
from functools import partial
from importlib import import_module
from pathlib import Path

from lapshear.stages.checksums import fingerprint

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))
manual = import_module("manual")


def run(*command: object, cwd: Path, env: dict[str, str] | None = None, status: int = 0) -> str:
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=env, capture_output=True, encoding="utf-8"
    )
    if done.returncode != status or "Traceback" in done.stderr:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def expect(condition: bool, what: str) -> None:
    print(f"{'ok' if condition else 'FAILED'}: {what}", flush=True)
    if not condition:
        sys.exit(1)


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    expect(all(">=" in one for one in project["dependencies"]), "each dependency has a lower bound")
    return [one.replace(">=", "==") for one in project["dependencies"]]


def main(work: Path) -> None:
    run(sys.executable, "-m", "build", "--wheel", "--outdir", work, cwd=ROOT)
    venv.create(work / "José", with_pip=True)
    scripts = work / "José" / ("Scripts" if os.name == "nt" else "bin")
    env = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": ""}
    install = (scripts / "python", "-m", "pip", "install", *lowest_versions())
    run(*install, next(work.glob("*.whl")), cwd=work, env=env)

    lab = work / "Prüf labor é"
    run(scripts / "lapshear", "init", lab, cwd=work, env=env)

    def in_lab(program: str, *arguments: object, status: int = 0) -> str:
        text = run(scripts / program, *arguments, cwd=lab, env=env, status=status)
        if "Warning: " in text:
            sys.exit(f"A library's warning reached the user:\n{text}")
        return text

    def campaigns_done() -> list[int]:
        return list(map(int, re.findall(r"(\d+) campaigns? done", in_lab("dvc", "repro"))))

    shutil.copytree(ROOT / "data" / "raw", lab / "data" / "raw", dirs_exist_ok=True)
    campaigns = [path for path in (lab / "data" / "raw").iterdir() if path.is_dir()]
    expect(campaigns_done() == [len(campaigns)] * 6, "the examples go through, without git")
    expect(campaigns_done() == [], "a second run does nothing")
    noted = (lab / "data" / "processed" / "fingerprint.txt").read_text()
    expect(fingerprint()[:16] in noted, "the wheel has the fingerprint of its source")
    in_lab("dvc", "remote", "add", "--local", "--default", "store", work / "store")
    expect("pushed" in in_lab("dvc", "push"), "the results can be pushed")
    expect(" mm" in in_lab("lapshear", "recommend", "muller-herak", "--load", "7kN"), "recommend")
    expect("--load" in in_lab("lapshear", "recommend", "--help"), "help")
    opening = [scripts / "lapshear", "open", "--no-browser"]
    with subprocess.Popen(opening, cwd=lab, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in ("", "static/page.js", "campaigns/template/", "design"):
                expect(len(direct.open(address + path).read()) > 1000, f"the page serves /{path}")
        finally:
            server.terminate()
    refused = in_lab("lapshear", "recommend", "muller-herak", "--load", "much", status=2)
    expect("much" in refused, "a bad option is explained")

    for guide in manual.GUIDES:
        (work / guide.stem).mkdir()
        outputs = manual.follow(guide, work / guide.stem, partial(manual.run, programs=scripts))
        expect(all(shown == printed for shown, printed in outputs), f"the guide {guide.name} holds")

    for path in campaigns:
        if path.name != "template":
            shutil.rmtree(path)
    newer = work / "newer"
    run("git", "clone", "--quiet", ROOT, newer, cwd=work)
    (newer / "pipeline" / "lapshear" / "_version.py").write_text('__version__ = "999.0"\n')
    author = ("-c", "user.name=lapshear", "-c", "user.email=ci@lapshear.invalid")
    run("git", *author, "commit", "--quiet", "--all", "--message", "Raise the version", cwd=newer)
    run(*install, "--upgrade", f"git+{newer.as_uri()}", cwd=work, env=env)
    expect(campaigns_done() == [1] * 6, "an upgrade from git runs every stage again")
    index = (lab / "reports" / "index.html").read_text(encoding="utf-8")
    expect("lapshear 999.0" in index, "the reports name the new version")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
