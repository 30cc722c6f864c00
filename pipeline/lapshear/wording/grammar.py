"""Lists, counts and p-values as they read in a sentence."""

from collections.abc import Iterable, Sequence

from lapshear.notation.rounding import digits, magnitude
from lapshear.wording.quantities import Shown

PROVENANCE = {
    "measured": "",
    "published": "Published data, not measured here",
    "reconstructed": "Reconstructed from published curves, not measured",
    "synthetic": "Synthetic data, not measured",
}


def listing(items: Sequence[str], most: int = 4) -> str:
    """'A, B and C', or 'A, B, C and 9 others' where there are more than `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def batch_names(labels: Iterable[str]) -> str:
    """'batch A', 'batches A and B'; each once."""
    names = [label or "(not recorded)" for label in dict.fromkeys(labels)]
    return f"{'batch' if len(names) == 1 else 'batches'} {listing(names)}"


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def told_apart(value: float, limit: float) -> tuple[str, str]:
    """Both to three digits, or to as many more as it takes to show that they differ."""
    places = next((k for k in range(3, 7) if digits(value, k) != digits(limit, k)), 3)
    return digits(value, places), digits(limit, places)


def change(size: Shown, low: Shown, high: Shown, per: str = "", beside: str = "") -> str:
    """'falls by 1.47 MPa a year (1.17 to 1.77)', all with the same decimals."""
    sign = -1 if size.value < 0 else 1
    decimals = max(2 - magnitude(max(abs(size.value), high.value - low.value, 1e-9) * 1.5), 0)
    first, last = (f"{end:.{decimals}f}" for end in sorted((sign * low.value, sign * high.value)))
    amount = " ".join(filter(None, (f"{abs(size.value):.{decimals}f}", size.unit, per)))
    return f"{'falls' if sign < 0 else 'rises'} by {amount} ({first} to {last}{beside})"


def count(number: int, noun: str) -> str:
    """'1 batch', '3 batches', '2 specimens'."""
    ending = "" if number == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number} {noun}{ending}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the rest alone, and so keeps "MPa"."""
    return text[:1].upper() + text[1:]
