"""Material and traction laws. A law sees neither the mesh nor the joint's rotation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Array


class MaterialLaw(Protocol):
    """Stress (σxx, σyy, τxy) from strain (εxx, εyy, γxy), in axes that turn with the material."""

    def respond(self, strain: Array) -> tuple[Array, Array]:
        """Stress (..., 3), and its derivative: symmetric, (..., 3, 3) or one (3, 3) for all."""

    def out_of_plane(self, strain: Array) -> Array:
        """σzz (...), which only the von Mises contours use."""


class TractionLaw(Protocol):
    """Traction (peel, shear) in MPa from the separation (opening, slip) of the faces in mm."""

    def respond(self, separation: Array) -> tuple[Array, Array]:
        """Traction (..., 2), and its derivative: symmetric, (..., 2, 2) or one (2, 2) for all."""


# Called with an adherend's material and whether the model is in plane stress.
LawOfMaterial = Callable[[Material, bool], MaterialLaw]


@dataclass(frozen=True)
class Hooke:
    """Isotropic linear elasticity, from the material's E and ν."""

    material: Material
    plane_stress: bool = False

    def respond(self, strain: Array) -> tuple[Array, Array]:
        E, nu = self.material.modulus, self.material.poisson
        mu = E / (2 * (1 + nu))
        lam = 2 * mu * nu / (1 - nu if self.plane_stress else 1 - 2 * nu)
        C = np.array([[lam + 2 * mu, lam, 0], [lam, lam + 2 * mu, 0], [0, 0, mu]])
        return strain @ C, C

    def out_of_plane(self, strain: Array) -> Array:
        stress, _ = self.respond(strain)
        share = 0.0 if self.plane_stress else self.material.poisson
        return share * (stress[..., 0] + stress[..., 1])


@dataclass(frozen=True)
class Springs:
    """Linear springs in MPa/mm: E_a/t_a across the bond and G_a/t_a along it."""

    across: float
    along: float

    def respond(self, separation: Array) -> tuple[Array, Array]:
        stiffness = np.diag([self.across, self.along])
        return separation @ stiffness, stiffness
