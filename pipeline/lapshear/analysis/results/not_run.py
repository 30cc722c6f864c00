"""What a step could not do."""

from dataclasses import dataclass

from lapshear.findings import Finding, Text


@dataclass(frozen=True)
class NotRun:
    """An analysis that gave nothing for a series, and why."""

    series: str
    analysis: Text
    reason: Finding
