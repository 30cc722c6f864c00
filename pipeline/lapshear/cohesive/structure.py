"""One joint as two rows of beams and the springs between them.

x is 0 where the first adherend enters the overlap; it lies on top, and is pulled along −x. A strap
joint ends at the middle of its gap. Of a double joint one bond is modelled, with half the inner
adherend, which symmetry keeps flat.
"""

from dataclasses import dataclass

import numpy as np

from lapshear.cohesive import grading, hardening
from lapshear.cohesive.kernel.data import BEAM, SPRING, Law, Structure
from lapshear.mechanics.adherend import ADHEREND_LIMITS, first_known, known_section_load
from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array

_SHEAR_FACTOR = 5 / 6
_FIBRES = np.column_stack(np.polynomial.legendre.leggauss(12)) / 2
_ONE_FIBRE = np.array([[0.0, 1.0]])
U, W, THETA = range(3)


@dataclass(frozen=True)
class Layout:
    """The structure, how many of its beams are the first adherend's, and each node's unknowns."""

    structure: Structure
    first_beams: int
    unknowns: np.ndarray
    shortfall: float


def law_of(joint: Joint) -> Law:
    glue = joint.adhesive
    values = (
        *(glue.modulus / joint.bondline, glue.shear_modulus / joint.bondline),
        *(glue.tensile_strength, glue.shear_strength, glue.toughness_1, glue.toughness_2),
    )
    return Law(*map(float, values))


def build(joint: Joint, clamped: bool, mesh: grading.Mesh) -> Layout:
    """`joint` is one completed joint."""
    law, strap = law_of(joint), joint.kind in STRAP_KINDS
    bends = (joint.kind in SINGLE_KINDS, joint.kind != "bonded-strip")
    scale = _rough_failure_load(joint, law)
    sizes = grading.sizes_of(joint, law, bends, scale, mesh)
    bond = grading.along_bond(joint.overlap, sizes)
    before = -grading.along_arm(joint.free_length, sizes)[::-1]
    after = joint.overlap + grading.along_arm(joint.gap / 2 if strap else joint.free_length, sizes)
    # Nodes are numbered along the joint, in pairs over the bond, which keeps the band narrow.
    pairs = len(before) + 2 * np.arange(len(bond))
    first = np.r_[np.arange(len(before)), pairs]
    second = np.r_[pairs + 1, pairs[-1] + 2 + np.arange(len(after))]
    x = np.r_[before, np.repeat(bond, 2), after]
    y, thickness, slope = _shape(joint, x, first, second)

    free = np.ones((len(x), 3), dtype=bool)
    free[first, W:], free[second, W:] = bends
    free[second, U] = not joint.has_rigid_base
    free[0, W] = free[-1, U] = False
    free[-1, W] &= strap
    free[0, THETA] &= not clamped
    free[-1, THETA] &= not (clamped or strap)
    held = int(free.sum())
    unknowns = np.where(free, np.cumsum(free).reshape(free.shape) - 1, held)

    rows = [first, second][: len(joint.parts)]
    curves = [hardening.curve_of(material) for material, _ in joint.parts]
    beams = np.zeros(sum(len(row) - 1 for row in rows), BEAM)
    for i, (row, (material, _)) in enumerate(zip(rows, joint.parts, strict=True)):
        own = beams[i * (len(first) - 1) :][: len(row) - 1]
        _fill_beams(own, material, x[row], y[row], thickness[row])
        own["part"], own["elastic_strain"] = i, curves[i][0, 0]
        own["swelling"] = _swelling(joint, material)
    springs = np.zeros(len(bond), SPRING)
    lengths = np.r_[0, np.diff(bond), 0]
    springs["x"], springs["area"] = bond, (lengths[1:] + lengths[:-1]) / 2 * np.hypot(1, slope)
    springs["upper"], springs["lower"] = thickness[pairs] / 2, thickness[pairs + 1] / 2
    springs["rise"], springs["angle"] = joint.bondline * np.hypot(1, slope), np.arctan(slope)
    springs["coarse"] = lengths[1:] > 1.3 * sizes.crack

    starts = np.concatenate([*(row[:-1] for row in rows), pairs])
    ends = np.concatenate([*(row[1:] for row in rows), pairs + 1])
    elements = np.hstack([unknowns[starts], unknowns[ends]])
    structure = Structure(
        beams=beams,
        springs=springs,
        unknowns=elements,
        last=_last_columns(elements, held),
        pulled=int(unknowns[0, U]),
        law=law,
        curves=hardening.side_by_side(curves),
        fibres=_FIBRES if any(bends) else _ONE_FIBRE,
        scale=scale,
    )
    return Layout(structure, len(first) - 1, unknowns, sizes.shortfall)


def _shape(
    joint: Joint, x: Array, first: np.ndarray, second: np.ndarray
) -> tuple[Array, Array, float]:
    """Each node's height and thickness, and the bond's slope. The taper is that of `fem`."""
    h1, h2, tip = joint.thickness, joint.second_thickness or 0.0, joint.tip_thickness
    rise = min(h1, h2) - tip if tip and joint.kind in SINGLE_KINDS else 0.0
    other_tip = tip if tip and joint.kind != "bonded-strip" else h2
    along, slope = np.clip(x / joint.overlap, 0, 1), rise / joint.overlap
    thickness, y = np.empty_like(x), rise * along
    thickness[first] = (h1 + along[first] * ((tip or h1) - h1)) / joint.bonds
    thickness[second] = other_tip + along[second] * (h2 - other_tip)
    y[first] += thickness[first] / 2 + joint.bondline * np.hypot(1, slope)
    y[second] -= thickness[second] / 2
    if joint.kind not in SINGLE_KINDS:  # a part that is kept flat is a straight bar
        y[first] = 0
    return y, thickness, slope


def _fill_beams(beams: np.ndarray, material: Material, x: Array, y: Array, at_nodes: Array) -> None:
    modulus, thickness = material.modulus, (at_nodes[1:] + at_nodes[:-1]) / 2
    flexural, length = material.flexural_modulus or modulus, np.hypot(np.diff(x), np.diff(y))
    beams["dx"], beams["dy"], beams["length"] = np.diff(x), np.diff(y), length
    beams["thickness"], beams["modulus"] = thickness, modulus
    beams["depth"] = thickness * np.sqrt(flexural / modulus)
    # The second term is the bending that a straight element cannot show (MacNeal 1978).
    slides = 1 / (_SHEAR_FACTOR * material.rigidity * thickness)
    beams["shear_stiffness"] = 1 / (slides + length**2 / (flexural * thickness**3))
    strength = material.tensile_strength or material.yield_strength or np.inf
    ductile = hardening.is_ductile(material)
    beams["yield_strength"] = material.yield_strength or np.inf
    # A brittle adherend's last limit is its rupture, which is an event of its own.
    beams["stress_limit"] = first_known(material, ADHEREND_LIMITS[:-1]) or np.inf
    beams["surface_strength"] = np.inf if ductile else strength
    beams["ultimate_force"] = strength * thickness if ductile else np.inf


def _swelling(joint: Joint, material: Material) -> float:
    """Only the mismatch stresses a joint, so strain is counted from the second part's."""
    if not joint.temperature_change or joint.adherend_2 is None:
        return 0.0
    return (material.expansion - joint.adherend_2.expansion) * joint.temperature_change


def _last_columns(elements: np.ndarray, held: int) -> np.ndarray:
    last = np.arange(held + 1)
    furthest = np.where(elements == held, 0, elements).max(axis=1)
    np.maximum.at(last, elements.min(axis=1), furthest)
    return np.maximum.accumulate(last[:held])


def _rough_failure_load(joint: Joint, law: Law) -> float:
    """The least of the bond's strength, its toughness in a long joint, and the adherend's force."""
    stiffness = min(material.modulus * thickness for material, thickness in joint.parts)
    section = known_section_load(joint, "tensile_strength", "yield_strength") or np.inf
    fracture = np.sqrt(2 * law.toughness_2 * stiffness / joint.bonds)
    return float(min(law.strength_2 * joint.overlap, fracture, section / joint.bonds))
