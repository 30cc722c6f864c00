import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.analysis.results.recommendation import Sizing
from lapshear.notation.rounding import rounded, supported
from lapshear.report import grid, wording
from lapshear.report.figures import style
from lapshear.report.units import SI, Units

US = Units("us")


# NIST Special Publication 811: 1 lbf = 4.448222 N, 1 psi = 6894.757 Pa, 1 lbf/in = 175.1268 N/m.
@pytest.mark.parametrize(
    ("si", "us"),
    [
        ("at 12.7 × 25.4 mm, 4448 N.", "at 0.5 × 1 in, 1000 lbf."),
        ("6.895 MPa and 68.95 GPa", "1000 psi and 10000000 psi"),
        ("(30 to 40 mm)", "(1.18 to 1.57 in)"),
        ("by -1.5 to -0.5 MPa", "by -218 to -72.5 psi"),
        ("G_Ic = 0.175 N/mm, 8.85 kN, 645.16 mm²", "G_Ic = 0.999 lbf/in, 1990 lbf, 1 in²"),
        ("26689 N, 54913 N, 26.9875 mm", "6000 lbf, 12345 lbf, 1.0625 in"),
        ("line 4, 25.4 mm", "line 4, 1 in"),
        ("0 N and 1e+03 N", "0 lbf and 225 lbf"),
    ],
)
def test_sentences_convert(si, us):
    assert US.text(si) == us and SI.text(si) == si and US.text(us) == us


@pytest.mark.parametrize(
    "text",
    [
        "at 1.3 mm/min, 23 °C, 296 K and 5 %",
        "EA-9 N, A12 N, 4,5 mm, 3 Newton, 5 N·m",
        "is odd (found '25 mm'). Write `{overlap: 12.5 mm}`.",
    ],
)
def test_what_is_no_quantity_or_is_quoted_stays(text):
    assert US.text(text) == text


def test_a_users_words_stay_and_a_dimension_in_a_series_name_does_not():
    units = US.keeping(["tape 5 mm.csv"], series=["50 N clamp / bondline 0.254 mm"])
    assert (
        units.text("The adherend's 5 mm in tape 5 mm.csv: 50 N clamp / bondline 0.254 mm's 50 N")
        == "The adherend's 0.197 in in tape 5 mm.csv: 50 N clamp / bondline 0.01 in's 11.2 lbf"
    )


@given(st.integers(10, 9999), st.integers(10, 9999))
def test_a_size_is_rounded_up(overlap, width):
    overlap, width = overlap / 10, width / 10
    duty = {"design_load_N": 8000, "design_width_mm": 25}
    for sizing, needed in (
        (Sizing(**duty, required_overlap_mm=overlap), [overlap]),
        (Sizing(**duty, required_width_mm=width, at_overlap_mm=overlap), [width, overlap]),
    ):
        answer = US.text(wording.sizing_lines(sizing)[0]).partition(":")[2]
        shown = 25.4 * np.array(re.findall(r"([\d.]+) in\b", answer), float)
        assert (shown >= np.array(needed) - 1e-9).all()
        assert shown == pytest.approx(needed, rel=0.011)


def test_a_table_converts_before_it_rounds():
    psi = 0.006894757
    columns = {
        "name": ("Specimen", grid.typed),
        "l": ("Overlap, mm", grid.size),
        "tau": ("Mean, MPa", grid.mean),
        "b": ("B-basis, MPa", grid.allowable),
        "note": ("Note", str),
    }
    row = {"name": "5 mm", "l": 12.7, "tau": (2500 * psi, None), "b": (2019 * psi, "e")}
    table = US.grid(grid.grid([row | {"note": "past 25.4 mm"}], columns))
    assert [one.header for one in table.columns[1:3]] == ["Overlap, in", "Mean, psi"]
    assert table.rows == [("5 mm", "0.5", "2500", "2010 e", "past 1 in")]


def test_a_figure_has_its_ticks_where_the_converted_values_lie():
    drawn = []

    def draw():
        figure, (axes,) = style.panels(1, 1)
        axes.plot([0, 50.8], [0, 4448.222], label="at 25.4 mm")
        axes.set(xlabel="Overlap, mm", ylabel="Load on 25.4 mm width, N")
        axes.legend()
        drawn.append(axes)
        return figure

    picture = style.render(draw, "", units=US).decode()
    assert all(text in picture for text in ("Overlap, in", "Load on 1 in width, lbf", ">at 1 in"))
    x, y = (
        {t.get_text(): t.get_position() for t in a.get_ticklabels()}
        for a in (drawn[0].xaxis, drawn[0].yaxis)
    )
    assert x["2"][0] == pytest.approx(50.8) and y["1000"][1] == pytest.approx(4448.222)


def test_digits_are_those_that_the_scatter_supports():
    assert [supported(12352.0, error) for error in (None, 80, 2500)] == ["12400", "12400", "12000"]
    assert [supported(8.449, error) for error in (0.05, 0.4)] == ["8.45", "8.4"]
    assert [rounded(0.7201, side=side) for side in ("up", "down")] == ["0.721", "0.720"]
    assert rounded(999.96) == "1000" and rounded(0.3, side="up") == "0.300"
