"""The law that fits the coupons best, and those that fit them within chance: profile likelihood.

At most two parameters are free: the toughness and the shear strength. The coupons are solved on a
coarse lattice of those, and a response surface interpolates it. Every fit, interval and left-out
fit is read from that one surface, so none costs further solutions.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.interpolate import PchipInterpolator

from lapshear.analysis.calibration import allowance, solver
from lapshear.analysis.calibration.coupons import Observations
from lapshear.analysis.results.cohesive import LawValues
from lapshear.cohesive.assumptions import TOUGHNESS_RATIO
from lapshear.errors import ConvergenceError
from lapshear.findings import decisive
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array

Point = tuple[float, float]  # ln G_Ic, ln τ_f
# The axes of a point, and of every array over the lattice or the grid.
TOUGHNESS, STRENGTH = 0, 1

# G_Ic in N/mm, from under the most brittle adhesive to over the toughest polyurethane.
_TOUGHNESS_LIMITS = (0.005, 50.0)
# Shear over tensile strength is 0.58 to 0.89 for AV119, AV138, Araldite 2015 and Sikaforce 7752.
SHEAR_SHARE = 0.8
# Without a tensile strength, the guess is this many times the highest mean shear in the tests.
_PEAK_OVER_MEAN = 1.3
# How far the strength may be from either guess, as a standard deviation of its logarithm.
_SD_FROM_TENSILE, _SD_FROM_TESTS = 0.3, 0.6
# The spacing of the surface's fine grid, in the parameters' logarithms.
_GRID_STEP = 0.025
# Loads that a step of toughness moves by less than this no longer depend on it.
_NO_EFFECT = 0.01
# Rises of χ²: to the ends of a 95 % interval, and to a law that fits about as well as the best.
_WITHIN_CHANCE, _AS_GOOD = allowance.Z**2, 0.5
# The tests determine the strength if they narrow its interval to this share, or reject its guess
# by this rise of χ².
_NARROWED, _REJECTED = 0.6, 1.0
_REWEIGHTINGS = 3


# What is left to fit


@dataclass(frozen=True, kw_only=True)
class Axis:
    """A parameter's logarithm. The lattice has nodes at `start` and whole `step`s from there.

    A given parameter has no step. The fit is pulled towards `start` by a normal prior of deviation
    `prior_sd`, which is infinite for no pull.
    """

    start: float
    step: float = 0.0
    limits: tuple[float, float] = (0.0, 0.0)
    prior_sd: float = np.inf

    @property
    def is_free(self) -> bool:
        return self.step > 0


@dataclass(frozen=True)
class ParameterSpace:
    """The laws that a fit chooses among."""

    adhesive: Material
    toughness: Axis
    strength: Axis

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.toughness, self.strength

    @property
    def free_count(self) -> int:
        return sum(1 for axis in self.axes if axis.is_free)

    def law_at(self, point: Point) -> LawValues:
        """What the user gave is kept."""
        given = self.adhesive
        toughness, strength = np.exp(point).tolist()
        return LawValues(
            tensile_strength=given.tensile_strength or given.shear_strength or strength,
            shear_strength=given.shear_strength or strength,
            toughness_1=given.toughness_1 or toughness,
            toughness_2=given.toughness_2 or TOUGHNESS_RATIO * (given.toughness_1 or toughness),
        )


def _toughness_axis(adhesive: Material, observed: Observations) -> Axis:
    if adhesive.has_toughness:
        return Axis(start=np.log(adhesive.toughness_1 or adhesive.toughness_2 / TOUGHNESS_RATIO))
    # The search starts from the energy that a straight adherend releases, P² / 2Et.
    stiffness = np.array([2 * j.bonds * j.adherend.modulus * j.thickness for j in observed.joints])
    low, high = np.log(_TOUGHNESS_LIMITS)
    start = np.clip(np.max(2 * observed.log_loads - np.log(stiffness)), low + 1, high - 1)
    return Axis(start=float(start), step=np.log(2), limits=(low, high))


def _strength_axis(adhesive: Material, observed: Observations) -> Axis:
    if adhesive.shear_strength is not None:
        return Axis(start=np.log(adhesive.shear_strength))
    if adhesive.tensile_strength is not None:
        start = np.log(SHEAR_SHARE * adhesive.tensile_strength)
        sd = _SD_FROM_TENSILE
    else:
        lengths = np.array([joint.bonds * joint.overlap for joint in observed.joints])
        start = np.max(observed.log_loads + np.log(_PEAK_OVER_MEAN / lengths))
        sd = _SD_FROM_TESTS
    return Axis(start=float(start), step=0.35, limits=(start - 4 * sd, start + 4 * sd), prior_sd=sd)


# The coupons' failure loads as smooth functions of the law


@dataclass(frozen=True)
class ResponseSurface:
    """`log_loads[i, j, k]` is for toughness node i, strength node j and observation k."""

    nodes: tuple[Array, Array]
    log_loads: Array

    def at(self, toughness: Array, strength: Array) -> Array:
        """On the grid of these values. Monotone cubics do not overshoot where a load levels off."""
        values = self.log_loads
        for axis, wanted in enumerate((toughness, strength)):
            if len(self.nodes[axis]) > 1:
                values = PchipInterpolator(self.nodes[axis], values, axis=axis)(wanted)
        return values

    def at_point(self, point: Point) -> Array:
        return self.at(np.array([point[TOUGHNESS]]), np.array([point[STRENGTH]]))[0, 0]

    @cached_property
    def grid(self) -> tuple[Array, Array]:
        """Finer values of both parameters, which include the nodes."""

        def finer(nodes: Array) -> Array:
            between = round((nodes[1] - nodes[0]) / _GRID_STEP) if len(nodes) > 1 else 0
            return np.linspace(nodes[0], nodes[-1], between * (len(nodes) - 1) + 1)

        return finer(self.nodes[TOUGHNESS]), finer(self.nodes[STRENGTH])

    @cached_property
    def on_grid(self) -> Array:
        return self.at(*self.grid)

    def is_saturated(self, strengths: Array) -> bool:
        """Whether more toughness would change nothing at these strengths."""
        before, last = self.at(self.nodes[TOUGHNESS][-2:], strengths)
        return bool(np.abs(last - before).max(initial=0) < _NO_EFFECT)

    def through(self, point: Point, log_loads: Array) -> "ResponseSurface":
        """Shifted to agree with real solutions at one point."""
        shift = np.nan_to_num(log_loads - self.at_point(point))
        return replace(self, log_loads=self.log_loads + shift)


def _solve_lattice(
    nodes: tuple[Array, Array], observed: Observations, space: ParameterSpace, clamped: bool
) -> ResponseSurface:
    """A node without a peak is bridged from its neighbours, never taken for a load."""
    laws = [space.law_at(point) for point in product(*nodes)]
    jobs = [(joint, law, solver.ROUGH) for law in laws for joint in observed.joints]
    log_loads = np.log(solver.loads(jobs, clamped)).reshape(*map(len, nodes), -1)
    along = TOUGHNESS if len(nodes[TOUGHNESS]) > 1 else STRENGTH
    return ResponseSurface(nodes, np.apply_along_axis(_bridged, along, log_loads))


def _bridged(line: Array) -> Array:
    known = np.flatnonzero(np.isfinite(line))
    if 2 * len(known) <= len(line):
        raise ConvergenceError(decisive("coupons-without-peak"))
    return np.interp(np.arange(len(line)), known, line[known])


# Least squares on the surface


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """`rise` is χ² above its least value on the surface's grid, where `cell` holds `point`."""

    point: Point
    cell: tuple[int, int]
    rise: Array
    model_error: float
    is_lower_bound: bool
    strength_is_fitted: bool


@dataclass(frozen=True)
class LawFit:
    """The `best` estimate from all observations, and for each geometry that from the others."""

    space: ParameterSpace
    surface: ResponseSurface
    best: Estimate
    left_out: dict[int, Estimate]

    def interval(self, axis: int) -> tuple[float, float]:
        """The ends of a parameter's 95 % interval, with the other one at its best."""
        return _ends(self.best.rise.min(axis=1 - axis), self.surface.grid[axis])

    def spread(self) -> list[list[Point]]:
        """The interval's ends along the toughness, the strength following; and along the strength.

        These two directions are independent, so their effects on a load add in squares.
        """
        toughness, strength = self.surface.grid
        best, directions = self.best, []
        if self.space.toughness.is_free:
            best_strength = strength[best.rise.argmin(axis=STRENGTH)]
            low, high = (
                (end, float(np.interp(end, toughness, best_strength)))
                for end in self.interval(TOUGHNESS)
            )
            if best.is_lower_bound:
                high = (self.space.toughness.limits[1], high[STRENGTH])
            directions.append([low, high])
        if self.space.strength.is_free:
            ends = _ends(best.rise[best.cell[TOUGHNESS]], strength)
            directions.append([(best.point[TOUGHNESS], end) for end in ends])
        return directions


def fit_law(observed: Observations, clamped: bool) -> LawFit:
    """On a surface that is made exact near the estimate."""
    adhesive = observed.joints[0].adhesive
    space = ParameterSpace(
        adhesive, _toughness_axis(adhesive, observed), _strength_axis(adhesive, observed)
    )
    surface = _surface_around_fits(observed, space, clamped)
    point = _estimate(surface, observed, space).point
    exact = solver.loads([(joint, space.law_at(point), 1.0) for joint in observed.joints], clamped)
    surface = surface.through(point, np.log(exact))
    best = _estimate(surface, observed, space)
    best = replace(best, point=_refined(best, surface, observed, space))
    return LawFit(space, surface, best, _left_out(surface, observed, space))


def _estimate(
    surface: ResponseSurface,
    observed: Observations,
    space: ParameterSpace,
    without_geometry: int | None = None,
) -> Estimate:
    """Least squares in ln(load) on the grid, weighted by scatter and the model's own error.

    A toughness with no upper bound is taken at the least that fits about as well as any.
    """
    used = np.array([geometry != without_geometry for geometry in observed.geometry.tolist()])
    misses, variance = observed.misses(surface.on_grid)[..., used], observed.variance[used]
    toughness, strength = surface.grid
    prior = ((strength - space.strength.start) / space.strength.prior_sd) ** 2
    error = allowance.FITTED
    for _ in range(_REWEIGHTINGS):
        chi_square = misses**2 @ (1 / (variance + error**2)) + prior
        at_best = misses[np.unravel_index(chi_square.argmin(), chi_square.shape)]
        informative = ~observed.censored[used] | (at_best < 0)
        error = allowance.model_error(
            at_best[informative], variance[informative], space.free_count, allowance.FITTED
        )
    rise = chi_square - chi_square.min()

    guess = int(prior.argmin())
    span = np.ptp(strength[rise.min(axis=TOUGHNESS) <= _WITHIN_CHANCE])
    is_narrowed = span < _NARROWED * 2 * allowance.Z * space.strength.prior_sd
    guess_is_rejected = rise[:, guess].min() > _REJECTED
    strength_is_fitted = space.strength.is_free and (is_narrowed or guess_is_rejected)

    profile = rise.min(axis=STRENGTH) if strength_is_fitted else rise[:, guess]
    is_lower_bound = space.toughness.is_free and rise[-1].min() <= _WITHIN_CHANCE
    i = int(np.argmax(profile <= profile.min() + _AS_GOOD) if is_lower_bound else profile.argmin())
    j = int(rise[i].argmin()) if strength_is_fitted else guess
    return Estimate(
        point=(float(toughness[i]), float(strength[j])),
        cell=(i, j),
        rise=rise,
        model_error=error,
        is_lower_bound=bool(is_lower_bound),
        strength_is_fitted=bool(strength_is_fitted),
    )


def _left_out(
    surface: ResponseSurface, observed: Observations, space: ParameterSpace
) -> dict[int, Estimate]:
    if len(observed.geometries) < 2:
        return {}
    return {i: _estimate(surface, observed, space, i) for i in range(len(observed.geometries))}


def _surface_around_fits(
    observed: Observations, space: ParameterSpace, clamped: bool
) -> ResponseSurface:
    """Grows the lattice until it holds the whole interval, and every left-out fit."""
    # For each axis, the first and the last node in steps from its start.
    extents = [[-1, 1] if axis.is_free else [0, 0] for axis in space.axes]
    while True:
        toughness, strength = (
            axis.start + axis.step * np.arange(first, last + 1)
            for axis, (first, last) in zip(space.axes, extents, strict=True)
        )
        surface = _solve_lattice((toughness, strength), observed, space, clamped)
        needed = _estimate(surface, observed, space).rise <= _WITHIN_CHANCE
        for one in _left_out(surface, observed, space).values():
            needed[one.cell] = True
            if one.is_lower_bound:
                needed[-1, one.cell[STRENGTH]] = True

        has_grown = False
        for index, (axis, nodes) in enumerate(zip(space.axes, surface.nodes, strict=True)):
            if not axis.is_free:
                continue
            if nodes[0] > axis.limits[0] and needed.take(0, index).any():
                extents[index][0] -= 1
                has_grown = True
            in_vain = index == TOUGHNESS and surface.is_saturated(
                surface.grid[STRENGTH][needed[-1]]
            )
            if nodes[-1] < axis.limits[1] and needed.take(-1, index).any() and not in_vain:
                extents[index][1] += 1
                has_grown = True
        if not has_grown:
            return surface


def _refined(
    estimate: Estimate, surface: ResponseSurface, observed: Observations, space: ParameterSpace
) -> Point:
    """The least squares between the points of the grid."""
    from lmfit import Parameters, minimize  # slow to import, and most campaigns need no fit

    toughness_is_fitted = space.toughness.is_free and not estimate.is_lower_bound
    if not toughness_is_fitted and not estimate.strength_is_fitted:
        return estimate.point
    start = Parameters()
    for name, axis, vary in (
        ("log_toughness", TOUGHNESS, toughness_is_fitted),
        ("log_strength", STRENGTH, estimate.strength_is_fitted),
    ):
        nodes = surface.nodes[axis]
        start.add(name, estimate.point[axis], vary, min=nodes[0] - 0.01, max=nodes[-1] + 0.01)
    deviations = np.sqrt(observed.variance + estimate.model_error**2)

    def point_of(parameters: Parameters) -> Point:
        return float(parameters["log_toughness"].value), float(parameters["log_strength"].value)

    def residuals(parameters: Parameters) -> Array:
        point = point_of(parameters)
        prior = (point[STRENGTH] - space.strength.start) / space.strength.prior_sd
        return np.append(observed.misses(surface.at_point(point)) / deviations, prior)

    result = minimize(
        residuals, start, method="least_squares", xtol=1e-4, ftol=1e-6, calc_covar=False
    )
    return point_of(result.params)


def _ends(profile: Array, values: Array) -> tuple[float, float]:
    """Where the profile leaves chance, between its points; or else the last of the values."""
    rise = profile - profile.min()

    def crossing(inside: int, outside: int) -> float:
        return float(np.interp(_WITHIN_CHANCE, rise[[inside, outside]], values[[inside, outside]]))

    first, last = np.flatnonzero(rise <= _WITHIN_CHANCE)[[0, -1]]
    return crossing(first, max(first - 1, 0)), crossing(last, min(last + 1, len(rise) - 1))
