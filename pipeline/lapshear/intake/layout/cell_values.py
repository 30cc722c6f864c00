"""A column of cells as numbers or as categories."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from lapshear.intake.files.cells import Cell, FaultyCell, stored, text_of
from lapshear.notation.numbers import (
    AmbiguousNumberError,
    Evidence,
    Number,
    marks_in,
    scan,
    settle,
)
from lapshear.notation.units import factor_of
from lapshear.notation.words import category_key, choices, fold, meaning, nearest, tidy, word_set

Scanned = dict[Cell, Number | None]
_SPREAD = "Put the deviation in a column 'SD' beside it, and the count of specimens in one 'n'."
_KEYWORDS = {"joint": "joint", "role": "role", "gap_filled": "boolean"}


@dataclass(frozen=True)
class Unreadable:
    """Why a cell cannot be read."""

    message: str
    remedy: str
    ambiguous: bool = False


def is_nothing(text: str) -> bool:
    """Whether a cell is empty, or says so with a dash or an "n/a"."""
    return not text.strip("-–—?/. ") or (
        len(text) < 6 and text[0] != "#" and fold(text) in word_set("values", "nothing")
    )


def scan_cells(cells: Iterable[Cell]) -> Scanned:
    """Each distinct cell as a number, or None."""
    return {cell: _scan_cell(cell) for cell in dict.fromkeys(cells)}


def _scan_cell(cell: Cell) -> Number | None:
    if isinstance(cell, str):
        return scan(cell if cell.isprintable() else tidy(cell))
    return Number(cell, cell) if math.isfinite(cell) else None


def read_numbers(
    scanned: Scanned, kind: str, factor: float, evidence: Evidence
) -> dict[Cell, float | Unreadable]:
    """Each distinct cell in N, mm or MPa; NaN where it is empty. A cell's own unit goes first."""
    values: dict[Cell, float | Unreadable] = {}
    pending: list[tuple[Cell, Number, float]] = []
    for cell, number in scanned.items():
        if isinstance(cell, FaultyCell):
            values[cell] = Unreadable(
                cell.reason, "Type the number into a cell formatted as a number."
            )
        elif number is None:
            remedy = "Give a number, or leave it empty and give a reason under `exclude`."
            fault = Unreadable("is not a finite number", remedy)
            values[cell] = math.nan if is_nothing(text_of(cell)) else fault
        else:
            try:
                scale = factor_of(number.unit, kind) if number.unit else factor
            except ValueError as error:
                spread = number.unit.startswith("±") and kind != "length"
                remedy = _SPREAD if spread else "Give one number and its unit."
                values[cell] = Unreadable(f"cannot be read: {error}", remedy)
                continue
            if (certain := number.certain) is None:
                pending.append((cell, number, scale))
            elif math.isfinite(certain * scale):
                values[cell] = certain * scale
            else:
                values[cell] = Unreadable("is too large", "Correct it.")
    if pending:
        evidence = _column_evidence(scanned, values, evidence)
    for cell, number, scale in pending:
        try:
            values[cell] = settle(number, evidence, scale)
        except AmbiguousNumberError as error:
            remedy = "Set `decimal: point` or `decimal: comma` in campaign.yaml."
            values[cell] = Unreadable(str(error), remedy, ambiguous=True)
    return values


def _column_evidence(
    scanned: Scanned, values: dict[Cell, float | Unreadable], of_file: Evidence
) -> Evidence:
    """A column's own decimal mark goes before the file's; without one, its sizes count too."""
    marks = marks_in(scanned.values())
    if len(marks) == 1:
        return replace(of_file, marks=marks)
    sizes = [abs(v) for v in values.values() if isinstance(v, float) and abs(v) > 0]
    typical = statistics.median(sizes) if sizes else None
    return replace(of_file, marks=marks or of_file.marks, typical=typical)


def read_texts(cells: Sequence[Cell]) -> list[str]:
    texts = {cell: tidy(text_of(stored(cell))) for cell in dict.fromkeys(cells)}
    return [texts[cell] for cell in cells]


def keyword(name: str, text: str) -> str | Unreadable:
    """What a cell of a column of text means: "SLJ" under `joint` is "single-lap"."""
    if is_nothing(text):
        return ""
    if name == "exclude":
        kept = meaning("boolean", text) == "false" or fold(text) in word_set("values", "kept")
        return "" if kept else text
    if name not in _KEYWORDS:
        return text
    fault = Unreadable("has an unknown value", nearest(text, choices(_KEYWORDS[name])))
    return meaning(_KEYWORDS[name], text) or fault


def unify(texts: Sequence[str], known: Iterable[str] = ()) -> dict[str, str]:
    """For each text the spelling of its category: the known one, else the commonest."""
    spellings = {category_key(name): name for name in known}
    return {
        text: spellings.setdefault(category_key(text), text)
        for text, _ in Counter(texts).most_common()
    }
