"""What `recommend` answers with. Standard library only: stored answers are given at once."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lapshear.findings import NOTHING, Finding, decisive

# The values of Recommendation.status. NO_ANSWER is for a part whose coupons give nothing to go by.
OPTIMUM, STILL_RISING = "optimum", "still-rising"
TOO_FEW_OVERLAPS, NO_ANSWER = "too-few-overlaps", "no-answer"
# The values of Recommendation.limited_by.
PLATEAU, FALLING, YIELD = "plateau", "falling load", "adherend yield"
ONLY_VALIDATION = decisive("validation-only")


def interpolate(xs: Sequence[float], ys: Sequence[float], at: float) -> float:
    """Straight between the points, and level outside them."""
    i = bisect_right(xs, at)
    if i == 0:
        return ys[0]
    if i == len(xs):
        return ys[-1]
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (at - xs[i - 1]) / (xs[i] - xs[i - 1])


@dataclass(frozen=True)
class WidthShares:
    """The share of a load per width that each tested width carries: 1 unless a level shows less.

    There is a warning for each level that lowers one.
    """

    widths: tuple[float, ...] = ()
    shares: tuple[float, ...] = ()
    warnings: tuple[Finding, ...] = ()

    def at(self, width: float) -> float:
        """A power law between the tested widths."""
        if not self.shares:
            return 1.0
        log_widths = [math.log(one) for one in self.widths]
        log_shares = [math.log(one) for one in self.shares]
        return math.exp(interpolate(log_widths, log_shares, math.log(width)))


@dataclass(frozen=True, kw_only=True)
class DesignCurve:
    """The load per width (N/mm) to design with, straight between its points.

    - `basis` says what it is, and `is_bound` whether that is the tests' own tolerance bound.
    - Points past `tested_up_to_mm` come from `model`, and so do all of them unless `from_tests`.
    - `means` are the mean loads, at the points up to `tested_up_to_mm`.
    - `beyond` says why the curve goes no further.
    - Joints of the tested `widths_mm` carry their `width_shares` of it, as `width_notes` say.
    - `has_mismatch` says that unlike adherends were tested away from their stress-free temperature.
    - `cautions`, `caveats` and `surface_yield` are keys of fits.json that are always empty.
    """

    overlaps_mm: tuple[float, ...]
    loads: tuple[float, ...]
    basis: Finding
    tested_up_to_mm: float
    model: Finding = NOTHING
    beyond: Finding = NOTHING
    from_tests: bool = True
    cautions: tuple[Finding, ...] = ()
    widths_mm: tuple[float, ...] = ()
    width_shares: tuple[float, ...] = ()
    width_notes: tuple[Finding, ...] = ()
    caveats: tuple[Finding, ...] = ()
    surface_yield: tuple[float, ...] = ()
    is_bound: bool = False
    means: tuple[float, ...] = ()
    has_mismatch: bool = False

    @property
    def widths(self) -> WidthShares:
        return WidthShares(self.widths_mm, self.width_shares, self.width_notes)

    def with_widths(self, widths: WidthShares) -> "DesignCurve":
        return replace(
            self, widths_mm=widths.widths, width_shares=widths.shares, width_notes=widths.warnings
        )


@dataclass(frozen=True, kw_only=True)
class LoadCurve:
    """A model's mean failure loads per width, with their 95 % interval where it has one."""

    model: str
    overlaps_mm: tuple[float, ...]
    loads: tuple[float, ...]
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()


@dataclass(frozen=True)
class Breakage:
    """Joints of this nominal size were tested, and broke from `force_N` on.

    `on_plateau` says that the series' load has stopped rising by this overlap, and `past_peak`
    that shorter joints are known to be stronger. `is_validation` says that none of them was fitted.
    """

    overlap_mm: float
    width_mm: float
    force_N: float
    mean_N: float
    on_plateau: bool = False
    past_peak: bool = False
    is_validation: bool = False


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """A series' or a joint's optimum overlap, and all that sizing needs. Forces are for `width_mm`.

    - `status` is "optimum", "still-rising", "too-few-overlaps" or "no-answer".
    - `limited_by` is "plateau", "falling load", "adherend yield" or "".
    - `read_from` names the curve that the optimum was read from.
    - `interval_high_mm` is None, beside a low end, where the interval runs past the tests.
    - The yield, ultimate and allowable forces are the weaker adherend's.
    - Without a `design` curve, `no_design` says why.
    """

    series: str
    status: str
    provenance: str
    width_mm: float
    overlap_mm: float | None = None
    lambda_p: float | None = None
    force_N: float | None = None
    tau_MPa: float | None = None
    crossing_mm: float | None = None
    interval_low_mm: float | None = None
    interval_high_mm: float | None = None
    confidence: float | None = None
    limited_by: str = ""
    yield_force_N: float | None = None
    yield_overlap_mm: float | None = None
    saturating_overlap_mm: float | None = None
    next_overlaps_mm: tuple[float, ...] = ()
    notes: tuple[Finding, ...] = ()
    design: DesignCurve | None = None
    read_from: str = ""
    fall_pct: float | None = None
    ultimate_force_N: float | None = None
    allowable_force_N: float | None = None
    no_design: Finding = ONLY_VALIDATION
    tests: tuple[Breakage, ...] = ()
    predicted: LoadCurve | None = None

    @property
    def is_validation_only(self) -> bool:
        """Whether there is no design curve because every row of the series is for validation."""
        if self.design is not None or not self.tests:
            return False
        return all(test.is_validation for test in self.tests)


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """The shortest overlap for a load; or, where none carries it, the width that would.

    The fields from `design_resistance_N` on are those of that size's `Verification`.
    """

    design_load_N: float
    design_width_mm: float
    required_overlap_mm: float | None = None
    required_width_mm: float | None = None
    at_overlap_mm: float | None = None
    basis: Finding = NOTHING
    extrapolated: bool = False
    warnings: tuple[Finding, ...] = ()
    design_resistance_N: float | None = None
    governed_by: str = ""
    evidence: str = ""
    out_of_range: bool = False
    assumptions: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class PaperSizing:
    """A bond with the optimum's λ_p and strength that carries `force_N`."""

    force_N: float
    width_mm: float
    overlap_mm: float
