"""What became of each file, and of each part of one."""

from dataclasses import dataclass, field
from typing import Literal

# The columns of sources.csv.
SOURCE_COLUMNS = ("file", "part", "fate", "reason")
UsedOrSkipped = Literal["used", "skipped"]
# `records` has the last word on two kinds of part: it excludes rows from among the lines of
# specimens, and it finds out what each of the user's own columns is good for.
PartKind = Literal["specimen-lines", "extra-column", "other"]


@dataclass(frozen=True, kw_only=True)
class Place:
    """A part of a file: a sheet, some lines, a column or a specimen. With no field set, all of it.

    Lines and columns count from 1. `header_repeats` where another column has the same header.
    One cell is given by its `column` and the line that it is `in_line`.
    A specimen is given by its name in an export, `specimen`, or by the campaign's `identifier`.
    """

    sheet: str = ""
    first_line: int | None = None
    last_line: int | None = None
    column: int | None = None
    last_column: int | None = None
    in_line: int | None = None
    header: str = ""
    header_repeats: bool = False
    specimen: str | None = None
    identifier: str | None = None

    @classmethod
    def of_lines(cls, first: int, last: int, sheet: str = "") -> "Place":
        return cls(sheet=sheet, first_line=int(first), last_line=int(last))

    @property
    def lines(self) -> range:
        if self.first_line is None or self.last_line is None:
            return range(0)
        return range(self.first_line, self.last_line + 1)

    def __str__(self) -> str:
        """Such as "sheet 'A', lines 2 to 7"; "" for a whole file."""
        sheet = f"sheet '{self.sheet}'" if self.sheet else ""
        return ", ".join(filter(None, (sheet, self._within_sheet())))

    def _within_sheet(self) -> str:
        if len(self.lines) == 1:
            return f"line {self.first_line}"
        if self.lines:
            return f"lines {self.first_line} to {self.last_line}"
        if self.specimen is not None:
            return f"specimen '{self.specimen}'"
        if self.identifier is not None:
            return f"specimen {self.identifier}"
        if self.column is None:
            return ""
        if self.in_line:
            return f"line {self.in_line}, column {self.column}"
        if self.last_column not in (None, self.column):
            return f"columns {self.column} to {self.last_column}"
        if not self.header:
            return f"column {self.column}"
        if self.header_repeats:
            return f"column '{self.header}' (no. {self.column})"
        return f"column '{self.header}'"


WHOLE_FILE = Place()


@dataclass(frozen=True)
class Source:
    """A row of sources.csv: what became of a file, or of a sheet, block, column or lines of it.

    `part` and `reason` are for people. Code looks at `place`, which is None where a release before
    0.3 stored the row, and at `kind`. The `key` of an extra column is its name in
    `Campaign.specimens`. Two sources are equal if they are the same row of sources.csv.
    """

    file: str
    part: str
    fate: UsedOrSkipped
    reason: str = ""
    place: Place | None = field(default=None, compare=False)
    kind: PartKind = field(default="other", compare=False)
    key: str = field(default="", compare=False)

    @classmethod
    def at(
        cls,
        file: str,
        place: Place,
        fate: UsedOrSkipped,
        reason: str,
        kind: PartKind = "other",
        key: str = "",
    ) -> "Source":
        return cls(file, str(place), fate, reason, place, kind, key)

    @property
    def lines(self) -> range:
        """Empty for a part that is no span of lines."""
        return self.place.lines if self.place else range(0)
