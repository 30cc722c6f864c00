"""Whether the rows of a block follow one test, or are a specimen each: the first rule decides."""

import enum
from collections.abc import Callable

import numpy as np

from lapshear.intake.cells.sheets import cell_at, split_line
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.forces import finite
from lapshear.intake.exports.options import SET_COLUMN, CurveError, Options
from lapshear.intake.exports.readings import Readings, is_dimension
from lapshear.mechanics.values import Array
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import is_value
from lapshear.notation.words import quoted


class Kind(enum.Enum):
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


def _sizes(block: Readings) -> list[Array]:
    thinned = (values[:: values.size // _ENOUGH + 1] for values in block.forces.values())
    return [np.abs(finite(values)) for values in thinned]


def _rows(block: Readings) -> int:
    return max((sizes.size for sizes in _sizes(block)), default=0)


def _is_own(channel: Channel) -> bool:
    """As "Time at break" is not, which belongs to a result."""
    return not (channel.says("peak") or channel.says("rupture"))


def _abscissas(block: Readings) -> list[Array]:
    return [values for c, values in {**block.times, **block.travels}.items() if _is_own(c)]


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
    peak, top = sizes.max(), int(sizes.argmax())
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


def names_each_row(block: Readings) -> Kind | None:
    distinct = block.names is not None and len(set(block.names)) > len(block.names) / 2
    return Kind.RESULTS if distinct else None


def too_short(block: Readings) -> Kind | None:
    return Kind.RESULTS if _rows(block) < _FEWEST else None


def called_a_peak(block: Readings) -> Kind | None:
    """A curve may carry its running peak, but then its clock or its travel runs too."""
    called = [not _is_own(channel) for channel in block.forces]
    if not any(called):
        return None
    runs = _rows(block) >= (_LONG if all(called) else _FEW) and any(
        map(advances, _abscissas(block))
    )
    return Kind.CURVE if runs else Kind.RESULTS


def loads_up(block: Readings) -> Kind | None:
    """As a whole, or up to where the clock or the travel of a second specimen starts again."""
    runs = _sizes(block)
    for abscissa in _abscissas(block):
        start = np.abs(abscissa[:_TOO_MANY_TO_TYPE])
        if (end := int(np.argmax(start < np.maximum.accumulate(start) / 2))) >= _FEW:
            firsts = (np.abs(values[:end]) for values in block.forces.values())
            runs += [sizes for sizes in firsts if np.isfinite(sizes).all()]
    return Kind.CURVE if any(map(is_loading, runs)) else None


def seconds_tick(block: Readings) -> Kind | None:
    """A clock in seconds that goes on from row to row, or one that never started."""
    clocks = [v for c, v in block.times.items() if c.unit and c.unit.factor <= 1 and _is_own(c)]
    ticks = any(advances(v) or _grows(v) or not np.any(np.abs(v) > 0) for v in clocks)
    return Kind.CURVE if ticks else None


def describes_specimens(block: Readings) -> Kind | None:
    """A column of changing words, such as a treatment, or of the specimens' sizes."""
    own = block.block
    if own.last - own.line > _TOO_MANY_TO_TYPE or block.names is not None:
        return None
    rows = [split_line(text, own.delimiter) for _, text in own.lines()]
    for channel in own.channels:
        cells = [cell_at(row, channel.index) for row in rows]
        words = [cell for cell in cells if not is_value(cell) and not is_neutral(cell)]
        if is_dimension(channel) or (len(set(words)) > 1 and len(words) > len(cells) / 2):
            return Kind.RESULTS
    return None


def time_or_travel_runs(block: Readings) -> Kind | None:
    """With nothing beside it that could name a specimen, it need not run evenly."""
    bare = len(block.block.sample) == len(block.forces) + len(block.times) + len(block.travels)
    runs = any(advances(values) or (bare and _grows(values)) for values in _abscissas(block))
    return Kind.CURVE if runs else None


def long_or_unloaded(block: Readings) -> Kind | None:
    """A smooth force of more rows than anybody types, or one that rises and is gone again."""
    for sizes in _sizes(block):
        ends = np.array([sizes[0], sizes[-1]]) < _UNLOADED * sizes.max()
        if sizes.size > _TOO_MANY_TO_TYPE and (is_smooth(sizes) or sizes[0] < 0.1 * sizes.max()):
            return Kind.CURVE
        if (sizes.size >= _FEW and ends.all()) or (is_smooth(sizes) and ends.any()):
            return Kind.CURVE
    return None


def scatters(block: Readings) -> Kind | None:
    return None if any(map(is_smooth, _sizes(block))) else Kind.RESULTS


def has_replicates(block: Readings) -> Kind | None:
    """A condition with a few values, within each of which the force goes up and down."""
    turns = any(np.mean(np.diff(np.diff(sizes) > 0)) > _TURNS for sizes in _sizes(block))
    conditions = [*block.others.values(), *block.times.values()]
    levels = any(1 < np.unique(values).size <= values.size / 2 for values in conditions)
    return Kind.RESULTS if turns and levels else None


RULES: tuple[Callable[[Readings], Kind | None], ...] = (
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


def kind_of_block(block: Readings) -> Kind | None:
    return next((kind for rule in RULES if (kind := rule(block))), None)


def find_curves(blocks: list[Readings], options: Options) -> list[Readings]:
    """The blocks that are curves. One under the same header as a curve is a part of one too."""

    def header(block: Readings) -> tuple[object, ...]:
        return len(block.block.sample), *((c.index, c.name, c.unit) for c in block.forces)

    kinds = [kind_of_block(block) for block in blocks]
    headers = [header(b) for b, kind in zip(blocks, kinds, strict=True) if kind is Kind.CURVE]
    curves = []
    for block, kind in zip(blocks, kinds, strict=True):
        twin = header(block) in headers and not names_each_row(block)
        if twin or (kind is None and options.force_column):
            curves.append(block)
        elif kind is None:
            force = next(iter(block.forces))
            message = f"the rows of '{force.title}' could be one curve, or a specimen each"
            remedy = (
                f"For a curve, give {force.index + 1} as {SET_COLUMN}. For specimens, set "
                f"`table: {quoted(options.file)}` in campaign.yaml, or head it 'Peak force'."
            )
            raise CurveError(options.refusal(message, remedy, block.block.line).problems)
    return curves
