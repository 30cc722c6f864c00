"""Numbers with the digits that they deserve, rounded to the safe side where they have one."""

import math
from typing import Literal

Side = Literal["nearest", "up", "down"]


def digits(value: float | None, significant: int = 3) -> str:
    """At least `significant` digits, and every digit before the point; "" for no value."""
    if value is None or math.isnan(value):
        return ""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{significant}g}"
    return f"{value:.{max(0, significant - 1 - magnitude(value))}f}"


def rounded(value: float, significant: int = 3, side: Side = "nearest") -> str:
    """No more than `significant` digits: 12352 is '12400', or '12300' when rounded down."""
    if value and math.isfinite(value):
        value = to_decimals(value, significant - 1 - magnitude(value), side)
    return digits(value, significant)


def supported(value: float, error: float | None) -> str:
    """Three digits, or two where the third is lost in the standard error."""
    lost = bool(value and error and error > 0 and error >= 20 * 10.0 ** (magnitude(value) - 2))
    return rounded(value, 2 if lost else 3)


def to_decimals(value: float, decimals: int, side: Side) -> float:
    """A value that misses a round number by floating-point error alone counts as that number."""
    steps = round(value / 10.0**-decimals, 6)
    whole = {"nearest": round(steps), "up": math.ceil(steps), "down": math.floor(steps)}[side]
    return float(f"{whole}e{-decimals}")


def magnitude(value: float) -> int:
    """The power of ten of the first digit."""
    return math.floor(math.log10(abs(value)))
