"""A series' rows of predictions.csv and methods.csv."""

import numpy as np
import pandas as pd

from lapshear.analysis.prediction.measured import MeasuredLevels
from lapshear.analysis.prediction.methods import Method
from lapshear.analysis.prediction.recommended import RECOMMENDED, RecommendedPrediction
from lapshear.mechanics.values import Array

METHOD_COLUMNS = (
    "series",
    "model",
    "criterion",
    "chosen",
    "error_kind",
    "levels",
    "mean_abs_error_pct",
    "unsafe_pct",
    "validation_levels",
    "validation_mean_abs_error_pct",
    "validation_unsafe_pct",
)
# How a method's error on the calibration levels is found, by the origin of its law.
_ERROR_KINDS = {"fitted": "leave-one-overlap-out", "supplied": "supplied law", "": "plain"}


def predictions_table(
    level_rows: pd.DataFrame,
    levels: MeasuredLevels,
    methods: list[Method],
    recommended: RecommendedPrediction | None,
) -> pd.DataFrame:
    """A row for each method and level, the recommended prediction first."""
    tables = [_predictions(level_rows, levels, method) for method in methods]
    if recommended is not None:
        first = _predictions(level_rows, levels, recommended.prediction).assign(
            method=recommended.chosen.name,
            governed_by=recommended.parts,
            criterion=recommended.criteria,
            capped=recommended.is_capped,
        )
        tables.insert(0, first)
    return pd.concat(tables) if tables else pd.DataFrame()


def methods_table(
    series: str,
    levels: MeasuredLevels,
    methods: list[Method],
    recommended: RecommendedPrediction | None,
) -> pd.DataFrame:
    """A row of errors for each method, the recommended prediction first."""
    best = recommended.chosen if recommended and recommended.is_best else None
    rows = [_errors(method, levels, chosen=method is best) for method in methods]
    if recommended is not None:
        rows.insert(0, _errors(recommended.prediction, levels, chosen=False) | {"criterion": ""})
    return pd.DataFrame(rows).assign(series=series)


def _predictions(level_rows: pd.DataFrame, levels: MeasuredLevels, method: Method) -> pd.DataFrame:
    width = levels.joints.width
    measured = level_rows["mean_force_N"].to_numpy()
    broke_at = np.where(measured > 0, measured, np.nan)
    predicted = method.loads * width
    held_out = np.full(len(level_rows), np.nan)
    if method.held_out is not None:
        held_out = np.where(levels.is_calibration, method.held_out * width, np.nan)
    low, high = method.interval or (np.nan, np.nan)
    return level_rows[["series", "overlap_mm", "width_mm", "role", "provenance"]].assign(
        model=method.model,
        criterion=method.criterion,
        measured_N=measured,
        predicted_N=predicted,
        error_pct=100 * (predicted / broke_at - 1),
        error_kind=_error_kinds(method, levels),
        held_out_N=held_out,
        held_out_error_pct=100 * (held_out / broke_at - 1),
        governed_by=method.failing_parts,
        method=method.name,
        in_range=~method.caveats.astype(bool),
        caveats=method.caveats,
        predicted_low_N=low * width,
        predicted_high_N=high * width,
        failure_mode="" if method.modes is None else method.modes,
        capped=False,
    )


def _error_kinds(method: Method, levels: MeasuredLevels) -> np.ndarray:
    """What each level's error says of the method."""
    is_recommended = method.model == RECOMMENDED
    # These levels set the law, or chose the method; a supplied law may have been set by them too.
    seen = levels.is_calibration & (bool(method.law) or is_recommended)
    kinds = np.where(seen, "calibration", "prediction")
    if method.part == "adhesive" and not is_recommended and levels.loads.all():
        # Where the adherend broke first, the bond would have carried more.
        return np.where(np.isnan(levels.bond_loads), "test is a lower bound", kinds)
    return kinds


def _errors(method: Method, levels: MeasuredLevels, chosen: bool) -> dict[str, object]:
    validation = _summary(levels.errors_pct(method.loads, calibration=False))
    return {
        "model": method.model,
        "criterion": method.criterion,
        "chosen": chosen,
        "error_kind": _ERROR_KINDS[method.law],
        **_summary(levels.errors_pct(method.unseen_loads, calibration=True)),
        **{f"validation_{name}": value for name, value in validation.items()},
    }


def _summary(errors: Array) -> dict[str, float]:
    if not errors.size or np.isnan(errors).any():
        return {"levels": 0, "mean_abs_error_pct": np.nan, "unsafe_pct": np.nan}
    return {
        "levels": errors.size,
        "mean_abs_error_pct": float(np.abs(errors).mean()),
        "unsafe_pct": float(100 * np.mean(errors > 0)),
    }
