"""A quantity as it is written, in SI or in US units."""

import math
from dataclasses import dataclass

from lapshear.findings import Quantity
from lapshear.notation.rounding import Side, digits, magnitude, rounded, to_decimals

_LBF, _INCH = 4.4482216152605, 25.4  # in N and mm, by definition
# Each unit's counterpart, and how many of that make one.
US_UNITS = {
    "N": ("lbf", 1 / _LBF),
    "kN": ("lbf", 1000 / _LBF),
    "mm": ("in", 1 / _INCH),
    "mm²": ("in²", 1 / _INCH**2),
    "MPa": ("psi", _INCH**2 / _LBF),
    "GPa": ("psi", 1000 * _INCH**2 / _LBF),
    "N/mm": ("lbf/in", _INCH / _LBF),
    "K": ("°F", 1.8),  # a difference
    "N·mm/mm": ("lbf·in/in", 1 / _LBF),
}
# A converted value that has no more digits than this was typed in these units, and keeps them.
_TYPED_DIGITS = 5


@dataclass(frozen=True)
class Shown:
    """A quantity for a format string: `{overlap:g}` is "35 mm", and `{overlap.number:g}` "35".

    The format gives the digits in SI. It is one of Python's (`g`, `.4g`, `.1f`), or `digits` or
    `rounded` as in `notation.rounding`, perhaps with a count: `rounded 2`. None means `digits`.
    A converted value has three digits, or a load its whole units. Both keep to the safe side.
    """

    quantity: Quantity
    unit: str
    factor: float
    with_unit: bool = True

    @property
    def value(self) -> float:
        """In `unit`."""
        return self.quantity.value * self.factor

    @property
    def number(self) -> "Shown":
        return Shown(self.quantity, self.unit, self.factor, with_unit=False)

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        style, significant = _style(spec)
        if not self.value or not math.isfinite(self.value):
            text = (
                _as_asked(self.value, style, significant) if self.factor == 1 else f"{self.value:g}"
            )
        elif self.factor == 1:
            text = _as_asked(_safe(self.quantity, style, significant), style, significant)
        else:
            # No more digits before the point than the value has in either system.
            whole = min(magnitude(self.quantity.value), magnitude(self.value)) + 1
            significant = 3 if style == "rounded" else max(whole, 3)
            text = _converted(self.value, significant, self.quantity.side)
        return f"{text} {self.unit}" if self.with_unit and self.unit else text


def as_typed(value: float) -> float | None:
    """The round number that a converted value stands for: 25.4 mm were typed as 1 in."""
    number = float(f"{value:.{_TYPED_DIGITS}g}")
    return number if math.isclose(value, number, rel_tol=1e-9) else None


def _style(spec: str) -> tuple[str, int]:
    """("digits", 3), ("rounded", 2), ("g", 4), or ("f", 1) for one decimal."""
    name, _, count = spec.partition(" ")
    if name in ("", "digits", "rounded"):
        return name or "digits", int(count or 3)
    return spec[-1], int(spec[1:-1] or 6)


def _safe(quantity: Quantity, style: str, significant: int) -> float:
    if quantity.side == "nearest":
        return quantity.value
    decimals = significant if style == "f" else significant - 1 - magnitude(quantity.value)
    return to_decimals(
        quantity.value, max(decimals, 0) if style == "digits" else decimals, quantity.side
    )


def _as_asked(value: float, style: str, significant: int) -> str:
    if style == "digits":
        return digits(value, significant)
    if style == "rounded":
        return rounded(value, significant)
    return format(value, f".{significant}{style}")


def _converted(value: float, significant: int, side: Side) -> str:
    if (typed := as_typed(value)) is None:
        text = rounded(value, significant, side)
    else:
        text = digits(typed, _TYPED_DIGITS)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
