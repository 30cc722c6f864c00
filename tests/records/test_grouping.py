import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from campaigns import write_campaign
from lapshear import load_campaign
from lapshear.records.failure_modes import parse_mode
from lapshear.records.series import nominal_sizes as nominal
from shared_files import SHARED, needs_shared


def sizes(values, scatter):
    return nominal.nominal_sizes(pd.Series(values, dtype=float), scatter).tolist()


@pytest.mark.parametrize(
    ("values", "scatter", "expected"),
    [
        ([12.43, 12.61, 12.5, 25.1, 24.9], nominal.PLAN, [12.5] * 3 + [25] * 2),
        ([45, 50, 95, 100], nominal.PLAN, [45, 50, 95, 100]),
        ([12.0] * 3 + [12.5] * 3, nominal.PLAN, [12.0] * 3 + [12.5] * 3),
        ([12.7, 12.7, 12.954], nominal.PLAN, [12.7] * 3),
        ([1.48, 1.52] * 4, nominal.SHEET, [1.5] * 8),
        ([1.49, 1.5, 1.51, 1.59, 1.6, 1.61], nominal.SHEET, [1.5] * 3 + [1.6] * 3),
        ([0.18, 0.2, 0.23, 0.21, 0.17, 0.5, 0.5], nominal.LAYER, [0.2] * 5 + [0.5] * 2),
        ([0.12, 0.19, 0.2, 0.22, 0.31], nominal.LAYER, [0.2] * 5),
        ([0.1, 0.2, 0.3, 0.5], nominal.LAYER, [0.1, 0.2, 0.3, 0.5]),
        ([11.9, 12.9, 12.7], nominal.PLAN, [12.5] * 3),
        ([10, 11, 12], nominal.PLAN, [10, 11, 12]),
        ([9.97, 10.03, 10.98, 11.02, 11.96, 12.04], nominal.PLAN, [10, 10, 11, 11, 12, 12]),
        ([0.2] * 4 + [0.25] * 4, nominal.LAYER, [0.2] * 4 + [0.25] * 4),
    ],
)
def test_nominal_sizes(values, scatter, expected):
    assert sizes(values, scatter) == expected


@given(seed=st.integers(0, 10**6), n=st.integers(1, 40))
def test_scatter_never_splits_or_joins_levels(seed, n):
    true = np.repeat(np.arange(5, 55, 5), n)
    measured = (true + np.random.default_rng(seed).uniform(-0.25, 0.25, len(true))).round(2)
    found = pd.Series(sizes(measured, nominal.PLAN))
    assert found.nunique() == 10 and (found.groupby(true).nunique() == 1).all()


@pytest.mark.parametrize(
    ("scatter", "size", "deviation"),
    [(nominal.LAYER, 0.2, 0.04), (nominal.SHEET, 1.5, 0.04), (nominal.PLAN, 12.5, 0.5)],
)
def test_even_rough_scatter_seldom_splits_a_size(scatter, size, deviation):
    draws = np.random.default_rng(0).normal(size, deviation, (200, 5)).round(2)
    assert np.mean([len(set(sizes(values, scatter))) > 1 for values in draws]) < 0.05


def test_two_bondlines_that_scatter_are_told_apart():
    true = np.repeat([0.2, 0.3], 20)
    measured = np.random.default_rng(0).normal(true, 0.015).round(2)
    assert sizes(measured, nominal.LAYER) == true.tolist()


def test_overlaps_without_gaps_are_binned_with_a_warning(tmp_path):
    overlap = np.linspace(10, 60, 400)
    table = {"overlap": overlap, "width": 25, "force": 300 * overlap}
    campaign = load_campaign(write_campaign(tmp_path, table))
    assert campaign.specimens["level"].nunique() > 8
    assert any("differ widely" in problem.message for problem in campaign.problems)


TABLE = {
    "overlap": 12.5,
    "width": 25,
    "force": [6000, 6100, 6200, 4000, 4100, 4200] * 2,
    "Treatment": ["blasted"] * 3 + ["wiped"] * 3 + ["blasted"] * 3 + ["wiped"] * 3,
    "Temperature (°C)": [23] * 6 + [80] * 6,
    "Operator": ["A", "B"] * 6,
    "Test date": ["2026-01-05"] * 5 + ["2026-01-06"] * 7,
    "Replicate": [1, 2, 3] * 4,
    "Elongation": [1.2, 1.3] * 6,
    "Mean": [6100] * 3 + [4100] * 3 + [6100] * 3 + [4100] * 2 + [6100],
    "Humidity": [50.1, 50.4] * 6,
}


def test_columns_that_repeat_are_factors_but_not_bookkeeping_or_results(tmp_path):
    found = load_campaign(write_campaign(tmp_path, TABLE)).specimens["series"].unique()
    assert len(found) == 4 and found[0] == "blasted / Temperature (°C) 23"


@pytest.mark.parametrize("header", ["adhesive", "treatment"])
def test_a_label_written_once_for_each_group_is_filled_down(tmp_path, header):
    table = {header: ["A", "", "", "B", ""], "overlap": 10, "width": 25, "force": 5000}
    campaign = load_campaign(write_campaign(tmp_path, table))
    assert campaign.specimens["series"].tolist() == ["A", "A", "A", "B", "B"]
    assert any("filled down" in problem.message for problem in campaign.problems)


def test_named_factors_replace_those_found(tmp_path):
    campaign = load_campaign(write_campaign(tmp_path, TABLE, "factors: [operator]"))
    assert list(campaign.specimens["series"].unique()) == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ("cohesive", {"CF": 1}),
        ("Adhäsionsbruch", {"AF": 1}),
        ("80% CF 20% AF", {"CF": 0.8, "AF": 0.2}),
        ("CF 70 / AF 30", {"CF": 0.7, "AF": 0.3}),
        ("mixed CF/AF", {"CF": 0.5, "AF": 0.5}),
        ("90 % cohesive", {"CF": 0.9, "other": 0.1}),
        ("adherend failure", {"SF": 1}),
        ("Fügeteilbruch", {"SF": 1}),
        ("cohesive in the substrate", {"SF": 1}),
        ("adhesive at the substrate", {"AF": 1}),
        ("cohesive failure in the adhesive", {"CF": 1}),
        ("", {}),
        ("fell apart", {}),
        ("ADH", {"AF": 1}),
        ("TLC", {"SCF": 1}),
        ("SB", {"SF": 1}),
        ("light-fiber-tear", {"CSF": 1}),
        ("20% ADH, 60% LFT, 20% FT (ASTM D5573)", {"AF": 0.2, "CSF": 0.8}),
    ],
)
def test_failure_modes(text, shares):
    assert parse_mode(text) == pytest.approx(shares)


def test_columns_of_percentages_give_the_failure_mode(lab):
    table = lab.read({"Cohesive failure (%)": [100, 20, 0], "% fibre tear": [0, 80, 0]}).specimens
    assert table["mode"].tolist() == ["CF=1", "CF=0.2 CSF=0.8", "other=1"]
    assert table["substrate"].tolist() == [False, True, False]


@needs_shared
@pytest.mark.parametrize(
    ("name", "rows", "series", "first"),
    [("weights-in-kg", 15, 3, 92.67), ("german-sheet", 6, 2, 6210), ("inches", 3, 1, 6280.9)],
)
def test_tables_as_people_type_them(name, rows, series, first):
    table = load_campaign(SHARED / "tables" / f"{name}.csv").specimens
    assert (len(table), table["series"].nunique(), table["level"].nunique()) == (
        rows,
        series,
        series,
    )
    assert table["force_N"][0] == pytest.approx(first, rel=1e-4)
