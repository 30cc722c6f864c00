"""Volkersen (1938): shear lag between two bars, which may differ."""

import numpy as np

from lapshear.mechanics import bondline, model
from lapshear.mechanics.joint import Array, Joint, Value
from lapshear.mechanics.stresses import Stresses

NAME = "volkersen"


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    model.require_kind(joint, "single-lap", NAME)
    model.require_plain(joint, NAME)
    joint.require(
        "thickness", "bondline", "adherend.modulus", "second_adherend.modulus", "adhesive.rigidity"
    )
    spring = joint.adhesive.rigidity / joint.bondline
    first = spring / (joint.adherend.modulus * joint.thickness)
    second = spring / (joint.second_adherend.modulus * joint.second_thickness)
    omega = np.sqrt(first + second)
    return Stresses(
        x=x,
        shear=bondline.shear(x, joint.overlap, load, omega, (load * first, load * second)),
        adherend_stress=load / joint.thickness,
        adherend_2_stress=load / joint.second_thickness,
    )


MODEL = model.Model(
    name=NAME,
    range=f"single lap, like or unlike adherends; {model.THIN_LAYER_RANGE}",
    solve=solve,
    limits=model.thin_layer_limits,
    omits="bending and peel, so it overrates a joint that is free to bend",
)
