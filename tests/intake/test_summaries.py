"""Rows that are no specimens, where little or nothing says so."""

import numpy as np
import pytest

from lab_files import CURVES, GEOMETRY, PEAKS, listed, outcome, put
from lapshear.intake.layout.summary_rows import closing_means

FORCES = [6120, 5874, 6391, 6003, 6555]  # Their mean is 6188.6.
NAMED = "Specimen,Overlap,Width,Force\n" + listed("{i},12.5,25,{f}", FORCES)
UNNAMED = "Overlap,Width,Force\n" + listed("12.5,25,{f}", FORCES)


@pytest.fixture
def read(tmp_path):
    return lambda text: outcome(put(tmp_path, {"campaign.yaml": GEOMETRY, "specimens.csv": text}))


@pytest.mark.parametrize(
    "footer",
    ["Mean + 2 SD,,,6748\nMean - 2 SD,,,5629\n", "Requirement,,,5000\n", "B-basis,,,5230\n"],
)
def test_limits_and_bounds_are_no_specimens_though_defaults_give_them_sizes(footer, read):
    assert read(NAMED + footer) == (FORCES, [])


def test_a_row_without_sizes_and_with_an_unknown_label_is_pointed_out(read):
    forces, (warning,) = read(NAMED + "Vaatimus,,,5000\n")
    assert forces == [*FORCES, 5000] and "line 7" in warning and "may be a summary" in warning
    assert read(NAMED + "6,,,5000\n") == ([*FORCES, 5000], [])


def test_an_unmarked_mean_with_more_digits_is_skipped(read):
    forces, (warning,) = read(UNNAMED + "12.5,25,6188.6\n")
    assert forces == FORCES and "line 7" in warning and "mean of the rows above" in warning
    assert read(NAMED + "6,12.5,25,6188.6\n") == ([*FORCES, 6188.6], [])


def test_one_that_could_be_chance_counts_with_a_warning(read):
    forces, (warning,) = read(UNNAMED + "12.5,25,6189\n")
    assert forces == [*FORCES, 6189] and "may be a summary" in warning


def test_a_mean_under_each_group(read):
    forces, warnings = read(UNNAMED + listed("20,25,{f}", [6189, 9100, 9420, 8833, 9118]))
    assert forces == [*FORCES, 9100, 9420, 8833] and len(warnings) == 2


@pytest.mark.parametrize("digits", [1, 0, -1, -2])
def test_specimens_are_seldom_taken_for_a_mean(digits):
    rng = np.random.default_rng(5)
    tables = (rng.normal(6500, 300, rng.integers(4, 16)).round(digits) for _ in range(1000))
    assert sum(bool(closing_means(forces.tolist())) for forces in tables) < 10


def test_a_machines_size_in_the_notes_is_no_specimen(tmp_path):
    files = {"campaign.yaml": GEOMETRY, "machine.txt": "Max force: 50 kN\n"}
    forces, (warning,) = outcome(put(tmp_path, CURVES | files))
    assert forces == PEAKS and "machine.txt" in warning
