"""The checks on the levels: their tally and their findings."""

import pandas as pd

from lapshear.report.grid import Grid, grid
from lapshear.report.grids.strength import level_names
from lapshear.wording.grammar import count


def check_tally(checks: pd.DataFrame) -> list[str]:
    """For each outcome, the checks that had it and at how many levels."""
    lines, levels = [], checks["diagnostic"].value_counts()
    for status in ("failed", "overridden", "passed", "not run"):
        found = checks["diagnostic"][checks["status"] == status].value_counts(sort=False)
        named = [
            f"{name}" + f" ({count(number, 'level')})" * bool(number < levels[str(name)])
            for name, number in found.items()
        ]
        lines += [f"{status.capitalize()}: {', '.join(named)}."] * bool(named)
    return lines


def findings(checks: pd.DataFrame, levels: pd.DataFrame, most: int) -> Grid:
    """One line for each distinct finding."""
    chosen = checks.assign(place=level_names(checks, levels))
    records = []
    for (name, status, detail), rows in chosen.groupby(["diagnostic", "status", "detail"]):
        where = "; ".join(rows["place"]) if len(rows) <= 3 else count(len(rows), "level")
        records.append({"name": name, "status": status, "where": where, "detail": detail})
    headers = {"name": "Check", "status": "Result", "where": "At", "detail": "Finding"}
    return grid(records, {key: (text, str) for key, text in headers.items()}, most)
