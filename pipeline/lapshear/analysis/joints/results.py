"""What the analysis of one joint gives. Units are N, mm and MPa; None where one does not apply."""

from dataclasses import dataclass

from lapshear.mechanics.joint import Array, Joint, Value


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
    """The least of the limits. `caveats` says why the model is out of range there, or is "".

    For an array of joints the first four are arrays. `warnings` name what was not checked.
    """

    load_N: Value
    governed_by: Value
    criterion: Value
    caveats: Value
    model: str
    limits: tuple[Limit, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class SweepPoint:
    value: float | bool
    state: State
    capacity: Capacity | None
    caveats: str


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
    variant: str
    range: str
    state: State
    at_capacity: bool
    capacity: Capacity | None
    caveats: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    details: dict[str, float]
    profile: Profile
    steps: tuple[State, ...]
    sweeps: tuple[Sweep, ...] = ()
    picture: Picture | None = None
    mesh_change_pct: dict[str, float] | None = None
