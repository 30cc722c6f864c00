import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lapshear.records.columns.column import Column
from lapshear.records.columns.conditions import nominal_cells
from lapshear.records.columns.kinds import ColumnKind


def described(campaign):
    return [(f.kind, f.unit, list(dict.fromkeys(f.values.values()))) for f in campaign.factors]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Time (h)", [0, 250, 1000], ("time", "h", [0, 250, 1000])),
        ("Time (min)", [0.5, 10, 30], ("time", "min", [0.5, 10, 30])),
        ("Ageing", ["unaged", "24h", "2 weeks"], ("time", "h", [0, 24, 336])),
        ("No. of cycles", ["0", "1,000", "10 000"], ("cycles", "", [0, 1000, 10000])),
        ("T (°C)", [20, 23, 25], ("temperature", "°C", [20, 23, 25])),
        ("Temperature", ["RT", "60 °C", "80°C"], ("temperature", "°C", [60, 80])),
        ("Filler (wt%)", [0, 2, 5], ("other", "wt%", [0, 2, 5])),
        ("Group no.", [1, 2, 3], ("category", "", [])),
        ("Primer", ["none", "A", "B"], ("category", "", [])),
    ],
)
def test_typed_conditions(lab, header, cells, expected):
    campaign = lab.read({header: lab.blocks(cells)})
    assert lab.sizes(campaign) == [5, 5, 5] and described(campaign) == [expected]
    assert campaign.factors[0].header == header
    assert list(campaign.factors[0].labels) == list(campaign.specimens["series"].unique())


@pytest.mark.parametrize(
    ("header", "values", "deviation", "digits"),
    [
        ("Prüftemperatur [°C]", [-55, 23, 85], 0.8, 1),
        ("Temp (F)", [-65, 73, 180], 1.5, 0),
        ("Exposure (h)", [250, 500, 1000], 3, 0),
        ("RH (%)", [30, 50, 95], 1, 1),
    ],
)
def test_readings_are_grouped_by_their_nominal_values(lab, header, values, deviation, digits):
    campaign = lab.read({header: lab.readings(values, deviation, digits)})
    assert lab.sizes(campaign) == [5, 5, 5] and described(campaign)[0][2] == values


@given(seed=st.integers(0, 10**6), n=st.integers(1, 12))
def test_a_chamber_within_two_kelvin_never_splits_or_joins_temperatures(seed, n):
    rng = np.random.default_rng(seed)
    true = rng.permutation(np.repeat(rng.choice(np.arange(-60, 200, 15), 4, replace=False), n))
    cells = pd.Series((true + rng.uniform(-1.9, 1.9, len(true))).round(1)).astype(str)
    found = nominal_cells(Column("extra:T", "T (°C)", cells), ColumnKind.TEMPERATURE)
    assert found.nunique() == 4 and (found.groupby(true).nunique() == 1).all()
    assert (found.astype(float) - true).abs().max() <= 5


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Temperature (°C)", [22, 23, 24] * 4),
        ("Temperature (°C)", [19.8] * 6 + [25.1] * 5 + [24.9]),
        ("Lab temperature", [21] * 6 + [24] * 6),
        ("Temperature (°C)", [79.6, 80.3, ""] * 4),
        ("Humidity (%)", [38.5, 38.1, 61.0, 60.2] * 2 + [38.2, 60.7, 60.9, 38.7]),
        ("Cure time (h)", [24] * 6 + [24.5] * 6),
        ("Age (days)", [7, 8, 8, 9, 12, 7, 14, 10, 9, 11, 13, 16]),
        ("Grip (mm)", [109.9, 110, 110, 110, 110.1, 109.9, 140, 140, 140, 140.1, 140.1, 139.8]),
        ("Open time (min)", [2.1, 2.2, 3.9, 4.1, 4.2, 6.0, 6.1, 6.4, 8.0, 8.3, 11.1, 11.5]),
        ("Time (s)", [45, 46, 47] * 4),
    ],
)
def test_a_log_of_one_condition_splits_nothing(lab, header, cells):
    campaign = lab.read({header: cells})
    assert lab.sizes(campaign) == [12] and not lab.warnings(campaign)


@pytest.mark.parametrize("header", ["Time (h)", "Temperature (°C)"])
def test_one_specimen_at_each_condition_is_not_pooled(lab, header):
    assert lab.sizes(lab.read({header: [0, 50, 100, 150]})) == [1] * 4


@pytest.mark.parametrize(
    ("planned", "logged"),
    [("Solltemperatur", "Isttemperatur"), ("Oven (°C)", "Thermocouple (°C)"), ("Nominal p", "p")],
)
def test_a_set_value_goes_before_its_readings(lab, planned, logged):
    table = {logged: lab.readings([23, 60, 80], 1), planned: lab.blocks([23, 60, 80])}
    assert [factor.header for factor in lab.read(table).factors] == [planned]


def test_two_temperatures_that_cross_are_two_factors(lab):
    table = {"Cure (°C)": [120, 180] * 6, "Measured temp (°C)": lab.readings([23, 80], 0.5, n=6)}
    assert lab.sizes(lab.read(table)) == [3] * 4


def test_a_nominal_column_overrules_the_grouping_as_the_note_says(lab):
    table = {"Temp (°C)": [59.1, 60.2, 60.7, 62.4, 63.3, 63.6, 79.8, 80.1, 80.6]}
    campaign = lab.read(table)
    assert lab.sizes(campaign) == [6, 3]
    note = next(problem for problem in campaign.problems if "readings" in problem.message)
    table[note.remedy.split("'")[1]] = lab.blocks([60, 63, 80], 3)
    assert lab.sizes(lab.read(table)) == [3, 3, 3]


def test_panels_are_batches_and_positions_neither(lab):
    table = {"Panel": lab.blocks([1, 2, 3]), "Position": [1, 2, 3, 4, 5] * 3}
    campaign = lab.read(table | {"Specimen": [1, 2, 3, 4, 5] * 3}, means=[1, 1.05, 0.95])
    assert lab.sizes(campaign) == [15] and not lab.warnings(campaign)
    assert campaign.specimens["batch"].tolist() == lab.blocks("123")
    assert lab.sizes(lab.read(table, "factors: [panel]")) == [5, 5, 5]


def test_a_batch_column_goes_before_the_panels(lab):
    table = {"Lot": lab.blocks("AB", 6), "Panel": lab.blocks("1234", 3), "Specimen": [1, 2, 3] * 4}
    campaign = lab.read(table)
    assert lab.sizes(campaign) == [12] and set(campaign.specimens["batch"]) == {"A", "B"}


def test_a_time_written_once_for_each_group_is_filled_down(lab):
    assert lab.sizes(lab.read({"Time (h)": [0, "", "", 500, "", ""]})) == [3, 3]


def test_sizes_that_differ_by_chance_are_no_factor(lab):
    table = {"Adhesive": lab.blocks("AB", 3), "Bondline": [0.18, 0.18, 0.19, 0.21, 0.22, 0.22]}
    assert [factor.column for factor in lab.read(table).factors] == ["adhesive"]


BASE = {"Batch": ["Q1", "Q2", "P7"] * 2, "Time (h)": [0] * 3 + [500] * 3}
BASE |= {"Temp (°C)": [22.6, 23.1, 23.5, 79.5, 80.2, 80.4]}


@pytest.mark.parametrize(
    ("baseline", "rows"),
    [
        ("{batch: [q1, Q2]}", [0, 1, 3, 4]),
        ("{Time (h): 0}", [0, 1, 2]),
        ("{time: 500.0 h, batch: P7}", [5]),
        ("{Temp: 23 °C}", [0, 1, 2]),
    ],
)
def test_the_baseline_marks_its_rows(lab, baseline, rows):
    table = lab.read(BASE, f"baseline: {baseline}").specimens
    assert table.index[table["baseline"]].tolist() == rows


@pytest.mark.parametrize(
    ("baseline", "message", "remedy"),
    [
        ("{Tme: 0}", "a column", "Time (h)"),
        ("{adhesive: A}", "a column", "Time (h)"),
        ("{batch: [Q1, Q3]}", "a value", "Q1, Q2, P7"),
        ("{Time: 500 d}", "a value", "0, 500"),
        ("{Time: 0, Temp: 80}", "no row", "fewer"),
    ],
)
def test_a_baseline_that_the_table_lacks(lab, baseline, message, remedy):
    (error,) = lab.errors(BASE, f"baseline: {baseline}")
    assert message in error.message and remedy in error.remedy
