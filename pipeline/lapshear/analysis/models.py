"""Every model by name: the closed forms, and the finite elements in the same form."""

from dataclasses import dataclass, field

from lapshear.fem import FeModel, FeOptions
from lapshear.mechanics.joint import Array, Joint, Value
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.stresses import Stresses

FE_NAMES = ("fe", "fe-interface")
MODEL_NAMES = (*CLOSED_FORMS, *FE_NAMES)
FE_RANGE = "elastic materials below yield; stresses at mid-bondline; tapers up to 45°"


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


def finite_elements(options: FeOptions) -> Model:
    return Model(
        name=FE_NAMES[options.interface],
        range=FE_RANGE,
        solve=FeSolver(options),
        limits=lambda joint, load: iter(()),
        tolerance=1e-5,
    )
