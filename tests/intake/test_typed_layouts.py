"""Sheets as people type them: read where the layout is plain, and else refused with an entry."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from lab_files import CURVES, GEOMETRY, HEAD, PEAKS, listed, outcome, put, rows
from lapshear import load_campaign
from lapshear.errors import InputError
from lapshear.intake.campaign.explain import explain
from shared_files import SHARED, needs_shared

DRY, WET = [5100, 5300, 5250], [3100, 3300]
BOTH = {"Dry": DRY, "Wet": WET}
ALL = {"all": DRY}
# Lines are parted by "/". The forces by series, in N.
PLAIN = {
    "replicates under a heading": (
        "State,Failure load (kN),,,Mean,SD/,1,2,3,,/Dry,5.1,5.3,5.25,5.217,0.1/"
        "Wet,3.1,3.3,,3.2,0.14",
        BOTH,
    ),
    "replicates beside a cell that is like a header": (
        "State,Primer,Load 1 (kN),Load 2 (kN),Load 3 (kN)/Dry,no,5.1,5.3,5.25/Wet,no,3.1,3.3,",
        BOTH,
    ),
    "replicates without headers": ("State,Load (N),,/Dry,5100,5300,5250/Wet,3100,3300,", BOTH),
    "replicates beside their mean": (
        "State,Rep 1 (N),Rep 2 (N),Rep 3 (N),Average (N)/Dry,5100,5300,5250,5217/"
        "Wet,3100,3300,-,3200",
        BOTH,
    ),
    "replicates under a corner": ("Load (kN),1,2,3/Dry,5.1,5.3,5.25/Wet,3.1,3.3,", BOTH),
    "replicates and a setting under a title": (
        "Failure load (kN)/State,Press,Y1,Y2,Y3/Dry,2,5.1,5.3,5.25/Wet,2,3.1,3.3,",
        BOTH,
    ),
    "groups with their modes and means": (
        ",Dry,,Wet,/No,Force (N),Mode,Force (N),Mode/1,5100,CF,3100,AF/2,5300,CF,3300,AF/"
        "3,5250,CF,,/Mean,5217,,3200,",
        BOTH,
    ),
    "groups by their units": ("Dry (kN),Wet (N)/5.1,3100/5.3,3300/5.25,", BOTH),
    "groups over a row of units": ("Dry,Wet/kN,kN/5.1,3.1/5.3,3.3/5.25,", BOTH),
    "groups under a corner": (
        "Load (N),Dry,Wet/Test 1,5100,3100/Test 2,5300,3300/Test 3,5250,",
        BOTH,
    ),
    "groups that are conditions": (
        "Failure load (N)/No,23 °C,Aged 500 h/1,5100,3100/2,5300,3310/3,5250,",
        {"23 °C": DRY, "Aged 500 h": [3100, 3310]},
    ),
    "tables side by side": (
        "Dry,,,Wet,/Specimen,Force (N),,Specimen,Force (N)/A1,5100,,B1,3100/"
        "A2,5300,,B2,3300/A3,5250,,,",
        BOTH,
    ),
    "three rows of header": (
        "Adhesive,Failure load (kN),,,,/,Dry,,,Wet,/,1,2,3,1,2/EP,5.1,5.3,5.25,3.1,3.3",
        BOTH,
    ),
    "a name over its unit": (
        "Specimen,Dimensions (mm),,Failure load/,Overlap,Width,kN/A,12.5,25,5.1/"
        "B,12.5,25,5.3/C,12.5,25,5.25",
        ALL,
    ),
    "a specimen in each column": (
        "Lap shear, May/,,,,/Specimen,A1,A2,A3,Mean/Width,25,25,25,25/"
        "Max load [kN],5.1,5.3,5.25,5.217",
        ALL,
    ),
    "the same, with a column of units": (
        "Item,Unit,1,2,3/Width,in,1,1,1/Load,kN,5.1,5.3,5.25",
        ALL,
    ),
    "the same, in groups": ("State,Dry,Dry,Dry,Wet,Wet/Load (N),5100,5300,5250,3100,3300", BOTH),
    "a mean under the strengths": (
        "Specimen,Force (N),Strength (MPa)/A1,5100,16.32/A2,5300,16.96/A3,5250,16.8/,,16.69",
        ALL,
    ),
    "a label in the middle": (
        "Specimen,Force (N),By,Strength (MPa)/A1,5100,X,16.32/A2,5300,X,16.96/A3,5250,X,16.8/"
        ",,Mean,16.69/,,SD,0.33",
        ALL,
    ),
    "a score of the fracture": (
        "State,Load (N),ARI/Dry,5100,1/Dry,5300,2/Dry,5250,1/Wet,3100,1/Wet,3300,2",
        BOTH,
    ),
}
DOUBTFUL = {
    "groups without a unit": ("No,Dry,Wet/1,5100,3100/2,5300,3300/3,5250,", BOTH),
    "two names for a load": (
        "No,Load dry (N),Load wet (N)/1,5100,3100/2,5300,3300/3,5250,3200",
        {"Load dry": DRY, "Load wet": [*WET, 3200]},
    ),
    "a cell that is like a header": (
        "Primer,Rep 1,Rep 2,Rep 3/no,5100,5300,5250/yes,3100,3300,",
        {"Primer no": DRY, "Primer yes": WET},
    ),
    "no header": ("Dry,5100,5300,5250/Wet,3100,3300,3200", {"Dry": DRY, "Wet": [*WET, 3200]}),
    "replicates without a unit": (
        "State,Sample 1,Sample 2,Sample 3/Dry,5100,5300,5250/Wet,3100,3300,",
        BOTH,
    ),
    "conditions that could be loads": (
        "Load (N),23,80/EP,5100,3100/PU,5300,3300",
        {
            "EP / Group 23": [5100],
            "PU / Group 23": [5300],
            "EP / Group 80": [3100],
            "PU / Group 80": [3300],
        },
    ),
}


def typed(folder, text, settings=GEOMETRY):
    return put(folder, {"campaign.yaml": settings, "results.csv": text.replace("/", "\n") + "\n"})


def by_series(folder):
    read = load_campaign(folder)
    assert not [str(problem) for problem in read.problems if problem.severity != "note"]
    return read.specimens["force_N"].round().groupby(read.specimens["series"]).agg(list).to_dict()


@pytest.mark.parametrize("case", PLAIN)
def test_a_plain_layout(case, tmp_path):
    text, expected = PLAIN[case]
    assert by_series(typed(tmp_path, text)) == expected
    assert by_series(typed(tmp_path, text, f"{GEOMETRY}{explain(tmp_path)}")) == expected


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_doubtful_layout_is_refused_with_the_entry_that_reads_it(case, tmp_path):
    text, expected = DOUBTFUL[case]
    with pytest.raises(InputError, match=r"^results\.csv") as refusal:
        load_campaign(typed(tmp_path, text))
    (entry,) = re.findall("`(read: .*?)`", str(refusal.value))
    assert by_series(typed(tmp_path, text, GEOMETRY + entry)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Failure load (kN)/Run,Press,Hold,Y/1,2,30,5.1/2,4,60,5.3/3,6,90,5.25",
        "Overlap (mm),Test (N),FEM (N)/10,5100,5000/20,5300,5400",
        "Time (s),Force 1 (N),Force 2 (N)/" + "/".join(f"{t},{t}00,{t}10" for t in range(40)),
    ],
)
def test_what_is_no_specimen_is_not_taken_for_one(text, tmp_path):
    assert outcome(typed(tmp_path, text) / "results.csv")[0] is None


@pytest.mark.parametrize(
    "text",
    [
        "Width: 25 mm/Overlap: 10 mm/No,Fmax (N)/1,4100/2,4210//Overlap: 20 mm/No,Fmax (N)/1,7100",
        "Width (mm),25/Overlap (mm),10/No,Fmax (N)/1,4100/2,4210//Overlap (mm),20/1,7100",
        "Overlap 1 cm; width 25 mm/No,Fmax (N)/1,4100/2,4210/20 mm overlap/3,7100",
    ],
)
def test_sizes_above_the_rows(text, tmp_path):
    table = load_campaign(typed(tmp_path, text, "")).specimens
    found = table[["overlap_mm", "width_mm", "force_N"]].to_numpy().tolist()
    assert found == [[10, 25, 4100], [10, 25, 4210], [20, 25, 7100]]
    assert table["series"].nunique() == 1


def test_a_stated_bond_is_checked(tmp_path):
    text = "Bond area: 25 x 20 mm/No,Load (N)/1,4200"
    (message,) = outcome(typed(tmp_path, text))[1]
    assert "stated size" in message
    assert outcome(typed(tmp_path, text, "defaults: {overlap: 20, width: 25}")) == ([4200], [])


def test_a_replicate_that_fell_apart_does_not_excuse_its_neighbour(tmp_path):
    text = "State,Load 1 (N),Load 2 (N),Load 3 (N)/Dry,5100,fell apart,{}/Wet,3100,3300,3200"
    forces = load_campaign(typed(tmp_path, text.format(5250))).specimens["force_N"]
    assert forces.tolist() == [5100, 0, 5250, 3100, 3300, 3200]
    with pytest.raises(InputError, match="slipped"):
        load_campaign(typed(tmp_path, text.format("slipped")))


# --- Exports ---


def test_curves_with_equal_peaks_are_no_copies(tmp_path):
    """Whole kilograms, and the same last readings."""
    shared = [380, 395, 405, 412, 150, 0]
    starts = {"a": range(0, 370, 5), "b": range(0, 370, 6)}
    files = {
        f"{name}.csv": "Time (s),Load (kgf)\n" + listed("{i},{f}", [*start, *shared])
        for name, start in starts.items()
    }
    assert outcome(put(tmp_path, files | {"campaign.yaml": GEOMETRY})) == ([4040.34] * 2, [])


def test_curves_that_part_long_before_their_peak_are_no_copies(tmp_path):
    rise = [*range(0, 4000, 20), 900, 0]
    other = [force // 2 if at < 50 else force for at, force in enumerate(rise)]
    files = {
        f"{n}.csv": "Time (s),Load (N)\n" + listed("{i},{f}", f)
        for n, f in enumerate((rise, other))
    }
    assert outcome(put(tmp_path, files | {"campaign.yaml": GEOMETRY})) == ([3980] * 2, [])


def test_a_thinned_copy_is_counted_once(tmp_path):
    files = CURVES | {"z.csv": HEAD + rows(part=slice(0, None, 2)), "campaign.yaml": GEOMETRY}
    forces, (message,) = outcome(put(tmp_path, files))
    assert forces == PEAKS and "counted once" in message


@pytest.mark.parametrize(
    "text",
    [
        "Name,Load (kN),Stroke (mm)\n" + rows("{i},{k},{d:.3f}"),
        "".join(f"Acquisition\n{HEAD}{line}\n\n" for line in rows().splitlines()),
    ],
    ids=["a counter", "a header over each reading"],
)
def test_readings_are_no_specimens(text, tmp_path):
    assert outcome(put(tmp_path, {"a.csv": text, "campaign.yaml": GEOMETRY})) == (PEAKS[:1], [])


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("State,Y/Dry,5.1/Dry,5.3/Dry,5.25/Wet,3.1/Wet,3.3", "force_column: Y\nforce_unit: kN"),
        (
            "State,Y/Dry,16.32/Dry,16.96/Dry,16.8/Wet,9.92/Wet,10.56",
            "force_column: Y\nforce_unit: MPa",
        ),
        ("Dry,Wet/5100,3100/5300,3300/5250,", "force_column: [1, 2]\nforce_unit: N"),
    ],
)
def test_results_by_force_column(text, settings, tmp_path):
    assert by_series(typed(tmp_path, text, GEOMETRY + settings)) == BOTH


def test_damaged_texts_give_errors(tmp_path):
    files = []
    for at, (text, _) in enumerate([*PLAIN.values(), (HEAD + rows(), None)]):
        folder = typed(tmp_path / str(at), text)
        if at % 2:
            typed(folder, text, f"{GEOMETRY}{explain(folder)}")
        files.append(folder / "results.csv")
    command = [sys.executable, Path(__file__).with_name("damage.py"), "12", *files]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stdout[-300:] + done.stderr[-3000:]


# --- The shared cases: specimens, series and the first force; or words of the refusal ---

CASES = {
    "equal-peaks": (4, 1, 4040.3),
    "replicates-side-by-side": (12, 4, 5750),
    "groups-as-columns": "set `read: ",
    "ragged-groups": (14, 3, 4210),
    "transposed": (4, 1, 4210),
    "two-row-header": (5, 1, 5810),
    "second-force-column": (6, 1, 2410),
    "mean-under-strength": (5, 1, 5810),
    "mean-label-in-the-middle": (5, 1, 5810),
    "stress-unit-ignored": (12, 3, 4384.4),
    "factor-taken-for-name": (12, 4, 3420),
    "sizes-above-the-table": "stated overlap differs",
    "load-per-width": "is a load per width",
    "row-counter": (1, 1, 6250),
    "one-reading-per-block": (1, 1, 5400),
    "html-called-xls": (3, 1, 4210),
    "names-turned-into-dates": "1-1.csv, 1-2.csv, 1-3.csv",
    "fracture-score": (16, 2, 117.5),
    "ods-number-format": (6, 1, 5010),
    "xlsx-without-cell-references": (6, 1, 5010),
    "xlsx-part-in-capitals": (6, 1, 5010),
    "formula-stored-as-zero": "is a formula that no spreadsheet",
    "xls-stray-cell": (6, 1, 5010),
}


@needs_shared
@pytest.mark.parametrize("case", CASES)
def test_shared_cases(case):
    folder = SHARED / "cases" / "sheets" / case
    if isinstance(CASES[case], str):
        with pytest.raises(InputError, match=CASES[case]):
            load_campaign(folder)
        return
    table = load_campaign(folder).specimens
    assert (len(table), table["series"].nunique(), round(table["force_N"][0], 1)) == CASES[case]
