"""Numbers and users' text, as they are shown and matched."""

import math
import re
import unicodedata
from typing import Literal

Side = Literal["nearest", "up", "down"]

# Control and direction-override characters would steer a terminal or break an SVG file.
# Surrogates stand for bytes of a file name that are not UTF-8.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
PROVENANCE = {
    "measured": "",
    "published": "Published data, not measured here",
    "reconstructed": "Reconstructed from published curves, not measured",
    "synthetic": "Synthetic data, not measured",
}


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def unaccented(text: str) -> str:
    """Lower-case ASCII, for matching words; letters of other scripts are dropped."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def digits(value: float | None, significant: int = 3) -> str:
    """At least `significant` digits, and every digit before the point; "" for no value."""
    if value is None or math.isnan(value):
        return ""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{significant}g}"
    return f"{value:.{max(0, significant - 1 - _magnitude(value))}f}"


def rounded(value: float, significant: int = 3, side: Side = "nearest") -> str:
    """No more than `significant` digits: 12352 is '12400', or '12300' when rounded down."""
    if value and math.isfinite(value):
        step = 10.0 ** (_magnitude(value) + 1 - significant)
        steps = round(value / step, 6)
        whole = {"nearest": round(steps), "up": math.ceil(steps), "down": math.floor(steps)}[side]
        value = float(f"{whole * step:.{significant}g}")
    return digits(value, significant)


def supported(value: float, error: float | None) -> str:
    """Three digits, or two where the third is lost in the standard error."""
    lost = bool(value and error and error > 0 and error >= 20 * 10.0 ** (_magnitude(value) - 2))
    return rounded(value, 2 if lost else 3)


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", text)


def count(number: int, noun: str) -> str:
    """'1 batch', '3 batches', '2 specimens'."""
    ending = "" if number == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number} {noun}{ending}"
