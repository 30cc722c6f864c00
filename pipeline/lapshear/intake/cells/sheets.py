"""Rows of cells, whether they come from a workbook or from delimited text."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.notation.numbers import show

# A float is a number that a workbook stores as such, and so has no decimal mark to doubt.
Cell = str | float
SPACES = " "
DELIMITERS = ("\t", ";", "|", ",", SPACES)

_SPACED_FIELD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


class Flaw(str):
    """A workbook cell that holds a date, an error or a formula without a value."""

    reason: str

    def __new__(cls, text: str, reason: str) -> "Flaw":
        flaw = super().__new__(cls, text)
        flaw.reason = reason
        return flaw


@dataclass(frozen=True)
class Sheet:
    """`lines` holds the line or row on which each of `rows` starts. A workbook has no delimiter."""

    rows: list[list[Cell]]
    lines: Sequence[int]
    name: str = ""
    delimiter: str | None = None
    hidden: bool = False


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else show(cell)


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line. Between spaces, a bracket stays with the word before it."""
    if delimiter == SPACES:
        return [quoted or plain for quoted, plain in _SPACED_FIELD.findall(line)]
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def split_text(text: str, delimiter: str, file: str, most: int) -> Sheet:
    """The first `most` rows of delimited text."""
    rows: list[list[Cell]] = []
    if delimiter == SPACES:
        physical = text.split("\n", most)[:most]
        aligned = sum("  " in line.strip() for line in physical) > sum(map(bool, physical)) / 2
        for line in physical:
            cells = re.split(r"\s{2,}|\t", line.strip()) if aligned else split_line(line, SPACES)
            rows.append(list(cells))
        return Sheet(rows, range(1, len(rows) + 1), delimiter=delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = [1]
    try:
        for row in islice(reader, most):
            if reader.line_num > lines[-1] and _swallows_rows(row, delimiter):
                raise csv.Error
            if len(row) > limits.COLUMNS and any(row[limits.COLUMNS :]):
                message = f"has more than the limit of {limits.COLUMNS:,} columns"
                raise InputError(Problem(file, message, "Give each specimen a row.", lines[-1]))
            rows.append([cell.strip() for cell in row[: limits.COLUMNS]])
            lines.append(reader.line_num + 1)
    except csv.Error:
        message = "a quotation mark is not closed, or a cell is far too long"
        raise InputError(Problem(file, message, "Close it or remove it.", lines[-1])) from None
    return Sheet(rows, lines[:-1], delimiter=delimiter)


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether the further lines of a quoted cell look like rows of the table."""
    further = (line for cell in row for line in cell.split("\n")[1:])
    enough = max(len(row) - 1, 1)
    return any(line.count(delimiter) >= enough and re.search(r"\d", line) for line in further)
