"""A table, ready for a page or the terminal."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lapshear.notation.rounding import digits, rounded, supported

if TYPE_CHECKING:
    import pandas as pd

Format = Callable[[Any], str]
Columns = Mapping[str, tuple[str, Format]]


@dataclass(frozen=True)
class Column:
    """A header ends in ", unit" where the values have one. None is an empty cell."""

    header: str
    show: Format
    values: tuple[Any, ...]

    @property
    def numeric(self) -> bool:
        return self.show not in (str, typed)


@dataclass(frozen=True)
class Grid:
    """`more` counts the rows that were left off."""

    columns: tuple[Column, ...]
    more: int = 0

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        cells = (["" if v is None else one.show(v) for v in one.values] for one in self.columns)
        return list(zip(*cells, strict=True))


def grid(records: Iterable[Mapping[Any, Any]], columns: Columns, most: int | None = None) -> Grid:
    """`columns` maps a key to its header and format (`str` for text). Empty ones are dropped."""
    records = list(records)
    shown = records[:most]
    every = (
        Column(header, show, tuple(_known(record.get(key)) for record in shown))
        for key, (header, show) in columns.items()
    )
    filled = (one for one in every if any(value is not None for value in one.values))
    return Grid(tuple(filled), len(records) - len(shown))


def table_grid(table: "pd.DataFrame", columns: Columns, most: int) -> Grid:
    """Of a table's first rows."""
    shown = grid(table.head(most).to_dict("records"), columns)
    return replace(shown, more=max(len(table) - most, 0))


def _known(value: Any) -> Any:
    """A cell of several values is empty without its first."""
    first = value[0] if isinstance(value, tuple) else value
    return None if first is None or first != first or first == "" else value


def typed(text: str) -> str:
    """The user's own text."""
    return str(text)


def size(value: float) -> str:
    return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"


def measured(value: float) -> str:
    """A specimen's force: four digits in any unit, and no zeros after the point."""
    return size(value)


def precise(value: float) -> str:
    return digits(value, 4)


def signed(value: float) -> str:
    return f"{value:+.0f}" if round(value) else "0"


def whole(value: float) -> str:
    return f"{value:.0f}"


def tenths(value: float) -> str:
    return f"{value:.1f}"


def probability(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def mean(cell: tuple[float, float | None]) -> str:
    """A mean and its standard error."""
    return supported(*cell)


def span(cell: tuple[float, float]) -> str:
    """An interval, to the digits that its own width supports."""
    error = (cell[1] - cell[0]) / 4
    return " to ".join(supported(end, error) for end in cell)


def allowable(cell: tuple[float, str]) -> str:
    """A value that is never rounded up, and its mark."""
    return f"{rounded(cell[0], side='down')} {cell[1]}".strip()
