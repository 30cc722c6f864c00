"""The overlap to use. Standard library only: stored recommendations are answered at once."""

import math
from dataclasses import dataclass
from itertools import pairwise

TOLERANCE_BOUND = "lower tolerance bound (90 % of joints, 95 % confidence)"


@dataclass(frozen=True, kw_only=True)
class DesignCurve:
    """The load per width (N/mm) to design with, straight between its points.

    `basis` says what it is. Points past `tested_up_to_mm` come from `model`; `beyond` says why
    the curve goes no further.
    """

    overlaps_mm: tuple[float, ...]
    loads: tuple[float, ...]
    basis: str
    tested_up_to_mm: float
    model: str = ""
    beyond: str = ""

    @property
    def is_bound(self) -> bool:
        return self.basis == TOLERANCE_BOUND


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """A series' optimum overlap. Forces are for `width_mm`, the tested width.

    `status` is "optimum", "still-rising" or "too-few-overlaps". `interval_high_mm` is None, beside
    a low end, where the interval runs past the longest tested overlap. `limited_by` is "plateau",
    "adherend yield" or "".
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


def paper_sizing(found: Recommendation, force: float | None = None) -> PaperSizing | None:
    """Müller and Herák (2010), Eqs. 33 and 34, for a force or else for the yield force."""
    force = force or found.yield_force_N
    if force is None or found.lambda_p is None or found.tau_MPa is None:
        return None
    width = math.sqrt(force / (found.lambda_p * found.tau_MPa))
    return PaperSizing(force, width, math.sqrt(found.lambda_p * force / found.tau_MPa))


def size(
    found: Recommendation, load: float, width: float | None = None, safety_factor: float = 1.0
) -> Sizing:
    """Sizes a joint for `load` × `safety_factor` (N), scaling by load per width."""
    width = width or found.width_mm
    load *= safety_factor
    curve = found.design
    if curve is None or max(curve.loads) <= 0:
        why = "every row is for validation" if curve is None else "the scatter is too large"
        warning = f"The data give no load to design with: {why}."
        return Sizing(design_load_N=load, design_width_mm=width, warnings=(warning,))

    overlap = _shortest(curve, load / width)
    tested = [(x, y) for x, y in _points(curve) if x <= curve.tested_up_to_mm]
    best_overlap, best_load = max(tested, key=lambda point: point[1])
    extrapolated = overlap is not None and overlap > curve.tested_up_to_mm
    warnings = []
    if extrapolated:
        warnings.append(f"Extrapolation beyond the tested overlaps, by {curve.model}. Test it.")
    if overlap is None and curve.beyond:
        warnings.append(curve.beyond)
    if overlap == curve.overlaps_mm[0]:
        warnings.append("This is the shortest tested overlap; shorter ones are not judged.")
    if found.yield_force_N is None:
        warnings.append("Adherend yield is not checked: that needs thickness and yield_strength.")
    elif load / width > found.yield_force_N / found.width_mm:
        needed = _round_up(load * found.width_mm / found.yield_force_N)
        warnings.append(f"The adherend yields under this load, unless it is {needed:g} mm wide.")
    return Sizing(
        design_load_N=load,
        design_width_mm=width,
        required_overlap_mm=overlap,
        required_width_mm=_round_up(load / best_load) if overlap is None else None,
        at_overlap_mm=round(best_overlap, 1) if overlap is None else None,
        basis=curve.basis,
        extrapolated=extrapolated,
        warnings=tuple(warnings),
    )


def _points(curve: DesignCurve) -> list[tuple[float, float]]:
    return list(zip(curve.overlaps_mm, curve.loads, strict=True))


def _shortest(curve: DesignCurve, load: float) -> float | None:
    if curve.loads[0] >= load:
        return curve.overlaps_mm[0]
    for (x0, y0), (x1, y1) in pairwise(_points(curve)):
        if y1 >= load:
            return min(_round_up(x0 + (x1 - x0) * (load - y0) / (y1 - y0)), x1)
    return None


def _round_up(length: float) -> float:
    return math.ceil(length * 10 - 1e-9) / 10
