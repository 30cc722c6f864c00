"""Whatever a folder holds, each part of it has one fate, and no force is lost without a word."""

import json
import random

import pytest

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, listed, put, rows
from lapshear.campaign import Campaign
from lapshear.errors import InputError
from lapshear.intake import read_campaign
from lapshear.intake.account import UNREAD, SheetAccount, used
from lapshear.intake.files.cells import Sheet
from lapshear.records import validate
from lapshear.sources import Place
from lapshear.stages import store

# Each piece holds the one force that it is given, in a place where a specimen's might stand.
CURVE_PIECES = [
    lambda f: HEAD + rows(peak=f),
    lambda f: rows(peak=f),
    lambda f: f"Specimen ID,S{f:.0f}\n" + HEAD + rows(peak=f),
    lambda f: "Weg,Kraft\nmm,kN\n" + rows("{d:.3f},{k:.5f}", f),
    lambda f: "Second try\n" + rows("{d:.3f},{f:.2f}", f),
    lambda f: "Aeg,Siire,Jõud,Märkus\n" + rows("{t:.1f},{d:.3f},{f:.2f},0", f),
    lambda f: HEAD + rows(peak=f + 9) + "Strain (%),Stress (MPa)\n" + rows("{d:.3f},{s:.6f}", f),
    lambda f: f"Specimen,Peak load (N)\nR{f:.0f},{f}\n",
    lambda f: f"Pull 7: {f} N\n",
    lambda f: f"Maximum force,{f},N\n",
]
TABLE_PIECES = [
    lambda f: f"A{f:.0f},12.5,25,{f}\n",
    lambda f: f"A{f:.0f},12.5,25,{f}\n",
    lambda f: f"A{f:.0f},x,25,{f}\n",
    lambda f: f",12.5,25,{f}\n",
    lambda f: f"REF,12.5,25,{f}\n",
    lambda f: f"Total Bond,12.5,25,{f}\n",
    lambda f: f"id,width,overlap,force (kN)\nB{f:.0f},25,12.5,{f / 1000:.5f}\n",
    lambda f: f"\nKatsekeha,Jõud (N),Laius (mm)\nC1,{f},25\n",
    lambda f: f"One more broke at {f} N\n",
]
CLUTTER = ["\n", "\n\n", ",,,\n", "Operator,AB\n", "Tested on Monday\n", "Width,25,mm\n", "-----\n"]
TABLE_HEAD = "specimen,overlap,width,force\n"


def random_folder(seed):
    """Files, and the file and lines of each force in them."""
    chance = random.Random(seed)
    forces = iter(chance.sample([round(2000.25 * 1.045**n, 2) for n in range(20)], 20))
    files, planted = {"campaign.yaml": GEOMETRY, "photo.jpg": b"\xff\xd8"}, []
    names = ["specimens.csv", "old.csv", "a.csv", "b.log", "raw/c.txt", "raw/deep/d", "e.dat"]
    for name in chance.sample(names, chance.randint(1, 3)):
        is_table = name in names[:2]
        text = TABLE_HEAD if is_table else ""
        for _ in range(chance.randint(1, 5 if is_table else 3)):
            text += chance.choice(CLUTTER) if chance.random() < 0.4 else ""
            first, force = text.count("\n") + 1, next(forces)
            text += chance.choice(TABLE_PIECES if is_table else CURVE_PIECES)(force)
            planted.append((force, name, range(first, text.count("\n") + 1)))
        files[name] = text
    return files, planted


def check_folder(seed, folder):
    """False if the folder is refused, which is never silent."""
    files, planted = random_folder(seed)
    try:
        read = read_campaign(put(folder, files))
    except InputError:
        return False
    whole = [source for source in read.sources if not source.part]
    assert sorted(source.file for source in whole) == sorted(files), seed
    assert all(source.reason for source in read.sources), seed
    for name in {source.file for source in whole if source.fate == "used"} - {"campaign.yaml"}:
        covered = [line for s in read.sources if s.file == name for line in s.lines]
        filled = {n for n, text in enumerate(files[name].split("\n"), 1) if text.strip(",-")}
        assert len(covered) == len(set(covered)) and filled <= set(covered), (seed, name)
    loud = [problem for problem in read.problems if problem.severity != "note"]
    for force, name, lines in planted:
        # Rows without a header of their own stand under the last one, which may say kN or MPa.
        forces = read.specimens["force_N"]
        taken = any(((forces / unit - force).abs() < 0.01).any() for unit in (1, 1000, 312.5))
        spans = [s.lines for s in read.sources if s.file == name and lines[-1] in s.lines]
        near = {None, *lines, *(line for span in spans for line in span)}
        skipped = any(s.file == name and s.fate == "skipped" for s in whole)
        told = any(name in str(p) and (skipped or p.line in near) for p in loud)
        assert taken or told, (seed, force, name, lines)
    return True


def test_every_part_has_one_fate_and_no_force_is_lost_in_silence(tmp_path):
    read = [check_folder(seed, tmp_path / str(seed)) for seed in range(60)]
    assert sum(read) > 45


def test_what_nobody_claims_is_skipped_and_warned_of():
    sheet = SheetAccount("a.csv")
    sheet.presume(1, 10)
    sheet.record(3, 8, used("readings"))
    account = sheet.close(Sheet([["Signed, AB"], [""], ["A7", "12.5", "6210"]], [11, 12, 13]))
    assert [(source.part, source.fate) for source in account.sources] == [
        ("lines 1 to 2", "skipped"),
        ("lines 3 to 8", "used"),
        ("lines 9 to 10", "skipped"),
        ("line 11", "skipped"),
        ("line 13", "skipped"),
    ]
    warned = [(p.line, p.severity) for p in account.problems if UNREAD.reason in p.message]
    assert warned == [(1, "warning"), (9, "warning"), (13, "warning")]


def test_the_account_of_a_table(campaign):
    read = campaign(
        "Lap shear, May\nNo,Overlap,Width,Max load (kN),Load at break (kN),Surface,Old,\n"
        + listed("{i},12.5,25,{k},3.5,blasted,1,note {i}")
        + "Mean,12.5,25,4.4705\n",
        "columns: {Old: ignore}",
    )
    assert [(s.part, s.fate, s.reason) for s in read.sources if s.file == "specimens.csv"] == [
        ("", "used", "the specimen table"),
        ("line 1", "skipped", "text beside the data"),
        ("line 2", "used", "a header"),
        ("lines 3 to 5", "used", "specimens"),
        ("line 6", "skipped", "a summary row (a mean, a deviation or the like)"),
        ("column 'No'", "used", "specimen"),
        ("column 'Overlap'", "used", "overlap"),
        ("column 'Width'", "used", "width"),
        ("column 'Max load (kN)'", "used", "force, in kN"),
        ("column 'Load at break (kN)'", "skipped", "the force is read from 'Max load (kN)'"),
        ("column 'Surface'", "used", "a further column"),
        ("column 'Old'", "skipped", "`columns` says to ignore it"),
        ("column 8", "skipped", "it has no header"),
    ]
    (warning,) = [problem for problem in read.problems if problem.severity != "note"]
    assert "'Load at break (kN)' could hold forces" in warning.message


def test_every_sheet_has_a_fate(workbook):
    head = ["specimen", "overlap", "width", "force"]
    path = workbook("t.xlsx", Notes=[["Glued on Monday"]], Data=[head, [1, 10, 25, 6000]], Empty=[])
    parts = {source.part: source.fate for source in read_campaign(path).sources}
    assert parts["sheet 'Notes'"] == parts["sheet 'Empty'"] == "skipped"
    assert parts["sheet 'Data', line 2"] == "used"


def test_a_specimen_that_no_row_takes_is_named(campaign, write):
    write("all.csv", "".join(f"Specimen ID,A{i}\n{text}" for i, text in enumerate(CURVES.values())))
    read = campaign("specimen,overlap,width\nA0,12.5,25\nA2,12.5,25\n")
    assert read.specimens["force_N"].tolist() == pytest.approx(PEAKS[::2])
    assert ("specimen 'A1'", "skipped") in [(source.part, source.fate) for source in read.sources]
    assert any("'A1'" in p.message for p in read.problems if p.severity == "warning")


def test_check_shows_the_account_and_its_json_stays_the_specimens(cli, tmp_path):
    copies = {f"raw/k{i}.csv": HEAD + rows(peak=4000 + 50 * i) for i in range(5)}
    put(tmp_path, copies | {"campaign.yaml": GEOMETRY, "photo.jpg": b"\xff\xd8"})
    shown = " ".join(cli("check", tmp_path).out.split())
    assert "photo.jpg skipped a picture" in shown
    assert "raw/k0.csv and 4 like it used" in shown and "lines 2 to 44 used readings" in shown
    assert len(json.loads(cli("check", tmp_path, "--json").out)) == 5


@pytest.mark.parametrize(
    ("place", "text"),
    [
        (Place(), ""),
        (Place(sheet="A"), "sheet 'A'"),
        (Place.of_lines(2, 2), "line 2"),
        (Place.of_lines(2, 7, "A"), "sheet 'A', lines 2 to 7"),
        (Place(column=3), "column 3"),
        (Place(column=3, header="x"), "column 'x'"),
        (Place(column=3, header="x", header_repeats=True), "column 'x' (no. 3)"),
        (Place(specimen="A1"), "specimen 'A1'"),
        (Place(identifier="A1"), "specimen A1"),
    ],
)
def test_a_place_in_words(place, text):
    assert str(place) == text


OWN_COLUMNS = "overlap,width,force,exclude,Surface,Surface,Rig (column 9)\n" + "".join(
    f"12.5,25,{5000 + 37 * i},{'bent' if i == 1 else ''},dry,{'ab'[i // 3]},R\n" for i in range(6)
)


def test_a_column_gets_its_true_fate_whatever_its_header(campaign):
    sources = validate(campaign(OWN_COLUMNS)).sources
    assert {s.place.column: s.fate for s in sources if s.kind == "extra-column"} == {
        5: "skipped",
        6: "used",
        7: "skipped",
    }


def test_places_are_stored(campaign, write):
    read = campaign(OWN_COLUMNS)
    stored = store.load(Campaign, write("out/campaign.json", store.dumps(read)))
    assert [vars(source) for source in stored.sources] == [vars(source) for source in read.sources]
