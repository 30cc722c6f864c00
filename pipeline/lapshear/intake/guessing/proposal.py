"""Entries for a table that `read` does not describe.

The guess finds the `sheets`, the `header_row`, what its `columns` are called, whether loads stand
`side_by_side`, which `rows` are specimens, and the `meanings` of the columns. It reads no specimen.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from lapshear.campaign import EXTRA
from lapshear.errors import Problem
from lapshear.intake.account import HEADER, Fate, SheetAccount, doubtful, excerpt, noted, used
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import BLANK, IGNORE, LOADS, Entry
from lapshear.intake.files.addresses import CellRange
from lapshear.intake.files.cells import cell_at, is_blank, text_of
from lapshear.intake.guessing.columns import (
    Layout,
    missing_columns,
    remedy_for_missing,
    remedy_for_one_of_several,
)
from lapshear.intake.guessing.header_row import ANY_LOAD, mapped_column
from lapshear.intake.guessing.meanings import Meanings, UnreadLoads
from lapshear.intake.guessing.rows import (
    Body,
    Context,
    Row,
    is_shifted,
    read_body,
    strays_above,
    summary_rows,
)
from lapshear.intake.guessing.sheets import Outline, first_rows, layout_at
from lapshear.intake.guessing.side_by_side import Group, SideBySide, find_side_by_side
from lapshear.intake.guessing.stated_sizes import SAME_SIZE, StatedSize, stated_sides, stated_sizes
from lapshear.intake.layout.captions import declared_unit, declares_units, mentioned_unit
from lapshear.intake.layout.cell_values import is_nothing
from lapshear.intake.layout.headers import counts_from_one, number_columns
from lapshear.intake.tables.reader import SHEET, Part
from lapshear.intake.tables.sheets import check_length
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import tidy

TITLE = EXTRA + "section"
_REMEDY = "If it holds specimens, give it the headers of the first."
STATISTICS = noted("a further table, of statistics", _REMEDY)
OTHER_TABLE = doubtful("a further table that lacks the columns of the first", _REMEDY)
STRUCK_OUT = "struck out in the sheet"


@dataclass(frozen=True)
class Doubt:
    """An error whose remedy goes on with the likeliest entries: `condition`, "set", the entries."""

    problem: Problem
    condition: str


@dataclass
class _Block:
    """The specimens of one group under one header."""

    meanings: Meanings
    body: Body
    values: dict[str, float | str]
    summaries: set[int]
    spoilt: frozenset[int]


@dataclass
class Proposal:
    """Takes a file's sheets one by one. A table may be typed in blocks, each with its header.

    With `every`, all columns that may hold loads are read: that is what a remedy offers.
    """

    file: str
    settings: Settings
    has_exports: bool
    several_sheets: bool
    every: bool = False
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    unread: list[UnreadLoads] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    _blocks: list[_Block] = field(default_factory=list)
    _layouts: list[Layout] = field(default_factory=list)

    def add_sheet(self, outline: Outline, account: SheetAccount) -> None:
        sheet = outline.sheet
        account = account.transposed if outline.is_transposed else account
        check_length(len(sheet.rows) - outline.header.index - 1, self.file)
        captions, context = _text_above(outline)
        new_units = declares_units(captions)
        index: int | None = outline.header.index
        while index is not None:
            # The block before lends its units, unless new ones were declared since.
            earlier = self._layouts[-1].columns if self._layouts and not new_units else ()
            layout = layout_at(sheet, index, self.settings, [column.head for column in earlier])
            beside = find_side_by_side(layout, first_rows(sheet, layout), every=self.every)
            body = read_body(sheet, beside.layout if beside else layout, self.settings, context)
            remarks = [text for _, _, text in body.remarks]
            meanings = Meanings(
                layout=layout,
                rows=body.rows,
                sheet=sheet,
                account=account,
                settings=self.settings,
                captions=captions,
                remarks=remarks,
                sheet_name=sheet.name if self.several_sheets else "",
            )
            self._add_table(meanings, body, beside, is_first=index == outline.header.index)
            index, context = body.end, body.context
            captions = captions + remarks
            new_units = declares_units(remarks)
        self.captions += [sheet.name, *captions]
        self._check_stated_bond(outline)

    def _check_stated_bond(self, outline: Outline) -> None:
        """ "Overlap 25 x 12.5 mm" does not say which is which, but it can contradict `defaults`."""
        if self._layouts[-1].named("overlap", "width"):
            return
        given = sorted(float(self.settings.defaults.get(name, 0)) for name in ("overlap", "width"))
        for line, row in outline.above:
            sides = stated_sides(row)
            if sides and not np.allclose(sorted(sides), given, rtol=SAME_SIZE):
                message = "the bond's stated size is not that in `defaults`, and was not read"
                remedy = f"Give `defaults: {{overlap: {BLANK} mm, width: {BLANK} mm}}`."
                self.problems.append(
                    Problem(self.file, message, remedy, line, excerpt(row), "warning")
                )

    def _add_table(
        self, meanings: Meanings, body: Body, beside: SideBySide | None, is_first: bool
    ) -> None:
        sheet, account, layout = meanings.sheet, meanings.account, meanings.layout
        if beside and not self._is_needed(beside, meanings):
            beside = None
        whole = beside.layout if beside and beside.sure else layout
        stated = {name for row in body.rows[:1] for name in row.context.sizes} | {
            *body.context.sizes
        }
        stated |= {name for group in beside.groups for name in group.set} if beside else set()
        missing = missing_columns(whole, self.settings, stated, has_exports=self.has_exports)
        if not is_first and (fate := self._fate_of_other(whole, body, missing, stated)):
            last = len(sheet.rows) if body.end is None else body.end
            account.record(layout.line, sheet.lines[last - 1], fate)
            return
        self._layouts.append(whole)
        top = layout.first if is_first else layout.top
        account.record_each(sheet.lines[top : layout.start], HEADER)
        for line, fate, text in body.remarks:
            account.record(line, line, fate, text[:80])
        if is_first and body.rows:
            for line in strays_above(sheet, layout, body.rows[0]):
                account.presume(line, line)
        for name in missing:
            if name != "force" or not beside:
                remedy = remedy_for_missing(name, layout)
                meanings.report("error", f"no column for {name} was found", remedy)
        if beside:
            self._tell_of(beside, meanings)
        spoilt = self._shifted_rows(body, meanings)
        self.problems += meanings.problems
        for group in beside.groups if beside else [Group(layout, {})]:
            self._add_group(group, meanings, body, spoilt, shares_lines=bool(beside))

    def _is_needed(self, beside: SideBySide, meanings: Meanings) -> bool:
        """Not for one force that is shown twice, nor for a guess where exports give the forces."""
        layout = meanings.layout
        if not beside.sure and not layout.named(*LOADS):
            return not (self.has_exports and layout.named("specimen"))
        return not meanings.loads_agree(beside.loads)

    def _tell_of(self, beside: SideBySide, meanings: Meanings) -> None:
        listed = ", ".join(
            f"'{c.header}'" if c.header else f"column {c.index + 1}" for c in beside.loads[:8]
        )
        listed += ", ..." if len(beside.loads) > 8 else ""
        if beside.sure:
            how = "replicates of each row" if len(beside.groups) == 1 else "groups side by side"
            remedy = "If that is wrong, correct the entries that `lapshear check --explain` prints."
            meanings.report("note", f"{listed} are read as {how}", remedy)
            return
        first = beside.loads[0]
        if len(beside.loads) == 1:
            meanings.report("error", "no column for force was found", "")
            condition = f"If {listed} holds the failure loads"
        else:
            is_named = first.header and [c.header for c in beside.loads].count(first.header) == 1
            remedy = remedy_for_one_of_several(first) if is_named else ""
            meanings.report("error", f"{listed} could each be the force, and they differ", remedy)
            condition = "If each holds specimens"
        self.doubts.append(Doubt(meanings.problems.pop(), condition))

    def _shifted_rows(self, body: Body, meanings: Meanings) -> frozenset[int]:
        layout, delimiter = meanings.layout, meanings.sheet.delimiter
        shifted = [row for row in body.rows if is_shifted(row, body.rows[0], layout, delimiter)]
        if shifted:
            summaries = summary_rows(body.rows, layout, self.settings)
            shifted = [r for r in shifted if r.line not in summaries or summaries[r.line][0].used]
        for row in shifted:
            headers = len(layout.columns)
            message = f"the row's {len(row.raw)} cells do not fit under the {headers} headers"
            remedy = "Quote cells that hold the separator, such as a decimal comma; fill gaps."
            typed = (delimiter or "").join(map(text_of, row.raw))
            self.problems.append(Problem(self.file, message, remedy, row.line, typed[:120]))
        return frozenset(row.line for row in shifted)

    def _add_group(
        self,
        group: Group,
        of_table: Meanings,
        body: Body,
        spoilt: frozenset[int],
        shares_lines: bool,
    ) -> None:
        rows = body.rows
        loads = [column.index for column in group.layout.named(*LOADS)]
        if shares_lines:
            rows = [r for r in rows if not all(is_nothing(cell_at(r.cells, at)) for at in loads)]
        fates = summary_rows(rows, group.layout, self.settings)
        for line, (fate, label) in fates.items():
            if shares_lines and len(loads) == 1:
                of_table.account.record_cell(line, loads[0], fate, label)
            else:
                of_table.account.record(line, line, fate, label)
        summaries = {line for line, (fate, _) in fates.items() if not fate.used}
        rows = [row for row in rows if row.line not in summaries]
        meanings = replace(
            of_table, layout=group.layout, rows=rows, columns={}, problems=[], unread=[]
        )
        meanings.choose()
        self.problems += meanings.problems
        self.unread += meanings.unread
        self._blocks.append(_Block(meanings, body, group.set, summaries, spoilt))

    def _fate_of_other(
        self, layout: Layout, body: Body, missing: list[str], stated: set[str]
    ) -> Fate | None:
        """Why a table below the first is skipped; None if it goes on with the specimens."""
        before = self._layouts[-1]
        has_sizes = {"overlap", "width"} <= self.settings.defaults.keys() | stated

        def of_statistics(layout: Layout) -> bool:
            return any(summary_label(column.header) is Label.SURE for column in layout.columns)

        if of_statistics(layout) and not of_statistics(before):
            is_shorter = len(body.rows) < len(self._blocks[-1].meanings.rows)
            return STATISTICS if is_shorter else OTHER_TABLE
        lacks_loads = before.named(*ANY_LOAD) and not layout.named(*ANY_LOAD)
        lacks_sizes = before.named("overlap", "width") and not layout.named("overlap", "width")
        is_complete = not (missing or lacks_loads) and (has_sizes or not lacks_sizes)
        return None if is_complete else OTHER_TABLE

    # --- The entries ---

    def parts(self) -> list[Part]:
        """An entry for each run of rows that share a title and their stated sizes."""
        titles = {row.context.title for block in self._blocks for row in block.meanings.rows}
        if has_titles := len(titles) > 1:
            message = "the titles between the rows are kept as a column named 'section'"
            remedy = "Set `factors` in campaign.yaml if they do not tell series apart."
            self.problems.append(Problem(self.file, message, remedy, severity="note"))
        parts = []
        for block in self._blocks:
            runs = [list(run) for _, run in groupby(block.meanings.rows, lambda row: row.context)]
            for rows in runs:
                values = self._sizes(block, rows[0].context) | block.values
                if has_titles and rows[0].context.title:
                    values[TITLE] = rows[0].context.title
                if self.several_sheets:
                    values[SHEET] = block.meanings.sheet.name
                parts.append(self._part(block, rows, values, is_last=rows is runs[-1]))
        return parts

    def _part(
        self, block: _Block, rows: list[Row], values: dict[str, float | str], is_last: bool
    ) -> Part:
        meanings = block.meanings
        first, last = rows[0].line, rows[-1].line
        own = {row.line for row in rows}
        between = (row.line for row in block.body.between(first, last) if row.line not in own)
        remarks = (line for line, _, _ in block.body.remarks if first < line < last)
        below = (line for line in block.summaries if line > last and is_last)
        layout = meanings.layout
        # A header such as "23 °C" would be taken for a load that lies outside the cells.
        heads = meanings.sheet.rows[layout.first : layout.start]
        lines = meanings.sheet.lines[layout.first : layout.start]
        above = (
            n
            for n, row in zip(lines, heads, strict=True)
            if number_columns(row) and not counts_from_one(row)
        )
        read = [at for at, meaning in meanings.columns.items() if meaning.name != IGNORE] or [1]
        span = CellRange(top=first, left=min(read), bottom=last, right=max(read))
        is_transposed = meanings.account.is_transposed
        names = {meaning.name for meaning in meanings.columns.values()}
        entry = Entry(
            file=self.file,
            sheet=meanings.sheet.name,
            cells=span.transposed() if is_transposed else span,
            columns=meanings.columns,
            set={name: value for name, value in values.items() if name not in names},
            exclude=self._struck_out(meanings, rows),
            skip=tuple(sorted({*above, *between, *remarks, *below})),
            transposed=is_transposed,
        )
        headers = {column.index + 1: column.header for column in layout.columns}
        return Part(entry, meanings.sheet, meanings.account, layout.line, headers, block.spoilt)

    def _struck_out(self, meanings: Meanings, rows: list[Row]) -> dict[tuple[int, int | None], str]:
        """Whoever strikes out a force, or its specimen's name, means to exclude it."""
        if not meanings.sheet.struck:
            return {}
        entry = Entry(file="", columns=meanings.columns, transposed=meanings.account.is_transposed)
        loads = entry.named("force") or entry.named("strength")
        reasons: dict[tuple[int, int | None], str] = {}
        for row in rows:
            for column in [*entry.named("specimen"), *loads]:
                if (row.line, column - 1) in meanings.sheet.struck and cell_at(
                    row.cells, column - 1
                ):
                    is_one_of_several = len(loads) > 1 and column in loads
                    reasons[row.line, column if is_one_of_several else None] = STRUCK_OUT
        for line, its_own in reasons:
            cell = entry.cell_name(line, its_own or next(iter(loads), 1))
            message = f"the specimen of cell {cell} is struck out, and is excluded"
            remedy = "If it counts, take the line off it. If not, give the reason under `exclude`."
            self.problems.append(meanings.problem("warning", message, remedy, line))
        return reasons

    def _sizes(self, block: _Block, context: Context) -> dict[str, float | str]:
        """Those stated above the rows; failing that, in a footnote to the last table."""
        meanings = block.meanings
        footnotes = block.body.context.sizes if block.body.end is None else {}
        only_below = not any(row.context.sizes for row in meanings.rows[-1:])
        sizes: dict[str, float | str] = {}
        for name, size in (context.sizes or (footnotes if only_below else {})).items():
            if meanings.layout.named(name) or (value := self._in_mm(size, meanings)) is None:
                continue
            default = self.settings.defaults.get(name)
            if default is None or math.isclose(float(default), value, rel_tol=SAME_SIZE):
                sizes[name] = value
            else:
                sizes |= self._conflict(size, value, meanings)
            if name in sizes:
                account = meanings.account.upright
                account.record(size.line, size.line, used("sizes of the specimens"))
        return sizes

    def _in_mm(self, size: StatedSize, meanings: Meanings) -> float | None:
        units = self.settings.units
        unit = size.unit or units.get(size.name) or units.get("length")
        unit = unit or declared_unit(meanings.captions, "length", lambda key: True)
        if not unit and mentioned_unit(meanings.captions, "length"):
            return None
        return size.in_mm(unit)

    def _conflict(self, size: StatedSize, value: float, meanings: Meanings) -> dict[str, float]:
        """The bond area must be settled. A machine's "thickness" is often the overlap instead."""
        message = f"the stated {size.name} differs from that in `defaults`"
        typed = f"{size.number} {size.unit}".strip()
        problem = Problem(self.file, message, "", size.line, typed)
        if size.name in ("overlap", "width"):
            remedy = f"If `defaults` is right, correct the file, or set that {size.name} in `read`."
            doubt = Doubt(replace(problem, remedy=remedy), "If the file is right")
            self.doubts += [doubt] if doubt not in self.doubts else []
            return {size.name: value}
        remedy = "Correct whichever is wrong."
        message += ", which is used"
        self.problems.append(replace(problem, message=message, remedy=remedy, severity="warning"))
        return {}

    def unused_mappings(self) -> Iterator[Problem]:
        heads = [column.head for layout in self._layouts for column in layout.columns]
        typed = {
            t for h in heads for t in (h.own, h.below, f"{h.above} {h.own} {h.below}", h.above)
        }
        typed |= {f"{head.own} {head.below}" for head in heads}
        for header, target in self.settings.columns.items():
            alone = replace(self.settings, columns={header: target})
            if not any(mapped_column(text, alone) for text in typed):
                message = "has no header that `columns` names"
                yield Problem(self.file, message, "Check its spelling.", value=header)


def _text_above(outline: Outline) -> tuple[list[str], Context]:
    """The captions, their sizes, and the title of the first rows: a lone cell just above."""
    sizes: dict[str, StatedSize] = {}
    for line, row in outline.above:
        sizes |= stated_sizes(row, line)
    above = [[text_of(cell) for cell in row if cell != ""] for _, row in outline.above]
    captions = [tidy(" ".join(row)) for row in above if not is_blank(row)]
    titles = (row[0] for row in reversed(above[-2:]) if len(row) == 1)
    return captions, Context(sizes=sizes).under(next(titles, ""))
