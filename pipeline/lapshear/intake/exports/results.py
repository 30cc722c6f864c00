"""The peaks that an export states: in a table of results, or as "Fmax; 5285; N"."""

import re
from dataclasses import dataclass, replace

from lapshear.errors import Problem
from lapshear.intake.cells.sheets import SPACES, split_line
from lapshear.intake.exports.blocks import Line
from lapshear.intake.exports.channels import Channel, make_channel
from lapshear.intake.exports.forces import force_channels, force_factor
from lapshear.intake.exports.options import SET_COLUMN, SET_DECIMAL, Options
from lapshear.intake.exports.stretches import is_value
from lapshear.intake.layout.columns import Fault, read_numbers, scan_cells
from lapshear.intake.layout.summaries import Label, summary_label
from lapshear.intake.notation.headings import bare_unit, is_bracketed
from lapshear.intake.notation.numbers import Evidence, marks_in, scan
from lapshear.intake.notation.units import POSSIBLE, find_unit

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Result:
    """A stated peak in N. `names` are the specimen's name and its number, as far as given."""

    names: tuple[str, ...]
    force: float
    line: int
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class _Reader:
    """With `strict`, beside curves, only what is called a peak counts, and doubt is no error."""

    options: Options
    evidence: Evidence
    strict: bool

    def force(self, channel: Channel, rows: list[Row]) -> dict[int, tuple[float, list[Problem]]]:
        factor, problems = force_factor(channel, None, self.options, rows[0][0])
        cells = {line: row[channel.index] for line, row in rows}
        read = read_numbers(scan_cells(cells.values()), "force", factor, self.evidence)
        forces = {}
        for line, cell in cells.items():
            if not isinstance(value := read[cell], Fault):
                forces[line] = abs(value), problems
            elif not self.strict and scan(cell):
                remedy = f"Set {SET_DECIMAL}." if value.ambiguous else "Correct it."
                raise self.options.refusal(f"the force '{cell}' {value.message}", remedy, line)
        return forces


def read_results(
    lines: list[Line], delimiter: str, options: Options, *, strict: bool
) -> list[Result]:
    rows = [(line, split_line(text, delimiter)) for line, text in lines]
    evidence = Evidence(
        setting=options.decimal,
        marks=marks_in(scan(cell) for _, row in rows for cell in row if is_value(cell)),
        possible=POSSIBLE["force"],
        habit="." if delimiter == "," else None,
    )
    if strict:
        options = replace(options, force_column=None, force_unit=None)
    reader = _Reader(options, evidence, strict)
    results = [result for header, body in _tables(rows) for result in _table(header, body, reader)]
    if results:
        return results
    return [result for line, text in lines if (result := _pair(line, text, delimiter, reader))]


def _tables(rows: list[Row]) -> list[tuple[list[Row], list[Row]]]:
    """Headers, each with the rows of numbers below it."""
    tables: list[tuple[list[Row], list[Row]]] = []
    words: list[Row] = []
    for line, row in rows:
        if not any(map(is_value, row)):
            words.append((line, row))
            continue
        if not tables or _is_header(words, tables[-1][0]):
            tables.append((words, []))
            words = []
        tables[-1][1].extend([*words, (line, row)])
        words = []
    return tables


def _is_header(words: list[Row], before: list[Row]) -> bool:
    """Rows without numbers within a table, such as that of an aborted test, do not end it."""
    if not words or not before:
        return bool(words)
    return any(c.unit or c.says("force") for c in _channels(words)) or (
        len(words[-1][1]) != len(before[-1][1]) and len(words[-1][1]) > 1
    )


def _is_peak(channel: Channel) -> bool:
    """As "Maximum load" is, and "Load at maximum extension" is not."""
    other = any(channel.says(key) for key in ("crosshead", "travel", "not_measured"))
    return channel.says("peak") and not other


def _channels(header: list[Row]) -> list[Channel]:
    rows = [row for _, row in header[-3:]]
    at = max(range(len(rows)), key=lambda i: (sum(map(_is_unit, rows[i])), i))
    if not any(map(_is_unit, rows[at])) or at == 0:
        return [make_channel(i, text) for i, text in enumerate(rows[-1])]
    names = [" ".join(r[i] for r in rows[:at] if i < len(r) > 1) for i in range(len(rows[at]))]
    own = [*rows[at - 1], *[""] * len(names)]
    channels = [make_channel(i, own[i], unit) for i, unit in enumerate(rows[at])]
    return [replace(c, name=names[c.index].strip()) if c.kind == "force" else c for c in channels]


def _is_unit(cell: str) -> bool:
    return is_bracketed(cell) or find_unit(bare_unit(cell)) is not None


def _table(header: list[Row], body: list[Row], reader: _Reader) -> list[Result]:
    if not header:
        return []
    channels, options = _channels(header), reader.options
    forces = force_channels(channels, options)
    if reader.strict:
        forces = [c for c in forces if c.kind == "force" and _is_peak(c)]
    forces = [c for c in forces if c.kind != "stress"]
    forces = [c for c in forces if any(is_value(r[c.index]) for _, r in body if c.index < len(r))]
    peaks = [c for c in forces if _is_peak(c)]
    chosen = peaks or [c for c in forces if c.says("rupture")] or forces
    if not chosen:
        return []
    if len(chosen) > 1 and not peaks:
        listed = ", ".join(f"'{channel.title}'" for channel in chosen)
        message = f"several columns could be the peak force: {listed}"
        raise options.refusal(message, f"Choose one with {SET_COLUMN}.", header[-1][0])
    labels = [c.index for c in channels if c.names_specimens]
    labels += [0] if not channels[0].unit and channels[0] not in forces else []
    width = max(c.index for c in chosen) + 1
    rows = [(line, row) for line, row in body if len(row) >= width and any(row[1:] or row)]
    rows = _specimen_rows(rows, labels)
    if not rows:
        return []
    # Of "First peak" and "Maximum force", the higher is the peak of the test.
    readings = [reader.force(channel, rows) for channel in chosen]
    doubts = []
    if not peaks and not options.force_column:
        message = f"there is no curve, and each row of '{chosen[0].title}' is read as a peak"
        doubts.append(options.warning(message, "Export the curve or the maximum.", rows[0][0]))
    results = []
    for line, row in rows:
        names = tuple(row[i] for i in labels if i < len(row) and row[i])
        found = [reading[line] for reading in readings if reading.get(line, (0, []))[0] > 0]
        force, problems = max(found, key=lambda pair: pair[0], default=(0.0, []))
        results.append(Result(names, force, line, (*problems, *doubts)))
    return results


def _specimen_rows(rows: list[Row], labels: list[int]) -> list[Row]:
    """Without the rows of statistics. A specimen "s" is one only where it follows "r"."""
    names = [[row[i] for i in labels if i < len(row) and row[i]] for _, row in rows]
    kept, last = [], ""
    for row, own in zip(rows, names, strict=True):
        kinds = {summary_label(name) for name in own}
        lettered = len(last) == 1 and chr(ord(last) + 1) in own
        if Label.SURE in kinds or (Label.POSSIBLE in kinds and not lettered):
            continue
        if own or not any(names):
            kept.append(row)
            last = own[0] if own else ""
    return kept


def _pair(line: int, text: str, delimiter: str, reader: _Reader) -> Result | None:
    cells = [cell for cell in split_line(text, "\t" if delimiter == SPACES else delimiter) if cell]
    if len(cells) == 1:
        cells = [cell.strip() for cell in re.split(r"[:=]|\s{2,}", cells[0]) if cell.strip()]
    values = [cell for cell in cells[1:] if is_value(cell)]
    if len(values) != 1 or len(cells) > 3 or not (number := scan(values[0])):
        return None
    unit = number.unit or next((cell for cell in cells[1:] if cell != values[0]), "")
    channel = make_channel(0, cells[0], unit)
    if channel.kind != "force" or not _is_peak(channel):
        return None
    found = reader.force(channel, [(line, values)])
    return Result((), found[line][0], line) if found else None
