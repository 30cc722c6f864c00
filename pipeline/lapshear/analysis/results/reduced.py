"""What the reduce step hands on."""

from dataclasses import dataclass

import pandas as pd

from lapshear.inputs import Campaign


@dataclass(frozen=True)
class Difference:
    """first − second, with an interval that holds for all pairs at once."""

    first: str
    second: str
    difference_N: float
    low_N: float
    high_N: float
    differs: bool


@dataclass(frozen=True, kw_only=True)
class Comparison:
    geometry: int
    overlap_mm: float
    width_mm: float
    welch_f: float | None
    welch_p: float | None
    sentence: str
    differences: tuple[Difference, ...]


@dataclass(frozen=True)
class Reduced:
    campaign: Campaign
    levels: pd.DataFrame
    diagnostics: pd.DataFrame
    comparisons: tuple[Comparison, ...]
