"""A joint without tests: one flat YAML file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lapshear.campaign import JointCase, Reduction, ServiceCondition
from lapshear.errors import InputError, Problem
from lapshear.intake.documents.campaign_yaml import find_settings
from lapshear.intake.documents.document import Document, is_bare, split_unit
from lapshear.intake.documents.materials import (
    Definition,
    check_moduli,
    find_material,
    named_or_in_place,
    read_materials,
    read_property,
)
from lapshear.intake.documents.tree import Node
from lapshear.intake.files import limits
from lapshear.mechanics.joint import DIMENSIONS, Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.models import MODEL_NAMES
from lapshear.notation.numbers import decimal_mark
from lapshear.notation.units import find_unit
from lapshear.notation.words import fold, nearest, says, tidy

_PARTS = ("adhesive", "adherend", "adherend_2")
_SWITCHES = ("linear", "plane_stress", "clamped")
_KEYS = (
    *("title", "joint", "load", "model", "gap_filled", "materials", "sweep", "decimal"),
    *("temperature_change", "safety_factor", "service", "reductions"),
    *DIMENSIONS,
    *_PARTS,
    *_SWITCHES,
)
# A bare load under 100 that stresses the bond by less than 0.1 MPa was meant in kN.
_SMALL_LOAD = 100.0
_SMALL_STRESS = 0.1
_ANY_OVERLAP = 25.0
_LARGEST_SAFETY_FACTOR = 1000.0


def read_joint(path: Path, campaign: Path | None = None, sizing: bool = False) -> JointCase:
    """Read a joint file, which may use the materials of `campaign` or of the one that holds it.

    A joint that is read for `sizing` needs no overlap.
    """
    path = Path(path)
    data = limits.read_bytes(path, path.name, limits.YAML_BYTES)
    folder = path.parent.resolve()
    homes = [folder.parent if folder.name.lower() == "joints" else None, campaign]
    shared: dict[str, Definition] = {}
    for home in homes:
        if home is not None and home.is_dir() and (settings := find_settings(home)):
            shared = _materials_of(settings) | shared
    return parse_joint(data, path.name, path.stem, shared, sizing)


def _materials_of(path: Path) -> dict[str, Definition]:
    campaign = Document(limits.read_bytes(path, path.name, limits.YAML_BYTES), path.name)
    top = {k.lower(): v for k, v in campaign.mapping(campaign.root, path.name).items()}
    campaign.decimal = campaign.converted(top.get("decimal"), "decimal", decimal_mark)
    return read_materials(campaign, top.get("materials"))


def read_value(key: str, text: str) -> tuple[float, bool]:
    """One value of a joint or a material, as a file would give it, and whether it is bare."""
    document = Document(b"", "")
    node = Node(text, 0)
    if key == "temperature_change":
        value = document.temperature_change(node)
    elif key in DIMENSIONS:
        value = document.positive(node, key, "length")
    else:
        value = read_property(document, node, key, key)
    if value is None:
        problems = [replace(problem, line=None) for problem in document.problems]
        raise InputError(problems or Problem("", f"{key} is empty", "Give a number, or None."))
    return value, is_bare(node)


def read_design_keys(**keys: Mapping[str, Any] | None) -> dict[str, Any]:
    """`service` and `reductions` from Python's mappings, as a file would give them."""
    document = Document(b"", "")
    readers = {"service": _service, "reductions": _reductions}
    given = {key: value for key, value in keys.items() if value is not None}
    read = {key: readers[key](document, _node_of(value)) for key, value in given.items()}
    if document.problems:
        raise InputError(replace(problem, line=None) for problem in document.problems)
    return read


def _node_of(value: Any) -> Node:
    if isinstance(value, Mapping):
        return Node({str(key): _node_of(one) for key, one in value.items()}, 0)
    return Node(str(value), 0)


def parse_joint(
    data: bytes, file: str, name: str, shared: dict[str, Definition], sizing: bool = False
) -> JointCase:
    document = Document(data, file)
    top = document.keyed(document.root, "the joint file", _KEYS)
    document.decimal = document.converted(top.get("decimal"), "decimal", decimal_mark)
    sizes = {key: document.positive(top.get(key), key, "length") for key in DIMENSIONS}
    for key in ("overlap", "width"):
        if key == "overlap" and sizing:
            sizes[key] = sizes[key] or _ANY_OVERLAP
        elif key not in top:
            document.problems.append(Problem(file, f"{key} is missing", f"Add `{key}: ... mm`."))
    parts = _parts(document, top, shared)
    fields: dict[str, Any] = {
        "kind": document.choice(top.get("joint"), "joint") or "single-lap",
        "gap_filled": document.flag(top.get("gap_filled"), "gap_filled"),
        "temperature_change": document.temperature_change(top.get("temperature_change")),
        **sizes,
        **{key: definition.material for key, definition in parts.items()},
    }
    options: dict[str, Any] = {
        "title": document.text(top.get("title"), "title") or "",
        "load": _load(document, top.get("load"), sizes),
        "model": _model(document, top.get("model")),
        "sweep": _sweep(document, top.get("sweep")),
        "has_overlap": "overlap" in top,
        "safety_factor": _safety_factor(document, top.get("safety_factor")),
        "service": _service(document, top.get("service")),
        "reductions": _reductions(document, top.get("reductions")),
        **{key: document.flag(top.get(key), key) for key in _SWITCHES},
    }
    for definition in parts.values():
        if definition.document is not document:
            document.problems += [
                p for p in definition.document.problems if p not in document.problems
            ]
    if sizes["overlap"] and sizes["width"]:
        try:
            joint = Joint(**fields)
        except InputError as error:
            line = top["tip_thickness"].line if "tip_thickness" in top else None
            document.problems += [replace(p, file=file, line=line) for p in error.problems]
    document.raise_errors()
    return JointCase(name=name, joint=joint, **options)


def _parts(
    document: Document, top: dict[str, Node], shared: dict[str, Definition]
) -> dict[str, Definition]:
    """The adhesive and adherends: each the name of a material, or its properties in place."""
    own = read_materials(document, top.get("materials"), shared)
    known = own | {name: one for name, one in shared.items() if not find_material(name, own)}
    found = {key: named_or_in_place(document, top.get(key), key, known) for key in _PARTS}
    parts = {key: definition for key, definition in found.items() if definition is not None}
    used: dict[str, Material] = {key: part.material for key, part in parts.items()}
    adhesives = [material.name for key, material in used.items() if key == "adhesive"]
    adherends = [material.name for key, material in used.items() if key != "adhesive"]
    check_moduli([*own.values(), *parts.values()], adhesives, adherends)
    return parts


def _model(document: Document, node: Node | None) -> str | None:
    if node is None or (text := document.text(node, "model")) is None:
        return None
    if (name := {fold(name): name for name in MODEL_NAMES}.get(fold(text))) is None:
        document.error(node, "unknown value for model", nearest(text, MODEL_NAMES))
    return name


def _load(document: Document, node: Node | None, sizes: dict[str, float | None]) -> float | None:
    load = document.positive(node, "load", "force")
    footprint = (sizes["overlap"] or 0) * (sizes["width"] or 0)
    if node and load and is_bare(node) and load < min(_SMALL_LOAD, _SMALL_STRESS * footprint):
        remedy = f"A bare number is in N. Write '{load:g} kN', or '{load:g} N' if it is that low."
        document.error(node, "load looks like kN", remedy)
    return load


def _safety_factor(document: Document, node: Node | None) -> float | None:
    factor = document.number(node, "safety_factor", "ratio")
    if node and factor is not None and not 1 <= factor <= _LARGEST_SAFETY_FACTOR:
        remedy = "It multiplies the load: give 1 or more. A factor under 1 goes in `reductions`."
        document.error(node, "safety_factor is out of range", remedy)
    return factor


def _service(document: Document, node: Node | None) -> tuple[ServiceCondition, ...]:
    conditions = []
    for key, child in document.mapping(node, "service").items():
        name = tidy(key)
        if child.value == "":
            document.error(child, f"{name} in service is empty", "Give its value, or remove it.")
        elif text := document.text(child, f"{name} in service"):
            conditions.append(ServiceCondition(name=name, text=text, line=child.line))
    return tuple(conditions)


def _reductions(document: Document, node: Node | None) -> tuple[Reduction, ...]:
    reductions = []
    for key, child in document.mapping(node, "reductions").items():
        name = tidy(key)
        factor = document.number(child, f"the reduction for {name}", "fraction")
        if child.value == "" or (factor is not None and not 0 < factor <= 1):
            remedy = (
                "It multiplies the resistance: give the share that is left, over 0 and up to 1."
            )
            document.error(child, f"the reduction for {name} is out of range", remedy)
        elif factor is not None:
            reductions.append(
                Reduction(
                    name=name,
                    factor=factor,
                    covers_sustained=says(name, "sustained_load"),
                    covers_cyclic=says(name, "cyclic_load"),
                )
            )
    return tuple(reductions)


def _sweep(document: Document, node: Node | None) -> dict[str, tuple[float | bool, ...]]:
    sweep: dict[str, tuple[float | bool, ...]] = {}
    for key, child in document.keyed(node, "sweep", (*DIMENSIONS, "gap_filled", "linear")).items():
        items = document.items(child)
        if not items or any(item.value == "" for item in items):
            document.error(child, f"the sweep of {key} lacks a value", "List the values to study.")
        elif key in DIMENSIONS:
            sweep[key] = tuple(document.positive(item, key, "length") or 0.0 for item in items)
            bare = [is_bare(item) for item in items]
            if all(bare[:-1]) and len(bare) > 1 and not (bare[-1] or _in_mm(items[-1])):
                message = f"in the sweep of {key}, only the last value has a unit"
                document.error(items[-1], message, "A bare number is in mm. Give each its unit.")
        else:
            sweep[key] = tuple(document.flag(item, key) for item in items)
    return sweep


def _in_mm(node: Node) -> bool:
    _, unit = split_unit(str(node.value))
    return find_unit(unit) == find_unit("mm")
