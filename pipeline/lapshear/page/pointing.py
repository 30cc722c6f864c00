"""What the user points at in a sheet, as changes to that sheet's entries of `read`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

from lapshear.campaign import EXTRA, GROUP
from lapshear.errors import InputError, Problem
from lapshear.intake.account import SheetAccount
from lapshear.intake.described.rest import headers_above, unit_above
from lapshear.intake.entries import BLANK, IGNORE, LOADS, UNIT, Entry, Meaning
from lapshear.intake.exports.traces import channel_meaning
from lapshear.intake.files.addresses import CellRange
from lapshear.intake.files.cells import Sheet, cell_at, is_blank
from lapshear.intake.layout.headers import counts_from_one, number_columns
from lapshear.intake.tables.reader import Part
from lapshear.intake.tables.sheets import transposed
from lapshear.notation.header_units import split_heading
from lapshear.notation.units import is_value, kind_of
from lapshear.notation.words import says, stem
from lapshear.page.menus import chosen, load_in

LAYOUTS = {
    "rows": "a specimen in each row",
    "groups": "loads, with a group in each column",
    "replicates": "loads, with a group in each row",
    "columns": "a specimen in each column",
    "curve": "the readings of a curve",
}
_SAMPLE_ROWS = 50


@dataclass(frozen=True)
class Pointing:
    """Each method gives the sheet's entries after one choice. It raises InputError."""

    file: str
    sheet: Sheet
    entries: Sequence[Entry]

    def _part(self, entry: Entry) -> Part:
        sheet = transposed(self.sheet, self.file) if entry.transposed else self.sheet
        return Part(entry, sheet, SheetAccount(self.file), entry.span.top - 1)

    def _header(self, entry: Entry, column: int) -> str:
        """With the unit of a row of units."""
        part = self._part(entry)
        name = headers_above(part).get(column) or f"column {entry.column_name(column)}"
        unit = unit_above(part, column, [])
        return name if not unit or split_heading(name).unit_text else f"{name} ({unit})"

    # --- The menus ---

    def with_unit(self, unit: str) -> list[Entry]:
        """For the loads of a reading that was offered without one."""

        def filled(meaning: Meaning) -> Meaning:
            return load_in(unit) if lacks_unit(meaning) else meaning

        return [
            replace(e, columns={c: filled(m) for c, m in e.columns.items()}) for e in self.entries
        ]

    def with_meaning(self, column: int, name: str, unit: str, is_row: bool) -> list[Entry]:
        """`column` is a row of the sheet where `is_row`."""
        own = [entry for entry in self.entries if entry.transposed == is_row]
        if not own:
            raise _refusal("no cells are read yet", "Select the cells of the specimens first.")
        naming = [e for e in own if e.columns.get(column, Meaning(IGNORE)).name != IGNORE]
        current = naming[0].columns[column] if naming else None
        meaning = chosen(name, unit, self._header(own[0], column), current)
        was_load = current is not None and current.name in LOADS
        if meaning.name in LOADS and not was_load and own[0].named(meaning.name):
            entries = self._with_further_load(own, column, meaning)
        else:
            # A column that ceases to be one group's loads serves all the others.
            to_change = own if not naming or (was_load and meaning.name not in LOADS) else naming
            entries = [
                _with(entry, column, meaning) if entry in to_change else entry for entry in own
            ]
            entries = [entry for entry in entries if entry.named(*LOADS)] or entries
        entries += [entry for entry in self.entries if entry not in own]
        has_blanks = any(one.unit == BLANK for e in entries for one in e.columns.values())
        return replace(self, entries=entries).with_unit(meaning.unit) if has_blanks else entries

    def _with_further_load(
        self, entries: list[Entry], column: int, meaning: Meaning
    ) -> list[Entry]:
        """Columns that are named alike are replicates. Others are groups, and are not pooled."""
        first = entries[0]
        theirs = self._header(first, first.named(meaning.name)[0])
        ours = self._header(first, column)
        meaning = replace(
            meaning, unit=meaning.unit or first.columns[first.named(meaning.name)[0]].unit
        )
        is_unnamed = ours.startswith("column ")
        if first.holds == "curve" or is_unnamed or stem(ours) == stem(theirs):
            return [_with(entry, column, meaning) for entry in entries]
        entries = [_without(entry, column) for entry in entries]
        blocks = {entry.span.top: entry for entry in reversed(entries)}.values()
        new = [
            replace(
                _with(_without(e, *e.named(*LOADS)), column, meaning),
                exclude={},
                set=e.set | _group(ours),
            )
            for e in reversed(blocks)
        ]
        return [*(replace(entry, set=_group(theirs) | entry.set) for entry in entries), *new]

    # --- A range ---

    def with_range(self, cells: CellRange, layout: str, unit: str, group: str) -> list[Entry]:
        """It takes the place of any entry that reads a load in it."""
        if layout not in LAYOUTS:
            raise _refusal("that is no layout", "Choose one from the menu.")
        entry = Entry(
            file=self.file,
            sheet=self.sheet.name,
            cells=cells,
            transposed=layout == "columns",
            holds="curve" if layout == "curve" else "table",
            set={GROUP: group} if group else {},
        )
        entry = self._without_header(entry)
        meanings, free = self._meanings(entry)
        is_all_loads = layout in ("groups", "replicates")
        loads = [at for at, one in meanings.items() if one.name in LOADS]
        loads = [*loads, *free] if is_all_loads else loads or free[-1:]
        if not loads:
            raise _refusal(f"the cells {cells} hold no loads", "Select them with the others.")
        for at in loads:
            stated = split_heading(self._header(entry, at)).unit_text
            meanings[at] = load_in(unit or (stated if kind_of(stated) else ""))
        entry = replace(entry, columns=dict(sorted(meanings.items())))
        new = [entry]
        if layout == "groups" and not (group and len(loads) == 1):
            new = [
                replace(
                    _without(entry, *set(loads) - {at}), set=_group(self._header(entry, at), group)
                )
                for at in sorted(loads)
            ]
        if layout == "replicates" and (names := entry.named("specimen")):
            new = [_with(entry, names[0], Meaning(EXTRA + "Series"))]
        kept = [e for e in self.entries if not e.ignore and not _reads_a_load_in(e, cells)]
        return [*kept, *new]

    def _without_header(self, entry: Entry) -> Entry:
        def is_header(pair: tuple[int, list]) -> bool:
            row = pair[1][entry.span.left - 1 : entry.span.right]
            return not number_columns(row) or counts_from_one(row)

        if (first := next(dropwhile(is_header, self._part(entry).rows()), None)) is None:
            raise _refusal(
                f"the cells {entry.cells} hold no numbers", "Select the specimens' cells."
            )
        span = replace(entry.span, top=first[0])
        return replace(entry, cells=span.transposed() if entry.transposed else span)

    def _meanings(self, entry: Entry) -> tuple[dict[int, Meaning], list[int]]:
        """By their headers; and the columns of numbers that those do not explain."""
        rows = [row for _, row in islice(self._part(entry).rows(), _SAMPLE_ROWS)]
        meanings, free = {}, []
        for at in range(entry.span.left, (entry.span.right or max(map(len, rows))) + 1):
            cells = [cell for row in rows if (cell := cell_at(row, at - 1))]
            header = self._header(entry, at)
            if cells:
                meanings[at] = _by_header(header, entry.holds == "curve")
                is_numeric = 2 * sum(map(is_value, cells)) > len(cells) and not counts_from_one(
                    cells
                )
                is_open = meanings[at] in (Meaning(EXTRA + header), Meaning(IGNORE))
                free += [at] if is_numeric and is_open else []
        return meanings, free

    # --- Rows that do not count ---

    def _pointed_at(self, cells: CellRange) -> Iterator[tuple[int, int, int | None]]:
        """The place of each entry, and its row. With a column, only one of the row's specimens."""
        is_on_loads = any(_reads_a_load_in(entry, cells) for entry in self.entries)
        for place, entry in enumerate(self.entries):
            span = cells.transposed() if entry.transposed else cells
            loads = entry.named("force") or entry.named("strength")
            hit = [at for at in entry.named(*LOADS) if span.has_column(at)]
            if entry.holds == "curve" or entry.ignore or (is_on_loads and not hit):
                continue
            for line, row in self._part(replace(entry, skip=())).rows():
                if span.has_row(line) and not is_blank(
                    [cell_at(row, at - 1) for at in loads or entry.columns]
                ):
                    some = (
                        [at for at in hit if cell_at(row, at - 1)]
                        if 0 < len(hit) < len(loads)
                        else [None]
                    )
                    yield from ((place, line, column) for column in some)

    def with_exclusion(self, cells: CellRange, reason: str) -> list[Entry]:
        entries = list(self.entries)
        for place, row, column in self._pointed_at(cells):
            if row not in entries[place].skip:
                reasons = entries[place].exclude | {(row, column): reason}
                entries[place] = replace(entries[place], exclude=reasons)
        if entries == self.entries:
            raise _refusal(f"no specimen is read in {cells}", "Select a cell in a specimen's row.")
        return entries

    def with_rows(self, cells: CellRange, *, skipped: bool) -> list[Entry]:
        """Skipped as no specimens; or else counted, whatever was said of them before."""
        entries = []
        for entry in self.entries:
            span = cells.transposed() if entry.transposed else cells
            rows = {line for line in self._part(entry).sheet.lines if span.has_row(line)}
            skip = {*entry.skip, *rows} if skipped else {*entry.skip} - rows
            exclude = {key: why for key, why in entry.exclude.items() if key[0] not in rows}
            entries.append(replace(entry, skip=tuple(sorted(skip)), exclude=exclude))
        if entries == self.entries:
            remedy = "To read rows outside the coloured cells, select all and read them anew."
            raise _refusal(f"that changes nothing in {cells}", remedy)
        return entries


def lacks_unit(meaning: Meaning) -> bool:
    return meaning.name in LOADS and meaning.unit in ("", BLANK)


def _refusal(message: str, remedy: str) -> InputError:
    return InputError(Problem("", message, remedy))


def _group(header: str, within: str = "") -> dict[str, float | str]:
    heading = split_heading(header)
    name = heading.name if kind_of(heading.unit_text) in ("force", "stress") else header
    return {GROUP: f"{within} {name}".strip()}


def _by_header(header: str, is_curve: bool) -> Meaning:
    try:
        meaning = Meaning.parse(header)
    except ValueError:
        meaning = Meaning(EXTRA + header)
    if not is_curve or meaning.name in LOADS:
        return meaning
    unit = split_heading(header).unit_text
    if kind_of(unit) == "time" or says(header, "time"):
        return channel_meaning("time", unit)
    is_travel = kind_of(unit) == "length" or says(header, "crosshead", "travel")
    return channel_meaning("displacement", unit) if is_travel else Meaning(IGNORE)


def _with(entry: Entry, column: int, meaning: Meaning) -> Entry:
    """Any other column that meant the same is no longer read."""
    repeats = meaning.name in (*LOADS, IGNORE, UNIT) or column in entry.named(meaning.name)
    columns = entry.columns | dict.fromkeys(
        () if repeats else entry.named(meaning.name), Meaning(IGNORE)
    )
    span = entry.span
    if meaning.name != IGNORE:
        span = replace(
            span, left=min(span.left, column), right=span.right and max(span.right, column)
        )
    return replace(
        entry,
        cells=span.transposed() if entry.transposed else span,
        columns=dict(sorted((columns | {column: meaning}).items())),
        set={name: value for name, value in entry.set.items() if name != meaning.name},
    )


def _without(entry: Entry, *columns: int) -> Entry:
    return replace(
        entry, columns={at: one for at, one in entry.columns.items() if at not in columns}
    )


def _reads_a_load_in(entry: Entry, cells: CellRange) -> bool:
    span, own = cells.transposed() if entry.transposed else cells, entry.span
    shares_rows = span.has_row(own.top) or own.has_row(span.top)
    return shares_rows and any(map(span.has_column, entry.named(*LOADS)))
