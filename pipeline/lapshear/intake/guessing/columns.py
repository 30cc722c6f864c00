"""What each column of a specimen table holds, and in which unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from lapshear.campaign import NOMINAL
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import BLANK, IGNORE
from lapshear.intake.files.cells import Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.guessing.header_row import ANY_LOAD, identify, mapped_column
from lapshear.intake.guessing.two_row_headers import (
    heads_repeated_names,
    names_below,
    under_corner,
    with_own_name,
)
from lapshear.intake.layout.headers import (
    ColumnHead,
    counts_from_one,
    is_unit_row,
    number_columns,
    read_heads,
)
from lapshear.notation.header_units import Heading, bare_unit, split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK, Match, is_nominal, kinds, recognise_text
from lapshear.notation.numbers import scan
from lapshear.notation.units import find_unit, is_load_per_width, kind_of
from lapshear.notation.words import fold, quoted, stem, tidy, word_set

# In place of a column's name: it belongs to another group, or sums up the columns beside it.
ELSEWHERE, STATISTIC = "elsewhere", "statistic"
PER_WIDTH = "Multiply each by its specimen's width in a new column, headed with the force's unit."
_SAMPLE_ROWS = 50
# A row of units may stand this far below the names.
_HEADER_DEPTH = 3
_FEWEST_CYCLES = 100
_ALIKE = 3.0


# --- What the header says ---


@dataclass(frozen=True, kw_only=True)
class Column:
    """`name` is one of the product's columns, or None for an extra one of the user's.

    `units` are all that the header rows state, known or not. One that `holds_units` gives the
    unit of each row. One that `is_replicate` is read beside the others of its name.
    """

    head: ColumnHead
    header: str
    name: str | None = None
    rank: int = WEAK
    units: tuple[str, ...] = ()
    holds_units: bool = False
    is_replicate: bool = False

    @property
    def index(self) -> int:
        return self.head.index

    @property
    def unit(self) -> str:
        return self.units[0] if self.units else ""

    @property
    def kind(self) -> str:
        return kinds().get(self.name or "", "text")


@dataclass(frozen=True)
class Layout:
    """The header's rows are those from `first` up to `start`; its names stand at `line`.

    It was found at `top`. `starts_unnamed`: the first column has no header, and is not empty.
    """

    columns: tuple[Column, ...]
    line: int
    first: int
    top: int
    start: int
    starts_unnamed: bool
    has_replicates: bool = False

    def named(self, *names: str) -> list[Column]:
        return [column for column in self.columns if column.name in names]


def read_layout(
    sheet: Sheet, top: int, settings: Settings, earlier: Sequence[ColumnHead]
) -> Layout:
    """The layout under the header in row `top`, with headings above its names or units below."""
    if _is_a_row_of_results(sheet.rows[top], sheet.rows[top + 1 : top + 2]):
        width = max(map(len, sheet.rows[top : top + _SAMPLE_ROWS]))
        unnamed = tuple(Column(head=ColumnHead(index), header="") for index in range(width))
        return Layout(unnamed, sheet.lines[top], top, top, top, starts_unnamed=True)
    at, headings = names_below(sheet.rows, top)
    first = top
    if at == top > 0 and _may_be_headings(sheet.rows[top - 1], sheet.rows[top]):
        first, headings = top - 1, sheet.rows[top - 1]
    below = sheet.rows[at + 1 : at + 1 + _SAMPLE_ROWS]
    sample = next((row for row in below if number_columns(row)), [])
    width = len(sheet.rows[at]) if sheet.delimiter else max(map(len, [sheet.rows[at], *below]))
    lower = _rows_below_names(sheet.rows[at], below, sample, settings)
    start = at + 1 + len(lower)
    heads = read_heads([headings, sheet.rows[at], *lower], 1, sample, width, earlier)
    if not _heads_groups(headings, heads):
        first = top
    heads = under_corner(heads, below)
    columns = [_column(with_own_name(head), settings) for head in heads]
    columns = _with_unit_columns(columns, sheet.rows[start : start + _SAMPLE_ROWS])
    starts_unnamed = bool(columns and not columns[0].header and cell_at(sample, 0))
    return Layout(tuple(columns), sheet.lines[at], first, top, start, starts_unnamed)


def _is_a_row_of_results(row: list[Cell], below: list[list[Cell]]) -> bool:
    """A table has no header if its first row names nothing, and has numbers like the next one's."""
    pairs = [
        (scan(cell_at(row, at)), scan(cell_at(other, at)))
        for other in below
        for at in number_columns(row)
    ]
    are_alike = (
        a and b and a.unit == b.unit and are_near(a.readings[0], b.readings[0]) for a, b in pairs
    )
    is_named = any(recognise_text(text_of(cell)) for cell in row)
    return bool(pairs) and all(are_alike) and not is_named and not counts_from_one(row)


def are_near(one: float, other: float) -> bool:
    """As the failure loads of one table are."""
    return other / _ALIKE < one < other * _ALIKE


def _may_be_headings(above: list[Cell], names: list[Cell]) -> bool:
    return not any(scan(text_of(cell)) for cell in above) or heads_repeated_names(above, names)


def _heads_groups(above: list[Cell], heads: list[ColumnHead]) -> bool:
    """Whether the row above the names gives units or parts of names, and is no mere title."""
    gives = any(group_unit(head) or (head.above and not head.own) for head in heads)
    return gives or (not is_blank(above) and not any(head.above for head in heads))


def _rows_below_names(
    names: list[Cell], below: list[list[Cell]], sample: list[Cell], settings: Settings
) -> list[list[Cell]]:
    """The header's rows below its names. Settings between names and units are blanked."""
    lower: list[list[Cell]] = []
    for row in takewhile(lambda row: not number_columns(row), below[:_HEADER_DEPTH]):
        texts = [cell_at(row, i) if row[i : i + 1] != [n] else "" for i, n in enumerate(names)]
        if is_unit_row(texts, number_columns(sample)):
            return [*lower, row]
        lower.append(row if not lower and continues_header(texts, names, settings) else [])
    return [row for row in lower[:1] if row]


def continues_header(texts: list[str], names: list[Cell], settings: Settings) -> bool:
    """Whether a row holds the second halves of headers: "length (mm)" under "Overlap"."""
    joined = [f"{top} {text}" for top, text in zip(names, texts, strict=True) if text]
    matches = [identify(text, split_heading(text), settings) for text in joined]
    numeric = any(match and kinds().get(match.column, "text") != "text" for match in matches)
    return numeric and not any(map(scan, texts))


def group_unit(head: ColumnHead) -> str:
    """ "Dimensions (in)" spans to the right. The title "Tested on the 100 kN" gives no unit."""
    if find_unit(head.group):
        return bare_unit(head.group)
    return split_heading(head.group).unit_text if head.group.endswith((")", "]")) else ""


def _column(head: ColumnHead, settings: Settings) -> Column:
    text = tidy(f"{head.own} {head.below}") or head.above
    if (identified := _identified(head, text, settings)) is None:
        return Column(head=head, header=text)
    match, heading = identified
    if match.column not in (*kinds(), IGNORE):
        return Column(head=head, header=match.column)
    units = _stated_units(head, heading, match)
    units = _with_set_units(units, head, text, match, settings)
    return Column(head=head, header=text, name=match.column, rank=match.rank, units=tuple(units))


def _identified(head: ColumnHead, text: str, settings: Settings) -> tuple[Match, Heading] | None:
    """The column that the header names, and the spelling that does so."""
    spellings = [text, head.below]
    if head.above and head.above != text:
        # "Adhesive" over "Thickness" is the bondline, so the longer reading is tried first.
        spellings.insert(0, f"{head.above} {text}")
    for spelling in filter(None, spellings):
        heading = split_heading(spelling)
        unit = heading.unit_text or head.stated_unit or group_unit(head)
        match = identify(spelling, replace(heading, unit_text=unit), settings)
        if match and (spelling == text or kinds().get(match.column) != "text" or not head.own):
            return match, heading
    return None


def _stated_units(head: ColumnHead, heading: Heading, match: Match) -> list[str]:
    """Those of the name and the row of units; else what may be one; else that of the group."""
    if units := [unit for unit in (heading.unit_text, head.unit) if unit]:
        return units
    if match.doubt:
        return [match.doubt]
    of_group = group_unit(head)
    return [of_group] if kind_of(of_group) == kinds().get(match.column, "text") else []


def _with_set_units(
    units: list[str], head: ColumnHead, text: str, match: Match, settings: Settings
) -> list[str]:
    """What campaign.yaml sets for the column or its kind; failing that, the unit that is lent."""
    kind = kinds().get(match.column, "text")
    setting = (mapped_column(text, settings) or Heading("")).unit_text or settings.units.get(
        match.column
    )
    if setting and (match.rank == CHOSEN or kind != "text"):
        # The setting stands in for a unit that is unknown, but does not overrule a known one.
        return [
            *(unit for unit in units if kind_of(unit) == kind or is_load_per_width(unit)),
            setting,
        ]
    if units:
        return units
    if kind in settings.units:
        return [settings.units[kind]]
    return [head.lent] if kind_of(head.lent) == kind else []


def _with_unit_columns(columns: list[Column], rows: list[list[Cell]]) -> list[Column]:
    """Marks those that give the unit of the number before them, or of any that lacks one."""
    numeric = [column for column in columns if column.kind != "text"]
    for other in list(columns):
        labelled = fold(other.header) in word_set("headers", "unit_columns")
        if other.name or (other.header and not labelled):
            continue
        unit_kinds = {kind_of(text) for row in rows if (text := cell_at(row, other.index))}
        if not unit_kinds or (None in unit_kinds and not labelled):
            continue
        if any(
            c.index == other.index - 1 or (c.kind in unit_kinds and not c.units) for c in numeric
        ):
            columns[other.index] = replace(other, holds_units=True)
    return columns


# --- Headers whose meaning depends on the other headers or on their cells ---


def _rivals(column: Column, layout: Layout) -> list[Column]:
    return [other for other in layout.named(column.name or "") if other is not column]


def charge_is_a_batch(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """French for a load, and German for a batch."""
    german = any(fold(other.header) in ("breite", "probe") for other in layout.columns)
    if (
        column.name
        and fold(column.header) == "charge"
        and not column.units
        and (german or _rivals(column, layout))
    ):
        return replace(column, name="batch", rank=WEAK)
    return None


def n_counts_the_rows(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Without a deviation beside it, 1, 2, 3 numbers the specimens."""
    counting = cells[:3] == ["1", "2", "3"][: max(len(cells), 2)]
    if column.name != "n" or not counting or layout.named("force_sd", "strength_sd"):
        return None
    if layout.named("specimen"):
        return replace(column, name=None, header="replicate")
    return replace(column, name="specimen", rank=WEAK)


def n_counts_cycles(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Without a deviation beside it, an "N" that runs into the hundreds counts no specimens."""
    counts = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12]
    bare = fold(column.header) == "n" and not layout.named("force_sd", "strength_sd")
    return replace(column, name=None) if bare and max(counts, default=0) >= _FEWEST_CYCLES else None


def sample_names_the_series(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Where "Sample" repeats, and "No." beside it tells the specimens apart."""
    outranks = any(other.rank < column.rank for other in _rivals(column, layout))
    if column.name == "specimen" and outranks and len(set(cells)) <= len(cells) / 2:
        return replace(column, name=None)
    return None


def cells_name_specimens(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """ "Specimen 1" and "Specimen 2" are identifiers, whatever heads them."""
    if column.name or layout.named("specimen") or not 1 < len(cells) == len(set(cells)):
        return None
    matches = (recognise_text(" ".join(stem(cell))) for cell in cells)
    are_names = all(match and match.column == "specimen" for match in matches)
    return replace(column, name="specimen", rank=WEAK) if are_names else None


def deviation_follows_its_mean(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """A deviation without a unit has that of its mean."""
    means = layout.named("force") or layout.named("strength")
    if column.name != "force_sd" or column.units or not means:
        return None
    before = [c for c in layout.named("force", "strength") if c.index == column.index - 1]
    mean = before[0] if before and "force" not in fold(column.header) else means[0]
    return replace(column, name=f"{mean.name}_sd", units=mean.units)


def unit_of_another_kind(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """ "Load (%)", or "L at Fmax" in mm, is an extra column, unless the table needs it."""
    kind = kind_of(column.units[0] if column.units else column.head.cell_unit)
    needed = column.name in ("overlap", "width", "force", "thickness", "bondline")
    if kind and column.kind not in ("text", kind) and (_rivals(column, layout) or not needed):
        return replace(column, name=None)
    return None


# A rule gets a column, the layout that it is part of, and its first cells.
Rule = Callable[[Column, Layout, list[str]], Column | None]
RULES: tuple[Rule, ...] = (
    charge_is_a_batch,
    n_counts_the_rows,
    n_counts_cycles,
    sample_names_the_series,
    cells_name_specimens,
    deviation_follows_its_mean,
    unit_of_another_kind,
)


def reinterpret(layout: Layout, rows: list[list[Cell]]) -> Layout:
    columns = list(layout.columns)
    for column in (c for c in layout.columns if (c.name or not c.index) and c.rank != CHOSEN):
        cells = [text for row in rows if (text := cell_at(row, column.index))]
        changed = (ruled for rule in RULES if (ruled := rule(column, layout, cells)))
        columns[column.index] = next(changed, column)
    return replace(layout, columns=tuple(columns))


# --- Several headers for one column, or none ---


def contenders(layout: Layout) -> dict[str, list[Column]]:
    """For each column the headers of the best rank. A nominal size stays beside a measured one."""
    nominal = [column for column in layout.columns if _is_nominal_size(column)]
    others = [column for column in layout.columns if not _is_nominal_size(column)]
    best: dict[str, list[Column]] = {}
    for column in [*sorted(others, key=lambda column: -column.rank), *nominal]:
        if column.name is None or column.name in (IGNORE, ELSEWHERE, STATISTIC):
            continue
        name = column.name
        if _is_nominal_size(column) and not all(map(_is_nominal_size, _rivals(column, layout))):
            name = NOMINAL + name
        leaders = best.setdefault(name, [])
        is_rival = leaders and column.rank == leaders[0].rank and column.kind != "text"
        if not leaders or is_rival or column.is_replicate:
            leaders.append(column)
    return best


def _is_nominal_size(column: Column) -> bool:
    return column.kind == "length" and column.rank != CHOSEN and is_nominal(column.header)


def missing_columns(
    layout: Layout, settings: Settings, stated: set[str], *, has_exports: bool
) -> list[str]:
    """The required columns that neither the table, nor the text around it, nor `defaults` gives."""
    present = {column.name for column in layout.columns} | settings.defaults.keys() | stated
    missing = [name for name in ("overlap", "width") if name not in present]
    if len(missing) == 2 and not has_exports and _is_without_sizes(layout, present):
        return []
    if not present & ANY_LOAD and not (has_exports and "specimen" in present):
        missing.append("force")
    return missing


def _is_without_sizes(layout: Layout, present: set[str | None]) -> bool:
    """Strengths alone or forces alone, with no unknown column of lengths that could be a size."""
    has_lengths = any(kind_of(column.head.stated_unit) == "length" for column in _unknown(layout))
    return present & ANY_LOAD in ({"force"}, {"strength"}) and not has_lengths


def _unknown(layout: Layout) -> list[Column]:
    return [column for column in layout.columns if not column.name and column.header]


def remedy_for_missing(name: str, layout: Layout) -> str:
    unknown = _unknown(layout)
    per_width = [c.header for c in unknown if is_load_per_width(c.head.stated_unit)]
    if name == "force" and per_width:
        return f"'{per_width[0]}' is a load per width. {PER_WIDTH}"
    fitting = [c.header for c in unknown if kind_of(c.head.stated_unit) == kinds()[name]]
    header = quoted(fitting[0]) if len(fitting) == 1 else BLANK
    remedy = f"Add it, or name its header in campaign.yaml with `columns: {{{header}: {name}}}`"
    remedy += "." if name == "force" else f", or give `defaults: {{{name}: {BLANK} mm}}`."
    if unknown:
        remedy += f" Headers not recognised: {', '.join(c.header[:40] for c in unknown[:12])}."
    return remedy


def remedy_for_one_of_several(column: Column) -> str:
    choice = f"`columns: {{{quoted(column.header)}: {column.name}}}`"
    return f"If only one does, name it, as with {choice}."
