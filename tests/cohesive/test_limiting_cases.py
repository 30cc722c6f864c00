"""Against closed forms and the finite elements."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import lapshear
from cohesive_joints import AV119, CR1, ELASTIC_STEEL, adhesive, joint, metal, strip
from lapshear.cohesive import completed, peaks
from lapshear.cohesive.solution import solve
from lapshear.errors import ConvergenceError
from lapshear.fem import FeModel, FeOptions
from lapshear.mechanics.material import Material

STEEL = Material(modulus=206000, poisson=0.3)
ALUMINIUM = Material(modulus=70000, poisson=0.33)
UNBENDING = Material(modulus=70000, flexural_modulus=7e9, shear_modulus=7e9)
STRAP = {"kind": "single-strap", "gap": 20, "thickness": 2.9, "adherend": ALUMINIUM}


def at(one, load, clamped=False):
    return solve(completed(one)[0], clamped, fall_to=None, loads=[load]).stresses(0)


@pytest.mark.parametrize("clamped", [False, True])
@pytest.mark.parametrize(
    ("changes", "load"),
    [
        ({"adherend": STEEL}, 200),
        ({"adherend": STEEL, "thickness": 1.5, "thickness_2": 3, "adherend_2": ALUMINIUM}, 120),
        ({"adherend": STEEL, "tip_thickness": 0.5}, 300),
        (STRAP, 60),
        (STRAP | {"tip_thickness": 0.5}, 200),
    ],
)
@pytest.mark.parametrize(("softer", "at_the_ends"), [(300, 0.03), (1, 0.15)])
def test_before_damage_it_is_the_finite_elements(changes, load, clamped, softer, at_the_ends):
    """A beam's section stays plane, so only a soft bond has a solid's stresses at its very ends."""
    glue = adhesive(3050 / softer, 1100 / softer, 71, 41, 50, 50)
    one = joint(40, adhesive=glue, **changes)
    ours = at(one, load, clamped)
    options = FeOptions(interface=True, plane_stress=True, clamped=clamped)
    theirs = FeModel(one, options).stresses(load)
    assert ours.deflection == approx(theirs.deflection, rel=0.02)
    assert ours.adherend_2_stress == approx(theirs.adherend_2_stress, rel=0.03)
    assert ours.peak_shear == approx(theirs.peak_shear, rel=at_the_ends)
    assert ours.peak_peel == approx(theirs.peak_peel, rel=at_the_ends)


@pytest.mark.parametrize("law", [(4692, 20, 1.4), (673, 16, 11), (500, 30, 0.5), (2, 3, 8)])
def test_a_long_strip_releases_its_toughness(law):
    """The third law would store more than its toughness before it softens."""
    length = 600 if law[0] > 10 else 4000
    assert peaks(strip(length, *law)).load == approx(np.sqrt(2 * law[2] * 229600), rel=0.01)


def test_a_long_strip_that_yields_releases_its_complementary_energy():
    load = peaks(strip(300, 1000, 25, 1.5, adherend=CR1)).load
    power = np.log(334 / 206) / np.log(0.0423 / 0.001)
    plastic = quad(lambda stress: 0.001 * (stress / 206) ** (1 / power), 206, load / 1.4)[0]
    assert 1.4 * (206 * 0.001 / 2 + plastic) == approx(1.5, rel=0.05)


def test_a_base_that_stretches_stores_some_of_the_energy():
    base = strip(600, 673, 16, 11, thickness_2=5, adherend_2=STEEL)
    expected = np.sqrt(2 * 11 * 229600 * (1 + 229600 / (5 * 206000)))
    assert peaks(base).load == approx(expected, rel=0.01)


@pytest.mark.parametrize("kind", ["bonded-strip", "double-lap", "double-strap", "single-lap"])
def test_a_short_ductile_bond_carries_its_strength_all_over(kind):
    soft = adhesive(100, 35, 20, 10, 20, 40)
    one = joint(6, kind=kind, thickness=1, thickness_2=1, adhesive=soft, adherend=STEEL)
    assert peaks(one).load == approx(10 * 6 * one.bonds, rel=0.02)


@pytest.mark.parametrize("kind", ["double-lap", "double-strap", "bonded-strip"])
def test_shear_lag(kind):
    """τ = Pω/2·[cosh ωs / sinh ωc + (k₂ − k₁)/(k₂ + k₁)·sinh ωs / cosh ωc], s from the middle."""
    one = joint(30, kind=kind, thickness=3, thickness_2=2, adherend=STEEL, adherend_2=UNBENDING)
    each, inner, outer = 200 / one.bonds, one.bonds / (206000 * 3), 1 / (70000 * 2)
    omega = np.sqrt(1100 / 0.25 * (inner + outer))
    for found in (at(one, 200), lapshear.stresses(one, 200 * 25, "volkersen").profile):
        x, shear = (found.x, found.shear) if hasattr(found, "x") else (found.x_mm, found.shear_MPa)
        even, odd = np.cosh(omega * (x - 15)), np.sinh(omega * (x - 15))
        skew = (outer - inner) / (outer + inner)
        exact = each * omega / 2 * (even / np.sinh(15 * omega) + skew * odd / np.cosh(15 * omega))
        assert shear == approx(exact, abs=0.01 * exact.max())


def test_the_outer_adherends_of_a_double_lap_peel():
    found = at(joint(30, kind="double-lap", thickness=4, thickness_2=2, adherend=STEEL), 400)
    assert found.peel[0] > 0 > found.peel[-1]
    assert np.trapezoid(found.shear, found.x) == approx(200, rel=2e-3)


def heated(change, **changes):
    parts = {"adherend": replace(STEEL, expansion=12e-6), "temperature_change": change}
    parts["adherend_2"] = replace(UNBENDING, expansion=23e-6)
    return joint(**{"overlap": 40, "kind": "double-lap", "thickness_2": 2} | parts | changes)


def test_thermal_stress():
    """Hart-Smith (1973): τ = G/t_a · Δα·ΔT · sinh ωs / (ω·cosh ωc)."""
    found = at(heated(-80), 1e-3)
    omega = np.sqrt(4400 * (2 / (206000 * 2.5) + 1 / (70000 * 2)))
    exact = 4400 * 11e-6 * 80 * np.sinh(omega * (20 - found.x)) / (omega * np.cosh(omega * 20))
    assert found.shear == approx(exact, abs=0.01 * exact.max())


def test_a_strip_that_the_heat_has_stretched_already_carries_more():
    """A long strip on a rigid base fails where (P − Et·Δα·ΔT)² = 2·G·Et."""
    parts = {
        "adherend": Material(modulus=164000, expansion=0),
        "adherend_2": Material(expansion=12e-6),
    }
    loads = peaks(strip(500, 4692, 20, 1.4, temperature_change=np.array([0, 50]), **parts)).load
    assert loads == approx([802, 802 + 229600 * 12e-6 * 50], rel=0.01)


def test_a_bond_that_the_temperature_alone_breaks():
    brittle = adhesive(3000, 1100, 20, 10, 0.01, 0.02)
    with pytest.raises(ConvergenceError, match="temperature_change alone"):
        lapshear.failure(heated(-300, adhesive=brittle, overlap=100))


@pytest.mark.parametrize(
    ("sheet", "strength"), [(CR1, 334), (metal(206000, 79000, 206), 206)], ids=["hardens", "level"]
)
def test_a_thin_sheet_breaks_at_its_ultimate_force(sheet, strength):
    tough = replace(AV119, toughness_1=10, toughness_2=20)
    found = lapshear.failure(joint(60, thickness=0.8, adhesive=tough, adherend=sheet))
    assert (found.mode, found.load_N) == ("adherend rupture", approx(strength * 0.8 * 25, rel=2e-3))


def test_a_brittle_sheet_breaks_at_its_surface():
    one = joint(50, adherend=replace(ELASTIC_STEEL, tensile_strength=300))
    found = lapshear.failure(one)
    assert found.mode == "adherend rupture" and found.load_N < 0.5 * 300 * 2.5 * 25
    assert lapshear.stresses(one, found.load_N).adherend_stress_MPa == approx(300, rel=3e-3)


def test_first_damage_and_first_yield_are_where_the_stresses_say():
    found = lapshear.failure(joint(25))
    assert lapshear.stresses(joint(25), 0.99 * found.first_yield_N).adherend_stress_MPa == approx(
        204, abs=1
    )
    assert lapshear.stresses(joint(25), found.first_damage_N).hill_index == approx(1, abs=0.01)


def test_a_laminate_bends_by_its_flexural_modulus():
    """A thicker sheet of a lower modulus, with the same EA, EI and GA, deflects alike."""
    laminate = Material(modulus=60000, flexural_modulus=240000, shear_modulus=4000)
    plain = Material(modulus=30000, shear_modulus=2000)
    strap = {"kind": "single-strap", "gap": 40, "free_length": 150}
    first = at(joint(40, thickness=2, bondline=2.5, adherend=laminate, **strap), 50)
    second = at(joint(40, thickness=4, bondline=0.5, adherend=plain, **strap), 50)
    assert first.deflection == approx(second.deflection, rel=0.03)
