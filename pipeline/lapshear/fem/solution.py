"""A solved mesh, from which the stresses are recovered."""

from dataclasses import dataclass

from lapshear.fem.mesh import Mesh
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Solution:
    """`forces` (elements, 8, 2) are the nodal forces that hold each element in its state.

    They balance about `positions` (nodes, 2): the deformed ones, unless the analysis is linear.
    `axial_stress` (elements, 4) is the force along the fibres per undeformed area, at Gauss points.
    """

    mesh: Mesh
    displacement: Array
    positions: Array
    forces: Array
    axial_stress: Array
