"""Which rows under a header are specimens, and which are statistics, titles or another header."""

import re
from dataclasses import dataclass, field

from lapshear.errors import Problem
from lapshear.intake.cells.sheets import SPACES, Cell, Sheet, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.layout.summaries import Label, summary_label
from lapshear.intake.notation.numbers import is_number, scan
from lapshear.intake.notation.words import fold, tidy
from lapshear.intake.tables.layout import Layout
from lapshear.intake.tables.locate import as_header

_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")


@dataclass
class Body:
    """The specimen rows under one header, each as long as the header.

    `titles` has for each row the last title above it. The sets hold positions in `rows`: those
    whose numbers must tell whether they are statistics, those that follow skipped statistics,
    and those whose cells are out of place. `end` is the index of the next header, if any.
    """

    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    doubtful: dict[int, str] = field(default_factory=dict)
    restarts: set[int] = field(default_factory=set)
    shifted: set[int] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    last_title: str = ""
    usual_width: int = 0
    end: int | None = None


def read_body(sheet: Sheet, layout: Layout, file: str, settings: Settings, title: str) -> Body:
    body = Body(last_title=title)
    numeric = [column.index for column in layout.columns if column.kind != "text"]
    essential = [c.index for c in layout.named("overlap", "width", "force", "strength")]
    identifier = max(layout.named("specimen"), key=lambda column: column.rank, default=None)
    at = identifier.index if identifier else None
    counted = [c.index for c in layout.named("n") if layout.named("force_sd", "strength_sd")]
    label_places = sorted({0, 1, *essential[:2], at or 0} & set(range(layout.width)))
    rows = sheet.rows
    for index in range(layout.start, len(rows)):
        raw, line = rows[index], sheet.lines[index]
        row = raw if len(raw) == layout.width else (raw + [""] * layout.width)[: layout.width]
        filled = [cell for cell in row if cell != ""]
        if not any(not isinstance(cell, str) or cell.strip("-=_:`*+| ") for cell in filled):
            continue
        if not any(_starts_with_digit(row[i]) for i in numeric):
            if len(filled) > 1 and _is_header(index, raw, settings):
                body.end = index
                break
            if _is_remark(row, filled, at, body, bool(numeric)):
                _take_remark(body, " ".join(map(text_of, filled)), file, line)
                continue
        place, label = _label(rows, index, label_places)
        if label and not any(row[i] != "" for i in counted):
            named = at is not None and place != at and row[at] != ""
            gaps = any(row[i] == "" for i in essential)
            if place in numeric or (label is Label.SURE and (place == at or (gaps and not named))):
                body.problems.append(skipped(file, line, text_of(row[place])))
                body.restarts.add(len(body.rows))
                continue
            if not named:
                body.doubtful[len(body.rows)] = text_of(row[place])
        elif body.rows and _stands_apart(row, line, at, body):
            body.doubtful[len(body.rows)] = ""
        uneven = len(raw) != layout.width or len(raw) != body.usual_width
        if uneven and _is_shifted(raw, layout, sheet.delimiter, body):
            message = f"the row's {len(raw)} cells do not fit under the {layout.width} headers"
            remedy = "Quote cells that hold the separator, such as a decimal comma; fill gaps."
            typed = (sheet.delimiter or "").join(map(text_of, raw))
            body.problems.append(Problem(file, message, remedy, line, typed[:120]))
            body.shifted.add(len(body.rows))
        body.usual_width = body.usual_width or len(raw)
        body.rows.append(row)
        body.lines.append(line)
        body.titles.append(body.last_title)
    return body


def _stands_apart(row: list[Cell], line: int, at: int | None, body: Body) -> bool:
    """Whether a row could be a statistic that has no label, or one in an unknown language."""
    if at is None:
        return line > body.lines[-1] + 1 or len(body.rows) - 1 in body.doubtful
    if _DIGITS.search(text_of(row[at])):
        return False
    return row[at] == "" or bool(_DIGITS.search(text_of(body.rows[0][at])))


def skipped(file: str, line: int, label: str) -> Problem:
    remedy = "If it is a specimen, give it another identifier."
    message = "a summary row (a mean, a deviation or the like) was skipped"
    return Problem(file, message, remedy, line, label or None, "note")


def _starts_with_digit(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit() or scan(cell) is not None


def _is_header(index: int, row: list[Cell], settings: Settings) -> bool:
    header = as_header(index, row, settings)
    return header.score > 2 and header.essentials > 0


def _is_remark(
    row: list[Cell], filled: list[Cell], at: int | None, body: Body, has_numbers: bool
) -> bool:
    """Whether a row without numbers is a title or a footnote, not a specimen that lacks them."""
    first = text_of(filled[0])
    if first.startswith(("# ", "//", "```")):
        return True
    if len(filled) > 1:
        return first.endswith(":")
    if not has_numbers or is_number(first):
        return False
    if at is None:
        # Alone in its row, "slipped" is a force that cannot be read only if forces stand alone.
        return len(row) > 1
    if row[at] == "":
        return True
    if not body.rows:
        return " " in first or not _DIGITS.search(first)
    return _shape(first) != _shape(text_of(body.rows[-1][at]))


def _shape(identifier: str) -> str:
    return _DIGITS.sub("0", _LETTERS.sub("a", identifier))


def _take_remark(body: Body, text: str, file: str, line: int) -> None:
    if not text.startswith(("#", "//", "```", "*")) and not summary_label(text):
        body.last_title = tidy(text)
    message = "a row of text without numbers was not read as a specimen"
    body.problems.append(Problem(file, message, line=line, value=text[:80], severity="note"))


def _label(rows: list[list[Cell]], index: int, places: list[int]) -> tuple[int, Label | None]:
    """Where a row is labelled as a statistic. Neighbours labelled alike are a series, though."""
    row = rows[index]
    for place in places:
        cell = row[place] if place < len(row) else ""
        if isinstance(cell, str) and cell and (label := summary_label(cell)):
            stem = _DIGITS.sub("", fold(cell))
            near = [r[place] for r in rows[index - 1 : index + 2 : 2] if place < len(r)]
            alike = any(_DIGITS.sub("", fold(text_of(other))) == stem for other in near)
            return place, Label.POSSIBLE if alike else label
    return 0, None


def _is_shifted(row: list[Cell], layout: Layout, delimiter: str | None, body: Body) -> bool:
    """Whether a row's length shows that its cells do not stand under their headers."""
    surplus = [text_of(cell) for cell in row[layout.width :] if cell != ""]
    if delimiter is None:
        return False
    if delimiter == SPACES:
        last = max((c.index for c in layout.columns if c.kind != "text"), default=0)
        return bool(surplus) or len(row) <= last
    if delimiter != ",":
        return any(map(is_number, surplus))
    if surplus:
        return True
    # Nothing is left over, but an unquoted 12,5 may have pushed a number into a column of text.
    after = max((c.index for c in layout.columns if c.kind != "text"), default=layout.width) + 1
    if after >= min(layout.width, len(row)) or not is_number(text_of(row[after])):
        return False
    return len(row) > body.usual_width > 0 and not is_number(text_of(body.rows[0][after]))
