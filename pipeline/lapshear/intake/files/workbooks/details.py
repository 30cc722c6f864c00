"""What a sheet holds beside its values: errors, units in formats, hidden and stray cells."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.cells import FaultyCell

Address = tuple[int, int]
# What a format divides the number by, and the unit that it shows behind it.
ShownUnit = tuple[float, str]

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|[0#?.]+(?:E[+-]0+)?)(,*)|(.)', re.I)
_DATE_CODES = frozenset("dmyhsDMYHS")
# A sheet is held as the whole rectangle up to its farthest cell. In a large one, a few cells behind
# this many empty rows or columns are strays, as a slip of the keyboard leaves them.
_LARGE_SHEET, _FEW_CELLS, _GAPS = 100_000, 20, (1000, 26)


@dataclass
class SheetDetails:
    """Of one sheet, by row and column from 0."""

    faulty_cells: dict[Address, FaultyCell] = field(default_factory=dict)
    units: dict[Address, ShownUnit] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Address, Address]] = field(default_factory=list)
    struck: set[Address] = field(default_factory=set)
    strays: set[Address] = field(default_factory=set)

    def leave_out_strays(self, filled: list[Address], file: str) -> tuple[int, int]:
        """Finds the strays among the `filled` cells, and gives the height and width of the rest."""
        height, width = _extent(filled)
        if height * width > _LARGE_SHEET:
            self.strays = {place for axis in (0, 1) for place in _far_out(filled, axis)}
            height, width = _extent([place for place in filled if place not in self.strays])
        check_extent(height * width, file)
        return height, width


def _extent(filled: list[Address]) -> tuple[int, int]:
    height = max((row for row, _ in filled), default=-1) + 1
    return height, max((column for _, column in filled), default=-1) + 1


def _far_out(filled: list[Address], axis: int) -> list[Address]:
    outermost = sorted([(-1, -1), *filled], key=lambda place: place[axis])[-_FEW_CELLS - 1 :]
    for at, (inner, outer) in enumerate(pairwise(outermost), 1):
        if outer[axis] - inner[axis] > _GAPS[axis]:
            return outermost[at:]
    return []


def error_cell(text: str) -> FaultyCell:
    return FaultyCell(text or "#ERROR", "is a spreadsheet error")


def uncomputed_cell(formula: str) -> FaultyCell:
    return FaultyCell(
        f"={formula}", "is a formula that no spreadsheet program has computed and saved"
    )


def unit_of_format(code: str) -> ShownUnit | None:
    """Understands 0.0 "lbf", 0\\ \\N, and 0.00,"kN", whose comma shows 6210 as 6.21."""
    scale = 0.0
    after = ""
    for quoted, escaped, digits, commas, other in _PIECE.findall(code):
        if other == ";":
            break
        if other in _DATE_CODES and not after.strip():
            return None
        if digits:
            scale = 1000.0 ** len(commas)
            after = ""
        after += quoted or escaped or other
    unit = after.strip()
    return (scale, unit) if scale and re.search(r'[^\W\d_]|"', unit) else None


def check_extent(cells: int, file: str) -> None:
    if cells > limits.SHEET_CELLS:
        message = f"has a sheet that spans more than the limit of {limits.SHEET_CELLS:,} cells"
        remedy = "Copy the table to a workbook of its own, or save the sheet as CSV."
        raise InputError(Problem(file, message, remedy))
