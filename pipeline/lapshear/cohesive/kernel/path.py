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
)
from lapshear.cohesive.kernel.newton import BY_LOAD, balance

# A peak counts once the load has fallen and the crack has run through some more springs, so that
# it was no tooth of the mesh; or once the load has fallen far.
_FALLEN, _RUN, _FALLEN_FAR = 0.97, 4, 0.8
# A crack in the coarse mesh may raise the peak by this share.
_COARSE_TOLERANCE = 0.004
# A step over a peak is shortened until it could hide no more than this share of the load.
_PEAK_TOLERANCE = 0.003
# An adherend has broken from this share of its strength on: the last of it takes endless strain.
_BROKEN = 0.995
_HALVINGS, _MOST_FAILURES, _MOST_SHORTENINGS = 8, 48, 30
# How near each event is.
Nearness = tuple[float, float, float, float, float]


@compiled
def follow(
    joint: Structure, request: Request, states: tuple[State, ...], record: Record, room: Scratch
) -> int:
    """Fills `record`, and returns how the path ended."""
    old, new, spare = states
    if not _heat(joint, old, new, room):
        return data.BROKE_UNLOADED
    if control.crack(joint, old)[1]:
        return data.CRACK_TOO_LONG
    near, pace = control.nearness(joint, old), room.pace
    for event in range(EVENTS):
        if near[event] >= 1:
            record.events[event] = 0.0
    if near[BREAK] >= 1:
        return data.BROKE_UNLOADED
    _note(joint, old, record)

    leaders, speeds = room.leaders, room.speeds
    sense, step, peak, failures, shortened, kept = 1.0, 0.3 * request.step, 0.0, 0, 0, 0
    confirmed, broken_at_peak, resolved, crest, trough = False, 0, 0.0, 0.0, 0.0
    while record.counts[0] < len(record.points) and failures < _MOST_FAILURES:
        load, speed = old.level[0], control.rates(joint, old, sense, leaders, speeds)
        element = leaders[control.leading(speeds, failures)]
        more = step / speed
        if sense > 0:
            more = min(more, _to_next_event(record, near, pace))
        control.guess(old, new, sense * more)
        iterations = balance(joint, old, new, element, room)
        taken = more * speed
        jumped = control.travelled(joint, old, new) > 2.5 * request.step
        if not iterations or jumped or control.is_unloading(old, new):
            step, failures = taken / 2, failures + 1
            if failures % _HALVINGS == 0:  # a corner, where the tangent may point the wrong way
                step, sense = request.step / (2 + failures / _HALVINGS), -sense
            continue
        reached, onward = new.level[0], control.sense_of(joint, old, new)
        now = control.nearness(joint, new)
        over_peak = sense > 0 and (onward < 0 or reached < load) and load + more > peak
        too_far = now[BREAK] > 1.001 or (over_peak and more > _PEAK_TOLERANCE * request.step * load)
        overshot = not too_far and _overshot(record, near, now, reached - load, pace) and sense > 0
        if (too_far or overshot) and shortened < _MOST_SHORTENINGS:
            step, shortened = taken / 3 if too_far else 0.9 * taken, shortened + 1
            continue

        highest = peak
        broken, coarse = control.crack(joint, new)
        if reached < load:
            crest, trough = crest if trough == load else load, reached
        elif not confirmed and min(crest, reached) - trough > request.roughness * reached:
            return data.CRACK_TOO_LONG if coarse else data.TOO_ROUGH
        if reached > peak:
            if confirmed:
                break
            if not coarse:
                resolved = reached
            elif reached > resolved * (1 + _COARSE_TOLERANCE):
                return data.CRACK_TOO_LONG
            broken_at_peak = broken
            while kept < len(request.loads) and request.loads[kept] <= reached * (1 + 1e-9):
                _between(joint, old, new, spare, request.loads[kept], room)
                _keep(spare, record, kept)
                kept += 1
            if kept == len(request.loads) and math.isinf(request.fall_to):
                return data.STOPPED
            peak, record.counts[1] = reached, record.counts[0]
            _keep(new, record, len(request.loads))
        _note(joint, new, record)
        _note_events(record, near, now, load, reached, highest)
        if now[BREAK] >= _BROKEN:
            if reached < peak:
                return data.PEAK
            record.events[BREAK] = reached / now[BREAK]
            for row in range(kept, len(request.loads)):
                if request.loads[row] <= record.events[BREAK] * (1 + 1e-9):
                    _keep(new, record, row)
            return data.RUPTURE
        has_run = broken >= broken_at_peak + _RUN and reached <= _FALLEN * peak
        confirmed = confirmed or has_run or reached <= _FALLEN_FAR * peak
        if confirmed and reached <= request.fall_to * peak:
            break
        growth = 2.0 if iterations <= 4 else 1.3 if iterations <= 6 else 0.8
        old, new, near, sense, failures, shortened = new, old, now, onward, 0, 0
        step = min(growth * step, request.step)
    return data.PEAK if confirmed else data.GAVE_UP


@compiled
def _to_next_event(record: Record, near: Nearness, pace: np.ndarray) -> float:
    """The further load that lands just past what is about to begin, or just short of rupture."""
    more = np.inf
    for event in range(EVENTS):
        if math.isnan(record.events[event]) and pace[event] > 0:
            more = min(more, ((0.9995 if event == BREAK else 1.01) - near[event]) / pace[event])
    return more


@compiled
def _overshot(record: Record, near: Nearness, now: Nearness, gain: float, pace: np.ndarray) -> bool:
    """Renews `pace`, and says whether the step leapt over an event too far to place it."""
    leapt = False
    for event in range(EVENTS):
        pace[event] = (now[event] - near[event]) / gain if gain > 0 else 0.0
        if math.isnan(record.events[event]) and near[event] < 0.97 and now[event] > 1.02:
            leapt = gain > 0
    return leapt


@compiled
def _note_events(
    record: Record, near: Nearness, now: Nearness, start: float, end: float, highest: float
) -> None:
    """The load of an event in a dip is the `highest` before it, which is needed to get there."""
    for event in range(EVENTS):
        if math.isnan(record.events[event]) and now[event] >= 1:
            crossing = start + (end - start) * (1 - near[event]) / (now[event] - near[event])
            record.events[event] = max(crossing, highest)


@compiled
def _heat(joint: Structure, state: State, trial: State, room: Scratch) -> bool:
    """Brings the unloaded joint to its temperature. False where the bond does not survive that."""
    step = 1.0
    while state.level[1] < 1:
        control.guess(state, trial, 0.0)
        trial.level[1] = min(state.level[1] + step, 1.0)
        if (
            balance(joint, state, trial, BY_LOAD, room)
            and control.travelled(joint, state, trial) < 2
        ):
            control.guess(trial, state, 0.0)
            balance(joint, trial, state, BY_LOAD, room)
            step *= 1.5
        elif (step := step / 2) < 1e-5:
            return False
    return True


@compiled
def _between(
    joint: Structure, old: State, new: State, found: State, load: float, room: Scratch
) -> None:
    """The state at a load inside a step; that at its end where the load no longer decides."""
    share = (load - old.level[0]) / (new.level[0] - old.level[0])
    for i in range(len(old.displacement)):
        found.displacement[i] = (1 - share) * old.displacement[i] + share * new.displacement[i]
    found.level[0], found.level[1] = load, 1.0
    if not balance(joint, old, found, BY_LOAD, room):
        control.guess(new, found, 0.0)
        balance(joint, old, found, BY_LOAD, room)


@compiled
def _keep(state: State, record: Record, row: int) -> None:
    record.kept[row] = True
    for i in range(len(state.displacement)):
        record.displacements[row, i] = state.displacement[i]
    for i in range(len(state.sections)):
        record.sections[row, i] = state.sections[i]
    for i in range(len(state.tractions)):
        record.tractions[row, i] = state.tractions[i]


@compiled
def _note(joint: Structure, state: State, record: Record) -> None:
    point = record.points[record.counts[0]]
    point.load, point.displacement = state.level[0], -state.displacement[joint.pulled]
    point.stored = point.dissipated = 0.0
    for i in range(len(joint.beams)):
        point.stored += joint.beams[i].length * state.sections[i].stored
        point.dissipated += joint.beams[i].length * state.sections[i].dissipated
    for i in range(len(joint.springs)):
        traction, area = state.tractions[i], joint.springs[i].area
        point.stored += area * traction.stored
        point.dissipated += area * control.spent(traction)
    record.counts[0] += 1
