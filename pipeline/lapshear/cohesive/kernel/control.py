"""What a step prescribes, and how long it is (local parametrisation; Rheinboldt 1980).

Neither the load nor the elongation keeps rising through a snap-back. The spring that opens fastest
does, or the beam that yields fastest; so each step prescribes the gauge that moves most.
"""

import math

import numpy as np

from lapshear.cohesive.kernel.data import PLACES, State, Structure, compiled
from lapshear.cohesive.kernel.newton import BY_LOAD, rate

# A whole step may change the load by this share of itself, or of a third of the rough failure load.
_LOAD_STEP = 0.15


@compiled
def rates(
    joint: Structure, state: State, sense: float, leaders: np.ndarray, speeds: np.ndarray
) -> float:
    """Finds each place's fastest element along the tangent and its speed, and returns the highest.

    Speeds are in whole steps for a unit of load. `sense` is −1 where the load falls.
    """
    beams, middle = len(joint.beams), joint.springs[-1].x / 2
    for place in range(PLACES):
        leaders[place], speeds[place] = BY_LOAD, 0.0
    highest = 1 / _load_step(joint, state)
    speeds[3] = highest if state.stable[0] else 0.0
    for e in range(len(joint.unknowns)):
        place = 2 if e < beams else int(joint.springs[e - beams].x > middle)
        speed = sense * rate(joint, state, e, state.tangent)
        if speed > speeds[place]:
            leaders[place], speeds[place], highest = e, speed, max(highest, speed)
    return highest


@compiled
def _load_step(joint: Structure, state: State) -> float:
    return _LOAD_STEP * max(state.level[0], joint.scale / 3)


@compiled
def leading(speeds: np.ndarray, failures: int) -> int:
    """The fastest place; after two failed tries, each in turn."""
    best = 0
    for place in range(PLACES):
        if speeds[place] > speeds[best]:
            best = place
    other = (best + max(failures - 1, 0)) % PLACES
    return other if speeds[other] > 0 else best


@compiled
def travelled(joint: Structure, old: State, new: State) -> float:
    """The length of a step that was taken, in whole steps."""
    beams = len(joint.beams)
    most = abs(new.level[0] - old.level[0]) / _load_step(joint, old)
    for e in range(len(joint.unknowns)):
        if e < beams or new.tractions[e - beams].damage < 1:
            most = max(most, new.gauges[e] - old.gauges[e])
    return most


@compiled
def nearness(joint: Structure, state: State) -> tuple[float, float, float, float, float]:
    """How near damage, yield, rupture and the two stress limits are; each is 1 where it begins.

    A ductile adherend breaks where a section carries the whole load and has nothing left to give.
    A brittle one breaks at its surface.
    """
    damage = first_yield = rupture = limit_1 = limit_2 = 0.0
    for traction in state.tractions:
        damage = max(damage, traction.onset)
    for e in range(len(joint.beams)):
        beam, section = joint.beams[e], state.sections[e]
        stress = (abs(section.force) + 6 * abs(section.moment) / beam.thickness) / beam.thickness
        first_yield = max(first_yield, stress / beam.yield_strength)
        rupture = max(rupture, stress / beam.surface_strength)
        if beam.part == 0:
            limit_1 = max(limit_1, stress / beam.stress_limit)
        else:
            limit_2 = max(limit_2, stress / beam.stress_limit)
        if section.force > 0.98 * state.level[0] > 0:
            rupture = max(rupture, min(section.force, state.level[0]) / beam.ultimate_force)
    return damage, first_yield, rupture, limit_1, limit_2


@compiled
def crack(joint: Structure, state: State) -> tuple[int, bool]:
    """How many springs have broken, and whether one of them lies where the mesh is coarse."""
    broken, coarse = 0, False
    for s in range(len(joint.springs)):
        if state.tractions[s].damage == 1:
            broken, coarse = broken + 1, coarse or joint.springs[s].coarse
    return broken, coarse


@compiled
def guess(old: State, new: State, more: float) -> None:
    """Sets `new` along the tangent, `more` load away."""
    for i in range(len(old.displacement)):
        new.displacement[i] = old.displacement[i] + more * old.tangent[i]
    new.level[0], new.level[1] = old.level[0] + more, old.level[1]


@compiled
def sense_of(joint: Structure, old: State, new: State) -> float:
    """Whether the load rises (1) or falls (−1) from here: if unstable, the way of the crack."""
    if new.stable[0]:
        return 1.0
    growth = 0.0
    for s in range(len(joint.springs)):
        softened = spent(new.tractions[s]) - spent(old.tractions[s])
        growth += softened * rate(joint, new, len(joint.beams) + s, new.tangent)
    return math.copysign(1.0, growth)


@compiled
def spent(traction: np.record) -> float:
    return traction.dissipated_1 + traction.dissipated_2


@compiled
def is_unloading(old: State, new: State) -> bool:
    """Only the bond's softening can bring the load down; without it a step has just turned back."""
    for s in range(len(new.tractions)):
        if new.tractions[s].damage > old.tractions[s].damage:
            return False
    return new.level[0] < old.level[0]
