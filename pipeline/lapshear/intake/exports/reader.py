"""A machine export, from its bytes to one Curve a specimen.

Its `sheets` are cut into `blocks` of numbers, whose `channels` give `readings`. Those that
`curve_or_results` takes for curves become `traces`, one a specimen, and are measured by `curve`.
The other lines go to `result_tables`, and `stated_peaks` brings the two together.
"""

from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, Fate, doubtful
from lapshear.intake.entries import BLANK, Entry, how_to_ignore
from lapshear.intake.exports.blocks import CAPTION_LINES, Block
from lapshear.intake.exports.curve import Curve, measure
from lapshear.intake.exports.curve_or_results import find_curves
from lapshear.intake.exports.force_columns import force_channels
from lapshear.intake.exports.options import (
    SET_COLUMN,
    SET_UNIT,
    CurveError,
    NoForceError,
    NotAnExportError,
    Options,
)
from lapshear.intake.exports.readings import Readings, read_block
from lapshear.intake.exports.result_tables import ResultReader, StatedForce
from lapshear.intake.exports.sheets import (
    HEADED_ROWS,
    ExportSheet,
    is_explained,
    read_export_sheets,
)
from lapshear.intake.exports.stated_peaks import as_curves, named, with_results
from lapshear.intake.exports.traces import Trace, into_specimens, read_traces
from lapshear.intake.files import limits
from lapshear.intake.files.addresses import CellRange
from lapshear.notation.numbers import decimal_mark
from lapshear.notation.units import factor_of, kind_of
from lapshear.notation.words import vocabulary
from lapshear.sources import Source

STRESSES = Fate("stresses, beside the stated peaks of as many specimens")
MORE_STRESSES = doubtful(
    "stresses, which may be of other specimens than the forces", "Export every curve in N or kN."
)


@dataclass(frozen=True)
class Export:
    """Each curve carries the warnings of the file's account."""

    curves: list[Curve]
    sources: tuple[Source, ...]
    captions: tuple[str, ...]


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
        factor_of(force_unit or "", "stress" if kind_of(force_unit or "") == "stress" else "force")
    except ValueError as error:
        raise InputError(Problem(path.name, str(error), "Correct the option.")) from None
    options = Options(path.name, decimal, encoding, force_column, force_unit)
    return parse_export(limits.read_bytes(path, path.name, limits.FILE_BYTES), options).curves


def parse_export(data: bytes, options: Options) -> Export:
    name = PurePath(options.file)
    if remedy := vocabulary("files")["binary"].get(name.suffix.lower()):
        raise options.refusal("is the machine's own binary format, which cannot be read", remedy)
    sheets, of_skipped = read_export_sheets(data, options)
    curves = _specimens(sheets, options)
    account = sum((sheet.account.close(sheet.cells) for sheet in sheets), Account()) + of_skipped
    _check(curves, sheets, account, options)
    curves = [replace(curve, problems=(*curve.problems, *account.problems)) for curve in curves]
    captions = (text for sheet in sheets for _, text in sheet.texts[:CAPTION_LINES])
    return Export(named(curves, name.stem), account.sources, tuple(captions))


def _specimens(sheets: list[ExportSheet], options: Options) -> list[Curve]:
    """Curves of forces go first, then stated peaks, and then curves of stresses."""
    parsed = [read_block(block, options) for sheet in sheets for block in sheet.blocks]
    recorded = find_curves([readings for readings in parsed if readings], options)
    beside_curves = bool(recorded) or _has_recording(sheets, options)
    results = _results(sheets, recorded, beside_curves, options)
    peaks = [result for result in results if result.is_peak]
    stresses = [readings for readings in recorded if _is_stress(readings)]
    curves = _curves(
        sheets, [readings for readings in recorded if not _is_stress(readings)], options
    )
    if stresses and (curves or peaks):
        count = sum(len(readings.forces) for readings in stresses)
        fate = STRESSES if not curves and count <= len(peaks) else MORE_STRESSES
        for sheet in sheets:
            for readings in _on(sheet, stresses):
                sheet.account.record(readings.block.line, readings.block.last, fate)
    elif stresses:
        curves = _curves(sheets, stresses, options)
        results = []
    if curves:
        return with_results(curves, results, options)
    return as_curves(peaks if beside_curves else results, options)


def _is_stress(readings: Readings) -> bool:
    return all(channel.kind == "stress" for channel in readings.forces)


def _on(sheet: ExportSheet, recorded: list[Readings]) -> list[Readings]:
    return [readings for readings in recorded if readings.block.sheet == sheet.cells.name]


def _curves(sheets: list[ExportSheet], recorded: list[Readings], options: Options) -> list[Curve]:
    curves = []
    options = replace(options, error=CurveError)
    for sheet in sheets:
        traces = [t for r in _on(sheet, recorded) for t in read_traces(r, sheet.account, options)]
        own = [
            replace(measure(trace, options), entry=_entry(trace, sheet))
            for trace in into_specimens(traces, sheet.account)
        ]
        if len(own) == 1 < len(sheets) and not own[0].name:
            own = [replace(own[0], name=sheet.cells.name)]
        curves += own
    return curves


def _entry(trace: Trace, sheet: ExportSheet) -> Entry:
    is_last = trace.last >= max(
        line for line, _ in [*sheet.texts[-1:], (sheet.blocks[-1].last, "")]
    )
    left, right = min(trace.columns), max(trace.columns)
    return Entry(
        file=sheet.account.file,
        sheet=sheet.cells.name,
        cells=CellRange(trace.line, left, None if is_last else trace.last, right),
        columns=trace.columns,
        holds="curve",
    )


def _has_recording(sheets: list[ExportSheet], options: Options) -> bool:
    """Beside a recording, even one without a force, only what is called a peak is a result."""
    blocks = (block for sheet in sheets for block in sheet.blocks)
    long = (block for block in blocks if block.last - block.line >= 2 * HEADED_ROWS)
    return any(not force_channels(block.channels, options) for block in long)


def _results(
    sheets: list[ExportSheet], recorded: list[Readings], beside: bool, options: Options
) -> list[StatedForce]:
    options = replace(options, error=NoForceError)
    if beside:
        options = replace(options, force_column=None, force_unit=None)
    results = []
    for sheet in sheets:
        taken = [readings.block for readings in _on(sheet, recorded)]
        starts = {b.line for b in taken}
        headers = {line for b in taken for line in b.header}
        blocks = [block for block in sheet.blocks if block.line not in starts]
        if not recorded and any(b.last - b.line > limits.RESULT_ROWS for b in blocks):
            return []
        lines = sheet.lines_for_results(blocks, beside_curves=beside)
        lines = [line for line in lines if line not in headers]
        results += ResultReader(lines, sheet.delimiter, sheet.account, options, beside).read()
    return results


def _check(
    curves: list[Curve], sheets: list[ExportSheet], account: Account, options: Options
) -> None:
    if not curves:
        raise _nothing_found(sheets, account, options)
    if any(curve.per_area for curve in curves) and not options.per_area:
        message = "no force column was found, only a stress, and no area is stated"
        remedy = (
            "Export the force in N or kN; or put the file in a folder whose campaign.yaml has "
            f"`defaults: {{overlap: {BLANK} mm, width: {BLANK} mm}}`, and check that."
        )
        raise options.refusal(message, remedy)
    if all(curve.aborted for curve in curves):
        message = "the test was aborted: the force or the clock never advances"
        ignore = how_to_ignore(options.file, reason="aborted")
        remedy = f"Exclude its specimen, or leave the file out with {ignore} in campaign.yaml."
        raise CurveError(Problem(options.file, message, remedy))


def _is_prose(block: Block) -> bool:
    return not block.header and 2 * sum(c[:1].isalpha() for c in block.sample) >= len(block.sample)


def _nothing_found(sheets: list[ExportSheet], account: Account, options: Options) -> InputError:
    """Only a block that could be a whole test makes an error in a campaign of other exports."""
    blocks = [block for sheet in sheets for block in sheet.blocks]
    kind: type[InputError] = NoForceError if account.problems else NotAnExportError
    blocks = [block for block in blocks if not _is_prose(block)]
    if not blocks:
        remedy = "Export the curve as text, with a header that names the force and its unit."
        return kind(Problem(options.file, "holds no table of numbers", remedy))
    block = max(blocks, key=lambda block: len(block.data))
    listed = ", ".join(f"{c.index + 1} {c.name} {c.unit_text}".strip() for c in block.channels[:30])
    message = "no force column was found"
    if options.force_column:
        message = f"no column of forces is called '{options.force_column}'"
    remedy = f"Give its name or number with {SET_COLUMN}, and {SET_UNIT}. Columns: {listed}."
    if block.last - block.line + 1 >= HEADED_ROWS:
        headed = block.header and not options.force_column
        kind = NoForceError if headed or is_explained(block) else InputError
    return kind(Problem(options.file, message, remedy, block.line))
