"""A specimen's force-displacement curve, and the figures that are taken from it."""

from dataclasses import dataclass, field, replace

import numpy as np

from lapshear.errors import Problem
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


@dataclass(frozen=True, kw_only=True)
class Curve:
    """One specimen of an export, in N, mm, N/mm and J. A table of results gives no arrays.

    `aborted` marks a recording in which no test took place; its peak is no failure load. With
    `per_area` the forces are stresses in MPa, which a bond area has yet to multiply. `loose` marks
    a stated force that no header calls a specimen's peak. `further` has the header and the cell of
    what else is stated: in the other columns of a table of results, or above a curve.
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


def measure(trace: Trace, options: Options) -> Curve:
    force, remarks = trace.force, []
    low, high = force.min(), force.max()
    # Cubes weigh the loaded part: neither a rebound nor a long idle tail decides the sign.
    if low < 0 and (high <= 0 or np.einsum("i,i,i", force, force, force) < 0):
        force, low, high = -force, -high, -low
        remarks.append(("the force is negative, and its magnitude is used", ""))
    top = int(force.argmax())
    timeless = trace.time is not None and np.all(trace.time == trace.time[0])
    aborted = bool(high - low <= 0.05 * high or high <= 0 or (timeless and top < _FEW_POINTS))
    if aborted:
        remarks.append(("the test looks aborted: the force or the clock never advances", ""))
    else:
        remarks += _doubts(force, top, low)
    travel = next((t for c in trace.travels if (t := _sound_travel(c, top)) is not None), None)
    if trace.travels and travel is None and not aborted:
        remarks.append(("the displacement is damaged or constant, so only the force is used", ""))
    figures = {} if travel is None or aborted else _figures(force[: top + 1], travel[: top + 1])
    who = f"curve '{trace.name}': " if trace.name else ""
    warnings = [options.warning(who + message, remedy, trace.line) for message, remedy in remarks]
    return Curve(
        name=trace.name,
        peak_force=float(high),
        displacement_at_peak=figures.get("displacement"),
        stiffness=figures.get("stiffness"),
        energy_to_peak=figures.get("energy"),
        force=force,
        displacement=travel,
        problems=(*trace.problems, *warnings),
        aborted=aborted,
        per_area=trace.per_area,
        further=trace.further,
    )


def _doubts(force: Array, top: int, low: float) -> list[tuple[str, str]]:
    peak, doubts = force[top], []
    if force[top:].min() > _BROKEN * peak:
        remedy = "The joint may be stronger: check that the test ran to failure."
        doubts.append(("no break was recorded: the force does not drop after its peak", remedy))
    if force.size < _FEW_POINTS:
        doubts.append((f"the curve has only {force.size} points", "Check that it is complete."))
    elif top == 0:
        doubts.append(("the peak is the first reading", "Check that the start was recorded."))
    elif force[top - 1] < peak / 2 and force[top + 1 : top + 2].max(initial=0) < peak / 2:
        doubts.append(("the peak is a single spike", "Check the file for a stray value."))
    if -low > peak / 2:
        doubts.append((f"the force also reaches {-low:g} N in the other direction", "Check it."))
    stride = force.size // _ENOUGH + 1
    coarse = force[::stride]
    loaded = np.flatnonzero(coarse > peak / 2)
    if loaded.size and np.count_nonzero(coarse[loaded[0] : loaded[-1]] < peak / 10) > 1:
        remedy = "If it holds several specimens, give each a header or a file."
        doubts.append(("the force falls away and rises again; the highest peak is used", remedy))
    steps = np.abs(force[1::stride] - force[:-1:stride])
    if force.size >= _FEW_POINTS and steps.mean() > peak * (0.1 + 3 / force.size):
        remedy = "The test may have been aborted, or its decimal marks lost."
        doubts.append(("the force is erratic", remedy))
    return doubts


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


def _figures(force: Array, travel: Array) -> dict[str, float]:
    """From the readings up to the peak."""
    steps = np.diff(travel)
    trapezoids = (np.einsum("i,i", force[1:], steps) + np.einsum("i,i", force[:-1], steps)) / 2
    figures = {"displacement": float(travel[-1]), "energy": float(trapezoids) / 1000}
    reached = np.maximum.accumulate(force)
    slopes = []
    for shares in _WINDOWS:
        start, end = np.searchsorted(reached, np.multiply(shares, force[-1]))
        x, y = travel[start : end + 1], force[start : end + 1]
        if x.size > 1 and x[-1] > x[0]:
            centred = x - x.mean()
            slopes.append(np.einsum("i,i", centred, y) / np.einsum("i,i", centred, centred))
    if slopes and max(slopes) > 0:
        figures["stiffness"] = float(max(slopes))
    return figures


def times_area(curve: Curve, area: float) -> Curve:
    """A curve of stresses as one of forces."""
    figures = {key: getattr(curve, key) for key in _PER_AREA if getattr(curve, key) is not None}
    scaled = {key: value * area for key, value in figures.items()}
    return replace(curve, per_area=False, **scaled) if curve.per_area else curve


def thinned(curve: Curve, most: int) -> tuple[Array, Array] | None:
    """Displacement and force at about `most` points, among them the peak and both ends."""
    if curve.force is None or curve.displacement is None:
        return None
    top, last = int(curve.force.argmax()), curve.force.size - 1
    even = np.linspace(0, last, min(most, last + 1)).round().astype(int)
    rows = np.union1d(even, [top, min(top + 1, last)])
    return curve.displacement[rows], curve.force[rows]
