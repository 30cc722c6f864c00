"""What a stress model is, and the range checks that models share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from lapshear.errors import NotApplicableError
from lapshear.findings import NOTHING, Finding, caution, clauses, decisive, phrase
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.bondline import stations
from lapshear.mechanics.joint import Joint, JointKind
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

# Where (a truth value for each joint) a model is outside its range, and why.
Caveats = Iterator[tuple[Value, Finding]]
# Adherends whose thickness and modulus agree this closely are balanced; measured sheets scatter.
BALANCE_TOLERANCE = 0.05
# Above this Poisson's ratio an adhesive is a rubber, whose confinement raises its peel stress.
RUBBER_POISSON = 0.45
RUBBER_PEEL = caution("springs-understate-rubber-peel")
ABOVE_ULTIMATE_FORCE = caution("above-ultimate-force")
THIN_LAYER_RANGE = phrase("thin-layer-range")


@dataclass(frozen=True, kw_only=True)
class Model:
    """A stress model.

    `solve(joint, P, x)` gives the stresses under the load per width P at the points x; a model
    with a mesh gives them at its own points. It raises NotApplicableError for a joint that it does
    not cover and MissingInputError for one that lacks inputs. `limits(joint, P)` yields its
    own caveats, `range` sums them up, and `omits` is what it leaves out of every answer.
    It is `elastic` in its adhesive; if its adherends can yield, no load is past its range.
    """

    name: str
    range: Finding
    solve: Callable[[Joint, Value, Array], Stresses]
    limits: Callable[[Joint, Value], Caveats]
    omits: Finding = NOTHING
    elastic: bool = True
    yields: bool = False
    tolerance: float = 1e-11

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What to say beside every answer of this model."""
        return (caution("model-omits", model=self.name, omits=self.omits),) if self.omits else ()

    def stresses(self, joint: Joint, load: Value) -> Stresses:
        """Stresses along the whole bond under a load per width."""
        return self.solve(joint, load, stations(joint.overlap))

    def caveats(self, joint: Joint, load: Value) -> np.ndarray:
        """For each joint, why the model is outside its range at this load; NOTHING inside it."""
        shape = np.broadcast_shapes(joint.shape, np.shape(load))
        overloads = () if self.yields else _overloads(joint, load)
        return reasons((*self.limits(joint, load), *overloads), shape)


def reasons(caveats: Iterable[tuple[Value, Finding]], shape: tuple[int, ...]) -> np.ndarray:
    """For each joint, the clauses of the caveats that hold for it; NOTHING where none does."""
    # Many joints share few combinations of caveats, so each combination is joined only once.
    combinations = [NOTHING]
    index = np.zeros(shape, dtype=int)
    for where, reason in caveats:
        if np.any(where):
            index += len(combinations) * np.broadcast_to(where, shape)
            combinations += [clauses([earlier, reason]) for earlier in combinations]
    return np.array(combinations, dtype=object)[index.ravel()].reshape(shape)


def _overloads(joint: Joint, load: Value) -> Caveats:
    if (limit := known_section_load(joint, "yield_strength")) is not None:
        yield load > limit, caution("adherend-past-yield")
    if (limit := known_section_load(joint, "tensile_strength")) is not None:
        yield load > limit, ABOVE_ULTIMATE_FORCE
    if (strength := joint.adhesive.shear_strength) is not None:
        beyond = load > strength * joint.overlap * joint.bonds * (1 + 1e-9)
        yield beyond, caution("mean-shear-above-strength")


def thin_layer_limits(joint: Joint, load: Value) -> Caveats:
    """The closed forms take the adherends as plates and the adhesive as a thin bed of springs."""
    # A strip's base is no plate: it only stretches.
    plates = joint.parts[: 1 if joint.kind == "bonded-strip" else 2]
    thinner = np.minimum(plates[0][1], plates[-1][1]) / joint.bonds
    thicker = np.maximum(plates[0][1], plates[-1][1]) / joint.bonds
    yield joint.bondline > thinner / 2, caution("bondline-over-half-thickness")
    yield joint.overlap < 3 * thicker, caution("overlap-under-three-thicknesses")
    modulus = joint.adhesive.modulus or 2.7 * joint.adhesive.rigidity
    across = [thickness / joint.bonds / material.modulus for material, thickness in plates]
    sheet = np.maximum(across[0], across[-1])
    yield sheet > joint.bondline / modulus, caution("bondline-stiffer-than-adherend")


def require_kind(joint: Joint, kind: JointKind, model: str) -> None:
    if joint.kind != kind:
        raise NotApplicableError(
            decisive("model-of-another-kind", model=model, covers=kind, kind=joint.kind)
        )


def require_plain(joint: Joint, model: str) -> None:
    if joint.tip_thickness is not None:
        raise NotApplicableError(decisive("taper-not-covered", model=model))


def balanced_thickness(joint: Joint, model: str) -> Value:
    """The thickness of a balanced joint with all that a model of bending and peel needs."""
    first, second = joint.adherend, joint.second_adherend
    for a, b in ((joint.thickness, joint.second_thickness), (first.modulus, second.modulus)):
        if a is not None and b is not None and np.any(abs(a - b) > BALANCE_TOLERANCE * (a + b) / 2):
            raise NotApplicableError(decisive("unbalanced-not-covered", model=model))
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
