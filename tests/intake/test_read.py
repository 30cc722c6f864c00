"""`read` in campaign.yaml: cells are read as it says, and the rest of the file is accounted for."""

import csv
import random

import openpyxl
import pytest
import yaml

from lab_files import GEOMETRY, HEAD, LBF, PEAKS, listed, outcome, put, rows, side_by_side
from lapshear import load_campaign
from lapshear.errors import InputError
from lapshear.intake import read_campaign
from lapshear.intake.files.addresses import letters

TWO = "No,Dry,Wet\n" + listed("{i},{f},3{i}00")
WET = [3100, 3200, 3300]


def described(folder, files, *entries, settings=GEOMETRY):
    text = settings + "read:\n" + "".join(f"  - {entry}\n" for entry in entries)
    return put(folder, files | {"campaign.yaml": text})


def test_the_example_of_the_manual(workbook, tmp_path):
    dry = [[], [], [], [None, "No", "Surface", "F1", "F2"]]
    dry += [[None, f"S{i}", "ab"[i % 2], 5 + i / 10, 6 + i / 10 if i else None] for i in range(3)]
    workbook("results.xlsx", Notes=[["glued in May"]], Dry=dry)
    entry = (
        "{file: results.xlsx, sheet: Dry, cells: 'B5:E', exclude: {7: slipped}, "
        "columns: {B: specimen, C: Treatment, D: force_kN, E: force_kN}, "
        "set: {Condition: dry, overlap: 0.5 in}}"
    )
    read = read_campaign(described(tmp_path, {}, entry))
    table = read.specimens
    assert table["specimen"].tolist() == ["S0-1", "S1-1", "S1-2", "S2-1", "S2-2"]
    assert table["force_N"].tolist() == pytest.approx([5000, 5100, 6100, 5200, 6200])
    assert table["exclude"].tolist() == ["", "", "", "slipped", "slipped"]
    assert table["extra:Treatment"].tolist() == list("abbaa")
    assert set(table["overlap_mm"]) == {12.7} and set(table["extra:Condition"]) == {"dry"}
    assert not read.problems


def test_one_replicate_is_excluded_by_its_cell(tmp_path):
    entry = (
        "{file: a.csv, cells: 'A2:C', columns: {B: force, C: force, A: ignore}, "
        "exclude: {C3: void}}"
    )
    table = read_campaign(described(tmp_path, {"a.csv": TWO}, entry)).specimens
    assert table.loc[table["exclude"] != "", "force_N"].tolist() == [3200]


def test_several_files_make_one_table(tmp_path):
    files = {"may/a.csv": TWO, "june/a.csv": TWO.replace("3", "4")}
    entry = (
        "{{file: {0}/a.csv, cells: 'C2:C', columns: {{A: ignore, B: ignore, "
        "C: force}}, set: {{batch: {0}}}}}"
    )
    read = read_campaign(described(tmp_path, files, entry.format("may"), entry.format("june")))
    assert read.specimens.groupby("batch")["force_N"].sum().to_dict() == {
        "may": 9600,
        "june": 12700,
    }


def test_nothing_in_it_is_guessed(tmp_path):
    text = "Sample,Load\nMean,4000\nMax,4200\nx,4100\n"
    entry = "{file: a.csv, cells: 'A2:B4', columns: {A: specimen, B: force_N}}"
    assert outcome(described(tmp_path, {"a.csv": text}, entry)) == ([4000, 4200, 4100], [])


def test_forces_need_no_sizes(tmp_path):
    entry = "{file: a.csv, cells: 'B2:C', columns: {B: force, C: force}}"
    assert read_campaign(described(tmp_path, {"a.csv": TWO}, entry, settings="")).measured == "N"


DRY = "{file: a.csv, cells: 'A2:C', columns: {A: specimen, B: force%s}%s}"
# The entry, words of its warning, and the entry as the remedy says to make it, with its forces.
WARNINGS = {
    "a column is left": (DRY % ("", ""), "could hold loads", DRY % (", C: ignore", ""), PEAKS),
    "a line is left": (
        "{file: a.csv, cells: 'A3:C', columns: {B: force, C: ignore}}",
        "outside `cells`",
        "{file: a.csv, cells: 'A3:C', columns: {B: force, C: ignore}, skip: [2]}",
        PEAKS[1:],
    ),
}


@pytest.mark.parametrize("case", WARNINGS)
def test_what_is_left_is_warned_of(case, tmp_path):
    entry, words, mended, forces = WARNINGS[case]
    (message,) = outcome(described(tmp_path, {"a.csv": TWO}, entry))[1]
    assert words in message
    assert outcome(described(tmp_path, {}, mended)) == (forces, [])


def test_a_sheet_that_is_left(workbook, tmp_path):
    workbook("a.xlsx", Dry=[[1, 4000], [2, 4100]], Wet=[[1, 3000], [2, 3100]])
    entry = "{file: a.xlsx, cells: 'A1:B', columns: {A: specimen, B: force}}"
    (message,) = outcome(described(tmp_path, {}, entry))[1]
    ignore = message.split("`read: [")[1].split("]`")[0]
    assert outcome(described(tmp_path, {}, entry, ignore)) == ([4000, 4100], [])


def test_a_unit_that_only_the_sheet_gives(tmp_path):
    files = {"a.csv": "Load\nkN\n" + listed("{k}")}
    (message,) = outcome(
        described(tmp_path, files, "{file: a.csv, cells: 'A3:A', columns: {A: force}}")
    )[1]
    assert "heads it with kN" in message
    mended = described(tmp_path, {}, "{file: a.csv, cells: 'A3:A', columns: {A: force_kN}}")
    assert outcome(mended) == (PEAKS, [])


def test_a_stated_size_that_defaults_contradict(tmp_path):
    files = {"a.csv": "Overlap (mm),20\n\nNo,Load\n" + listed("{i},{f}")}
    entry = "{file: a.csv, cells: 'A4:B', columns: {A: specimen, B: force}%s}"
    (message,) = outcome(described(tmp_path, files, entry % ""))[1]
    assert "stated overlap differs" in message
    assert outcome(described(tmp_path, {}, entry % ", set: {overlap: 20 mm}")) == (PEAKS, [])


ERRORS = {
    "names no file": "{file: b.csv, cells: 'A2:B', columns: {B: force}}",
    "not a range": "{file: a.csv, cells: '2A', columns: {B: force}}",
    "lies outside the cells": "{file: a.csv, cells: 'A2:B', columns: {C: force}}",
    "not a unit of force": "{file: a.csv, cells: 'A2:B', columns: {B: force (mm)}}",
    "still to be filled in": "{file: a.csv, cells: 'A2:B', columns: {B: force (...)}}",
    "names no force": "{file: a.csv, cells: 'A2:B', columns: {B: Dry}}",
    "hold no specimen": "{file: a.csv, cells: 'A20:B', columns: {B: force}}",
    "hold no curve": "{file: a.csv, curve: yes, cells: 'A20:B', columns: {B: force}}",
    "no such sheet": "{file: a.csv, sheet: Dry, cells: 'A2:B', columns: {B: force}}",
    "exclude names no": "{file: a.csv, cells: 'A2:B', columns: {B: force}, exclude: {9: void}}",
    "as a load": DRY % ("", "") + "\n  - {file: a.csv, cells: 'B4:B', columns: {B: force}}",
    "is not a finite": "{file: a.csv, cells: 'A1:B', columns: {B: force}}",
}


@pytest.mark.parametrize("words", ERRORS)
def test_a_wrong_entry_is_an_error_with_its_line(words, tmp_path):
    with pytest.raises(InputError) as refusal:
        load_campaign(described(tmp_path, {"a.csv": TWO}, ERRORS[words]))
    (problem,) = refusal.value.problems
    assert words in str(problem) and problem.remedy
    assert problem.line or words == "no such sheet"


# --- Curves ---


def test_a_pattern_of_curves(tmp_path):
    files = {
        f"logs/{i}.csv": "log\nn,t,F,s\n" + rows("{i},{t},{k},{d}", p) for i, p in enumerate(PEAKS)
    }
    entry = (
        "{file: 'logs/*.csv', curve: yes, cells: 'A3:D', columns: {C: force_kN, "
        "D: displacement_mm}}"
    )
    read = read_campaign(described(tmp_path, files, entry))
    assert read.specimens["force_N"].tolist() == pytest.approx(PEAKS)
    assert read.specimens["displacement_at_peak_mm"].tolist() == pytest.approx([1.2] * 3)
    assert {problem.severity for problem in read.problems} == {"note"}


def test_curves_side_by_side_with_what_is_set_for_them(tmp_path):
    entry = (
        "{file: a.txt, curve: yes, cells: 'A1:F', set: {overlap: 20 mm, Surface: etched}, columns: "
        "{A: travel (in), B: force_lbf, C: travel (in), D: force_lbf, E: travel (in), "
        "F: force_lbf}}"
    )
    read = read_campaign(described(tmp_path, {"a.txt": side_by_side("{inch}\t{lb}", "\t")}, entry))
    assert read.specimens["force_N"].tolist() == pytest.approx(PEAKS)
    assert read.specimens["displacement_at_peak_mm"].tolist() == pytest.approx([1.2] * 3)
    assert set(read.specimens["overlap_mm"]) == {20}
    assert set(read.specimens["extra:Surface"]) == {"etched"}


def test_a_curve_whose_header_repeats(tmp_path):
    text = "".join(HEAD + line + "\n\n" for line in rows().splitlines())
    entry = (
        "{file: a.csv, curve: yes, cells: 'A1:C', columns: {A: time_s, B: travel_mm, C: force_N}}"
    )
    assert outcome(described(tmp_path, {"a.csv": text}, entry)) == (PEAKS[:1], [])


def test_described_curves_serve_a_table_and_are_never_copies(tmp_path):
    files = {"A.dat": rows(), "B.dat": rows()}
    entry = (
        "{file: '*.dat', curve: yes, cells: 'A1:C', columns: {A: time_s, B: travel_mm, C: force_N}}"
    )
    assert outcome(described(tmp_path, files, entry)) == (PEAKS[:1] * 2, [])
    assert outcome(put(tmp_path, {"specimens.csv": "specimen\nB\nA\n"})) == (PEAKS[:1] * 2, [])


def test_a_table_and_curves_in_one_workbook(workbook, tmp_path):
    curves = {
        name: [[float(cell) for cell in line.split(",")] for line in rows(peak=peak).splitlines()]
        for name, peak in zip("AB", PEAKS, strict=False)
    }
    workbook("a.xlsx", List=[["B", 20], ["A", 10]], **curves)
    entries = ["{file: a.xlsx, sheet: 1, cells: 'A1:B', columns: {A: specimen, B: overlap}}"]
    entries += [
        f"{{file: a.xlsx, sheet: {name}, curve: yes, cells: 'A1:C', set: {{specimen: {name}}}, "
        "columns: {A: time_s, B: travel_mm, C: force_N}}"
        for name in curves
    ]
    assert outcome(described(tmp_path, {}, *entries)) == (PEAKS[1::-1], [])


# --- Any campaign, laid out in any way ---

FORCE_UNITS = {"N": 1, "kN": 1000, "lbf": LBF}


def random_block(chance, group, specimens):
    """The rows of one group as typed, what their columns hold, and what is set for them."""
    unit = chance.choice([*FORCE_UNITS])
    replicates = chance.choice([1, 1, 2, 4])
    columns = [f"force_{unit}"] * replicates
    values = {"Surface": group}
    overlap = chance.choice([10, 12.5, 25])
    if chance.random() < 0.5:
        values["overlap"] = f"{overlap} mm"
    else:
        columns.append("overlap_mm")
    columns += ["ignore"] * chance.randrange(2)
    chance.shuffle(columns)
    typed = []
    for _ in range(chance.randint(1, 5)):
        forces = [
            round(chance.uniform(900, 9000) / FORCE_UNITS[unit], 4) for _ in range(replicates)
        ]
        forces[1:] = [force if chance.random() < 0.8 else None for force in forces[1:]]
        specimens += [(group, overlap, f * FORCE_UNITS[unit]) for f in forces if f]
        others = {"overlap_mm": overlap, "ignore": chance.choice(["Mean", 4711, "x"])}
        typed.append([others[name] if name in others else forces.pop(0) for name in columns])
    return typed, columns, values


def random_layout(chance, file):
    """The cells of each sheet, the entries that describe them, and the true specimens."""
    sheets, entries, specimens = {}, [], []
    corner = {}
    for group in "abcd"[: chance.randint(1, 4)]:
        sheet = chance.choice("PQ") if file.endswith("xlsx") else ""
        typed, columns, values = random_block(chance, group, specimens)
        is_transposed = chance.random() < 0.4
        grid = list(zip(*typed, strict=True)) if is_transposed else typed
        bottom, right = corner.get(sheet, (0, 0))
        top, left = chance.choice([(bottom, 0), (0, right)])
        top, left = top + chance.randint(1, 3), left + chance.randint(1, 3)
        cells = sheets.setdefault(sheet, {})
        cells |= {(top + r, left + c): v for r, row in enumerate(grid) for c, v in enumerate(row)}
        last = top + len(grid) - 1, left + len(grid[0]) - 1
        corner[sheet] = max(bottom, last[0]), max(right, last[1])
        keys = range(top, last[0] + 1) if is_transposed else map(letters, range(left, last[1] + 1))
        entry = {"file": file, "cells": f"{letters(left)}{top}:{letters(last[1])}{last[0]}"}
        entry |= {"columns": dict(zip(keys, columns, strict=True)), "set": values}
        entries.append(entry | {"transposed": is_transposed} | ({"sheet": sheet} if sheet else {}))
    return sheets, entries, specimens


def save(chance, sheets, path):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, cells in sheets.items():
            sheet = book.create_sheet(name)
            for (row, column), value in cells.items():
                sheet.cell(row, column, value)
        book.save(path)
        return {}
    (cells,) = sheets.values()
    delimiter, mark = chance.choice([",.", ";,", "\t.", "\t,", ";."])
    height, width = (max(place[axis] for place in cells) for axis in (0, 1))
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [str(cells.get((r, c)) or "").replace(".", mark) for c in range(1, width + 1)]
            for r in range(1, height + 1)
        )
    return {"decimal": "point" if mark == "." else "comma"}


@pytest.mark.parametrize("seed", range(150))
def test_any_layout_comes_back_exactly(seed, tmp_path):
    chance = random.Random(seed)
    file = chance.choice(["a.csv", "a.txt", "a.xlsx"])
    sheets, entries, truth = random_layout(chance, file)
    settings = save(chance, sheets, tmp_path / file) | {"defaults": {"width": 25}, "read": entries}
    read = read_campaign(put(tmp_path, {"campaign.yaml": yaml.safe_dump(settings)}))
    found = read.specimens[["extra:Surface", "overlap_mm", "force_N"]].to_numpy().tolist()
    assert [tuple(row[:2]) for row in found] == [row[:2] for row in truth]
    assert [row[2] for row in found] == pytest.approx([row[2] for row in truth], rel=1e-12)
    assert not [problem for problem in read.problems if problem.severity != "note"]
