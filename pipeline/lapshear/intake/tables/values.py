"""The rows under one header as values in N, mm and MPa.

A bare number is in those units if nothing in or around the table objects.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lapshear.campaign import NOMINAL
from lapshear.errors import Problem, Severity
from lapshear.intake.account import Fate, used
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, NumberWithUnit, exact, stored, text_of
from lapshear.intake.layout.captions import declared_unit, mentioned_unit
from lapshear.intake.layout.cell_values import (
    Scanned,
    Unreadable,
    is_nothing,
    read_numbers,
    read_texts,
    scan_cells,
)
from lapshear.intake.tables.columns import Column, Layout, contenders, remedy_for_missing
from lapshear.intake.tables.rows import Row, is_shifted
from lapshear.notation.known_columns import WEAK, recognise_text
from lapshear.notation.numbers import Evidence, marks_in
from lapshear.notation.units import POSSIBLE, factor_of, find_unit, kind_of
from lapshear.notation.words import choices, fold, meaning, nearest, quoted, says, word_set
from lapshear.sources import Place

# No lap joint is this strong (MPa): such a number is a force, or is in psi.
_STRONGEST_JOINT = 300.0
# Two columns that agree within this share are one, as a force in N and in kN is.
_SAME = 0.005
_KEYWORDS = {"joint": "joint", "role": "role", "gap_filled": "boolean"}


# --- The values ---


class _Reading(NamedTuple):
    """A column of numbers. `values` are its `results`, with NaN where a cell cannot be read."""

    column: Column
    cells: list[Cell]
    results: list[float | Unreadable]
    values: np.ndarray
    unit: str


@dataclass(kw_only=True)
class Section:
    """The specimens under one header. `read` fills `values` with the product's columns.

    `captions` stand above the header and `remarks` among the rows. `sheet` is given where the
    table has several, and messages then name it.
    """

    layout: Layout
    rows: list[Row]
    captions: list[str]
    remarks: list[str]
    file: str
    sheet: str
    settings: Settings
    delimiter: str | None
    # By a column's name: its values, the column that gave them, and the rows that gave none.
    values: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    unreadable: dict[str, set[int]] = field(default_factory=dict)
    # By a column's index.
    fates: dict[int, Fate] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # The errors that leave a whole column unknown.
    fatal: list[Problem] = field(default_factory=list)

    def read(self, missing: list[str]) -> None:
        """`missing` are the required columns that the header lacks."""
        for name in missing:
            remedy = remedy_for_missing(name, self.layout)
            self._report_column("error", f"no column for {name} was found", remedy)
        best = contenders(self.layout)
        numeric = {name: group for name, group in best.items() if group[0].kind != "text"}
        typed = ([row.cells[c.index] for row in self.rows] for g in numeric.values() for c in g)
        self.scanned = scan_cells(cell for cells in typed for cell in cells)
        self.marks = marks_in(self.scanned.values())
        self.shifted = self._shifted_rows()
        for name, (column, *_) in best.items():
            if name not in numeric:
                self._take(name, column, self._read_texts(name, column))
        for name, group in numeric.items():
            try:
                self._read_numbers(name, group)
            except UnitError as error:
                self._report_column("error", error.message, error.remedy)

    def _take(self, name: str, column: Column, values: Any, unit: str = "") -> None:
        self.values[name] = values
        self.columns[name] = column
        meant = _in_words(name).replace("_", " ")
        self.fates[column.index] = used(f"{meant}, in {unit}" if unit else meant)
        if column.rank == WEAK and (column.kind != "text" or name in ("adherend", "adherend_2")):
            remedy = "Set `columns` in campaign.yaml if that is wrong."
            self._report_column("note", f"'{column.header}' is read as the {name}", remedy)

    def _report_column(self, severity: Severity, message: str, remedy: str) -> None:
        """About a whole column."""
        problem = self._problem(message, remedy, self.layout.line, severity=severity)
        if severity == "error":
            self.fatal.append(problem)
        else:
            self.problems.append(problem)

    def _problem(
        self,
        message: str,
        remedy: str,
        line: int,
        value: str | None = None,
        severity: Severity = "error",
    ) -> Problem:
        if self.sheet:
            message = f"{Place(sheet=self.sheet)}: {message}"
        return Problem(self.file, message, remedy, line, value, severity)

    def _shifted_rows(self) -> set[int]:
        shifted = set()
        for at, row in enumerate(self.rows):
            if is_shifted(row, self.rows[0], self.layout, self.delimiter):
                headers = len(self.layout.columns)
                message = f"the row's {len(row.raw)} cells do not fit under the {headers} headers"
                remedy = "Quote cells that hold the separator, such as a decimal comma; fill gaps."
                typed = (self.delimiter or "").join(map(text_of, row.raw))
                self.problems.append(self._problem(message, remedy, row.line, typed[:120]))
                shifted.add(at)
        return shifted

    def _read_texts(self, name: str, column: Column) -> list[str]:
        texts = read_texts([row.cells[column.index] for row in self.rows])
        if name == "specimen":
            return texts
        read = {text: keyword(name, text) for text in set(texts)}
        results = [read[text] for text in texts]
        self._report_cells(name, texts, results)
        return [result if isinstance(result, str) else "" for result in results]

    def _read_numbers(self, name: str, group: list[Column]) -> None:
        """Of several columns that could be this one, the first that has numbers is taken."""
        readings = [self._read_column(column) for column in group]
        filled = [one for one in readings if not np.isnan(one.values).all()] or readings[:1]
        self._check_agreement(filled)
        column, cells, results, values, unit = filled[0]
        if not unit and not column.head.cell_unit and column.unit_index is None:
            self._check_bare(column, values)
        if name in ("force", "strength"):
            # An excluded row may hold anything in place of its force.
            for row, reason in enumerate(self.values.get("exclude", ())):
                if reason:
                    results[row] = _or_nan(results[row])
        self._report_cells(name, cells, results)
        values[list(self.shifted)] = math.nan
        self.unreadable[name] |= self.shifted
        self._take(name, column, values, unit or column.head.cell_unit)

    def _check_agreement(self, readings: list[_Reading]) -> None:
        first = readings[0]
        if all(np.allclose(r.values, first.values, rtol=_SAME, equal_nan=True) for r in readings):
            return
        headers = [reading.column.header for reading in readings]
        name = first.column.name
        if len(set(headers)) == 1:
            remedy = "Rename one of them, or put tables side by side under each other."
        else:
            remedy = f"Choose one in campaign.yaml: `columns: {{{quoted(headers[0])}: {name}}}`."
        listed = " and ".join(f"'{header}'" for header in headers)
        self._report_column("error", f"{listed} could each be the {name}, and they differ", remedy)

    def _read_column(self, column: Column) -> _Reading:
        cells = cells_with_units(column, self.rows)
        new = scan_cells(cell for cell in cells if cell not in self.scanned)
        scanned = {cell: self.scanned.get(cell) or new.get(cell) for cell in cells}
        unit = unit_of(column, scanned, self.captions, self.remarks)
        evidence = Evidence(
            setting=self.settings.decimal,
            marks=self.marks,
            possible=(0, 1000) if column.kind in ("stress", "count") else POSSIBLE[column.kind],
            habit="." if self.delimiter == "," else None,
        )
        values = read_numbers(scanned, column.kind, factor_of(unit, column.kind), evidence)
        results = [values[cell] for cell in cells]
        array = np.array([_or_nan(result) for result in results], dtype=float)
        return _Reading(column, cells, results, array, unit)

    def _check_bare(self, column: Column, values: np.ndarray) -> None:
        lacks = f"'{column.header}' has no unit"
        others = [find_unit(unit) for other in self.layout.columns for unit in other.units]
        if column.name == "strength" and (values > _STRONGEST_JOINT).any():
            if not self.layout.named("force"):
                message = f"{lacks} and is too high for MPa: is it a force, or psi?"
                self._report_column("error", message, _how_to_set_unit(column))
        elif column.kind == "length" and find_unit("in") in others and np.isfinite(values).any():
            message = f"{lacks} and is read as mm, beside columns in inches"
            self._report_column("warning", message, _how_to_set_unit(column))

    def _report_cells(self, name: str, cells: Sequence[Cell], results: Sequence[object]) -> None:
        faults = [
            (row, result)
            for row, result in enumerate(results)
            if isinstance(result, Unreadable) and row not in self.shifted
        ]
        self.unreadable[name] = {row for row, _ in faults}
        for row, fault in faults[: limits.ERRORS_PER_COLUMN]:
            line = self.rows[row].line
            typed = text_of(cells[row])[:120]
            message = f"{_in_words(name)} {fault.message}"
            self.problems.append(self._problem(message, fault.remedy, line, typed))
        if (more := len(faults) - limits.ERRORS_PER_COLUMN) > 0:
            message = f"{more:,} more cells of {name} cannot be read"
            line = self.rows[faults[limits.ERRORS_PER_COLUMN][0]].line
            self.problems.append(self._problem(message, "Mend them like those above.", line))


def _in_words(name: str) -> str:
    return f"nominal {name.removeprefix(NOMINAL)}" if name.startswith(NOMINAL) else name


def _or_nan(result: float | Unreadable) -> float:
    return math.nan if isinstance(result, Unreadable) else result


def keyword(name: str, text: str) -> str | Unreadable:
    """What a cell of a column of text means: "SLJ" under `joint` is "single-lap"."""
    if is_nothing(text):
        return ""
    if name == "exclude":
        kept = meaning("boolean", text) == "false" or fold(text) in word_set("values", "kept")
        return "" if kept else text
    if name not in _KEYWORDS:
        return text
    fault = Unreadable("has an unknown value", nearest(text, choices(_KEYWORDS[name])))
    return meaning(_KEYWORDS[name], text) or fault


# --- The unit of a column ---


class UnitError(ValueError):
    """A column's unit is unknown or in doubt."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message = message
        self.remedy = remedy


def _how_to_set_unit(column: Column, unit: str = "") -> str:
    unit = unit if kind_of(unit) else {"force": "kN", "length": "in"}.get(column.kind, "psi")
    return f"Put the unit in the header, or set it like `units: {{{column.name}: {unit}}}`."


def cells_with_units(column: Column, rows: Sequence[Row]) -> list[Cell]:
    """With the unit of a column of units, and without that of a format left from elsewhere."""
    cells = [row.cells[column.index] for row in rows]
    if (at := column.unit_index) is not None:
        return [
            cell if is_nothing(text_of(cell)) else f"{exact(stored(cell))} {text_of(row.cells[at])}"
            for cell, row in zip(cells, rows, strict=True)
        ]
    formats = {cell.unit: cell.scale for cell in cells if isinstance(cell, NumberWithUnit)}
    if not formats or not (column.units or column.kind == "count"):
        return cells
    for unit, scale in formats.items():
        differs = kind_of(unit) == column.kind and find_unit(unit) != find_unit(column.units[0])
        if differs and scale == 1:
            message = f"'{column.header}' is in {column.units[0]}, but its cells show {unit}"
            raise UnitError(message, "Correct the header or the cells' number format.")
    return [c if isinstance(c, NumberWithUnit) and c.scale != 1 else stored(c) for c in cells]


def unit_of(column: Column, scanned: Scanned, captions: list[str], remarks: list[str]) -> str:
    """The unit of the column's bare numbers: "" if nothing states one. Raises UnitError.

    `captions` stand above the header. `remarks`, below it, may hold for some of the rows alone.
    """
    if column.kind == "count":
        return ""
    try:
        factors = {factor_of(unit, column.kind) for unit in column.units}
    except ValueError as error:
        raise UnitError(f"header '{column.header}': {error}", _how_to_set_unit(column)) from None
    if len(factors) > 1:
        message = f"'{column.header}' is given two units, {' and '.join(column.units)}"
        raise UnitError(message, "Keep the right one.")
    if column.units or all(number.unit for number in scanned.values() if number):
        return column.units[0] if column.units else ""

    def concerns(key: str) -> bool:
        match = recognise_text(key)
        return match.column == column.name if match else not says(key, "travel")

    if unit := unit_in_some_cells(scanned, column.kind):
        return unit
    if unit := declared_unit(captions, column.kind, concerns):
        return unit
    if mentioned := mentioned_unit(captions + remarks, column.kind):
        message = f"'{column.header}' has no unit, and the text around it speaks of {mentioned}"
        raise UnitError(message, _how_to_set_unit(column, mentioned))
    return ""


def unit_in_some_cells(scanned: Scanned, kind: str) -> str:
    """Under "6.2 kN", 6.4 is in kN too, and 6400 is in N: the nearer reading holds."""
    sizes: dict[str, list[float]] = {}
    for number in scanned.values():
        if number and number.certain and (not number.unit or kind_of(number.unit) == kind):
            sizes.setdefault(number.unit, []).append(math.log(abs(number.certain)))
    bare = sizes.pop("", None)
    if not bare or len(sizes) != 1:
        return ""
    ((unit, typed),) = sizes.items()
    gap = statistics.median(bare) - statistics.median(typed)
    return unit if abs(gap) < abs(gap - math.log(factor_of(unit, kind))) else ""
