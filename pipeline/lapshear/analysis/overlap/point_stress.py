"""The point-stress law: each specimen's characteristic length, and the power law through them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from lapshear.analysis.results.fits import HeldOutLaw, PointStressLaw
from lapshear.analysis.scatter import FELL_APART
from lapshear.analysis.series import joints_of, pick, without_scatter_in_balance
from lapshear.campaign import Description
from lapshear.errors import MissingInputError, NotApplicableError
from lapshear.findings import NOTHING, Finding, caution, decisive
from lapshear.mechanics import criteria
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.values import Array


def point_stress_laws(
    rows: pd.DataFrame, description: Description
) -> tuple[tuple[PointStressLaw, ...], Finding]:
    """A law for each elastic closed form that covers the series, or why there is none.

    A law that campaign.yaml supplies is taken for the first of those models, and nothing is fitted.
    """
    joints = without_scatter_in_balance(joints_of(rows, description.materials))
    is_bond_test = ((rows["role"] == "calibration") & ~rows["substrate"]).to_numpy()
    loads = (rows["force_N"] / rows["width_mm"]).to_numpy()
    if (loads[is_bond_test] <= 0).any() and description.point_stress is None:
        return (), FELL_APART
    used = np.flatnonzero(is_bond_test & (loads > 0))
    nominal = rows["nominal_overlap_mm"].to_numpy()[used]

    laws, missing_inputs = [], []
    for model in CLOSED_FORMS.values():
        if not model.elastic:
            continue
        try:
            lengths = characteristic_lengths(model, pick(joints, used), loads[used])
        except MissingInputError as error:
            missing_inputs.append(error.finding)
            continue
        except NotApplicableError:
            continue
        has_length = np.isfinite(lengths)
        law = PointStressLaw(
            model=model.name,
            status="not identifiable",
            overlaps_mm=tuple(joints.overlap[used][has_length].tolist()),
            lengths_mm=tuple(lengths[has_length].tolist()),
            without_length=int((~has_length).sum()),
        )
        if given := description.point_stress:
            law = replace(law, coefficient=given.coefficient, exponent=given.exponent)
            return (replace(law, status="supplied"),), NOTHING
        laws.append(_fitted(law, nominal[has_length], tested=np.unique(nominal)))
    if laws:
        return tuple(laws), NOTHING
    return (), missing_inputs[0] if missing_inputs else decisive("point-stress-without-model")


def characteristic_lengths(model: Model, joints: Joint, loads: Array) -> Array:
    """How far from the end the shear falls to the strength; NaN where it never crosses it."""
    try:
        model.solve(joints, loads, criteria.at_ends(joints))
    except MissingInputError as error:
        if joints.adhesive.shear_strength is None:  # so that all is asked for at once
            raise MissingInputError([*error.names, "adhesive shear_strength"]) from None
        raise
    joints.require("adhesive.shear_strength")
    if not loads.size:
        return loads

    def excess(length: Array, index: Array) -> Array:
        rows = index.astype(int)
        unsolved, criterion = pick(joints, rows), criteria.point_stress(length)
        stresses = model.solve(unsolved, loads[rows], criterion.points(unsolved))
        return criterion.utilisation(unsolved, stresses) - 1

    root = find_root(excess, (0.0, joints.overlap / 2), args=(np.arange(len(loads)),))
    return np.where(root.success & (root.x > 0), root.x, np.nan)


def _fitted(law: PointStressLaw, nominal: Array, tested: Array) -> PointStressLaw:
    """`nominal` is the overlap of each of the law's lengths; each `tested` one is left out once."""
    if len(np.unique(nominal)) < 2:
        return replace(law, note=decisive("point-stress-needs-overlaps"))
    overlaps, lengths = np.array(law.overlaps_mm), np.array(law.lengths_mm)
    held_out = []
    for overlap in tested:
        others = nominal != overlap
        if len(np.unique(nominal[others])) >= 2:
            coefficient, exponent, _ = _fit_power_law(overlaps[others], lengths[others])
            held_out.append(HeldOutLaw(float(overlap), coefficient, exponent))

    coefficient, exponent, covariance = _fit_power_law(overlaps, lengths)
    law = replace(
        law, status="fitted", coefficient=coefficient, exponent=exponent, held_out=tuple(held_out)
    )
    if covariance is None:
        return replace(law, note=caution("point-stress-without-uncertainty"))
    errors = np.sqrt(np.diag(covariance))
    return replace(
        law,
        coefficient_se=float(coefficient * errors[0]),
        exponent_se=float(errors[1]),
        covariance=tuple(map(tuple, covariance.tolist())),
    )


def _fit_power_law(overlaps: Array, lengths: Array) -> tuple[float, float, Array | None]:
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
