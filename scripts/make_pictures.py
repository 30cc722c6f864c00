"""Follows the manual's guides, and renews their output and all pictures from the product.

It needs Chromium, and Playwright from the `test` extra.
"""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from lapshear.mechanics.joint import JOINT_KINDS
from lapshear.report.drawing import drawing_of_names

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
sys.path.append(str(ROOT / "tests"))
manual = import_module("manual")

# For each picture: the guide, a page in its project, and the element with which the picture ends.
REPORTS = {
    "find-the-overlap": ("find-the-overlap", "results/report.html", "figure"),
    "lots": ("certify-a-batch", "results/report.html", "figure"),
    "certificate": ("certify-a-batch", "results/certificate.html", ".sign"),
    "comparison": ("compare-treatments", "surfaces/report.html", "figure"),
    "effects": ("compare-treatments", "process/report.html", "figure"),
    "life": ("estimate-a-life", "results/report.html", "figure"),
    "note": ("design-a-part", "notes/bracket-note.html", "table"),
    "index": ("share-a-project", "reports/index.html", "footer"),
}
SHEET = """Lap shear with three treatments,,,
No,Degreased (N),Abraded (N),Plasma (N)
1,4210,5320,5410
2,4388,5105,5622
3,4102,2477,5238
4,4455,5290,5505
5,4301,5388,5390
Mean,4291,4716,5433
"""


def renew_output(guide: Path, folder: Path) -> None:
    folder.mkdir()
    printed = iter(text for _, text in manual.follow(guide, folder))
    text = guide.read_text(encoding="utf-8")
    block = re.compile(r"^```output\n.*?^```", re.M | re.S)
    guide.write_text(block.sub(lambda _: f"```output\n{next(printed)}```", text), encoding="utf-8")


def save(page: Page, name: str, last: str) -> None:
    """Down to the first element that is `last`, in few colours."""
    box = page.locator(last).first.bounding_box()
    clip = {"x": 0, "y": 0, "width": page.viewport_size["width"]}
    shot = page.screenshot(full_page=True, clip=clip | {"height": box["y"] + box["height"] + 12})
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(PICTURES / f"{name}.png", optimize=True)


def picture_the_page(page: Page, lab: Path) -> None:
    folder = lab / "data" / "raw" / "surfaces"
    (folder / "results.csv").write_text(SHEET, encoding="utf-8")
    command = [Path(sys.executable).with_name("lapshear"), "open", lab, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            page.set_viewport_size({"width": 1200, "height": 900})
            page.goto(f"{address}campaigns/surfaces/")
            page.locator("#cell-C5").click()
            page.get_by_label("Reason", exact=True).fill("void in the bond")
            page.get_by_role("button", name="Exclude", exact=True).click()
            page.locator("#cell-C5.excluded").wait_for()
            page.reload()
            save(page, "page-sheet", ".sheet")

            page.goto(f"{address}design")
            values = {"load": 3, "safety_factor": 1.5, "overlap": 20, "width": 40, "thickness": 2}
            values |= {"bondline": 0.2, "adhesive.lap_shear_strength": 24, "adhesive.modulus": 2.5}
            values |= {"adhesive.poisson": 0.35, "adherend.modulus": 70, "adherend.poisson": 0.33}
            for name, value in (values | {"adherend.yield_strength": 260}).items():
                page.locator(f'[name="{name}"]').fill(str(value))
            page.locator("#answer:not([aria-busy]) .verdict").wait_for(timeout=120_000)
            page.evaluate("scrollTo(0, 0)")
            save(page, "page-design", "#answer")
        finally:
            server.terminate()


def main(work: Path) -> None:
    for kind in JOINT_KINDS:
        (PICTURES / f"{kind}.svg").write_bytes(drawing_of_names(kind).svg)
    for guide in manual.GUIDES:
        renew_output(guide, work / guide.stem)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 900, "height": 700})
        for name, (guide, path, last) in REPORTS.items():
            page.goto((work / guide / "lab" / path).as_uri())
            save(page, name, last)
        picture_the_page(page, work / "compare-treatments" / "lab")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
