"""What is in range but hard to believe: forces, dimensions, and specimens entered twice."""

from operator import itemgetter

import numpy as np
import pandas as pd

from lapshear.campaign import Campaign
from lapshear.errors import Problem
from lapshear.findings import caution
from lapshear.mechanics.joint import BONDS
from lapshear.mechanics.material import Material
from lapshear.notation.header_units import split_heading
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows, plain_name, with_unit
from lapshear.records.series.nominal_sizes import stated_nominal

# Lap-shear strengths run from about 0.3 MPa (tapes) to 60 MPa, so kN read as N gives under 0.07.
_WEAKEST_MPA = 0.07
_STRONGEST_MPA = 100.0
# A force this many times off its series gets a warning, and this many an error.
_FAR_OFF = 5
_IN_ANOTHER_UNIT = 200
_FORCE = with_unit("force_N")
# A column, its kind of group, and the deviation within one (mm, share) above which that is doubted.
_USUAL_SCATTER = (
    ("overlap_mm", "level", 0.5, 0.03),
    ("width_mm", "level", 0.5, 0.03),
    ("thickness_mm", "series", 0.02, 0.03),
    ("bondline_mm", "series", 0.03, 0.18),
)
# A measured size is far from its nominal one past this many of those deviations.
_FAR_FROM_NOMINAL = 5
_USUAL_MM = {
    "overlap_mm": (1.5, 1500),
    "width_mm": (3, 1500),
    "thickness_mm": (0.1, 60),
    "thickness_2_mm": (0.1, 60),
    "bondline_mm": (0.01, 12),
}
# A value is lone with no other within this ratio,
_NEIGHBOUR = 1.12
# and suspect where at most this share of the rows are alone in their level.
_FEW_LONE = 0.25


def dimension_doubts(table: pd.DataFrame, has_sizes: bool) -> list[Problem]:
    rows = table[table["included"]]
    problems = []
    for column, group, least, share in _USUAL_SCATTER:
        problems += _scattered(rows, column, group, least, share)
    problems += _empty_dimensions(rows)
    for column in _USUAL_MM:
        if has_sizes or column not in ("overlap_mm", "width_mm"):
            problems += _mistyped(rows, column)
    return problems


def force_doubts(campaign: Campaign) -> list[Problem]:
    table, materials = campaign.specimens, campaign.description.materials
    rows = table[table["included"] & ~table["fell_apart"]]
    rows = rows.assign(tau=rows["force_N"] / rows["area_mm2"])
    if campaign.measured:
        return _without_sizes(rows, campaign.measured)
    header = campaign.headers.get("force_N") or campaign.headers.get("stated_strength_MPa", "")
    has_other_unit = split_heading(header).unit_text not in ("", "N")
    problems = _force_units(rows, has_other_unit) + _stated_strength(rows)
    if materials:
        problems += _unknown_materials(rows, materials) + _beyond_the_adherend(rows, materials)
    return problems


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


def _force_units(rows: pd.DataFrame, has_other_unit: bool) -> list[Problem]:
    """A row a thousand times off its series is an error; a whole series that is odd, a warning."""
    ratio = _against_series(rows)
    low, high = ratio < 1 / _IN_ANOTHER_UNIT, ratio > _IN_ANOTHER_UNIT
    rest = rows[~low & ~high]
    far = ~ratio[rest.index].between(1 / _FAR_OFF, _FAR_OFF)
    weak = rest[~far & (rest["tau"] < _WEAKEST_MPA)].drop_duplicates("series")
    strong = rest[rest["tau"] > _STRONGEST_MPA]
    remedy = "Correct it, write its unit in the cell, or give a reason in an `exclude` column."
    like_kn = (
        "forces look like kN, read as N",
        "If so, put the unit in the header, such as force_kN.",
    )
    too_weak = "the strength is under any adhesive's", "Check the header's unit, and the sizes."
    return [
        *at_rows(rows[low], "force looks like kN among forces in N", remedy, _FORCE, "error"),
        *at_rows(rows[high], "force is far above the rest of its series", remedy, _FORCE, "error"),
        *at_rows(rest[far], caution("force-far-off-series", times=_FAR_OFF), remedy, _strength),
        *at_rows(weak, *(too_weak if has_other_unit else like_kn), _strength),
        *at_rows(strong, "the strength is beyond any adhesive's", "Check the units.", _strength),
    ]


def _without_sizes(rows: pd.DataFrame, unit: str) -> list[Problem]:
    """The same doubts, as far as one column can raise them."""

    def value(row: dict[str, float]) -> str:
        return f"{row['force_N']:g} {unit}"

    ratio = rows["force_N"] / rows["force_N"].groupby(rows["series"]).transform("median")
    far = ~ratio.between(1 / _FAR_OFF, _FAR_OFF)
    remedy = "Correct it, or give a reason in an `exclude` column."
    problems = at_rows(rows[far], "this value is far off the rest of its series", remedy, value)
    if unit == "MPa":
        strong = rows[~far & (rows["tau"] > _STRONGEST_MPA)].drop_duplicates("series")
        problems += at_rows(
            strong, "the strength is beyond any adhesive's", "Check its unit.", value
        )
    return problems


def _strength(row: dict[str, float]) -> str:
    size = f"{row['overlap_mm']:g} × {row['width_mm']:g} mm"
    return f"{row['force_N']:.7g} N on {size}, {row['tau']:.3g} MPa"


def _stated_strength(rows: pd.DataFrame) -> list[Problem]:
    """Allows 2 % for nominal against measured area, and the stated figure's own rounding."""
    stated = rows["stated_strength_MPa"]
    if (stated.dropna() % 1 == 0).all():
        rounding = 0.5
    elif (stated.round(1) - stated).abs().max() < 1e-9:
        rounding = 0.05
    else:
        rounding = 0.005
    return at_rows(
        rows[(stated - rows["tau"]).abs() > 0.02 * rows["tau"] + rounding],
        "the table's own stress disagrees with force / bond area, which is used",
        "Check the force, the dimensions and their units.",
        lambda row: f"{row['stated_strength_MPa']:.4g} MPa against {row['tau']:.4g} MPa",
    )


def _unknown_materials(rows: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    problems = []
    for column in ("adhesive", "adherend", "adherend_2"):
        unknown = rows[~rows[column].isin(["", *materials])].drop_duplicates(column)
        problems += at_rows(
            unknown,
            f"the {column} is not under `materials` in campaign.yaml, so no model can use it",
            f"Add it, or use one of {', '.join(materials)}.",
            itemgetter(column),
        )
    return problems


def _beyond_the_adherend(rows: pd.DataFrame, materials: dict[str, Material]) -> list[Problem]:
    strengths = {name: material.tensile_strength or np.nan for name, material in materials.items()}
    first = rows["adherend"].map(strengths).astype(float) * rows["thickness_mm"]
    # The outer parts of a double joint share the load. A strip's base is not loaded through.
    second = rows["adherend_2"].where(rows["adherend_2"] != "", rows["adherend"]).map(strengths)
    second = second.astype(float) * rows["thickness_2_mm"] * rows["joint"].map(BONDS)
    ultimate = np.fmin(first, second.where(rows["joint"] != "bonded-strip")) * rows["width_mm"]
    return at_rows(
        rows[rows["force_N"] > 1.05 * ultimate],
        "the force is above the adherend's ultimate force",
        "Check the force, the thickness and the adherend's tensile_strength.",
        _FORCE,
    )


def _empty_dimensions(rows: pd.DataFrame) -> list[Problem]:
    problems = []
    for column in ("thickness_mm", "bondline_mm", "free_length_mm", "gap_mm"):
        given = rows[column].notna()
        problems += at_rows(
            rows[~given & given.groupby(rows["series"]).transform("any")],
            f"{plain_name(column)} is empty, though other rows of the series give it",
            "Fill it in; until then the stress models use the series' mean.",
        )
    return problems


def _scattered(
    rows: pd.DataFrame, column: str, group: str, least: float, share: float
) -> list[Problem]:
    """Groups that may hold more than one size, and rows that are far from their nominal one."""
    name = plain_name(column)
    nominal = stated_nominal(rows, column)
    if rows[column].nunique() < 2 and nominal.isna().all():
        return []
    values = rows[column].where(nominal.isna()).groupby(rows[group])
    wide = values.transform("std") > np.maximum(least, share * values.transform("mean"))
    ranges = rows.assign(min=values.transform("min"), max=values.transform("max"))
    problems = at_rows(
        ranges[wide].drop_duplicates(group),
        f"the values of {name} in this row's {group} differ widely",
        f"They count as one size; if they are not, add a column 'Nominal {name} (mm)'.",
        lambda row: f"{row['min']:g} to {row['max']:g} mm",
    )
    usual = np.maximum(least, share * np.minimum(rows[column], nominal))
    far = (rows[column] - nominal).abs() > _FAR_FROM_NOMINAL * usual
    return problems + at_rows(
        rows.assign(nominal=nominal)[far],
        f"{name} is far from the nominal one that the row is grouped by",
        "Check both.",
        lambda row: f"{row[column]:g} mm against {row['nominal']:g} mm",
    )


def _mistyped(rows: pd.DataFrame, column: str) -> list[Problem]:
    if column == "thickness_2_mm":
        rows = rows[rows["joint"] != "bonded-strip"]  # its base may be a beam or a block
    if rows[column].nunique() < 2 and rows[column].dropna().between(*_USUAL_MM[column]).all():
        return []
    rows = rows[rows[column].notna()]
    name = plain_name(column)
    unusual = ~rows[column].between(*_USUAL_MM[column])
    problems = at_rows(
        rows[unusual].drop_duplicates(column),
        f"{name} is unusual for a specimen",
        "Check its unit.",
        with_unit(column),
    )
    return problems + at_rows(
        rows[_strays(rows, column) & ~unusual],
        f"{name} is unlike any other row's, and may be mistyped",
        "Check it; the row is in a group of its own.",
        with_unit(column),
    )


def _strays(rows: pd.DataFrame, column: str) -> pd.Series:
    """Values far from all others and alone in their level, where most rows have replicates."""
    values = rows[column]
    ordered = np.sort(values.to_numpy())
    above, below = (np.searchsorted(ordered, values * r) for r in (_NEIGHBOUR, 1 / _NEIGHBOUR))
    alone = rows.groupby("level")["level"].transform("size") == 1
    if len(rows) < 4 or alone.mean() > _FEW_LONE:
        return pd.Series(False, rows.index)
    stray = alone & (above - below == 1) & ~rows["is_mean"]
    if column == "bondline_mm":
        stray &= np.abs(np.log(values / values.median())) > np.log(3)
    return stray


def repeated_identifiers(table: pd.DataFrame, kinds: dict[Column, ColumnKind]) -> list[Problem]:
    """Errors for identifiers that repeat within a series.

    Numbering may restart in each level, batch or panel. That shows as most of a series' identifiers
    repeating; a stray repeat is an error.
    """
    rows = table[table["included"]]
    in_series = ["series", "specimen"]
    restarts = (
        rows.duplicated(in_series, keep=False).groupby(rows["series"]).transform("mean") > 0.5
    )
    places = [
        column.key
        for column, kind in kinds.items()
        if kind in (ColumnKind.PANEL, ColumnKind.BLOCK, ColumnKind.POSITION)
    ]
    repeated = rows.duplicated([*in_series, "level", "batch", *places])
    repeated |= rows.duplicated(in_series) & ~restarts
    return at_rows(
        rows[repeated],
        "the specimen identifier is repeated in its series",
        "Rename or exclude one of the rows, or add the column that tells them apart.",
        lambda row: row["specimen"],
        "error",
    )
