"""What became of the user's own columns and of the excluded rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from lapshear.campaign import EXTRA, Campaign
from lapshear.errors import Problem
from lapshear.records.columns.factors import ColumnUse
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.failure_modes import share_code
from lapshear.sources import FURTHER_COLUMN, SPECIMEN_LINES, Source

_SHEET = EXTRA + "sheet"
_SHEET_PREFIX = re.compile(r"sheet '.*?', (?=lines? |column )")
_LINES = re.compile(r"lines? (\d+)(?: to (\d+))?")
_NO_HEADER = re.compile(r"column \d+")
_REPEATED_HEADER = re.compile(r"(.*) \(column (\d+)\)")


def _fate(use: ColumnUse) -> tuple[Literal["used", "skipped"], str]:
    if use.is_factor:
        return "used", "a factor"
    if use.is_batch:
        return "used", "the batch"
    if use.kind in (ColumnKind.VALIDITY, ColumnKind.SPACER):
        return "used", use.kind.value
    if use.kind is ColumnKind.AREA:
        return "used", "checked against overlap × width"
    if share_code(use.column, use.kind):
        return "used", "a share of the failure mode"
    return "skipped", f"not a factor: {use.why_not}"


def column_notes(uses: list[ColumnUse]) -> list[Problem]:
    unused = [use for use in uses if _fate(use)[0] == "skipped"]
    listed = ", ".join(f"{use.column.name} ({use.why_not})" for use in unused)
    remedy = "To choose them, list `factors` in campaign.yaml."
    notes = [(f"Not taken as factors: {listed}", remedy)] if unused else []
    for use in uses:
        name = use.column.name
        if use.is_batch:
            remedy = "To make a series of each, list it under `factors` in campaign.yaml."
            notes.append((f"'{name}' is taken as the batch", remedy))
        elif use.is_factor and use.has_readings:
            values = ", ".join(text for text in use.nominal.unique() if text)
            remedy = f"To set them yourself, add a column 'Nominal {name}'."
            notes.append((f"The readings of '{name}' are grouped as {values}", remedy))
    return [Problem("", message, remedy, severity="note") for message, remedy in notes]


def sources(campaign: Campaign, uses: list[ColumnUse]) -> tuple[Source, ...]:
    """The account of intake, with the true fate of each further column and each excluded row."""
    table = campaign.specimens
    files, fates = set(table["file"].unique()), {_part(use): _fate(use) for use in uses}
    excluded = table[~table["included"]]
    listed: list[Source] = []
    placed: set[int] = set()
    for source in campaign.sources:
        sheet = prefix[0] if (prefix := _SHEET_PREFIX.match(source.part)) else ""
        part = source.part.removeprefix(sheet)
        if source.reason == FURTHER_COLUMN and source.file in files and part in fates:
            listed.append(replace(source, fate=fates[part][0], reason=fates[part][1]))
        elif source.reason == SPECIMEN_LINES and (span := _LINES.fullmatch(part)):
            lines = range(int(span[1]), int(span[2] or span[1]) + 1)
            rows = _within(excluded, source.file, sheet, lines)
            listed += _around(source, sheet, lines, rows)
            placed |= set(rows.index)
        else:
            listed.append(source)
    rest = excluded[~excluded.index.isin(placed)].to_dict("records")
    return (*listed, *(_excluded(row, f"specimen {row['specimen']}") for row in rest))


def _part(use: ColumnUse) -> str:
    """As intake names the column: by its header, its number, or both."""
    name = use.column.name
    if repeated := _REPEATED_HEADER.fullmatch(name):
        return f"column '{repeated[1]}' (no. {repeated[2]})"
    return name if _NO_HEADER.fullmatch(name) else f"column '{name}'"


def _within(rows: pd.DataFrame, file: str, sheet: str, lines: range) -> pd.DataFrame:
    """The specimens on these lines."""
    rows = rows[(rows["file"] == file) & rows["line"].between(lines.start, lines[-1])]
    if _SHEET in rows and sheet:
        rows = rows[("sheet '" + rows[_SHEET] + "', " == sheet)]
    return rows


def _around(source: Source, sheet: str, lines: range, rows: pd.DataFrame) -> Iterator[Source]:
    """A span of lines, cut at its excluded rows."""
    first = lines.start
    for row in [*rows.sort_values("line").to_dict("records"), None]:
        last = lines[-1] if row is None else row["line"] - 1
        if first <= last:
            span = f"line {first}" if first == last else f"lines {first} to {last}"
            yield replace(source, part=sheet + span)
        if row is not None:
            yield _excluded(row, f"{sheet}line {row['line']}")
            first = row["line"] + 1


def _excluded(row: dict[Any, Any], part: str) -> Source:
    return Source(row["file"], part, "skipped", f"excluded: {row['exclude']}")
