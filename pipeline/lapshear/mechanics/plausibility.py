"""Whether a material's numbers can be meant. Files and the Python API ask the same questions.

A fault is a pair of texts: what is wrong, and the remedy. A number is bare where it has no unit.
"""

from collections.abc import Collection, Iterator

import numpy as np

from lapshear.mechanics.material import Material

Fault = tuple[str, str]
STRENGTHS = (
    "tensile_strength",
    "shear_strength",
    "lap_shear_strength",
    "yield_strength",
    "allowable_stress",
)
# Each modulus, and its size against Young's modulus.
MODULI = {"modulus": 1.0, "shear_modulus": 0.4, "flexural_modulus": 1.0}
TOUGHNESSES = ("toughness_1", "toughness_2")
# Above these, a bare strain was meant in per cent.
STRAINS = {"shear_failure_strain": 5.0, "ultimate_strain": 0.999}
# No material is stiffer than diamond, no adherend stronger than this (MPa), no bond tougher (N/mm).
_STIFFEST, _STRONGEST, _TOUGHEST = 1.25e6, 7000.0, 500.0
# No data sheet states a higher lap-shear strength (MPa).
_STRONGEST_LAP = 100.0
# Above this a bare toughness was meant in J/m².
_TOUGHNESS_IN_J = 50.0
# Below these a bare modulus could be one in GPa: of an adhesive, and of an adherend.
_ADHESIVE_IN_GPA, _ADHEREND_IN_GPA = 20.0, 500.0
# A material no stronger than this is a sealant or a rubber, and is as soft as it says.
_SEALANT_STRENGTH = 6.0
# No adherend is softer in shear than this share of its modulus; a laminate comes to a hundredth.
_LEAST_SHEAR_SHARE = 1 / 200
_CHECK_BOTH = "Check both numbers and their units."


def value_fault(key: str, value: float, *, bare: bool) -> Fault | None:
    if key == "poisson" and not 0 <= value < 0.5:
        return "is out of range", "Give a ratio from 0 to just under 0.5."
    if key == "expansion" and abs(value) > 1e-3:
        return "is out of range", f"It is per kelvin: write {value:g}e-6, or '{value:g} ppm/K'."
    if key in STRAINS and bare and value > STRAINS[key]:
        return "looks like a percentage", f"Write '{value:g} %', or '{100 * value:g} %' if meant."
    if key in TOUGHNESSES and bare and value > _TOUGHNESS_IN_J:
        return "looks like J/m²", "A bare number is in N/mm, which is kJ/m². Write its unit."
    limit = _STIFFEST if key in MODULI else _TOUGHEST if key in TOUGHNESSES else _STRONGEST
    if key == "lap_shear_strength":
        limit = _STRONGEST_LAP
    if value > limit and bare:
        return "looks like Pa or psi", "A bare number is in MPa. Write its unit."
    if value > limit:
        return "is higher than that of any material", "Check the number and its unit."
    return None


def faults(material: Material, bare: Collection[str], role: str) -> Iterator[tuple[str, Fault]]:
    """Each property that does not suit the others, or the role.

    That is "adhesive", "adherend", "unused" in a file, or "either" before it is part of a joint.
    """
    suspects = [key for key in MODULI if key in bare and _looks_like_gpa(key, material, role)]
    for key in suspects:
        value = np.min(getattr(material, key))
        remedy = f"Write '{value:g} GPa', or '{value:g} MPa' if it is that soft."
        yield key, ("looks like GPa", f"A bare number is in MPa. {remedy}")
    for key, upper in (("yield_strength", "tensile_strength"), ("shear_modulus", "modulus")):
        value, limit = getattr(material, key), getattr(material, upper)
        if not (value is None or limit is None or upper in suspects) and np.any(value > limit):
            yield key, (f"is above its {upper}", _CHECK_BOTH)
    strength, strain = material.tensile_strength, material.ultimate_strain
    if (
        suspects
        or material.stress_strain
        or any(v is None for v in (strength, strain, material.modulus))
    ):
        return
    # A data sheet rounds the strain of a brittle material, and its fibres stiffen under load.
    if np.any(strain * material.modulus < 0.75 * strength):
        remedy = "Give the total strain at the tensile strength, such as '12 %'."
        yield "ultimate_strain", ("is below tensile_strength / modulus", remedy)


def strongest(material: Material) -> float:
    """Its highest strength; 0 without any."""
    return max((np.max(getattr(material, n)) for n in STRENGTHS if n in material.given), default=0)


def _looks_like_gpa(key: str, material: Material, role: str) -> bool:
    if (value := getattr(material, key)) is None:
        return False
    if material.modulus is not None and np.any(value < _LEAST_SHEAR_SHARE * material.modulus):
        return True
    modulus, strength = np.min(value) / MODULI[key], strongest(material)
    if 0 < strength <= _SEALANT_STRENGTH:
        return False
    limits = {
        "adherend": _ADHEREND_IN_GPA,
        "adhesive": _ADHESIVE_IN_GPA,
        "unused": 2 * strength,
        "either": strength / 2,
    }
    return modulus < min(limits[role], _ADHEREND_IN_GPA)
