"""The menus that say what a column of a sheet holds, and in which unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.campaign import EXTRA
from lapshear.errors import InputError, Problem
from lapshear.intake.described.curves import role_in_curve
from lapshear.intake.entries import BLANK, IGNORE, LOADS, Entry, Meaning
from lapshear.intake.exports.traces import channel_meaning
from lapshear.notation.header_units import split_heading
from lapshear.notation.units import kind_of

OWN = "own"
_OF_TABLES = {
    IGNORE: "not read",
    "force": "failure load",
    "strength": "shear strength",
    "specimen": "specimen",
    OWN: "other",
    **{name: name.replace("_", " ") for name in ("overlap", "width", "thickness", "thickness_2")},
    **{name: name.replace("_", " ") for name in ("bondline", "adhesive", "adherend", "batch")},
    "failure_mode": "failure mode",
    "exclude": "exclusion",
    "curve": "file of its curve",
}
_OF_CURVES = {
    IGNORE: "not read",
    "force": "force",
    "strength": "stress",
    "displacement": "displacement",
    "time": "time",
    "specimen": "specimen",
}
_CHANNELS = {"displacement": "length", "time": "time"}
# The first of each kind is that of a bare number.
UNITS = {
    "force": ("N", "kN", "daN", "lbf", "kgf"),
    "stress": ("MPa", "kPa", "psi", "ksi"),
    "length": ("mm", "cm", "µm", "in"),
    "time": ("s", "ms", "min"),
}
LOAD_UNITS = (*UNITS["force"], *UNITS["stress"])


@dataclass(frozen=True)
class Menu:
    """For the entries' `column`. `meanings` and `units` map values to their words."""

    column: int
    meaning: str
    meanings: dict[str, str]
    unit: str
    units: dict[str, str]

    @property
    def needs_unit(self) -> bool:
        return self.unit == BLANK


def menu_for(column: int, entries: Sequence[Entry]) -> Menu:
    named = (
        entry for entry in entries if entry.columns.get(column, Meaning(IGNORE)).name != IGNORE
    )
    entry = next(named, entries[0])
    meaning = entry.columns.get(column, Meaning(IGNORE))
    name, unit, kind = OWN if meaning.is_own else meaning.name, meaning.unit, meaning.kind
    if entry.holds == "curve" and meaning.is_own:
        kind, unit = role_in_curve(meaning)
        name = next((name for name, its in _CHANNELS.items() if its == kind), OWN)
    meanings = _OF_CURVES if entry.holds == "curve" else _OF_TABLES
    units = {one: one for one in (LOAD_UNITS if name in LOADS else UNITS.get(kind, ()))}
    if units and unit not in units:
        units = {unit: {"": f"{UNITS[kind][0]}, if bare", BLANK: "unit?"}.get(unit, unit)} | units
    return Menu(
        column,
        name,
        {name: meaning.in_words} | meanings if name not in meanings else meanings,
        unit,
        units,
    )


def chosen(name: str, unit: str, header: str, current: Meaning | None) -> Meaning:
    """What the menus say. Without a unit that fits, the header's holds."""
    if name == OWN:
        return current if current and current.is_own else Meaning(EXTRA + header)
    if name not in _OF_TABLES | _OF_CURVES and not (current and name == current.name):
        raise InputError(Problem("", "that is no meaning of a column", "Choose one from the menu."))
    if name in LOADS and current and current.name == name and unit != current.unit:
        return load_in(unit)
    kind = _CHANNELS.get(name) or Meaning(name).kind
    fitting = (one for one in (unit, split_heading(header).unit_text) if kind_of(one) == kind)
    unit = next(fitting, "")
    return channel_meaning(name, unit) if name in _CHANNELS else Meaning(name, unit)


def load_in(unit: str) -> Meaning:
    if kind_of(unit) not in ("force", "stress"):
        raise UnitNeededError(Problem("", "the sheet does not give the loads' unit", "Choose it."))
    return Meaning("force" if kind_of(unit) == "force" else "strength", unit)


class UnitNeededError(InputError):
    """A load is never read in a unit that nobody gave."""
