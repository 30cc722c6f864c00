"""The cells of a block as numbers. Long exports spend their time here."""

import io
import re
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.options import SET_DECIMAL, Options
from lapshear.intake.files.cells import SPACES, split_line
from lapshear.intake.files.delimited_text import chunks, count_byte, sample_lines
from lapshear.intake.layout.cell_values import Unreadable, read_numbers, scan_cells
from lapshear.mechanics.values import Array
from lapshear.notation.numbers import Evidence, is_neutral, marks_in, scan
from lapshear.notation.units import is_value
from lapshear.threads import thread_count

_SAMPLE_BYTES = 8192
_MISGROUPED = {
    ".": re.compile(r",(?![0-9]{3}(?![0-9]))|(?<![0-9])0,"),
    ",": re.compile(r"\.(?![0-9]{3}(?![0-9]))|(?<![0-9])0\."),
}
_PIECE_BYTES = 1 << 22
_MOST_THREADS = 4
_PLACEHOLDERS = (
    *(999.0, 999.9, 999.99, 999.999, 9999.0, 9999.9, 9999.99, 9999.999, 32767.0, 32768.0),
    *(65535.0, 99999.0, 99999.9, 99999.99, 999999.0, 9999999.0, 99999999.0),
)
# Anything from this size up, such as 3.4e38, is no reading whatever stands around it.
_HUGE = 9.9e8


# --- Column by column ---


class BlockCells:
    """A block's cells, parsed once. Row i is line `block.line + i`."""

    def __init__(
        self, block: Block, wanted: list[Channel], options: Options, others: list[Channel]
    ) -> None:
        """`others` are parsed too, but have no say in the decimal mark."""
        self.block = block
        self.options = options
        self.problems: list[Problem] = []
        rows = [split_line(line, block.delimiter) for line in sample_lines(block.data)]
        cells = [row[c.index] for row in rows for c in wanted if c.index < len(row)]
        self.marks = marks_in(scan(cell) for cell in cells if is_value(cell))
        self.mark = min(self.marks) if len(self.marks) == 1 else None
        signs = (b".", b'"' if block.delimiter == "," else b",")
        if not any(sign in block.data for sign in signs):
            self.mark = "."
        self.frame = self._parse(wanted + others, rows)

    def _parse(self, wanted: Collection[Channel], sample: list[list[str]]) -> pd.DataFrame:
        block = self.block
        width = len(self.block.channels)
        lines = block.last - block.line + 1
        self._check_width(sample, lines)
        spaced = block.delimiter == SPACES
        indices = sorted({c.index for c in wanted} | ({width - 1} if spaced else set()))
        texts = [str(c.index) for c in wanted if c.names_specimens or not self.mark]
        frame = read_cells(block, indices, texts, self.mark)
        # A column of numbers and words comes back partly parsed: take it again as text alone.
        if mixed := [name for name in frame if frame[name].dtype == object and name not in texts]:
            frame = read_cells(block, indices, texts + mixed, self.mark)
        if len(frame) != lines:
            message = "the rows of numbers cannot be cut into cells"
            raise self.options.refusal(message, "Look for a stray quotation mark.", block.line)
        if spaced and (frame.notna().any(axis=1) & frame.iloc[:, -1].isna())[:-1].any():
            counts = {len(line.split()) for line in block.data.split(b"\n")[: lines - 1]} - {0}
            if len(counts) > 1 and min(counts) < width:
                message = "rows of different lengths, cut by spaces, cannot be put under headers"
                raise self.options.refusal(message, "Export with tabs or semicolons.", block.line)
        return frame

    def _check_width(self, sample: list[list[str]], lines: int) -> None:
        """More numbers than headers: unquoted commas in numbers, or a column without a header."""
        block = self.block
        width = len(self.block.channels)
        surplus = [any(map(is_value, row[width:])) for row in sample]
        counting = [row[0] for row in sample[:3]] in (["0", "1", "2"], ["1", "2", "3"])
        line = None
        if any(surplus) and all(surplus) and not counting:
            if block.delimiter != "," or (self.marks == {"."} and len(set(map(len, sample))) == 1):
                message = "the rows have more numbers than the header has names"
                remedy = "Check that each name stands over its own column."
                self.problems.append(self.options.warning(message, remedy, block.line))
                return
            line = block.line
        elif any(surplus) and (counting or block.delimiter in (",", SPACES)):
            line = block.line
        if block.delimiter == "," and b'"' not in block.data[:_SAMPLE_BYTES]:
            even = count_byte(block.data, b",") == (len(sample[0]) - 1) * lines if sample else True
            long_row = rb'(?m)^(?:[^,"\n]*,){%d} *[-+.0-9]' % width
            if not even and (match := re.search(long_row, block.data)):
                line = block.line + block.data.count(b"\n", 0, match.start())
        if line:
            message = "a row has more numbers than the header has names"
            remedy = (
                "If numbers hold commas, export with tabs or semicolons; else name each column."
            )
            raise self.options.refusal(message, remedy, line)

    def texts(self, channel: Channel) -> pd.Series:
        return self.frame[str(channel.index)]

    def numbers(self, channel: Channel, kind: str, factor: float, report: bool) -> Array:
        """A column times `factor`, with NaN for a placeholder and for what cannot be read."""
        column = self.texts(channel)
        if column.dtype.kind in "fiu":
            values = column.to_numpy(dtype=float, copy=True)
        else:
            values = self._from_text(channel, kind, factor, report)
        if (placeholders := blank_placeholders(values)) and report:
            row, first = placeholders[0]
            message = f"{len(placeholders)} filler value(s) such as {first:g} were left out"
            self.problems.append(self.options.warning(message, line=self.block.line + row))
        if factor != 1:
            values *= factor
        return values

    def _from_text(self, channel: Channel, kind: str, factor: float, report: bool) -> Array:
        texts = [str(cell) for cell in self.texts(channel).fillna("").tolist()]
        values = np.full(len(texts), np.nan)
        joined = "\n".join(texts)
        if self.mark and not _MISGROUPED[self.mark].search(joined):
            plain = joined.replace("," if self.mark == "." else ".", "").replace(",", ".")
            values[:] = pd.to_numeric(np.array(plain.split("\n"), dtype=object), errors="coerce")
        rest = np.flatnonzero(np.isnan(values)).tolist()
        scanned = scan_cells(texts[row].strip() for row in rest)
        proved = len(marks_in(scanned.values()) or self.marks) == 1
        evidence = Evidence(
            setting=None if proved else self.options.decimal,
            marks=self.marks,
            habit="." if self.block.delimiter == "," else None,
        )
        read = read_numbers(scanned, kind, factor, evidence)
        faults = []
        for row in rest:
            result = read[text := texts[row].strip()]
            if not isinstance(result, Unreadable):
                values[row] = result / factor
            elif scanned[text] or not is_neutral(text) or text[0].isdigit():
                faults.append((row, result))
        if faults and report:
            self._report(faults, texts, np.isfinite(values).sum())
        return values

    def _report(self, faults: list[tuple[int, Unreadable]], texts: list[str], sound: int) -> None:
        line = self.block.line
        for row, fault in faults:
            if fault.ambiguous:
                message = f"the force '{texts[row]}' {fault.message}"
                raise self.options.refusal(message, f"Set {SET_DECIMAL}.", line + row)
        row = faults[0][0]
        message = f"{len(faults)} force value(s) cannot be read, such as '{texts[row][:40]}'"
        if len(faults) > max(2, sound / 10):
            raise self.options.refusal(message, "Export the test again.", line + row)
        remedy = "They were left out: check that the peak is not among them."
        self.problems.append(self.options.warning(message, remedy, line + row))


# --- The CSV parser of pandas, in pieces that share the processor's cores ---


def read_cells(
    block: Block, indices: list[int], texts: list[str], mark: str | None
) -> pd.DataFrame:
    """One row a line, with columns named by index and `texts` left as text; empty on failure."""
    header = block.delimiter.join(map(str, range(len(block.channels)))).encode() + b"\n"

    def read(span: tuple[int, int]) -> pd.DataFrame:
        piece = header + block.data[span[0] : span[1]]
        return pd.read_csv(
            io.BytesIO(piece),
            sep=r"\s+" if block.delimiter == SPACES else block.delimiter,
            usecols=indices,
            index_col=False,
            dtype=dict.fromkeys(texts, object) or None,
            decimal=mark or ".",
            skipinitialspace=b" " in piece,
            skip_blank_lines=False,
            low_memory=False,
        )

    spans = list(chunks(block.data, _PIECE_BYTES))
    try:
        if len(spans) == 1:
            return read(spans[0])
        with ThreadPoolExecutor(min(_MOST_THREADS, thread_count())) as pool:
            return pd.concat(list(pool.map(read, spans)), ignore_index=True)
    except (ValueError, OverflowError):
        return pd.DataFrame()


# --- Placeholders, such as 9999, that loggers write where they have no reading ---


def blank_placeholders(values: Array) -> list[tuple[int, float]]:
    """Set them to NaN in place. Gives the row and value of those that could be readings."""
    values[(values >= _HUGE) | (values <= -_HUGE)] = np.nan
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    candidates = np.zeros(values.size, dtype=bool)
    for placeholder in (*_PLACEHOLDERS, *(-placeholder for placeholder in _PLACEHOLDERS)):
        if low <= placeholder <= high:
            candidates |= values == placeholder
    rows = _out_of_line(values, np.flatnonzero(candidates))
    blanked = list(zip(rows.tolist(), values[rows].tolist(), strict=True))
    values[rows] = np.nan
    return blanked


def _out_of_line(values: Array, rows: np.ndarray) -> np.ndarray:
    """Those of `rows` that stand far from the other readings on both sides."""
    if not rows.size:
        return rows
    sound = np.isfinite(values)
    sound[rows] = False
    if not (readings := np.flatnonzero(sound)).size:
        return rows
    after = np.searchsorted(readings, rows)
    sizes = np.abs(values[rows])
    near = values[readings[np.clip([after - 1, after], 0, readings.size - 1)]]
    apart = (np.abs(near - values[rows]) > 0.2 * sizes).all(axis=0)
    if readings.size >= 20:
        return rows[apart]
    beyond = (sizes > 3 * np.abs(values[readings]).max()) | (values[rows] * near.sum(axis=0) < 0)
    return rows[apart & beyond]
