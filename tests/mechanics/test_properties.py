from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import simpson, solve_bvp

from joints import AV119, CR1_LAP
from lapshear.mechanics import criteria
from lapshear.mechanics.adherend import bending_stiffness
from lapshear.mechanics.bondline import stations
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import CLOSED_FORMS, hart_smith

PLASTIC = CLOSED_FORMS["hart-smith-plastic"]
every_model = pytest.mark.parametrize("model", CLOSED_FORMS.values(), ids=CLOSED_FORMS)


def spread(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@st.composite
def joints(draw, model):
    thickness = draw(spread(0.5, 8))
    joint = Joint(
        overlap=draw(spread(1, 1000)),
        width=25,
        thickness=thickness,
        bondline=draw(spread(0.05, 2)),
        free_length=draw(spread(10, 500)),
        adherend=Material(modulus=draw(spread(1e4, 3e5)), poisson=0.3),
        adhesive=Material(
            modulus=draw(spread(5, 6000)),
            poisson=0.38,
            tensile_strength=draw(spread(2, 80)),
            shear_strength=draw(spread(2, 50)),
            shear_failure_strain=draw(spread(0.02, 3)),
        ),
    )
    if model.name == "shahin-taheri":
        tip = draw(st.sampled_from([None, thickness / 5]))
        return joint.changed(kind="single-strap", gap=draw(spread(0.2, 200)), tip_thickness=tip)
    if model.name == "volkersen":
        return joint.changed(thickness_2=draw(spread(0.5, 8)))
    return joint


@every_model
@given(data=st.data(), load=spread(0.1, 3000))
def test_shear_is_finite_and_integrates_to_the_load(model, data, load):
    joint = data.draw(joints(model))
    found = model.solve(joint, load, stations(joint.overlap, 4001))
    assert np.isfinite(found.shear).all()
    assert found.peel is None or np.isfinite(found.peel).all()
    assert np.trapezoid(found.shear, found.x) == approx(load, rel=1e-3)


@every_model
@given(data=st.data())
def test_criterion_is_one_at_the_capacity_over_the_whole_bond(model, data):
    joint = data.draw(joints(model))
    options = (criteria.MAX_SHEAR,) if model.name == "volkersen" else criteria.BOND_CRITERIA
    criterion = data.draw(st.sampled_from(options)) if model.elastic else criteria.SHEAR_STRAIN
    load = failure_load(model, joint, criterion)
    if np.isinf(load):
        assert (model.name, criterion.name) == ("hart-smith", "max-peel")
        assert criterion.utilisation(joint, model.stresses(joint, 1e8)) < 1
        return
    assert criterion.utilisation(joint, model.stresses(joint, load)) == approx(1, rel=1e-6)
    lower = load * np.linspace(0.05, 0.99, 12)
    assert np.all(criterion.utilisation(joint, model.stresses(joint, lower)) < 1)


@pytest.mark.parametrize("name", ["goland-reissner", "shahin-taheri"])
@given(data=st.data(), load=spread(1, 1000))
def test_peel_balances_the_end_shear_forces(name, data, load):
    joint = data.draw(joints(CLOSED_FORMS[name])).changed(tip_thickness=None)
    found = CLOSED_FORMS[name].solve(joint, load, stations(joint.overlap, 4001))
    assert simpson(found.peel, x=found.x) == approx(np.mean(found.end_shear_forces), rel=1e-3)


def test_goland_reissner_balances_moments_as_a_rigid_joint_at_a_small_load():
    joint = CR1_LAP.changed(free_length=50)
    found = CLOSED_FORMS["goland-reissner"].stresses(joint, 1e-6)
    assert found.end_shear_forces[0] == approx(1e-6 * 2.5 / (2 * 50 + 12.5), rel=1e-5)


def test_volkersen_for_unlike_adherends_against_the_differential_equation():
    joint = CR1_LAP.changed(overlap=30, thickness_2=1.2, adherend_2=Material(modulus=70000))
    first, second, spring, load = 206000 * 2.5, 70000 * 1.2, 1100 / 0.25, 200

    def slopes(x, y):  # the force in the first adherend, and the shear
        return np.array([-y[1], spring * ((load - y[0]) / second - y[0] / first)])

    x = np.linspace(0, 30, 200)
    solved = solve_bvp(slopes, lambda a, b: [a[0] - load, b[0]], x, np.zeros((2, 200)), tol=1e-7)
    assert CLOSED_FORMS["volkersen"].solve(joint, load, x).shear == approx(solved.sol(x)[1], 1e-5)


def ductile(strain, **changes):
    return CR1_LAP.changed(adhesive=replace(AV119, shear_failure_strain=strain), **changes)


def test_plastic_model_between_its_brittle_and_its_ductile_limit():
    brittle = failure_load(CLOSED_FORMS["hart-smith"], CR1_LAP, criteria.MAX_SHEAR)
    assert failure_load(PLASTIC, ductile(41 / 1100), criteria.SHEAR_STRAIN) == approx(brittle)
    assert failure_load(PLASTIC, ductile(5), criteria.SHEAR_STRAIN) == approx(41 * 12.5)


def test_plastic_strain_against_the_differential_equation():
    joint, load = ductile(0.3, overlap=40), 900
    ends = hart_smith.end_loads(joint, load)

    def slopes(x, y, constant):  # strain, its slope, and the load carried so far
        shear = np.minimum(1100 * y[0], 41)
        return np.array([y[1], ends.lam**2 * (shear - constant[0]) / 1100, shear])

    def boundary(a, b, constant):
        return [a[1], a[2], b[1] - ends.slope / 1100, b[2] - load / 2]

    x = np.linspace(0, 20, 800)
    solved = solve_bvp(slopes, boundary, x, np.zeros((3, 800)), p=[10], tol=1e-6, max_nodes=10**5)
    found = PLASTIC.solve(joint, load, x + 20)
    assert found.shear_strain > 41 / 1100
    assert found.shear_strain == approx(solved.sol(20)[0], rel=1e-4)
    assert found.shear == approx(np.minimum(1100 * solved.sol(x)[0], 41), rel=1e-3)


def test_strap_with_a_wide_gap_and_long_overlap_is_loaded_alike_at_both_ends():
    joint = CR1_LAP.changed(kind="single-strap", overlap=2000, gap=4000, free_length=2000)
    found = CLOSED_FORMS["shahin-taheri"].stresses(joint, 300)
    expected = 300 * (2.5 + 0.25) / 2 / (1 + np.sqrt(8))
    assert found.end_moments == approx((expected, expected), rel=1e-6)
    assert found.end_shear_forces[0] == approx(
        expected * np.sqrt(300 / bending_stiffness(joint.adherend, 2.5))
    )


def test_an_array_of_joints_equals_its_joints_one_by_one():
    model = CLOSED_FORMS["goland-reissner"]
    grid = CR1_LAP.changed(overlap=np.array([[10], [60]]), bondline=np.array([0.1, 0.3, 0.5]))
    loads = failure_load(model, grid, criteria.HILL)
    one = failure_load(model, CR1_LAP.changed(overlap=60, bondline=0.3), criteria.HILL)
    assert loads.shape == (2, 3) and loads[1, 1] == approx(one)
