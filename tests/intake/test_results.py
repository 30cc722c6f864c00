"""A machine's tables of results and the lines above its curves, in a campaign that has no table."""

import re

import pytest

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, SERIES, listed, outcome, put, rows
from lapshear import InputError, load_campaign


def results(header, cells, shift=0):
    lines = (f"{i};{cells[i // 6]};{force + shift}\n" for i, force in enumerate(SERIES))
    return f"Provino;{header};Carico massimo (N)\n" + "".join(lines)


def load(folder, files, settings=""):
    return load_campaign(put(folder, files | {"campaign.yaml": GEOMETRY + settings}))


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Trattamento", "abc"), ("Ageing (h)", [0, 500, 1000]), ("Adhesive", ["EP", "PU", "MS"])],
)
def test_a_column_beside_the_peaks_parts_the_series(header, cells, tmp_path):
    read = load(tmp_path, {f"raw/{day}.csv": results(header, cells, day) for day in (1, 2)})
    assert read.specimens.groupby("series").size().tolist() == [12, 12, 12]


def test_its_fate_is_in_the_account_and_it_can_be_ignored(tmp_path):
    files = {"raw/a.csv": results("Surface", "abc")}
    fates = {source.part: source.reason for source in load(tmp_path, files).sources}
    assert fates["column 'Surface'"] == "a factor"
    assert load(tmp_path, files, "columns: {Surface: ignore}").specimens["series"].nunique() == 1


def test_what_is_the_same_throughout_a_file_parts_nothing(tmp_path):
    files = {f"raw/{day}.csv": results("Method", [f"m{day}"] * 3, day) for day in (1, 2)}
    assert load(tmp_path, files).specimens["series"].nunique() == 1


def curves(above):
    return {f"{i}.csv": f"{above[i // 6]}\n{HEAD}{rows(peak=f)}" for i, f in enumerate(SERIES)}


SIZES = {
    "results": {"raw/a.csv": results("Overlap (mm)", [20, 20, 20])},
    "curves": curves(["Overlap,20,mm", "Overlap: 2 cm", "Overlap: 20"]),
}


@pytest.mark.parametrize("case", SIZES)
def test_a_stated_overlap_that_differs_from_the_default(case, tmp_path):
    (warning,) = outcome(put(tmp_path, SIZES[case] | {"campaign.yaml": GEOMETRY}))[1]
    assert "differs from the overlap" in warning
    for settings in (GEOMETRY.replace("12.5", "20"), GEOMETRY + re.findall("`(.*?)`", warning)[-1]):
        assert outcome(put(tmp_path, {"campaign.yaml": settings})) == (SERIES, [])


@pytest.mark.parametrize(("which", "series"), [(0, 3), (1, 1)], ids=["parted", "ignored"])
def test_a_condition_above_the_curves_is_not_pooled_in_silence(which, series, tmp_path):
    read = load(tmp_path, curves([f"Operator,AB\nSurface: {word}" for word in "abc"]))
    (warning,) = [problem for problem in read.problems if problem.severity == "warning"]
    assert "'File Surface'" in warning.message
    read = load(tmp_path, {}, re.findall(r"`(\w+: [^`]+)`", warning.remedy)[which])
    assert read.specimens["series"].nunique() == series
    assert not [problem for problem in read.problems if "Surface'" in problem.message]


def test_results_above_the_curves_are_no_cause_of_the_strength(tmp_path):
    above = [f"Test duration,{s},s\nResult,{'Pass' if s > 40 else 'Fail'}" for s in (40, 41, 43)]
    read = load(tmp_path, curves(above))
    assert [problem for problem in read.problems if problem.severity == "warning"] == []


def test_a_double_lap_that_an_export_names(tmp_path):
    files = {name: "Method,Double lap shear\n" + text for name, text in CURVES.items()}
    with pytest.raises(InputError, match="two bonds"):
        load(tmp_path, files)
    put(tmp_path, {"campaign.yaml": GEOMETRY.replace("}", ", joint: double-lap}")})
    assert set(load_campaign(tmp_path).specimens["joint"]) == {"double-lap"}


@pytest.mark.parametrize(("header", "cells"), [("Valid", "yyn"), ("Excluded", "nny")])
def test_a_result_that_is_marked_is_left_out(header, cells, tmp_path):
    read = load(tmp_path, {"raw/a.csv": results(header, cells)})
    assert read.specimens["included"].tolist() == [True] * 12 + [False] * 6


@pytest.mark.parametrize(("name", "counts"), [("Average", False), ("Total Bond 4", True)])
def test_a_mean_curve_is_no_specimen(name, counts, tmp_path):
    files = CURVES | {f"{name}.csv": HEAD + rows(peak=4400), "campaign.yaml": GEOMETRY}
    forces, warnings = outcome(put(tmp_path, files))
    assert sorted(forces) == sorted(PEAKS + [4400] * counts) and len(warnings) == (not counts)


@pytest.mark.parametrize(("header", "first"), [("Sample", "S0"), ("Glue", "1")])
def test_one_long_table_of_curves_with_a_column_of_words(header, first, export):
    body = "".join(rows(f"S{i},{{d:.3f}},{{f:.2f}}", peak) for i, peak in enumerate(PEAKS))
    read = export(f"{header},Travel (mm),Load (N)\n{body}")
    assert [curve.peak_force for curve in read] == PEAKS and read[0].name == first


def test_a_list_of_channels_is_no_row_of_units(export):
    text = "Channel 2: Travel, in\nChannel 3: Load, lbf\nTime,Travel,Load\n" + rows("{t},{d},{lb}")
    with pytest.raises(InputError, match="speak of lbf"):
        export(text)
    assert export(text, force_unit="lbf")[0].peak_force == pytest.approx(PEAKS[0])


def test_pounds_in_a_footnote(tmp_path):
    files = {"specimens.csv": "id,Load\nA,1320\n\nNote: loads are pounds-force\n"}
    with pytest.raises(InputError, match="speaks of pounds"):
        load(tmp_path, files)


def test_a_column_of_the_campaigns_leaves_the_account_of_a_curve_alone(tmp_path):
    files = {name: text.replace("Time (s)", "Time") for name, text in CURVES.items()}
    settings = "defaults: {overlap: 12.5, width: 25, Time: 5}\nfactors: [Time]"
    read = load_campaign(put(tmp_path, files | {"campaign.yaml": settings}))
    assert {source.reason for source in read.sources if source.part == "column 'Time'"} == {"time"}


def test_settings_between_names_and_units(tmp_path):
    text = "Name,Max_Force,Max_Stroke\nParameters,Entire area,Entire area\nUnit,kN,mm\n"
    files = {"specimens.csv": text + listed("1 _ {i},{k},1.{i}"), "campaign.yaml": GEOMETRY}
    assert outcome(put(tmp_path, files)) == (PEAKS, [])


def test_numbered_pages_are_one_test(export):
    parts = (slice(20), slice(20, 38), slice(38, None))
    text = "".join(f"Page {n}\n{HEAD}{rows(part=part)}\n" for n, part in enumerate(parts, 1))
    assert [(curve.peak_force, curve.problems) for curve in export(text)] == [(PEAKS[0], ())]


@pytest.mark.parametrize(
    "above", ["[Units]\nLoad=kN\nTravel=mm\n", "Units: kN, mm\nZero 0.312 N\n"]
)
def test_sections_and_settings_above_a_curve(above, export):
    (curve,) = export(above + "Time,Travel,Load\n" + rows("{t},{d},{k:.5f}"))
    assert (curve.peak_force, curve.problems) == (pytest.approx(PEAKS[0]), ())
