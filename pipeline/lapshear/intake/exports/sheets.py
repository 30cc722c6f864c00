"""An export's sheets, each cut into blocks and lines, and the fate of what no test claims."""

import re
from dataclasses import dataclass

from lapshear.errors import Problem
from lapshear.intake.account import EMPTY, UNREAD, Account, Fate, SheetAccount, doubtful
from lapshear.intake.exports.blocks import Block, Line, find_blocks
from lapshear.intake.exports.force_columns import by_name
from lapshear.intake.exports.options import NotAnExportError, Options
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, NumberWithUnit, Sheet, exact, split_line
from lapshear.intake.files.delimited_text import (
    as_utf8,
    count_byte,
    find_delimiter,
    requoted,
    unwrapped,
)
from lapshear.intake.files.workbooks.reader import is_workbook, read_workbook
from lapshear.intake.layout.captions import states_force
from lapshear.intake.layout.headers import ColumnHead, number_columns
from lapshear.notation.units import kind_of
from lapshear.notation.words import says

FORCELESS = Fate("numbers without a force")
HIDDEN = doubtful("it is hidden, and holds numbers", "Unhide it if it holds specimens.")
_NOT_IN_A_CELL = re.compile(r'[\t\n\r"]')
_LONGEST_LINE = 100_000
# Rows of unexplained numbers that could be a test: without a header, and with one.
_BARE_ROWS, HEADED_ROWS = 3, 10


@dataclass(frozen=True)
class ExportSheet:
    """A sheet of a workbook, or a text file. `texts` are its lines that are in no block."""

    cells: Sheet
    account: SheetAccount
    delimiter: str
    blocks: list[Block]
    texts: list[Line]

    def lines_for_results(self, blocks: list[Block], *, beside_curves: bool) -> list[Line]:
        """The lines of text and of the `blocks` that are no curves, each with a presumed fate."""
        lines = list(self.texts)
        for line, text in self.texts:
            # Above a curve, "Yield force; 3012.5; N" is a point on it.
            named = beside_curves and says(text, "force", "rupture")
            if not named and states_force(split_line(text, self.delimiter)):
                self.account.presume(line, line)
        for block in blocks:
            own = block.lines()
            lines += own
            self.account.presume(
                block.line, min(block.last, block.line + limits.RESULT_ROWS - 1), EMPTY
            )
            fate = UNREAD if could_be_a_test(block) else FORCELESS
            for line, _ in own:
                self.account.presume(line, line, fate)
        return sorted(lines)[: limits.RESULT_ROWS]


def is_explained(block: Block) -> bool:
    """Whether each column of numbers has a name or a unit that says it is no force."""
    numbers = [c for c in block.channels if c.index in number_columns(block.sample)]
    return all(c.kind not in (None, "force") or c.says("time") for c in numbers)


def could_be_a_test(block: Block) -> bool:
    if forces := [channel for channel in block.channels if channel.kind == "force"]:
        return not all(channel.says("not_measured") for channel in forces)
    if by_name(block.channels):
        return True
    enough = HEADED_ROWS if block.header else _BARE_ROWS
    return len(block.lines()) >= enough and not is_explained(block)


def read_export_sheets(data: bytes, options: Options) -> tuple[list[ExportSheet], Account]:
    """The sheets to read, and the account of those that are hidden or empty."""
    if not is_workbook(data):
        return [_export_sheet(Sheet([], ()), text_of_file(data, options), options, [])], Account()
    sheets = []
    skipped = Account()
    earlier: list[ColumnHead] = []
    for sheet in read_workbook(data, options.file):
        if sheet.rows and not sheet.hidden:
            sheets.append(_export_sheet(sheet, _sheet_text(sheet), options, earlier))
        else:
            fate = HIDDEN if any(map(number_columns, sheet.rows)) else Fate("it holds no numbers")
            skipped += SheetAccount(options.file, sheet.name).skip_sheet(fate)
    return sheets, skipped


def _export_sheet(
    sheet: Sheet, text: bytes, options: Options, earlier: list[ColumnHead]
) -> ExportSheet:
    account = SheetAccount(options.file, sheet.name)
    delimiter = "\t" if any(len(row) > 1 for row in sheet.rows[:1]) else find_delimiter(text)
    return ExportSheet(
        sheet, account, delimiter, *find_blocks(text, delimiter, account, options, earlier)
    )


def text_of_file(data: bytes, options: Options) -> bytes:
    text = unwrapped(as_utf8(data, options.file, options.encoding))
    if len(text) > 2 * limits.EXPORT_ROWS and count_byte(text, b"\n") > limits.EXPORT_ROWS:
        message = f"has more than the limit of {limits.EXPORT_ROWS:,} rows"
        raise options.refusal(message, "Export it at a lower rate.")
    if text.count(b"\n", 0, limits.MEGABYTE) < min(len(text), limits.MEGABYTE) // _LONGEST_LINE:
        raise NotAnExportError(Problem(options.file, "has no rows", "Export it as a table."))
    return text


def _sheet_text(sheet: Sheet) -> bytes:
    if all(len(row) == 1 for row in sheet.rows):
        # A CSV file that was opened with the wrong separator stands in the first column alone.
        return requoted(
            "".join(" ".join(exact(row[0]).splitlines()) + "\n" for row in sheet.rows).encode()
        )
    return text_of_sheet(sheet.rows)


def text_of_sheet(rows: list[list[Cell]]) -> bytes:
    return "".join("\t".join(map(_typed, row)) + "\n" for row in rows).encode()


def _typed(cell: Cell) -> str:
    if isinstance(cell, NumberWithUnit) and kind_of(cell.unit) not in ("force", "length", "stress"):
        cell = cell.stored
    return _NOT_IN_A_CELL.sub(" ", cell) if isinstance(cell, str) else exact(cell)
