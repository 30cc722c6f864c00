"""A path in stages: the kernel follows it on one mesh, until a crack outruns the fine part.

The mesh then moves with the crack, and the crack may leap ahead; `leaps` decides how far.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lapshear.cohesive import kernel, remeshing
from lapshear.cohesive.kernel import data
from lapshear.cohesive.kernel.data import Record, Request, State
from lapshear.cohesive.kernel.newton import BY_LOAD
from lapshear.cohesive.kernel.path import BROKEN
from lapshear.cohesive.leaps import Pace
from lapshear.cohesive.structure import Layout
from lapshear.mechanics.values import Array

_MOST_POINTS = 20_000
# The elements that a crack runs through on one mesh: after a leap, and where it cannot leap.
_SHORT_RUN, _LONG_RUN = 4, 12
_UNBREAKABLE = 1e9  # MPa


class Stage(NamedTuple):
    layout: Layout
    record: Record


@dataclass
class Path:
    """`states` are those that the last stage ended with.

    The first `leapt_over` of the requested loads include all that the crack passed in a leap.
    """

    stages: list[Stage]
    states: tuple[State, ...]
    ending: int = data.GAVE_UP
    leapt_over: int = 0

    def stage_with(self, row: int) -> Stage | None:
        return next((stage for stage in self.stages[::-1] if stage.record.kept[row]), None)


class _Landing(NamedTuple):
    """The last step again, on a moved mesh: its `start` and its `end`."""

    stage: Stage
    start: State
    end: State

    @property
    def load(self) -> float:
        return float(self.end.level["load"][0])

    @property
    def passes_an_event(self) -> bool:
        events = self.stage.record.events
        begun = np.isnan(events["load"]) & (events["trial"] >= 1)
        return bool(begun.any() or events["trial"][data.BREAK] >= BROKEN)


def follow(layout: Layout, request: Request, moves: bool, leaps: bool) -> Path:
    """Unless the mesh `moves`, the path ends where a crack gets too long for it."""
    structure = layout.structure
    stage = Stage(layout, data.blank_record(structure, request, _MOST_POINTS))
    path = Path([stage], tuple(data.blank_state(structure) for _ in range(3)))
    path.ending, path.states = _run(stage, request, path.states)
    pace = Pace(layout.sizes.crack) if leaps else None
    while moves and path.ending == data.CRACK_TOO_LONG:
        layout, record = path.stages[-1]
        cracks = remeshing.cracks_of(layout, path.states[0])
        if cracks is None or not record.progress["points"][0]:
            break
        landing = _leap(path, request, cracks, pace) if pace else None
        runs = not (landing and pace and pace.is_level(float(record.progress["peak"][0])))
        if landing:
            passed = int(np.sum(request.loads <= landing.load))
            if passed > record.progress["kept"][0]:
                path.leapt_over = passed
        else:
            landing = _land(path, request, cracks, np.zeros(len(cracks)), _LONG_RUN)
        if landing is None:
            path.ending = data.GAVE_UP
            break
        stage, start, end = landing
        stage.record.progress["task"] = data.GO_ON if runs else data.NOTE
        path.stages.append(stage)
        spare = data.blank_state(stage.layout.structure)
        path.ending, path.states = _run(stage, request, (start, end, spare))
    return path


def _leap(
    path: Path, request: Request, cracks: tuple[remeshing.Crack, ...], pace: Pace
) -> _Landing | None:
    """The longest that the `pace` accepts; None where the crack must run instead."""
    layout, record = path.stages[-1]
    loads = record.points["load"][: record.progress["points"][0]]
    lengths, end = np.array([one.length for one in cracks]), path.states[1]
    pace.see(lengths, loads, end.level["load"][0], bool(end.sections["yielded"].any()))
    room = remeshing.room_to_leap(layout, cracks, _SHORT_RUN * layout.sizes.crack)
    for leaps in pace.tries(room):
        landing = _land(path, request, cracks, leaps, _SHORT_RUN)
        if landing and not landing.passes_an_event and pace.accepts(leaps, landing.load):
            springs = int(leaps.sum() / layout.sizes.crack)
            landing.stage.record.progress["broken_since_peak"] += springs
            return landing
    return None


def _land(
    path: Path, request: Request, cracks: tuple[remeshing.Crack, ...], leaps: Array, run: int
) -> _Landing | None:
    """On a mesh that lets each crack `run` through that many elements. None if it fails."""
    (layout, record), (start, end, _) = path.stages[-1], path.states
    move = remeshing.move(layout, cracks, leaps, run * layout.sizes.crack)
    moved = layout.remeshed(move.nodes)
    stage = Stage(moved, data.continued(record, moved.structure, request))
    before, after = remeshing.carried_over(layout, moved, move, start, end)
    if not _settle(stage, request, after):
        return None
    # The step is led by the spring that it opened most, of those that held to its end.
    beams, progress = len(layout.structure.beams), stage.record.progress
    opening = end.gauges["value"][beams:]
    opened = np.where(end.tractions["damage"] < 1, opening - start.gauges["value"][beams:], -np.inf)
    leader = np.argmax(opened)
    away = abs(move.origin - layout.structure.springs["x"][leader])
    progress["leader"] = len(moved.structure.beams) + np.argmin(away)
    progress["gauge"] = opening[leader]
    ending, _ = _run(stage, request, (before, after, before))
    return _Landing(stage, before, after) if ending == data.RETAKEN else None


def _settle(stage: Stage, request: Request, state: State) -> bool:
    """Brings a carried state to equilibrium at its load, with nothing yielding or softening.

    What carrying got wrong would otherwise yield the adherends, and mislead Newton's method.
    """
    structure, progress = stage.layout.structure, stage.record.progress
    law = structure.law._replace(strength_1=_UNBREAKABLE, strength_2=_UNBREAKABLE)
    history = State(*(values.copy() for values in state))
    history.fibres["flow_stress"] = np.inf
    progress["task"], progress["leader"] = data.RETAKE, BY_LOAD
    states, room = (history, state, history), data.blank_scratch(structure)
    ending, _ = kernel.follow(structure._replace(law=law), request, states, stage.record, room)
    return ending == data.RETAKEN


def _run(
    stage: Stage, request: Request, states: tuple[State, ...]
) -> tuple[int, tuple[State, ...]]:
    structure = stage.layout.structure
    room = data.blank_scratch(structure)
    ending, swapped = kernel.follow(structure, request, states, stage.record, room)
    return ending, (states[1], states[0], states[2]) if swapped else states
