"""The peaks that an export states: in a table of results, or as "Fmax; 5285; N".

A table is only found here. It is proposed as entries, which the reader of tables carries out.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose, isnan

import pandas as pd

from lapshear.campaign import EXTRA, GROUP
from lapshear.errors import Problem
from lapshear.intake.account import HEADER, UNREAD, Fate, SheetAccount, doubtful, extra_column, used
from lapshear.intake.entries import IGNORE, Entry, Meaning
from lapshear.intake.exports.blocks import Line
from lapshear.intake.exports.channels import Channel, make_channel, read_channels
from lapshear.intake.exports.force_columns import Scale, force_channels, force_scale
from lapshear.intake.exports.options import SET_DECIMAL, Options, if_several
from lapshear.intake.files.addresses import CellRange
from lapshear.intake.files.cells import SPACES, Sheet, cell_at, split_line
from lapshear.intake.layout.headers import ColumnHead, number_columns
from lapshear.intake.layout.summary_rows import SUMMARY, KeyColumns, find_summaries
from lapshear.intake.tables.reader import Part, read_parts
from lapshear.notation.numbers import marks_in, scan
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import find_unit, is_value
from lapshear.notation.words import stem

Row = tuple[int, list[str]]
# Before its column's number: a further name of a specimen, by which a curve may know it.
_NAME = EXTRA + "name in column "
_LOADS = ("force", "stress")
REPEAT = Fate("it repeats a result")
NOT_THE_PEAK = Fate("it is not the peak force")
# In a machine's file a row of statistics is no surprise.
STATISTIC = Fate(SUMMARY.reason)


# --- Reading them ---


@dataclass(frozen=True)
class StatedForce:
    """A stated force in N, at a line of a sheet. `names` are the specimen's, as far as given.

    `table` tells the tables of a file apart. Only a force that `is_peak` is called one.
    """

    names: tuple[str, ...]
    force: float
    line: int
    account: SheetAccount
    table: tuple[str, int] | None = None
    is_peak: bool = True
    problems: tuple[Problem, ...] = ()
    further: tuple[tuple[str, str], ...] = ()
    per_area: bool = False
    entry: Entry | None = None


@dataclass(frozen=True)
class _Table:
    """A header, perhaps of no lines, with its columns and the rows below it."""

    header: list[Line]
    channels: tuple[Channel, ...]
    body: list[Row]


@dataclass(frozen=True)
class ResultReader:
    """Reads a sheet's lines that are no curve. Where there are curves, a doubt is no error."""

    lines: list[Line]
    delimiter: str
    account: SheetAccount
    options: Options
    beside_curves: bool

    def read(self) -> list[StatedForce]:
        """Tables with peaks go before single lines, and those before other tables."""
        stated = {line: self._single_line(*line) for line in self.lines}
        singles = [result for result in stated.values() if result]
        tables = self._tables([line for line in self.lines if not stated[line]])
        listed = [result for table in tables for result in self._read_table(table)]
        if any(result.is_peak for result in listed):
            for single in singles:
                repeats = any(isclose(single.force, one.force, rel_tol=0.005) for one in listed)
                self.account.record(single.line, single.line, REPEAT if repeats else UNREAD)
            return listed
        if self.beside_curves:
            return singles + listed
        return singles or listed

    @cached_property
    def _marks(self) -> frozenset[str]:
        cells = (cell for _, text in self.lines for cell in split_line(text, self.delimiter))
        return marks_in(scan(cell) for cell in cells if is_value(cell))

    def _tables(self, lines: list[Line]) -> Iterator[_Table]:
        """Headers with the rows below them. An aborted test's row of words does not end these."""
        header: list[Line] = []
        channels: tuple[Channel, ...] = ()
        body: list[Row] = []
        words: list[Line] = []
        earlier: list[ColumnHead] = []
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
                    yield _Table(header, channels, body)
                    header = words[len(words) - count :]
                    channels = new
                    body = []
                    words = []
            body += [*((n, split_line(text, self.delimiter)) for n, text in words), (line, row)]
            words = []
        yield _Table(header, channels, body)

    def _read_table(self, table: _Table) -> list[StatedForce]:
        if not table.header and not self.options.force_column:
            return []
        channels = table.channels
        body = table.body
        if not (chosen := self._peak_columns(channels, body)):
            return []
        if self.beside_curves:
            # After a gap begin the lines about the next curve.
            body = [row for at, row in enumerate(body) if row[0] == body[0][0] + at]
        rows = [(line, row) for line, row in body if could_be_a_result(row, body[0][1], chosen)]
        labels = name_columns(channels, chosen, rows)
        own = {
            channel: self._specimen_rows(rows, labels, [channel] if self._side_by_side else chosen)
            for channel in chosen
        }
        if not (chosen := [channel for channel in chosen if own[channel]]):
            return []
        if len(chosen) > 1 and not self._side_by_side:
            # Of "First peak" and "Maximum force", the higher is the peak of the test.
            chosen = [max(chosen, key=lambda channel: sum(self._forces(channel, own[channel])))]
        at = table.header[-1][0] if table.header else rows[0][0]
        self.account.record_each([line for line, _ in table.header], HEADER)
        extra = self._record_columns(at, channels, chosen, labels)
        columns = {c.index + 1: Meaning(IGNORE) for c in channels if c.name and c not in chosen}
        columns |= {c.index + 1: Meaning(EXTRA + c.heading) for c in extra}
        columns |= {index + 1: Meaning(f"{_NAME}{index}") for index in labels}
        columns |= {index + 1: Meaning("specimen") for index in labels[:1]}
        # Columns that are merely numbered hold replicates.
        are_groups = len({stem(channel.name) for channel in chosen}) > 1
        results: list[StatedForce] = []
        for channel in chosen:
            scale = self._scale(channel, own[channel])
            entry = self._entry(own[channel], body, columns | {channel.index + 1: scale.meaning})
            if self._side_by_side:
                values = {"specimen": channel.title} if not labels else {}
                entry = replace(
                    entry, set={**values, GROUP: channel.title} if are_groups else {**values}
                )
            results += self._results(entry, own[channel], channel, scale, at)
        return results

    @property
    def _side_by_side(self) -> bool:
        """Whether the user named several columns, each of which holds other specimens."""
        return len(self.options.force_columns) > 1

    def _entry(self, rows: list[Row], body: list[Row], columns: dict[int, Meaning]) -> Entry:
        lines = {line for line, _ in rows}
        read = [at for at, meaning in columns.items() if meaning.name != IGNORE]
        return Entry(
            file=self.options.file,
            sheet=self.account.sheet,
            cells=CellRange(min(lines), min(read), max(lines), max(read)),
            columns=dict(sorted(columns.items())),
            skip=tuple(line for line, _ in body if line > min(lines) and line not in lines),
            holds="results",
        )

    def _results(
        self, entry: Entry, rows: list[Row], channel: Channel, scale: Scale, at: int
    ) -> Iterator[StatedForce]:
        problems = scale.problems
        if not (called_peak := is_peak(channel) or bool(self.options.force_column)):
            message = f"there is no curve, and each row of '{channel.title}' is read as a peak"
            problems += (self.options.warning(message, "Export the curve or the maximum.", at),)
        frame = self._carried_out(entry, rows)
        labels = [key for key in frame if key == "specimen" or key.startswith(_NAME)]
        further = [key for key in frame if key.startswith(EXTRA) and key not in labels]
        for row in frame.to_dict("records"):
            names = tuple(row[key] for key in labels if row[key])
            if self._side_by_side and "specimen" not in entry.set:
                names = (" ".join([channel.title, *names[:1]]),)
            force = row[scale.meaning.name]
            yield StatedForce(
                names=names,
                force=0.0 if isnan(force) else abs(force),
                line=row["line"],
                account=self.account,
                table=(self.account.sheet, at),
                is_peak=called_peak,
                problems=problems,
                further=tuple((key.removeprefix(EXTRA), row[key]) for key in further),
                per_area=scale.is_stress,
                entry=entry,
            )

    def _carried_out(self, entry: Entry, rows: list[Row]) -> pd.DataFrame:
        """Words in place of a force are an aborted test. An unreadable number is refused."""
        lines = [line for line, _ in rows]
        sheet = Sheet([[*row] for _, row in rows], lines, entry.sheet, self.delimiter)
        part = Part(entry, sheet, SheetAccount(entry.file), lines[0])
        table = read_parts([part], entry.file, self.options.decimal, self._marks)
        for problem in () if self.beside_curves else table.account.problems:
            if scan(problem.value or ""):
                remedy = f"Set {SET_DECIMAL}." if "`decimal" in problem.remedy else "Correct it."
                raise self.options.error(replace(problem, remedy=remedy))
        return table.frame

    def _record_columns(
        self, at: int, channels: tuple[Channel, ...], chosen: list[Channel], labels: list[int]
    ) -> list[Channel]:
        """Gives the extra columns, which may tell series apart."""
        left = [] if self.beside_curves else [c for c in channels if c not in chosen]
        rivals = [c for c in left if is_rival(c, chosen[0], bool(self.options.force_column))]
        remedy = if_several(channel.index for channel in chosen + rivals)
        fates = {c: used("names") for c in channels if c.index in labels}
        fates |= dict.fromkeys(rivals, doubtful("it could hold other specimens' peaks", remedy))
        fates |= dict.fromkeys(chosen, used("stated peak"))
        extra = [c for c in left if c.name and c not in fates and c.kind not in _LOADS]
        # Of two columns with one heading, the campaign gets the last.
        keys = {c: EXTRA + heading for heading, c in {c.heading: c for c in extra}.items()}
        fates |= {c: extra_column(keys.get(c, ""), used=False) for c in extra}
        for channel in (c for c in channels if c.name or c in fates):
            header = channel.heading if channel in extra else channel.name
            self.account.record_column(at, channel.index, header, fates.get(channel, NOT_THE_PEAK))
        return list(keys)

    def _peak_columns(self, channels: tuple[Channel, ...], body: list[Row]) -> list[Channel]:
        forces = [
            c
            for c in force_channels(channels, self.options)
            if (c.kind != "stress" or self.options.force_column)
            and any(is_value(cell_at(row, c.index)) for _, row in body)
        ]
        if self.beside_curves:
            # "Force at yield; 1234.5; N" is no row of a table, whatever stands above it.
            forces = [c for c in forces if c.kind and c.says("force", "peak")]
        forces = [c for c in forces if not names_statistic(c.name)] or forces
        if self._side_by_side:
            return forces
        if peaks := [c for c in forces if is_peak(c)]:
            return peaks
        chosen = [c for c in forces if c.says("rupture")] or forces
        if len(chosen) > 1 and not self.beside_curves:
            listed = ", ".join(f"'{channel.title}'" for channel in chosen)
            message = f"several columns could be the peak force: {listed}"
            raise self.options.refusal(message, if_several(c.index for c in chosen), body[0][0])
        return chosen[:1]

    def _specimen_rows(
        self, rows: list[Row], labels: list[int], chosen: list[Channel]
    ) -> list[Row]:
        at = [channel.index for channel in chosen]
        if self._side_by_side:
            rows = [(line, row) for line, row in rows if cell_at(row, at[0])]
        cells = [row for _, row in rows]
        name = next((i for i in sorted(labels) if any(cell_at(row, i) for row in cells)), None)
        keys = KeyColumns(name, at[0], at, at)
        found = find_summaries(cells, [line for line, _ in rows], keys, self.options.decimal)
        for line, (fate, label) in found.items():
            self.account.record(line, line, STATISTIC if fate is SUMMARY else fate, label)
        return [(line, row) for line, row in rows if line not in found or found[line][0].used]

    def _scale(self, channel: Channel, rows: list[Row]) -> Scale:
        captions = [text for line, text in self.lines[:200] if line < rows[0][0]]
        return force_scale(channel, captions, self.options, rows[0][0])

    def _forces(self, channel: Channel, rows: list[Row]) -> list[float]:
        meaning = self._scale(channel, rows).meaning
        frame = self._carried_out(self._entry(rows, [], {channel.index + 1: meaning}), rows)
        return frame[meaning.name].dropna().abs().tolist()

    def _single_line(self, line: int, text: str) -> StatedForce | None:
        if (stated := stated_peak(text, self.delimiter)) is None:
            return None
        forces = self._forces(stated[0], [(line, [stated[1]])])
        return StatedForce((), forces[0], line, self.account) if forces else None


# --- Which headers, rows and lines state a peak ---


def is_peak(channel: Channel) -> bool:
    """As "Maximum load" is, and "Load at maximum extension" is not."""
    other = channel.says("crosshead", "travel", "not_measured")
    return channel.says("peak") and not other


def name_columns(
    channels: tuple[Channel, ...], forces: list[Channel], rows: list[Row]
) -> list[int]:
    """Those that are headed so, and the first. If that repeats itself, it tells series apart."""
    labels = [c.index for c in channels if c.names_specimens]
    first = channels[0]
    cells = [cell for _, row in rows if (cell := cell_at(row, 0))]
    repeats = bool(first.name) and 2 * len(set(cells)) <= len(cells) and len(set(cells)) > 1
    return labels if first.unit or first in forces or 0 in labels or repeats else [*labels, 0]


def could_be_a_result(row: list[str], first: list[str], forces: list[Channel]) -> bool:
    """Whether a row could be a result, as a title and "Width; 25; mm" could not."""
    key, *values = [cell for cell in row if cell] or [""]
    with_unit = len(values) == 2 and find_unit(values[1]) and values[1] not in first
    setting = with_unit or (len(values) == 1 and Channel(0, key).names_specimens)
    reaches_force = len(row) > min(c.index for c in forces)
    is_title = not any(row[1:] or row) and not any(is_value(cell_at(row, c.index)) for c in forces)
    return reaches_force and not is_title and not setting


def is_rival(other: Channel, chosen: Channel, by_user: bool) -> bool:
    """Whether a column beside the peak is named like it, or is called a peak too."""
    if other.unit != chosen.unit or not other.name or names_statistic(other.name):
        return False
    return stem(other.name) == stem(chosen.name) or (is_peak(other) and not by_user)


def stated_peak(text: str, delimiter: str) -> tuple[Channel, str] | None:
    """The key and the value of a line such as "Fmax; 5285; N" or "Peak load: 5,3 kN"."""
    cells = [cell.strip(' "') for cell in re.split(r"[:=]", text)][-2:]
    if not is_value(cells[-1]) or len(cells) < 2:
        cells = [c for c in split_line(text, "\t" if delimiter == SPACES else delimiter) if c]
    if len(cells) == 1:
        cells = [cell.strip() for cell in re.split(r"[:=]|\s{2,}", cells[0]) if cell.strip()]
    values = [cell for cell in cells[1:] if is_value(cell)]
    if len(values) != 1 or len(cells) > 3 or not (number := scan(values[0])):
        return None
    unit = number.unit or next((cell for cell in cells[1:] if cell != values[0]), "")
    key = make_channel(ColumnHead(0, cells[0], unit=unit.strip("()[]")))
    is_one = key.kind == "force" and is_peak(key) and not names_statistic(text)
    return (key, values[0]) if is_one else None
