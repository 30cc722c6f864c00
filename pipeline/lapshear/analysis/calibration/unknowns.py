"""What is left to fit of an adhesive's law: at most its toughness and its shear strength."""

from dataclasses import dataclass

import numpy as np

from lapshear.analysis.calibration.evidence import Evidence
from lapshear.analysis.results.cohesive import LawValues
from lapshear.cohesive.assumptions import TOUGHNESS_RATIO
from lapshear.mechanics.material import Material

# G_Ic in N/mm, from under the most brittle adhesive to over the toughest polyurethane.
TOUGHNESS_LIMITS = (0.005, 50.0)
# Shear over tensile strength is 0.58 to 0.89 for AV119, AV138, Araldite 2015 and Sikaforce 7752.
SHEAR_SHARE = 0.8
# How far the strength may be from its guess, as a standard deviation of its logarithm: where the
# guess comes from the tensile strength, and where from the highest mean shear in the tests.
_FROM_TENSILE, _FROM_TESTS = 0.3, 0.6
_PEAK_OVER_MEAN = 1.3

Point = tuple[float, float]  # ln G_Ic, ln τ_f


@dataclass(frozen=True, kw_only=True)
class Axis:
    """A parameter's logarithm. It is solved for at `start` and whole `step`s from there.

    `doubt` is the width of the pull towards `start`: infinite for none. A given one has no step.
    """

    start: float
    step: float = 0.0
    limits: tuple[float, float] = (0.0, 0.0)
    doubt: float = np.inf

    @property
    def is_free(self) -> bool:
        return self.step > 0


@dataclass(frozen=True)
class Unknowns:
    adhesive: Material
    toughness: Axis
    strength: Axis

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.toughness, self.strength

    @property
    def count(self) -> int:
        return sum(1 for axis in self.axes if axis.is_free)

    def values(self, point: Point) -> LawValues:
        """What the user gave is kept."""
        given, (toughness, strength) = self.adhesive, np.exp(point).tolist()
        return LawValues(
            tensile_strength=given.tensile_strength or given.shear_strength or strength,
            shear_strength=given.shear_strength or strength,
            toughness_1=given.toughness_1 or toughness,
            toughness_2=given.toughness_2 or TOUGHNESS_RATIO * (given.toughness_1 or toughness),
        )


def unknowns_of(evidence: Evidence) -> Unknowns:
    adhesive = evidence.joints[0].adhesive
    return Unknowns(adhesive, _toughness(adhesive, evidence), _strength(adhesive, evidence))


def _toughness(adhesive: Material, evidence: Evidence) -> Axis:
    if adhesive.has_toughness:
        return Axis(start=np.log(adhesive.toughness_1 or adhesive.toughness_2 / TOUGHNESS_RATIO))
    # The search starts from the energy that a straight adherend releases, P² / 2Et.
    stiffness = np.array([2 * j.bonds * j.adherend.modulus * j.thickness for j in evidence.joints])
    low, high = np.log(TOUGHNESS_LIMITS)
    start = np.clip(np.max(2 * evidence.log_loads - np.log(stiffness)), low + 1, high - 1)
    return Axis(start=float(start), step=np.log(2), limits=(low, high))


def _strength(adhesive: Material, evidence: Evidence) -> Axis:
    if adhesive.shear_strength is not None:
        return Axis(start=np.log(adhesive.shear_strength))
    if adhesive.tensile_strength is not None:
        start, doubt = np.log(SHEAR_SHARE * adhesive.tensile_strength), _FROM_TENSILE
    else:
        lengths = np.array([joint.bonds * joint.overlap for joint in evidence.joints])
        start, doubt = np.max(evidence.log_loads + np.log(_PEAK_OVER_MEAN / lengths)), _FROM_TESTS
    limits = (start - 4 * doubt, start + 4 * doubt)
    return Axis(start=float(start), step=0.35, limits=limits, doubt=doubt)
