"""Which columns of a block are measured forces, and in which unit."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lapshear.errors import Problem
from lapshear.intake.cells.sheets import split_line
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.options import SET_COLUMN, SET_UNIT, Options, StressOnlyError
from lapshear.intake.notation.headings import split_heading
from lapshear.intake.notation.numbers import scan
from lapshear.intake.notation.units import USUAL, factor_of, find_unit
from lapshear.intake.notation.words import fold, tokens
from lapshear.mechanics.joint import Array

Forces = dict[Channel, Array]
# A unit on its own, as in "Units: lbf"; not that of a number, as in "Load cell: 50 kN".
_STATED_UNIT = re.compile(r"(?<![\w.])(?<!\d[ \t,;])((?i:kN|lbf|lbs?|kgf|kips?)|daN)\b")


def force_channels(channels: Sequence[Channel], options: Options) -> list[Channel]:
    """Those that the user names; else those with a unit of force; else those named so."""
    if wanted := options.force_column:
        keys = fold(wanted), fold(split_heading(wanted).name)
        exact = [c for c in channels if c.name and fold(c.name + c.unit_text) == keys[0]]
        named = [c for c in channels if c.name and fold(c.name) in keys]
        return exact or named or [c for c in channels if str(c.index + 1) == wanted.strip()]
    measured = [c for c in channels if not c.says("not_measured")]
    if by_unit := [c for c in measured if c.kind == "force"]:
        # "Mass (kg)" is no force beside "Load (N)".
        weights = [c for c in by_unit if fold(c.unit_text) in ("kg", "lb") and not c.says("force")]
        return [c for c in by_unit if c not in weights] or by_unit
    named = [c for c in measured if c.says("force") and not c.says("time")]
    return [c for c in named if c.kind is None] or [
        c for c in named if c.kind in ("stress", "other")
    ]


def force_factor(
    channel: Channel, block: Block | None, options: Options, line: int
) -> tuple[float, list[Problem]]:
    """What converts a channel to N. A unit that is not known is never taken for N."""
    unit, given = channel.unit, options.force_unit
    if unit and unit.kind == "force":
        if given and factor_of(given, "force") != unit.factor:
            message = f"'{channel.title}' is in {channel.unit_text}, not in {given}"
            raise options.refusal(message, f"Leave out {SET_UNIT}, or correct the file.", line)
        return unit.factor, []
    if given and channel.kind in (None, "other"):
        return factor_of(given, "force"), []
    if unit and unit.kind == "stress":
        if block and len(areas := _areas(block)) == 1:
            area = areas.pop()
            message = f"'{channel.title}' is a stress; it was multiplied by the stated {area:g} mm²"
            return unit.factor * area, [
                options.warning(message, "Export it in N to be sure.", line)
            ]
        message = f"'{channel.title}' is a stress in {channel.unit_text}, and no area is stated"
        raise StressOnlyError(Problem(options.file, message, "Export the force in N or kN.", line))
    remedy = f"Give the unit with {SET_UNIT}."
    if channel.unit_text:
        message = (
            f"'{channel.unit_text}' of '{channel.title}' is no unit of force ({USUAL['force']})"
        )
        raise options.refusal(message, remedy, line)
    for _, text in block.above if block else ():
        for word in _STATED_UNIT.findall(text):
            message = f"'{channel.title}' has no unit, and the lines above it speak of {word}"
            raise options.refusal(message, remedy, line)
    return 1.0, [options.warning(f"'{channel.title}' has no unit and is read as N", remedy, line)]


def _areas(block: Block) -> set[float]:
    areas = set()
    for _, text in block.above:
        cells = split_line(text, block.delimiter)
        numbers = [number for cell in cells if (number := scan(cell))]
        texts = [*cells, *(split_heading(c).unit_text for c in cells), *(n.unit for n in numbers)]
        units = {unit for text in texts if (unit := find_unit(text)) and unit.kind == "area"}
        if len(numbers) == len(units) == 1 and (value := numbers[0].certain):
            areas.add(value * units.pop().factor)
    return areas


def stem(channel: Channel) -> tuple[str, ...]:
    """The name without its numbers: the same for Force 1 and Force 2."""
    return tuple(word for word in tokens(channel.name) if not word.isdigit())


def choose_forces(
    forces: Forces, abscissas: Sequence[Channel], options: Options, line: int
) -> tuple[Forces, list[Problem]]:
    """One force for each specimen. Several are specimens side by side, or rivals for one."""
    if len(forces) == 1 or _own_abscissas(list(forces), abscissas):
        return forces, []
    remedy = f"Choose one with {SET_COLUMN}."
    kept = {c: v for c, v in forces.items() if np.ptp(v[np.isfinite(v)]) > 0} or forces
    kept = {c: v for c, v in kept.items() if not c.says("peak")} or kept
    peaks = {channel: np.nanmax(np.abs(values)) for channel, values in kept.items()}
    first = next(iter(kept))
    alike = len({(stem(c), c.unit_text) for c in kept}) == 1
    if len(kept) == 1 or (not alike and np.ptp([*peaks.values()]) <= 0.002 * peaks[first]):
        return {first: kept[first]}, []
    if alike and len({c.label for c in kept}) == len(kept):
        return kept, []
    moving = [c for c in kept if not _is_ramp(kept[c])] or list(kept)
    if len(moving) > 1 and (alike or (len(kept) > 2 and not any(c.says("force") for c in kept))):
        message = f"{len(kept)} force columns are read as one specimen each"
        return kept, [options.warning(message, f"If they are one test: {remedy.lower()}", line)]
    strong = [c for c in moving if peaks[c] > max(peaks[other] for other in moving) / 10]
    listed = ", ".join(f"'{channel.title}'" for channel in kept)
    if len(strong) != 1:
        raise options.refusal(f"several columns could be the force: {listed}", remedy, line)
    message = f"of {listed}, '{strong[0].title}' is read as the measured force"
    return {strong[0]: kept[strong[0]]}, [options.warning(message, remedy, line)]


def _own_abscissas(forces: list[Channel], abscissas: Sequence[Channel]) -> bool:
    """Whether each force stands by a time or travel of its own, and is named like it."""
    if len(abscissas) < len(forces):
        return False
    gaps = [range(a.index, b.index) for a, b in pairwise(forces)]
    if not all(any(channel.index in gap for channel in abscissas) for gap in gaps):
        return False
    if len({stem(c) for c in forces}) == 1:
        return len({c.unit_text for c in forces}) == 1 or len({c.label for c in forces}) > 1
    common = set.intersection(*(set(tokens(c.name)) for c in forces))
    around = {word for channel in abscissas for word in tokens(channel.name)}
    return all((own := set(tokens(c.name)) - common) and own <= around for c in forces)


def _is_ramp(values: Array) -> bool:
    """Whether values run on straight lines as a set point does, and no measurement."""
    steps = np.diff(values[np.isfinite(values)])
    if steps.size < 10:
        return False
    return bool(np.mean(np.abs(np.diff(steps)) <= 1e-3 * np.abs(steps).mean()) > 0.9)
