"""The manual's pages, and following one as a reader would.

A block that names a file is saved as that file. `sh` and `python` blocks are run. An `output` block
has what the command before it printed.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *GUIDES]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)
# `accept` and `verify` end so where a batch or a joint does not pass.
NOT_PASSED = 3


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[1] or block[0] in ("sh", "python", "output")]


def run(arguments, here, programs=Path(sys.executable).parent):
    """In a process of its own. `programs` is the folder in which lapshear is installed."""
    git = {f"GIT_{who}_NAME": "lab" for who in ("AUTHOR", "COMMITTER")}
    git |= {f"GIT_{who}_EMAIL": "lab@lapshear.invalid" for who in ("AUTHOR", "COMMITTER")}
    env = os.environ | git | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(arguments, cwd=here, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode in (0, NOT_PASSED), done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


def follow(page, here, run=run):
    """Gives each `output` block, and what was printed for it. `run` is as above."""
    outputs, printed = [], ""
    for language, file, text in blocks(page):
        if file:
            (here / file).parent.mkdir(parents=True, exist_ok=True)
            (here / file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "output":
            outputs.append((text, "".join(f"{line.rstrip()}\n" for line in printed.splitlines())))
        else:
            for arguments in (shlex.split(line, True) for line in text.splitlines()):
                if arguments[0] == "cd":
                    here = (here / arguments[1]).resolve()
                else:
                    printed = run(arguments, here).rstrip()
    return outputs
