"""Rows of cells, whether they come from a workbook or from delimited text."""

import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Number

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.notation.numbers import show

# A float is a number that a workbook stores as such, and so has no decimal mark to doubt.
Cell = str | float
SPACES = " "
DELIMITERS = ("\t", ";", "|", ",", SPACES)

_SPACED_FIELD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


class FaultyCell(str):
    """A workbook cell that holds a date, an error or a formula without a value."""

    reason: str

    def __new__(cls, text: str, reason: str) -> "FaultyCell":
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


class NumberWithUnit(str):
    """A workbook's number with the unit that its format shows. `stored` is the number alone."""

    stored: float
    scale: float
    unit: str

    def __new__(cls, stored: float, scale: float, unit: str) -> "NumberWithUnit":
        cell = super().__new__(cls, f"{exact(stored / scale)} {unit}")
        cell.stored = stored
        cell.scale = scale
        cell.unit = unit
        return cell


@dataclass(frozen=True)
class Sheet:
    """`lines` holds the line or row on which each of `rows` starts. A workbook has no delimiter.

    The cells that are `struck` out, and the `strays` that lie too far out to be read, are given by
    their line and their index in it.
    """

    rows: list[list[Cell]]
    lines: Sequence[int]
    name: str = ""
    delimiter: str | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck: frozenset[tuple[int, int]] = frozenset()
    strays: tuple[tuple[int, int], ...] = ()


def as_cell(value: object) -> Cell:
    """A value of a workbook or of a DataFrame."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if type(value).__name__ == "bool":
        return str(value).lower()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return date_cell(str(value))
    if isinstance(value, Number) and not isinstance(value, complex):
        return float(str(value))
    return unicodedata.normalize("NFC", str(value).strip())


def date_cell(text: str) -> FaultyCell:
    return FaultyCell(text, "is a date or a time, as a spreadsheet makes of 12.5 or 1/2")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else show(cell)


def stored(cell: Cell) -> Cell:
    return cell.stored if isinstance(cell, NumberWithUnit) else cell


def exact(cell: Cell) -> str:
    """A cell as text that is read back as it is: a fourth decimal keeps 1.412 from being 1412."""
    if isinstance(cell, str):
        return cell
    text = repr(cell).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def is_blank(row: Sequence[Cell]) -> bool:
    """Whether a row is empty, or a ruled line."""
    return not any(not isinstance(cell, str) or cell.strip("-=_:`*+| ") for cell in row)


def cell_at(row: Sequence[Cell], index: int | None) -> str:
    return text_of(row[index]) if index is not None and index < len(row) else ""


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line. Between spaces, a bracket stays with the word before it."""
    if delimiter == SPACES:
        return [quoted or plain for quoted, plain in _SPACED_FIELD.findall(line)]
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def split_text(text: str, delimiter: str, file: str, most: int, name: str = "") -> Sheet:
    """The first `most` rows of delimited text."""
    rows: list[list[Cell]] = []
    if delimiter == SPACES:
        physical = text.split("\n", most)[:most]
        aligned = sum("  " in line.strip() for line in physical) > sum(map(bool, physical)) / 2
        for line in physical:
            cells = re.split(r"\s{2,}|\t", line.strip()) if aligned else split_line(line, SPACES)
            rows.append(list(cells))
        return Sheet(rows, range(1, len(rows) + 1), name, delimiter)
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
    return Sheet(rows, lines[:-1], name, delimiter)


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether the further lines of a quoted cell look like rows of the table."""
    further = (line for cell in row for line in cell.split("\n")[1:])
    enough = max(len(row) - 1, 1)
    return any(line.count(delimiter) >= enough and re.search(r"\d", line) for line in further)
