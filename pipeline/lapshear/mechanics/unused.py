"""What a user gave that a model does not read."""

from lapshear.findings import Finding, assumption, caution
from lapshear.mechanics.joint import STRAP_KINDS, Joint
from lapshear.mechanics.material import Material

_ELASTIC = ("modulus", "poisson", "tensile_strength")
_EVERY_MODEL = {
    *(f"adhesive {name}" for name in (*_ELASTIC, "shear_modulus", "shear_strength")),
    *(f"adherend {name}" for name in (*_ELASTIC, "yield_strength", "allowable_stress")),
}
_FREE_PARTS = {"free_length", "gap", "gap_filled"}
_LAMINATE_MODULI = {"adherend shear_modulus", "adherend flexural_modulus"}
_FRACTURE = _LAMINATE_MODULI | {
    "adhesive toughness_1",
    "adhesive toughness_2",
    "adherend ultimate_strain",
    "adherend stress_strain",
    "adherend expansion",
    "temperature_change",
    "free_length",
    "gap",
}
_READS = {
    "goland-reissner": _EVERY_MODEL | {"free_length"},
    "shahin-taheri": _EVERY_MODEL | _FREE_PARTS,
    "hart-smith-plastic": _EVERY_MODEL | {"adhesive shear_failure_strain"},
    "fe": _EVERY_MODEL - {"adhesive shear_modulus"} | _FREE_PARTS,
    "fe-interface": _EVERY_MODEL | _FREE_PARTS,
    "cohesive": _FRACTURE | _EVERY_MODEL,
}


def unused(model: str, joint: Joint) -> tuple[tuple[Finding, ...], tuple[Finding, ...]]:
    """Cautions and assumptions. It is a caution where the real joint's stresses would be others."""
    read = _read_by(model, joint)
    ignored = [name for name in _given(joint) if name not in read]
    affect_stresses = _affect_stresses(joint)
    cautions, assumptions = [], []
    if names := [name for name in ignored if name in affect_stresses]:
        cautions.append(caution("inputs-ignored", model=model, names=names))
    if names := [name for name in ignored if name not in affect_stresses]:
        assumptions.append(assumption("inputs-not-used", model=model, names=names))
    if joint.has_rigid_base and joint.adherend_2 is not None:
        assumptions.append(assumption("base-rigid-without-thickness"))
    if _has_laminate(joint):
        cautions.append(caution("delamination-not-checked"))
    return tuple(cautions), tuple(assumptions)


def _adherends(joint: Joint) -> list[Material]:
    """Those that deform."""
    return [joint.adherend] if joint.has_rigid_base else [joint.adherend, joint.second_adherend]


def _has_laminate(joint: Joint) -> bool:
    return any(material.is_laminate for material in _adherends(joint))


def _given(joint: Joint) -> list[str]:
    """The inputs that some model may leave unread."""
    names = [name for name in ("free_length", "gap") if getattr(joint, name) is not None]
    if joint.gap_filled:
        names.append("gap_filled")
    if joint.temperature_change is not None:
        names.append("temperature_change")
    names += [f"adhesive {name}" for name in joint.adhesive.given]
    names += [f"adherend {name}" for material in _adherends(joint) for name in material.given]
    return list(dict.fromkeys(names))


def _read_by(model: str, joint: Joint) -> set[str]:
    names = set(_READS.get(model, _EVERY_MODEL))
    if joint.kind not in STRAP_KINDS:
        names -= {"gap", "gap_filled"}
    if joint.kind == "bonded-strip":  # it neither bends nor peels
        names -= _LAMINATE_MODULI
        if joint.adhesive.toughness_2 is not None:
            names.discard("adhesive toughness_1")
    return names


def _affect_stresses(joint: Joint) -> set[str]:
    """The inputs that change this joint's real stresses, whether or not a model reads them."""
    names = {"temperature_change"}
    if joint.kind in STRAP_KINDS:
        names.add("gap_filled")
    if joint.kind != "bonded-strip" and _has_laminate(joint):
        names |= _LAMINATE_MODULI
    return names
