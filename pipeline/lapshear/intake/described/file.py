"""One file, read by its entries alone."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, SheetAccount
from lapshear.intake.described.curves import CurveSource, read_curves
from lapshear.intake.described.rest import (
    account_for_rest,
    fate_of_unnamed_sheet,
    headers_above,
    text_around,
)
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import LOADS, Entry
from lapshear.intake.exports.curve import Curve
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.stated_peaks import named
from lapshear.intake.files.cells import Sheet
from lapshear.intake.files.workbooks.reader import is_workbook
from lapshear.intake.tables.reader import Part, Table, read_parts
from lapshear.intake.tables.sheets import check_length, named_sheet, read_sheets, transposed


@dataclass(frozen=True)
class Described:
    """The rows of a specimen table, if the file has any, and its specimens as an export."""

    table: Table | None
    curves: list[Curve]
    account: Account
    captions: tuple[str, ...]


def read_described(
    data: bytes, file: str, entries: Sequence[Entry], settings: Settings
) -> Described:
    """Errors in a table's cells are left in its account. Any other raises InputError."""
    options = Options(file, settings.decimal, settings.encoding, per_area=True)
    reading = [_with_set_units(entry, settings) for entry in entries if not entry.ignore]
    delimiter = next((entry.delimiter for entry in reading if entry.delimiter), None)
    text = None
    if is_workbook(data) or any(e.holds != "curve" or e.transposed for e in reading):
        sheets, notes = read_sheets(data, file, settings.encoding, delimiter)
        check_length(max((len(sheet.rows) for sheet in sheets if sheet.delimiter), default=0), file)
    else:
        text = CurveSource.of_text(data, delimiter, options)
        sheets, notes = [text.outside(reading)], []
    accounts = {sheet.name: SheetAccount(file, sheet.name) for sheet in sheets}
    parts = _parts(reading, sheets, accounts)
    _check_read_once([part for part in parts if part.entry.holds != "curve"])
    curves = []
    for part in parts:
        if part.entry.holds == "curve":
            curves += read_curves(part, text or CurveSource.of_sheet(part.sheet), options)
    if results := _read(parts, "results", settings):
        curves += _stated_peaks(results)
    table = _read(parts, "table", settings)
    ignored = {named_sheet(sheets, e.sheet, file).name: e.ignore for e in entries if e.ignore}
    account = Account(problems=tuple(notes))
    captions: list[str] = []
    for sheet in sheets:
        own = [part for part in parts if part.account.upright is accounts[sheet.name]]
        if own:
            problems = account_for_rest(own, settings)
            account += Account(problems=problems) + accounts[sheet.name].close(sheet)
            captions += [sheet.name, *text_around(sheet, own)]
        else:
            fate = fate_of_unnamed_sheet(sheet, file, ignored.get(sheet.name), settings)
            account += accounts[sheet.name].skip_sheet(fate)
    curves = named(curves, PurePath(file).stem)
    return Described(table, curves, account, tuple(filter(None, captions)))


def _with_set_units(entry: Entry, settings: Settings) -> Entry:
    """The key `units` holds for the columns that have no unit here."""
    columns = dict(entry.columns)
    for at, meaning in columns.items():
        unit = settings.units.get(meaning.name) or settings.units.get(meaning.kind, "")
        columns[at] = replace(meaning, unit=meaning.unit or unit)
    return replace(entry, columns=columns)


def _parts(
    entries: list[Entry], sheets: list[Sheet], accounts: dict[str, SheetAccount]
) -> list[Part]:
    parts = []
    turned: dict[str, Sheet] = {}
    for entry in entries:
        file = next(iter(accounts.values())).file if accounts else entry.file
        sheet = named_sheet(sheets, entry.sheet, file)
        account = accounts[sheet.name]
        if entry.transposed:
            if sheet.name not in turned:
                turned[sheet.name] = transposed(sheet, file)
            sheet, account = turned[sheet.name], account.transposed
        part = Part(entry, sheet, account, header_line=max(entry.span.top - 1, 1))
        parts.append(replace(part, headers=headers_above(part)))
    return parts


def _load_cells(part: Part) -> Iterator[tuple[str, str]]:
    for line, _ in part.rows():
        for column in part.entry.named(*LOADS):
            yield part.sheet.name, part.entry.cell_name(line, column)


def _check_read_once(parts: list[Part]) -> None:
    if len(parts) < 2:
        return
    counts = Counter(cell for part in parts for cell in _load_cells(part))
    for part in reversed(parts):
        if cell := next((cell for cell in _load_cells(part) if counts[cell] > 1), None):
            message = f"two entries of `read` take cell {cell[1]} of {part.account.file} as a load"
            remedy = "It would count twice: correct their `cells` or `columns`."
            raise InputError(Problem("campaign.yaml", message, remedy, part.entry.line))


def _read(parts: list[Part], holds: str, settings: Settings) -> Table | None:
    if not (own := [part for part in parts if part.entry.holds == holds]):
        return None
    file = own[0].account.file
    table = read_parts(own, file, settings.decimal)
    for part, count in zip(own, table.counts, strict=True):
        if not count:
            message = f"the cells {part.entry.cells} of {file} hold no specimen"
            remedy = "Correct `sheet`, `cells` or `columns`."
            raise InputError(Problem("campaign.yaml", message, remedy, part.entry.line))
    return table


def _stated_peaks(results: Table) -> list[Curve]:
    if results.account.problems:
        raise InputError(results.account.problems)
    curves = []
    for row in results.frame.drop(columns=["line", "unreadable"]).to_dict("records"):
        given = {str(key): value for key, value in row.items() if value != "" and pd.notna(value)}
        force, strength = (given.pop(name, math.nan) for name in LOADS)
        peak = abs(strength if math.isnan(force) else force)
        curve = Curve(
            name=given.pop("specimen", ""),
            peak_force=peak if peak > 0 else 0.0,
            aborted=not peak > 0,
            per_area=math.isnan(force) and peak > 0,
            given=given,
        )
        curves.append(curve)
    return curves
