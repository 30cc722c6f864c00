"""`--units us` from end to end."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from campaigns import CR1_AV119, EXAMPLES, replicated, tree, write_campaign
from lapshear.analysis.results.fits import PointStressLaw
from lapshear.report.sections.laws import point_stress_sentence
from lapshear.wording import Units
from pages import words

SI_UNIT = re.compile(r".{0,25}(?:\b(?:mm|MPa|GPa|kN)\b|[\d,] N\b).{0,15}")
# What the campaigns' authors wrote.
OWN = re.compile(
    r"tape of 5 mm|1\.3 mm/min|50 mm cartridge|slipped 5 mm|(?:Bondline|Overlap|Width) \(mm\)"
    r"|tapered to 0\.5 mm|\(2010\), 25 mm wide"
)


def si_left(text):
    return SI_UNIT.findall(OWN.sub("", text))


def shown(folder):
    pages = [words(page) for page in folder.glob("*.html")]
    figures = (ElementTree.parse(path).getroot() for path in folder.glob("figures/*.svg"))
    return " ".join([*pages, *(" ".join(figure.itertext()) for figure in figures)])


@pytest.mark.parametrize(
    "name",
    ["bondline", "comparison", "acceptance", "certified", "cr1-av119", "sandu-straps"],
)
def test_no_si_quantity_is_left_and_the_tables_stay(cli, campaign, report, tmp_path, name):
    done = cli("run", campaign(name), "--out", tmp_path, "--units", "us")
    text = f"{done.out} {done.err} {shown(tmp_path)}"
    assert si_left(text) == [] and "lbf" in text
    assert len(si_left(shown(report(name)))) > 10
    us, si = (
        {k: v for k, v in tree(f).items() if k.endswith(".csv")} for f in (tmp_path, report(name))
    )
    assert us == si


def test_what_was_typed_in_us_units_comes_back_as_typed(cli, campaign, tmp_path):
    cli("run", campaign("certified"), "--out", tmp_path, "--units", "us")
    text = words(tmp_path / "certificate.html")
    for part in (
        "A-1 0.499 0.997 1450 2910",
        "thickness 0.063 in",
        "3003 ≥ 2500",
        "50 mm cartridge",
    ):
        assert part in text


def test_the_flag_goes_before_the_file_and_names_stay(cli, campaign, tmp_path):
    table = (campaign("comparison") / "specimens.csv").read_text()
    folder = write_campaign(
        tmp_path / "c", table, "report: {units: us}\nspecification: {mean_strength: 2700 psi}"
    )
    out = cli("run", folder, "--out", tmp_path / "us").out
    assert "tape of 5 mm misses the specification (mean 2611 psi under 2700 psi)" in out
    assert "tape of 5 mm" in (tmp_path / "us/figures/01-overview.svg").read_text(encoding="utf-8")
    assert "18.0 MPa" in cli("run", folder, "--out", tmp_path / "si", "--units", "si").out
    assert si_left(cli("accept", folder, status=3).out) == []
    assert '"unit": "MPa"' in cli("accept", folder, "--json", status=3).out


@pytest.mark.parametrize("joint", ["sandu-straps/joints/plain-fe", "three-adhesives/joints/av138"])
def test_a_joint_in_us_units(cli, tmp_path, joint):
    file, plot = EXAMPLES / f"{joint}.yaml", tmp_path / "joint.svg"
    done = cli("joint", file, "--units", "us", "--sweep", "overlap=1in,2in", "--plot", plot)
    figure = " ".join(ElementTree.parse(plot).getroot().itertext())
    assert si_left(f"{done.out} {done.err} {figure}") == [] and "Overlap, in" in figure


def test_a_trend_gives_pounds_from_inches(cli, tmp_path):
    def newtons(overlap):
        return 1000 + 400 * overlap - 4 * overlap**2

    table = replicated(newtons, [10, 20, 30, 40], cv=1e-6)
    cli("run", write_campaign(tmp_path / "c", table), "--out", tmp_path / "out", "--units", "us")
    row = words(tmp_path / "out" / "report.html").partition("F, lbf")[2].partition("τ, psi")[0]
    in_l, in_lambda = (np.array(re.findall(r"\((\S+) ±", part), float) for part in row.split("="))
    pounds = newtons(25.4) / 4.448222
    assert np.polyval(in_l, 1.0) == pytest.approx(pounds, rel=1e-3)
    assert np.polyval(in_lambda, 25.4 / 25) == pytest.approx(pounds, rel=1e-3)


def test_a_power_law_is_that_fitted_in_inches():
    overlap, length = np.array([10, 20, 30, 50.0]), np.array([0.5, 0.8, 0.85, 1.3])

    def law(x, y):
        (m, log_c), ((mm, mc), (_, cc)) = np.polyfit(np.log(x), np.log(y), 1, cov=True)
        fitted = {"coefficient": np.exp(log_c), "exponent": m, "covariance": ((cc, mc), (mc, mm))}
        return PointStressLaw(model="volkersen", status="fitted", **fitted)

    converted = point_stress_sentence(law(overlap, length), Units("us"))
    assert converted == point_stress_sentence(law(overlap / 25.4, length / 25.4), Units("si"))


def test_recommend_leaves_no_si_quantity(cli, tmp_path):
    table = replicated(lambda overlap: 11000 * np.tanh(overlap / 20), [10, 20, 40, 60])
    folder = write_campaign(tmp_path / "c", table, CR1_AV119.split("materials")[0])
    done = cli("recommend", folder, "--load", "6000lbf", "--units", "us")
    assert si_left(done.out + done.err) == [] and "For 6000 lbf" in done.out
