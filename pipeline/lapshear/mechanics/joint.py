"""A joint's kind, dimensions and materials. Units are N, mm and MPa."""

from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, Literal, get_args

import numpy as np

from lapshear.errors import InputError, MissingInputError, Problem
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Value, require_positive

JointKind = Literal["single-lap", "single-strap", "double-lap", "double-strap", "bonded-strip"]
JOINT_KINDS = get_args(JointKind)
# How many bonds share the load: the mean shear is F / (bonds · width · overlap).
BONDS = {kind: 2 if kind.startswith("double") else 1 for kind in JOINT_KINDS}
STRAP_KINDS = ("single-strap", "double-strap")
# The kinds with two like parts, unless the second is described.
SINGLE_KINDS = ("single-lap", "single-strap")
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
TEMPERATURE_LIMITS = (-1000.0, 1000.0)


def bond_area(kind: Value, overlap: Value, width: Value) -> Value:
    """The area in mm² of all the bonds that share the load. Each argument may be a column."""
    is_double = np.isin(kind, [name for name, bonds in BONDS.items() if bonds == 2])
    return np.where(is_double, 2.0, 1.0) * overlap * width


@dataclass(frozen=True, kw_only=True)
class Joint:
    """A bonded joint, or an array of them: the dimensions (mm) broadcast against each other.

    `thickness_2` and `adherend_2` belong to the second adherend or the strap; None means the
    same as the first. In a double joint they describe each outer part, and the thickness is
    needed. Under a bonded strip they describe the base, which is rigid without a thickness.

    In a strap joint `overlap` is the length on each side and `gap` the whole gap. `free_length`
    runs from the held end to the overlap. With `tip_thickness`, both parts thin linearly along the
    overlap to that thickness at their tips. `temperature_change` is in kelvin, from the state
    without stress.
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
            remedy = f"Use one of {', '.join(JOINT_KINDS)}."
            raise InputError(Problem("", "unknown kind of joint", remedy, value=self.kind))
        for name, value in self.dimensions.items():
            require_positive(name, value, LENGTH_LIMITS)
            array = np.asarray(value, dtype=float)
            object.__setattr__(self, name, array if array.ndim else float(array))
        if self.temperature_change is not None:
            require_positive("temperature_change", self.temperature_change, TEMPERATURE_LIMITS)
        for thickness in (self.thickness, self.thickness_2):
            known = self.tip_thickness is not None and thickness is not None
            if known and np.any(self.tip_thickness > thickness):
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
        alike = self.thickness_2 is None and self.kind in SINGLE_KINDS
        return self.thickness if alike else self.thickness_2

    @property
    def bonds(self) -> int:
        return BONDS[self.kind]

    @property
    def has_rigid_base(self) -> bool:
        return self.kind == "bonded-strip" and self.thickness_2 is None

    @property
    def has_twin_adherends(self) -> bool:
        """Whether it is the same joint from either end, so that one adherend speaks for both."""
        return self.kind == "single-lap" and self.adherend_2 is None and self.thickness_2 is None

    @property
    def parts(self) -> list[tuple[Material, Value]]:
        """Each adherend whose thickness is known, and the thickness that carries the whole load."""
        second = self.second_thickness
        both = (
            (self.adherend, self.thickness),
            (self.second_adherend, None if second is None else self.bonds * second),
        )
        return [(material, thickness) for material, thickness in both if thickness is not None]

    @property
    def second_adherend(self) -> Material:
        return self.adherend if self.adherend_2 is None else self.adherend_2

    @property
    def mismatch_strain(self) -> Value:
        """By how much the first adherend would outgrow the second, if they were not bonded."""
        if self.temperature_change is None or not np.any(self.temperature_change):
            return 0.0
        if self.adherend_2 is None:
            return 0.0
        self.require("adherend.expansion", "second_adherend.expansion")
        return (self.adherend.expansion - self.adherend_2.expansion) * self.temperature_change

    def changed(self, **changes: Any) -> "Joint":
        """A copy with other dimensions or materials."""
        return replace(self, **changes)

    def require(self, *paths: str) -> None:
        """Raise MissingInputError naming each of `paths` ("adhesive.modulus") that is not known."""
        missing = [self._input_name(path) for path in paths if attrgetter(path)(self) is None]
        if missing:
            raise MissingInputError(missing)

    def adherend_inputs(self, *properties: str) -> list[str]:
        """For `require`: the thickness and these properties of each part that deforms."""
        owners = ["adherend"] if self.has_rigid_base else ["adherend", "second_adherend"]
        sizes = ["thickness", "thickness_2"] if self.bonds == 2 else ["thickness"]
        return [*sizes, *(f"{owner}.{name}" for owner in owners for name in properties)]

    def _input_name(self, path: str) -> str:
        owner, _, name = path.rpartition(".")
        if not owner:
            return name
        if owner == "second_adherend":
            owner = "adherend" if self.adherend_2 is None else "adherend_2"
        return f"{owner} {'shear_modulus' if name == 'rigidity' else name}"
