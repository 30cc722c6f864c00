"""Where the element boundaries lie, along the joint and through its thickness."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from lapshear.fem.options import FeOptions
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

# An element is as long as the smallest, plus this share of its distance from the overlap's end.
BOND_GROWTH = 0.5
FREE_GROWTH = 0.8
# The same through an adherend, from its bonded face.
DEPTH_GROWTH = 1.2
# Rows in each half of the bondline: with two, the corners' singular stress reaches the middle.
FEWEST_HALF_ROWS, MOST_HALF_ROWS = 3, 8


@dataclass(frozen=True)
class Grading:
    """`before`, `overlap` and `after` are x in mm; `after` is the second free length or half the
    gap. The others are shares of a thickness, counted from the bonded face in the adherends.
    """

    before: Array
    overlap: Array
    after: Array
    first: Array
    adhesive: Array
    second: Array


def graded(length: float, smallest: float, growth: float, largest: float, fineness: float) -> Array:
    """Points on [0, length], spaced min(smallest + growth · x, largest) / fineness apart."""
    smallest = min(smallest, largest)
    knee = min((largest - smallest) / growth, length)
    # s = ∫ dx / spacing counts the elements, so the points lie at equal steps of s.
    s_knee = np.log1p(growth * knee / smallest) / growth
    s_end = s_knee + (length - knee) / largest
    s = np.linspace(0, s_end, ceil(s_end * fineness * (1 - 1e-9)) + 1)
    x = smallest * np.expm1(growth * np.minimum(s, s_knee)) / growth
    x += largest * np.maximum(s - s_knee, 0)
    x[-1] = length
    return x


def grade(joint: Joint, options: FeOptions) -> Grading:
    """Smallest at the overlap's ends, where stress varies over a fraction of the bondline.

    The adhesive's end elements are square: tall, narrow ones let the stress ripple. So where a
    thin sheet or a short overlap calls for shorter elements, the bondline gets more rows too.
    """
    fineness, L, t_a = options.fineness, joint.overlap, joint.bondline
    h1, h2 = joint.thickness, joint.second_thickness
    wanted = min(joint.tip_thickness or min(h1, h2), L / 10)
    half_rows = min(max(ceil(t_a / (2 * wanted)), FEWEST_HALF_ROWS), MOST_HALF_ROWS)
    end = t_a / (2 * half_rows)

    def free(thickness: float) -> Array:
        length = joint.free_length
        if not options.clamped:
            return graded(length, end, FREE_GROWTH, length / 5, fineness)
        return _joined(
            graded(length / 2, end, FREE_GROWTH, length / 5, fineness),
            graded(length / 2, 2 * thickness, FREE_GROWTH, length / 5, fineness),
        )

    def depth(thickness: float) -> Array:
        """With a boundary at mid-thickness, for the pin."""
        inner = graded(0.5, 3 * end / thickness, DEPTH_GROWTH, 0.5, fineness)
        outer = np.linspace(0.5, 1, round(0.7 * fineness) + 1)
        return np.concatenate([inner, outer[1:]])

    # A taper's most stressed section can lie anywhere along it, so it gets more of them.
    half = graded(L / 2, end, BOND_GROWTH, L / (12 if joint.tip_thickness else 6), fineness)
    if joint.kind == "single-lap":
        after = free(h2)
    else:
        after = graded(joint.gap / 2, end, FREE_GROWTH, joint.gap / 4, fineness)
    rows = 1 if options.interface else 2 * ceil(half_rows * fineness)
    return Grading(
        before=-free(h1)[::-1],
        overlap=_joined(half, half),
        after=L + after,
        first=depth(h1),
        adhesive=np.linspace(0, 1, rows + 1),
        second=depth(h2),
    )


def _joined(left: Array, right: Array) -> Array:
    """Two gradings whose coarse ends meet."""
    return np.concatenate([left, left[-1] + right[-1] - right[-2::-1]])
