"""Sizes that are stated once for a table, as in "Overlap (mm); 12.5" or "width 25 mm"."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lapshear.intake.files.cells import Cell, exact
from lapshear.notation.header_units import bare_unit, split_heading
from lapshear.notation.known_columns import WEAK, kinds, recognise
from lapshear.notation.numbers import scan
from lapshear.notation.units import is_value, kind_of, parse_quantity
from lapshear.notation.words import says

# A stated size further than this from that of `defaults` is another size.
SAME_SIZE = 0.05
_CLAUSES = re.compile(r"[,;|]\s+|\s+(?:[-–/]|and|und|et)\s+|;|\s{2,}")
_NAME_FIRST = re.compile(r"(?P<name>.+?)\s*[:= ]\s*(?P<value>[\d.,]*\d\s*[^\s\d.]*)\.?")
_VALUE_FIRST = re.compile(r"(?P<value>\d[\d.,]*\s*[^\s\d]+)\s+(?P<name>\D+)")
_SIDES = re.compile(
    r"(?P<label>[^\d,;]+)(?P<one>\d[\d.,]*) ?[a-z]{0,2} ?[x×] ?"
    r"(?P<other>\d[\d.,]*) ?(?P<unit>[a-z]+)"
)


@dataclass(frozen=True)
class StatedSize:
    """`number` is as typed, and `unit` is "" if the line gives none."""

    name: str
    number: str
    unit: str
    line: int

    def in_mm(self, unit: str = "") -> float | None:
        """`unit` holds if it has none of its own."""
        try:
            return parse_quantity(f"{self.number} {self.unit or unit}", "length") or None
        except ValueError:
            return None

    def differs_from(self, size: float) -> bool:
        return not math.isclose(self.in_mm() or size, size, rel_tol=SAME_SIZE)


def stated_sizes(row: Sequence[Cell], line: int) -> dict[str, StatedSize]:
    """By the name of each size. Its whole label must name it: "Panel width" is no width."""
    sizes = {}
    for label, value in _labelled_values([exact(cell) for cell in row if cell != ""]):
        heading = split_heading(label.rstrip(":= "))
        match, number = recognise(heading), scan(value)
        if number and match and match.rank > WEAK and kinds()[match.column] == "length":
            unit = number.unit or heading.unit_text
            if not unit or kind_of(unit) == "length":
                digits = value.removesuffix(number.unit).strip()
                sizes[match.column] = StatedSize(match.column, digits, unit, line)
    return sizes


def stated_sides(row: Sequence[Cell]) -> list[float]:
    """In mm, from a line such as "Bond area: 25 x 12.5 mm"."""
    text = " ".join(exact(cell) for cell in row if cell != "")[:200]
    if not (match := _SIDES.search(text)):
        return []
    label = match["label"].strip(":= ")
    named = recognise(split_heading(label))
    if not (
        (says(label, "bond_area") and says(label, "area")) or (named and named.column == "overlap")
    ):
        return []
    sizes = (StatedSize("", match[side], match["unit"], 0).in_mm() for side in ("one", "other"))
    return [size for size in sizes if size] if kind_of(match["unit"]) == "length" else []


def states_only_sizes(text: str) -> bool:
    """As "Overlap 25 mm" does, and "Abraded, overlap 25 mm" does not."""
    return all(stated_sizes([clause], 0) for clause in _CLAUSES.split(text))


def _labelled_values(cells: list[str]) -> Iterator[tuple[str, str]]:
    """A cell with one value in the next, or the clauses of a cell."""
    for cell, value, after in zip(cells, [*cells[1:], ""], [*cells[2:], "", ""], strict=False):
        if is_value(cell):
            continue
        if is_value(value) and not is_value(after):
            yield cell, f"{value} {bare_unit(after)}" if kind_of(bare_unit(after)) else value
        for clause in _CLAUSES.split(cell):
            for form in (_NAME_FIRST, _VALUE_FIRST):
                if match := form.fullmatch(clause.strip()[:200]):
                    yield match["name"].rpartition(": ")[2], match["value"]
