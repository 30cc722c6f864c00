"""The balanced single strap of Shahin and Taheri (2007), plain or tapered.

Equation numbers and symbols are those of Sandu, Sandu and Constantinescu (2010) on patch repairs.
Zone 1 is the free adherend, 2 the overlap, 3 half the gap.
"""

import numpy as np

from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.findings import caution, clauses, decisive, phrase
from lapshear.mechanics import bondline, model
from lapshear.mechanics.adherend import bending_stiffness, surface_stress
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

NAME = "shahin-taheri"


def _sech(x: Value) -> Value:
    return 2 * np.exp(-x) / (1 + np.exp(-2 * x))


def _thickness(joint: Joint) -> Value:
    model.require_kind(joint, "single-strap", NAME)
    if joint.gap_filled:
        raise NotApplicableError(decisive("filled-gap-not-covered", model=NAME))
    missing = [name for name in ("gap", "free_length") if getattr(joint, name) is None]
    try:
        thickness = model.balanced_thickness(joint, NAME)
    except MissingInputError as error:
        raise MissingInputError([*error.names, *missing]) from None
    joint.require(*missing)
    return thickness


def _taper_angle(joint: Joint) -> Value:
    if joint.tip_thickness is None:
        return 0.0
    return np.arctan((joint.thickness - joint.tip_thickness) / joint.overlap)


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    h, ha = _thickness(joint), joint.bondline
    tip = h if joint.tip_thickness is None else joint.tip_thickness
    h2 = 2 * h if joint.tip_thickness is None else h + tip + ha
    d2, d3 = (tip + ha) / 2, tip + ha
    stiffness = bending_stiffness(joint.adherend, h)  # Eq. 1
    beta = np.sqrt(load / stiffness)  # Eq. 3; β1 = β3
    ratio = (h / h2) ** 1.5  # β2 / β1
    t1 = np.tanh(beta * joint.free_length)
    t2, s2 = np.tanh(ratio * beta * joint.overlap), _sech(ratio * beta * joint.overlap)
    t3 = np.tanh(beta * joint.gap / 2)

    n1 = t3 * s2 * (d3 - d2)  # Eq. 11
    n2 = 1 + ratio * t1 * t2  # Eq. 12
    n3 = n2 + t3 * (t1 + t2 / ratio)  # Eq. 13
    b1_cosh = (n1 + d2 * (ratio * t2 + t3)) / n3  # Eq. 7, times cosh(β1·L1)
    a3 = -((d3 - d2) * n2 + d2 * s2) / n3  # Eq. 10
    moments = (load * b1_cosh * t1, -load * a3)  # Eq. 14: M_o and −M_i
    forces = (beta * load * b1_cosh, -beta * load * a3 * t3)  # Eq. 15: V_o and V_i

    spring, stretch = joint.adhesive.rigidity / ha, joint.adherend.modulus * h
    lam = np.sqrt(spring * (2 / stretch + h * (h + ha) / (2 * stiffness)))  # Eq. 18
    xi = (joint.adhesive.modulus / (2 * ha * stiffness)) ** 0.25
    outer, inner = (spring * (load / stretch + h * m / (2 * stiffness)) for m in moments)
    cos = np.cos(_taper_angle(joint))
    return Stresses(
        x=x,
        shear=bondline.shear(x, joint.overlap, load, lam, (outer, inner)),
        peel=bondline.peel(x, joint.overlap, xi, moments, (forces[0] * cos, forces[1] * cos)),
        adherend_stress=surface_stress(load, moments[0], joint.thickness),  # Eq. 33
        adherend_2_stress=surface_stress(load, moments[1], joint.second_thickness),
        deflection=a3 * _sech(beta * joint.gap / 2) + d3,  # Eq. 4, at the centre
        end_moments=moments,
        end_shear_forces=forces,
    )


def limits(joint: Joint, load: Value) -> model.Caveats:
    yield from model.thin_layer_limits(joint, load)
    yield joint.gap / 2 < joint.thickness, caution("gap-under-two-thicknesses")
    yield _taper_angle(joint) > np.radians(8), caution("taper-over-8-degrees")


MODEL = model.Model(
    name=NAME,
    range=clauses([phrase("shahin-taheri-range"), model.THIN_LAYER_RANGE]),
    solve=solve,
    limits=limits,
)
