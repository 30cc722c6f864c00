"""The recordings in a block: one for each specimen, or for each part of one."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lapshear.errors import Problem
from lapshear.intake.exports.blocks import Block, specimen_name
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.forces import choose_forces, force_channels, force_factor
from lapshear.intake.exports.options import SET_UNIT, Options
from lapshear.intake.exports.values import Columns
from lapshear.intake.notation.words import tokens
from lapshear.mechanics.joint import Array

# Without a unit, a peak below this is as likely to be in kN as in N.
_LOW_PEAK = 100.0
# A block of this many rows is taken for a curve on less evidence than a shorter one.
_LONG = 30
# Rows that suffice to see which way a column runs.
_ENOUGH = 5000


@dataclass(frozen=True)
class Trace:
    """Readings in N, mm and s. `travels` may each be the displacement; the best is first."""

    name: str
    line: int
    force: Array
    time: Array | None
    travels: tuple[Array, ...]
    problems: tuple[Problem, ...] = ()
    inherited: bool = False

    def part(self, rows: slice | np.ndarray) -> "Trace":
        time = None if self.time is None else self.time[rows]
        travels = tuple(travel[rows] for travel in self.travels)
        return replace(self, force=self.force[rows], time=time, travels=travels)


def read_traces(block: Block, options: Options) -> list[Trace]:
    """Nothing for a block that has no force, or is a table of results."""
    channels = force_channels(block.channels, options)
    if not channels:
        return []
    others = [channel for channel in block.channels if channel not in channels]
    times = [c for c in others if c.kind == "time" or (not c.unit_text and c.says("time"))]
    travels = [c for c in others if _is_travel(c)]
    labels = [c for c in others if c.names_specimens][:1]
    columns = Columns(block, [*channels, *times, *travels, *labels], options)
    abscissas = {c: columns.numbers(c, c.kind or "length", _factor(c)) for c in times + travels}
    names = columns.texts(labels[0]).ffill().fillna("").to_numpy() if labels else None
    factors = {c: c.unit.factor if c.unit and c.kind == "force" else 1.0 for c in channels}
    forces = {c: columns.numbers(c, "force", factors[c]) for c in channels}
    forces = {c: values for c, values in forces.items() if np.isfinite(values).any()}
    if not forces or not (block.inherited or _is_curve(forces, abscissas, names)):
        return []
    forces, problems = choose_forces(forces, list(abscissas), options, block.line)
    traces = []
    for place, (channel, force) in enumerate(forces.items()):
        factor, warnings = force_factor(channel, block, options, block.line)
        if warnings and not channel.unit_text and np.nanmax(np.abs(force)) < _LOW_PEAK:
            message = f"'{channel.title}' has no unit, and is low enough to be in kN"
            raise options.refusal(message, f"Give the unit with {SET_UNIT}.", block.line)
        time = _share(times, place, list(forces))
        own = sorted(_share(travels, place, list(forces)), key=lambda c: not c.says("crosshead"))
        if own and not own[0].unit_text:
            message = f"'{own[0].title}' has no unit and is read as mm"
            warnings.append(options.warning(message, "Put the unit in its header.", block.line))
        trace = Trace(
            name=specimen_name(block) if len(forces) == 1 else _side_name(channel, list(forces)),
            line=block.line,
            force=force if factor == factors[channel] else force * factor,
            time=abscissas[time[0]] if time else None,
            travels=tuple(abscissas[c] for c in own),
            problems=(*columns.problems, *problems, *warnings),
            inherited=block.inherited,
        )
        for part in [trace] if names is None else _by_name(trace, names):
            if not (sound := np.isfinite(part.force)).all():
                part = part.part(sound)
            if part.force.size:
                traces.append(part)
    return traces


def _factor(channel: Channel) -> float:
    return channel.unit.factor if channel.unit else 1.0


def _is_travel(channel: Channel) -> bool:
    if channel.says("not_measured") or channel.says("dimension"):
        return False
    named = channel.says("crosshead") or channel.says("travel")
    return channel.kind == "length" or (named and not channel.unit_text)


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


def _is_curve(
    forces: dict[Channel, Array], abscissas: dict[Channel, Array], names: np.ndarray | None
) -> bool:
    """Whether the rows follow one test through time, and are not a specimen each."""
    rows = max(np.count_nonzero(np.isfinite(values)) for values in forces.values())
    if names is not None and len(set(names)) > rows / 2:
        return False
    if rows < 3:
        return False
    results = [channel.says("peak") or channel.says("rupture") for channel in forces]
    if any(results):
        # A curve may carry its running peak, but then its clock or its travel runs too.
        running = [v for c, v in abscissas.items() if not (c.says("peak") or c.says("rupture"))]
        return bool(rows >= (_LONG if all(results) else 8)) and any(map(_advances, running))
    for channel, values in abscissas.items():
        if channel.kind == "time" and not np.any((values > 0) | (values < 0)):
            return True
    if any(_advances(values) for values in abscissas.values()):
        return True
    for values in forces.values():
        sizes = np.abs(values[np.isfinite(values)])
        smooth = sizes.size > 2 and np.abs(np.diff(sizes)).mean() <= 0.1 * np.ptp(sizes)
        if smooth or sizes[0] < 0.1 * sizes.max():
            return True
    return False


def _advances(values: Array) -> bool:
    """Whether values keep one direction, and from near their start if they are few."""
    values = values[:: values.size // _ENOUGH + 1]
    values = values[np.isfinite(values)]
    if values.size < 3 or values.min() == values.max():
        return False
    steps = np.diff(values)
    one_way = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.9
    one_way &= np.count_nonzero(steps) >= min(10, steps.size / 2)
    return bool(one_way and (values.size >= 8 or abs(values[0]) <= np.ptp(values)))


def _by_name(trace: Trace, names: np.ndarray) -> list[Trace]:
    """One long table with a column of specimens."""
    starts = [0, *(np.flatnonzero(names[1:] != names[:-1]) + 1), len(names)]
    return [
        replace(
            trace.part(slice(start, end)),
            name=str(names[start]).strip(),
            line=trace.line + int(start),
        )
        for start, end in pairwise(starts)
    ]
