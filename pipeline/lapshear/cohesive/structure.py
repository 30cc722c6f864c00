"""One joint as two rows of beams and the springs between them.

x is 0 where the first adherend enters the overlap; it lies on top, and is pulled along −x. A strap
joint ends at the middle of its gap. Of a double joint one bond is modelled, with half the inner
adherend, which symmetry keeps flat. A balanced single lap is the same after half a turn about its
centre, so it may be halved there.
"""

import math
from dataclasses import dataclass

import numpy as np

from lapshear.cohesive import grading, hardening
from lapshear.cohesive.kernel.data import BEAM, RIGID, SPRING, THETA, Law, Structure, U, W
from lapshear.mechanics.adherend import ADHEREND_LIMITS, first_known, known_section_load
from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array

_SHEAR_FACTOR = 5 / 6
_FIBRES = np.column_stack(np.polynomial.legendre.leggauss(12)) / 2
_ONE_FIBRE = np.array([[0.0, 1.0]])


@dataclass(frozen=True)
class Layout:
    """The structure, and what it was built from. `x` is each node's place along the joint.

    `rows` holds the nodes of each adherend, and `first_beams` counts the first one's beams.
    """

    joint: Joint
    clamped: bool
    sizes: grading.Sizes
    structure: Structure
    x: Array
    rows: tuple[np.ndarray, np.ndarray]

    @property
    def first_beams(self) -> int:
        return len(self.rows[0]) - 1

    def remeshed(self, bond: grading.Nodes) -> "Layout":
        old = self.structure
        return _laid_out(self.joint, self.clamped, old.halved, old.scale, self.sizes, bond)


def is_point_symmetric(joint: Joint) -> bool:
    alike = joint.second_thickness == joint.thickness and joint.second_adherend == joint.adherend
    return joint.kind == "single-lap" and alike


def law_of(joint: Joint) -> Law:
    glue = joint.adhesive
    values = (
        *(glue.modulus / joint.bondline, glue.shear_modulus / joint.bondline),
        *(glue.tensile_strength, glue.shear_strength, glue.toughness_1, glue.toughness_2),
    )
    return Law(*map(float, values))


def build(joint: Joint, clamped: bool, mesh: grading.Mesh, halved: bool = False) -> Layout:
    """`joint` is one completed joint."""
    law = law_of(joint)
    scale = _rough_failure_load(joint, law)
    sizes = grading.sizes_of(joint, law, _bends(joint), scale, mesh)
    bond = grading.along_bond(joint.overlap, sizes, halved)
    return _laid_out(joint, clamped, halved, scale, sizes, bond)


def _bends(joint: Joint) -> tuple[bool, bool]:
    return joint.kind in SINGLE_KINDS, joint.kind != "bonded-strip"


def _laid_out(
    joint: Joint,
    clamped: bool,
    halved: bool,
    scale: float,
    sizes: grading.Sizes,
    bond: grading.Nodes,
) -> Layout:
    strap, bends = joint.kind in STRAP_KINDS, _bends(joint)
    before = -grading.along_arm(joint.free_length, sizes)[::-1]
    beyond = joint.gap / 2 if strap else joint.free_length
    has_second_arm = not (halved or joint.has_rigid_base)
    after = joint.overlap + grading.along_arm(beyond, sizes) if has_second_arm else np.empty(0)
    # Nodes are numbered along the joint, in pairs over the bond, which keeps the band narrow.
    x = np.concatenate([before, bond.x.repeat(2), after])
    pairs = np.arange(len(before), len(x) - len(after), 2)
    first = np.concatenate([np.arange(len(before)), pairs])
    second = np.concatenate([pairs + 1, np.arange(pairs[-1] + 2, len(x))])
    y, thickness, slope = _shape(joint, x, first, second)

    supports = np.zeros((len(x), 3))
    for row, bent in zip((first, second), bends, strict=True):
        if not bent:
            supports[row, W:] = RIGID
    if joint.has_rigid_base:
        supports[second, U] = RIGID
    supports[0, W] = RIGID
    if clamped:
        supports[0, THETA] = RIGID
    if not halved:
        supports[-1, U] = RIGID
        supports[-1, THETA if strap else W] = RIGID
        if clamped:
            supports[-1, THETA] = RIGID

    materials = tuple(material for material, _ in joint.parts)
    rows, curves = (first, second)[: len(materials)], hardening.pieces_of(materials)
    beams = np.zeros(sum(len(row) - 1 for row in rows), BEAM)
    for i, (row, material) in enumerate(zip(rows, materials, strict=True)):
        own = beams[i * (len(first) - 1) :][: len(row) - 1]
        _fill_beams(own, material, x[row], y[row], thickness[row])
        own["part"], own["elastic_strain"] = i, curves["strain"][i, 0]
        own["swelling"] = _swelling(joint, material)
    springs, secant = np.zeros(len(pairs), SPRING), math.hypot(1, slope)
    edges = cell_edges(bond.x)
    springs["x"], springs["area"] = bond.x, (edges[1:] - edges[:-1]) * secant
    springs["upper"], springs["lower"] = thickness[pairs] / 2, thickness[pairs + 1] / 2
    springs["rise"], springs["coarse"] = joint.bondline * secant, bond.coarse
    springs["angle"], springs["cos"], springs["sin"] = math.atan(slope), 1 / secant, slope / secant

    nodes = np.empty((len(beams) + len(springs), 2), np.uint32)
    nodes[:, 0] = np.concatenate([*(row[:-1] for row in rows), pairs])
    nodes[:, 1] = np.concatenate([*(row[1:] for row in rows), pairs + 1])
    structure = Structure(
        beams=beams,
        springs=springs,
        nodes=nodes,
        supports=supports,
        law=law_of(joint),
        curves=curves,
        fibres=_FIBRES if any(bends) else _ONE_FIBRE,
        halved=halved,
        scale=scale,
    )
    return Layout(joint, clamped, sizes, structure, x, (first, second))


def cell_edges(x: Array) -> Array:
    """The ends of the stretch of bond that each spring stands for."""
    return np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])


def _shape(
    joint: Joint, x: Array, first: np.ndarray, second: np.ndarray
) -> tuple[Array, Array, float]:
    """Each node's height and thickness, and the bond's slope. The taper is that of `fem`."""
    h1, h2, tip = joint.thickness, joint.second_thickness or 0.0, joint.tip_thickness
    rise = min(h1, h2) - tip if tip and joint.kind in SINGLE_KINDS else 0.0
    other_tip = tip if tip and joint.kind != "bonded-strip" else h2
    along, slope = np.minimum(np.maximum(x / joint.overlap, 0), 1), rise / joint.overlap
    thickness, y = np.empty_like(x), rise * along
    thickness[first] = (h1 + along[first] * ((tip or h1) - h1)) / joint.bonds
    thickness[second] = other_tip + along[second] * (h2 - other_tip)
    y[first] += thickness[first] / 2 + joint.bondline * math.hypot(1, slope)
    y[second] -= thickness[second] / 2
    if joint.kind not in SINGLE_KINDS:  # a part that is kept flat is a straight bar
        y[first] = 0
    return y, thickness, slope


def _fill_beams(beams: np.ndarray, material: Material, x: Array, y: Array, at_nodes: Array) -> None:
    modulus, thickness = material.modulus, (at_nodes[1:] + at_nodes[:-1]) / 2
    dx, dy = x[1:] - x[:-1], y[1:] - y[:-1]
    flexural, length = material.flexural_modulus or modulus, np.hypot(dx, dy)
    beams["dx"], beams["dy"], beams["length"] = dx, dy, length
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


def _rough_failure_load(joint: Joint, law: Law) -> float:
    """The least of the bond's strength, its toughness in a long joint, and the adherend's force."""
    stiffness = min(material.modulus * thickness for material, thickness in joint.parts)
    section = known_section_load(joint, "tensile_strength", "yield_strength") or np.inf
    fracture = np.sqrt(2 * law.toughness_2 * stiffness / joint.bonds)
    return float(min(law.strength_2 * joint.overlap, fracture, section / joint.bonds))
