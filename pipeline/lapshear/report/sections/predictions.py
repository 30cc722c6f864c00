"""Predicted failure loads: the recommended one, the papers' methods, and every method's score."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lapshear.notation.rounding import rounded
from lapshear.report.levels import level_columns, level_names
from lapshear.report.results import Results
from lapshear.report.table import (
    Column,
    Table,
    frame_table,
    interval,
    series_column,
    signed,
    tenths,
    text_column,
    whole,
)
from lapshear.wording import Units
from lapshear.wording.grammar import listing

_CRITERIA = {"point-stress": "point stress", "hill": "Hill"}
# The source papers' criteria, each with the first of these models that covers the joint.
_PAPERS_CRITERIA = ("point-stress", "hill")
_PAPERS_MODELS = ("goland-reissner", "shahin-taheri", "fe", "volkersen")
_LEVEL = ["series", "overlap_mm", "width_mm", "role"]


def section(results: Results, predictions: pd.DataFrame, most: int) -> dict[str, Any] | None:
    """None where there are only the adherend's own limits, which predict no bond."""
    if (predictions["model"] == "adherend").all():
        return None
    scores, units = results.predicted.methods, results.units
    recommended = predictions[predictions["model"] == "recommended"]
    papers = papers_methods(predictions)
    scores = scores[scores["series"].isin(predictions["series"])]
    return {
        "table": _loads(predictions, units, most),
        "has_loads": bool(papers) or not recommended.empty,
        "papers": bool(papers),
        "recommended": "; ".join(recommended["method"].unique()),
        "remarks": _remarks(recommended, units),
        "starred": any(_is_starred(rows).any() for rows in (recommended, *papers.values())),
        "methods": _scores(scores, predictions, units, most),
    }


def at_single_overlaps(results: Results, most: int) -> dict[str, Any] | None:
    """The predictions for series of one overlap, together."""
    studied = results.predictions["series"].isin(list(results.overlap_studies))
    return section(results, results.predictions[~studied], most)


def concern_these_tests(results: Results) -> bool:
    """Whether a prediction at a single overlap says anything of these tests.

    A data sheet's toughness does, but knows nothing of how a joint was treated or aged.
    """
    treated = results.reduced.conditions or results.reduced.effects
    return any(law.is_fitted or not treated for law in results.fits.laws)


def papers_methods(predictions: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of each, by its name."""
    methods = {}
    for criterion in _PAPERS_CRITERIA:
        rows = predictions[predictions["criterion"] == criterion]
        if model := next((m for m in _PAPERS_MODELS if (rows["model"] == m).any()), None):
            methods[f"{model.title()}, {_CRITERIA[criterion]}"] = rows[rows["model"] == model]
    return methods


def _is_starred(predictions: pd.DataFrame) -> pd.Series:
    return predictions["predicted_N"].notna() & predictions["in_range"].eq(False)


def _loads(predictions: pd.DataFrame, units: Units, most: int) -> Table:
    """Errors of calibration and of prediction stand in columns of their own."""
    levels = predictions.drop_duplicates(_LEVEL)[[*_LEVEL, "measured_N"]]

    def at_each_level(method: pd.DataFrame) -> pd.DataFrame:
        rows = levels.merge(method.drop(columns="measured_N"), how="left", on=_LEVEL)
        return rows.assign(load=list(zip(rows["predicted_N"], _is_starred(rows), strict=True)))

    rows = at_each_level(predictions[predictions["model"] == "recommended"])
    papers = {name: at_each_level(one)["load"] for name, one in papers_methods(predictions).items()}
    # A series' only level has set nothing, unless a law was fitted to it.
    has_set_something = rows["series"].duplicated(keep=False) | rows["held_out_N"].notna()
    seen = (rows["error_kind"] == "calibration") & has_set_something
    rows = rows.assign(
        role=rows["role"].where(rows["role"] == "validation", ""),
        interval=list(zip(rows["predicted_low_N"], rows["predicted_high_N"], strict=True)),
        fitted=rows["error_pct"].where(seen),
        unseen=rows["error_pct"].where(~seen),
        **papers,
    )
    columns = {
        **level_columns(levels, units),
        "role": text_column("Role"),
        "measured_N": Column("Test", "N", rounded),
        "load": Column("Predicted", "N", _starred),
        "interval": Column("Its 95 % interval", "N", interval),
        "fitted": Column("Error as fitted", "%", signed),
        "held_out_error_pct": Column("When left out", "%", signed),
        "unseen": Column("Prediction error", "%", signed),
        **{name: Column(name, "N", _starred) for name in papers},
    }
    return frame_table(rows, columns, units, most)


def _starred(cell: tuple[float, bool]) -> str:
    load, out_of_range = cell
    return f"{rounded(load)} *" if out_of_range else rounded(load)


def _remarks(recommended: pd.DataFrame, units: Units) -> list[str]:
    """What governs the recommended prediction at each level, and where it is out of range."""
    levels: dict[str, list[str]] = {}
    names = level_names(recommended, recommended, units)
    for name, row in zip(names, recommended.to_dict("records"), strict=True):
        levels.setdefault(f"Governed by {_governing(row)}", []).append(name)
        if row["caveats"]:
            levels.setdefault(f"* Out of range, as {units.say(row['caveats'])}", []).append(name)
    return [
        f"{text}." if len(where) == len(recommended) else f"{text} ({listing(where)})."
        for text, where in sorted(levels.items(), reverse=True)
    ]


def _governing(row: Mapping[Any, Any]) -> str:
    if row["failure_mode"] and not row["capped"]:
        return row["failure_mode"]
    return f"the {row['governed_by']}, {row['criterion']}"


def _scores(scores: pd.DataFrame, predictions: pd.DataFrame, units: Units, most: int) -> Table:
    keys = ["series", "model", "criterion"]
    outside = (~predictions["in_range"].astype(bool)).groupby([predictions[k] for k in keys]).sum()
    rows = scores[scores["model"] != "recommended"].join(outside.rename("outside"), on=keys)
    names = rows["model"] + " " + rows["criterion"]
    rows = rows.assign(
        name=names.mask(rows["chosen"].astype(bool), names + " (chosen)"),
        outside=rows["outside"].where(rows["outside"] > 0),
    )
    columns = {
        "series": series_column(units),
        "name": text_column("Method"),
        "error_kind": text_column("Error on calibration levels"),
        "mean_abs_error_pct": Column("Mean error", "%", tenths),
        "unsafe_pct": Column("Unsafe", "% of levels", whole),
        "validation_mean_abs_error_pct": Column("Validation error", "%", tenths),
        "validation_unsafe_pct": Column("Unsafe", "% of those", whole),
        "outside": Column("Levels out of range", show=whole),
    }
    if rows["series"].nunique() < 2:
        del columns["series"]
    return frame_table(rows.sort_values(["series", "mean_abs_error_pct"]), columns, units, most)
