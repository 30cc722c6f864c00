"""Batches of like elements, in the total Lagrangian form.

With the displacement gradient H = G u at each integration point, and D = ∂ε/∂H,

    f = Σ w Gᵀ Dᵀ σ        K = Σ w Gᵀ (Dᵀ C D + σ · ∂²ε/∂H²) G
"""

from dataclasses import dataclass

import numpy as np

from lapshear.fem import shapes
from lapshear.fem.kinematics import Green, Kinematics, Separation
from lapshear.fem.laws import MaterialLaw, TractionLaw
from lapshear.fem.shapes import Indices
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Response:
    """H, ε, D, σ and C at every integration point of a block."""

    H: Array
    strain: Array
    D: Array
    stress: Array
    C: Array


@dataclass(frozen=True)
class Block:
    """m elements of d degrees of freedom and q integration points.

    `dofs` is (m, d), `G` is (m, 4q, d) and `weight` is (mq,).
    """

    dofs: Indices
    G: Array
    weight: Array
    kinematics: Kinematics
    law: MaterialLaw | TractionLaw

    def gradient(self, u: Array) -> Array:
        return (self.G @ u[self.dofs][:, :, None]).reshape(-1, 4)

    def respond(self, u: Array) -> Response:
        H = self.gradient(u)
        strain, D = self.kinematics.strain(H)
        return Response(H, strain, D, *self.law.respond(strain))

    def forces(self, response: Response) -> Array:
        """The nodal forces that hold each element in its state, (m, d)."""
        nominal = np.einsum("pkh,pk->ph", response.D, response.stress * self.weight[:, None])
        return (nominal.reshape(len(self.G), 1, -1) @ self.G)[:, 0]

    def stiffness(self, response: Response, stress: Array) -> Array:
        """The tangent (m, d, d), with `stress` in its geometric part."""
        D, (m, _, d) = response.D, self.G.shape
        A = D.mT @ (response.C @ D) + self.kinematics.stress_stiffness(response.H, stress)
        A *= self.weight[:, None, None]
        return self.G.mT @ (A @ self.G.reshape(-1, 4, d)).reshape(m, -1, d)

    def stress_after(self, response: Response, step: Array) -> Array:
        """The stress that a displacement step leads to, to first order."""
        change = np.einsum("pkh,ph->pk", response.D, self.gradient(step))
        return response.stress + np.einsum("...kl,...l->...k", response.C, change)


def solids(nodes: Array, elements: Indices, law: MaterialLaw) -> Block:
    """Eight-node quadrilaterals of unit width."""
    by_parent = shapes.square_slopes(shapes.GAUSS_POINTS)
    corners = nodes[elements] - nodes[elements[:, :1]]
    J = (by_parent.reshape(8, 8) @ corners).reshape(-1, 4, 4)
    x_xi, y_xi, x_eta, y_eta = np.moveaxis(J, -1, 0)[..., None]
    area = x_xi * y_eta - y_xi * x_eta
    by_xi, by_eta = by_parent[:, 0], by_parent[:, 1]
    G = np.zeros((len(elements), 4, 4, 8, 2))
    G[:, :, 0, :, 0] = G[:, :, 1, :, 1] = (y_eta * by_xi - y_xi * by_eta) / area
    G[:, :, 2, :, 0] = G[:, :, 3, :, 1] = (x_xi * by_eta - x_eta * by_xi) / area
    return Block(_dofs(elements), G.reshape(-1, 16, 16), area.ravel(), Green(), law)


def interfaces(nodes: Array, bottom: Indices, top: Indices, law: TractionLaw) -> Block:
    """Straight six-node elements: three pairs of nodes, quadratic along the bond."""
    N, by_xi = shapes.line(shapes.LINE_POINTS), shapes.line_slopes(shapes.LINE_POINTS)
    chord = nodes[bottom[:, 2]] - nodes[bottom[:, 0]]
    length = np.hypot(*chord.T)
    cos, sin = chord.T / length
    to_bond = np.array([[cos, sin], [-sin, cos]]).transpose(2, 0, 1)
    # The middle line moves by the mean of the faces, and d/ds = (2 / length) d/dξ.
    slope = np.hstack([by_xi, by_xi]) / length[:, None, None]
    jump = np.broadcast_to(np.hstack([-N, N]), slope.shape)
    G = np.einsum("mqan,mij->mqainj", np.stack([slope, jump], axis=2), to_bond)
    offset = N @ (nodes[top] - nodes[bottom]) @ to_bond.mT
    weight = np.outer(length / 2, shapes.LINE_WEIGHTS)
    dofs = _dofs(np.hstack([bottom, top]))
    return Block(
        dofs, G.reshape(-1, 12, 12), weight.ravel(), Separation(offset.reshape(-1, 2)), law
    )


def _dofs(elements: Indices) -> Indices:
    return (2 * elements[:, :, None] + np.arange(2)).reshape(len(elements), -1)
