"""The form in which every model, closed-form or finite-element, gives its answer."""

from dataclasses import dataclass

import numpy as np

from lapshear.mechanics.values import Array, Value


@dataclass(frozen=True, kw_only=True)
class Stresses:
    """The state of a joint under one load, in N, mm and MPa; None where a model gives none.

    `x`, `shear` and `peel` have one more axis than the joint: the last runs along the bond. `x` is
    0 where the first adherend enters the overlap (a strap joint's outer end). Shear is positive in
    the sense that carries the load, peel is positive in tension.

    `adherend_stress` and `adherend_2_stress` (the second adherend, or the strap) are the largest
    |N|/h + 6|M|/h². `filler_stress` is the mean tensile stress across a filled gap.
    `shear_strain` (the largest) and `mean_shear` come from a model that lets the adhesive yield.
    `end_moments` and `end_shear_forces` are per unit width, at x = 0 and at x = overlap.
    """

    x: Array
    shear: Array
    peel: Array | None = None
    adherend_stress: Value = None
    adherend_2_stress: Value = None
    filler_stress: Value = None
    shear_strain: Value = None
    mean_shear: Value = None
    deflection: Value = None
    moment_factor: Value = None
    end_moments: tuple[Value, Value] | None = None
    end_shear_forces: tuple[Value, Value] | None = None

    @property
    def peak_shear(self) -> Value:
        return np.abs(self.shear).max(axis=-1)

    @property
    def peak_peel(self) -> Value:
        return None if self.peel is None else self.peel.max(axis=-1)

    @property
    def peak_von_mises(self) -> Value:
        """√(σ² + 3τ²) at its worst point (Sandu et al. 2010, Eq. 30)."""
        if self.peel is None:
            return None
        return np.sqrt(self.peel**2 + 3 * self.shear**2).max(axis=-1)
