"""Which rows under a header are specimens, and which are statistics, remarks or another header."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from operator import attrgetter

from lapshear.intake.account import UNREAD, Fate, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.files import limits
from lapshear.intake.files.cells import SPACES, Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.guessing.columns import Layout
from lapshear.intake.guessing.header_row import score_as_header
from lapshear.intake.guessing.stated_sizes import StatedSize, stated_sizes, states_only_sizes
from lapshear.intake.layout.captions import is_row_of_numbers, states_force
from lapshear.intake.layout.summary_rows import KeyColumns, find_summaries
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


@dataclass(frozen=True)
class Context:
    """The last title above some rows, and the sizes that were stated up to there."""

    title: str = ""
    sizes: dict[str, StatedSize] = field(default_factory=dict)

    def under(self, title: str) -> "Context":
        return self if title and states_only_sizes(title) else replace(self, title=title)


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` are as many as the headers, `raw` as many as typed."""

    line: int
    cells: list[Cell]
    raw: list[Cell]
    context: Context


@dataclass
class Body:
    """The rows under one header. `end` is the index of the next header, if there is one.

    `context` is that below its last row.
    """

    context: Context
    rows: list[Row] = field(default_factory=list)
    remarks: list[tuple[int, Fate, str]] = field(default_factory=list)
    end: int | None = None

    def between(self, first: int, last: int) -> list[Row]:
        start = bisect_left(self.rows, first, key=attrgetter("line"))
        return self.rows[start : bisect_right(self.rows, last, key=attrgetter("line"))]


def key_columns_of(layout: Layout) -> KeyColumns:
    def best(*names: str) -> int | None:
        column = max(layout.named(*names), key=lambda one: one.rank, default=None)
        return column.index if column else None

    name = best("specimen") if layout.named("specimen") or not layout.starts_unnamed else 0
    force = best("force") if layout.named("force") else best("strength")
    required = layout.named("overlap", "width", "force", "strength")
    if layout.has_replicates:
        required = [c for c in required if c.kind == "length" or c.index == force]
        name = 0 if name is None and layout.columns[0].kind == "text" else name
    return KeyColumns(
        name=name,
        force=force,
        numbers=[column.index for column in layout.columns if column.kind != "text"],
        required=[column.index for column in required],
        has_sizes=bool(layout.named("overlap", "width")),
    )


def read_body(sheet: Sheet, layout: Layout, settings: Settings, context: Context) -> Body:
    body = Body(context)
    keys = key_columns_of(layout)
    width = len(layout.columns)
    headed = [column.index for column in layout.columns if column.header]
    ahead = sheet.rows[layout.start : layout.start + limits.HEADER_ROWS]
    model = next((row for row in ahead if any(scan(cell_at(row, i)) for i in keys.numbers)), None)
    for index in range(layout.start, len(sheet.rows)):
        raw = sheet.rows[index]
        line = sheet.lines[index]
        cells = raw if len(raw) == width else (raw + [""] * width)[:width]
        after_gap = bool(body.rows) and line > body.rows[-1].line + 1
        if layout.start > layout.top and raw == sheet.rows[layout.top]:
            body.end = index
            break
        if (after_gap or not body.rows) and _names_a_size(raw, line):
            _add_remark(body, line, raw)
            continue
        if not any(_starts_with_digit(cells[i]) for i in keys.numbers):
            if is_blank(cells):
                continue
            last = _last_specimen(body, keys)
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
        body.rows.append(Row(line, cells, raw, body.context))
    return body


def _names_a_size(row: list[Cell], line: int) -> bool:
    """As "Overlap (mm); 25" does, whose number may stand right under the forces."""
    first = next((text_of(cell) for cell in row if cell != ""), "")
    match = recognise_text(first.rstrip(":= "))
    return match is not None and match.column in stated_sizes(row, line)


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
    if sizes := stated_sizes(raw, line):
        body.context = replace(body.context, sizes=body.context.sizes | sizes)
    is_title = not text.startswith((*_COMMENT, "#", "*")) and not summary_label(text)
    if is_title and not _names_a_size(raw, line):
        body.context = body.context.under(text)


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


def summary_rows(
    rows: list[Row], layout: Layout, settings: Settings
) -> dict[int, tuple[Fate, str]]:
    """As `find_summaries`. A row without a force is judged by its strength."""

    def find(rows: list[Row], keys: KeyColumns) -> dict[int, tuple[Fate, str]]:
        lines = [row.line for row in rows]
        return find_summaries([row.cells for row in rows], lines, keys, settings.decimal)

    # A table of means has a deviation and a count in each of its rows.
    counts = layout.named("n") if layout.named("force_sd", "strength_sd") else []
    rows = [row for row in rows if all(row.cells[c.index] == "" for c in counts)]
    keys = key_columns_of(layout)
    found = find(rows, keys)
    forceless = {row.line for row in rows if not cell_at(row.cells, keys.force)} - found.keys()
    if forceless and layout.named("force") and (strengths := layout.named("strength")):
        by_strength = find(rows, replace(keys, force=strengths[0].index))
        found |= {line: by_strength[line] for line in forceless & by_strength.keys()}
    return found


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
