"""The failure loads of an array of joints."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lapshear.cohesive.assumptions import completed
from lapshear.errors import ConvergenceError
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Peaks:
    """Loads per width, in the joints' shape. Where `load` is NaN, `why_not` says why.

    `first_damage` and `first_yield` are NaN where they do not come before the failure.
    `shear_share` is mode II's share of the energy that the bond has dissipated by then.
    """

    load: Array
    mode: np.ndarray
    shear_share: Array
    first_damage: Array
    first_yield: Array
    why_not: np.ndarray


def peaks(joints: Joint, clamped: bool = True, fineness: float = 1.0) -> Peaks:
    """The dimensions, the temperature change and the materials' properties may all be arrays."""
    from lapshear.cohesive.solution import solve

    joints, _ = completed(joints)
    shape = shape_of(joints)
    numbers = {
        name: np.full(shape, np.nan)
        for name in ("load", "shear_share", "first_damage", "first_yield")
    }
    mode, why_not = np.full(shape, "", dtype=object), np.full(shape, "", dtype=object)
    for index, joint in each(joints):
        try:
            found = solve(joint, clamped, fineness)
        except ConvergenceError as error:
            why_not[index] = str(error)
            continue
        mode[index] = found.mode
        for name, values in numbers.items():
            values[index] = getattr(found, name)
    return Peaks(mode=mode, why_not=why_not, **numbers)


def _arrays(holder: Joint | Material) -> dict[str, Any]:
    values = {one.name: getattr(holder, one.name) for one in fields(holder)}
    values.pop("stress_strain", None)
    return {name: v for name, v in values.items() if isinstance(v, np.ndarray | list | tuple)}


def _materials(joints: Joint) -> dict[str, Material]:
    return {name: value for name, value in vars(joints).items() if isinstance(value, Material)}


def shape_of(joints: Joint) -> tuple[int, ...]:
    holders = (joints, *_materials(joints).values())
    return np.broadcast_shapes(*(np.shape(v) for one in holders for v in _arrays(one).values()))


def each(joints: Joint) -> Iterator[tuple[tuple[int, ...], Joint]]:
    """Each single joint and its index. They are copies, since the whole was checked already."""
    shape = shape_of(joints)

    def picked(holder: Any, index: tuple[int, ...]) -> Any:
        one = copy(holder)
        for name, values in _arrays(holder).items():
            vars(one)[name] = float(np.broadcast_to(values, shape)[index])
        return one

    for index in np.ndindex(shape):
        joint = picked(joints, index)
        vars(joint).update({n: picked(one, index) for n, one in _materials(joints).items()})
        yield index, joint
