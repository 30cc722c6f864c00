"""What a step prescribes, and how long it is (local parametrisation; Rheinboldt 1980).

Neither the load nor the elongation keeps rising through a snap-back. The spring that opens fastest
does, or the beam that yields fastest; so each step prescribes the gauge that moves most.
"""

import math

import numpy as np

from lapshear.cohesive.kernel import data
from lapshear.cohesive.kernel.beams import STRAIN_STEP
from lapshear.cohesive.kernel.data import PLACES, State, Structure, compiled
from lapshear.cohesive.kernel.newton import BY_LOAD, add_multiple, rate

# A whole step may change the load by this share of itself, or of a third of the rough failure load.
_LOAD_STEP = 0.15


@compiled
def rates(joint: Structure, state: State, sense: float, places: np.ndarray) -> float:
    """Finds each place's fastest element along the tangent and its speed, and returns the highest.

    Speeds are in whole steps for a unit of load. `sense` is −1 where the load falls.
    """
    beams, middle = len(joint.beams), joint.springs[-1].x / 2
    for place in places:
        place.leader, place.speed = BY_LOAD, 0.0
    highest = 1 / _load_step(joint.scale, state.level[0].load)
    places[3].speed = highest if state.level[0].stable else 0.0
    for e in range(len(joint.nodes)):
        place = places[2 if e < beams else 1 if joint.springs[e - beams].x > middle else 0]
        speed = sense * rate(state.gauges[e], joint.nodes[e, 0], joint.nodes[e, 1], state.tangent)
        if speed > place.speed:
            place.leader, place.speed, highest = e, speed, max(highest, speed)
    return highest


@compiled
def _load_step(scale: float, load: float) -> float:
    return _LOAD_STEP * max(load, scale / 3)


@compiled
def leading(places: np.ndarray, failures: int) -> int:
    """The leader of the fastest place; after two failed tries, of each in turn."""
    best = 0
    for place in range(PLACES):
        if places[place].speed > places[best].speed:
            best = place
    other = (best + (failures - 1 if failures else 0)) % PLACES
    return places[other if places[other].speed > 0 else best].leader


@compiled
def travelled(scale: float, old: State, new: State) -> float:
    """The length of a step that was taken, in whole steps."""
    beams, load, grown = len(old.sections), old.level[0].load, 1.0
    for e in range(beams):
        if new.gauges[e].value > grown * old.gauges[e].value:
            grown = new.gauges[e].value / old.gauges[e].value
    most = max(
        abs(new.level[0].load - load) / _load_step(scale, load), math.log(grown) / STRAIN_STEP
    )
    for e in range(beams, len(old.gauges)):
        if new.tractions[e - beams].damage < 1:
            most = max(most, new.gauges[e].value - old.gauges[e].value)
    return most


@compiled
def nearness(beams: np.ndarray, state: State, events: np.ndarray) -> None:
    """Sets each event's `trial`: how near damage, yield, rupture and the two stress limits are.

    A ductile adherend breaks where a section carries the whole load and has nothing left to give.
    A brittle one breaks at its surface.
    """
    load = state.level[0].load
    for event in events:
        event.trial = 0.0
    damage, first_yield, rupture = events[data.DAMAGE], events[data.YIELD], events[data.BREAK]
    for traction in state.tractions:
        damage.trial = max(damage.trial, traction.onset)
    for e in range(len(beams)):
        beam, section = beams[e], state.sections[e]
        limit = events[data.LIMIT_1 + beam.part]
        stress = (abs(section.force) + 6 * abs(section.moment) / beam.thickness) / beam.thickness
        first_yield.trial = max(first_yield.trial, stress / beam.yield_strength)
        rupture.trial = max(rupture.trial, stress / beam.surface_strength)
        limit.trial = max(limit.trial, stress / beam.stress_limit)
        if section.force > 0.98 * load > 0:
            rupture.trial = max(rupture.trial, min(section.force, load) / beam.ultimate_force)


@compiled
def crack(springs: np.ndarray, tractions: np.ndarray) -> tuple[int, bool]:
    """How many springs have broken, and whether one of them lies where the mesh is coarse."""
    broken, coarse = 0, False
    for s in range(len(springs)):
        if tractions[s].damage == 1:
            broken, coarse = broken + 1, coarse or springs[s].coarse
    return broken, coarse


@compiled
def guess(old: State, new: State, more: float) -> None:
    """Sets `new` along the tangent, `more` load away."""
    add_multiple(new.displacement, old.displacement, more, old.tangent)
    new.level[0].load, new.level[0].heating = old.level[0].load + more, old.level[0].heating


@compiled
def sense_of(nodes: np.ndarray, before: np.ndarray, new: State) -> float:
    """Whether the load rises (1) or falls (−1) from here: if unstable, the way of the crack.

    `before` holds the tractions at the step's start.
    """
    if new.level[0].stable:
        return 1.0
    growth = 0.0
    for s in range(len(before)):
        e, softened = len(new.sections) + s, spent(new.tractions[s]) - spent(before[s])
        growth += softened * rate(new.gauges[e], nodes[e, 0], nodes[e, 1], new.tangent)
    return math.copysign(1.0, growth)


@compiled
def spent(traction: np.record) -> float:
    return traction.dissipated_1 + traction.dissipated_2


@compiled
def has_softened(before: np.ndarray, after: np.ndarray) -> bool:
    softened = False
    for s in range(len(before)):
        softened |= after[s].damage > before[s].damage
    return softened
