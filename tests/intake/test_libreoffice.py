"""Workbooks as a spreadsheet program saves them, whole and then damaged."""

import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from lab_files import LBF, put
from lapshear.intake import read_campaign

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
FORMATS = ("xlsx", "xls", "ods")


def typed(path):
    """Two groups under merged headings, with formulas, units in formats, and a row struck out."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Overlap (mm)", "=10+2.5"])
    sheet.append([])
    sheet.append([None, "Dry", None, "Wet"])
    sheet.append(["No", "Load", "Mode", "Load", "Mode"])
    for number in range(1, 5):
        sheet.append([number, 1100 + 13 * number, "CF", f"=B{number + 4}-300", "AF"])
    sheet.append(["Mean", "=AVERAGE(B5:B8)", None, "=AVERAGE(D5:D8)"])
    for cells in ("B3:C3", "D3:E3"):
        sheet.merge_cells(cells)
    for row in range(5, 10):
        for column in "BD":
            sheet[f"{column}{row}"].number_format = '0.0" lbf";[Red]-0.0" lbf"'
    sheet["D7"].font = Font(strike=True)
    sheet["IV60000"] = "?"
    book.save(path)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libreoffice")
    typed(folder / "typed.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in FORMATS:
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved"]
        subprocess.run([*command, "typed.xlsx"], cwd=folder, check=True, capture_output=True)
    return folder / "saved"


@pytest.mark.parametrize("kind", FORMATS)
def test_a_typed_sheet(kind, saved, tmp_path):
    files = {f"specimens.{kind}": (saved / f"typed.{kind}").read_bytes()}
    read = read_campaign(put(tmp_path, files | {"campaign.yaml": "defaults: {width: 25 mm}"}))
    table = read.specimens
    dry = [1113, 1126, 1139, 1152]
    assert (table["force_N"] / LBF).tolist() == pytest.approx(dry + [force - 300 for force in dry])
    assert table["extra:Group"].tolist() == ["Dry"] * 4 + ["Wet"] * 4
    assert table["failure_mode"].tolist() == ["CF"] * 4 + ["AF"] * 4
    assert table.index[table["exclude"] != ""].tolist() == [6]
    assert set(table["overlap_mm"]) == {12.5}
    struck, stray = (p.message for p in read.problems if p.severity != "note")
    assert "D7 is struck out" in struck and "lies far from" in stray


def test_damage_gives_errors(saved):
    """In a process of its own, since a reader in Rust can take its process down."""
    command = [sys.executable, Path(__file__).with_name("damage.py"), "60", *saved.iterdir()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stdout[-300:] + done.stderr[-3000:]
