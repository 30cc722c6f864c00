"""Thermal mismatch along the seam, which is the joint's width. Plane models cannot see it.

Along the seam the two adherends are bars that would expand unequally, joined by the bond in shear:
Volkersen's shear lag, with no load. The bond's ends at the joint's two sides take the mismatch.
"""

import numpy as np

from lapshear.mechanics.joint import Joint


def energy_release_rate(joint: Joint, shear_modulus: float, shear_strength: float) -> float:
    """G = S·(Δε² − ε²) / 2 in N/mm, at the seam's ends.

    Δε is the mismatch strain, and ε what the bond has not taken up of it by the seam's middle.
    S is the two bars' stiffness in series, for a unit of overlap. The bond passes on no more force
    than an elastic one, nor than its strength allows.
    """
    mismatch = abs(joint.mismatch_strain)
    if not mismatch:
        return 0.0
    compliance = sum(joint.bonds / (material.modulus * t) for material, t in joint.parts)
    stiffness = _sheet_taking_part(joint) / joint.overlap / compliance
    decay = np.sqrt(shear_modulus / joint.bondline / stiffness) * joint.width / 2
    elastic = mismatch * 2 * np.exp(-decay) / (1 + np.exp(-2 * decay))  # Δε / cosh
    left = max(elastic, mismatch - shear_strength * joint.width / 2 / stiffness)
    return float(stiffness * (mismatch**2 - left**2) / 2)


def _sheet_taking_part(joint: Joint) -> float:
    """The length of sheet, from its tip, that is as stiff along the seam as the whole sheet.

    The sheet beyond the overlap resists too, as far as half the seam's length away. It is a beam of
    that depth h, pulled at e from its axis: h / (1 + 12·e²/h²).
    """
    beyond = (
        joint.width / 2 if joint.free_length is None else min(joint.free_length, joint.width / 2)
    )
    depth = joint.overlap + beyond
    return depth / (1 + 3 * (beyond / depth) ** 2)
