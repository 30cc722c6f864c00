"""The `materials` of a campaign or a joint file, and whether their numbers can be meant."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lapshear.errors import InputError
from lapshear.intake.documents.document import Document, is_bare, split_unit
from lapshear.intake.documents.tree import Node
from lapshear.mechanics import plausibility
from lapshear.mechanics.material import LapShearCoupon, Material
from lapshear.notation.words import category_key, nearest, tidy

_KINDS = {
    **dict.fromkeys((*plausibility.MODULI, *plausibility.STRENGTHS), "stress"),
    **dict.fromkeys(plausibility.STRAINS, "fraction"),
    **dict.fromkeys(plausibility.TOUGHNESSES, "toughness"),
}
ALIASES = {
    "GIc": "toughness_1",
    "G_Ic": "toughness_1",
    "GIIc": "toughness_2",
    "G_IIc": "toughness_2",
}
_KEYS = (*_KINDS, "poisson", "expansion", "stress_strain", "lap_shear_coupon")
_COUPON_SIZES = ("overlap", "width", "thickness", "bondline", "free_length")
# "23 ppm/K", "13 µin/in/°F", "2.3e-5 /K": a millionth or a whole, for each degree.
_EXPANSION_UNIT = re.compile(
    r"(?:(ppm|[µμu](?:m/m|in/in))|1|mm?/mm?|in/in)?/?°?(k|c|f)?(?:\^?-1|⁻¹)?"
)


@dataclass(frozen=True)
class Definition:
    """A material, and where its numbers were written."""

    material: Material
    nodes: dict[str, Node]
    document: Document


def read_materials(
    document: Document, node: Node | None, shared: Mapping[str, Definition] | None = None
) -> dict[str, Definition]:
    """A data sheet's coupon may name any of these materials, or of the `shared` ones."""
    definitions: dict[str, Definition] = {}
    seen = set()
    for key, child in document.mapping(node, "materials").items():
        name = tidy(key)
        if category_key(name) in seen:
            document.error(child, f"material '{name}' is defined twice", "Keep one.")
        seen.add(category_key(name))
        definitions[name] = read_material(document, child, name)
    known = {**(shared or {}), **definitions}
    return {name: with_coupon(one, known) for name, one in definitions.items()}


def read_material(document: Document, node: Node, name: str) -> Definition:
    nodes: dict[str, Node] = {}
    for typed, child in document.keyed(node, f"material {name}", (*_KEYS, *ALIASES)).items():
        if (key := ALIASES.get(typed, typed)) in nodes:
            document.error(child, f"'{key}' is given twice", "Keep one.")
        nodes[key] = child
    read = {
        key: read_property(document, child, key, f"{key} of {name}")
        for key, child in nodes.items()
        if key != "lap_shear_coupon"
    }
    values = {key: value for key, value in read.items() if value is not None}
    try:
        material = Material(name=name, **values)
    except InputError as error:
        line = nodes.get("stress_strain", node).line
        document.problems += [replace(p, file=document.file, line=line) for p in error.problems]
        material = Material(name=name)
    return Definition(material, nodes, document)


def with_coupon(definition: Definition, known: Mapping[str, Definition]) -> Definition:
    """With its `lap_shear_coupon`, which is read last since it may name another material."""
    if (node := definition.nodes.get("lap_shear_coupon")) is None:
        return definition
    document = definition.document
    if "lap_shear_strength" not in definition.nodes:
        remedy = "Add the data sheet's lap_shear_strength, or remove the coupon."
        document.error(node, "lap_shear_coupon has no lap_shear_strength beside it", remedy)
    given = document.keyed(node, "lap_shear_coupon", (*_COUPON_SIZES, "adherend"))
    sheet = named_or_in_place(document, given.get("adherend"), "coupon's adherend", known)
    if sheet is not None:
        check_moduli([sheet], (), [sheet.material.name])
        if sheet.material.modulus is None:
            remedy = "Give its modulus, or leave the adherend out to have the usual ones assumed."
            document.error(given["adherend"], "the coupon's adherend has no modulus", remedy)
    coupon = LapShearCoupon(
        **{key: document.positive(given.get(key), key, "length") for key in _COUPON_SIZES},
        adherend=sheet.material if sheet else None,
    )
    return replace(definition, material=replace(definition.material, lap_shear_coupon=coupon))


def named_or_in_place(
    document: Document, node: Node | None, role: str, known: Mapping[str, Definition]
) -> Definition | None:
    """A material by its name, or by its properties; it is then named for its `role`."""
    if node is None:
        return None
    if isinstance(node.value, dict):
        return with_coupon(read_material(document, node, role), known)
    if (name := document.text(node, role)) is None:
        return None
    if spelling := find_material(name, known):
        return known[spelling]
    remedy = f"Define it under `materials`. {nearest(name, known) if known else ''}".strip()
    document.error(node, f"{role} names a material that is not defined", remedy)
    return None


def read_property(document: Document, node: Node, key: str, what: str) -> Any:
    """Its value, or None where it cannot be used."""
    if key == "stress_strain":
        return _curve(document, node, what)
    if key == "poisson":
        value = document.number(node, what, "ratio")
    elif key == "expansion":
        value = _expansion(document, node, what)
    else:
        value = document.positive(node, what, _KINDS[key])
    if value is not None and (fault := plausibility.value_fault(key, value, bare=is_bare(node))):
        document.error(node, f"{what} {fault[0]}", fault[1])
        return None
    return value


def _expansion(document: Document, node: Node, what: str) -> float | None:
    if (text := document.text(node, what)) is None:
        return None
    # In "23e-6 1/K" the one would pass for a digit.
    digits, unit = split_unit(re.sub(r"\s1\s*/", " /", text).replace("/", " per/", 1))
    spelled = re.sub(r"[\s()·]|per(?=/)", "", unit.lower())
    if not digits or (match := _EXPANSION_UNIT.fullmatch(spelled)) is None:
        document.error(node, f"{what} is not an expansion", "Write it as 23e-6, or '23 ppm/K'.")
        return None
    value = document.number(replace(node, value=digits), what, "ratio")
    if value is None:
        return None
    millionths, degree = match.groups()
    return value * (1e-6 if millionths else 1) * (1.8 if degree == "f" else 1)


def _curve(document: Document, node: Node, what: str) -> tuple[tuple[float, ...], ...] | None:
    points = []
    for point in document.items(node):
        if len(pair := document.items(point)) != 2:
            remedy = "Write [[strain, stress], ...], such as [[0.002, 400], [0.1, 520]]."
            document.error(point, f"a point of {what} is not a pair", remedy)
            return None
        strain = document.number(pair[0], f"a strain in {what}", "fraction")
        stress = document.number(pair[1], f"a stress in {what}", "stress")
        if strain is None or stress is None:
            return None
        if fault := plausibility.value_fault("tensile_strength", stress, bare=is_bare(pair[1])):
            document.error(pair[1], f"a stress in {what} {fault[0]}", fault[1])
            return None
        points.append((strain, stress))
    return tuple(points)


def check_moduli(
    definitions: Collection[Definition], adhesives: Collection[str], adherends: Collection[str]
) -> None:
    """Report what does not suit a material's other numbers or its role, as a modulus in GPa."""
    for definition in definitions:
        material = definition.material
        nodes = definition.nodes
        roles = (("adherend", adherends), ("adhesive", adhesives))
        role = next((role for role, names in roles if material.name in names), "unused")
        bare = [key for key, node in nodes.items() if is_bare(node)]
        for key, (what, remedy) in plausibility.faults(material, bare, role):
            node = nodes.get(key) or next(iter(nodes.values()))
            definition.document.error(node, f"{key} of {material.name} {what}", remedy)


def find_material(name: str, names: Collection[str]) -> str | None:
    """The spelling in `names` that differs from `name` by case or spacing at most."""
    return next((known for known in names if category_key(known) == category_key(name)), None)
