"""Which rows count: not those marked as not valid, and as zero those that fell apart.

A specimen that fell apart before its test counts because the mean flatters without it.
"""

import re
from collections.abc import Callable, Iterable
from operator import itemgetter

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import Problem
from lapshear.findings import caution
from lapshear.notation.words import is_one_of, says, says_only, starts_with
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows, ignoring

_BEFORE_REASON = re.compile(r"(?<=\w)\s*[-–,;:(/]")
_FORCE_CELLS = {"force_N", "stated_strength_MPa"}
_MOST_NAMED = 10


def _answer(text: str) -> bool | None:
    """Yes or no, also with a reason after it: "no, slipped". "Not checked" is neither."""
    if not text or is_one_of(text, "nothing"):
        return None
    answer = _BEFORE_REASON.split(text)[0]
    if says_only(answer, "refusing", "approving") or starts_with(text, "invalid"):
        return False
    return True if says_only(answer, "approving") else None


def _marked_invalid(column: Column, kind: ColumnKind) -> pd.Series:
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
    reasons = table["exclude"]
    problems = []
    for column, kind in kinds.items():
        if kind in (ColumnKind.VALIDITY, ColumnKind.STATUS):
            marked = _marked_invalid(column, kind) & (reasons == "")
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


def tells_of_falling_apart(text: str) -> bool:
    parted = says(text, "parted") and says(text, "untested") and not says(text, "equipment")
    return parted or says(text, "fell_apart")


def _any_cell(rows: pd.DataFrame, columns: list[str], test: Callable[[str], bool]) -> pd.Series:
    return rows[columns].map(test).any(axis=1).astype(bool)


def _is_force_alone(unreadable: str) -> bool:
    return bool(unreadable) and set(unreadable.split()) <= _FORCE_CELLS


def _places(table: pd.DataFrame) -> pd.Series:
    return pd.Series(list(zip(table["file"], table["line"], strict=True)), table.index)


def count_zeros(
    table: pd.DataFrame, problems: Iterable[Problem]
) -> tuple[pd.DataFrame, list[Problem]]:
    """The table with `fell_apart`, and the problems without those that this settles.

    Words in a force cell are no error if they say that the specimen fell apart, or if the row is
    excluded.
    """
    problems = list(problems)
    remarks = ["failure_mode", *(column for column in table if column.startswith(EXTRA))]
    forceless = table[~(table["force_N"] > 0) & ~(table["force_N"] < 0)]
    # The rows whose force is the only cell that intake could not read.
    in_words = forceless["unreadable"].map(_is_force_alone).astype(bool)
    fell_apart = _said_to_have_fallen_apart(forceless, in_words, remarks, problems)
    settled = forceless[in_words & (fell_apart | ~forceless["included"])]
    # Sheets of one workbook share their line numbers.
    others = table[(table["unreadable"] != "") & ~table.index.isin(settled.index)]
    withdrawn = set(_places(settled)) - set(_places(others))
    problems = [p for p in problems if p.severity != "error" or (p.file, p.line) not in withdrawn]

    table = table.copy()
    table.loc[settled.index, "unreadable"] = ""
    table.loc[forceless.index[fell_apart & forceless["included"]], "force_N"] = 0.0
    table["fell_apart"] = table["included"] & (table["force_N"] == 0)
    problems += _zero_force_problems(table[table["fell_apart"]], remarks)
    return table, problems + at_rows(
        forceless[fell_apart & ~forceless["included"]],
        "a specimen that fell apart is excluded, which raises the mean of the rest",
        "Unless it was mishandled, take its exclusion away: it then counts as zero.",
    )


def _said_to_have_fallen_apart(
    rows: pd.DataFrame, in_words: pd.Series, remarks: list[str], problems: list[Problem]
) -> pd.Series:
    """In a remark, or in the force's own cell, which intake quotes in its error."""
    quoted = [((one.file, one.line), one.value) for one in problems if one.value]
    says_so = {place for place, cell in quoted if tells_of_falling_apart(cell)}
    # Replicates side by side share their line.
    says_so -= {place for place, cell in quoted if not tells_of_falling_apart(cell)}
    # A cell that could be a mistyped force stays an error, whatever the remark says.
    mistyped = {place for place, cell in quoted if cell[0].isdigit()} - says_so
    places = _places(rows)
    in_remark = _any_cell(rows, [*remarks, "exclude"], tells_of_falling_apart)
    return (in_remark | (in_words & places.isin(says_so))) & ~(in_words & places.isin(mistyped))


def _zero_force_problems(rows: pd.DataFrame, remarks: list[str]) -> list[Problem]:
    """A zero may also stand in for a result that is missing."""
    untested = _any_cell(rows, remarks, lambda text: says(text, "not_tested", "spoilt"))
    untested &= ~_any_cell(rows, remarks, tells_of_falling_apart)
    errors = at_rows(
        rows[untested],
        "force is zero, but the row says that there is no result",
        "Give a reason in an `exclude` column, or write 'fell apart' if it did.",
        severity="error",
    )
    names = rows["specimen"].tolist()
    return errors or at_rows(
        rows.head(1),
        caution("counted-as-zero", specimens=len(names), names=names[:_MOST_NAMED]),
        "For any that was only not tested, give a reason in an `exclude` column.",
    )
