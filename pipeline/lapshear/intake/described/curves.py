"""The curves that an entry describes: one for each column of forces, and for each name."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.account import used
from lapshear.intake.entries import IGNORE, LOADS, Entry, Meaning
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.curve import Curve, measure
from lapshear.intake.exports.numbers import BlockCells
from lapshear.intake.exports.options import CurveError, Options
from lapshear.intake.exports.sheets import text_of_file, text_of_sheet
from lapshear.intake.exports.traces import NO_READING, Trace, by_name
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, Sheet, split_line
from lapshear.intake.files.delimited_text import count_byte, find_delimiter, sample_lines
from lapshear.intake.tables.reader import Part
from lapshear.notation.header_units import split_heading
from lapshear.notation.units import is_value, size_of
from lapshear.notation.words import says

_FEWEST_READINGS = 3
# The rows of a curve that show which columns are filled.
_SAMPLE_ROWS = 50
_NUMBER = r"\s*[-+−.,]*\d"


@dataclass(frozen=True)
class CurveSource:
    """A sheet as lines of UTF-8, since a long recording is too much to be cut into cells."""

    text: bytes
    delimiter: str

    @classmethod
    def of_text(cls, data: bytes, delimiter: str | None, options: Options) -> "CurveSource":
        text = text_of_file(data, options)
        return cls(text, delimiter or find_delimiter(text))

    @classmethod
    def of_sheet(cls, sheet: Sheet) -> "CurveSource":
        by_line = dict(zip(sheet.lines, sheet.rows, strict=True))
        rows = [by_line.get(line, []) for line in range(1, max(by_line, default=0) + 1)]
        return cls(text_of_sheet(rows), "\t")

    @property
    def length(self) -> int:
        return count_byte(self.text, b"\n") + (not self.text.endswith(b"\n"))

    def lines(self, first: int, last: int) -> bytes:
        ends = np.flatnonzero(np.frombuffer(self.text, np.uint8) == ord("\n")) + 1
        edges = np.concatenate([[0], ends, [len(self.text)]])
        return self.text[edges[min(first - 1, ends.size + 1)] : edges[min(last, ends.size + 1)]]

    def outside(self, entries: list[Entry]) -> Sheet:
        """The lines that the account looks at: those of no entry, and the first of each."""
        is_outside = np.ones(self.length + 1, dtype=bool)
        is_outside[0] = False
        for entry in entries:
            is_outside[entry.cells.top : (entry.cells.bottom or is_outside.size) + 1] = False
        for entry in entries:
            is_outside[entry.cells.top : entry.cells.top + _SAMPLE_ROWS] = True
        lines = np.flatnonzero(is_outside)[: limits.RESULT_ROWS].tolist()
        texts = self.text.split(b"\n", max(lines, default=0))
        rows: list[list[Cell]] = [
            [*split_line(texts[line - 1].decode(errors="replace").rstrip("\r"), self.delimiter)]
            for line in lines
        ]
        return Sheet(rows, lines, delimiter=self.delimiter)


def read_curves(part: Part, source: CurveSource, options: Options) -> list[Curve]:
    entry = part.entry
    options = replace(options, error=CurveError)
    first, last = entry.span.top, min(entry.span.bottom or source.length, source.length)
    roles = _channels(part)
    if last - first + 1 < _FEWEST_READINGS:
        raise _no_curve(part)
    cells = _cells(source.lines(first, last), first, last, source.delimiter, roles, options)
    lines = np.arange(first, last + 1, dtype=np.int32)
    is_read = ~np.isin(lines, entry.skip)
    forces = roles["force"] or roles["strength"]

    def numbers(role: str, place: int) -> list[np.ndarray]:
        own = roles[role][place : place + 1] if len(roles[role]) > 1 else roles[role]
        return [cells.numbers(c, role, size_of(c.unit_text, role) or 1.0, False) for c in own]

    traces = []
    for place, channel in enumerate(forces):
        kind = "force" if roles["force"] else "stress"
        force = cells.numbers(channel, kind, size_of(channel.unit_text, kind) or 1.0, report=True)
        trace = Trace(
            name=str(entry.set.get("specimen", "")),
            lines=lines,
            force=np.where(is_read, force, np.nan),
            time=next(iter(numbers("time", place)), None),
            travels=tuple(numbers("length", place)),
            per_area=kind == "stress",
        )
        names = [cells.texts(c).ffill().fillna("").to_numpy() for c in roles["specimen"][:1]]
        traces += by_name(trace, names[0]) if names else [trace]
    traces = [trace.part(np.isfinite(trace.force)) for trace in traces]
    traces = [trace for trace in traces if trace.force.size or not roles["specimen"]]
    if not traces or any(trace.force.size < _FEWEST_READINGS for trace in traces):
        raise _no_curve(part)
    part.account.record(first, last, NO_READING)
    for trace in traces:
        part.account.record(trace.line, trace.last, used("readings"))
    given = {
        key: value for key, value in entry.set.items() if key != "specimen" or len(traces) == 1
    }
    return [
        replace(
            measure(replace(t, problems=tuple(cells.problems)), options),
            given=given,
            is_described=True,
        )
        for t in traces
    ]


def _no_curve(part: Part) -> InputError:
    message = f"the cells {part.entry.cells} of {part.account.file} hold no curve of forces"
    remedy = "Correct `cells` or `columns`. If each row is a specimen, leave `curve` out."
    return InputError(Problem("campaign.yaml", message, remedy, part.entry.line))


def _channels(part: Part) -> dict[str, list[Channel]]:
    """By what they hold. Their fates go into the account."""
    roles: dict[str, list[Channel]] = {role: [] for role in (*LOADS, "length", "time", "specimen")}
    for column, meaning in part.entry.columns.items():
        if meaning.name == IGNORE:
            continue
        role, unit = role_in_curve(meaning)
        if role not in roles:
            message = f"a curve has no column '{meaning}'"
            remedy = "Name its force, displacement, time and specimen; put the rest under `set`."
            raise InputError(Problem("campaign.yaml", message, remedy, part.entry.line))
        roles[role].append(Channel(column - 1, role, unit))
        words = "travel" if role == "length" else role
        part.record_column(column, used(f"{words}, in {unit}" if unit else words))
    forces = len(roles["force"] or roles["strength"])
    if any(len(roles[role]) not in (0, 1, forces) for role in ("length", "time")):
        message = "the curve's displacements or times do not pair up with its forces"
        remedy = "Name one for all forces, or one for each."
        raise InputError(Problem("campaign.yaml", message, remedy, part.entry.line))
    return roles


def role_in_curve(meaning: Meaning) -> tuple[str, str]:
    if not meaning.is_own:
        return meaning.name, meaning.unit
    heading = split_heading(meaning.in_words)
    if heading.unit:
        return heading.unit.kind, heading.unit_text
    if heading.remark or not says(heading.name, "time", "crosshead", "travel"):
        return "", ""
    return "time" if says(heading.name, "time") else "length", ""


def _cells(
    data: bytes,
    first: int,
    last: int,
    delimiter: str,
    roles: dict[str, list[Channel]],
    options: Options,
) -> BlockCells:
    """A line without a number in any of the columns, such as a repeated header, is blanked."""
    wanted = [channel for channels in roles.values() for channel in channels]
    rows = [split_line(line, delimiter) for line in sample_lines(data)]
    widths = [len(row) for row in rows if any(map(is_value, row))]
    usual = (
        max(set(widths), key=widths.count, default=0)
        if delimiter == ","
        else max(widths, default=0)
    )
    channels = tuple(map(Channel, range(max(usual, *(channel.index + 1 for channel in wanted)))))
    block = Block("", data, first, last, delimiter, [], channels)
    cells = BlockCells(block, wanted, options, [])
    numeric = [str(channel.index) for channel in wanted if not channel.names_specimens]
    if any(cells.frame[name].dtype.kind not in "fiu" for name in numeric):
        texts = cells.frame[numeric].astype(object).fillna("").astype(str)
        has_number = pd.DataFrame({n: texts[n].str.match(_NUMBER) for n in numeric})
        cells.frame.loc[~has_number.any(axis=1), :] = np.nan
    return cells
