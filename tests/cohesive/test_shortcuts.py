"""Each shortcut of the solver against the whole model, over the seeded joints."""

import numpy as np
import pytest
from pytest import approx

from cohesive_joints import from_practice, joint
from lapshear.cohesive import completed
from lapshear.cohesive.solution import ALL_SHORTCUTS, WHOLE_MODEL, Shortcuts, solve

EACH = {
    "symmetry": Shortcuts(moving_mesh=False, leaps=False),
    "moving mesh": Shortcuts(symmetry=False, leaps=False),
    "leaps": Shortcuts(symmetry=False),
    "all": ALL_SHORTCUTS,
}


def seeded(seed):
    one, clamped = from_practice(seed)
    return completed(one)[0], clamped


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_no_shortcut_moves_a_result_by_one_per_cent(first):
    for seed in range(first, first + 100):
        one, clamped = seeded(seed)
        whole = solve(one, clamped, shortcuts=WHOLE_MODEL)
        for name, shortcuts in EACH.items():
            found = solve(one, clamped, shortcuts=shortcuts)
            assert found.load == approx(whole.load, rel=0.01), (seed, name)
            assert found.mode == whole.mode and not found.unresolved, (seed, name)
            for event in ("first_damage", "first_yield", "at_limit"):
                expected = approx(getattr(whole, event), rel=0.01, nan_ok=True)
                assert getattr(found, event) == expected, (seed, name, event)


def test_each_shortcut_is_taken_where_it_can_be():
    assert solve(completed(joint())[0], True).layout.structure.halved
    long_crack = seeded(47)
    work = [
        solve(*long_crack, shortcuts=one).record.progress["assemblies"][0] for one in EACH.values()
    ]
    _, moving, leaping, _ = work
    assert leaping < moving / 2


@pytest.mark.parametrize("seed", [*range(0, 300, 15), 47, 212])
def test_ten_loads_in_one_pass_have_the_stresses_of_the_whole_model(seed):
    one, clamped = seeded(seed)
    loads = solve(one, clamped).load * np.linspace(0.095, 0.95, 10)
    together = solve(one, clamped, fall_to=None, loads=loads)
    for row in (0, 4, 9):
        alone = solve(one, clamped, fall_to=None, loads=[loads[row]], shortcuts=WHOLE_MODEL)
        found, expected = together.stresses(row), alone.stresses(0)
        assert abs(found.shear).max() == approx(abs(expected.shear).max(), rel=0.01)
        assert found.adherend_stress == approx(expected.adherend_stress, rel=0.01)
