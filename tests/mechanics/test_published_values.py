import numpy as np
import pytest
from pytest import approx

from joints import CR1_LAP, STRAP
from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.mechanics import criteria
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import CLOSED_FORMS

GR, STRAP_MODEL = CLOSED_FORMS["goland-reissner"], CLOSED_FORMS["shahin-taheri"]
SIX = CR1_LAP.changed(width=[25, 25, 25, 15, 50, 50], overlap=[12.5, 25, 50, 12.5, 50, 100])


def test_cr1_av119_at_its_test_load():
    found = GR.stresses(CR1_LAP, 8850 / 25)
    assert (found.moment_factor, found.peak_shear, found.peak_peel) == approx(
        (0.8267, 47.13, 61.76), rel=2e-3
    )


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        (criteria.MAX_SHEAR, [7673, 9261, 11254, 4604, 22508, 28259]),
        (criteria.HILL, [6079, 7283, 9039, 3647, 18077, 23797]),
        (
            criteria.point_stress(0.1786 * SIX.overlap**0.505),
            [8855, 11632, 15779, 5313, 31558, 45578],
        ),
    ],
)
def test_cr1_av119_failure_loads(criterion, expected):
    assert failure_load(GR, SIX, criterion) * SIX.width == approx(expected, rel=2e-3)


def test_published_law_gives_the_papers_predictions():
    found = failure_load(GR, SIX, criteria.point_stress(0.1786 * SIX.overlap**0.505)) * SIX.width
    assert found == approx([8850, 11625, 15800, 5310, 31600, 45450], rel=5e-3)


def test_aluminium_lap_against_an_independent_code():
    joint = Joint(
        overlap=[12.5, 25, 50],
        width=25,
        free_length=87.5,
        thickness=1.6,
        bondline=0.2,
        adherend=Material(modulus=70000, poisson=0.33),
        adhesive=Material(modulus=2000, poisson=0.35),
    )
    volkersen, gr, hs = (
        CLOSED_FORMS[name].stresses(joint, 80)
        for name in ("volkersen", "goland-reissner", "hart-smith")
    )
    assert volkersen.peak_shear == approx([11.148, 10.320, 10.287], rel=2e-3)
    assert gr.moment_factor == approx([0.74639, 0.59883, 0.44079], rel=2e-3)
    assert gr.peak_shear == approx([17.932, 15.347, 12.616], rel=2e-3)
    assert gr.peak_peel == approx([23.600, 18.948, 13.947], rel=2e-3)
    assert hs.moment_factor == approx([0.73485, 0.56803, 0.37364], rel=2e-3)
    assert hs.peak_peel == approx([22.84, 17.66, 11.62], rel=2e-3)


@pytest.mark.parametrize(
    ("tip", "table", "capacities"),
    [
        (None, (237.2, 113.0, 57.95, 38.02, 87.72, 1.370), (119.5, 101.6)),
        (0.5, (88.65, 67.35, 11.97, 16.79, 31.45, 0.343), (416.7, 325.4)),
    ],
)
def test_sandu_strap(tip, table, capacities):
    joint = STRAP.changed(tip_thickness=tip)
    s = STRAP_MODEL.stresses(joint, 145)
    found = (s.adherend_2_stress, s.adherend_stress, s.peak_peel, s.peak_shear, s.peak_von_mises)
    assert (*found, s.deflection) == approx(table, rel=2e-3)
    strap = criteria.adherend_stress("allowable", ("allowable_stress",), "strap")
    loads = [failure_load(STRAP_MODEL, joint, criterion) for criterion in (criteria.HILL, strap)]
    assert loads == approx(capacities, rel=2e-3)


def test_hill_index_of_the_plain_strap():
    assert criteria.hill_index(STRAP, STRAP_MODEL.stresses(STRAP, 145)) == approx(1.340, rel=2e-3)


@pytest.mark.parametrize("change", [{"thickness_2": 4.35}, {"gap_filled": True}])
def test_strap_model_points_to_fe(change):
    with pytest.raises(NotApplicableError, match="fe"):
        STRAP_MODEL.stresses(STRAP.changed(**change), 100)


def test_every_missing_input_is_named():
    with pytest.raises(MissingInputError) as error:
        STRAP_MODEL.stresses(STRAP.changed(gap=None, bondline=None, adhesive=Material()), 100)
    assert set(error.value.names) == {
        "gap",
        "bondline",
        "adhesive modulus",
        "adhesive shear_modulus",
    }


def test_caveats_are_given_joint_by_joint():
    short, wide = STRAP_MODEL.caveats(STRAP.changed(gap=[0.4, 20]), 100)
    assert short.code == "gap-under-two-thicknesses" and not wide
    caveats = GR.caveats(SIX, np.array([8850, 10700, 15825, 4610, 31940, 42917]) / SIX.width)
    codes = [{part.code for part in one.parts} for one in caveats]
    assert ["adherend-past-yield" in one for one in codes] == [
        False,
        False,
        True,
        False,
        True,
        True,
    ]
    assert ["above-ultimate-force" in one for one in codes] == [False] * 5 + [True]


def test_each_joint_of_a_grid_has_the_caveats_that_it_has_alone():
    overlaps, loads = np.array([[4.0], [25.0], [200.0]]), np.array([10.0, 700.0, 2000.0])
    model = CLOSED_FORMS["hart-smith"]
    grid = model.caveats(CR1_LAP.changed(overlap=overlaps), loads)
    assert grid.shape == (3, 3) and len(set(grid.flat)) > 4
    for (row, column), caveats in np.ndenumerate(grid):
        alone = model.caveats(CR1_LAP.changed(overlap=overlaps[row, 0]), loads[column])
        assert caveats == alone.item()
