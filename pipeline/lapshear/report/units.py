"""Finished text and tables in US units. Standard library only, for the stored `recommend`.

Everything is worked out and worded in N, mm and MPa. A sentence writes a quantity as number, space,
unit; a table's header and a figure's axis end in ", unit". Those are all that is converted.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from lapshear.notation.rounding import Side, rounded
from lapshear.report.grid import Column, Grid, size, typed

_LBF, _INCH = 4.4482216152605, 25.4  # in N and mm, by definition
# Each unit's counterpart, and how many of that make one.
_US = {
    "N": ("lbf", 1 / _LBF),
    "kN": ("lbf", 1000 / _LBF),
    "mm": ("in", 1 / _INCH),
    "mm²": ("in²", 1 / _INCH**2),
    "MPa": ("psi", _INCH**2 / _LBF),
    "GPa": ("psi", 1000 * _INCH**2 / _LBF),
    "N/mm": ("lbf/in", _INCH / _LBF),
    "N·mm/mm": ("lbf·in/in", 1 / _LBF),
}
_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_UNIT = "|".join(sorted(_US, key=len, reverse=True))
# "35 mm", "30 to 40 mm", "12.5 × 25 mm" and "3 ± 1 MPa", but not "EA-9 N" or "1.3 mm/min".
_QUANTITY = re.compile(
    rf"(?<![\w.])(?<!\w[-,/])(?P<numbers>{_NUMBER}(?: (?:to|×|±) -?{_NUMBER})*) "
    rf"(?P<unit>{_UNIT})(?![\w/·])"
)
_QUOTED = re.compile(r"(?<!\w)'.*?'(?!\w)|`.*?`")
# The part of a series' name that is made from a dimension, and is not the user's wording.
_DIMENSION = re.compile(
    rf"(bondline|gap|free.length|(tip.)?thickness(.2)?) {_NUMBER} mm( \(\d+\))?"
)
# After these words a size is a least one, or a size or load a greatest one.
_AT_LEAST = ("an overlap of ", "A width of ", "would, at ", "unless it is ")
_AT_MOST = ("Keep the overlap under ", "good for ", "at least ", "B-basis ")
_FEWEST_DIGITS, _MOST_DIGITS = 3, 5


@dataclass(frozen=True)
class Units:
    """`system` is "si" or "us". The `own` texts are the user's, and stay as they were typed.

    `exact` has the values behind rounded quantities, such as "24.3 MPa", so that a sentence and a
    table give the same last digit.
    """

    system: str = "si"
    own: tuple[str, ...] = ()
    exact: Mapping[str, float] = field(default_factory=dict)

    @property
    def is_us(self) -> bool:
        return self.system == "us"

    def keeping(self, texts: Iterable[str] = (), series: Iterable[str] = ()) -> "Units":
        """With more of the user's texts, and the names of series."""
        if not self.is_us:
            return self
        parts = [p for name in series for p in name.split(" / ") if not _DIMENSION.fullmatch(p)]
        at_risk = filter(_QUANTITY.search, {*texts, *parts})
        return replace(self, own=(*self.own, *sorted(at_risk)))

    def of(self, unit: str) -> tuple[str, float]:
        """The unit that is shown for this one, and the factor to it."""
        return _US.get(unit, (unit, 1.0)) if self.is_us else (unit, 1.0)

    def heading(self, text: str) -> tuple[str, float]:
        """Likewise for a header or an axis label, such as "Force, N"."""
        name, comma, unit = text.rpartition(", ")
        unit, factor = self.of(unit) if comma else (unit, 1.0)
        return f"{self.text(name)}{comma}{unit}" if comma else self.text(text), factor

    def text(self, text: str) -> str:
        if not self.is_us or not _QUANTITY.search(text):
            return text
        kept = [found.span() for rule in self._verbatim for found in rule.finditer(text)]

        def converted(found: re.Match[str]) -> str:
            if any(start <= found.start() and found.end() <= end for start, end in kept):
                return found[0]
            unit, factor = _US[found["unit"]]
            side, exact = _safe_side(text[: found.start()]), self.exact.get(found[0])
            if exact is not None and side == "nearest":
                return f"{rounded(exact * factor)} {unit}"
            numbers = re.sub(_NUMBER, lambda one: _scaled(one[0], factor, side), found["numbers"])
            return f"{numbers} {unit}"

        return _QUANTITY.sub(converted, text)

    def grid(self, grid: Grid) -> Grid:
        """Numbers are converted before they are rounded."""
        return replace(grid, columns=tuple(map(self._column, grid.columns))) if self.is_us else grid

    def _column(self, column: Column) -> Column:
        (header, factor), show = self.heading(column.header), column.show
        if show is typed:
            return column
        if factor == 1:
            values = [self.text(v) if isinstance(v, str) else v for v in column.values]
        elif show is size:
            values = [v and _tidy(v * factor) for v in column.values]
        else:
            values = [_times(value, factor) for value in column.values]
        return Column(header, show, tuple(values))

    @cached_property
    def _verbatim(self) -> list[re.Pattern[str]]:
        """A figure may break a name into lines."""
        spaced = (r"\s+".join(map(re.escape, text.split())) for text in self.own)
        return [_QUOTED, *map(re.compile, spaced)]


SI = Units()


def _safe_side(before: str) -> Side:
    return (
        "up" if before.endswith(_AT_LEAST) else "down" if before.endswith(_AT_MOST) else "nearest"
    )


def _scaled(number: str, factor: float, side: Side) -> str:
    """No finer than it came, so that 26689 N is the 6000 lbf that was typed."""
    given = Decimal(number) if "." in number else Decimal(number).normalize()
    if not (value := float(given) * factor):
        return "0"
    step = 10 ** int(given.as_tuple().exponent) * factor
    significant = 1 + math.floor(math.log10(value)) - math.ceil(math.log10(step))
    text = rounded(value, min(max(significant, _FEWEST_DIGITS), _MOST_DIGITS), side)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _tidy(length: float) -> float:
    """One that was typed in these units keeps its digits, and any other gets three."""
    as_typed = float(f"{length:.{_MOST_DIGITS}g}")
    return as_typed if math.isclose(length, as_typed) else float(rounded(length))


def _times(value: Any, factor: float) -> Any:
    """A cell may hold several numbers, such as an interval's ends, and text beside them."""
    if isinstance(value, tuple):
        return tuple(_times(one, factor) for one in value)
    return value if value is None or isinstance(value, str) else value * factor
