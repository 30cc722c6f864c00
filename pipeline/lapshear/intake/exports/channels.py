"""The names and units of an export's columns, from the lines above its numbers."""

import re
from dataclasses import dataclass

from lapshear.intake.files.cells import DELIMITERS, SPACES, cell_at, split_line
from lapshear.intake.layout.headers import ColumnHead, is_unit_row, number_columns, read_heads
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import Unit, find_unit, is_value, kind_of
from lapshear.notation.words import fold, says, tidy, word_set

_HEADER_LINES = 6
# Known words count this many times in the row right above the units.
_OVER_UNITS = 3
_COMMENT = re.compile(r"^\s*(#|//|%(?= *[^\W\d]))[ ]*")


@dataclass(frozen=True)
class Channel:
    """A column. `unit_text` may be a unit that is not known; `label` is what else heads it."""

    index: int
    name: str = ""
    unit_text: str = ""
    label: str = ""

    @property
    def unit(self) -> Unit | None:
        return find_unit(self.unit_text) if self.unit_text else None

    @property
    def kind(self) -> str | None:
        return kind_of(self.unit_text)

    @property
    def title(self) -> str:
        return self.name or f"column {self.index + 1}"

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit_text})" if self.unit_text else self.name

    def says(self, *lists: str) -> bool:
        """Whether the name holds a word of any of these lists in channels.toml."""
        return says(self.name, *lists)

    @property
    def names_specimens(self) -> bool:
        return not self.unit_text and fold(self.name) in word_set("channels", "specimen")


def make_channel(head: ColumnHead, beside: str = "") -> Channel:
    """A row of units goes before the name's own unit. `beside` is the cell after the number."""
    heading = split_heading(head.own)
    label = head.group or head.below
    name = " ".join(t for t in (head.above, head.below) if says(t, "not_measured") and head.own)
    if head.unit:
        same = heading.unit and heading.unit == find_unit(head.unit)
        if kind_of(heading.unit_text) == "force" and not same and head.own.endswith(("]", ")")):
            return Channel(head.index, heading.name, f"{heading.unit_text} or {head.unit}", label)
        name = f"{name} {heading.name if same else head.own}"
        unit = head.unit
    elif heading.unit_text:
        name = f"{name} {heading.name} {heading.remark}"
        unit = heading.unit_text
    else:
        # A force gauge writes its unit into each row: after the number, or in the next cell.
        in_row = head.cell_unit or (beside if find_unit(beside) else "")
        name = f"{name} {heading.name}"
        unit = in_row or head.lent or heading.remark
    return Channel(head.index, tidy(name), unit, label)


def read_channels(
    lines: list[str], sample: list[str], delimiter: str, earlier: list[ColumnHead]
) -> tuple[tuple[Channel, ...], int]:
    """The channels over a row of numbers, and how many of the last `lines` are their header."""
    numbers = number_columns(sample)
    rows = [_cells(line, delimiter, len(sample)) for line in lines[-_HEADER_LINES:]]
    units = max((at for at, row in enumerate(rows) if is_unit_row(row, numbers)), default=None)
    names = names_row(rows, units, numbers)
    count = len(rows) - min((at for at in (names, units) if at is not None), default=len(rows))
    if names is None:
        names = len(rows) - count
        rows.insert(names, [])
    if names and (is_setting(rows[names - 1]) or not count):
        rows[names - 1] = []
    width = max(len(row) for row in rows[names:] if row is rows[names] or is_unit_row(row, numbers))
    if not width or heads_the_first_of_several(width, sample, delimiter):
        width = len(sample)
    heads = read_heads(rows, names, sample, width, earlier)
    earlier[:] = [head for head in heads if head.stated_unit] or earlier
    beside = [cell_at(sample, head.index + 1) if head.index in numbers else "" for head in heads]
    return tuple(map(make_channel, heads, beside)), count


def names_row(rows: list[list[str]], units: int | None, numbers: list[int]) -> int | None:
    """The row that names the columns best, near the row of units if there is one."""
    near = [at for at in range(len(rows)) if units is None or at - units in (-2, -1, 1)]
    scores = {at: _name_score(rows[at], numbers, over_units=units == at + 1) for at in near}
    return max((at for at in reversed(near) if scores[at]), key=scores.__getitem__, default=None)


def heads_the_first_of_several(width: int, sample: list[str], delimiter: str) -> bool:
    """Whether rows are a multiple of the header's length, and not through decimal commas."""
    whole_numbers = delimiter != "," or any("." in cell for cell in sample)
    return width > 1 and len(sample) % width == 0 and whole_numbers


def is_setting(row: list[str]) -> bool:
    """Whether a line is one such as "Preload; 5; N", and so labels no column below it."""
    return any(map(is_value, row)) and any(says(cell, "not_measured") for cell in row)


def _cells(line: str, delimiter: str, width: int) -> list[str]:
    """A header line may be cut otherwise than the numbers: take the way that fits their count."""
    line = _COMMENT.sub("", line) if not line.startswith(f"#{delimiter}") else line
    cells = split_line(line, delimiter)
    if width == 1 or (delimiter != SPACES and len(cells) > 1):
        return cells
    glued: list[str] = []
    for word in split_line(line, SPACES):
        if glued and find_unit(word) and not find_unit(glued[-1]):
            glued[-1] += f" {word}"
        else:
            glued.append(word)
    ways = [
        *(split_line(line, other) for other in DELIMITERS[:-1]),
        re.split(r"\s{2,}", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
        *([glued, cells] if delimiter == SPACES else []),
    ]
    return next((way for way in ways if len(way) == width), cells if len(cells) < 2 else [line])


def _name_score(row: list[str], filled: list[int], *, over_units: bool) -> float:
    """Names cover the columns of numbers; a line such as "Load cell; 5 kN" is no header."""
    if len(row) > 1 and is_neutral(row[0]) and not is_value(row[0]):
        filled = [at for at in filled if at] or filled  # The column that numbers the rows.
    cells = [cell for i in filled if (cell := cell_at(row, i)) and not is_neutral(cell)]
    if over_units:
        cells = [cell for i in filled if (cell := cell_at(row, i))]
    elif any(is_value(cell_at(row, i)) for i in filled):
        return 0
    few = 2 * len(cells) < len(filled) and not all(split_heading(cell).unit for cell in cells)
    if few or len(cells) < min(2, len(filled)):
        return 0
    known = sum(bool(split_heading(cell).unit) for cell in cells)
    known += sum(says(cell, "force", "time", "crosshead") for cell in cells)
    return len(cells) / max(len(filled), 1) + known * (_OVER_UNITS if over_units else 1)
