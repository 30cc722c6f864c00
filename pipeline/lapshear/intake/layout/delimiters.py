"""Which character separates the cells of a text: the first rule that knows decides."""

import re
from collections import Counter
from collections.abc import Callable

from lapshear.intake.cells.sheets import DELIMITERS, SPACES, split_line
from lapshear.intake.cells.text import sample_lines
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.units import is_value

Rule = Callable[[list[str]], str | None]
_MARKS = DELIMITERS[:-1]
# Stands for "none": it leaves decimal commas whole.
_ONE_COLUMN = ";"
_DECLARED = re.compile(r'"?sep=([\t;|,])', re.I)
_NUMBERS_APART = re.compile(r"\d +[-+.]?\d")
# Titles and remarks have spaces too, so spaces must find this many times what a mark finds.
_SPACES_HANDICAP = 3


def declared(lines: list[str]) -> str | None:
    """Excel's first line, "sep=;"."""
    return found[1] if lines and (found := _DECLARED.match(lines[0])) else None


def one_column(lines: list[str]) -> str | None:
    """Under a title that is one cell, "12,5" is one number and not two."""
    first = next((at for at, line in enumerate(lines) if is_value(line)), 0)
    if not first or any(mark in lines[first - 1] for mark in _MARKS):
        return None
    numbers = [line for line in lines[first:] if line.lstrip(" -+")[:1].isdigit()]
    spaced = any(map(_NUMBERS_APART.search, numbers)) and not recognise_text(lines[first - 1])
    return _ONE_COLUMN if all(map(is_value, numbers)) and not spaced else None


def most_numbers(lines: list[str]) -> str | None:
    """Each line votes for what cuts it into most numbers and known headers, with their count."""
    votes: Counter[str] = Counter()
    for line in lines:
        found = {mark: _known_cells(line, mark) for mark in _MARKS if mark in line}
        if any(all(map(is_value, filter(None, split_line(line, m)))) for m in found if m != ","):
            found.pop(",", None)  # "0,5;;" is one number.
        best = max(found, key=found.__getitem__, default=SPACES)
        spaced = _known_cells(line, SPACES)
        decimal_commas = (
            best == "," and _NUMBERS_APART.search(line) and spaced >= max(found[best], 2)
        )
        if decimal_commas or not found.get(best):
            votes[SPACES] += spaced
        else:
            votes[best] += _SPACES_HANDICAP * found[best]
    best = max(DELIMITERS, key=votes.__getitem__)
    return best if votes[best] else None


def commonest(lines: list[str]) -> str | None:
    """Where nothing is known of any cell."""
    return max(_MARKS, key=lambda mark: sum(mark in line for line in lines))


RULES: tuple[Rule, ...] = (declared, one_column, most_numbers, commonest)


def find_delimiter(text: bytes) -> str:
    lines = [line[:10_000].strip(" ") for line in sample_lines(text)]
    return next(found for rule in RULES if (found := rule(lines)))


def _known_cells(line: str, delimiter: str) -> int:
    cells = split_line(line, delimiter)
    if len(cells) < 2:
        return 0
    numbers = sum(is_value(c) and (delimiter != "," or not _NUMBERS_APART.search(c)) for c in cells)
    if numbers or delimiter == SPACES:
        return numbers
    whole = [cell for cell in cells if not any(mark in cell for mark in _MARKS[:-1])]
    return sum(bool(split_heading(cell).unit or recognise_text(cell)) for cell in whole)
