"""Each guess by its name: a folder that is read rightly with the rule, and wrongly without it."""

import pytest

from lab_files import CURVES, GEOMETRY, PEAKS, SERIES, listed, outcome, put, rows
from lapshear.errors import InputError
from lapshear.intake import read_campaign, read_export
from lapshear.intake.campaign import table_file, without_table
from lapshear.intake.exports import curve_or_results, force_columns
from lapshear.intake.files import delimited_text
from lapshear.intake.guessing import columns
from lapshear.intake.layout import summary_rows

ONE = PEAKS[:1]
TABLE = "specimen,overlap,width,force\n" + listed("A{i},12.5,25,{f}")
SHORT = "specimen,force\n" + listed("A{i},{f}")


def needs(rule, module, read, expected, monkeypatch):
    assert read() == expected
    monkeypatch.setattr(module, "RULES", [r for r in module.RULES if r.__name__ != rule])
    try:
        without = read()
    except (InputError, StopIteration):
        return
    assert without != expected


DELIMITERS = {
    "declared": ("sep=|\na,b|c\n1,2,3|x\n", "|"),
    "one_column": ("Kraft [kN]\n4,32\n3,98\n", ";"),
    "most_numbers": ("Zugscherversuch, Serie 3, Montag\nWeg Kraft\n0,1 484,9\n0,2 964,1\n", " "),
    "commonest": ("Katsekeha|Fail\na|a.csv\n", "|"),
}


@pytest.mark.parametrize("rule", DELIMITERS)
def test_delimiters(rule, monkeypatch):
    text, expected = DELIMITERS[rule]

    def read():
        return delimited_text.find_delimiter(text.encode())

    needs(rule, delimited_text, read, expected, monkeypatch)


def series(form):
    return "".join(
        form.format(i=i, f=force, level=i // 6, word="abc"[i // 6]) + "\n"
        for i, force in enumerate(SERIES)
    )


KINDS = {
    "names_each_row": ("Specimen,Force (N)\n" + series("{i},{f}"), SERIES),
    "too_short": ("Travel (mm),Force (N)\n1.0,900\n1.1,5000\n1.2,\n", [900, 5000]),
    "called_a_peak": ("No,Peak load (N)\n1,500\n2,2000\n3,3500\n", [500, 2000, 3500]),
    "loads_up": ("Force (N)\n100\n1500\n3000\n4000\n2100\n", [4000]),
    "seconds_tick": ("Time (s),Step,Load (N)\n5,up,1500\n6,up,1600\n7,hold,1700\n", [1700]),
    "describes_specimens": ("No,Surface,Load (N)\n" + series("{i},{word},{f}"), SERIES),
    "time_or_travel_runs": (
        "Weg [mm];Kraft [N]\n0,50;1500\n0,52;1610\n0,55;1720\n0,56;900\n",
        [1720],
    ),
    "long_or_unloaded": ("Load (N)\n" + rows("{f:.2f}", part=slice(20, None)), ONE),
    "scatters": ("Load (N)\n" + listed("{f}"), PEAKS),
    "has_replicates": ("No,Grit,Load (N)\n" + series("{i},{level},{f}"), SERIES),
}
FORCES = {
    "by_unit": ("Aeg (s),Jõud (N)\n" + rows("{t},{f:.2f}"), ONE),
    "by_name": ("Time,Load\n" + rows("{t},{f:.2f}"), ONE),
    "by_stress": ("Area,312.5,mm²\nTime (s),Shear stress (MPa)\n" + rows("{t},{s:.6f}"), ONE),
}


@pytest.mark.parametrize("rule", KINDS | FORCES)
def test_exports(rule, write, monkeypatch):
    text, expected = (KINDS | FORCES)[rule]
    path = write("a.csv", text)

    def read():
        return [round(curve.peak_force, 2) for curve in read_export(path) if not curve.aborted]

    needs(rule, curve_or_results if rule in KINDS else force_columns, read, expected, monkeypatch)


SUMMARIES = {
    "labelled_plainly": {"a.csv": TABLE + "Median,12.5,25,4321.5\n"},
    "proved_by_its_force": {"a.csv": TABLE + ",12.5,25,4470.5\n"},
    "among_x_and_s": {"a.csv": SHORT + "\nspecimen,force\nx,4470.5\ns,572\n"},
    "goes_on_from_a_summary": {"a.csv": TABLE + "Mean,12.5,25,4470.5\nν,0,0,12.8\n"},
    "labelled_as_a_quantity": {"a.csv": SHORT + "\nBond area (mm2),312.5\n"},
}
TABLES = {
    "named_in_settings": {"campaign.yaml": "table: b.csv", "a.csv": TABLE[:40], "b.csv": TABLE},
    "called_specimens": {"specimens.csv": TABLE, "old.csv": TABLE.replace("4321", "1")},
    "has_overlaps_or_curves": {"a.csv": TABLE, "b.csv": "Specimen,Fmax (N)\nB1,900\n"},
    "only_list_of_specimens": {"a.csv": "Shear strength (MPa)\n13.8288\n12.7592\n16.3288\n"},
}
COPIES = {
    "same_readings": CURVES | {"z.csv": "Time (s),Load (lbf)\n" + rows("{t},{lb:.1f}")},
    "same_peak": CURVES | {"z/all.csv": "Specimen,Fmax (kN)\n" + listed("j{i},{k:.1f}")},
}


@pytest.mark.parametrize("rule", SUMMARIES | TABLES | COPIES)
def test_campaigns(rule, tmp_path, monkeypatch):
    module = summary_rows if rule in SUMMARIES else table_file if rule in TABLES else without_table
    put(tmp_path, {"campaign.yaml": GEOMETRY} | (SUMMARIES | TABLES | COPIES)[rule])
    needs(rule, module, lambda: outcome(tmp_path)[0], PEAKS, monkeypatch)


def test_likeliest(tmp_path, monkeypatch):
    put(tmp_path, {"a.csv": "Katsekeha,Ülekate,Laius,Jõud (N)\nA,12.5,25,6210\n"})

    def read():
        return "no column for overlap" in outcome(tmp_path)[1][0]

    needs("likeliest", table_file, read, True, monkeypatch)


COLUMNS = {
    "charge_is_a_batch": ("Charge;Kraft\n4711;6210\n", "batch", ["4711"]),
    "n_counts_the_rows": ("n,force\n1,6210\n2,6300\n", "n", ["", ""]),
    "n_counts_cycles": ("N,force\n10,6210\n1000,5300\n", "n", ["", ""]),
    "sample_names_the_series": ("Sample,No.,force\na,1,6210\na,2,6300\n", "specimen", ["1", "2"]),
    "cells_name_specimens": (
        "Item,force\nTest 7,6210\nTest 9,6300\n",
        "specimen",
        ["Test 7", "Test 9"],
    ),
    "deviation_follows_its_mean": ("force (kN),SD,n\n6.2,0.25,5\n", "force_sd_N", [250]),
    "unit_of_another_kind": ("Fmax;Fmax (%)\n6210 N;98\n", "force_N", [6210]),
}


@pytest.mark.parametrize("rule", COLUMNS)
def test_columns(rule, tmp_path, monkeypatch):
    text, column, expected = COLUMNS[rule]
    put(tmp_path, {"campaign.yaml": GEOMETRY, "specimens.csv": text})

    def read():
        return read_campaign(tmp_path).specimens[column].astype(object).fillna("").tolist()

    needs(rule, columns, read, expected, monkeypatch)


def test_every_rule_has_its_test():
    modules = (
        delimited_text,
        curve_or_results,
        force_columns,
        summary_rows,
        table_file,
        without_table,
        columns,
    )
    tested = {*DELIMITERS, *KINDS, *FORCES, *SUMMARIES, *TABLES, *COPIES, *COLUMNS, "likeliest"}
    assert {rule.__name__ for module in modules for rule in module.RULES} == tested
