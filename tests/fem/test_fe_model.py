"""Statics, symmetry and beam theory on joints far from the references; bad input."""

import numpy as np
import pytest

from fem.joints import ALUMINIUM, FILLED, LAP, RUBBER, STEEL, STRAP, TAPERED, UNLIKE
from lapshear.errors import ConvergenceError, InputError, MissingInputError, NotApplicableError
from lapshear.fem import FeModel, FeOptions, Part
from lapshear.mechanics.material import Material

JOINTS = {
    "overlap 1": (LAP.changed(overlap=1), 30),
    "overlap 1000": (LAP.changed(overlap=1000), 600),
    "strap overlap 1": (STRAP.changed(overlap=1), 5),
    "strap overlap 1000": (STRAP.changed(overlap=1000), 300),
    "foil": (LAP.changed(thickness=0.1, bondline=0.05, overlap=25, free_length=200), 40),
    "plate": (LAP.changed(thickness=25, overlap=100, free_length=40), 2000),
    "thin bondline": (STRAP.changed(bondline=0.05), 100),
    "thick bondline": (LAP.changed(bondline=3, thickness=1), 100),
    "rubber": (LAP.changed(adhesive=RUBBER, bondline=3, overlap=25), 5),
    "thin rubber": (STRAP.changed(adhesive=RUBBER, bondline=0.05), 8),
    "tiny load": (STRAP, 1e-9),
    "huge load": (STRAP, 3000),
    "tapered lap": (UNLIKE.changed(tip_thickness=0.2), 300),
    "feathered strap": (TAPERED.changed(tip_thickness=0.02, thickness_2=2), 200),
    "hairline gap": (STRAP.changed(gap=0.01), 100),
    "long gap": (STRAP.changed(gap=500, adherend_2=STEEL), 100),
}


def bond_force(joint, result):
    """The pull along x that the bondline carries, if it has not turned."""
    thinner = min(joint.thickness, joint.second_thickness)
    slope = (thinner - (joint.tip_thickness or thinner)) / joint.overlap
    return np.trapezoid(result.shear + slope * result.peel, result.x)


@pytest.mark.parametrize("name", JOINTS)
@pytest.mark.parametrize(
    "options", [FeOptions(), FeOptions(clamped=True), FeOptions(interface=True)], ids=range(3)
)
def test_the_bond_carries_the_load(name, options):
    joint, load = JOINTS[name]
    result = FeModel(joint, options).stresses(load)
    assert (result.x[0], result.x[-1]) == pytest.approx((0, joint.overlap))
    assert np.all(np.diff(result.x) > 0)
    # The bondline's axes turn with the joint, which takes a little from the integral.
    assert bond_force(joint, result) == pytest.approx(load, rel=0.02)
    assert result.adherend_stress > 0.99 * load / joint.thickness


@pytest.mark.parametrize("name", JOINTS)
def test_a_linear_joint_obeys_statics(name):
    joint, load = JOINTS[name]
    result = FeModel(joint, FeOptions(linear=True)).stresses(load)
    assert bond_force(joint, result) == pytest.approx(load, rel=0.002)
    h1, h2 = joint.thickness, joint.second_thickness
    thinner = min(h1, h2)
    offset = (h1 + h2) / 2 + joint.bondline - thinner + (joint.tip_thickness or thinner)
    share = joint.free_length / (2 * joint.free_length + joint.overlap)
    shares = (share, share) if joint.kind == "single-lap" else (0, 1)
    assert np.divide(result.end_moments, load * offset) == pytest.approx(shares, abs=0.001)


def test_a_filled_gap_shares_the_load_between_filler_and_bond():
    result = FeModel(FILLED.changed(bondline=0.05), FeOptions(linear=True)).stresses(145)
    carried = result.filler_stress * (2.9 + 0.05 / 2) + bond_force(FILLED, result)
    assert carried == pytest.approx(145, rel=0.02)


@pytest.mark.parametrize("tip", [None, 0.4])
def test_turning_a_lap_round_mirrors_its_stresses(tip):
    one = UNLIKE.changed(tip_thickness=tip)
    other = one.changed(thickness=3, thickness_2=1.5, adherend=ALUMINIUM, adherend_2=STEEL)
    a, b = (FeModel(joint).stresses(300) for joint in (one, other))
    assert a.shear == pytest.approx(b.shear[::-1], abs=1e-3)
    assert a.peel == pytest.approx(b.peel[::-1], abs=1e-3)
    assert a.adherend_stress == pytest.approx(b.adherend_2_stress, rel=1e-5)
    assert a.end_moments == pytest.approx(b.end_moments[::-1], rel=1e-5)


def test_a_clamped_lap_bends_as_a_beam_with_a_couple_at_its_middle():
    """The grips' reactions are 3/2 of the pins', and their moments are a quarter of the couple."""
    joint = LAP.changed(overlap=2, free_length=300)
    field = FeModel(joint, FeOptions(clamped=True, linear=True, plane_stress=True)).field(1)
    couple, span, D = 2.75, 602, 206000 * 2.5**3 / 12
    assert np.abs(field.displacement[:, 1]).max() == pytest.approx(
        couple * span**2 / (216 * D), rel=0.03
    )


def test_a_nearly_incompressible_layer_does_not_lock():
    def peel(poisson):
        rubber = Material(modulus=3, poisson=poisson)
        return FeModel(LAP.changed(adhesive=rubber, bondline=3), FeOptions(linear=True)).stresses(1)

    limit = peel(0.4999)
    assert peel(0.499).peel == pytest.approx(limit.peel, abs=0.02 * limit.peak_peel)


def test_stress_inside_a_taper_governs_where_the_contours_say_so():
    """Steel's thin tip has to follow a soft partner's strain, and so is stressed the most."""
    plastic = Material(modulus=10000, poisson=0.3)
    joint = LAP.changed(overlap=150, tip_thickness=0.05, adherend_2=plastic, bondline=0.1)
    model = FeModel(joint, FeOptions(plane_stress=True))
    result, field = model.stresses(100), model.field(100)
    at_root = 100 / 2.5 + 6 * abs(result.end_moments[0]) / 2.5**2
    assert result.adherend_stress > 1.5 * at_root
    # Away from the singular corner at the tip.
    x = field.nodes[field.elements, 0]
    contours = field.von_mises[(field.part == Part.FIRST)[:, None] & (x < 149.8)]
    assert result.adherend_stress == pytest.approx(contours.max(), rel=0.03)


def test_a_long_feathered_tip_is_stressed_as_the_composite_beam_that_it_is_part_of():
    """Elements here are hundreds of times longer than the tip is thick."""
    joint = STRAP.changed(
        overlap=800, tip_thickness=0.05, adherend=Material(modulus=7000, poisson=0)
    )
    joint = joint.changed(adherend_2=Material(modulus=70000, poisson=0), bondline=0.05)
    default, fine = (
        FeModel(joint, FeOptions(linear=True, refinement=level)).stresses(10) for level in (0, 2)
    )
    # Two rectangles, the strap's of thickness t and below, pulled along the adherend's middle.
    t = np.linspace(0.05, 0.5, 200)
    depth, modulus = np.stack([2.95 - t, t]), np.array([[7000], [70000]])
    centre = np.stack([depth[0] / 2, 3 - t / 2])
    neutral = (modulus * depth * centre).sum(0) / (modulus * depth).sum(0)
    D = (modulus * depth * (depth**2 / 12 + (centre - neutral) ** 2)).sum(0)
    faces = np.stack([3 - t, 3 + 0 * t])
    strain = 10 / (modulus * depth).sum(0) + 10 * (1.45 - neutral) * (faces - neutral) / D
    # Beam theory peaks at the tip itself; the real tip needs a few depths to pick up its load.
    at_tip, four_depths_in = np.interp([0.05, 0.05 + 12 * 2.85 / 800], t, 70000 * strain.max(0))
    assert four_depths_in < default.adherend_2_stress < at_tip
    assert default.adherend_2_stress == pytest.approx(fine.adherend_2_stress, rel=0.005)


def test_contours_far_from_the_bond_show_plane_strain_tension():
    field = FeModel(STRAP, FeOptions(linear=True)).field(145)
    far = field.nodes[field.elements, 0].max(axis=1) < -20
    assert field.von_mises[far] == pytest.approx(50 * np.sqrt(1 - 0.33 + 0.33**2), rel=1e-3)


def test_the_order_of_the_loads_does_not_matter():
    loads = [145, 1, 140, 900, 100, 146, 0, 145]
    model, twin = FeModel(STRAP), FeModel(STRAP)
    for load in loads:
        result, alone = model.stresses(load), FeModel(STRAP).stresses(load)
        assert result.peel == pytest.approx(alone.peel, abs=1e-5 * alone.peak_peel)
        assert np.array_equal(result.peel, twin.stresses(load).peel)


def test_a_load_that_the_adhesive_cannot_carry_is_reported_and_spoils_nothing():
    joint = LAP.changed(adhesive=RUBBER, bondline=1)
    model = FeModel(joint)
    with pytest.raises(ConvergenceError, match="did not converge at 50 N/mm"):
        model.stresses(50)
    assert model.stresses(4).shear == pytest.approx(FeModel(joint).stresses(4).shear, abs=1e-5)


def test_missing_inputs_are_named():
    with pytest.raises(MissingInputError) as error:
        FeModel(STRAP.changed(gap=None, free_length=None, adhesive=Material(modulus=3000)))
    assert error.value.names == ("free_length", "gap", "adhesive poisson")


@pytest.mark.parametrize(
    "build",
    [
        lambda: FeModel(LAP.changed(overlap=np.array([10, 20]))),
        lambda: FeModel(TAPERED.changed(overlap=2)),
        lambda: FeModel(LAP).centre_stress(100),
    ],
)
def test_what_cannot_be_represented_is_refused(build):
    with pytest.raises(NotApplicableError):
        build()


@pytest.mark.parametrize("load", [-1, np.nan, np.inf])
def test_bad_loads_are_refused(load):
    with pytest.raises(InputError, match="load"):
        FeModel(LAP).stresses(load)


@pytest.mark.parametrize(
    "options", [{"refinement": -1}, {"refinement": 99}, {"coincident_faces": True}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        FeOptions(**options)
