"""What the predict step hands on."""

from dataclasses import dataclass

import pandas as pd

from lapshear.analysis.results.joints import JointResult, Profile
from lapshear.analysis.results.not_run import NotRun


@dataclass(frozen=True)
class LevelProfile:
    """Stresses along the bond of one level at its mean failure load."""

    series: str
    overlap_mm: float
    model: str
    profile: Profile


@dataclass(frozen=True, kw_only=True)
class Predicted:
    """A row for each level and method in `predictions`; each series and method in `methods`.

    `warnings` name what the recommended predictions leave out; `assumptions` cover every method.
    """

    predictions: pd.DataFrame
    methods: pd.DataFrame
    profiles: tuple[LevelProfile, ...]
    assumptions: tuple[str, ...]
    not_run: tuple[NotRun, ...]
    joints: tuple[JointResult, ...]
    warnings: tuple[str, ...] = ()
