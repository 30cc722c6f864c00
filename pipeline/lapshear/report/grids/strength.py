"""Each level's strength and its allowables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.notation.rounding import rounded
from lapshear.report.grid import (
    Columns,
    Grid,
    allowable,
    grid,
    mean,
    size,
    span,
    table_grid,
    tenths,
    typed,
    whole,
)
from lapshear.wording.grammar import sentences

_PLACE: Columns = {
    "series": ("Series", str),
    "overlap_mm": ("Overlap, mm", size),
    "width_mm": ("Width, mm", size),
}
_ONE_SIZE = 1.01  # nominal sizes within this ratio differ only as they were measured


def place_columns(levels: pd.DataFrame) -> Columns:
    """Those that tell the levels apart."""
    varies = {key: levels[key].max() > _ONE_SIZE * levels[key].min() for key in list(_PLACE)[1:]}
    varies["series"] = levels["series"].nunique() > 1
    return {key: spec for key, spec in _PLACE.items() if varies[key]}


def level_names(rows: pd.DataFrame, levels: pd.DataFrame) -> list[str]:
    """What tells each row's level from the others; "" for the only one."""
    named = "series" in place_columns(levels)
    sized = len(levels.drop_duplicates(list(_PLACE))) > levels["series"].nunique()
    return [
        " at ".join([series] * named + [f"{overlap:g} × {width:g} mm"] * sized)
        for series, overlap, width in rows[list(_PLACE)].to_numpy()
    ]


def with_errors(levels: pd.DataFrame) -> pd.DataFrame:
    """The means beside their standard errors, and the CV and the interval of the stress."""
    tau, sd, root = levels["mean_tau_MPa"], levels["sd_tau_MPa"], np.sqrt(levels["n"].astype(float))
    # A stated mean is shown as it was stated.
    root = root.where(~levels["is_mean"].astype(bool))
    half = (levels["mean_high_N"] - levels["mean_force_N"]) * sd / levels["sd_force_N"]
    return levels.assign(
        force=list(zip(levels["mean_force_N"], levels["sd_force_N"] / root, strict=True)),
        tau=list(zip(tau, sd / root, strict=True)),
        interval=list(zip((tau - half).clip(lower=0), tau + half, strict=True)),
        cv=100 * sd / tau.where(tau > 0),
    )


def _deviation(value: float) -> str:
    return rounded(value, 2)


def strengths(levels: pd.DataFrame, confidence: float, most: int) -> Grid:
    table = with_errors(levels).assign(
        role=levels["role"].where(levels["role"] == "validation", ""),
        n=levels["n"].astype(str).where(~levels["is_mean"] | (levels["n"] > 1), "a mean"),
        fell_apart=levels["fell_apart"].where(levels["fell_apart"] > 0),
    )
    columns: Columns = {
        **place_columns(levels),
        "role": ("Role", str),
        "n": ("n", format),
        "fell_apart": ("Fell apart", whole),
        "force": ("Mean force, N", mean),
        "tau": ("Strength τ, MPa", mean),
        "interval": (f"Its {100 * confidence:g} % interval, MPa", span),
        "sd_tau_MPa": ("SD, MPa", _deviation),
        "cv": ("CV, %", tenths),
        "failure_modes": ("Failure", typed),
    }
    return table_grid(table, columns, most)


@dataclass(frozen=True)
class Allowables:
    """The table refers to the `notes` by number."""

    table: Grid
    notes: list[str]


def allowables(levels: pd.DataFrame, most: int) -> Allowables:
    def marked(column: str, is_estimate: str) -> list[tuple[float, str]]:
        return [(v, "e" * e) for v, e in zip(levels[column], levels[is_estimate], strict=True)]

    notes: dict[str, int] = {}
    references = []
    for own, pooled in levels[["basis_note", "pooled_note"]].head(most).to_numpy():
        texts = [
            *sentences(own.replace("Besides,", "Estimate only:")),
            pooled and f"Pooled value: {pooled}",
        ]
        numbers = [notes.setdefault(text, len(notes) + 1) for text in texts if text]
        references.append(", ".join(map(str, sorted(numbers))))
    if levels["b_basis_N"].isna().all():
        return Allowables(grid([], {}), list(notes))
    table = levels.assign(
        b=marked("b_basis_N", "b_is_estimate"),
        b_stress=marked("b_basis_MPa", "b_is_estimate"),
        modified=marked("b_basis_modified_cv_MPa", "b_is_estimate"),
        pooled=marked("b_basis_pooled_MPa", "pooled_is_estimate"),
        a=marked("a_basis_N", "a_is_estimate"),
        references=references + [""] * (len(levels) - len(references)),
    )
    columns: Columns = {
        **place_columns(levels),
        "b": ("B-basis, N", allowable),
        "b_stress": ("B-basis, MPa", allowable),
        "modified": ("With modified CV, MPa", allowable),
        "pooled": ("Pooled, MPa", allowable),
        "a": ("A-basis, N", allowable),
        "basis_method": ("Method", str),
        "references": ("Notes", str),
    }
    return Allowables(table_grid(table, columns, most), list(notes))
