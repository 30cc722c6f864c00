"""Find the specimen table in a file: its sheet, and its header row."""

from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, noted
from lapshear.intake.cells import limits
from lapshear.intake.cells.decoding import decode
from lapshear.intake.cells.sheets import SPACES, Cell, Sheet, cell_at, is_blank, split_text, text_of
from lapshear.intake.cells.text import unwrapped
from lapshear.intake.cells.workbooks import is_workbook, read_workbook
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.delimiters import find_delimiter
from lapshear.intake.layout.headers import number_columns
from lapshear.notation.header_units import Heading, split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK, Match, recognise
from lapshear.notation.numbers import is_number
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import category_key, fold, nearest, quoted

LOADS = frozenset({"force", "strength", "curve"})
_REQUIRED = LOADS | {"overlap", "width"}
# What a row scores as a header for each column that it names, and on top for a required one.
_PLAIN_NAME, _WEAK_NAME, _REQUIRED_BONUS = 1.0, 0.5, 0.5


@dataclass(frozen=True)
class Header:
    """The index of a header row, and the columns that it names."""

    index: int = 0
    columns: frozenset[str] = frozenset()
    score: float = 0.0
    of_statistics: bool = False

    @property
    def essentials(self) -> int:
        return len(self.columns & {"overlap", "width"}) + bool(self.columns & LOADS)

    @property
    def is_convincing(self) -> bool:
        return self.score >= _PLAIN_NAME + _REQUIRED_BONUS

    @property
    def starts_a_table(self) -> bool:
        """Wherever it stands: it names a required column and one more."""
        return self.essentials > 0 and self.score > 2 * _PLAIN_NAME


def chosen(text: str, settings: Settings) -> Heading | None:
    """What `columns` maps a header to. The header may be given with its unit or without."""
    for spelling, key in ((text, category_key), (text, fold), (split_heading(text).name, fold)):
        for header, target in settings.columns.items():
            if key(header) and key(header) == key(spelling):
                return target
    return None


def identify(text: str, heading: Heading, settings: Settings) -> Match | None:
    if target := chosen(text, settings):
        return Match(target.name, CHOSEN, "" if target.unit_text else heading.remark)
    return recognise(heading)


def as_header(index: int, row: Sequence[Cell], settings: Settings) -> Header:
    """A row scored by the columns that it names, less its numbers: "Width; 25; mm" is no header."""
    texts, last = [text_of(cell) for cell in row], 0
    ranks: dict[str, int] = {}
    for at, text in enumerate(texts):
        if text and (match := identify(text, split_heading(text), settings)):
            ranks[match.column], last = max(match.rank, ranks.get(match.column, WEAK)), at
    # Past an empty cell, numbers are a jotting beside the header.
    end = [*texts, "", ""].index("", last + 1) if len(ranks) > 1 else len(texts)
    numbers = sum(map(is_number, texts[:end]))
    score = sum(_WEAK_NAME if rank == WEAK else _PLAIN_NAME for rank in ranks.values())
    score += _REQUIRED_BONUS * len(ranks.keys() & _REQUIRED)
    longer_wins_a_tie = min(sum(map(bool, texts)), 50) / 1000
    statistics = any(summary_label(text) is Label.SURE for text in texts)
    return Header(index, frozenset(ranks), score / (1 + numbers) + longer_wins_a_tie, statistics)


def find_header(sheet: Sheet, settings: Settings) -> Header:
    """The first header with as many required columns as the best. One of means comes last."""
    rows = enumerate(sheet.rows[: limits.HEADER_ROWS])
    headers = [as_header(at, row, settings) for at, row in rows if not is_prose(sheet, at)]
    best = max(headers, key=lambda header: header.score, default=Header())
    full = [h for h in headers if h.starts_a_table and h.essentials >= best.essentials]
    return min(full, key=lambda header: header.of_statistics, default=best)


def holds_statistics(sheet: Sheet, header: Header, others: Sequence[Sheet]) -> bool:
    """Whether its rows are all labelled so, or its header is, beside a longer sheet."""
    rows = [row for row in sheet.rows[header.index + 1 :] if number_columns(row)]
    if header.of_statistics and any(len(sheet.rows) < len(other.rows) for other in others):
        return True
    return bool(rows) and all(summary_label(cell_at(row, 0).split("[")[0]) for row in rows)


def is_prose(sheet: Sheet, at: int) -> bool:
    """Words between spaces name columns too easily, unless a row of numbers fits below them."""
    below = (row for row in sheet.rows[at + 1 : at + 6] if number_columns(row))
    return sheet.delimiter == SPACES and all(len(row) != len(sheet.rows[at]) for row in below)


def read_sheets(data: bytes, file: str, settings: Settings) -> tuple[list[Sheet], list[Problem]]:
    """The sheets of a file, and a note on its code page if that was guessed."""
    if is_workbook(data):
        sheets = [_cut_up(sheet, file) for sheet in read_workbook(data, file)]
        notes = []
    else:
        text = decode(data, file, settings.encoding)
        sheets = [_from_text(text.content, file)]
        message = f"is not in the UTF-8 encoding and was read as {text.guess}"
        remedy = "If its text looks wrong, set `encoding` in campaign.yaml."
        notes = [Problem(file, message, remedy, severity="note")] if text.guess else []
    return sheets, notes


def _from_text(text: str, file: str, name: str = "") -> Sheet:
    data = unwrapped(text.encode())
    most = limits.TABLE_ROWS + limits.HEADER_ROWS + 1
    return split_text(data.decode(), find_delimiter(data), file, most, name)


def _cut_up(sheet: Sheet, file: str) -> Sheet:
    """A CSV file that was opened with the wrong separator stands in the first column alone."""
    cells = [row[0] for row in sheet.rows if len(row) == 1 and isinstance(row[0], str)]
    if sheet.hidden or len(cells) < len(sheet.rows) or any(map(is_number, cells)):
        return sheet
    uncut = sum(bool({";", ","} & set(cell)) and '"' not in cell for cell in cells)
    return _from_text("\n".join(cells), file, sheet.name) if 2 * uncut > len(cells) else sheet


def choose_sheets(sheets: list[Sheet], file: str, settings: Settings) -> list[Sheet]:
    """Those that `sheet` names; else the one with most of the required columns."""
    if settings.sheets and any(sheet.name for sheet in sheets):
        return [_named(sheets, name, file) for name in dict.fromkeys(settings.sheets)]
    filled = [sheet for sheet in sheets if not all(map(is_blank, sheet.rows))]
    if not filled:
        raise InputError(Problem(file, "is empty", "Add a header row and a row a specimen."))
    shown = [sheet for sheet in filled if not sheet.hidden] or filled
    found = [(sheet, find_header(sheet, settings)) for sheet in shown]
    found = [pair for pair in found if pair[1].index + 1 < len(pair[0].rows)] or found
    tables = [
        sheet for sheet, header in found if header.columns & LOADS and not header.of_statistics
    ]
    found = [pair for pair in found if not holds_statistics(*pair, tables)] or found
    best, header = max(found, key=lambda pair: (pair[1].essentials, pair[1].score))
    rivals = [sheet.name for sheet, other in found if other.essentials == header.essentials]
    if len(rivals) > 1 and header.essentials:
        every = ", ".join(map(quoted, rivals))
        remedy = (
            f"Set `sheet: {quoted(rivals[0])}` in campaign.yaml, or `sheet: [{every}]` for all."
        )
        message = f"several sheets hold a specimen table: {', '.join(rivals)}"
        raise SeveralSheetsError(Problem(file, message, remedy))
    return [best]


class SeveralSheetsError(InputError):
    """A workbook holds more than one specimen table."""


def fate_of_other_sheet(sheet: Sheet, read: list[Sheet], settings: Settings) -> Fate:
    if settings.sheets:
        return Fate("`sheet` does not name it")
    header = find_header(sheet, settings)
    if holds_statistics(sheet, header, read):
        return noted("it holds statistics", "Set `sheet` in campaign.yaml to read it.")
    if not header.columns & LOADS or not any(map(number_columns, sheet.rows)):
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


def _named(sheets: list[Sheet], name: str, file: str) -> Sheet:
    for sheet in sheets:
        if category_key(sheet.name) == category_key(name):
            return sheet
    if name.isdecimal() and len(name) < 5 and 0 < int(name) <= len(sheets):
        return sheets[int(name) - 1]
    remedy = nearest(name, [sheet.name for sheet in sheets])
    raise InputError(Problem(file, "has no such sheet as `sheet` names", remedy, value=name))
