"""Each kind of campaign opens with its own answer, and what does not apply is absent."""

import json
import re

import pytest

from campaigns import EXAMPLES, write_campaign
from lapshear.report.figures.style import labels
from lapshear.report.index import project_files
from lapshear.report.summary import Summary
from lapshear.stages import store
from pages import first_screen, needs_printer, printed, words

OVERLAP_STUDY = "synthetic-surface-treatment"


@pytest.mark.parametrize(
    ("name", "question", "answer", "axis"),
    [
        ("temperature", "conditions", "highest at 23 °C (25.0 MPa)", "Retention, %"),
        ("bondline", "conditions", "highest at 0.254 mm (25.0 MPa)", "Bondline, mm"),
        ("fell apart", "conditions", "5 specimens fell apart", "Exposure, h"),
        ("effects", "effects", "Surface matters most", "etched"),
        ("comparison", "comparison", "B is stronger than tape of 5 mm", "Shear strength τ, MPa"),
        ("acceptance", "acceptance", "Fail: batch X misses the specification", "least mean"),
        ("test", "test", "20.0 MPa (6250 N) at 12.5 × 25 mm, from 5 specimens; CV 3.2 %", "mean"),
        ("three-adhesives", "joints", "bond fracture", "Failure load, N"),
    ],
)
def test_a_report_opens_with_its_answer_and_its_figure(report, name, question, answer, axis):
    folder = report(name)
    summary, page = store.load(Summary, folder / "summary.json"), folder / "report.html"
    assert summary.question == question
    assert answer in (words(page) if name == "fell apart" else first_screen(page))
    assert axis in (folder / "figures" / "01-overview.svg").read_text(encoding="utf-8")
    index = project_files([summary])["index.html"].decode()
    for text in (words(page, folded=False), index, (folder / "summary.json").read_text()):
        assert not re.search(r"No optimum|Recommended|\b(nan|None|inf)\b", text)
    assert (folder / "certificate.html").exists() == (question != "joints")


def test_the_terminal_gives_the_same_answer(cli, campaign, tmp_path):
    out = cli("run", campaign("fell apart"), "--out", tmp_path).out.splitlines()
    assert out[0].startswith("Fail: 1000 h misses the specification")
    assert out[-2] == "The report has 1 warning." and len(out) == 4
    assert all(line in first_screen(tmp_path / "report.html") for line in out[:2])


def test_an_overlap_study_shows_its_predictions_and_folds_the_rest(report):
    page = report(OVERLAP_STUDY) / "report.html"
    opening, shown = first_screen(page), words(page, folded=False)
    assert "grit-blasted 45 mm" in opening and "11.0 MPa, 12400 N" in opening
    assert "grit-blasted is stronger than degreased at each of the 5 sizes" in opening
    assert "belongs to the tested joint" in opening and "Synthetic data, not measured" in opening
    for part in (
        "Its 95 % interval, N",
        "Goland-Reissner, point stress, N",
        "Peel toughness G_Ic, N/mm",
    ):
        assert part in shown
    assert "hart-smith max-shear" in words(page) and "hart-smith max-shear" not in shown
    assert "Range of goland-reissner" in shown and "slipped in the grips" in shown


def test_one_level_recommends_no_method(report):
    folder = report("temperature")
    assert "Predicted" not in words(folder / "report.html", folded=False)
    assert "Goland-Reissner, Hill" in words(folder / "report.html")
    series = json.loads((folder / "summary.json").read_bytes())["series"]
    assert {(one["method"], one["verdict"]) for one in series} == {("", "")}


def test_a_weak_batch_is_not_hidden_in_a_mean(report):
    page = report("acceptance") / "report.html"
    assert "Mean shear strength" not in first_screen(page)
    assert "X 5 ✗ 17.0 < 18.0" in words(page) and "without batch X" in words(page)


def test_what_was_skipped_is_summed_up(cli, tmp_path):
    rows = "overlap,width,force,remarks\n12.5,25,6100,a\n12.5,25,6300,b\n12.5,25,6250,c\n"
    folder = write_campaign(tmp_path / "c", rows)
    (folder / "photo.jpg").write_bytes(b"\xff\xd8\xff\xe0")
    cli("run", folder, "--out", tmp_path / "out")
    text = words(tmp_path / "out" / "report.html", folded=False)
    assert "Read 1 file: specimens.csv." in text
    assert "Skipped photo.jpg" in text and "column 'remarks' of specimens.csv" in text


def test_long_names_stay_apart_in_a_figure():
    names = [f"Structural two-part toughened acrylic MA-{k} with glass beads, grey" for k in (3, 5)]
    assert labels(names) == ["… MA-3 …", "… MA-5 …"] and labels(["A 1", "A 2"]) == ["A 1", "A 2"]


@needs_printer
@pytest.mark.parametrize(("name", "most"), [(OVERLAP_STUDY, 6), ("temperature", 3)])
def test_few_pages_come_before_the_specimen_list(report, tmp_path, name, most):
    sheets = printed(report(name) / "report.html", tmp_path)
    (start,) = [i for i, sheet in enumerate(sheets) if "Specimen list" in sheet]
    assert start < most


def test_a_series_is_shown_as_a_person_names_it_and_stored_by_its_released_name(cli, tmp_path):
    rows = "".join(
        f"{surface},{hours},{cure},{5000 - hours - cure + 40 * i}\n"
        for surface in ("abraded", "etched")
        for hours in (0, 1000)
        for cure in (2, 4)
        for i in range(3)
    )
    (tmp_path / "specimens.csv").write_text(f"Surface,Exposure (h),Pressure (bar),force\n{rows}")
    (tmp_path / "campaign.yaml").write_text("defaults: {overlap: 12.5, width: 25}")
    said, stored = (
        "abraded, 1000 h, Pressure 2 bar",
        "abraded / Exposure (h) 1000 / Pressure (bar) 2",
    )
    assert said in cli("check", tmp_path).out
    assert stored in cli("check", tmp_path, "--json").out
    answers = [cli("recommend", tmp_path, "--series", name).out for name in (said, stored)]
    assert answers[0] == answers[1] and answers[0].startswith(said)


def test_a_band_that_would_fill_the_plot_is_not_drawn(cli, tmp_path):
    for name, has_band in (("cr1-av119", False), ("synthetic-surface-treatment", True)):
        cli("run", EXAMPLES / name, "--out", tmp_path / name)
        figure = next((tmp_path / name / "figures").glob("*-trends-*.svg"))
        assert ("prediction band" in figure.read_text(encoding="utf-8")) == has_band
    headline = first_screen(tmp_path / "cr1-av119" / "report.html")
    assert "the cohesive model" in headline and "peak-load" not in headline
