"""Evidence of what a bond carries, as a chain of factors; and how evidence combines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.design import BOND, NO_EVIDENCE, UNKNOWN, Step
from lapshear.analysis.results.recommendation import WidthShares
from lapshear.findings import NOTHING, Finding, Quantity, caution, phrase

# A factor this near 1 gets no line of its own.
_NO_EFFECT = 5e-4
# A width is extrapolated past this many times the widest tested, or that share of the narrowest.
_WIDTH_REACH = 2.0
# Widths within this ratio are one nominal width.
SAME_WIDTH = 1.01


@dataclass(frozen=True, kw_only=True)
class Resistance:
    """What a bond of one overlap and width can be designed for. Forces are in N.

    Without `steps` it is not known, and the first of the `findings` says why. A model also gives
    the forces at which bending takes an adherend's surface to yield and to its allowable stress.
    """

    evidence: str = NO_EVIDENCE
    basis: Finding = NOTHING
    steps: tuple[Step, ...] = ()
    governed_by: str = BOND
    findings: tuple[Finding, ...] = ()
    extrapolated: bool = False
    out_of_range: bool = False
    law: CohesiveLaw | None = None
    surface_yield: float = math.inf
    surface_allowable: float = math.inf

    @property
    def force(self) -> float:
        """0 where it is not known."""
        return self.steps[-1].load_N if self.steps else 0.0

    def times(self, name: Finding, factor: float, governed_by: str = "") -> "Resistance":
        if not self.force or abs(factor - 1) < _NO_EFFECT:
            return self
        steps = (*self.steps, Step(name, factor, factor * self.force))
        return replace(self, steps=steps, governed_by=governed_by or self.governed_by)

    def limited(self, name: Finding, force: float, governed_by: str) -> "Resistance":
        """A limit counts only where it is the lower, so it is never charged on top of another."""
        if force >= self.force:
            return self
        steps = (*self.steps, Step(name, force / self.force, force))
        return replace(self, steps=steps, governed_by=governed_by)

    def towards(self, other: "Resistance", share: float, name: Finding) -> "Resistance":
        """Moved by this share of the way to another, so that no input moves it in a jump."""
        if not (self.force and other.steps):
            return self
        return self.times(name, (other.force / self.force) ** share)

    def noting(self, *findings: Finding) -> "Resistance":
        return replace(self, findings=(*self.findings, *filter(None, findings)))

    def extrapolating(self, finding: Finding) -> "Resistance":
        return replace(self.noting(finding), extrapolated=True)


def unknown(reason: Finding, governed_by: str = UNKNOWN) -> Resistance:
    return Resistance(governed_by=governed_by, findings=(reason,))


class Evidence(Protocol):
    """Speaks for one joint at any overlap and width."""

    @property
    def overlaps(self) -> tuple[float, ...]:
        """Those that a search tries, from the shortest that may be proposed."""

    def mean(self, overlap: float) -> float:
        """The mean failure load per width; NaN where it is not known."""

    def resistance(self, overlap: float, width: float) -> Resistance: ...


@dataclass(frozen=True)
class NoEvidence:
    reason: Finding
    governed_by: str = UNKNOWN
    overlaps: tuple[float, ...] = ()

    def mean(self, overlap: float) -> float:
        return math.nan

    def resistance(self, overlap: float, width: float) -> Resistance:
        return unknown(self.reason, self.governed_by)


@dataclass(frozen=True)
class Noted:
    """Evidence with findings that hold at every size."""

    evidence: Evidence
    findings: Sequence[Finding]

    @property
    def overlaps(self) -> tuple[float, ...]:
        return self.evidence.overlaps

    def mean(self, overlap: float) -> float:
        return self.evidence.mean(overlap)

    def resistance(self, overlap: float, width: float) -> Resistance:
        return self.evidence.resistance(overlap, width).noting(*self.findings)


@dataclass(frozen=True)
class Weakest:
    """Several that must all hold."""

    each: Sequence[Evidence]

    @property
    def overlaps(self) -> tuple[float, ...]:
        if not all(one.overlaps for one in self.each):
            return ()
        shortest = max(one.overlaps[0] for one in self.each)
        return tuple(sorted({x for one in self.each for x in one.overlaps if x >= shortest}))

    def mean(self, overlap: float) -> float:
        means = [one.mean(overlap) for one in self.each]
        return math.nan if any(map(math.isnan, means)) else min(means)

    def resistance(self, overlap: float, width: float) -> Resistance:
        found = (one.resistance(overlap, width) for one in self.each)
        return min(found, key=lambda one: one.force)


@dataclass(frozen=True)
class Between:
    """The `nearer` evidence, moved by `share` of the way to the `farther`, in a named step."""

    nearer: Evidence
    farther: Evidence
    share: float
    name: Finding

    @property
    def overlaps(self) -> tuple[float, ...]:
        return self.nearer.overlaps

    def mean(self, overlap: float) -> float:
        return self.nearer.mean(overlap)

    def resistance(self, overlap: float, width: float) -> Resistance:
        nearer = self.nearer.resistance(overlap, width)
        return nearer.towards(self.farther.resistance(overlap, width), self.share, self.name)


def between(first: Evidence, second: Evidence, share: float, name: Finding) -> Evidence:
    """`first` at a share of 0, and `second` at 1. The chain that is shown is the nearer one's."""
    if share > 0.5:
        first, second, share = second, first, 1 - share
    return Between(first, second, share, name) if share > 0 else first


def at_width(resistance: Resistance, tested: WidthShares, width: float) -> Resistance:
    """Lowered where tests near this width carried less, and marked far from all tested widths."""
    if not tested.widths:
        return resistance
    if (share := tested.at(width)) < 1:
        resistance = resistance.times(phrase("step-weak-tests"), share).noting(*tested.warnings)

    def reach(share_at_end: float) -> float:
        """Where load per width drops towards an end of the tested widths, no more is known."""
        return SAME_WIDTH if share_at_end < max(tested.shares) else _WIDTH_REACH * SAME_WIDTH

    narrowest, widest = tested.widths[0], tested.widths[-1]
    if narrowest / reach(tested.shares[0]) <= width <= widest * reach(tested.shares[-1]):
        return resistance
    nearest = Quantity(widest if width > widest else narrowest, "mm")
    return resistance.extrapolating(caution("width-extrapolated", nearest=nearest))


def round_up(length: float) -> float:
    """To a tenth of a millimetre."""
    return math.ceil(length * 10 - 1e-9) / 10
