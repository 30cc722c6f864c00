"""The arrays that the kernel works on. Forces are per unit width, for one bond.

Each node has the unknowns (u, w, θ), and the load pulls node 0 along −x. A beam and a spring each
join two nodes, which are at most two apart. Together they are the elements, beams first.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # division by zero gives NaN, which fails the step like any other
    "fastmath": {"contract", "arcp"},
    "_nrt": False,  # nothing here allocates, and counting references costs time
}
_INNER: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
compiled: Any = njit(**_INNER)
# For the innermost functions, whose call would cost more than their work.
inlined: Any = njit(**_INNER, forceinline=True)
# For a function that only passes its arrays on. numba optimises each function anew with all that it
# calls, so every level of calls lengthens the first use.
merged: Any = njit(**_INNER, inline="always")

U, W, THETA = range(3)
# The stiffness of a support, in N/mm for each mm of width.
RIGID = 1e12
# Block (i, j) of the stiffness is band[i, DIAGONAL + j − i].
DIAGONAL = 2


def _numbers(names: str, **others: type) -> np.dtype:
    return np.dtype([*((name, float) for name in names.split()), *others.items()], align=True)


# `depth` spreads the fibres, so that they have the flexural modulus. `swelling` is the thermal
# strain. A strength that does not apply is infinite.
BEAM = _numbers(
    "dx dy length thickness depth modulus shear_stiffness swelling elastic_strain yield_strength "
    "surface_strength ultimate_force stress_limit",
    part=np.uint32,
)
# `upper` and `lower` reach from the nodes to the bonded faces, which are `rise` apart and slope at
# `angle`. A spring is `coarse` where the mesh would not resolve a crack.
SPRING = _numbers("x area upper lower rise angle cos sin", coarse=np.bool_)
# A straight piece of a tensile curve, which begins at `strain` and `stress`.
PIECE = _numbers("strain stress slope")
SECTION = _numbers("force moment fibre_stress stored dissipated", yielded=np.bool_)
# `piece` is where the fibre was last found on its curve, and where the next search starts.
FIBRE = _numbers("plastic_strain accumulated flow_stress", piece=np.uint32)
TRACTION = _numbers("shear peel damage onset stored dissipated_1 dissipated_2")
# How far an element has come, and the gradient of that in whole steps: by the second node's u and
# w less the first's, and by each node's θ.
GAUGE = _numbers("value by_u by_w by_first by_second")
BLOCK = _numbers("uu uw ut wu ww wt tu tw tt")
# `heating` is the share of the temperature change. A `stable` state would stay under a dead load.
LEVEL = _numbers("load heating", stable=np.bool_)
POINT = _numbers("load displacement stored dissipated")
# What one stage of a path hands to the next. `sense` is −1 while the load falls, and `leader` the
# element whose gauge the last step prescribed. `kept` counts the requested loads that were reached.
# A step that is taken again brings that gauge to the value `gauge`.
PROGRESS = _numbers(
    "sense step peak gauge",
    task=np.int64,
    leader=np.int64,
    points=np.int64,
    kept=np.int64,
    broken_since_peak=np.int64,
    assemblies=np.int64,
)

# What the kernel is to do: begin a path; take its last step again on another mesh; and then note
# that step and go on, or only note it.
BEGIN, RETAKE, GO_ON, NOTE = range(4)
# How it ends.
PEAK, RUPTURE, CRACK_TOO_LONG, TOO_ROUGH, GAVE_UP, BROKE_UNLOADED, STOPPED, RETAKEN = range(8)
# What happens along it, as indices. At a LIMIT, that adherend's surface reaches its `stress_limit`.
DAMAGE, YIELD, BREAK, LIMIT_1, LIMIT_2 = range(5)
EVENTS = 5
# An event's load is NaN until it happens. It is `near` by 1 where it begins; `pace` is how fast
# that grows with the load, and `trial` is the nearness at the end of the step under way.
EVENT = _numbers("load near trial pace")
# What competes to lead a step: the two halves of the bond, the adherends, and the load.
PLACES = 4
PLACE = _numbers("speed", leader=np.int64)


class Law(NamedTuple):
    """Stiffness (MPa/mm), strength (MPa) and toughness (N/mm), in opening (1) and in shear (2)."""

    stiffness_1: float
    stiffness_2: float
    strength_1: float
    strength_2: float
    toughness_1: float
    toughness_2: float


class Structure(NamedTuple):
    """`nodes` are each element's two, and `supports` the stiffness that holds each unknown.

    `curves` holds each adherend's pieces; `fibres` their heights and shares. A `halved` joint ends
    at its centre of symmetry. `scale` is roughly the failure load.
    """

    beams: np.ndarray
    springs: np.ndarray
    nodes: np.ndarray
    supports: np.ndarray
    law: Law
    curves: np.ndarray
    fibres: np.ndarray
    halved: bool
    scale: float


class State(NamedTuple):
    """An equilibrium, or a trial for one. `level` has one entry.

    `tangent` is the displacement for each further unit of load.
    """

    level: np.ndarray
    displacement: np.ndarray
    tangent: np.ndarray
    sections: np.ndarray
    fibres: np.ndarray
    tractions: np.ndarray
    gauges: np.ndarray


class Scratch(NamedTuple):
    """Room for Newton's method, and for choosing a step."""

    band: np.ndarray
    residual: np.ndarray
    change: np.ndarray
    places: np.ndarray


class Request(NamedTuple):
    """Follow the path down to `fall_to` of its peak, and keep the states at the rising `loads`.

    With `fall_to` infinite it stops at the last of them. A load that dips and recovers
    by more than the share `roughness` asks for a finer mesh.
    """

    step: float
    roughness: float
    fall_to: float
    loads: np.ndarray


class Record(NamedTuple):
    """What a path leaves. The first three run through all its stages; `progress` has one entry.

    The last four belong to one mesh. They have a row for each requested load, and one for the peak.
    """

    progress: np.ndarray
    points: np.ndarray
    events: np.ndarray
    kept: np.ndarray
    displacements: np.ndarray
    sections: np.ndarray
    tractions: np.ndarray


def blank_state(joint: Structure) -> State:
    gauges = np.zeros(len(joint.nodes), GAUGE)
    gauges["value"][: len(joint.beams)] = joint.beams["elastic_strain"]
    return State(
        level=np.zeros(1, LEVEL),
        displacement=np.zeros(joint.supports.shape),
        tangent=np.zeros(joint.supports.shape),
        sections=np.zeros(len(joint.beams), SECTION),
        fibres=np.zeros((len(joint.beams), len(joint.fibres)), FIBRE),
        tractions=np.zeros(len(joint.springs), TRACTION),
        gauges=gauges,
    )


def blank_scratch(joint: Structure) -> Scratch:
    return Scratch(
        band=np.zeros((len(joint.supports), 2 * DIAGONAL + 1), BLOCK),
        residual=np.zeros(joint.supports.shape),
        change=np.zeros(joint.supports.shape),
        places=np.zeros(PLACES, PLACE),
    )


def blank_record(joint: Structure, request: Request, most_points: int) -> Record:
    events = np.zeros(EVENTS, EVENT)
    events["load"] = np.nan
    return Record(
        np.zeros(1, PROGRESS), np.empty(most_points, POINT), events, *_blank_rows(joint, request)
    )


def continued(record: Record, joint: Structure, request: Request) -> Record:
    """The record of the next stage, on the mesh of `joint`."""
    return Record(
        record.progress.copy(), record.points, record.events.copy(), *_blank_rows(joint, request)
    )


def _blank_rows(joint: Structure, request: Request) -> tuple[np.ndarray, ...]:
    rows = len(request.loads) + 1
    return (
        np.zeros(rows, np.bool_),
        np.zeros((rows, *joint.supports.shape)),
        np.zeros((rows, len(joint.beams)), SECTION),
        np.zeros((rows, len(joint.springs)), TRACTION),
    )
