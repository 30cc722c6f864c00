"""Problems that point at rows of the specimen table."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import Problem

_MOST_WARNINGS = 10


def at_rows(
    rows: pd.DataFrame,
    message: str,
    remedy: str,
    value: Callable[[Any], str] | None = None,
    severity: Literal["error", "warning", "note"] = "warning",
) -> list[Problem]:
    """One problem a row: every error, and the first few of a repeated warning with a count."""
    if rows.empty:
        return []
    shown = rows if severity == "error" else rows.head(_MOST_WARNINGS)
    found = [
        Problem(
            row["file"], message, remedy, int(row["line"]), (value and value(row)) or None, severity
        )
        for row in shown.to_dict("records")
    ]
    if more := len(rows) - len(shown):
        found[-1] = replace(found[-1], message=f"{message}, here and in {more} more rows")
    return found


def quantity(column: str) -> Callable[[Any], str]:
    """Shows a row's value of a column such as `overlap_mm` with its unit."""
    unit = "" if column == "n" else column.rpartition("_")[2]
    return lambda row: f"{row[column]:.10g} {unit}".strip()


def plain_name(column: str) -> str:
    if column.startswith(EXTRA):
        return column.removeprefix(EXTRA)
    return column.removesuffix("_mm").removesuffix("_N").removesuffix("_MPa")


def quoted(value: str | list[str]) -> str:
    """As it can be typed in campaign.yaml."""
    return json.dumps(value, ensure_ascii=False)


def ignoring(header: str) -> str:
    return f"`columns: {{{quoted(header)}: ignore}}` in campaign.yaml"
