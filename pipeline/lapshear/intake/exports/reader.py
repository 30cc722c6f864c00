"""A machine export, from its bytes to one Curve a specimen."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import read_bytes
from lapshear.intake.cells.sheets import Cell
from lapshear.intake.cells.workbook import is_workbook, read_workbook
from lapshear.intake.exports.blocks import Block, Line, find_blocks
from lapshear.intake.exports.curve import Curve, measure
from lapshear.intake.exports.forces import force_channels
from lapshear.intake.exports.options import (
    SET_COLUMN,
    SET_UNIT,
    NotAnExportError,
    Options,
    StressOnlyError,
)
from lapshear.intake.exports.pairing import as_curves, named, with_results
from lapshear.intake.exports.results import read_results
from lapshear.intake.exports.specimens import into_specimens
from lapshear.intake.exports.stretches import find_delimiter
from lapshear.intake.exports.text import as_utf8, count_byte, unwrapped
from lapshear.intake.exports.traces import read_traces
from lapshear.intake.notation.numbers import decimal_mark
from lapshear.intake.notation.units import factor_of
from lapshear.intake.notation.words import vocabulary

_RECORDING = 20
_NOT_IN_A_CELL = re.compile(r'[\t\n\r"]')


def read_export(
    path: Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    force_column: str | None = None,
    force_unit: str | None = None,
) -> list[Curve]:
    """The specimens of a testing machine's file, in its order. Raises InputError."""
    path = Path(path)
    try:
        decimal = decimal_mark(decimal) if decimal else None
        factor_of(force_unit or "", "force")
    except ValueError as error:
        raise InputError(Problem(path.name, str(error), "Correct the option.")) from None
    options = Options(path.name, decimal, encoding, force_column, force_unit)
    return parse_export(read_bytes(path, path.name, limits.FILE_BYTES), options)


def parse_export(data: bytes, options: Options) -> list[Curve]:
    name = PurePath(options.file)
    if remedy := vocabulary("channels")["binary"].get(name.suffix.lower()):
        raise options.refusal("is the machine's own binary format, which cannot be read", remedy)
    sheets = [_read_sheet(*page, options) for page in _pages(data, options)]
    curves = [curve for sheet in sheets for curve in sheet.curves]
    unread = [block for sheet in sheets for block in sheet.unread]
    stresses = [error for sheet in sheets for error in sheet.stresses]
    if not curves and any(block.data.count(b"\n") > limits.RESULT_ROWS for block in unread):
        raise _nothing_found(unread, options)
    # Beside a recording, even one without a force, only what is called a peak is a result.
    forceless = [block for block in unread if not force_channels(block.channels, options)]
    strict = bool(curves or stresses) or any(len(block.lines()) > _RECORDING for block in forceless)
    results = [
        r for s in sheets for r in read_results(s.lines, s.delimiter, options, strict=strict)
    ]
    curves = with_results(curves, results, options) if curves else as_curves(results, options)
    if not curves:
        raise stresses[0] if stresses else _nothing_found(unread, options)
    if all(curve.aborted for curve in curves):
        message = "the test was aborted: the force or the clock never advances"
        raise options.refusal(message, "Exclude the specimen, or export the test that ran.")
    return named(curves, name.stem)


@dataclass
class _Sheet:
    """The curves of a sheet; `lines` and `unread` are the rest, where results may stand."""

    delimiter: str
    lines: list[Line]
    curves: list[Curve] = field(default_factory=list)
    unread: list[Block] = field(default_factory=list)
    stresses: list[StressOnlyError] = field(default_factory=list)


def _read_sheet(name: str, text: bytes, delimiter: str, options: Options) -> _Sheet:
    blocks, below = find_blocks(text, delimiter, options)
    sheet, traces = _Sheet(delimiter, below), []
    for block in blocks:
        sheet.lines += block.above
        try:
            traces += (found := read_traces(block, options))
        except StressOnlyError as error:
            sheet.stresses.append(error)
            continue
        if not found:
            sheet.lines += block.lines()
            sheet.unread.append(block)
    sheet.lines = sorted(sheet.lines)[: limits.RESULT_ROWS]
    sheet.curves = [measure(trace, options) for trace in into_specimens(traces)]
    if len(sheet.curves) == 1 and not sheet.curves[0].name:
        sheet.curves = [replace(sheet.curves[0], name=name)]
    return sheet


def _pages(data: bytes, options: Options) -> list[tuple[str, bytes, str]]:
    """The name, UTF-8 text and delimiter of each sheet. A text file is one sheet with no name."""
    if is_workbook(data):
        sheets = [s for s in read_workbook(data, options.file) if s.rows and not s.hidden]
        texts = ["".join("\t".join(map(_typed, row)) + "\n" for row in s.rows) for s in sheets]
        names = [sheet.name if len(sheets) > 1 else "" for sheet in sheets]
        # A CSV opened with the wrong separator stands in the first column alone.
        pages = zip(names, map(str.encode, texts), strict=True)
        return [(n, text, "\t" if b"\t" in text else find_delimiter(text)) for n, text in pages]
    text = unwrapped(as_utf8(data, options.file, options.encoding))
    if len(text) > 2 * limits.EXPORT_ROWS and count_byte(text, b"\n") > limits.EXPORT_ROWS:
        message = f"has more than the limit of {limits.EXPORT_ROWS:,} rows"
        raise options.refusal(message, "Export it at a lower rate.")
    if text.count(b"\n", 0, limits.MEGABYTE) < min(len(text), limits.MEGABYTE) // 100_000:
        raise NotAnExportError(Problem(options.file, "has no rows", "Export it as a table."))
    return [("", text, find_delimiter(text))]


def _typed(cell: Cell) -> str:
    if isinstance(cell, str):
        return _NOT_IN_A_CELL.sub(" ", cell)
    text = repr(cell).removesuffix(".0")
    # A fourth decimal keeps 1.412 from being doubted as a thousand and more.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _nothing_found(blocks: list[Block], options: Options) -> InputError:
    if not blocks:
        remedy = "Export the curve as text, with a header that names the force and its unit."
        return NotAnExportError(Problem(options.file, "holds no table of numbers", remedy))
    block = max(blocks, key=lambda block: len(block.data))
    listed = ", ".join(f"{c.index + 1} {c.name} {c.unit_text}".strip() for c in block.channels[:30])
    message = "no force column was found"
    if options.force_column:
        message = f"no column of forces is called '{options.force_column}'"
    remedy = f"Give its name or number with {SET_COLUMN}, and {SET_UNIT}. Columns: {listed}."
    kind = InputError if block.data.count(b"\n") >= 10 else NotAnExportError
    return kind(Problem(options.file, message, remedy, block.line))
