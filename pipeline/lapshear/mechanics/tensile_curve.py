"""What a measured stress-strain curve says about its material."""

from typing import Any, NoReturn

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.mechanics.values import Array

PROOF_STRAIN = 0.002
# A measured curve may run this far above the line of the modulus.
_STIFFER = 1.25
# A first point that is not at the origin lies on the elastic line only below this strain.
_ELASTIC_STRAIN = 0.03


def _refuse(message: str, remedy: str, point: Any = None) -> NoReturn:
    value = None if point is None else f"{point[0]:g}, {point[1]:g}"
    raise InputError(Problem("", f"stress_strain {message}", remedy, value=value))


def up_to_strength(curve: Any) -> tuple[Array, Array]:
    """The strains and stresses from past the origin to the highest stress; necking is left off."""
    points = np.array([point for point in curve if point[0] > 0])
    top = len(points) - int(np.argmax(points[::-1, 1]))
    return points[:top, 0], points[:top, 1]


def properties(curve: Any, modulus: float | None) -> dict[str, Any]:
    """The material's fields that follow from the curve, itself as tuples among them."""
    points = _checked(curve)
    strain, stress = up_to_strength(points)
    if modulus is None:
        modulus = float((stress / strain).max())
    if (steep := (stress > _STIFFER * modulus * strain) & (stress > 0.1 * stress[-1])).any():
        remedy = "Give the total strain, not the plastic part, and check the modulus."
        _refuse("is stiffer than the modulus", remedy, (strain[steep][0], stress[steep][0]))
    plastic = np.maximum.accumulate(strain - stress / modulus)
    yields = plastic[-1] > PROOF_STRAIN
    return {
        "stress_strain": tuple(map(tuple, points.tolist())),
        "modulus": modulus,
        "yield_strength": float(np.interp(PROOF_STRAIN, plastic, stress)) if yields else None,
        "tensile_strength": float(stress[-1]),
        "ultimate_strain": float(strain[-1]),
    }


def _checked(curve: Any) -> Array:
    example = "Write [[strain, stress], ...], such as [[0.002, 400], [0.1, 520]]."
    try:
        points = np.array(curve, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        _refuse("is not a list of two or more pairs", example)
    for before, point in zip([(-1.0, 0.0), *points], points, strict=False):
        origin = not point.any()
        if not (origin or ((point > 0).all() and np.isfinite(point).all())):
            _refuse("has a point that is not above zero", f"{example} Strains are total.", point)
        if point[0] <= before[0]:
            _refuse("has a strain that does not rise", "List the points by rising strain.", point)
    if points[-1, 0] > 2 or points[points[:, 0] > 0][0, 0] > _ELASTIC_STRAIN:
        remedy = "Strains are fractions: write 0.002 or '0.2 %', and begin at the elastic limit."
        _refuse("looks like per cent, or like stress before strain", remedy, points[-1])
    return points
