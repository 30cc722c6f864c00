import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import AmbiguousNumberError, Evidence, scan, settle
from lapshear.notation.units import find_unit, parse_quantity

POUND, INCH, GRAVITY = 0.45359237, 25.4, 9.80665
UNITS = [
    ("force", "N", 1),
    ("force", "kN", 1e3),
    ("force", "KN", 1e3),
    ("force", "daN", 10),
    ("force", "mN", 1e-3),
    ("force", "MN", 1e6),
    ("force", "lbf", POUND * GRAVITY),
    ("force", "kgf", GRAVITY),
    ("force", "kg", GRAVITY),
    ("length", "mm", 1),
    ("length", "cm", 10),
    ("length", "µm", 1e-3),
    ("length", "μm", 1e-3),
    ("length", "in", INCH),
    ("stress", "MPa", 1),
    ("stress", "GPa", 1e3),
    ("stress", "N/mm²", 1),
    ("stress", "N/mm^2", 1),
    ("stress", "psi", POUND * GRAVITY / INCH**2),
    ("stress", "ksi", 1e3 * POUND * GRAVITY / INCH**2),
]


@given(
    st.integers(-(10**9), 10**9),
    st.integers(0, 5),
    st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u202f")]),
)
def test_a_number_is_read_right_or_found_ambiguous(digits, places, style):
    mark, group = style
    value = digits / 10**places
    number = scan(f"{value:,.{places}f}".translate({ord(","): group, ord("."): mark}))
    assert number.certain in (None, value)
    assert number.mark in (None, mark)
    assert settle(number, Evidence(marks=frozenset(mark))) == value


@given(st.floats(1e-3, 1e5), st.sampled_from(UNITS), st.sampled_from(["", " "]), st.booleans())
def test_quantities_convert(value, unit, space, comma):
    kind, symbol, factor = unit
    digits = f"{value:.6e}"
    text = (digits.replace(".", ",") if comma else digits) + space + symbol
    assert parse_quantity(text, kind) == pytest.approx(float(digits) * factor, rel=1e-12)


@given(st.text(st.sampled_from(list("0123456789.,-+eE kNm'²½/\x00é")), max_size=12))
def test_any_text_gives_a_finite_number_or_a_value_error(text):
    try:
        assert abs(parse_quantity(text, "force")) < float("inf")
    except ValueError as error:
        assert str(error)


@given(st.sampled_from(UNITS), st.sampled_from(["X ({})", "X [{}]", "X_{}", "X / {}", "X in {}"]))
def test_a_unit_is_found_in_any_usual_place_of_a_header(unit, form):
    heading = split_heading(form.format(unit[1]))
    assert (heading.name, heading.unit.kind) == ("X", unit[0])
    assert heading.unit.factor == pytest.approx(unit[2])


@pytest.mark.parametrize(
    ("text", "value"),
    [("8kN", 8000), ("1.412 kN", 1412), ("1,250 kN", 1250), ("3.625", 3.625), ("１２", 12)],
)
def test_options(text, value):
    assert parse_quantity(text, "force") == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "",
            "kN",
            "nan",
            "inf",
            "1e999",
            "8 mm",
            "8 tons",
            "8 mn",
            "8 Nm",
            "1,412",
            "1,2,3",
            "10²",
        ),
        *("1_000", "12-13", "1/2", "03.11.2026", "12 5", "6.2 kN?"),
    ],
)
def test_what_is_no_force(text):
    with pytest.raises(ValueError, match="'"):
        parse_quantity(text, "force")


def test_evidence_that_is_divided_settles_nothing():
    with pytest.raises(AmbiguousNumberError, match=r"6\.21 or 6210"):
        settle(scan("6.210"), Evidence(marks=frozenset("."), typical=5000))


def test_a_torque_is_no_length():
    assert find_unit("Nm").kind == "other"


def test_units_need_no_numpy_and_joints_no_pandas():
    code = (
        "import sys, lapshear.notation.units as u; u.parse_quantity('8kN', 'force');"
        "assert 'numpy' not in sys.modules;"
        "from lapshear.intake import read_joint; assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
