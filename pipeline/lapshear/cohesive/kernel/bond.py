"""The bond: at each pair of nodes, a spring between the two faces, in axes that turn with them."""

import math

import numpy as np

from lapshear.cohesive.kernel.banded import add_element, combined
from lapshear.cohesive.kernel.data import THETA, State, Structure, U, W, compiled, inlined
from lapshear.cohesive.kernel.law import respond

# A step may take a spring this share of the way to its separation at failure.
_STEP = 0.2


@compiled
def add_springs(
    joint: Structure, old: State, new: State, forces: np.ndarray, band: np.ndarray
) -> None:
    law, u = joint.law, new.displacement
    unit_1 = _STEP * 2 * law.toughness_1 / law.strength_1
    unit_2 = _STEP * 2 * law.toughness_2 / law.strength_2
    for s in range(len(joint.springs)):
        spring, e = joint.springs[s], len(joint.beams) + s
        first, second = joint.nodes[e, 0], joint.nodes[e, 1]
        upper, lower = u[first, THETA], u[second, THETA]
        (cos_a, sin_a), (cos_b, sin_b) = _cos_sin(upper), _cos_sin(lower)
        ax, ay = spring.upper * cos_a, spring.upper * sin_a
        bx, by = spring.lower * cos_b, spring.lower * sin_b
        dx = u[first, U] - u[second, U] + ay + by
        dy = u[first, W] - u[second, W] + (spring.upper - ax) + (spring.lower - bx) + spring.rise
        cos, sin = _cos_sin(spring.angle + (upper + lower) / 2)
        along, across = cos * dx + sin * dy, cos * dy - sin * dx
        slip, opening = along - spring.rise * spring.sin, across - spring.rise * spring.cos

        traction, area = new.tractions[s], spring.area
        d11, d12, d21, d22 = respond(law, opening, slip, old.tractions[s], traction)
        peel, shear = area * traction.peel, area * traction.shear
        # Derivatives of the distance between the faces, in fixed axes; then of opening and slip.
        t = (-cos, -sin, cos * ax + sin * ay, cos * bx + sin * by)
        n = (sin, -cos, cos * ay - sin * ax, cos * by - sin * bx)
        b1 = (n[0], n[1], n[2] - along / 2, n[3] - along / 2)
        b2 = (t[0], t[1], t[2] + across / 2, t[3] + across / 2)
        force = combined(peel, b1, shear, b2, 0.0, b2)

        # The stiffness is the material's, and the geometric one of the turning axes and of each
        # face that swings about its node. On the diagonal, those two partly cancel.
        by_peel = combined(area * d11, b1, area * d12, b2, 0.0, b2)
        by_shear = combined(area * d21, b1, area * d22, b2, 0.0, b2)
        turn = combined(shear / 2, n, -peel / 2, t, 0.0, t)
        both = -(shear * along + peel * across) / 4
        mixed = turn[2] + turn[3] + both
        geometric = (
            (0.0, 0.0, turn[0], turn[0]),
            (0.0, 0.0, turn[1], turn[1]),
            (turn[0], turn[1], both, mixed),
            (turn[0], turn[1], mixed, both),
        )
        stiffness = (
            combined(b1[0], by_peel, b2[0], by_shear, 1.0, geometric[0]),
            combined(b1[1], by_peel, b2[1], by_shear, 1.0, geometric[1]),
            combined(b1[2], by_peel, b2[2], by_shear, 1.0, geometric[2]),
            combined(b1[3], by_peel, b2[3], by_shear, 1.0, geometric[3]),
        )
        add_element(forces, band, first, second, force, stiffness)

        gauge, part_1, part_2 = new.gauges[e], max(opening, 0.0) / unit_1, slip / unit_2
        gauge.value = math.sqrt(part_1 * part_1 + part_2 * part_2)
        weight = 1 / gauge.value if gauge.value > 0 and traction.damage < 1 else 0.0
        gauge.by_u, gauge.by_w, gauge.by_first, gauge.by_second = combined(
            weight * part_1 / unit_1, b1, weight * part_2 / unit_2, b2, 0.0, b2
        )


@inlined
def _cos_sin(angle: float) -> tuple[float, float]:
    """By their series where those are exact to 10⁻¹³."""
    if abs(angle) < 0.2:
        a2 = angle * angle
        cos = 1 - a2 * (1 / 2 - a2 * (1 / 24 - a2 * (1 / 720 - a2 / 40320)))
        return cos, angle * (1 - a2 * (1 / 6 - a2 * (1 / 120 - a2 * (1 / 5040 - a2 / 362880))))
    return math.cos(angle), math.sin(angle)
