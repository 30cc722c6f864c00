"""Hart-Smith (1973): the balanced single lap with an elastic adhesive."""

from dataclasses import dataclass

import numpy as np

from lapshear.findings import caution, clauses, phrase
from lapshear.mechanics import bondline, model
from lapshear.mechanics.adherend import bending_stiffness, surface_stress
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

NAME = "hart-smith"
RANGE = clauses([phrase("hart-smith-range"), model.THIN_LAYER_RANGE])


@dataclass(frozen=True)
class EndLoads:
    """His k, the moment M, the shear's decay rate 2λ′ and its elastic slope at the ends."""

    moment_factor: Value
    moment: Value
    lam: Value
    slope: Value


def end_loads(joint: Joint, load: Value, name: str = NAME) -> EndLoads:
    model.require_kind(joint, "single-lap", name)
    model.require_plain(joint, name)
    t = model.balanced_thickness(joint, name)
    stiffness = bending_stiffness(joint.adherend, t)
    xi_c = np.sqrt(load / stiffness) * joint.overlap / 2
    moment_factor = 1 / (1 + xi_c + xi_c**2 / 6)
    moment = moment_factor * load * (t + joint.bondline) / 2
    spring, stretch = joint.adhesive.rigidity / joint.bondline, joint.adherend.modulus * t
    lam = np.sqrt(spring * (2 / stretch + t**2 / (2 * stiffness)))
    slope = spring * (load / stretch + t * moment / (2 * stiffness))
    return EndLoads(moment_factor, moment, lam, slope)


def _peel_rate(joint: Joint) -> Value:
    stiffness = bending_stiffness(joint.adherend, (joint.thickness + joint.second_thickness) / 2)
    return (joint.adhesive.modulus / (2 * stiffness * joint.bondline)) ** 0.25


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    ends = end_loads(joint, load)
    moments = (ends.moment, ends.moment)
    return Stresses(
        x=x,
        shear=bondline.shear(x, joint.overlap, load, ends.lam, (ends.slope, ends.slope)),
        peel=bondline.peel(x, joint.overlap, _peel_rate(joint), moments, (0.0, 0.0)),
        adherend_stress=surface_stress(load, ends.moment, joint.thickness),
        adherend_2_stress=surface_stress(load, ends.moment, joint.second_thickness),
        moment_factor=ends.moment_factor,
        end_moments=moments,
    )


def limits(joint: Joint, load: Value) -> model.Caveats:
    yield from model.thin_layer_limits(joint, load)
    # He leaves the end shear force out of the peel, which is fair only for a long overlap.
    yield _peel_rate(joint) * joint.overlap / 2 < 1.5, caution("overlap-too-short-for-peel")
    # His moment factor falls towards zero as the overlap grows; a real joint's levels off.
    xi = np.sqrt(load / bending_stiffness(joint.adherend, joint.thickness))
    yield xi * joint.overlap / 2 > 1.5, caution("overlap-too-long-for-end-moment")


MODEL = model.Model(name=NAME, range=RANGE, solve=solve, limits=limits)
