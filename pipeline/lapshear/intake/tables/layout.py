"""What each column of a specimen table holds, and in which unit."""

import re
from dataclasses import dataclass, replace

from lapshear.intake.cells.sheets import Cell, Sheet, text_of
from lapshear.intake.documents.settings import IGNORE, Settings
from lapshear.intake.notation.column_names import CHOSEN, WEAK, kinds
from lapshear.intake.notation.headings import Heading, bare_unit, is_bracketed, split_heading
from lapshear.intake.notation.numbers import scan
from lapshear.intake.notation.units import find_unit
from lapshear.intake.notation.words import fold, tidy, word_set
from lapshear.intake.tables.locate import chosen, identify

_SAMPLE = 50
# A unit that a title gives for the whole table: "Loads in kN", "(inches)". Not "50 kN load cell".
_ANNOUNCED = re.compile(r"(?:\b(?:in|en|em|units?:?|einheit:?) +|[(\[])([^\W\d]+)\b", re.I)


@dataclass(frozen=True, kw_only=True)
class Column:
    """`name` is one of the product's columns, or None for a further one of the user's.

    `units` are all that the header rows state, known or not. `announced` is a unit that only a
    title mentions, and `unit_index` a column that holds the unit of each row.
    """

    index: int
    header: str
    name: str | None = None
    rank: int = WEAK
    units: tuple[str, ...] = ()
    announced: str = ""
    unit_index: int | None = None

    @property
    def kind(self) -> str:
        return kinds()[self.name] if self.name else "text"


@dataclass(frozen=True)
class Layout:
    """`start` is the index of the first row below the header; `width` is the header's length."""

    columns: tuple[Column, ...]
    line: int
    start: int
    width: int

    def named(self, *names: str) -> list[Column]:
        return [column for column in self.columns if column.name in names]


def read_layout(sheet: Sheet, index: int, settings: Settings) -> Layout:
    """The layout under the header at `index`, with a row of groups above or of units below."""
    header = [tidy(text_of(cell)) for cell in sheet.rows[index]]
    sample = sheet.rows[index + 1 : index + 1 + _SAMPLE]
    width = len(header) if sheet.delimiter else max([len(header), *map(len, sample)])
    above = _padded(sheet.rows[index - 1] if index else [], width)
    if any(scan(text) for text in above):
        above = [""] * width
    header = _padded(sheet.rows[index], width)
    start, below, units = index + 1, [""] * width, [""] * width
    for offset, row in enumerate(sample[:3]):
        texts = ["" if t == h else t for t, h in zip(_padded(row, width), header, strict=True)]
        if _is_unit_row(texts):
            start, units = index + offset + 2, texts
            break
        if offset == 0 and _continues_header(texts, header, settings):
            start, below = index + 2, texts
        elif any(texts):
            break
    groups = _groups(above)
    columns = [
        _column(i, (above[i], header[i], below[i]), bare_unit(units[i]), groups[i], settings)
        for i in range(width)
    ]
    titles = " ".join(
        text_of(cell) for row in sheet.rows[max(0, index - 10) : index] for cell in row
    )
    columns = [_with_announced(column, titles) for column in columns if column.name != IGNORE]
    columns = _with_unit_columns(columns, sheet.rows[start : start + _SAMPLE])
    return Layout(tuple(columns), sheet.lines[index], start, width)


def _padded(row: list[Cell], width: int) -> list[str]:
    return ([tidy(text_of(cell)) for cell in row] + [""] * width)[:width]


def _is_unit_row(texts: list[str]) -> bool:
    filled = [text for text in texts if bare_unit(text)]
    units = sum(bool(find_unit(bare_unit(text))) or is_bracketed(text) for text in filled)
    numbers = any((number := scan(text)) and not number.unit for text in filled)
    return units > 0 and 2 * units >= len(filled) - 1 and not numbers


def _continues_header(texts: list[str], header: list[str], settings: Settings) -> bool:
    """Whether a row holds the second halves of headers: "length (mm)" under "Overlap"."""
    if any(scan(text) for text in texts):
        return False
    joined = [f"{top} {text}" for top, text in zip(header, texts, strict=True) if text]
    matches = [identify(text, split_heading(text), settings) for text in joined]
    return any(match and kinds().get(match.column, "text") != "text" for match in matches)


def _groups(above: list[str]) -> list[str]:
    """For each column, the unit of the group over it: "Dimensions (in)" spans to the right."""
    units, unit = [], ""
    for text in above:
        if text:
            # Only in brackets: the title "Tested on the 100 kN" gives no column its unit.
            bracketed = split_heading(text).unit_text if text.endswith((")", "]")) else ""
            unit = bare_unit(text) if find_unit(text) else bracketed
        units.append(unit)
    return units


def _column(
    index: int, stack: tuple[str, str, str], unit: str, group_unit: str, settings: Settings
) -> Column:
    above, own, below = stack
    text = tidy(f"{own} {below}") or above
    match = None
    # "Adhesive" over "Thickness" is the bondline, so the longer reading is tried first.
    for spelling in (f"{above} {text}" if above and above != text else "", text, below):
        heading = split_heading(spelling)
        known = heading if heading.unit_text else replace(heading, unit_text=unit or group_unit)
        if spelling and (match := identify(spelling, known, settings)):
            if spelling != text and kinds().get(match.column) == "text" and own:
                match = None
                continue
            break
    if match is None or (match.column not in kinds() and match.column != IGNORE):
        return Column(index=index, header=match.column if match else text)
    kind = kinds().get(match.column, "text")
    stated = [found for found in (heading.unit_text, unit) if found]
    if match.doubt and not stated:
        stated = [match.doubt]
    if not stated and (group := find_unit(group_unit)) and group.kind == kind:
        stated = [group_unit]
    target = chosen(text, settings) or Heading("")
    setting = target.unit_text or settings.units.get(match.column)
    if setting and (match.rank == CHOSEN or kind != "text"):
        # The setting stands in for a unit that is unknown, but does not overrule a known one.
        stated = [*(u for u in stated if (found := find_unit(u)) and found.kind == kind), setting]
    elif not stated and kind in settings.units:
        stated = [settings.units[kind]]
    return Column(index=index, header=text, name=match.column, rank=match.rank, units=(*stated,))


def _with_announced(column: Column, titles: str) -> Column:
    if not column.units:
        for word in _ANNOUNCED.findall(titles):
            if (unit := find_unit(word)) and unit.kind == column.kind and unit.factor != 1:
                return replace(column, announced=word)
    return column


def _with_unit_columns(columns: list[Column], rows: list[list[Cell]]) -> list[Column]:
    """Hand each column of units to the number before it, or to all of its kind that lack one."""
    for source in list(columns):
        labelled = fold(source.header) in word_set("headers", "unit_columns")
        if source.name or (source.header and not labelled):
            continue
        texts = [text_of(row[source.index]) for row in rows if source.index < len(row)]
        found = {unit.kind if (unit := find_unit(text)) else None for text in texts if text}
        if not found or (None in found and not labelled):
            continue
        served = [
            column
            for column in columns
            if column.kind != "text"
            and (column.index == source.index - 1 or (column.kind in found and not column.units))
            and (column.unit_index is None or column.index == source.index - 1)
        ]
        if found - {None} or any(column.index == source.index - 1 for column in served):
            columns = [
                replace(column, unit_index=source.index) if column in served else column
                for column in columns
                if column is not source or not served
            ]
    return columns
