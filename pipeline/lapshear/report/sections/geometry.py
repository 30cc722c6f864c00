"""The specimens' geometry: a dimensioned drawing of each kind."""

from dataclasses import replace

import pandas as pd

from lapshear.analysis.series import joints_of
from lapshear.campaign import Campaign
from lapshear.mechanics.joint import DIMENSIONS, Joint
from lapshear.mechanics.material import Material
from lapshear.report.drawing import Drawing, drawing_picture
from lapshear.wording import Units
from lapshear.wording.grammar import listing

_MOST_DRAWN, _MOST_NAMED = 3, 2
_SIZES = [f"{name}_mm" for name in DIMENSIONS]


def specimen_drawings(campaign: Campaign, units: Units) -> list[Drawing]:
    kinds = _kinds_of_specimen(campaign.specimens[campaign.specimens["included"]])
    drawings = []
    for rows in kinds[:_MOST_DRAWN]:
        drawing = drawing_picture(_levels_of(rows), units, campaign.description.clamped)
        series = listing([units.name(name) for name in rows["series"].unique()])
        whose = f"The specimens of {series}" if len(kinds) > 1 else "The specimens"
        caption = f"{whose}: {drawing.caption[0].lower()}{drawing.caption[1:]}"
        drawings.append(replace(drawing, caption=caption))
    if len(kinds) > _MOST_DRAWN:
        rest = f" Only the first {_MOST_DRAWN} of {len(kinds)} kinds of specimen are drawn."
        drawings[-1] = replace(drawings[-1], caption=drawings[-1].caption + rest)
    return drawings


def _kinds_of_specimen(specimens: pd.DataFrame) -> list[pd.DataFrame]:
    """The rows of the series that share a drawing: the same joint, with the same dimensions known.

    Overlaps and widths are nominal. A size that was not measured on a specimen is its series' mean.
    """
    rows = specimens.fillna(specimens.groupby("series")[_SIZES].transform("mean")).assign(
        overlap_mm=specimens["nominal_overlap_mm"], width_mm=specimens["nominal_width_mm"]
    )
    keys = [rows["joint"], rows["gap_filled"], *(rows[size].notna() for size in _SIZES)]
    return [alike for _, alike in rows.groupby(keys, sort=False)]


def _levels_of(rows: pd.DataFrame) -> Joint:
    """An array of joints, one for each level, whose materials are named for all the series."""
    joints = joints_of(rows, {}, "level")
    second = rows["adherend_2"].where(rows["adherend_2"] != "", rows["adherend"])
    return joints.changed(
        thickness_2=joints.thickness_2 if rows["thickness_2_mm"].notna().any() else None,
        adhesive=_named_for_all(rows["adhesive"]),
        adherend=_named_for_all(rows["adherend"]),
        adherend_2=_named_for_all(second) if (second != rows["adherend"]).any() else None,
    )


def _named_for_all(names: pd.Series) -> Material:
    """'steel or duralumin', or 'A or 4 others'."""
    named = [name for name in names.unique() if name]
    if len(named) > _MOST_NAMED:
        named = [named[0], f"{len(named) - 1} others"]
    return Material(name=" or ".join(named))
