"""What the workbook library leaves out: errors, units in number formats, and hidden cells."""

import re
from dataclasses import dataclass, field

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.intake.files.cells import FaultyCell

Address = tuple[int, int]
# What a format divides the number by, and the unit that it shows behind it.
ShownUnit = tuple[float, str]

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|[0#?.]+(?:E[+-]0+)?)(,*)|(.)', re.I)
_DATE_CODES = frozenset("dmyhsDMYHS")


@dataclass
class SheetDetails:
    """Of one sheet, by row and column from 0."""

    faulty_cells: dict[Address, FaultyCell] = field(default_factory=dict)
    units: dict[Address, ShownUnit] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Address, Address]] = field(default_factory=list)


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
    """The library allocates the whole rectangle up to the farthest cell."""
    if cells > limits.SHEET_CELLS:
        message = f"has a sheet that spans more than the limit of {limits.SHEET_CELLS:,} cells"
        remedy = "Delete stray cells far from the table, or save the sheet as CSV."
        raise InputError(Problem(file, message, remedy))
