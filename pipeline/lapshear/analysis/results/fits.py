"""What the fit step hands on."""

from dataclasses import dataclass, field

from lapshear.analysis.results.cohesive import CohesiveFit, CohesiveLaw, Numbers
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.recommendation import Recommendation
from lapshear.findings import NOTHING, Finding
from lapshear.mechanics.values import Value


@dataclass(frozen=True)
class Bands:
    """Half-widths about a trend, at points that span the tested overlaps."""

    overlap_mm: Numbers
    confidence: Numbers
    prediction: Numbers


@dataclass(frozen=True, kw_only=True)
class Trend:
    """A polynomial in the overlap, highest power first; `_lambda_p` is the same one in λ_p.

    What needs spare degrees of freedom, or replicates, is None without them. `doubt` says why
    the polynomial is not credible.
    """

    quantity: str
    degree: int
    n: int
    coefficients: Numbers
    coefficients_lambda_p: Numbers
    standard_errors: Numbers | None = None
    standard_errors_lambda_p: Numbers | None = None
    covariance: tuple[Numbers, ...] | None = None
    r_squared: float | None = None
    lack_of_fit_f: float | None = None
    lack_of_fit_p: float | None = None
    bands: Bands | None = None
    doubt: Finding = NOTHING


@dataclass(frozen=True)
class Saturation:
    """F = plateau · u / (1 + u^sharpness)^(1/sharpness), with u = overlap / knee."""

    plateau_N: Value
    knee_mm: Value
    sharpness: Value

    def force(self, overlap: Value) -> Value:
        u = overlap / self.knee_mm
        return self.plateau_N * u / (1 + u**self.sharpness) ** (1 / self.sharpness)


@dataclass(frozen=True)
class HeldOutLaw:
    """The law fitted without one nominal overlap."""

    overlap_mm: float
    coefficient: float
    exponent: float


@dataclass(frozen=True, kw_only=True)
class PointStressLaw:
    """a_ch = coefficient · overlap^exponent for one model; `covariance` is of (ln C, m).

    `status` is "fitted", "supplied" or "not identifiable". `overlaps_mm` and `lengths_mm` are the
    specimens that have a characteristic length; `without_length` counts those that have none.
    """

    model: str
    status: str
    note: Finding = NOTHING
    coefficient: float | None = None
    exponent: float | None = None
    coefficient_se: float | None = None
    exponent_se: float | None = None
    covariance: tuple[Numbers, ...] | None = None
    overlaps_mm: Numbers = ()
    lengths_mm: Numbers = ()
    without_length: int = 0
    held_out: tuple[HeldOutLaw, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SeriesFit:
    """Forces are scaled to `width_mm`, the width that most of the series was tested at."""

    series: str
    width_mm: float
    overlaps_mm: Numbers = ()
    trends: tuple[Trend, ...] = ()
    saturation: Saturation | None = None
    power_laws: tuple[PointStressLaw, ...]
    recommendation: Recommendation
    cohesive: CohesiveFit | None = None


@dataclass(frozen=True)
class Fits:
    """`units` are those that the campaign asks to be shown in; the numbers are N, mm and MPa.

    `labels` has the names of series and of laws that hold a dimension, to show them in any units.
    """

    provenance: str
    series: tuple[SeriesFit, ...]
    not_run: tuple[NotRun, ...]
    laws: tuple[CohesiveLaw, ...] = ()
    units: str = "si"
    labels: dict[str, Finding] = field(default_factory=dict)
