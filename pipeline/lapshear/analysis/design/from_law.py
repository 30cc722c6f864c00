"""Evidence from a cohesive law: the model's failure load, lowered for all that is uncertain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from lapshear.analysis.calibration import allowance, solver
from lapshear.analysis.calibration.coupons import Observations
from lapshear.analysis.calibration.laws import fitted_law, scaled
from lapshear.analysis.design.evidence import (
    Evidence,
    Noted,
    Resistance,
    Weakest,
    at_width,
    between,
    round_up,
    unknown,
)
from lapshear.analysis.design.substrate import SubstrateLimit
from lapshear.analysis.joints.cohesive_model import caveats_of
from lapshear.analysis.results.cohesive import CohesiveLaw, LawValues
from lapshear.analysis.results.design import BOND, MISMATCH, RUPTURE, SUBSTRATE, Step
from lapshear.analysis.results.recommendation import WidthShares
from lapshear.analysis.statistics.basis_methods import B_SHARE
from lapshear.cohesive import Peaks, modes
from lapshear.findings import Finding, Quantity, assumption, caution, decisive, phrase
from lapshear.mechanics import seam
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import COHESIVE

# Published adhesives have G_IIc / G_Ic between these.
TOUGHNESS_RATIOS = (1.0, 8.0)
# A strip does not bend, and may use this many times more overlap.
_STRIP_REACH = 3
_TRIAL_OVERLAPS = 16
# A weak, tough bond is followed to these multiples of the longest usual overlap.
_FURTHER = (1.5, 2.2, 3.3, 5.0)
# A mismatch that takes more than this share of the resistance is what governs it.
_GOVERNING_LOSS = 0.5
# A given shear strength up to the first of these times the coupons' mean shear may be a lap-shear
# strength. From the second on it is believed.
_DOUBTED, _BELIEVED = 1.1, 1.5
_NO_LOAD = decisive("mismatch-breaks-bond")


def scatter_share(cv: float) -> float:
    """The share of the mean load that B_SHARE of single joints exceed."""
    return float(np.exp(-special.ndtri(B_SHARE) * cv))


@dataclass(frozen=True, kw_only=True, eq=False)
class FromLaw:
    """The joint's overlap and width do not count. `source` is the step of evidence.

    The rest is for a law from coupons: those that it was set against, whether they were clamped,
    what their widths showed, and where their substrate broke.
    """

    joint: Joint
    clamped: bool
    law: CohesiveLaw
    source: str
    coupons: Sequence[Joint] = ()
    coupons_clamped: bool = True
    tested_up_to: float = math.inf
    widths: WidthShares = field(default_factory=WidthShares)
    substrates: Sequence[SubstrateLimit] = ()

    @cached_property
    def overlaps(self) -> tuple[float, ...]:
        """From a joint as long as it is deep, to one that no bond could make use of."""
        joint = self.joint
        depth = joint.thickness / joint.bonds + (joint.second_thickness or 0) + joint.bondline
        shortest = max(3 * joint.thickness, 5.0, 0 if joint.kind == "bonded-strip" else depth)
        longest = max(100 * joint.thickness, 100.0, 4 * shortest)
        if joint.kind == "bonded-strip":
            longest *= _STRIP_REACH
        if self.tested_up_to < math.inf:
            longest = max(longest, 2 * self.tested_up_to)
        overlaps = [round_up(x) for x in np.geomspace(shortest, longest, _TRIAL_OVERLAPS).tolist()]

        values = self.law.values
        stiffness = min(material.modulus * thickness for material, thickness in joint.parts)
        by_toughness = math.sqrt(4 * joint.bonds * values.toughness_2 * stiffness)
        by_section = known_section_load(joint, "tensile_strength", "yield_strength") or math.inf
        # Twice the overlap at which an evenly stressed bond would reach the lower of those loads.
        useful = 2 * min(by_toughness, by_section) / (joint.bonds * values.shear_strength)
        return (*overlaps, *(round_up(n * longest) for n in _FURTHER if n * longest < useful))

    def mean(self, overlap: float) -> float:
        return self._load(self.joint.changed(overlap=overlap), self.law.values, 1.0)

    def resistance(self, overlap: float, width: float) -> Resistance:
        per_width = self._per_width(overlap)
        resistance = replace(
            per_width,
            steps=tuple(replace(step, load_N=step.load_N * width) for step in per_width.steps),
            surface_yield=per_width.surface_yield * width,
            surface_allowable=per_width.surface_allowable * width,
        )
        resistance = at_width(resistance, self.widths, width)
        resistance = self.along_seam(resistance, overlap, width)
        for substrate in self.substrates:
            force = substrate.load(overlap) * width
            if force < resistance.force:
                resistance = resistance.limited(substrate.name, force, SUBSTRATE)
                resistance = replace(resistance, findings=(substrate.finding, *resistance.findings))
        return resistance

    # The chain for a unit of width

    @cached_property
    def _solved(self) -> dict[float, Resistance]:
        return {}

    def _per_width(self, overlap: float) -> Resistance:
        if overlap not in self._solved:
            self._solved[overlap] = self._chain(self.joint.changed(overlap=overlap))
        return self._solved[overlap]

    def _chain(self, joint: Joint) -> Resistance:
        peak = solver.peak(joint, self.law.values, self.clamped)
        mean = self._load(joint, self.law.values, 1.0)
        if math.isnan(mean):
            return unknown(decisive("no-failure-load", reason=peak.why_not.item()))
        resistance = Resistance(
            evidence=self.source,
            basis=phrase("basis-law", evidence=self.source),
            steps=(Step(phrase("step-mean-by-model"), 1.0, mean),),
            governed_by=RUPTURE if peak.mode == modes.RUPTURE else BOND,
            law=self.law,
        )
        if mean:
            resistance = self._with_marks(self._lower_bound(resistance, joint), joint, peak)
        if not resistance.force:
            resistance = replace(resistance, governed_by=MISMATCH).noting(_NO_LOAD)
        return resistance.noting(*self._assumptions)

    def _lower_bound(self, resistance: Resistance, joint: Joint) -> Resistance:
        """The uncertainties are independent, and add in squares. A line shows what it adds."""
        mean = resistance.force
        ends = self._loads_at_ends(joint, mean)
        lows = [min(loads.values(), default=mean) for loads in ends]
        if not all(lows):
            return resistance.times(phrase("step-uncertain-law"), 0.0)
        unlike = allowance.uncalibrated(self.law, joint)
        squares = {
            phrase("step-uncertain-law"): sum(min(math.log(low / mean), 0) ** 2 for low in lows),
            phrase("step-model-error"): (allowance.Z * self.law.model_error) ** 2,
            phrase("step-unlike-coupons", differences=list(unlike)): sum(
                (allowance.Z * one) ** 2 for one in unlike.values()
            ),
        }
        total = 0.0
        for name, square in squares.items():
            added = math.sqrt(total + square) - math.sqrt(total)
            resistance, total = resistance.times(name, math.exp(-added)), total + square
        scatter = phrase("step-scatter", cv_pct=100 * self.law.cv)
        resistance = resistance.times(scatter, scatter_share(self.law.cv))
        if not joint.mismatch_strain:
            return resistance
        loads = {self.law.values: mean} | {law: load for one in ends for law, load in one.items()}
        weakest = min(loads, key=lambda law: loads[law])
        return self._across_overlap(resistance, joint, weakest, resistance.force / loads[weakest])

    def _loads_at_ends(self, joint: Joint, mean: float) -> list[dict[LawValues, float]]:
        """For each direction in which the law is uncertain, the loads by the laws at its ends.

        An end without a peak is taken to be the law that carries its strength's or toughness's
        share of the mean, whichever is less.
        """
        jobs = [(joint, law, solver.ROUGH) for ends in self._directions for law in ends]
        solver.loads(jobs, self.clamped)  # side by side; they are kept
        found = []
        for ends in self._directions:
            loads = {law: self._load(joint, law) for law in ends}
            found.append(
                {
                    law: mean * _least_share(law, self.law.values) if math.isnan(load) else load
                    for law, load in loads.items()
                }
            )
        return found

    def _load(self, joint: Joint, law: LawValues, fineness: float = solver.ROUGH) -> float:
        """0 where the temperature alone breaks the bond, and NaN where no peak is found."""
        peak = solver.peak(joint, law, self.clamped, fineness)
        return 0.0 if peak.why_not.item().code == "temperature-alone-breaks" else float(peak.load)

    def _with_marks(self, resistance: Resistance, joint: Joint, peak: Peaks) -> Resistance:
        """What the solution says of the adherends' surfaces, and of the model's range."""
        yields, allowable = self.surface_limits(joint.overlap)
        resistance = replace(resistance, surface_yield=yields, surface_allowable=allowable)
        if reason := caveats_of(joint, peak):
            mark = caution("size-outside-model-range", reason=reason)
            resistance = replace(resistance.noting(mark), out_of_range=True)
        if joint.overlap > self.tested_up_to:
            longest, model = Quantity(self.tested_up_to, "mm"), phrase("the-model", name=COHESIVE)
            mark = caution("overlap-extrapolated", longest=longest, model=model)
            resistance = resistance.extrapolating(mark)
        return resistance

    def surface_limits(self, overlap: float) -> tuple[float, float]:
        """The loads per width at which a surface yields, and reaches its allowable stress.

        Each is infinite where the joint fails sooner.
        """
        peak = solver.peak(self.joint.changed(overlap=overlap), self.law.values, self.clamped)
        allowables = [
            load
            for load, (material, _) in zip(peak.at_limit, self.joint.parts, strict=False)
            if material.allowable_stress is not None
        ]
        allowable = np.fmin.reduce([math.inf, *allowables])
        return float(np.fmin(peak.first_yield, math.inf)), float(allowable)

    # The laws that may be the true one

    @cached_property
    def _directions(self) -> list[list[LawValues]]:
        """Only the ends that are weaker than the law in some respect, as no other lowers a load."""
        central = self.law.values
        directions = [*self.law.spread, self._other_ratios()]
        return [[law for law in ends if _least_share(law, central) < 1] for ends in directions]

    def _other_ratios(self) -> list[LawValues]:
        """Unless both toughnesses are given: the laws with the extreme ratios between them.

        They keep the toughness that is known, which is that of the coupons' mix of peel and shear.
        """
        values, given = self.law.values, self.joint.adhesive
        if given.toughness_1 is not None and given.toughness_2 is not None:
            return []
        if given.has_toughness or not self.coupons:
            in_shear = float(given.toughness_2 is not None)
        else:
            longest = max(self.coupons, key=lambda coupon: coupon.overlap)
            in_shear = float(solver.peak(longest, values, self.coupons_clamped).shear_share)
            in_shear = 0.5 if math.isnan(in_shear) else in_shear  # the adherend broke first
        known = 1 / ((1 - in_shear) / values.toughness_1 + in_shear / values.toughness_2)
        in_peel = [known * (1 - in_shear + in_shear / ratio) for ratio in TOUGHNESS_RATIOS]
        return [
            replace(values, toughness_1=toughness, toughness_2=ratio * toughness)
            for toughness, ratio in zip(in_peel, TOUGHNESS_RATIOS, strict=True)
        ]

    # Thermal mismatch

    def _across_overlap(
        self, resistance: Resistance, joint: Joint, weakest: LawValues, share: float
    ) -> Resistance:
        """The mean has the mismatch in it, but it costs a bond at its lower bound a larger share.

        That bond is the `weakest` law, scaled by `share`. Where the mismatch helps it counts for
        nothing, since the joint also meets its stress-free temperature.
        """
        stress_free = joint.changed(temperature_change=None)

        def kept(law: LawValues) -> float:
            return self._load(joint, law) / self._load(stress_free, law)

        at_bound = kept(scaled(weakest, share))
        factor = min(at_bound, 1.0) / kept(weakest)
        if math.isnan(factor):
            return unknown(decisive("no-failure-load", reason=phrase("mismatch-without-peak")))
        governed_by = MISMATCH if at_bound < _GOVERNING_LOSS else ""
        name = phrase("step-mismatch-across")
        return resistance.times(name, min(factor, 1.0), governed_by)

    def along_seam(self, resistance: Resistance, overlap: float, width: float) -> Resistance:
        """The seam's mismatch and the load share the toughness, and the load goes with its root."""
        if not (self.joint.mismatch_strain and resistance.force):
            return resistance
        used = self._seam_share(self.joint.changed(overlap=overlap, width=width))
        used -= min(map(self._seam_share, self.coupons), default=0.0)  # their loads have it already
        factor = math.sqrt(min(max(1 - used, 0.0), 1.0))
        governed_by = MISMATCH if factor < _GOVERNING_LOSS else ""
        resistance = resistance.times(phrase("step-mismatch-along"), factor, governed_by)
        if not factor:
            breaks = decisive("mismatch-breaks-seam", width=Quantity(width, "mm"))
            return replace(resistance, findings=(breaks, *resistance.findings))
        return resistance.noting(assumption("seam-as-two-bars"))

    def _seam_share(self, joint: Joint) -> float:
        """The share of the shear toughness, at its lower bound, that the seam's mismatch takes."""
        values = self.law.values
        squares = (2 * allowance.Z * self.law.model_error) ** 2
        for ends in self._directions:
            least = min([values.toughness_2, *(law.toughness_2 for law in ends)])
            squares += math.log(least / values.toughness_2) ** 2
        toughness = values.toughness_2 * math.exp(-math.sqrt(squares))
        rigidity = solver.completed(joint, values)[0].adhesive.shear_modulus
        return seam.energy_release_rate(joint, rigidity, values.shear_strength) / toughness

    # Beside tests

    def against_coupon(self, coupon: Joint, overlap: float) -> float:
        """The joint's failure load over a coupon's, both at this overlap; 1 where not known."""
        own = self.mean(overlap)
        tested = solver.load(coupon.changed(overlap=overlap), self.law.values, self.coupons_clamped)
        return 1.0 if math.isnan(own / tested) else own / tested

    @cached_property
    def _assumptions(self) -> tuple[Finding, ...]:
        of_law = [one.note for one in self.law.parameters if one.status == "assumed"]
        if self._other_ratios():
            low, high = TOUGHNESS_RATIOS
            of_law.append(assumption("toughness-ratio-may-differ", low=low, high=high))
        return (*of_law, *solver.completed(self.joint, self.law.values)[1])


def _least_share(law: LawValues, central: LawValues) -> float:
    """The least share of the central law's load that a law may carry, between elastic adherends."""
    return min(
        law.tensile_strength / central.tensile_strength,
        law.shear_strength / central.shear_strength,
        math.sqrt(law.toughness_1 / central.toughness_1),
        math.sqrt(law.toughness_2 / central.toughness_2),
    )


def doubting_shear_strength(evidence: FromLaw, observed: Observations) -> Evidence:
    """A `shear_strength` near the coupons' mean shear is most often their lap-shear strength.

    The coupons then seem to be evenly stressed, and so seem tough, whatever their toughness is. The
    law is therefore also fitted without it, and the weaker of the two counts.
    """
    law, adhesive = evidence.law, observed.joints[0].adhesive
    if adhesive.shear_strength is None or adhesive.has_toughness:
        return evidence
    lengths = np.array([joint.bonds * joint.overlap for joint in observed.joints])
    mean_shear = float((np.exp(observed.log_loads) / lengths).max())
    belief = allowance.ramp(adhesive.shear_strength / mean_shear, _DOUBTED, _BELIEVED)
    if belief == 1:
        return evidence

    without = observed.with_adhesive(replace(adhesive, shear_strength=None))
    refitted = fitted_law(without, evidence.coupons_clamped, with_advice=False)[0]
    refitted = replace(refitted, calibrated=law.calibrated, bondline_mm=law.bondline_mm)
    given, mean = Quantity(adhesive.shear_strength, "MPa"), Quantity(mean_shear, "MPa")
    doubt = caution("shear-strength-like-lap-shear", given=given, mean_shear=mean)
    doubted = Noted(replace(evidence, law=refitted), [doubt])
    return between(Weakest([evidence, doubted]), evidence, belief, phrase("step-doubted-strength"))
