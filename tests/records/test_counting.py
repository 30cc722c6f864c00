"""Which rows count, and what the account says of rows and columns."""

import openpyxl
import pytest

from lapshear import load_campaign

SOUND = [7000, 6900, 7100]


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Valid", "yes", "no"),
        ("Test valid (Y/N)", "Y", "N - slipped"),
        ("Gültig", "ja", "nein"),
        ("Válido", "sí", "no"),
        ("Include", 1, 0),
        ("Gültigkeit", "i.O.", "nicht gültig"),
        ("Validity", "valid", "not valid"),
        ("Invalid", "", "x"),
        ("Invalid?", "no", "yes"),
        ("Status", "done", "invalid"),
    ],
)
def test_a_row_that_is_not_valid_is_excluded_whatever_its_force(lab, header, good, bad):
    campaign = lab.read({header: [good] * 3 + [bad] * 2, "Fmax (N)": [*SOUND, 4100, "slipped"]})
    assert campaign.specimens["included"].tolist() == [True] * 3 + [False] * 2
    assert campaign.specimens["exclude"][3] == f"{header}: {bad}"
    assert not lab.warnings(campaign)


def test_the_note_says_how_to_keep_them(lab):
    table = {"Valid": ["yes", "yes", "no"]}
    note = next(p for p in lab.read(table).problems if "excluded" in p.message)
    assert note.line == 4 and lab.sizes(lab.read(table, *lab.offered(note))) == [3]


@pytest.mark.parametrize(
    ("header", "good", "doubtful"),
    [
        ("Valid", "y", "not checked"),
        ("Valid", "x", ""),
        ("OK", "y", "n"),
        ("Notes", "", "grip slipped"),
    ],
)
def test_a_doubtful_mark_keeps_the_row_with_a_warning(lab, header, good, doubtful):
    table = {header: [good] * 3 + [doubtful]}
    campaign = lab.read(table)
    assert lab.sizes(campaign) == [4] and [w.line for w in lab.warnings(campaign)] == [5]
    campaign = lab.read(table | {"exclude": [""] * 3 + ["slipped"]})
    assert lab.sizes(campaign) == [3] and not lab.warnings(campaign)


def test_failing_a_requirement_neither_excludes_nor_parts(lab):
    assert lab.sizes(lab.read({"Pass/Fail": lab.blocks(["pass", "fail"])}, means=[1, 0.8])) == [10]


@pytest.mark.parametrize(
    ("force", "header", "remark"),
    [
        (0, "Remarks", ""),
        (0, "What happened", "fell apart"),
        ("", "Bemerkung", "in der Kammer auseinandergefallen"),
        ("-", "Failure mode", "debonded during ageing"),
        ("fell apart", "Remarks", ""),
    ],
)
def test_a_specimen_that_fell_apart_counts_as_zero(lab, force, header, remark):
    campaign = lab.read({"Fmax (N)": [*SOUND, force, force], header: [""] * 3 + [remark] * 2})
    table = campaign.specimens
    assert lab.sizes(campaign) == [5] and table["force_N"].mean() == 4200
    assert table["fell_apart"].tolist() == [False] * 3 + [True] * 2
    (warning,) = lab.warnings(campaign)
    assert "2 specimens fell apart" in warning.message


def test_excluding_one_that_fell_apart_is_obeyed_with_a_warning(lab):
    campaign = lab.read({"Fmax (N)": [*SOUND, 0], "exclude": [""] * 3 + ["fell apart"]})
    assert lab.sizes(campaign) == [3] and "raises the mean" in lab.warnings(campaign)[0].message


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Fmax (N)": [*SOUND, 0], "Notes": [""] * 3 + ["not tested"]}, "no result"),
        ({"Fmax (N)": [*SOUND, ""], "Notes": [""] * 3 + ["logger failed before test"]}, "empty"),
        ({"Fmax (N)": [*SOUND, "41o0"], "Notes": [""] * 3 + ["fell apart"]}, "force"),
        ({"Fmax (N)": [*SOUND, 0], "Overlap (mm)": [12.5] * 3 + [""]}, "overlap is empty"),
        ({"Fmax (N)": [0, 0]}, "every force"),
    ],
)
def test_what_is_no_zero(lab, cells, message):
    (error,) = lab.errors(cells)
    assert message in error.message


def test_the_account_gives_each_column_and_excluded_row_its_true_fate(lab):
    table = {"Time (h)": lab.blocks([0, 500], 3), "Panel": [1, 2, 3] * 2, "Operator": "Ann"}
    table |= {"Valid": ["yes"] * 5 + ["no"], "exclude": ["bent"] + [""] * 5}
    fates = {source.part: (source.fate, source.reason) for source in lab.read(table).sources}
    assert fates["column 'Time (h)'"] == ("used", "a factor")
    assert fates["column 'Panel'"] == ("used", "the batch")
    assert fates["column 'Valid'"][0] == "used"
    assert fates["column 'Operator'"] == ("skipped", "not a factor: the same in every row")
    assert [(part, *fate) for part, fate in fates.items() if part.startswith("line")][1:] == [
        ("line 2", "skipped", "excluded: bent"),
        ("lines 3 to 6", "used", "specimens"),
        ("line 7", "skipped", "excluded: Valid: no"),
    ]


def test_an_excluded_row_is_found_in_its_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    for name, marks in [("A", "yyy"), ("B", "yny")]:
        sheet = book.create_sheet(name)
        for row in [("overlap", "width", "force", "Valid"), *((10, 25, 5000, m) for m in marks)]:
            sheet.append(row)
    book.save(tmp_path / "specimens.xlsx")
    (tmp_path / "campaign.yaml").write_text("sheet: [A, B]")
    lines = [
        s for s in load_campaign(tmp_path).sources if "line" in s.part and "head" not in s.reason
    ]
    assert [(source.part, source.fate) for source in lines] == [
        ("sheet 'A', lines 2 to 4", "used"),
        ("sheet 'B', line 2", "used"),
        ("sheet 'B', line 3", "skipped"),
        ("sheet 'B', line 4", "used"),
    ]
