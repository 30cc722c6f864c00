"""One law for some series: fitted to their calibration levels, or given and set against them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lapshear import cohesive
from lapshear.analysis.calibration import allowance, estimate, loads, parameters
from lapshear.analysis.calibration.evidence import Evidence, Member
from lapshear.analysis.calibration.unknowns import unknowns_of
from lapshear.analysis.results.cohesive import POOR_ERROR_PCT, CohesiveLaw, LawValues
from lapshear.analysis.scatter import USUAL_CV
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

# The law fitted without each (series, nominal overlap).
HeldOut = dict[tuple[str, float], LawValues]
# A miss at the shortest overlap, where strength counts most, that casts doubt on a given strength.
_WRONG_STRENGTH = 0.15


def law_of_materials(joint: Joint) -> CohesiveLaw:
    """The adhesive's own law, which no test has checked.

    Most of the allowance for that is on the law, so it fades where the adherend governs.
    """
    # A bondline this thin stores no energy, so no strength is lowered to suit the toughness.
    whole = cohesive.completed(joint.changed(bondline=1e-4))[0].adhesive
    values = LawValues(
        float(whole.tensile_strength),
        float(whole.shear_strength),
        float(whole.toughness_1),
        float(whole.toughness_2),
    )
    doubt = float(np.exp(allowance.Z * np.sqrt(allowance.GIVEN**2 - allowance.FITTED**2)))
    return CohesiveLaw(
        name=joint.adhesive.name,
        adhesive=joint.adhesive.name,
        bondline_mm=joint.bondline,
        conditions="",
        series=(),
        values=values,
        parameters=tuple(parameters.given_parameters(joint.adhesive, values).values()),
        spread=((_scaled(values, 1 / doubt), _scaled(values, doubt)),),
        model_error=allowance.FITTED,
        cv=USUAL_CV,
        calibrated=(),
        levels=0,
    )


def _scaled(values: LawValues, factor: float) -> LawValues:
    """The law that carries `factor` times the load between straight, elastic adherends."""
    return LawValues(
        tensile_strength=factor * values.tensile_strength,
        shear_strength=factor * values.shear_strength,
        toughness_1=factor**2 * values.toughness_1,
        toughness_2=factor**2 * values.toughness_2,
    )


def given_law(members: Sequence[Member], evidence: Evidence, clamped: bool) -> CohesiveLaw:
    law = law_of_materials(members[0].joints[0])
    misses = _misses(evidence, [law.values] * len(evidence.joints), clamped)
    telling = evidence.telling(misses)
    if telling.any():
        error = allowance.model_error(misses[telling], evidence.noise[telling], 0, allowance.GIVEN)
        law = replace(law, spread=(), model_error=error, fault_pct=_mean_error(misses, evidence))
    return _judged(law, members, evidence, misses, clamped)


def fitted_law(
    members: Sequence[Member], evidence: Evidence, clamped: bool
) -> tuple[CohesiveLaw, HeldOut]:
    unknowns = unknowns_of(evidence)
    rough = estimate.explore(evidence, unknowns, clamped)
    surface, found = estimate.best_fit(rough, evidence, unknowns, clamped)
    without = estimate.left_out(surface, evidence, unknowns)
    held_out = {evidence.geometries[i]: unknowns.values(one.point) for i, one in without.items()}
    settling = None
    if found.is_lower_bound:
        settling = parameters.settling_overlap(found, surface, evidence, unknowns, clamped)
    described = parameters.fitted_parameters(found, surface, evidence, unknowns, settling)
    directions = estimate.spread(found, surface, unknowns)
    law = CohesiveLaw(
        name=unknowns.adhesive.name,
        adhesive=unknowns.adhesive.name,
        bondline_mm=0.0,
        conditions="",
        series=(),
        values=unknowns.values(found.point),
        parameters=tuple(described.values()),
        spread=tuple(tuple(map(unknowns.values, ends)) for ends in directions),
        model_error=found.model_error,
        cv=evidence.cv,
        calibrated=(),
        levels=0,
        is_fitted=True,
        settling_overlap_mm=settling,
    )
    unseen = [held_out[evidence.geometries[i]] for i in evidence.geometry] if held_out else []
    misses = _misses(evidence, unseen, clamped) if unseen else np.array([])
    if unseen:
        # A law that knows only a lower bound must fall short, which is no fault of the model.
        bounded = np.array([without[i].is_lower_bound for i in evidence.geometry])
        seen = _misses(evidence, [law.values] * len(unseen), clamped)
        faults = np.where(bounded & (misses < 0), seen, misses)
        law = replace(law, fault_pct=_mean_error(faults, evidence))
    return _judged(law, members, evidence, misses, clamped), held_out


def _mean_error(misses: Array, evidence: Evidence) -> float | None:
    """In per cent; None with fewer than two misses that tell anything."""
    if len(misses):
        misses = misses[evidence.telling(misses)]
    return float(100 * np.abs(np.expm1(misses)).mean()) if len(misses) > 1 else None


def _misses(evidence: Evidence, laws: Sequence[LawValues], clamped: bool) -> Array:
    jobs = [(joint, law, 1.0) for joint, law in zip(evidence.joints, laws, strict=True)]
    return evidence.misses(np.log(loads.several(jobs, clamped)))


def _judged(
    law: CohesiveLaw, members: Sequence[Member], evidence: Evidence, unseen: Array, clamped: bool
) -> CohesiveLaw:
    """With what it was set against, and its misses there when it had not seen them."""
    tested = [[j for j, used in zip(m.joints, m.calibrates, strict=True) if used] for m in members]
    law = replace(
        law,
        bondline_mm=float(np.mean([member.bondline for member in members])),
        conditions=members[0].conditions,
        series=tuple(member.name for member in members),
        cv=evidence.cv,
        calibrated=tuple(allowance.section_of(joints) for joints in tested if joints),
        levels=sum(map(len, tested)),
        error_pct=_mean_error(unseen, evidence),
    )
    return replace(law, notes=_notes(law, evidence, clamped))


def _notes(law: CohesiveLaw, evidence: Evidence, clamped: bool) -> tuple[str, ...]:
    notes = [one.note for one in law.parameters if one.status == "lower-bound"]
    if law.is_poor:
        given = any(p.status == "given" and p.name.startswith("toughness") for p in law.parameters)
        notes.append(
            f"The cohesive model misses the tests by over {POOR_ERROR_PCT:g} %: do not rely on it."
            + " Leave the toughness out to have it fitted." * given
        )
    if len(evidence.joints) and evidence.joints[0].adhesive.shear_strength is not None:
        shortest = int(np.argmin([joint.overlap for joint in evidence.joints]))
        miss = np.expm1(_misses(evidence, [law.values] * len(evidence.joints), clamped)[shortest])
        if abs(miss) > _WRONG_STRENGTH:
            notes.append(
                f"The model misses the shortest joints by {100 * miss:+.0f} %, so the given "
                "shear_strength may not be this bond's. Leave it out to have it fitted."
            )
    return tuple(notes)
