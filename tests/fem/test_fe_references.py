"""Whole joints, against CalculiX, the papers and finer meshes."""

import numpy as np
import pytest

from fem import calculix
from fem.joints import CALCULIX, FILLED, LAP, NARROW, RUBBER, STRAP, TAPERED, UNLIKE
from lapshear.fem import FeModel, FeOptions


@pytest.mark.parametrize("case", CALCULIX.values(), ids=CALCULIX)
def test_calculix_table_at_the_default_mesh(case):
    model = FeModel(case.joint, FeOptions(linear=case.linear))
    result = model.stresses(case.load)
    compared = result.x >= (case.joint.overlap / 2 if case.joint.gap_filled else 0)
    assert np.abs(result.shear[compared]).max() == pytest.approx(case.shear, rel=0.04)
    assert result.peel[compared].max() == pytest.approx(case.peel, rel=0.06)
    if case.deflection:
        assert result.deflection == pytest.approx(case.deflection, rel=0.01)
    if case.centre_stress:
        assert model.centre_stress(case.load) == pytest.approx(case.centre_stress, rel=0.01)


@pytest.mark.parametrize(
    ("joint", "load", "linear", "published"),
    [
        (STRAP, 145, False, 1.54),
        (STRAP, 145, True, 5.46),
        (TAPERED, 145, False, 0.376),
        (TAPERED, 145, True, 1.77),
        (TAPERED.changed(overlap=20), 145, False, 0.307),
        (TAPERED.changed(overlap=30), 145, False, 0.345),
        (NARROW, 29, False, 0.114),
        (NARROW, 58, False, 0.185),
        (NARROW, 72.5, False, 0.215),
        (NARROW, 87, False, 0.241),
        (NARROW, 116, False, 0.289),
        (NARROW, 145, False, 0.331),
    ],
)
def test_deflections_of_sandu_et_al_in_plane_stress(joint, load, linear, published):
    model = FeModel(joint, FeOptions(plane_stress=True, linear=linear))
    assert model.stresses(load).deflection == pytest.approx(published, rel=0.03)


def test_filler_stress_is_near_that_of_sandu_et_al():
    """Their 36.9 MPa is an equivalent stress and ours a mean tension, so only near."""
    result = FeModel(FILLED, FeOptions(plane_stress=True)).stresses(145)
    assert result.filler_stress == pytest.approx(36.9, rel=0.1)
    assert FeModel(NARROW).stresses(145).filler_stress is None


@pytest.mark.parametrize(
    ("joint", "load", "options"),
    [
        (STRAP, 145, {}),
        (TAPERED, 145, {}),
        (FILLED, 145, {}),
        (UNLIKE, 300, {"clamped": True}),
        (LAP, 354, {"interface": True, "coincident_faces": True}),
        (LAP.changed(adhesive=RUBBER, overlap=50), 3, {}),
        (LAP.changed(thickness=0.5, tip_thickness=0.03, bondline=0.7), 30, {}),
    ],
)
def test_results_settle_as_the_mesh_is_refined(joint, load, options):
    models = [FeModel(joint, FeOptions(refinement=level, **options)) for level in range(3)]
    assert all(models[i + 1].node_count > 1.5 * models[i].node_count for i in range(2))
    default, finer, finest = (
        np.array([s.peak_shear, s.peak_peel, s.deflection, s.adherend_stress, s.adherend_2_stress])
        for s in (model.stresses(load) for model in models)
    )
    assert default == pytest.approx(finest, rel=0.02)
    assert finer == pytest.approx(finest, rel=0.01)
    assert default[2] == pytest.approx(finest[2], rel=0.002)


@pytest.mark.skipif(calculix.CCX is None, reason="ccx is not installed")
@pytest.mark.parametrize(
    ("joint", "load", "options"),
    [
        (STRAP, 145, FeOptions()),
        (STRAP, 145, FeOptions(linear=True)),
        (NARROW, 145, FeOptions(plane_stress=True)),
        (UNLIKE, 300, FeOptions(clamped=True)),
        (TAPERED.changed(gap=1, gap_filled=True), 145, FeOptions(clamped=True)),
        (LAP.changed(adhesive=RUBBER), 3, FeOptions()),
    ],
)
def test_calculix_solves_the_exported_deck_to_the_same_shape(joint, load, options, tmp_path):
    model = FeModel(joint, options)
    theirs = calculix.displacements(model.deck(load), tmp_path)
    difference = np.abs(model.field(load).displacement - theirs).max(axis=0)
    assert np.all(difference < 0.005 * np.abs(theirs).max(axis=0))
