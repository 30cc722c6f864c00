"""One cohesive law for each adhesive, bondline and set of factors, and what it predicts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis import scatter
from lapshear.analysis.calibration import loads, prediction
from lapshear.analysis.calibration.evidence import Member, by_bondline, evidence_of, member_of
from lapshear.analysis.calibration.law import HeldOut, fitted_law, given_law
from lapshear.analysis.results.cohesive import CohesiveFit, CohesiveLaw, LevelPrediction
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.recommendation import LoadCurve
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series
from lapshear.errors import LapshearError
from lapshear.mechanics.models import COHESIVE

# Wraps a list of jobs to show how far they have come.
Progress = Callable[[Sequence], Iterable]
_NOTHING_TO_FIT = "needs the adhesive's toughness, or tests of two geometries to fit it to"


@dataclass(frozen=True)
class Calibration:
    """`fits` and `members` are by series."""

    laws: tuple[CohesiveLaw, ...]
    fits: dict[str, CohesiveFit]
    members: dict[str, Member]
    not_run: tuple[NotRun, ...]
    clamped: bool

    def law_of(self, series: str) -> CohesiveLaw | None:
        fit = self.fits.get(series)
        return next((law for law in self.laws if fit and law.name == fit.law), None)

    def curve_of(self, series: str, up_to: float = 0.0) -> LoadCurve | None:
        """Through the series' levels, and on to the overlap `up_to` if that is longer."""
        if (law := self.law_of(series)) is None:
            return None
        member = self.members[series]
        tested = dict(zip(member.levels["overlap_mm"], member.joints, strict=True))
        joints = [tested[overlap] for overlap in sorted(tested)]
        longest = joints[-1].overlap
        if up_to > max(tested):
            joints.append(joints[-1].changed(overlap=up_to))
        return prediction.load_curve(law, joints, self.clamped, rough_past=longest)


def calibrate(reduced: Reduced, always: bool = False, progress: Progress = iter) -> Calibration:
    """Fits where there are two geometries or validation rows, or `always`.

    Series with validation rows alone take the law of the nearest bondline.
    """
    clamped = reduced.campaign.description.clamped
    members, refused = members_of(reduced)
    families: dict[tuple[str, str], list[Member]] = {}
    for member in members:
        families.setdefault(member.family, []).append(member)
    jobs = [(group, family) for family in families.values() for group in by_bondline(family)]
    jobs.sort(key=lambda job: not any(member.calibrates.any() for member in job[0]))
    laws, fits = [], {}
    for group, family in progress(jobs) if jobs else ():
        wanted = always or not all(member.calibrates.all() for member in family)
        try:
            own, held_out = _law(group, wanted, clamped)
            if own is not None:
                laws.append(_named(own, several=len(by_bondline(family)) > 1))
            law = laws[-1] if own else _borrowed(group, family, laws)
            for member in group:
                fits[member.name] = _fit(member, law, held_out, clamped)
        except LapshearError as error:
            refused |= {m.name: str(error).rstrip(".") for m in group if m.name not in fits}
    not_run = tuple(NotRun(name, COHESIVE, why) for name, why in refused.items())
    return Calibration(tuple(laws), fits, {m.name: m for m in members}, not_run, clamped)


def members_of(reduced: Reduced) -> tuple[list[Member], dict[str, str]]:
    """The series that the model can take, and why not the others."""
    members, refused = [], {}
    levels = reduced.levels.groupby("series", sort=False)
    for name, rows in each_series(reduced.campaign):
        member = member_of(name, rows, levels.get_group(name), reduced.campaign)
        try:
            loads.require_section(member.joints[0])
        except LapshearError as error:
            refused[name] = str(error).rstrip(".")
            continue
        if (rows["force_N"][rows["role"] == "calibration"] <= 0).any():
            refused[name] = scatter.FELL_APART
        else:
            members.append(member)
    return members, refused


def _law(group: list[Member], wanted: bool, clamped: bool) -> tuple[CohesiveLaw | None, HeldOut]:
    adhesive, evidence = group[0].joints[0].adhesive, evidence_of(group)
    complete = adhesive.has_toughness and adhesive.shear_strength is not None
    if not complete and len(evidence.geometries) >= (1 if wanted else 2):
        return fitted_law(group, evidence, clamped)
    return (given_law(group, evidence, clamped) if adhesive.has_toughness else None), {}


def _named(law: CohesiveLaw, several: bool) -> CohesiveLaw:
    parts = (law.adhesive, law.conditions, f"bondline {law.bondline_mm:.2g} mm" * several)
    return replace(law, name=", ".join(part for part in parts if part))


def _borrowed(group: list[Member], family: list[Member], laws: list[CohesiveLaw]) -> CohesiveLaw:
    names = {member.name for member in family}
    related = [law for law in laws if law.series[0] in names]
    if not related or any(member.calibrates.any() for member in group):
        raise LapshearError(_NOTHING_TO_FIT)
    return nearest_bondline(related, group[0].bondline)


def nearest_bondline(laws: Sequence[CohesiveLaw], bondline: float) -> CohesiveLaw:
    return min(laws, key=lambda law: abs(np.log(law.bondline_mm / bondline)))


def _fit(member: Member, law: CohesiveLaw, held_out: HeldOut, clamped: bool) -> CohesiveFit:
    levels = []
    for joint, overlap, n, calibrates in zip(
        member.joints,
        member.levels["overlap_mm"],
        scatter.counts(member.levels),
        member.calibrates,
        strict=True,
    ):
        found = prediction.predict(law, joint, clamped, n)
        other = held_out.get((member.name, overlap)) if calibrates else None
        levels.append(
            LevelPrediction(
                load=_known(found.load),
                low=_known(found.low),
                high=_known(found.high),
                held_out=_known(loads.load(joint, other, clamped)) if other else None,
                mode=str(loads.peak(joint, law.values, clamped).mode),
            )
        )
    ends = "clamped in the grips" if clamped else "pinned at their ends"
    assumed = (f"The specimens are {ends}.", *loads.assumptions(member.joints[0], law.values))
    return CohesiveFit(law=law.name, levels=tuple(levels), assumptions=assumed)


def _known(value: float) -> float | None:
    return value if np.isfinite(value) else None
