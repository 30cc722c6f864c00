"""A table for a page or the terminal, in the units that are shown; and the formats of its cells."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from lapshear.findings import Finding
from lapshear.notation.rounding import digits, rounded, supported
from lapshear.wording import SI, Units
from lapshear.wording.quantities import as_typed

if TYPE_CHECKING:
    import pandas as pd

Format = Callable[[Any], str]


@dataclass(frozen=True)
class Column:
    """Values in `unit` are converted first, and then rounded by `show`."""

    name: str
    unit: str = ""
    show: Format = str
    numeric: bool = True
    is_force: bool = False  # the force that goes with a stress in another column


Columns = Mapping[Any, Column]


@dataclass(frozen=True)
class Table:
    """`more` counts the rows that were left off."""

    columns: tuple[Column, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    more: int = 0


class Failed(str):
    """A cell that a page marks, because it reports a failure."""

    failed = True


def text_column(name: str) -> Column:
    return Column(name, numeric=False)


def series_column(units: Units, name: str = "Series") -> Column:
    return Column(name, show=units.name, numeric=False)


def table_of(
    records: Iterable[Mapping[Any, Any]],
    columns: Columns,
    units: Units = SI,
    most: int | None = None,
) -> Table:
    """`columns` says how to show each key of the records. A column without values is left out."""
    records = list(records)
    shown = records[:most]
    headers, cells = [], []
    for key, column in columns.items():
        values = [record.get(key) for record in shown]
        # Without sizes, the one thing that was measured stands in the columns of stresses.
        is_unknown = units.measured and (column in (OVERLAP, WIDTH) or column.is_force)
        if not (is_unknown or all(map(_is_empty, values))):
            headers.append(replace(column, unit=units.of(column.unit)[0]))
            cells.append([_cell(value, column, units) for value in values])
    return Table(tuple(headers), tuple(zip(*cells, strict=True)), len(records) - len(shown))


def frame_table(frame: "pd.DataFrame", columns: Columns, units: Units, most: int) -> Table:
    """Of a data frame's first rows."""
    table = table_of(frame.head(most).to_dict("records"), columns, units)
    return replace(table, more=max(len(frame) - most, 0))


def _is_empty(value: Any) -> bool:
    """A cell of several values is empty without its first."""
    first = value[0] if isinstance(value, tuple) else value
    if isinstance(first, Finding | str):
        return not first
    return first is None or first != first


def _cell(value: Any, column: Column, units: Units) -> str:
    if _is_empty(value):
        return ""
    if isinstance(value, Finding):
        return units.say(value)
    if isinstance(value, Failed):
        return value
    _, factor = units.of(column.unit)
    if factor == 1:
        return column.show(value)
    value = _times(value, factor)
    if column.show is given and value:
        value = as_typed(value) or float(rounded(value))
    return column.show(value)


def _times(value: Any, factor: float) -> Any:
    """A cell may hold several numbers, such as an interval's ends, and text beside them."""
    if isinstance(value, tuple):
        return tuple(_times(one, factor) for one in value)
    return value if value is None or isinstance(value, str | bool) else value * factor


def measured(value: float) -> str:
    """A specimen's force: four digits in any unit, and no zeros after the point."""
    return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"


def given(value: float) -> str:
    """A dimension or a property. In other units than it was typed in, it gets three digits."""
    return measured(value)


def four_digits(value: float) -> str:
    return digits(value, 4)


def two_digits(value: float) -> str:
    return rounded(value, 2)


def signed(value: float) -> str:
    return f"{value:+.0f}" if round(value) else "0"


def whole(value: float) -> str:
    return f"{value:.0f}"


def tenths(value: float) -> str:
    return f"{value:.1f}"


def probability(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def mean(cell: tuple[float, float | None]) -> str:
    """A mean, to the digits that its standard error supports."""
    return supported(*cell)


def interval(cell: tuple[float, float]) -> str:
    """To the digits that its own width supports."""
    error = (cell[1] - cell[0]) / 4
    return " to ".join(supported(end, error) for end in cell)


def allowable(cell: tuple[float, bool]) -> str:
    """It is never rounded up, and has an e where it is only an estimate."""
    value, is_estimate = cell
    text = rounded(value, side="down")
    return f"{text} e" if is_estimate else text


OVERLAP = Column("Overlap", "mm", given)
WIDTH = Column("Width", "mm", given)
FORCE = Column("Force", "N", measured, is_force=True)
