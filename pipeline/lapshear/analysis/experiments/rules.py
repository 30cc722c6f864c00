"""One batch against the specification's rules, and against its baseline."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lapshear.analysis.experiments.cells import Sample, sample_of
from lapshear.analysis.reduction.modes import ModeShares, cohesive_share, mode_shares
from lapshear.analysis.statistics import lot_acceptance
from lapshear.analysis.statistics.modified_cv import modified_sd
from lapshear.analysis.statistics.sample import differ, has_scatter
from lapshear.campaign import Specification
from lapshear.wording.grammar import count

EQUIVALENCE = ("equivalence_mean", "equivalence_minimum")
_NEEDS_SINGLES = "needs the forces of single specimens, not means"


@dataclass(frozen=True)
class Finding:
    rule: str
    limit: float
    value: float
    unit: str
    note: str = ""
    limit_modified_cv: float | None = None

    @property
    def fails(self) -> bool:
        """A value on its limit passes."""
        if self.rule == "max_cv":
            return differ(self.limit, self.value)
        return differ(self.value, self.limit)


@dataclass(frozen=True)
class Lack:
    """Why a rule cannot be judged."""

    rule: str
    reason: str


def stresses(rows: pd.DataFrame) -> Sample:
    return sample_of(rows, rows["area_mm2"].to_numpy())


def against_specification(
    rows: pd.DataFrame, tau: Sample, wanted: Specification, shares_of: ModeShares
) -> Iterator[Finding | Lack]:
    samples = {"N": sample_of(rows), "MPa": tau}
    if least := wanted.mean_strength:
        yield Finding("mean_strength", least.value, samples[least.unit].mean, least.unit)
    if least := wanted.min_strength:
        lowest = float(samples[least.unit].values.min())
        found = Finding("min_strength", least.value, lowest, least.unit)
        yield Lack(found.rule, _NEEDS_SINGLES) if tau.is_mean.any() else found
    if wanted.max_cv is not None:
        if tau.sd is None or not tau.mean:
            yield Lack("max_cv", "needs two specimens, one of which carried a load")
        else:
            yield Finding("max_cv", wanted.max_cv, 100 * tau.sd / tau.mean, "%")
    if wanted.cohesive_share is not None:
        yield _cohesion(rows, wanted.cohesive_share, shares_of)


def _cohesion(rows: pd.DataFrame, least: float, shares_of: ModeShares) -> Finding | Lack:
    shares = mode_shares(rows["mode"], shares_of)
    if not shares:
        return Lack("cohesive_share", "needs the specimens' failure modes")
    notes = []
    if blank := int((rows["mode"] == "").sum()):
        notes.append(f"Leaves out {count(blank, 'specimen')} without a failure mode.")
    if rows["substrate"].any():
        notes.append("Failure of the substrate does not count as cohesive.")
    if shares.keys() & {"ACF", "other"}:
        notes.append("A mode that states no cohesive share counts as having none.")
    # The shares are stored to six digits.
    value = round(100 * cohesive_share(shares), 3)
    return Finding("cohesive_share", least, value, "%", " ".join(notes))


def against_baseline(own: Sample, base: Sample, note: str) -> list[Finding | Lack]:
    """The handbook's test of mean and minimum, on stress."""
    if reason := _unfit(own, base):
        return [Lack("equivalence", reason)]
    plain, modified = (
        lot_acceptance.acceptance_limits(base.mean, sd, own.n)
        for sd in (float(base.values.std(ddof=1)), modified_sd(base.values))
    )
    lowest = float(own.values.min())
    return [
        Finding(EQUIVALENCE[0], plain.mean, own.mean, "MPa", note, modified.mean),
        Finding(EQUIVALENCE[1], plain.minimum, lowest, "MPa", note, modified.minimum),
    ]


def _unfit(own: Sample, base: Sample) -> str:
    if not base.n:
        return "needs baseline specimens of the same materials, size and condition"
    if own.is_mean.any() or base.is_mean.any():
        return _NEEDS_SINGLES
    if not base.values.all():
        return "needs a baseline in which no specimen fell apart"
    if base.n < lot_acceptance.FEWEST or not has_scatter(base.values):
        return f"needs {lot_acceptance.FEWEST} baseline specimens whose strengths are not all equal"
    return ""
