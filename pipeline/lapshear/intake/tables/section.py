"""The rows under one header, as a table in N, mm and MPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from lapshear.errors import Problem
from lapshear.inputs import EXTRA
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Cell, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.columns import (
    Fault,
    is_nothing,
    normalise_numbers,
    read_numbers,
    read_texts,
    scan_cells,
)
from lapshear.intake.notation.column_names import WEAK
from lapshear.intake.notation.numbers import Evidence, marks_in
from lapshear.intake.notation.units import POSSIBLE, factor_of
from lapshear.intake.notation.words import choices, fold, meaning, nearest, word_set
from lapshear.intake.tables.choice import contenders
from lapshear.intake.tables.layout import Column, Layout
from lapshear.intake.tables.rows import Body

# No lap joint is this strong (MPa): such a number is a force, or is in psi.
_STRONGEST_JOINT = 300.0
_KEYWORDS = {"joint": "joint", "role": "role", "gap_filled": "boolean"}


@dataclass
class Section:
    """Reads the columns of a body. `fatal` holds the errors that leave a whole column unknown."""

    layout: Layout
    body: Body
    file: str
    settings: Settings
    delimiter: str | None
    values: dict[str, Any] = field(default_factory=dict)
    unreadable: dict[str, set[int]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    fatal: list[Problem] = field(default_factory=list)

    def read(self) -> "Section":
        best, losers = contenders(self.layout)
        numeric = [c for group in best.values() for c in group if c.kind != "text"]
        self.cells = {column: self._cells(column) for column in numeric}
        self.scanned = {column: scan_cells(cells) for column, cells in self.cells.items()}
        self.marks = marks_in(n for scanned in self.scanned.values() for n in scanned.values())
        for name, (column, *_) in best.items():
            if column.kind == "text":
                if column.rank == WEAK and name.startswith("adherend"):
                    self._say("note", f"'{column.header}' is read as the {name}")
                self.values[name] = self._text(name, read_texts(self._cells(column)))
        for name, group in best.items():
            if group[0].kind != "text":
                self._number(name, group)
        for column in losers:
            if column.kind != "text":
                winner = best[column.name or ""][0].header
                self._say("note", f"{column.name} is read from '{winner}', not '{column.header}'")
        further = [c for c in self.layout.columns if not c.name or c in losers]
        for column in (c for c in further if c.kind == "text"):
            self._further(column)
        return self

    def _say(self, severity: Literal["note", "warning"], message: str, remedy: str = "") -> None:
        remedy = remedy or "Set `columns` in campaign.yaml if that is wrong."
        self.problems.append(Problem(self.file, message, remedy, self.layout.line, None, severity))

    def _stop(self, message: str, remedy: str) -> None:
        self.fatal.append(Problem(self.file, message, remedy, self.layout.line))

    def _cells(self, column: Column) -> list[Cell]:
        at, unit = column.index, column.unit_index
        if unit is None:
            return [row[at] for row in self.body.rows]
        # The padding keeps a workbook's 1.412 from being doubted as a thousand and more.
        numbers = (r[at] if isinstance(r[at], str) else f"{r[at]:.15e}" for r in self.body.rows)
        return [
            number if is_nothing(str(number)) else f"{number} {text_of(row[unit])}"
            for number, row in zip(numbers, self.body.rows, strict=True)
        ]

    def _text(self, name: str, texts: list[str]) -> list[str]:
        if name == "specimen":
            return texts
        read: dict[str, str | Fault] = {t: "" if is_nothing(t) else t for t in set(texts)}
        for text in [text for text in read if read[text]]:
            if name == "exclude":
                kept = meaning("boolean", text) == "false" or fold(text) in word_set(
                    "values", "kept"
                )
                read[text] = "" if kept else text
            elif name in _KEYWORDS:
                fault = Fault("has an unknown value", nearest(text, choices(_KEYWORDS[name])))
                read[text] = meaning(_KEYWORDS[name], text) or fault
        results = [read[text] for text in texts]
        self._report(name, texts, results)
        return [result if isinstance(result, str) else "" for result in results]

    def _further(self, column: Column) -> None:
        texts = read_texts(self._cells(column))
        if not column.header:
            # Under no header, a column of text may still be what tells the series apart.
            if sum(map(bool, texts)) <= len(texts) / 2:
                return
            if len(set(texts)) == len(texts):
                return
        mark = self.settings.decimal or (min(self.marks) if len(self.marks) == 1 else None)
        name = EXTRA + (column.header or f"column {column.index + 1}")
        name += f" (column {column.index + 1})" if name in self.values else ""
        self.values[name] = normalise_numbers(texts, mark)

    def _number(self, name: str, group: list[Column]) -> None:
        readings = [(column, self._results(column)) for column in group]
        arrays = [
            np.array([math.nan if isinstance(r, Fault) else r for r in results], dtype=float)
            for _, results in readings
        ]
        filled = [i for i, array in enumerate(arrays) if not np.isnan(array).all()] or [0]
        column, results = readings[filled[0]]
        array = arrays[filled[0]]
        if not all(np.allclose(arrays[i], array, rtol=0.005, equal_nan=True) for i in filled):
            headers = " and ".join(f"'{group[i].header}'" for i in filled)
            remedy = f'Choose one in campaign.yaml: `columns: {{"{column.header}": {name}}}`.'
            if len({group[i].header for i in filled}) == 1:
                remedy = "Rename one of them, or put tables side by side under each other."
            self._stop(f"{headers} could each be the {name}, and they differ", remedy)
        if column.rank == WEAK:
            self._say("note", f"'{column.header}' is read as the {name}")
        self._check_bare(name, column, array)
        if name in ("force", "strength"):
            for row, reason in enumerate(self.values.get("exclude", ())):
                if reason and isinstance(results[row], Fault):
                    results[row] = math.nan
        self._report(name, self.cells[column], results)
        array[list(self.body.shifted)] = math.nan
        self.unreadable[name] |= self.body.shifted
        self.values[name] = array

    def _results(self, column: Column) -> list[float | Fault]:
        setting = f"`units: {{{column.name}: ...}}` in campaign.yaml"
        factors = {1.0}
        try:
            if column.units and column.kind != "count":
                factors = {factor_of(unit, column.kind) for unit in column.units}
        except ValueError as error:
            self._stop(f"header '{column.header}': {error}", f"Correct it, or set {setting}.")
        if len(factors) > 1:
            units = " and ".join(column.units)
            self._stop(f"'{column.header}' is given two units, {units}", "Keep the right one.")
        evidence = Evidence(
            setting=self.settings.decimal,
            marks=self.marks,
            possible=(0, 1000) if column.kind in ("stress", "count") else POSSIBLE[column.kind],
            habit="." if self.delimiter == "," else None,
        )
        values = read_numbers(self.scanned[column], column.kind, min(factors), evidence)
        return [values[cell] for cell in self.cells[column]]

    def _check_bare(self, name: str, column: Column, values: np.ndarray) -> None:
        """A column without a unit is in N, mm or MPa, unless something says that it may not be."""
        numbers = [number for number in self.scanned[column].values() if number]
        if column.units or all(number.unit for number in numbers):
            return
        remedy = f"Put the unit in the header, or set `units: {{{name}: ...}}` in campaign.yaml."
        lacks = f"'{column.header}' has no unit"
        others = [u for c in self.cells if c.kind == column.kind == "length" for u in c.units]
        if column.announced:
            self._stop(f"{lacks}, and the text above it speaks of {column.announced}", remedy)
        elif name == "strength" and (values > _STRONGEST_JOINT).any():
            if not self.layout.named("force"):
                self._stop(f"{lacks} and is too high for MPa: is it a force, or psi?", remedy)
        elif any(unit.lower().startswith(("in", '"')) for unit in others):
            self._say("warning", f"{lacks} and is read as mm, beside columns in inches", remedy)

    def _report(self, name: str, cells: Sequence[Cell], results: Sequence[object]) -> None:
        faults = [
            (row, result)
            for row, result in enumerate(results)
            if isinstance(result, Fault) and row not in self.body.shifted
        ]
        self.unreadable[name] = {row for row, _ in faults}
        for row, fault in faults[: limits.ERRORS_PER_COLUMN]:
            line, typed = self.body.lines[row], text_of(cells[row])[:120]
            message = f"{name} {fault.message}"
            self.problems.append(Problem(self.file, message, fault.remedy, line, typed))
        if (more := len(faults) - limits.ERRORS_PER_COLUMN) > 0:
            message = f"{more:,} more cells of {name} cannot be read"
            line = self.body.lines[faults[limits.ERRORS_PER_COLUMN][0]]
            self.problems.append(Problem(self.file, message, "Mend them like those above.", line))
