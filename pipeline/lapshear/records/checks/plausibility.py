"""Numbers that are in range but hard to believe."""

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.mechanics.joint import BONDS
from lapshear.mechanics.material import Material
from lapshear.records.problems import at_rows, quantity

# Lap-shear strengths run from about 0.3 MPa (tapes) to 60 MPa, so kN read as N gives under 0.07.
_WEAKEST_MPA, _STRONGEST_MPA = 0.07, 100.0
_FORCE = quantity("force_N")


def doubts(table: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    rows = table[table["included"] & ~table["fell_apart"]]
    rows = rows.assign(tau=rows["force_N"] / rows["area_mm2"])
    return [
        *_force_units(rows),
        *_stated_strength(rows),
        *(_materials(rows, materials) if materials else ()),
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


def _stated_strength(rows: pd.DataFrame) -> list[Problem]:
    """Allows 2 % for nominal against measured area, and the stated figure's own rounding."""
    stated = rows["stated_strength_MPa"]
    whole, tenths = (stated.dropna() % 1 == 0).all(), (stated.round(1) - stated).abs().max() < 1e-9
    rounding = 0.5 if whole else 0.05 if tenths else 0.005
    return at_rows(
        rows[(stated - rows["tau"]).abs() > 0.02 * rows["tau"] + rounding],
        "the table's own stress disagrees with force / bond area, which is used",
        "Check the force, the dimensions and their units.",
        lambda row: f"{row['stated_strength_MPa']:.4g} MPa against {row['tau']:.4g} MPa",
    )


def _materials(rows: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    problems = []
    for column in ("adhesive", "adherend", "adherend_2"):
        unknown = rows[~rows[column].isin(["", *materials])].drop_duplicates(column)
        problems += at_rows(
            unknown.assign(name=unknown[column]),
            f"the {column} is not under `materials` in campaign.yaml, so no model can use it",
            f"Add it, or use one of {', '.join(materials)}.",
            lambda row: row["name"],
        )
    strengths = {name: material.tensile_strength or np.nan for name, material in materials.items()}
    first = rows["adherend"].map(strengths).astype(float) * rows["thickness_mm"]
    # The outer parts of a double joint share the load. A strip's base is not loaded through.
    second = rows["adherend_2"].where(rows["adherend_2"] != "", rows["adherend"]).map(strengths)
    second = second.astype(float) * rows["thickness_2_mm"] * rows["joint"].map(BONDS)
    ultimate = np.fmin(first, second.where(rows["joint"] != "bonded-strip")) * rows["width_mm"]
    return problems + at_rows(
        rows[rows["force_N"] > 1.05 * ultimate],
        "the force is above the adherend's ultimate force",
        "Check the force, the thickness and the adherend's tensile_strength.",
        _FORCE,
    )
