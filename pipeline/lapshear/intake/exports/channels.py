"""The names and units of an export's columns, from the lines above its numbers."""

import re
from dataclasses import dataclass
from functools import lru_cache

from lapshear.intake.cells.sheets import DELIMITERS, SPACES, split_line
from lapshear.intake.exports.stretches import is_neutral, is_value
from lapshear.intake.notation.headings import bare_unit, is_bracketed, split_heading
from lapshear.intake.notation.numbers import scan
from lapshear.intake.notation.units import Unit, find_unit
from lapshear.intake.notation.words import fold, mentions, tidy, word_set

_HEADER_LINES = 6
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
        return self.unit.kind if self.unit else None

    @property
    def title(self) -> str:
        return self.name or f"column {self.index + 1}"

    def says(self, key: str) -> bool:
        """Whether the name holds a word of a list in channels.toml."""
        return says(self.name, key)

    @property
    def names_specimens(self) -> bool:
        return not self.unit_text and fold(self.name) in word_set("channels", "specimen")


@lru_cache(maxsize=4096)
def says(name: str, key: str) -> bool:
    return mentions(name, "channels", key)


def make_channel(index: int, text: str, unit: str = "", label: str = "") -> Channel:
    """From a header cell and the cell of the row of units, which goes first."""
    heading = split_heading(text)
    if unit := bare_unit(unit):
        same = heading.unit and (heading.unit == find_unit(unit))
        if heading.unit and not same and heading.unit.kind == "force" and text.endswith(("]", ")")):
            return Channel(index, heading.name, f"{heading.unit_text} or {unit}", label)
        return Channel(index, heading.name if same else tidy(text), unit, label)
    if heading.unit_text:
        return Channel(index, tidy(f"{heading.name} {heading.remark}"), heading.unit_text, label)
    return Channel(index, heading.name, heading.remark, label)


def read_channels(lines: list[str], sample: list[str], delimiter: str) -> tuple[Channel, ...]:
    """`lines` are those above the numbers, and `sample` the cells of a row of numbers."""
    filled = [i for i, cell in enumerate(sample) if is_value(cell)]
    rows = [_cells(line, delimiter, len(sample)) for line in lines[-_HEADER_LINES:]]
    units_at = next((i for i in reversed(range(len(rows))) if _is_units(rows[i], filled)), None)
    scores = {
        i: _name_score(row, filled, numbers_allowed=units_at == i + 1)
        for i, row in enumerate(rows)
        if i != units_at and (units_at is None or -2 <= i - units_at <= 1)
    }
    names_at = max(reversed(scores), key=scores.__getitem__, default=None)
    if names_at is not None and scores[names_at] <= 0:
        names_at = None
    names = rows[names_at] if names_at is not None else []
    units = rows[units_at] if units_at is not None else []
    used = [i for i in (names_at, units_at) if i is not None]
    others = [*rows[max(min(used) - 1, 0) : min(used)], *rows[min(used) :]] if used else []
    labels = next((row for row in others if row is not names and row is not units), [])
    channels, label = [], ""
    for i in range(max(len(names), len(units)) or len(sample)):
        label = _at(labels, i) or label
        unit = _at(units, i) or _unit_in_row(sample, i, _at(names, i))
        name = _at(names, i)
        if len(labels) > 1 and says(_at(labels, i), "not_measured"):
            name = f"{_at(labels, i)} {name}"
        channels.append(make_channel(i, name, unit, label))
    return tuple(channels)


def _at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _unit_in_row(sample: list[str], index: int, name: str) -> str:
    """A force gauge writes its unit into each row: after the number, or in the next cell."""
    number = scan(_at(sample, index))
    if number is None or split_heading(name).unit_text:
        return ""
    beside = number.unit or _at(sample, index + 1)
    return beside if find_unit(beside) else ""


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


def _is_units(row: list[str], filled: list[int]) -> bool:
    cells = [cell for i in filled if bare_unit(cell := _at(row, i))]
    units = sum(bool(find_unit(bare_unit(cell))) or is_bracketed(cell) for cell in cells)
    return units > 0 and 2 * units >= len(cells) and not any(map(is_value, cells))


def _name_score(row: list[str], filled: list[int], *, numbers_allowed: bool) -> float:
    """Names cover the columns of numbers; a line such as "Load cell; 5 kN" is no header."""
    cells = [cell for i in filled if (cell := _at(row, i)) and not is_neutral(cell)]
    if numbers_allowed:
        cells = [cell for i in filled if (cell := _at(row, i))]
    elif any(is_value(_at(row, i)) for i in filled):
        return 0
    if 2 * len(cells) < len(filled) or len(cells) < min(2, len(filled)):
        return 0
    known = sum(
        bool(split_heading(cell).unit) + any(says(cell, k) for k in ("force", "time", "crosshead"))
        for cell in cells
    )
    return len(cells) / max(len(filled), 1) + known
