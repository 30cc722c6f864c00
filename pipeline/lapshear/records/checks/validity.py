"""Rows that a column of the user's marks as not valid."""

import re
from operator import itemgetter

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows, ignoring
from lapshear.records.vocabulary import says, says_only, starts_with

_BEFORE_REASON = re.compile(r"(?<=\w)\s*[-–,;:(/]")


def _answer(text: str) -> bool | None:
    """Yes or no, also with a reason after it: "no, slipped". "Not checked" is neither."""
    if not text or says_only(text, "nothing"):
        return None
    answer = _BEFORE_REASON.split(text)[0]
    if says_only(answer, "no", "yes") or starts_with(text, "invalid"):
        return False
    return True if says_only(answer, "yes") else None


def _marked(column: Column, kind: ColumnKind) -> pd.Series:
    """The rows that are not valid. A status must say so in that word: "not OK" may mean weak."""
    if kind is ColumnKind.STATUS:
        return column.cells.isin([text for text in column.texts if starts_with(text, "invalid")])
    inverted = says(column.title, "invalid")
    marks = [
        text
        for text in column.texts
        if starts_with(text, "invalid")
        or (_answer(text) is inverted and not says_only(text, "valid"))
    ]
    return column.cells.isin(marks)


def _doubtful(column: Column, kind: ColumnKind) -> pd.Series:
    """The rows that may be meant as not valid."""
    cells = column.cells
    if kind is ColumnKind.REMARKS:
        return column.saying("invalid", "spoilt")
    answers = {text: _answer(text) for text in column.texts}
    if kind is ColumnKind.STATUS:
        refused = [text for text, answer in answers.items() if answer is False]
        return cells.isin(refused) | column.saying("spoilt")
    # Where only the valid rows are ticked, an empty cell may mean no.
    only_ticks = False not in answers.values() and not says(column.title, "invalid")
    unclear = [text for text, answer in answers.items() if answer is None]
    return cells.isin(unclear) | ((cells == "") & only_ticks)


def exclude_invalid(
    table: pd.DataFrame, kinds: dict[Column, ColumnKind]
) -> tuple[pd.DataFrame, list[Problem]]:
    """The table with `included`, and with a reason in `exclude` for each row marked not valid."""
    reasons, problems = table["exclude"], []
    for column, kind in kinds.items():
        if kind in (ColumnKind.VALIDITY, ColumnKind.STATUS):
            marked = _marked(column, kind) & (reasons == "")
            reasons = reasons.mask(marked, column.name + ": " + column.cells)
            problems += at_rows(
                table[marked],
                f"the row is excluded by its '{column.name}'",
                f"To keep all rows, set {ignoring(column.name)}.",
                itemgetter(column.key),
                "note",
            )
    for column, kind in kinds.items():
        if kind in (ColumnKind.VALIDITY, ColumnKind.STATUS, ColumnKind.REMARKS):
            problems += at_rows(
                table[_doubtful(column, kind) & (reasons == "")],
                f"the row counts, though its '{column.name}' leaves in doubt whether it is valid",
                "To leave it out, give a reason in an `exclude` column.",
                itemgetter(column.key),
            )
    return table.assign(exclude=reasons, included=reasons == ""), problems
