"""What stands over each column: its name, a label above, more of its name below, and its unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lapshear.intake.files.cells import Cell, cell_at, text_of
from lapshear.notation.header_units import bare_unit, is_bracketed, split_heading
from lapshear.notation.numbers import scan
from lapshear.notation.units import find_unit, is_value, kind_of
from lapshear.notation.words import says, stem, tidy, tokens

Row = Sequence[Cell]
_LENT_KINDS = ("force", "length", "stress", "time")


@dataclass(frozen=True)
class ColumnHead:
    """The cells over one column: its `own` name, and those `above` and `below` that.

    `group` is `above`, or else the nearest to its left. `unit` is from a row of units, `cell_unit`
    is what the first number has behind it, and `lent` is the unit of a column that is named alike.
    """

    index: int
    own: str = ""
    above: str = ""
    group: str = ""
    below: str = ""
    unit: str = ""
    cell_unit: str = ""
    lent: str = ""

    @property
    def stated_unit(self) -> str:
        return self.unit or split_heading(self.own).unit_text or self.cell_unit or self.lent


def number_columns(row: Row) -> list[int]:
    return [index for index in range(len(row)) if is_value(cell_at(row, index))]


def counts_from_one(cells: Row) -> bool:
    """Whether the bare numbers among some cells run 1, 2, 3, perhaps several times over."""
    numbers = [n.readings[0] for cell in cells if (n := scan(text_of(cell))) and not n.unit]
    return len(numbers) > 1 and all(b in (a + 1, 1) for a, b in pairwise([0.0, *numbers]))


def is_unit_row(row: Row, numbers: Sequence[int]) -> bool:
    """Whether most of what a row has over the columns of numbers are units, and none a number."""
    cells = [cell for index in numbers or range(len(row)) if bare_unit(cell := cell_at(row, index))]
    units = sum(bool(find_unit(bare_unit(cell))) or is_bracketed(cell) for cell in cells)
    # "Travel unit; mm" and "Channel 3: Load; lbf" declare a unit, but not of the column below.
    keys = (cell for cell in cells if ": " in cell or (says(cell, "units") and " " in cell))
    is_section = len(row) == 1 < len(numbers) and not find_unit(cell_at(row, 0))  # as "[Data]" is
    declares = is_section or (bool(numbers) and any(keys))
    return units > 0 and 2 * units >= len(cells) and not declares and not any(map(is_value, cells))


def read_heads(
    rows: Sequence[Row], at: int, sample: Row, width: int, earlier: Sequence[ColumnHead] = ()
) -> list[ColumnHead]:
    """`rows` end with the header, whose names stand in `rows[at]`. `sample` is a row of numbers."""
    numbers = number_columns(sample)
    own = _texts(rows[at], width)
    above = _texts(rows[at - 1] if at else (), width)
    # A name that is merged over two rows stands in both.
    lower = [
        ["" if text == name else text for text, name in zip(_texts(row, width), own, strict=True)]
        for row in rows[at + 1 :]
    ]
    empty = [""] * width
    units = next((row for row in [*lower[::-1], above] if is_unit_row(row, numbers)), empty)
    below = next((row for row in lower if row is not units and any(row)), empty)
    above = empty if above is units else above
    heads = []
    group = ""
    for index in range(width):
        group = above[index] or group
        number = scan(cell_at(sample, index))
        in_cell = number.unit if number and find_unit(number.unit) else ""
        head = ColumnHead(
            index,
            own=own[index],
            above=above[index],
            group=group,
            below=below[index],
            unit=bare_unit(units[index]),
            cell_unit=in_cell,
        )
        heads.append(head)
    return lend_units(heads, earlier)


def _texts(row: Row, width: int) -> list[str]:
    return [tidy(cell_at(row, index)) for index in range(width)]


def lend_units(heads: list[ColumnHead], earlier: Sequence[ColumnHead] = ()) -> list[ColumnHead]:
    """A unit is often written once: for the first specimen of several, or the first block."""
    period = _period(heads)
    by_name: dict[tuple[str, ...], set[str]] = {}
    for head in (*earlier, *heads):
        if kind_of(head.stated_unit) in _LENT_KINDS:
            by_name.setdefault(stem(split_heading(head.own).name), set()).add(head.stated_unit)
    lent: list[ColumnHead] = []
    for head in heads:
        units = by_name.get(stem(head.own), set()) if head.own else set()
        if not units and period and head.index >= period and head.own:
            units = {lent[head.index - period].stated_unit}
        lent.append(
            replace(head, lent=min(units)) if len(units) == 1 and not head.stated_unit else head
        )
    return lent


def _period(heads: list[ColumnHead]) -> int | None:
    """After how many columns the names repeat, as in "A travel, A load, B travel, B load"."""
    words = [set(tokens(split_heading(head.own).name)) for head in heads]
    for period in range(2, min(len(heads) // 2, 20) + 1):
        pairs = [pair for pair in zip(words, words[period:], strict=False) if any(pair)]
        shared = [frozenset(left & right) for left, right in pairs]
        if all(shared) and len(set(shared)) > 1:
            return period
    return None
