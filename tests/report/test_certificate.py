import pytest

import lapshear
from campaigns import write_campaign
from lapshear.report import certificate
from pages import needs_printer, printed, words


def test_it_has_the_test_its_specimens_its_statistics_and_its_verdict(report):
    text = words(report("certified") / "certificate.html")
    expected = [
        *("Laboratory North lab", "Customer Acme", "Standard ASTM D1002", "Test speed 1.3 mm/min"),
        *("Adhesive EA 9309", "Test temperature (°C) 23", "A-3 12.7 25.4 6895 21.4 90% CF 10% AF"),
        "AF excluded: slipped 5 mm in the grips",
        # 2915, 3000, 3100, 3050 and 2950 psi: mean 3003, deviation 74.4, t = 2.776.
        "5 20.7 20.1 to 21.3 0.51 2.5 20.1 21.4 6670",
        *("Pass: the sample meets the specification.", "20.7 ≥ 17.2", "Checked by"),
        "No conformity with a test standard is claimed",
    ]
    assert [one for one in expected if one not in text] == []


def test_each_level_has_its_own_verdict(report):
    pages = words(report("fell apart") / "certificate.html").split("Shear strength of bonded")[1:]
    assert ["Pass:" in page for page in pages] == [True, True, False]
    assert "Fail:" in pages[2]
    assert "No verdict: no specification was given" in words(report("test") / "certificate.html")


def test_each_lot_has_a_numbered_certificate_with_nothing_of_the_others(report):
    files = sorted((report("acceptance") / "certificates").iterdir())
    assert [file.name for file in files] == [
        "001-Q1.html",
        "002-Q2.html",
        "003-Q3.html",
        "004-X.html",
    ]
    sound, weak = words(files[2]), words(files[3])
    # 22 MPa with a deviation of 3.16 %, and t = 2.776.
    assert "-003 , for lot Q3" in sound and "5 22.0 21.1 to 22.9 0.70 3.2 21.1 22.9 6880" in sound
    assert "Pass: batch Q3" in sound and "Fail: batch X" in weak and "5 17.0" in weak
    for text in (sound, weak):
        assert not [one for one in ("Q1", "warning", "report", "campaign.yaml", "α") if one in text]
    assert words(report("acceptance") / "certificate.html").count("Checked by") == 4


def test_two_bonds_and_the_cap_are_said(tmp_path, monkeypatch):
    monkeypatch.setattr(certificate, "MOST_LEVELS", 1)
    table = "adhesive,overlap,width,force\nA,12.5,25,12500\nB,12.5,25,10000\n"
    folder = write_campaign(tmp_path / "c", table, "defaults: {joint: double-lap}")
    text = words(lapshear.analyse(folder).write(tmp_path / "out").parent / "certificate.html")
    assert "force / (2 × overlap × width)" in text and "12500 20.0" in text
    assert "Only the first 1 of 2 have a certificate" in text and "10000" not in text


@needs_printer
@pytest.mark.parametrize(("name", "levels"), [("certified", 1), ("fell apart", 3)])
def test_a_level_takes_one_sheet(report, tmp_path, name, levels):
    sheets = printed(report(name) / "certificate.html", tmp_path)
    assert len(sheets) == levels and all("Checked by" in sheet for sheet in sheets)
