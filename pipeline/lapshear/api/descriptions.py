"""`Material` and `Joint` as users write them: with units, and refusing what a file would."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from lapshear.errors import InputError, Problem
from lapshear.mechanics import joint, material, plausibility

# Python's numbers carry no unit, so an adhesive this weak (MPa) may be as soft as a rubber unasked.
_RUBBER_STRENGTH = 15.0


class Stated(float):
    """A number that came with its unit, and so is believed."""


def _read(name: str, value: Any) -> Any:
    """A text as in a joint file; a list as an array."""
    if isinstance(value, str):
        from lapshear.intake.documents.joint_file import read_value

        number, bare = read_value(name, value)
        return number if bare else Stated(number)
    try:
        return np.array(value, dtype=float) if isinstance(value, list | tuple) else value
    except ValueError:
        raise InputError(
            Problem("", f"{name} is no array of numbers", "Give plain numbers.")
        ) from None


def _refuse(one: material.Material, role: str) -> None:
    given = [key for key in one.given if key != "stress_strain"]
    bare = [key for key in given if not isinstance(getattr(one, key), Stated)]
    found = [
        (key, fault)
        for key in given
        if (fault := plausibility.value_fault(key, np.max(getattr(one, key)), bare=key in bare))
    ]
    if found := found or list(plausibility.faults(one, bare, role)):
        whose = ""
        if one.name or role != "either":
            whose = f" of {one.name or f'the {role}'}"
        raise InputError(
            Problem("", f"{key}{whose} {what}", remedy, value=f"{np.min(getattr(one, key)):g}")
            for key, (what, remedy) in found
        )


def _coupon(given: Mapping[str, Any]) -> material.LapShearCoupon:
    keys = [one.name for one in fields(material.LapShearCoupon)]
    values = {}
    for key, value in given.items():
        if key not in keys:
            remedy = f"Use {', '.join(keys)}."
            raise InputError(Problem("", "unknown key in lap_shear_coupon", remedy, value=key))
        if key != "adherend":
            values[key] = _read(key, str(value))
        elif isinstance(value, Mapping | material.Material):
            values[key] = Material(**value) if isinstance(value, Mapping) else value
        else:
            raise InputError(
                Problem("", "the coupon's adherend is no material", "Give a Material.")
            )
    return material.LapShearCoupon(**values)


class Material(material.Material):
    """Takes numbers in MPa, N/mm and 1/K, or texts such as "3 GPa" and "12 %".

    `lap_shear_coupon` is a mapping with the keys that a file has for it.
    """

    def __post_init__(self) -> None:
        if isinstance(coupon := self.lap_shear_coupon, Mapping):
            object.__setattr__(self, "lap_shear_coupon", _coupon(coupon))
        for name in self.given:
            if name != "stress_strain":
                object.__setattr__(self, name, _read(name, getattr(self, name)))
        super().__post_init__()
        _refuse(self, role="either")


class Joint(joint.Joint):
    """Takes numbers in mm, arrays of them, or texts such as "1 in"."""

    def __post_init__(self) -> None:
        for name in (*joint.DIMENSIONS, "temperature_change"):
            object.__setattr__(self, name, _read(name, getattr(self, name)))
        super().__post_init__()
        for one in (self.adherend, self.adherend_2):
            if isinstance(one, Material):
                _refuse(one, "adherend")
        glue = self.adhesive
        if isinstance(glue, Material) and not 0 < plausibility.strongest(glue) <= _RUBBER_STRENGTH:
            _refuse(glue, "adhesive")


def plain(given: joint.Joint) -> joint.Joint:
    """The same joint for a calculation, whose trial values must not be taken for typing slips."""

    def unchecked(value: Any) -> Any:
        return material.Material(**vars(value)) if isinstance(value, Material) else value

    return joint.Joint(**{one.name: unchecked(getattr(given, one.name)) for one in fields(given)})


def public(read: joint.Joint) -> Joint:
    """A joint from a file, whose numbers are checked and stay believed."""

    def believed(value: Any) -> Any:
        if not isinstance(value, material.Material):
            return value
        numbers: dict[str, Any] = {
            name: Stated(v) for name, v in vars(value).items() if isinstance(v, float)
        }
        return Material(**vars(value) | numbers)

    return Joint(**{one.name: believed(getattr(read, one.name)) for one in fields(read)})
