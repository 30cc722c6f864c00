"""The adherends: two-node beams with shear deformation, exact for any rotation, made of fibres.

The strains are those of the chord: ε = l/L − 1, γ = φ − (θ₁ + θ₂)/2 and κ = (θ₂ − θ₁)/L, where the
chord has the length l and has turned by φ.
"""

import math

import numpy as np

from lapshear.cohesive.kernel.banded import add_element
from lapshear.cohesive.kernel.data import THETA, State, Structure, U, W, compiled, inlined

# A step may raise ln(elastic strain + surface strain) by this much in a beam that can yield.
STRAIN_STEP = 0.35


@compiled
def add_beams(
    joint: Structure, old: State, new: State, forces: np.ndarray, band: np.ndarray
) -> None:
    u, heating = new.displacement, new.level[0].heating
    for e in range(len(joint.beams)):
        beam, first, second = joint.beams[e], joint.nodes[e, 0], joint.nodes[e, 1]
        before, section, length = old.sections[e], new.sections[e], beam.length
        du, dw = u[second, U] - u[first, U], u[second, W] - u[first, W]
        dx, dy = beam.dx + du, beam.dy + dw
        chord = math.sqrt(dx * dx + dy * dy)
        cos, sin = dx / chord, dy / chord
        stretch = (du * (dx + beam.dx) + dw * (dy + beam.dy)) / (length * (chord + length))
        strain = stretch - heating * beam.swelling
        turned = _angle(beam.dx * dw - beam.dy * du, beam.dx * dx + beam.dy * dy)
        gamma = turned - (u[first, THETA] + u[second, THETA]) / 2
        kappa = (u[second, THETA] - u[first, THETA]) / length
        surface = abs(strain) + abs(kappa) * beam.depth / 2

        if before.yielded or surface > beam.elastic_strain:
            curve, was, now = joint.curves[beam.part], old.fibres[e], new.fibres[e]
            axial, coupled, bending = _fibres(
                beam, strain, kappa, before, section, curve, joint.fibres, was, now
            )
        else:
            axial, coupled = beam.modulus * beam.thickness, 0.0
            bending = axial * beam.depth * beam.depth / 12
            section.force, section.moment = axial * strain, bending * kappa
            section.stored = (section.force * strain + section.moment * kappa) / 2
            section.dissipated, section.fibre_stress, section.yielded = 0.0, 0.0, False
        force, moment, shear = section.force, section.moment, beam.shear_stiffness * gamma
        section.stored += shear * gamma / 2

        # The stiffness is first written for motions along the chord (r) and across it (z).
        lever, sliding = length / chord, beam.shear_stiffness * length
        across = shear * lever
        rr, rz, zz = axial / length, -across / chord, (sliding / chord + force) / chord
        rt, zt, tt = coupled / length, -sliding / (2 * chord), bending / length
        uu = cos * cos * rr - 2 * cos * sin * rz + sin * sin * zz
        uw = cos * sin * (rr - zz) + (cos * cos - sin * sin) * rz
        ww = rr + zz - uu
        ua, ub = -cos * rt - sin * zt, cos * rt - sin * zt
        wa, wb = -sin * rt + cos * zt, sin * rt + cos * zt
        aa, ab = sliding / 4 + tt, sliding / 4 - tt
        couple = shear * length / 2
        add_element(
            forces,
            band,
            first,
            second,
            (
                force * cos - across * sin,
                force * sin + across * cos,
                -moment - couple,
                moment - couple,
            ),
            ((uu, uw, ua, ub), (uw, ww, wa, wb), (ua, wa, aa, ab), (ub, wb, ab, aa)),
        )

        # The gauge is infinite in a beam that cannot yield, and its gradient zero.
        gauge = new.gauges[e]
        gauge.value = beam.elastic_strain + surface
        weight = 1 / (STRAIN_STEP * gauge.value * length)
        by_strain = math.copysign(weight, strain)
        by_kappa = math.copysign(weight, kappa) * beam.depth / 2
        gauge.by_u, gauge.by_w = by_strain * cos, by_strain * sin
        gauge.by_first, gauge.by_second = -by_kappa, by_kappa


@inlined
def _angle(across: float, along: float) -> float:
    """atan2, by its series where that is exact to 10⁻¹²."""
    if abs(across) < 0.1 * along:
        t = across / along
        t2 = t * t
        return t * (1 - t2 * (1 / 3 - t2 * (1 / 5 - t2 * (1 / 7 - t2 / 9))))
    return math.atan2(across, along)


@inlined
def _fibres(
    beam: np.record,
    strain: float,
    kappa: float,
    before: np.record,
    section: np.record,
    curve: np.ndarray,
    heights: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
) -> tuple[float, float, float]:
    """Sums the fibres into `section`, and returns ∂N/∂ε, ∂N/∂κ and ∂M/∂κ.

    With isotropic hardening the return needs no iteration: a fibre that yields stands on its
    tensile curve at the strain `accumulated plastic strain + |trial stress| / E`.
    """
    modulus, depth, thickness, has_history = (
        beam.modulus,
        beam.depth,
        beam.thickness,
        before.yielded,
    )
    compliance, elastic_limit = 1 / modulus, modulus * beam.elastic_strain
    force = moment = axial = coupled = bending = stored = work = highest = 0.0
    for f in range(len(heights)):
        y, share, now = heights[f, 0] * depth, heights[f, 1] * thickness, new[f]
        plastic, accumulated, flow = 0.0, 0.0, elastic_limit
        if has_history:
            was = old[f]
            plastic, accumulated, flow = was.plastic_strain, was.accumulated, was.flow_stress
        stress, slope = modulus * (strain + y * kappa - plastic), modulus
        size = abs(stress)
        if size > flow:
            reached, k = accumulated + size * compliance, np.int64(now.piece)
            while curve[np.uint64(k)].strain > reached and k > 0:
                k -= 1
            while curve[np.uint64(k + 1)].strain < reached:  # the last begins at infinity
                k += 1
            now.piece, piece = k, curve[np.uint64(k)]
            slope = piece.slope
            hardened = piece.stress + slope * (reached - piece.strain)
            flowed = (size - hardened) * compliance
            work += share * flowed * (flow + hardened)
            plastic += math.copysign(flowed, stress)
            accumulated, flow, size = accumulated + flowed, hardened, hardened
            stress = math.copysign(hardened, stress)
        now.plastic_strain, now.accumulated, now.flow_stress = plastic, accumulated, flow
        highest = size if size > highest else highest
        force += share * stress
        moment += share * stress * y
        stored += share * stress * stress
        axial += share * slope
        coupled += share * slope * y
        bending += share * slope * y * y
    section.force, section.moment, section.stored = force, moment, stored * compliance / 2
    section.dissipated, section.yielded = before.dissipated + work / 2, True
    section.fibre_stress = highest
    return axial, coupled, bending
