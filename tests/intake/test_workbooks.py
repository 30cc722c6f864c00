import datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

from lapshear.errors import InputError
from lapshear.intake import read_campaign
from lapshear.intake.files import limits

HEAD = ["specimen", "overlap", "width", "force"]
ROWS = [HEAD, [1, 12.5, 25, 6.215], ["007", "12,5", 25, 6100]]


def test_xlsx_with_the_table_on_a_later_sheet(workbook):
    path = workbook("t.xlsx", Notes=[["Width", 25]], Data=[[], *([None, *row] for row in ROWS)])
    table = read_campaign(path).specimens
    assert table[["specimen", "line", "overlap_mm", "force_N"]].values.tolist() == [
        ["1", 3, 12.5, 6.215],
        ["007", 4, 12.5, 6100],
    ]


def test_xls_and_ods(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "t.xls")
    pd.DataFrame(ROWS[1:], columns=HEAD).to_excel(tmp_path / "t.ods", index=False)
    for name in ("t.xls", "t.ods"):
        assert read_campaign(tmp_path / name).specimens["force_N"].tolist() == [6.215, 6100]


def test_text_that_is_called_xls(write):
    path = write("t.xls", "overlap\twidth\tforce\n10\t25\t6100\n")
    assert read_campaign(path).specimens["force_N"].tolist() == [6100]


def test_two_sheets_need_the_setting(workbook, write, tmp_path):
    workbook("specimens.xlsx", Blasted=[HEAD, [1, 10, 25, 6000]], Etched=[HEAD, [1, 10, 25, 7000]])
    with pytest.raises(InputError, match="sheet: Blasted"):
        read_campaign(tmp_path)
    write("campaign.yaml", "sheet: etched")
    assert read_campaign(tmp_path).specimens["force_N"].tolist() == [7000]
    write("campaign.yaml", "sheet: [Blasted, Etched]")
    assert read_campaign(tmp_path).specimens["extra:sheet"].tolist() == ["Blasted", "Etched"]


def test_no_default_hides_a_date(workbook, write, tmp_path):
    workbook("specimens.xlsx", Data=[HEAD, [1, datetime.date(2026, 5, 12), 25, 6000]])
    write("campaign.yaml", "defaults: {overlap: 10}")
    assert [(p.line, p.value) for p in read_campaign(tmp_path).problems] == [(2, "2026-05-12")]


def test_a_last_row_of_uncomputed_formulas_is_not_lost(workbook):
    rows = [HEAD[1:], [10, 25, 6000], ["=A2", "=B2", "=6*1000"]]
    assert {p.line for p in read_campaign(workbook("t.xlsx", Data=rows)).problems} == {3}


def test_a_damaged_workbook(workbook, write):
    data = workbook("t.xlsx", Data=ROWS).read_bytes()
    for damaged in (data[: len(data) // 2], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(InputError, match="cannot be opened"):
            read_campaign(write("t.xlsx", damaged))


@pytest.mark.parametrize("limit", ["UNPACKED_BYTES", "TABLE_BYTES", "TABLE_ROWS"])
def test_limits(workbook, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read_campaign(workbook("t.xlsx", Data=ROWS))


def test_a_stray_cell_in_the_far_corner(workbook):
    path = workbook("t.xlsx", Data=ROWS)
    book = openpyxl.load_workbook(path)
    book.active["XFD2000"] = 1
    book.save(path)
    read = read_campaign(path)
    assert len(read.specimens) == 2
    (warning,) = [problem for problem in read.problems if problem.severity == "warning"]
    assert warning.line == 2000 and "column 16384: skipped: it lies far" in warning.message
