"""The findings that stand beside a joint's numbers."""

import pytest

from joints import CR1_LAP
from lapshear.analysis.joints.joint_file import analyse_joint
from lapshear.analysis.results.joints import JointResult
from lapshear.campaign import JointCase
from lapshear.errors import MissingInputError
from lapshear.mechanics.material import Material
from lapshear.stages import store


def test_a_joint_without_load_or_strength_names_the_missing_key():
    joint = CR1_LAP.changed(adhesive=Material(modulus=3000, poisson=0.35))
    with pytest.raises(MissingInputError, match="needs a load, or for the capacity") as error:
        analyse_joint(JointCase(name="lap", joint=joint))
    assert error.value.names == ("adhesive shear_strength",)


def test_all_caveats_has_each_reason_once():
    result = analyse_joint(JointCase(name="lap", joint=CR1_LAP.changed(overlap=5), load=1e4))
    assert result.capacity.caveats.code == "overlap-under-three-thicknesses"
    assert [one.code for one in result.all_caveats.parts] == [
        "overlap-under-three-thicknesses",
        "mean-shear-above-strength",
    ]


@pytest.mark.parametrize("overlap", [5, 25])
def test_caveats_are_findings_after_storing(tmp_path, overlap):
    result = analyse_joint(JointCase(name="lap", joint=CR1_LAP.changed(overlap=overlap)))
    (tmp_path / "joint.json").write_bytes(store.dumps(result))
    loaded = store.load(JointResult, tmp_path / "joint.json")
    assert bool(result.all_caveats) == (overlap == 5)
    assert loaded.capacity.caveats == result.capacity.caveats
    assert (loaded.all_caveats, loaded.notes) == (result.all_caveats, result.notes)
