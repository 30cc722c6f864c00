"""The failure loads of an array of joints."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass, fields
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from lapshear.cohesive.assumptions import completed
from lapshear.errors import ConvergenceError
from lapshear.findings import NOTHING
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array
from lapshear.threads import thread_count

if TYPE_CHECKING:
    from lapshear.cohesive.solution import Solution

_PORTION = 100


@dataclass(frozen=True)
class Peaks:
    """Loads per width, in the joints' shape. Where `load` is NaN, `why_not` has the finding.

    `first_damage` and `first_yield` are NaN where they do not come before the failure.
    `shear_share` is mode II's share of the energy that the bond has dissipated by then.
    The last three are as in `Solution`; `at_limit` has a first axis for the two adherends.
    """

    load: Array
    mode: np.ndarray
    shear_share: Array
    first_damage: Array
    first_yield: Array
    why_not: np.ndarray
    broken_part: np.ndarray
    at_limit: Array
    unresolved: np.ndarray


def peaks(joints: Joint, clamped: bool = True, fineness: float = 1.0) -> Peaks:
    """The dimensions, the temperature change and the materials' properties may all be arrays."""
    from lapshear.cohesive.solution import solve

    def attempt(joint: Joint) -> "Solution | ConvergenceError":
        try:
            return solve(joint, clamped, fineness)
        except ConvergenceError as error:
            return error

    joints, _ = completed(joints)
    shape = shape_of(joints)
    if not shape:  # calibration asks for hundreds of single joints, from threads of its own
        return gathered((attempt(one) for _, one in each(joints, shape)), shape)
    with ThreadPoolExecutor(thread_count()) as pool:  # the kernel leaves Python's lock
        return gathered(_in_portions(pool, attempt, (one for _, one in each(joints, shape))), shape)


def _in_portions(pool: ThreadPoolExecutor, work: Callable, items: Iterator) -> Iterator:
    """Like `pool.map`, without holding every joint's solution at once."""
    while portion := list(islice(items, _PORTION)):
        yield from pool.map(work, portion)


def gathered(solutions: "Iterable[Solution | ConvergenceError]", shape: tuple[int, ...]) -> Peaks:
    numbers = ("load", "shear_share", "first_damage", "first_yield")
    result = Peaks(
        **{name: np.full(shape, np.nan) for name in numbers},
        mode=np.full(shape, "", dtype=object),
        why_not=np.full(shape, NOTHING, dtype=object),
        broken_part=np.zeros(shape, dtype=int),
        unresolved=np.zeros(shape, dtype=bool),
        at_limit=np.full((2, *shape), np.nan),
    )
    for index, one in zip(np.ndindex(shape), solutions, strict=True):
        if isinstance(one, ConvergenceError):
            result.why_not[index] = one.finding
            continue
        for name in (*numbers, "mode", "broken_part", "unresolved"):
            getattr(result, name)[index] = getattr(one, name)
        result.at_limit[:, *index] = one.at_limit
    return result


def _arrays(holder: Joint | Material) -> dict[str, Any]:
    values = {one.name: getattr(holder, one.name) for one in fields(holder)}
    values.pop("stress_strain", None)
    return {name: v for name, v in values.items() if isinstance(v, np.ndarray | list | tuple)}


def _materials(joints: Joint) -> dict[str, Material]:
    return {name: value for name, value in vars(joints).items() if isinstance(value, Material)}


def shape_of(joints: Joint) -> tuple[int, ...]:
    holders: list[Joint | Material] = [joints, *_materials(joints).values()]
    return np.broadcast_shapes(*(np.shape(v) for one in holders for v in _arrays(one).values()))


def each(joints: Joint, shape: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Joint]]:
    """Each single joint and its index. They are copies, since the whole was checked already."""

    def picked(holder: Any, index: tuple[int, ...]) -> Any:
        one = copy(holder)
        for name, values in _arrays(holder).items():
            vars(one)[name] = float(np.broadcast_to(values, shape)[index])
        return one

    for index in np.ndindex(shape):
        joint = picked(joints, index)
        vars(joint).update({n: picked(one, index) for n, one in _materials(joints).items()})
        yield index, joint
