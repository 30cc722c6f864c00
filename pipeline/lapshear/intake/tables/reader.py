"""A specimen table, from its bytes to one row a specimen."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.inputs import EXTRA
from lapshear.intake.cells.sheets import Sheet, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.summaries import Label, is_statistic, summary_label
from lapshear.intake.tables.choice import missing_columns, reinterpret
from lapshear.intake.tables.layout import read_layout
from lapshear.intake.tables.locate import Header, chosen, locate
from lapshear.intake.tables.rows import read_body, skipped
from lapshear.intake.tables.section import Section

TITLE = EXTRA + "section"
# Rows that a statistic without a sure label is compared with.
_LONGEST_SERIES = 200


def read_table(
    data: bytes, file: str, settings: Settings, *, has_exports: bool = False
) -> tuple[pd.DataFrame, list[Problem]]:
    """The columns that the table has, by their plain names, with `line` and `unreadable`."""
    found, problems = locate(data, file, settings)
    frames, sections = [], []
    for sheet, header in found:
        for section in _sections(sheet, header.index, file, settings, has_exports):
            frame = _frame(section)
            own = section.fatal + section.body.problems + section.problems
            if len(found) > 1:
                frame[EXTRA + "sheet"] = sheet.name
                own = [replace(p, message=f"sheet '{sheet.name}': {p.message}") for p in own]
            problems += own
            frames.append(frame)
            sections.append(section)
    if any(section.fatal for section in sections):
        raise InputError(problem for problem in problems if problem.severity == "error")
    table = pd.concat([f for f in frames if len(f)] or frames, ignore_index=True)
    if table.empty:
        remedy = "Add a row for each specimen."
        raise InputError(Problem(file, "has no specimen rows below its header", remedy))
    if table[TITLE].nunique() > 1:
        message = "the titles between the rows are kept as a column named 'section'"
        remedy = "Set `factors` in campaign.yaml if they do not tell series apart."
        problems.append(Problem(file, message, remedy, severity="note"))
    else:
        table = table.drop(columns=TITLE)
    return table, problems + _unused_mappings(found, sections, file, settings)


def _sections(
    sheet: Sheet, first: int, file: str, settings: Settings, has_exports: bool
) -> list[Section]:
    """One for each header of the sheet: a table may be typed in blocks, each with its own."""
    sections: list[Section] = []
    index: int | None = first
    above = [[cell for cell in row if cell != ""] for row in sheet.rows[max(0, first - 2) : first]]
    title = next((text_of(row[0]) for row in reversed(above) if len(row) == 1), "")
    while index is not None:
        layout = read_layout(sheet, index, settings)
        layout = reinterpret(layout, sheet.rows[layout.start : layout.start + _LONGEST_SERIES])
        missing = missing_columns(layout, settings, file, has_exports=has_exports)
        body = read_body(sheet, layout, file, settings, title)
        section = Section(layout, body, file, settings, sheet.delimiter, fatal=missing)
        if sections and _is_summary_block(section, sections[0]):
            message = "a further table that looks like a summary was not read"
            remedy = "If it holds specimens, give it the headers of the first."
            problem = Problem(file, message, remedy, layout.line, severity="warning")
            sections[-1].problems.append(problem)
        else:
            sections.append(section.read())
        index, title = body.end, body.last_title
    return sections


def _is_summary_block(section: Section, first: Section) -> bool:
    def labelled(section: Section) -> bool:
        return any(summary_label(c.header) is Label.SURE for c in section.layout.columns)

    return bool(section.fatal) or (labelled(section) and not labelled(first))


def _frame(section: Section) -> pd.DataFrame:
    body = section.body
    unreadable = [""] * len(body.rows)
    for name, rows in section.unreadable.items():
        for row in rows:
            unreadable[row] += f" {name}"
    columns = {"line": body.lines, "unreadable": unreadable, TITLE: body.titles}
    return pd.DataFrame(section.values | columns).drop(index=_statistics(section))


def _statistics(section: Section) -> list[int]:
    """The doubtful rows whose force is a statistic of the rows above them."""
    body = section.body
    forces = section.values.get("force", section.values.get("strength"))
    if forces is None:
        return []
    dropped: list[int] = []
    ends = set(body.restarts)
    for row, label in body.doubtful.items():
        if not label and row + 4 in body.doubtful and row + 1 in body.doubtful:
            continue
        above = [r for r in range(max(0, row - _LONGEST_SERIES), row) if r not in dropped[-20:]]
        start = max((r for r in above if r in ends), default=0)
        samples = forces[[r for r in above if r >= start]], forces[above]
        symbol = summary_label(label) is Label.POSSIBLE
        follows = symbol and row in ends and (row + 1 == len(forces) or row + 1 in body.doubtful)
        lone = not label and np.isnan(forces[row])
        if not lone and (follows or any(is_statistic(forces[row], s, label) for s in samples)):
            dropped.append(row)
            ends.add(row + 1)
            section.problems.append(skipped(section.file, body.lines[row], label))
        elif label and summary_label(label) is Label.SURE and row - 1 not in body.doubtful:
            message = "a row labelled like a statistic is read as a specimen"
            remedy = "Delete it if it is a summary."
            problem = Problem(section.file, message, remedy, body.lines[row], label, "warning")
            section.problems.append(problem)
    lines = {body.lines[row] for row in dropped}
    section.problems = [p for p in section.problems if p.line not in lines or p.severity == "note"]
    return dropped


def _unused_mappings(
    found: list[tuple[Sheet, Header]], sections: list[Section], file: str, settings: Settings
) -> list[Problem]:
    rows = [row for sheet, header in found for row in sheet.rows[: header.index + 2]]
    headers = {text_of(cell) for row in rows for cell in row}
    headers |= {column.header for section in sections for column in section.layout.columns}
    return [
        Problem(file, "has no header that `columns` names", "Check its spelling.", value=header)
        for header, target in settings.columns.items()
        if not any(chosen(text, replace(settings, columns={header: target})) for text in headers)
    ]
