import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.errors import InputError
from lapshear.intake import read_export
from lapshear.intake.exports import numbers
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.reader import parse_export
from lapshear.intake.files import limits
from shared_files import SHARED, needs_shared

HEAD = "Time (s),Displacement (mm),Force (N)\n"


def points(peak=5000.0):
    """Time, travel and force: 40 steps to the peak at 2 mm, a little curved, then the break."""
    rise = [(i / 2, i / 20, peak * math.sin(i / 40) / math.sin(1)) for i in range(41)]
    return [*rise, (20.5, 2.05, peak / 5), (21.0, 2.1, 0.0)]


def rows(form="{t},{d},{f:.2f}", peak=5000.0, part=slice(None), comma=False):
    lines = [
        form.format(
            t=t,
            d=d,
            f=f,
            k=f / 1000,
            n=-f,
            half=f / 2,
            late=t - 15,
            back=-700 - d,
            ramp=400 * t,
            i=round(2 * t),
        )
        for t, d, f in points(peak)[part]
    ]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


def peaks(curves):
    return [round(curve.peak_force, 3) for curve in curves]


def messages(curve):
    return " ".join(problem.message for problem in curve.problems)


DIALECTS = {
    "plain": HEAD + rows(),
    "unit row, kN, commas": "Zeit;Weg;Kraft\ns;mm;kN\n" + rows("{t};{d};{k:.3f}", comma=True),
    "unknown language": "Aeg\tSiire\tJõud\n[s]\t[mm]\t[N]\n" + rows("{t}\t{d}\t{f:.2f}"),
    "thousands": HEAD + rows('"{t}","{d}","{f:,.2f}"'),
    "quoted decimal commas": HEAD + rows('"{t}","{d}","{f:.2f}"', comma=True),
    "spaces": "# Test time [s] Travel [mm] Standard force [N]\n" + rows("  {t}  {d}  {f:.2f}"),
    "spaces and commas": "Zeit Weg Kraft\ns mm N\n" + rows("{t} {d} {f:.2f}", comma=True),
    "units in names": "Time sec,Extension mm,Load N\n" + rows(),
    "empty brackets": "No;C_1_Force[kN];C_1_Consigne[];C_1_Déplacement[mm]\n"
    + rows("{i};{k};1;{d}"),
    "preamble": '"Load cell",50,"kN"\n"Width",25,"mm"\n"Travel","Force"\n"mm","N"\n'
    + rows("{back},{f}"),
    "two delimiters": "Probe;A;B\nWeg [mm]\tKraft [N]\n" + rows("{d}\t{f:.5E}"),
    "set point": "Time,Stroke,Force Command,Force\ns,mm,N,N\n" + rows("{t},{d},{ramp},{f}"),
    "force twice": "Stroke (mm),Load (kN),Load (N)\n" + rows("{d},{k},{f}"),
    "clock and status": "Date,State,Position (mm),Load (N)\n"
    + rows("2026-01-05 10:00:{i:02},run,{d},{f}"),
    "unit in each row": "Reading,Load,Unit,Travel,Unit\n" + rows("{i},{k},kN,{d},mm"),
    "footer": HEAD + rows() + "\n,,123456\nMax,2,99000\nSpeed,50000\n",
    "damaged first row": HEAD + "about " + rows(),
    "a clock for each step": HEAD
    + rows(part=slice(30))
    + HEAD
    + rows("{late},{d},{f}", part=slice(30, None)),
    "running peak": "Travel (mm),Peak load (N),Load (N)\n" + rows("{d},{ramp},{f}"),
    "rows in quotes": HEAD + rows('"{t},""{d}"",{f}"'),
    "set point named below": "Travel\tForce\tForce\n\t\tCommand\nmm\tN\tN\n"
    + rows("{d}\t{f}\t{half}"),
    "blank lines": (HEAD + rows()).replace("\n", "\r\r\n"),
    "two blocks": HEAD + rows(part=slice(30)) + "\n" + HEAD + rows(part=slice(30, None)),
    "remark": HEAD + rows(part=slice(30)) + "Paused, by operator\n" + rows(part=slice(30, None)),
    "empty readings": HEAD + "0,0,NaN\n0,0,\n0,0,-1.#IND\n0,0,3.4e38\n" + rows(),
    "rule under header": "Travel | Load\nmm | N\n-------|-----\n" + rows("{d} | {f}"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_one_curve_in_many_dialects(export, dialect):
    (curve,) = export(DIALECTS[dialect])
    assert curve.peak_force == pytest.approx(5000)
    assert curve.displacement_at_peak == pytest.approx(2)
    assert not curve.problems


def test_figures_of_a_curve_with_a_toe(export):
    travel = np.arange(0, 1.3, 0.01)
    force = np.interp(travel, [0, 0.2, 1.0, 1.2, 1.21], [0, 100, 4100, 4300, 0])
    text = "".join(f"{d + 50:.2f},{f:.3f}\n" for d, f in zip(travel, force, strict=True))
    (curve,) = export("Position (mm),Load (N)\n" + text)
    assert (curve.name, curve.peak_force) == ("test", 4300)
    assert curve.stiffness == pytest.approx(5000)
    assert curve.displacement_at_peak == pytest.approx(1.2)
    assert curve.energy_to_peak == pytest.approx((0.2 * 50 + 0.8 * 2100 + 0.2 * 4200) / 1000)


def side_by_side(form):
    pairs = zip(rows(form).split(), [*rows(form, 4000, slice(42)).split(), ""], strict=True)
    return "".join(f"{left},{right}\n" for left, right in pairs)


SEVERAL = {
    "stacked": f"Specimen ID,A\n{HEAD}{rows()}\nSpecimen ID,B\n{HEAD}{rows(peak=4000)}",
    "titles": f"A\n{HEAD}{rows()}B\n{HEAD}{rows(peak=4000)}",
    "side by side": "A,,B,\nStroke,Force,Stroke,Force\nmm,N,mm,N\n" + side_by_side("{d},{f}"),
    "in names": "A travel (mm),A load (N),B travel (mm),B load (N)\n" + side_by_side("{d},{f}"),
    "long": "Specimen,Travel (mm),Load (N)\n" + rows("A,{d},{f}") + rows("B,{d},{f}", 4000),
    "results": "Specimen;Fmax;F at break\n;kN;kN\nA;5,0;4,1\nB;4,0;3,0\nx;4,5;3,5\ns;0,7;0,7\n",
    "results beside stresses": "Specimen;Fmax\n;N\nA;5000\nB;4000\n\nStrain;Standard force\n%;MPa\n"
    + rows("{d};{k}"),
    "results, unknown language": "Katsekeha\tJõud (N)\nA\t5000\nB\t4000\n",
    "results, three header rows": "Name,Max_Force\nParameters,Entire areas\nUnit,N\n"
    + "A,5000\nB,4000\nAverage,4500\n",
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_named_specimens(export, layout):
    curves = export(SEVERAL[layout])
    assert [curve.name for curve in curves] == ["A", "B"]
    assert peaks(curves) == [5000, 4000]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + rows() + rows(peak=4000),
        HEAD + rows() + HEAD + rows(peak=4000),
        "Travel (mm),Load (N)\n" + rows("{d},{f}") + "\n" + rows("{d},{f}", 4000),
        "1,,2,\nStroke,Force,Stroke,Force\nmm,N,mm,N\n" + side_by_side("{d},{f}"),
        "Stroke (mm),Force 1 (N),Stroke (mm),Force 2 (N)\n" + side_by_side("{d},{f}"),
        ",Maximum Load,Extension at Maximum Load\n,(N),(mm)\n1,5000,2.0\n2,4000,2.1\n",
    ],
    ids=range(6),
)
def test_several_numbered_specimens(export, text):
    curves = export(text)
    assert [curve.name for curve in curves] == ["1", "2"]
    assert peaks(curves) == [5000, 4000]


def test_many_results_are_no_curve(export):
    forces = [5000 + (37 * n) % 200 for n in range(40)]
    body = "".join(f"{n + 1},{25 + (n > 30)},{n * 50},{force}\n" for n, force in enumerate(forces))
    assert peaks(export(",Length,Yield load,Maximum load\n,(mm),(N),(N)\n" + body)) == forces


def test_a_row_of_words_does_not_end_a_table_of_results(export):
    curves = export("Specimen,Peak load (N)\nA,5000\nB,slipped\nC,4000\n")
    assert [(c.name, c.peak_force) for c in curves if not c.aborted] == [("A", 5000), ("C", 4000)]


def test_a_workbook_with_a_sheet_for_each_specimen(workbook):
    head = [["Test time", "Standard travel", "Standard force"], ["s", "mm", "kN"]]
    results = [[None, "Fmax"], [None, "N"], ["P1", 5125], ["P2", 4400], ["P3", 3000]]
    path = workbook("z.xlsx", Results=results, P1=head + points(5.125), P2=head + points(4.0))
    first, second, third = curves = read_export(path)
    assert [curve.name for curve in curves] == ["P1", "P2", "P3"]
    assert peaks(curves) == [5125, 4000, 3000]
    assert not first.problems
    assert "stated peak of 4400 N" in messages(second)
    assert third.force is None


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (HEAD + rows(part=slice(41)), "no break"),
        (HEAD + rows("{t},{d},{n}"), "negative"),
        ("Maximum Load : Maximum Load,5.5,kN\n" + HEAD + rows(), "stated peak"),
        ("Fmax: 4000 N\n" + HEAD + rows(), "stated peak"),
        (HEAD + rows(part=slice(9)) + "4.2,0.41,9999\n" + rows(part=slice(9, None)), "filler"),
        (
            HEAD + rows(part=slice(9)) + "4.2,0.41,oops\n" + rows(part=slice(9, None)),
            "cannot be read",
        ),
        (HEAD + rows("{t},#VALUE!,{f}"), "displacement is damaged"),
        ("Weg [mm];Kraft [N]\n" + rows("1.{i:03}.5.1;{f}"), "displacement is damaged"),
        (HEAD + rows().replace("10.0,1.0,", "10.0,1000,"), "displacement is damaged"),
        ("Time,Force\n" + rows("{t},{f}"), "read as N"),
        ("Load (N)\n" + rows("{f}") + rows("{f}", 4000), "rises again"),
        ("Aeg (s),Siht (N),Jõud (N)\n" + rows("{t},{ramp},{f}"), "'Jõud' is read as the measured"),
        ("Area;250;mm²\nStrain;Standard force\n%;MPa\n" + rows("{d};{f}", 20), "250 mm²"),
    ],
    ids=lambda value: value[:20],
)
def test_warnings(export, text, warning):
    (curve,) = export(text)
    assert curve.peak_force == pytest.approx(5000)
    assert warning in messages(curve)


def test_a_damaged_cell_beside_the_peak_does_not_hide_it(export):
    assert peaks(export(HEAD + rows().replace("20.0,2.0,", "oops,oops,"))) == [5000]


@pytest.mark.parametrize(
    ("text", "message", "option"),
    [
        (rows("{d},{k}"), "--force-column", {"force_column": "2", "force_unit": "kN"}),
        ("Load cell,5 kN\n" + rows("{d},{f}"), "--force-column", {"force_column": "2"}),
        ("Time,Force\n" + rows("{t},{k}"), "--force-unit", {"force_unit": "kN"}),
        (
            "Loads in daN\nTime,Force\n" + rows("{t},{f}", 500),
            "speak of daN",
            {"force_unit": "daN"},
        ),
        ("Time (s),Force (kilo)\n" + rows("{t},{k}"), "no unit of force", {"force_unit": "kN"}),
        (
            "Time (s),Upper load (N),Lower load (N)\n" + rows("{t},{f},{half}"),
            "--force-column",
            {"force_column": "upper load"},
        ),
        ("Specimen;Fmax (N)\nA;5,000\n", "--decimal", {"decimal": "point"}),
    ],
    ids=range(7),
)
def test_an_ambiguous_export_names_the_option_that_settles_it(export, text, message, option):
    with pytest.raises(InputError, match=message):
        export(text)
    assert peaks(export(text, **option)) == [5000]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "0,0,823.0\n0,0,823.7\n0,0,823.7\n", "aborted"),
        (HEAD + rows("{t},{d},0"), "aborted"),
        (HEAD + rows(comma=True), "more numbers than"),
        (HEAD + rows("{t},{d},{f:,.2f}"), "more numbers than"),
        ("Strain (%),Stress (MPa)\n" + rows("{d},{k}"), "no force column"),
        (
            "Kraftaufnehmer\nkN\n50\n\nDehnung;Spannung\n%;MPa\n" + rows("{d};{k}"),
            "no force column",
        ),
        ("Units: US\nReading\tLoad\n" + rows("{i}\t{f}"), "speak of US units"),
        (HEAD, "no table of numbers"),
        ("", "no table of numbers"),
    ],
    ids=range(9),
)
def test_refusals(export, text, message):
    with pytest.raises(InputError, match=message):
        export(text)


def test_one_column_with_decimal_commas(export):
    assert peaks(export("Kraft [kN]\n" + rows("{k:.4f}", comma=True))) == [5000]


def test_a_title_in_shift_jis_names_the_specimen(export):
    (curve,) = export('"試験片 1"\n"時間","試験力"\n"sec","N"\n' + rows("{t},{f}"), "cp932")
    assert (curve.name, curve.peak_force) == ("試験片 1", 5000)


def test_a_binary_zwick_file(write):
    with pytest.raises(InputError, match="In testXpert, export"):
        read_export(write("series.ZS2", b"\x1f\x8b\x08" + bytes(100)))


def test_the_limit_on_rows(export, monkeypatch):
    monkeypatch.setattr(limits, "EXPORT_ROWS", 10)
    with pytest.raises(InputError, match="limit"):
        export(HEAD + rows())


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_long_export_read_in_pieces(export, monkeypatch, end):
    monkeypatch.setattr(numbers, "_PIECE_BYTES", 200_000)
    lines = [f"{i / 100};{i / 1e4};{i / 8}" for i in range(40_001)]
    lines[35_000] = "350;3,5;oops"
    head = "Prüfzeit;Weg;Kraft\ns;mm;N\n"
    text = head + "\n".join(lines) + "\n\n" + head.replace("Prüfz", "Z") + rows("{t};{d};{f}", 4000)
    first, second = export(text.replace(".", ",").replace("\n", end), "cp1252")
    assert peaks([first, second]) == [5000, 4000]
    assert first.stiffness == pytest.approx(1250)
    assert first.problems[0].line == 35_003


@given(
    st.lists(
        st.sampled_from([*',;\n\n\n"\t ', "1", "2.5", "0", "N", "x", "Fmax (N)", HEAD, rows()])
    )
)
def test_any_text_gives_curves_or_an_input_error(pieces):
    try:
        curves = parse_export("".join(pieces).encode(), Options("t.txt")).curves
    except InputError as error:
        assert error.problems
    else:
        assert all(math.isfinite(curve.peak_force) for curve in curves)


@needs_shared
def test_real_exports_give_their_peaks():
    with (SHARED / "exports" / "expected.tsv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    assert cases
    for case in cases:
        path = SHARED / "exports" / case["file"]
        if case["peak_force_N"]:
            expected = [float(peak) for peak in case["peak_force_N"].split(";")]
            found = [curve.peak_force for curve in read_export(path)]
            assert found == pytest.approx(expected, rel=1e-7), case["file"]
        else:
            with pytest.raises(InputError, match="aborted"):
                read_export(path)
