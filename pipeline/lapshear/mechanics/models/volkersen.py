"""Volkersen (1938): shear lag between two bars, which may differ.

A double joint is two such bonds, each with half the load and half the inner adherend.
"""

import numpy as np

from lapshear.errors import NotApplicableError
from lapshear.findings import clauses, decisive, phrase
from lapshear.mechanics import bondline, model
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

NAME = "volkersen"


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    if joint.kind == "single-strap":
        raise NotApplicableError(decisive("single-strap-not-covered", model=NAME))
    model.require_plain(joint, NAME)
    joint.require(*joint.adherend_inputs("modulus"), "bondline", "adhesive.rigidity")
    spring = joint.bonds * joint.adhesive.rigidity / joint.bondline
    bars = [spring / (material.modulus * thickness) for material, thickness in joint.parts]
    first, second = bars[0], 0.0 if joint.has_rigid_base else bars[1]
    each = load / joint.bonds
    omega = np.sqrt(first + second)
    return Stresses(
        x=x,
        shear=bondline.shear(x, joint.overlap, each, omega, (each * first, each * second)),
        adherend_stress=load / joint.thickness,
        adherend_2_stress=None if joint.has_rigid_base else each / joint.second_thickness,
    )


MODEL = model.Model(
    name=NAME,
    range=clauses([phrase("volkersen-range"), model.THIN_LAYER_RANGE]),
    solve=solve,
    limits=model.thin_layer_limits,
    omits=phrase("omits-bending-and-peel"),
)
