"""What the cohesive model assumes for a joint, and what it asks for."""

import pytest

from lapshear.cohesive import completed
from lapshear.errors import MissingInputError
from lapshear.findings import Quantity
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.wording import Units, say

LAP = Joint(
    overlap=25,
    width=25,
    thickness=2.032,
    bondline=0.2,
    adhesive=Material(modulus=3000, tensile_strength=50, toughness_1=0.5),
    adherend=Material(modulus=70000, poisson=0.33),
)


def assumed(joint):
    return {note.code: note for note in completed(joint)[1]}


def test_an_assumed_length_is_a_quantity_in_either_system():
    note = assumed(LAP)["free-length-assumed"]
    assert note.values["length"] == Quantity(25 * 2.032, "mm")
    assert say(note) == "With no free_length, 25 thicknesses are taken, 50.8 mm."
    assert Units("us").say(note) == "With no free_length, 25 thicknesses are taken, 2 in."


def test_no_value_is_given_where_the_joints_differ_in_it():
    note = assumed(LAP.changed(thickness=[1, 2]))["free-length-assumed"]
    assert say(note) == "With no free_length, 25 thicknesses are taken."


def test_what_is_assumed_for_peel_is_not_said_of_a_strip():
    lap = LAP.changed(adhesive=Material(shear_modulus=1000, shear_strength=30, toughness_2=1))
    for_peel = {
        "modulus-from-shear-modulus",
        "tensile-strength-from-shear",
        "toughness-1-from-toughness-2",
    }
    assert for_peel <= set(assumed(lap))
    assert not for_peel & set(assumed(lap.changed(kind="bonded-strip")))


def test_a_laminate_is_asked_for_its_shear_modulus_by_its_key():
    with pytest.raises(MissingInputError, match="laminated second adherend's") as error:
        completed(LAP.changed(adherend_2=Material(modulus=130000, flexural_modulus=110000)))
    assert error.value.names == ("adherend_2 shear_modulus",)
