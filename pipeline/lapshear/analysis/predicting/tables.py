"""A series' rows of predictions.csv and methods.csv."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.analysis.predicting.judging import Evidence, ceilings, choose
from lapshear.analysis.predicting.methods import Method
from lapshear.mechanics.joint import Array, Joint

PREDICTION_COLUMNS = (
    *("series", "overlap_mm", "width_mm", "role", "model", "criterion", "measured_N"),
    *("predicted_N", "error_pct", "error_kind", "held_out_N", "held_out_error_pct"),
    *("governed_by", "method", "in_range", "caveats", "provenance"),
)
METHOD_COLUMNS = (
    *("series", "model", "criterion", "chosen", "error_kind", "levels", "mean_abs_error_pct"),
    *("unsafe_pct", "validation_levels", "validation_mean_abs_error_pct", "validation_unsafe_pct"),
)


def tabulate(
    levels: pd.DataFrame, joints: Joint, methods: list[Method], evidence: Evidence
) -> tuple[pd.DataFrame, pd.DataFrame]:
    chosen = choose(methods, evidence)
    rows = [_predictions(levels, joints, method, evidence) for method in methods]
    scores = [_scores(method, evidence, method is chosen) for method in methods]
    if chosen is not None:
        capped, governing = _capped(chosen, joints)
        names = {"method": f"{chosen.model} {chosen.criterion}", **governing}
        rows.insert(0, _predictions(levels, joints, capped, evidence).assign(**names))
        scores.insert(0, _scores(capped, evidence, False))
    return pd.concat(rows), pd.DataFrame(scores).assign(series=levels["series"].iloc[0])


def _capped(chosen: Method, joints: Joint) -> tuple[Method, dict[str, np.ndarray]]:
    """The chosen method under its ceilings, and what governs each level."""
    options = [(chosen.part, chosen.criterion, chosen.loads), *ceilings(joints)]
    parts, names, loads = (np.array(column) for column in zip(*options, strict=True))
    governing, caveats = loads.argmin(axis=0), chosen.caveats
    if chosen.bound:
        caveats = np.full(len(caveats), "an upper bound: no stress model could run", dtype=object)
    caveats = np.array([c.replace("the load is", "the uncapped load is") for c in caveats], object)
    if "adherend" not in parts:
        unchecked = "the adherend's strength is not known, so it is not checked"
        caveats = np.array([f"{old}; {unchecked}".removeprefix("; ") for old in caveats], object)
    capped = replace(
        chosen,
        model="recommended",
        loads=loads.min(axis=0),
        held_out=None if chosen.held_out is None else np.minimum(chosen.held_out, loads[1:].min(0)),
        caveats=caveats,
    )
    return capped, {"governed_by": parts[governing], "criterion": names[governing]}


def _predictions(
    levels: pd.DataFrame, joints: Joint, method: Method, evidence: Evidence
) -> pd.DataFrame:
    measured, predicted = levels["mean_force_N"].to_numpy(), method.loads * joints.width
    held_out = np.full(len(levels), np.nan)
    if method.held_out is not None:
        held_out = np.where(evidence.calibration, method.held_out * joints.width, np.nan)
    # These levels set the law, or chose the method; a supplied law may have been set by them too.
    seen = evidence.calibration & (bool(method.law) or method.model == "recommended")
    kind = np.where(seen, "calibration", "prediction")
    bond = method.part == "adhesive" and method.model != "recommended"
    return levels[["series", "overlap_mm", "width_mm", "role", "provenance"]].assign(
        model=method.model,
        criterion=method.criterion,
        measured_N=measured,
        predicted_N=predicted,
        error_pct=100 * (predicted / measured - 1),
        error_kind=np.where(np.isnan(evidence.bond_loads) & bond, "test is a lower bound", kind),
        held_out_N=held_out,
        held_out_error_pct=100 * (held_out / measured - 1),
        governed_by=method.part,
        method=f"{method.model} {method.criterion}",
        in_range=method.caveats == "",
        caveats=method.caveats,
    )


def _summary(errors: Array) -> tuple[int, float, float]:
    if not errors.size or np.isnan(errors).any():
        return 0, np.nan, np.nan
    return errors.size, float(np.abs(errors).mean()), float(100 * np.mean(errors > 0))


def _scores(method: Method, evidence: Evidence, chosen: bool) -> dict[str, object]:
    kind = {"fitted": "leave-one-overlap-out", "supplied": "supplied law", "": "plain"}[method.law]
    values = (
        *(method.model, "" if method.model == "recommended" else method.criterion, chosen, kind),
        *_summary(evidence.unseen_errors(method)),
        *_summary(evidence.errors(method.loads, calibration=False)),
    )
    return dict(zip(METHOD_COLUMNS[1:], values, strict=True))
