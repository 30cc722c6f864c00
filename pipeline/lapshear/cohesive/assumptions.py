"""What the model needs of a joint, what it assumes for the rest, and the sentences that say so."""

from dataclasses import replace

import numpy as np

from lapshear.errors import InputError, MissingInputError, Problem
from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Value
from lapshear.notation.rounding import digits

ULTIMATE_STRAIN = 0.15
FREE_THICKNESSES = 25
TOUGHNESS_RATIO = 2.0
_POISSON = {"adhesive": 0.35, "adherend": 0.3}
# The springs may store this share of the toughness before they soften.
MOST_STORED = 0.8


def completed(joint: Joint) -> tuple[Joint, tuple[str, ...]]:
    """The joint with all that the model reads. Raises MissingInputError for what it cannot take."""
    _require(joint)
    notes: list[str] = []
    changes = {
        "adhesive": _adhesive(joint, notes),
        "adherend": _adherend(joint.adherend, "adherend", notes),
        **_lengths(joint, notes),
    }
    if joint.adherend_2 is not None and not joint.has_rigid_base:
        changes["adherend_2"] = _adherend(joint.adherend_2, "second adherend", notes)
    return joint.changed(**changes), tuple(dict.fromkeys(notes))


def _require(joint: Joint) -> None:
    paths = [
        *joint.adherend_inputs("modulus"),
        "bondline",
        *["gap"] * (joint.kind == "single-strap"),
    ]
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


def _shown(value: Value, unit: str) -> str:
    """ ", 41 MPa" for one value, and nothing for several."""
    return f", {float(digits(np.ravel(value)[0])):g} {unit}" if np.ptp(value) == 0 else ""


def _lengths(joint: Joint, notes: list[str]) -> dict[str, Value]:
    lengths = {}
    if joint.free_length is None:
        other = joint.second_thickness if joint.kind == "single-lap" else 0
        lengths["free_length"] = free = FREE_THICKNESSES * np.maximum(joint.thickness, other)
        notes.append(
            f"With no free_length, {FREE_THICKNESSES} thicknesses are taken{_shown(free, 'mm')}."
        )
    if joint.kind == "double-strap" and joint.gap is None:
        lengths["gap"] = joint.thickness
        notes.append(f"With no gap, one thickness is taken{_shown(joint.thickness, 'mm')}.")
    if joint.gap_filled and joint.kind in STRAP_KINDS:
        notes.append("The gap's filler is taken as cracked, which errs on the safe side.")
    if joint.kind == "bonded-strip":
        base = "rigid" if joint.has_rigid_base else "held at its far end"
        notes.append(f"The base is {base}, and the strip stays flat: its bond is in shear alone.")
    if joint.tip_thickness is not None and joint.kind not in SINGLE_KINDS:
        notes.append("The taper is taken on the backs of the parts, so the bond stays flat.")
    return lengths


def _adhesive(joint: Joint, notes: list[str]) -> Material:
    given, peels = joint.adhesive, joint.kind != "bonded-strip"
    values = {name: getattr(given, name) for name in given.given}

    def assume(name: str, value: Value, sentence: str, matters: bool = True) -> None:
        if name not in values:
            values[name] = value
            notes.extend([f"{sentence}."] * matters)

    if given.modulus is None or given.shear_modulus is None:
        poisson = _POISSON["adhesive"] if given.poisson is None else given.poisson
        taken = f", with ν taken as {poisson:g}" if given.poisson is None else ""
        if given.modulus is None:
            modulus = given.shear_modulus * 2 * (1 + poisson)
            assume("modulus", modulus, f"The adhesive's modulus is 2G(1 + ν){taken}", peels)
        rigidity = values["modulus"] / (2 * (1 + poisson))
        assume("shear_modulus", rigidity, f"The adhesive's shear modulus is E / 2(1 + ν){taken}")
    # Each strength is at the low end of what the other suggests.
    sentence = "With no tensile_strength, the adhesive's is taken as its shear strength"
    assume("tensile_strength", given.shear_strength, sentence, peels)
    shear = values["tensile_strength"] / np.sqrt(3)
    sentence = (
        f"With no shear_strength, the tensile strength over √3 is taken{_shown(shear, 'MPa')}"
    )
    assume("shear_strength", shear, sentence)
    if given.toughness_1 is None:
        half = given.toughness_2 / TOUGHNESS_RATIO
        sentence = f"With no toughness_1, G_Ic = G_IIc / 2 is taken{_shown(half, 'N/mm')}"
        assume("toughness_1", half, sentence, peels)
    twice = TOUGHNESS_RATIO * values["toughness_1"]
    sentence = f"With no toughness_2, G_IIc = 2·G_Ic is taken{_shown(twice, 'N/mm')}"
    assume("toughness_2", twice, sentence)

    for strength, modulus, toughness, matters in (
        ("tensile_strength", "modulus", "toughness_1", peels),
        ("shear_strength", "shear_modulus", "toughness_2", True),
    ):
        most = np.sqrt(2 * MOST_STORED * values[toughness] * values[modulus] / joint.bondline)
        if np.any(values[strength] > most * (1 + 1e-12)):
            values[strength] = np.minimum(values[strength], most)
            notes.extend([_too_small(toughness, strength, values[strength])] * matters)
    return Material(name=given.name, **values | {"stress_strain": None})


def _too_small(toughness: str, strength: str, lowered: Value) -> str:
    to = _shown(lowered, "MPa").replace(",", " to")
    return (
        f"The {toughness} is too small for the {strength} and the stiffness: this bondline would "
        f"store over {100 * MOST_STORED:g} % of it before it softens. The toughness is kept and "
        f"the {strength} lowered{to}, so the bond is brittle."
    )


def _adherend(given: Material, role: str, notes: list[str]) -> Material:
    changes: dict[str, Value] = {}
    if given.rigidity is None:
        if given.flexural_modulus is not None:
            raise MissingInputError([f"the laminated {role}'s shear_modulus"])
        changes["poisson"] = _POISSON["adherend"]
        notes.append(f"With no poisson, the {role}'s is taken as {_POISSON['adherend']:g}.")
    if given.stress_strain is not None:
        notes.append(f"The {role}'s strengths are those of its stress_strain curve.")
    elif given.yield_strength is None:
        end = "and its strength is not checked"
        if given.tensile_strength is not None:
            end = "until its surface reaches the tensile strength"
        notes.append(f"With no yield_strength, the {role} stays elastic {end}.")
    elif given.tensile_strength is None:
        notes.append(f"With no tensile_strength, the {role} yields with no hardening.")
    else:
        if (strain := given.ultimate_strain) is None:
            changes["ultimate_strain"] = strain = ULTIMATE_STRAIN
            notes.append(f"With no ultimate_strain, the {role}'s is taken as {100 * strain:g} %.")
        if np.any(strain * given.modulus < given.tensile_strength):
            message = f"the {role}'s ultimate_strain is below tensile_strength / modulus"
            remedy = "Give the total strain at the tensile strength, such as '12 %'."
            raise InputError(Problem("", message, remedy, value=f"{np.min(strain):g}"))
    return replace(given, **changes) if changes else given
