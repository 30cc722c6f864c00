"""A service life, and the tests that it rests on."""

from dataclasses import dataclass

from lapshear.campaign import LifeQuestion
from lapshear.findings import NOTHING, Finding, Text


@dataclass(frozen=True)
class Estimate:
    """An end of the interval is None where the data set no bound."""

    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class AgeingMean:
    """The unaged specimens are at zero hours, where the temperature means nothing."""

    celsius: float
    hours: float
    n: int
    mean_tau_MPa: float


@dataclass(frozen=True)
class LifeCurve:
    """As `statistics.degradation.Curve`, for the question's retention."""

    initial_MPa: float
    shape: float
    energy_eV: float
    log_life: float
    celsius: float


@dataclass(frozen=True, kw_only=True)
class Life:
    """`name` tells it from the campaign's others. Without a `curve`, `sentence` says why.

    `own_lives_h` has the life in each oven by its own means, from the coolest up.
    """

    name: Text
    question: LifeQuestion
    means: tuple[AgeingMean, ...]
    sentence: Finding = NOTHING
    thermal_index_C: Estimate | None = None
    life_h: Estimate | None = None
    activation_energy_eV: Estimate | None = None
    curve: LifeCurve | None = None
    own_lives_h: tuple[float, ...] = ()
    specimen_sd_MPa: float | None = None
    shared_sd_MPa: float | None = None
