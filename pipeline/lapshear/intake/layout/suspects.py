"""The rows of a table whose labels or gaps suggest that they are no specimens."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lapshear.intake.cells.sheets import Cell, cell_at
from lapshear.notation.summary_labels import Label, summary_label
from lapshear.notation.words import stem, tokens

Rows = Sequence[Sequence[Cell]]
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Places:
    """The columns of the identifier, of the force, of all numbers, and of those required."""

    name: int | None
    force: int | None
    numbers: Sequence[int]
    required: Sequence[int]
    has_sizes: bool = False


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """A row that is labelled like a statistic, or lacks the kind of identifier that others have.

    `misplaced`: it has no sizes or lacks a required cell, or its label stands for an identifier
    or a number. `in_series`: a neighbour has the same label. `samples` are the forces above it:
    since the last summary, and all. `run` has the label and force of each suspect in a row with
    it, itself included.
    """

    label: str = ""
    kind: Label | None = None
    misplaced: bool = False
    in_series: bool = False
    force: float = math.nan
    follows_summary: bool = False
    samples: tuple[Sequence[float], ...] = ()
    run: tuple[tuple[str, float], ...] = ()


def find_suspects(
    rows: Rows, lines: Sequence[int], places: Places
) -> Iterator[tuple[int, Suspect]]:
    columns = sorted({0, 1, *places.required[:2], places.name or 0})
    numbered = bool(rows) and bool(_DIGIT.search(cell_at(rows[0], places.name)))
    apart = False
    for at, row in enumerate(rows):
        name = cell_at(row, places.name)
        place = next((i for i in columns if _is_label(row, i)), None)
        if place is not None and _is_lettered(rows, at, place):
            place = None
        if place is None and places.name is None:
            lacks = not all(cell_at(row, i) for i in places.required)
            apart = at > 0 and (apart or lacks or lines[at] > lines[at - 1] + 1)
        elif place is None:
            odd = not _DIGIT.search(name) or (apart and not _in_a_series(rows, at, places.name))
            odd |= name.endswith((")", "]"))
            apart = at > 0 and (not name or (numbered and odd))
        else:
            # Beside an identifier, "x" is a bad cell and "media" a kind of blasting.
            sure = summary_label(cell_at(row, place)) is Label.SURE
            apart = (
                not name
                or place == places.name
                or (sure and place in places.numbers and not _in_a_series(rows, at, places.name))
            )
        if not apart:
            continue
        gaps = not all(cell_at(row, i) for i in places.required)
        if place is None:
            yield at, Suspect(label=name, misplaced=gaps or (bool(name) and not places.has_sizes))
            continue
        label, in_numbers = cell_at(row, place), place in places.numbers
        formula = len(stem(label)) > 1 and not is_wordy(label)  # as "Mean - 2 SD"
        series = not in_numbers and not formula and _in_a_series(rows, at, place)
        kind = Label.POSSIBLE if series else summary_label(label)
        misplaced = gaps or in_numbers or place == places.name
        yield at, Suspect(label=label, kind=kind, misplaced=misplaced, in_series=series)


def _is_label(row: Sequence[Cell], at: int) -> bool:
    return at < len(row) and isinstance(cell := row[at], str) and bool(summary_label(cell))


def _is_lettered(rows: Rows, at: int, column: int) -> bool:
    """Whether a neighbour has the letter before or after, as "r" has beside a specimen "s"."""
    own = cell_at(rows[at], column)
    near = [(step, rows[at + step]) for step in (-1, 1) if 0 <= at + step < len(rows)]
    return len(own) == 1 and any(cell_at(r, column) == chr(ord(own) + step) for step, r in near)


def _in_a_series(rows: Rows, at: int, column: int | None) -> bool:
    """Whether a neighbour is labelled alike, but for a number."""
    near = [rows[i] for i in (at - 1, at + 1) if 0 <= i < len(rows)]
    return any(stem(cell_at(row, column)) == stem(cell_at(rows[at], column)) for row in near)


def is_wordy(label: str) -> bool:
    return not all(summary_label(word) or len(word) < 2 for word in tokens(label))
