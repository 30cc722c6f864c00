"""A machine export, from its bytes to one Curve a specimen."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path, PurePath

from lapshear.errors import InputError, Problem
from lapshear.intake import limits
from lapshear.intake.exports.blocks import Block, find_blocks
from lapshear.intake.exports.curve import Curve, measure
from lapshear.intake.exports.options import SET_COLUMN, SET_UNIT, NotAnExportError, Options
from lapshear.intake.exports.results import Result, read_results
from lapshear.intake.exports.specimens import into_specimens
from lapshear.intake.exports.stretches import find_delimiter
from lapshear.intake.exports.text import as_utf8, count_byte
from lapshear.intake.exports.traces import read_traces
from lapshear.intake.files import read_bytes
from lapshear.intake.numbers import decimal_mark
from lapshear.intake.sheets import Cell
from lapshear.intake.units import factor_of
from lapshear.intake.words import fold, vocabulary
from lapshear.intake.workbook import is_workbook, read_workbook

# A stated peak further than this from the curve's is worth a warning.
_AGREEMENT = 0.01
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
    curves: list[Curve] = []
    leftovers, unread = [], []
    pages = _pages(data, options)
    for sheet, text, delimiter in pages:
        blocks, lines = find_blocks(text, delimiter, options)
        traces = []
        for block in blocks:
            found = read_traces(block, options)
            traces += found
            lines += [*block.above, *([] if found else block.lines())]
            unread += [] if found else [block]
        own = [measure(trace, options) for trace in into_specimens(traces)]
        curves += [replace(c, name=c.name or sheet) for c in own] if len(own) == 1 else own
        leftovers.append((sorted(lines)[: limits.RESULT_ROWS], delimiter))
    if not curves and any(block.data.count(b"\n") > limits.RESULT_ROWS for block in unread):
        raise _nothing_found(unread, options)
    results = [
        result
        for lines, delimiter in leftovers
        for result in read_results(lines, delimiter, options, strict=bool(curves))
    ]
    curves = _with_results(curves, results, options) if curves else _as_curves(results, options)
    if not curves:
        raise _nothing_found(unread, options)
    if all(curve.aborted for curve in curves):
        message = "the test was aborted: the force or the clock never advances"
        raise options.refusal(message, "Exclude the specimen, or export the test that ran.")
    return _named(curves, name.stem)


def _pages(data: bytes, options: Options) -> list[tuple[str, bytes, str]]:
    """The name, UTF-8 text and delimiter of each sheet. A text file is one sheet with no name."""
    if is_workbook(data):
        sheets = [s for s in read_workbook(data, options.file) if s.rows and not s.hidden]
        texts = ["".join("\t".join(map(_typed, row)) + "\n" for row in s.rows) for s in sheets]
        names = [sheet.name if len(sheets) > 1 else "" for sheet in sheets]
        return [(name, text.encode(), "\t") for name, text in zip(names, texts, strict=True)]
    text = as_utf8(data, options.file, options.encoding)
    if count_byte(text, b"\n") > limits.EXPORT_ROWS:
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


def _as_curves(results: list[Result], options: Options) -> list[Curve]:
    curves = []
    # A workbook may repeat its results on a second sheet.
    for result in {(r.names or r.line, r.force): r for r in results}.values():
        name = result.names[0] if result.names else ""
        lacking = options.warning(f"specimen {name} has no force: aborted?", line=result.line)
        problems = result.problems if result.force else (lacking,)
        curves.append(
            Curve(name=name, peak_force=result.force, problems=problems, aborted=not result.force)
        )
    return curves


def _with_results(curves: list[Curve], results: list[Result], options: Options) -> list[Curve]:
    """Check each curve against its stated peak, and add the results that have no curve."""
    by_name = {fold(name): result for result in reversed(results) for name in result.names}
    paired = [by_name.get(fold(curve.name)) if curve.name else None for curve in curves]
    if None in paired and len(results) == len(curves):
        paired = list(results)
    checked = []
    for curve, result in zip(curves, paired, strict=True):
        if result and result.force and abs(curve.peak_force / result.force - 1) > _AGREEMENT:
            message = (
                f"the stated peak of {result.force:g} N differs from the curve's "
                f"{curve.peak_force:g} N, which is used"
            )
            remedy = "Check that the export holds every reading."
            warning = options.warning(message, remedy, result.line)
            curve = replace(curve, problems=(*curve.problems, warning))
        if result and result.names and (not curve.name or curve.name in result.names):
            curve = replace(curve, name=result.names[0])
        checked.append(curve)
    if None in paired:
        return checked
    used = {(result.names, result.force) for result in paired if result}
    rest = [r for r in results if r.names and r.force and (r.names, r.force) not in used]
    return checked + _as_curves(rest, options)


def _named(curves: list[Curve], stem: str) -> list[Curve]:
    """A lone specimen without a name takes the file's, and one of several its number."""
    counts = Counter(curve.name for curve in curves)
    named = []
    for number, curve in enumerate(curves, 1):
        if not curve.name or counts[curve.name] > 1:
            name = f"{curve.name} {number}".strip() if len(curves) > 1 else stem
            curve = replace(curve, name=name)
        named.append(curve)
    return named
