"""The one design check: the design load against the design resistance, for a joint as drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lapshear.analysis.design.evidence import Evidence, Resistance, round_up
from lapshear.analysis.results.design import (
    ALLOWABLE,
    RUPTURE,
    YIELD,
    AdherendLimit,
    Verification,
)
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    Text,
    Weight,
    caution,
    of_weight,
    phrase,
)

# A load that passes a limit by less than this share only differs from it by rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Duty:
    """What a joint must carry, in N. With `allow_yield` an adherend's whole section may yield."""

    load: float
    safety_factor: float = 1.0
    allow_yield: bool = False

    @property
    def design_load(self) -> float:
        return self.load * self.safety_factor


@dataclass(frozen=True, kw_only=True)
class Design:
    """A joint whose overlap and width are still open, and the evidence of what it carries.

    - `name` is an identifier, and `label` the same to be shown in any units.
    - The yield, ultimate and allowable loads are the weaker adherend's whole section's, per width.
    - `reductions` are the engineer's own factors on the bond, each with its name.
    - `findings` hold at every size, and come before the evidence's own.
    - A width is proposed at an overlap up to `tested_up_to`; None where a model answers.
    - `may_weaken` says that a longer overlap may carry less, and `beyond` why none is tried.
    """

    name: str
    label: Text
    provenance: str
    width: float
    evidence: Evidence
    yield_load: float | None = None
    ultimate_load: float | None = None
    allowable_load: float | None = None
    reductions: tuple[tuple[str, float], ...] = ()
    covers_sustained: bool = False
    covers_cyclic: bool = False
    findings: tuple[Finding, ...] = ()
    tested_up_to: float | None = None
    may_weaken: bool = False
    beyond: Finding = NOTHING


def exceeds(load: float, limit: float) -> bool:
    return load > limit * (1 + _ROUNDING)


def bond_resistance(design: Design, overlap: float, width: float) -> Resistance:
    """All but the adherends' own limits."""
    resistance = design.evidence.resistance(overlap, width)
    for name, factor in design.reductions:
        resistance = resistance.times(phrase("step-own-reduction", name=name), factor)
    return resistance


def adherend_limits(
    design: Design, width: float, allow_yield: bool, surface_allowable: float = math.inf
) -> tuple[AdherendLimit, ...]:
    """From the lowest up. Where a model gives it, an allowable stress holds at the surface."""
    limits = []
    if design.ultimate_load is not None:
        limits.append(AdherendLimit(RUPTURE, phrase("limit-breaks"), design.ultimate_load * width))
    if design.yield_load is not None and not allow_yield:
        limits.append(AdherendLimit(YIELD, phrase("limit-yields"), design.yield_load * width))
    if design.allowable_load is not None:
        force = min(design.allowable_load * width, surface_allowable)
        limits.append(AdherendLimit(ALLOWABLE, phrase("limit-allowable"), force))
    return tuple(sorted(limits, key=lambda limit: limit.load_N))


def reached_at(limit: AdherendLimit) -> Finding:
    """What the adherend does at a limit, and at which force."""
    force = Quantity(limit.load_N, "N", "down")
    if limit.kind == RUPTURE:
        return phrase("breaks-at", force=force)
    if limit.kind == YIELD:
        return phrase("yields-at", force=force)
    return phrase("reaches-allowable-at", force=force)


def check(design: Design, duty: Duty, overlap: float, width: float) -> Verification:
    resistance = bond_resistance(design, overlap, width)
    limits = adherend_limits(design, width, duty.allow_yield, resistance.surface_allowable)
    for limit in limits:
        resistance = resistance.limited(limit.name, limit.load_N, limit.kind)

    is_known = bool(resistance.steps)
    if is_known:
        findings = [*design.findings, *resistance.findings]
        findings += [_yield_caution(design, duty, resistance, width), _not_covered(design)]
    else:
        findings = [*resistance.findings, *design.findings]
    findings = list(dict.fromkeys(findings))
    return Verification(
        series=design.name,
        label=design.label,
        passes=not exceeds(duty.design_load, resistance.force),
        design_load_N=duty.design_load,
        design_resistance_N=resistance.force if is_known else None,
        reserve_factor=resistance.force / duty.design_load if is_known else None,
        governed_by=resistance.governed_by,
        evidence=resistance.evidence,
        steps=resistance.steps,
        warnings=gravest_first(findings),
        overlap_mm=overlap,
        width_mm=width,
        load_N=duty.load,
        safety_factor=duty.safety_factor,
        provenance=design.provenance,
        basis=resistance.basis,
        limits=limits,
        extrapolated=resistance.extrapolated,
        out_of_range=resistance.out_of_range,
        assumptions=of_weight(findings, Weight.ASSUMPTION),
    )


def gravest_first(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """The warnings among the findings, each once."""
    warnings = (*of_weight(findings, Weight.DECISIVE), *of_weight(findings, Weight.CAUTION))
    return tuple(dict.fromkeys(warnings))


def _yield_caution(design: Design, duty: Duty, resistance: Resistance, width: float) -> Finding:
    load = duty.design_load
    if design.yield_load is None and design.allowable_load is None and design.ultimate_load is None:
        return caution("size-not-checked-for-yield")
    if exceeds(load, resistance.force):
        return NOTHING
    if design.yield_load is not None and exceeds(load, design.yield_load * width):
        needed = Quantity(round_up(load / design.yield_load), "mm", "up")
        return caution("yields-unless-wider", width=needed)
    if load > resistance.surface_yield:
        start = Quantity(resistance.surface_yield, "N", "down")
        return caution("surface-yields-under-load", force=start)
    return NOTHING


def _not_covered(design: Design) -> Finding:
    sustained, cyclic = not design.covers_sustained, not design.covers_cyclic
    if sustained or cyclic:
        return caution("loads-not-covered", sustained=sustained, cyclic=cyclic)
    return NOTHING
