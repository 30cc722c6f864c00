"""The cohesive law: triangular softening with one damage variable that never falls.

With δ₁ the opening (zero in compression) and δ₂ the slip,
    q² = (k₁δ₁/σ_f)² + (k₂δ₂/τ_f)²          damage starts at q = 1,
    r  = (½k₁δ₁²/G_Ic + ½k₂δ₂²/G_IIc) / q²   is the share of the toughness stored by then,
    d  = (1 − 1/q) / (1 − r)                  is 1 where G_I/G_Ic + G_II/G_IIc = 1.
"""

import math

import numpy as np

from lapshear.cohesive.kernel.data import Law, inlined


@inlined
def respond(
    law: Law, opening: float, slip: float, old: np.record, new: np.record
) -> tuple[float, float, float, float]:
    """Writes the tractions and the history to `new`; returns ∂(peel, shear)/∂(opening, slip)."""
    k1, k2, open_by = law.stiffness_1, law.stiffness_2, max(opening, 0.0)
    peel, shear = k1 * open_by, k2 * slip
    energy_1, energy_2 = peel * open_by / 2, shear * slip / 2
    q2 = (peel / law.strength_1) ** 2 + (shear / law.strength_2) ** 2
    q = math.sqrt(q2)
    damage, by_opening, by_slip, spent = old.damage, 0.0, 0.0, 0.0
    if q > 1 and damage < 1:
        r = (energy_1 / law.toughness_1 + energy_2 / law.toughness_2) / q2
        trial = (1 - 1 / q) / (1 - r)
        if trial > damage:
            damage = min(trial, 1.0)
            # ∫ q² dd along this ray, over the present q².
            spent = (1 / (1 - damage * (1 - r)) - 1 / (1 - old.damage * (1 - r))) / (1 - r) / q2
            if trial < 1:
                by_q = (1 / q - 2 * trial * r) / (q2 * (1 - r))
                by_energy = trial / (q2 * (1 - r))
                by_opening = peel * (by_q * k1 / law.strength_1**2 + by_energy / law.toughness_1)
                by_slip = shear * (by_q * k2 / law.strength_2**2 + by_energy / law.toughness_2)
    intact = 1 - damage
    normal = k1 * intact if opening > 0 else k1
    new.damage, new.onset = damage, q
    new.peel, new.shear = normal * opening, intact * shear
    new.stored = (new.peel * opening + new.shear * slip) / 2
    new.dissipated_1 = old.dissipated_1 + spent * energy_1
    new.dissipated_2 = old.dissipated_2 + spent * energy_2
    return (
        normal - peel * by_opening,
        -peel * by_slip,
        -shear * by_opening,
        intact * k2 - shear * by_slip,
    )
