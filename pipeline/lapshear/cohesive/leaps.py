"""How far a running crack may leap, judged by how its load has changed so far.

A leap keeps the crack's tip as it is, so the loads before and after it lie at the same place on a
tooth of the path. Their ratio is therefore the trend alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from lapshear.mechanics.values import Array

# A leap's length as a multiple of the stride before it: while no trend is known, after a leap that
# was accepted at once, and after one that had to be shortened.
_FIRST_GROWTH, _GROWTH, _CAUTIOUS_GROWTH = 0.5, 3.0, 1.5
# The most of the intact bond that one leap takes, and the fewest elements that are worth one.
_SHARE_OF_ROOM, _LEAST_ELEMENTS = 0.6, 3

# The rest are shares of the load. The change that one leap aims at, upwards and downwards:
_RISE, _FALL = 0.12, 0.03
# A peak that may be missed, within a leap or on a tooth; a miss of the trend that refuses a leap.
_MISSED, _SURPRISE = 0.002, 0.015
# The drift after which the teeth are measured again, and the rise that counts as hardening.
_DRIFT, _HARDENING = 0.01, 0.01


@dataclass
class Pace:
    """Lengths are in mm; `element` is that of the elements at the crack.

    - `lengths` are the cracks' own, and `shares` their parts in the last advance that they ran.
    - `stride` is how far they have come since the last leap began. The next is `growth` times that.
    - `slope` is the load's relative change per mm over that leap; None without one.
    - `crest` is the load at the top of a tooth, over the `load` at which the path stands.
    - `is_hardening` while an adherend yields and the load still rises. The wake then changes from
      one element to the next, so a copy of it would be wrong, and the crack may not leap.
    """

    element: float
    lengths: Array = field(default_factory=lambda: np.zeros(1))
    shares: Array = field(default_factory=lambda: np.zeros(1))
    stride: float = 0.0
    growth: float = _GROWTH
    slope: float | None = None
    load: float = 0.0
    crest: float = 1.0
    load_at_run: float = 0.0
    points: int = 0
    is_hardening: bool = False

    def see(self, lengths: Array, loads: Array, load: float, yields: bool) -> None:
        """Takes in what the cracks have run, and the path's `loads` so far."""
        advance = np.maximum(lengths - self.lengths, 0)
        if advance.max() > self.element / 2 or not self.points:
            self.stride += advance.sum()
            advance[advance < 0.3 * advance.max()] = 0
            self.shares = advance / (advance.sum() or 1)
            middle = (self.points + len(loads)) // 2
            recent, before = loads[middle:].max(initial=load), loads[:middle].max(initial=0)
            self.is_hardening = yields and recent > (1 + _HARDENING) * before
            self.crest, self.load_at_run = recent / load, load
        self.lengths, self.load, self.points = lengths, load, len(loads)

    def tries(self, room: float) -> Iterator[Array]:
        """Each crack's leap, from the longest that is worth trying down to the shortest."""
        leap = min(self.growth * self.stride, _SHARE_OF_ROOM * room)
        if self.slope is None:
            leap = min(leap, _FIRST_GROWTH * self.stride)
        elif self.slope:
            leap = min(leap, (_RISE if self.slope > 0 else _FALL) / abs(self.slope))
        self.growth = _GROWTH
        may_leap = self.shares.any() and not self.is_hardening
        while may_leap and leap >= _LEAST_ELEMENTS * self.element:
            yield leap * self.shares
            leap, self.growth = leap / 3, _CAUTIOUS_GROWTH
        self.stride, self.slope = 0.0, None

    def accepts(self, leaps: Array, landed: float) -> bool:
        """Whether the load changed as expected, and so has passed no peak or dip that matters."""
        leap, change = float(leaps.sum()), landed / self.load - 1
        expected = (self.slope or 0.0) * leap
        if expected > 0 and change < expected / 2:  # a parabola through both has its top between
            hidden = expected**2 / (4 * (expected - change)) - max(change, 0)
            if hidden > _MISSED:
                return False
        falls = change < expected - _SURPRISE - abs(expected) / 2
        may_hide_dip = expected < 0 and change > _SURPRISE
        if falls or may_hide_dip or change > 2 * _RISE:
            return False
        self.lengths, self.stride = self.lengths + leaps, leap
        self.slope, self.load = change / leap, landed
        return True

    def is_level(self, peak: float) -> bool:
        """Whether the crack may leap on without running: no tooth would rise over the `peak`."""
        has_drifted = abs(self.load / self.load_at_run - 1) > _DRIFT
        return self.crest * self.load < peak * (1 + _MISSED) and not has_drifted
