"""Number formats, hidden rows, merged cells and errors, alike in XLSX, XLS and ODS."""

import struct

import openpyxl
import pytest
import xlwt
from odf import number, opendocument, style, table, text

from lab_files import LBF, outcome, points
from lapshear.intake import read_campaign, read_export
from lapshear.intake.files.workbooks import xls
from lapshear.intake.files.workbooks.details import unit_of_format

ERROR, FORMULA = "#DIV/0!", "=10+2.5"


def write_xlsx(path, rows, unit, hidden, merged, hidden_force):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in book.active.iter_rows(min_row=2) if unit else ():
        cells[-1].number_format = f'0.0 "{unit}"'
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    book.active.column_dimensions["C"].hidden = hidden_force
    if merged:
        book.active.merge_cells("B2:B3")
    book.save(path)


def write_xls(path, rows, unit, hidden, merged, hidden_force):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    shown, plain = xlwt.easyxf(num_format_str=f'0.0 "{unit}"'), xlwt.easyxf()
    for r, row in enumerate(rows):
        sheet.row(r).hidden = r in hidden
        for c, cell in enumerate(row):
            if cell == ERROR:
                sheet.row(r).set_cell_error(c, cell)
            elif cell is not None:
                value = xlwt.Formula(cell[1:]) if cell == FORMULA else cell
                sheet.write(r, c, value, shown if unit and c == len(row) - 1 else plain)
    sheet.col(2).hidden = hidden_force
    if merged:
        sheet.merge(1, 2, 1, 1)
    book.save(path)


def write_ods(path, rows, unit, hidden, merged, hidden_force):
    book = opendocument.OpenDocumentSpreadsheet()
    shown = number.NumberStyle(name="N1")
    shown.addElement(number.Number(decimalplaces=1))
    shown.addElement(number.Text(text=f" {unit}"))
    book.styles.addElement(shown)
    book.automaticstyles.addElement(style.Style(name="c1", family="table-cell", datastylename="N1"))
    sheet = table.Table(name="Data")
    sheet.addElement(table.TableColumn(numbercolumnsrepeated=2))
    sheet.addElement(table.TableColumn(visibility="collapse" if hidden_force else "visible"))
    for r, row in enumerate(rows):
        line = table.TableRow(visibility="collapse" if r in hidden else "visible")
        for c, cell in enumerate(row):
            given = {"stylename": "c1"} if unit and c == len(row) - 1 else {}
            given |= {"numberrowsspanned": 2} if merged and (r, c) == (1, 1) else {}
            if cell in (ERROR, FORMULA):
                given |= {"formula": "of:=1/0" if cell == ERROR else f"of:{cell}"}
            elif isinstance(cell, str):
                given |= {"valuetype": "string"}
            elif cell is not None:
                given |= {"valuetype": "float", "value": cell}
            made = table.CoveredTableCell() if merged and (r, c) == (2, 1) else None
            line.addElement(made := made or table.TableCell(**given))
            if cell not in (None, FORMULA):
                made.addElement(text.P(text=str(cell)))
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.fixture(params=[write_xlsx, write_xls, write_ods], ids=["xlsx", "xls", "ods"])
def book(request, write, tmp_path):
    write("campaign.yaml", "defaults: {overlap: 10, width: 25}")

    def book(rows, unit="", hidden=(), merged=False, hidden_force=False):
        path = tmp_path / f"specimens.{request.param.__name__.removeprefix('write_')}"
        request.param(path, rows, unit, hidden, merged, hidden_force)
        return path

    return book


def specimens(header="Force", second=12.5):
    return [["Specimen", "Overlap", header], ["S1", 12.5, 1400], ["S2", second, 1.25]]


def test_a_unit_in_the_number_format(book):
    assert outcome(book(specimens(), "lbf")) == ([round(1400 * LBF, 2), round(1.25 * LBF, 2)], [])


def test_a_format_that_contradicts_the_header_is_refused(book):
    forces, (message,) = outcome(book(specimens("Force (N)"), "lbf"))
    assert forces is None and "is in N, but its cells show lbf" in message


def test_a_format_left_from_another_column_does_not_count(book):
    assert outcome(book(specimens("Force (N)"), "mm")) == ([1400, 1.25], [])


def test_an_unknown_unit_in_a_format_is_not_taken_for_newtons(book):
    assert "'Mp' is not a unit of force" in outcome(book(specimens(), "Mp"))[1][0]


def test_a_curve_with_its_unit_in_the_format(book):
    rows = [["Travel (mm)", "Load"], *([d, f] for _, d, f in points(4.25))]
    (curve,) = read_export(book(rows, "kN"))
    assert (curve.peak_force, curve.problems) == (pytest.approx(4250), ())


def test_a_hidden_row_is_read_and_named(book):
    path = book(specimens("Peak force (N)"), hidden=[2])
    forces, (warning,) = outcome(path)
    assert forces == [1400, 1.25]
    assert "line 3: a hidden row" in warning and "S2" in warning
    assert "hidden row" in read_export(path)[0].problems[0].message


def test_a_hidden_column_is_read_and_named(book):
    forces, (warning,) = outcome(book(specimens(), hidden_force=True))
    assert forces == [1400, 1.25] and "column 'Force' is hidden" in warning
    assert outcome(book(specimens())) == ([1400, 1.25], [])


def test_a_hidden_column_of_the_labs_own_is_no_warning(book):
    rows = [["Overlap", "Force", "Helper"], [12.5, 1400, 7], [12.5, 1450, 8]]
    assert outcome(book(rows, hidden_force=True)) == ([1400, 1450], [])


def test_a_merged_cell_holds_for_its_rows(book):
    read = read_campaign(book(specimens(second=None), merged=True))
    assert read.specimens["overlap_mm"].tolist() == [12.5, 12.5]


@pytest.mark.parametrize(("cell", "word"), [(ERROR, "spreadsheet error"), (FORMULA, "formula")])
def test_no_default_hides_an_error_or_an_uncomputed_formula(book, cell, word):
    read = read_campaign(book(specimens(second=cell)))
    assert [(problem.line, word in problem.message) for problem in read.problems] == [(3, True)]
    assert read.specimens["overlap_mm"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('#,##0.0 "lbf"', (1, "lbf")),
        (r"0.00\ \k\N;[Red]\-0.00\ \k\N", (1, "kN")),
        ('General" mm"', (1, "mm")),
        ('0.00,"kN"', (1000, "kN")),
        ('0.0E+00" N"_)', (1, "N")),
        ("0.00 N", (1, "N")),
        *((code, None) for code in ("General", "0.00%", "dd.mm.yyyy", "h:mm:ss.0", '"S"0', "@")),
        ('#,##0.00 "€"', None),
    ],
)
def test_formats(code, expected):
    assert unit_of_format(code) == expected


def test_a_small_xls_stream_is_found_in_the_small_sectors():
    """As LibreOffice writes it. Sectors: the table, the directory, the small table, the root."""
    end = 0xFFFFFFFE

    def entry(name, start, size):
        return f"{name}\0".encode("utf-16-le").ljust(116, b"\0") + struct.pack("<IQ", start, size)

    header = bytes(30) + struct.pack("<H16x7II", 9, 1, 0, 4096, 2, 1, end, 0, 0)
    sectors = [
        struct.pack("<4I", end, end, end, end),
        entry("Root Entry", 3, 192) + entry("Workbook", 2, 128),
        struct.pack("<3I", end, end, 0),
        b"b" * 64 + b"?" * 64 + b"a" * 64,
    ]
    data = b"".join(part.ljust(512, b"\xff") for part in (header, *sectors))
    assert xls._joined(data, xls._workbook_pieces(data)) == b"a" * 64 + b"b" * 64
