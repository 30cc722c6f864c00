"""Rows of statistics under a table of specimens."""

import enum
import math
import re
import statistics
from collections.abc import Sequence
from functools import lru_cache

from lapshear.intake.notation.words import tokens, word_set

_COUNT = re.compile(r"\bn\s*=\s*\d+", re.I)
# A typed statistic is rounded: three significant digits are off by this much at most.
_ROUNDING = 0.005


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


def is_statistic(value: float, sample: Sequence[float], label: str) -> bool:
    """Whether a value is the statistic of a sample that its label, or lack of one, allows."""
    sample = [x for x in sample if math.isfinite(x) and abs(x) < 1e100]
    if len(sample) < 2 or not math.isfinite(value):
        return False
    extremes = {"min": min(sample), "max": max(sample)}
    if (word := "".join(tokens(label))) in extremes:
        return math.isclose(value, extremes[word], rel_tol=_ROUNDING / 10)
    mean = statistics.fmean(sample)
    squares = math.fsum((x - mean) ** 2 for x in sample)
    spreads = [math.sqrt(squares / n) for n in (len(sample), len(sample) - 1)]
    if any(math.isclose(value, spread, rel_tol=4 * _ROUNDING) for spread in spreads):
        return True
    if word in ("s", "σ", "v", "ν", "n", "r", "dp", "de", "et"):
        return False
    tolerance = _ROUNDING if label else _ROUNDING / 5
    return any(math.isclose(value, x, rel_tol=tolerance) for x in (mean, mean * len(sample)))
