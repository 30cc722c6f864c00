"""Decides which of the user's own columns split series."""

import re

import pandas as pd

from lapshear.errors import Problem
from lapshear.inputs import EXTRA
from lapshear.text import unaccented

# Words that mark a header as bookkeeping or as a result, in the languages that intake reads.
_BOOKKEEPING = re.compile(
    r"\b(operat\w*|technician|tester|tested by|user|initials|date\w*|timestamp|notes?|comment\w*"
    r"|remarks?|observa\w*|file\w*|photo\w*|image|machine|replicates?|rep|repeat|repetition|trial"
    r"|run|id|no|nr|number|index|valid|status"
    r"|\w*datum|pruefer\w*|prufer\w*|bediener|bearbeiter|bemerkung\w*|kommentar|notiz\w*|uhrzeit"
    r"|wiederholung|remarques?|heure|fecha|hora|notas?|comentari\w*|operad\w*|data|replica"
    r"|poznamk\w*|obsluha)\b|^(time|zeit|cas|#)$"
)
_RESULT = re.compile(
    r"\b(area|displacement|extension|elongation|strain|stress|strength|energy|stiffness|modulus"
    r"|travel|at (break|peak|failure|max\w*)|to (break|failure)|\w*flache|\w*dehnung|weg"
    r"|mean|average|avg|median|sd|std\w*|deviation|cv|mittelwert|\w*abweichung|moyenne|ecart"
    r"|media|promedio|desvi\w*|prumer|odchylka"
    r"|allongement|deplacement|alargamiento|desplazamiento|deslocamento|plocha|prodlouzeni)\b"
)
_MOST_NUMERIC_SETTINGS = 30
_LONE = "its values hardly repeat"


def _words(header: str) -> str:
    return " ".join(re.findall(r"[a-z0-9#]+", unaccented(header))) or header.casefold()


def header_rules_out(header: str) -> str:
    """What a header says that its column is, where that is no factor."""
    words = _words(re.sub(r"[(\[].*?[)\]]", "", header))
    if _BOOKKEEPING.search(words):
        return "bookkeeping"
    return "a result" if _RESULT.search(words) else ""


def _why_not(header: str, values: pd.Series) -> str:
    """Why a column is no factor; "" where it is one."""
    if reason := header_rules_out(header):
        return reason
    counts = values[values != ""].value_counts()
    if values.nunique() < 2:
        return "the same in every row"
    numbers = pd.to_numeric(counts.index.to_series(), errors="coerce").to_numpy()
    if pd.isna(numbers).any():
        return "" if (counts > 1).any() and counts[counts > 1].sum() >= counts.sum() / 2 else _LONE
    if counts[counts > 1].sum() < 0.8 * counts.sum() or len(counts) > _MOST_NUMERIC_SETTINGS:
        return _LONE
    readings = (numbers % 1 != 0).any() and 0 < numbers.max() < 1.15 * numbers.min()
    return "readings that scatter around one value" if readings else ""


def find_factors(
    table: pd.DataFrame, named: tuple[str, ...] | None
) -> tuple[list[str], list[Problem]]:
    """The columns that split series: those that campaign.yaml names, or else those that repeat."""
    extras = [column for column in table if column.startswith(EXTRA)]
    if named is not None:
        return _named_factors(named, extras)
    reasons = {column: _why_not(column.removeprefix(EXTRA), table[column]) for column in extras}
    unused = [f"{name.removeprefix(EXTRA)} ({why})" for name, why in reasons.items() if why]
    remedy = "To choose them, list `factors` in campaign.yaml."
    note = Problem("", f"Not taken as factors: {', '.join(unused)}", remedy, severity="note")
    return [column for column, why in reasons.items() if not why], [note] if unused else []


def _named_factors(named: tuple[str, ...], extras: list[str]) -> tuple[list[str], list[Problem]]:
    columns = {_words(column.removeprefix(EXTRA)): column for column in [*extras, "batch"]}
    bare = {_words(re.sub(r"[(\[].*", "", c.removeprefix(EXTRA))): c for c in extras}
    always = {"adhesive", "adherend", "adherend 2", "joint", "thickness", "thickness 2", "bondline"}
    found, problems = [], []
    for name in named:
        if column := (bare | columns).get(_words(name)):
            found.append(column)
        elif _words(name) not in always:
            choices = ", ".join(column.removeprefix(EXTRA) for column in columns.values())
            message = "`factors` names a column that the table does not have"
            problems.append(Problem("campaign.yaml", message, f"Use {choices}.", value=name))
    return list(dict.fromkeys(found)), problems
