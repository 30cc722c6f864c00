"""Follows a joint's equilibrium up to its peak load and down from it."""

import math

import numpy as np

from lapshear.cohesive.kernel import control, data
from lapshear.cohesive.kernel.data import (
    BREAK,
    EVENTS,
    Record,
    Request,
    Scratch,
    State,
    Structure,
    compiled,
    merged,
)
from lapshear.cohesive.kernel.newton import BY_LOAD, add_multiple, balance

# A peak counts once the load has fallen and the crack has run through some more springs, so that
# it was no tooth of the mesh; or once the load has fallen far.
_FALLEN, _RUN, _FALLEN_FAR = 0.97, 4, 0.8
# A step over a peak is shortened until it could hide no more than this share of the load.
_PEAK_TOLERANCE = 0.003
# An adherend has broken from this share of its strength on: the last of it takes endless strain.
BROKEN = 0.995
_HALVINGS, _MOST_FAILURES, _MOST_SHORTENINGS = 8, 48, 30


def follow(
    joint: Structure, request: Request, states: tuple[State, ...], record: Record, room: Scratch
) -> tuple[int, bool]:
    """Does the task in `record`. Returns how it ended, and whether the first two states swapped.

    Where the crack gets too long for the mesh, those two are the start and the end of the step
    that showed it. Every task but BEGIN needs such a pair.
    """
    old, new, spare = states
    progress, events, swapped = record.progress[0], record.events, False
    if progress.task == data.RETAKE:
        if not balance(joint, old, new, progress.leader, room, progress):
            return data.GAVE_UP, swapped
        control.nearness(joint.beams, new, events)
        return data.RETAKEN, swapped
    if progress.task == data.BEGIN:
        if not _heat(joint, old, new, room, progress):
            return data.BROKE_UNLOADED, swapped
        if control.crack(joint.springs, old.tractions)[1]:
            return data.CRACK_TOO_LONG, swapped
        control.nearness(joint.beams, old, events)
        if events[BREAK].trial >= 1:
            return data.BROKE_UNLOADED, swapped
        _note(joint, old, record.points, progress)
        _note_events(events, 0.0, 0.0, 0.0)
        progress.sense, progress.step = 1.0, 0.3 * request.step

    has_step, confirmed, crest, trough = progress.task != data.BEGIN, False, 0.0, 0.0
    while progress.points < len(record.points):
        if not (has_step or _step(joint, request, old, new, events, room, progress)):
            break
        load, reached, peak = old.level[0].load, new.level[0].load, progress.peak
        broken, coarse = control.crack(joint.springs, new.tractions)
        if has_step:  # the crack may have leapt, which leaves no tooth
            load = record.points[progress.points - 1].load
        elif coarse and not confirmed:
            return data.CRACK_TOO_LONG, swapped
        elif reached < load:
            crest, trough = crest if trough == load else load, reached
        elif not confirmed and min(crest, reached) - trough > request.roughness * reached:
            return data.TOO_ROUGH, swapped
        progress.broken_since_peak += broken - control.crack(joint.springs, old.tractions)[0]
        if reached > peak:
            if confirmed:
                break
            for row in range(progress.kept, _rows_up_to(request.loads, reached)):
                _between(joint, old, new, spare, request.loads[row], room, progress)
                _keep(spare, record, row)
                progress.kept = row + 1
            if progress.kept == len(request.loads) and math.isinf(request.fall_to):
                return data.STOPPED, swapped
            progress.peak, progress.broken_since_peak = reached, 0
            _keep(new, record, len(request.loads))
        _note(joint, new, record.points, progress)
        _note_events(events, load, reached, peak)
        rupture = events[BREAK].trial
        if rupture >= BROKEN:
            if reached < progress.peak:
                return data.PEAK, swapped
            events[BREAK].load = reached / rupture
            for row in range(progress.kept, _rows_up_to(request.loads, reached / rupture)):
                _keep(new, record, row)
            return data.RUPTURE, swapped
        has_run = progress.broken_since_peak >= _RUN and reached <= _FALLEN * progress.peak
        confirmed = confirmed or has_run or reached <= _FALLEN_FAR * progress.peak
        if confirmed and reached <= request.fall_to * progress.peak:
            break
        if progress.task == data.NOTE and not confirmed:
            return data.CRACK_TOO_LONG, swapped
        progress.sense = control.sense_of(joint.nodes, old.tractions, new)
        old, new, swapped, has_step = new, old, not swapped, False
    return data.PEAK if confirmed else data.GAVE_UP, swapped


@merged
def _step(
    joint: Structure,
    request: Request,
    old: State,
    new: State,
    events: np.ndarray,
    room: Scratch,
    progress: np.record,
) -> bool:
    """Finds the next state, by a step that passes neither a peak nor an event too far."""
    failures = shortened = np.int64(0)
    load = old.level[0].load
    while failures < _MOST_FAILURES:
        sense = progress.sense
        speed = control.rates(joint, old, sense, room.places)
        progress.leader = control.leading(room.places, failures)
        more = progress.step / speed
        if sense > 0:
            more = min(more, _to_next_event(events))
        control.guess(old, new, sense * more)
        iterations = balance(joint, old, new, progress.leader, room, progress)
        taken, reached = more * speed, new.level[0].load
        jumped = control.travelled(joint.scale, old, new) > 2.5 * request.step
        # Only the bond's softening can bring the load down; without it a step has just turned back.
        turned_back = reached < load and not control.has_softened(old.tractions, new.tractions)
        if not iterations or jumped or turned_back:
            progress.step, failures = taken / 2, failures + 1
            if failures % _HALVINGS == 0:  # a corner, where the tangent may point the wrong way
                progress.step, progress.sense = request.step / (2 + failures / _HALVINGS), -sense
            continue
        falls = reached < load or control.sense_of(joint.nodes, old.tractions, new) < 0
        control.nearness(joint.beams, new, events)
        over_peak = sense > 0 and falls and load + more > progress.peak
        too_far = over_peak and more > _PEAK_TOLERANCE * request.step * load
        too_far = too_far or events[BREAK].trial > 1.001
        overshot = not too_far and _overshot(events, reached - load) and sense > 0
        if (too_far or overshot) and shortened < _MOST_SHORTENINGS:
            progress.step, shortened = taken / 3 if too_far else 0.9 * taken, shortened + 1
            continue
        growth = 2.0 if iterations <= 4 else 1.3 if iterations <= 6 else 0.8
        progress.step = min(growth * progress.step, request.step)
        return True
    return False


@compiled
def _rows_up_to(loads: np.ndarray, highest: float) -> int:
    count = 0
    for load in loads:
        count += load <= highest * (1 + 1e-9)
    return count


@compiled
def _to_next_event(events: np.ndarray) -> float:
    """The further load that lands just past what is about to begin, or just short of rupture."""
    more = np.inf
    for i in range(EVENTS):
        event = events[i]
        if math.isnan(event.load) and event.pace > 0:
            more = min(more, ((0.9995 if i == BREAK else 1.01) - event.near) / event.pace)
    return more


@compiled
def _overshot(events: np.ndarray, gain: float) -> bool:
    """Renews each `pace`, and says whether the step went too far past an event to place it."""
    passed = False
    for event in events:
        event.pace = (event.trial - event.near) / gain if gain > 0 else 0.0
        if math.isnan(event.load) and event.near < 0.97 and event.trial > 1.02:
            passed = gain > 0
    return passed


@compiled
def _note_events(events: np.ndarray, start: float, end: float, highest: float) -> None:
    """The load of an event in a dip is the `highest` before it, which is needed to get there."""
    for event in events:
        if math.isnan(event.load) and event.trial >= 1:
            crossing = start + (end - start) * (1 - event.near) / (event.trial - event.near)
            event.load = max(crossing, highest)
        event.near = event.trial


@merged
def _heat(joint: Structure, state: State, trial: State, room: Scratch, progress: np.record) -> bool:
    """Brings the unloaded joint to its temperature. False where the bond does not survive that."""
    step = 1.0
    while state.level[0].heating < 1:
        control.guess(state, trial, 0.0)
        trial.level[0].heating = min(state.level[0].heating + step, 1.0)
        converged = balance(joint, state, trial, BY_LOAD, room, progress)
        if converged and control.travelled(joint.scale, state, trial) < 2:
            control.guess(trial, state, 0.0)
            balance(joint, trial, state, BY_LOAD, room, progress)
            step *= 1.5
        elif (step := step / 2) < 1e-5:
            return False
    return True


@merged
def _between(
    joint: Structure,
    old: State,
    new: State,
    found: State,
    load: float,
    room: Scratch,
    progress: np.record,
) -> None:
    """The state at a load inside a step; that at its end where the load no longer decides."""
    share = (load - old.level[0].load) / (new.level[0].load - old.level[0].load)
    add_multiple(found.displacement, new.displacement, -1.0, old.displacement)
    add_multiple(found.displacement, old.displacement, share, found.displacement)
    found.level[0].load, found.level[0].heating = load, 1.0
    if not balance(joint, old, found, BY_LOAD, room, progress):
        control.guess(new, found, 0.0)
        balance(joint, old, found, BY_LOAD, room, progress)


@compiled
def _keep(state: State, record: Record, row: int) -> None:
    record.kept[row] = True
    add_multiple(record.displacements[row], state.displacement, 0.0, state.displacement)
    for i in range(len(state.sections)):
        record.sections[row, i] = state.sections[i]
    for i in range(len(state.tractions)):
        record.tractions[row, i] = state.tractions[i]


@compiled
def _note(joint: Structure, state: State, points: np.ndarray, progress: np.record) -> None:
    stored = dissipated = 0.0
    for i in range(len(joint.beams)):
        stored += joint.beams[i].length * state.sections[i].stored
        dissipated += joint.beams[i].length * state.sections[i].dissipated
    for i in range(len(joint.springs)):
        traction, area = state.tractions[i], joint.springs[i].area
        stored += area * traction.stored
        dissipated += area * control.spent(traction)
    point = points[progress.points]
    point.load, point.displacement = state.level[0].load, -state.displacement[0, data.U]
    point.stored, point.dissipated = stored, dissipated
    progress.points += 1
