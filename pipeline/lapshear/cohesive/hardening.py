"""An adherend's tensile curve, as straight pieces from its elastic limit on."""

from functools import lru_cache

import numpy as np

from lapshear.cohesive.kernel.data import PIECE
from lapshear.mechanics.material import Material
from lapshear.mechanics.tensile_curve import up_to_strength
from lapshear.mechanics.values import Array

_PIECES = 32
# A level stretch keeps this share of the modulus, or the stiffness would be singular.
_LEAST_SLOPE = 1e-5


def is_ductile(material: Material) -> bool:
    return material.yield_strength is not None


def curve_of(material: Material) -> Array:
    """Rows of strains and of stresses; the last piece runs on for ever. Elastic: infinite."""
    modulus = material.modulus
    if material.stress_strain is not None:
        strain, stress = up_to_strength(material.stress_strain)
        stress = np.minimum.accumulate(stress[::-1])[::-1]  # an upper yield point is cut off
        strain, stress = np.r_[0, strain], np.r_[stress[0], stress]
    elif material.yield_strength is None:
        return np.full((2, 2), np.inf)
    elif material.tensile_strength is None:
        strain, stress = np.zeros(1), np.array([material.yield_strength])
    else:  # σ = σ_y·(ε/ε_y)ⁿ is straight on logarithmic axes
        share, start = np.linspace(0, 1, _PIECES + 1), material.yield_strength / modulus
        strain = start * (material.ultimate_strain / start) ** share
        stress = modulus * start * (material.tensile_strength / material.yield_strength) ** share
    strain, stress = np.r_[strain, strain[-1] + 1], np.r_[stress, stress[-1]]
    # No piece is steeper than the modulus, and none quite level.
    plastic = np.maximum.accumulate(np.maximum(strain - stress / modulus, 0))
    plastic += 1e-12 * np.arange(len(plastic))
    least = _LEAST_SLOPE * modulus * np.diff(plastic)
    stress = stress[0] + np.r_[0, np.cumsum(np.maximum(np.diff(stress), least))]
    return np.array([plastic + stress / modulus, stress])


@lru_cache(maxsize=64)
def pieces_of(materials: tuple[Material, ...]) -> np.ndarray:
    """A row for each material, filled up with pieces that begin at an infinite strain."""
    curves = [curve_of(material) for material in materials]
    table = np.zeros((len(curves), max(curve.shape[1] for curve in curves)), PIECE)
    table["strain"] = np.inf
    for row, (strain, stress) in zip(table, curves, strict=True):
        if np.isfinite(strain[0]):
            own = row[: len(strain) - 1]
            own["strain"], own["stress"] = strain[:-1], stress[:-1]
            own["slope"] = np.diff(stress) / np.diff(strain)
    return table


def flow_stress(pieces: np.ndarray, modulus: float, accumulated: Array) -> Array:
    """Of a ductile material, after this much plastic strain."""
    strain, stress, slope = (
        pieces[np.isfinite(pieces["strain"])][name] for name in PIECE.names or ()
    )
    strain, stress = (
        np.append(strain, strain[-1] + 1e3),
        np.append(stress, stress[-1] + 1e3 * slope[-1]),
    )
    return np.interp(accumulated, strain - stress / modulus, stress)
