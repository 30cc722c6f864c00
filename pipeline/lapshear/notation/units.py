"""Units of force, length, stress, area, time and temperature, and quantities such as "8kN"."""

import math
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from lapshear.notation.numbers import AmbiguousNumberError, Evidence, scan, settle
from lapshear.notation.words import unaccented, vocabulary

USUAL = {
    "force": "N, kN, daN, mN, lbf or kgf",
    "length": "mm, cm, µm or in",
    "stress": "MPa, GPa, N/mm², psi or ksi",
    "toughness": "N/mm, kJ/m², J/m² or lbf/in",
}
# What a test of a bonded joint can give, in N, mm and MPa. It tells 1,250 kN from 1,250 N.
POSSIBLE = {
    "force": (0.01, 1e6),
    "length": (0.005, 1e3),
    "stress": (1e-3, 1.2e6),
    "toughness": (5e-3, 100.0),
}


@dataclass(frozen=True)
class Unit:
    """`factor` converts to N, mm, MPa, s or mm²."""

    kind: str
    factor: float


@dataclass(frozen=True)
class TemperatureScale:
    """`degree` is the size of its degree in kelvin, and `freezing` what it reads at 0 °C."""

    degree: float
    freezing: float

    def to_celsius(self, reading: float) -> float:
        return (reading - self.freezing) * self.degree

    def from_celsius(self, celsius: float) -> float:
        return round(celsius / self.degree + self.freezing, 9)


CELSIUS = TemperatureScale(1.0, 0.0)
_SCALES = {
    "celsius": CELSIUS,
    "fahrenheit": TemperatureScale(5 / 9, 32.0),
    "kelvin": TemperatureScale(1.0, 273.15),
}
_NO_KINDS = ("cased", "degree", "scales", "asked")


def _plain(text: str) -> str:
    """A unit as it is looked up. Unlike a word it keeps its case, its slashes and its ° sign."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = "°".join(map(unaccented, text.split("°")))
    return "".join(c for c in text if c not in " .^*()[]{}<>").strip("_")


@cache
def _spellings(wanted: str) -> dict[str, Unit]:
    file = vocabulary("units")
    if wanted in file["asked"]:
        tables = [(wanted, file.get(wanted, {})), (wanted, file["asked"][wanted])]
    else:
        tables = [(kind, table) for kind, table in file.items() if kind not in _NO_KINDS]
    return {
        name if name in file["cased"] else _plain(name).casefold(): Unit(kind, float(factor))
        for kind, table in tables
        for factor, names in table.items()
        for name in names
    }


def find_unit(text: str, wanted: str = "") -> Unit | None:
    """The unit that a text spells, with or without brackets. Some count only if `wanted`."""
    if len(text) > 24:
        return None
    plain, spellings = _plain(text), _spellings(wanted)
    return spellings.get(plain) or spellings.get(plain.casefold())


def size_of(text: str, kind: str) -> float | None:
    """The factor of a unit of this kind; None for any other text."""
    unit = find_unit(text, kind)
    return unit.factor if unit and unit.kind == kind else None


def sizes_of(kind: str) -> list[float]:
    """The factors of all the units of a kind."""
    return sorted({unit.factor for unit in _spellings(kind).values() if unit.kind == kind})


@lru_cache(maxsize=256)
def hours(text: str) -> float | None:
    """The hours in a unit of time. J and W are joules and watts, not jours and weeks."""
    seconds = None if text in ("J", "W") else size_of(text, "time")
    return None if seconds is None else seconds / 3600


@lru_cache(maxsize=256)
def temperature_scale(text: str) -> TemperatureScale | None:
    """The scale that a unit such as °C, degF or kelvin names; None for any other text."""
    return _scale_spellings().get(_plain(text).casefold())


@cache
def _scale_spellings() -> dict[str, TemperatureScale]:
    file = vocabulary("units")
    return {
        _plain(prefix + name).casefold(): _SCALES[scale]
        for scale, names in file["scales"].items()
        for name in names
        for prefix in ("", *file["degree"])
    }


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """Whether a text is a number, perhaps with a unit."""
    number = scan(text)
    return number is not None and (not number.unit or find_unit(number.unit) is not None)


def kind_of(text: str) -> str | None:
    """What a unit measures, if it is known."""
    return unit.kind if text and (unit := find_unit(text)) else None


def is_load_per_width(text: str) -> bool:
    """As N/mm and lbf/in are. They have the dimension of a toughness."""
    return size_of(text, "toughness") is not None


def factor_of(text: str, kind: str) -> float:
    """What converts a unit to N, mm or MPa. No unit at all means those."""
    if not text:
        return 1.0
    if (factor := size_of(text, kind)) is None:
        if kind not in USUAL:
            raise ValueError(f"'{text}' does not belong after this number")
        raise ValueError(f"'{text}' is not a unit of {kind} ({USUAL[kind]})")
    return factor


def parse_quantity(text: str, kind: Literal["force", "length", "stress"]) -> float:
    """A quantity such as "8kN" or "12,5 mm", in N, mm or MPa. Raises ValueError."""
    number = scan(text)
    if number is None:
        raise ValueError(f"'{text}' is not a number with an optional unit ({USUAL[kind]})")
    pointed = frozenset(".") if "." in text else frozenset[str]()
    try:
        evidence = Evidence(marks=pointed, possible=POSSIBLE[kind])
        value = settle(number, evidence, factor_of(number.unit, kind))
    except AmbiguousNumberError as error:
        advice = "write it with a decimal point and no thousands separator"
        raise ValueError(f"'{text}' {error}: {advice}") from None
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is too large")
    return value
