"""Cohesive laws, and what they predict. Loads are per width, in N/mm."""

from dataclasses import dataclass

from lapshear.findings import NOTHING, Finding

Numbers = tuple[float, ...]
# A mean error above this many per cent is no prediction to rely on.
POOR_ERROR_PCT = 25.0


@dataclass(frozen=True)
class LawValues:
    """One cohesive law, under the names of the adhesive's properties: MPa and N/mm."""

    tensile_strength: float
    shear_strength: float
    toughness_1: float
    toughness_2: float


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """`status` is "fitted", "given", "assumed" or "lower-bound", which has no `high`.

    `low` and `high` are a 95 % interval. `note` says what is assumed, or what would settle it.
    """

    name: str
    unit: str
    value: float
    status: str
    low: float | None = None
    high: float | None = None
    note: Finding = NOTHING


@dataclass(frozen=True, kw_only=True)
class Calibrated:
    """A section that a law has been set against, over these overlaps.

    `kind` is a key: the kind of joint, then "tapered" and "filled" where they hold. `adherends` has
    each part's modulus and strength, 0 where that is not known.
    """

    kind: str
    adherends: Numbers
    thicknesses_mm: Numbers
    shortest_mm: float
    longest_mm: float


@dataclass(frozen=True, kw_only=True)
class CohesiveLaw:
    """The law of one adhesive, bondline and set of factors (`conditions`, as text).

    - `spread` holds, for each independent direction in which the law is uncertain, the laws at the
      two ends of its 95 % interval.
    - `model_error` and `cv` are standard deviations of ln(load): of a level's mean about the model,
      and of a specimen about that mean.
    - `error_pct` is the mean error on the `levels` that the law was set against, each left out of
      the fit; None with fewer than two.
    - `fault_pct` is the part of it that the model is to blame for: a level that alone shows the
      toughness or the strength is not left out.
    - `settling_overlap_mm` would settle a toughness that is only bounded from below.
    """

    name: str
    adhesive: str
    bondline_mm: float
    conditions: str
    series: tuple[str, ...]
    values: LawValues
    parameters: tuple[Parameter, ...]
    spread: tuple[tuple[LawValues, ...], ...]
    model_error: float
    cv: float
    calibrated: tuple[Calibrated, ...]
    levels: int
    is_fitted: bool = False
    error_pct: float | None = None
    fault_pct: float | None = None
    settling_overlap_mm: float | None = None
    notes: tuple[Finding, ...] = ()

    @property
    def is_poor(self) -> bool:
        return self.fault_pct is not None and self.fault_pct > POOR_ERROR_PCT


@dataclass(frozen=True, kw_only=True)
class LevelPrediction:
    """None where the solver found no peak. `held_out` is by the law fitted without this overlap."""

    load: float | None
    low: float | None
    high: float | None
    held_out: float | None
    mode: str


@dataclass(frozen=True, kw_only=True)
class CohesiveFit:
    """A series as the law named `law` sees it: a prediction for each level, in order."""

    law: str
    levels: tuple[LevelPrediction, ...]
    assumptions: tuple[Finding, ...]
