"""Tries lapshear as a lab gets it: a wheel, then an upgrade from git, in a clean environment."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*command: object, cwd: Path, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=env, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def expect(condition: bool, what: str) -> None:
    print(f"{'ok' if condition else 'FAILED'}: {what}")
    if not condition:
        sys.exit(1)


def main(work: Path) -> None:
    run(sys.executable, "-m", "build", "--wheel", "--outdir", work, cwd=ROOT)
    venv.create(work / "env", with_pip=True)
    scripts = work / "env" / ("Scripts" if os.name == "nt" else "bin")
    env = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    install = (scripts / "python", "-m", "pip", "install", "-c", ROOT / "constraints.txt")
    run(*install, next(work.glob("*.whl")), cwd=work)

    lab = work / "Prüf labor é"
    run(scripts / "lapshear", "init", lab, cwd=work, env=env)
    (lab / "data" / "raw" / "série 1").mkdir()
    table = "overlap,width,force\n12.5,25,6100\n12.5,25,6300\n12.5,25,6250\n"
    (lab / "data" / "raw" / "série 1" / "tests.csv").write_text(table)

    def stages_run() -> int:
        return run(scripts / "dvc", "repro", cwd=lab, env=env).count("Running stage")

    expect(stages_run() == 6, "a new project, without git, runs every stage")
    expect((lab / "reports" / "série 1" / "report.html").is_file(), "the campaign has a report")
    expect(stages_run() == 0, "a second run does nothing")

    newer = work / "newer"
    run("git", "clone", "--quiet", ROOT, newer, cwd=work)
    (newer / "pipeline" / "lapshear" / "_version.py").write_text('__version__ = "999.0"\n')
    author = ("-c", "user.name=lapshear", "-c", "user.email=ci@lapshear.invalid")
    run("git", *author, "commit", "--quiet", "--all", "--message", "Raise the version", cwd=newer)
    run(*install, "--upgrade", f"git+{newer.as_uri()}", cwd=work)
    expect(stages_run() == 6, "an upgrade from git runs every stage again")
    index = (lab / "reports" / "index.html").read_text(encoding="utf-8")
    expect("lapshear 999.0" in index, "the reports name the new version")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
