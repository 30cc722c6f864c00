"""Hart-Smith (1973): the balanced single lap with an elastic, perfectly plastic adhesive.

An elastic core of half-length d, where τ = τp·[1 − K + K·cosh(λs)/cosh(λd)], lies between two
plastic zones at τp. K and d follow from the load and from the strain's slope at the ends.
"""

from dataclasses import replace

import numpy as np

from lapshear.findings import clauses, phrase
from lapshear.mechanics import model
from lapshear.mechanics.bondline import along
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import hart_smith
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

NAME = "hart-smith-plastic"


def _k(core: Value, half: Value, slope: Value) -> Value:
    """K from the slope at the end. Lengths are multiplied by λ, stresses divided by τp."""
    return slope / (np.tanh(core) + half - core)


def _imbalance(core: Value, half: Value, slope: Value, spare: Value) -> Value:
    """What the core's trough takes from a fully plastic bond, less what the load leaves spare."""
    return _k(core, half, slope) * (core - np.tanh(core)) - spare


def solve(joint: Joint, load: Value, x: Array) -> Stresses:
    ends = hart_smith.end_loads(joint, load, NAME)
    joint.require("adhesive.shear_strength", "adhesive.shear_failure_strain")
    from scipy.optimize.elementwise import find_root  # slow to import, and needed here alone

    elastic = hart_smith.solve(joint, load, x)
    strength = joint.adhesive.shear_strength
    half, slope, mean = np.broadcast_arrays(
        ends.lam * joint.overlap / 2,
        ends.slope / (ends.lam * strength),
        load / (joint.overlap * strength),
    )
    spare = half * (1 - mean)
    elastic_peak = mean + slope * (1 / np.tanh(half) - 1 / half)
    yields = elastic_peak > 1
    root = find_root(_imbalance, (np.zeros_like(half), half), args=(half, slope, spare)).x
    core = np.where(spare <= 0, 0.0, np.where(np.isfinite(root), root, half))
    k, zone = _k(core, half, slope), half - core

    s = np.minimum(np.abs(along(ends.lam) * x - along(half)), along(core))
    cosh_ratio = np.exp(s - along(core)) * (1 + np.exp(-2 * s)) / along(1 + np.exp(-2 * core))
    # Past global yield no equilibrium exists; the mean shear is shown, and a caveat says so.
    plastic = along(strength * np.maximum(mean, 1)) * (1 - along(k) * (1 - cosh_ratio))
    strain = np.where(yields, 1 + k * zone * (np.tanh(core) + zone / 2), elastic_peak)
    return replace(
        elastic,
        shear=np.where(along(yields), plastic, elastic.shear),
        shear_strain=strain * strength / joint.adhesive.rigidity,
        mean_shear=mean * strength,
    )


MODEL = model.Model(
    name=NAME,
    range=clauses([phrase("hart-smith-plastic-range"), hart_smith.RANGE]),
    solve=solve,
    limits=hart_smith.limits,
    omits=phrase("omits-peel-failure"),
    elastic=False,
)
