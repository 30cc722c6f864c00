"""The manual's commands run, and print what it says that they do."""

import re
import shutil

import pytest

import manual
from campaigns import EXAMPLES, ROOT
from manual import GUIDES, PAGES, blocks, follow


@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.name)
def test_a_guide_can_be_followed_from_an_empty_folder(page, tmp_path):
    outputs = follow(page, tmp_path)
    assert outputs
    for shown, printed in outputs:
        assert shown == printed, "If the product is right, run scripts/make_pictures.py."


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page) and page not in GUIDES], ids=lambda p: p.name
)
def test_documented_commands_run(page, tmp_path, monkeypatch, cli):
    def run(arguments, here):
        if arguments[0] != "lapshear":
            return manual.run(arguments, here)
        printed = cli(*arguments[1:]).out
        assert printed
        return printed

    shutil.copytree(EXAMPLES, tmp_path / "data" / "raw")
    shutil.copy(ROOT / "params.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    follow(page, tmp_path, run)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
