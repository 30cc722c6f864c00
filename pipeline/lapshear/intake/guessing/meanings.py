"""What each column under one header means in an entry, and which columns are left out."""

from dataclasses import dataclass, field

import numpy as np

from lapshear.campaign import EXTRA
from lapshear.errors import Problem, Severity
from lapshear.intake.account import Fate, SheetAccount, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import BLANK, IGNORE, LOADS, UNIT, Meaning
from lapshear.intake.files.cells import Cell, Sheet
from lapshear.intake.guessing.columns import ELSEWHERE, STATISTIC, Column, Layout, contenders
from lapshear.intake.guessing.rows import Row
from lapshear.intake.guessing.side_by_side import STRONGEST_JOINT, could_hold_specimens
from lapshear.intake.guessing.units import UnitError, how_to_set_unit, stated_unit, unit_from_around
from lapshear.intake.layout.cell_values import Unreadable, read_numbers, read_texts, scan_cells
from lapshear.intake.tables.reader import cells_with_units, number_evidence
from lapshear.mechanics.values import Array
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK
from lapshear.notation.numbers import marks_in
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import factor_of, find_unit, is_value, kind_of
from lapshear.notation.words import fold, quoted, says
from lapshear.sources import Place

UNNAMED = Fate("it has no header")
OF_THE_OTHERS = noted("it sums up the columns of specimens beside it")
# Two columns that agree within this share are one, as a force in N and in kN is.
_SAME = 0.005
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class UnreadLoads:
    """A column of forces or stresses that is not read. It may hold specimens `like` the others."""

    problem: Problem
    header: str
    like: bool


@dataclass(kw_only=True)
class Meanings:
    """`choose` fills `columns`, as an entry has them, and the problems of whole columns.

    `captions` stand above the header and `remarks` among the rows. Messages name `sheet_name`.
    """

    layout: Layout
    rows: list[Row]
    sheet: Sheet
    account: SheetAccount
    settings: Settings
    captions: list[str]
    remarks: list[str]
    sheet_name: str
    columns: dict[int, Meaning] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    unread: list[UnreadLoads] = field(default_factory=list)

    def choose(self) -> "Meanings":
        for column in self.layout.columns:
            if column.holds_units:
                self.columns[column.index + 1] = Meaning(UNIT, typed=column.header)
        for name, group in contenders(self.layout).items():
            for column in group if group[0].is_replicate else [self._first_filled(group)]:
                self._take(name, column)
        for column in self.layout.columns:
            if column.index + 1 not in self.columns and column.name != ELSEWHERE:
                self._take_other(column)
        for row in self.rows:
            for index in range(len(self.layout.columns), len(row.raw)):
                if row.raw[index]:
                    self.account.record_column(self.layout.line, index, "", UNNAMED)
        self.columns = dict(sorted(self.columns.items()))
        return self

    def report(self, severity: Severity, message: str, remedy: str) -> None:
        self.problems.append(self.problem(severity, message, remedy))

    def problem(self, severity: Severity, message: str, remedy: str, line: int = 0) -> Problem:
        """At a line of the table, or else at its header."""
        if self.sheet_name:
            message = f"{Place(sheet=self.sheet_name)}: {message}"
        at = None if self.account.is_transposed else line or self.layout.line
        return Problem(self.account.file, message, remedy, at, severity=severity)

    # --- lapshear's own columns ---

    def _take(self, name: str, column: Column) -> None:
        unit = ""
        if column.kind != "text":
            try:
                unit = self._unit(column)
            except UnitError as error:
                self.report("error", error.message, error.remedy)
                unit = BLANK
        typed = f"{column.header} ({column.head.unit})" if column.head.unit else column.header
        self.columns[column.index + 1] = Meaning(name, unit, typed)
        if column.rank == WEAK and (column.kind != "text" or name in ("adherend", "adherend_2")):
            remedy = "Set `columns` in campaign.yaml if that is wrong."
            self.report("note", f"'{column.header}' is read as the {name}", remedy)

    def _unit(self, column: Column) -> str:
        if BLANK in column.units:
            return BLANK
        if unit := stated_unit(column):
            return unit
        scanned = scan_cells(self._cells(column, ""))
        if unit := unit_from_around(column, scanned, self.captions, self.remarks):
            return unit
        bare = [number.readings[0] for number in scanned.values() if number and not number.unit]
        others = [find_unit(unit) for other in self.layout.columns for unit in other.units]
        lacks = f"'{column.header}' has no unit"
        if column.name == "strength" and not self.layout.named("force") and bare:
            if (self._numbers(column, "") > STRONGEST_JOINT).any():
                message = f"{lacks} and is too high for MPa: is it a force, or psi?"
                remedy = (
                    "If it is in psi, set `units: {strength: psi}` in campaign.yaml. If it is a "
                    "force, put the force's unit in the header."
                )
                raise UnitError(message, remedy)
        elif column.kind == "length" and find_unit("in") in others and bare:
            message = f"{lacks} and is read as mm, beside columns in inches"
            self.report("warning", message, how_to_set_unit(column, "in"))
        return ""

    def _cells(self, column: Column, unit: str) -> list[Cell]:
        at = column.index + 1
        meanings = {at: meaning for at, meaning in self.columns.items() if meaning.name == UNIT}
        meanings[at] = Meaning(column.name or "", unit)
        try:
            return cells_with_units(meanings, at, [row.cells for row in self.rows])
        except ValueError:  # The reader refuses it, if it is taken.
            return [row.cells[column.index] for row in self.rows]

    def _numbers(self, column: Column, unit: str, kind: str = "") -> Array:
        """In N, mm or MPa, as the reader would have them."""
        kind = kind or column.kind
        unit = unit if kind_of(unit) == kind else ""
        numeric = [other.index for other in self.layout.columns if other.kind != "text"]
        sample = (row.cells[at] for row in self.rows[:_SAMPLE_ROWS] for at in numeric)
        marks = marks_in(scan_cells(sample).values())
        evidence = number_evidence(kind, self.settings.decimal, marks, self.sheet)
        cells = self._cells(column, unit)
        read = read_numbers(scan_cells(cells), kind, factor_of(unit, kind), evidence)
        values = (read[cell] for cell in cells)
        return np.array([np.nan if isinstance(one, Unreadable) else one for one in values])

    def _first_filled(self, group: list[Column]) -> Column:
        """Of several columns that could be this one. Those that have numbers must agree."""
        if len(group) == 1:
            return group[0]
        numbers = {column: self._numbers(column, column.unit) for column in group}
        first, *rest = [c for c in group if not np.isnan(numbers[c]).all()] or group[:1]
        if not all(_agree(numbers[first], numbers[other]) for other in rest):
            listed = " and ".join(f"'{column.header}'" for column in (first, *rest))
            choice = f"`columns: {{{quoted(first.header)}: {first.name}}}`"
            remedy = f"Choose one in campaign.yaml, as with {choice}."
            if any(other.header == first.header for other in rest):
                remedy = "Rename one of them, or say which to read: `lapshear check --explain`."
            self.report(
                "error", f"{listed} could each be the {first.name}, and they differ", remedy
            )
        return first

    def loads_agree(self, loads: list[Column]) -> bool:
        """Whether they are one force shown several times."""
        first, *rest = (self._numbers(column, column.unit) for column in loads)
        return bool(rest) and all(_agree(first, other) for other in rest)

    # --- The other columns: the user's own, or left out ---

    def _take_other(self, column: Column) -> None:
        texts = read_texts([row.cells[column.index] for row in self.rows])
        if not column.header and not any(texts):
            return
        meaning = Meaning(IGNORE)
        winners = (one for one in self.columns.values() if one.name == column.name)
        if column.name == IGNORE:
            fate = Fate("`columns` says to ignore it")
        elif column.name == STATISTIC:
            fate = OF_THE_OTHERS
        elif column.kind != "text" and (winner := next(winners, None)):
            remedy = "Set `columns` in campaign.yaml if that is wrong."
            fate = noted(f"the {column.name} is read from '{winner.typed}'", remedy)
        else:
            fate = UNNAMED
            if column.header or tells_series_apart(texts):
                typed = (
                    f"{column.header} ({column.head.unit})" if column.head.unit else column.header
                )
                meaning = Meaning(self._own_name(column), typed=typed)
        if column.name not in (IGNORE, STATISTIC) and self._warn_of_loads(column, texts):
            fate = Fate(fate.reason)
        self.columns[column.index + 1] = meaning
        self.account.record_column(self.layout.line, column.index, column.header, fate)

    def _own_name(self, column: Column) -> str:
        """Its name among the specimens, which has its number if the header is lacking or taken."""
        number = f"column {column.index + 1}"
        name = EXTRA + (column.header or number)
        is_taken = any(meaning.name == name for meaning in self.columns.values())
        return f"{name} ({number})" if is_taken and not column.is_replicate else name

    def _warn_of_loads(self, column: Column, texts: list[str]) -> bool:
        """Of any in a unit of force or stress, but for conditions, statistics and repeats."""
        read = [
            c
            for c in self.layout.named(*LOADS)
            if self.columns.get(c.index + 1, _NONE).name in LOADS
        ]
        if not read or names_statistic(column.header) or self._is_a_factor(column):
            return False
        main = next((one for one in read if one.name == "force"), read[0])
        if main.rank == CHOSEN and column.name == main.name and not main.is_replicate:
            return False
        like = could_hold_specimens(column, main, [row.cells for row in self.rows[:_SAMPLE_ROWS]])
        unit = column.head.stated_unit or (main.unit if like else "")
        kind = kind_of(unit) or (main.kind if like else "")
        numbers = [text for text in texts if is_value(text)]
        is_condition = not column.name and 2 * len(set(numbers)) <= len(numbers)
        if kind not in ("force", "stress") or not numbers or is_condition:
            return False
        own = self._numbers(column, unit, kind)
        if any(_agree(own, self._numbers(one, one.unit)) for one in read if one.kind == kind):
            return False
        place = Place(column=column.index + 1, header=column.header)
        part = place if not self.account.is_transposed else f"line {column.index + 1}"
        what = "forces" if kind == "force" else "stresses"
        message = f"{part} could hold {what} of specimens, and only '{main.header}' is read"
        like = like and not says(column.header, "rupture", "stages")
        self.unread.append(UnreadLoads(self.problem("warning", message, ""), column.header, like))
        return True

    def _is_a_factor(self, column: Column) -> bool:
        names = {fold(column.header), fold(split_heading(column.header).name)}
        return any(fold(factor) in names for factor in self.settings.description.factors or ())


_NONE = Meaning(IGNORE)


def _agree(one: Array, other: Array) -> bool:
    return bool(np.allclose(one, other, rtol=_SAME, equal_nan=True))


def tells_series_apart(texts: list[str]) -> bool:
    """Under no header, a column that is mostly filled and repeats itself may be a condition."""
    return sum(map(bool, texts)) > len(texts) / 2 and len(set(texts)) < len(texts)
