"""The page as it is used, by mouse and keyboard in Chromium. LAPSHEAR_SHOTS keeps screenshots."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lapshear
from lab_files import HEAD, put, rows

sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
# A run may have to compile the solver, beside other tests.
PATIENCE = 300_000
GROUPS = "Glued on 3 May\nNo,Control,Plasma,Oven\n"
GROUPS += "1,4.21,5.32,120\n2,4.39,5.11,121\n3,4.1,5.48,119\n4,4.46,2.29,122\n5,4.3,5.39,120\n"


@pytest.fixture
def page():
    expect.set_options(timeout=60_000)
    with sync_api.sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        faults, addresses = [], []
        page.on("pageerror", faults.append)
        page.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        page.on("request", lambda request: addresses.append(request.url))
        yield page
        browser.close()
    assert not faults
    assert all(address.startswith(("http://127.0.0.1:", "data:")) for address in addresses)


def shot(page, name):
    if folder := os.environ.get("LAPSHEAR_SHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def type_in(within, values):
    for label, text in values.items():
        field = within.get_by_label(label, exact=True)
        field.click()
        field.press("Control+a")
        field.press_sequentially(text)


def make_campaign(page, label, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_label(label).click()
    chooser.value.set_files(path)
    press(page, "Make the campaign")


def run(page):
    press(page, "Run")
    expect(page.get_by_role("progressbar")).to_be_visible()
    shot(page, "running")
    expect(page.get_by_text("The last run has finished")).to_be_visible(timeout=PATIENCE)


def files_of(project):
    parts = (project / name for name in ("data", "reports"))
    files = (path for part in parts for path in part.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in (*files, project / "dvc.lock")}


def assert_repro_changes_nothing(project):
    before = files_of(project)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, "-m", "dvc", "repro"]
    printed = subprocess.check_output(
        command, cwd=project, env=os.environ | {"PATH": path}, text=True
    )
    assert re.findall(r"Running stage '(\w+)'", printed) == ["fingerprint"]
    assert files_of(project) == before


def test_from_a_folder_of_exports_to_a_certificate(page, serving, tmp_path):
    peaks = [6210, 6345, 6098, 6420, 2900, 6275]
    exports = {f"A{i}.csv": HEAD + rows(peak=peak) for i, peak in enumerate(peaks, 1)}
    folder, project = put(tmp_path / "lot 17", exports), tmp_path / "lab"
    with serving(project) as address:
        page.goto(address)
        shot(page, "no-project")
        press(page, "Make the project")
        make_campaign(page, "Choose a folder", folder)
        expect(page.get_by_role("img", name="Curve with its peak at 6345 N")).to_be_visible()
        shot(page, "exports-without-sizes")

        follow(page, "Give the sizes")
        type_in(
            page,
            {"Overlap": "12,5", "Width": "wide", "Least mean": "18", "Laboratory": "<b>Lab</b>"},
        )
        press(page, "Save")
        expect(page.get_by_label("Width", exact=True)).to_have_attribute("aria-invalid", "true")
        expect(page.get_by_label("Least mean")).to_have_value("18")
        shot(page, "settings-error")
        page.keyboard.press("Control+a")
        page.keyboard.type("25\n")
        expect(page.get_by_text("Saved to campaign.yaml")).to_be_visible()

        follow(page, "How it was read")
        slipped = page.get_by_role("group", name="A5")
        slipped.get_by_text("Exclude", exact=True).click()
        page.get_by_label("Reason to exclude A5").press_sequentially("slipped\n")
        expect(slipped).to_contain_text("Excluded: slipped")
        shot(page, "exports")

        follow(page, "Go on to the results")
        press(page, "Run")
        press(page, "Stop")
        expect(page.get_by_text("The run was stopped")).to_be_visible()
        run(page)
        shot(page, "results")
        with page.expect_download() as download:
            follow(page, "Workbook")
        assert Path(download.value.path()).read_bytes().startswith(b"PK")
        follow(page, "Certificate")
        # The mean of the five that count is 6269.6 N on 312.5 mm².
        expect(page.locator("body")).to_contain_text(re.compile(r"<b>Lab</b>.*20\.1", re.S))
        page.goto(address)
        expect(page.get_by_role("region", name="lot 17")).to_contain_text("Up to date")
        shot(page, "campaigns")
    raw = project / "data" / "raw" / "lot 17"
    assert all((raw / name).read_text() == text for name, text in exports.items())
    assert_repro_changes_nothing(project)


def test_from_groups_side_by_side_to_a_comparison(page, serving, project, tmp_path):
    shutil.rmtree(project / "data" / "raw" / "template")
    settings = (
        "# Measured with the old calliper\ndefaults: {overlap: 12.5 mm, width: 25 mm}  # nominal\n"
    )
    folder = put(tmp_path / "plasma", {"results.csv": GROUPS, "campaign.yaml": settings})
    with serving(project) as address:
        page.goto(address)
        make_campaign(page, "Choose a folder", folder)
        expect(page.get_by_text("It cannot be analysed yet")).to_be_visible()
        shot(page, "offered")

        page.locator("#cell-A2").drag_to(page.locator("#cell-C7"))
        expect(page.get_by_label("Selected cells")).to_have_value("A2:C7")
        page.get_by_label("They hold").select_option(label="loads, with a group in each column")
        press(page, "Read these cells")
        expect(page.get_by_text("The sheet does not give the loads' unit")).to_be_visible()
        page.get_by_label("Unit of the loads").select_option("kN")
        press(page, "Read these cells")
        expect(page.get_by_text("10 specimens in 2 series")).to_be_visible()

        page.locator("#cell-C3").click()
        for key in ("ArrowDown",) * 3:
            page.keyboard.press(key)
        page.get_by_label("Reason", exact=True).press_sequentially("void in the bond\n")
        expect(page.locator("#cell-C6")).to_have_class("excluded")
        expect(page.locator("#cell-B6")).to_have_class("load")
        page.get_by_label("Meaning of column D").select_option(label="other")
        expect(page.locator("#cell-D3")).to_have_class("used")
        page.get_by_label("Meaning of column D").press("Home")
        expect(page.locator("#cell-D3")).to_have_class("skipped")
        expect(page.get_by_label("Meaning of column D")).to_be_focused()
        shot(page, "pointed")

        follow(page, "Go on to the results")
        run(page)
        expect(page.get_by_role("region", name="Answer")).to_contain_text("Plasma")
        follow(page, "Report")
        expect(page.locator("body")).to_contain_text("void in the bond")
    raw = project / "data" / "raw" / "plasma"
    assert (raw / "campaign.yaml").read_text().startswith(settings)
    (pair,) = lapshear.analyse(raw).comparisons.to_dict("records")
    assert abs(pair["difference_MPa"]) == pytest.approx((5325 - 4292) / 312.5, rel=1e-4)
    assert_repro_changes_nothing(project)


def test_from_a_data_sheet_to_a_calculation_note(page, serving, project):
    shutil.rmtree(project / "data" / "raw" / "template")
    with serving(project) as address:
        page.goto(address)
        follow(page, "Design")
        answer = page.get_by_role("region", name="Answer")
        expect(answer).to_contain_text("Still needed: load")
        shot(page, "design-empty")
        page.get_by_label("Load", exact=True).click()
        for text in ("3", "1.5", "", "", "40", "2", "", "0.2"):
            page.keyboard.type(text)
            page.keyboard.press("Tab")
        adhesive = {"Lap-shear strength": "22", "Modulus": "2.2", "Poisson's ratio": "0.35"}
        type_in(page.get_by_role("group", name="Adhesive", exact=True), adhesive)
        steel = {"Modulus": "210", "Poisson's ratio": "0.3", "Yield strength": "355"}
        type_in(page.get_by_role("group", name="Adherend", exact=True), steel)
        expect(answer).not_to_have_attribute("aria-busy", "true", timeout=PATIENCE)
        expect(answer).to_contain_text(re.compile("PASS.*data sheet", re.S))
        needed = float(re.search(r"an overlap of ([\d.]+) mm", answer.inner_text())[1])

        type_in(page, {"Overlap": f"{0.7 * needed:.1f}"})
        expect(answer).to_contain_text("FAIL")
        type_in(page, {"Bondline": "200"})
        expect(page.get_by_text("Bondline does not look like millimetres")).to_be_visible()
        expect(answer).not_to_contain_text("FAIL")
        type_in(page, {"Bondline": "0.2"})
        expect(answer).to_contain_text("FAIL")
        press(page, "Use this overlap")
        expect(answer).to_contain_text("PASS")
        shot(page, "design")

        page.get_by_label("Units").select_option("US")
        expect(page.get_by_label("Width", exact=True)).to_have_value("1.5748")
        expect(answer).to_contain_text("lbf")
        shot(page, "design-us")
        page.get_by_label("Units").select_option("SI")
        expect(page.get_by_label("Width", exact=True)).to_have_value("40")

        page.get_by_label("Joint's name").press_sequentially("bracket\n")
        expect(page.get_by_text("Saved as data/raw/designs/joints/bracket.yaml")).to_be_visible()
        verdict = answer.locator(".verdict").inner_text()
        with page.expect_popup() as popup:
            press(page, "Calculation note")
        expect(popup.value.locator("body")).to_contain_text(verdict)
        expect(popup.value.get_by_text("Prepared by, date")).to_be_visible()
        expect(popup.value.get_by_role("button", name="Print")).to_be_visible()
        shot(popup.value, "note")

        follow(page, "Run")
        run(page)
        shot(page, "run")
    (note,) = (project / "reports" / "designs" / "notes").iterdir()
    assert verdict in note.read_text(encoding="utf-8")
    file = project / "data" / "raw" / "designs" / "joints" / "bracket.yaml"
    assert lapshear.size_joint(file).required_overlap_mm == needed
    assert_repro_changes_nothing(project)


def test_a_dropped_file_and_a_name_that_is_taken(page, serving, project):
    script = f"""() => {{
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([{json.dumps(GROUPS)}], "template.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {{dataTransfer, bubbles: true}}));
    }}"""
    with serving(project) as address:
        page.goto(address)
        page.evaluate(script)
        expect(page.get_by_label("Name")).to_have_value("template")
        press(page, "Make the campaign")
        expect(page.get_by_text("There is a 'template' already")).to_be_visible()
        page.keyboard.press("Control+a")
        page.keyboard.type("mine\n")
        expect(page.get_by_role("heading", name="template.csv")).to_be_visible()
    assert (project / "data" / "raw" / "mine" / "template.csv").read_text() == GROUPS
