"""Against a separate prototype, CalculiX and measured loads."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cohesive_joints import (
    ALUMINIUM,
    ARALDITE,
    AV138,
    CR1,
    ELASTIC_STEEL,
    SIKAFORCE,
    adhesive,
    joint,
    strip,
)
from lapshear.cohesive import completed, peaks
from lapshear.cohesive.solution import solve
from lapshear.mechanics.material import Material
from shared_files import SHARED, needs_shared


@pytest.mark.parametrize(
    ("glue", "loads"),
    [(AV138, [187, 227, 308]), (ARALDITE, [197, 366, 563]), (SIKAFORCE, [120, 237, 483])],
)
def test_aluminium_laps_of_the_prototype(glue, loads):
    laps = joint([12.5, 25, 50], thickness=3, bondline=0.2, adhesive=glue, adherend=ALUMINIUM)
    assert peaks(laps).load == approx(loads, rel=0.04)


@pytest.mark.parametrize(
    ("steel", "loads", "mode"),
    [
        (CR1, [338, 438, 635, 727], "bond fracture after yielding"),
        (ELASTIC_STEEL, [434, 613, 885, 1272], "bond fracture"),
    ],
)
def test_steel_laps_of_the_prototype(steel, loads, mode):
    found = peaks(joint([12.5, 25, 50, 100], adherend=steel))
    assert found.load == approx(loads, rel=0.04)
    assert set(found.mode) == {mode}


@pytest.mark.parametrize(
    ("law", "loads"),
    [
        ((4692, 20, 1.4), {20: 383, 40: 670, 60: 793, 350: 802}),
        ((673, 16, 11), {70: 1073, 130: 1791, 200: 2211, 600: 2247}),
    ],
)
def test_strips_of_the_prototype(law, loads):
    assert peaks(strip(list(loads), *law)).load == approx(list(loads.values()), rel=0.01)


def test_elongation_of_a_yielding_lap_against_calculix():
    unbreakable = adhesive(3050, 1100, 1e4, 1e4, 1e5, 1e5)
    loads = [256, 384, 512, 576, 640]
    lap = completed(joint(50, adhesive=unbreakable))[0]
    half = solve(lap, True, fall_to=None, loads=loads).record
    moved = -2 * half.displacements[:-1, 0, 0]
    assert moved == approx([0.096, 0.163, 0.273, 0.433, 0.809], rel=0.05)


@needs_shared
def test_measured_loads_of_yielding_strips():
    curve = pd.read_csv(SHARED / "measured" / "yielding-strip-curve.csv").to_numpy() / [100, 1]
    tests = pd.read_csv(SHARED / "measured" / "yielding-strips.csv")
    column = {name: values.to_numpy() for name, values in tests.items()}
    bondline, strength = column["adhesive_t_nominal_mm"], column["tau_max_MPa"]
    strips = strip(
        column["bond_length_mm"],
        strength / column["slip1_mm"] * bondline,
        strength,
        column["Gf_N_per_mm"],
        thickness=column["strip_t_mm"],
        bondline=bondline,
        adherend=Material(stress_strain=curve),
    )
    errors = peaks(strips).load * column["width_mm"] / (1000 * column["failure_load_kN"]) - 1
    assert len(errors) == 7 and np.abs(errors).mean() < 0.05
