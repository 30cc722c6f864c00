"""What the reduce step hands on."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from lapshear.analysis.results.life import Life
from lapshear.analysis.results.lots import LotHistory
from lapshear.analysis.results.not_run import NotRun
from lapshear.campaign import Campaign, FactorKind
from lapshear.findings import NOTHING, Finding, Text

# Per cent of the baseline. A curve's crossings are its falls through these.
RETENTION_MARKS = (80.0, 50.0)
Verdict = Literal["pass", "fail", "incomplete"]


@dataclass(frozen=True)
class Difference:
    """first − second, with intervals that hold for all pairs at once.

    `differs` is judged on stress. The forces have no interval where one series' are all equal.
    """

    first: str
    second: str
    difference_N: float
    low_N: float | None
    high_N: float | None
    differs: bool
    difference_MPa: float | None = None
    low_MPa: float | None = None
    high_MPa: float | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Series on coupons of nearly one size; their specimens have this `geometry`.

    The F test is Welch's; with random groups it is the mixed model's, which gives `error_df`.
    """

    geometry: int
    overlap_mm: float
    width_mm: float
    welch_f: float | None
    welch_p: float | None
    sentence: Finding
    differences: tuple[Difference, ...]
    error_df: float | None = None
    notes: tuple[Finding, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """A row of acceptance.csv. `limit` and `value` are in `unit`: MPa, N or %."""

    series: str
    overlap_mm: float
    batch: str
    rule: str
    limit: float
    value: float
    result: Literal["pass", "fail"]
    unit: str
    width_mm: float
    n: int
    limit_modified_cv: float | None = None
    note: Finding = NOTHING


@dataclass(frozen=True, kw_only=True)
class Acceptance:
    """The verdict is "incomplete" where nothing fails but a rule could not be judged."""

    verdict: Verdict
    sentence: Finding
    judgements: tuple[Judgement, ...]
    unjudged: tuple[NotRun, ...] = ()
    baseline_batches: tuple[str, ...] = ()
    notes: tuple[Finding, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Point:
    """A series on a curve. `value` is None where the condition is no number."""

    series: str
    label: Text
    value: float | None
    n: int
    mean_tau_MPa: float
    sd_tau_MPa: float | None
    mean_low_MPa: float | None
    mean_high_MPa: float | None
    is_baseline: bool = False
    retention_pct: float | None = None
    retention_low_pct: float | None = None
    retention_high_pct: float | None = None


@dataclass(frozen=True)
class Crossing:
    """Mean retention falls through `retention_pct` between two tested values, near `value`."""

    retention_pct: float
    value: float
    last_above: float
    first_below: float


@dataclass(frozen=True, kw_only=True)
class Curve:
    """`name` holds the other factors' values, and is "" for a study's only curve.

    `baseline` names what retention is measured against, and is "" without one. `sentence` has a
    part for each sentence.
    """

    name: Text
    overlap_mm: float
    width_mm: float
    baseline: Text
    baseline_tau_MPa: float | None
    points: tuple[Point, ...]
    crossings: tuple[Crossing, ...]
    sentence: Finding


@dataclass(frozen=True, kw_only=True)
class ConditionStudy:
    """Strength against one factor. `factor` is its header, and `name` that without its unit.

    `sentence` speaks for all its curves, and `is_complete` says that every series lies on one.
    """

    factor: str
    kind: FactorKind
    unit: str
    curves: tuple[Curve, ...]
    notes: tuple[Finding, ...] = ()
    name: str = ""
    sentence: Finding = NOTHING
    is_setting: bool = False
    is_complete: bool = True


@dataclass(frozen=True, kw_only=True)
class Effect:
    """A row of effects.csv. `term` is a column's header, A:B for an interaction, or A².

    `effect_of` says what `effect_MPa` is the change of. `factors` has the headers in the term, and
    `aliases` the terms of `aliased_with` by name. Those two are no columns of the file.
    """

    term: str
    p_value: float
    variance_pct: float
    df: int
    f: float
    matters: bool
    factors: tuple[str, ...] = ()
    error_df: float | None = None
    effect_MPa: float | None = None
    low_MPa: float | None = None
    high_MPa: float | None = None
    aliased_with: str = ""
    effect_of: Finding = NOTHING
    aliases: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class LevelMean:
    """The model's mean at one level of a factor, averaged over the other factors."""

    label: Text
    value: float | None
    mean_tau_MPa: float
    low_MPa: float
    high_MPa: float


@dataclass(frozen=True)
class Chosen:
    """A factor's best value. `factor` is its header, and `value` is None where that is a word."""

    factor: str
    name: str
    label: Text
    value: float | None


@dataclass(frozen=True)
class BestSetting:
    values: tuple[Chosen, ...]
    predicted_MPa: float
    low_MPa: float
    high_MPa: float
    sentence: Finding


@dataclass(frozen=True, kw_only=True)
class Surface:
    """The strength over two factors, with a row for each `y`. `outline` bounds the tests."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    x: tuple[float, ...]
    y: tuple[float, ...]
    tau_MPa: tuple[tuple[float, ...], ...]
    tested: tuple[tuple[float, ...], ...]
    outline: tuple[tuple[float, ...], ...]
    optimum: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class CellMean:
    """One combination of the factors. `labels` and `values` follow `Effects.factors`.

    `values` has each label's number, or None where it is no number.
    """

    labels: tuple[Text, ...]
    n: int
    mean_tau_MPa: float
    sd_tau_MPa: float | None
    values: tuple[float | None, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Effects:
    """`factors` are headers, from the largest main effect down; `terms` are in that order too.

    `names` has the `factors` without their units, and `main_effects` the means of each. `sizes`
    says how large the main effects are that matter most.
    """

    factors: tuple[str, ...]
    terms: tuple[Effect, ...]
    scatter_pct: float
    cells: tuple[CellMean, ...]
    sentence: Finding
    notes: tuple[Finding, ...] = ()
    names: tuple[str, ...] = ()
    sizes: tuple[Finding, ...] = ()
    main_effects: tuple[tuple[LevelMean, ...], ...] = ()
    best: BestSetting | None = None
    surface: Surface | None = None


@dataclass(frozen=True)
class Reduced:
    """The specimens gain their stresses, `outlier`, and `held_out`.

    A specimen is held out where its level has baseline batches and it is from another batch: it
    is judged against them, and counts in no allowable, comparison or study.
    """

    campaign: Campaign
    levels: pd.DataFrame
    diagnostics: pd.DataFrame
    comparisons: tuple[Comparison, ...]
    acceptance: Acceptance | None = None
    conditions: tuple[ConditionStudy, ...] = ()
    effects: Effects | None = None
    not_run: tuple[NotRun, ...] = ()
    confidence: float = 0.95  # of the intervals and the comparisons
    mode_shift: Finding = NOTHING  # between series that lie on no curve
    lives: tuple[Life, ...] = ()
    life_hint: Finding = NOTHING
    lots: tuple[LotHistory, ...] = ()
