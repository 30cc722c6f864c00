import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.campaign import NUMBER_COLUMNS, TEXT_COLUMNS, Description
from lapshear.errors import InputError
from lapshear.intake import read_campaign
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.guessing.table import guess_table
from lapshear.intake.tables.sheets import read_sheets
from shared_files import SHARED, needs_shared

HEAD = "specimen,overlap,width,force\n"
BARE = Settings(description=Description(title=""))


def frame_of(data):
    return guess_table(read_sheets(data, "t.csv", None)[0], "t.csv", BARE).frame


def errors(campaign):
    return [problem for problem in campaign.problems if problem.severity == "error"]


def sizes(campaign):
    assert not errors(campaign)
    return campaign.specimens[["overlap_mm", "width_mm", "force_N"]].round(6).values.tolist()


def test_the_table_has_every_column(campaign):
    table = campaign("overlap,width,force\n12.5,25,6210\n12.5,25,6480\n").specimens
    assert {*NUMBER_COLUMNS, *TEXT_COLUMNS, "gap_filled", "unreadable"} < set(table)
    assert table[["specimen", "line", "file", "joint", "role"]].values.tolist() == [
        ["1", 2, "specimens.csv", "", "calibration"],
        ["2", 3, "specimens.csv", "", "calibration"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Überlappungslänge lü [mm];Probenbreite b [mm];Höchstkraft [kN]\n12,5;25;6,21",
        "Longueur de recouvrement (mm);Largeur (mm);Charge à la rupture (daN)\n12,5;25;621",
        "Longitud de solape (cm);Ancho (mm);Carga máxima (N)\n1,25;25;6.210",
        "Comprimento de sobreposição;Largura;Força máxima\n12,5;25;6 210",
        "Délka přeplátování [mm];Šířka [mm];Maximální síla [N]\n12,5;25;6210",
        "OVERLAP_MM,WIDTH_MM,FORCE_KN\n12.5,25,6.21",
        "overlapLength,specimenWidth,peakLoadN\n12.5,25,6210",
        "overlap,width,force\n12500 µm,2.5cm,6.21 kN",
        "overlap,width,force\n[mm],[mm],[kN]\n12.5,25,6.210",
        "mm,mm,kN\noverlap,width,force\n12.5,25,6.21",
        "Dimensions (cm),,Result\nOverlap,Width,Force\n1.25,2.5,6210",
        "Overlap,Specimen,Failure\nlength (mm),width (mm),load (kN)\n12.5,25,6.21",
        "overlap,width,force,unit\n12.5,25,6.21,kN",
        "l (mm),b (mm),F (kN)\n12.5,25,6.21",
        "overlap,width,Strength (kN)\n12.5,25,6.21",
        "overlap,width,Lap shear strength (N/mm²)\n12.5,25,19.872",
        "overlap,width,Load at break (N),Maximum load (N)\n12.5,25,5000,6210",
        "overlap,width,Force (N),Force (kN)\n12.5,25,6210,6.21",
        "Nominal overlap,Measured overlap,width,force\n12,12.5,25,6210",
        "Überlappung;Breite;Charge;Kraft\n12,5;25;4711;6210",
        "Lap shear tests\nWidth,25,mm\n\noverlap,width,force\n\n12.5,25,6210\n,,\nTested by AB",
        "Zwick 100 kN\noverlap,width,force\n12.5,25,6210",
        "sep=;\noverlap;width;force\n12,5;25;6210;\n",
        'overlap,width,force\n"12,5",25,"6.210,0"',
        'overlap,width,force\n12.5,25,"6,210"',
        "| overlap | width | force |\n|---|---|---|\n| 12.5 | 25 | 6210 |",
        "overlap (mm) width (mm) force (kN)\n12.5 25 6.21",
        "Overlap length   Width   Peak load\n12.5             25      6210",
        '"overlap\n(mm)",width,"force\n(kN)"\r12.5,25,6.21\r',
    ],
)
def test_one_specimen_as_people_type_it(campaign, text):
    assert sizes(campaign(text)) == [[12.5, 25, 6210]]


@pytest.mark.parametrize(
    ("encoding", "header", "word"),
    [
        ("utf-8-sig", "Überlappung;Breite", "geätzt"),
        ("utf-16", "Überlappung;Breite", "geätzt"),
        ("utf-16-be", "Überlappung;Breite", "geätzt"),
        ("cp1252", "overlap;width", "dégraissé"),
        ("cp850", "Überlappung;Breite", "geätzt"),
        ("mac_roman", "Überlappung;Breite", "geätzt"),
        ("cp1250", "Přeplátování;Šířka", "broušený"),
        ("cp1251", "overlap;width", "обезжиренный растворителем образец"),
    ],
)
def test_encodings(campaign, encoding, header, word):
    read = campaign(f"{header};force;surface\n12,5;25;6210;{word}\n", encoding=encoding)
    assert read.specimens["extra:surface"].tolist() == [word]


def test_the_encoding_setting(campaign):
    read = campaign("overlap,width,force,surface\n1,2,3,ğ\n", "encoding: cp1254", "cp1254")
    assert read.specimens["extra:surface"].tolist() == ["ğ"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("overlap,width,Force (tons)\n12.5,25,1", "'tons' is not a unit of force"),
        ("overlap,width,Force (Mp)\n12.5,25,1", "'Mp' is not a unit of force"),
        ("overlap,width,Force (N x 1000)\n12.5,25,1", "not a unit of force"),
        ("overlap,width,Force (x1000) [N]\n12.5,25,1", "not a unit of force"),
        ("overlap,width,FORCE_MN\n12.5,25,1", "mN or MN"),
        ("overlap,width,force\nmm,mm,Mp\n12.5,25,1", "'Mp' is not a unit of force"),
        ("overlap,width,force_N\nmm,mm,kN\n12.5,25,1", "two units"),
        ("All loads in lbf\noverlap,width,force\n12.5,25,1400", "speaks of lbf"),
        ("overlap,width,Force,Load\n12.5,25,6210,5000", "could each be the force"),
        ("overlap,width,strength\n12.5,25,6210", "too high for MPa"),
        ("Length,width,force\n100,25,6210", "no column for overlap"),
        ("overlap,width,Grenzlast (N)\n12.5,25,6210", "columns: ."),
        (HEAD + 'A,12.5,25,"6210\nB,12.5,25,6300\nC,12.5,25,6100\n', "quotation mark"),
        (HEAD, "no specimen rows"),
        ("", "is empty"),
        ("\x01\x02\x03" * 50, "binary"),
    ],
)
def test_tables_that_cannot_be_read(campaign, text, message):
    with pytest.raises(InputError, match=message):
        campaign(text)


@pytest.mark.parametrize(
    ("settings", "header"),
    [
        ("columns: {Grenzlast: force_kN}", "Grenzlast,x"),
        ("columns: {grenzlast: force}", "Grenzlast [kN],Force"),
        ("columns: {Load: ignore}\nunits: {force: kN}", "Force,Load"),
        ("units: {force: kN}", "Force (kilo),x"),
    ],
)
def test_settings_settle_headers(campaign, settings, header):
    read = campaign(f"overlap,width,{header}\n12.5,25,6.21,1\n", settings)
    assert sizes(read) == [[12.5, 25, 6210]]


def test_an_ambiguous_number_names_its_setting(campaign):
    text = "overlap;width;force\n10;25;1,412\n"
    (problem,) = errors(campaign(text))
    assert (problem.line, problem.value) == (2, "1,412")
    assert "decimal" in problem.remedy
    assert sizes(campaign(text, "decimal: point")) == [[10, 25, 1412]]
    assert sizes(campaign(text, "decimal: ','")) == [[10, 25, 1.412]]


def test_neighbours_tell_a_thousands_separator(campaign):
    read = campaign("overlap;width;force\n10;25;1.412\n10;25;987\n")
    assert read.specimens["force_N"].tolist() == [1412, 987]


def test_bad_cells_are_all_reported_with_their_lines(campaign):
    read = campaign(
        'note,overlap,width,force,joint,thickness\n"two\nlines",12.5,25,inf,,\n'
        "x,nan,25,6 mm,scarf,thin\nx,12.5,25,6100,Single Strap,-\n",
        "defaults: {thickness: 2}",
    )
    found = {(problem.line, problem.value) for problem in errors(read)}
    assert found == {(2, "inf"), (4, "nan"), (4, "6 mm"), (4, "scarf"), (4, "thin")}
    table = read.specimens
    assert set(table["unreadable"][1].split()) == {"overlap_mm", "force_N", "joint", "thickness_mm"}
    assert table["thickness_mm"].fillna(0).tolist() == [2, 0, 2]
    assert table["joint"][2] == "single-strap"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "A,12.5,25,6210\nB,12,5,25,6210\n",
        "overlap,width,force,notes\n12.5,25,6210,\n12,5,25,6210,\n",
        "overlap,width,force,notes\n12.5,25,6210\n12,5,25,6210\n",
        "overlap width thickness force\n12.5 25 2 6210\n12.5 25 6210\n",
    ],
)
def test_a_shifted_row_gives_no_numbers(campaign, text):
    read = campaign(text)
    assert [problem.line for problem in errors(read)] == [3]
    assert read.specimens["force_N"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    "summary",
    [
        "Mean,12.5,25,6200\nStd. dev.,0,0,200\nCoV (%),,,3.2%",
        "Series A average:,,,6200",
        "x,12.5,25,6200\ns,0,0,200\nν,0,0,3.2",
        ",,Mittelwert,6200",
        ",12.5,25,6200",
        ",,,6200\n,,,200",
        "Min,12.5,25,6000\nMax,12.5,25,6400",
        "Keskmine,12.5,25,6200\nHälve,0,0,200",
        "Total,37.5,75,18600",
        "Mean ± SD,,,6200 ± 200",
    ],
)
def test_summary_rows_are_skipped_with_a_note(campaign, summary):
    read = campaign(HEAD + "M1,12.5,25,6000\nM2,12.5,25,6200\nM3,12.5,25,6400\n" + summary)
    assert read.specimens["specimen"].tolist() == ["M1", "M2", "M3"]
    assert [p.severity for p in read.problems] == ["note"] * (1 + summary.count("\n"))


@pytest.mark.parametrize("names", ["M1 SD1 s", "r s t", "m n x", "Max-1 Max-2 AVG-3"])
def test_specimens_that_are_named_like_statistics(campaign, names):
    rows = zip(names.split(), (6000, 6400, 5900), strict=True)
    read = campaign(HEAD + "".join(f"{name},12.5,25,{force}\n" for name, force in rows))
    assert read.specimens["specimen"].tolist() == names.split()


def test_a_mean_in_a_table_without_identifiers(campaign):
    rows = "a,10,25,6000\na,10,25,6400\nMean,10,25,6200\nmedia,10,25,5000\nmedia,10,25,5100\n"
    read = campaign("surface,overlap,width,force\n" + rows)
    assert read.specimens["force_N"].tolist() == [6000, 6400, 5000, 5100]


def test_an_unlabelled_mean_that_stands_apart(campaign):
    read = campaign("overlap,width,force\n10,25,6000\n10,25,6400\n\n10,25,6200\n")
    assert read.specimens["force_N"].tolist() == [6000, 6400]


def test_a_sample_that_names_the_series(campaign):
    rows = "steel,1,10,25,6000\nsteel,2,10,25,6400\nalu,1,10,25,5000\nalu,2,10,25,5100\n"
    table = campaign("Sample,No.,overlap,width,force\n" + rows).specimens
    assert table[["extra:Sample", "specimen"]].values.tolist()[1:3] == [
        ["steel", "2"],
        ["alu", "1"],
    ]


def test_a_specimen_without_numbers_is_kept(campaign):
    read = campaign(HEAD + "A1,12.5,25,6000\nA2,,,\nA3,12.5,25,6400\n")
    assert read.specimens["specimen"].tolist() == ["A1", "A2", "A3"]


def test_blocks_keep_their_own_units_and_titles(campaign):
    read = campaign(
        "Blasted\nid,overlap,width,force_N\n1,12.5,25,6210\n\n"
        "Degreased\nid,width,overlap,force_kN\n1,25,12.5,4.1\n"
    )
    assert sizes(read) == [[12.5, 25, 6210], [12.5, 25, 4100]]
    assert read.specimens["extra:section"].tolist() == ["Blasted", "Degreased"]


def test_a_table_of_means_below_is_not_read_as_specimens(campaign):
    read = campaign(HEAD + "A,10,25,6000\nB,10,25,6400\n\noverlap,width,mean force\n10,25,6200\n")
    assert read.specimens["force_N"].tolist() == [6000, 6400]


def test_categories_and_exclusions(campaign):
    table = campaign(
        "Sample No.;overlap;width;force;Glue;Temperature (°C);surface;Exclude\n"
        "007;12,5;25;6210;av 119;23;Grit blasted;no\n"
        "008;12,5;25;6100;AV119 ;23,0;grit  blasted;-\n"
        "009;12,5;25;slipped;;23.0;grit blasted;in the grips\n"
        "010;12,5;25;6000;Av119;80;grit blasted;0\n",
        "defaults: {adhesive: av119}\nmaterials: {AV119: {modulus: 3000}}\nfactors: [temperature]",
    )
    assert not errors(table)
    assert table.description.factors == ("Temperature (°C)",)
    table = table.specimens
    assert table["specimen"].tolist() == ["007", "008", "009", "010"]
    assert set(table["adhesive"]) == {"AV119"}
    assert set(table["extra:surface"]) == {"grit blasted"}
    assert table["extra:Temperature (°C)"].tolist() == ["23", "23", "23", "80"]
    assert table["exclude"].tolist() == ["", "", "in the grips", ""]


@pytest.mark.parametrize(
    "headers",
    [
        "Adherend thickness (mm),Adhesive thickness (µm)",
        "Thickness (substrate) [mm],Thickness (adhesive) [µm]",
        "Blechdicke,Klebschichtdicke in µm",
        "Épaisseur du substrat,Épaisseur de colle (µm)",
        "Adherend (mm),Adhesive (µm)",
    ],
)
def test_the_two_thicknesses(campaign, headers):
    row = campaign(f"overlap,width,force,{headers}\n12.5,25,6210,1.6,200\n").specimens.iloc[0]
    assert (row["thickness_mm"], row["bondline_mm"]) == (1.6, pytest.approx(0.2))


def test_strength_beside_force_is_kept_for_checking(campaign):
    read = campaign("overlap,width,force,Shear strength (ksi)\n10,25,5000,3\n10,25,,2\n")
    table = read.specimens
    assert table["stated_strength_MPa"].fillna(0).tolist() == pytest.approx([20.684272, 0])
    assert table["force_N"].tolist() == pytest.approx([5000, 3447.3786])
    assert "strength × overlap × width" in read.problems[0].message


def test_a_bare_deviation_has_the_unit_of_its_mean(campaign):
    row = campaign("overlap,width,Mean force (kN),SD,n\n10,25,5,0.2,6\n").specimens.iloc[0]
    assert (row["force_sd_N"], row["n"]) == (200, 6)
    row = campaign("overlap,width,Strength (MPa),SD,n\n10,25,20,2,6\n").specimens.iloc[0]
    assert (row["force_N"], row["force_sd_N"]) == (5000, 500)


def test_a_counting_n_is_an_identifier(campaign):
    table = campaign("N,overlap,width,force\n1,10,25,5000\n2,10,25,5100\n3,10,25,5200\n").specimens
    assert table["n"].isna().all()


@given(
    rows=st.lists(
        st.tuples(*[st.integers(500, 9_000)] * 2, st.integers(10**4, 4 * 10**6)),
        min_size=1,
        max_size=6,
    ),
    delimiter=st.sampled_from(",;\t|"),
    style=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0")]),
    order=st.permutations(range(3)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.booleans(),
    unit_row=st.booleans(),
)
def test_any_layout_gives_the_same_numbers(
    rows, delimiter, style, order, encoding, title, unit_row
):
    marks = {ord("."): style[0], ord(","): style[1]}
    names, units = ("Überlappung", "Breite", "Kraft"), ("mm", "mm", "N")
    lines = (
        [names, units] if unit_row else [[f"{n} [{u}]" for n, u in zip(names, units, strict=True)]]
    )
    lines += [[f"{value / 100:,.2f}".translate(marks) for value in row] for row in rows]
    text = io.StringIO()
    text.write("Zugscherversuch, Serie 3\n\n" * title)
    csv.writer(text, delimiter=delimiter).writerows([line[i] for i in order] for line in lines)
    table = frame_of(text.getvalue().encode(encoding))
    expected = [[value / 100 for value in row] for row in rows]
    assert table[["overlap", "width", "force"]].values.tolist() == expected


@given(
    st.lists(st.sampled_from([*',;\n\n"', "1", "2.5", "x", "mean", "kN", "force", "-", " ", "\t"]))
)
def test_any_rows_give_a_table_or_an_input_error(pieces):
    try:
        table = frame_of((HEAD + "".join(pieces)).encode())
    except InputError as error:
        assert error.problems
    else:
        assert len(table)


@needs_shared
@pytest.mark.parametrize(
    ("name", "rows", "first", "error_lines"),
    [
        ("weights-in-kg", 15, [10, 10, 92.67], []),
        ("german-sheet", 6, [12.43, 25.02, 6210], []),
        ("inches", 3, [12.7, 25.4, 6280.89], []),
        ("mistakes", 6, [12.5, 25, 6210], [4, 6]),
    ],
)
def test_shared_tables(name, rows, first, error_lines):
    read = read_campaign(SHARED / "tables" / f"{name}.csv")
    assert len(read.specimens) == rows
    assert read.specimens.loc[0, ["overlap_mm", "width_mm", "force_N"]].tolist() == pytest.approx(
        first, abs=0.005
    )
    assert [problem.line for problem in errors(read)] == error_lines
