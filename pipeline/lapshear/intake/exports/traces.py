"""The recording of each specimen, from the blocks of an export that are curves."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from lapshear.campaign import EXTRA
from lapshear.errors import Problem
from lapshear.findings import Quantity, caution
from lapshear.intake.account import HEADER, Fate, SheetAccount, doubtful, used
from lapshear.intake.entries import Meaning
from lapshear.intake.exports.blocks import Block, specimen_name, stated_values
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.curve_or_results import is_loading
from lapshear.intake.exports.force_columns import (
    SAME_PEAK,
    ByChannel,
    Scale,
    choose_forces,
    finite,
    force_scale,
    is_ramp,
    peak_of,
)
from lapshear.intake.exports.options import SET_COLUMN, SET_UNIT, Options
from lapshear.intake.exports.readings import Readings, travel_unit
from lapshear.intake.files.cells import cell_at, split_line
from lapshear.intake.layout.captions import stated_areas
from lapshear.mechanics.values import Array
from lapshear.notation.words import tokens

NO_READING = Fate("no force is given")
# Without a unit, a peak below this is as likely to be in kN as in N.
_LOW_PEAK = 100.0
# A column whose peak is within this factor of the force's, either way, could be a force too.
_ALIKE = 5.0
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


# --- The recordings in one block ---


@dataclass(frozen=True)
class Trace:
    """Readings in N, mm and s, and the line of each. `travels` may each be the displacement.

    `columns` are those that were read, as an entry has them.
    """

    name: str
    lines: np.ndarray
    force: Array
    time: Array | None
    travels: tuple[Array, ...]
    problems: tuple[Problem, ...] = ()
    per_area: bool = False
    further: tuple[tuple[str, str], ...] = ()
    columns: dict[int, Meaning] = field(default_factory=dict)

    @property
    def line(self) -> int:
        return int(self.lines[0])

    @property
    def last(self) -> int:
        return int(self.lines[-1])

    @property
    def abscissa(self) -> Array | None:
        """The clock, or else the travel."""
        return self.time if self.time is not None else next(iter(self.travels), None)

    def part(self, rows: slice | np.ndarray) -> "Trace":
        time = None if self.time is None else self.time[rows]
        travels = tuple(travel[rows] for travel in self.travels)
        return replace(
            self, lines=self.lines[rows], force=self.force[rows], time=time, travels=travels
        )


def read_traces(readings: Readings, account: SheetAccount, options: Options) -> list[Trace]:
    block = readings.block
    abscissas = [*readings.times, *readings.travels]
    forces, problems = choose_forces(readings.forces, abscissas, options, block.line)
    lines = np.arange(block.line, block.last + 1, dtype=np.int32)
    traces = []
    roles = {c: used("names") for c in block.channels if c.names_specimens}
    for place, channel in enumerate(forces):
        scale = force_scale(channel, block.captions, options, block.line)
        factor, per_area, warnings = _to_newtons(channel, forces[channel], scale, block, options)
        time = _channels_of_specimen([*readings.times], place, [*forces])[:1]
        travels = _channels_of_specimen([*readings.travels], place, [*forces])
        travels.sort(key=lambda travel: not travel.says("crosshead"))
        if travels and not travels[0].unit_text and not travel_unit(block):
            message = f"'{travels[0].title}' has no unit and is read as mm"
            warnings.append(options.warning(message, "Put the unit in its header.", block.line))
        roles |= {c: used("travel, if the one before is damaged") for c in travels[1:]}
        roles |= {c: used("travel") for c in travels[:1]} | {c: used("time") for c in time}
        roles[channel] = used(f"force, in {channel.unit_text}" if channel.unit_text else "force")
        trace = Trace(
            name=specimen_name(block) if len(forces) == 1 else _name_among(channel, [*forces]),
            lines=lines,
            force=forces[channel] if factor == 1 else forces[channel] * factor,
            time=readings.times[time[0]] if time else None,
            travels=tuple(readings.travels[travel] for travel in travels),
            problems=(*readings.problems, *problems, *warnings),
            per_area=per_area,
            further=stated_values(block),
            columns={channel.index + 1: scale.meaning}
            | {c.index + 1: channel_meaning("time", c.unit_text) for c in time}
            | {
                c.index + 1: channel_meaning("displacement", c.unit_text or travel_unit(block))
                for c in travels[:1]
            },
        )
        parts = [trace] if readings.names is None else by_name(trace, readings.names)
        for part in parts:
            has_force = np.isfinite(part.force)
            if has_force.all():
                traces.append(part)
            elif has_force.any():
                traces.append(part.part(has_force))
    _record_lines(block, traces, account)
    roles |= _rival_forces(readings, forces, warned=bool(problems))
    _record_columns(block, roles, account)
    return traces


def channel_meaning(name: str, unit: str) -> Meaning:
    if not unit:
        return Meaning(EXTRA + name)
    return Meaning(EXTRA + (f"{name}_{unit}" if unit.isalpha() else f"{name} ({unit})"))


def _to_newtons(
    channel: Channel, values: Array, scale: Scale, block: Block, options: Options
) -> tuple[float, bool, list[Problem]]:
    """What is left to multiply the readings by, and whether they remain stresses."""
    if scale.guessed and peak_of(values) < _LOW_PEAK:
        message = f"'{channel.title}' has no unit, and is low enough to be in kN"
        raise options.refusal(message, f"Give the unit with {SET_UNIT}.", block.line)
    factor = 1.0 if channel.kind in ("force", "stress") else scale.factor
    if not scale.is_stress:
        return factor, False, [*scale.problems]
    areas = stated_areas(split_line(text, block.delimiter) for _, text in block.above)
    if len(areas) != 1:
        return factor, True, [*scale.problems]
    (area,) = areas
    finding = caution("stress-times-stated-area", column=channel.title, area=Quantity(area, "mm²"))
    warning = Problem.of(finding, options.file, "Export it in N to be sure.", block.line)
    return factor * area, False, [*scale.problems, warning]


def _record_lines(block: Block, traces: list[Trace], account: SheetAccount) -> None:
    """The header, and the lines that no trace covers."""
    account.record_each([line for line, _ in block.header], HEADER)
    next_line = block.line
    for first, last in sorted((trace.line, trace.last) for trace in traces):
        if first > next_line:
            account.record(next_line, first - 1, NO_READING)
        next_line = max(next_line, last + 1)
    if next_line <= block.last:
        account.record(next_line, block.last, NO_READING)


def _rival_forces(readings: Readings, forces: ByChannel, warned: bool) -> dict[Channel, Fate]:
    """The unread columns that could be forces. `warned`: the choice among forces has a warning."""
    unread = readings.others if warned else readings.others | readings.forces
    rivals = [c for c in unread if c not in forces and could_be_a_force(c, unread[c], forces)]
    every = ",".join(str(at + 1) for at in sorted(c.index for c in [*forces, *rivals]))
    remedy = f"If each is a specimen, give {every} as {SET_COLUMN}."
    return dict.fromkeys(rivals, doubtful("it could be the force of another specimen", remedy))


def _record_columns(block: Block, roles: dict[Channel, Fate], account: SheetAccount) -> None:
    line = block.header[-1][0] if block.header else block.line
    surplus = map(Channel, range(len(block.channels), len(block.sample)))
    for channel in (*block.channels, *surplus):
        if channel.name or channel in roles or cell_at(block.sample, channel.index):
            fate = roles.get(channel, Fate("it is not the measured force, time or travel"))
            account.record_column(line, channel.index, channel.name, fate)


def could_be_a_force(channel: Channel, values: Array, forces: ByChannel) -> bool:
    """Whether a column that is left loads up as a force does, and is not one that is taken."""
    sizes = np.abs(finite(values))
    peaks = np.array([peak_of(force) for force in forces.values()])
    if channel.says("peak") or (np.abs(peaks - sizes.max()) <= SAME_PEAK * peaks).any():
        return False
    alike = peaks.min() / _ALIKE < sizes.max() < peaks.max() * _ALIKE
    breaks = is_loading(sizes) and sizes[-1] < sizes.max() / 2
    climbs = sizes[0] < sizes.max() / 2 and not is_ramp(values)
    return bool((alike and (breaks or climbs)) or (breaks and not channel.name))


def _channels_of_specimen(
    channels: list[Channel], place: int, forces: list[Channel]
) -> list[Channel]:
    """The channels of the specimen at `place`: its equal share, or the nearest one."""
    each, left = divmod(len(channels), len(forces))
    if not left:
        return channels[place * each : (place + 1) * each]
    at = forces[place].index
    before = [channel for channel in channels if channel.index < at]
    after = [channel for channel in channels if channel.index > at]
    return before[-1:] if channels[0].index < forces[0].index else after[:1]


def _name_among(channel: Channel, forces: list[Channel]) -> str:
    """What tells a force column from those beside it: the label over it, or part of its name."""
    if len({c.label for c in forces}) == len(forces):
        return channel.label
    if len({c.name for c in forces}) < len(forces):
        return ""
    words = [c.name.replace("_", " ").split() for c in forces]
    common = set.intersection(*map(set, words)) if channel.says("force") else set()
    own = " ".join(word for word in words[forces.index(channel)] if word not in common)
    return own if tokens(own) else channel.name


def by_name(trace: Trace, names: np.ndarray) -> list[Trace]:
    """One long table with a column of specimens."""
    starts = [0, *(np.flatnonzero(names[1:] != names[:-1]) + 1), len(names)]
    parts = [(str(names[a]).strip(), trace.part(slice(a, b))) for a, b in pairwise(starts)]
    return [replace(part, name=name) for name, part in parts]


# --- Where one specimen ends and the next begins: by the clock and the travel, not by headers ---


def into_specimens(traces: list[Trace], account: SheetAccount) -> list[Trace]:
    """Join the blocks of one test, and split a block that holds several."""
    runs: list[list[Trace]] = []
    slight: list[Trace] = []

    def leave_out_if_short() -> None:
        if runs and sum(trace.force.size for trace in runs[-1][:_FEWEST_ROWS]) < _FEWEST_ROWS:
            slight.extend(runs.pop())

    for trace in traces:
        if runs and not goes_on(runs[-1][-1], trace):
            leave_out_if_short()
        if runs and goes_on(runs[-1][-1], trace):
            runs[-1].append(trace)
        else:
            runs.append([trace])
    leave_out_if_short()
    for trace in slight:
        account.record(trace.line, trace.last, SLIGHT if trace.force.any() else PADDING)
    specimens = []
    for run in runs:
        specimens += _split(_unpadded(_joined(run), account), account)
    # By block, so that what stands between the blocks of one test keeps its own fate.
    for trace in traces:
        for kept in specimens:
            first, last = max(kept.line, trace.line), min(kept.last, trace.last)
            if first <= last:
                account.record(first, last, used("readings"))
    return specimens


def goes_on(before: Trace, after: Trace) -> bool:
    """Whether a block continues the test of the one before it."""
    beside = after.line <= before.last
    alike = len(before.travels) == len(after.travels)
    if beside or not alike or (before.time is None) != (after.time is None):
        return False
    peak = peak_of(before.force)
    start = abs(after.force[0])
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
            votes.append(new[0] >= old[-1] > 0 or new[0] > old[-1] == old[0])
    for old, new in zip(map(finite, before.travels), map(finite, after.travels), strict=True):
        if old.size and new.size and np.ptp(old) > 0:
            votes.append(abs(new[0] - old[-1]) < abs(new[0] - old[0]))
            break
    return votes


def _joined(run: list[Trace]) -> Trace:
    if len(run) == 1:
        return run[0]
    times = [trace.time for trace in run if trace.time is not None]
    # What every block warns of is said once, at its first line.
    warnings = {replace(p, line=None, remedy=""): p for t in reversed(run) for p in t.problems}
    return replace(
        run[0],
        lines=np.concatenate([trace.lines for trace in run]),
        force=np.concatenate([trace.force for trace in run]),
        time=np.concatenate(times) if times else None,
        travels=tuple(map(np.concatenate, zip(*(trace.travels for trace in run), strict=True))),
        problems=tuple(warnings.values()),
    )


def _unpadded(trace: Trace, account: SheetAccount) -> Trace:
    """Short columns beside long ones may be filled up with zeros."""
    if (abscissa := trace.abscissa) is None or trace.force[-1] != 0 or abscissa[-1] != 0:
        return trace
    real = np.flatnonzero((trace.force != 0) | (abscissa != 0))
    if not real.size:
        return trace
    account.record(int(trace.lines[real[-1] + 1]), trace.last, PADDING)
    return trace.part(slice(real[-1] + 1))


def _split(trace: Trace, account: SheetAccount) -> list[Trace]:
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
            account.record(part.line, part.last, RETURN if share < _IDLE else SLIGHT)
    return loaded if len(loaded) == 1 else [replace(part, name="") for part in loaded]
