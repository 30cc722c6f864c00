"""Characteristic lengths of the point-stress criterion, and the power law through them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from lapshear.analysis.results.fits import HeldOutLaw, PointStressLaw
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.series import joints_of, pick, without_scatter_in_balance
from lapshear.campaign import Description
from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.mechanics import criteria
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.values import Array


def calibrate(
    rows: pd.DataFrame, description: Description
) -> tuple[tuple[PointStressLaw, ...], str]:
    """A law for each elastic closed form that covers the series, or why there is none.

    A law that campaign.yaml supplies is taken for the first of those models, and nothing is fitted.
    """
    joints = without_scatter_in_balance(joints_of(rows, description.materials))
    used = np.flatnonzero((rows["role"] == "calibration") & ~rows["substrate"])
    loads = (rows["force_N"] / rows["width_mm"]).to_numpy()[used]
    nominal = rows["nominal_overlap_mm"].to_numpy()[used]
    if (loads <= 0).any() and description.point_stress is None:
        return (), FELL_APART
    used, loads, nominal = used[loads > 0], loads[loads > 0], nominal[loads > 0]
    laws, lacking = [], []
    for model in (model for model in CLOSED_FORMS.values() if model.elastic):
        try:
            lengths = characteristic_lengths(model, pick(joints, used), loads)
        except MissingInputError as error:
            lacking.append(str(error))
            continue
        except NotApplicableError:
            continue
        found = np.isfinite(lengths)
        points = (joints.overlap[used][found], lengths[found], nominal[found])
        law = PointStressLaw(
            model=model.name,
            status="not identifiable",
            overlaps_mm=tuple(points[0].tolist()),
            lengths_mm=tuple(points[1].tolist()),
            without_length=int((~found).sum()),
        )
        if given := description.point_stress:
            law = replace(law, coefficient=given.coefficient, exponent=given.exponent)
            return (replace(law, status="supplied"),), ""
        laws.append(_fitted(law, *points, np.unique(nominal)))
    return tuple(laws), "" if laws else [*lacking, "no closed form covers this joint"][0]


def characteristic_lengths(model: Model, joints: Joint, loads: Array) -> Array:
    """How far from the end the shear falls to the strength; NaN where it never crosses it."""
    try:
        model.solve(joints, loads, criteria.at_ends(joints))
    except MissingInputError as error:
        strength = ["adhesive shear_strength"] * (joints.adhesive.shear_strength is None)
        raise MissingInputError([*error.names, *strength]) from None
    joints.require("adhesive.shear_strength")
    if not loads.size:
        return loads

    def excess(length: Array, index: Array) -> Array:
        some, criterion = pick(joints, index.astype(int)), criteria.point_stress(length)
        stresses = model.solve(some, loads[index.astype(int)], criterion.points(some))
        return criterion.utilisation(some, stresses) - 1

    root = find_root(excess, (0.0, joints.overlap / 2), args=(np.arange(len(loads)),))
    return np.where(root.success & (root.x > 0), root.x, np.nan)


def _fitted(
    law: PointStressLaw, overlaps: Array, lengths: Array, nominal: Array, tested: Array
) -> PointStressLaw:
    if len(np.unique(nominal)) < 2:
        return replace(law, note="It needs characteristic lengths at two or more overlaps.")
    coefficient, exponent, covariance = _fit(overlaps, lengths)
    held_out = [
        HeldOutLaw(float(overlap), *_fit(overlaps[rest], lengths[rest])[:2])
        for overlap in tested
        if len(np.unique(nominal[rest := nominal != overlap])) >= 2
    ]
    law = replace(law, status="fitted", coefficient=coefficient, exponent=exponent)
    law = replace(law, held_out=tuple(held_out))
    if covariance is None:
        return replace(law, note="Its uncertainty is not identifiable: no point is spare.")
    errors = np.sqrt(np.diag(covariance))
    return replace(
        law,
        coefficient_se=float(coefficient * errors[0]),
        exponent_se=float(errors[1]),
        covariance=tuple(map(tuple, covariance.tolist())),
    )


def _fit(overlaps: Array, lengths: Array) -> tuple[float, float, Array | None]:
    """C, m and the covariance of (ln C, m), by least squares in log space."""
    from lmfit import Parameters, minimize  # slow to import, and most campaigns have no materials

    x, y = np.log(overlaps), np.log(lengths)
    start = Parameters()
    start.add_many(("log_c", 1.0), ("m", 1.0))
    result = minimize(
        lambda p: p["log_c"].value + p["m"].value * x - y,
        start,
        Dfun=lambda _: np.column_stack([np.ones_like(x), x]),
    )
    # lmfit reports success, and errors too, even where nothing is left to estimate them from.
    covariance = getattr(result, "covar", None) if len(x) > 2 else None
    return float(np.exp(result.params["log_c"].value)), float(result.params["m"].value), covariance
