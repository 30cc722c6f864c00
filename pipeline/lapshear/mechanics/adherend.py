"""The adherends as plates, and the loads that they can carry on their own."""

import numpy as np

from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Value

# An adherend's surface stress is held to the first of these that it has.
ADHEREND_LIMITS = ("allowable_stress", "yield_strength", "tensile_strength")
_SECOND_PARTS = {
    "single-lap": "second adherend",
    "double-lap": "outer adherend",
    "bonded-strip": "base",
}


def part_names(joint: Joint) -> tuple[str, str]:
    return "adherend", _SECOND_PARTS.get(joint.kind, "strap")


def bending_stiffness(material: Material, thickness: Value) -> Value:
    """D = E·h³ / 12(1 − ν²), in N·mm per unit width."""
    return material.modulus * thickness**3 / (12 * (1 - material.poisson**2))


def surface_stress(load: Value, moment: Value, thickness: Value) -> Value:
    """P/h + 6|M|/h², with P and M per unit width."""
    return load / thickness + 6 * np.abs(moment) / thickness**2


def section_load(joint: Joint, strength: str) -> Value:
    """The load per width at which the weaker adherend's whole section reaches a strength."""
    joint.require(*joint.adherend_inputs(strength))
    return known_section_load(joint, strength)


def known_section_load(joint: Joint, *strengths: str) -> Value:
    """Like `section_load`, with each adherend's first known strength; None where neither has one.

    One adherend's limit bounds the joint's even where the other's is not known.
    """
    limits = [(first_known(material, strengths), thickness) for material, thickness in joint.parts]
    loads = [limit * thickness for limit, thickness in limits if limit is not None]
    return np.minimum(loads[0], loads[-1]) if loads else None


def first_known(material: Material, strengths: tuple[str, ...]) -> Value:
    values = (getattr(material, name) for name in strengths)
    return next((value for value in values if value is not None), None)


def global_yield_load(joint: Joint) -> Value:
    """The load per width at which the whole bond is at its shear strength: an upper bound."""
    joint.require("adhesive.shear_strength")
    return joint.adhesive.shear_strength * joint.overlap * joint.bonds
