import hashlib
import runpy
from pathlib import Path

import pytest

from lapshear.errors import InputError
from lapshear.intake import read_campaign, read_joint

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "data" / "raw" / "synthetic-surface-treatment"
TABLE = "specimen,overlap,width,force\nA1,12.5,25,6210\n"
GEOMETRY = "defaults: {overlap: 12.5, width: 25}\n"


def curve(peak, name=""):
    rows = "".join(f"{i / 500},{peak * i / 500}\n" for i in range(501))
    return f"Specimen ID,{name}\n" * bool(name) + f"Travel (mm),Load (N)\n{rows}1.002,0\n"


def said(campaign, severity):
    return [problem for problem in campaign.problems if problem.severity == severity]


def test_clutter_is_ignored(write, tmp_path):
    for name in (".old.csv", "~$results.xlsx", "README.txt", "photo.jpg", "notes.txt"):
        write(name, "Glued on Monday\n")
    write("results.csv", TABLE)
    read = read_campaign(tmp_path)
    assert read.name == read.description.title == tmp_path.name
    assert read.checksums["results.csv"] == hashlib.sha256(TABLE.encode()).hexdigest()
    assert not read.problems


def test_two_tables_need_the_setting(write, tmp_path):
    write("a.csv", TABLE)
    write("b.csv", TABLE.replace("6210", "5000"))
    with pytest.raises(InputError, match=r"table: a\.csv"):
        read_campaign(tmp_path)
    write("campaign.yaml", "table: b.csv\ntitle: Second")
    read = read_campaign(tmp_path)
    assert (read.specimens["force_N"].tolist(), read.problems) == ([5000], ())
    assert read_campaign(tmp_path / "b.csv").description.title == "Second"
    other = read_campaign(tmp_path / "a.csv")
    assert other.description.title == "a"
    assert "was not used" in said(other, "warning")[0].message


def test_an_empty_folder_and_a_missing_path(tmp_path):
    with pytest.raises(InputError, match="no specimen table"):
        read_campaign(tmp_path)
    with pytest.raises(InputError, match="does not exist"):
        read_campaign(tmp_path / "absent")


def test_a_table_with_unknown_headers_says_what_it_lacks(write, tmp_path):
    write("data.csv", "Katsekeha,Ülekate,Laius,Jõud (N)\nA,12.5,25,6210\n")
    with pytest.raises(InputError, match="no column for overlap"):
        read_campaign(tmp_path)


def test_curves_by_path(campaign, write):
    write("raw/One.csv", curve(5000))
    write("raw/series.csv", curve(4000, "P") + curve(3000, "C"))
    rows = "A,10,25,raw\\one.CSV\nB,10,25,raw/series.csv#P\nC,10,25,raw/series.csv\n"
    read = campaign("specimen,overlap,width,curve\n" + rows)
    table = read.specimens
    assert table["force_N"].tolist() == [5000, 4000, 3000]
    assert table["stiffness_N_per_mm"].tolist() == pytest.approx([5000, 4000, 3000])
    assert table["energy_to_peak_J"].tolist() == pytest.approx([2.5, 2, 1.5])
    assert read.curves.groupby("row")["force_N"].max().tolist() == [5000, 4000, 3000]
    assert len(read.curves) < 3 * 210
    assert [problem.severity for problem in read.problems] == ["note"]


@pytest.mark.parametrize(
    "typed", ["../outside.csv", "a/../../outside.csv", "/x.csv", "C:\\x.csv", "absent.csv"]
)
def test_a_curve_stays_inside_its_campaign(write, typed):
    write("outside.csv", curve(5000))
    write("c/a/README", "")
    read = read_campaign(write("c/specimens.csv", f"overlap,width,curve\n10,25,{typed}\n").parent)
    assert [(p.line, p.value) for p in said(read, "error")] == [(2, typed)]
    assert "force_N" in read.specimens["unreadable"][0]


def test_links_are_read_as_any_other_file(write, tmp_path):
    table = write("cache/ab12", "specimen,overlap,width,curve\nA,10,25,.raw/a.csv\nB,10,25,\n")
    write("c/.raw/README", "")
    write("c/specimens.csv.dvc", "outs: []")
    try:
        (tmp_path / "c/specimens.csv").symlink_to(table)
        (tmp_path / "c/.raw/a.csv").symlink_to(write("cache/cd34", curve(5000)))
        (tmp_path / "c/raw").symlink_to(write("elsewhere/b.csv", curve(4000)).parent)
        (tmp_path / "c/loop").symlink_to(tmp_path)
        (tmp_path / "c/gone.csv").symlink_to(tmp_path / "absent")
    except OSError:
        pytest.skip("this system allows no links")
    read = read_campaign(tmp_path / "c")
    assert read.specimens["force_N"].tolist() == [5000, 4000]
    assert list(read.checksums) == [".raw/a.csv", "raw/b.csv", "specimens.csv"]
    assert [problem.file for problem in said(read, "warning")] == ["gone.csv"]


def test_ignored_files_are_accounted_for_and_not_read(write, tmp_path):
    write("campaign.yaml", GEOMETRY)
    for name, peak in (("a.csv", 5000), ("old.csv", 4000), ("scrap/b.csv", 3000), ("~$a.csv", 1)):
        write(name, curve(peak))
    read = read_campaign(
        tmp_path, ignored=lambda path: path.name in ("old.csv", "scrap", "~$a.csv")
    )
    assert read.specimens["force_N"].tolist() == [5000]
    assert list(read.checksums) == ["a.csv", "campaign.yaml"]
    skipped = {s.file: s.reason for s in read.sources if s.fate == "skipped"}
    assert skipped == dict.fromkeys(["old.csv", "scrap/"], ".dvcignore hides it")
    assert not said(read, "warning")


def test_two_rows_cannot_share_one_specimen(campaign, write):
    write("a.csv", curve(5000))
    assert said(campaign("overlap,width,curve\n10,25,a.csv\n10,25,a.csv\n"), "error")


def test_curves_by_identifier(campaign, write):
    write("raw/a-01.csv", curve(5000))
    write("raw/series.csv", curve(4000, "A2") + curve(3000, "A3"))
    write("raw/spare.csv", curve(1000))
    read = campaign("specimen,overlap,width,force\nA1,10,25,\nA2,10,25,4001\nA3,10,25,3300\n")
    assert read.specimens["force_N"].tolist() == [5000, 4001, 3300]
    assert read.specimens["curve"].tolist() == ["raw/a-01.csv", "raw/series.csv", "raw/series.csv"]
    unused, differs = said(read, "warning")
    assert "raw/spare.csv" in unused.message
    assert (differs.line, "3000 N" in differs.message) == (4, True)


def test_an_identifier_that_fits_two_curves_takes_neither(campaign, write):
    write("blasted/1.csv", curve(5000))
    write("etched/1.csv", curve(4000))
    assert campaign("specimen,overlap,width\n1,10,25\n").specimens["force_N"].isna().all()


def test_a_folder_of_exports(write, tmp_path):
    write("s10.csv", curve(4000))
    write("s2.csv", curve(5000))
    write("s2 copy.csv", curve(5000))
    write("summary.csv", "Specimen,Fmax (N)\ns2,5000\ns10,4000\n")
    write("campaign.yaml", GEOMETRY)
    assert read_campaign(tmp_path).specimens["force_N"].tolist() == [5000, 4000]
    (tmp_path / "summary.csv").unlink()
    read = read_campaign(tmp_path)
    assert read.specimens[["overlap_mm", "force_N"]].values.tolist() == [[12.5, 5000], [12.5, 4000]]
    assert "counted once" in said(read, "warning")[0].message
    (tmp_path / "campaign.yaml").unlink()
    with pytest.raises(InputError, match="defaults"):
        read_campaign(tmp_path)


def test_a_damaged_export_is_not_passed_over(write, tmp_path):
    write("campaign.yaml", GEOMETRY)
    write("a.csv", curve(5000))
    write("b.csv", curve(4000).replace("(N)", "(tons)"))
    assert [problem.file for problem in said(read_campaign(tmp_path), "error")] == ["b.csv"]


def test_a_folder_of_joints_shares_its_materials(write, tmp_path):
    write("campaign.yaml", "materials: {alu: {modulus: 70 GPa}}")
    good = write("joints/good.yaml", "overlap: 40\nwidth: 25\nadherend: alu")
    write("joints/bad.yaml", "overlap: 40\nwidth: wide")
    read = read_campaign(tmp_path)
    assert read.specimens.empty
    assert read.joints == (read_joint(good),)
    assert read.joints[0].joint.adherend.modulus == 70000
    assert [(p.file, p.line) for p in read.problems] == [("joints/bad.yaml", 2)]


def test_the_script_makes_the_committed_example(tmp_path):
    runpy.run_path(str(ROOT / "scripts" / "make_synthetic_campaign.py"))["make"](tmp_path)
    made, kept = (
        {path.relative_to(root): path.read_bytes() for path in root.rglob("*.*")}
        for root in (tmp_path, EXAMPLE)
    )
    assert made == kept
    assert sum(map(len, kept.values())) < 300_000


def test_the_example_is_sound():
    read = read_campaign(EXAMPLE)
    table = read.specimens
    assert (read.description.provenance, read.problems) == ("synthetic", ())
    assert len(table) == read.curves["row"].nunique() == 60
    assert (table["exclude"] != "").sum() == 1
    stress = table["force_N"] / table["width_mm"] / table["thickness_mm"]
    assert stress.max() < read.description.materials["aluminium"].tensile_strength
