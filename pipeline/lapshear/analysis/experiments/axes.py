"""A factor as the axis of a condition study: where each series lies, and which are the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lapshear.analysis.experiments import roles
from lapshear.campaign import Factor


@dataclass(frozen=True)
class Axis:
    factor: Factor  # its values include those that were read from words
    notes: tuple[str, ...]

    @property
    def numeric(self) -> bool:
        return self.factor.kind != "category"

    def place(self, series: str) -> float | None:
        return self.factor.values.get(series)

    def holds(self, series: str) -> bool:
        return series in self.factor.values if self.numeric else True

    def default_baseline(self, everywhere: Sequence[str], on_curve: Sequence[str]) -> list[str]:
        """The series at zero, at the curve's temperature nearest the room's, or named a control."""
        factor = self.factor
        if not self.numeric:
            controls = {factor.labels[s] for s in everywhere if s in factor.controls}
            return [s for s in everywhere if {factor.labels[s]} == controls]
        if factor.kind == "temperature":
            room = factor.room_temperature
            nearest = min(sorted(factor.values[s] for s in on_curve), key=lambda t: abs(t - room))
            return [s for s in on_curve if factor.values[s] == nearest]
        return [s for s in everywhere if self.place(s) == 0]


def axis_of(factor: Factor, factors: Sequence[Factor], series: Sequence[str]) -> Axis:
    """An unexposed control lies at zero time, and "RT" at the room's temperature."""
    values, notes = dict(factor.values), []
    if factor.kind == "temperature" and not factor.unit:
        notes.append(f"{factor.header} has no unit, and is taken to be in °C.")
    for name in series:
        label = factor.labels[name]
        if factor.kind == "category" or name in values:
            continue
        unexposed = any(name in one.unexposed for one in ([factor] if label else factors))
        if factor.kind in ("time", "cycles") and unexposed:
            values[name] = 0.0
        elif factor.kind == "temperature" and name in factor.at_room:
            values[name] = factor.room_temperature
        if name in values:
            notes.append(f"{label or name} is taken as {roles.quantity(factor, values[name])}.")
    return Axis(replace(factor, values=values), tuple(dict.fromkeys(notes)))
