"""The finite elements in the form of a stress model, so that criteria and sweeps serve both."""

from dataclasses import dataclass, field

from lapshear.fem import FeModel, FeOptions
from lapshear.mechanics.joint import Array, Joint, Value
from lapshear.mechanics.model import Caveats, Model
from lapshear.mechanics.models import FE_NAMES
from lapshear.mechanics.stresses import Stresses

FE_RANGE = (
    "elastic materials below yield; overlap longer than the joint is thick; gap no narrower than "
    "the bondline; taper up to 45°"
)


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


def _spring_limits(joint: Joint, load: Value) -> Caveats:
    yield from _mesh_limits(joint, load)
    filled = joint.kind == "single-strap" and joint.gap_filled
    yield filled, "springs understate the peel beside a filled gap"
    yield (joint.adhesive.poisson or 0) > 0.45, "springs understate the peel where ν is near 0.5"


def finite_elements(options: FeOptions) -> Model:
    return Model(
        name=FE_NAMES[options.interface],
        range=FE_RANGE,
        solve=FeSolver(options),
        limits=_spring_limits if options.interface else _mesh_limits,
        tolerance=1e-5,
    )
