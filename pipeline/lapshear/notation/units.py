"""Units, and quantities such as "8kN". Needs the standard library alone."""

import math
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from lapshear.notation.numbers import AmbiguousNumberError, Evidence, scan, settle
from lapshear.notation.words import vocabulary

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


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return "".join(c for c in text if c not in " .^*()[]{}<>").strip("_")


@cache
def _spellings(wanted: str) -> dict[str, Unit]:
    table = dict(vocabulary("units"))
    cased, asked = table.pop("cased"), table.pop("asked")
    if wanted in asked:
        table = {wanted: asked[wanted]}
    return {
        name if name in cased else _plain(name).casefold(): Unit(kind, float(factor))
        for kind, factors in table.items()
        for factor, names in factors.items()
        for name in names
    }


def find_unit(text: str, wanted: str = "") -> Unit | None:
    """The unit that a text spells, with or without brackets. Some kinds must be `wanted`."""
    if len(text) > 24:
        return None
    plain, spellings = _plain(text), _spellings(wanted)
    return spellings.get(plain) or spellings.get(plain.casefold())


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """Whether a text is a number, perhaps with a unit."""
    number = scan(text)
    return number is not None and (not number.unit or find_unit(number.unit) is not None)


def kind_of(text: str) -> str | None:
    """What a unit measures, if it is known."""
    return unit.kind if text and (unit := find_unit(text)) else None


def factor_of(text: str, kind: str) -> float:
    """What converts a unit to N, mm or MPa. No unit at all means those."""
    if not text:
        return 1.0
    unit = find_unit(text, kind)
    if unit is None or unit.kind != kind:
        if kind not in USUAL:
            raise ValueError(f"'{text}' does not belong after this number")
        raise ValueError(f"'{text}' is not a unit of {kind} ({USUAL[kind]})")
    return unit.factor


def parse_quantity(text: str, kind: Literal["force", "length", "stress"]) -> float:
    """A quantity such as "8kN" or "12,5 mm", in N, mm or MPa. Raises ValueError."""
    number = scan(text)
    if number is None:
        raise ValueError(f"'{text}' is not a number with an optional unit ({USUAL[kind]})")
    pointed = frozenset("." if "." in text else "")
    try:
        evidence = Evidence(marks=pointed, possible=POSSIBLE[kind])
        value = settle(number, evidence, factor_of(number.unit, kind))
    except AmbiguousNumberError as error:
        advice = "write it with a decimal point and no thousands separator"
        raise ValueError(f"'{text}' {error}: {advice}") from None
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is too large")
    return value
