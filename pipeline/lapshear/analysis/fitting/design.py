"""The load that a joint of each overlap can be designed for."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import stats

from lapshear.analysis.fitting.rule import dense
from lapshear.analysis.fitting.sample import Sample
from lapshear.analysis.recommendation import TOLERANCE_BOUND, DesignCurve
from lapshear.analysis.results.fits import PointStressLaw, Trend
from lapshear.analysis.statistics import level_statistics, pooled_factor
from lapshear.mechanics import criteria
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.joint import Array, Joint
from lapshear.mechanics.models import CLOSED_FORMS

_CONTENT, _CONFIDENCE = 0.90, 0.95
_REACH = 2.0  # times the longest tested overlap


def design_curve(sample: Sample, trend: Trend | None, overrides: Mapping[str, str]) -> DesignCurve:
    """Tolerance bounds at the tested overlaps or, without replicates, the mean.

    The mean is the lower of the trend and the line through the results, so that a polynomial's
    overshoot never carries a load.
    """
    overlaps = sample.overlaps
    if sample.replicates >= 2 and sample.pooled_cv:
        forces, basis = _tolerance_bounds(sample, overrides), TOLERANCE_BOUND
    else:
        overlaps = dense(overlaps)
        forces = np.interp(overlaps, sample.overlaps, sample.means)
        if trend is not None:
            forces = np.minimum(forces, np.polyval(trend.coefficients, overlaps))
        basis = "mean load, which half the joints fall short of (too few replicates for a bound)"
    return DesignCurve(
        overlaps_mm=tuple(overlaps.tolist()),
        loads=tuple((np.maximum(forces, 0) / sample.width).tolist()),
        basis=basis,
        tested_up_to_mm=float(overlaps[-1]),
    )


def _tolerance_bounds(sample: Sample, overrides: Mapping[str, str]) -> Array:
    """Normal bounds about each overlap's own mean, with the scatter pooled as a share of the load.

    An overlap that scatters more than the pool keeps its own scatter. Where the scatter differs
    between overlaps, or a level is not normal, or batches differ, the bound is no higher than
    the B-basis value that allows for it.
    """
    n, means, batch = sample.counts, sample.means, np.array(sample.batch)
    relative = sample.relative
    own_cv = np.sqrt(np.bincount(sample.group, relative**2) / np.maximum(n - 1, 1))
    factor = pooled_factor(n, sample.replicates, _CONTENT, _CONFIDENCE)
    shares = 1 - factor * np.maximum(sample.pooled_cv, own_cv)

    groups = {i: sample.group == i for i in np.flatnonzero((n >= 3) & (own_cv > 0))}
    with np.errstate(all="ignore"):
        unequal = (
            len(groups) > 1 and stats.bartlett(*(relative[g] for g in groups.values()))[1] < 0.05
        )
    for i, rows in groups.items():
        level = level_statistics(sample.force[rows], batch=list(batch[rows]), overrides=overrides)
        if unequal or level.basis_method != "normal":
            shares[i] = min(shares[i], (level.b_basis or 0) / means[i])

    # Batches run through all overlaps, so together those show what one level cannot.
    rows = n[sample.group] > 1
    unbiased = 1 + relative[rows] * np.sqrt(n / np.maximum(n - 1, 1))[sample.group][rows]
    if len(n) > 1 and len(set(batch[rows])) > 1 and unbiased.min() > 0:
        whole = level_statistics(unbiased, batch=list(batch[rows]), overrides=overrides)
        if any(d.name == "batch-equivalence" and d.status == "failed" for d in whole.diagnostics):
            shares = np.minimum(shares, whole.b_basis or 0)
    return shares * means


def extended(
    curve: DesignCurve, status: str, longest: Joint, laws: tuple[PointStressLaw, ...]
) -> DesignCurve:
    """The curve carried past the tested overlaps by the calibrated point-stress model.

    The model is lowered to meet the curve at the longest overlap, and stops where it leaves its
    range or reaches what the adherend can carry.
    """
    law = next((law for law in laws if law.status == "supplied" or law.covariance), None)
    if status == "optimum":
        return replace(curve, beyond="The load has levelled off, so a longer overlap adds nothing.")
    if law is None or law.coefficient is None or law.exponent is None:
        return replace(
            curve, beyond="Longer overlaps need tests, or a calibrated point-stress law."
        )
    model = CLOSED_FORMS[law.model]
    overlaps = curve.tested_up_to_mm * np.linspace(1, _REACH, 101)
    joints = longest.changed(overlap=overlaps)
    criterion = criteria.point_stress(law.coefficient * overlaps**law.exponent)
    loads = failure_load(model, joints, criterion)
    reasons = model.caveats(joints, loads)
    if (limit := known_section_load(joints, "tensile_strength", "allowable_stress")) is not None:
        reasons[(loads > limit) & (reasons == "")] = "the adherend is at its limit"
    stop = int(np.argmax(reasons != "")) if (reasons != "").any() else len(overlaps)
    why = reasons[stop] if stop < len(overlaps) else f"that is {_REACH:g} times the longest tested"
    loads = loads * min(1, curve.loads[-1] / loads[0])
    return replace(
        curve,
        overlaps_mm=(*curve.overlaps_mm, *overlaps[1:stop].tolist()),
        loads=(*curve.loads, *loads[1:stop].tolist()),
        model=f"{law.model} with the point-stress law",
        beyond=f"The model is not carried past {overlaps[max(stop - 1, 0)]:.4g} mm: {why}.",
    )
