"""The key `read` of campaign.yaml. Whatever can be checked without the files is checked here."""

import re
from collections import Counter
from dataclasses import replace

from lapshear.intake.documents.document import Document
from lapshear.intake.documents.tree import Node
from lapshear.intake.entries import BLANK, DELIMITER_NAMES, IGNORE, LOADS, UNIT, Entry, Meaning
from lapshear.intake.files.addresses import CellRange, column_number
from lapshear.notation.words import nearest

_KEYS = (
    *("file", "sheet", "cells", "columns", "set", "exclude", "skip", "transposed"),
    *("curve", "results", "delimiter", "ignore"),
)
_ADDRESS = re.compile(r"([A-Z]{1,3})?([1-9][0-9]{0,6})?")


def read_entries(document: Document, node: Node | None) -> tuple[Entry, ...]:
    entries = (_entry(document, item) for item in document.items(node))
    return tuple(entry for entry in entries if entry)


def _entry(document: Document, node: Node) -> Entry | None:
    given = document.keyed(node, "an entry of `read`", _KEYS)
    needed = ("file",) if "ignore" in given else ("file", "cells", "columns")
    if lacking := [key for key in needed if key not in given]:
        remedy = "`lapshear check --explain` prints entries to start from."
        document.error(node, f"an entry of `read` lacks {' and '.join(lacking)}", remedy)
        return None
    entry = Entry(
        file=document.text(given["file"], "file") or "",
        sheet=document.text(given.get("sheet"), "sheet") or "",
        transposed=document.flag(given.get("transposed"), "transposed"),
        delimiter=_delimiter(document, given.get("delimiter")),
        ignore=document.text(given.get("ignore"), "ignore") or "",
        line=node.line,
    )
    if "ignore" in given:
        if given.keys() - {"file", "sheet", "ignore"}:
            remedy = "Give it `file` and `sheet` alone. To leave out rows, use `skip` or `exclude`."
            document.error(given["ignore"], "`ignore` leaves out a whole file or sheet", remedy)
        return entry
    if (cells := _cells(document, given["cells"])) is None:
        return None
    entry = replace(entry, cells=cells)
    if document.flag(given.get("results"), "results"):
        entry = replace(entry, holds="results")
    if document.flag(given.get("curve"), "curve"):
        entry = replace(entry, holds="curve")
    errors = len(document.problems)
    entry = replace(
        entry,
        columns=_columns(document, given["columns"], entry),
        set=_set(document, given.get("set")),
        exclude=_exclude(document, given.get("exclude"), entry),
        skip=_skip(document, given.get("skip"), entry),
    )
    if len(document.problems) == errors:
        _check_together(document, node, entry)
    return entry


def _cells(document: Document, node: Node) -> CellRange | None:
    try:
        return CellRange.parse(document.text(node, "cells") or "")
    except ValueError as error:
        remedy = "Give the first and the last cell of the data, with a colon between them."
        document.error(node, f"cells: {error}", remedy)
        return None


def _delimiter(document: Document, node: Node | None) -> str | None:
    if node is None or (text := document.text(node, "delimiter")) is None:
        return None
    if text not in (*DELIMITER_NAMES, *DELIMITER_NAMES.values()):
        document.error(node, "unknown delimiter", nearest(text, DELIMITER_NAMES))
    return DELIMITER_NAMES.get(text, text)


def _address(text: str, entry: Entry) -> tuple[int | None, int | None]:
    """The row and the column that a letter, a number or both name, as `Entry` counts them."""
    if not (match := _ADDRESS.fullmatch(text.upper())):
        return None, None
    row, column = int(match[2] or 0) or None, column_number(match[1] or "") or None
    return (column, row) if entry.transposed else (row, column)


def _meaning(document: Document, node: Node, text: str) -> Meaning | None:
    if BLANK in text:
        document.error(node, "a blank is still to be filled in", f"Replace the {BLANK} in it.")
        return None
    try:
        return Meaning.parse(text)
    except ValueError as error:
        remedy = f'Correct the unit. For a column of your own, write "own: {text}".'
        document.error(node, str(error), remedy)
        return None


def _columns(document: Document, node: Node, entry: Entry) -> dict[int, Meaning]:
    columns = {}
    for key, child in document.mapping(node, "columns").items():
        row, column = _address(key, entry)
        if row or not column:
            by = "row by its number" if entry.transposed else "column by its letter"
            document.error(
                Node(key, child.line), "a key of columns cannot be used", f"Name a {by}."
            )
        elif not (text := document.text(child, f"what {key} holds")):
            document.error(child, f"{key} is given no header", "Give one, or `ignore`.")
        elif meaning := _meaning(document, child, text):
            columns[column] = meaning
            if meaning.name != IGNORE and not entry.span.has_column(column):
                message = f"{key} lies outside the cells {entry.cells}"
                document.error(Node("", child.line), message, "Correct one of them.")
    return dict(sorted(columns.items()))


def _set(document: Document, node: Node | None) -> dict[str, float | str]:
    values: dict[str, float | str] = {}
    for key, child in document.mapping(node, "set").items():
        if (meaning := _meaning(document, child, key)) is None:
            continue
        if meaning.name in (*LOADS, UNIT, IGNORE) or meaning.name in values:
            message = f"'{key}' cannot be set here"
            document.error(child, message, "Set a size, a material or a condition, each once.")
        elif child.value in ("", BLANK):
            document.error(child, f"'{key}' is set to no value", "Give its value.")
        elif value := document.cell(child, meaning.in_words, meaning.kind, meaning.unit):
            values[meaning.name] = value
    return values


def _exclude(
    document: Document, node: Node | None, entry: Entry
) -> dict[tuple[int, int | None], str]:
    reasons = {}
    for key, child in document.mapping(node, "exclude").items():
        row, column = _address(key, entry)
        if not row or not entry.span.has_row(row):
            by = "column's letter" if entry.transposed else "row's number"
            message = f"exclude names no specimen of the cells {entry.cells}"
            document.error(Node(key, child.line), message, f"Give the {by}, or a force's cell.")
        elif reason := document.text(child, "the reason to exclude"):
            reasons[row, column] = reason
        else:
            document.error(child, f"the exclusion of {key} has no reason", "Say why.")
    return reasons


def _skip(document: Document, node: Node | None, entry: Entry) -> tuple[int, ...]:
    rows = []
    for item in document.items(node):
        row, column = _address(document.text(item, "a row to skip") or "", entry)
        if row and not column:
            rows.append(row)
        else:
            by = "columns by their letters" if entry.transposed else "rows by their numbers"
            document.error(item, "an item of skip cannot be used", f"List {by}.")
    return tuple(rows)


def _check_together(document: Document, node: Node, entry: Entry) -> None:
    counts = Counter(meaning.name for meaning in entry.columns.values())
    replicates = max(counts[name] for name in LOADS)
    if not replicates and (entry.holds != "table" or not counts["specimen"] + counts["curve"]):
        remedy = "Call the column of failure loads `force` or `strength`, with its unit."
        document.error(node, "an entry of `read` names no force and no strength", remedy)
        return
    for name, count in counts.items():
        words = Meaning(name).in_words
        if name in entry.set:
            document.error(node, f"{words} is both a column and set", "Keep one.")
        elif name not in (IGNORE, UNIT) and count not in (1, replicates):
            remedy = "Name it once, or once for each force, or give each group an entry."
            document.error(node, f"{words} is named {count} times under columns", remedy)
    if 0 < min(counts[name] for name in LOADS) < replicates:
        remedy = "Give each force its strength, or name only forces or only strengths."
        document.error(node, "the columns of forces and of strengths do not pair up", remedy)
    if entry.holds == "curve" and entry.exclude:
        remedy = "To exclude the test, write its reason as `exclude` under `set`."
        document.error(node, "the rows of a curve are no specimens to exclude", remedy)
