"""Which sheets of a file hold the specimens, and which way round they stand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, takewhile

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import LOADS
from lapshear.intake.exports.curve_or_results import is_loading
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.guessing.columns import Layout, read_layout, reinterpret
from lapshear.intake.guessing.header_row import ANY_LOAD, HeaderRow, find_header, load_named
from lapshear.intake.guessing.side_by_side import find_side_by_side
from lapshear.intake.guessing.stated_sizes import stated_sizes
from lapshear.intake.layout.headers import ColumnHead, counts_from_one, number_columns
from lapshear.intake.tables.sheets import named_sheet, transposed
from lapshear.notation.header_units import condition_unit
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.numbers import scan
from lapshear.notation.summary_labels import summary_label
from lapshear.notation.words import quoted

_SAMPLE_ROWS = 50


class SeveralSheetsError(InputError):
    """A workbook holds more than one specimen table."""


@dataclass(frozen=True)
class Outline:
    """A sheet, turned so that each specimen has a row, with its first header.

    `above` has the lines above the table, with their numbers in the file.
    """

    sheet: Sheet
    header: HeaderRow
    above: list[tuple[int, list[Cell]]]
    is_transposed: bool = False


def outline(sheet: Sheet, settings: Settings, file: str = "") -> Outline:
    header = find_header(sheet, settings)
    is_upright = header.starts_a_table and header.columns & ANY_LOAD
    if not is_upright and (turned := _with_a_specimen_in_each_column(sheet, settings, file)):
        return turned
    if sheet.rows:
        layout = layout_at(sheet, header.index, settings)
        beside = find_side_by_side(layout, first_rows(sheet, layout))
        if beside and beside.sure:
            names = {column.name for column in beside.layout.columns if column.name}
            header = replace(header, columns=header.columns | names, is_sure=True)
    return Outline(sheet, header, list(zip(sheet.lines, sheet.rows[: header.index], strict=False)))


def _with_a_specimen_in_each_column(sheet: Sheet, settings: Settings, file: str) -> Outline | None:
    """Where a line names a load and goes on with several. Shorter lines at the top are captions."""
    if len(sheet.rows) > limits.HEADER_ROWS or not any(map(_lists_loads, sheet.rows)):
        return None
    numbered = list(zip(sheet.lines, sheet.rows, strict=True))
    widest = max(len(number_columns(row)) for row in sheet.rows)

    def is_caption(pair: tuple[int, list[Cell]]) -> bool:
        line, row = pair
        filled = sum(cell != "" for cell in row)
        is_short = filled < 2 or 2 * filled <= widest or str(row[0]).endswith(":")
        return is_short or bool(stated_sizes(row, line))

    above = list(takewhile(is_caption, numbered))
    rest = replace(sheet, rows=sheet.rows[len(above) :], lines=sheet.lines[len(above) :])
    if rest.rows and _lists_loads(rest.rows[0]) and any(map(_lists_unnamed_numbers, rest.rows[1:])):
        return None  # The first row may as well head columns of loads with their conditions.
    turned = transposed(rest, file)
    header = find_header(turned, settings)
    if not header.columns & {*LOADS} or header.score <= find_header(rest, settings).score:
        return None
    return Outline(turned, replace(header, is_sure=True), above, is_transposed=True)


def _lists_unnamed_numbers(row: list[Cell]) -> bool:
    label = cell_at(row, 0)
    return bool(number_columns(row)) and not (recognise_text(label) or condition_unit(label))


def _lists_loads(row: list[Cell]) -> bool:
    """Not those of a curve, which climb from nothing."""
    at = number_columns(row)
    names = (load_named(text_of(cell)) for cell in row[: at[0]] if cell != "") if at else ()
    if len(at) < 2 or not any(names) or counts_from_one(row):
        return False
    sizes = [abs(number.readings[0]) for i in at if (number := scan(cell_at(row, i)))]
    return not (max(sizes) > 0 and is_loading(np.array(sizes)))


def layout_at(
    sheet: Sheet, index: int, settings: Settings, earlier: Sequence[ColumnHead] = ()
) -> Layout:
    layout = read_layout(sheet, index, settings, earlier)
    return reinterpret(layout, sheet.rows[layout.start : layout.start + limits.HEADER_ROWS])


def first_rows(sheet: Sheet, layout: Layout) -> list[list[Cell]]:
    """The first run of rows with numbers under a header."""
    rows = sheet.rows[layout.start : layout.start + _SAMPLE_ROWS]
    return list(takewhile(number_columns, dropwhile(lambda row: not number_columns(row), rows)))


def choose_sheets(sheets: list[Sheet], file: str, settings: Settings) -> list[Sheet]:
    """Those that `sheet` names; else the one with most of the required columns."""
    if settings.sheets and any(sheet.name for sheet in sheets):
        return [named_sheet(sheets, name, file) for name in dict.fromkeys(settings.sheets)]
    filled = [sheet for sheet in sheets if not all(map(is_blank, sheet.rows))]
    if not filled:
        raise InputError(Problem(file, "is empty", "Add a header row and a row a specimen."))
    visible = [sheet for sheet in filled if not sheet.hidden] or filled
    if len(visible) == 1:
        return visible
    # Sheets with nothing under the header, and then those of statistics, give way to any other.
    headed = [(sheet, outline(sheet, settings, file)) for sheet in visible]
    headed = [(s, o) for s, o in headed if o.header.index + 1 < len(o.sheet.rows)] or headed
    tables = [
        o.sheet for _, o in headed if o.header.columns & ANY_LOAD and not o.header.of_statistics
    ]
    headed = [(sheet, one) for sheet, one in headed if not holds_statistics(one, tables)] or headed
    best, found = max(headed, key=lambda pair: (pair[1].header.essentials, pair[1].header.score))
    rivals = [s.name for s, other in headed if other.header.essentials == found.header.essentials]
    if len(rivals) > 1 and found.header.essentials:
        every = ", ".join(map(quoted, rivals))
        remedy = (
            f"Set `sheet: {quoted(rivals[0])}` in campaign.yaml, or `sheet: [{every}]` for all."
        )
        message = f"several sheets hold a specimen table: {', '.join(rivals)}"
        raise SeveralSheetsError(Problem(file, message, remedy))
    return [best]


def holds_statistics(found: Outline, others: Sequence[Sheet]) -> bool:
    """Whether its rows are all labelled so, or its header is, beside a longer sheet."""
    sheet, header = found.sheet, found.header
    rows = [row for row in sheet.rows[header.index + 1 :] if number_columns(row)]
    is_shorter = any(len(sheet.rows) < len(other.rows) for other in others)
    if header.of_statistics and is_shorter and not header.is_sure:
        return True
    return bool(rows) and all(summary_label(cell_at(row, 0).split("[")[0]) for row in rows)


def holds_loads(sheet: Sheet, settings: Settings) -> bool:
    header = outline(sheet, settings).header
    return bool(header.columns & ANY_LOAD) and any(map(number_columns, sheet.rows))


def fate_of_other_sheet(sheet: Sheet, read: list[Sheet], settings: Settings) -> Fate:
    if settings.sheets:
        return Fate("`sheet` does not name it")
    if holds_statistics(outline(sheet, settings), read):
        return noted("it holds statistics", "Set `sheet` in campaign.yaml to read it.")
    if not holds_loads(sheet, settings):
        return Fate("it holds no forces")
    own = quoted(read[0].name)
    remedy = (
        f"Set `sheet: {own}` in campaign.yaml if that is right, or "
        f"`sheet: [{own}, {quoted(sheet.name)}]` to read both."
    )
    why = (
        "is hidden" if sheet.hidden else f"has fewer of the required columns than '{read[0].name}'"
    )
    return doubtful(f"it holds forces, but {why}", remedy)
