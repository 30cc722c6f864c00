"""Entries carried out: the cells that they name, as one row a specimen. Nothing here is guessed.

A number is read in its cell's own unit, else in that of a column of units, else in the entry's.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from lapshear.campaign import EXTRA, NOMINAL
from lapshear.errors import InputError, Problem
from lapshear.intake.account import SPECIMENS, Account, Fate, SheetAccount, extra_column, used
from lapshear.intake.entries import IGNORE, LOADS, UNIT, Entry, Meaning
from lapshear.intake.files import limits
from lapshear.intake.files.cells import (
    Cell,
    NumberWithUnit,
    Sheet,
    exact,
    is_blank,
    stored,
    text_of,
)
from lapshear.intake.layout.cell_values import (
    Unreadable,
    is_nothing,
    keyword,
    read_numbers,
    read_texts,
    scan_cells,
)
from lapshear.notation.numbers import Evidence, marks_in, normalise_numbers, scan
from lapshear.notation.units import POSSIBLE, factor_of, find_unit, kind_of
from lapshear.sources import Place

SHEET = EXTRA + "sheet"


@dataclass(frozen=True, eq=False)
class Part:
    """An entry with its sheet and that sheet's account, both turned as the entry's `span` is.

    The account lists its columns under `header_line`, by their `headers`. `spoilt` lines have an
    error already.
    """

    entry: Entry
    sheet: Sheet
    account: SheetAccount
    header_line: int
    headers: dict[int, str] = field(default_factory=dict)
    spoilt: frozenset[int] = frozenset()

    def record_column(self, column: int, fate: Fate) -> None:
        header = self.headers.get(column, "")
        self.account.record_column(self.header_line, column - 1, header, fate)

    def rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """The lines of the entry's cells that it does not skip."""
        span, lines, skip = self.entry.span, self.sheet.lines, set(self.entry.skip)
        end = len(lines) if span.bottom is None else bisect_right(lines, span.bottom)
        for at in range(bisect_left(lines, span.top), end):
            if lines[at] not in skip:
                yield lines[at], self.sheet.rows[at]


@dataclass(frozen=True)
class Table:
    """`frame` has the columns that were read, by their plain names, `line` and `unreadable`.

    `headers` has each column's header, and `captions` the text around the table. `counts` are the
    specimens that each of the `entries` gave.
    """

    frame: pd.DataFrame
    account: Account = field(default_factory=Account)
    headers: dict[str, str] = field(default_factory=dict)
    captions: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    counts: tuple[int, ...] = ()


class _Specimen(NamedTuple):
    """`replicate` says which of its entry's forces it has."""

    part: Part
    line: int
    row: list[Cell]
    replicate: int


@dataclass
class _Cells:
    """Those of one meaning from all entries, each with its specimen's number and its column."""

    cells: list[Cell] = field(default_factory=list)
    specimens: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)


def read_parts(
    parts: Sequence[Part], file: str, decimal: str | None, marks: frozenset[str] = frozenset()
) -> Table:
    """The specimens of one file. `marks` are the decimal marks that its other numbers prove.

    Errors in cells are left in the account. What was read goes into the accounts of the parts.
    """
    reader = _Reader(parts, file, decimal)
    frame = reader.read(marks)
    headers = {
        name: meaning.typed or str(meaning).removeprefix("own: ")
        for part in reversed(parts)
        for name, meanings in _by_name(part.entry).items()
        for meaning in [part.entry.columns[meanings[0]]]
    }
    return Table(
        frame,
        Account(problems=tuple(reader.problems)),
        headers,
        entries=tuple(part.entry for part in parts),
        counts=tuple(len(reader.spans[part]) for part in parts),
    )


def cell_in(row: list[Cell], column: int) -> Cell:
    return row[column - 1] if column <= len(row) else ""


def _by_name(entry: Entry) -> dict[str, list[int]]:
    """The columns of each name. A nominal size that stands alone is the size."""
    columns = defaultdict(list)
    for column, meaning in entry.columns.items():
        size = meaning.name.removeprefix(NOMINAL)
        if meaning.name not in (IGNORE, UNIT):
            columns[meaning.name if entry.named(size) or size in entry.set else size].append(column)
    return columns


def _loads(entry: Entry) -> list[tuple[int, ...]]:
    """For each replicate the column of its force, of its strength, or of both."""
    return list(zip(*filter(None, map(entry.named, LOADS)), strict=True))


class _Reader:
    def __init__(self, parts: Sequence[Part], file: str, decimal: str | None) -> None:
        self.parts = parts
        self.file = file
        self.decimal = decimal
        self.several_sheets = len({part.sheet.name for part in parts}) > 1
        self.problems: list[Problem] = []
        self.specimens: list[_Specimen] = []
        self.spans: dict[Part, range] = {}
        self.values: dict[str, np.ndarray] = {}
        self.unreadable: dict[int, str] = defaultdict(str)

    def read(self, marks: frozenset[str]) -> pd.DataFrame:
        self._find_specimens()
        gathered = self._gather()
        numeric = {key: one for key, one in gathered.items() if key.kind != "text"}
        scanned = scan_cells(cell for one in numeric.values() for cell in one.cells)
        marks = marks_in(scanned.values()) or marks
        for meaning, one in gathered.items():
            if meaning not in numeric:
                self._read_texts(meaning, one, marks)
        self._apply_entries()
        for meaning, one in numeric.items():
            evidence = number_evidence(meaning.kind, self.decimal, marks, self.parts[0].sheet)
            own = {cell: scanned[cell] for cell in one.cells}
            read = read_numbers(own, meaning.kind, factor_of(meaning.unit, meaning.kind), evidence)
            self._store_numbers(meaning, one, [read[cell] for cell in one.cells])
        self._record()
        return pd.DataFrame(self.values).assign(
            line=[self._line(specimen) for specimen in self.specimens],
            unreadable=[self.unreadable.get(at, "") for at in range(len(self.specimens))],
        )

    # --- Which cells are specimens ---

    def _find_specimens(self) -> None:
        """A row is one, or each of its replicates that is filled.

        Where groups share a row, each needs something in a column of its own.
        """
        rows = {part: list(part.rows()) for part in self.parts}
        named = {p: {at for of in _by_name(p.entry).values() for at in of} for p in self.parts}
        readers: dict[tuple[SheetAccount, int], list[Part]] = defaultdict(list)
        for part in self.parts if len(self.parts) > 1 else ():
            for line, _ in rows[part]:
                readers[part.account, line].append(part)
        for part in self.parts:
            start = len(self.specimens)
            loads = _loads(part.entry)
            for line, row in rows[part]:
                others = [named[p] for p in readers.get((part.account, line), ()) if p is not part]
                if len(loads) > 1:
                    filled = [at for at, one in enumerate(loads) if _has_load(row, one)]
                elif loads and others:
                    filled = [0] if _has_load(row, named[part].difference(*others)) else []
                else:
                    filled = [] if is_blank([cell_in(row, at) for at in named[part]]) else [0]
                self.specimens += [_Specimen(part, line, row, at) for at in filled]
            self.spans[part] = range(start, len(self.specimens))

    def _gather(self) -> dict[Meaning, _Cells]:
        gathered: dict[Meaning, _Cells] = defaultdict(_Cells)
        for part, span in self.spans.items():
            for name, columns in _by_name(part.entry).items():
                for replicate, column in enumerate(columns):
                    numbers = list(span)
                    if len(columns) > 1:
                        numbers = [at for at in span if self.specimens[at].replicate == replicate]
                    meaning = Meaning(name, part.entry.columns[column].unit)
                    rows = [self.specimens[at].row for at in numbers]
                    gathered[meaning].cells += self._cells_with_units(part, column, rows)
                    gathered[meaning].specimens += numbers
                    gathered[meaning].columns += [column] * len(numbers)
        return gathered

    def _cells_with_units(self, part: Part, column: int, rows: list[list[Cell]]) -> list[Cell]:
        try:
            return cells_with_units(part.entry.columns, column, rows)
        except ValueError as error:
            remedy = "Correct the header or the cells' number format."
            problem = self._problem(part, str(error), remedy, part.header_line, column)
            raise InputError(problem) from None

    # --- Their values ---

    def _column(self, meaning: Meaning) -> np.ndarray:
        if meaning.name not in self.values:
            empty = np.array("", dtype=object) if meaning.kind == "text" else np.nan
            self.values[meaning.name] = np.full(len(self.specimens), empty)
        return self.values[meaning.name]

    def _read_texts(self, meaning: Meaning, one: _Cells, marks: frozenset[str]) -> None:
        texts = read_texts(one.cells)
        if meaning.is_own:
            texts = normalise_numbers(texts, self.decimal, marks)
        elif meaning.name != "specimen":
            read = {text: keyword(meaning.name, text) for text in set(texts)}
            results = [read[text] for text in texts]
            self._report(meaning, one, results)
            texts = [result if isinstance(result, str) else "" for result in results]
        self._column(meaning)[one.specimens] = texts

    def _store_numbers(
        self, meaning: Meaning, one: _Cells, results: list[float | Unreadable]
    ) -> None:
        values = [math.nan if isinstance(result, Unreadable) else result for result in results]
        if "exclude" in self.values:
            # An excluded specimen may have anything in place of its numbers.
            excluded = self.values["exclude"][one.specimens]
            results = [0.0 if why else own for why, own in zip(excluded, results, strict=True)]
        self._report(meaning, one, results)
        column = self._column(meaning)
        column[one.specimens] = values
        for at in filter(self._is_spoilt, one.specimens):
            column[at] = math.nan
            self.unreadable[at] += f" {meaning.name}"

    def _is_spoilt(self, at: int) -> bool:
        return self.specimens[at].line in self.specimens[at].part.spoilt

    def _apply_entries(self) -> None:
        """What they set and exclude. Replicates that share a name are numbered."""
        for part, span in self.spans.items():
            entry = part.entry
            loads = _loads(entry)
            for name, value in entry.set.items():
                self._column(Meaning(name))[span.start : span.stop] = value
            if len(loads) > 1 and len(entry.named("specimen")) + ("specimen" in entry.set) == 1:
                names = self.values["specimen"]
                for at in span:
                    names[at] = names[at] and f"{names[at]}-{self.specimens[at].replicate + 1}"
            if entry.exclude:
                self._exclude(part, span)

    def _exclude(self, part: Part, span: range) -> None:
        entry = part.entry
        loads = _loads(entry) or [()]
        unmatched = dict(entry.exclude)
        for at in span:
            specimen = self.specimens[at]
            for key in ((specimen.line, column) for column in (None, *loads[specimen.replicate])):
                if key in entry.exclude:
                    self._column(Meaning("exclude"))[at] = entry.exclude[key]
                    unmatched.pop(key, None)
        for row, column in unmatched:
            name = entry.cell_name(row, column) if column else entry.row_name(row)
            message = f"exclude names no specimen of {self.file}"
            remedy = "Give a specimen's row as the sheet numbers it, or the cell of its force."
            self.problems.append(Problem("campaign.yaml", message, remedy, entry.line, name))

    # --- Errors, and the account ---

    def _line(self, specimen: _Specimen) -> int:
        """In the file. A specimen that has a column is at the line of its force."""
        entry = specimen.part.entry
        if not entry.transposed:
            return specimen.line
        return (_loads(entry) or [tuple(entry.columns)])[specimen.replicate][0]

    def _report(self, meaning: Meaning, one: _Cells, results: Sequence[object]) -> None:
        faults = [
            (at, result)
            for at, result in enumerate(results)
            if isinstance(result, Unreadable) and not self._is_spoilt(one.specimens[at])
        ]
        for count, (at, fault) in enumerate(faults):
            self.unreadable[one.specimens[at]] += f" {meaning.name}"
            part, line, *_ = self.specimens[one.specimens[at]]
            if count < limits.ERRORS_PER_COLUMN:
                name = meaning.in_words
                if part.entry.transposed or len(_loads(part.entry)) > 1:
                    name += f" in {part.entry.cell_name(line, one.columns[at])}"
                message, remedy = f"{name} {fault.message}", fault.remedy
                typed = text_of(stored(one.cells[at]) if meaning.kind == "text" else one.cells[at])
            elif count == limits.ERRORS_PER_COLUMN:
                message = f"{len(faults) - count:,} more cells of {meaning.name} cannot be read"
                remedy, typed = "Mend them like those above.", ""
            else:
                continue
            self.problems.append(self._problem(part, message, remedy, line, one.columns[at], typed))

    def _problem(
        self, part: Part, message: str, remedy: str, line: int, column: int, typed: str = ""
    ) -> Problem:
        if self.several_sheets:
            message = f"{Place(sheet=part.sheet.name)}: {message}"
        line = column if part.entry.transposed else line
        return Problem(self.file, message, remedy, line, typed[:120] or None)

    def _record(self) -> None:
        """`records` finds an excluded specimen by its line, where that tells it from all others."""
        lines = Counter((specimen.part.account, specimen.line) for specimen in self.specimens)
        sheets_are_named = SHEET in self.values or not self.several_sheets
        for part, span in self.spans.items():
            own = sorted({self.specimens[at].line for at in span})
            alone = sheets_are_named and all(lines[part.account, line] == 1 for line in own)
            is_plain = alone and not part.entry.transposed
            if part.entry.holds == "table":
                part.account.record_each(own, SPECIMENS if is_plain else used(SPECIMENS.reason))
            for name, columns in _by_name(part.entry).items():
                for column in columns:
                    part.record_column(column, self._fate(part, column, name))
            for column in part.entry.named(UNIT):
                part.record_column(column, used("units"))

    def _fate(self, part: Part, column: int, name: str) -> Fate:
        meaning = Meaning(name, part.entry.columns[column].unit)
        if meaning.is_own:
            return extra_column(name, used=part.entry.holds == "table")
        first = (text_of(cell_in(self.specimens[at].row, column)) for at in self.spans[part][:1])
        in_cell = (
            n.unit for cell in first if (n := scan(cell)) and kind_of(n.unit) == meaning.kind
        )
        words, unit = meaning.in_words.replace("_", " "), meaning.unit or next(in_cell, "")
        return used(f"{words}, in {unit}" if unit else words)


def _has_load(row: list[Cell], columns: Iterable[int]) -> bool:
    return not all(is_nothing(text_of(cell_in(row, column))) for column in columns)


# --- Units in cells ---


def number_evidence(
    kind: str, decimal: str | None, marks: frozenset[str], sheet: Sheet
) -> Evidence:
    return Evidence(
        setting=decimal,
        marks=marks,
        possible=(0, 1000) if kind in ("stress", "count") else POSSIBLE[kind],
        habit="." if sheet.delimiter == "," else None,
    )


def column_of_units(
    columns: dict[int, Meaning], column: int, rows: Sequence[list[Cell]]
) -> int | None:
    """The one right behind a number; else, for a number without a unit, the first of its kind."""
    meaning = columns[column]
    of_units = [at for at, other in columns.items() if other.name == UNIT]
    if column + 1 in of_units:
        return column + 1
    for at in of_units if not meaning.unit else ():
        if any(kind_of(text_of(cell_in(row, at))) == meaning.kind for row in rows):
            return at
    return None


def cells_with_units(
    columns: dict[int, Meaning], column: int, rows: Sequence[list[Cell]]
) -> list[Cell]:
    """With the unit of a column of units, and without that of a format left from elsewhere.

    Raises ValueError where a number format shows another unit of the column's kind.
    """
    meaning = columns[column]
    cells = [cell_in(row, column) for row in rows]
    if meaning.kind == "text":
        return cells
    if at := column_of_units(columns, column, rows):
        units = (text_of(cell_in(row, at)) for row in rows)
        return [
            cell if is_nothing(text_of(cell)) else f"{exact(stored(cell))} {unit}"
            for cell, unit in zip(cells, units, strict=True)
        ]
    formats = {cell.unit: cell.scale for cell in cells if isinstance(cell, NumberWithUnit)}
    if not formats or not (meaning.unit or meaning.kind == "count"):
        return cells
    for unit, scale in formats.items():
        differs = kind_of(unit) == meaning.kind and find_unit(unit) != find_unit(meaning.unit)
        if differs and scale == 1:
            header = meaning.typed or meaning.in_words
            raise ValueError(f"'{header}' is in {meaning.unit}, but its cells show {unit}")
    return [c if isinstance(c, NumberWithUnit) and c.scale != 1 else stored(c) for c in cells]
