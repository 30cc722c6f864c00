"""What the workbook library leaves out. It gives an error as an empty cell, for one."""

import re
from dataclasses import dataclass, field

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Flaw

Place = tuple[int, int]
# What a format divides the number by, and the unit that it shows behind it.
ShownUnit = tuple[float, str]

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|[0#?.]+(?:E[+-]0+)?)(,*)|(.)', re.I)
_DATE_CODES = frozenset("dmyhsDMYHS")


@dataclass
class Marks:
    """Of one sheet, by row and column from 0."""

    flaws: dict[Place, Flaw] = field(default_factory=dict)
    units: dict[Place, ShownUnit] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def error_cell(text: str) -> Flaw:
    return Flaw(text or "#ERROR", "is a spreadsheet error")


def uncomputed_cell(formula: str) -> Flaw:
    return Flaw(f"={formula}", "is a formula that no spreadsheet program has computed and saved")


def unit_of_format(code: str) -> ShownUnit | None:
    """Understands 0.0 "lbf", 0\\ \\N, and 0.00,"kN", whose comma shows 6210 as 6.21."""
    scale, after = 0.0, ""
    for quoted, escaped, digits, commas, other in _PIECE.findall(code):
        if other == ";":
            break
        if other in _DATE_CODES and not after.strip():
            return None
        if digits:
            scale, after = 1000.0 ** len(commas), ""
        after += quoted or escaped or other
    unit = after.strip()
    return (scale, unit) if scale and re.search(r'[^\W\d_]|"', unit) else None


def check_extent(cells: int, file: str) -> None:
    """The library allocates the whole rectangle up to the farthest cell."""
    if cells > limits.SHEET_CELLS:
        message = f"has a sheet that spans more than the limit of {limits.SHEET_CELLS:,} cells"
        remedy = "Delete stray cells far from the table, or save the sheet as CSV."
        raise InputError(Problem(file, message, remedy))
