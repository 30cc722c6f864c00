"""What became of the user's own columns and of the excluded rows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from lapshear.campaign import EXTRA, Campaign
from lapshear.errors import Problem
from lapshear.records.columns.factors import ColumnUse
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.failure_modes import share_code
from lapshear.sources import Place, Source, UsedOrSkipped

_SHEET = EXTRA + "sheet"


def _fate(use: ColumnUse) -> tuple[UsedOrSkipped, str]:
    if use.is_factor:
        return "used", "a factor"
    if use.is_batch:
        return "used", "the batch"
    if use.is_grouping:
        return "used", "groups the specimens at random"
    if use.dates_lots:
        return "used", "puts the lots in order"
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
    """The account of intake, with the true fate of each extra column and each excluded row."""
    table = campaign.specimens
    files = set(table["file"].unique())
    fates = {use.column.key: _fate(use) for use in uses}
    excluded = table[~table["included"]]
    listed: list[Source] = []
    placed: set[int] = set()
    for source in campaign.sources:
        if source.kind == "extra-column" and source.file in files and source.key in fates:
            fate, reason = fates[source.key]
            listed.append(replace(source, fate=fate, reason=reason))
        elif source.kind == "specimen-lines" and source.place:
            rows = _rows_at(excluded, source.file, source.place)
            listed += _cut_at_excluded(source, source.place, rows)
            placed |= set(rows.index)
        else:
            listed.append(source)
    for row in excluded[~excluded.index.isin(placed)].to_dict("records"):
        listed.append(_excluded(row, Place(identifier=row["specimen"])))
    return tuple(listed)


def _rows_at(rows: pd.DataFrame, file: str, place: Place) -> pd.DataFrame:
    rows = rows[(rows["file"] == file) & rows["line"].between(place.lines[0], place.lines[-1])]
    if _SHEET in rows and place.sheet:
        rows = rows[rows[_SHEET] == place.sheet]
    return rows


def _cut_at_excluded(source: Source, place: Place, rows: pd.DataFrame) -> Iterator[Source]:
    """A span of lines as its excluded rows and the spans between them."""

    def span(first: int, last: int) -> Iterator[Source]:
        if first <= last:
            lines = Place.of_lines(first, last, place.sheet)
            yield Source.at(source.file, lines, source.fate, source.reason, source.kind)

    first = place.lines[0]
    for row in rows.sort_values("line").to_dict("records"):
        yield from span(first, row["line"] - 1)
        yield _excluded(row, Place.of_lines(row["line"], row["line"], place.sheet))
        first = row["line"] + 1
    yield from span(first, place.lines[-1])


def _excluded(row: dict[Any, Any], place: Place) -> Source:
    return Source.at(row["file"], place, "skipped", f"excluded: {row['exclude']}")
