"""The statistics of one level: specimens of one series at one nominal overlap and width."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics import diagnostics, standing
from lapshear.analysis.statistics.anova import mean_error
from lapshear.analysis.statistics.basis import batch_basis, pooled_basis
from lapshear.analysis.statistics.batches import UNKNOWN, Batches, batch_codes
from lapshear.analysis.statistics.diagnostics import Diagnostic
from lapshear.analysis.statistics.outliers import find_outliers
from lapshear.analysis.statistics.sample import as_sample, has_scatter, require_probability
from lapshear.inputs import DIAGNOSTICS


@dataclass(frozen=True)
class LevelStatistics:
    """Forces in N; None where the data give no usable value."""

    mean_low: float | None
    mean_high: float | None
    b_basis: float | None
    a_basis: float | None
    basis_method: str  # of b_basis, and "" where that is None
    b_is_estimate: bool  # too few specimens or batches for the handbook
    a_is_estimate: bool
    basis_note: str
    outliers: tuple[int, ...]  # indices into force: flagged, never dropped
    diagnostics: tuple[Diagnostic, ...]  # in the order of DIAGNOSTICS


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

    `batch` labels each specimen, with "" for unknown. `modes` maps failure modes to their shares.
    `overrides` maps a diagnostic's name to the reason for accepting its failure: overriding
    batch-equivalence pools the batches, and goodness-of-fit keeps the normal distribution.
    `confidence` is that of the mean's interval; basis values are at 95 % by definition.
    """
    x = as_sample(force, "force")
    overrides = overrides or {}
    _validate(x, yield_force, overrides, confidence)
    code = batch_codes(batch, x.size)
    known = code != UNKNOWN
    batches = Batches(x[known], code[known])
    unlabelled = x.size - batches.x.size

    equivalence = diagnostics.check_batches(batches, unlabelled, overrides)
    groupings = []  # of the specimens into batches that differ; none where they are pooled
    if equivalence.status == "failed":
        groupings.append(batches)
        if unlabelled:
            groupings.append(Batches(x, np.where(known, code, batches.count)))
    basis, fit = batch_basis(groupings) if groupings else pooled_basis(x, overrides)

    outlying = find_outliers(Batches(x, np.zeros_like(code)))
    if batches.count:
        outlying[known] |= find_outliers(batches)
    flagged = np.flatnonzero(outlying)

    mean_low, mean_high = _mean_interval(x, groupings, confidence)
    b_basis = standing.usable(basis.b)
    b_needs, a_needs = standing.required(basis.method)
    return LevelStatistics(
        mean_low=mean_low,
        mean_high=mean_high,
        b_basis=b_basis,
        a_basis=standing.usable(basis.a),
        basis_method="" if b_basis is None else basis.method,
        b_is_estimate=not b_needs.met_by(batches),
        a_is_estimate=not a_needs.met_by(batches),
        basis_note=standing.basis_note(basis, batches, unlabelled),
        outliers=tuple(flagged.tolist()),
        diagnostics=(
            diagnostics.check_outliers(x, flagged, overrides),
            equivalence,
            fit,
            diagnostics.check_variance(batches, overrides),
            diagnostics.check_size(x.size, overrides),
            diagnostics.check_modes(modes or {}, overrides),
            diagnostics.check_yield(x, yield_force, overrides),
        ),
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
    return float(x.mean() - half), float(x.mean() + half)
