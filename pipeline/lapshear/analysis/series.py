"""A campaign's series: their rows of the specimen table, and those rows as arrays of joints."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lapshear.campaign import Campaign
from lapshear.mechanics.joint import DIMENSIONS, SINGLE_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.model import BALANCE_TOLERANCE


def each_series(campaign: Campaign) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each series' name and its rows that are not excluded, in the table's order."""
    if campaign.specimens.empty:
        return
    included = campaign.specimens[campaign.specimens["included"]]
    for name, rows in included.groupby("series", sort=False):
        yield str(name), rows


def joints_of(
    rows: pd.DataFrame,
    materials: dict[str, Material],
    by: str | None = None,
    temperature_change: float | None = None,
) -> Joint:
    """One joint for each row of a series, or with `by` for each group, from its mean dimensions."""
    sizes = pd.DataFrame({name: rows[f"{name}_mm"] for name in DIMENSIONS})
    if rows["joint"].iloc[0] in SINGLE_KINDS:
        sizes["thickness_2"] = sizes["thickness_2"].fillna(sizes["thickness"])
    sizes = sizes.fillna(sizes.mean()).dropna(axis=1)
    if by is not None:
        sizes = sizes.groupby(rows[by]).mean()
    first = rows.iloc[0]
    adherends_differ = first["adherend_2"] not in ("", first["adherend"])
    return Joint(
        kind=first["joint"],
        gap_filled=bool(first["gap_filled"]),
        temperature_change=temperature_change,
        adhesive=materials.get(first["adhesive"], Material()),
        adherend=materials.get(first["adherend"], Material()),
        adherend_2=materials.get(first["adherend_2"], Material()) if adherends_differ else None,
        **{str(name): sizes[name].to_numpy() for name in sizes},
    )


def without_scatter_in_balance(joints: Joint) -> Joint:
    """Where a series is balanced on average, each of its joints counts as balanced."""
    if joints.thickness is None or joints.kind not in SINGLE_KINDS:
        return joints
    first, second = joints.thickness, joints.second_thickness
    if abs(np.mean(first - second)) > BALANCE_TOLERANCE * np.mean(first + second) / 2:
        return joints
    return joints.changed(thickness=(first + second) / 2, thickness_2=None)


def pick(joints: Joint, index: int | np.ndarray) -> Joint:
    """One joint, or some, of an array of them."""
    return joints.changed(**{name: value[index] for name, value in joints.dimensions.items()})


def round_overlap(value: float) -> float:
    """A length that a lab would cut."""
    step = 5.0 if value > 15 else 2.5 if value > 5 else 0.5
    return float(round(value / step) * step)
