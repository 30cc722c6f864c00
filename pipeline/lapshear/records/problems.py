"""Problems that point at rows of the specimen table, and the names and settings that they cite."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.errors import Problem, Severity
from lapshear.findings import NOTHING, Finding, Text, phrase
from lapshear.wording import say

_MOST_WARNINGS = 10


def at_rows(
    rows: pd.DataFrame,
    message: Text,
    remedy: str,
    value: Callable[[Any], str] | None = None,
    severity: Severity = "warning",
) -> list[Problem]:
    """One problem a row: every error, and the first few of a repeated warning with a count.

    `value` gives what to quote from a row.
    """
    shown = rows if severity == "error" else rows.head(_MOST_WARNINGS)
    if shown.empty:
        return []
    messages = [message] * len(shown)
    if more := len(rows) - len(shown):
        messages[-1] = _with_count(message, more)
    return [
        Problem(
            file=row["file"],
            message=say(text),
            remedy=remedy,
            line=int(row["line"]),
            value=(value(row) or None) if value else None,
            severity=severity,
            finding=text if isinstance(text, Finding) else NOTHING,
        )
        for row, text in zip(shown.to_dict("records"), messages, strict=True)
    ]


def _with_count(message: Text, more: int) -> Text:
    counted = phrase("in-more-rows", message=message, rows=more)
    if isinstance(message, Finding):
        return replace(counted, weight=message.weight)
    return say(counted)


def with_unit(column: str) -> Callable[[Any], str]:
    """Shows a row's value of a column such as `overlap_mm` with its unit."""
    unit = "" if column == "n" else column.rpartition("_")[2]
    return lambda row: f"{row[column]:.10g} {unit}".strip()


def plain_name(column: str) -> str:
    """What campaign.yaml calls a column of the specimen table."""
    if column.startswith(EXTRA):
        return column.removeprefix(EXTRA)
    return column.removesuffix("_mm").removesuffix("_N").removesuffix("_MPa")


def as_yaml(value: str | list[str]) -> str:
    """As it can be typed in campaign.yaml."""
    return json.dumps(value, ensure_ascii=False)


def ignoring(header: str) -> str:
    """The setting that takes a column away."""
    return f"`columns: {{{as_yaml(header)}: ignore}}` in campaign.yaml"
