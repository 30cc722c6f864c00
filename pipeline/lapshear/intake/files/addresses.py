"""Cells as a spreadsheet names them: columns by letter, rows by number."""

import re
from dataclasses import dataclass

_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})(?::([A-Z]{1,3})?([0-9]{1,7})?)?")


def letters(column: int) -> str:
    """A for column 1, and AA for 27."""
    text = ""
    while column:
        column, letter = divmod(column - 1, 26)
        text = chr(ord("A") + letter) + text
    return text


def column_number(text: str) -> int:
    """The reverse of `letters`."""
    number = 0
    for letter in text:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


@dataclass(frozen=True)
class CellRange:
    """Rows and columns count from 1. An end that is None is that of the sheet."""

    top: int
    left: int
    bottom: int | None
    right: int | None

    @classmethod
    def parse(cls, text: str) -> "CellRange":
        """B5:F16; B5:F to the last row, and B5:16 to the last column. Raises ValueError."""
        text = text.upper().replace("$", "").replace(" ", "")
        match = _RANGE.fullmatch(text)
        if not match or text.endswith(":") or not int(match[2]):
            raise ValueError("not a range of cells")
        left, top, right, bottom = match.groups() if ":" in text else match.groups()[:2] * 2
        cells = cls(
            top=int(top),
            left=column_number(left),
            bottom=int(bottom) if bottom else None,
            right=column_number(right) if right else None,
        )
        if (bottom and int(bottom) < cells.top) or (right and column_number(right) < cells.left):
            raise ValueError("the range ends before it begins")
        return cells

    def has_row(self, row: int) -> bool:
        return self.top <= row and (self.bottom is None or row <= self.bottom)

    def has_column(self, column: int) -> bool:
        return self.left <= column and (self.right is None or column <= self.right)

    def transposed(self) -> "CellRange":
        return CellRange(top=self.left, left=self.top, bottom=self.right, right=self.bottom)

    def __str__(self) -> str:
        return f"{letters(self.left)}{self.top}:{letters(self.right or 0)}{self.bottom or ''}"
