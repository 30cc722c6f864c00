"""A specimen table, from its sheets to one row a specimen.

Where things stand is guessed first: the `sheets`, the `header_row`, what the `columns` hold and
which `rows` are specimens. `values` and `extra_columns` then read the cells that were picked.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import InputError, Problem
from lapshear.intake.account import HEADER, SPECIMENS, Account, Fate, SheetAccount, doubtful, noted
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Sheet, is_blank, text_of
from lapshear.intake.layout.captions import declares_units
from lapshear.intake.tables.columns import Layout, missing_columns, read_layout, reinterpret
from lapshear.intake.tables.extra_columns import read_extra_columns
from lapshear.intake.tables.header_row import LOADS, find_header, mapped_column
from lapshear.intake.tables.rows import Body, read_body, specimen_rows, strays_above
from lapshear.intake.tables.sheets import choose_sheets, fate_of_other_sheet
from lapshear.intake.tables.values import Section
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import tidy

TITLE = EXTRA + "section"
_REMEDY = "If it holds specimens, give it the headers of the first."
STATISTICS = noted("a further table, of statistics", _REMEDY)
OTHER_TABLE = doubtful("a further table that lacks the columns of the first", _REMEDY)


@dataclass(frozen=True)
class Table:
    """`frame` has the columns that the table has, by their plain names, `line` and `unreadable`."""

    frame: pd.DataFrame
    account: Account = field(default_factory=Account)
    headers: dict[str, str] = field(default_factory=dict)
    captions: tuple[str, ...] = ()


def read_table(
    sheets: list[Sheet], file: str, settings: Settings, *, has_exports: bool = False
) -> Table:
    to_read = choose_sheets(sheets, file, settings)
    reader = _Reader(file, settings, has_exports, several_sheets=len(to_read) > 1)
    whole = sum(map(reader.read_sheet, to_read), Account())
    sections = reader.sections
    if any(section.fatal for section in sections):
        raise InputError(problem for problem in whole.problems if problem.severity == "error")
    for sheet in sheets:
        if not any(sheet is other for other in to_read):
            whole += SheetAccount(file, sheet.name).skip_sheet(
                fate_of_other_sheet(sheet, to_read, settings)
            )
    frames = [_frame(section) for section in sections if section.rows]
    if not frames:
        remedy = "Add a row for each specimen."
        raise InputError(Problem(file, "has no specimen rows below its header", remedy))
    frame = pd.concat(frames, ignore_index=True)
    problems = list(_unused_mappings(sections, file, settings))
    if frame[TITLE].nunique() > 1:
        message = "the titles between the rows are kept as a column named 'section'"
        remedy = "Set `factors` in campaign.yaml if they do not tell series apart."
        problems.append(Problem(file, message, remedy, severity="note"))
    else:
        frame = frame.drop(columns=TITLE)
    whole += Account(problems=tuple(problems))
    return Table(frame, whole, _headers(sections), _captions(to_read, sections))


@dataclass
class _Reader:
    """Collects a section for each header: a table may be typed in blocks, each with its own."""

    file: str
    settings: Settings
    has_exports: bool
    several_sheets: bool
    sections: list[Section] = field(default_factory=list)

    def read_sheet(self, sheet: Sheet) -> Account:
        account = SheetAccount(self.file, sheet.name)
        problems: list[Problem] = []
        first = self._first_header(sheet)
        captions, title = _text_above(sheet, first)
        new_units = declares_units(captions)
        index: int | None = first
        while index is not None:
            layout = self._layout(sheet, index, new_units)
            missing = missing_columns(layout, self.settings, has_exports=self.has_exports)
            body = read_body(sheet, layout, self.settings, title)
            remarks = [text for _, _, text in body.remarks]
            is_first = index == first
            if not is_first and (fate := _fate_of_other(layout, body, self.sections[-1], missing)):
                last = len(sheet.rows) if body.end is None else body.end
                account.record(layout.line, sheet.lines[last - 1], fate)
            else:
                section = Section(
                    layout=layout,
                    rows=specimen_rows(body, layout, account, self.settings),
                    captions=captions,
                    remarks=remarks,
                    file=self.file,
                    sheet=sheet.name if self.several_sheets else "",
                    settings=self.settings,
                    delimiter=sheet.delimiter,
                )
                section.read(missing)
                read_extra_columns(section, account)
                _record_lines(section, sheet, account, index, is_first)
                problems += section.fatal + section.problems
                self.sections.append(section)
            index = body.end
            title = body.title
            captions = captions + remarks
            new_units = declares_units(remarks)
        return Account(problems=tuple(problems)) + account.close(sheet)

    def _first_header(self, sheet: Sheet) -> int:
        index = find_header(sheet, self.settings).index
        if len(sheet.rows) - index - 1 > limits.TABLE_ROWS:
            message = f"has more than the limit of {limits.TABLE_ROWS:,} rows"
            raise InputError(Problem(self.file, message, "Split it into several campaigns."))
        return index

    def _layout(self, sheet: Sheet, index: int, new_units: bool) -> Layout:
        """The section before lends its units, unless new ones were declared since."""
        earlier = []
        if self.sections and not new_units:
            earlier = [column.head for column in self.sections[-1].layout.columns]
        layout = read_layout(sheet, index, self.settings, earlier)
        return reinterpret(layout, sheet.rows[layout.start : layout.start + limits.HEADER_ROWS])


def _text_above(sheet: Sheet, header: int) -> tuple[list[str], str]:
    """The captions, and the title of the first rows: a lone cell just above the header."""
    above = [[text_of(cell) for cell in row if cell != ""] for row in sheet.rows[:header]]
    captions = [tidy(" ".join(row)) for row in above if not is_blank(row)]
    return captions, next((row[0] for row in reversed(above[-2:]) if len(row) == 1), "")


def _record_lines(
    section: Section, sheet: Sheet, account: SheetAccount, header: int, is_first: bool
) -> None:
    layout = section.layout
    top = layout.first if is_first else header
    account.record(sheet.lines[top], sheet.lines[layout.start - 1], HEADER)
    account.record_each([row.line for row in section.rows], SPECIMENS)
    if is_first and section.rows:
        for line in strays_above(sheet, layout, section.rows[0]):
            account.presume(line, line)


def _fate_of_other(layout: Layout, body: Body, before: Section, missing: list[str]) -> Fate | None:
    """Why a table below the first is skipped; None if it goes on with the specimens."""
    has_defaults = {"overlap", "width"} <= before.settings.defaults.keys()

    def of_statistics(layout: Layout) -> bool:
        return any(summary_label(column.header) is Label.SURE for column in layout.columns)

    if of_statistics(layout) and not of_statistics(before.layout):
        return STATISTICS if len(body.rows) < len(before.rows) else OTHER_TABLE
    lacks_loads = before.layout.named(*LOADS) and not layout.named(*LOADS)
    lacks_sizes = before.layout.named("overlap", "width") and not layout.named("overlap", "width")
    is_complete = not (missing or lacks_loads) and (has_defaults or not lacks_sizes)
    return None if is_complete else OTHER_TABLE


def _frame(section: Section) -> pd.DataFrame:
    unreadable = [""] * len(section.rows)
    for name, rows in section.unreadable.items():
        for row in rows:
            unreadable[row] += f" {name}"
    columns = section.values | {
        "line": [row.line for row in section.rows],
        "unreadable": unreadable,
        TITLE: [row.title for row in section.rows],
    }
    frame = pd.DataFrame(columns)
    if section.sheet:
        frame[EXTRA + "sheet"] = section.sheet
    return frame


def _headers(sections: list[Section]) -> dict[str, str]:
    """Each column's header as typed, in the first section that has it."""
    return {
        name: f"{column.header} ({column.head.unit})" if column.head.unit else column.header
        for section in reversed(sections)
        for name, column in section.columns.items()
    }


def _captions(sheets: list[Sheet], sections: list[Section]) -> tuple[str, ...]:
    texts = [sheet.name for sheet in sheets]
    for section in sections:
        texts += section.captions + section.remarks
    return tuple(dict.fromkeys(filter(None, texts)))


def _unused_mappings(sections: list[Section], file: str, settings: Settings) -> Iterator[Problem]:
    heads = [column.head for section in sections for column in section.layout.columns]
    typed = {t for h in heads for t in (h.own, h.below, f"{h.above} {h.own} {h.below}", h.above)}
    typed |= {f"{head.own} {head.below}" for head in heads}
    for header, target in settings.columns.items():
        alone = replace(settings, columns={header: target})
        if not any(mapped_column(text, alone) for text in typed):
            message = "has no header that `columns` names"
            yield Problem(file, message, "Check its spelling.", value=header)
