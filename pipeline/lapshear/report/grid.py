"""A table of text, ready for a page or the terminal."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from lapshear.text import digits

Format = Callable[[Any], str]


@dataclass(frozen=True)
class Grid:
    """`more` counts the rows that were left off."""

    headers: tuple[str, ...]
    numeric: tuple[bool, ...]
    rows: tuple[tuple[str, ...], ...]
    more: int = 0


def size(value: float) -> str:
    return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"


def precise(value: float) -> str:
    return digits(value, 4)


def signed(value: float) -> str:
    return f"{value:+.1f}"


def whole(value: float) -> str:
    return f"{value:.0f}"


def grid(
    records: Iterable[Mapping[Any, Any]], columns: Mapping[str, tuple[str, Format]], more: int = 0
) -> Grid:
    """`columns` maps a key to its header and format (`str` for text). Empty ones are dropped."""

    def cell(value: Any, show: Format) -> str:
        return "" if value is None or value != value else show(value)

    rows = [
        [cell(record.get(key), show) for key, (_, show) in columns.items()] for record in records
    ]
    kept = [(i, *spec) for i, spec in enumerate(columns.values()) if any(row[i] for row in rows)]
    return Grid(
        headers=tuple(header for _, header, _ in kept),
        numeric=tuple(show is not str for _, _, show in kept),
        rows=tuple(tuple(row[i] for i, _, _ in kept) for row in rows),
        more=more,
    )
