"""Predicted failure loads: the recommended one, the papers' methods, and every method's score."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lapshear.notation.rounding import rounded
from lapshear.report.grid import Columns, Grid, signed, span, table_grid, tenths, whole
from lapshear.report.grids.strength import level_names, place_columns
from lapshear.wording.grammar import listing

# The source papers' criteria, each with the first of these models that covers the joint.
_PAPERS_CRITERIA = ("point-stress", "hill")
_PAPERS_MODELS = ("goland-reissner", "shahin-taheri", "fe", "volkersen")
_LEVEL = ["series", "overlap_mm", "width_mm", "role"]


def papers_methods(predictions: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of each, by its name."""
    found = {}
    for criterion in _PAPERS_CRITERIA:
        rows = predictions[predictions["criterion"] == criterion]
        if model := next((m for m in _PAPERS_MODELS if (rows["model"] == m).any()), None):
            found[f"{model} {criterion}"] = rows[rows["model"] == model]
    return found


def loads(predictions: pd.DataFrame, most: int) -> Grid:
    """Errors of calibration and of prediction stand in columns of their own."""
    levels = predictions.drop_duplicates(_LEVEL)[[*_LEVEL, "measured_N"]]

    def beside(rows: pd.DataFrame) -> pd.DataFrame:
        found = levels.merge(rows.drop(columns="measured_N"), how="left", on=_LEVEL)
        marks = (found["caveats"].fillna("") != "").map({True: " *", False: ""})
        return found.assign(load=list(zip(found["predicted_N"], marks, strict=True)))

    table = beside(predictions[predictions["model"] == "recommended"])
    papers = {name: beside(rows)["load"] for name, rows in papers_methods(predictions).items()}
    # A series' only level has set nothing, unless a law was fitted to it.
    has_set = table["series"].duplicated(keep=False) | table["held_out_N"].notna()
    seen = (table["error_kind"] == "calibration") & has_set
    table = table.assign(
        role=table["role"].where(table["role"] == "validation", ""),
        span=list(zip(table["predicted_low_N"], table["predicted_high_N"], strict=True)),
        fitted=table["error_pct"].where(seen),
        unseen=table["error_pct"].where(~seen),
        **papers,
    )
    columns: Columns = {
        **place_columns(levels),
        "role": ("Role", str),
        "measured_N": ("Test, N", rounded),
        "load": ("Predicted, N", _marked),
        "span": ("Its 95 % interval, N", span),
        "fitted": ("Error as fitted, %", signed),
        "held_out_error_pct": ("When left out, %", signed),
        "unseen": ("Prediction error, %", signed),
        **{name: (f"{name}, N", _marked) for name in papers},
    }
    return table_grid(table, columns, most)


def _marked(cell: tuple[float, str]) -> str:
    return rounded(cell[0]) + cell[1]


def remarks(predictions: pd.DataFrame) -> list[str]:
    """What governs the recommended prediction at each level, and where it is out of range."""
    own = predictions[predictions["model"] == "recommended"]
    places: dict[str, list[str]] = {}
    for name, row in zip(level_names(own, own), own.to_dict("records"), strict=True):
        places.setdefault(f"Governed by {_governing(row)}", []).append(name)
        if row["caveats"]:
            places.setdefault(f"* Out of range, as {row['caveats']}", []).append(name)
    return [
        f"{text}." if len(names) == len(own) else f"{text} ({listing(names)})."
        for text, names in sorted(places.items(), reverse=True)
    ]


def _governing(row: Mapping[Any, Any]) -> str:
    capped = not row["method"].endswith(row["criterion"])
    if row["failure_mode"] and not capped:
        return row["failure_mode"]
    return f"the {row['governed_by']}, {row['criterion']}"


def methods(scores: pd.DataFrame, predictions: pd.DataFrame, most: int) -> Grid:
    keys = ["series", "model", "criterion"]
    outside = (~predictions["in_range"].astype(bool)).groupby([predictions[k] for k in keys]).sum()
    table = scores[scores["model"] != "recommended"].join(outside.rename("outside"), on=keys)
    table = table.assign(
        name=table["model"]
        + " "
        + table["criterion"]
        + table["chosen"].map({True: " (chosen)", False: ""}),
        outside=table["outside"].where(table["outside"] > 0),
        series=table["series"] if table["series"].nunique() > 1 else "",
    )
    columns: Columns = {
        "series": ("Series", str),
        "name": ("Method", str),
        "error_kind": ("Error on calibration levels", str),
        "mean_abs_error_pct": ("Mean error, %", tenths),
        "unsafe_pct": ("Unsafe, % of levels", whole),
        "validation_mean_abs_error_pct": ("Validation error, %", tenths),
        "validation_unsafe_pct": ("Unsafe, % of those", whole),
        "outside": ("Levels out of range", whole),
    }
    return table_grid(table.sort_values(["series", "mean_abs_error_pct"]), columns, most)
