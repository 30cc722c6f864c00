"""What the predict step hands on."""

from dataclasses import dataclass

import pandas as pd

from lapshear.analysis.results.joints import JointResult, Profile
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.note import CalculationNote
from lapshear.findings import Finding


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
    In `predictions`, `caveats` holds findings, and `capped` marks a recommended prediction that a
    ceiling governs instead of its method. `checks` are of the joint files that have a load.
    """

    predictions: pd.DataFrame
    methods: pd.DataFrame
    profiles: tuple[LevelProfile, ...]
    assumptions: tuple[Finding, ...]
    not_run: tuple[NotRun, ...]
    joints: tuple[JointResult, ...]
    warnings: tuple[Finding, ...] = ()
    checks: tuple[CalculationNote, ...] = ()
