"""Layouts in which a guess once lost, doubled or misread a specimen, and others of their kinds."""

import csv
import io

import pytest

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, listed, outcome, put, rows, side_by_side
from lapshear.intake import read_campaign, read_export
from shared_files import SHARED, needs_shared

ONE = PEAKS[:1]
GAUGE = "Reading\tLoad\tTravel\n"
BLOCK = "\nData Acquisition\t\tTime:\t10\tSec\nAxial Displacement\tAxial Force\nmm\tN\n"
TABLE = "Specimen,Force (N),Stress (MPa)\n" + listed("A{i},{f},")


def rewrapped(text):
    """Quoted, opened with the wrong separator, and saved again."""
    quoted, saved = io.StringIO(), io.StringIO()
    csv.writer(quoted, quoting=csv.QUOTE_ALL).writerows(line.split(";") for line in text.split())
    opened = csv.reader(quoted.getvalue().splitlines(), delimiter=";")
    csv.writer(saved).writerows(opened)
    return saved.getvalue()


EXPORTS = {
    "unit on the first specimen": ("x (mm),F (kN),x,F,x,F\n" + side_by_side("{d},{k}"), PEAKS),
    "unit under the first": (
        "Weg,Kraft,Weg,Kraft,Weg,Kraft\nmm,kN,,,,\n" + side_by_side("{d},{k}"),
        PEAKS,
    ),
    "unit on the first name": (
        "A travel (mm),A load (kN),B travel,B load,C travel,C load\n" + side_by_side("{d},{k}"),
        PEAKS,
    ),
    "unit on the first block": (
        "x (mm),F (kN)\n" + rows("{d},{k}") + "\nx,F\n" + rows("{d},{k}", 900),
        [*ONE, 900],
    ),
    "a noisy block": (
        BLOCK
        + rows("{d}\t{f}", 4000, slice(35))
        + BLOCK
        + "1.04\t3900\n1.03\t4321.5\n1.05\t4100\n"
        + BLOCK
        + "1.06\t100\n",
        ONE,
    ),
    "a remark before a noisy block": (
        BLOCK + rows("{d}\t{f}", 4000, slice(35)) + "Hold\n1.04\t3900\n1.03\t4321.5\n1.05\t100\n",
        ONE,
    ),
    "rewrapped": (rewrapped("Czas;Siła\nsec;N\n" + rows("{t:.2f};{f:.2f}", comma=True)), ONE),
    "a setting over the force": ("Preload,10.5,N\nForce (N),Travel (mm)\n" + rows("{f},{d}"), ONE),
    "units in cells": ("Height;Fmax;L at Fmax\n" + listed("100 mm;{f} N;1.{i} mm"), PEAKS),
    "statistics under a header": (
        "Nr;Fmax\n;N\n" + listed("{i};{f}") + "\nSerie;Fmax\nn = 3;N\nx;4470.5\ns;572.4\nν;12.8\n",
        PEAKS,
    ),
    "numbered without a header": ("#,Fmax (N)\n" + listed("{i},{f}"), PEAKS),
    "a unit declared anew": (
        "Load (lbf)\tTime\n" + rows("{lb}\t{t}") + "Units: N\nLoad\tTime\n" + rows("{f}\t{t}", 900),
        [*ONE, 900],
    ),
    "equal results": ("Series,Peak load (N)\nA,4000\nA,4000\nB,4100\n", [4000, 4000, 4100]),
    "a comma in a stated peak": ("Test report\nMaximum force: 4321,5 N\n", ONE),
}


@pytest.mark.parametrize("layout", EXPORTS)
def test_exports_that_need_no_warning(export, layout):
    text, expected = EXPORTS[layout]
    curves = export(text)
    assert [curve.peak_force for curve in curves] == pytest.approx(expected)
    assert not [problem for curve in curves for problem in curve.problems]


@pytest.mark.parametrize(
    "lines",
    [
        "Units: lbF\nTravel Unit: in",
        "Force unit\tlbf\nTravel unit\tin",
        "# units: in, lbf",
        "Load: lbs\nTravel: inch",
    ],
)
def test_units_declared_above_the_header(export, lines):
    (curve,) = export(f"{lines}\n{GAUGE}" + rows("{i}\t{lb}\t{inch}"))
    assert (curve.peak_force, curve.displacement_at_peak) == pytest.approx((4321.5, 1.2))
    assert not curve.problems


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("x (mm),F (kN),,,,\n" + side_by_side("{d},{k}"), PEAKS, "header of the first columns"),
        (
            "Time (s),Force (N)\n12.01,1500\n12.12,1620\n12.19,1700\n12.31,1850\n",
            [1850],
            "no break",
        ),
        ("Max load (N)\n9000\n8000\n\n" + HEAD + rows(), ONE, "matches none of the file's curves"),
    ],
    ids=range(3),
)
def test_exports_that_warn(export, text, expected, warning):
    curves = export(text)
    assert [curve.peak_force for curve in curves] == pytest.approx(expected)
    assert warning in " ".join(problem.message for problem in curves[0].problems)


def table(text):
    return {"results.csv": text}


# The files, and words of the one warning that they earn, if any. The forces are always PEAKS.
FOLDERS = {
    "any ending": (
        {
            f"{name}.{end}": CURVES[name]
            for name, end in zip(CURVES, ("LOG", "001", "x"), strict=True)
        },
        "",
    ),
    "a stated mean": (CURVES | {"z.txt": "Average peak load: 4470.5 N\n"}, ""),
    "notes": (
        CURVES | {"z.txt": "Pulls of glue A\n" + listed("  Pull {i}: 40{i}1.5 N") * 4},
        "z.txt",
    ),
    "a climate log": (CURVES | {"z.csv": "Time (s),Air (°C)\n" + rows("{t},23")}, "z.csv"),
    "a copy without a header": (
        CURVES
        | {
            "z.dat": rows("{d:.3f} {f:.2f}"),
            "campaign.yaml": GEOMETRY + "force_column: 2\nforce_unit: N",
        },
        "counted once",
    ),
    "a copy as a stress": (
        CURVES | {"z.csv": "x (mm),Stress (MPa)\n" + rows("{d},{s:.4f}")},
        "counted once",
    ),
    "stresses side by side": (
        table("A,,B,,C,\n" + "Strain (%),Stress (MPa)," * 3 + "\n" + side_by_side("{d},{s:.6f}")),
        "multiplied by the bond area",
    ),
    "sizes in each reading": (
        table(
            "Specimen,Overlap,Width,Time (s),Load (N)\n"
            + "".join(rows(f"S{p:.0f},12.5,25," + "{t},{f}", p) for p in PEAKS)
        ),
        "",
    ),
    "a rewrapped table": (
        table(rewrapped("Überlappung;Fmax\n" + listed("12.5;{f}").replace(".", ","))),
        "",
    ),
    "one column of results": (
        table(
            'Tabelle 1\n;Kraft\n;(N)\n1;"4321,5"\n2;"3987,25"\n3;"5102,75"\n'
            'Mittelwert;"4470,5"\nMinimale;"3987,25"\n'
        ),
        "",
    ),
    "statistics below": (
        table(TABLE + "\nStatistics\nMean,4470.5\n95% CI,1422\nDegrees of freedom,2\n"),
        "",
    ),
    "statistics beside": (
        table("Specimen,Force,,,\n" + listed("A{i},{f},,x{i},{i}") + ",,,n,3\n"),
        "",
    ),
    "a t-test below": (
        table(TABLE + "\n,Variable 1,Variable 2\nMean,4470.5,4100\ndf,4,\n"),
        "a further table",
    ),
    "a force in a footnote": (
        table(TABLE + "A4 slipped at 2310 N and was thrown away\n"),
        "could be forces",
    ),
    "unit on the first block": (
        table("id,Force (kN)\n1,4.3215\n2,3.98725\n\nid,Force\n3,5.10275\n"),
        "",
    ),
    "unit in the first cell": (table("id,Force\n1,4.3215 kN\n2,3.98725\n3,5.10275\n"), ""),
    "unit in one cell alone": (table("id,Force\n1,4.3215 kN\n2,3987.25\n3,5102.75\n"), ""),
    "a fuller header below": (
        table("id,Force\n1,4321.5\n2,3987.25\n\nid,Force,Failure,Batch,Glue\n3,5102.75,CF,1,X\n"),
        "",
    ),
    "a specimen above the header": (table("A0,4100\n" + TABLE), "could be forces"),
    "a unit declared anew": (
        table("id,Force (kN)\n1,4.3215\n2,3.98725\nUnits: N\nid,Force\n3,5102.75\n"),
        "",
    ),
    "unit declared": (table("Units: kN\nid,Force\n" + listed("{i},{k}")), ""),
    "forces on the way": (
        table("id,Max load,Load at break,Yield load\n" + listed("{i},{f},39{i}0,30{i}0")),
        "'Load at break' could hold forces",
    ),
    "results of an earlier run": (
        CURVES | {"out/.lapshear.json": "{}", "out/levels.csv": "Peak force (N)\n4470\n"},
        "",
    ),
}


@pytest.mark.parametrize("layout", FOLDERS)
def test_folders(tmp_path, layout):
    files, warning = FOLDERS[layout]
    forces, messages = outcome(put(tmp_path, {"campaign.yaml": GEOMETRY} | files))
    assert forces == pytest.approx(PEAKS, abs=0.01)
    assert [warning in message for message in messages] == [True] * bool(warning)


@pytest.mark.parametrize("cell", ["x", "s", "max", "mean"])
def test_a_label_in_a_dimension_is_an_error_and_no_summary(campaign, cell):
    read = campaign(f"id,overlap,width,force\n1,12.5,25,6120\n2,{cell},25,9440\n3,12.5,25,5980\n")
    assert [(p.line, p.value, p.severity) for p in read.problems] == [(3, cell, "error")]


def test_groups_without_identifiers_keep_the_row_that_equals_a_mean(campaign):
    read = campaign("surface,force\na,4000\na,4200\n\nb,4100\nb,4150\n", GEOMETRY)
    assert read.specimens["force_N"].tolist() == [4000, 4200, 4100, 4150]


def test_a_unit_in_a_footnote_is_not_passed_over(tmp_path):
    put(tmp_path, table("id,Force\n1,971\n2,896\nAll loads in lbf\n") | {"campaign.yaml": GEOMETRY})
    assert "speaks of lbf" in outcome(tmp_path)[1][0]


def test_a_stress_acts_on_every_bond(campaign, write):
    write("c.csv", "x (mm),Stress (MPa)\n" + rows("{d},{f}", 20))
    read = campaign(
        "specimen,joint,overlap,width,strength\na,double lap,10,25,20\nb,strip,10,25,20\n"
        "c,double strap,20,25,\n"
    )
    assert read.specimens["joint"].tolist() == ["double-lap", "bonded-strip", "double-strap"]
    assert read.specimens["force_N"].tolist() == pytest.approx([10_000, 5000, 20_000])


def test_what_records_needs_of_the_headers(campaign):
    read = campaign(
        "Double lap shear\nGlue,Nominal bondline,Bondline,Time,force\n"
        ",µm,mm,h,N\nA,200,0.23,24,6210\n",
        GEOMETRY,
    )
    row = read.specimens.iloc[0]
    assert (row["nominal:bondline_mm"], row["bondline_mm"]) == pytest.approx((0.2, 0.23))
    assert (read.headers["adhesive"], read.headers["extra:Time"]) == ("Glue", "Time (h)")
    assert read.captions == ("Double lap shear",)


@needs_shared
@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("unit-on-first-specimen-only.csv", PEAKS, ""),
        ("noisy-block-dropped.dat", [4085], ""),
        ("stated-mean-counted-as-specimen", PEAKS, "summary.txt"),
        ("units-stated-above-header.txt", [444.8], ""),
        ("rewrapped-decimal-comma.csv", PEAKS, ""),
        ("headerless-copy-counted-twice", PEAKS[:2], "counted once"),
        ("short-curve-late-start.csv", [2050.5], "6 points"),
        ("log-exports", [432.1, 401.7], ""),
        ("statistics-block-below", [533.8, 462.6, 1112.1, 987.5], ""),
        ("travel-at-fmax-units-in-cells.csv", PEAKS, ""),
        ("notes-file-among-exports", PEAKS, "summary.txt"),
        ("one-result-column-semicolons", [4125, 4000, 4375], ""),
        ("stress-only-curves", PEAKS, "bond area"),
        ("unit-in-number-format", [6227.5, 6449.9, 6183.0], ""),
        ("hidden-row", [6100, 6200, 900, 6000], "S3"),
        ("xls-error-cell", [9100, 9200, 9000, 9300], "line 4"),
    ],
)
def test_shared_cases(name, expected, said):
    path = SHARED / "cases" / "files" / name
    if path.is_dir():
        forces, messages = outcome(path)
    else:
        curves = read_export(path)
        forces = [curve.peak_force for curve in curves]
        messages = [str(problem) for curve in curves for problem in curve.problems]
    assert forces == pytest.approx(expected, abs=0.05)
    assert said in " ".join(messages) and bool(said) == bool(messages)


@needs_shared
def test_the_other_shared_cases():
    cases = SHARED / "cases" / "files"
    pairs = read_export(cases / "headerless-pairs.csv", force_column="2,4,6", force_unit="N")
    assert [curve.peak_force for curve in pairs] == PEAKS
    surfaces = read_campaign(cases / "table-taken-for-one-curve").specimens["extra:Surface"]
    assert surfaces.value_counts().tolist() == [6, 6, 6]
    assert set(read_campaign(cases / "ods-merged-overlap").specimens["overlap_mm"]) == {25}
    assert "line 4" in outcome(cases / "x-in-a-dimension.csv")[1][0]


def test_lettered_specimens_after_a_mean(campaign):
    read = campaign("id,force\nK,4000\nL,4200\nMean,4100\nM,4105\nN,900\n", GEOMETRY)
    assert read.specimens["specimen"].tolist() == list("KLMN")


def test_no_default_makes_a_specimen_of_an_unlabelled_mean(campaign):
    read = campaign("overlap,force\n12.5,4000\n12.5,4200\n,4100\n", GEOMETRY)
    assert read.specimens["force_N"].tolist() == [4000, 4200]


def test_the_lines_about_a_curve_are_no_results(export):
    about = "\nRate,1.3,mm/min\nSpecimen,1\nForce at yield,1234.5,N\nPre-load,12.5,N\n"
    (curve,) = export(f",Maximum Load\n,(N)\n1,4321.5\n{about}{HEAD}{rows()}")
    assert (curve.peak_force, curve.problems) == (4321.5, ())


@pytest.mark.parametrize(
    "statistics",
    [[["Serie", "Fmax"], ["x", 4470.5], ["s", 572]], [["Series", "Mean force"], ["A", 4470.5]]],
)
def test_a_sheet_of_statistics_is_no_second_table(workbook, tmp_path, statistics):
    workbook("a.xlsx", Statistics=statistics, Data=[["Probe", "Fmax"], *enumerate(PEAKS, 1)])
    assert outcome(put(tmp_path, {"campaign.yaml": GEOMETRY})) == (PEAKS, [])
