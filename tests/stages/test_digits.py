"""Stored results do not show a float's last bits, and lose nothing that matters."""

import json
import math
from dataclasses import fields, is_dataclass, replace
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from campaigns import replicated, write_campaign
from lapshear import load_campaign
from lapshear.analysis.fit import fit
from lapshear.analysis.reduce import reduce
from lapshear.analysis.results.recommendation import Recommendation
from lapshear.findings import Quantity, phrase
from lapshear.notation.rounding import rounded, to_decimals
from lapshear.report.workbook import workbook
from lapshear.settings import Settings
from lapshear.stages import store
from lapshear.tables.csv import as_csv, csv_files
from lapshear.tables.digits import rounded_document
from lapshear.tables.fits import fit_tables
from lapshear.tables.reduced import reduced_tables

LBF, INCH = 4.4482216152605, 25.4


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    table = replicated(lambda overlap: 10_000 * np.tanh(overlap / 20), [10, 20, 30, 45, 60])
    return load_campaign(write_campaign(tmp_path_factory.mktemp("campaign"), table))


def results_and_files(campaign):
    reduced = reduce(campaign, Settings().reduce)
    stored = store.with_stored_digits(reduced)
    fits = fit(stored, Settings().fit)
    stored_fits = store.with_stored_digits(fits)
    tables = reduced_tables(stored) | fit_tables(stored_fits)
    files = csv_files(tables) | {"results.xlsx": workbook(tables)}
    files["reduced.json"] = store.dumps(replace(stored, campaign=None))  # that holds the inputs
    files["fits.json"] = store.dumps(stored_fits)
    return reduced, fits, files


def next_float(value, towards):
    """A result with each number that is not whole moved by its last bit."""
    if isinstance(value, float):
        return value if value.is_integer() else math.nextafter(value, towards)
    if isinstance(value, tuple):
        return tuple(next_float(one, towards) for one in value)
    if isinstance(value, dict):
        return {key: next_float(one, towards) for key, one in value.items()}
    if isinstance(value, pd.DataFrame):
        numbers = value.select_dtypes(float).map(next_float, towards=towards)
        return value.assign(**numbers)
    if is_dataclass(value):
        moved = {one.name: next_float(getattr(value, one.name), towards) for one in fields(value)}
        return replace(value, **moved)
    return value


@pytest.mark.parametrize("towards", [-math.inf, math.inf])
def test_a_last_bit_of_every_input_changes_no_file(campaign, towards):
    reduced, _, files = results_and_files(campaign)
    other, _, other_files = results_and_files(next_float(campaign, towards))
    assert store.plain(other.levels) != store.plain(reduced.levels)
    assert other_files == files


@pytest.mark.parametrize("towards", [-math.inf, math.inf])
def test_a_last_bit_of_every_fitted_number_changes_no_file(campaign, towards):
    _, fits, files = results_and_files(campaign)
    moved = next_float(fits, towards)
    assert store.dumps(moved) != store.dumps(fits)
    stored = store.with_stored_digits(moved)
    assert store.dumps(stored) == files["fits.json"]
    assert csv_files(fit_tables(stored)).items() <= files.items()


def test_noise_about_zero_and_a_solvers_last_steps_are_not_stored():
    def files(noise):
        table = pd.DataFrame(
            {"error_pct": [1e-12 * noise, 3.5], "value": ["a", 0.1 + 1e-16 * noise]}
        )
        result = {
            "table": table,
            "profile": {"shear_MPa": [31.25, 1e-13 * noise]},
            "saturation": {"sharpness": 3.28147 * (1 + 2e-7 * noise)},
        }
        return (
            json.dumps(rounded_document(store.plain(result))),
            as_csv(table),
            workbook({"table": table}),
        )

    assert files(1) == files(-1)


def test_measurements_and_small_numbers_survive():
    values = [6123.456789, 0.000123456789, 202401311230.0, 3.5e-40]
    table = pd.DataFrame({"value": values})
    assert rounded_document(values) == values
    assert pd.read_csv(BytesIO(as_csv(table)))["value"].tolist() == approx(values, 1e-15, 0)
    sheet = pd.read_excel(BytesIO(workbook({"table": table})), engine="openpyxl")
    assert sheet["value"].tolist() == values


def test_a_campaign_and_json_output_keep_every_digit():
    assert store.plain({"x": 1 / 3})["x"] == json.loads(store.dumps({"x": 1 / 3}))["x"] == 1 / 3


@pytest.mark.parametrize("unit", [LBF, INCH, LBF / INCH, 1 / 24.9])
@pytest.mark.parametrize("side", ["up", "down"])
def test_a_round_number_in_any_unit_is_not_moved_to_the_safe_side(unit, side):
    def through_the_store(numbers):
        return [stored / unit for stored in rounded_document([one * unit for one in numbers])]

    sizes, loads = range(100, 1000), range(1000, 90_000, 7)
    assert [rounded(one, 3, side) for one in through_the_store(sizes)] == list(map(str, sizes))
    assert [to_decimals(one, 0, side) for one in through_the_store(loads)] == list(loads)


def test_findings_that_differ_by_a_last_bit_are_stored_as_one():
    def stored(*overlaps):
        width = Quantity(25, "mm")
        notes = [phrase("coupon-size", overlap=Quantity(x, "mm"), width=width) for x in overlaps]
        one = Recommendation(series="", status="", provenance="", width_mm=25, notes=tuple(notes))
        return store.dumps(store.with_stored_digits(one))

    assert stored(0.3, 0.1 + 0.2) == stored(0.3, 0.3)
