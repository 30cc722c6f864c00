"""Find the header row of a specimen table: the row that names most of the required columns."""

from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import LOADS
from lapshear.intake.files import limits
from lapshear.intake.files.cells import SPACES, Cell, Sheet, text_of
from lapshear.intake.layout.headers import counts_from_one, number_columns
from lapshear.notation.header_units import Heading, split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK, Match, recognise, recognise_text
from lapshear.notation.numbers import is_number
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import category_key, fold

ANY_LOAD = frozenset({*LOADS, "curve"})
_REQUIRED = ANY_LOAD | {"overlap", "width"}
# What a row scores as a header for each column that it names, and on top for a required one.
_PLAIN_NAME, _WEAK_NAME, _REQUIRED_BONUS = 1.0, 0.5, 0.5


@dataclass(frozen=True)
class HeaderRow:
    """A row as a header: its index, the columns that it names, and how much like one it is.

    It `is_sure`, whatever its score, over loads that plainly stand side by side.
    """

    index: int = 0
    columns: frozenset[str] = frozenset()
    score: float = 0.0
    of_statistics: bool = False
    is_sure: bool = False

    @property
    def essentials(self) -> int:
        """How many of overlap, width and load it names."""
        sizes = len(self.columns & {"overlap", "width"})
        return sizes + 1 if self.columns & ANY_LOAD else sizes

    @property
    def is_convincing(self) -> bool:
        return self.is_sure or self.score >= _PLAIN_NAME + _REQUIRED_BONUS

    @property
    def starts_a_table(self) -> bool:
        """Wherever it stands: it names a required column and one more."""
        return self.essentials > 0 and self.score > 2 * _PLAIN_NAME


def load_named(text: str) -> str | None:
    """ "force" or "strength", if a text names one."""
    match = recognise_text(text)
    return match.column if match and match.column in LOADS else None


def mapped_column(text: str, settings: Settings) -> Heading | None:
    """What `columns` maps a header to. The header may be given with its unit or without."""
    for spelling, key in ((text, category_key), (text, fold), (split_heading(text).name, fold)):
        for header, target in settings.columns.items():
            if key(header) and key(header) == key(spelling):
                return target
    return None


def identify(text: str, heading: Heading, settings: Settings) -> Match | None:
    if target := mapped_column(text, settings):
        return Match(target.name, CHOSEN, "" if target.unit_text else heading.remark)
    return recognise(heading)


def score_as_header(index: int, row: Sequence[Cell], settings: Settings) -> HeaderRow:
    """A row scored by the columns that it names, less its numbers: "Width; 25; mm" is no header."""
    texts = [text_of(cell) for cell in row]
    last = 0
    ranks: dict[str, int] = {}
    for at, text in enumerate(texts):
        if text and (match := identify(text, split_heading(text), settings)):
            ranks[match.column] = max(match.rank, ranks.get(match.column, WEAK))
            last = at
    # Past an empty cell, numbers are a jotting beside the header.
    end = [*texts, "", ""].index("", last + 1) if len(ranks) > 1 else len(texts)
    numbers = sum(map(is_number, texts[:end]))
    score = sum(_WEAK_NAME if rank == WEAK else _PLAIN_NAME for rank in ranks.values())
    score += _REQUIRED_BONUS * len(ranks.keys() & _REQUIRED)
    longer_wins_a_tie = min(sum(map(bool, texts)), 50) / 1000
    statistics = any(summary_label(text) is Label.SURE for text in texts)
    return HeaderRow(index, frozenset(ranks), score / (1 + numbers) + longer_wins_a_tie, statistics)


def find_header(sheet: Sheet, settings: Settings) -> HeaderRow:
    """The first header with as many required columns as the best. One of means comes last."""
    rows = enumerate(sheet.rows[: limits.HEADER_ROWS])
    headers = [score_as_header(at, row, settings) for at, row in rows if not is_prose(sheet, at)]
    best = max(headers, key=lambda header: header.score, default=HeaderRow())
    full = [h for h in headers if h.starts_a_table and h.essentials >= best.essentials]
    if full or best.is_convincing:
        return min(full, key=lambda header: header.of_statistics, default=best)
    return _header_over(best, headers, sheet)


def _header_over(best: HeaderRow, headers: list[HeaderRow], sheet: Sheet) -> HeaderRow:
    """A row of results may hold a word such as "no". The header is then the words above it."""

    def has_results(header: HeaderRow) -> bool:
        row = sheet.rows[header.index]
        return any(is_number(text_of(cell)) for cell in row) and not counts_from_one(row)

    def filled(header: HeaderRow) -> int:
        return sum(cell != "" for cell in sheet.rows[header.index])

    above = [header for header in headers if header.index < best.index and filled(header)]
    words = next((header for header in reversed(above) if not has_results(header)), None)
    return words if words and has_results(best) and filled(words) >= filled(best) - 1 > 0 else best


def is_prose(sheet: Sheet, at: int) -> bool:
    """Words between spaces name columns too easily, unless a row of numbers fits below them."""
    below = (row for row in sheet.rows[at + 1 : at + 6] if number_columns(row))
    return sheet.delimiter == SPACES and all(len(row) != len(sheet.rows[at]) for row in below)
