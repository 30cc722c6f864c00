"""The page in Chromium: `python benchmarks/page.py`.

A redraw is timed from a changed field to the new answer on the screen, with the pause in which the
page waits for further keys. Each change is to a value that has not been solved before.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from timing import ENV, baseline, make_campaign, seconds, show

MOST_MEDIAN = 0.25
CHANGES = 20
JOINT = {"load": 3, "width": 40, "thickness": 2, "bondline": 0.2}
DATA_SHEET = {"adhesive.lap_shear_strength": 22, "adhesive.modulus": 2.2, "adhesive.poisson": 0.35}
DATA_SHEET |= {"adherend.modulus": 210, "adherend.poisson": 0.3, "adherend.yield_strength": 355}
ANSWERED = "!document.querySelector('#answer[aria-busy]') && !!document.querySelector('.verdict')"


def redraws(page: Page, address: str, values: dict[str, float]) -> list[float]:
    page.goto(address)
    for name, value in values.items():
        page.locator(f'[name="{name}"]').fill(str(value))
    page.wait_for_function(f"() => {ANSWERED}", timeout=120_000)
    times = []
    for step in range(CHANGES):
        name = list(values)[step % len(values)]
        start = time.perf_counter()
        page.locator(f'[name="{name}"]').fill(f"{values[name] * (1.01 + step / 200):.4g}")
        page.wait_for_function(f"() => {ANSWERED}")
        times.append(time.perf_counter() - start)
    return times


def main(lab: Path) -> bool:
    unit = baseline()
    seconds("lapshear", "init", lab)
    make_campaign(lab / "data" / "raw" / "long", 100_000)
    command = ["lapshear", "open", str(lab), "--no-browser"]
    medians = []
    with subprocess.Popen(command, env=ENV, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                for what, query, values in (
                    ("a data sheet", "", JOINT | DATA_SHEET),
                    ("coupons", "?evidence=template", JOINT),
                ):
                    times = redraws(page, f"{address}design{query}", values)
                    medians.append(statistics.median(times) / unit)
                    show(f"redraw from {what}, median", medians[-1], f"{MOST_MEDIAN}")
                    show(f"redraw from {what}, slowest", max(times) / unit, "none")
                for what, query in (("opening", ""), ("a later part of", "?top=90000")):
                    start = time.perf_counter()
                    size = len(page.goto(f"{address}campaigns/long/{query}", timeout=0).body())
                    show(f"{what} 100,000 rows", (time.perf_counter() - start) / unit, "none")
                print(
                    f"The browser got {page.locator('.grid tbody tr').count()} rows, {size} bytes"
                )
        finally:
            server.terminate()
    return max(medians) <= MOST_MEDIAN


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not main(Path(folder) / "lab"))
