"""What the cohesive model needs of a joint, and what it assumes for the rest."""

from dataclasses import replace

import numpy as np

from lapshear.errors import InputError, MissingInputError, Problem
from lapshear.findings import Finding, Quantity, assumption, decisive
from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Value

ULTIMATE_STRAIN = 0.15
FREE_THICKNESSES = 25
TOUGHNESS_RATIO = 2.0
_POISSON = {"adhesive": 0.35, "adherend": 0.3}
# The springs may store this share of the toughness before they soften.
MOST_STORED = 0.8
# The adhesive's properties in peel and in shear.
_MODE_1 = ("modulus", "tensile_strength", "toughness_1")
_MODE_2 = ("shear_modulus", "shear_strength", "toughness_2")
_SECOND_SHEAR = "adherend_2 shear_modulus"


class MissingLaminateShearError(MissingInputError):
    """A laminate's shear modulus does not follow from its other moduli."""

    @property
    def finding(self) -> Finding:
        return decisive("laminate-needs-shear-modulus", second=self.names[0] == _SECOND_SHEAR)


def completed(joint: Joint) -> tuple[Joint, tuple[Finding, ...]]:
    """The joint with all that the model reads, and what was assumed to complete it.

    Raises MissingInputError for an input that cannot be assumed.
    """
    _require(joint)
    notes: list[Finding] = []
    changes = {
        "adhesive": _adhesive(joint, notes),
        "adherend": _adherend(joint.adherend, notes, second=False),
        **_lengths(joint, notes),
    }
    if joint.adherend_2 is not None and not joint.has_rigid_base:
        changes["adherend_2"] = _adherend(joint.adherend_2, notes, second=True)
    return joint.changed(**changes), tuple(notes)


def _require(joint: Joint) -> None:
    paths = [*joint.adherend_inputs("modulus"), "bondline"]
    if joint.kind == "single-strap":
        paths.append("gap")
    if joint.temperature_change is not None and np.any(joint.temperature_change):
        if joint.adherend_2 is not None:
            paths += ["adherend.expansion", "second_adherend.expansion"]
        elif joint.kind == "bonded-strip":
            paths.append("adherend_2")
    lacking = [
        f"adhesive {' or '.join(either)}"
        for either in (
            ("modulus", "shear_modulus"),
            ("shear_strength", "tensile_strength"),
            ("toughness_1", "toughness_2"),
        )
        if not set(either) & set(joint.adhesive.given)
    ]
    try:
        joint.require(*paths)
    except MissingInputError as error:
        lacking = [*error.names, *lacking]
    if lacking:
        raise MissingInputError(lacking)


def _common(value: Value, unit: str) -> Quantity | None:
    """The value that all the joints share; None where they differ."""
    return Quantity(np.ravel(value)[0], unit) if np.ptp(value) == 0 else None


def _lengths(joint: Joint, notes: list[Finding]) -> dict[str, Value]:
    lengths = {}
    if joint.free_length is None:
        other = joint.second_thickness if joint.kind == "single-lap" else 0
        lengths["free_length"] = FREE_THICKNESSES * np.maximum(joint.thickness, other)
        length = _common(lengths["free_length"], "mm")
        notes.append(assumption("free-length-assumed", thicknesses=FREE_THICKNESSES, length=length))
    if joint.kind == "double-strap" and joint.gap is None:
        lengths["gap"] = joint.thickness
        notes.append(assumption("gap-assumed", gap=_common(joint.thickness, "mm")))
    if joint.gap_filled and joint.kind in STRAP_KINDS:
        notes.append(assumption("filler-taken-as-cracked"))
    if joint.kind == "bonded-strip":
        notes.append(assumption("strip-stays-flat", rigid_base=joint.has_rigid_base))
    if joint.tip_thickness is not None and joint.kind not in SINGLE_KINDS:
        notes.append(assumption("taper-on-the-backs"))
    return lengths


def _adhesive(joint: Joint, notes: list[Finding]) -> Material:
    """A modulus, strength or toughness that one mode lacks is taken from the other mode's."""
    given = joint.adhesive
    values = {name: getattr(given, name) for name in given.given}

    def take(name: str, value: Value, note: Finding) -> None:
        values[name] = value
        # A strip's bond is in shear alone, so what is taken for peel does not matter to it.
        if joint.kind != "bonded-strip" or name not in _MODE_1:
            notes.append(note)

    poisson = _POISSON["adhesive"] if given.poisson is None else given.poisson
    assumed_poisson = poisson if given.poisson is None else None
    if given.modulus is None:
        note = assumption("modulus-from-shear-modulus", assumed_poisson=assumed_poisson)
        take("modulus", given.shear_modulus * 2 * (1 + poisson), note)
    if given.shear_modulus is None:
        note = assumption("shear-modulus-from-modulus", assumed_poisson=assumed_poisson)
        take("shear_modulus", given.modulus / (2 * (1 + poisson)), note)

    # Each strength is at the low end of what the other suggests.
    if given.tensile_strength is None:
        take("tensile_strength", given.shear_strength, assumption("tensile-strength-from-shear"))
    if given.shear_strength is None:
        shear = given.tensile_strength / np.sqrt(3)
        note = assumption("shear-strength-from-tensile", strength=_common(shear, "MPa"))
        take("shear_strength", shear, note)

    if given.toughness_1 is None:
        half = given.toughness_2 / TOUGHNESS_RATIO
        note = assumption("toughness-1-from-toughness-2", toughness=_common(half, "N/mm"))
        take("toughness_1", half, note)
    if given.toughness_2 is None:
        twice = TOUGHNESS_RATIO * given.toughness_1
        note = assumption("toughness-2-from-toughness-1", toughness=_common(twice, "N/mm"))
        take("toughness_2", twice, note)

    for modulus, strength, toughness in (_MODE_1, _MODE_2):
        most = np.sqrt(2 * MOST_STORED * values[toughness] * values[modulus] / joint.bondline)
        if np.any(values[strength] > most * (1 + 1e-12)):
            lowered = np.minimum(values[strength], most)
            note = assumption(
                "strength-lowered-for-toughness",
                toughness=toughness,
                strength=strength,
                stored_pct=100 * MOST_STORED,
                lowered=_common(lowered, "MPa"),
            )
            take(strength, lowered, note)
    return Material(name=given.name, **values | {"stress_strain": None})


def _adherend(given: Material, notes: list[Finding], second: bool) -> Material:
    part = "second adherend" if second else "adherend"
    changes: dict[str, Value] = {}
    if given.rigidity is None:
        if given.flexural_modulus is not None:
            raise MissingLaminateShearError([_SECOND_SHEAR if second else "adherend shear_modulus"])
        changes["poisson"] = _POISSON["adherend"]
        notes.append(assumption("poisson-assumed", part=part, poisson=_POISSON["adherend"]))
    if given.stress_strain is not None:
        notes.append(assumption("strengths-from-curve", part=part))
    elif given.yield_strength is None and given.tensile_strength is None:
        notes.append(assumption("elastic-without-strength", part=part))
    elif given.yield_strength is None:
        notes.append(assumption("elastic-up-to-strength", part=part))
    elif given.tensile_strength is None:
        notes.append(assumption("yields-without-hardening", part=part))
    else:
        if (strain := given.ultimate_strain) is None:
            changes["ultimate_strain"] = strain = ULTIMATE_STRAIN
            notes.append(assumption("ultimate-strain-assumed", part=part, strain_pct=100 * strain))
        if np.any(strain * given.modulus < given.tensile_strength):
            message = f"the {part}'s ultimate_strain is below tensile_strength / modulus"
            remedy = "Give the total strain at the tensile strength, such as '12 %'."
            raise InputError(Problem("", message, remedy, value=f"{np.min(strain):g}"))
    return replace(given, **changes) if changes else given
