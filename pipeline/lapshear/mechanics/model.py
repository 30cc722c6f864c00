"""What a stress model is, and the range checks that models share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from lapshear.errors import NotApplicableError
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.bondline import stations
from lapshear.mechanics.joint import Joint, JointKind
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

# Where (a truth value for each joint) a model is outside its range, and why.
Caveats = Iterator[tuple[Value, str]]
# Adherends whose thickness and modulus agree this closely are balanced; measured sheets scatter.
BALANCE_TOLERANCE = 0.05
USE_FE = "Use the model fe"


@dataclass(frozen=True, kw_only=True)
class Model:
    """A stress model.

    `solve(joint, P, x)` gives the stresses under the load per width P at the points x; a model
    with a mesh gives them at its own points. It raises NotApplicableError for a joint that it does
    not cover and MissingInputError for one that lacks inputs. `limits(joint, P)` yields its
    own caveats, `range` states them in words, and `omits` is what it leaves out of every answer.
    It is `elastic` in its adhesive; if its adherends can yield, no load is past its range.
    """

    name: str
    range: str
    solve: Callable[[Joint, Value, Array], Stresses]
    limits: Callable[[Joint, Value], Caveats]
    omits: str = ""
    elastic: bool = True
    yields: bool = False
    tolerance: float = 1e-11

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to say beside every answer of this model."""
        return (f"{self.name} leaves out {self.omits}.",) if self.omits else ()

    def stresses(self, joint: Joint, load: Value) -> Stresses:
        """Stresses along the whole bond under a load per width."""
        return self.solve(joint, load, stations(joint.overlap))

    def caveats(self, joint: Joint, load: Value) -> np.ndarray:
        """For each joint, why the model is outside its range at this load; "" where inside."""
        shape = np.broadcast_shapes(joint.shape, np.shape(load))
        overloads = () if self.yields else _overloads(joint, load)
        return reasons((*self.limits(joint, load), *overloads), shape)


def reasons(caveats: Iterable[tuple[Value, str]], shape: tuple[int, ...]) -> np.ndarray:
    """For each joint, the caveats that hold for it as one text."""
    text = np.full(shape, "", dtype=object)
    for where, reason in caveats:
        outside = np.broadcast_to(where, shape)
        text[outside] = [f"{old}; {reason}" if old else reason for old in text[outside]]
    return text


def _overloads(joint: Joint, load: Value) -> Caveats:
    if (limit := known_section_load(joint, "yield_strength")) is not None:
        yield load > limit, "the adherend is past yield"
    if (limit := known_section_load(joint, "tensile_strength")) is not None:
        yield load > limit, "the load is above the adherend's ultimate force"
    if (strength := joint.adhesive.shear_strength) is not None:
        beyond = load > strength * joint.overlap * joint.bonds * (1 + 1e-9)
        yield beyond, "the mean shear is above the adhesive's strength"


def thin_layer_limits(joint: Joint, load: Value) -> Caveats:
    """The closed forms take the adherends as plates and the adhesive as a thin bed of springs."""
    # A strip's base is no plate: it only stretches.
    plates = joint.parts[: 1 if joint.kind == "bonded-strip" else 2]
    thinner = np.minimum(plates[0][1], plates[-1][1]) / joint.bonds
    thicker = np.maximum(plates[0][1], plates[-1][1]) / joint.bonds
    yield joint.bondline > thinner / 2, "the bondline is over half the adherend's thickness"
    yield joint.overlap < 3 * thicker, "the overlap is under three adherend thicknesses"
    modulus = joint.adhesive.modulus or 2.7 * joint.adhesive.rigidity
    across = [thickness / joint.bonds / material.modulus for material, thickness in plates]
    sheet = np.maximum(across[0], across[-1])
    yield sheet > joint.bondline / modulus, "the bondline is stiffer than the adherend across it"


THIN_LAYER_RANGE = (
    "adherends below yield; overlap at least 3 thicknesses; bondline at most half a thickness "
    "and no stiffer across it than the adherend"
)


def require_kind(joint: Joint, kind: JointKind, model: str) -> None:
    if joint.kind != kind:
        raise NotApplicableError(f"{model} is a model of the {kind} joint, not the {joint.kind}")


def require_plain(joint: Joint, model: str) -> None:
    if joint.tip_thickness is not None:
        raise NotApplicableError(f"{model} does not cover tapered adherends. {USE_FE}")


def balanced_thickness(joint: Joint, model: str) -> Value:
    """The thickness of a balanced joint with all that a model of bending and peel needs."""
    first, second = joint.adherend, joint.second_adherend
    for a, b in ((joint.thickness, joint.second_thickness), (first.modulus, second.modulus)):
        if a is not None and b is not None and np.any(abs(a - b) > BALANCE_TOLERANCE * (a + b) / 2):
            raise NotApplicableError(
                f"{model} covers balanced joints alone, and these adherends differ in thickness "
                f"or modulus. {USE_FE}"
            )
    joint.require(
        "thickness",
        "bondline",
        "adherend.modulus",
        "adherend.poisson",
        "second_adherend.modulus",
        "adhesive.modulus",
        "adhesive.rigidity",
    )
    return (joint.thickness + joint.second_thickness) / 2
