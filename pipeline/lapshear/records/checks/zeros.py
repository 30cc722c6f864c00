"""A specimen that fell apart before its test counts as zero: without it, the mean flatters."""

from collections.abc import Callable, Iterable

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import Problem
from lapshear.records.problems import at_rows
from lapshear.records.vocabulary import says
from lapshear.wording.grammar import count

_FORCE_CELLS = {"force_N", "stated_strength_MPa"}
_MOST_NAMED = 10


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
    worded = forceless["unreadable"].map(_is_force_alone).astype(bool)
    told = _any_cell(forceless, [*remarks, "exclude"], tells_of_falling_apart)
    typed = {(p.file, p.line) for p in problems if p.value and tells_of_falling_apart(p.value)}
    told |= _places(forceless).isin(typed) & worded
    # A cell that could be a mistyped force stays an error, whatever the remark says.
    numeric = {(p.file, p.line) for p in problems if any(map(str.isdigit, (p.value or "")[:1]))}
    told &= ~(_places(forceless).isin(numeric - typed) & worded)
    settled = forceless[worded & (told | ~forceless["included"])]
    # Sheets of one workbook share their line numbers.
    others = table[(table["unreadable"] != "") & ~table.index.isin(settled.index)]
    withdrawn = set(_places(settled)) - set(_places(others))
    problems = [p for p in problems if p.severity != "error" or (p.file, p.line) not in withdrawn]

    table = table.copy()
    table.loc[settled.index, "unreadable"] = ""
    table.loc[forceless.index[told & forceless["included"]], "force_N"] = 0.0
    table["fell_apart"] = table["included"] & (table["force_N"] == 0)
    problems += _zeros(table[table["fell_apart"]], remarks)
    return table, problems + at_rows(
        forceless[told & ~forceless["included"]],
        "a specimen that fell apart is excluded, which raises the mean of the rest",
        "Unless it was mishandled, take its exclusion away: it then counts as zero.",
    )


def _zeros(rows: pd.DataFrame, remarks: list[str]) -> list[Problem]:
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
    listed = ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")
    return errors or at_rows(
        rows.head(1),
        f"{count(len(names), 'specimen')} fell apart, counted with a force of zero: {listed}",
        "For any that was only not tested, give a reason in an `exclude` column.",
    )
