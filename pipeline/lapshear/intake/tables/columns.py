"""What each column of a specimen table holds, and in which unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from lapshear.intake.cells.sheets import Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.documents.settings import IGNORE, Settings
from lapshear.intake.layout.headers import Head, is_unit_row, number_columns, read_heads
from lapshear.intake.tables.locate import chosen, identify
from lapshear.notation.header_units import Heading, bare_unit, split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK, kinds
from lapshear.notation.numbers import scan
from lapshear.notation.units import find_unit, kind_of
from lapshear.notation.words import fold, tidy, word_set

_SAMPLE_ROWS = 50
# A row of units may stand this far below the names.
_HEADER_DEPTH = 3


@dataclass(frozen=True, kw_only=True)
class Column:
    """`name` is one of the product's columns, or None for a further one of the user's.

    `units` are all that the header rows state, known or not. `unit_index` is a column that holds
    the unit of each row.
    """

    head: Head
    header: str
    name: str | None = None
    rank: int = WEAK
    units: tuple[str, ...] = ()
    unit_index: int | None = None

    @property
    def index(self) -> int:
        return self.head.index

    @property
    def kind(self) -> str:
        return kinds().get(self.name or "", "text")


@dataclass(frozen=True)
class Layout:
    """The header's rows are those from `first` up to `start`; its names stand at `line`.

    `starts_unnamed`: the first column has no header, and is not empty.
    """

    columns: tuple[Column, ...]
    line: int
    first: int
    start: int
    starts_unnamed: bool

    def named(self, *names: str) -> list[Column]:
        return [column for column in self.columns if column.name in names]


def read_layout(sheet: Sheet, at: int, settings: Settings, earlier: Sequence[Head]) -> Layout:
    """The layout under the names in row `at`, with a row of groups above or of units below."""
    below = sheet.rows[at + 1 : at + 1 + _SAMPLE_ROWS]
    sample = next((row for row in below if number_columns(row)), [])
    width = len(sheet.rows[at]) if sheet.delimiter else max(map(len, [sheet.rows[at], *below]))
    further = _further_rows(sheet.rows[at], below, sample, settings)
    start = at + 1 + len(further)
    first = at - (at > 0 and not any(scan(text_of(cell)) for cell in sheet.rows[at - 1]))
    heads = read_heads(sheet.rows[first : at + 1] + further, at - first, sample, width, earlier)
    columns = [_column(head, settings) for head in heads]
    if not _heads_groups(sheet.rows[first], heads):
        first = at
    columns = _with_unit_columns(columns, sheet.rows[start : start + _SAMPLE_ROWS])
    starts_unnamed = bool(columns and not columns[0].header and cell_at(sample, 0))
    return Layout(tuple(columns), sheet.lines[at], first, start, starts_unnamed)


def _heads_groups(above: list[Cell], heads: list[Head]) -> bool:
    """Whether the row above the names gives units or parts of names, and is no mere title."""
    gives = any(group_unit(head) or (head.above and not head.own) for head in heads)
    return gives or (not is_blank(above) and not any(head.above for head in heads))


def _further_rows(
    names: list[Cell], below: list[list[Cell]], sample: list[Cell], settings: Settings
) -> list[list[Cell]]:
    """The header's rows below its names. Settings between names and units are blanked."""
    further: list[list[Cell]] = []
    for row in takewhile(lambda row: not number_columns(row), below[:_HEADER_DEPTH]):
        texts = [cell_at(row, i) if row[i : i + 1] != [n] else "" for i, n in enumerate(names)]
        if is_unit_row(texts, number_columns(sample)):
            return [*further, row]
        further.append(row if not further and continues_header(texts, names, settings) else [])
    return [row for row in further[:1] if row]


def continues_header(texts: list[str], names: list[Cell], settings: Settings) -> bool:
    """Whether a row holds the second halves of headers: "length (mm)" under "Overlap"."""
    joined = [f"{top} {text}" for top, text in zip(names, texts, strict=True) if text]
    matches = [identify(text, split_heading(text), settings) for text in joined]
    numeric = any(match and kinds().get(match.column, "text") != "text" for match in matches)
    return numeric and not any(map(scan, texts))


def group_unit(head: Head) -> str:
    """ "Dimensions (in)" spans to the right. The title "Tested on the 100 kN" gives no unit."""
    if find_unit(head.group):
        return bare_unit(head.group)
    return split_heading(head.group).unit_text if head.group.endswith((")", "]")) else ""


def _column(head: Head, settings: Settings) -> Column:
    text = tidy(f"{head.own} {head.below}") or head.above
    match = None
    # "Adhesive" over "Thickness" is the bondline, so the longer reading is tried first.
    for spelling in (
        head.above != text and head.above and f"{head.above} {text}",
        text,
        head.below,
    ):
        heading = split_heading(spelling or "")
        known = replace(heading, unit_text=heading.unit_text or head.stated or group_unit(head))
        if spelling and (match := identify(spelling, known, settings)):
            if spelling == text or kinds().get(match.column) != "text" or not head.own:
                break
            match = None
    if match is None or match.column not in (*kinds(), IGNORE):
        return Column(head=head, header=match.column if match else text)
    kind = kinds().get(match.column, "text")
    stated = [unit for unit in (heading.unit_text, head.unit) if unit] or [match.doubt]
    if not any(stated):
        stated = [unit for unit in [group_unit(head)] if kind_of(unit) == kind]
    setting = (chosen(text, settings) or Heading("")).unit_text or settings.units.get(match.column)
    if setting and (match.rank == CHOSEN or kind != "text"):
        # The setting stands in for a unit that is unknown, but does not overrule a known one.
        stated = [*(unit for unit in stated if kind_of(unit) == kind), setting]
    elif not stated and kind in settings.units:
        stated = [settings.units[kind]]
    elif not stated and kind_of(head.lent) == kind:
        stated = [head.lent]
    return Column(head=head, header=text, name=match.column, rank=match.rank, units=(*stated,))


def _with_unit_columns(columns: list[Column], rows: list[list[Cell]]) -> list[Column]:
    """Hand each column of units to the number before it, or to all of its kind that lack one."""
    for source in list(columns):
        labelled = fold(source.header) in word_set("headers", "unit_columns")
        if source.name or (source.header and not labelled):
            continue
        found = {kind_of(text) for row in rows if (text := cell_at(row, source.index))}
        if not found or (None in found and not labelled):
            continue
        for column in columns:
            lacks = column.kind in found and not column.units and column.unit_index is None
            if column.kind != "text" and (lacks or column.index == source.index - 1):
                columns[column.index] = replace(column, unit_index=source.index)
    return columns
