"""A series' rows of predictions.csv and methods.csv."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lapshear.analysis.prediction.judging import Choice, Evidence, ceilings, interval_of
from lapshear.analysis.prediction.methods import Method
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array

PREDICTION_COLUMNS = (
    *("series", "overlap_mm", "width_mm", "role", "model", "criterion", "measured_N"),
    *("predicted_N", "error_pct", "error_kind", "held_out_N", "held_out_error_pct"),
    *("governed_by", "method", "in_range", "caveats", "provenance"),
    *("predicted_low_N", "predicted_high_N", "failure_mode"),
)
METHOD_COLUMNS = (
    *("series", "model", "criterion", "chosen", "error_kind", "levels", "mean_abs_error_pct"),
    *("unsafe_pct", "validation_levels", "validation_mean_abs_error_pct", "validation_unsafe_pct"),
)


def tabulate(
    levels: pd.DataFrame,
    joints: Joint,
    methods: list[Method],
    choice: Choice | None,
    evidence: Evidence,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    best = choice.method if choice and choice.is_best else None
    rows = [_predictions(levels, joints, method, evidence) for method in methods]
    scores = [_scores(method, evidence, method is best) for method in methods]
    if choice is not None:
        chosen = replace(choice.method, interval=interval_of(choice.method, evidence))
        capped, governing = _capped(chosen, joints)
        capped = replace(capped, caveats=_with(capped.caveats, choice.caveat))
        names = {"method": f"{chosen.model} {chosen.criterion}", **governing}
        rows.insert(0, _predictions(levels, joints, capped, evidence).assign(**names))
        scores.insert(0, _scores(capped, evidence, False))
    return pd.concat(rows), pd.DataFrame(scores).assign(series=levels["series"].iloc[0])


def _with(caveats: np.ndarray, more: str) -> np.ndarray:
    return np.array(["; ".join(filter(None, (old, more))) for old in caveats], dtype=object)


def _capped(chosen: Method, joints: Joint) -> tuple[Method, dict[str, np.ndarray]]:
    """The chosen method under its ceilings, and what governs each level."""
    options = [(chosen.part, chosen.criterion, chosen.loads), *ceilings(joints)]
    parts, names, loads = (np.array(column) for column in zip(*options, strict=True))
    governing, caveats = loads.argmin(axis=0), chosen.caveats
    if chosen.bound:
        caveats = np.full(len(caveats), "an upper bound: no stress model could run", dtype=object)
    caveats = np.array([c.replace("the load is", "the uncapped load is") for c in caveats], object)
    if "adherend" not in parts:
        caveats = _with(caveats, "the adherend's strength is not known, so it is not checked")
    least, ceiling = loads.min(axis=0), loads[1:].min(axis=0, initial=np.inf)
    kept = least / chosen.loads
    capped = replace(
        chosen,
        model="recommended",
        loads=least,
        held_out=None if chosen.held_out is None else np.minimum(chosen.held_out, ceiling),
        caveats=caveats,
        interval=chosen.interval and (kept * chosen.interval[0], kept * chosen.interval[1]),
    )
    governed_by = np.where(governing == 0, _governing_part(chosen), parts[governing])
    return capped, {"governed_by": governed_by, "criterion": names[governing]}


def _governing_part(method: Method) -> np.ndarray | str:
    if method.modes is None:
        return method.part
    return np.where([mode.startswith("adherend") for mode in method.modes], "adherend", method.part)


def _predictions(
    levels: pd.DataFrame, joints: Joint, method: Method, evidence: Evidence
) -> pd.DataFrame:
    measured, predicted = levels["mean_force_N"].to_numpy(), method.loads * joints.width
    held_out = np.full(len(levels), np.nan)
    low, high = method.interval or (np.nan, np.nan)
    broke_at = np.where(measured > 0, measured, np.nan)
    if method.held_out is not None:
        held_out = np.where(evidence.calibration, method.held_out * joints.width, np.nan)
    # These levels set the law, or chose the method; a supplied law may have been set by them too.
    seen = evidence.calibration & (bool(method.law) or method.model == "recommended")
    kind = np.where(seen, "calibration", "prediction")
    bond = method.part == "adhesive" and method.model != "recommended" and measured.all()
    return levels[["series", "overlap_mm", "width_mm", "role", "provenance"]].assign(
        model=method.model,
        criterion=method.criterion,
        measured_N=measured,
        predicted_N=predicted,
        error_pct=100 * (predicted / broke_at - 1),
        error_kind=np.where(np.isnan(evidence.bond_loads) & bond, "test is a lower bound", kind),
        held_out_N=held_out,
        held_out_error_pct=100 * (held_out / broke_at - 1),
        governed_by=_governing_part(method),
        method=f"{method.model} {method.criterion}",
        in_range=method.caveats == "",
        caveats=method.caveats,
        predicted_low_N=low * joints.width,
        predicted_high_N=high * joints.width,
        failure_mode="" if method.modes is None else method.modes,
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
