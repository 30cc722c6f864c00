"""Whether the rows of a block follow one test, or are a specimen each: the first rule decides."""

import enum
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.force_columns import ByChannel, finite
from lapshear.intake.exports.options import SET_COLUMN, CurveError, Options
from lapshear.intake.exports.readings import Readings, is_dimension
from lapshear.intake.files.cells import cell_at, split_line
from lapshear.mechanics.values import Array
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import is_value
from lapshear.notation.words import quoted


class BlockKind(enum.Enum):
    CURVE = enum.auto()
    RESULTS = enum.auto()


# Counts of rows: what is no curve at all, what chance may put in order, and what nobody types.
_FEWEST, _FEW, _LONG, _TOO_MANY_TO_TYPE = 3, 8, 30, 500
# Rows that suffice to see which way a column runs.
_ENOUGH = 5000
# Shares of the peak: a load that is gone, noise, and a step that no recording makes.
_UNLOADED, _NOISE, _LEAP = 0.02, 0.005, 0.4
# Replicates change direction at two steps in three; this share of the steps tells them.
_TURNS = 0.3


def _sizes(readings: Readings) -> list[Array]:
    """The magnitudes of each force, thinned."""
    thinned = (values[:: values.size // _ENOUGH + 1] for values in readings.forces.values())
    return [np.abs(finite(values)) for values in thinned]


def _rows(readings: Readings) -> int:
    return max((sizes.size for sizes in _sizes(readings)), default=0)


def _is_reading(channel: Channel) -> bool:
    """As "Time at break" is not, which belongs to a result."""
    return not channel.says("peak", "rupture")


def _abscissas(readings: Readings) -> list[Array]:
    return [
        values for c, values in {**readings.times, **readings.travels}.items() if _is_reading(c)
    ]


def advances(values: Array) -> bool:
    """Whether values keep one direction. A few must do so evenly, or from near zero."""
    values = values[:: values.size // _ENOUGH + 1]
    values = finite(values)
    if values.size < _FEWEST or values.min() == values.max():
        return False
    steps = np.diff(values)
    one_way = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.9
    moving = np.count_nonzero(steps) >= min(10, steps.size / 2)
    even = np.ptp(steps) <= 0.02 * (steps.size - 1) * np.abs(steps).mean()
    no_chance = values.size >= _FEW or even or abs(values[0]) <= np.ptp(values)
    return bool(one_way and moving and no_chance)


def is_loading(sizes: Array) -> bool:
    """Whether a force starts low, and climbs to its peak without falling back or leaping."""
    peak = sizes.max()
    top = int(sizes.argmax())
    if not top or sizes[0] > peak / 4:
        return False
    steps = np.diff(sizes[np.linspace(0, top, min(top + 1, _LONG)).astype(int)]) / peak
    # A curve of very few readings takes long steps, but none backwards.
    longest = 1 - _LEAP if (steps > 0).all() else _LEAP
    return bool(np.mean(steps >= -_NOISE) >= 0.9 and steps.max() <= longest)


def _grows(values: Array) -> bool:
    return values.size > _FEWEST and bool((np.diff(values) > 0).all())


def is_smooth(sizes: Array) -> bool:
    """As a curve is, but also a table that is sorted by its forces or by its series."""
    return sizes.size > 2 and bool(np.abs(np.diff(sizes)).mean() <= 0.1 * np.ptp(sizes))


def _has_distinct_names(readings: Readings) -> bool:
    return readings.names is not None and len(set(readings.names)) > len(readings.names) / 2


def names_each_row(readings: Readings) -> BlockKind | None:
    """Unless the names merely count the readings of a force that loads up as the machine runs."""
    runs = _rows(readings) >= _FEW and any(map(advances, _abscissas(readings)))
    is_recording = runs and all(map(_is_reading, readings.forces)) and loads_up(readings)
    return BlockKind.RESULTS if _has_distinct_names(readings) and not is_recording else None


def too_short(readings: Readings) -> BlockKind | None:
    return BlockKind.RESULTS if _rows(readings) < _FEWEST else None


def called_a_peak(readings: Readings) -> BlockKind | None:
    """A curve may carry its running peak, but then its clock or its travel runs too."""
    called = [not _is_reading(channel) for channel in readings.forces]
    if not any(called):
        return None
    fewest = _LONG if all(called) else _FEW
    runs = _rows(readings) >= fewest and any(map(advances, _abscissas(readings)))
    return BlockKind.CURVE if runs else BlockKind.RESULTS


def loads_up(readings: Readings) -> BlockKind | None:
    """As a whole, or up to where the clock or the travel of a second specimen starts again."""
    runs = _sizes(readings)
    for abscissa in _abscissas(readings):
        start = np.abs(abscissa[:_TOO_MANY_TO_TYPE])
        if (end := int(np.argmax(start < np.maximum.accumulate(start) / 2))) >= _FEW:
            firsts = (np.abs(values[:end]) for values in readings.forces.values())
            runs += [sizes for sizes in firsts if np.isfinite(sizes).all()]
    return BlockKind.CURVE if any(map(is_loading, runs)) else None


def seconds_tick(readings: Readings) -> BlockKind | None:
    """A clock in seconds that goes on from row to row, or one that never started."""
    clocks = [
        v for c, v in readings.times.items() if c.unit and c.unit.factor <= 1 and _is_reading(c)
    ]
    ticks = any(advances(v) or _grows(v) or not np.any(np.abs(v) > 0) for v in clocks)
    return BlockKind.CURVE if ticks else None


def describes_specimens(readings: Readings) -> BlockKind | None:
    """A column of changing words, such as a treatment, or of the specimens' sizes."""
    block = readings.block
    if block.last - block.line > _TOO_MANY_TO_TYPE or readings.names is not None:
        return None
    rows = [split_line(text, block.delimiter) for _, text in block.lines()]
    for channel in block.channels:
        cells = [cell_at(row, channel.index) for row in rows]
        words = [cell for cell in cells if not is_value(cell) and not is_neutral(cell)]
        if is_dimension(channel) or (len(set(words)) > 1 and len(words) > len(cells) / 2):
            return BlockKind.RESULTS
    return None


def time_or_travel_runs(readings: Readings) -> BlockKind | None:
    """With nothing beside it that could name a specimen, it need not run evenly."""
    bare = len(readings.block.sample) == len(readings.forces) + len(readings.times) + len(
        readings.travels
    )
    runs = any(advances(values) or (bare and _grows(values)) for values in _abscissas(readings))
    return BlockKind.CURVE if runs else None


def long_or_unloaded(readings: Readings) -> BlockKind | None:
    """A smooth force of more rows than anybody types, or one that rises and is gone again."""
    for sizes in _sizes(readings):
        ends = np.array([sizes[0], sizes[-1]]) < _UNLOADED * sizes.max()
        if sizes.size > _TOO_MANY_TO_TYPE and (is_smooth(sizes) or sizes[0] < 0.1 * sizes.max()):
            return BlockKind.CURVE
        if (sizes.size >= _FEW and ends.all()) or (is_smooth(sizes) and ends.any()):
            return BlockKind.CURVE
    return None


def scatters(readings: Readings) -> BlockKind | None:
    return None if any(map(is_smooth, _sizes(readings))) else BlockKind.RESULTS


def has_replicates(readings: Readings) -> BlockKind | None:
    """A condition with a few values, within each of which the force goes up and down."""
    turns = any(np.mean(np.diff(np.diff(sizes) > 0)) > _TURNS for sizes in _sizes(readings))
    conditions = [*readings.others.values(), *readings.times.values()]
    levels = any(1 < np.unique(values).size <= values.size / 2 for values in conditions)
    return BlockKind.RESULTS if turns and levels else None


RULES: tuple[Callable[[Readings], BlockKind | None], ...] = (
    names_each_row,
    too_short,
    called_a_peak,
    loads_up,
    seconds_tick,
    describes_specimens,
    time_or_travel_runs,
    long_or_unloaded,
    scatters,
    has_replicates,
)


def kind_of_block(readings: Readings) -> BlockKind | None:
    return next((kind for rule in RULES if (kind := rule(readings))), None)


def _joined(blocks: list[Readings]) -> Readings:
    def joined(columns: list[ByChannel]) -> ByChannel:
        stacked = zip(*(one.values() for one in columns), strict=False)
        return dict(zip(columns[0], map(np.concatenate, stacked), strict=False))

    return replace(
        blocks[0],
        forces=joined([block.forces for block in blocks]),
        times=joined([block.times for block in blocks]),
        travels=joined([block.travels for block in blocks]),
    )


def find_curves(blocks: list[Readings], options: Options) -> list[Readings]:
    """The blocks that are curves. One under the same header as a curve is a part of one too."""

    def header(readings: Readings) -> tuple[object, ...]:
        return len(readings.block.sample), *((c.index, c.name, c.unit) for c in readings.forces)

    kinds = [kind_of_block(readings) for readings in blocks]
    short = defaultdict(list)
    for at, readings in enumerate(blocks):
        if too_short(readings) and readings.names is None:
            short[header(readings), *readings.times, *readings.travels].append(at)
    for places in short.values():
        # A logger may repeat its header over every reading.
        whole = _joined([blocks[at] for at in places])
        if _rows(whole) >= _FEW and not called_a_peak(whole) and loads_up(whole):
            kinds[places[0]] = BlockKind.CURVE
    headers = [header(b) for b, kind in zip(blocks, kinds, strict=True) if kind is BlockKind.CURVE]
    curves = []
    for readings, kind in zip(blocks, kinds, strict=True):
        twin = header(readings) in headers and not names_each_row(readings)
        if twin or (kind is None and options.force_column):
            counts_rows = _has_distinct_names(readings)
            curves.append(replace(readings, names=None) if counts_rows else readings)
        elif kind is None:
            force = next(iter(readings.forces))
            message = f"the rows of '{force.title}' could be one curve, or a specimen each"
            remedy = (
                f"For a curve, give {force.index + 1} as {SET_COLUMN}. For specimens, set "
                f"`table: {quoted(options.file)}` in campaign.yaml, or head it 'Peak force'."
            )
            raise CurveError(options.refusal(message, remedy, readings.block.line).problems)
    return curves
