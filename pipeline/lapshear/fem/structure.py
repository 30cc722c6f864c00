"""Blocks of elements and their supports, as one system of equations."""

from collections.abc import Sequence

import numpy as np

from lapshear.fem.banded import Band, Factors
from lapshear.fem.elements import Block, Response
from lapshear.fem.supports import Supports
from lapshear.mechanics.values import Array


class Structure:
    """Vectors hold every degree of freedom, supported or not."""

    def __init__(self, blocks: Sequence[Block], supports: Supports) -> None:
        self.blocks = tuple(blocks)
        self.load = supports.load
        self._equation = supports.equations()
        self._band = Band([self._equation[block.dofs] for block in blocks])

    def respond(self, u: Array) -> list[Response]:
        return [block.respond(u) for block in self.blocks]

    def internal_force(self, responses: Sequence[Response]) -> Array:
        total = np.zeros_like(self.load)
        for block, response in zip(self.blocks, responses, strict=True):
            total += np.bincount(block.dofs.ravel(), block.forces(response).ravel(), len(total))
        return total

    def is_inside_out(self, responses: Sequence[Response]) -> bool:
        pairs = zip(self.blocks, responses, strict=True)
        return any(block.kinematics.is_inside_out(response.H) for block, response in pairs)

    def stresses_after(self, responses: Sequence[Response], step: Array) -> list[Array]:
        return [b.stress_after(r, step) for b, r in zip(self.blocks, responses, strict=True)]

    def factorise(self, responses: Sequence[Response], stresses: Sequence[Array]) -> Factors:
        """The tangent's inverse: the displacements that a set of forces adds."""
        states = zip(self.blocks, responses, stresses, strict=True)
        factors = self._band.factorise([b.stiffness(r, stress) for b, r, stress in states])

        def displacements(force: Array) -> Array:
            # Equation -1, of the fixed degrees of freedom, is dropped here and reads zero below.
            free = np.bincount(self._equation + 1, force)[1:].astype(float)
            return np.append(factors.solve(free), 0.0)[self._equation]

        return Factors(displacements, factors.definite)
