"""What became of each file, and of each part of one."""

from dataclasses import dataclass
from typing import Literal

# The reasons in `Campaign.sources` of the columns and lines whose fate `records` settles.
FURTHER_COLUMN, SPECIMEN_LINES = "a further column", "specimens"


@dataclass(frozen=True)
class Source:
    """A row of sources.csv: what became of a file, or of a sheet, block, column or lines of it."""

    file: str
    part: str
    fate: Literal["used", "skipped"]
    reason: str = ""
