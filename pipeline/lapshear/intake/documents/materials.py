"""The `materials` of a campaign or a joint file, and whether their numbers can be meant."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from lapshear.intake.documents.fields import Document, is_bare
from lapshear.intake.documents.tree import Node
from lapshear.intake.notation.words import category_key, tidy
from lapshear.mechanics.joint import Material

_STRENGTHS = ("tensile_strength", "shear_strength", "yield_strength", "allowable_stress")
# Each modulus, and its size against Young's modulus.
_MODULI = {"modulus": 1.0, "shear_modulus": 0.4}
_KEYS = (*_MODULI, "poisson", *_STRENGTHS, "shear_failure_strain")
# All in MPa. No material is stiffer than diamond, and no adherend stronger than this.
_STIFFEST = 1.25e6
_STRONGEST = 7000.0
# Below these a bare modulus could be one in GPa: of an adhesive, and of an adherend.
_ADHESIVE_IN_GPA = 20.0
_ADHEREND_IN_GPA = 500.0
# A material no stronger than this is a sealant or a rubber, and is as soft as it says.
_SEALANT_STRENGTH = 6.0


@dataclass(frozen=True)
class Definition:
    """A material, and where its numbers were written."""

    material: Material
    nodes: dict[str, Node]
    document: Document


def read_materials(document: Document, node: Node | None) -> dict[str, Definition]:
    definitions: dict[str, Definition] = {}
    seen = set()
    for key, child in document.mapping(node, "materials").items():
        name = tidy(key)
        if category_key(name) in seen:
            document.error(child, f"material '{name}' is defined twice", "Keep one.")
        seen.add(category_key(name))
        definitions[name] = read_material(document, child, name)
    return definitions


def read_material(document: Document, node: Node, name: str) -> Definition:
    nodes = document.keyed(node, f"material {name}", _KEYS)
    values: dict[str, Any] = {}
    for key, child in nodes.items():
        what = f"{key} of {name}"
        if key == "poisson":
            value = document.number(child, what, "ratio")
        else:
            value = document.positive(child, what, "fraction" if "strain" in key else "stress")
        if value is None:
            continue
        if fault := _fault(key, value, bare=is_bare(child)):
            document.error(child, f"{what} {fault[0]}", fault[1])
        else:
            values[key] = value
    if values.get("yield_strength", 0) > values.get("tensile_strength", _STIFFEST):
        message = f"yield_strength of {name} is above its tensile_strength"
        document.error(nodes["yield_strength"], message, "Check both numbers and their units.")
    return Definition(Material(name=name, **values), nodes, document)


def _fault(key: str, value: float, *, bare: bool) -> tuple[str, str] | None:
    if key == "poisson" and not 0 <= value < 0.5:
        return "is out of range", "Give a ratio from 0 to just under 0.5."
    if key == "shear_failure_strain" and bare and value > 5:
        return "looks like a percentage", f"Write '{value:g} %', or '{100 * value:g} %' if meant."
    limit = _STIFFEST if key in _MODULI else _STRONGEST
    if value > limit and bare:
        return "looks like Pa or psi", "A bare number is in MPa. Write its unit."
    if value > limit:
        return "is higher than that of any material", "Check the number and its unit."
    return None


def check_moduli(
    definitions: Collection[Definition], adhesives: Collection[str], adherends: Collection[str]
) -> None:
    """Report each bare modulus that looks like GPa, given its material's strength and role."""
    for definition in definitions:
        material, document = definition.material, definition.document
        roles = material.name in adhesives, material.name in adherends
        suspect = False
        for key, share in _MODULI.items():
            value = getattr(material, key)
            if value is None or not is_bare(definition.nodes[key]):
                continue
            far_below = material.modulus is not None and value < material.modulus / 200
            if far_below or _looks_like_gpa(value / share, material, *roles):
                suspect = True
                remedy = (
                    f"A bare number is in MPa. Write '{value:g} GPa', or '{value:g} MPa' if it "
                    "is that soft."
                )
                message = f"{key} of {material.name} looks like GPa"
                document.error(definition.nodes[key], message, remedy)
        both = material.modulus is not None and material.shear_modulus is not None
        if both and not suspect and material.shear_modulus > material.modulus:
            message = f"shear_modulus of {material.name} is above its modulus"
            remedy = "Check both numbers and their units."
            document.error(definition.nodes["shear_modulus"], message, remedy)


def _looks_like_gpa(modulus: float, material: Material, adhesive: bool, adherend: bool) -> bool:
    strength = max((getattr(material, key) or 0.0) for key in _STRENGTHS)
    if 0 < strength <= _SEALANT_STRENGTH:
        return False
    if adherend:
        return modulus < _ADHEREND_IN_GPA
    if adhesive:
        return modulus < _ADHESIVE_IN_GPA
    return modulus < min(2 * strength, _ADHEREND_IN_GPA)


def find_material(name: str, names: Collection[str]) -> str | None:
    """The spelling in `names` that differs from `name` by case or spacing at most."""
    return next((known for known in names if category_key(known) == category_key(name)), None)
