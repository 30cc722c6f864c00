"""Runs the kernel on one joint, and reads its record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.cohesive.grading import Mesh
from lapshear.cohesive.kernel import data
from lapshear.cohesive.modes import AFTER_YIELDING, FRACTURE, RUPTURE
from lapshear.cohesive.stages import Stage, follow
from lapshear.cohesive.structure import Layout, build, is_point_symmetric
from lapshear.errors import ConvergenceError
from lapshear.findings import Quantity, decisive
from lapshear.mechanics.adherend import known_section_load, surface_stress
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array

# Where a crack outruns the fine part of a mesh that stays, that is made this much longer.
_LONGER = 3
# Each spring that breaks leaves a tooth in the path. Higher teeth than these halve the elements
# at the crack; teeth that outlast that are the joint's own.
_ROUGHNESS = {1: 0.012, 2: 0.025, 4: np.inf}


@dataclass(frozen=True)
class Shortcuts:
    """Half of a balanced lap; a fine mesh that moves with the crack; and leaps of that crack."""

    symmetry: bool = True
    moving_mesh: bool = True
    leaps: bool = True

    def within(self, allowed: "Shortcuts") -> "Shortcuts":
        return Shortcuts(
            self.symmetry and allowed.symmetry,
            self.moving_mesh and allowed.moving_mesh,
            self.leaps and allowed.leaps,
        )


ALL_SHORTCUTS = Shortcuts()
WHOLE_MODEL = Shortcuts(symmetry=False, moving_mesh=False, leaps=False)

# A path that is lost is tried again with other steps, which meet its corners differently, and
# with no more than these shortcuts.
_TRIES = (
    (1.4, ALL_SHORTCUTS),
    (0.9, ALL_SHORTCUTS),
    (0.5, Shortcuts(leaps=False)),
    (1.4, WHOLE_MODEL),
    (0.9, WHOLE_MODEL),
    (0.5, WHOLE_MODEL),
    (0.25, WHOLE_MODEL),
)


@dataclass(frozen=True)
class Solution:
    """A joint's path. Loads are for the whole joint, per unit width.

    `record` is that of the last stage. `kept` has, for each load that was asked for and then for
    the peak, the stage that holds its state, or None if it was not reached.
    """

    joint: Joint
    record: data.Record
    ending: int
    kept: tuple[Stage | None, ...]
    layout: Layout

    @property
    def load(self) -> float:
        """The peak, or the load at which an adherend breaks."""
        if self.ending != data.RUPTURE:
            return self._peak * self.joint.bonds
        limit = known_section_load(self.joint, "tensile_strength", "yield_strength")
        return float(min(self.record.events["load"][data.BREAK] * self.joint.bonds, limit))

    @property
    def _peak(self) -> float:
        return float(self.record.progress["peak"][0])

    def _stage(self, row: int) -> Stage:
        return self.kept[row] or Stage(self.layout, self.record)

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
        first, second = self._event(data.LIMIT_1), self._event(data.LIMIT_2)
        if self.layout.structure.halved:  # each row of beams is a part of both adherends
            first = second = float(np.fmin(first, second))
        return first, second

    def _event(self, event: int) -> float:
        load = float(self.record.events["load"][event])
        return load * self.joint.bonds if load < self._peak else np.nan

    @property
    def mode(self) -> str:
        if self.ending == data.RUPTURE:
            return RUPTURE
        return AFTER_YIELDING if self.first_yield <= self.load else FRACTURE

    @property
    def shear_share(self) -> float:
        """Mode II's share of the energy that the bond has dissipated at the peak."""
        layout, record = self._stage(-1)
        bond, area = record.tractions[-1], layout.structure.springs["area"]
        opening, shear = bond["dissipated_1"] @ area, bond["dissipated_2"] @ area
        if not opening + shear:  # it softens at the peak itself, so the stored energy tells
            law = layout.structure.law
            opening = np.maximum(bond["peel"], 0) ** 2 @ area / law.stiffness_1
            shear = bond["shear"] ** 2 @ area / law.stiffness_2
        if self.ending == data.RUPTURE or not opening + shear:
            return np.nan
        return float(shear / (opening + shear))

    @property
    def unresolved(self) -> bool:
        """Whether the crack ran so far that its elements had to be too long."""
        return self.ending == data.PEAK and self.layout.sizes.shortfall > 1.5

    @property
    def broken_part(self) -> int:
        """0 or 1: the adherend that is nearer its strength at the peak."""
        layout, record = self._stage(-1)
        if layout.structure.halved:
            return 0
        beams, sections = layout.structure.beams, record.sections[-1]
        stress = surface_stress(sections["force"], sections["moment"], beams["thickness"])
        used = np.maximum(
            stress / beams["surface_strength"], sections["force"] / beams["ultimate_force"]
        )
        return int(np.argmax(used) >= layout.first_beams)

    @property
    def points(self) -> np.ndarray:
        """The path of the modelled part of the joint, with its energies."""
        return self.record.points[: self.record.progress["points"][0]]

    @property
    def loads(self) -> Array:
        loads = self.points["load"] * self.joint.bonds
        return np.r_[loads[:-1], self.load] if self.ending == data.RUPTURE else loads

    @property
    def elongations(self) -> Array:
        """Between the grips, from the unloaded joint at its temperature."""
        moved = self.points["displacement"] - self.points["displacement"][0]
        return moved * (2 if self.joint.kind in STRAP_KINDS or self.layout.structure.halved else 1)

    def _along_bond(self, values: Array) -> Array:
        """Over the whole overlap, from the values at the modelled springs."""
        return np.concatenate([values, values[-2::-1] if self.layout.structure.halved else []])

    def damage(self, row: int = -1) -> Array:
        return self._along_bond(self._stage(row).record.tractions[row]["damage"])

    def stresses(self, row: int = -1) -> Stresses:
        """At one of the loads that were asked for, or at the peak; NaN if that was not reached."""
        layout, record = self._stage(row)
        structure, split = layout.structure, layout.first_beams
        bond, sections, beams = record.tractions[row], record.sections[row], structure.beams
        elastic = surface_stress(abs(sections["force"]), sections["moment"], beams["thickness"])
        stress = np.maximum(np.minimum(elastic, beams["yield_strength"]), sections["fibre_stress"])
        first, second = (stress, stress) if structure.halved else (stress[:split], stress[split:])
        x = self._along_bond(structure.springs["x"])
        x[len(bond) :] = self.joint.overlap - x[len(bond) :]
        flat = self.joint.kind == "bonded-strip"
        known = 1.0 if self.kept[row] else np.nan
        return Stresses(
            x=x,
            shear=-known * self._along_bond(bond["shear"]),
            peel=None if flat else known * self._along_bond(bond["peel"]),
            adherend_stress=known * first.max(),
            adherend_2_stress=None if self.joint.has_rigid_base else known * second.max(),
            deflection=None if flat else known * np.abs(record.displacements[row, :, data.W]).max(),
        )


def solve(
    joint: Joint,
    clamped: bool,
    fineness: float = 1.0,
    fall_to: float | None = 1.0,
    loads: Sequence[float] = (),
    shortcuts: Shortcuts = ALL_SHORTCUTS,
) -> Solution:
    """Follows one completed joint down to `fall_to` of its peak, keeping the states at `loads`.

    With `fall_to` None it stops at the last of those.
    `fineness` divides the elements and the steps. Raises ConvergenceError where no peak is found.
    """
    mesh, highest = Mesh(fineness), 0.0
    tries = list(dict.fromkeys((step, shortcuts.within(most)) for step, most in _TRIES))
    moves = True
    while tries:
        step, taken = tries[0]
        layout = build(joint, clamped, mesh, taken.symmetry and is_point_symmetric(joint))
        can_refine = layout.sizes.shortfall * mesh.crack_division < 0.7
        roughness = _ROUGHNESS[mesh.crack_division] if can_refine else np.inf
        request = data.Request(
            step / fineness, roughness, fall_to or np.inf, np.array(loads, float) / joint.bonds
        )
        path = follow(layout, request, moves and taken.moving_mesh, taken.leaps)
        layout, record = path.stages[-1]
        if path.ending in (data.PEAK, data.RUPTURE, data.STOPPED):
            kept = [path.stage_with(row) for row in range(len(loads) + 1)]
            if path.leapt_over:  # the cracks at those loads are found spring by spring
                lower, slowly = loads[: path.leapt_over], replace(shortcuts, leaps=False)
                exact = solve(joint, clamped, fineness, None, lower, slowly).kept[:-1]
                kept[: len(lower)] = [one or other for one, other in zip(exact, kept, strict=False)]
            return Solution(joint, record, path.ending, tuple(kept), layout)
        if path.ending == data.BROKE_UNLOADED:
            raise ConvergenceError(decisive("temperature-alone-breaks"))
        if path.ending == data.CRACK_TOO_LONG:
            moves, mesh = False, replace(mesh, reach=_longer_reach(mesh.reach, layout, path.states))
        elif path.ending == data.TOO_ROUGH:
            mesh = replace(mesh, crack_division=2 * mesh.crack_division)
        else:
            highest = max(highest, float(record.progress["peak"][0]) * joint.bonds)
            tries.pop(0)
    raise ConvergenceError(decisive("load-path-lost", load=Quantity(highest, "N/mm")))


def _longer_reach(
    reach: tuple[int, int], layout: Layout, states: tuple[data.State, ...]
) -> tuple[int, int]:
    """Longer at the end whose crack has outrun it; at both, unless that is clearly one."""
    broken = np.any([state.tractions["damage"] == 1 for state in states], axis=0)
    coarse = layout.structure.springs["coarse"]
    outran = [(np.logical_and.accumulate(broken[::way]) & coarse[::way]).any() for way in (1, -1)]
    either = layout.structure.halved or not any(outran)
    first, second = (_LONGER if one or either else 1 for one in outran)
    return reach[0] * first, reach[1] * second
