"""What a user gave that a model does not read."""

from lapshear.mechanics.joint import STRAP_KINDS, Joint

_ELASTIC = ("modulus", "poisson", "tensile_strength")
_EVERY_MODEL = {
    *(f"adhesive {name}" for name in (*_ELASTIC, "shear_modulus", "shear_strength")),
    *(f"adherend {name}" for name in (*_ELASTIC, "yield_strength", "allowable_stress")),
}
_HELD = {"free_length", "gap", "gap_filled"}
_FRACTURE = {
    *("adhesive toughness_1", "adhesive toughness_2", "temperature_change", "free_length", "gap"),
    *("adherend ultimate_strain", "adherend stress_strain", "adherend expansion"),
    *("adherend shear_modulus", "adherend flexural_modulus"),
}
_READS = {
    "goland-reissner": _EVERY_MODEL | {"free_length"},
    "shahin-taheri": _EVERY_MODEL | _HELD,
    "hart-smith-plastic": _EVERY_MODEL | {"adhesive shear_failure_strain"},
    "fe": _EVERY_MODEL - {"adhesive shear_modulus"} | _HELD,
    "fe-interface": _EVERY_MODEL | _HELD,
    "cohesive": _FRACTURE | _EVERY_MODEL,
}
LAMINATE = "Delamination is not checked, and a laminate often fails by it before the bond does."


def unused(model: str, joint: Joint) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Warnings and notes. It is a warning where the real joint's stresses would be others."""
    base = [] if joint.has_rigid_base else [joint.second_adherend]
    adherends = [joint.adherend, *base]
    given = [
        *(name for name in ("free_length", "gap") if getattr(joint, name) is not None),
        *["gap_filled"] * joint.gap_filled,
        *["temperature_change"] * (joint.temperature_change is not None),
        *(f"adhesive {name}" for name in joint.adhesive.given),
        *(f"adherend {name}" for material in adherends for name in material.given),
    ]
    reads = _READS.get(model, _EVERY_MODEL)
    serious = {"temperature_change", "gap_filled"}
    if joint.kind not in STRAP_KINDS:
        reads, serious = reads - {"gap", "gap_filled"}, serious - {"gap_filled"}
    if joint.kind == "bonded-strip":
        reads = reads - {"adherend shear_modulus", "adherend flexural_modulus"}
        reads -= {"adhesive toughness_1"} if joint.adhesive.toughness_2 is not None else set()
    elif any(material.is_laminate for material in adherends):
        serious |= {"adherend shear_modulus", "adherend flexural_modulus"}
    left = [name for name in dict.fromkeys(given) if name not in reads]
    warnings, notes = (
        [f"{model} does not use: {', '.join(names)}."] if names else []
        for names in ([n for n in left if n in serious], [n for n in left if n not in serious])
    )
    if joint.has_rigid_base and joint.adherend_2 is not None:
        notes.append("With no thickness_2 the base is rigid, whatever adherend_2 is made of.")
    if any(material.is_laminate for material in adherends):
        warnings.append(LAMINATE)
    return tuple(warnings), tuple(notes)
