"""Strain measures, as functions of the displacement gradient H = (u,x  v,x  u,y  v,y)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lapshear.mechanics.values import Array


class Kinematics(Protocol):
    """H has the shape (points, 4), and a strain has k components."""

    def strain(self, H: Array) -> tuple[Array, Array]:
        """ε (points, k) and ∂ε/∂H (points, k, 4)."""

    def stress_stiffness(self, H: Array, stress: Array) -> Array:
        """σ · ∂²ε/∂H², (points, 4, 4)."""

    def is_inside_out(self, H: Array) -> bool:
        """Whether material is mirrored anywhere, which the strain alone cannot tell."""


class Green:
    """Green-Lagrange strain (FᵀF - I)/2 with F = I + H, as (εxx, εyy, γxy)."""

    def strain(self, H: Array) -> tuple[Array, Array]:
        ux, vx, uy, vy = H.T
        strain = np.empty((len(H), 3))
        strain[:, 0] = ux + (ux**2 + vx**2) / 2
        strain[:, 1] = vy + (uy**2 + vy**2) / 2
        strain[:, 2] = uy + vx + ux * uy + vx * vy
        slope = np.zeros((len(H), 3, 4))
        slope[:, 0, 0] = slope[:, 2, 2] = 1 + ux
        slope[:, 0, 1] = slope[:, 2, 3] = vx
        slope[:, 1, 2] = slope[:, 2, 0] = uy
        slope[:, 1, 3] = slope[:, 2, 1] = 1 + vy
        return strain, slope

    def stress_stiffness(self, H: Array, stress: Array) -> Array:
        return (stress @ _GREEN_CURVATURE).reshape(-1, 4, 4)

    def is_inside_out(self, H: Array) -> bool:
        ux, vx, uy, vy = H.T
        return bool(np.any((1 + ux) * (1 + vy) <= uy * vx))


_GREEN_CURVATURE = np.array(
    [np.kron(m, np.eye(2)).ravel() for m in ([[1, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]])]
)


@dataclass(frozen=True)
class Separation:
    """(opening, slip) between two faces, in the axes (n, t) of the deformed line between them.

    Here H holds that line's displacement gradient and then the jump in displacement from face to
    face, both in its undeformed axes. `offset` (points, 2) leads from face to face before loading.
    """

    offset: Array

    def strain(self, H: Array) -> tuple[Array, Array]:
        t, n, turn, across, along = self._frame(H)
        # Written so that nothing cancels at small loads: 1 - cos θ = sin²θ / (1 + cos θ).
        sin, versine = t[:, 3], t[:, 3] ** 2 / (1 + t[:, 2])
        x, y = self.offset.T
        opening = np.vecdot(n, H) - sin * x - versine * y
        slip = np.vecdot(t, H) + sin * y - versine * x
        slope = np.stack([n - along[:, None] * turn, t + across[:, None] * turn], axis=1)
        return np.stack([opening, slip], axis=1), slope

    def stress_stiffness(self, H: Array, stress: Array) -> Array:
        t, n, turn, across, along = self._frame(H)
        peel, shear = stress.T
        stretch = np.stack([turn[:, 1], -turn[:, 0], turn[:, 2], turn[:, 3]], axis=1)
        partner = (
            shear[:, None] * n
            - peel[:, None] * t
            - (shear * along + peel * across)[:, None] * turn / 2
            - (shear * across - peel * along)[:, None] * stretch
        )
        half = turn[:, :, None] * partner[:, None, :]
        return half + half.mT

    def is_inside_out(self, H: Array) -> bool:
        return False

    def _frame(self, H: Array) -> tuple[Array, Array, Array, Array, Array]:
        """t and n placed against the jump in H, ∂θ/∂H, and the face-to-face vector on n and t."""
        length = np.hypot(1 + H[:, 0], H[:, 1])
        cos, sin, zero = (1 + H[:, 0]) / length, H[:, 1] / length, np.zeros(len(H))
        t = np.stack([zero, zero, cos, sin], axis=1)
        n = np.stack([zero, zero, -sin, cos], axis=1)
        turn = np.stack([-sin / length, cos / length, zero, zero], axis=1)
        x, y = (self.offset + H[:, 2:]).T
        return t, n, turn, cos * y - sin * x, cos * x + sin * y


@dataclass(frozen=True)
class Linearised:
    """Small displacements: the first-order part of another measure."""

    exact: Kinematics

    def strain(self, H: Array) -> tuple[Array, Array]:
        _, slope = self.exact.strain(np.zeros_like(H))
        return np.einsum("pkh,ph->pk", slope, H), slope

    def stress_stiffness(self, H: Array, stress: Array) -> Array:
        return np.zeros((len(H), 4, 4))

    def is_inside_out(self, H: Array) -> bool:
        return False
