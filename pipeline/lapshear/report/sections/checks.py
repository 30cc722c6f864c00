"""The checks on the levels: how many had each outcome, and what they found."""

import pandas as pd

from lapshear.report.levels import level_names
from lapshear.report.table import Failed, Table, table_of, text_column
from lapshear.wording import Units
from lapshear.wording.grammar import count

_MOST_NAMED = 3  # levels with one finding


def tally(checks: pd.DataFrame) -> list[str]:
    """For each outcome, the checks that had it; and at how many levels, unless at all."""
    totals = checks["diagnostic"].value_counts()
    lines = []
    for status in ("failed", "overridden", "passed", "not run"):
        counts = checks["diagnostic"][checks["status"] == status].value_counts(sort=False)
        names = [
            f"{name} ({count(levels, 'level')})" if levels < totals[str(name)] else str(name)
            for name, levels in counts.items()
        ]
        if names:
            lines.append(f"{status.capitalize()}: {', '.join(names)}.")
    return lines


def table(checks: pd.DataFrame, levels: pd.DataFrame, units: Units, most: int) -> Table:
    """One row for each distinct finding."""
    checks = checks.assign(
        level=level_names(checks, levels, units), detail=list(map(units.say, checks["detail"]))
    )
    records = [
        {
            "name": name,
            "status": Failed(status) if status == "failed" else status,
            "where": "; ".join(rows["level"])
            if len(rows) <= _MOST_NAMED
            else count(len(rows), "level"),
            "detail": detail,
        }
        for (name, status, detail), rows in checks.groupby(["diagnostic", "status", "detail"])
    ]
    headers = {"name": "Check", "status": "Result", "where": "At", "detail": "Finding"}
    return table_of(records, {key: text_column(name) for key, name in headers.items()}, units, most)
