"""The law that fits some tests best, and those that fit them within chance: profile likelihood."""

from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.calibration.evidence import Evidence
from lapshear.analysis.calibration.surface import Surface, solved, surface_on
from lapshear.analysis.calibration.unknowns import Point, Unknowns
from lapshear.mechanics.values import Array

# Rises of χ²: to the ends of a 95 % interval, and to a law that fits about as well as the best.
WITHIN_CHANCE, _AS_GOOD = allowance.Z**2, 0.5
# The tests determine the strength if they narrow its interval to this share, or reject its guess.
_NARROWED, _REJECTED = 0.6, 1.0
_REWEIGHTINGS = 3


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """`rise` is χ² above its least value on the surface's grid, where `cell` holds `point`."""

    point: Point
    cell: tuple[int, int]
    rise: Array
    model_error: float
    is_lower_bound: bool
    strength_is_fitted: bool


def estimate(
    surface: Surface, evidence: Evidence, unknowns: Unknowns, used: np.ndarray
) -> Estimate:
    """Least squares in ln(load) over the `used` tests.

    A toughness with no upper bound is taken at the least that fits about as well as any.
    """
    misses, noise = evidence.misses(surface.on_grid)[..., used], evidence.noise[used]
    toughness, strength = surface.grid
    pull = ((strength - unknowns.strength.start) / unknowns.strength.doubt) ** 2
    error = allowance.FITTED
    for _ in range(_REWEIGHTINGS):
        squares = misses**2 @ (1 / (noise + error**2)) + pull
        best = misses[np.unravel_index(squares.argmin(), squares.shape)]
        telling = ~evidence.censored[used] | (best < 0)
        error = allowance.model_error(
            best[telling], noise[telling], unknowns.count, allowance.FITTED
        )
    rise = squares - squares.min()

    guess = int(pull.argmin())
    span = np.ptp(strength[rise.min(axis=0) <= WITHIN_CHANCE])
    narrowed = span < _NARROWED * 2 * allowance.Z * unknowns.strength.doubt
    fitted = unknowns.strength.is_free and (narrowed or rise[:, guess].min() > _REJECTED)
    profile = rise.min(axis=1) if fitted else rise[:, guess]
    unbounded = unknowns.toughness.is_free and rise[-1].min() <= WITHIN_CHANCE
    i = int(np.argmax(profile <= profile.min() + _AS_GOOD) if unbounded else profile.argmin())
    j = int(rise[i].argmin()) if fitted else guess
    return Estimate(
        point=(float(toughness[i]), float(strength[j])),
        cell=(i, j),
        rise=rise,
        model_error=error,
        is_lower_bound=bool(unbounded),
        strength_is_fitted=bool(fitted),
    )


def left_out(surface: Surface, evidence: Evidence, unknowns: Unknowns) -> dict[int, Estimate]:
    """For each geometry, the estimate from the others."""
    places = range(len(evidence.geometries)) if len(evidence.geometries) > 1 else ()
    return {i: estimate(surface, evidence, unknowns, evidence.geometry != i) for i in places}


def explore(evidence: Evidence, unknowns: Unknowns, clamped: bool) -> Surface:
    """Grows the lattice until it holds the whole interval, and every left-out fit."""
    steps = [[-1, 1] if axis.is_free else [0, 0] for axis in unknowns.axes]
    everything = np.ones(len(evidence.joints), dtype=bool)
    while True:
        toughness, strength = (
            axis.start + axis.step * np.arange(first, last + 1)
            for axis, (first, last) in zip(unknowns.axes, steps, strict=True)
        )
        surface = surface_on((toughness, strength), evidence, unknowns, clamped)
        whole = estimate(surface, evidence, unknowns, everything)
        reached = whole.rise <= WITHIN_CHANCE
        for one in left_out(surface, evidence, unknowns).values():
            reached[one.cell] = True
            reached[-1, one.cell[1]] |= one.is_lower_bound
        if not (edges := _open_edges(surface, unknowns, reached)):
            return surface
        for axis, end in edges:
            steps[axis][end] += 1 if end else -1


def _open_edges(surface: Surface, unknowns: Unknowns, reached: np.ndarray) -> list[tuple[int, int]]:
    """(axis, 0 or -1) for each edge of the lattice that is reached and can move outwards."""
    edges = []
    for index, (axis, nodes) in enumerate(zip(unknowns.axes, surface.nodes, strict=True)):
        if not axis.is_free:
            continue
        if nodes[0] > axis.limits[0] and reached.take(0, index).any():
            edges.append((index, 0))
        pointless = index == 0 and surface.is_saturated(surface.grid[1][reached[-1]])
        if nodes[-1] < axis.limits[1] and reached.take(-1, index).any() and not pointless:
            edges.append((index, -1))
    return edges


def best_fit(
    surface: Surface, evidence: Evidence, unknowns: Unknowns, clamped: bool
) -> tuple[Surface, Estimate]:
    """The estimate from all tests, on the surface made exact near it."""
    everything = np.ones(len(evidence.joints), dtype=bool)
    point = estimate(surface, evidence, unknowns, everything).point
    surface = surface.through(point, solved(evidence, unknowns, point, clamped))
    found = estimate(surface, evidence, unknowns, everything)
    return surface, replace(found, point=_polished(found, surface, evidence, unknowns))


def _polished(found: Estimate, surface: Surface, evidence: Evidence, unknowns: Unknowns) -> Point:
    """The least squares between the points of the grid."""
    from lmfit import Parameters, minimize  # slow to import, and most campaigns need no fit

    varied = (unknowns.toughness.is_free and not found.is_lower_bound, found.strength_is_fitted)
    if not any(varied):
        return found.point
    start = Parameters()
    for name, value, vary, nodes in zip(
        ("g", "s"), found.point, varied, surface.nodes, strict=True
    ):
        start.add(name, value, vary, min=nodes[0] - 0.01, max=nodes[-1] + 0.01)
    deviations, strength = np.sqrt(evidence.noise + found.model_error**2), unknowns.strength

    def residuals(parameters: Parameters) -> Array:
        point = (parameters["g"].value, parameters["s"].value)
        pull = (point[1] - strength.start) / strength.doubt
        return np.append(evidence.misses(surface.at_point(point)) / deviations, pull)

    result = minimize(
        residuals, start, method="least_squares", xtol=1e-4, ftol=1e-6, calc_covar=False
    )
    return float(result.params["g"].value), float(result.params["s"].value)


def interval(found: Estimate, surface: Surface, axis: int) -> tuple[float, float]:
    """The ends of a parameter's 95 % interval, with the other one at its best."""
    return _ends(found.rise.min(axis=1 - axis), surface.grid[axis])


def _ends(profile: Array, values: Array) -> tuple[float, float]:
    """Where the profile leaves chance, between its points; or else the last of the values."""
    rise = profile - profile.min()
    first, last = np.flatnonzero(rise <= WITHIN_CHANCE)[[0, -1]]
    low, high = (
        float(np.interp(WITHIN_CHANCE, rise[pair], values[pair]))
        for pair in ([first, max(first - 1, 0)], [last, min(last + 1, len(rise) - 1)])
    )
    return low, high


def spread(found: Estimate, surface: Surface, unknowns: Unknowns) -> list[list[Point]]:
    """The interval's ends along the toughness, the strength following; and along the strength.

    These two directions are independent, so their effects on a load add in squares.
    """
    (toughness, strength), directions = surface.grid, []
    if unknowns.toughness.is_free:
        following = strength[found.rise.argmin(axis=1)]
        ends = [(g, float(np.interp(g, toughness, following))) for g in interval(found, surface, 0)]
        if found.is_lower_bound:
            ends[1] = (unknowns.toughness.limits[1], ends[1][1])
        directions.append(ends)
    if unknowns.strength.is_free:
        directions.append([(found.point[0], s) for s in _ends(found.rise[found.cell[0]], strength)])
    return directions
