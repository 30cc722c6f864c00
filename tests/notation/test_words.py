from collections import Counter

import pytest

from lapshear.notation import words
from lapshear.notation.header_units import condition_unit, split_area_unit
from lapshear.notation.units import find_unit, hours, temperature_scale

LISTS = [
    name
    for file in words.WORD_FILES
    for name, entries in words.vocabulary(file).items()
    if isinstance(entries, list)
]


def test_no_two_lists_share_a_name():
    assert [name for name, times in Counter(LISTS).items() if times > 1] == []


def test_every_entry_says_its_list():
    for file in words.WORD_FILES:
        for name in set(LISTS) & set(words.vocabulary(file)):
            entries = [e for e in words.vocabulary(file)[name] if not e.startswith("@")]
            assert [e for e in entries if not words.says(e.replace("*", ""), name)] == []


@pytest.mark.parametrize(
    ("text", "name", "said"),
    [
        ("PRÜFTEMPERATUR", "temperature", True),
        ("ovenTemp", "temperature", True),
        ("Temp°C", "temperature", True),
        ("Temper", "temperature", False),
        ("fell-apart!", "fell_apart", True),
        ("Luftfeuchte", "environment", True),
        ("Standardkraft", "force", True),
        ("Vor-Kraft", "not_measured", True),
        ("°F", "force", False),
        ("t", "time", True),
        ("T", "duration", False),
    ],
)
def test_what_a_text_says(text, name, said):
    assert words.says(text, name) is said


def test_a_whole_text_may_be_spaced_in_any_way():
    assert words.is_one_of("O.K.", "approving") and words.is_one_of("nonaged", "unexposed")
    assert not words.is_one_of("aged control", "unexposed")


@pytest.mark.parametrize(
    ("header", "unit"),
    [("time_h", "h"), ("Días", "Días"), ("Filler [phr]", "phr"), ("Panel SN", ""), ("Type D", "")],
)
def test_the_unit_of_a_condition(header, unit):
    assert condition_unit(header) == unit


def test_short_units_count_only_where_their_kind_is_asked_for():
    assert (hours("h"), hours("Wochen"), hours("min"), hours("J")) == (1, 168, 1 / 60, None)
    assert find_unit("h") is None
    assert split_area_unit("Bond area in sq. in") == ("bond area", 645.16)


@pytest.mark.parametrize(
    ("unit", "boiling"),
    [("℃", 100), ("ºC", 100), ("Grad C", 100), ("deg. F", 212), ("Fahrenheit", 212), ("K", 373.15)],
)
def test_temperature_scales(unit, boiling):
    assert temperature_scale(unit).from_celsius(100) == boiling
