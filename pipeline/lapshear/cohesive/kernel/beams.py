"""The adherends: two-node beams with shear deformation, exact for any rotation, made of fibres.

The strains are those of the chord: ε = l/L − 1, γ = φ − (θ₁ + θ₂)/2 and κ = (θ₂ − θ₁)/L, where the
chord has the length l and has turned by φ.
"""

import math

import numpy as np

from lapshear.cohesive.kernel.data import HALF_BAND, State, Structure, compiled

# A step may raise ln(elastic strain + surface strain) by this much in a beam that can yield.
_STEP = 0.35


@compiled
def add_beams(
    joint: Structure, old: State, new: State, forces: np.ndarray, band: np.ndarray
) -> None:
    u, held = new.displacement, len(joint.last)
    curves, heights, old_fibres, new_fibres = joint.curves, joint.fibres, old.fibres, new.fibres
    for e in range(len(joint.beams)):
        beam, at = joint.beams[e], joint.unknowns[e]
        before, section, length = old.sections[e], new.sections[e], beam.length
        du, dw = u[at[3]] - u[at[0]], u[at[4]] - u[at[1]]
        dx, dy = beam.dx + du, beam.dy + dw
        chord = math.sqrt(dx * dx + dy * dy)
        cos, sin = dx / chord, dy / chord
        stretch = (du * (dx + beam.dx) + dw * (dy + beam.dy)) / (length * (chord + length))
        strain = stretch - new.level[1] * beam.swelling
        turned = math.atan2(beam.dx * dw - beam.dy * du, beam.dx * dx + beam.dy * dy)
        gamma = turned - (u[at[2]] + u[at[5]]) / 2
        kappa = (u[at[5]] - u[at[2]]) / length
        surface = abs(strain) + abs(kappa) * beam.depth / 2

        if before.yielded or surface > beam.elastic_strain:
            axial, coupled, bending = _fibres(
                beam, strain, kappa, before, section, curves, heights, old_fibres, new_fibres, e
            )
        else:
            axial, coupled = beam.modulus * beam.thickness, 0.0
            bending = axial * beam.depth**2 / 12
            section.force, section.moment = axial * strain, bending * kappa
            section.stored = (section.force * strain + section.moment * kappa) / 2
            section.dissipated, section.fibre_stress, section.yielded = 0.0, 0.0, False
        force, moment, shear = section.force, section.moment, beam.shear_stiffness * gamma
        section.stored += shear * gamma / 2

        # L·∂ε, l·∂φ, L·∂κ and ∂(φ − γ) by the six unknowns.
        r = (-cos, -sin, 0.0, cos, sin, 0.0)
        z = (sin, -cos, 0.0, -sin, cos, 0.0)
        bend = (0.0, 0.0, -1.0, 0.0, 0.0, 1.0)
        mean = (0.0, 0.0, 0.5, 0.0, 0.0, 0.5)

        yields = math.isfinite(beam.elastic_strain)
        new.gauges[e] = math.log1p(surface / beam.elastic_strain) / _STEP
        weight = 1 / (_STEP * (beam.elastic_strain + surface) * length) if yields else 0.0
        by_strain = math.copysign(weight, strain)
        by_kappa = math.copysign(weight, kappa) * beam.depth / 2
        twist = length * shear / chord**2
        for i in range(6):
            new.gradients[e, i] = by_strain * r[i] + by_kappa * bend[i]
            if at[i] == held:
                continue
            slide = length * (z[i] / chord - mean[i])
            forces[at[i]] += force * r[i] + moment * bend[i] + shear * slide
            by_r = (axial * r[i] + coupled * bend[i]) / length - twist * z[i]
            by_bend = (coupled * r[i] + bending * bend[i]) / length
            by_mean = beam.shear_stiffness * slide
            by_z = (by_mean + force * z[i]) / chord - twist * r[i]
            for j in range(6):
                if at[j] != held:
                    stiffness = by_r * r[j] + by_z * z[j] + by_bend * bend[j] - by_mean * mean[j]
                    band[at[i], HALF_BAND + at[j] - at[i]] += stiffness


@compiled
def _fibres(
    beam: np.record,
    strain: float,
    kappa: float,
    before: np.record,
    section: np.record,
    curves: np.ndarray,
    heights: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    e: int,
) -> tuple[float, float, float]:
    """Sums the fibres into `section`, and returns ∂N/∂ε, ∂N/∂κ and ∂M/∂κ.

    With isotropic hardening the return needs no iteration: a fibre that yields stands on its
    tensile curve at the strain `accumulated plastic strain + |trial stress| / E`.
    """
    modulus, c, k = beam.modulus, beam.part, 0
    force = moment = axial = coupled = bending = stored = work = highest = 0.0
    for f in range(len(heights)):
        y, share = heights[f, 0] * beam.depth, heights[f, 1] * beam.thickness
        plastic, accumulated, flow = 0.0, 0.0, modulus * beam.elastic_strain
        if before.yielded:
            was = old[e, f]
            plastic, accumulated, flow = was.plastic_strain, was.accumulated, was.flow_stress
        stress, slope = modulus * (strain + y * kappa - plastic), modulus
        if abs(stress) > flow:
            reached = accumulated + abs(stress) / modulus
            while k > 0 and curves[c, 0, k] > reached:
                k -= 1
            while k < curves.shape[2] - 2 and curves[c, 0, k + 1] < reached:
                k += 1
            slope = (curves[c, 1, k + 1] - curves[c, 1, k]) / (
                curves[c, 0, k + 1] - curves[c, 0, k]
            )
            hardened = curves[c, 1, k] + slope * (reached - curves[c, 0, k])
            flowed = (abs(stress) - hardened) / modulus
            work += share * flowed * (flow + hardened) / 2
            plastic += math.copysign(flowed, stress)
            accumulated, flow = accumulated + flowed, hardened
            stress = math.copysign(hardened, stress)
        now = new[e, f]
        now.plastic_strain, now.accumulated, now.flow_stress = plastic, accumulated, flow
        highest = max(highest, abs(stress))
        force += share * stress
        moment += share * stress * y
        stored += share * stress * stress
        axial += share * slope
        coupled += share * slope * y
        bending += share * slope * y * y
    section.force, section.moment, section.stored = force, moment, stored / (2 * modulus)
    section.dissipated, section.yielded = before.dissipated + work, True
    section.fibre_stress = highest
    return axial, coupled, bending
