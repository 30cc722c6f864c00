"""An adhesive or an adherend."""

from dataclasses import dataclass, fields

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.mechanics import tensile_curve
from lapshear.mechanics.values import Value, require_positive

_NO_PROPERTIES = ("name", "lap_shear_coupon")
_SIGNED = ("poisson", "stress_strain", "expansion")
# Per kelvin. No solid swells by more.
EXPANSION_LIMITS = (-1e-3, 1e-3)


@dataclass(frozen=True, kw_only=True)
class LapShearCoupon:
    """The single lap on which a data sheet's strength was measured, in mm; None where not known."""

    overlap: float | None = None
    width: float | None = None
    thickness: float | None = None
    bondline: float | None = None
    free_length: float | None = None
    adherend: "Material | None" = None


@dataclass(frozen=True, kw_only=True)
class Material:
    """Moduli and strengths in MPa, toughness in N/mm, expansion per kelvin; None where not known.

    `stress_strain` holds (strain, stress) in engineering values. It sets `yield_strength` (the
    0.2 % proof stress), `tensile_strength`, `ultimate_strain` and, if none is given, `modulus`.
    `lap_shear_strength` is a data sheet's mean, and no property of the adhesive alone: it belongs
    to the `lap_shear_coupon`.
    """

    name: str = ""
    modulus: Value = None
    poisson: Value = None
    shear_modulus: Value = None
    tensile_strength: Value = None
    shear_strength: Value = None
    yield_strength: Value = None
    allowable_stress: Value = None
    shear_failure_strain: Value = None
    toughness_1: Value = None
    toughness_2: Value = None
    ultimate_strain: Value = None
    stress_strain: tuple[tuple[float, ...], ...] | None = None
    flexural_modulus: Value = None
    expansion: Value = None
    lap_shear_strength: Value = None
    lap_shear_coupon: LapShearCoupon | None = None

    def __post_init__(self) -> None:
        for name in self.given:
            if name not in _SIGNED:
                require_positive(name, getattr(self, name))
        if self.expansion is not None:
            require_positive("expansion", self.expansion, EXPANSION_LIMITS)
        if self.poisson is not None and not 0 <= np.min(self.poisson) <= np.max(self.poisson) < 0.5:
            remedy = "Give a ratio from 0 to just under 0.5."
            raise InputError(
                Problem("", "poisson is out of range", remedy, value=f"{self.poisson}")
            )
        if self.stress_strain is not None:
            for name, value in tensile_curve.properties(self.stress_strain, self.modulus).items():
                object.__setattr__(self, name, value)

    @property
    def given(self) -> list[str]:
        """The names of the properties that are known."""
        return [name for name in _PROPERTIES if getattr(self, name) is not None]

    @property
    def rigidity(self) -> Value:
        """G: `shear_modulus` where it is given, else E / 2(1 + ν)."""
        if self.shear_modulus is not None or self.modulus is None or self.poisson is None:
            return self.shear_modulus
        return self.modulus / (2 * (1 + self.poisson))

    @property
    def has_toughness(self) -> bool:
        return self.toughness_1 is not None or self.toughness_2 is not None

    @property
    def is_laminate(self) -> bool:
        """It bends unlike it stretches, or shears more easily than any isotropic solid."""
        if self.flexural_modulus is not None:
            return True
        known = self.shear_modulus is not None and self.modulus is not None
        return known and bool(np.any(self.shear_modulus < 0.3 * self.modulus))


_PROPERTIES = tuple(one.name for one in fields(Material) if one.name not in _NO_PROPERTIES)
