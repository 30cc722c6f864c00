"""A joint as a grid of eight-node quadrilaterals.

x is 0 where the first adherend enters the overlap, and that adherend lies on top. Of a strap joint
only the half up to the middle of the gap is meshed.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lapshear.fem.grading import grade
from lapshear.fem.options import FeOptions
from lapshear.fem.shapes import NODES, Indices
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array


class Part(IntEnum):
    """What an element is made of. SECOND is the second adherend or the strap."""

    FIRST = 0
    SECOND = 1
    ADHESIVE = 2
    FILLER = 3


@dataclass(frozen=True)
class Mesh:
    """Nodes are numbered upwards, column after column, which keeps the stiffness in a narrow band.

    Elements are sorted by part. `cells` (columns, rows) holds their numbers, or -1 where there is
    no material, and the slices select from it. Interface elements have no mid-height nodes: -1.
    """

    nodes: Array
    elements: Indices
    part: Indices
    cells: Indices
    overlap_columns: slice
    second_rows: slice
    adhesive_rows: slice
    first_rows: slice

    def span(self, part: Part) -> slice:
        """The elements of one part."""
        return slice(*np.searchsorted(self.part, [part, part + 1]))

    def edges(self, cells: Indices, side: list[int]) -> Indices:
        """The three nodes on one side of each of these cells that holds an element."""
        return self.elements[cells[cells >= 0]][:, side]


def bond_rise(joint: Joint) -> float:
    """How far a tapered joint's bondline climbs along the overlap.

    The thinner part is tapered on its bonded face alone; a thicker one loses the rest on its back.
    """
    if joint.tip_thickness is None:
        return 0.0
    return min(joint.thickness, joint.second_thickness) - joint.tip_thickness


def build_mesh(joint: Joint, options: FeOptions) -> Mesh:
    grading = grade(joint, options)
    x = _with_midpoints(np.concatenate([grading.before[:-1], grading.overlap, grading.after[1:]]))
    h1, h2, rise = joint.thickness, joint.second_thickness, bond_rise(joint)
    along = np.clip(x / joint.overlap, 0, 1)[:, None]
    first = h1 + along * ((joint.tip_thickness or h1) - h1)
    second = h2 + (1 - along) * ((joint.tip_thickness or h2) - h2)
    layer = 0 if options.coincident_faces else joint.bondline * np.hypot(1, rise / joint.overlap)
    y = rise * along + np.hstack(
        [
            -layer / 2 - second * _with_midpoints(grading.second)[:0:-1],
            np.tile(layer * (_with_midpoints(grading.adhesive) - 0.5), (len(x), 1)),
            layer / 2 + first * _with_midpoints(grading.first)[1:],
        ]
    )

    start, stop = np.cumsum([len(grading.before) - 1, len(grading.overlap) - 1])
    low, high = np.cumsum([len(grading.second) - 1, len(grading.adhesive) - 1])
    parts = np.full((y.shape[0] // 2, y.shape[1] // 2), -1)
    parts[:stop, high:] = Part.FIRST
    parts[start:, :low] = Part.SECOND
    parts[start:stop, low:high] = Part.ADHESIVE
    if joint.kind == "single-strap" and joint.gap_filled:
        parts[stop:, low:high] = Part.ADHESIVE
        parts[stop:, high:] = Part.FILLER

    column, row = np.hstack([np.nonzero(parts == part) for part in Part])
    cells = np.full(parts.shape, -1)
    cells[column, row] = np.arange(len(column))
    i, j = 2 * column[:, None] + 1 + NODES[:, 0], 2 * row[:, None] + 1 + NODES[:, 1]
    used = np.zeros(y.shape, dtype=bool)
    used[i, j] = True
    if options.interface:
        used[:, 2 * low + 1] = False
    number = np.where(used, np.cumsum(used).reshape(y.shape) - 1, -1)
    return Mesh(
        nodes=np.column_stack([x[np.nonzero(used)[0]], y[used]]),
        elements=number[i, j],
        part=parts[column, row],
        cells=cells,
        overlap_columns=slice(start, stop),
        second_rows=slice(0, low),
        adhesive_rows=slice(low, high),
        first_rows=slice(high, parts.shape[1]),
    )


def _with_midpoints(points: Array) -> Array:
    return np.interp(np.arange(2 * len(points) - 1) / 2, np.arange(len(points)), points)
