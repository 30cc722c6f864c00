"""One of the user's own columns, which reach `records` as text, and the numbers in its cells."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.notation.header_units import condition_unit, without_brackets
from lapshear.notation.numbers import Number, marks_in, scan
from lapshear.notation.units import POSSIBLE, hours, size_of, temperature_scale
from lapshear.notation.words import may_say, says, words, words_in

_HYPHEN_BEFORE_UNIT = re.compile(r"(?<=\d)-(?=[^\W\d])")  # "7-day"
# A unit holds no digit, except for the 2 of a square.
_UNIT = re.compile(r"\D*|\D+2")
_HIGHEST_TEMPERATURE_OR_SHARE = 2000.0
# Two numbers within this factor of each other are of a like size.
_LIKE_SIZE = 10.0


class Reading(NamedTuple):
    """A cell's number and the words after it. `is_guess` where "1,500" could be 1.5 or 1500."""

    number: float
    unit: str
    is_guess: bool = False


@dataclass(frozen=True, eq=False)
class Column:
    """`key` is the column's name in the specimen table, and `header` is as typed, with its unit."""

    key: str
    header: str
    cells: pd.Series

    @property
    def name(self) -> str:
        """What campaign.yaml calls it."""
        return self.key.removeprefix(EXTRA)

    @cached_property
    def title(self) -> str:
        """The header without what stands in brackets."""
        return without_brackets(self.header) or self.header

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells that are not empty."""
        return [text for text in self.cells.unique().tolist() if text]

    @cached_property
    def numbers(self) -> dict[str, Reading]:
        """The number in each distinct cell; none where most of those are words."""
        readings = read_numbers(self.texts, self.header)
        return readings if 2 * len(readings) >= len(self.texts) else {}

    @cached_property
    def bare_numbers(self) -> dict[str, float]:
        """Those of the cells that hold a number and nothing else."""
        return {text: one.number for text, one in self.numbers.items() if not one.unit}

    @property
    def header_unit(self) -> str:
        return condition_unit(self.header)

    @cached_property
    def unit(self) -> str:
        """The header's unit, else the one that the cells share: the smallest, if they are times."""
        if self.header_unit:
            return self.header_unit
        units = list(dict.fromkeys(one.unit for one in self.numbers.values() if one.unit))
        if units and all(map(hours, units)):
            return min(units, key=lambda unit: hours(unit) or 0)
        spellings = {temperature_scale(unit) or words(unit) for unit in units}
        return units[0] if len(spellings) == 1 else ""

    @cached_property
    def _words(self) -> set[str]:
        return words_in(self.texts)

    def numbers_in(self, rows: pd.DataFrame) -> pd.Series:
        """Each row's number as typed, or NaN."""
        numbers = {text: reading.number for text, reading in self.numbers.items()}
        return rows[self.key].map(numbers).astype(float)

    def saying(self, *lists: str) -> pd.Series:
        """Whether each cell holds an entry of any of the lists."""
        texts = self.texts if may_say(self._words, *lists) else []
        return self.cells.isin([text for text in texts if says(text, *lists)])

    def filled(self, table: pd.DataFrame) -> "Column":
        """The column as it stands in a table whose empty cells may have been filled since."""
        cells = table[self.key]
        return self if cells.equals(self.cells) else Column(self.key, self.header, cells)


def own_columns(table: pd.DataFrame, headers: dict[str, str]) -> list[Column]:
    keys = [key for key in table if key.startswith(EXTRA)]
    return [Column(key, headers.get(key, key.removeprefix(EXTRA)), table[key]) for key in keys]


def number_in(text: str) -> Number | None:
    """A cell that is one number, perhaps with words after it."""
    if not text or text[0].isalpha():
        return None
    number = scan(_HYPHEN_BEFORE_UNIT.sub(" ", text) if "-" in text else text)
    return number if number and _UNIT.fullmatch(number.unit) else None


def read_numbers(texts: Iterable[str], header: str) -> dict[str, Reading]:
    """The number in each text that has one.

    Intake has rewritten with a decimal point every number whose decimal mark it could tell. So
    "1,500" and "1.500" are still open here, and "1.125" may or may not be.
    """
    numbers = {text: number for text in texts if (number := number_in(text))}
    readings = {
        text: Reading(value, number.unit)
        for text, number in numbers.items()
        if (value := number.certain) is not None
    }
    if len(readings) == len(numbers):
        return readings
    sizes = sorted(abs(reading.number) for reading in readings.values())
    ambiguous = {text: number for text, number in numbers.items() if text not in readings}
    look_settled = all(map(_is_in_shortest_form, ambiguous.values()))
    has_decimals = "." in marks_in(numbers.values())
    for text, number in ambiguous.items():
        if look_settled and has_decimals:
            readings[text] = Reading(_decimal(number), number.unit)
        else:
            readings[text] = _settled(number, header, sizes, look_settled)
    return {text: readings[text] for text in numbers}


def _decimal(number: Number) -> float:
    """1.5, for "1,500" and "1.500" alike."""
    return min(number.readings, key=abs)


def _thousands(number: Number) -> float:
    """1500, for "1,500" and "1.500" alike."""
    return max(number.readings, key=abs)


def _is_in_shortest_form(number: Number) -> bool:
    """As intake writes a number: with a point, and no zero at the end."""
    return number.point == _decimal(number) and _thousands(number) % 10 != 0


def _settled(number: Number, header: str, sizes: list[float], look_settled: bool) -> Reading:
    """An ambiguous number, by what its column measures and by the `sizes` of its other numbers.

    Sizes never speak for a decimal mark, since conditions often run 1, 10, 100, 1,000.
    """
    decimal, thousands = _decimal(number), _thousands(number)
    unit = number.unit or condition_unit(header)
    in_hours = hours(unit) == 1
    is_count = says(header, "cycles") or says(unit, "cycles")
    if is_count and not hours(unit):
        return Reading(thousands, number.unit)
    if (look_settled and not in_hours) or _is_impossible(thousands, unit):
        return Reading(decimal, number.unit)
    if _is_like_any(thousands, sizes) and not _is_like_any(decimal, sizes):
        return Reading(thousands, number.unit)
    # Exposures of thousands of hours are common, and thousandths of an hour are not.
    if in_hours and not look_settled:
        return Reading(thousands, number.unit, is_guess=True)
    return Reading(number.readings[0], number.unit, is_guess=True)


def _is_impossible(value: float, unit: str) -> bool:
    if mm := size_of(unit, "length"):
        return abs(value) * mm >= POSSIBLE["length"][1]
    is_bounded = "%" in unit or temperature_scale(unit) is not None
    return is_bounded and abs(value) > _HIGHEST_TEMPERATURE_OR_SHARE


def _is_like_any(value: float, sizes: list[float]) -> bool:
    """`sizes` are in order."""
    low, high = abs(value) / _LIKE_SIZE, abs(value) * _LIKE_SIZE
    return bisect_right(sizes, high) > bisect_left(sizes, low)
