"""Where the nodes go: close together wherever the bond softens or an adherend forms a hinge."""

import math
from dataclasses import dataclass

import numpy as np

from lapshear.cohesive.kernel.data import Law
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

# Element sizes, as shares of the length over which a stress decays.
_AT_END, _AT_CRACK = 0.2, 0.5
# The same for shear all along the bond: between elastic adherends, and between yielding ones.
_SLIP = {False: 0.2, True: 0.1}
# Over an element at a tapered tip, the thickness changes by this share.
_AT_TIP = 0.02
# Element sizes in an adherend that may yield in bending, as shares of its thickness.
_HINGE_AT_END, _HINGE_AT_CRACK = 0.1, 0.4
# Each element is this much longer than its neighbour.
_GROWTH_IN_BOND, _GROWTH_IN_ARM = 0.15, 0.35
# Elements along the bond: at least, and at most where a crack runs and away from it.
_FEWEST, _MOST_AT_CRACK, _MOST_BETWEEN = 12, 800, 50
# A crack is resolved while it has this many fine elements ahead of it.
_AHEAD = 4


@dataclass(frozen=True)
class Mesh:
    """`fineness` divides all elements; `crack_division` the first `reach` from each end."""

    fineness: float = 1.0
    reach: tuple[int, int] = (16, 16)
    crack_division: int = 1


@dataclass(frozen=True)
class Sizes:
    """Of the elements: at the bond's ends, where a crack runs (up to `reach`), and at most.

    A crack needs the fine elements to run on `ahead` of it.
    `shortfall` is the smallest size that can be afforded at the crack, over the size it asks for.
    """

    end: float
    crack: float
    largest: float
    reach: tuple[float, float]
    ahead: float
    fineness: float
    shortfall: float


def sizes_of(joint: Joint, law: Law, bends: tuple[bool, bool], load: float, mesh: Mesh) -> Sizes:
    """From the decay rates of two beams on springs, while these are elastic and as they soften."""
    falling = (
        _softening(law.stiffness_1, law.strength_1, law.toughness_1),
        _softening(law.stiffness_2, law.strength_2, law.toughness_2),
    )
    whole, at_tip = (
        _beams(joint, bends, np.inf),
        _beams(joint, bends, joint.tip_thickness or np.inf),
    )
    soft, elastic = whole.rates(*falling), at_tip.rates(law.stiffness_1, law.stiffness_2)
    yields = load * joint.bonds > (known_section_load(joint, "yield_strength") or np.inf)
    slipping = min(joint.overlap / _FEWEST, _SLIP[yields] / soft[1])
    if any(bends):
        # A nearly brittle bond softens over a short length only, which must still hold a node.
        peel, shear = whole.rates(law.stiffness_1, law.stiffness_2)
        brittle = max(2 * peel * falling[0] / law.stiffness_1, shear * falling[1] / law.stiffness_2)
        crack = min(_AT_CRACK / max(soft), _HINGE_AT_CRACK * whole.hinge, slipping, 1 / brittle)
        unit = crack
    else:  # between bars it softens over a length of many elements
        slipping = crack = slipping / 2
        unit = 3 * crack
    end = min(_AT_END / max(elastic), _HINGE_AT_END * at_tip.hinge, _at_tip(joint))
    reach = (mesh.reach[0] * unit, mesh.reach[1] * unit)
    affordable = min(sum(reach), joint.overlap) / _MOST_AT_CRACK
    shortfall, crack = affordable / crack, max(crack / mesh.crack_division, affordable)
    largest = max(slipping, crack, joint.overlap / _MOST_BETWEEN)
    fine = mesh.fineness
    elements = (min(end, crack) / fine, crack / fine, largest / fine)
    return Sizes(*elements, reach, _AHEAD * unit, fine, shortfall)


@dataclass(frozen=True)
class _Beams:
    """The summed compliances of both parts, and the thinner of those that can form a hinge."""

    axial: float
    flexural: float
    shear: float
    hinge: float

    def rates(self, normal: float, tangential: float) -> tuple[float, float]:
        """How fast peel and shear decay, per mm, on springs of these stiffnesses."""
        peel = max((normal * self.flexural / 4) ** 0.25, (normal * self.shear) ** 0.5)
        return peel, (tangential * self.axial) ** 0.5


def _beams(joint: Joint, bends: tuple[bool, bool], most_thickness: float) -> _Beams:
    axial = flexural = shear = 0.0
    hinge = np.inf
    for (material, carrying), bent in zip(joint.parts, bends, strict=False):
        thickness = min(carrying / joint.bonds, most_thickness)
        axial += (4 if bent else 1) / (material.modulus * thickness)
        if bent:
            flexural += 12 / ((material.flexural_modulus or material.modulus) * thickness**3)
            shear += 1.2 / (material.rigidity * thickness)
            hinge = min(hinge, thickness if material.yield_strength else np.inf)
    return _Beams(axial, flexural, shear, hinge)


def _at_tip(joint: Joint) -> float:
    thickest = max(thickness for _, thickness in joint.parts)
    return _AT_TIP * joint.overlap * (joint.tip_thickness or np.inf) / thickest


def _softening(stiffness: float, strength: float, toughness: float) -> float:
    """The falling branch's slope."""
    return strength / (2 * toughness / strength - strength / stiffness)


@dataclass(frozen=True)
class Nodes:
    """Along the bond. A crack that breaks the spring of a `coarse` one has outrun the mesh."""

    x: Array
    coarse: np.ndarray


def along_bond(overlap: float, sizes: Sizes, halved: bool) -> Nodes:
    """Nodes that resolve a crack for some way from either end; if `halved`, up to the middle."""
    growth, half = _GROWTH_IN_BOND / sizes.fineness, overlap / 2

    def to_the_middle(own: float, other: float) -> Array:
        x = [0.0]
        while x[-1] < half:
            near = min(sizes.end + growth * x[-1], sizes.crack)
            beyond = max(min(x[-1] - own, overlap - x[-1] - other), 0)
            x.append(x[-1] + min(near + growth * beyond, sizes.largest))
        return np.array(x) * half / x[-1]

    x = to_the_middle(*sizes.reach)
    if not halved:
        x = np.concatenate([x, overlap - to_the_middle(*sizes.reach[::-1])[-2::-1]])
    left, right = (reach - sizes.ahead for reach in sizes.reach)
    return flagged(x, left, overlap - right, sizes)


def flagged(x: Array, start: float, end: float, sizes: Sizes) -> Nodes:
    """Those from `start` to `end` are coarse, unless the mesh is fine all the way between them."""
    between = (x > start) & (x < end)
    is_fine = not (between[1:] & (x[1:] - x[:-1] > 1.3 * sizes.crack)).any()
    return Nodes(x, np.zeros_like(between) if is_fine else between)


def across_gap(length: float, sizes: Sizes, fine_at: tuple[bool, bool] = (True, True)) -> Array:
    """Distances from 0 to `length`, for elements that grow away from a crack at either end."""
    growth, x = _GROWTH_IN_BOND / sizes.fineness, [0.0]
    while x[-1] < length:
        behind, ahead = x[-1], (length - x[-1]) / (1 + growth)
        away = min(behind if fine_at[0] else np.inf, ahead if fine_at[1] else np.inf)
        x.append(x[-1] + min(sizes.crack + growth * away, sizes.largest))
    return np.array(x) * length / x[-1]


def along_arm(length: float, sizes: Sizes) -> Array:
    """Distances from the bond's end, without that end itself."""
    ratio = 1 + _GROWTH_IN_ARM / sizes.fineness
    count = max(2, math.ceil(math.log1p(length / sizes.end * (ratio - 1)) / math.log(ratio)))
    distances = ratio ** np.arange(1, count + 1) - 1
    return distances * length / distances[-1]
