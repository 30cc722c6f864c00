"""The peaks that an export states: in a table of results, or as "Fmax; 5285; N"."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isclose, isnan

from lapshear.campaign import EXTRA
from lapshear.errors import Problem
from lapshear.intake.account import HEADER, UNREAD, Fate, Ledger, doubtful, extra_column, used
from lapshear.intake.cells.sheets import cell_at, split_line
from lapshear.intake.exports.blocks import Line
from lapshear.intake.exports.channels import Channel, read_channels
from lapshear.intake.exports.forces import force_channels, force_scale
from lapshear.intake.exports.options import SET_DECIMAL, Options, if_several
from lapshear.intake.exports.peaks import fits, is_peak, is_rival, stated_peak
from lapshear.intake.layout.columns import Fault, read_numbers, scan_cells
from lapshear.intake.layout.headers import Head, number_columns
from lapshear.intake.layout.summaries import SUMMARY, skip_summaries
from lapshear.intake.layout.suspects import Places
from lapshear.notation.numbers import Evidence, marks_in, scan
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import POSSIBLE, is_value

Row = tuple[int, list[str]]
_LOADS = ("force", "stress")
REPEAT = Fate("it repeats a result")
NOT_THE_PEAK = Fate("it is not the peak force")
# In a machine's file a row of statistics is no surprise.
STATISTIC = Fate(SUMMARY.reason)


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
    further: tuple[tuple[str, str], ...] = ()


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
        labels = [c.index for c in channels if c.names_specimens]
        labels += [0] if not channels[0].unit and channels[0] not in chosen else []
        if self.beside_curves:
            # After a gap begin the lines about the next curve.
            body = [row for at, row in enumerate(body) if row[0] == body[0][0] + at]
        rows = [(line, row) for line, row in body if fits(row, body[0][1], chosen)]
        if not (rows := self._specimen_rows(rows, labels, chosen)):
            return []
        readings = {channel: self._forces(channel, rows) for channel in chosen}
        if not (side_by_side := len(self.options.force_columns) > 1):
            # Of "First peak" and "Maximum force", the higher is the peak of the test.
            chosen = [max(chosen, key=lambda channel: sum(readings[channel][0].values()))]
        at = header[-1][0] if header else rows[0][0]
        self.ledger.settle_each([line for line, _ in header], HEADER)
        further = self._account(at, channels, chosen, labels)
        results = []
        for channel in chosen:
            forces, problems = readings[channel]
            if not (called := is_peak(channel) or bool(self.options.force_column)):
                message = f"there is no curve, and each row of '{channel.title}' is read as a peak"
                problems += (self.options.warning(message, "Export the curve or the maximum.", at),)
            for line, row in rows:
                names = tuple(name for i in labels if (name := cell_at(row, i)))
                names = (" ".join([channel.title, *names[:1]]),) if side_by_side else names
                if cell_at(row, channel.index) or not side_by_side:
                    table, force = (self.ledger.sheet, at), forces.get(line, 0.0)
                    cells = tuple((c.heading, cell_at(row, c.index)) for c in further)
                    results.append(
                        Result(names, force, line, self.ledger, table, called, problems, cells)
                    )
        return results

    def _account(
        self, at: int, channels: tuple[Channel, ...], chosen: list[Channel], labels: list[int]
    ) -> list[Channel]:
        """Gives the further columns, which may tell series apart."""
        left = [] if self.beside_curves else [c for c in channels if c not in chosen]
        rivals = [c for c in left if is_rival(c, chosen[0], bool(self.options.force_column))]
        remedy = if_several(channel.index for channel in chosen + rivals)
        fates = {c: used("names") for c in channels if c.index in labels}
        fates |= dict.fromkeys(rivals, doubtful("it could hold other specimens' peaks", remedy))
        fates |= dict.fromkeys(chosen, used("stated peak"))
        further = [c for c in left if c.name and c not in fates and c.kind not in _LOADS]
        # Of two columns with one heading, the campaign gets the last.
        keys = {c: EXTRA + heading for heading, c in {c.heading: c for c in further}.items()}
        fates |= {c: extra_column(keys.get(c, ""), used=False) for c in further}
        for channel in (c for c in channels if c.name or c in fates):
            header = channel.heading if channel in further else channel.name
            self.ledger.column(at, channel.index, header, fates.get(channel, NOT_THE_PEAK))
        return further

    def _peak_columns(self, channels: tuple[Channel, ...], body: list[Row]) -> list[Channel]:
        forces = [
            c
            for c in force_channels(channels, self.options)
            if c.kind != "stress" and any(is_value(cell_at(row, c.index)) for _, row in body)
        ]
        if self.beside_curves:
            # "Force at yield; 1234.5; N" is no row of a table, whatever stands above it.
            forces = [c for c in forces if c.kind and (c.says("force") or c.says("peak"))]
        forces = [c for c in forces if not names_statistic(c.name)] or forces
        if len(self.options.force_columns) > 1:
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
        cells, lines = [row for _, row in rows], [line for line, _ in rows]
        name = next((i for i in sorted(labels) if any(cell_at(row, i) for row in cells)), None)
        at = [channel.index for channel in chosen]
        places = Places(name, at[0], at, at)
        skipped = skip_summaries(cells, lines, places, self.options.decimal, self.ledger, STATISTIC)
        return [(line, row) for line, row in rows if line not in skipped]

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
        if (stated := stated_peak(text, self.delimiter)) is None:
            return None
        forces, _ = self._forces(stated[0], [(line, [stated[1]])])
        return Result((), forces[line], line, self.ledger) if forces else None
