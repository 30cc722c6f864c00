"""The numbers of a block, column by column."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.intake.cells.sheets import SPACES, split_line
from lapshear.intake.cells.text import count_byte, sample_lines
from lapshear.intake.exports.blocks import Block
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.fillers import blank_fillers
from lapshear.intake.exports.options import SET_DECIMAL, Options
from lapshear.intake.exports.parsing import read_cells
from lapshear.intake.layout.columns import Fault, read_numbers, scan_cells
from lapshear.mechanics.values import Array
from lapshear.notation.numbers import Evidence, is_neutral, marks_in, scan
from lapshear.notation.units import is_value

_SAMPLE_BYTES = 8192
_MISGROUPED = {
    ".": re.compile(r",(?![0-9]{3}(?![0-9]))|(?<![0-9])0,"),
    ",": re.compile(r"\.(?![0-9]{3}(?![0-9]))|(?<![0-9])0\."),
}


class Columns:
    """A block's cells, parsed once. Row i is line `block.line + i`."""

    def __init__(
        self, block: Block, wanted: list[Channel], options: Options, others: list[Channel]
    ) -> None:
        """`others` are parsed too, but have no say in the decimal mark."""
        self.block, self.options = block, options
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
        block, width = self.block, len(self.block.channels)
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
        block, width = self.block, len(self.block.channels)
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
            if not even and (found := re.search(long_row, block.data)):
                line = block.line + block.data.count(b"\n", 0, found.start())
        if line:
            message = "a row has more numbers than the header has names"
            remedy = (
                "If numbers hold commas, export with tabs or semicolons; else name each column."
            )
            raise self.options.refusal(message, remedy, line)

    def texts(self, channel: Channel) -> pd.Series:
        return self.frame[str(channel.index)]

    def numbers(self, channel: Channel, kind: str, factor: float, report: bool) -> Array:
        """A column times `factor`, with NaN for a filler and for what cannot be read."""
        column = self.texts(channel)
        if column.dtype.kind in "fiu":
            values = column.to_numpy(dtype=float, copy=True)
        else:
            values = self._from_text(channel, kind, factor, report)
        if (fillers := blank_fillers(values)) and report:
            row, filler = fillers[0]
            message = f"{len(fillers)} filler value(s) such as {filler:g} were left out"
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
            if not isinstance(result, Fault):
                values[row] = result / factor
            elif scanned[text] or not is_neutral(text) or text[0].isdigit():
                faults.append((row, result))
        if faults and report:
            self._report(faults, texts, np.isfinite(values).sum())
        return values

    def _report(self, faults: list[tuple[int, Fault]], texts: list[str], sound: int) -> None:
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
