"""One joint's finite-element model, to be asked for its state at any load."""

from dataclasses import replace

import numpy as np

from lapshear.errors import InputError, NotApplicableError, Problem
from lapshear.fem.banded import one_thread
from lapshear.fem.deck import write_deck
from lapshear.fem.elements import Block, interfaces, solids
from lapshear.fem.field import Field, nodal_von_mises
from lapshear.fem.kinematics import Linearised
from lapshear.fem.laws import Hooke, LawOfMaterial, MaterialLaw, Springs, TractionLaw
from lapshear.fem.mesh import Part, build_mesh
from lapshear.fem.newton import LoadPath
from lapshear.fem.options import FeOptions
from lapshear.fem.recovery import recover, second_free_ends
from lapshear.fem.scope import check_joint
from lapshear.fem.shapes import BOTTOM, TOP
from lapshear.fem.solution import Solution
from lapshear.fem.structure import Structure
from lapshear.fem.supports import hold
from lapshear.findings import decisive
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array

_DEFAULTS = FeOptions()


class FeModel:
    """Loads are tensile, in N per mm of width. Solved states are kept, so later loads are cheap.

    `adherend_law` makes each adherend's law from its material. `traction_law` replaces the
    interface element's linear springs.
    """

    def __init__(
        self,
        joint: Joint,
        options: FeOptions = _DEFAULTS,
        *,
        adherend_law: LawOfMaterial = Hooke,
        traction_law: TractionLaw | None = None,
    ) -> None:
        check_joint(joint, options, own_traction_law=traction_law is not None)
        self.joint, self.options = joint, options
        self.mesh = build_mesh(joint, options)
        self._supports = hold(
            self.mesh, symmetric=joint.kind == "single-strap", clamped=options.clamped
        )
        made_of = (joint.adherend, joint.second_adherend, joint.adhesive, joint.adhesive)
        self._materials = {part: made_of[part] for part in Part if part in self.mesh.part}
        self._solid_laws: dict[Part, MaterialLaw] = {
            part: (adherend_law if part <= Part.SECOND else Hooke)(material, options.plane_stress)
            for part, material in self._materials.items()
            if not (part is Part.ADHESIVE and options.interface)
        }
        self._blocks = {part: self._block(part, traction_law) for part in self._materials}
        self._path = LoadPath(
            Structure(list(self._blocks.values()), self._supports),
            [self._nominal_stress(part) for part in self._blocks],
        )

    @property
    def node_count(self) -> int:
        return len(self.mesh.nodes)

    def stresses(self, load_per_width: float) -> Stresses:
        """`end_moments` are positive where they stretch the bonded face."""
        return recover(self.joint, self._solve(load_per_width))

    def centre_stress(self, load_per_width: float) -> float:
        """|N|/h + 6|M|/h² in the strap, at the middle of the gap."""
        if self.joint.kind != "single-strap":
            raise NotApplicableError(decisive("no-strap-centre"))
        return float(second_free_ends(self._solve(load_per_width)).stress[1])

    def field(self, load_per_width: float) -> Field:
        u = self._displacements(load_per_width)
        solid = np.isin(self.mesh.part, list(self._solid_laws))
        von_mises = [
            nodal_von_mises(law, self._blocks[part].respond(u).strain)
            for part, law in self._solid_laws.items()
        ]
        return Field(
            nodes=self.mesh.nodes.copy(),
            displacement=u.reshape(-1, 2).copy(),
            elements=self.mesh.elements[solid],
            part=self.mesh.part[solid],
            von_mises=np.concatenate(von_mises),
        )

    def deck(self, load_per_width: float) -> str:
        """CalculiX/Abaqus input with this mesh, these supports and these options."""
        if self.options.interface:
            raise NotApplicableError(decisive("export-needs-solid-adhesive"))
        if any(type(law) is not Hooke for law in self._solid_laws.values()):
            raise NotApplicableError(decisive("export-needs-elastic-adherends"))
        load = _checked(load_per_width)
        return write_deck(self.mesh, self._supports, self._materials, self.options, load)

    def _block(self, part: Part, traction_law: TractionLaw | None) -> Block:
        nodes, elements = self.mesh.nodes, self.mesh.elements[self.mesh.span(part)]
        if part in self._solid_laws:
            block = solids(nodes, elements, self._solid_laws[part])
        else:
            if traction_law is None:
                adhesive, t_a = self.joint.adhesive, self.joint.bondline
                traction_law = Springs(adhesive.modulus / t_a, adhesive.rigidity / t_a)
            block = interfaces(nodes, elements[:, BOTTOM], elements[:, TOP], traction_law)
        if self.options.linear:
            return replace(block, kinematics=Linearised(block.kinematics))
        return block

    def _nominal_stress(self, part: Part) -> Array:
        """A unit load spread evenly over the adherends' section, at each integration point."""
        mesh, block = self.mesh, self._blocks[part]
        stress = np.zeros((len(block.weight), 3 if part in self._solid_laws else 2))
        if part <= Part.SECOND:
            y = mesh.nodes[mesh.elements, 1]
            height = (y[:, 6] - y[:, 4]) * (mesh.part <= Part.SECOND)
            filled = mesh.cells >= 0
            section = (height[mesh.cells] * filled).sum(axis=1)
            height[mesh.cells[filled]] = section[np.nonzero(filled)[0]]
            stress[:, 0] = np.repeat(1 / height[mesh.span(part)], 4)
        return stress

    def _displacements(self, load: float) -> Array:
        with one_thread():
            return self._path.displacements(_checked(load))

    def _solve(self, load: float) -> Solution:
        u = self._displacements(load)
        forces = np.zeros((*self.mesh.elements.shape, 2))
        axial_stress = np.zeros((len(forces), 4))
        for part, block in self._blocks.items():
            span, response = self.mesh.span(part), block.respond(u)
            if part in self._solid_laws:
                forces[span] = block.forces(response).reshape(-1, 8, 2)
                stretch = np.linalg.norm(response.D[:, 0], axis=1)
                axial_stress[span] = (stretch * response.stress[:, 0]).reshape(-1, 4)
            else:
                forces[span, BOTTOM + TOP] = block.forces(response).reshape(-1, 6, 2)
        displacement = u.reshape(-1, 2)
        positions = self.mesh.nodes + (0 if self.options.linear else displacement)
        return Solution(self.mesh, displacement, positions, forces, axial_stress)


def _checked(load: float) -> float:
    if not 0 <= load < np.inf:
        remedy = "Give a finite tensile load: the finite elements do not cover buckling."
        raise InputError(Problem("", "load is out of range", remedy, value=f"{load:g}"))
    return float(load)
