"""The nominal values behind a column of times, cycles, temperatures or other readings."""

import numpy as np
import pandas as pd

from lapshear.mechanics.values import Array
from lapshear.records import nominal
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.columns.quantities import degree, hours
from lapshear.records.vocabulary import says, says_only, words

# Values that were set are whole, shared by this many rows each, and this far apart (K, % RH).
_TYPED_ROWS = 3
_TYPED_GAP = {ColumnKind.TEMPERATURE: 2.0, ColumnKind.HUMIDITY: 5.0}
# In kelvin or % RH: the gaps and the span of `nominal.Scatter`.
_SCATTER = {
    ColumnKind.TEMPERATURE: (7.0, 4.0, 4.0, 15.0),
    ColumnKind.HUMIDITY: (20.0, 15.0, 15.0, 40.0),
}
# `nominal` works on positive sizes. This is a round number, so that round values stay round.
_OFFSET = 1000.0
# Other readings are two values past this share of the larger, and none is wider than the second.
_APART, _WIDEST = 0.1, 0.2
_INDOORS = {ColumnKind.TEMPERATURE: (15, 30), ColumnKind.HUMIDITY: (20, 70)}
# The standard laboratory temperature in °C and °F, by the size of the degree.
_ROOM = {1.0: 23.0, 5 / 9: 73.0}


def numbers_of(column: Column) -> dict[str, float]:
    """Each distinct cell that is a number, in the column's unit."""
    found, size = {}, hours(column.unit)
    for text, (number, unit) in column.numbers.items():
        if size and (own := hours(unit)):
            found[text] = float(f"{number * own / size:.10g}")
        elif _same_unit(unit, column.unit):
            found[text] = number
    return found


def _same_unit(own: str, unit: str) -> bool:
    if words(own) in ("", words(unit)) or says_only(own, "cycles") or own == "%":
        return True
    return degree(own) is not None and degree(own) == degree(unit)


def values_of(column: Column, kind: ColumnKind) -> dict[str, float]:
    """The numbers, and zero for the one word that stands for no exposure, such as "unaged"."""
    found = numbers_of(column)
    unaged = [text for text in column.texts if text not in found and says(text, "unaged")]
    if (
        kind in (ColumnKind.TIME, ColumnKind.CYCLES)
        and len(unaged) == 1
        and 0 not in found.values()
    ):
        found[unaged[0]] = 0.0
    return found


def spaced(column: Column, ratio: float) -> bool:
    """Whether each of the column's numbers is at least this many times the one below."""
    numbers = np.unique(np.abs([*numbers_of(column).values()]))
    return bool((numbers[1:] >= ratio * numbers[:-1]).all())


def is_room_climate(column: Column, kind: ColumnKind) -> bool:
    """Whether all the temperatures or humidities could be those of an ordinary room."""
    numbers = np.array([*numbers_of(column).values()])
    if kind not in _INDOORS or len(numbers) < len(column.texts):
        return False
    if kind is ColumnKind.TEMPERATURE and _kelvins(column, kind) < 1:
        numbers = (numbers - 32) * 5 / 9
    low, high = _INDOORS[kind]
    return bool(((low <= numbers) & (numbers <= high)).all())


def _kelvins(column: Column, kind: ColumnKind) -> float:
    return (degree(column.unit) or 1.0) if kind is ColumnKind.TEMPERATURE else 1.0


def nominal_cells(column: Column, kind: ColumnKind) -> pd.Series | None:
    """The cells with one text for each nominal value; None if the readings form no groups.

    Words stay as they are, and so does a number that all rows of its group share.
    """
    readings = column.cells.map(numbers_of(column)).astype(float).dropna()
    if readings.empty:
        return column.cells
    kelvins = _kelvins(column, kind)
    if _look_set(readings, _TYPED_GAP.get(kind, 0) / kelvins):
        values: pd.Series | None = readings
    elif kind in _SCATTER:
        values = _by_difference(readings, kind, kelvins)
    else:
        values = _by_ratio(readings)
    if values is None:
        return None
    typed = column.cells[readings.index]
    exact = typed.where(readings == values).groupby(values).first().dropna().to_dict()
    unit = "" if column.unit in column.header else f" {column.unit}"
    texts = {value: exact.get(value, f"{value + 0:g}{unit}") for value in values.unique()}
    return values.map(texts).reindex(column.cells.index).fillna(column.cells)


def _look_set(readings: pd.Series, gap: float) -> bool:
    counts = readings.value_counts().sort_index()
    whole, apart = (readings % 1 == 0).all(), (np.diff(counts.index) >= gap).all()
    return bool(counts.min() >= _TYPED_ROWS and whole and apart)


def _by_difference(readings: pd.Series, kind: ColumnKind, kelvins: float) -> pd.Series:
    certain, gap, shift, span = ((limit / kelvins, 0.0) for limit in _SCATTER[kind])
    scatter = nominal.Scatter(certain, gap, shift, span, step=5.0)
    usual = _ROOM[kelvins] if kind is ColumnKind.TEMPERATURE else None

    def label(values: Array) -> float:
        return _roundest((values - _OFFSET).round(9), least=0.5 / kelvins, usual=usual)

    return nominal.nominal_sizes(readings + _OFFSET, scatter, label)


def _by_ratio(readings: pd.Series) -> pd.Series | None:
    ordered = readings.sort_values()
    larger = np.maximum(ordered.abs(), ordered.shift().abs())
    groups = ordered.groupby((ordered.diff() > _APART * larger).cumsum())
    if (groups.max() - groups.min() > _WIDEST * groups.mean().abs()).any():
        return None
    return groups.transform(lambda values: _roundest(values.to_numpy())).reindex(readings.index)


def _roundest(values: Array, least: float = 0.0, usual: float | None = None) -> float:
    """The value that most rows share, else the roundest that the scatter allows."""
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
