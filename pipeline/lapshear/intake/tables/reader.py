"""A specimen table, from its sheets to one row a specimen."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import InputError, Problem
from lapshear.intake.account import HEADER, SPECIMENS, Account, Fate, Ledger, doubtful, noted
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import Sheet, is_blank, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.stated import declares_units
from lapshear.intake.tables import locate
from lapshear.intake.tables.choice import missing_columns, reinterpret
from lapshear.intake.tables.columns import Layout, read_layout
from lapshear.intake.tables.further import take_further
from lapshear.intake.tables.rows import Body, read_body, specimen_rows, strays_above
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
    read = locate.choose_sheets(sheets, file, settings)
    sections: list[Section] = []
    frames, account = [], Account()
    for sheet in read:
        ledger = Ledger(file, sheet.name)
        for section in _sections(sheet, ledger, settings, has_exports, sections):
            frames.append(_frame(section))
            own = section.fatal + section.problems
            if len(read) > 1:
                frames[-1][EXTRA + "sheet"] = sheet.name
                own = [replace(p, message=f"sheet '{sheet.name}': {p.message}") for p in own]
            account += Account((), tuple(own))
            sections.append(section)
        account += ledger.close(sheet)
    if any(section.fatal for section in sections):
        raise InputError(problem for problem in account.problems if problem.severity == "error")
    for sheet in (sheet for sheet in sheets if not any(sheet is other for other in read)):
        account += Ledger(file, sheet.name).whole(locate.fate_of_other_sheet(sheet, read, settings))
    frame = pd.concat([f for f in frames if len(f)] or frames, ignore_index=True)
    if frame.empty:
        remedy = "Add a row for each specimen."
        raise InputError(Problem(file, "has no specimen rows below its header", remedy))
    problems = list(_unused_mappings(sections, file, settings))
    if frame[TITLE].nunique() > 1:
        message = "the titles between the rows are kept as a column named 'section'"
        remedy = "Set `factors` in campaign.yaml if they do not tell series apart."
        problems.append(Problem(file, message, remedy, severity="note"))
    else:
        frame = frame.drop(columns=TITLE)
    headers = {
        name: f"{column.header} ({column.head.unit})" if column.head.unit else column.header
        for section in reversed(sections)
        for name, column in section.sources.items()
    }
    captions = [sheet.name for sheet in read] + [
        text for s in sections for text in s.captions + s.remarks
    ]
    account += Account((), tuple(problems))
    return Table(frame, account, headers, (*dict.fromkeys(filter(None, captions)),))


def _sections(
    sheet: Sheet, ledger: Ledger, settings: Settings, has_exports: bool, earlier: list[Section]
) -> Iterator[Section]:
    """One for each header of the sheet: a table may be typed in blocks, each with its own."""
    first = locate.find_header(sheet, settings).index
    if len(sheet.rows) - first - 1 > limits.TABLE_ROWS:
        message = f"has more than the limit of {limits.TABLE_ROWS:,} rows"
        raise InputError(Problem(ledger.file, message, "Split it into several campaigns."))
    above = [[text_of(cell) for cell in row if cell != ""] for row in sheet.rows[:first]]
    captions = [tidy(" ".join(row)) for row in above if not is_blank(row)]
    title = next((row[0] for row in reversed(above[-2:]) if len(row) == 1), "")
    index: int | None = first
    lends = not declares_units(captions)
    while index is not None:
        heads = [c.head for section in earlier[-1:] for c in section.layout.columns if lends]
        layout = read_layout(sheet, index, settings, heads)
        layout = reinterpret(layout, sheet.rows[layout.start : layout.start + limits.HEADER_ROWS])
        missing = missing_columns(layout, settings, ledger.file, has_exports=has_exports)
        body = read_body(sheet, layout, settings, title)
        remarks = [text for _, _, text in body.remarks]
        if index > first and (fate := fate_of_further_table(layout, body, earlier[-1], missing)):
            ledger.settle(layout.line, sheet.lines[(body.end or 0) - 1], fate)
        else:
            rows = specimen_rows(body, layout, ledger, settings)
            section = Section(
                layout, rows, captions, remarks, ledger.file, settings, sheet.delimiter
            )
            section.fatal += missing
            take_further(section.read(), ledger)
            top = layout.first if index == first else index
            ledger.settle(sheet.lines[top], sheet.lines[layout.start - 1], HEADER)
            ledger.settle_each([row.line for row in rows], SPECIMENS)
            for line in strays_above(sheet, layout, rows[0]) if rows and index == first else ():
                ledger.open(line, line)
            yield section
        index, title, captions = body.end, body.title, captions + remarks
        lends = not declares_units(remarks)


def fate_of_further_table(
    layout: Layout, body: Body, before: Section, missing: list[Problem]
) -> Fate | None:
    """None for one that goes on with the specimens."""

    def of_statistics(layout: Layout) -> bool:
        return any(summary_label(column.header) is Label.SURE for column in layout.columns)

    if of_statistics(layout) and not of_statistics(before.layout):
        return STATISTICS if len(body.rows) < len(before.rows) else OTHER_TABLE
    lacks_loads = before.layout.named(*locate.LOADS) and not layout.named(*locate.LOADS)
    return OTHER_TABLE if missing or lacks_loads else None


def _frame(section: Section) -> pd.DataFrame:
    unreadable = [""] * len(section.rows)
    for name, rows in section.unreadable.items():
        for row in rows:
            unreadable[row] += f" {name}"
    lines, titles = [row.line for row in section.rows], [row.title for row in section.rows]
    return pd.DataFrame(section.values | {"line": lines, "unreadable": unreadable, TITLE: titles})


def _unused_mappings(sections: list[Section], file: str, settings: Settings) -> Iterator[Problem]:
    heads = [column.head for section in sections for column in section.layout.columns]
    typed = {t for h in heads for t in (h.own, h.below, f"{h.above} {h.own} {h.below}", h.above)}
    typed |= {f"{head.own} {head.below}" for head in heads}
    for header, target in settings.columns.items():
        alone = replace(settings, columns={header: target})
        if not any(locate.chosen(text, alone) for text in typed):
            message = "has no header that `columns` names"
            yield Problem(file, message, "Check its spelling.", value=header)
