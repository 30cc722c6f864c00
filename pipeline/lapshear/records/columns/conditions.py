"""The nominal values behind a column of times, cycles, temperatures or other readings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.campaign import ROOM_CELSIUS
from lapshear.mechanics.values import Array
from lapshear.notation.units import CELSIUS, TemperatureScale, hours, temperature_scale
from lapshear.notation.words import says, says_only, words
from lapshear.records.columns.column import Column, Reading
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.series.nominal_sizes import Scatter, nominal_sizes


@dataclass(frozen=True)
class _Climate:
    """How readings of a temperature (in °C) or of a humidity (in % RH) behave."""

    indoors: tuple[float, float]
    typed_gap: float  # the least between two values that were set
    scatter: tuple[float, float, float, float]  # the limits of `Scatter`


_CLIMATES = {
    ColumnKind.TEMPERATURE: _Climate((15, 30), 2.0, (7.0, 4.0, 4.0, 15.0)),
    ColumnKind.HUMIDITY: _Climate((20, 70), 5.0, (20.0, 15.0, 15.0, 40.0)),
}
# Values that were set are whole, and shared by this many rows each.
_TYPED_ROWS = 3
# `nominal_sizes` works on positive sizes. This is a round number, so that round values stay round.
_OFFSET = 1000.0
# Other readings are two values past this share of the larger,
_APART = 0.1
# and no group of them is wider than this share of its mean.
_WIDEST = 0.2
# Two values of a design differ by at least this share of its range.
_SMALLEST_STEP = 0.05


def numbers_of(column: Column) -> dict[str, float]:
    """Each distinct cell that is a number, in the column's unit."""
    numbers = {text: in_unit(reading, column.unit) for text, reading in column.numbers.items()}
    return {text: number for text, number in numbers.items() if number is not None}


def in_unit(reading: Reading, unit: str) -> float | None:
    """Times and temperatures are converted. A number in any other foreign unit is None."""
    number, own, _ = reading
    if own in ("", "%", unit):
        return number
    if (own_hours := hours(own)) and (unit_hours := hours(unit)):
        return float(f"{number * own_hours / unit_hours:.10g}")
    if (own_scale := temperature_scale(own)) and (scale := temperature_scale(unit)):
        return scale.from_celsius(own_scale.to_celsius(number))
    return number if words(own) == words(unit) or says_only(own, "cycles") else None


def values_of(column: Column, kind: ColumnKind) -> dict[str, float]:
    """The numbers, and zero for the one word that stands for no exposure, such as "unaged"."""
    values = numbers_of(column)
    unaged = [text for text in column.texts if text not in values and says(text, "no_time")]
    is_duration = kind in (ColumnKind.TIME, ColumnKind.CYCLES)
    if is_duration and len(unaged) == 1 and 0 not in values.values():
        values[unaged[0]] = 0.0
    return values


def are_spaced(column: Column, ratio: float) -> bool:
    """Whether each of the column's numbers is at least this many times the one below."""
    numbers = np.unique(np.abs([*numbers_of(column).values()]))
    return bool((numbers[1:] >= ratio * numbers[:-1]).all())


def is_room_climate(column: Column, kind: ColumnKind) -> bool:
    """Whether all the temperatures or humidities could be those of an ordinary room."""
    numbers = numbers_of(column).values()
    if kind not in _CLIMATES or len(numbers) < len(column.texts):
        return False
    low, high = map(_scale(column, kind).from_celsius, _CLIMATES[kind].indoors)
    return all(low <= number <= high for number in numbers)


def _scale(column: Column, kind: ColumnKind) -> TemperatureScale:
    """Celsius converts nothing, so it also serves for what is no temperature."""
    if kind is ColumnKind.TEMPERATURE:
        return temperature_scale(column.unit) or CELSIUS
    return CELSIUS


def nominal_cells(column: Column, kind: ColumnKind) -> pd.Series | None:
    """The cells with one text for each nominal value; None if the readings form no groups.

    Words stay as they are, and so does a number that all rows of its group share.
    """
    readings = column.cells.map(numbers_of(column)).astype(float).dropna()
    if readings.empty:
        return column.cells
    scale = _scale(column, kind)
    typed_gap = _CLIMATES[kind].typed_gap / scale.degree if kind in _CLIMATES else 0.0
    if _look_set(readings, typed_gap):
        values: pd.Series | None = readings
    elif kind in _CLIMATES:
        values = _by_difference(readings, kind, scale)
    else:
        values = _by_ratio(readings)
    if values is None:
        return None
    if _are_steps_of_a_design(readings, values, typed_gap):
        values = readings
    typed = column.cells[readings.index]
    exact = typed.where(readings == values).groupby(values).first().dropna().to_dict()
    unit = "" if column.unit in column.header else f" {column.unit}"
    texts = {value: exact.get(value, f"{value + 0:g}{unit}") for value in values.unique()}
    return values.map(texts).reindex(column.cells.index).fillna(column.cells)


def _look_set(readings: pd.Series, gap: float) -> bool:
    counts = readings.value_counts().sort_index()
    whole = (readings % 1 == 0).all()
    apart = (np.diff(counts.index) >= gap).all()
    return bool(counts.min() >= _TYPED_ROWS and whole and apart)


def _are_steps_of_a_design(readings: pd.Series, grouped: pd.Series, least_gap: float) -> bool:
    """Values that are near each other for their size, but far apart for the range that was tested.

    The 55 and 61 min of a central composite design are such. Readings of one value never are.
    """
    distinct = readings.drop_duplicates().sort_values()
    gaps = distinct.groupby(grouped).diff().dropna()
    wide = max(_SMALLEST_STEP * (distinct.max() - distinct.min()), least_gap)
    return grouped.nunique() > 2 and bool((gaps >= wide).all())


def _by_difference(readings: pd.Series, kind: ColumnKind, scale: TemperatureScale) -> pd.Series:
    certain, gap, shift, span = ((limit / scale.degree, 0.0) for limit in _CLIMATES[kind].scatter)
    room = float(round(scale.from_celsius(ROOM_CELSIUS)))
    usual = room if kind is ColumnKind.TEMPERATURE else None

    def label(values: Array) -> float:
        return _roundest((values - _OFFSET).round(9), least=0.5 / scale.degree, usual=usual)

    return nominal_sizes(readings + _OFFSET, Scatter(certain, gap, shift, span, step=5.0), label)


def _by_ratio(readings: pd.Series) -> pd.Series | None:
    ordered = readings.sort_values()
    larger = np.maximum(ordered.abs(), ordered.shift().abs())
    groups = ordered.groupby((ordered.diff() > _APART * larger).cumsum())
    if (groups.max() - groups.min() > _WIDEST * groups.mean().abs()).any():
        return None
    return groups.transform(lambda values: _roundest(values.to_numpy())).reindex(readings.index)


def _roundest(values: Array, least: float = 0.0, usual: float | None = None) -> float:
    """The value that most rows share, else the roundest that the scatter allows.

    Readings are at `least` this uncertain. A `usual` value goes before any round one.
    """
    median, mean = float(np.median(values)), float(values.mean())
    if np.mean(values == median) > 0.5 and (median % 1 == 0 or not least):
        return median
    deviation = values.std(ddof=1) if values.size > 1 else 0.0
    allowed = max(least, deviation, 3 * deviation / np.sqrt(values.size))
    candidates = [] if usual is None else [usual]
    if least:
        steps = [10.0, 5.0, 1.0]
    else:
        decade = 10 ** np.floor(np.log10(abs(mean)))
        steps = [decade * share for share in (1, 0.5, 0.1, 0.05, 0.01)]
    candidates += [float(f"{round(mean / step) * step:.10g}") for step in steps]
    return next((c for c in candidates if abs(c - mean) <= allowed), float(f"{mean:.4g}"))
