"""Quantities in SI and US units, and their safe sides."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.analysis.results.recommendation import Sizing
from lapshear.notation.rounding import rounded, supported
from lapshear.report.design import size_in_words
from lapshear.wording import SI, Units

US = Units("us")
FORMATS = ("", "digits 2", "rounded", "rounded 2", "g", ".4g", ".1f")


# NIST Special Publication 811: 1 lbf = 4.448222 N, 1 psi = 6894.757 Pa, 1 lbf/in = 175.1268 N/m.
@pytest.mark.parametrize(
    ("value", "unit", "spec", "si", "us"),
    [
        (12.7, "mm", "g", "12.7 mm", "0.5 in"),
        (30, "mm", "g", "30 mm", "1.18 in"),
        (26.9875, "mm", "g", "26.9875 mm", "1.0625 in"),
        (4448.222, "N", "", "4448 N", "1000 lbf"),
        (54913.3, "N", "", "54913 N", "12345 lbf"),
        (54913.3, "N", "rounded", "54900 N", "12300 lbf"),
        (12875, "N", ".5g", "12875 N", "2894 lbf"),
        (6.894757, "MPa", "", "6.89 MPa", "1000 psi"),
        (24.26, "MPa", "", "24.3 MPa", "3520 psi"),
        (-0.5, "MPa", "digits 2", "-0.50 MPa", "-72.5 psi"),
        (68.94757, "GPa", ".4g", "68.95 GPa", "10000000 psi"),
        (0.1751268, "N/mm", "", "0.175 N/mm", "1 lbf/in"),
        (8.85, "kN", "g", "8.85 kN", "1990 lbf"),
        (645.16, "mm²", "g", "645.16 mm²", "1 in²"),
        (0, "N", "", "0 N", "0 lbf"),
        (23, "°C", "g", "23 °C", "23 °C"),
        (np.inf, "N", "g", "inf N", "inf lbf"),
    ],
)
def test_a_quantity_in_either_system(value, unit, spec, si, us):
    assert (format(SI.show(value, unit), spec), format(US.show(value, unit), spec)) == (si, us)


@given(
    st.floats(0.01, 1e6),
    st.sampled_from(["mm", "N", "MPa", "N/mm"]),
    st.sampled_from(FORMATS),
    st.sampled_from([SI, US]),
)
def test_no_format_rounds_to_the_unsafe_side(value, unit, spec, units):
    low, high = (float(format(units.show(value, unit, s).number, spec)) for s in ("down", "up"))
    exact = value * units.of(unit)[1]
    assert low <= exact * (1 + 1e-7) and high >= exact * (1 - 1e-7)
    assert high - low <= max(0.11 * exact, 0.11)


@given(st.integers(10, 9999), st.integers(10, 9999))
def test_a_size_is_rounded_up(overlap, width):
    overlap, width = overlap / 10, width / 10
    duty = {"design_load_N": 8000, "design_width_mm": 25}
    for sizing, needed in (
        (Sizing(**duty, required_overlap_mm=overlap), [overlap]),
        (Sizing(**duty, required_width_mm=width, at_overlap_mm=overlap), [width, overlap]),
    ):
        answer = size_in_words(sizing, US).partition(":")[2]
        shown = 25.4 * np.array(re.findall(r"([\d.]+) in\b", answer), float)
        assert (shown >= np.array(needed) - 1e-9).all()
        assert shown == pytest.approx(needed, rel=0.011)


def test_digits_are_those_that_the_scatter_supports():
    assert [supported(12352.0, error) for error in (None, 80, 2500)] == ["12400", "12400", "12000"]
    assert [supported(8.449, error) for error in (0.05, 0.4)] == ["8.45", "8.4"]
    assert [rounded(0.7201, side=side) for side in ("up", "down")] == ["0.721", "0.720"]
    assert rounded(999.96) == "1000" and rounded(0.3, side="up") == "0.300"
