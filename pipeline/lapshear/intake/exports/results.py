"""The peaks that an export states: in a table of results, or as "Fmax; 5285; N"."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose, isnan

from lapshear.errors import Problem
from lapshear.intake.account import HEADER, UNREAD, Fate, Ledger, used
from lapshear.intake.cells.sheets import SPACES, cell_at, split_line
from lapshear.intake.exports.blocks import Line
from lapshear.intake.exports.channels import Channel, make_channel, read_channels
from lapshear.intake.exports.forces import force_channels, force_scale
from lapshear.intake.exports.options import SET_COLUMN, SET_DECIMAL, Options
from lapshear.intake.layout.columns import Fault, read_numbers, scan_cells
from lapshear.intake.layout.headers import Head, number_columns
from lapshear.intake.layout.summaries import Places, find_summaries
from lapshear.intake.notation.numbers import Evidence, marks_in, scan
from lapshear.intake.notation.statistics import names_statistic
from lapshear.intake.notation.units import POSSIBLE, find_unit, is_value

Row = tuple[int, list[str]]
REPEAT = Fate("it repeats a result")


@dataclass(frozen=True)
class Result:
    """A stated force in N, at a line of a sheet. `names` are the specimen's, as far as given.

    `table` tells the tables of a file apart. Only a force that `is_peak` is called one.
    """

    names: tuple[str, ...]
    force: float
    line: int
    ledger: Ledger
    table: tuple[str, int] | None = None
    is_peak: bool = True
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Results:
    """Reads a sheet's lines that are no curve. `beside_curves`, doubt is no error."""

    lines: list[Line]
    delimiter: str
    ledger: Ledger
    options: Options
    beside_curves: bool

    def read(self) -> list[Result]:
        stated = {line: self._pair(*line) for line in self.lines}
        pairs = [result for result in stated.values() if result]
        rest = [line for line in self.lines if not stated[line]]
        found = [result for table in self._tables(rest) for result in self._table(*table)]
        if not any(result.is_peak for result in found):
            return pairs + found if self.beside_curves else pairs or found
        for pair in pairs:
            repeats = any(isclose(pair.force, result.force, rel_tol=0.005) for result in found)
            self.ledger.settle(pair.line, pair.line, REPEAT if repeats else UNREAD)
        return found

    @cached_property
    def _evidence(self) -> Evidence:
        cells = (cell for _, text in self.lines for cell in split_line(text, self.delimiter))
        return Evidence(
            setting=self.options.decimal,
            marks=marks_in(scan(cell) for cell in cells if is_value(cell)),
            possible=POSSIBLE["force"],
            habit="." if self.delimiter == "," else None,
        )

    def _tables(
        self, lines: list[Line]
    ) -> Iterator[tuple[list[Line], tuple[Channel, ...], list[Row]]]:
        """Headers with the rows below them. An aborted test's row of words does not end these."""
        header: list[Line] = []
        channels: tuple[Channel, ...] = ()
        body: list[Row] = []
        words: list[Line] = []
        earlier: list[Head] = []
        for line, text in lines:
            if not number_columns(row := split_line(text, self.delimiter)):
                words.append((line, text))
                continue
            if words or not body:
                new, count = read_channels(
                    [text for _, text in words], row, self.delimiter, earlier
                )
                named = count and any(c.unit or c.says("force") for c in new)
                if named or not body or (len(row) != len(body[0][1]) and count):
                    yield header, channels, body
                    header, channels, body, words = words[len(words) - count :], new, [], []
            body += [*((n, split_line(text, self.delimiter)) for n, text in words), (line, row)]
            words = []
        yield header, channels, body

    def _table(
        self, header: list[Line], channels: tuple[Channel, ...], body: list[Row]
    ) -> list[Result]:
        chosen = self._peak_columns(channels, body) if header or self.options.force_column else []
        if not chosen:
            return []
        first = body[0][1]
        labels = [c.index for c in channels if c.names_specimens]
        labels += [0] if not channels[0].unit and channels[0] not in chosen else []
        if self.beside_curves:
            # After a gap begin the lines about the next curve.
            body = [row for at, row in enumerate(body) if row[0] == body[0][0] + at]
        body = [(line, row) for line, row in body if fits(row, first, chosen)]
        rows = self._specimen_rows(body, labels, chosen)
        if not rows:
            return []
        # Of "First peak" and "Maximum force", the higher is the peak of the test.
        readings = [self._forces(channel, rows) for channel in chosen]
        at = header[-1][0] if header else rows[0][0]
        self.ledger.settle_each([line for line, _ in header], HEADER)
        for channel in channels:
            role = "stated peak" if channel in chosen else "names" * (channel.index in labels)
            fate = used(role) if role else Fate("it is not the peak force")
            if channel.name or role:
                self.ledger.column(at, channel.index, channel.name, fate)
        doubts = []
        if not (called := is_peak(chosen[0]) or bool(self.options.force_column)):
            message = f"there is no curve, and each row of '{chosen[0].title}' is read as a peak"
            doubts = [self.options.warning(message, "Export the curve or the maximum.", rows[0][0])]
        results = []
        for line, row in rows:
            names = tuple(name for i in labels if (name := cell_at(row, i)))
            force = max(forces.get(line, 0.0) for forces, _ in readings)
            problems = (*(p for _, found in readings for p in found), *doubts)
            results.append(
                Result(names, force, line, self.ledger, (self.ledger.sheet, at), called, problems)
            )
        return results

    def _peak_columns(self, channels: tuple[Channel, ...], body: list[Row]) -> list[Channel]:
        forces = [
            c
            for c in force_channels(channels, self.options)
            if c.kind == "force" or not (self.beside_curves or c.kind == "stress")
            if any(is_value(cell_at(row, c.index)) for _, row in body)
        ]
        forces = [c for c in forces if not names_statistic(c.name)] or forces
        # "Force at yield; 1234.5; N" is a setting, whatever stands above it.
        forces = [c for c in forces if c.says("force") or c.says("peak") or not self.beside_curves]
        if peaks := [c for c in forces if is_peak(c)]:
            return peaks
        chosen = [c for c in forces if c.says("rupture")] or forces
        if len(chosen) > 1 and not self.beside_curves:
            listed = ", ".join(f"'{channel.title}'" for channel in chosen)
            message = f"several columns could be the peak force: {listed}"
            raise self.options.refusal(message, f"Choose one with {SET_COLUMN}.", body[0][0])
        return chosen[:1]

    def _specimen_rows(
        self, rows: list[Row], labels: list[int], chosen: list[Channel]
    ) -> list[Row]:
        cells, lines = [row for _, row in rows], [line for line, _ in rows]
        name = next((i for i in sorted(labels) if any(cell_at(row, i) for row in cells)), None)
        at = [channel.index for channel in chosen]
        skipped = set()
        for i, label, fate in find_summaries(
            cells, lines, Places(name, at[0], at, at), self.options.decimal
        ):
            # In a machine's file a row of statistics is no surprise.
            if fate:
                quiet = fate if fate.severity == "warning" else replace(fate, severity=None)
                self.ledger.settle(lines[i], lines[i], quiet, label)
                skipped.add(i)
        return [row for i, row in enumerate(rows) if i not in skipped]

    def _forces(
        self, channel: Channel, rows: list[Row]
    ) -> tuple[dict[int, float], tuple[Problem, ...]]:
        captions = [text for line, text in self.lines[:200] if line < rows[0][0]]
        scale = force_scale(channel, captions, self.options, rows[0][0])
        cells = {line: cell_at(row, channel.index) for line, row in rows}
        read = read_numbers(scan_cells(cells.values()), "force", scale.factor, self._evidence)
        forces = {}
        for line, cell in cells.items():
            if not isinstance(value := read[cell], Fault):
                forces[line] = 0.0 if isnan(value) else abs(value)
            elif not self.beside_curves and scan(cell):
                remedy = f"Set {SET_DECIMAL}." if value.ambiguous else "Correct it."
                raise self.options.refusal(f"the force '{cell}' {value.message}", remedy, line)
        return forces, scale.problems

    def _pair(self, line: int, text: str) -> Result | None:
        cells = [cell.strip(' "') for cell in re.split(r"[:=]", text)][-2:]
        if not is_value(cells[-1]) or len(cells) < 2:
            delimiter = "\t" if self.delimiter == SPACES else self.delimiter
            cells = [cell for cell in split_line(text, delimiter) if cell]
        if len(cells) == 1:
            cells = [cell.strip() for cell in re.split(r"[:=]|\s{2,}", cells[0]) if cell.strip()]
        values = [cell for cell in cells[1:] if is_value(cell)]
        if len(values) != 1 or len(cells) > 3 or not (number := scan(values[0])):
            return None
        unit = number.unit or next((cell for cell in cells[1:] if cell != values[0]), "")
        channel = make_channel(Head(0, cells[0], unit=unit.strip("()[]")))
        if channel.kind != "force" or not is_peak(channel) or names_statistic(text):
            return None
        forces, _ = self._forces(channel, [(line, values)])
        return Result((), forces[line], line, self.ledger) if forces else None


def is_peak(channel: Channel) -> bool:
    """As "Maximum load" is, and "Load at maximum extension" is not."""
    other = any(channel.says(key) for key in ("crosshead", "travel", "not_measured"))
    return channel.says("peak") and not other


def fits(row: list[str], first: list[str], forces: list[Channel]) -> bool:
    """Whether a row could be a result, as a title and "Width; 25; mm" could not."""
    key, *values = [cell for cell in row if cell] or [""]
    with_unit = len(values) == 2 and find_unit(values[1]) and values[1] not in first
    setting = with_unit or (len(values) == 1 and Channel(0, key).names_specimens)
    return len(row) > max(c.index for c in forces) and bool(any(row[1:] or row)) and not setting
