"""Failure criteria. To add one, write its function and list it in BOND_CRITERIA.

Each gives a utilisation: 1 at failure, and roughly in proportion to the load.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.findings import decisive
from lapshear.mechanics.adherend import first_known
from lapshear.mechanics.bondline import along
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value


def at_ends(joint: Joint) -> Array:
    """Where a closed form's stresses peak."""
    return along(joint.overlap) * np.array([0.0, 1.0])


@dataclass(frozen=True)
class Criterion:
    """`part` is what fails; `points` is where a closed form must be evaluated to judge it."""

    name: str
    utilisation: Callable[[Joint, Stresses], Value]
    part: str = "adhesive"
    points: Callable[[Joint], Array] = at_ends


def _peel(stresses: Stresses) -> Array:
    if stresses.peel is None:
        raise NotApplicableError(decisive("no-peel-stress"))
    return stresses.peel


def hill_index(joint: Joint, stresses: Stresses) -> Value:
    """χ = (σ/σ_f)² + (τ/τ_f)² at its worst point (Sandu et al. 2010, Eq. 31)."""
    peel = _peel(stresses)
    joint.require("adhesive.tensile_strength", "adhesive.shear_strength")
    normal = peel / along(joint.adhesive.tensile_strength)
    return (normal**2 + (stresses.shear / along(joint.adhesive.shear_strength)) ** 2).max(axis=-1)


def _max_shear(joint: Joint, stresses: Stresses) -> Value:
    joint.require("adhesive.shear_strength")
    return stresses.peak_shear / joint.adhesive.shear_strength


def _max_peel(joint: Joint, stresses: Stresses) -> Value:
    peak = _peel(stresses).max(axis=-1)
    joint.require("adhesive.tensile_strength")
    return peak / joint.adhesive.tensile_strength


def _shear_strain(joint: Joint, stresses: Stresses) -> Value:
    """The failure strain is reached at the ends, or the whole bond yields first."""
    strain = stresses.shear_strain / joint.adhesive.shear_failure_strain
    return np.maximum(strain, stresses.mean_shear / joint.adhesive.shear_strength)


def _filler(joint: Joint, stresses: Stresses) -> Value:
    joint.require("adhesive.tensile_strength")
    return stresses.filler_stress / joint.adhesive.tensile_strength


HILL = Criterion("hill", lambda joint, stresses: np.sqrt(hill_index(joint, stresses)))
MAX_SHEAR = Criterion("max-shear", _max_shear)
MAX_PEEL = Criterion("max-peel", _max_peel)
SHEAR_STRAIN = Criterion("shear-strain", _shear_strain)
FILLER = Criterion("filler-stress", _filler, "gap filler")
BOND_CRITERIA = (HILL, MAX_SHEAR, MAX_PEEL)


def point_stress(length: Value) -> Criterion:
    """Shear reaches the strength at `length` from an end, or at mid-overlap if that is nearer."""

    def points(joint: Joint) -> Array:
        distance = np.minimum(length, joint.overlap / 2)
        return np.stack([distance, joint.overlap - distance], axis=-1)

    return Criterion("point-stress", _max_shear, points=points)


def adherend_stress(name: str, strengths: tuple[str, ...], part: str) -> Criterion:
    """An adherend's surface stress, with bending, reaches the first known of `strengths`.

    `part` is "adherend" for the first adherend and any other name for the second.
    """
    first = part == "adherend"

    def utilisation(joint: Joint, stresses: Stresses) -> Value:
        limit = first_known(joint.adherend if first else joint.second_adherend, strengths)
        if limit is None:
            owner = "adherend" if first or joint.adherend_2 is None else "adherend_2"
            raise MissingInputError([f"{owner} {' or '.join(strengths)}"])
        return (stresses.adherend_stress if first else stresses.adherend_2_stress) / limit

    return Criterion(name, utilisation, part)


def first_of(name: str, criteria: tuple[Criterion, ...], part: str) -> Criterion:
    """Failure by whichever of `criteria` is reached first."""

    def utilisation(joint: Joint, stresses: Stresses) -> Value:
        each = [criterion.utilisation(joint, stresses) for criterion in criteria]
        return np.max(np.broadcast_arrays(*each), axis=0)

    return Criterion(name, utilisation, part)
