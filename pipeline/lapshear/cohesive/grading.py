"""Where the nodes go: close together wherever the bond softens or an adherend forms a hinge."""

from dataclasses import dataclass

import numpy as np

from lapshear.cohesive.kernel.data import Law
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

# Element sizes, as shares of the length over which a stress decays.
_AT_END, _AT_CRACK = 0.2, 0.4
# Element sizes in an adherend that may yield in bending, as shares of its thickness.
_HINGE_AT_END, _HINGE_AT_CRACK = 0.1, 0.25
# Each element is this much longer than its neighbour.
_GROWTH_IN_BOND, _GROWTH_IN_ARM = 0.15, 0.3
_FEWEST, _MOST = 12, 1500


@dataclass(frozen=True)
class Sizes:
    """Of the elements: at the bond's ends, where a crack runs, and at most."""

    end: float
    crack: float
    largest: float
    fineness: float


def sizes_of(joint: Joint, law: Law, bends: tuple[bool, bool], fineness: float) -> Sizes:
    """From the decay rates of two beams on springs, while these are elastic and as they soften."""
    axial = flexural = shear = 0.0
    hinge = np.inf
    for (material, whole), bent in zip(joint.parts, bends, strict=False):
        thickness = whole / joint.bonds
        axial += (4 if bent else 1) / (material.modulus * thickness)
        if bent:
            flexural += 12 / ((material.flexural_modulus or material.modulus) * thickness**3)
            shear += 1.2 / (material.rigidity * thickness)
            hinge = min(hinge, thickness if material.yield_strength else np.inf)

    def rates(normal: float, tangential: float) -> tuple[float, float]:
        peel = max((normal * flexural / 4) ** 0.25, (normal * shear) ** 0.5)
        return peel, (tangential * axial) ** 0.5

    elastic = rates(law.stiffness_1, law.stiffness_2)
    soft = rates(
        _softening(law.stiffness_1, law.strength_1, law.toughness_1),
        _softening(law.stiffness_2, law.strength_2, law.toughness_2),
    )
    largest = min(joint.overlap / _FEWEST, _AT_CRACK / 2 / soft[1])
    crack = min(_AT_CRACK / max(soft), _HINGE_AT_CRACK * hinge, largest)
    end = min(_AT_END / max(elastic), _HINGE_AT_END * hinge, crack)
    least = joint.overlap / _MOST
    return Sizes(
        end / fineness, max(crack, least) / fineness, max(largest, least) / fineness, fineness
    )


def _softening(stiffness: float, strength: float, toughness: float) -> float:
    """The falling branch's slope."""
    return strength / (2 * toughness / strength - strength / stiffness)


def along_bond(overlap: float, sizes: Sizes, reach: float) -> Array:
    """Nodes that resolve a crack up to `reach` from either end."""
    growth = _GROWTH_IN_BOND / sizes.fineness
    half, x = overlap / 2, [0.0]
    while x[-1] < half:
        near = min(sizes.end + growth * x[-1], sizes.crack)
        x.append(x[-1] + min(near + growth * max(x[-1] - reach, 0), sizes.largest))
    side = np.array(x) * half / x[-1]
    return np.r_[side, overlap - side[-2::-1]]


def along_arm(length: float, sizes: Sizes) -> Array:
    """Distances from the bond's end, without that end itself."""
    ratio = 1 + _GROWTH_IN_ARM / sizes.fineness
    count = max(2, int(np.ceil(np.log1p(length / sizes.end * (ratio - 1)) / np.log(ratio))))
    distances = ratio ** np.arange(1, count + 1) - 1
    return distances * length / distances[-1]
