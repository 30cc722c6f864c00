"""Runs the manual's `sh` and `python` blocks. A block that names a file is saved as that file."""

import re
import shlex
import shutil

import pytest

from campaigns import EXAMPLES, ROOT, shell

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[1] or block[0] in ("sh", "python")]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_documented_commands_run(page, tmp_path, monkeypatch, cli):
    shutil.copytree(EXAMPLES, tmp_path / "data" / "raw")
    shutil.copy(ROOT / "params.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    here, names = tmp_path, {}
    for language, file, text in blocks(page):
        if file:
            (here / file).parent.mkdir(exist_ok=True)
            (here / file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, names)
        else:
            for program, *arguments in (shlex.split(line, True) for line in text.splitlines()):
                if program == "cd":
                    monkeypatch.chdir(here := here / arguments[0])
                elif program == "lapshear":
                    assert cli(*arguments).out
                else:
                    shell(program, *arguments, cwd=here)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
