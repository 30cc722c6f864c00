import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import lapshear
from campaigns import BARE, CR1_AV119, EXAMPLES, strict_json, tree, write_campaign
from pages import words


@pytest.fixture(scope="module")
def synthetic(tmp_path_factory):
    return lapshear.analyse(EXAMPLES / "synthetic-surface-treatment").write(
        tmp_path_factory.mktemp("s")
    )


@pytest.mark.parametrize(
    ("table", "description", "expected"),
    [
        (BARE, "", ["6120 N", "19.6 MPa", "needs thickness and bondline", "two or more overlaps"]),
        (BARE + "25,25,9000\n", "", ["three or more overlaps", "adhesive modulus", "Test next"]),
        ("overlap,width,force\n12.5,25,6250\n", "", ["20.0 MPa", "three or more single specimens"]),
        ("overlap,force\n12.5,8850\n25,10700\n", CR1_AV119, ["not identifiable"]),
        ("overlap,force,role\n12.5,8850,validation\n", CR1_AV119, ["needs calibration loads"]),
        ("overlap,force\n" + "10,5000\n20,5000\n30,5000\n" * 3, CR1_AV119, ["no scatter"]),
        ("overlap,force,failure_mode\n10,8000,SF\n20,9000,SF\n", CR1_AV119, ["lower bound"]),
    ],
    ids=["one overlap", "two", "one specimen", "two means", "validation", "constant", "substrate"],
)
def test_small_campaigns_say_what_they_lack(cli, tmp_path, table, description, expected):
    out = tmp_path / "out"
    printed = cli("run", write_campaign(tmp_path / "c", table, description), "--out", out)
    assert printed.out.splitlines()[-1] == f"Report: {out / 'report.html'}"
    text = words(out / "report.html")
    assert [one for one in expected if one not in text] == []
    assert not re.search(r"\b(nan|None|inf)\b(?!\.)", text)
    assert strict_json((out / "fits.json").read_text())["format_version"] == 1
    assert "predicted_N" in (out / "predictions.csv").read_text()


def test_the_answer_comes_first_and_the_page_needs_no_network(synthetic):
    text = words(synthetic)
    order = [
        "Recommended overlap",
        "Warnings",
        "Exclusions",
        "Predicted failure loads",
        "SHA-256",
        lapshear.__version__,
    ]
    places = [text.index(one) for one in order]
    assert places == sorted(places)
    links = re.findall(r'(?:src|href)="(.)', synthetic.read_text(encoding="utf-8"))
    assert set(links) == {"d", "#", "c"}  # figures, places on the page, and the certificate


def test_data_that_were_not_measured_say_so_in_every_file(synthetic):
    files = tree(synthetic.parent)
    shown = [name for name in files if name.endswith((".svg", ".csv", ".html", "fits.json"))]
    shown.remove("sources.csv")  # it lists files, and holds no data
    assert len(shown) > 12 and all(b"synthetic" in files[name].lower() for name in shown)


def test_the_workbook_holds_every_table(synthetic):
    book = openpyxl.load_workbook(synthetic.parent / "results.xlsx")
    for path in synthetic.parent.glob("*.csv"):
        header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        assert [cell.value for cell in book[path.stem][1]] == header
        assert book[path.stem].max_row == len(rows) + 1


def test_a_users_text_stays_text(cli, tmp_path):
    names = ["=1+1", "<script>x</script>", r"$\frac{a$ [bold]", "_b\x1b[31m 接着"]
    table = {
        "specimen": ["@SUM(A1)", *map(str, range(15))],
        "adhesive": np.repeat(names, 4),
        "overlap": [10, 10, 20, 20] * 4,
        "width": 25,
        "force": np.arange(16) * 37 + 5000,
        "+remark": "-2+3",
    }
    campaign, out = write_campaign(tmp_path / "c", table, "title: <b>T</b>"), tmp_path / "out"
    printed = cli("run", campaign, "--out", out).out + cli("check", campaign).out
    assert "\x1b" not in printed and printed.count(names[2]) == 2
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script>" not in page and "<b>T" not in page and names[1] in words(out / "report.html")
    legend = "".join(ElementTree.parse(out / "figures" / "01-overview.svg").getroot().itertext())
    assert all(name in legend for name in (*names[:3], "_b", "接着"))
    for path in out.glob("*.csv"):
        cells = [
            c for row in csv.reader(path.read_text(encoding="utf-8").splitlines()) for c in row
        ]
        assert not [c for c in cells if re.match(r"[=@+]|-[\d.]+\+", c)]
    cells = [
        cell for row in openpyxl.load_workbook(out / "results.xlsx")["specimens"] for cell in row
    ]
    assert all(cell.data_type != "f" for cell in cells) and "=1+1" in [cell.value for cell in cells]


def test_run_replaces_its_own_files_and_no_others(cli, tmp_path):
    campaign, out = write_campaign(tmp_path / "c", BARE + "25,25,9000\n"), tmp_path / "out"
    cli("run", campaign, "--out", out)
    (out / "figures" / "mine.svg").write_text("mine")
    cli("run", write_campaign(campaign, BARE), "--out", out)
    cli("run", campaign, "--out", tmp_path / "fresh")
    assert tree(out) == tree(tmp_path / "fresh") | {"figures/mine.svg": b"mine"}

    other = write_campaign(tmp_path / "other", BARE)
    assert "did not write" in cli("run", campaign, "--out", other, status=1).err
    assert "raw data" in cli("run", campaign, "--out", campaign, status=1).err
    assert tree(other) == tree(campaign) == {"specimens.csv": BARE.encode()}


def test_run_never_leaves_half_a_result(cli, tmp_path, monkeypatch):
    campaign, out = write_campaign(tmp_path / "c", BARE), tmp_path / "out"
    cli("run", campaign, "--out", out)
    before, replace = tree(out), Path.replace
    cli("run", write_campaign(campaign, BARE + "12.5,25,-1\n"), "--out", out, status=1)
    assert tree(out) == before

    def locked(source, target):
        if source.name.startswith("new") and target.name == "results.xlsx":
            raise PermissionError(13, "Permission denied", str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    write_campaign(campaign, BARE + "25,25,9000\n")
    assert "results.xlsx" in cli("run", campaign, "--out", out, status=1).err
    assert tree(out) == before
