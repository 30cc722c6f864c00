"""The interface element against Goland and Reissner, and the replacing of laws."""

from dataclasses import dataclass

import numpy as np
import pytest

from fem.joints import LAP, RUBBER, STRAP, TAPERED
from lapshear.errors import ConvergenceError, NotApplicableError
from lapshear.fem import FeModel, FeOptions, Hooke, Springs
from lapshear.mechanics.material import Material

LOAD = 354
INTERFACE = FeOptions(interface=True)
COINCIDENT = FeOptions(interface=True, coincident_faces=True)


def goland_reissner(k, nu):
    """Peak shear and peel of LAP for the moment factor k; ν enters only the end shear force."""
    t, c, E = LAP.thickness, LAP.overlap / 2, LAP.adherend.modulus
    beta = c / t * np.sqrt(8 * LAP.adhesive.rigidity * t / (E * LAP.bondline))
    shear = LOAD / (8 * c) * (beta * (1 + 3 * k) / np.tanh(beta) + 3 * (1 - k))
    lam = c / t * (6 * LAP.adhesive.modulus * t / (E * LAP.bondline)) ** 0.25
    k_shear = k * c / t * np.sqrt(3 * (1 - nu**2) * LOAD / (t * E))
    bracket = lam**2 * k / 2 * (np.sinh(2 * lam) - np.sin(2 * lam))
    bracket += lam * k_shear * (np.cosh(2 * lam) + np.cos(2 * lam))
    return shear, LOAD * t / c**2 * bracket / (np.sinh(2 * lam) + np.sin(2 * lam))


@dataclass(frozen=True)
class ThinPlate:
    """Goland and Reissner's adherend: plain E, and all but rigid in shear and through its depth."""

    material: Material
    plane_stress: bool

    def respond(self, strain):
        C = self.material.modulus * np.diag([1, 1e4, 1e4])
        return strain @ C, C

    def out_of_plane(self, strain):
        return np.zeros(len(strain))


@dataclass(frozen=True)
class Yielding:
    """Springs whose shear levels off at `limit`."""

    springs: Springs
    limit: float

    def respond(self, separation):
        traction, stiffness = self.springs.respond(separation)
        share = np.tanh(traction[:, 1] / self.limit)
        traction[:, 1] = self.limit * share
        stiffness = np.tile(stiffness, (len(traction), 1, 1))
        stiffness[:, 1, 1] *= 1 - share**2
        return traction, stiffness


def test_the_closed_form_here_gives_the_recomputed_figures():
    assert goland_reissner(0.8267, nu=0.38) == pytest.approx((47.13, 61.76), rel=2e-4)


@pytest.mark.parametrize("options", [INTERFACE, COINCIDENT])
def test_interface_is_within_a_tenth_of_goland_reissner(options):
    result = FeModel(LAP, options).stresses(LOAD)
    assert (result.peak_shear, result.peak_peel) == pytest.approx((47.13, 61.76), rel=0.1)


def test_with_their_assumptions_the_difference_from_goland_reissner_vanishes():
    result = FeModel(LAP, COINCIDENT, adherend_law=ThinPlate).stresses(LOAD)
    k = result.end_moments[0] / (LOAD * LAP.thickness / 2)
    assert k == pytest.approx(0.8267, rel=0.04)
    expected = goland_reissner(k, nu=0)
    assert (result.peak_shear, result.peak_peel) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("joint", [TAPERED, STRAP, LAP.changed(thickness=1.5, bondline=1)])
def test_interface_bends_the_adherends_as_solid_adhesive_does(joint):
    solid, springs = (FeModel(joint, o).stresses(145) for o in (FeOptions(), INTERFACE))
    assert springs.deflection == pytest.approx(solid.deflection, rel=0.01)
    assert springs.adherend_2_stress == pytest.approx(solid.adherend_2_stress, rel=0.01)


def test_interface_takes_the_shear_modulus_and_needs_no_poisson_ratio():
    """With a soft, thin layer the slip is P t_a / (G L) and the adherends are as good as rigid."""
    joint = LAP.changed(adhesive=Material(modulus=3, shear_modulus=0.1))
    field = FeModel(joint, INTERFACE).field(1)
    assert np.ptp(field.displacement[:, 0]) == pytest.approx(0.25 / (0.1 * 12.5), rel=0.01)
    assert field.elements.min() == 0


def test_interface_follows_a_rubber_to_large_slip():
    result = FeModel(LAP.changed(adhesive=RUBBER), INTERFACE).stresses(40)
    assert result.shear == pytest.approx(40 / 12.5, rel=0.01)


def test_a_yielding_traction_law_caps_the_shear_and_has_a_limit_load():
    law = Yielding(Springs(3050 / 0.25, 1100 / 0.25), limit=30)
    model = FeModel(LAP.changed(adhesive=Material()), INTERFACE, traction_law=law)
    result = model.stresses(LOAD)
    assert LOAD / 12.5 < result.peak_shear < 30
    assert np.trapezoid(result.shear, result.x) == pytest.approx(LOAD, rel=0.005)
    # The bond carries 30 MPa × 12.5 mm = 375 N/mm, and a little more as it turns.
    with pytest.raises(ConvergenceError, match=r"at 500 N/mm.*beyond 3[78]\d"):
        model.stresses(500)


def test_an_adherend_law_replaces_hooke():
    def halved(material, plane_stress):
        return Hooke(Material(modulus=material.modulus / 2, poisson=material.poisson), plane_stress)

    swapped = FeModel(STRAP, adherend_law=halved).stresses(100)
    softer = FeModel(STRAP.changed(adherend=Material(modulus=35000, poisson=0.33))).stresses(100)
    assert swapped.peel == pytest.approx(softer.peel)


def test_what_a_deck_cannot_hold_is_refused():
    for model in FeModel(LAP, INTERFACE), FeModel(LAP, adherend_law=ThinPlate):
        with pytest.raises(NotApplicableError, match="exported"):
            model.deck(LOAD)
    with pytest.raises(NotApplicableError, match="interface"):
        FeModel(LAP, traction_law=Springs(1, 1))
