"""The statistics of one level: specimens of one series at one nominal overlap and width."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics import diagnostics, goodness, modified_cv, standing
from lapshear.analysis.statistics.anova import mean_error
from lapshear.analysis.statistics.basis import B_SHARE, CONFIDENCE, Basis, batch_basis, pooled_basis
from lapshear.analysis.statistics.batches import UNKNOWN, Batches, batch_codes
from lapshear.analysis.statistics.diagnostics import Diagnostic
from lapshear.analysis.statistics.outliers import find_outliers
from lapshear.analysis.statistics.sample import as_sample, has_scatter, require_probability
from lapshear.analysis.statistics.weak_batch import WORTH_NAMING, weakest_batch
from lapshear.campaign import DIAGNOSTICS
from lapshear.wording.grammar import count

_DISTRIBUTIONS = ("normal", "weibull", "lognormal")


@dataclass(frozen=True)
class LevelStatistics:
    """Forces in N; None where the data give no usable value."""

    mean_low: float | None
    mean_high: float | None
    b_basis: float | None
    a_basis: float | None
    basis_method: str  # of b_basis, and "" where that is None
    b_is_estimate: bool  # too few specimens or batches, or a check of the method fails
    a_is_estimate: bool
    basis_note: str
    outliers: tuple[int, ...]  # indices into force: flagged, never dropped
    diagnostics: tuple[Diagnostic, ...]  # in the order of DIAGNOSTICS
    b_modified_cv: float | None = None
    doubts: tuple[str, ...] = ()  # the failed checks that the method rests on, as clauses
    batches_differ: bool = False
    well_sampled: bool = False  # enough specimens and batches for a B-basis value of one population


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

    `batch` labels each specimen, with "" for unknown. `modes` maps a way of failing to the share
    of the specimens that failed mainly so. A force of zero is a specimen that fell apart.
    `overrides` maps a diagnostic's name to the reason for accepting its failure: overriding
    batch-equivalence pools the batches, and goodness-of-fit keeps the normal distribution.
    `confidence` is that of the mean's interval; basis values are at 95 % by definition.
    """
    x = as_sample(force, "force")
    overrides = overrides or {}
    _validate(x, yield_force, overrides, confidence)
    code = batch_codes(batch, x.size)
    known, labels = code != UNKNOWN, () if batch is None else batch
    batches = Batches(x[known], code[known], tuple(dict.fromkeys(b for b in labels if b)))
    unlabelled = x.size - batches.x.size

    equivalence = diagnostics.check_batches(batches, unlabelled, overrides)
    groupings = []  # of the specimens into batches that differ; none where they are pooled
    if equivalence.status == "failed":
        groupings.append(batches)
        if unlabelled:
            groupings.append(Batches(x, np.where(known, code, batches.count)))
    basis, fit = _basis(x, groupings, overrides)

    outlying = find_outliers(Batches(x, np.zeros_like(code))) & (x != 0)
    in_level = diagnostics.any_far(x, np.flatnonzero(outlying))
    if batches.count:
        outlying[known] |= find_outliers(batches) & (batches.x != 0)
    flagged = np.flatnonzero(outlying)
    checks = (
        diagnostics.check_outliers(x, flagged, overrides),
        equivalence,
        fit,
        diagnostics.check_variance(batches, overrides),
        diagnostics.check_size(x.size, overrides),
        diagnostics.check_modes(modes or {}, overrides),
        diagnostics.check_yield(x, yield_force, overrides),
    )

    mean_low, mean_high = _mean_interval(x, groupings, confidence)
    b_basis, doubts = standing.usable(basis.b), _doubts(basis.method, checks, in_level)
    b_needs, a_needs = standing.required(basis.method)
    note = standing.basis_note(basis, batches, unlabelled, doubts)
    differ = equivalence.status in ("failed", "overridden")
    if basis.b is not None and differ:
        note = f"{note} {_weak_batch_note(batches)}".strip()
    return LevelStatistics(
        mean_low=mean_low,
        mean_high=mean_high,
        b_basis=b_basis,
        a_basis=standing.usable(basis.a),
        basis_method="" if b_basis is None else basis.method,
        b_is_estimate=bool(doubts) or not b_needs.met_by(batches),
        a_is_estimate=bool(doubts) or not a_needs.met_by(batches),
        basis_note=note,
        outliers=tuple(flagged.tolist()),
        diagnostics=checks,
        b_modified_cv=_modified_basis(x, basis.method, batches),
        doubts=doubts,
        batches_differ=differ,
        well_sampled=standing.required("normal")[0].met_by(batches),
    )


def _basis(
    x: np.ndarray, groupings: Sequence[Batches], overrides: Mapping[str, str]
) -> tuple[Basis, Diagnostic]:
    if fallen := int((x == 0).sum()):
        remark = f"No allowable: {fallen} of {count(x.size, 'specimen')} fell apart without load."
        needs = "specimens that all carried a load"
        return Basis(remark=remark), diagnostics.not_run("goodness-of-fit", needs)
    return batch_basis(groupings) if groupings else pooled_basis(x, overrides)


def _doubts(method: str, checks: Sequence[Diagnostic], has_outlier: bool) -> tuple[str, ...]:
    """An override accepts a failure, but one that forces a method cannot make that method sound."""
    failed = {check.name for check in checks if check.status == "failed"}
    forced = {check.name for check in checks if check.status == "overridden"}
    found = {
        "the specimens failed in different ways": "mixed-failure-modes" in failed,
        "an outlier is unexplained": (
            method in _DISTRIBUTIONS and has_outlier and "outliers" in failed
        ),
        "the ANOVA method needs batches that scatter alike, which these do not": (
            method == "anova" and "equal-variance" in failed
        ),
        "batches that differ are pooled": "batch-equivalence" in forced,
        "the normal distribution is used though rejected": "goodness-of-fit" in forced,
    }
    return tuple(clause for clause, holds in found.items() if holds)


def _weak_batch_note(batches: Batches) -> str:
    weakest = weakest_batch(batches)
    if weakest.shortfall <= WORTH_NAMING:
        return ""
    return (
        f"All batches count, though {weakest.clause(batches)}; "
        "name the qualified ones as `baseline` in campaign.yaml to keep the rest out."
    )


def _modified_basis(x: np.ndarray, method: str, batches: Batches) -> float | None:
    """For normal values whose batches can be pooled, if only once their scatter is widened."""
    suits = method == "normal"
    if method == "anova" and batches.x.size == x.size >= goodness.FEWEST:
        wide = modified_cv.widened(batches)
        alike = diagnostics.check_batches(wide, 0, {}).status == "passed"
        suits = alike and goodness.normal_osl(wide.x) > goodness.ALPHA
    return standing.usable(modified_cv.modified_bound(x, B_SHARE, CONFIDENCE)) if suits else None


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
