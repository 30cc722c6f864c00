"""The finite elements in the form of a stress model, with their range."""

from dataclasses import dataclass, field
from functools import partial

from lapshear.fem import FeModel, FeOptions
from lapshear.findings import caution, phrase
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import RUBBER_PEEL, RUBBER_POISSON, Caveats, Model
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

# Confinement may treble a rubber's peel. Below this share of the shear, each over its strength,
# even that would move Hill's criterion by only 5 %.
_NEGLIGIBLE_PEEL = 1 / 9


@dataclass
class FeSolver:
    """Solves one joint at a time, and keeps the latest so that further loads on it are cheap."""

    options: FeOptions
    _latest: FeModel | None = field(default=None, repr=False)

    def of(self, joint: Joint) -> FeModel:
        if joint.shape or self._latest is None or self._latest.joint != joint:
            self._latest = FeModel(joint, self.options)
        return self._latest

    def __call__(self, joint: Joint, load: Value, x: Array) -> Stresses:
        return self.of(joint).stresses(float(load))


def _mesh_limits(joint: Joint, load: Value) -> Caveats:
    """Shapes on which the default mesh has been seen to be 5 to 20 % out."""
    depth = joint.thickness + joint.second_thickness + joint.bondline
    yield joint.overlap < depth, caution("mesh-unsure-of-short-overlap")
    if joint.kind == "single-strap":
        yield joint.gap < joint.bondline, caution("mesh-unsure-of-narrow-gap")
        tapered = joint.tip_thickness is not None
        yield joint.gap_filled and tapered, caution("mesh-unsure-of-tip-at-filler")


def _spring_limits(solver: FeSolver, joint: Joint, load: Value) -> Caveats:
    yield from _mesh_limits(joint, load)
    filled = joint.kind == "single-strap" and joint.gap_filled
    yield filled, caution("springs-understate-peel-at-filler")
    if (joint.adhesive.poisson or 0) > RUBBER_POISSON:
        stresses = solver.of(joint).stresses(float(load))
        shear, tensile = joint.adhesive.shear_strength, joint.adhesive.tensile_strength
        weight = shear / tensile if shear and tensile else 1.0
        yield weight * stresses.peak_peel > _NEGLIGIBLE_PEEL * stresses.peak_shear, RUBBER_PEEL


def finite_elements(options: FeOptions) -> Model:
    solver = FeSolver(options)
    return Model(
        name="fe-interface" if options.interface else "fe",
        range=phrase("fe-range"),
        solve=solver,
        limits=partial(_spring_limits, solver) if options.interface else _mesh_limits,
        tolerance=1e-5,
    )
