"""The deformed joint and its stress contours."""

from dataclasses import dataclass

import numpy as np

from lapshear.fem import shapes
from lapshear.fem.laws import MaterialLaw
from lapshear.fem.shapes import Indices
from lapshear.mechanics.values import Array


@dataclass(frozen=True, kw_only=True)
class Field:
    """`nodes` and `displacement` are (n, 2) in mm; `von_mises` is (m, 8) in MPa.

    `elements` (m, 8) lists the corners anticlockwise and then the mid-sides, and `part` (m,) holds
    values of `Part`. Interface elements are left out. Of a strap joint this is one half: the
    largest x is its plane of symmetry. Stress at the bond's corners is singular, so the largest
    `von_mises` depends on the mesh.
    """

    nodes: Array
    displacement: Array
    elements: Indices
    part: Indices
    von_mises: Array


def nodal_von_mises(law: MaterialLaw, strain: Array) -> Array:
    """At each element's nodes (m, 8), from the strains at its Gauss points (4m, 3)."""
    stress = np.column_stack([law.respond(strain)[0], law.out_of_plane(strain)])
    xx, yy, xy, zz = np.moveaxis(shapes.GAUSS_TO_NODES @ stress.reshape(-1, 4, 4), -1, 0)
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2)
