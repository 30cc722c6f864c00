"""What the analysis of one joint gives. Units are N, mm and MPa; None where one does not apply."""

from dataclasses import dataclass

import numpy as np

from lapshear.findings import NOTHING, Finding, clauses
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array, Value


def plain(value: Value) -> Value:
    """A Python value for one joint, or None where that is NaN; an array for several."""
    if value is None or np.ndim(value):
        return value
    one = np.asarray(value).item()
    return None if one != one else one


@dataclass(frozen=True, kw_only=True)
class State:
    """A joint under one load. In a lap joint `adherend_stress_MPa` is the higher of the two."""

    load_N: Value
    peak_shear_MPa: Value
    peak_peel_MPa: Value
    von_mises_MPa: Value
    hill_index: Value
    adherend_stress_MPa: Value
    strap_stress_MPa: Value
    filler_stress_MPa: Value
    deflection_mm: Value
    moment_factor: Value
    shear_strain: Value


@dataclass(frozen=True)
class Profile:
    x_mm: Array
    shear_MPa: Array
    peel_MPa: Array | None


@dataclass(frozen=True)
class Limit:
    """The load at which one part reaches one criterion."""

    part: str
    criterion: str
    load_N: Value


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The least of the limits. `caveats` says why the model is out of range there, if it is.

    For an array of joints the first four are arrays. `warnings` name what was not checked,
    and `notes` what was assumed or not used.
    """

    load_N: Value
    governed_by: Value
    criterion: Value
    caveats: Finding | Value
    model: str
    limits: tuple[Limit, ...]
    warnings: tuple[Finding, ...]
    notes: tuple[Finding, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Path:
    """Load against the elongation between the grips; and the bond at the peak, damaged 0 to 1."""

    displacement_mm: Array
    load_N: Array
    at_peak: Profile
    damage: Array


@dataclass(frozen=True, kw_only=True)
class Failure:
    """The peak load and how the joint fails there; for an array of joints the first six are arrays.

    `shear_share` is mode II's share of the energy that the bond has dissipated. What does not come
    before the failure is None, or NaN in an array. `notes` say what was assumed or not used.
    """

    load_N: Value
    mode: Value
    shear_share: Value
    first_damage_N: Value
    first_yield_N: Value
    caveats: Finding | Value
    warnings: tuple[Finding, ...]
    notes: tuple[Finding, ...]
    path: Path | None = None


@dataclass(frozen=True)
class SweepPoint:
    value: float | bool
    state: State
    capacity: Capacity | None
    caveats: Finding
    failure: Failure | None = None


@dataclass(frozen=True)
class Sweep:
    parameter: str
    points: tuple[SweepPoint, ...]


@dataclass(frozen=True)
class Picture:
    """Eight-node elements: `outline` (m, 8, 2) and `shift` in mm, `von_mises` (m, 8)."""

    outline: Array
    shift: Array
    von_mises: Array


@dataclass(frozen=True, kw_only=True)
class JointResult:
    """Without a load the state is that at the capacity, and `at_capacity` says so.

    `caveats` is for the state's load. `details` maps further figures, named with units, to values,
    and `mesh_change_pct` each figure to how far the last refinement moved it.
    """

    name: str
    title: str
    joint: Joint
    model: str
    variant: Finding
    range: Finding
    state: State
    at_capacity: bool
    capacity: Capacity | None
    caveats: Finding
    warnings: tuple[Finding, ...]
    notes: tuple[Finding, ...]
    details: dict[str, float]
    profile: Profile
    steps: tuple[State, ...]
    sweeps: tuple[Sweep, ...] = ()
    picture: Picture | None = None
    mesh_change_pct: dict[str, float] | None = None
    failure: Failure | None = None

    @property
    def all_caveats(self) -> Finding:
        """Why the model is out of range at the load or at the capacity, each reason once."""
        return clauses([self.caveats, self.capacity.caveats if self.capacity else NOTHING])
