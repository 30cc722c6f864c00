"""The columns of a block that bear on a test, as numbers."""

from dataclasses import dataclass, replace

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.force_columns import ByChannel, force_channels, peak_of
from lapshear.intake.exports.numbers import BlockCells
from lapshear.intake.exports.options import CurveError, Options
from lapshear.intake.files.cells import cell_at
from lapshear.intake.layout.captions import declared_unit
from lapshear.notation.known_columns import kinds, recognise_text
from lapshear.notation.units import factor_of, is_value
from lapshear.notation.words import says

_SENTENCES = 30
# The readings of two specimens differ by less than this factor.
_ALIKE = 3.0


@dataclass(frozen=True)
class Readings:
    """In N, mm and s, where a column has a unit. Row i is line `block.line + i`.

    `others` are the columns that are not taken for the force, and of which nothing rules it out.
    """

    block: Block
    forces: ByChannel
    times: ByChannel
    travels: ByChannel
    others: ByChannel
    names: np.ndarray | None
    problems: tuple[Problem, ...]


def read_block(block: Block, options: Options) -> Readings | None:
    """None for a block without a force, and for a few sentences that only seem to have one."""
    try:
        readings = _read(block, options)
    except InputError as error:
        long = block.last - block.line > _SENTENCES
        if not long and cell_at(block.sample, 0)[:1].isalpha():
            return None
        runs = any(channel.kind == "time" or is_travel(channel) for channel in block.channels)
        if long and runs:
            raise CurveError(error.problems) from None
        raise InputError(error.problems) from None
    if readings and (channels := repeated_header(readings)):
        message = "the header of the first columns is taken to hold for those beside them"
        warning = options.warning(message, "Give each column its header.", block.line)
        readings = _read(replace(block, channels=channels), options)
        return replace(readings, problems=(*readings.problems, warning)) if readings else None
    return readings if readings and readings.forces else None


def repeated_header(readings: Readings) -> tuple[Channel, ...] | None:
    """The channels, if columns without a header repeat the first ones in number and in size."""
    channels = readings.block.channels
    named = {**readings.forces, **readings.times, **readings.travels}
    period = len(named)
    if period < 2 or len(channels) % period or len(channels) != period + len(readings.others):
        return None
    for channel, values in readings.others.items():
        model = channels[channel.index % period]
        if channel.name or model not in named or not model.unit:
            return None
        own = peak_of(values) * model.unit.factor
        first = peak_of(named[model])
        if not first / _ALIKE < own < first * _ALIKE:
            return None
    repeated = (replace(channels[c.index % period], index=c.index, label=c.label) for c in channels)
    return tuple(repeated) if readings.others else None


def _read(block: Block, options: Options) -> Readings | None:
    if not (forces := force_channels(block.channels, options)):
        return None
    rest = [channel for channel in block.channels if channel not in forces]
    times = [c for c in rest if c.kind == "time" or (not c.unit_text and c.says("time"))]
    travels = [c for c in rest if is_travel(c)]
    labels = [c for c in rest if c.names_specimens or (travels and _holds_names(c, block))][:1]
    others = [
        c
        for c in rest
        if c not in (*times, *travels, *labels) and c.kind in (None, "force", forces[0].kind)
        if is_value(cell_at(block.sample, c.index)) and not c.says("not_measured")
    ]
    cells = BlockCells(block, [*forces, *times, *travels, *labels], options, others)

    def numbers(channels: list[Channel], kind: str, default: float = 1.0) -> ByChannel:
        """`default` is the factor of a channel without a unit."""
        read = {}
        for channel in channels:
            factor = channel.unit.factor if channel.unit and channel.kind != "other" else default
            values = cells.numbers(channel, channel.kind or kind, factor, report=kind == "force")
            if kind in ("time", "length") or _any_sound(values):
                read[channel] = values
        return read

    return Readings(
        block=block,
        forces=numbers(forces, "force"),
        times=numbers(times, "time"),
        travels=numbers(travels, "length", factor_of(travel_unit(block), "length")),
        others=numbers(others, "other"),
        names=cells.texts(labels[0]).ffill().fillna("").to_numpy() if labels else None,
        problems=tuple(cells.problems),
    )


def _holds_names(channel: Channel, block: Block) -> bool:
    """Under "Sample" or "Test", numbers may count the readings, but words name specimens."""
    match = recognise_text(channel.name)
    cell = cell_at(block.sample, channel.index)
    return bool(match and match.column == "specimen" and cell[:1].isalpha())


def _any_sound(values: np.ndarray) -> bool:
    return bool(np.isfinite(values[0]) or np.isfinite(values).any())


def travel_unit(block: Block) -> str:
    """The unit that the lines above declare for travels without one."""
    return declared_unit(block.captions, "length", lambda key: not says(key, "dimension"))


def is_dimension(channel: Channel) -> bool:
    match = recognise_text(channel.name)
    return channel.says("dimension") or (match is not None and kinds()[match.column] == "length")


def is_travel(channel: Channel) -> bool:
    named = channel.says("crosshead", "travel")
    if channel.says("not_measured") or is_dimension(channel):
        return False
    return channel.kind == "length" or (named and not channel.unit_text)
