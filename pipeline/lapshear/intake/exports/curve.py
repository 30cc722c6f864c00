"""A specimen's force-displacement curve: its peak, stiffness and energy, and doubts about it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lapshear.errors import Problem
from lapshear.findings import NOTHING, Finding, Quantity, caution, phrase
from lapshear.intake.entries import Entry
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.traces import Trace
from lapshear.mechanics.values import Array

# A break is recorded if the force falls below this share of the peak after it.
_BROKEN = 0.9
# Stiffness is the steepest straight line through the points within one of these shares of the peak.
_WINDOWS = ((0.1, 0.4), (0.2, 0.5), (0.3, 0.6), (0.4, 0.7), (0.5, 0.8))
_FEW_POINTS = 10
_PER_AREA = ("peak_force", "stiffness", "energy_to_peak", "force")
# Steps that suffice to see whether a curve is erratic.
_ENOUGH = 5000
# A warning and its remedy.
Doubt = tuple[Finding, str]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """One specimen of an export, in N, mm, N/mm and J. A table of results gives no arrays.

    `aborted` marks a recording in which no test took place; its peak is no failure load. With
    `per_area` the forces are stresses in MPa, which a bond area has yet to multiply. `loose` marks
    a stated force that no header calls a specimen's peak. `further` has the header and the cell of
    what else is stated: in the other columns of a table of results, or above a curve.

    `entry` says where a guess found it. `given` is what an entry of `read` sets for it, and a
    curve that `is_described` there counts even if it looks like a copy or a mean.
    """

    name: str
    peak_force: float
    displacement_at_peak: float | None = None
    stiffness: float | None = None
    energy_to_peak: float | None = None
    force: Array | None = field(default=None, compare=False, repr=False)
    displacement: Array | None = field(default=None, compare=False, repr=False)
    problems: tuple[Problem, ...] = ()
    aborted: bool = False
    per_area: bool = False
    loose: bool = False
    further: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    entry: Entry | None = field(default=None, compare=False, repr=False)
    given: dict[str, float | str] = field(default_factory=dict, compare=False, repr=False)
    is_described: bool = field(default=False, compare=False, repr=False)


def measure(trace: Trace, options: Options) -> Curve:
    curve = phrase("of-curve", name=trace.name) if trace.name else NOTHING
    doubts: list[Doubt] = []
    force = trace.force
    low, high = force.min(), force.max()
    # Cubes weigh the loaded part: neither a rebound nor a long idle tail decides the sign.
    if low < 0 and (high <= 0 or np.einsum("i,i,i", force, force, force) < 0):
        force, low, high = -force, -high, -low
        doubts.append((caution("force-negative", curve=curve), ""))
    top = int(force.argmax())
    timeless = trace.time is not None and np.all(trace.time == trace.time[0])
    aborted = bool(high - low <= 0.05 * high or high <= 0 or (timeless and top < _FEW_POINTS))
    if aborted:
        doubts.append((caution("test-aborted", curve=curve), ""))
    else:
        doubts += _doubts(force, top, low, curve)
    travels = (_sound_travel(raw, top) for raw in trace.travels)
    travel = next((travel for travel in travels if travel is not None), None)
    if trace.travels and travel is None and not aborted:
        doubts.append((caution("displacement-unusable", curve=curve), ""))
    properties = (
        {} if travel is None or aborted else _properties(force[: top + 1], travel[: top + 1])
    )
    warnings = [Problem.of(doubt, options.file, remedy, trace.line) for doubt, remedy in doubts]
    return Curve(
        name=trace.name,
        peak_force=float(high),
        displacement_at_peak=properties.get("displacement"),
        stiffness=properties.get("stiffness"),
        energy_to_peak=properties.get("energy"),
        force=force,
        displacement=travel,
        problems=(*trace.problems, *warnings),
        aborted=aborted,
        per_area=trace.per_area,
        further=trace.further,
    )


def _doubts(force: Array, top: int, low: float, curve: Finding) -> Iterator[Doubt]:
    """Whether the highest reading, at index `top`, is the failure load of one sound test."""
    peak = force[top]
    if force[top:].min() > _BROKEN * peak:
        remedy = "The joint may be stronger: check that the test ran to failure."
        yield caution("no-break-recorded", curve=curve), remedy
    if force.size < _FEW_POINTS:
        yield caution("few-readings", curve=curve, points=force.size), "Check that it is complete."
    elif top == 0:
        yield caution("peak-is-first-reading", curve=curve), "Check that the start was recorded."
    elif force[top - 1] < peak / 2 and force[top + 1 : top + 2].max(initial=0) < peak / 2:
        yield caution("peak-is-spike", curve=curve), "Check the file for a stray value."
    if -low > peak / 2:
        yield caution("force-reverses", curve=curve, force=Quantity(-low, "N")), "Check it."
    stride = force.size // _ENOUGH + 1
    coarse = force[::stride]
    loaded = np.flatnonzero(coarse > peak / 2)
    if loaded.size and np.count_nonzero(coarse[loaded[0] : loaded[-1]] < peak / 10) > 1:
        remedy = "If it holds several specimens, give each a header or a file."
        yield caution("force-rises-again", curve=curve), remedy
    steps = np.abs(force[1::stride] - force[:-1:stride])
    if force.size >= _FEW_POINTS and steps.mean() > peak * (0.1 + 3 / force.size):
        remedy = "The test may have been aborted, or its decimal marks lost."
        yield caution("force-erratic", curve=curve), remedy


def _sound_travel(raw: Array, top: int) -> Array | None:
    """Travel from the first reading, growing towards the peak; None if the column is damaged."""
    sound = np.isfinite(raw)
    if not sound[top] or np.count_nonzero(sound[: top + 1]) < 0.9 * (top + 1):
        return None
    if not sound.all():
        rows = np.flatnonzero(sound)
        raw = np.interp(np.arange(raw.size), rows, raw[rows])
    travel = raw - raw[0]
    if (reach := abs(travel[top])) == 0:
        return None
    if travel[top] < 0:
        travel *= -1
    rising = travel[: top + 1]
    if rising.min() < -0.25 * reach or rising.max() > 1.25 * reach:
        return None
    if top >= 2 * _FEW_POINTS and np.diff(rising).max() > 0.6 * reach:
        return None
    return travel


def _properties(force: Array, travel: Array) -> dict[str, float]:
    """From the readings up to the peak."""
    steps = np.diff(travel)
    trapezoids = (np.einsum("i,i", force[1:], steps) + np.einsum("i,i", force[:-1], steps)) / 2
    properties = {"displacement": float(travel[-1]), "energy": float(trapezoids) / 1000}
    reached = np.maximum.accumulate(force)
    slopes = []
    for shares in _WINDOWS:
        start, end = np.searchsorted(reached, np.multiply(shares, force[-1]))
        x, y = travel[start : end + 1], force[start : end + 1]
        if x.size > 1 and x[-1] > x[0]:
            centred = x - x.mean()
            slopes.append(np.einsum("i,i", centred, y) / np.einsum("i,i", centred, centred))
    if slopes and max(slopes) > 0:
        properties["stiffness"] = float(max(slopes))
    return properties


def times_area(curve: Curve, area: float) -> Curve:
    """A curve of stresses as one of forces."""
    properties = {key: getattr(curve, key) for key in _PER_AREA if getattr(curve, key) is not None}
    scaled = {key: value * area for key, value in properties.items()}
    return replace(curve, per_area=False, **scaled) if curve.per_area else curve


def thinned(curve: Curve, most: int) -> tuple[Array | None, Array]:
    """Displacement and force at about `most` points, among them the peak and both ends."""
    assert curve.force is not None
    top = int(curve.force.argmax())
    last = curve.force.size - 1
    even = np.linspace(0, last, min(most, last + 1)).round().astype(int)
    rows = np.union1d(even, [top, min(top + 1, last)])
    return None if curve.displacement is None else curve.displacement[rows], curve.force[rows]
