"""Where one specimen ends and the next begins: by the clock and the travel, not by headers."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from lapshear.intake.account import Fate, Ledger, doubtful, used
from lapshear.intake.exports.forces import finite, peak_of
from lapshear.intake.exports.traces import Trace

PADDING = Fate("zeros after the end of a test")
RETURN = Fate("the machine runs without load")
SLIGHT = doubtful(
    "a loading too short or too light to be a test like the others",
    "If it is a specimen, export it to a file of its own.",
)
# Shares of the peak: a part that carries less is no test, and one that carries far less is idle.
_LIGHT, _IDLE = 0.05, 0.005
# Shares of the peak: the most that a test starts with, and a load in the midst of one.
_PRELOAD, _UNDER_LOAD = 0.1, 0.3
_FEWEST_ROWS = 3


def into_specimens(traces: list[Trace], ledger: Ledger) -> list[Trace]:
    """Join the blocks of one test, and split a block that holds several."""
    runs: list[list[Trace]] = []
    for trace in traces:
        if runs and goes_on(runs[-1][-1], trace):
            runs[-1].append(trace)
        elif trace.force.size >= _FEWEST_ROWS:
            runs.append([trace])
        else:
            ledger.settle(trace.line, trace.last, SLIGHT if trace.force.any() else PADDING)
    found = [part for run in runs for part in _split(_unpadded(_joined(run), ledger), ledger)]
    # By block, so that what stands between the blocks of one test keeps its own fate.
    for trace in traces:
        for kept in found:
            first, last = max(kept.line, trace.line), min(kept.last, trace.last)
            if first <= last:
                ledger.settle(first, last, used("readings"))
    return found


def goes_on(before: Trace, after: Trace) -> bool:
    """Whether a block continues the test of the one before it."""
    beside = after.line <= before.last
    alike = len(before.travels) == len(after.travels)
    if beside or not alike or (before.time is None) != (after.time is None):
        return False
    peak, start = peak_of(before.force), abs(after.force[0])
    votes = _runs_on(before, after)
    if after.name and before.name and after.name != before.name:
        # "Page 2" is no second specimen: that would start without load, and at its own zero.
        return bool(votes) and all(votes) and bool(start > _PRELOAD * peak)
    if abs(after.force[0] - before.force[-1]) < 0.1 * peak and start > _UNDER_LOAD * peak:
        return True  # Each step of a test may have a clock of its own.
    # With nothing else to go by, a test ends when its load is gone.
    return all(votes) if votes else bool(start > _UNDER_LOAD * peak)


def _runs_on(before: Trace, after: Trace) -> list[bool]:
    """Whether the clock does, and whether the travel does, as far as there are any."""
    votes = []
    if before.time is not None and after.time is not None:
        old, new = finite(before.time), finite(after.time)
        if old.size and new.size:
            votes.append(new[0] >= old[-1] > 0)
    for old, new in zip(map(finite, before.travels), map(finite, after.travels), strict=True):
        if old.size and new.size and np.ptp(old) > 0:
            votes.append(abs(new[0] - old[-1]) < abs(new[0] - old[0]))
            break
    return votes


def _joined(run: list[Trace]) -> Trace:
    if len(run) == 1:
        return run[0]
    times = [trace.time for trace in run if trace.time is not None]
    return replace(
        run[0],
        lines=np.concatenate([trace.lines for trace in run]),
        force=np.concatenate([trace.force for trace in run]),
        time=np.concatenate(times) if times else None,
        travels=tuple(map(np.concatenate, zip(*(trace.travels for trace in run), strict=True))),
        problems=tuple({p.message: p for trace in run[::-1] for p in trace.problems}.values()),
    )


def _unpadded(trace: Trace, ledger: Ledger) -> Trace:
    """Short columns beside long ones may be filled up with zeros."""
    if (abscissa := trace.abscissa) is None or trace.force[-1] != 0 or abscissa[-1] != 0:
        return trace
    real = np.flatnonzero((trace.force != 0) | (abscissa != 0))
    if not real.size:
        return trace
    ledger.settle(int(trace.lines[real[-1] + 1]), trace.last, PADDING)
    return trace.part(slice(real[-1] + 1))


def _split(trace: Trace, ledger: Ledger) -> list[Trace]:
    """Cut where the clock, or else the travel, jumps back to its start."""
    if (abscissa := trace.abscissa) is None or (abscissa[1:] >= abscissa[:-1]).all():
        return [trace]
    if not (rows := np.flatnonzero(np.isfinite(abscissa))).size:
        return [trace]
    reach = np.abs(abscissa[rows] - abscissa[rows[0]])
    jumps = np.flatnonzero(reach[1:] < 0.1 * reach[:-1]) + 1
    # A wild reading or noise around zero is no test: a test gets there in small steps.
    jumps = jumps[(jumps > 1) & (reach[jumps - 1] > 0.1 * reach.max())]
    jumps = jumps[reach[jumps - 2] > 0.4 * reach[jumps - 1]]
    jumps = jumps[reach[np.minimum(jumps + 1, reach.size - 1)] < 0.6 * reach[jumps - 1]]
    peak = peak_of(trace.force)
    starts = [0, *(row for row in rows[jumps] if abs(trace.force[row]) < _UNDER_LOAD * peak)]
    if len(starts) == 1:
        return [trace]
    parts = [trace.part(slice(a, b)) for a, b in pairwise([*starts, trace.force.size])]
    loaded = [part for part in parts if peak_of(part.force) >= _LIGHT * peak]
    if any(part.force.size < _FEWEST_ROWS for part in loaded):
        return [trace]
    for part in parts:
        if (share := peak_of(part.force) / peak) < _LIGHT:
            ledger.settle(part.line, part.last, RETURN if share < _IDLE else SLIGHT)
    return loaded if len(loaded) == 1 else [replace(part, name="") for part in loaded]
