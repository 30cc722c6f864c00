"""Rows of statistics among the specimens: their labels, such as "Mean", and their numbers."""

import enum
import math
import re
from collections.abc import Sequence
from functools import lru_cache

from lapshear.notation.words import fold, tokens, word_set

_COUNT = re.compile(r"\bn\s*=\s*\d+", re.I)
# A typed statistic is rounded: three significant digits are off by this much at most.
_ROUNDING = 0.005
# Symbols of a spread, which never label a mean or a sum.
_NO_MEANS = ("s", "σ", "v", "ν", "r", "dp", "de", "et")


class Label(enum.Enum):
    SURE = enum.auto()
    POSSIBLE = enum.auto()


@lru_cache(maxsize=1024)
def summary_label(text: str) -> Label | None:
    """Whether a text labels a statistic ("Mean"), or might as well name a specimen ("s")."""
    words = tokens(_COUNT.sub("", text) if "=" in text else text)
    whole = "".join(words)
    if not words:
        return Label.SURE if "=" in text or text in ("⌀", "∅", "∑") else None
    if whole in word_set("values", "summary_labels") or "\u0304" in text:
        return Label.SURE
    if len(words) <= 6 and not word_set("values", "summary_words").isdisjoint(words):
        return Label.SURE
    return Label.POSSIBLE if whole in word_set("values", "summary_symbols") else None


def names_statistic(text: str) -> bool:
    """Whether a header or a line speaks of a mean or the like, as "Mean max force" does."""
    words = word_set("values", "summary_words") | word_set("values", "statistic_words")
    return not words.isdisjoint(tokens(text))


def is_statistic(value: float, sample: Sequence[float], label: str = "") -> bool:
    """Whether a value is the statistic of a sample that its label, or lack of one, allows."""
    sample = [x for x in sample if math.isfinite(x) and abs(x) < 1e100]
    if len(sample) < 2 or not math.isfinite(value):
        return False
    exact = {"min": min(sample), "max": max(sample), "n": len(sample)}
    if (word := fold(label)) in exact:
        return math.isclose(value, exact[word], rel_tol=_ROUNDING / 10)
    total = math.fsum(sample)
    squares = math.fsum((x - total / len(sample)) ** 2 for x in sample)
    spreads = [math.sqrt(squares / n) for n in (len(sample), len(sample) - 1)]
    if any(math.isclose(value, spread, rel_tol=4 * _ROUNDING) for spread in spreads):
        return True
    tolerance = _ROUNDING if label else _ROUNDING / 5
    sums = () if word in _NO_MEANS else (total / len(sample), total)
    return any(math.isclose(value, x, rel_tol=tolerance) for x in sums)
