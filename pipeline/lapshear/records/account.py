"""What became of the user's own columns and of the excluded rows."""

from dataclasses import replace

import pandas as pd

from lapshear.errors import Problem
from lapshear.inputs import Campaign, Source
from lapshear.records.columns.factors import Use
from lapshear.records.columns.roles import Role
from lapshear.records.failure_modes import share_code


def _fate(use: Use, file: str) -> Source:
    part = f"column '{use.column.name}'"
    if use.is_factor:
        return Source(file, part, "used", "a factor")
    if use.is_batch:
        return Source(file, part, "used", "the batch")
    if use.role is Role.VALIDITY:
        return Source(file, part, "used", use.role.value)
    if use.role is Role.AREA:
        return Source(file, part, "used", "checked against overlap × width")
    if share_code(use.column, use.role):
        return Source(file, part, "used", "a share of the failure mode")
    return Source(file, part, "skipped", f"not a factor: {use.why_not}")


def column_notes(uses: list[Use]) -> list[Problem]:
    unused = [use for use in uses if _fate(use, "").fate == "skipped"]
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


def sources(campaign: Campaign, uses: list[Use]) -> tuple[Source, ...]:
    """The account of intake, with the true fate of each further column, and the excluded rows."""
    table, listed = campaign.specimens, list(campaign.sources)
    for use in uses:
        fate = _fate(use, table["file"].iloc[0])
        places = [i for i, source in enumerate(listed) if source.part.endswith(fate.part)]
        for i in places:
            listed[i] = replace(listed[i], fate=fate.fate, reason=fate.reason)
        listed += [] if places else [fate]
    return (*listed, *_excluded(table[~table["included"]]))


def _excluded(rows: pd.DataFrame) -> list[Source]:
    return [
        Source(file, f"line {line}, specimen {name}", "skipped", f"excluded: {reason}")
        for file, line, name, reason in rows[["file", "line", "specimen", "exclude"]].to_numpy()
    ]
