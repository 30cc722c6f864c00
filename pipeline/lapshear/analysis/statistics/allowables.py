"""The statistics of one level: its mean's interval, its allowables, and their diagnostics.

A level is the specimens of one series at one nominal overlap and width. A basis value is only an
estimate where the level has fewer specimens or batches than CMH-17 asks for, or where a check
fails that its method rests on.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics import diagnostics, goodness_of_fit, modified_cv
from lapshear.analysis.statistics.basis_methods import B_SHARE, CONFIDENCE, Basis, basis_values
from lapshear.analysis.statistics.batch_variability import weakest_batch
from lapshear.analysis.statistics.batches import UNKNOWN, Batches, batch_codes
from lapshear.analysis.statistics.diagnostics import Diagnostic
from lapshear.analysis.statistics.input_checks import as_sample, has_scatter, require_probability
from lapshear.analysis.statistics.outliers import find_outliers
from lapshear.analysis.statistics.random_effects import mean_error
from lapshear.campaign import DIAGNOSTICS
from lapshear.findings import NOTHING, Finding, caution, decisive, phrase, sentences

FULL_BATCH = 5  # specimens: a batch of this many is never a token one
WEAK_BATCH = 0.05  # the shortfall, against the others' mean, past which a batch is named
_DISTRIBUTIONS = ("normal", "weibull", "lognormal")


@dataclass(frozen=True)
class Requirement:
    """The fewest specimens and batches that the handbook asks for."""

    basis: str
    specimens: int
    batches: int

    def met_by(self, batches: Batches) -> bool:
        counted = batches.count - _token_batches(batches)
        return batches.x.size >= self.specimens and counted >= self.batches


B_REQUIREMENT = Requirement("B", specimens=18, batches=3)
B_REQUIREMENT_BY_ANOVA = Requirement("B", specimens=18, batches=5)
A_REQUIREMENT = Requirement("A", specimens=55, batches=5)


@dataclass(frozen=True)
class LevelStatistics:
    """Forces in N; None where the data give no usable value."""

    mean_low: float | None
    mean_high: float | None
    b_basis: float | None
    a_basis: float | None
    basis_method: str  # of b_basis, and "" where that is None
    b_is_estimate: bool
    a_is_estimate: bool
    basis_note: Finding  # with a part for each sentence
    outliers: tuple[int, ...]  # indices into force: flagged, never dropped
    diagnostics: tuple[Diagnostic, ...]  # in the order of DIAGNOSTICS
    b_modified_cv: float | None
    doubts: tuple[Finding, ...]  # the failed checks that the method rests on
    batches_differ: bool
    well_sampled: bool  # whether it meets B_REQUIREMENT


def level_statistics(
    force: np.ndarray,
    *,
    batch: Sequence[str] | None = None,
    modes: Mapping[str, float] | None = None,
    yield_force: float | None = None,
    overrides: Mapping[str, str] | None = None,
    confidence: float = 0.95,
) -> LevelStatistics:
    """The mean's interval, basis values and diagnostics of individual specimens' peak forces.

    A force of zero is a specimen that fell apart. `batch` labels each specimen, with "" for
    unknown. `modes` maps "substrate", "cohesive" and "interface" to the share of the specimens that
    failed mainly so. `overrides` maps a diagnostic's name to the reason for accepting its failure:
    overriding batch-equivalence pools the batches, and goodness-of-fit keeps the normal
    distribution. `confidence` is that of the mean's interval; basis values are at 95 % by
    definition.
    """
    x = as_sample(force, "force")
    overrides = overrides or {}
    _validate(x, yield_force, overrides, confidence)
    code = batch_codes(batch, x.size)
    labelled = code != UNKNOWN
    names = () if batch is None else tuple(dict.fromkeys(label for label in batch if label))
    batches = Batches(x[labelled], code[labelled], names)
    unlabelled = x.size - batches.x.size

    batch_check = diagnostics.check_batches(batches, unlabelled, overrides)
    batches_differ = batch_check.status in ("failed", "overridden")
    groupings = []  # of the specimens into batches that differ; none where they are pooled
    if batch_check.status == "failed":
        groupings.append(batches)
        if unlabelled:
            groupings.append(Batches(x, np.where(labelled, code, batches.count)))
    basis, fit_check = basis_values(x, groupings, overrides)

    # A specimen that fell apart is reported as such, and not as an outlier.
    outlying = find_outliers(Batches(x, np.zeros_like(code))) & (x != 0)
    level_has_outlier = diagnostics.any_far_from_median(x, np.flatnonzero(outlying))
    if batches.count:
        outlying[labelled] |= find_outliers(batches) & (batches.x != 0)
    flagged = np.flatnonzero(outlying)
    checks = (
        diagnostics.check_outliers(x, flagged, overrides),
        batch_check,
        fit_check,
        diagnostics.check_variance(batches, overrides),
        diagnostics.check_size(x.size, overrides),
        diagnostics.check_modes(modes or {}, overrides),
        diagnostics.check_yield(x, yield_force, overrides),
    )

    doubts = _doubts(basis.method, checks, level_has_outlier)
    notes = _basis_notes(basis, batches, unlabelled, doubts)
    if basis.b is not None and batches_differ:
        notes.append(_weak_batch_note(batches))
    mean_low, mean_high = _mean_interval(x, groupings, confidence)
    b_basis = _usable(basis.b)
    return LevelStatistics(
        mean_low=mean_low,
        mean_high=mean_high,
        b_basis=b_basis,
        a_basis=_usable(basis.a),
        basis_method="" if b_basis is None else basis.method,
        b_is_estimate=bool(doubts) or not _b_requirement(basis).met_by(batches),
        a_is_estimate=bool(doubts) or not A_REQUIREMENT.met_by(batches),
        basis_note=sentences(notes),
        outliers=tuple(flagged.tolist()),
        diagnostics=checks,
        b_modified_cv=_b_basis_by_modified_cv(x, basis.method, batches),
        doubts=doubts,
        batches_differ=batches_differ,
        well_sampled=B_REQUIREMENT.met_by(batches),
    )


def _validate(
    x: np.ndarray, yield_force: float | None, overrides: Mapping[str, str], confidence: float
) -> None:
    if not x.size:
        raise ValueError("force must hold at least one specimen")
    if yield_force is not None and not yield_force > 0:
        raise ValueError(f"yield_force must be positive, or None if unknown, not {yield_force}")
    for name in overrides:
        if name not in DIAGNOSTICS:
            raise ValueError(f"cannot override {name!r}: choose from {', '.join(DIAGNOSTICS)}")
    require_probability(confidence, "confidence")


def _mean_interval(
    x: np.ndarray, groupings: Sequence[Batches], confidence: float
) -> tuple[float, float] | tuple[None, None]:
    """Student's interval, widened where batches differ: their specimens are not independent."""
    if not has_scatter(x):
        return None, None
    errors = [(x.std(ddof=1) / np.sqrt(x.size), x.size - 1)]
    errors += [(mean_error(batches), batches.count - 1) for batches in groupings]
    half = max(error * special.stdtrit(df, (1 + confidence) / 2) for error, df in errors)
    return max(0.0, float(x.mean() - half)), float(x.mean() + half)


def _b_basis_by_modified_cv(x: np.ndarray, method: str, batches: Batches) -> float | None:
    """For normal values whose batches can be pooled, if only once their scatter is widened."""
    applies = method == "normal"
    if method == "anova" and batches.x.size == x.size >= goodness_of_fit.FEWEST:
        wide = modified_cv.widened(batches)
        can_be_pooled = diagnostics.check_batches(wide, 0, {}).status == "passed"
        applies = can_be_pooled and goodness_of_fit.normal_osl(wide.x) > goodness_of_fit.ALPHA
    return _usable(modified_cv.modified_bound(x, B_SHARE, CONFIDENCE)) if applies else None


def _usable(bound: float | None) -> float | None:
    return bound if bound is not None and bound > 0 else None


def _b_requirement(basis: Basis) -> Requirement:
    return B_REQUIREMENT_BY_ANOVA if basis.method == "anova" else B_REQUIREMENT


def _token_batches(batches: Batches) -> int:
    """How many batches are small, and hold under half of an even share, as in 16 + 1 + 1."""
    even_share = batches.x.size / max(batches.count, 1)
    return int((batches.sizes < min(FULL_BATCH, even_share / 2)).sum())


def _doubts(method: str, checks: Sequence[Diagnostic], has_outlier: bool) -> tuple[Finding, ...]:
    """An override accepts a failure, but one that forces a method cannot make that method sound."""
    status = {check.name: check.status for check in checks}
    doubts = []
    if status["mixed-failure-modes"] == "failed":
        doubts.append(phrase("doubt-mixed-modes"))
    if status["outliers"] == "failed" and has_outlier and method in _DISTRIBUTIONS:
        doubts.append(phrase("doubt-outlier"))
    if status["equal-variance"] == "failed" and method == "anova":
        doubts.append(phrase("doubt-unequal-variance"))
    if status["batch-equivalence"] == "overridden":
        doubts.append(phrase("doubt-pooled-batches"))
    if status["goodness-of-fit"] == "overridden":
        doubts.append(phrase("doubt-rejected-normal"))
    return tuple(doubts)


def _basis_notes(
    basis: Basis, batches: Batches, unlabelled: int, doubts: Sequence[Finding]
) -> list[Finding]:
    """Why a basis value is missing or only an estimate, and what its method assumed."""
    if basis.b is None:
        return [basis.remark]
    if basis.method == "anova":
        cause = phrase("scatter-too-large-for-batches", batches=batches.count)
    else:
        cause = phrase("scatter-too-large-for-specimens")
    if _usable(basis.b) is None:
        return [decisive("no-allowable-above-zero", method=basis.method, cause=cause)]

    notes = []
    if doubts:
        notes.append(caution("estimate-by-failed-checks", doubts=doubts))
    if _usable(basis.a) is None:
        notes.append(caution("no-a-basis-above-zero", cause=cause))
    notes.append(_sampling_note(basis, batches, unlabelled, follows_doubts=bool(doubts)))
    return [*notes, basis.remark]


def _sampling_note(
    basis: Basis, batches: Batches, unlabelled: int, follows_doubts: bool
) -> Finding:
    """What the handbook asks for beside what was tested; nothing where that is enough."""
    requirements = [_b_requirement(basis)]
    if _usable(basis.a) is not None:
        requirements.append(A_REQUIREMENT)
    unmet = [one for one in requirements if not one.met_by(batches)]
    if not unmet:
        return NOTHING
    shortfall = phrase(
        "sampling-shortfall",
        required=[(one.basis, one.specimens, one.batches) for one in unmet],
        by_anova=basis.method == "anova",
        specimens=batches.x.size,
        batches=batches.count,
        token_batches=_token_batches(batches),
        unlabelled=unlabelled,
    )
    if unmet == [A_REQUIREMENT] and not follows_doubts:
        return caution("a-basis-estimate", shortfall=shortfall)
    return caution("estimate-only", shortfall=shortfall, follows=follows_doubts)


def _weak_batch_note(batches: Batches) -> Finding:
    weakest = weakest_batch(batches)
    if weakest.shortfall <= WEAK_BATCH:
        return NOTHING
    return caution("weak-batch-counts", weakest=diagnostics.weak_batch(batches, weakest))
