"""Runs the kernel on one joint, and reads its record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.cohesive import kernel
from lapshear.cohesive.grading import Mesh
from lapshear.cohesive.kernel import data
from lapshear.cohesive.modes import AFTER_YIELDING, FRACTURE, RUPTURE
from lapshear.cohesive.structure import Layout, W, build
from lapshear.errors import ConvergenceError
from lapshear.findings import Quantity, decisive
from lapshear.mechanics.adherend import known_section_load, surface_stress
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array

# Where a crack outruns the fine part of the mesh, that is made this much longer.
_LONGER = 3
# Each spring that breaks leaves a tooth in the path. Higher teeth than these halve the elements
# at the crack; teeth that outlast that are the joint's own.
_ROUGHNESS = {1: 0.012, 2: 0.025, 4: np.inf}
# A path that is lost is tried again with other steps, which meet its corners differently.
_STEPS = (1.4, 0.9, 0.5, 0.25)
_MOST_POINTS = 20_000


@dataclass(frozen=True)
class Solution:
    """A joint's path. Loads are for the whole joint, per unit width."""

    joint: Joint
    layout: Layout
    record: data.Record
    ending: int

    @property
    def load(self) -> float:
        """The peak, or the load at which an adherend breaks."""
        if self.ending != data.RUPTURE:
            return float(self.loads[self.record.counts[1]])
        limit = known_section_load(self.joint, "tensile_strength", "yield_strength")
        return float(min(self.record.events[data.BREAK] * self.joint.bonds, limit))

    @property
    def first_damage(self) -> float:
        """NaN where it does not come before the peak; so too `first_yield`."""
        load = self._event(data.DAMAGE)  # an evenly stressed bond softens at its very peak
        return load if self.ending == data.RUPTURE else float(np.fmin(load, self.load))

    @property
    def first_yield(self) -> float:
        return self._event(data.YIELD)

    @property
    def at_limit(self) -> tuple[float, float]:
        """Where each adherend's surface reaches its allowable stress, or else yields."""
        return self._event(data.LIMIT_1), self._event(data.LIMIT_2)

    def _event(self, event: int) -> float:
        load, peak = self.record.events[event], self.points["load"][self.record.counts[1]]
        return float(load * self.joint.bonds) if load < peak else np.nan

    @property
    def mode(self) -> str:
        if self.ending == data.RUPTURE:
            return RUPTURE
        return AFTER_YIELDING if self.first_yield <= self.load else FRACTURE

    @property
    def shear_share(self) -> float:
        """Mode II's share of the energy that the bond has dissipated at the peak."""
        bond, area = self.record.tractions[-1], self.layout.structure.springs["area"]
        opening, shear = bond["dissipated_1"] @ area, bond["dissipated_2"] @ area
        if not opening + shear:  # it softens at the peak itself, so the stored energy tells
            law = self.layout.structure.law
            opening = np.maximum(bond["peel"], 0) ** 2 @ area / law.stiffness_1
            shear = bond["shear"] ** 2 @ area / law.stiffness_2
        return np.nan if self.ending == data.RUPTURE else float(shear / (opening + shear))

    @property
    def unresolved(self) -> bool:
        """Whether the crack ran so far that its elements had to be too long."""
        return self.ending == data.PEAK and self.layout.shortfall > 1.5

    @property
    def broken_part(self) -> int:
        """0 or 1: the adherend that is nearer its strength at the peak."""
        beams, sections = self.layout.structure.beams, self.record.sections[-1]
        stress = surface_stress(sections["force"], sections["moment"], beams["thickness"])
        used = np.maximum(
            stress / beams["surface_strength"], sections["force"] / beams["ultimate_force"]
        )
        return int(np.argmax(used) >= self.layout.first_beams)

    @property
    def points(self) -> np.ndarray:
        """The path of the modelled part of the joint, with its energies."""
        return self.record.points[: self.record.counts[0]]

    @property
    def loads(self) -> Array:
        loads = self.points["load"] * self.joint.bonds
        return np.r_[loads[:-1], self.load] if self.ending == data.RUPTURE else loads

    @property
    def elongations(self) -> Array:
        """Between the grips, from the unloaded joint at its temperature."""
        moved = self.points["displacement"] - self.points["displacement"][0]
        return moved * (2 if self.joint.kind in STRAP_KINDS else 1)

    def damage(self, row: int = -1) -> Array:
        return self.record.tractions[row]["damage"].copy()

    def stresses(self, row: int = -1) -> Stresses:
        """At one of the loads that were asked for, or at the peak; NaN if that was not reached."""
        structure, record = self.layout.structure, self.record
        split = self.layout.first_beams
        bond, sections, beams = record.tractions[row], record.sections[row], structure.beams
        elastic = surface_stress(abs(sections["force"]), sections["moment"], beams["thickness"])
        stress = np.maximum(np.minimum(elastic, beams["yield_strength"]), sections["fibre_stress"])
        sideways = record.displacements[row][self.layout.unknowns[:, W]]
        flat = self.joint.kind == "bonded-strip"
        known = 1.0 if record.kept[row] else np.nan
        return Stresses(
            x=structure.springs["x"].copy(),
            shear=-known * bond["shear"],
            peel=None if flat else known * bond["peel"],
            adherend_stress=known * stress[:split].max(),
            adherend_2_stress=None if self.joint.has_rigid_base else known * stress[split:].max(),
            deflection=None if flat else known * np.abs(sideways).max(),
        )


def solve(
    joint: Joint,
    clamped: bool,
    fineness: float = 1.0,
    fall_to: float | None = 1.0,
    loads: Sequence[float] = (),
) -> Solution:
    """Follows one completed joint down to `fall_to` of its peak, keeping the states at `loads`.

    With `fall_to` None it stops at the last of those.
    `fineness` divides the elements and the steps. Raises ConvergenceError where no peak is found.
    """
    mesh = Mesh(fineness)
    steps = list(_STEPS)
    highest = 0.0
    while steps:
        layout = build(joint, clamped, mesh)
        structure = layout.structure
        can_refine = layout.shortfall * mesh.crack_division < 0.7
        roughness = _ROUGHNESS[mesh.crack_division] if can_refine else np.inf
        request = data.Request(
            steps[0] / fineness, roughness, fall_to or np.inf, np.array(loads, float) / joint.bonds
        )
        record = data.blank_record(structure, request, _MOST_POINTS)
        states = tuple(data.blank_state(structure) for _ in range(3))
        ending = kernel.follow(structure, request, states, record, data.blank_scratch(structure))
        solution = Solution(joint, layout, record, ending)
        if ending in (data.PEAK, data.RUPTURE, data.STOPPED):
            return solution
        if ending == data.BROKE_UNLOADED:
            raise ConvergenceError(decisive("temperature-alone-breaks"))
        if ending == data.CRACK_TOO_LONG:
            mesh = replace(mesh, reach=_longer_reach(mesh.reach, structure, states))
        elif ending == data.TOO_ROUGH:
            mesh = replace(mesh, crack_division=2 * mesh.crack_division)
        else:
            highest = max(highest, solution.loads.max())
            steps.pop(0)
    raise ConvergenceError(decisive("load-path-lost", load=Quantity(highest, "N/mm")))


def _longer_reach(
    reach: tuple[int, int], structure: data.Structure, states: tuple[data.State, ...]
) -> tuple[int, int]:
    """Longer at the end whose crack has outrun it; at both, unless that is clearly one."""
    broken = np.any([state.tractions["damage"] == 1 for state in states], axis=0)
    coarse = structure.springs["coarse"]
    outran = [(np.logical_and.accumulate(broken[::way]) & coarse[::way]).any() for way in (1, -1)]
    first, second = (_LONGER if one or not any(outran) else 1 for one in outran)
    return reach[0] * first, reach[1] * second
