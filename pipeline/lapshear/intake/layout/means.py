"""Means that nothing marks, among rows without identifiers: the numbers alone must show them."""

import math
import statistics
from collections.abc import Sequence

_FEWEST = 3
# The last digit is worth this share of the deviation at most. A specimen then hits the mean of
# those above it by chance less than once in a hundred.
_FINE = 0.02


def closing_means(forces: Sequence[float]) -> list[tuple[int, bool]]:
    """The rows that close each group down to the last with its mean, and whether that is sure.

    It is sure if there are several, or if the mean has more digits than its specimens.
    """
    found, start, finer = [], 0, False
    for at, force in enumerate(forces):
        group = [value for value in forces[start:at] if math.isfinite(value)]
        if len(group) >= _FEWEST and _is_mean(force, group):
            found.append(at)
            start, finer = at + 1, _last_digit([force]) < _last_digit(group) / 2
    return [(at, finer or len(found) > 1) for at in found] if start == len(forces) else []


def _is_mean(force: float, group: list[float]) -> bool:
    gap = abs(force - sum(group) / len(group))
    if not gap <= _FINE * (max(group) - min(group)):
        return False
    digit = _last_digit([*group, force])
    return gap <= 0.501 * digit < 0.501 * _FINE * statistics.stdev(group)


def _last_digit(values: Sequence[float]) -> float:
    """What the last digit is worth that any of the values needs."""
    places = (n for n in range(-3, 6) if all(round(value, n) == value for value in values))
    return 10.0 ** -next(places, 6)
