"""Which rows under a header are specimens, and which are statistics, remarks or another header."""

import re
from dataclasses import dataclass, field

from lapshear.intake.account import UNREAD, Fate, SheetAccount, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.files import limits
from lapshear.intake.files.cells import SPACES, Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.layout.captions import is_row_of_numbers, states_force
from lapshear.intake.layout.summary_rows import KeyColumns, skip_summaries
from lapshear.intake.tables.columns import Layout
from lapshear.intake.tables.header_row import score_as_header
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.numbers import is_number, scan
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import tidy

REMARK = noted("a row of text without numbers")
ASIDE = Fate("it has nothing in the table's columns")
# Rows that are searched for a specimen above a few summary rows.
_RECENT = 12
_COMMENT = ("# ", "//", "```")
_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` are as many as the headers, `raw` as many as typed. `title` is the last one above."""

    line: int
    cells: list[Cell]
    raw: list[Cell]
    title: str


@dataclass
class Body:
    """The rows under one header. `end` is the index of the next header, if there is one."""

    title: str
    rows: list[Row] = field(default_factory=list)
    remarks: list[tuple[int, Fate, str]] = field(default_factory=list)
    end: int | None = None


def key_columns_of(layout: Layout) -> KeyColumns:
    def best(*names: str) -> int | None:
        column = max(layout.named(*names), key=lambda one: one.rank, default=None)
        return column.index if column else None

    return KeyColumns(
        name=best("specimen") if layout.named("specimen") or not layout.starts_unnamed else 0,
        force=best("force") if layout.named("force") else best("strength"),
        numbers=[column.index for column in layout.columns if column.kind != "text"],
        required=[c.index for c in layout.named("overlap", "width", "force", "strength")],
        has_sizes=bool(layout.named("overlap", "width")),
    )


def read_body(sheet: Sheet, layout: Layout, settings: Settings, title: str) -> Body:
    body = Body(title)
    keys = key_columns_of(layout)
    width = len(layout.columns)
    headed = [column.index for column in layout.columns if column.header]
    ahead = sheet.rows[layout.start : layout.start + limits.HEADER_ROWS]
    model = next((row for row in ahead if any(scan(cell_at(row, i)) for i in keys.numbers)), None)
    for index in range(layout.start, len(sheet.rows)):
        raw = sheet.rows[index]
        line = sheet.lines[index]
        cells = raw if len(raw) == width else (raw + [""] * width)[:width]
        if not any(_starts_with_digit(cells[i]) for i in keys.numbers):
            if is_blank(cells):
                continue
            last = _last_specimen(body, keys)
            after_gap = bool(body.rows) and line > body.rows[-1].line + 1
            if score_as_header(index, raw, settings).starts_a_table or heads_another_table(
                cells, after_gap, last, keys
            ):
                body.end = index
                break
            if is_remark(cells, last.cells if last else model, keys, is_first=not last):
                _add_remark(body, line, raw)
                continue
            if all(cells[i] == "" for i in headed):
                body.remarks.append((line, ASIDE, ""))
                continue
        body.rows.append(Row(line, cells, raw, body.title))
    return body


def _last_specimen(body: Body, keys: KeyColumns) -> Row | None:
    """The last row that is not labelled as a summary; failing that, the last row."""
    recent = body.rows[:-_RECENT:-1]
    for row in recent:
        if not summary_label(cell_at(row.cells, keys.name)):
            return row
    return recent[0] if recent else None


def _add_remark(body: Body, line: int, raw: list[Cell]) -> None:
    """One that is neither a comment nor a footnote is the title of the rows below it."""
    text = tidy(" ".join(map(text_of, raw)))
    has_forces = states_force(raw) or is_row_of_numbers(raw)
    body.remarks.append((line, UNREAD if has_forces else REMARK, text))
    if not text.startswith((*_COMMENT, "#", "*")) and not summary_label(text):
        body.title = text


def _starts_with_digit(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit() or scan(cell) is not None


def heads_another_table(
    cells: list[Cell], after_gap: bool, last: Row | None, keys: KeyColumns
) -> bool:
    """In a row named as no specimen is: two headings, or words over the numbers after a gap."""
    texts = {at: text for at, cell in enumerate(cells) if (text := text_of(cell))}
    headings = [
        at
        for at, text in texts.items()
        if split_heading(text).unit or recognise_text(text) or summary_label(text) is Label.SURE
    ]
    if last is None or len(texts) < 2 or _named_like(cells, last.cells, keys):
        return False
    over_numbers = [at in texts for at in keys.numbers]
    all_words = after_gap and keys.name is not None and keys.force in texts
    return any(over_numbers) and (all_words or len(headings) >= (1 if after_gap else 2))


def is_remark(
    cells: list[Cell], model: list[Cell] | None, keys: KeyColumns, is_first: bool
) -> bool:
    """Whether a row without numbers is a title or a footnote, not a specimen that lacks them.

    `model` is a specimen's row nearby, if any has numbers.
    """
    first, *rest = (text_of(cell) for cell in cells if cell != "")
    if first.startswith(_COMMENT) or rest:
        return first.startswith(_COMMENT) or first.endswith(":")
    if (
        not keys.numbers
        or is_number(first)
        or (not is_first and summary_label(first) is Label.SURE)
    ):
        return False
    if keys.name is None:
        # Alone in its row, "slipped" is a force that cannot be read only if forces stand alone.
        return len(cells) > 1
    if cells[keys.name] == "" or model is None:
        return cells[keys.name] == "" or states_force(cells)
    plain_name = is_first and " " not in first and _DIGITS.search(first)
    return not (plain_name or _named_like(cells, model, keys))


def _named_like(cells: list[Cell], other: list[Cell], keys: KeyColumns) -> bool:
    """As "B-12" is like "A-3", and "Blasted" is not like "A"."""
    names = [cell_at(cells, keys.name), cell_at(other, keys.name)]
    pattern, other_pattern = (_DIGITS.sub("0", _LETTERS.sub("a", name)) for name in names)
    if not pattern or pattern != other_pattern:
        return False
    shorter, longer = sorted(map(len, names))
    return pattern != "a" or shorter > 2 or longer < 4


def strays_above(sheet: Sheet, layout: Layout, first: Row) -> list[int]:
    """The lines above the header that are named like a specimen, and have a force."""
    keys = key_columns_of(layout)
    above = zip(sheet.lines, sheet.rows[: layout.first], strict=False)
    return [
        line
        for line, row in above
        if is_number(cell_at(row, keys.force)) and _named_like(row, first.cells, keys)
        if _DIGITS.search(cell_at(row, keys.name))
    ]


def specimen_rows(
    body: Body, layout: Layout, account: SheetAccount, settings: Settings
) -> list[Row]:
    """The body without its remarks and statistics, which go into the account."""
    for line, fate, text in body.remarks:
        account.record(line, line, fate, text[:80])
    # A table of means has a deviation and a count in each of its rows.
    counts = layout.named("n") if layout.named("force_sd", "strength_sd") else []
    rows = [row for row in body.rows if all(row.cells[c.index] == "" for c in counts)]
    cells = [row.cells for row in rows]
    lines = [row.line for row in rows]
    skipped = skip_summaries(cells, lines, key_columns_of(layout), settings.decimal, account)
    return [row for row in body.rows if row.line not in skipped]


def is_shifted(row: Row, first: Row, layout: Layout, delimiter: str | None) -> bool:
    """Whether a row's length shows that its cells do not stand under their headers."""
    raw = row.raw
    width = len(layout.columns)
    if delimiter is None or len(raw) == width == len(first.raw):
        return False
    surplus = [text_of(cell) for cell in raw[width:] if cell != ""]
    last = max((c.index for c in layout.columns if c.kind != "text"), default=width)
    if delimiter == SPACES:
        return bool(surplus) or len(raw) <= last < width
    if delimiter != "," or surplus:
        return delimiter == "," or any(map(is_number, surplus))
    # Nothing is left over, but an unquoted 12,5 may have pushed a number into a column of text.
    pushed = is_number(cell_at(row.cells, last + 1))
    return pushed and len(raw) > len(first.raw) and not is_number(cell_at(first.cells, last + 1))
