"""The recordings in a block: one for each specimen, or for each part of one."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lapshear.errors import Problem
from lapshear.intake.account import HEADER, Fate, Ledger, doubtful, used
from lapshear.intake.cells.sheets import cell_at, split_line
from lapshear.intake.exports.blocks import Block, specimen_name, stated_values
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.forces import (
    SAME_PEAK,
    Forces,
    choose_forces,
    finite,
    force_scale,
    is_ramp,
    peak_of,
)
from lapshear.intake.exports.kinds import is_loading
from lapshear.intake.exports.options import SET_COLUMN, SET_UNIT, Options
from lapshear.intake.exports.readings import Readings, travel_unit
from lapshear.intake.layout.stated import stated_areas
from lapshear.mechanics.values import Array
from lapshear.notation.words import tokens

NO_READING = Fate("no force is given")
# Without a unit, a peak below this is as likely to be in kN as in N.
_LOW_PEAK = 100.0
# A column whose peak is within this factor of the force's, either way, could be a force too.
_ALIKE = 5.0


@dataclass(frozen=True)
class Trace:
    """Readings in N, mm and s, and the line of each. `travels` may each be the displacement."""

    name: str
    lines: np.ndarray
    force: Array
    time: Array | None
    travels: tuple[Array, ...]
    problems: tuple[Problem, ...] = ()
    per_area: bool = False
    further: tuple[tuple[str, str], ...] = ()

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


def read_traces(readings: Readings, ledger: Ledger, options: Options) -> list[Trace]:
    block = readings.block
    abscissas = [*readings.times, *readings.travels]
    forces, problems = choose_forces(readings.forces, abscissas, options, block.line)
    lines = np.arange(block.line, block.last + 1, dtype=np.int32)
    traces, roles = [], {c: used("names") for c in block.channels if c.names_specimens}
    for place, channel in enumerate(forces):
        factor, per_area, warnings = _to_newtons(channel, forces[channel], block, options)
        time = _share([*readings.times], place, [*forces])[:1]
        travels = _share([*readings.travels], place, [*forces])
        travels.sort(key=lambda travel: not travel.says("crosshead"))
        if travels and not travels[0].unit_text and not travel_unit(block):
            message = f"'{travels[0].title}' has no unit and is read as mm"
            warnings.append(options.warning(message, "Put the unit in its header.", block.line))
        roles |= {c: used("travel, if the one before is damaged") for c in travels[1:]}
        roles |= {c: used("travel") for c in travels[:1]} | {c: used("time") for c in time}
        roles[channel] = used(f"force, in {channel.unit_text}".removesuffix(", in "))
        trace = Trace(
            name=specimen_name(block) if len(forces) == 1 else _side_name(channel, [*forces]),
            lines=lines,
            force=forces[channel] if factor == 1 else forces[channel] * factor,
            time=readings.times[time[0]] if time else None,
            travels=tuple(readings.travels[travel] for travel in travels),
            problems=(*readings.problems, *problems, *warnings),
            per_area=per_area,
            further=stated_values(block),
        )
        for part in [trace] if readings.names is None else _by_name(trace, readings.names):
            sound = np.isfinite(part.force)
            traces += [part if sound.all() else part.part(sound)] if sound.any() else []
    _account(readings, forces, roles, traces, ledger, bool(problems))
    return traces


def _to_newtons(
    channel: Channel, values: Array, block: Block, options: Options
) -> tuple[float, bool, list[Problem]]:
    """What is left to multiply the readings by, and whether they remain stresses."""
    scale = force_scale(channel, block.captions, options, block.line)
    if scale.guessed and peak_of(values) < _LOW_PEAK:
        message = f"'{channel.title}' has no unit, and is low enough to be in kN"
        raise options.refusal(message, f"Give the unit with {SET_UNIT}.", block.line)
    factor = 1.0 if channel.kind in ("force", "stress") else scale.factor
    if not scale.is_stress:
        return factor, False, [*scale.problems]
    areas = stated_areas(split_line(text, block.delimiter) for _, text in block.above)
    if len(areas) != 1:
        return factor, True, [*scale.problems]
    message = f"'{channel.title}' is a stress; it was multiplied by the stated {min(areas):g} mm²"
    warning = options.warning(message, "Export it in N to be sure.", block.line)
    return factor * min(areas), False, [*scale.problems, warning]


def _account(
    readings: Readings,
    forces: Forces,
    roles: dict[Channel, Fate],
    traces: list[Trace],
    ledger: Ledger,
    warned: bool,
) -> None:
    block = readings.block
    ledger.settle_each([line for line, _ in block.header], HEADER)
    covered = block.line
    for first, last in [*sorted((t.line, t.last) for t in traces), (block.last + 1, 0)]:
        if first > covered:
            ledger.settle(covered, first - 1, NO_READING)
        covered = max(covered, last + 1)
    unread = {**readings.others, **({} if warned else readings.forces)}
    rivals = [c for c in unread if c not in forces and could_be_a_force(c, unread[c], forces)]
    every = ",".join(str(at + 1) for at in sorted(c.index for c in [*forces, *rivals]))
    remedy = f"If each is a specimen, give {every} as {SET_COLUMN}."
    roles |= dict.fromkeys(rivals, doubtful("it could be the force of another specimen", remedy))
    line = block.header[-1][0] if block.header else block.line
    surplus = map(Channel, range(len(block.channels), len(block.sample)))
    for channel in (*block.channels, *surplus):
        if channel.name or channel in roles or cell_at(block.sample, channel.index):
            fate = roles.get(channel, Fate("it is not the measured force, time or travel"))
            ledger.column(line, channel.index, channel.name, fate)


def could_be_a_force(channel: Channel, values: Array, forces: Forces) -> bool:
    """Whether a column that is left loads up as a force does, and is not one that is taken."""
    sizes = np.abs(finite(values))
    peaks = np.array([peak_of(force) for force in forces.values()])
    if channel.says("peak") or (np.abs(peaks - sizes.max()) <= SAME_PEAK * peaks).any():
        return False
    alike = peaks.min() / _ALIKE < sizes.max() < peaks.max() * _ALIKE
    breaks = is_loading(sizes) and sizes[-1] < sizes.max() / 2
    climbs = sizes[0] < sizes.max() / 2 and not is_ramp(values)
    return bool((alike and (breaks or climbs)) or (breaks and not channel.name))


def _share(channels: list[Channel], place: int, forces: list[Channel]) -> list[Channel]:
    """The channels of the specimen at `place`: its equal share, or the nearest one."""
    each, left = divmod(len(channels), len(forces))
    if not left:
        return channels[place * each : (place + 1) * each]
    at = forces[place].index
    before = [channel for channel in channels if channel.index < at]
    after = [channel for channel in channels if channel.index > at]
    return before[-1:] if channels[0].index < forces[0].index else after[:1]


def _side_name(channel: Channel, forces: list[Channel]) -> str:
    """What tells a force column from those beside it: the label over it, or part of its name."""
    if len({c.label for c in forces}) == len(forces):
        return channel.label
    if len({c.name for c in forces}) < len(forces):
        return ""
    words = [c.name.replace("_", " ").split() for c in forces]
    common = set.intersection(*map(set, words)) if channel.says("force") else set()
    own = " ".join(word for word in words[forces.index(channel)] if word not in common)
    return own if tokens(own) else channel.name


def _by_name(trace: Trace, names: np.ndarray) -> list[Trace]:
    """One long table with a column of specimens."""
    starts = [0, *(np.flatnonzero(names[1:] != names[:-1]) + 1), len(names)]
    parts = [(str(names[a]).strip(), trace.part(slice(a, b))) for a, b in pairwise(starts)]
    return [replace(part, name=name) for name, part in parts]
