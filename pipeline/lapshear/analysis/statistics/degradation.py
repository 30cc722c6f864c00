"""Strength that falls with time, and faster when hot: y = y₀ / (1 + (t/τ)^γ), ln τ linear in 1/T.

Errors are normal: one for each specimen, and one shared by all specimens of a temperature and time.
The fit is by maximum likelihood (Vaca-Trigo and Meeker 2009; Xie, Jin, Hong and Van Mullekom 2016).

In place of τ the parameter is the life: the time to a given share of y₀, at a reference
temperature. The profile likelihood of a life, or of a thermal index, then only holds it fixed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, special

from lapshear.analysis.statistics import mixed_model
from lapshear.analysis.statistics.mixed_model import Units
from lapshear.mechanics.values import Array

ZERO_CELSIUS = 273.15
BOLTZMANN = 8.617333262e-5  # eV/K
PARAMETERS = 4
# Nothing is sought outside these: activation energies in eV, the shape γ, and ln(life in hours).
_ENERGIES, _SHAPES, _LOG_LIVES = (0.01, 10.0), (0.05, 20.0), (-20.0, 60.0)
_INDICES = (-200.0, 1000.0)  # °C

Interval = tuple[float | None, float | None]  # None where the data set no bound


@dataclass(frozen=True)
class Tests:
    """A unit for each temperature (°C) and time (h). At zero time the temperature is any."""

    celsius: Array
    hours: Array
    units: Units

    @property
    def aged(self) -> np.ndarray:
        return self.hours > 0


@dataclass(frozen=True)
class Curve:
    """After exp(`log_life`) hours at `celsius`, the mean has `share` of its `initial` value."""

    initial: float
    shape: float
    energy: float  # eV
    log_life: float
    celsius: float
    share: float

    def log_life_at(self, celsius: Any) -> Any:
        return self.log_life + self.energy * (_coldness(celsius) - _coldness(self.celsius))

    def celsius_for(self, hours: float) -> float:
        """The thermal index: where the life is this long. Infinite if it is longer everywhere."""
        coldness = _coldness(self.celsius) + (np.log(hours) - self.log_life) / self.energy
        return 1 / (BOLTZMANN * coldness) - ZERO_CELSIUS if coldness > 0 else np.inf

    def about(self, celsius: float) -> "Curve":
        """The same curve, from another reference temperature."""
        return replace(self, celsius=celsius, log_life=float(self.log_life_at(celsius)))

    def mean(self, celsius: Any, hours: Array) -> Array:
        log_hours = np.log(np.maximum(hours, 1e-300))
        log_odds = self.shape * (log_hours - self.log_life_at(celsius)) - special.logit(self.share)
        return self.initial * special.expit(-log_odds)


def _coldness(celsius: Any) -> Any:
    """1/kT"""
    return 1 / (BOLTZMANN * (celsius + ZERO_CELSIUS))


@dataclass(frozen=True)
class Fit:
    """`shared` is the variance of the shared error over that of single specimens.

    `deviance` is −2·ln L, but for a constant.
    """

    tests: Tests
    curve: Curve
    shared: float
    deviance: float

    @cached_property
    def misses(self) -> Array:
        return self.tests.units.means - self.curve.mean(self.tests.celsius, self.tests.hours)

    @property
    def specimen_sd(self) -> float:
        units = self.tests.units
        squares = units.squares.sum() + _weights(units, self.shared) @ self.misses**2
        return float(np.sqrt(squares / units.counts.sum()))

    def slopes(self) -> Array:
        """Of each unit's mean, by the logarithms of y₀, γ and the energy, and by `log_life`."""
        curve, step = self.curve, 1e-6
        nudged = [
            replace(curve, **{name: getattr(curve, name) * (1 + step)})
            for name in ("initial", "shape", "energy")
        ]
        nudged.append(replace(curve, log_life=curve.log_life + step))
        at = self.tests.celsius, self.tests.hours
        return np.column_stack([(one.mean(*at) - curve.mean(*at)) / step for one in nudged])

    def own_log_life(self, celsius: float) -> float:
        """By one oven's means alone, with the y₀ and γ of all. It need not lie on the line."""
        tests, curve = self.tests, self.curve.about(celsius)
        own, weights = tests.aged & (tests.celsius == celsius), _weights(tests.units, self.shared)

        def squares(log_life: float) -> float:
            means = replace(curve, log_life=log_life).mean(celsius, tests.hours[own])
            return float(weights[own] @ (tests.units.means[own] - means) ** 2)

        bounds = curve.log_life - 3, curve.log_life + 3
        return float(optimize.minimize_scalar(squares, bounds=bounds, options={"xatol": 1e-7}).x)

    def test_of_further(self, columns: Array) -> tuple[float, float]:
        """The p-value of further terms in the mean, and the most that they would move one."""
        own = _span(self.slopes())
        added = _span(columns - own @ (own.T @ columns))
        units = replace(self.tests.units, means=self.misses)
        units = replace(units, groups={"shared": units.cell})
        has_spare = 0 < added.shape[1] < len(self.misses) - own.shape[1]
        model = mixed_model.fit(units, np.column_stack([own, added])) if has_spare else None
        if model is None:
            return 1.0, 0.0
        return model.test(added.T).p_value, float(np.abs(added @ added.T @ model.means).max())

    # Profile likelihood

    def rise_allowed(self, confidence: float) -> float:
        """Of the deviance, within an interval. It is χ² for many values, and more for few.

        Where there is a shared error, the values that count are the units, not the specimens.
        """
        units = self.tests.units
        values = len(units.means) if self.shared > 1e-6 else units.counts.sum()
        df = values - PARAMETERS
        return float(values * np.log1p(special.fdtri(1, df, confidence) / df))

    def rise_at_life(self, celsius: float, hours: float) -> float:
        return self._rise(replace(self.curve.about(celsius), log_life=np.log(hours)), "log_life")

    def rise_at_energy(self, energy: float) -> float:
        return self._rise(replace(self.curve, energy=energy), "energy")

    def life_interval(self, celsius: float, confidence: float) -> Interval:
        def rise(log_life: float) -> float:
            return self.rise_at_life(celsius, np.exp(log_life))

        ends = self._ends(
            rise, float(self.curve.log_life_at(celsius)), 0.25, _LOG_LIVES, confidence
        )
        low, high = (None if end is None else float(np.exp(end)) for end in ends)
        return low, high

    def index_interval(self, hours: float, confidence: float) -> Interval:
        def rise(celsius: float) -> float:
            return self.rise_at_life(celsius, hours)

        return self._ends(rise, self.curve.celsius_for(hours), 2.0, _INDICES, confidence)

    def energy_interval(self, confidence: float) -> Interval:
        return self._ends(self.rise_at_energy, self.curve.energy, 0.1, _ENERGIES, confidence)

    def _rise(self, held: Curve, name: str) -> float:
        """The search starts on the line through the held life and the middle of the tests."""
        span = _coldness(held.celsius) - _coldness(self.curve.celsius)
        if name == "log_life" and abs(span) > 0.3:
            energy = (held.log_life - self.curve.log_life) / span
            held = replace(held, energy=float(np.clip(energy, *_ENERGIES)))
        found = (_most_likely(self.tests, held, start, name) for start in (self.shared, 1.0))
        return min(one.deviance for one in found) - self.deviance

    def _ends(
        self,
        rise: Callable[[float], float],
        best: float,
        first_step: float,
        limits: tuple[float, float],
        confidence: float,
    ) -> Interval:
        allowed = np.sqrt(self.rise_allowed(confidence))

        def excess(value: float) -> float:
            return -allowed if value == best else np.sqrt(max(rise(value), 0)) - allowed

        def end(step: float) -> float | None:
            inside = best
            while limits[0] < inside < limits[1]:
                outside = float(np.clip(inside + step, *limits))
                if excess(outside) > 0:
                    return optimize.brentq(excess, inside, outside, xtol=1e-3 * first_step)
                inside, step = outside, 2 * step
            return None

        return end(-first_step), end(first_step)


def fit_degradation(tests: Tests, share: float) -> Fit:
    """From several starts, since a flat curve has many local optima."""
    aged, means = tests.aged, tests.units.means
    middle = float(tests.celsius[aged].mean())
    initial = float(means[~aged].mean() if (~aged).any() else means.max())
    starts = [
        Curve(initial, 1.0, energy, float(np.log(tests.hours.max()) + shift), middle, 0.5)
        for energy in (0.6, 1.5)
        for shift in (-2, 1)
    ]
    best = min((_most_likely(tests, one, 0.5) for one in starts), key=lambda one: one.deviance)
    log_life = best.curve.log_life - special.logit(share) / best.curve.shape
    return replace(best, curve=replace(best.curve, share=share, log_life=float(log_life)))


def _weights(units: Units, shared: float) -> Array:
    return units.counts / (1 + units.counts * shared)


def _most_likely(tests: Tests, start: Curve, shared: float, held: str = "") -> Fit:
    """With the specimens' variance at its best, the likelihood is one sum of squares."""
    from lmfit import Parameters, minimize  # slow to import, and few campaigns ask for a life

    units, scale = tests.units, float(tests.units.means.max())
    total, has_replicates = units.counts.sum(), bool(units.squares.any())
    parameters = Parameters()
    for name, value, (low, high) in (
        ("initial", start.initial / scale, (0.1, 10.0)),
        ("shape", start.shape, _SHAPES),
        ("energy", start.energy, _ENERGIES),
        ("log_life", start.log_life, _LOG_LIVES),
        ("shared", shared * has_replicates, (0.0, 1e6)),
    ):
        is_free = name != held and (name != "shared" or has_replicates)
        parameters.add(name, value, is_free, low, high)

    def read(found: Parameters) -> tuple[Curve, float]:
        values = found.valuesdict()
        shared = float(values.pop("shared"))
        return replace(start, **values | {"initial": scale * values["initial"]}), shared

    def residuals(found: Parameters) -> Array:
        curve, shared = read(found)
        misses = units.means - curve.mean(tests.celsius, tests.hours)
        parts = np.append(np.sqrt(_weights(units, shared)) * misses, np.sqrt(units.squares.sum()))
        return parts / scale * np.exp(np.log1p(units.counts * shared).sum() / (2 * total))

    result = minimize(residuals, parameters, "least_squares", calc_covar=False, max_nfev=2000)
    curve, shared = read(result.params)
    return Fit(tests, curve, shared, float(total * np.log(max(result.chisqr, 1e-30))))


def _span(columns: Array) -> Array:
    u, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return u[:, singular > 1e-6 * max(np.abs(columns).max(), 1e-3)]
