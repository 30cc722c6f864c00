"""What each column of a specimen table holds, and in which unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from lapshear.campaign import NOMINAL
from lapshear.intake.documents.campaign_yaml import IGNORE, Settings
from lapshear.intake.files.cells import Cell, Sheet, cell_at, is_blank, text_of
from lapshear.intake.layout.headers import ColumnHead, is_unit_row, number_columns, read_heads
from lapshear.intake.tables.header_row import LOADS, identify, mapped_column
from lapshear.notation.header_units import Heading, bare_unit, split_heading
from lapshear.notation.known_columns import CHOSEN, WEAK, Match, is_nominal, kinds
from lapshear.notation.numbers import is_number, scan
from lapshear.notation.units import find_unit, kind_of
from lapshear.notation.words import fold, quoted, tidy, word_set

_SAMPLE_ROWS = 50
# A row of units may stand this far below the names.
_HEADER_DEPTH = 3
_FEWEST_CYCLES = 100


# --- What the header says ---


@dataclass(frozen=True, kw_only=True)
class Column:
    """`name` is one of the product's columns, or None for an extra one of the user's.

    `units` are all that the header rows state, known or not. `unit_index` is a column that holds
    the unit of each row.
    """

    head: ColumnHead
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


def read_layout(sheet: Sheet, at: int, settings: Settings, earlier: Sequence[ColumnHead]) -> Layout:
    """The layout under the names in row `at`, with a row of groups above or of units below."""
    below = sheet.rows[at + 1 : at + 1 + _SAMPLE_ROWS]
    sample = next((row for row in below if number_columns(row)), [])
    width = len(sheet.rows[at]) if sheet.delimiter else max(map(len, [sheet.rows[at], *below]))
    lower = _rows_below_names(sheet.rows[at], below, sample, settings)
    start = at + 1 + len(lower)
    has_text_above = at > 0 and not any(scan(text_of(cell)) for cell in sheet.rows[at - 1])
    first = at - 1 if has_text_above else at
    heads = read_heads(sheet.rows[first : at + 1] + lower, at - first, sample, width, earlier)
    columns = [_column(head, settings) for head in heads]
    if not _heads_groups(sheet.rows[first], heads):
        first = at
    columns = _with_unit_columns(columns, sheet.rows[start : start + _SAMPLE_ROWS])
    starts_unnamed = bool(columns and not columns[0].header and cell_at(sample, 0))
    return Layout(tuple(columns), sheet.lines[at], first, start, starts_unnamed)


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
        return [*(unit for unit in units if kind_of(unit) == kind), setting]
    if units:
        return units
    if kind in settings.units:
        return [settings.units[kind]]
    return [head.lent] if kind_of(head.lent) == kind else []


def _with_unit_columns(columns: list[Column], rows: list[list[Cell]]) -> list[Column]:
    """Hand each column of units to the number before it, or to all of its kind that lack one."""
    for of_units in list(columns):
        labelled = fold(of_units.header) in word_set("headers", "unit_columns")
        if of_units.name or (of_units.header and not labelled):
            continue
        unit_kinds = {kind_of(text) for row in rows if (text := cell_at(row, of_units.index))}
        if not unit_kinds or (None in unit_kinds and not labelled):
            continue
        for column in columns:
            lacks = column.kind in unit_kinds and not column.units and column.unit_index is None
            if column.kind != "text" and (lacks or column.index == of_units.index - 1):
                columns[column.index] = replace(column, unit_index=of_units.index)
    return columns


# --- Headers whose meaning depends on the other headers or on their cells ---


def _rivals(column: Column, layout: Layout) -> list[Column]:
    return [other for other in layout.named(column.name or "") if other is not column]


def charge_is_a_batch(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """French for a load, and German for a batch."""
    german = any(fold(other.header) in ("breite", "probe") for other in layout.columns)
    if fold(column.header) == "charge" and not column.units and (german or _rivals(column, layout)):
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


def deviation_follows_its_mean(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """A deviation without a unit has that of its mean."""
    means = layout.named("force") or layout.named("strength")
    if column.name != "force_sd" or column.units or not means:
        return None
    before = [c for c in layout.named("force", "strength") if c.index == column.index - 1]
    mean = before[0] if before and "force" not in fold(column.header) else means[0]
    return replace(column, name=f"{mean.name}_sd", units=mean.units, unit_index=mean.unit_index)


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
    deviation_follows_its_mean,
    unit_of_another_kind,
)


def reinterpret(layout: Layout, rows: list[list[Cell]]) -> Layout:
    columns = list(layout.columns)
    for column in (c for c in layout.columns if c.name and c.rank != CHOSEN):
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
        if column.name is None or column.name == IGNORE:
            continue
        name = column.name
        if _is_nominal_size(column) and not all(map(_is_nominal_size, _rivals(column, layout))):
            name = NOMINAL + name
        leaders = best.setdefault(name, [])
        if not leaders or (column.rank == leaders[0].rank and column.kind != "text"):
            leaders.append(column)
    return best


def _is_nominal_size(column: Column) -> bool:
    return column.kind == "length" and column.rank != CHOSEN and is_nominal(column.header)


def missing_columns(layout: Layout, settings: Settings, *, has_exports: bool) -> list[str]:
    """The required columns that neither the table nor `defaults` gives."""
    present = {column.name for column in layout.columns} | settings.defaults.keys()
    missing = [name for name in ("overlap", "width") if name not in present]
    if len(missing) == 2 and not has_exports and _is_without_sizes(layout, present):
        return []
    if not present & LOADS and not (has_exports and "specimen" in present):
        missing.append("force")
    return missing


def _is_without_sizes(layout: Layout, present: set[str | None]) -> bool:
    """Strengths alone or forces alone, with no unknown column of lengths that could be a size."""
    unknown = (column for column in layout.columns if not column.name and column.header)
    has_lengths = any(kind_of(column.head.stated_unit) == "length" for column in unknown)
    return present & LOADS in ({"force"}, {"strength"}) and not has_lengths


def remedy_for_missing(name: str, layout: Layout) -> str:
    unknown = [column for column in layout.columns if not column.name and column.header]
    transposed = layout.named(*kinds()) and any(is_number(c.header) for c in unknown)
    fitting = [c.header for c in unknown if kind_of(c.head.stated_unit) == kinds()[name]]
    mapping = f"{quoted(fitting[0] if fitting else 'its header')}: {name}"
    remedy = f"Add it, or name it in campaign.yaml with `columns: {{{mapping}}}`"
    remedy += "." if name == "force" else f", or give `defaults: {{{name}: 25 mm}}`."
    if (name == "force" and len(fitting) > 1) or transposed:
        remedy += " Each specimen needs a row of its own."
    if unknown:
        remedy += f" Headers not recognised: {', '.join(c.header[:40] for c in unknown[:12])}."
    return remedy
