"""A machine export, from its bytes to one Curve a specimen."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, Fate, doubtful
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import read_bytes
from lapshear.intake.exports.blocks import CAPTION_LINES, Block
from lapshear.intake.exports.curve import Curve, measure
from lapshear.intake.exports.forces import force_channels
from lapshear.intake.exports.kinds import find_curves
from lapshear.intake.exports.options import (
    SET_COLUMN,
    SET_UNIT,
    CurveError,
    NoForceError,
    NotAnExportError,
    Options,
)
from lapshear.intake.exports.pages import HEADED_ROWS, Page, is_explained, read_pages
from lapshear.intake.exports.pairing import as_curves, named, with_results
from lapshear.intake.exports.readings import Readings, read_block
from lapshear.intake.exports.results import Result, Results
from lapshear.intake.exports.specimens import into_specimens
from lapshear.intake.exports.traces import read_traces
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
    return parse_export(read_bytes(path, path.name, limits.FILE_BYTES), options).curves


def parse_export(data: bytes, options: Options) -> Export:
    name = PurePath(options.file)
    if remedy := vocabulary("files")["binary"].get(name.suffix.lower()):
        raise options.refusal("is the machine's own binary format, which cannot be read", remedy)
    pages, account = read_pages(data, options)
    parsed = [r for page in pages for block in page.blocks if (r := read_block(block, options))]
    recorded = find_curves(parsed, options)
    beside = bool(recorded) or _has_recording(pages, options)
    results = _results(pages, recorded, beside, options)
    stresses = [r for r in recorded if all(channel.kind == "stress" for channel in r.forces)]
    forces = [r for r in recorded if not any(r is other for other in stresses)]
    curves = _curves(pages, forces, options)
    peaks = [result for result in results if result.is_peak]
    if stresses and (curves or peaks):
        found = sum(len(readings.forces) for readings in stresses)
        fate = STRESSES if not curves and found <= len(peaks) else MORE_STRESSES
        for page in pages:
            for readings in _on(page, stresses):
                page.ledger.settle(readings.block.line, readings.block.last, fate)
    elif stresses:
        curves, results = _curves(pages, stresses, options), []
    if curves:
        curves = with_results(curves, results, options)
    else:
        curves = as_curves(peaks if beside else results, options)
    account = sum((page.ledger.close(page.sheet) for page in pages), Account()) + account
    _check(curves, pages, account, options)
    curves = [replace(curve, problems=(*curve.problems, *account.problems)) for curve in curves]
    captions = (text for page in pages for _, text in page.texts[:CAPTION_LINES])
    return Export(named(curves, name.stem), account.sources, (*captions,))


def _on(page: Page, found: list[Readings]) -> list[Readings]:
    return [readings for readings in found if readings.block.sheet == page.sheet.name]


def _curves(pages: list[Page], found: list[Readings], options: Options) -> list[Curve]:
    curves, options = [], replace(options, error=CurveError)
    for page in pages:
        traces = [t for r in _on(page, found) for t in read_traces(r, page.ledger, options)]
        own = [measure(trace, options) for trace in into_specimens(traces, page.ledger)]
        if len(own) == 1 < len(pages) and not own[0].name:
            own = [replace(own[0], name=page.sheet.name)]
        curves += own
    return curves


def _has_recording(pages: list[Page], options: Options) -> bool:
    """Beside a recording, even one without a force, only what is called a peak is a result."""
    blocks = (block for page in pages for block in page.blocks)
    long = (block for block in blocks if block.last - block.line >= 2 * HEADED_ROWS)
    return any(not force_channels(block.channels, options) for block in long)


def _results(
    pages: list[Page], recorded: list[Readings], beside: bool, options: Options
) -> list[Result]:
    options = replace(options, error=NoForceError)
    if beside:
        options = replace(options, force_column=None, force_unit=None)
    results = []
    for page in pages:
        taken = [readings.block for readings in _on(page, recorded)]
        starts, headers = {b.line for b in taken}, {line for b in taken for line in b.header}
        blocks = [block for block in page.blocks if block.line not in starts]
        if not recorded and any(b.last - b.line > limits.RESULT_ROWS for b in blocks):
            return []
        lines = [line for line in page.leave(blocks, beside_curves=beside) if line not in headers]
        results += Results(lines, page.delimiter, page.ledger, options, beside).read()
    return results


def _check(curves: list[Curve], pages: list[Page], account: Account, options: Options) -> None:
    if not curves:
        raise _nothing_found(pages, account, options)
    if any(curve.per_area for curve in curves) and not options.per_area:
        message = "no force column was found, only a stress, and no area is stated"
        remedy = (
            "Export the force in N or kN; or put the file in a folder whose campaign.yaml has "
            "`defaults: {overlap: 12.5 mm, width: 25 mm}`, and check that."
        )
        raise options.refusal(message, remedy)
    if all(curve.aborted for curve in curves):
        message = "the test was aborted: the force or the clock never advances"
        raise CurveError(
            Problem(options.file, message, "Remove the file, or exclude its specimen.")
        )


def _is_prose(block: Block) -> bool:
    return not block.header and 2 * sum(c[:1].isalpha() for c in block.sample) >= len(block.sample)


def _nothing_found(pages: list[Page], account: Account, options: Options) -> InputError:
    """Only a block that could be a whole test makes an error in a campaign of other exports."""
    blocks = [block for page in pages for block in page.blocks]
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
