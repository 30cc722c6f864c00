"""The bond: at each pair of nodes, a spring between the two faces, in axes that turn with them."""

import math

import numpy as np

from lapshear.cohesive.kernel.data import HALF_BAND, State, Structure, compiled
from lapshear.cohesive.kernel.law import respond

# A step may take a spring this share of the way to its separation at failure.
_STEP = 0.2


@compiled
def add_springs(
    joint: Structure, old: State, new: State, forces: np.ndarray, band: np.ndarray
) -> None:
    law, u, held = joint.law, new.displacement, len(joint.last)
    unit_1 = _STEP * 2 * law.toughness_1 / law.strength_1
    unit_2 = _STEP * 2 * law.toughness_2 / law.strength_2
    for s in range(len(joint.springs)):
        spring, e = joint.springs[s], len(joint.beams) + s
        at = joint.unknowns[e]
        upper, lower = u[at[2]], u[at[5]]
        ax, ay = spring.upper * math.cos(upper), spring.upper * math.sin(upper)
        bx, by = spring.lower * math.cos(lower), spring.lower * math.sin(lower)
        dx = u[at[0]] - u[at[3]] + ay + by
        dy = u[at[1]] - u[at[4]] + (spring.upper - ax) + (spring.lower - bx) + spring.rise
        angle = spring.angle + (upper + lower) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        along, across = cos * dx + sin * dy, cos * dy - sin * dx
        slip = along - spring.rise * math.sin(spring.angle)
        opening = across - spring.rise * math.cos(spring.angle)

        traction = new.tractions[s]
        d11, d12, d21, d22 = respond(law, opening, slip, old.tractions[s], traction)
        peel, shear = traction.peel, traction.shear
        # Derivatives of the distance between the faces, in fixed axes; and of the axes' angle.
        t = (cos, sin, cos * ax + sin * ay, -cos, -sin, cos * bx + sin * by)
        n = (-sin, cos, cos * ay - sin * ax, sin, -cos, cos * by - sin * bx)
        turn = (0.0, 0.0, 0.5, 0.0, 0.0, 0.5)

        part_1, part_2 = max(opening, 0.0) / unit_1, slip / unit_2
        gauge = math.sqrt(part_1**2 + part_2**2)
        weight = 1 / gauge if gauge > 0 and traction.damage < 1 else 0.0
        new.gauges[e] = gauge
        for i in range(6):
            b1, b2 = n[i] - along * turn[i], t[i] + across * turn[i]
            new.gradients[e, i] = weight * (part_1 / unit_1 * b1 + part_2 / unit_2 * b2)
            if at[i] == held:
                continue
            forces[at[i]] += spring.area * (peel * b1 + shear * b2)
            # The material's part and that of the turning axes, collected by their right factor.
            by_1, by_2 = b1 * d11 + b2 * d21, b1 * d12 + b2 * d22
            by_n, by_t = by_1 + shear * turn[i], by_2 - peel * turn[i]
            by_turn = by_2 * across - by_1 * along + shear * n[i] - peel * t[i]
            by_turn -= (shear * along + peel * across) * turn[i]
            for j in range(6):
                if at[j] != held:
                    stiffness = by_n * n[j] + by_t * t[j] + by_turn * turn[j]
                    band[at[i], HALF_BAND + at[j] - at[i]] += spring.area * stiffness
            if turn[i]:  # the face swings about its node
                band[at[i], HALF_BAND] += spring.area * (peel * t[i] - shear * n[i])
