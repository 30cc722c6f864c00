"""Headers of two rows or more: headings that span several columns, over the name of each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from lapshear.intake.files.cells import Cell, cell_at, is_blank, text_of
from lapshear.intake.guessing.header_row import load_named
from lapshear.intake.layout.headers import ColumnHead, counts_from_one, is_unit_row, number_columns
from lapshear.notation.header_units import bare_unit
from lapshear.notation.known_columns import kinds, recognise_text
from lapshear.notation.numbers import scan
from lapshear.notation.units import find_unit, is_value, kind_of

Row = list[Cell]
# The numbers begin within this many rows of the names.
_DEPTH = 4


def names_below(rows: list[Row], top: int) -> tuple[int, Row]:
    """The row that names each column under the headings in row `top`, and those headings.

    That is `top` itself, and no headings, where it spans nothing. Further rows of headings are
    joined to the first.
    """
    at = top
    headings: Row = []
    while (lower := _next_filled(rows, at)) and _names_columns(rows[at], rows[lower:][:_DEPTH]):
        width = max(len(rows[at]), len(rows[lower]))
        pairs = zip(_spread(rows[at], width), _spread(headings, width), strict=True)
        headings = (
            [" ".join(dict.fromkeys(filter(None, pair))) for pair in pairs]
            if at > top
            else rows[at]
        )
        at = lower
    return at, headings


def _next_filled(rows: list[Row], at: int) -> int | None:
    return next((i for i in range(at + 1, min(at + 3, len(rows))) if not is_blank(rows[i])), None)


def _spans(row: Row, width: int) -> Iterator[range]:
    """The columns of each heading: its own, and the empty or merged cells to its right."""
    texts = _spread(row, width)
    starts = [at for at, text in enumerate(texts) if text and (not at or text != texts[at - 1])]
    return (range(*span) for span in pairwise([*starts, width]))


def _spread(row: Row, width: int) -> list[str]:
    texts: list[str] = []
    for at in range(width):
        texts.append(cell_at(row, at) or (texts[-1] if texts else ""))
    return texts


def _names_columns(upper: Row, rows: list[Row]) -> bool:
    """Whether the first of `rows` tells apart the columns of numbers that a heading spans."""
    lower, *below = rows
    numbers = {at for row in below for at in number_columns(row)}
    if is_unit_row(lower, sorted(numbers)) or not _are_names(lower):
        return False
    is_spanned = False
    for span in _spans(upper, len(lower)):
        heading = cell_at(upper, span[0])
        named = [at for at in span if cell_at(lower, at) not in ("", heading)]
        if len(named) > 1:
            is_spanned |= len(numbers.intersection(named)) > 1
        elif named and not find_unit(bare_unit(cell_at(lower, named[0]))):
            return False
    return is_spanned


def _are_names(row: Row) -> bool:
    """Its numbers count from 1, or are conditions such as 80 °C: none could be a load."""
    numbers = [number for cell in row if is_value(text := text_of(cell)) and (number := scan(text))]
    if any(kind_of(number.unit) in ("force", "stress") for number in numbers):
        return False
    return all(number.unit for number in numbers) or counts_from_one(row)


def heads_repeated_names(above: Row, names: Row) -> bool:
    """Whether headings, even such as "23 °C" or "500 h", each stand over the same names."""
    spans = [span for span in _spans(above, len(names)) if any(cell_at(names, at) for at in span)]
    firsts = [cell_at(names, span[0]) for span in spans]
    return len(firsts) > 1 and firsts.count(firsts[-1]) > 1 and not number_columns(names)


def under_corner(heads: list[ColumnHead], rows: list[Row]) -> list[ColumnHead]:
    """A load that is named over a first column of labels heads the columns beside it."""
    if len(heads) < 3 or not load_named(heads[0].own):
        return heads
    numbers = {at for row in rows for at in number_columns(row)}
    beside = [head for head in heads[1:] if head.index in numbers and not recognise_text(head.own)]
    if 0 in numbers or len(beside) < 2 or not all(cell_at(row, 0) for row in rows[:1]):
        return heads
    return [ColumnHead(0), *(replace(head, group=heads[0].own) for head in heads[1:])]


def with_own_name(head: ColumnHead) -> ColumnHead:
    """ "Failure load" over "N" is a name and its unit, though the others have their names there."""
    unit = bare_unit(head.own)
    match = recognise_text(head.group) if find_unit(unit) and not head.unit else None
    if match and kinds()[match.column] != "text":
        return replace(head, own=head.group, above="", group="", unit=unit)
    return head
