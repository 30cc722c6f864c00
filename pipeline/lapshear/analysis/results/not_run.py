"""What a step could not do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NotRun:
    """An analysis that gave nothing for a series, and why."""

    series: str
    analysis: str
    reason: str
