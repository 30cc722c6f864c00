"""The arrays that the kernel works on. Forces are per unit width, for one bond.

A beam and a spring each join two nodes, with the unknowns (u, w, θ) at both. Together they are the
elements, beams first. A held unknown has the number `len(last)`, where the displacement stays zero.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # division by zero gives NaN, which fails the step like any other
    "fastmath": {"contract", "arcp"},
    "_nrt": False,  # nothing here allocates, and counting references costs time
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
compiled: Any = njit(**_OPTIONS)
HALF_BAND = 8


def _numbers(names: str, **others: type) -> np.dtype:
    return np.dtype([*((name, float) for name in names.split()), *others.items()], align=True)


# `depth` spreads the fibres, so that they have the flexural modulus. `swelling` is the thermal
# strain. A strength that does not apply is infinite.
BEAM = _numbers(
    "dx dy length thickness depth modulus shear_stiffness swelling elastic_strain yield_strength "
    "surface_strength ultimate_force stress_limit",
    part=np.int64,
)
# `upper` and `lower` reach from the nodes to the bonded faces, which are `rise` apart and slope at
# `angle`. A spring is `coarse` where the mesh would not resolve a crack.
SPRING = _numbers("x area upper lower rise angle", coarse=np.bool_)
SECTION = _numbers("force moment fibre_stress stored dissipated", yielded=np.bool_)
FIBRE = _numbers("plastic_strain accumulated flow_stress")
TRACTION = _numbers("shear peel damage onset stored dissipated_1 dissipated_2")
POINT = _numbers("load displacement stored dissipated")

# How a path ends.
PEAK, RUPTURE, CRACK_TOO_LONG, TOO_ROUGH, GAVE_UP, BROKE_UNLOADED, STOPPED = range(7)
# What happens along it, as indices. At a LIMIT, that adherend's surface reaches its `stress_limit`.
DAMAGE, YIELD, BREAK, LIMIT_1, LIMIT_2 = range(5)
EVENTS = 5
# What competes to lead a step: the two halves of the bond, the adherends, and the load.
PLACES = 4


class Law(NamedTuple):
    """Stiffness (MPa/mm), strength (MPa) and toughness (N/mm), in opening (1) and in shear (2)."""

    stiffness_1: float
    stiffness_2: float
    strength_1: float
    strength_2: float
    toughness_1: float
    toughness_2: float


class Structure(NamedTuple):
    """`last` is each row's last column in the stiffness; `pulled` the unknown that is loaded.

    `curves` holds each adherend's strains and stresses; `fibres` their heights and shares.
    `scale` is roughly the failure load.
    """

    beams: np.ndarray
    springs: np.ndarray
    unknowns: np.ndarray
    last: np.ndarray
    pulled: int
    law: Law
    curves: np.ndarray
    fibres: np.ndarray
    scale: float


class State(NamedTuple):
    """An equilibrium, or a trial for one. `level` holds the load and the share of the heating.

    Each element has a gauge of how far it has come, and the gauge's gradient.
    `tangent` is the displacement for each further unit of load, and `stable` whether the joint
    would stay there under a dead load.
    """

    level: np.ndarray
    displacement: np.ndarray
    tangent: np.ndarray
    stable: np.ndarray
    sections: np.ndarray
    fibres: np.ndarray
    tractions: np.ndarray
    gauges: np.ndarray
    gradients: np.ndarray


class Scratch(NamedTuple):
    """Room for Newton's method, and for choosing a step."""

    band: np.ndarray
    residual: np.ndarray
    start: np.ndarray
    change: np.ndarray
    leaders: np.ndarray
    speeds: np.ndarray
    pace: np.ndarray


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
    """What a path leaves. `counts` holds the number of points, and the peak's place among them.

    The last four have a row for each requested load, and then one for the peak.
    """

    points: np.ndarray
    counts: np.ndarray
    events: np.ndarray
    kept: np.ndarray
    displacements: np.ndarray
    sections: np.ndarray
    tractions: np.ndarray


def blank_state(joint: Structure) -> State:
    size, elements = len(joint.last) + 1, len(joint.unknowns)
    return State(
        level=np.zeros(2),
        displacement=np.zeros(size),
        tangent=np.zeros(size),
        stable=np.ones(1, np.bool_),
        sections=np.zeros(len(joint.beams), SECTION),
        fibres=np.zeros((len(joint.beams), len(joint.fibres)), FIBRE),
        tractions=np.zeros(len(joint.springs), TRACTION),
        gauges=np.zeros(elements),
        gradients=np.zeros((elements, 6)),
    )


def blank_scratch(joint: Structure) -> Scratch:
    size = len(joint.last)
    return Scratch(
        band=np.zeros((size, 2 * HALF_BAND + 1)),
        residual=np.zeros(size + 1),
        start=np.zeros(size + 1),
        change=np.zeros(size + 1),
        leaders=np.zeros(PLACES, np.int64),
        speeds=np.zeros(PLACES),
        pace=np.zeros(EVENTS),
    )


def blank_record(joint: Structure, request: Request, most_points: int) -> Record:
    rows = len(request.loads) + 1
    return Record(
        points=np.empty(most_points, POINT),
        counts=np.zeros(2, np.int64),
        events=np.full(EVENTS, np.nan),
        kept=np.zeros(rows, np.bool_),
        displacements=np.zeros((rows, len(joint.last) + 1)),
        sections=np.zeros((rows, len(joint.beams)), SECTION),
        tractions=np.zeros((rows, len(joint.springs)), TRACTION),
    )
