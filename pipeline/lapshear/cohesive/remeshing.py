"""A fine mesh that moves with the cracks, and the state that is carried over to it.

A crack may also leap. Its tip and the bond that softens ahead of it then move on unchanged, the
wake grows by more of what the crack last left behind, and the intact bond shrinks to make room.
That is exact for a steady crack. `stages` keeps a leap short enough for any other.
"""

from dataclasses import dataclass

import numpy as np

from lapshear.cohesive import grading, hardening
from lapshear.cohesive.kernel import data
from lapshear.cohesive.kernel.data import State
from lapshear.cohesive.structure import Layout, cell_edges
from lapshear.mechanics.values import Array

# In elements of the crack's size: the wake that moves with the tip, and the sample of wake behind
# that which fills a leap.
_BEHIND, _SAMPLE = 4, 3
# The same for the most of the softening bond that gets fine elements.
_MOST_SOFTENING = 24
# Each element of the wake may be this much longer than its neighbour towards the tip.
_GROWTH_IN_WAKE = 0.3


@dataclass(frozen=True)
class Crack:
    """Seen from its own end of the bond, from which the nodes have the distances `s`.

    `tip` is the first node whose spring holds, and the nodes are kept from there to the `last`.
    The bond softens up to the distance `front`.
    """

    s: Array
    tip: int
    last: int
    front: float

    @property
    def length(self) -> float:
        return float(self.s[self.tip])


def cracks_of(layout: Layout, state: State) -> tuple[Crack, ...] | None:
    """One from each end of the bond; one alone if it is halved. None if there are others."""
    x, damage = layout.structure.springs["x"], state.tractions["damage"]
    holding = np.flatnonzero(damage < 1)
    if not len(holding) or holding[-1] - holding[0] >= len(holding):
        return None
    cracks, share = [], (len(holding) - 2) // (1 if layout.structure.halved else 2)
    for s, own in ((x, damage), (x[-1] - x[::-1], damage[::-1])):
        tip = last = int(np.argmax(own < 1))
        while last < tip + share and s[last + 1] - s[last] < 1.05 * layout.sizes.crack:
            last += 1
        intact = own == 0
        cracks.append(Crack(s, tip, last, s[np.argmax(intact) if intact.any() else -1]))
    if layout.structure.halved:
        return None if cracks[1].tip else (cracks[0],)
    return tuple(cracks)


def room_to_leap(layout: Layout, cracks: tuple[Crack, ...], run: float) -> float:
    """The intact bond between the fine parts of the next mesh."""
    taken = sum(max(_fine_up_to(one, layout.sizes, run), one.front) for one in cracks)
    return max(float(cracks[0].s[-1] - taken), 0.0)


def _fine_up_to(crack: Crack, sizes: grading.Sizes, run: float) -> float:
    softening = min(crack.front - crack.length, _MOST_SOFTENING * sizes.crack)
    return crack.length + run + max(softening, sizes.ahead)


@dataclass(frozen=True)
class Move:
    """The next mesh, and the place on the last one that each of its nodes comes from.

    A leap's nodes all come from one place. Their elements copy the wake `sampled` behind it.
    """

    nodes: grading.Nodes
    origin: Array
    sampled: float


def move(layout: Layout, cracks: tuple[Crack, ...], leaps: Array, run: float) -> Move:
    """A mesh on which each crack can `run` on after its leap."""
    sizes, length = layout.sizes, cracks[0].s[-1]
    halved = len(cracks) == 1
    fine = [_fine_up_to(one, sizes, run) + leap for one, leap in zip(cracks, leaps, strict=True)]
    sides = [_up_to_tip(*one, sizes) for one in zip(cracks, leaps, fine, strict=True)]
    if sum(fine) + 2 * sizes.crack < length:
        sides = [_extended(one, end, sizes) for one, end in zip(sides, fine, strict=True)]
    start, end = sides[0][-1], length if halved else length - sides[1][-1]
    if sum(fine) + 2 * sizes.crack < length and end - start > sizes.crack:
        gap = grading.across_gap(end - start, sizes, (True, not halved))
    else:
        gap = np.linspace(0, end - start, int(np.ceil((end - start) / sizes.crack - 1e-6)) + 1)
    parts = [sides[0], start + gap[1:]]
    if not halved:
        parts.append(length - sides[1][-2::-1])
    x = np.concatenate(parts)
    x[-1] = length

    # Pairs of new and old distances, between which the one follows from the other in proportion.
    knots = []
    for crack, leap in zip(cracks, leaps, strict=True):
        cut = crack.s[max(crack.tip - _BEHIND, 0)]
        intact = max(_fine_up_to(crack, sizes, run), crack.front)
        pairs = [(0, 0), (cut, cut), (cut + leap, cut), (intact + leap, intact)]
        knots.append(np.array(pairs if leaps.any() else pairs[:1], float))
    far = np.full((1, 2), length) if halved else length - knots[1][::-1]
    new, old = np.concatenate([knots[0], far]).T
    limits = [one.length + leap + run for one, leap in zip(cracks, leaps, strict=True)]
    nodes = grading.flagged(x, limits[0], np.inf if halved else length - limits[1], sizes)
    return Move(nodes, np.interp(x, new, old), _SAMPLE * sizes.crack)


def _up_to_tip(crack: Crack, leap: float, fine: float, sizes: grading.Sizes) -> Array:
    """The wake, which keeps fewer nodes the further they are behind, and the tip's own nodes."""
    cut, growth = max(crack.tip - _BEHIND, 0), _GROWTH_IN_WAKE / sizes.fineness
    start = crack.s[cut] + leap
    behind = [0.0]
    while behind[-1] < leap:
        behind.append(behind[-1] + sizes.crack + growth * behind[-1])
    wake = [start - one * leap / (behind[-1] or 1) for one in behind]
    for i in range(cut - 1, -1, -1):
        if not i or wake[-1] - crack.s[i - 1] > sizes.crack + growth * (start - wake[-1]):
            wake.append(crack.s[i])
    ahead = crack.s[cut + 1 : crack.last + 1]
    return np.concatenate([wake[::-1], ahead[ahead <= max(fine - leap, crack.length)] + leap])


def _extended(s: Array, up_to: float, sizes: grading.Sizes) -> Array:
    count = max(int((up_to - s[-1]) / sizes.crack), 0)
    return np.concatenate([s, s[-1] + sizes.crack * np.arange(1, count + 1)])


def carried_over(
    old: Layout, new: Layout, moved: Move, start: State, end: State
) -> tuple[State, State]:
    """A step's `start` and `end` on the new mesh, where they are not yet in equilibrium."""
    bond = _Averaging(old.structure.springs["x"], *_copied_stretches(new, moved))
    carried = data.blank_state(new.structure), data.blank_state(new.structure)
    for before, after in zip((start, end), carried, strict=True):
        after.level[:] = before.level
        _carry_fibres(old, new, bond, before, after)
        _carry_springs(old, new, moved.origin, bond, before, after)
    _carry_displacements(old, new, moved.origin, bond, end, carried[1])
    return carried


def _copied_stretches(new: Layout, moved: Move) -> tuple[Array, Array]:
    """The ends of the stretch of the old bond that each element of the new one copies."""
    x, origin = new.structure.springs["x"], moved.origin
    lower, upper = origin[:-1].copy(), origin[1:].copy()
    filled = upper - lower < 1e-6 * new.sizes.end
    ahead = origin[:-1] < x[:-1] - 1e-6 * new.sizes.end  # it has moved to the right
    ahead |= filled & (origin[1:] < x[1:] - 1e-6 * new.sizes.end)
    lower[filled & ahead] = np.maximum(upper[filled & ahead] - moved.sampled, 0)
    upper[filled & ~ahead] = np.minimum(lower[filled & ~ahead] + moved.sampled, x[-1])
    least = moved.sampled * filled  # a sample keeps its length at an end of the bond
    return np.minimum(lower, x[-1] - least), np.maximum(upper, least)


class _Averaging:
    """Means from `lower` to `upper`, of values that are constant between `edges`."""

    def __init__(self, edges: Array, lower: Array, upper: Array) -> None:
        shared = np.minimum(upper[:, None], edges[1:]) - np.maximum(lower[:, None], edges[:-1])
        self.weights = np.maximum(shared, 0) / (upper - lower)[:, None]

    def __call__(self, values: Array) -> Array:
        return self.weights @ values


def _carry_fibres(old: Layout, new: Layout, bond: _Averaging, start: State, history: State) -> None:
    """The mean plastic strains keep the shape that the wake has yielded to."""
    yielded = start.sections["yielded"]
    if not yielded.any():
        return
    arm = old.first_beams + 1 - len(old.structure.springs)
    cells = len(old.structure.springs) - 1

    def carried(values: Array) -> Array:
        parts = [values[:arm], bond(values[arm : arm + cells])]
        if len(values) > arm + cells:
            parts += [bond(values[arm + cells : arm + 2 * cells]), values[arm + 2 * cells :]]
        return np.concatenate(parts)

    for name in ("plastic_strain", "accumulated"):
        history.fibres[name] = carried(np.where(yielded[:, None], start.fibres[name], 0))
    history.sections["dissipated"] = carried(start.sections["dissipated"])
    accumulated = history.fibres["accumulated"]
    history.sections["yielded"] = accumulated.any(axis=1)
    for part, own in enumerate((slice(new.first_beams), slice(new.first_beams, None))):
        if accumulated[own].any():
            curve, modulus = new.structure.curves[part], new.structure.beams["modulus"][own][0]
            flow_stress = hardening.flow_stress(curve, modulus, accumulated[own])
            history.fibres["flow_stress"][own] = flow_stress


def _carry_springs(
    old: Layout, new: Layout, origin: Array, bond: _Averaging, start: State, history: State
) -> None:
    """Damage is far from linear between nodes, so it follows from traction over separation."""
    x, beams = old.structure.springs["x"], len(old.structure.beams)
    separation = start.gauges["value"][beams:] + 1e-12
    traction = (1 - start.tractions["damage"]) * separation
    intact = np.interp(origin, x, traction) / np.interp(origin, x, separation)
    history.tractions["damage"] = np.where(intact < 1e-9, 1, 1 - np.minimum(intact, 1))
    for name in ("dissipated_1", "dissipated_2"):
        at_nodes = start.tractions[name]
        means = bond((at_nodes[1:] + at_nodes[:-1]) / 2)
        wake = np.convolve(np.concatenate([means[:1], means, means[-1:]]), (0.5, 0.5), "valid")
        history.tractions[name] = np.where(intact < 1e-9, wake, np.interp(origin, x, at_nodes))
    nearest = np.searchsorted(cell_edges(x)[1:-1], origin)
    history.gauges[len(new.structure.beams) :] = start.gauges[beams:][nearest]


def _carry_displacements(
    old: Layout,
    new: Layout,
    origin: Array,
    bond: _Averaging,
    end: State,
    guess: State,
) -> None:
    """Each element keeps its strain and slope. Newton's method returns the ends to their grips."""
    x, count = old.structure.springs["x"], len(origin)
    arm = old.first_beams + 1 - len(x)
    # By node along the bond, then the upper adherend's (u, w, θ) and the lower's.
    before = end.displacement[arm : arm + 2 * len(x)].reshape(-1, 6)
    after = np.column_stack([np.interp(origin, x, column) for column in before.T])
    slopes = bond((before[1:] - before[:-1]) / (x[1:] - x[:-1])[:, None]).reshape(-1, 2, 3)
    slopes[:, :, data.THETA] = 0
    holds = guess.tractions["damage"] < 1
    joined = holds[1:] & holds[:-1]
    slopes[joined] = slopes[joined].mean(axis=1, keepdims=True)
    added = np.diff(new.structure.springs["x"] - origin)
    shift = np.zeros((count, 2, 3))
    np.cumsum(slopes * added[:, None, None], axis=0, out=shift[1:])
    shift -= shift[np.argmax(holds)]
    guess.displacement[:arm] = end.displacement[:arm] + shift[0, 0]
    guess.displacement[arm : arm + 2 * count] = after.reshape(-1, 3) + shift.reshape(-1, 3)
    guess.displacement[arm + 2 * count :] = end.displacement[arm + 2 * len(x) :] + shift[-1, 1]
