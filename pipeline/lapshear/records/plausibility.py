"""Numbers that are in range but hard to believe."""

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.mechanics.joint import Material
from lapshear.records.rows import at_rows, plain_name, quantity

# Lap-shear strengths run from about 0.3 MPa (tapes) to 60 MPa, so kN read as N gives under 0.07.
_WEAKEST_MPA, _STRONGEST_MPA = 0.07, 100.0
_USUAL_MM = {
    "overlap_mm": (1.5, 1500),
    "width_mm": (3, 1500),
    "thickness_mm": (0.1, 60),
    "thickness_2_mm": (0.1, 60),
    "bondline_mm": (0.01, 12),
}
_FORCE = quantity("force_N")


def doubts(table: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    rows = table[table["included"]]
    rows = rows.assign(tau=rows["force_N"] / (rows["overlap_mm"] * rows["width_mm"]))
    return [
        *_force_units(rows),
        *(problem for column in _USUAL_MM for problem in _mistyped(rows, column)),
        *_stated_strength(rows),
        *_materials(rows, materials),
    ]


def _against_series(rows: pd.DataFrame) -> pd.Series:
    """Each force over the nearest one that its series makes likely; 1 where it is likely itself.

    With the overlap, a load may stay level or grow in proportion, or do anything between.
    """
    believable = rows["tau"].between(_WEAKEST_MPA, _STRONGEST_MPA)
    ratios = []
    for value in (rows["tau"], rows["force_N"] / rows["width_mm"]):
        typical = value.where(believable).groupby(rows["series"]).transform("median")
        ratios.append(value / typical.fillna(value.groupby(rows["series"]).transform("median")))
    return pd.Series(1.0, rows.index).clip(np.fmin(*ratios), np.fmax(*ratios))


def _force_units(rows: pd.DataFrame) -> list[Problem]:
    """A row a thousand times off its series is an error; a whole series that is odd, a warning."""
    ratio = _against_series(rows)
    low, high = ratio < 1 / 200, ratio > 200
    remedy = "Correct it, write its unit in the cell, or give a reason in an `exclude` column."
    rest = rows[~low & ~high]
    far = ~ratio[rest.index].between(1 / 5, 5)
    weak, strong = rest[~far & (rest["tau"] < _WEAKEST_MPA)], rest[rest["tau"] > _STRONGEST_MPA]
    unit = "If so, put the unit in the header, such as force_kN."
    return [
        *at_rows(rows[low], "force looks like kN among forces in N", remedy, _FORCE, "error"),
        *at_rows(rows[high], "force is far above the rest of its series", remedy, _FORCE, "error"),
        *at_rows(rest[far], "force is over 5 times off the rest of its series", remedy, _strength),
        *at_rows(weak.drop_duplicates("series"), "forces look like kN, read as N", unit, _strength),
        *at_rows(strong, "the strength is beyond any adhesive's", "Check the units.", _strength),
    ]


def _strength(row: dict[str, float]) -> str:
    return f"{_FORCE(row)} on {row['overlap_mm']:g} × {row['width_mm']:g} mm, {row['tau']:.3g} MPa"


def _mistyped(rows: pd.DataFrame, column: str) -> list[Problem]:
    values, name = rows[column].dropna(), plain_name(column)
    unusual = ~values.between(*_USUAL_MM[column])
    # A lone value, far from all others, where the others come in groups.
    ordered = np.sort(values.to_numpy())
    neighbours = np.searchsorted(ordered, values * 1.12) - np.searchsorted(ordered, values / 1.12)
    lone = neighbours == 1
    stray = lone & (len(values) >= 4 and lone.mean() <= 0.25) & ~rows["is_mean"][values.index]
    if column == "bondline_mm" and len(values):
        stray &= np.abs(np.log(values / values.median())) > np.log(3)
    odd = rows.loc[values.index[unusual]].drop_duplicates(column)
    return [
        *at_rows(odd, f"{name} is unusual for a specimen", "Check its unit.", quantity(column)),
        *at_rows(
            rows.loc[values.index[stray & ~unusual]],
            f"{name} is unlike any other row's, and may be mistyped",
            "Check it; the row is in a group of its own.",
            quantity(column),
        ),
    ]


def _stated_strength(rows: pd.DataFrame) -> list[Problem]:
    """Allows 2 % for nominal against measured area, and the stated figure's own rounding."""
    stated = rows["stated_strength_MPa"]
    whole, tenths = (stated.dropna() % 1 == 0).all(), (stated.round(1) - stated).abs().max() < 1e-9
    rounding = 0.5 if whole else 0.05 if tenths else 0.005
    return at_rows(
        rows[(stated - rows["tau"]).abs() > 0.02 * rows["tau"] + rounding],
        "the table's own stress disagrees with force / (overlap × width), which is used",
        "Check the force, the dimensions and their units.",
        lambda row: f"{row['stated_strength_MPa']:.4g} MPa against {row['tau']:.4g} MPa",
    )


def _materials(rows: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    problems = []
    for column in ("adhesive", "adherend", "adherend_2") if materials else ():
        unknown = rows[~rows[column].isin(["", *materials])].drop_duplicates(column)
        problems += at_rows(
            unknown.assign(name=unknown[column]),
            f"the {column} is not under `materials` in campaign.yaml, so no model can use it",
            f"Add it, or use one of {', '.join(materials)}.",
            lambda row: row["name"],
        )
    strengths = {name: material.tensile_strength or np.nan for name, material in materials.items()}
    ultimate = rows["adherend"].map(strengths) * rows["thickness_mm"] * rows["width_mm"]
    return problems + at_rows(
        rows[rows["force_N"] > 1.05 * ultimate.astype(float)],
        "the force is above the adherend's ultimate force",
        "Check the force, the thickness and the adherend's tensile_strength.",
        _FORCE,
    )
