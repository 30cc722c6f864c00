"""Goland and Reissner (1944), with the equation numbers of He and Wang (2014)."""

import numpy as np

from lapshear.findings import clauses, phrase
from lapshear.mechanics import bondline, model
from lapshear.mechanics.adherend import bending_stiffness, surface_stress
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

NAME = "goland-reissner"


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    model.require_kind(joint, "single-lap", NAME)
    model.require_plain(joint, NAME)
    t = model.balanced_thickness(joint, NAME)
    eta, modulus = joint.bondline, joint.adherend.modulus

    b1 = np.sqrt(load / bending_stiffness(joint.adherend, t))  # Eq. 9
    b2 = b1 / np.sqrt(8)
    coth = 1.0 if joint.free_length is None else 1 / np.tanh(b1 * joint.free_length)
    moment_factor = 1 / (1 + np.sqrt(8) * np.tanh(b2 * joint.overlap / 2) * coth)  # Eq. 19
    moment = moment_factor * load * t / 2
    # dM/dx at the overlap. Eq. 19 prints its long-adherend limit, where coth is 1.
    force = moment * b1 * coth

    beta = np.sqrt(8 * joint.adhesive.rigidity / modulus * t / eta)  # Eq. 21
    gamma = (6 * joint.adhesive.modulus / modulus * t / eta) ** 0.25
    slope = (beta / t) ** 2 * load * (1 + 3 * moment_factor) / 8  # Eq. 20, at x = c
    return Stresses(
        x=x,
        shear=bondline.shear(x, joint.overlap, load, beta / t, (slope, slope)),
        peel=bondline.peel(x, joint.overlap, gamma / t, (moment, moment), (force, force)),
        adherend_stress=surface_stress(load, moment, joint.thickness),
        adherend_2_stress=surface_stress(load, moment, joint.second_thickness),
        moment_factor=moment_factor,
        end_moments=(moment, moment),
        end_shear_forces=(force, force),
    )


MODEL = model.Model(
    name=NAME,
    range=clauses([phrase("goland-reissner-range"), model.THIN_LAYER_RANGE]),
    solve=solve,
    limits=model.thin_layer_limits,
)
