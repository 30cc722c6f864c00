"""Each remedy is followed: the message goes, and the forces are the right ones."""

import re

import pytest

from lab_files import (
    CURVES,
    GEOMETRY,
    HEAD,
    PEAKS,
    SERIES,
    listed,
    outcome,
    put,
    rows,
    side_by_side,
)
from lapshear import load_campaign
from lapshear.errors import InputError
from lapshear.intake import read_export

ONE = PEAKS[:1]
TABLE = "specimen,overlap,width,force\n" + listed("A{i},12.5,25,{f}")
RIVALS = '"Force, N",Load\n' + listed("{f},{i}000")
REPEATED = "Force (N),Repeat [N]\n" + listed("{f},4{i}00")
BOTH = [*PEAKS, 3100, 3200, 3300]
UNSURE = "Sample,Load (N)\n" + listed("{i},{f}", SERIES)


def table(text):
    return {"specimens.csv": text}


def follow(folder, files, words, mended, expected):
    """`mended` gives the files to change, from the message that holds `words`."""
    put(folder, {"campaign.yaml": GEOMETRY} | files)
    message, *_ = [message for message in outcome(folder)[1] if words in message]
    forces, messages = outcome(put(folder, mended(message)))
    assert forces == pytest.approx(expected, abs=0.02)
    assert not [message for message in messages if words in message]


# The files, words of the message, which of its settings in backticks is pasted, and the forces.
PASTED = {
    "two tables": ({"a #1.csv": TABLE, "b.csv": TABLE}, "several files", 0, PEAKS),
    "a second table": (table(TABLE) | {"old.csv": TABLE}, "second specimen table", 0, PEAKS),
    "curve or table": ({"run: 1.csv": UNSURE}, "could be one curve", 0, SERIES),
    "unknown header": (table('"Jõud, suurim [N]"\n' + listed("{f}")), "for force", 0, PEAKS),
    "rival forces": (table(RIVALS), "could each be", -1, PEAKS),
    "rivals, both read": (table(RIVALS), "could each be", 0, [*PEAKS, 1000, 2000, 3000]),
    "more forces": (table(REPEATED), "could hold", -1, PEAKS),
    "more forces, both read": (table(REPEATED), "could hold", 0, [*PEAKS, 4100, 4200, 4300]),
    "groups": ({"a.csv": "No,Dry,Wet\n" + listed("{i},{f},3{i}00")}, "could each", 0, BOTH),
    "one of the groups": (
        {"a.csv": "No,Dry,Wet\n" + listed("{i},{f},3{i}00")},
        "could each",
        -1,
        PEAKS,
    ),
    "stated size": (
        table("Overlap (mm),10\n\nNo,Strength (MPa)\n1,20\n"),
        "stated overlap",
        0,
        [5000],
    ),
    "a copy": (CURVES | {"z.csv": CURVES["j1.csv"]}, "counted once", 0, PEAKS),
    "an aborted test": (CURVES | {"z.csv": HEAD + rows("{t},{d},0")}, "was aborted", 0, PEAKS),
    "a stated peak": (CURVES | {"z.txt": "Max force: 4912.5 N\n"}, "count as specimens", 0, PEAKS),
    "unit in a title": (
        table("Loads in kN\nid,force\n" + listed("{i},{k}")),
        "speaks of",
        0,
        PEAKS,
    ),
    "psi": (table("id,strength\n1,2000\n"), "too high for MPa", 0, [4309.22]),
    "decimal point": (table("id;force\n1;1,412\n"), "could be 1.412", 0, [1412]),
    "decimal comma": (table("id;force\n1;1,412\n"), "could be 1.412", 1, [1.41]),
}


@pytest.mark.parametrize("case", PASTED)
def test_a_setting_works_as_the_message_spells_it(case, tmp_path):
    files, words, which, expected = PASTED[case]

    def mended(message):
        return {"campaign.yaml": GEOMETRY + re.findall(r"`(\w+: [^`]+)`", message)[which]}

    follow(tmp_path, files, words, mended, expected)


@pytest.mark.parametrize(
    "files", [CURVES, table("force\n" + listed("{f}"))], ids=["curves", "table"]
)
def test_the_sizes_that_a_message_asks_for(files, tmp_path):
    messages = " ".join(outcome(put(tmp_path, files))[1])
    sizes = ", ".join(re.findall(r"`defaults: \{(.*?)\}`", messages))
    if sizes:
        pasted = outcome(put(tmp_path, {"campaign.yaml": f"defaults: {{{sizes}}}"}))
        assert pasted[0] is None
    sizes = sizes.replace("...", "20")
    assert outcome(put(tmp_path, {"campaign.yaml": f"defaults: {{{sizes}}}"})) == (PEAKS, [])


@pytest.mark.parametrize(("which", "expected"), [(0, [6000]), (1, [6000, 7000])])
@pytest.mark.parametrize("second", [["overlap", "force"], ["id", "force"]], ids=["rival", "lesser"])
def test_the_sheets_that_a_message_offers(which, expected, second, workbook, tmp_path):
    sheets = {"Blasted, 2 bar": [["overlap", "force"], [10, 6000]], "#2": [second, [10, 7000]]}
    workbook("specimens.xlsx", **sheets)
    (message,) = outcome(put(tmp_path, {"campaign.yaml": GEOMETRY}))[1]
    setting = re.findall(r"`(sheet: [^`]+)`", message)[which]
    assert outcome(put(tmp_path, {"campaign.yaml": GEOMETRY + setting})) == (expected, [])


def test_the_sheet_that_a_message_suggests(workbook, tmp_path):
    workbook("specimens.xlsx", results=[["force"], [6000]])

    def mended(message):
        return setting("sheet: " + re.search("mean '(.*)'", message)[1])

    follow(tmp_path, setting("sheet: resluts"), "no such sheet", mended, [6000])


def test_settings_that_belong_to_another_table(tmp_path):
    put(tmp_path, {"a.csv": TABLE, "b.csv": TABLE, "campaign.yaml": "title: Mine\n"})
    (message,) = outcome(tmp_path / "a.csv")[1]
    put(tmp_path, {"campaign.yaml": re.findall("`(.*)`", message)[0]})
    assert outcome(tmp_path / "a.csv") == (PEAKS, [])


def test_a_stress_curve_goes_into_a_campaign(write, tmp_path):
    with pytest.raises(InputError) as refusal:
        read_export(write("a.csv", "Travel (mm),Stress (MPa)\n" + rows("{d},{s:.6f}")))
    write(
        "campaign.yaml",
        re.findall("`(.*)`", str(refusal.value))[0].replace("...", "12.5", 1).replace("...", "25"),
    )
    assert outcome(tmp_path)[0] == ONE


def test_the_columns_that_a_warning_lists(export):
    text, given = side_by_side("{d:.3f},{f:.2f}"), {"force_column": "2", "force_unit": "N"}
    (curve,) = export(text, **given)
    (columns,) = {re.search(r"give ([\d,]+) as", str(problem))[1] for problem in curve.problems}
    curves = export(text, **given | {"force_column": columns})
    assert [(curve.peak_force, curve.problems) for curve in curves] == [(p, ()) for p in PEAKS]


def test_the_columns_that_a_refusal_lists(export):
    text = "Ann load (N),Bob load (N),Cy force (N)\n" + side_by_side("{f:.2f}")
    with pytest.raises(InputError) as refusal:
        export(text)
    columns = re.search(r"give ([\d,]+) if", str(refusal.value))[1]
    assert [curve.peak_force for curve in export(text, force_column=columns)] == PEAKS
    assert [curve.peak_force for curve in export(text, force_column="2")] == PEAKS[1:2]


def setting(text):
    return {"campaign.yaml": GEOMETRY + text}


def export_of(text):
    return {"a.csv": text}


STRAY = HEAD + rows() + "\nSecond try\n"
LIGHT = HEAD + rows() + rows(peak=120)
BY_CURVE = "specimen,curve\nA,{}\n"
TWO = "Specimen ID,P\n" + HEAD + rows() + "Specimen ID,Q\n" + HEAD + rows(peak=900)
# The files, words of the message, the files as the remedy says to make them, and the forces.
DONE = {
    "name the column": (
        export_of(rows()),
        "no force column",
        setting("force_column: 3\nforce_unit: N"),
        ONE,
    ),
    "another column": (
        export_of("Time (s),Travel (mm),Jõud\n" + rows()) | setting("force_column: 2"),
        "Choose another column",
        setting("force_column: 3\nforce_unit: N"),
        ONE,
    ),
    "give the unit": (
        export_of("Time,Load\n" + rows("{t},{k}")),
        "in kN",
        setting("force_unit: kN"),
        ONE,
    ),
    "it is a curve": (export_of(UNSURE), "could be one curve", setting("force_column: 2"), [4015]),
    "head it": (
        export_of(UNSURE),
        "could be one curve",
        export_of(UNSURE.replace("Load", "Peak force")),
        SERIES,
    ),
    "which peak": (
        {"raw/a.csv": "No,Upper load (N),Lower load (N)\n" + listed("{i},{f},1{i}7")},
        "could be the peak force",
        setting("force_column: Upper load"),
        PEAKS,
    ),
    "decimal": (
        {"raw/a.csv": "Specimen;Fmax (N)\nA;5,000\n"},
        "--decimal",
        setting("decimal: point"),
        [5000],
    ),
    "encoding": (
        table("force,surface\n4321.5,ğ\n".encode("cp1254")) | setting("encoding: ascii"),
        "is not valid",
        setting("encoding: cp1254"),
        ONE,
    ),
    "quote cells": (
        table("id,force\nA,4321,5\n"),
        "do not fit",
        table('id,force\nA,"4321,5"\n'),
        ONE,
    ),
    "close a quote": (
        table('id,force\nA,"1\nB,2\n'),
        "quotation",
        table('id,force\nA,"1"\nB,2\n'),
        [1, 2],
    ),
    "exclude": (
        table("id,force\nA,slipped\n"),
        "not a finite",
        table("id,force,exclude\nA,,slipped\n"),
        [-1],
    ),
    "rename": (
        table(TABLE + "Total Bond,12.5,25,900\n"),
        "could be a specimen",
        table(TABLE + "A4,12.5,25,900\n"),
        [*PEAKS, 900],
    ),
    "same headers": (
        table(TABLE + "\nKatsekeha,Laius (mm),b (mm),Jõud (N)\nB1,12.5,25,900\n"),
        "a further table",
        table(TABLE + "\nspecimen,overlap,width,force\nB1,12.5,25,900\n"),
        [*PEAKS, 900],
    ),
    "give a header": (
        table("id,force,\n" + listed("{i},{f},4{i}00")),
        "could hold forces",
        table("id,force,Serial\n" + listed("{i},{f},4{i}00")),
        PEAKS,
    ),
    "head stray numbers": (
        export_of(STRAY + rows("{d:.3f},{f:.2f}", 900)),
        "belong to no table",
        export_of(STRAY + "Travel (mm),Load (N)\n" + rows("{d:.3f},{f:.2f}", 900)),
        [*ONE, 900],
    ),
    "a file of its own": (
        export_of(LIGHT),
        "too light",
        {"a.csv": HEAD + rows(), "b.csv": HEAD + rows(peak=120)},
        [*ONE, 120],
    ),
    "list the notes": (
        CURVES | {"z.txt": "Pull 4: 912.5 N\n"},
        "speaks of forces",
        {"z.txt": None, "z/z.txt": "Peak force (N)\n912.5\n"},
        [*PEAKS, 912.5],
    ),
    "list all": (
        CURVES | {"z.txt": "Max force: 4470.5 N\n"},
        "the mean or the deviation",
        table("specimen,force\nj1,\nj2,\nj3,\nj4,4470.5\n"),
        [*PEAKS, 4470.5],
    ),
    "no copy": (
        CURVES | {"z.csv": CURVES["j1.csv"]},
        "counted once",
        table("specimen\nj1\nj2\nj3\nz\n"),
        [*PEAKS, *ONE],
    ),
    "unknown unit": (
        table("id,Force (kilo)\n" + listed("{i},{k}")),
        "`units: {force: ...}`",
        setting("units: {force: kN}"),
        PEAKS,
    ),
    "load per width": (
        table("id,Strength (N/mm)\nA,200\n"),
        "Multiply each",
        table("id,Strength (N/mm),Force (N)\nA,200,5000\n"),
        [5000],
    ),
    "names that became dates": (
        table("specimen,force\n02-Jan,\n") | {"1-2.csv": HEAD + rows()},
        "No row matches 1-2.csv",
        table("specimen,force\n1-2,\n"),
        ONE,
    ),
    "exclude an aborted test": (
        {"z.csv": HEAD + rows("{t},{d},0")} | CURVES,
        "Exclude its specimen",
        table("specimen,exclude\nj1,\nj2,\nj3,\nz,aborted\n"),
        [*PEAKS, -1],
    ),
    "add a curve column": (
        table("specimen,force\nA,\n") | {"run7.csv": HEAD + rows()},
        "match no single",
        table(BY_CURVE.format("run7.csv")),
        ONE,
    ),
    "name the file": (
        table("specimen,force\nA,\n") | {"run7.csv": HEAD + rows()},
        "match no single",
        {"run7.csv": None, "A.csv": HEAD + rows()},
        ONE,
    ),
    "file#name": (
        table(BY_CURVE.format("b.csv")) | {"b.csv": TWO},
        "file#name",
        table(BY_CURVE.format("b.csv#P")),
        ONE,
    ),
    "give it a row": (
        table("specimen\nP\n") | {"b.csv": TWO},
        "no row of the table",
        table("specimen,exclude\nP,\nQ,slipped\n"),
        [*ONE, 900],
    ),
    "unpack": (
        CURVES | {"z.zip": b"PK"},
        "an archive",
        {"z.zip": None, "z/a.csv": HEAD + rows(peak=900)},
        [*PEAKS, 900],
    ),
    "move files up": (
        CURVES | {"a/b/c/d/e.csv": HEAD + rows(peak=900)},
        "folders deep",
        {"a/b/c/d/e.csv": None, "a/b/c/e.csv": HEAD + rows(peak=900)},
        [900, *PEAKS],
    ),
    "joint files": (
        CURVES | {"j.yaml": "overlap: 9\nwidth: 9"},
        "joints/",
        {"j.yaml": None, "joints/j.yaml": "overlap: 9\nwidth: 9"},
        PEAKS,
    ),
    "path of the table": (
        {"t/a.csv": TABLE} | setting("table: a.csv"),
        "Give its path",
        setting("table: t/a.csv"),
        PEAKS,
    ),
    "spelling of a header": (
        table(TABLE) | setting("columns: {forse: force}"),
        "Check its spelling",
        setting("columns: {force: force}"),
        PEAKS,
    ),
    "a column for the deviation": (
        table("id,Load (kN)\nA,6.2 ± 0.3\n"),
        "'SD'",
        table("id,Load (kN),SD,n\nA,6.2,0.3,5\n"),
        [6200],
    ),
    "one number": (
        table("id,force\nA,900 or so\n"),
        "one number",
        table("id,force\nA,900 N\n"),
        [900],
    ),
    "one unit": (
        table("id,force (N)\n,kN\nA,0.9\n"),
        "two units",
        table("id,force\n,kN\nA,0.9\n"),
        [900],
    ),
    "beside inches": (
        table("overlap (in),width,force\n0.5,1,900\n"),
        "beside columns in inches",
        setting("units: {width: in}"),
        [900],
    ),
    "many bad cells": (
        table("id,force\n" + "A,bad\n" * 300),
        "Mend them",
        table("id,force\n" + "A,900\n" * 300),
        [900] * 300,
    ),
    "add rows": (table("id,force\n"), "Add a row", table("id,force\nA,900\n"), [900]),
    "add a header": (table(""), "Add a header", table("id,force\nA,900\n"), [900]),
    "label a summary": (
        table(TABLE + "Vaatimus,,,900\n"),
        "may be a summary",
        table(TABLE + "Mean,,,900\n"),
        PEAKS,
    ),
    "name a doubtful row": (
        table(TABLE + "Vaatimus,,,900\n"),
        "may be a summary",
        table(TABLE + "A4,,,900\n"),
        [*PEAKS, 900],
    ),
    "path of a curve": (
        table(BY_CURVE.format("a.csv")) | {"raw/a.csv": HEAD + rows()},
        "export's path",
        table(BY_CURVE.format("raw/a.csv")),
        ONE,
    ),
    "exclude a linked test": (
        table(BY_CURVE.format("z.csv")) | {"z.csv": HEAD + rows("{t},{d},0")},
        "Exclude its specimen",
        table("specimen,curve,exclude,force\nA,,aborted,\nB,,,900\n"),
        [-1, 900],
    ),
    "typed force": (
        table("specimen,force\na,3421.5\n") | export_of(HEAD + rows()),
        "Check the number",
        table("specimen,force\na,4321.5\n"),
        ONE,
    ),
    "unit of a travel": (
        export_of("Travel,Load (N)\n" + rows("{d},{f:.2f}")),
        "read as mm",
        export_of("Travel (mm),Load (N)\n" + rows("{d},{f:.2f}")),
        ONE,
    ),
    "another name": (
        export_of(HEAD + rows()) | setting("force_column: Kraft"),
        "is called 'Kraft'",
        setting("force_column: Load"),
        ONE,
    ),
    "decimal of a curve": (
        {
            "raw/a.csv": "Time (s);Load (N)\n"
            + listed("{i};{k:.3f}", [1100, 2200, 3300, 4400, 1000])
        },
        "--decimal",
        setting("decimal: comma"),
        [4400],
    ),
    "tabs for spaces": (
        export_of(
            "Time (s) Travel (mm) Load (N)\n"
            + rows("{t} {d} {f:.2f}").replace("\n2.0 0.6 ", "\n2.0 ")
        ),
        "cut by spaces",
        export_of((HEAD + rows()).replace(",", "\t")),
        ONE,
    ),
    "semicolons for commas": (
        export_of(HEAD + rows(comma=True)),
        "more numbers",
        export_of(HEAD.replace(",", ";") + rows("{t};{d};{f:.2f}", comma=True)),
        ONE,
    ),
    "columns of specimens": (
        export_of("Force 1 (N),Force 2 (N),Force 3 (N)\n" + side_by_side("{f:.2f}")),
        "one specimen each",
        setting("force_column: [1, 2, 3]"),
        PEAKS,
    ),
    "a stray value": (
        export_of(HEAD + rows() + "4.3,1.3,7000\n4.4,1.3,0\n"),
        "single spike",
        export_of(HEAD + rows()),
        ONE,
    ),
    "export the maximum": (
        {"raw/a.csv": "Load (N)\n" + listed("{f}")},
        "read as a peak",
        {"raw/a.csv": "Maximum load (N)\n" + listed("{f}")},
        PEAKS,
    ),
    "export forces": (
        export_of("Travel (mm),Stress (MPa)\n" + rows("{d},{s:.6f}")),
        "export the force",
        export_of(HEAD + rows()),
        ONE,
    ),
    "export text": (
        CURVES | {"j4.zs2": b"\x1f\x8b"},
        "testXpert",
        {"j4.tra": HEAD + rows(peak=900)},
        [*PEAKS, 900],
    ),
}


@pytest.mark.parametrize("case", DONE)
def test_doing_what_the_message_says(case, tmp_path):
    files, words, mended, expected = DONE[case]
    follow(tmp_path, files, words, lambda _: mended, expected)


def test_folders_of_different_strength_are_not_pooled_in_silence(tmp_path):
    files = {f"{'abc'[i // 6]}/{i}.csv": HEAD + rows(peak=peak) for i, peak in enumerate(SERIES)}
    pooled = load_campaign(put(tmp_path, files | setting("")))
    (warning,) = [
        str(p) for p in pooled.problems if "File folder" in p.message and p.severity == "warning"
    ]
    put(tmp_path, setting(re.findall(r"`(factors: [^`]+)`", warning)[0]))
    assert load_campaign(tmp_path).specimens["series"].nunique() == 3


@pytest.mark.parametrize("header", ["No,Force 1 (N),Force 2 (N)", "No,Wet Fmax (N),Dry Fmax (N)"])
def test_the_columns_of_results_side_by_side(header, tmp_path):
    def mended(message):
        return setting(f"force_column: [{re.search('give ([0-9,]+) if', message)[1]}]")

    files = {"raw/a.csv": f"{header}\n" + listed("{i},{f},3{i}00")}
    follow(tmp_path, files, "each is a specimen", mended, [*PEAKS, 3100, 3200, 3300])
