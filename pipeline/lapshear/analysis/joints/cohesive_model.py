"""The cohesive model's answers for a joint: its failure, its capacity, and stresses on the way."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lapshear.analysis.joints.fe_model import RUBBER_PEEL, RUBBER_POISSON
from lapshear.analysis.results.joints import Capacity, Failure, Limit, Path, Profile, plain
from lapshear.cohesive import Peaks, completed, peaks
from lapshear.cohesive.batch import each, gathered, shape_of
from lapshear.cohesive.modes import RUPTURE
from lapshear.errors import ConvergenceError
from lapshear.mechanics.adherend import ADHEREND_LIMITS, first_known, part_names
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Caveats, Model, reasons
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Array, Value

RANGE = (
    "one steady pull on a joint much wider than it is thick; overlap longer than the joint is "
    "thick; taper up to 45°"
)
# The path is shown down to this share of its peak.
_SHOWN_DOWN_TO = 0.5
# Springs ignore how a rubber's confinement raises peel, so shear must do this share of the damage.
_RUBBER_SHEAR_SHARE = 0.9
_FIELDS = ("shear", "peel", "adherend_stress", "adherend_2_stress", "deflection")


@dataclass(frozen=True)
class CohesiveSolver:
    clamped: bool
    fineness: float = 1.0

    def __call__(self, joints: Joint, load: Value, x: Array) -> Stresses:
        """On the way up; NaN past the failure load. One joint's come at its own nodes."""
        joints, _ = completed(joints)
        shape = np.broadcast_shapes(shape_of(joints), np.shape(load))
        if not shape:
            return self._at(joints, float(load))
        load, x = np.broadcast_to(load, shape), np.broadcast_to(x, (*shape, x.shape[-1]))
        found = [_moved(self._at(one, load[i]), x[i]) for i, one in each(joints, shape)]
        stacked: dict[str, Any] = {
            name: np.reshape([getattr(one, name) for one in found], (*shape, *np.shape(first)))
            for name in _FIELDS
            if (first := getattr(found[0], name)) is not None
        }
        return Stresses(x=x, **stacked)

    def _at(self, joint: Joint, load: float) -> Stresses:
        from lapshear.cohesive.solution import solve

        return solve(joint, self.clamped, self.fineness, fall_to=None, loads=[load]).stresses(0)

    def failures(self, joints: Joint) -> tuple[Failure, Capacity]:
        """Raises ConvergenceError where one joint has no peak; in an array, its load is NaN."""
        found = peaks(joints, self.clamped, self.fineness)
        if not found.load.shape and found.why_not.item():
            raise ConvergenceError(found.why_not.item())
        failure = _failure(joints, found)
        return failure, _capacity(joints, found, failure)

    def followed(self, joint: Joint) -> tuple[Failure, Capacity]:
        """For one joint, with its path and its bond at the peak."""
        from lapshear.cohesive.solution import solve

        solution = solve(completed(joint)[0], self.clamped, self.fineness, _SHOWN_DOWN_TO)
        found, at_peak = gathered([solution], ()), solution.stresses()
        path = Path(
            displacement_mm=solution.elongations,
            load_N=solution.loads * joint.width,
            at_peak=Profile(at_peak.x, at_peak.shear, at_peak.peel),
            damage=solution.damage(),
        )
        failure = replace(_failure(joint, found), path=path)
        return failure, _capacity(joint, found, failure)


def cohesive_model(clamped: bool, refinement: int = 0) -> Model:
    solver = CohesiveSolver(clamped, 1.5**refinement)
    return Model(name=COHESIVE, range=RANGE, solve=solver, limits=beam_limits, yields=True)


def beam_limits(joint: Joint, load: Value) -> Caveats:
    """Where the cohesive model's beams stand for no slender parts."""
    if joint.kind != "bonded-strip":
        depth = joint.thickness / joint.bonds + joint.second_thickness + joint.bondline
        yield joint.overlap < depth, "the overlap is shorter than the joint is thick"
    if joint.tip_thickness is not None:
        yield joint.thickness - joint.tip_thickness > joint.overlap, "the taper is over 45°"


def _moved(stresses: Stresses, x: Array) -> Stresses:
    peel = None if stresses.peel is None else np.interp(x, stresses.x, stresses.peel)
    return replace(stresses, x=x, shear=np.interp(x, stresses.x, stresses.shear), peel=peel)


def _caveats(joints: Joint, found: Peaks) -> Value:
    rubber = joints.adhesive.poisson is not None and joints.adhesive.poisson > RUBBER_POISSON
    peeled = rubber & (found.shear_share < _RUBBER_SHEAR_SHARE)
    limits = (
        *beam_limits(joints, 0),
        (peeled, RUBBER_PEEL),
        (found.unresolved, "the crack outruns the mesh, so the load may be several per cent high"),
    )
    return plain(np.where(found.why_not == "", reasons(limits, found.load.shape), found.why_not))


def _failure(joints: Joint, found: Peaks) -> Failure:
    warnings, notes = unused(COHESIVE, joints)
    return Failure(
        load_N=plain(found.load * joints.width),
        mode=plain(found.mode),
        shear_share=plain(found.shear_share),
        first_damage_N=plain(found.first_damage * joints.width),
        first_yield_N=plain(found.first_yield * joints.width),
        caveats=_caveats(joints, found),
        warnings=warnings,
        notes=(*completed(joints)[1], *notes),
    )


def _capacity(joints: Joint, found: Peaks, failure: Failure) -> Capacity:
    """The failure load, or the load at which an adherend's surface reaches its limit if sooner."""
    twins = joints.has_twin_adherends
    names = np.array(("adherend", "adherend") if twins else part_names(joints))
    broke = found.mode == RUPTURE
    options = [
        (
            np.where(broke, names[found.broken_part], "adhesive"),
            np.where(broke, "rupture", "fracture"),
            found.load,
        ),
        *((name, "adherend-stress", at) for name, at in zip(names, found.at_limit, strict=True)),
    ]
    parts, criteria, loads = (np.array(np.broadcast_arrays(*c)) for c in zip(*options, strict=True))
    least = np.argmin(np.nan_to_num(loads, nan=np.inf), axis=0)
    unchecked = [
        f"The {name} is not checked for adherend-stress: needs {' or '.join(ADHEREND_LIMITS)}."
        for name, (material, _) in zip(names, joints.parts, strict=False)
        if first_known(material, ADHEREND_LIMITS) is None
    ]
    return Capacity(
        load_N=plain(np.choose(least, loads) * joints.width),
        governed_by=plain(np.choose(least, parts)),
        criterion=plain(np.choose(least, criteria)),
        caveats=failure.caveats,
        model=COHESIVE,
        limits=tuple(
            Limit(plain(part), plain(criterion), plain(load * joints.width))
            for part, criterion, load in options[: 3 - twins]
            if np.isfinite(load).any()
        ),
        warnings=(*unchecked[: 2 - twins], *failure.warnings),
        notes=failure.notes,
    )
