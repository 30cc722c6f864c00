"""What `recommend` answers with. Standard library only: stored answers are given at once."""

from dataclasses import dataclass

TOLERANCE_BOUND = "lower tolerance bound (90 % of joints, 95 % confidence)"
# The values of Recommendation.limited_by.
PLATEAU, FALLING, YIELD = "plateau", "falling load", "adherend yield"
# The status of a part whose coupons give nothing to go by.
NO_ANSWER = "no-answer"
ONLY_VALIDATION = "every row is for validation"


@dataclass(frozen=True, kw_only=True)
class DesignCurve:
    """The load per width (N/mm) to design with, straight between its points.

    `basis` says what it is, and `cautions` what to bear in mind. Points past `tested_up_to_mm` come
    from `model`, and so do all of them unless `from_tests`. `beyond` says why the curve goes no
    further. Joints of the tested `widths_mm` carry their `width_shares` of it, as `width_notes`
    say. A model's curve has, for each point, `caveats` on its range, and in `surface_yield` the
    load up to which even an adherend's surface stays elastic.
    """

    overlaps_mm: tuple[float, ...]
    loads: tuple[float, ...]
    basis: str
    tested_up_to_mm: float
    model: str = ""
    beyond: str = ""
    from_tests: bool = True
    cautions: tuple[str, ...] = ()
    widths_mm: tuple[float, ...] = ()
    width_shares: tuple[float, ...] = ()
    width_notes: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    surface_yield: tuple[float, ...] = ()

    @property
    def is_bound(self) -> bool:
        return self.basis == TOLERANCE_BOUND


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
    that shorter joints are known to be stronger.
    """

    overlap_mm: float
    width_mm: float
    force_N: float
    mean_N: float
    on_plateau: bool = False
    past_peak: bool = False


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """A series' or a joint's optimum overlap, and all that sizing needs. Forces are for `width_mm`.

    `status` is "optimum", "still-rising", "too-few-overlaps" or NO_ANSWER; `read_from` names the
    curve. `interval_high_mm` is None, beside a low end, where the interval runs past the longest
    tested overlap. `limited_by` is PLATEAU, FALLING, YIELD or "". The yield, ultimate and allowable
    forces are the weaker adherend's. Without a `design` curve, `no_design` says why.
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
    notes: tuple[str, ...] = ()
    design: DesignCurve | None = None
    read_from: str = ""
    fall_pct: float | None = None
    ultimate_force_N: float | None = None
    allowable_force_N: float | None = None
    no_design: str = ONLY_VALIDATION
    tests: tuple[Breakage, ...] = ()
    predicted: LoadCurve | None = None


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """The shortest overlap for a load; or, where none carries it, the width that would."""

    design_load_N: float
    design_width_mm: float
    required_overlap_mm: float | None = None
    required_width_mm: float | None = None
    at_overlap_mm: float | None = None
    basis: str = ""
    extrapolated: bool = False
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class PaperSizing:
    """A bond with the optimum's λ_p and strength that carries `force_N`."""

    force_N: float
    width_mm: float
    overlap_mm: float
