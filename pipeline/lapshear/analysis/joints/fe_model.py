"""The finite elements in the form of a stress model, with their range."""

from dataclasses import dataclass, field
from functools import partial

from lapshear.fem import FeModel, FeOptions
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Caveats, Model
from lapshear.mechanics.models import FE_NAMES
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array, Value

FE_RANGE = (
    "elastic materials below yield; overlap longer than the joint is thick; gap no narrower than "
    "the bondline; taper up to 45°"
)
RUBBER_POISSON, RUBBER_PEEL = 0.45, "springs understate the peel where ν is near 0.5"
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
    check = "so compare two mesh refinements"
    depth = joint.thickness + joint.second_thickness + joint.bondline
    yield joint.overlap < depth, f"the overlap is shorter than the joint is thick, {check}"
    if joint.kind == "single-strap":
        yield joint.gap < joint.bondline, f"the gap is narrower than the bondline, {check}"
        tapered = joint.tip_thickness is not None
        yield joint.gap_filled and tapered, f"a tapered tip meets a filled gap, {check}"


def _spring_limits(solver: FeSolver, joint: Joint, load: Value) -> Caveats:
    yield from _mesh_limits(joint, load)
    filled = joint.kind == "single-strap" and joint.gap_filled
    yield filled, "springs understate the peel beside a filled gap"
    if (joint.adhesive.poisson or 0) > RUBBER_POISSON:
        stresses, glue = solver.of(joint).stresses(float(load)), joint.adhesive
        known = glue.shear_strength and glue.tensile_strength
        weight = glue.shear_strength / glue.tensile_strength if known else 1.0
        counts = weight * stresses.peak_peel > _NEGLIGIBLE_PEEL * stresses.peak_shear
        yield counts, RUBBER_PEEL


def finite_elements(options: FeOptions) -> Model:
    solver = FeSolver(options)
    return Model(
        name=FE_NAMES[options.interface],
        range=FE_RANGE,
        solve=solver,
        limits=partial(_spring_limits, solver) if options.interface else _mesh_limits,
        tolerance=1e-5,
    )
