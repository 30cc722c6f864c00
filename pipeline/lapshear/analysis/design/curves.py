"""A part's load against its overlap: its optimum, and the data of a calculation note."""

import math
from dataclasses import replace

import numpy as np

from lapshear.analysis.design.check import Duty, bond_resistance, gravest_first
from lapshear.analysis.design.evidence import NoEvidence
from lapshear.analysis.design.parts import Part
from lapshear.analysis.design.search import verify
from lapshear.analysis.overlap.optimum import (
    NO_OPTIMUM,
    at_optimum,
    plateau_overlaps,
    straight_between,
    with_adherend_limits,
    with_yield_overlap,
)
from lapshear.analysis.results.note import CalculationNote
from lapshear.analysis.results.recommendation import (
    NO_ANSWER,
    STILL_RISING,
    DesignCurve,
    LoadCurve,
    Recommendation,
)
from lapshear.findings import NOTHING, Weight, decisive, of_weight
from lapshear.mechanics.models import COHESIVE

# A note's curve goes on to this many times the drawn overlap, or the longest tested.
_SHOWN_REACH = 3.0


def optimum_of(part: Part, plateau_share: float) -> Recommendation:
    """On the mean load, as if every whole millimetre had been tested. `notes` has all findings."""
    design, joint = part.design, part.case.joint
    recommendation = _with_means(part, design.evidence.overlaps)
    if recommendation.predicted is None:
        reason = design.evidence.reason if isinstance(design.evidence, NoEvidence) else NOTHING
        reason = reason or decisive("no-mean-load")
        return replace(recommendation, status=NO_ANSWER, no_design=reason, notes=(reason,))

    overlaps = np.array(recommendation.predicted.overlaps_mm)
    forces = straight_between(overlaps, joint.width * np.array([recommendation.predicted.loads]))
    whole_mm = np.arange(np.ceil(overlaps[0]), overlaps[-1])
    optimum = (
        plateau_overlaps(forces, whole_mm, plateau_share)[0] if len(whole_mm) > 1 else NO_OPTIMUM
    )
    if optimum != NO_OPTIMUM:
        recommendation = at_optimum(
            recommendation, joint.kind, forces, overlaps, float(optimum), plateau_share
        )
    recommendation = with_yield_overlap(recommendation, forces, overlaps)

    marks = (recommendation.overlap_mm, recommendation.yield_overlap_mm)
    overlap = min(filter(None, marks), default=float(overlaps[0]))
    there = design.evidence.resistance(overlap, joint.width)
    findings = [*recommendation.notes, *design.findings, *there.findings]
    assumptions = dict.fromkeys(of_weight(findings, Weight.ASSUMPTION))
    return replace(recommendation, notes=(*gravest_first(findings), *assumptions))


def _with_means(part: Part, overlaps: tuple[float, ...]) -> Recommendation:
    design = part.design
    means = {x: mean for x in overlaps if not math.isnan(mean := design.evidence.mean(x))}
    curve = LoadCurve(model=COHESIVE, overlaps_mm=tuple(means), loads=tuple(means.values()))
    recommendation = Recommendation(
        series=design.name,
        status=STILL_RISING,
        provenance=design.provenance,
        width_mm=design.width,
        read_from=f"{COHESIVE} model" if part.has_model else "mean loads",
        tests=part.tests,
        predicted=curve if any(means.values()) else None,
    )
    return with_adherend_limits(recommendation, part.case.joint)


def with_resistance(recommendation: Recommendation, part: Part, width: float) -> Recommendation:
    """With the bond's design resistance at this width, as the curve to design with."""
    if recommendation.predicted is None:
        return recommendation
    found = {
        x: bond_resistance(part.design, x, width) for x in recommendation.predicted.overlaps_mm
    }
    loads = {x: one.force / width for x, one in found.items() if one.steps}
    if not loads:
        return recommendation
    curve = DesignCurve(
        overlaps_mm=tuple(loads),
        loads=tuple(loads.values()),
        basis=NOTHING,
        tested_up_to_mm=max(loads),
        from_tests=False,
    )
    return replace(recommendation, design=curve)


def calculation_note(part: Part, duty: Duty, overlap: float, width: float) -> CalculationNote:
    verification = verify(part.design, duty, overlap, width)
    reach = _SHOWN_REACH * max([overlap, *(test.overlap_mm / 2 for test in part.tests)])
    shown = {overlap, *(x for x in part.design.evidence.overlaps if x <= reach)}
    curves = with_resistance(_with_means(part, tuple(sorted(shown))), part, width)
    return CalculationNote(
        verification=verification,
        case=replace(part.case, joint=part.case.joint.changed(overlap=overlap, width=width)),
        curves=curves,
        law=part.design.evidence.resistance(overlap, width).law,
        from_coupons=part.from_coupons,
        is_as_tested=part.is_as_tested,
    )
