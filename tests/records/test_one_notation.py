"""A word or a number means the same wherever it stands: from the file to the retention curve."""

import pytest

from lapshear import analyse


def values(campaign):
    (factor,) = campaign.factors
    return list(factor.values.values())


def retention(folder):
    return analyse(folder).conditions["retention_pct"].tolist()


@pytest.mark.parametrize("word", ["pristine", "as received", "inicial"])
def test_a_word_for_unexposed_is_a_time_of_zero_and_the_control(lab, word):
    aged = lab.write({"Ageing (h)": lab.blocks([500, word, 1000])}, means=(0.8, 1, 0.5))
    assert values(analyse(aged).campaign) == [500, 0, 1000]
    assert retention(aged) == pytest.approx([100, 80, 50], abs=4)
    soaked = lab.write({"Environment": lab.blocks(["water", word])}, means=(0.5, 1))
    assert retention(soaked) == pytest.approx([50, 100], abs=4)


def test_retention_is_against_the_room_in_any_spelling_of_the_scale(lab):
    table = {"Test temperature (Fahrenheit)": lab.blocks([0, 73, 180])}
    assert retention(lab.write(table, means=(1.2, 1, 0.5))) == pytest.approx([120, 100, 50], abs=5)


def test_a_temperature_in_another_scale_is_converted(lab):
    table = {"Temperature (°C)": lab.blocks([23, "140 °F", "353.15 K"])}
    assert values(lab.read(table)) == [23, 60, 80]


# A table whose other numbers are whole proves no decimal mark.
WHOLE = {"Overlap (mm)": 12, "Fmax (N)": 7000}


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Preload (N)", ["0", "500", "1,500"], [0, 500, 1500]),
        ("Time (min)", ["0", "500", "1,500"], [0, 500, 1500]),
        ("Time (h)", ["168", "504", "1.008"], [168, 504, 1008]),
        ("Time (h)", ["0.5", "1.125", "2"], [0.5, 1.125, 2]),
        ("Time (h)", ["0,5", "1,500", "3"], [0.5, 1.5, 3]),
        ("Cycles", ["1", "10", "1,000"], [1, 10, 1000]),
        ("Spring (mm)", ["1,500", "2,500", "4,000"], [1.5, 2.5, 4]),
        ("Ageing", ["0-day", "7-day", "2 weeks"], [0, 7, 14]),
    ],
)
def test_a_column_settles_its_own_numbers(lab, header, cells, expected):
    campaign = lab.read(WHOLE | {header: lab.blocks(cells)})
    assert values(campaign) == expected and not lab.warnings(campaign)


@pytest.mark.parametrize("header", ["Preload (N)", "Time (h)"])
def test_a_number_that_nothing_settles_is_said_and_the_remedy_works(lab, header):
    table = WHOLE | {header: lab.blocks(["0", "1,500", "3,000"])}
    campaign = lab.read(table)
    (warning,) = lab.warnings(campaign)
    assert (warning.finding.code, warning.value) == ("decimal-mark-guessed", "1,500")
    assert values(campaign)[1] == warning.finding.values["number"] == 1500
    for setting, value in zip(lab.offered(warning), (1500, 1.5), strict=True):
        campaign = lab.read(table, setting)
        assert values(campaign)[1] == value and not lab.warnings(campaign)


@pytest.mark.parametrize("value", ["1500", '"1,500"', "1500 hours"])
def test_the_baseline_reads_numbers_as_the_table_does(lab, value):
    table = WHOLE | {"Time (h)": ["500", "500", "1,500", "1,500"]}
    specimens = lab.read(table, f"baseline: {{Time: {value}}}").specimens
    assert specimens["baseline"].tolist() == [False, False, True, True]


def test_no_is_no_reason_to_exclude_in_any_language_that_says_not_valid(lab):
    for header, expected in (("Exclude", [True, False, True]), ("Valid", [False, True, False])):
        campaign = lab.read({header: ["nee", "ja", "нет"]})
        assert campaign.specimens["included"].tolist() == expected


def test_a_planned_dimension_is_the_nominal_one(lab):
    table = {"Overlap (mm)": [12.4, 12.6, 24.9, 25.2], "Planned overlap (mm)": [12.5, 12.5, 25, 25]}
    campaign = lab.read(table | {"Fmax (N)": [5000, 5100, 9000, 9100]})
    assert campaign.factors == ()
    assert campaign.specimens["nominal_overlap_mm"].tolist() == [12.5, 12.5, 25, 25]


def test_a_repeated_warning_keeps_its_finding(lab):
    warnings = lab.warnings(lab.read({"Fmax (N)": [7000] * 30 + [700] * 12}))
    assert [one.finding.code for one in warnings] == ["force-far-off-series"] * 9 + ["in-more-rows"]
    assert warnings[-1].message.endswith("the rest of its series, here and in 2 more rows")
