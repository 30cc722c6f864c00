"""The columns of a block that bear on a test, as numbers."""

from dataclasses import dataclass, replace

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.intake.cells.sheets import cell_at
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.forces import Forces, force_channels, peak_of
from lapshear.intake.exports.options import CurveError, Options
from lapshear.intake.exports.values import Columns
from lapshear.intake.layout.stated import declared_unit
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
    forces: Forces
    times: Forces
    travels: Forces
    others: Forces
    names: np.ndarray | None
    problems: tuple[Problem, ...]


def read_block(block: Block, options: Options) -> Readings | None:
    """None for a block without a force, and for a few sentences that only seem to have one."""
    try:
        found = _read(block, options)
    except InputError as error:
        long = block.last - block.line > _SENTENCES
        if not long and cell_at(block.sample, 0)[:1].isalpha():
            return None
        runs = any(channel.kind == "time" or is_travel(channel) for channel in block.channels)
        raise (CurveError if long and runs else InputError)(error.problems) from None
    if found and (channels := repeated_header(found)):
        message = "the header of the first columns is taken to hold for those beside them"
        warning = options.warning(message, "Give each column its header.", block.line)
        found = _read(replace(block, channels=channels), options)
        return found and replace(found, problems=(*found.problems, warning))
    return found if found and found.forces else None


def repeated_header(found: Readings) -> tuple[Channel, ...] | None:
    """The channels, if columns without a header repeat the first ones in number and in size."""
    channels = found.block.channels
    named = {**found.forces, **found.times, **found.travels}
    period = len(named)
    if period < 2 or len(channels) % period or len(channels) != period + len(found.others):
        return None
    for channel, values in found.others.items():
        model = channels[channel.index % period]
        if channel.name or model not in named or not model.unit:
            return None
        own, first = peak_of(values) * model.unit.factor, peak_of(named[model])
        if not first / _ALIKE < own < first * _ALIKE:
            return None
    repeated = (replace(channels[c.index % period], index=c.index, label=c.label) for c in channels)
    return (*repeated,) if found.others else None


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
    columns = Columns(block, [*forces, *times, *travels, *labels], options, others)

    def numbers(channels: list[Channel], kind: str, default: float = 1.0) -> Forces:
        factors = {c: c.unit.factor if c.unit and c.kind != "other" else default for c in channels}
        found = {
            c: columns.numbers(c, c.kind or kind, factors[c], kind == "force") for c in channels
        }
        return {c: values for c, values in found.items() if kind != "force" or _any_sound(values)}

    return Readings(
        block=block,
        forces=numbers(forces, "force"),
        times=numbers(times, "time"),
        travels=numbers(travels, "length", factor_of(travel_unit(block), "length")),
        others={c: values for c, values in numbers(others, "other").items() if _any_sound(values)},
        names=columns.texts(labels[0]).ffill().fillna("").to_numpy() if labels else None,
        problems=(*columns.problems,),
    )


def _holds_names(channel: Channel, block: Block) -> bool:
    """Under "Sample" or "Test", numbers may count the readings, but words name specimens."""
    match, cell = recognise_text(channel.name), cell_at(block.sample, channel.index)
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
    named = channel.says("crosshead") or channel.says("travel")
    if channel.says("not_measured") or is_dimension(channel):
        return False
    return channel.kind == "length" or (named and not channel.unit_text)
