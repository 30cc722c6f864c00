"""The rows under one header, as a table in N, mm and MPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from lapshear.errors import Problem
from lapshear.intake.account import Fate, used
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Cell, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.columns import Fault, is_nothing, read_numbers, read_texts, scan_cells
from lapshear.intake.tables.choice import contenders
from lapshear.intake.tables.columns import Column, Layout
from lapshear.intake.tables.rows import Row, is_shifted
from lapshear.intake.tables.units import UnitError, cells_with_units, set_unit, unit_of
from lapshear.notation.known_columns import WEAK
from lapshear.notation.numbers import Evidence, marks_in
from lapshear.notation.units import POSSIBLE, factor_of, find_unit
from lapshear.notation.words import choices, fold, meaning, nearest, quoted, word_set

# No lap joint is this strong (MPa): such a number is a force, or is in psi.
_STRONGEST_JOINT = 300.0
# Two columns that agree within this share are one, as a force in N and in kN is.
_SAME = 0.005
_KEYWORDS = {"joint": "joint", "role": "role", "gap_filled": "boolean"}


@dataclass
class Section:
    """Reads the product's columns. `fatal` holds the errors that leave a whole column unknown."""

    layout: Layout
    rows: list[Row]
    captions: list[str]
    remarks: list[str]
    file: str
    settings: Settings
    delimiter: str | None
    values: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, Column] = field(default_factory=dict)
    fates: dict[int, Fate] = field(default_factory=dict)
    unreadable: dict[str, set[int]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    fatal: list[Problem] = field(default_factory=list)

    def read(self) -> "Section":
        best = contenders(self.layout)
        numeric = {name: group for name, group in best.items() if group[0].kind != "text"}
        typed = ([row.cells[c.index] for row in self.rows] for g in numeric.values() for c in g)
        self.scanned = scan_cells(cell for cells in typed for cell in cells)
        self.marks = marks_in(self.scanned.values())
        self.shifted = self._shifted()
        for name, (column, *_) in best.items():
            if name not in numeric:
                self._take(name, column, self._text(name, column))
        for name, group in numeric.items():
            try:
                self._number(name, group)
            except UnitError as error:
                self._say("error", *error.args)
        return self

    def _take(self, name: str, column: Column, values: Any, unit: str = "") -> None:
        self.values[name], self.sources[name] = values, column
        meant = name.replace(":", " ").replace("_", " ")
        self.fates[column.index] = used(f"{meant}, in {unit}" if unit else meant)
        if column.rank == WEAK and (column.kind != "text" or name.startswith("adherend")):
            remedy = "Set `columns` in campaign.yaml if that is wrong."
            self._say("note", f"'{column.header}' is read as the {name}", remedy)

    def _say(self, severity: Literal["note", "warning", "error"], text: str, remedy: str) -> None:
        problem = Problem(self.file, text, remedy, self.layout.line, None, severity)
        (self.fatal if severity == "error" else self.problems).append(problem)

    def _shifted(self) -> set[int]:
        found = set()
        for at, row in enumerate(self.rows):
            if is_shifted(row, self.rows[0], self.layout, self.delimiter):
                headers = len(self.layout.columns)
                message = f"the row's {len(row.raw)} cells do not fit under the {headers} headers"
                remedy = "Quote cells that hold the separator, such as a decimal comma; fill gaps."
                typed = (self.delimiter or "").join(map(text_of, row.raw))
                self.problems.append(Problem(self.file, message, remedy, row.line, typed[:120]))
                found.add(at)
        return found

    def _text(self, name: str, column: Column) -> list[str]:
        texts = read_texts([row.cells[column.index] for row in self.rows])
        if name == "specimen":
            return texts
        read = {text: keyword(name, text) for text in set(texts)}
        results = [read[text] for text in texts]
        self._report(name, texts, results)
        return [result if isinstance(result, str) else "" for result in results]

    def _number(self, name: str, group: list[Column]) -> None:
        readings = [(column, *self._results(column)) for column in group]
        arrays = [np.array([_or_nan(r) for r in reading[2]], dtype=float) for reading in readings]
        filled = [i for i, array in enumerate(arrays) if not np.isnan(array).all()] or [0]
        (column, cells, results, unit), array = readings[filled[0]], arrays[filled[0]]
        if not all(np.allclose(arrays[i], array, rtol=_SAME, equal_nan=True) for i in filled):
            headers = " and ".join(f"'{group[i].header}'" for i in filled)
            mapping = f"{quoted(column.header)}: {column.name}"
            remedy = f"Choose one in campaign.yaml: `columns: {{{mapping}}}`."
            if len({group[i].header for i in filled}) == 1:
                remedy = "Rename one of them, or put tables side by side under each other."
            self._say(
                "error", f"{headers} could each be the {column.name}, and they differ", remedy
            )
        if not unit and not column.head.cell_unit and column.unit_index is None:
            self._check_bare(column, array)
        if name in ("force", "strength"):
            for row, reason in enumerate(self.values.get("exclude", ())):
                results[row] = _or_nan(results[row]) if reason else results[row]
        self._report(name, cells, results)
        array[list(self.shifted)] = math.nan
        self.unreadable[name] |= self.shifted
        self._take(name, column, array, unit or column.head.cell_unit)

    def _results(self, column: Column) -> tuple[list[Cell], list[float | Fault], str]:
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
        return cells, [values[cell] for cell in cells], unit

    def _check_bare(self, column: Column, values: np.ndarray) -> None:
        lacks = f"'{column.header}' has no unit"
        others = [find_unit(unit) for other in self.layout.columns for unit in other.units]
        if column.name == "strength" and (values > _STRONGEST_JOINT).any():
            if not self.layout.named("force"):
                message = f"{lacks} and is too high for MPa: is it a force, or psi?"
                self._say("error", message, set_unit(column))
        elif column.kind == "length" and find_unit("in") in others and np.isfinite(values).any():
            message = f"{lacks} and is read as mm, beside columns in inches"
            self._say("warning", message, set_unit(column))

    def _report(self, name: str, cells: Sequence[Cell], results: Sequence[object]) -> None:
        faults = [
            (row, result)
            for row, result in enumerate(results)
            if isinstance(result, Fault) and row not in self.shifted
        ]
        self.unreadable[name] = {row for row, _ in faults}
        for row, fault in faults[: limits.ERRORS_PER_COLUMN]:
            line, typed = self.rows[row].line, text_of(cells[row])[:120]
            message = f"{name.replace(':', ' ')} {fault.message}"
            self.problems.append(Problem(self.file, message, fault.remedy, line, typed))
        if (more := len(faults) - limits.ERRORS_PER_COLUMN) > 0:
            message = f"{more:,} more cells of {name} cannot be read"
            line = self.rows[faults[limits.ERRORS_PER_COLUMN][0]].line
            self.problems.append(Problem(self.file, message, "Mend them like those above.", line))


def _or_nan(result: float | Fault) -> float:
    return math.nan if isinstance(result, Fault) else result


def keyword(name: str, text: str) -> str | Fault:
    if is_nothing(text):
        return ""
    if name == "exclude":
        kept = meaning("boolean", text) == "false" or fold(text) in word_set("values", "kept")
        return "" if kept else text
    if name not in _KEYWORDS:
        return text
    fault = Fault("has an unknown value", nearest(text, choices(_KEYWORDS[name])))
    return meaning(_KEYWORDS[name], text) or fault
