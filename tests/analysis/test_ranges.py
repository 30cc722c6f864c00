"""The closed forms' stated ranges, against finite elements. docs/validation.md has the table."""

import pytest

from lapshear import Joint, Material, stresses

LAP = Joint(
    overlap=25,
    width=25,
    thickness=2,
    bondline=0.2,
    free_length=80,
    adhesive=Material(modulus=3000, poisson=0.35),
    adherend=Material(modulus=70000, poisson=0.33),
)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, (7, -1, 8, -6)),
        ({"bondline": 0.09}, (11, -4, 8, -12)),
        ({"bondline": 1}, (-7, -9, 7, 14)),
        ({"overlap": 6}, (3, 2, 3, 0)),
        ({"overlap": 200}, (16, 5, -8, -52)),
    ],
)
def test_inside_its_range_a_closed_form_underrates_no_peak_by_over_15_per_cent(change, expected):
    joint, found = LAP.changed(**change), []
    solid = stresses(joint, 2000, "fe")
    for model in ("goland-reissner", "hart-smith"):
        closed = stresses(joint, 2000, model)
        ratios = (
            closed.peak_shear_MPa / solid.peak_shear_MPa,
            closed.peak_peel_MPa / solid.peak_peel_MPa,
        )
        assert (min(ratios) < 0.85) == bool(closed.caveats)
        found += [100 * (ratio - 1) for ratio in ratios]
    assert found == pytest.approx(expected, abs=1.5)
