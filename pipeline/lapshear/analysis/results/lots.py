"""A series' lots over time: their control chart, their drift and their Ppk."""

from dataclasses import dataclass

from lapshear.findings import NOTHING, Finding

ABOVE, BELOW = "above the limit", "below the limit"
RUN_ABOVE, RUN_BELOW = "run above the centre", "run below the centre"


@dataclass(frozen=True, kw_only=True)
class Lot:
    """A row of lots.csv. `date` is in ISO form, or "". `signal` is one of the four above, or ""."""

    batch: str
    date: str
    mean_tau_MPa: float
    lower_limit_MPa: float
    upper_limit_MPa: float
    signal: str
    n: int
    fitted_MPa: float  # on the line of the drift


@dataclass(frozen=True, kw_only=True)
class Drift:
    """A row of drift.csv. `low` and `high` are of the slope per year, or without dates per lot.

    The limit is reached where the line falls to `limit_MPa`, and only a clear fall has one.
    """

    slope_MPa_per_year: float | None
    low: float
    high: float
    p_value: float
    reaches_limit: str = ""
    slope_MPa_per_lot: float | None = None
    reaches_limit_in_lots: float | None = None
    limit_MPa: float | None = None
    ppk: float | None = None


@dataclass(frozen=True, kw_only=True)
class LotHistory:
    """`least_mean_MPa` is the specification's. `sentence` has a part for each sentence."""

    series: str
    overlap_mm: float
    width_mm: float
    lots: tuple[Lot, ...]
    centre_MPa: float
    drift: Drift
    is_drifting: bool
    least_mean_MPa: float | None = None
    sentence: Finding = NOTHING
    notes: tuple[Finding, ...] = ()

    @property
    def is_alarming(self) -> bool:
        return self.is_drifting or any(lot.signal for lot in self.lots)
