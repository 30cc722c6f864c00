"""Materials and joints. Units are N, mm and MPa."""

from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from lapshear.errors import InputError, MissingInputError, Problem

Array = NDArray[np.float64]
# A number, an array of numbers (one joint each), or None where it is not known.
Value = Any
JointKind = Literal["single-lap", "single-strap", "double-lap", "double-strap", "bonded-strip"]
JOINT_KINDS = get_args(JointKind)
# How many bonds share the load: the mean shear is F / (bonds · width · overlap).
BONDS = {kind: 2 if kind.startswith("double") else 1 for kind in JOINT_KINDS}
DIMENSIONS = (
    "overlap",
    "width",
    "thickness",
    "thickness_2",
    "bondline",
    "free_length",
    "gap",
    "tip_thickness",
)
LENGTH_LIMITS = (1e-4, 1e5)
_POSITIVE_PROPERTIES = (
    "modulus",
    "shear_modulus",
    "tensile_strength",
    "shear_strength",
    "yield_strength",
    "allowable_stress",
    "shear_failure_strain",
    "toughness_1",
    "toughness_2",
    "ultimate_strain",
    "flexural_modulus",
)


def require_positive(name: str, value: Value, limits: tuple[float, float] = (1e-9, 1e12)) -> None:
    """Refuse a number, or any entry of an array, that is no positive size within `limits`."""
    values = np.atleast_1d(np.asarray(value, dtype=float))
    bad = values[~((values >= limits[0]) & (values <= limits[1]))]
    if bad.size:
        remedy = f"Give a number from {limits[0]:g} to {limits[1]:g}."
        raise InputError(Problem("", f"{name} is out of range", remedy, value=f"{bad[0]:g}"))


@dataclass(frozen=True, kw_only=True)
class Material:
    """An isotropic adhesive or adherend; moduli and strengths in MPa, None where not known."""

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
    stress_strain: tuple[tuple[float, float], ...] | None = None
    flexural_modulus: Value = None
    expansion: Value = None

    def __post_init__(self) -> None:
        for name in _POSITIVE_PROPERTIES:
            if getattr(self, name) is not None:
                require_positive(name, getattr(self, name))
        if self.poisson is not None and not 0 <= self.poisson < 0.5:
            remedy = "Give a ratio from 0 to just under 0.5."
            raise InputError(
                Problem("", "poisson is out of range", remedy, value=f"{self.poisson}")
            )

    @property
    def rigidity(self) -> Value:
        """G: `shear_modulus` where it is given, else E / 2(1 + ν)."""
        if self.shear_modulus is not None or self.modulus is None or self.poisson is None:
            return self.shear_modulus
        return self.modulus / (2 * (1 + self.poisson))


@dataclass(frozen=True, kw_only=True)
class Joint:
    """A bonded joint, or an array of them: the dimensions (mm) broadcast against each other.

    `thickness_2` and `adherend_2` belong to the second adherend or the strap; None means the
    same as the first. In a strap joint `overlap` is the length on each side and `gap` the whole
    gap. `free_length` runs from the pinned end to the overlap. With `tip_thickness`, both parts
    thin linearly along the overlap to that thickness at their tips.
    """

    kind: JointKind = "single-lap"
    overlap: Value
    width: Value
    thickness: Value = None
    thickness_2: Value = None
    bondline: Value = None
    free_length: Value = None
    gap: Value = None
    tip_thickness: Value = None
    gap_filled: bool = False
    temperature_change: Value = None
    adhesive: Material = field(default_factory=Material)
    adherend: Material = field(default_factory=Material)
    adherend_2: Material | None = None

    def __post_init__(self) -> None:
        if self.kind not in JOINT_KINDS:
            remedy = f"Use {' or '.join(JOINT_KINDS)}."
            raise InputError(Problem("", "unknown kind of joint", remedy, value=self.kind))
        for name, value in self.dimensions.items():
            require_positive(name, value, LENGTH_LIMITS)
            array = np.asarray(value, dtype=float)
            object.__setattr__(self, name, array if array.ndim else float(array))
        if self.tip_thickness is not None and self.thickness is not None:
            excess = np.max(self.tip_thickness - np.minimum(self.thickness, self.second_thickness))
            if excess > 0:
                message = "tip_thickness is greater than the thickness that it tapers from"
                remedy = "Give a thinner tip, or none for a plain joint."
                value = f"{np.max(self.tip_thickness):g}"
                raise InputError(Problem("", message, remedy, value=value))

    @property
    def dimensions(self) -> dict[str, Value]:
        """The dimensions that are given, by name."""
        return {name: getattr(self, name) for name in DIMENSIONS if getattr(self, name) is not None}

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self.dimensions.values()))

    @property
    def second_thickness(self) -> Value:
        return self.thickness if self.thickness_2 is None else self.thickness_2

    @property
    def second_adherend(self) -> Material:
        return self.adherend if self.adherend_2 is None else self.adherend_2

    def changed(self, **changes: Any) -> "Joint":
        """A copy with other dimensions or materials."""
        return replace(self, **changes)

    def require(self, *paths: str) -> None:
        """Raise MissingInputError naming each of `paths` ("adhesive.modulus") that is not known."""
        missing = [self._input_name(path) for path in paths if attrgetter(path)(self) is None]
        if missing:
            raise MissingInputError(missing)

    def _input_name(self, path: str) -> str:
        owner, _, name = path.rpartition(".")
        if not owner:
            return name
        if owner == "second_adherend":
            owner = "adherend" if self.adherend_2 is None else "adherend_2"
        return f"{owner} {'shear_modulus' if name == 'rigidity' else name}"
