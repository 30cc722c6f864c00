"""The cohesive model's answers for a joint: its failure, its capacity, and stresses on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lapshear.analysis.results.joints import Capacity, Failure, Limit, Path, Profile, plain
from lapshear.cohesive import Peaks, completed, peaks
from lapshear.cohesive.batch import each, gathered, shape_of
from lapshear.cohesive.modes import RUPTURE
from lapshear.errors import ConvergenceError
from lapshear.findings import caution, phrase
from lapshear.mechanics.adherend import ADHEREND_LIMITS, first_known, part_names
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import RUBBER_PEEL, RUBBER_POISSON, Caveats, Model, reasons
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Array, Value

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
        """The stresses before the peak, and NaN past it. A single joint's are at its own nodes."""
        joints, _ = completed(joints)
        shape = np.broadcast_shapes(shape_of(joints), np.shape(load))
        if not shape:
            return self.at_loads(joints, [float(load)])[0]
        load, x = np.broadcast_to(load, shape), np.broadcast_to(x, (*shape, x.shape[-1]))
        singles = [
            _interpolated(self.at_loads(one, [load[i]])[0], x[i]) for i, one in each(joints, shape)
        ]
        stacked: dict[str, Any] = {
            name: np.reshape([getattr(one, name) for one in singles], (*shape, *np.shape(first)))
            for name in _FIELDS
            if (first := getattr(singles[0], name)) is not None
        }
        return Stresses(x=x, **stacked)

    def at_loads(self, joint: Joint, loads: Sequence[float]) -> list[Stresses]:
        """One joint's stresses at rising loads per width, from one pass along its path."""
        from lapshear.cohesive.solution import solve

        solution = solve(completed(joint)[0], self.clamped, self.fineness, None, loads)
        return [solution.stresses(row) for row in range(len(loads))]

    def failures(self, joints: Joint) -> tuple[Failure, Capacity]:
        """Raises ConvergenceError where one joint has no peak; in an array, its load is NaN."""
        peak = peaks(joints, self.clamped, self.fineness)
        if not peak.load.shape and peak.why_not.item():
            raise ConvergenceError(peak.why_not.item())
        failure = _failure(joints, peak)
        return failure, _capacity(joints, peak, failure)

    def failure_with_path(self, joint: Joint) -> tuple[Failure, Capacity]:
        """For one joint, with its path and its bond at the peak."""
        from lapshear.cohesive.solution import solve

        solution = solve(completed(joint)[0], self.clamped, self.fineness, _SHOWN_DOWN_TO)
        peak = gathered([solution], ())
        at_peak = solution.stresses()
        path = Path(
            displacement_mm=solution.elongations,
            load_N=solution.loads * joint.width,
            at_peak=Profile(at_peak.x, at_peak.shear, at_peak.peel),
            damage=solution.damage(),
        )
        failure = replace(_failure(joint, peak), path=path)
        return failure, _capacity(joint, peak, failure)


def cohesive_model(clamped: bool, refinement: int = 0) -> Model:
    solver = CohesiveSolver(clamped, 1.5**refinement)
    return Model(
        name=COHESIVE, range=phrase("cohesive-range"), solve=solver, limits=beam_limits, yields=True
    )


def beam_limits(joint: Joint, load: Value) -> Caveats:
    """Where the parts are too stout to be taken as beams."""
    if joint.kind != "bonded-strip":
        depth = joint.thickness / joint.bonds + joint.second_thickness + joint.bondline
        yield joint.overlap < depth, caution("overlap-shorter-than-depth")
    if joint.tip_thickness is not None:
        fall = joint.thickness - joint.tip_thickness
        yield fall > joint.overlap, caution("taper-over-45-degrees")


def _interpolated(stresses: Stresses, x: Array) -> Stresses:
    peel = None if stresses.peel is None else np.interp(x, stresses.x, stresses.peel)
    return replace(stresses, x=x, shear=np.interp(x, stresses.x, stresses.shear), peel=peel)


def caveats_of(joints: Joint, peak: Peaks) -> Value:
    """Why each peak is outside the model's range, or was not found."""
    rubber = joints.adhesive.poisson is not None and joints.adhesive.poisson > RUBBER_POISSON
    peeled = rubber & (peak.shear_share < _RUBBER_SHEAR_SHARE)
    limits = (
        *beam_limits(joints, 0),
        (peeled, RUBBER_PEEL),
        (peak.unresolved, caution("crack-outruns-mesh")),
    )
    unsolved = peak.why_not.astype(bool)
    return plain(np.where(unsolved, peak.why_not, reasons(limits, peak.load.shape)))


def _failure(joints: Joint, peak: Peaks) -> Failure:
    warnings, notes = unused(COHESIVE, joints)
    return Failure(
        load_N=plain(peak.load * joints.width),
        mode=plain(peak.mode),
        shear_share=plain(peak.shear_share),
        first_damage_N=plain(peak.first_damage * joints.width),
        first_yield_N=plain(peak.first_yield * joints.width),
        caveats=caveats_of(joints, peak),
        warnings=warnings,
        notes=(*completed(joints)[1], *notes),
    )


def _capacity(joints: Joint, peak: Peaks, failure: Failure) -> Capacity:
    """The failure load, or the load at which an adherend's surface reaches its limit if sooner."""
    twins = joints.has_twin_adherends
    names = np.array(("adherend", "adherend") if twins else part_names(joints))
    broke = peak.mode == RUPTURE
    # Each limit's part, criterion and load per width.
    limits = [
        (
            np.where(broke, names[peak.broken_part], "adhesive"),
            np.where(broke, "rupture", "fracture"),
            peak.load,
        ),
        *((name, "adherend-stress", at) for name, at in zip(names, peak.at_limit, strict=True)),
    ]
    parts, criteria, loads = (np.array(np.broadcast_arrays(*c)) for c in zip(*limits, strict=True))
    least = np.argmin(np.nan_to_num(loads, nan=np.inf), axis=0)
    unchecked = [
        caution("adherend-has-no-limit", part=name, limits=ADHEREND_LIMITS)
        for name, (material, _) in zip(names, joints.parts, strict=False)
        if first_known(material, ADHEREND_LIMITS) is None
    ]
    if twins:  # one adherend speaks for both
        limits, unchecked = limits[:2], unchecked[:1]
    return Capacity(
        load_N=plain(np.choose(least, loads) * joints.width),
        governed_by=plain(np.choose(least, parts)),
        criterion=plain(np.choose(least, criteria)),
        caveats=failure.caveats,
        model=COHESIVE,
        limits=tuple(
            Limit(plain(part), plain(criterion), plain(load * joints.width))
            for part, criterion, load in limits
            if np.isfinite(load).any()
        ),
        warnings=(*unchecked, *failure.warnings),
        notes=failure.notes,
    )
